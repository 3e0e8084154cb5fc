/*
 * Three shops sell from one stock, which never runs below zero. Each holds a share of it in escrow,
 * and asks the others only when that is used up.
 *
 * The network is a function call, the disks are arrays, and the clock jumps to the next timer.
 */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <txkit.h>

#include "stock.h"
#include "support.h"

enum { SHOPS = 3, ITEM = 0, BUFFER_BYTES = 1024, LOG_BYTES = 4096 };

static const int64_t RECEIVE[SHOPS] = {STOCK_TXN_INC1, STOCK_TXN_INC2, STOCK_TXN_INC3};
static const int64_t SELL[SHOPS] = {STOCK_TXN_DEC1, STOCK_TXN_DEC2, STOCK_TXN_DEC3};

static struct shop {
    txk_segment_replica *replica; /* NULL while it is down. */
    uint32_t outcome;             /* Of its last coordinated transaction. */
    size_t log_len;
    char log[LOG_BYTES];
} shops[SHOPS];

static uint64_t clock_ns;
static int committed, aborted, coordinated;

static void start(uint32_t id) {
    struct shop *shop = &shops[id];
    txk_segment_object stock = stock_object();
    txk_segment_replica_config config;
    size_t size, align, used;
    must(txk_segment_replica_config_default(&config, sizeof config));
    config.id = id;
    config.replicas = SHOPS;
    must(txk_segment_replica_layout(&config, &stock, &size, &align));
    must(txk_segment_replica_init(allocate(size, align), size, &config, &stock, clock_ns, &shop->replica));
    for (size_t at = 0; at < shop->log_len; at += used)
        must(txk_segment_replica_recover(shop->replica, shop->log + at, shop->log_len - at, &used));
}

static void crash(uint32_t id) {
    must(txk_segment_replica_destroy(shops[id].replica));
    free(shops[id].replica);
    shops[id].replica = NULL;
}

static void store(struct shop *shop) {
    uint64_t sequence;
    size_t len;
    /* With files, delete the old log only once the new one is synced. */
    if (shop->log_len > LOG_BYTES - 2 * BUFFER_BYTES) {
        must(txk_segment_replica_persist_all(shop->replica));
        shop->log_len = 0;
    }
    while (must(txk_segment_replica_poll_persist(shop->replica, shop->log + shop->log_len, BUFFER_BYTES, &len, &sequence))) {
        shop->log_len += len;
        must(txk_segment_replica_handle_persisted(shop->replica, clock_ns, sequence));
    }
}

/* Gives each shop that is up a turn, and then moves the clock. */
static void turn(void) {
    uint64_t next_ns = UINT64_MAX, due_ns;
    char message[BUFFER_BYTES];
    size_t len;
    uint32_t to;
    txk_segment_ended decision;
    for (struct shop *shop = shops; shop < shops + SHOPS; shop++) {
        if (!shop->replica) continue;
        must(txk_segment_replica_handle_timeout(shop->replica, clock_ns));
        while (must(txk_segment_replica_poll_event(shop->replica, &decision))) shop->outcome = decision.outcome;
        store(shop);
        while (must(txk_segment_replica_poll_transmit(shop->replica, clock_ns, message, sizeof message, &len, &to)))
            if (shops[to].replica) must(txk_segment_replica_handle_message(shops[to].replica, clock_ns, message, len));
        if (must(txk_segment_replica_poll_timeout(shop->replica, &due_ns)) && due_ns < next_ns) next_ns = due_ns;
    }
    clock_ns = next_ns;
}

static uint32_t await_decision(uint32_t id) {
    coordinated++;
    shops[id].outcome = TXK_SEGMENT_COORDINATING;
    while (shops[id].outcome == TXK_SEGMENT_COORDINATING) turn();
    return shops[id].outcome;
}

/* Runs a transaction to its end, `times` times. A commit is stored before it is counted. */
static void run(uint32_t id, int64_t kind, int times) {
    stock_txn txn = {kind, {0}};
    while (times-- > 0) {
        uint32_t outcome;
        int32_t status;
        while ((status = txk_segment_replica_execute(shops[id].replica, ITEM, &txn, sizeof txn, &outcome)) == TXK_E_FROZEN) turn();
        must(status);
        if (outcome == TXK_SEGMENT_COORDINATING) outcome = await_decision(id);
        store(&shops[id]);
        ++*(outcome == TXK_COMMITTED ? &committed : &aborted);
    }
}

/* Lets two seconds pass, and prints the stock that each shop knows of. */
static void report(const char *what) {
    for (uint64_t end_ns = clock_ns + 2000000000; clock_ns < end_ns;) turn();
    printf("%s: committed=%d aborted=%d coordinated=%d stock:", what, committed, aborted, coordinated);
    committed = aborted = coordinated = 0;
    for (struct shop *shop = shops; shop < shops + SHOPS; shop++) {
        stock_state state;
        if (!shop->replica) {
            printf(" down");
            continue;
        }
        must(txk_segment_replica_get_state(shop->replica, ITEM, &state, sizeof state));
        printf(" %" PRId64, state.p1 + state.p2 + state.p3 - state.n1 - state.n2 - state.n3);
    }
    putchar('\n');
}

int main(void) {
    stock_txn last = {RECEIVE[0], {0}};
    for (uint32_t id = 0; id < SHOPS; id++) start(id);

    /* Coordinating the last delivery shares the stock out. */
    run(0, RECEIVE[0], 299);
    must(txk_segment_replica_coordinate(shops[0].replica, ITEM, &last, sizeof last));
    committed += await_decision(0) == TXK_COMMITTED;
    report("a delivery");

    for (uint32_t id = 0; id < SHOPS; id++) run(id, SELL[id], 40);
    report("all sell");

    crash(2);
    for (uint32_t id = 0; id < 2; id++) run(id, SELL[id], 40);
    report("two sell alone");
    start(2);
    report("the third is back");

    run(2, SELL[2], 110);
    report("it sells out");

    for (uint32_t id = 0; id < SHOPS; id++) crash(id);
    return 0;
}
