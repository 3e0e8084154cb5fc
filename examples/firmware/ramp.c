/* Two RAMP partitions and a client. */
#include "support.h"

enum { PARTITIONS = 2, KEYS = 4, ROUNDS = 1000 };

static txk_ramp_partition *partitions[PARTITIONS];
static txk_ramp_client *client;
/* A real device would read a timer. */
static uint64_t now_ns;

static void start(void) {
    txk_ramp_partition_config config;
    txk_ramp_client_config client_config;
    size_t size, align;
    must(txk_ramp_partition_config_default(&config, sizeof config));
    config.partitions = PARTITIONS;
    /* Take this from a random number generator, or a boot counter in flash. */
    config.seed = 1;
    config.arena_bytes = 2048;
    config.max_key_bytes = 16;
    config.max_value_bytes = 32;
    config.max_txn_keys = KEYS;
    config.max_message_bytes = 512;
    config.max_keys = 8;
    config.max_versions = 16;
    config.max_writes = 4;
    config.max_sessions = 2;
    config.max_replies = 2;
    must(txk_ramp_partition_layout(&config, &size, &align));
    for (; config.id < PARTITIONS; config.id++)
        must(txk_ramp_partition_init(take(size, align), size, &config, NULL, now_ns, &partitions[config.id]));

    must(txk_ramp_client_config_default(&client_config, sizeof client_config));
    client_config.partitions = PARTITIONS;
    client_config.arena_bytes = 512;
    client_config.max_txns = 1;
    client_config.max_txn_keys = KEYS;
    must(txk_ramp_client_layout(&client_config, &size, &align));
    must(txk_ramp_client_init(take(size, align), size, &client_config, now_ns, &client));
}

/* Carries messages until the transaction has committed. None is lost, so no timer is needed. */
static void commit(void) {
    static char buffer[512];
    txk_ramp_destination back;
    txk_ramp_ended event;
    uint32_t to;
    size_t len;
    while (must(txk_ramp_client_poll_transmit(client, now_ns++, buffer, sizeof buffer, &len, &to))) {
        must(txk_ramp_partition_handle_message(partitions[to], now_ns, 0, buffer, len));
        while (must(txk_ramp_partition_poll_transmit(partitions[to], now_ns, buffer, sizeof buffer, &len, &back)))
            must(txk_ramp_client_handle_message(client, now_ns, to, buffer, len, NULL, 0, NULL));
    }
    require(must(txk_ramp_client_poll_event(client, &event)) && event.outcome == TXK_COMMITTED, "no commit");
}

int main(void) {
    static const txk_bytes keys[KEYS] = {{"pitch", 5}, {"roll", 4}, {"yaw", 3}, {"height", 6}};
    start();
    for (uint32_t round = 0; round < ROUNDS; round++) {
        txk_change changes[KEYS];
        txk_bytes values[KEYS];
        uint64_t txn;
        size_t count;
        for (int i = 0; i < KEYS; i++) changes[i] = (txk_change){keys[i], {&round, sizeof round}, 0};
        must(txk_ramp_client_write(client, now_ns, changes, KEYS, &txn));
        commit();
        must(txk_ramp_client_release(client, txn));

        must(txk_ramp_client_read(client, now_ns, keys, KEYS, &txn));
        commit();
        must(txk_ramp_client_values(client, txn, values, KEYS, &count));
        for (int i = 0; i < KEYS; i++) {
            uint32_t value;
            require(count == KEYS && values[i].len == sizeof value, "a value is missing");
            __builtin_memcpy(&value, values[i].data, sizeof value);
            require(value == round, "a value is stale");
        }
        must(txk_ramp_client_release(client, txn));
    }
    for (int i = 0; i < PARTITIONS; i++) {
        txk_ramp_partition_counters counters;
        must(txk_ramp_partition_get_counters(partitions[i], &counters, sizeof counters));
        require(counters.committed == ROUNDS, "a partition took no part");
    }
    return report(2 * ROUNDS, "transactions");
}
