/*
 * Usage: dstm-bank URL[,URL...] TRANSFERS
 *
 * Moves money between accounts on memcached and Redis servers, several transfers at a time, and runs
 * each again until it commits. Transfer n takes n + 1 from account n and gives it to the next.
 * An account starts at 0. `txkit dstm exec` on the same URLs sees the same keys.
 */
#define _POSIX_C_SOURCE 200809L
#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "server.h"
#include "support.h"

enum { MAX_SERVERS = 16, ACCOUNTS = 8, AT_ONCE = 4, AUDIT = -1 };

static txk_dstm_client *client;
static struct server servers[MAX_SERVERS];
static uint64_t ids[MAX_SERVERS];
static uint32_t server_count;

/* The transfer that each transaction is for, by its index; and those that must run again. */
static long jobs[AT_ONCE], retries[AT_ONCE];
static int retry_count;
static long long audited[ACCOUNTS];

/* Sweeps compare the times of different clients, so this is not the monotonic clock. */
static uint64_t unix_ns(void) {
    struct timespec time;
    clock_gettime(CLOCK_REALTIME, &time);
    return (uint64_t)time.tv_sec * 1000000000 + (uint64_t)time.tv_nsec;
}

static const char *key_of(long account) {
    static char key[32];
    snprintf(key, sizeof key, "account%ld", account % ACCOUNTS);
    return key;
}

static long *job_of(uint64_t txn) {
    uint32_t index;
    must(txk_dstm_txn_index(txn, &index));
    return &jobs[index];
}

static long long balance(uint64_t txn, const char *key) {
    char text[19] = "0", *end;
    txk_bytes value;
    if (must(txk_dstm_client_get(client, txn, key, strlen(key), &value))) {
        if (value.len >= sizeof text) die(key, "not a balance");
        memcpy(text, value.data, value.len);
    }
    long long number = strtoll(text, &end, 10);
    if (*end) die(key, "not a balance");
    return number;
}

static void add(uint64_t txn, const char *key, long amount) {
    char text[32];
    int len = snprintf(text, sizeof text, "%lld", balance(txn, key) + amount);
    must(txk_dstm_client_set(client, txn, key, strlen(key), text, (size_t)len));
}

/* Whether the client had room for the job. */
static int start(long job) {
    uint64_t txn;
    int32_t status = txk_dstm_client_begin(client, unix_ns(), 0, &txn);
    if (status == TXK_E_FULL) return 0;
    must(status);
    *job_of(txn) = job;
    for (int i = 0; i < (job == AUDIT ? ACCOUNTS : 2); i++) {
        const char *key = key_of(job == AUDIT ? i : job + i);
        must(txk_dstm_client_declare(client, txn, key, strlen(key), job == AUDIT ? TXK_DSTM_USE_READ : TXK_DSTM_USE_WRITE));
    }
    return must(txk_dstm_client_open(client, unix_ns(), txn));
}

static void handle_events(void) {
    txk_dstm_event event;
    txk_detail words;
    while (must(txk_dstm_client_poll_event(client, &event, &words))) {
        long job = *job_of(event.txn);
        if (event.kind == TXK_DSTM_OPENED) {
            if (job == AUDIT) {
                for (int i = 0; i < ACCOUNTS; i++) audited[i] = balance(event.txn, key_of(i));
            } else {
                add(event.txn, key_of(job), -(job + 1));
                add(event.txn, key_of(job + 1), job + 1);
            }
            must(txk_dstm_client_commit(client, unix_ns(), event.txn));
        } else if (event.outcome == TXK_ABORTED && event.cause == TXK_DSTM_CAUSE_CONFLICT) {
            retries[retry_count++] = job;
        } else if (event.outcome != TXK_COMMITTED) {
            /* One whose outcome is unknown must not simply run again. */
            die("transaction", words.text);
        }
    }
}

/* Sends the client's commands, and waits for replies or for its timer. */
static void turn(void *buffer, size_t capacity) {
    struct pollfd sockets[MAX_SERVERS];
    txk_dstm_command command;
    uint64_t tag, due, now = unix_ns();
    size_t needed, at;
    while (must(txk_dstm_client_poll_command(client, buffer, capacity, &needed, &tag, &command))) {
        must(txk_dstm_place(command.item.data, command.item.len, ids, server_count, &at));
        server_send(&servers[at], tag, &command);
    }
    if (!must(txk_dstm_client_poll_timeout(client, &due))) return;
    for (at = 0; at < server_count; at++)
        sockets[at] = (struct pollfd){servers[at].socket, servers[at].output.len ? POLLIN | POLLOUT : POLLIN, 0};
    if (poll(sockets, server_count, due > now ? (int)((due - now) / 1000000 + 1) : 0) < 0 && errno != EINTR)
        die("poll", strerror(errno));
    for (at = 0; at < server_count; at++)
        if (sockets[at].revents) server_serve(&servers[at], client, unix_ns());
    must(txk_dstm_client_handle_timeout(client, unix_ns()));
}

/* Runs the jobs from `next` to below `end`, until the client has tidied up after them. */
static void run(long next, long end, void *buffer, size_t capacity) {
    while (next < end || retry_count || !must(txk_dstm_client_is_idle(client))) {
        while (retry_count && start(retries[retry_count - 1])) retry_count--;
        while (next < end && start(next)) next++;
        turn(buffer, capacity);
        handle_events();
    }
}

int main(int argc, char **argv) {
    char *urls[MAX_SERVERS], *end;
    if (argc != 3) die("usage", "dstm-bank URL[,URL...] TRANSFERS");
    long transfers = strtol(argv[2], &end, 10);
    if (*end || end == argv[2] || transfers < 0) die(argv[2], "not a number of transfers");

    txk_dstm_client_config config;
    txk_dstm_limits limits;
    size_t size, align;
    must(txk_dstm_client_config_default(&config, sizeof config));
    config.seed = random_bits();
    config.max_txns = AT_ONCE;
    config.max_txn_keys = ACCOUNTS;
    config.arena_bytes = 1 << 20;
    must(txk_dstm_client_config_limits(&config, &limits, sizeof limits));
    must(txk_dstm_client_layout(&config, &size, &align));
    must(txk_dstm_client_init(allocate(size, align), size, &config, unix_ns(), &client));

    server_count = split_cluster(argv[1], urls, MAX_SERVERS);
    for (uint32_t at = 0; at < server_count; at++) {
        must(txk_dstm_server_id(urls[at], strlen(urls[at]), &ids[at]));
        server_open(&servers[at], urls[at], at, &config);
    }

    void *buffer = allocate(limits.max_command_bytes, 1);
    run(0, transfers, buffer, limits.max_command_bytes);
    run(AUDIT, AUDIT + 1, buffer, limits.max_command_bytes);
    for (int i = 0; i < ACCOUNTS; i++) printf(i + 1 < ACCOUNTS ? "%lld " : "%lld\n", audited[i]);

    for (uint32_t at = 0; at < server_count; at++) server_close(&servers[at]);
    must(txk_dstm_client_destroy(client));
    free(client);
    free(buffer);
    return 0;
}
