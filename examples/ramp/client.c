/*
 * Runs RAMP transactions, one after another. On shm://, a key that was read before is read
 * one-sidedly.
 *
 *     ramp-client shm://a,shm://b put alice 100 bob 50 then get alice bob then del bob
 */
#define _POSIX_C_SOURCE 200809L
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "link.h"
#include "support.h"

enum { MAX_KEYS = 256, CACHED_ADDRESSES = 1024 };

static txk_ramp_client *client;
static uint32_t partitions;
static char *addresses[TXK_RAMP_MAX_PARTITIONS];
static struct link *links[TXK_RAMP_MAX_PARTITIONS];
static txk_rdma_cache *caches[TXK_RAMP_MAX_PARTITIONS];
/* A failed connection is not tried again before this. */
static uint64_t redial_ns[TXK_RAMP_MAX_PARTITIONS];

static void hang_up(uint32_t partition) {
    link_close(links[partition]);
    links[partition] = NULL;
    redial_ns[partition] = now_ns() + 50000000;
    must(txk_rdma_cache_clear(caches[partition]));
    must(txk_ramp_client_handle_disconnect(client, now_ns(), partition));
}

static txk_rdma_channel *open_channel(uint32_t partition) {
    return links[partition] && links[partition]->is_open ? links[partition]->channel : NULL;
}

static void fetch(void) {
    txk_ramp_fetch fetch;
    txk_slot slot;
    while (must(txk_ramp_client_poll_fetch(client, &fetch))) {
        txk_rdma_channel *channel = open_channel(fetch.partition);
        if (!channel || !must(txk_rdma_cache_get(caches[fetch.partition], fetch.fingerprint, &slot)) ||
            txk_rdma_channel_read(channel, &slot, fetch.key.data, fetch.key.len, fetch.token) != TXK_OK)
            must(txk_ramp_client_handle_fetched(client, now_ns(), fetch.token, NULL, 0));
    }
}

/* Output for a partition that is absent or congested stays in the client. */
static void transmit(uint32_t partition) {
    static char buffer[MAX_MESSAGE_BYTES];
    struct link **link = &links[partition];
    size_t len;
    if (!*link && now_ns() >= redial_ns[partition] && must(txk_ramp_client_has_transmit(client, partition)))
        *link = link_dial(addresses[partition], TXK_RAMP_PROTOCOL);
    while (*link && !link_is_congested(*link) &&
           must(txk_ramp_client_poll_transmit_to(client, now_ns(), partition, buffer, sizeof buffer, &len)))
        link_send(*link, buffer, len);
}

static int32_t receive(uint32_t partition) {
    txk_ramp_address announced[MAX_KEYS];
    txk_rdma_read read;
    txk_bytes message;
    size_t count;
    int32_t status;
    while ((status = link_receive(links[partition], &message)) == TXK_OK) {
        status = txk_ramp_client_handle_message(client, now_ns(), partition, message.data, message.len, announced,
                                                MAX_KEYS, &count);
        if (status < 0) return status;
        for (size_t i = 0; i < count; i++)
            must(txk_rdma_cache_insert(caches[partition], announced[i].fingerprint, &announced[i].slot));
    }
    txk_rdma_channel *channel = status < 0 ? NULL : open_channel(partition);
    while (channel && (status = txk_rdma_channel_poll_read(channel, &read)) == TXK_OK)
        must(txk_ramp_client_handle_fetched(client, now_ns(), read.token, read.image.data, read.image.len));
    return status;
}

/* Sends what is due, waits for answers or a timer, and takes them in. */
static void turn(void) {
    struct pollfd waits[2 * TXK_RAMP_MAX_PARTITIONS];
    uint64_t due_ns;
    fetch();
    int timeout = must(txk_ramp_client_poll_timeout(client, &due_ns)) ? milliseconds_until(due_ns) : 0;
    for (uint32_t partition = 0; partition < partitions; partition++) {
        transmit(partition);
        int32_t status = links[partition] ? link_prepare(links[partition], 1, &waits[2 * partition]) : TXK_OK;
        if (status < 0) hang_up(partition);
        if (status != TXK_OK) timeout = 0;
        if (!links[partition]) waits[2 * partition] = waits[2 * partition + 1] = (struct pollfd){.fd = -1};
    }
    if (poll(waits, 2 * partitions, timeout) < 0 && errno != EINTR) die("poll", strerror(errno));
    for (uint32_t partition = 0; partition < partitions; partition++) {
        if (!links[partition]) continue;
        /* What arrived before a failure still counts. */
        int32_t status = link_handle(links[partition], &waits[2 * partition]);
        if (receive(partition) < 0 || status < 0) hang_up(partition);
    }
    must(txk_ramp_client_handle_timeout(client, now_ns()));
}

static void begin(const char *verb, char **words, size_t count) {
    txk_change changes[MAX_KEYS];
    txk_bytes keys[MAX_KEYS];
    uint64_t txn;
    int is_put = strcmp(verb, "put") == 0, is_get = strcmp(verb, "get") == 0;
    size_t step = is_put ? 2 : 1;
    if (!is_put && !is_get && strcmp(verb, "del") != 0) die(verb, "not get, put or del");
    if (count % step != 0) die(verb, "a key has no value");
    if (count / step > MAX_KEYS) die(verb, "more than 256 keys");
    for (size_t i = 0; i < count / step; i++) {
        keys[i] = word(words[step * i]);
        changes[i] = (txk_change){keys[i], word(is_put ? words[2 * i + 1] : ""), !is_put};
    }
    must(is_get ? txk_ramp_client_read(client, now_ns(), keys, count, &txn)
                : txk_ramp_client_write(client, now_ns(), changes, count / step, &txn));
}

/* Runs one transaction and prints its values. Returns whether it committed. */
static int run(const char *verb, char **words, size_t count) {
    txk_ramp_ended event;
    txk_bytes values[MAX_KEYS];
    txk_detail outcome;
    begin(verb, words, count);
    while (!must(txk_ramp_client_poll_event(client, &event))) turn();
    must(txk_ramp_client_values(client, event.txn, values, MAX_KEYS, &count));
    for (size_t i = 0; i < count; i++) print_value(word(words[i]), values[i]);
    must(txk_ramp_ended_describe(&event, &outcome));
    if (event.outcome != TXK_COMMITTED) fprintf(stderr, "%s: %s\n", verb, outcome.text);
    must(txk_ramp_client_release(client, event.txn));
    return event.outcome == TXK_COMMITTED;
}

int main(int argc, char **argv) {
    if (argc < 3) die("usage", "ramp-client ADDRS (get KEY... | put KEY VALUE... | del KEY...) [then ...]");
    txk_ramp_client_config config;
    size_t size, align;
    must(txk_ramp_client_config_default(&config, sizeof config));
    config.partitions = partitions = split_cluster(argv[1], addresses, TXK_RAMP_MAX_PARTITIONS);
    config.seed = random_bits();
    config.one_sided = 1;
    must(txk_ramp_client_layout(&config, &size, &align));
    must(txk_ramp_client_init(allocate(size, align), size, &config, now_ns(), &client));
    must(txk_rdma_cache_layout(CACHED_ADDRESSES, &size, &align));
    for (uint32_t partition = 0; partition < partitions; partition++)
        must(txk_rdma_cache_init(allocate(size, align), size, CACHED_ADDRESSES, &caches[partition]));

    int committed = 1;
    for (int first = 2, end; committed && first < argc; first = end + 1) {
        for (end = first + 1; end < argc && strcmp(argv[end], "then") != 0;) end++;
        committed = run(argv[first], argv + first + 1, (size_t)(end - first - 1));
    }

    txk_ramp_client_counters counters;
    must(txk_ramp_client_get_counters(client, &counters, sizeof counters));
    fprintf(stderr, "one_sided_hits=%" PRIu64 "\n", counters.one_sided_hits);
    for (uint32_t partition = 0; partition < partitions; partition++) {
        link_close(links[partition]);
        must(txk_rdma_cache_destroy(caches[partition]));
        free(caches[partition]);
    }
    must(txk_ramp_client_destroy(client));
    free(client);
    return !committed;
}
