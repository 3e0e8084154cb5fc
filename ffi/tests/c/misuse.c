/*
 * Every entry point of RAMP and the transport, with every kind of bad argument.
 * symbols.sh checks that none is left out.
 */
#include "misuse.h"

#include <unistd.h>

#include "loopback.h"

/* Enough for a partition with the default settings. */
enum { SPARE_BYTES = 160 << 20 };
static _Alignas(64) char spare[SPARE_BYTES];
static char name[32], free_name[32];
static txk_detail detail;

static struct {
    _Alignas(64) char pool[1 << 17], second[4096];
    size_t used;
    struct end ends[2];
    uint64_t slots[LOOPBACK_BYTES / 8];
    /* In each array: a live handle, a destroyed one, and one that the call under test makes. */
    txk_ramp_partition *partition[3], *durable;
    txk_ramp_client *client[3];
    txk_rdma_cache *cache[3];
    txk_rdma_table *table[3], *shm_table[2];
    txk_rdma_channel *channel[3], *dialled;
    txk_rdma_shm_listener *listener[3];
    size_t partition_size, client_size, cache_size, table_size, channel_size, listener_size;

    txk_ramp_partition_config partition_config;
    txk_ramp_client_config client_config;
    txk_rdma_channel_config channel_config;
    txk_rdma_fabric fabric;
    txk_mirror mirror;
    char hello[64], welcome[128];
    size_t hello_len, welcome_len;
    /* A durable partition's first batch, and the first item of that. */
    char batch[256];
    size_t batch_len;
    txk_change item, changes[2];
    uint64_t txn;
    txk_slot slot;

    /* Outputs. */
    txk_metric metrics[32];
    char buffer[256];
    size_t size, align;
    uint64_t u64;
    uint32_t u32;
    int fd;
    void *pointer;
    const char *text;
    txk_bytes bytes;
    txk_detail words;
    txk_ramp_partition_counters partition_counters;
    txk_ramp_client_counters client_counters;
    txk_ramp_limits limits;
    txk_ramp_storage_needs needs;
    txk_ramp_destination to;
    txk_ramp_timestamp timestamp;
    txk_ramp_address address;
    txk_ramp_fetch fetch;
    txk_ramp_ended event;
    txk_rdma_channel_counters channel_counters;
    txk_rdma_table_counters table_counters;
    txk_rdma_sizes sizes;
    txk_rdma_read read;
} w;

#include "misuse_arguments.h"

static void destroy(int which) {
    txk_ramp_partition_destroy(w.partition[which]);
    txk_ramp_client_destroy(w.client[which]);
    txk_rdma_cache_destroy(w.cache[which]);
    txk_rdma_table_destroy(w.table[which]);
    txk_rdma_channel_destroy(w.channel[which]);
    txk_rdma_shm_listener_destroy(w.listener[which]);
}

static void set_up(void) {
    memset(&w, 0, sizeof w);
    txk_ramp_partition_config *partition = &w.partition_config;
    OK(txk_ramp_partition_config_default(partition, sizeof *partition));
    partition->arena_bytes = 1024;
    partition->max_key_bytes = partition->max_txn_keys = partition->max_keys = partition->max_writes = 4;
    partition->max_versions = partition->max_sessions = partition->max_replies = 8;
    partition->max_value_bytes = partition->batch_bytes = 8;
    partition->max_message_bytes = 1024;
    OK(txk_ramp_client_config_default(&w.client_config, sizeof w.client_config));
    w.client_config.arena_bytes = 1024;
    w.client_config.max_txns = w.client_config.max_txn_keys = 2;
    w.channel_config = loopback_config(TXK_RDMA_MODE_WRITE);
    w.fabric = loopback_fabric(&w.ends[0], &w.ends[1], w.slots);

    OK(txk_ramp_partition_layout(partition, &w.partition_size, &w.align));
    OK(txk_ramp_client_layout(&w.client_config, &w.client_size, &w.align));
    OK(txk_rdma_cache_layout(8, &w.cache_size, &w.align));
    OK(txk_rdma_table_layout(&w.table_size, &w.align));
    OK(txk_rdma_channel_layout(&w.channel_size, &w.align));
    OK(txk_rdma_shm_listener_layout(&w.listener_size, &w.align));
    for (int i = 1; i >= 0; i--) {
        OK(txk_ramp_partition_init(take(w.partition_size), w.partition_size, partition, NULL, 0, &w.partition[i]));
        OK(txk_ramp_client_init(take(w.client_size), w.client_size, &w.client_config, 0, &w.client[i]));
        OK(txk_rdma_cache_init(take(w.cache_size), w.cache_size, 8, &w.cache[i]));
        OK(txk_rdma_table_init(take(w.table_size), w.table_size, w.slots, sizeof w.slots, 1, &w.table[i]));
        OK(txk_rdma_channel_init(take(w.channel_size), w.channel_size, &w.channel_config, &w.fabric, &w.channel[i]));
        OK(txk_rdma_shm_listener_init(take(w.listener_size), w.listener_size, take(w.table_size), w.table_size,
                                      i ? free_name : name, 4096, 1, &w.listener[i], &w.shm_table[i], NULL));
    }
    destroy(1);
    OK(txk_rdma_table_destroy(w.shm_table[1]));
    OK(txk_rdma_shm_connect(take(w.channel_size), w.channel_size, name, 0, 0, 1, &w.dialled, NULL));
    OK(txk_rdma_table_mirror(w.table[0], &w.mirror, sizeof w.mirror));
    OK(txk_rdma_channel_reserve(w.channel[0], &w.pointer, &w.size));

    w.bytes = (txk_bytes){"k", 1};
    OK(txk_rdma_table_publish(w.table[0], NULL, "k", 1, &w.bytes, 1, &w.slot));
    OK(txk_ramp_client_read(w.client[0], 0, &w.bytes, 1, &w.txn));
    OK(txk_ramp_client_poll_transmit_to(w.client[0], 0, 0, w.hello, sizeof w.hello, &w.hello_len));
    OK(txk_ramp_partition_handle_message(w.partition[0], 0, 0, w.hello, w.hello_len));
    OK(txk_ramp_partition_poll_transmit(w.partition[0], 0, w.welcome, sizeof w.welcome, &w.welcome_len, &w.to));

    txk_ramp_partition_config durable = *partition;
    durable.durable = 1;
    size_t size, count;
    OK(txk_ramp_partition_layout(&durable, &size, &w.align));
    void *memory = take(size);
    OK(txk_ramp_partition_init(memory, size, &durable, NULL, 0, &w.durable));
    OK(txk_ramp_partition_handle_message(w.durable, 0, 0, w.hello, w.hello_len));
    OK(txk_ramp_partition_poll_persist(w.durable, w.batch, sizeof w.batch, &w.batch_len, &w.u64));
    OK(txk_ramp_batch_changes(w.batch, w.batch_len, w.changes, 2, &count));
    w.item = w.changes[0];
    OK(txk_ramp_partition_destroy(w.durable));
    OK(txk_ramp_partition_init(memory, size, &durable, NULL, 0, &w.durable));
}

static void tear_down(void) {
    destroy(0);
    destroy(2);
    OK(txk_rdma_table_destroy(w.shm_table[0]));
    OK(txk_rdma_channel_destroy(w.dialled));
}

#define PARTITION HANDLE(partition, client)
#define CLIENT HANDLE(client, partition)
#define CACHE HANDLE(cache, table)
#define TABLE HANDLE(table, cache)
#define CHANNEL HANDLE(channel, listener)
#define LISTENER HANDLE(listener, channel)

#define PARTITION_CONFIG CONFIG(partition_config, arena_bytes, algorithm)
#define CLIENT_CONFIG CONFIG(client_config, arena_bytes, one_sided)
#define CHANNEL_CONFIG CONFIG(channel_config, slots, mode)

static void partitions(void) {
    TRY(txk_ramp_algorithm_name(RANGE(TXK_RAMP_HYBRID, 3), PTR(&w.text)));
    TRY(txk_ramp_algorithm_parse(strike(TXK_E_RANGE) ? "slow" : BYTES("Small"), PTR(&w.u32)));
    TRY(txk_ramp_fingerprint(KEY, PTR(&w.u64)));
    TRY(txk_ramp_partition_of(KEY, strike(TXK_E_RANGE) ? 0 : RANGE(128, 129), PTR(&w.u32)));
    TRY(txk_ramp_min_message_bytes(PARTITION_CONFIG, PTR(&w.u64)));
    TRY(txk_ramp_partition_config_default(SIZED(&w.partition_config)));
    TRY(txk_ramp_partition_config_check(PARTITION_CONFIG, &detail));
    TRY(txk_ramp_partition_layout(PARTITION_CONFIG, LAYOUT));
    TRY(txk_ramp_partition_init(MEMORY(partition), PARTITION_CONFIG, NULL, 0, PTR(&w.partition[2])));
    /* NULL is a valid mirror. */
    TRY(({
        void *mirror = config(&w.mirror, sizeof w.mirror, sizeof w.mirror, 0);
        if (!mirror) wanted = ACCEPTED;
        txk_mirror empty = {.struct_size = sizeof empty};
        if (strike(TXK_E_NULL)) mirror = &empty;
        txk_ramp_partition_init(spare, SPARE_BYTES, &w.partition_config, mirror, 0, &w.partition[2]);
    }));
    TRY(txk_ramp_partition_destroy(PARTITION));
    TRY(txk_ramp_partition_get_config(PARTITION, SIZED(&w.partition_config)));
    TRY(txk_ramp_partition_get_counters(PARTITION, SIZED(&w.partition_counters)));
    TRY(txk_ramp_partition_counters_metrics(SIZED(&w.partition_counters), METRICS));
    TRY(txk_ramp_partition_counters_help(HELP(partition_counters)));
    TRY(txk_ramp_partition_handle_message(PARTITION, 0, 0, BYTES(w.hello), strike(TXK_E_MALFORMED) ? 3 : LEN(w.hello_len)));
    TRY(txk_ramp_partition_handle_timeout(PARTITION, 0));
    TRY(txk_ramp_partition_next_destination(PARTITION, PTR(&w.to)));
    TRY(txk_ramp_partition_poll_transmit(PARTITION, 0, BUFFER, PTR(&w.to)));
    TRY(txk_ramp_partition_poll_timeout(PARTITION, PTR(&w.u64)));
    TRY(txk_ramp_is_message(BYTES(w.hello), LEN(w.hello_len)));
}

#define ITEM BYTES(w.item.key.data), LEN(w.item.key.len), BYTES(w.item.value.data), (strike(TXK_E_MALFORMED) ? 1 : LEN(w.item.value.len))

static void storage(void) {
    TRY(txk_ramp_partition_storage_needs(PARTITION_CONFIG, SIZED(&w.needs)));
    TRY(txk_ramp_partition_check_stored(pointer(&w.partition_config, 8), ITEM, &detail));
    TRY(txk_ramp_partition_recover(strike(TXK_E_STATE) ? w.partition[0] : handle(w.durable, w.partition[1], w.client[0]), 0, ITEM, &detail));
    TRY(txk_ramp_renew_boot(BYTES(w.item.value.data), strike(TXK_E_MALFORMED) ? 1 : LEN(w.item.value.len), 7));
    TRY(txk_ramp_partition_poll_persist(PARTITION, BUFFER, PTR(&w.u64)));
    TRY(txk_ramp_partition_handle_persisted(PARTITION, 0, strike(ACCEPTED) ? UINT64_MAX : 1));
    TRY(txk_ramp_batch_changes(BYTES(w.batch), strike(TXK_E_MALFORMED) ? 3 : LEN(w.batch_len), PTR(w.changes), LEN(2), PTR(&w.size)));
}

static void clients(void) {
    TRY(txk_ramp_client_config_default(SIZED(&w.client_config)));
    TRY(txk_ramp_client_config_check(CLIENT_CONFIG, &detail));
    TRY(txk_ramp_client_layout(CLIENT_CONFIG, LAYOUT));
    TRY(txk_ramp_client_init(MEMORY(client), CLIENT_CONFIG, 0, PTR(&w.client[2])));
    TRY(txk_ramp_client_destroy(CLIENT));
    TRY(txk_ramp_client_get_config(CLIENT, SIZED(&w.client_config)));
    TRY(txk_ramp_client_get_counters(CLIENT, SIZED(&w.client_counters)));
    TRY(txk_ramp_client_counters_metrics(SIZED(&w.client_counters), METRICS));
    TRY(txk_ramp_client_counters_help(HELP(client_counters)));
    TRY(txk_ramp_client_get_limits(CLIENT, SIZED(&w.limits)));
    TRY(txk_ramp_client_read(CLIENT, 0, pointer(SPAN, 8), LEN(1), PTR(&w.u64)));
    TRY(txk_ramp_client_write(CLIENT, 0, pointer(&(txk_change){*SPAN, *SPAN, RANGE(0, 2)}, 8), LEN(1), PTR(&w.u64)));
    TRY(txk_ramp_client_txn_index(CLIENT, TXN, PTR(&w.u32)));
    TRY(txk_ramp_client_values(CLIENT, TXN, PTR(&w.bytes), LEN(1), PTR(&w.size)));
    TRY(txk_ramp_client_timestamps(CLIENT, TXN, PTR(&w.timestamp), LEN(1), PTR(&w.size)));
    TRY(txk_ramp_client_release(CLIENT, TXN));
    TRY(txk_ramp_client_handle_message(CLIENT, 0, RANGE(0, 1), BYTES(w.welcome), LEN(w.welcome_len), PTR(&w.address),
                                       LEN(1), PTR(&w.size)));
    TRY(txk_ramp_client_handle_fetched(CLIENT, 0, 0, KEY));
    TRY(txk_ramp_client_handle_disconnect(CLIENT, 0, RANGE(0, 1)));
    TRY(txk_ramp_client_handle_timeout(CLIENT, 0));
    TRY(txk_ramp_client_poll_fetch(CLIENT, PTR(&w.fetch)));
    TRY(txk_ramp_client_next_destination(CLIENT, PTR(&w.u32)));
    TRY(txk_ramp_client_has_transmit(CLIENT, RANGE(0, 1)));
    TRY(txk_ramp_client_poll_transmit(CLIENT, 0, BUFFER, PTR(&w.u32)));
    TRY(txk_ramp_client_poll_transmit_to(CLIENT, 0, RANGE(0, 1), BUFFER));
    TRY(txk_ramp_client_poll_event(CLIENT, PTR(&w.event)));
    TRY(txk_ramp_client_poll_timeout(CLIENT, PTR(&w.u64)));
    TRY(txk_ramp_ended_describe(pointer(&(txk_ramp_ended){0, 0, RANGE(TXK_ABORTED, 3), RANGE(1, 12)}, 8), PTR(&w.words)));
}

static void tables(void) {
    TRY(txk_rdma_cache_layout(8, LAYOUT));
    TRY(txk_rdma_cache_init(MEMORY(cache), 8, PTR(&w.cache[2])));
    TRY(txk_rdma_cache_destroy(CACHE));
    TRY(txk_rdma_cache_get(CACHE, 0, PTR(&w.slot)));
    TRY(txk_rdma_cache_insert(CACHE, 0, PTR(&w.slot)));
    TRY(txk_rdma_cache_clear(CACHE));
    TRY(txk_rdma_table_layout(LAYOUT));
    TRY(txk_rdma_table_init(MEMORY(table), pointer(w.second, 8), LEN(sizeof w.second), 1, PTR(&w.table[2])));
    TRY(txk_rdma_table_destroy(TABLE));
    TRY(txk_rdma_table_publish(TABLE, (void *)((char *)&(txk_slot){0} + strike(TXK_E_MISALIGNED)), KEY, pointer(SPAN, 8),
                               RANGE(1, TXK_MAX_PARTS + 1), PTR(&w.slot)));
    TRY(txk_rdma_table_is_live(TABLE, PTR(&w.slot)));
    TRY(txk_rdma_table_retire(TABLE, PTR(&w.slot)));
    TRY(txk_rdma_table_get_counters(TABLE, SIZED(&w.table_counters)));
    TRY(txk_rdma_table_counters_metrics(SIZED(&w.table_counters), METRICS));
    TRY(txk_rdma_table_counters_help(HELP(table_counters)));
    TRY(txk_rdma_table_mirror(TABLE, SIZED(&w.mirror)));
}

static void channels(void) {
    TRY(txk_rdma_fabric_default(SIZED(&w.fabric)));
    TRY(txk_rdma_channel_config_default(SIZED(&w.channel_config)));
    TRY(txk_rdma_channel_config_check(CHANNEL_CONFIG, &detail));
    TRY(txk_rdma_channel_config_sizes(CHANNEL_CONFIG, SIZED(&w.sizes)));
    TRY(txk_rdma_channel_layout(LAYOUT));
    TRY(txk_rdma_channel_init(MEMORY(channel), &w.channel_config, CONFIG(fabric, arm, last_word_last), PTR(&w.channel[2])));
    TRY(({
        txk_rdma_fabric fabric = w.fabric;
        fabric.local = pointer(spare + (1 << 20), 8);
        fabric.mailbox = pointer(spare + (8 << 20), 8);
        fabric.local_bytes = ROOM(4 << 20, 4096);
        fabric.mailbox_bytes = ROOM(4 << 20, 512);
        if (strike(TXK_E_NULL)) fabric.post = NULL;
        if (strike(TXK_E_NULL)) fabric.ring_doorbell = NULL;
        if (strike(TXK_E_NULL)) fabric.poll_completion = NULL;
        txk_rdma_channel_init(spare, 4096, CHANNEL_CONFIG, &fabric, &w.channel[2]);
    }));
    TRY(txk_rdma_channel_destroy(CHANNEL));
    TRY(txk_rdma_channel_get_config(CHANNEL, SIZED(&w.channel_config)));
    TRY(txk_rdma_channel_get_counters(CHANNEL, SIZED(&w.channel_counters)));
    TRY(txk_rdma_channel_counters_metrics(SIZED(&w.channel_counters), METRICS));
    TRY(txk_rdma_channel_counters_help(HELP(channel_counters)));
    TRY(txk_rdma_channel_can_send(strike(TXK_E_STATE) ? w.dialled : CHANNEL));
    TRY(txk_rdma_channel_send(CHANNEL, pointer(SPAN, 8)));
    TRY(txk_rdma_channel_reserve(CHANNEL, PTR(&w.pointer), PTR(&w.size)));
    TRY(txk_rdma_channel_commit(CHANNEL, w.size + strike(TXK_E_STATE)));
    TRY(txk_rdma_channel_flush(CHANNEL));
    TRY(txk_rdma_channel_has_input(CHANNEL));
    TRY(txk_rdma_channel_receive(CHANNEL, BUFFER));
    TRY(txk_rdma_channel_read(CHANNEL, PTR(&w.slot), KEY, 0));
    TRY(txk_rdma_channel_has_read(CHANNEL));
    TRY(txk_rdma_channel_poll_read(CHANNEL, PTR(&w.read)));
    TRY(txk_rdma_channel_arm(CHANNEL, RANGE(3, 4)));
    TRY(txk_rdma_channel_disarm(CHANNEL));
    TRY(txk_rdma_channel_handle_signal(CHANNEL));
    TRY(txk_rdma_channel_open(CHANNEL, &detail));
    TRY(txk_rdma_channel_fd(strike(TXK_E_STATE) ? w.channel[0] : handle(w.dialled, w.channel[1], w.table[0]), PTR(&w.fd)));
}

static void shared_memory(void) {
    TRY(txk_rdma_shm_listener_layout(LAYOUT));
    TRY(txk_rdma_shm_listener_init(MEMORY(listener), pointer(w.second, 8), ROOM(sizeof w.second, w.table_size),
                                   strike(TXK_E_SYSTEM) ? name : BYTES(free_name), 4096, 1, PTR(&w.listener[2]),
                                   PTR(&w.table[2]), &detail));
    TRY(txk_rdma_shm_listener_destroy(LISTENER));
    TRY(txk_rdma_shm_listener_fd(LISTENER, PTR(&w.fd)));
    TRY(txk_rdma_shm_accept(LISTENER, MEMORY(channel), 0, PTR(&w.channel[2]), &detail));
    TRY(txk_rdma_shm_connect(MEMORY(channel), strike(TXK_E_DISCONNECTED) ? free_name : BYTES(name), 0, RANGE(1, 2), 1,
                             PTR(&w.channel[2]), &detail));
}

int main(void) {
    snprintf(name, sizeof name, "misuse-%d", getpid());
    snprintf(free_name, sizeof free_name, "misuse-free-%d", getpid());
    EQUAL(strcmp(txk_version(), TXK_VERSION), 0);
    for (int32_t status = TXK_E_STORE_FULL; status <= TXK_NOT_READY; status++)
        TRUE(strcmp(txk_strerror(status), txk_strerror(INT32_MIN)) != 0);
    partitions();
    storage();
    clients();
    tables();
    channels();
    shared_memory();
    printf("misuse: %d calls gave the documented result\n", trials);
    return 0;
}
