/* Three replicas sell from one stock, which must run out exactly at zero. */
#include "support.h"

#include "../segment/stock.h"

enum { SHOPS = 3, ITEM = 0, STOCK = 1000, TURN_NS = 10000000 };

static txk_segment_replica *replicas[SHOPS];
/* A real device would read a timer. */
static uint64_t now_ns;

static void start(void) {
    txk_segment_object stock = stock_object();
    txk_segment_replica_config config;
    size_t size, align;
    must(txk_segment_replica_config_default(&config, sizeof config));
    config.replicas = SHOPS;
    must(txk_segment_replica_layout(&config, &stock, &size, &align));
    for (; config.id < SHOPS; config.id++)
        must(txk_segment_replica_init(take(size, align), size, &config, &stock, now_ns, &replicas[config.id]));
}

static void turn(void) {
    static char buffer[512];
    uint64_t sequence;
    uint32_t to;
    size_t len;
    now_ns += TURN_NS;
    for (int id = 0; id < SHOPS; id++) {
        must(txk_segment_replica_handle_timeout(replicas[id], now_ns));
        /* A real device would write each record to flash first. */
        while (must(txk_segment_replica_poll_persist(replicas[id], buffer, sizeof buffer, &len, &sequence)))
            must(txk_segment_replica_handle_persisted(replicas[id], now_ns, sequence));
        while (must(txk_segment_replica_poll_transmit(replicas[id], now_ns, buffer, sizeof buffer, &len, &to)))
            must(txk_segment_replica_handle_message(replicas[to], now_ns, buffer, len));
    }
}

/* Runs a transaction to its end, and says whether it committed. */
static int run(txk_segment_replica *replica, int64_t kind) {
    stock_txn txn = {kind, {0}};
    txk_segment_ended ended;
    uint32_t outcome;
    int32_t status;
    while ((status = txk_segment_replica_execute(replica, ITEM, &txn, sizeof txn, &outcome)) == TXK_E_FROZEN) turn();
    must(status);
    if (outcome != TXK_SEGMENT_COORDINATING) return outcome == TXK_COMMITTED;
    while (!must(txk_segment_replica_poll_event(replica, &ended))) turn();
    return ended.outcome == TXK_COMMITTED;
}

int main(void) {
    static const int64_t sell[SHOPS] = {STOCK_TXN_DEC1, STOCK_TXN_DEC2, STOCK_TXN_DEC3};
    uint32_t sold = 0;
    start();
    for (int i = 0; i < STOCK; i++) require(run(replicas[0], STOCK_TXN_INC1), "a delivery failed");
    /* A shop that had not heard of the deliveries would refuse to sell. */
    for (int i = 0; i < 100; i++) turn();
    for (int i = 0; i < 2 * STOCK; i++) sold += (uint32_t)run(replicas[i % SHOPS], sell[i % SHOPS]);
    require(sold == STOCK, "the shops sold too much or too little");
    return report(3 * STOCK, "transactions");
}
