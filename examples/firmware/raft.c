/* Three replicas of the Raft store, and a client that counts on while each is cut off in turn. */
#include "support.h"

enum { NODES = 3, NOBODY = NODES, ROUNDS = 30, TURN_NS = 10000000 };

static txk_raft_replica *replicas[NODES];
static txk_raft_client *client;
/* A real device would read a timer. */
static uint64_t now_ns;

static void start(void) {
    static const txk_bytes addresses[NODES] = {{"a", 1}, {"b", 1}, {"c", 1}};
    txk_raft_member founders[NODES];
    txk_raft_node_config node;
    txk_raft_replica_config config;
    txk_raft_client_config client_config;
    size_t size, align;
    for (uint32_t id = 0; id < NODES; id++)
        founders[id] = (txk_raft_member){.id = id, .address = {(uint8_t)('a' + id)}, .address_len = 1, .is_voter = 1};
    must(txk_raft_node_config_default(&node, sizeof node));
    /* Take this from a random number generator. */
    node.seed = 1;
    node.max_batch_bytes = 512;
    /* With no storage to catch up from, the ring must hold all that a replica misses. */
    node.window_bytes = 4096;
    node.window_entries = 64;
    must(txk_raft_replica_config_default(&config, sizeof config));
    config.max_key_bytes = config.max_value_bytes = 32;
    config.max_request_bytes = 128;
    config.arena_bytes = config.session_bytes = 1024;
    config.max_operations = config.max_keys = config.max_sessions = 4;
    config.max_staged_writes = config.max_staged_entries = config.max_waiting = 4;
    must(txk_raft_replica_layout(&config, &node, &size, &align));
    for (node.id = 0; node.id < NODES; node.id++)
        must(txk_raft_replica_init(take(size, align), size, &config, &node, founders, NODES, now_ns, &replicas[node.id]));

    must(txk_raft_client_config_default(&client_config, sizeof client_config));
    client_config.max_txns = 1;
    client_config.arena_bytes = 1024;
    must(txk_raft_client_layout(&client_config, &size, &align));
    must(txk_raft_client_init(take(size, align), size, &client_config, addresses, NODES, now_ns, &client));
}

/* Messages to and from the node `away` are lost. */
static void turn(uint32_t away) {
    static char buffer[2048];
    txk_raft_received received;
    txk_raft_destination to;
    txk_raft_persist persist;
    uint32_t node;
    size_t len;
    now_ns += TURN_NS;
    must(txk_raft_client_handle_timeout(client, now_ns));
    while (must(txk_raft_client_poll_transmit(client, now_ns, buffer, sizeof buffer, &len, &node)))
        if (node != away) must(txk_raft_replica_handle_message(replicas[node], now_ns, 0, buffer, len, &received));
    for (node = 0; node < NODES; node++) {
        must(txk_raft_replica_handle_timeout(replicas[node], now_ns));
        /* A real device would write each record to flash first. */
        while (must(txk_raft_replica_poll_persist(replicas[node], buffer, sizeof buffer, &len, &persist)))
            must(txk_raft_replica_handle_persisted(replicas[node], now_ns, persist.sequence));
        while (must(txk_raft_replica_poll_transmit(replicas[node], now_ns, buffer, sizeof buffer, &len, &to))) {
            if (node == away) continue;
            if (to.kind == TXK_RAFT_TO_PEER) must(txk_raft_client_handle_message(client, now_ns, node, buffer, len));
            else if (to.id != away) must(txk_raft_replica_handle_message(replicas[to.id], now_ns, 1, buffer, len, &received));
        }
    }
}

/* A founder that has never been seated does not count, so until then no other may be missing. */
static void found(void) {
    for (uint32_t id = 0; id < NODES; id++) {
        txk_raft_status status;
        do {
            turn(NOBODY);
            must(txk_raft_replica_get_status(replicas[id], &status, sizeof status));
        } while (status.standing != TXK_RAFT_STANDING_VOTER);
    }
}

int main(void) {
    static const txk_raft_operation add = {.kind = TXK_RAFT_ADD, .key = {"count", 5}, .amount = 1};
    start();
    found();
    for (uint32_t round = 0; round < ROUNDS; round++) {
        txk_raft_ended ended;
        txk_bytes value;
        uint64_t txn;
        uint32_t sum = 0;
        size_t count;
        must(txk_raft_client_submit(client, now_ns, &add, 1, &txn));
        while (!must(txk_raft_client_poll_event(client, &ended))) turn(round * NODES / ROUNDS);
        require(ended.outcome == TXK_RAFT_ANSWERED, "no answer");
        must(txk_raft_client_values(client, txn, &value, 1, &count));
        require(count == 1, "no commit");
        for (size_t i = 0; i < value.len; i++) sum = 10 * sum + (uint32_t)(((const char *)value.data)[i] - '0');
        require(sum == round + 1, "an addition was lost or repeated");
        must(txk_raft_client_release(client, txn));
    }
    return report(ROUNDS, "transactions");
}
