/*
 * Usage: cicada-bank DIRECTORY [TRANSFERS]
 *
 * Tellers on several threads each make TRANSFERS transfers, 200 unless given, while a checkpoint is
 * taken. Run it again, even after `kill -9`: the total is the same, and no acknowledged transfer is lost.
 */
#define _POSIX_C_SOURCE 200809L
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "database.h"
#include "support.h"

enum { TELLERS = 4, CUSTOMERS = 16, OPENING_BALANCE = 1000, GROUP = 20 };

/* Both tables map a number to a number: a customer's balance, and a teller's count of transfers. */
enum { ACCOUNTS, COUNTS, TABLES };
static const txk_cicada_table tables[TABLES] = {
    {TXK_CICADA_INDEX_ORDERED, 4 * CUSTOMERS, TXK_CICADA_INLINE_BYTES},
    {TXK_CICADA_INDEX_HASH, 4 * TELLERS, TXK_CICADA_INLINE_BYTES},
};

static struct database database;
static long transfers = 200;

struct teller {
    uint8_t number;
    pthread_t thread;
};

/* Whether the transaction must be run again, in which case this has let the others run. */
static int must_retry(txk_cicada_worker *worker, int32_t status) {
    if (!txk_cicada_is_transient(status)) return !must(status);
    uint64_t pause_ns;
    must(txk_cicada_worker_backoff_ns(worker, &pause_ns));
    pause_for(pause_ns);
    return 1;
}

static int64_t number_in(txk_bytes value) {
    int64_t number;
    if (value.len != sizeof number) die("bank", "a value is not a number");
    memcpy(&number, value.data, sizeof number);
    return number;
}

/* A missing key counts as 0. A failure ends the transaction, and the commit reports it. */
static void add(txk_cicada_worker *worker, uint32_t table, uint8_t key, int64_t amount) {
    txk_bytes old;
    if (txk_cicada_worker_get(worker, table, &key, sizeof key, &old) == TXK_OK) amount += number_in(old);
    txk_cicada_worker_put(worker, table, &key, sizeof key, &amount, sizeof amount, NULL);
}

/* Accounts may be overdrawn. Gives the timestamp of the commit. */
static uint64_t transfer(txk_cicada_worker *worker, uint8_t teller, uint8_t from, uint8_t to, int64_t amount) {
    uint64_t ts;
    do {
        must(txk_cicada_worker_begin(worker, now_ns(), 0));
        add(worker, ACCOUNTS, from, -amount);
        add(worker, ACCOUNTS, to, amount);
        add(worker, COUNTS, teller, 1);
    } while (must_retry(worker, txk_cicada_worker_commit(worker, &ts)));
    return ts;
}

static void *run_teller(void *argument) {
    struct teller *teller = argument;
    txk_cicada_worker *worker = database_join(&database);
    for (long done = 1; done <= transfers; done++) {
        uint64_t bits = random_bits();
        uint64_t ts = transfer(worker, teller->number, bits % CUSTOMERS, (bits >> 16) % CUSTOMERS, (bits >> 32) % 100);
        if (done % GROUP && done < transfers) continue;
        /* A worker's timestamps rise, so one wait covers the whole group. */
        database_wait_durable(&database, ts);
        printf("acknowledged %ld by teller %d\n", (done - 1) % GROUP + 1, teller->number);
    }
    database_leave(worker);
    return NULL;
}

static int32_t sum(void *total, const txk_cicada_entry *entry) {
    *(int64_t *)total += number_in(entry->value);
    return 0;
}

/* Opens the accounts if there are none. All that follows is ordered after it. */
static void open_accounts(void) {
    txk_cicada_worker *worker = database_join(&database);
    uint64_t ts;
    do {
        uint8_t first = 0;
        txk_bytes balance;
        must(txk_cicada_worker_begin(worker, now_ns(), 0));
        if (txk_cicada_worker_get(worker, ACCOUNTS, &first, sizeof first, &balance) == TXK_NOT_READY)
            for (uint8_t customer = 0; customer < CUSTOMERS; customer++) add(worker, ACCOUNTS, customer, OPENING_BALANCE);
    } while (must_retry(worker, txk_cicada_worker_commit(worker, &ts)));
    database_wait_durable(&database, ts);
    database_leave(worker);
}

/* Checks the total in a snapshot that has every commit so far. */
static void audit(const char *when) {
    txk_cicada_worker *worker = database_join(&database);
    const txk_cicada_range everyone = {{TXK_CICADA_UNBOUNDED, {NULL, 0}}, {TXK_CICADA_UNBOUNDED, {NULL, 0}}};
    int64_t total = 0, count = 0;
    uint64_t ts;
    must(txk_cicada_store_latest(database.store, &ts));
    while (must_retry(worker, txk_cicada_worker_begin_snapshot(worker, now_ns(), ts))) {}
    must(txk_cicada_worker_scan(worker, ACCOUNTS, &everyone, sum, &total));
    must(txk_cicada_worker_for_each(worker, COUNTS, 0, sum, &count));
    must(txk_cicada_worker_commit(worker, &ts));
    database_leave(worker);
    database_wait_durable(&database, ts);
    printf("%s: total=%" PRId64 " transfers=%" PRId64 "\n", when, total, count);
    if (total != CUSTOMERS * OPENING_BALANCE) die("bank", "the total has changed");
}

int main(int argc, char **argv) {
    char *end = NULL;
    if (argc == 3) transfers = strtol(argv[2], &end, 10);
    if (argc < 2 || argc > 3 || transfers < 0 || (end && (*end || end == argv[2])))
        die("usage", "cicada-bank DIRECTORY [TRANSFERS]");
    setvbuf(stdout, NULL, _IOLBF, 0);

    txk_cicada_store_config config;
    must(txk_cicada_store_config_default(&config, sizeof config));
    config.max_workers = TELLERS;
    config.seed = random_bits();
    config.heap_bytes = 4 << 20;
    config.max_key_bytes = config.max_value_bytes = sizeof(int64_t);
    config.max_accesses = 256;
    config.logged = 1;
    config.log_buffer_bytes = 64 << 10;
    config.max_txn_bytes = 4 << 10;
    database_open(&database, argv[1], &config, tables, TABLES);
    open_accounts();
    audit("at the start");

    struct teller tellers[TELLERS];
    for (uint8_t number = 0; number < TELLERS; number++) {
        tellers[number].number = number;
        int error = pthread_create(&tellers[number].thread, NULL, run_teller, &tellers[number]);
        if (error) die("thread", strerror(error));
    }
    database_checkpoint(&database);
    puts("checkpoint taken");
    for (int number = 0; number < TELLERS; number++) pthread_join(tellers[number].thread, NULL);

    audit("at the end");
    database_close(&database);
    return 0;
}
