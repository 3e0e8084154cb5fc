/* A DSTM client that raises two counters together, in a store in memory. */
#include "support.h"

enum { KEYS = 2, ITEMS = 8, STORE_BYTES = 2048, ROUNDS = 1000 };

static txk_dstm_client *client;
static txk_dstm_store *store;
/* A real device would read a clock that all clients share. */
static uint64_t now_ns;

static void start(void) {
    txk_dstm_client_config config;
    size_t size, align;
    must(txk_dstm_client_config_default(&config, sizeof config));
    /* Take this from a random number generator. */
    config.seed = 1;
    config.max_txns = 1;
    config.max_txn_keys = KEYS;
    config.arena_bytes = 4096;
    must(txk_dstm_client_layout(&config, &size, &align));
    must(txk_dstm_client_init(take(size, align), size, &config, now_ns, &client));
    must(txk_dstm_store_layout(ITEMS, STORE_BYTES, &size, &align));
    must(txk_dstm_store_init(take(size, align), size, ITEMS, STORE_BYTES, &store));
}

/* Serves the client until it has nothing to do, and gives its last event. Nothing is lost, so no timer is needed. */
static txk_dstm_event serve(void) {
    static char buffer[1024];
    txk_dstm_event event, last = {0};
    txk_dstm_command command;
    txk_dstm_reply reply;
    uint64_t tag;
    size_t needed;
    for (;;) {
        while (must(txk_dstm_client_poll_event(client, &event, NULL))) last = event;
        if (!must(txk_dstm_client_poll_command(client, buffer, sizeof buffer, &needed, &tag, &command))) return last;
        must(txk_dstm_store_execute(store, &command, &reply));
        must(txk_dstm_client_handle_reply(client, ++now_ns, tag, &reply));
    }
}

int main(void) {
    static const txk_bytes keys[KEYS] = {{"left", 4}, {"right", 5}};
    start();
    for (uint32_t round = 0; round < ROUNDS; round++) {
        txk_dstm_event event;
        uint64_t txn;
        must(txk_dstm_client_begin(client, now_ns, 0, &txn));
        for (int i = 0; i < KEYS; i++) must(txk_dstm_client_declare(client, txn, keys[i].data, keys[i].len, TXK_DSTM_USE_UPDATE));
        must(txk_dstm_client_open(client, now_ns, txn));
        require(serve().kind == TXK_DSTM_OPENED, "the keys did not open");
        for (int i = 0; i < KEYS; i++) {
            txk_bytes value = {0};
            uint32_t count = 0;
            must(txk_dstm_client_get(client, txn, keys[i].data, keys[i].len, &value));
            if (value.len == sizeof count) __builtin_memcpy(&count, value.data, sizeof count);
            require(count++ == round, "a value is stale");
            must(txk_dstm_client_set(client, txn, keys[i].data, keys[i].len, &count, sizeof count));
        }
        must(txk_dstm_client_commit(client, now_ns, txn));
        event = serve();
        require(event.kind == TXK_DSTM_ENDED && event.outcome == TXK_COMMITTED, "no commit");
    }
    return report(ROUNDS, "transactions");
}
