/*
 * Replicates a state machine of its own, a tally of votes for letters, on three Raft nodes in one
 * process. Time is simulated. Nodes crash, recover from their files, and catch up from the leader's.
 *
 * Usage: raft-tally DIRECTORY. Each node gets a directory of its own in that.
 */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "directory.h"
#include "support.h"

enum { NODES = 3, LETTERS = 3, SNAPSHOT_LOG_BYTES = 20000, CHUNK_BYTES = 64, TURN_NS = 10000000 };

/* The state machine. A command is one letter. Between machines, a snapshot needs a byte order. */
struct tally {
    uint64_t votes[LETTERS];
};

struct server {
    /* NULL while it is down. */
    txk_raft_node *node;
    txk_raft_files *files;
    struct tally tally;
    /* The latest read that may be answered, and the latest that never will be. */
    uint64_t ready_read, failed_read;
};

static struct server servers[NODES];
static struct directory directories[NODES];
static uint64_t clock_ns;
/* For messages, and for the files. Each has at least txk_raft_node_max_message_bytes, and holds a snapshot. */
static char buffer[4096], stored[4096];
static txk_detail detail;

/* As `must`, for a call that explains its failure in `detail`. */
static int must_store(int32_t status) {
    if (status < 0) die("files", *detail.text ? detail.text : txk_strerror(status));
    return status == TXK_OK;
}

static txk_raft_status status_of(const struct server *server) {
    txk_raft_status status;
    must(txk_raft_node_get_status(server->node, &status, sizeof status));
    return status;
}

static void apply(struct server *server) {
    txk_raft_event event;
    while (must(txk_raft_node_poll_event(server->node, &event))) {
        if (event.kind == TXK_RAFT_EVENT_READS_READY) server->ready_read = event.read;
        if (event.kind == TXK_RAFT_EVENT_READS_FAILED) server->failed_read = event.read;
        if (event.kind == TXK_RAFT_EVENT_APPLY && event.entry.kind == TXK_RAFT_ENTRY_COMMAND)
            server->tally.votes[*(const char *)event.entry.data.data - 'a']++;
    }
}

static int32_t take_state(void *server, const void *state, size_t len) {
    if (len != sizeof(struct tally)) return 1;
    memcpy(&((struct server *)server)->tally, state, len);
    return 0;
}

static void open_files(struct server *server) {
    const txk_raft_member founders[NODES] = {{.id = 0, .is_voter = 1}, {.id = 1, .is_voter = 1}, {.id = 2, .is_voter = 1}};
    txk_raft_files_config config;
    size_t size, align;
    must(txk_raft_files_config_default(&config, sizeof config));
    config.id = (uint64_t)(server - servers);
    config.seed = random_bits();
    /* Any number that tells this program's directories from others. */
    config.protocol = 0x796c6c6174;
    config.snapshot_log_bytes = SNAPSHOT_LOG_BYTES;
    config.max_snapshot_bytes = sizeof stored;
    config.max_chunk_bytes = CHUNK_BYTES;
    must(txk_raft_files_layout(&config, &size, &align));
    must_store(txk_raft_files_open(allocate(size, align), size, &config, founders, NODES, &directories[config.id].disk,
                                   &server->files, &detail));
}

/* Starts a node from whatever its files have. It takes the rest of a long log in its first turns. */
static void start(struct server *server) {
    txk_raft_member founders[NODES];
    txk_raft_node_config config;
    size_t count, size, align, needed;
    uint64_t torn_bytes;
    open_files(server);
    must(txk_raft_files_get_founders(server->files, founders, NODES, &count));
    must(txk_raft_node_config_default(&config, sizeof config));
    config.id = (uint64_t)(server - servers);
    config.seed = random_bits();
    config.max_entry_bytes = 1;
    config.max_batch_bytes = config.window_bytes = 1024;
    config.window_entries = 64;
    must(txk_raft_node_layout(&config, &size, &align));
    must(txk_raft_node_init(allocate(size, align), size, &config, founders, count, clock_ns, &server->node));
    must_store(txk_raft_files_replay_node(server->files, server->node, take_state, server, stored, sizeof stored, &needed,
                                          &torn_bytes, &detail));
}

/* Loses all but the directory. */
static void crash(struct server *server) {
    must(txk_raft_node_destroy(server->node));
    must(txk_raft_files_destroy(server->files));
    free(server->node);
    free(server->files);
    *server = (struct server){0};
}

/* The network: hands over the message in `buffer`, or loses it. */
static void deliver(uint64_t to, size_t len) {
    struct server *server = &servers[to];
    txk_raft_received received;
    txk_bytes state;
    if (!server->node) return;
    must(txk_raft_node_handle_message(server->node, clock_ns, buffer, len, &received));
    if (received.kind != TXK_RAFT_RECEIVED_CHUNK) return;
    if (!must_store(txk_raft_files_receive(server->files, &received.chunk, stored, sizeof stored, &len, &detail))) return;
    if (!must(txk_raft_node_restore(server->node, stored, len, &state))) return;
    if (take_state(server, state.data, state.len)) die("snapshot", "not a tally");
}

/* Sends a follower a stored record if there is one, and else a piece of the snapshot. */
static void catch_up(struct server *server, const txk_raft_fetch *fetch) {
    txk_raft_fetched found;
    size_t len;
    int32_t status;
    if (!must_store(txk_raft_files_fetch(server->files, fetch, stored, sizeof stored, &len, &found, &detail))) return;
    if (found.is_record) {
        status = txk_raft_node_transmit_record(server->node, clock_ns, fetch->to, found.record.data, found.record.len,
                                               found.valid_through, buffer, sizeof buffer, &len);
    } else {
        status = txk_raft_node_transmit_chunk(server->node, clock_ns, fetch->to, &found.chunk, buffer, sizeof buffer, &len);
    }
    if (must(status)) deliver(fetch->to, len);
}

static void drive(struct server *server) {
    txk_raft_node *node = server->node;
    txk_raft_position position;
    txk_raft_fetch fetch;
    uint64_t to;
    size_t len;
    must(txk_raft_node_handle_timeout(node, clock_ns));
    apply(server);
    while (must_store(txk_raft_files_append_node(server->files, node, clock_ns, stored, sizeof stored, &len, &detail))) continue;
    while (must(txk_raft_node_poll_transmit(node, clock_ns, buffer, sizeof buffer, &len, &to))) deliver(to, len);
    while (must(txk_raft_node_poll_fetch(node, &fetch))) catch_up(server, &fetch);
    if (must(txk_raft_files_is_snapshot_due(server->files, status_of(server).applied))) {
        txk_bytes state = {&server->tally, sizeof server->tally};
        must(txk_raft_node_encode_snapshot(node, &state, 1, buffer, sizeof buffer, &len, &position));
        must_store(txk_raft_files_save(server->files, buffer, len, &detail));
    }
}

static void turn(void) {
    clock_ns += TURN_NS;
    if (clock_ns / TURN_NS > 100000) die("cluster", "no progress");
    for (struct server *server = servers; server < servers + NODES; server++) {
        if (server->node) drive(server);
    }
}

static struct server *leader(void) {
    for (;; turn()) {
        for (struct server *server = servers; server < servers + NODES; server++) {
            if (server->node && must(txk_raft_node_is_settled(server->node))) return server;
        }
    }
}

/* Returns once the votes have committed. */
static void vote(char letter, int times) {
    struct server *server = leader();
    txk_raft_position position = {0, 0};
    for (int i = 0; i < times; i++) {
        int32_t status;
        while ((status = txk_raft_node_propose(server->node, &letter, 1, &position)) == TXK_E_FULL) turn();
        must(status);
    }
    while (status_of(server).applied < position.index) turn();
    if (status_of(server).term != position.term) die("vote", "the leader changed, so the outcome is unknown");
}

/* A linearizable read, from any node: it waits until that has caught up. */
static void show(const char *when, struct server *server) {
    uint64_t read = 0;
    while (read == 0 || server->ready_read < read) {
        if (read == 0 || server->failed_read >= read) {
            int32_t status = txk_raft_node_read(server->node, clock_ns, &read);
            if (status != TXK_E_NOT_LEADER) must(status);
        }
        turn();
    }
    const uint64_t *votes = server->tally.votes;
    printf("%s: a=%" PRIu64 " b=%" PRIu64 " c=%" PRIu64 "\n", when, votes[0], votes[1], votes[2]);
}

/* The leader crashes, misses some votes, and comes back. */
static void miss(char letter, int times) {
    struct server *absent = leader();
    txk_raft_node_counters counters;
    crash(absent);
    vote(letter, times);
    start(absent);
    must(txk_raft_node_get_counters(absent->node, &counters, sizeof counters));
    uint64_t own_restores = counters.restores;
    show("after a crash", absent);
    must(txk_raft_node_get_counters(absent->node, &counters, sizeof counters));
    printf("it caught up from %s\n", counters.restores > own_restores ? "a snapshot" : "the log");
}

int main(int count, char **arguments) {
    struct directory root;
    if (count != 2) die("usage", "raft-tally DIRECTORY");
    directory_open(&root, arguments[1]);
    for (int id = 0; id < NODES; id++) {
        char path[4096];
        if (snprintf(path, sizeof path, "%s/%d", arguments[1], id) >= (int)sizeof path) die(arguments[1], "too long");
        directory_open(&directories[id], path);
    }
    for (int id = 0; id < NODES; id++) start(&servers[id]);
    vote('a', 10);
    show("at first", &servers[0]);
    miss('b', 800);
    miss('c', 5000);

    for (int id = 0; id < NODES; id++) crash(&servers[id]);
    for (int id = 0; id < NODES; id++) start(&servers[id]);
    show("after all have crashed", &servers[2]);
    for (int id = 0; id < NODES; id++) {
        crash(&servers[id]);
        directory_close(&directories[id]);
    }
    directory_close(&root);
    return 0;
}
