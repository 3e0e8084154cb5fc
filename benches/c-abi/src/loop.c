/* The twin of `Cluster` in main.rs. */
#include <stdlib.h>
#include <txkit.h>

enum { PARTITIONS = 4, TXN_KEYS = 8, BUFFER_BYTES = 1 << 14 };

static txk_ramp_partition *partitions[PARTITIONS];
static txk_ramp_client *client;
static char *buffer;
static uint64_t now_ns;

static int must(int32_t status) {
    if (status < 0) abort();
    return status == TXK_OK;
}

/* Replaces the cluster with an empty one. */
void c_start(void *(*allocate)(size_t size, size_t align), char *shared_buffer) {
    txk_ramp_partition_config config;
    txk_ramp_client_config client_config;
    size_t size, align;
    must(txk_ramp_partition_config_default(&config, sizeof config));
    config.partitions = PARTITIONS;
    config.arena_bytes = 1 << 20;
    config.max_keys = 1024;
    config.max_versions = 2048;
    must(txk_ramp_partition_layout(&config, &size, &align));
    for (; config.id < PARTITIONS; config.id++) {
        must(txk_ramp_partition_init(allocate(size, align), size, &config, NULL, 0, &partitions[config.id]));
    }
    must(txk_ramp_client_config_default(&client_config, sizeof client_config));
    client_config.partitions = PARTITIONS;
    must(txk_ramp_client_layout(&client_config, &size, &align));
    buffer = shared_buffer;
    must(txk_ramp_client_init(allocate(size, align), size, &client_config, 0, &client));
    now_ns = 0;
}

/* Writes `value` to the keys, or reads them if it is NULL. Returns the bytes read. */
size_t c_transact(const txk_bytes *keys, const txk_bytes *value) {
    txk_change changes[TXN_KEYS];
    txk_bytes values[TXN_KEYS];
    txk_ramp_destination back;
    txk_ramp_ended event;
    uint64_t txn;
    uint32_t to;
    size_t len, count, bytes = 0;
    now_ns++;
    for (int i = 0; value && i < TXN_KEYS; i++) changes[i] = (txk_change){keys[i], *value, 0};
    must(value ? txk_ramp_client_write(client, now_ns, changes, TXN_KEYS, &txn)
               : txk_ramp_client_read(client, now_ns, keys, TXN_KEYS, &txn));
    while (must(txk_ramp_client_poll_transmit(client, now_ns, buffer, BUFFER_BYTES, &len, &to))) {
        must(txk_ramp_partition_handle_message(partitions[to], now_ns, 0, buffer, len));
        while (must(txk_ramp_partition_poll_transmit(partitions[to], now_ns, buffer, BUFFER_BYTES, &len, &back)))
            must(txk_ramp_client_handle_message(client, now_ns, to, buffer, len, NULL, 0, NULL));
    }
    if (!must(txk_ramp_client_poll_event(client, &event)) || event.outcome != TXK_COMMITTED) abort();
    must(txk_ramp_client_values(client, txn, values, TXN_KEYS, &count));
    for (size_t i = 0; i < count; i++) bytes += values[i].len;
    must(txk_ramp_client_release(client, txn));
    return bytes;
}
