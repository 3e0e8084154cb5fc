/*
 * Replicates a state machine of its own, a tally of votes for letters, on three Raft nodes in one
 * process. Time is simulated. Nodes crash, recover from their disks, and catch up from the leader's.
 */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "disk.h"
#include "support.h"

enum { NODES = 3, LETTERS = 3, SNAPSHOT_ENTRIES = 1000, CHUNK_BYTES = 64, TURN_NS = 10000000 };

/* The state machine. A command is one letter. Between machines, a snapshot needs a byte order. */
struct tally {
    uint64_t votes[LETTERS];
};

struct server {
    /* NULL while it is down. */
    txk_raft_node *node;
    struct tally tally;
    struct disk disk;
    /* The snapshot that is arriving. */
    struct blob incoming;
    /* The latest read that may be answered, and the latest that never will be. */
    uint64_t ready_read, failed_read;
};

static struct server servers[NODES];
static uint64_t clock_ns;
/* At least txk_raft_node_max_message_bytes. */
static char buffer[4096];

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

static void restore(struct server *server, const struct blob *snapshot) {
    txk_bytes state;
    if (!must(txk_raft_node_restore(server->node, snapshot->data, snapshot->len, &state))) return;
    if (state.len != sizeof server->tally) die("snapshot", "not a tally");
    memcpy(&server->tally, state.data, state.len);
}

/* Starts a node from whatever its disk has. */
static void start(struct server *server) {
    const txk_raft_member founders[NODES] = {{.id = 0, .is_voter = 1}, {.id = 1, .is_voter = 1}, {.id = 2, .is_voter = 1}};
    txk_raft_node_config config;
    size_t size, align, used;
    must(txk_raft_node_config_default(&config, sizeof config));
    config.id = (uint64_t)(server - servers);
    config.seed = random_bits();
    config.max_entry_bytes = 1;
    config.max_batch_bytes = config.window_bytes = 1024;
    config.window_entries = 64;
    must(txk_raft_node_layout(&config, &size, &align));
    must(txk_raft_node_init(allocate(size, align), size, &config, founders, NODES, clock_ns, &server->node));

    if (server->disk.snapshot.len > 0) restore(server, &server->disk.snapshot);
    for (size_t i = 0; i < server->disk.count; i++) {
        const struct blob *record = &server->disk.records[i].bytes;
        int32_t status;
        while ((status = txk_raft_node_recover(server->node, record->data, record->len, &used)) == TXK_E_FULL) apply(server);
        must(status);
    }
}

/* Loses all but the disk. */
static void crash(struct server *server) {
    must(txk_raft_node_destroy(server->node));
    free(server->node);
    free(server->incoming.data);
    *server = (struct server){.disk = server->disk};
}

/* The network: hands over the message in `buffer`, or loses it. */
static void deliver(uint64_t to, size_t len) {
    struct server *server = &servers[to];
    txk_raft_received received;
    if (!server->node) return;
    must(txk_raft_node_handle_message(server->node, clock_ns, buffer, len, &received));
    if (received.kind != TXK_RAFT_RECEIVED_CHUNK) return;
    blob_write(&server->incoming, (size_t)received.chunk.offset, received.chunk.data.data, received.chunk.data.len);
    if (!received.chunk.is_last) return;
    disk_save(&server->disk, server->incoming.data, server->incoming.len);
    restore(server, &server->incoming);
}

/* Sends a follower a stored record if there is one, and else a piece of the snapshot. */
static void catch_up(struct server *server, const txk_raft_fetch *fetch) {
    uint64_t valid_through;
    size_t len;
    int32_t status;
    const struct record *record =
        fetch->wanted == TXK_RAFT_WANTED_ENTRY ? disk_find(&server->disk, fetch->index, &valid_through) : NULL;
    if (record) {
        status = txk_raft_node_transmit_record(server->node, clock_ns, fetch->to, record->bytes.data, record->bytes.len,
                                               valid_through, buffer, sizeof buffer, &len);
    } else {
        txk_raft_chunk chunk = disk_chunk(&server->disk, fetch, CHUNK_BYTES);
        status = txk_raft_node_transmit_chunk(server->node, clock_ns, fetch->to, &chunk, buffer, sizeof buffer, &len);
    }
    if (must(status)) deliver(fetch->to, len);
}

static void drive(struct server *server) {
    txk_raft_node *node = server->node;
    txk_raft_persist persist;
    txk_raft_position position;
    txk_raft_fetch fetch;
    uint64_t to;
    size_t len;
    must(txk_raft_node_handle_timeout(node, clock_ns));
    apply(server);
    while (must(txk_raft_node_poll_persist(node, buffer, sizeof buffer, &len, &persist))) {
        disk_append(&server->disk, persist, buffer, len);
        must(txk_raft_node_handle_persisted(node, clock_ns, persist.sequence));
    }
    while (must(txk_raft_node_poll_transmit(node, clock_ns, buffer, sizeof buffer, &len, &to))) deliver(to, len);
    while (must(txk_raft_node_poll_fetch(node, &fetch))) catch_up(server, &fetch);
    if (status_of(server).applied >= server->disk.position.index + SNAPSHOT_ENTRIES) {
        txk_bytes state = {&server->tally, sizeof server->tally};
        must(txk_raft_node_encode_snapshot(node, &state, 1, buffer, sizeof buffer, &len, &position));
        disk_save(&server->disk, buffer, len);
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

int main(void) {
    for (int id = 0; id < NODES; id++) start(&servers[id]);
    vote('a', 10);
    show("at first", &servers[0]);
    miss('b', 800);
    miss('c', 2000);

    for (int id = 0; id < NODES; id++) crash(&servers[id]);
    for (int id = 0; id < NODES; id++) start(&servers[id]);
    show("after all have crashed", &servers[2]);
    for (int id = 0; id < NODES; id++) {
        crash(&servers[id]);
        disk_free(&servers[id].disk);
    }
    return 0;
}
