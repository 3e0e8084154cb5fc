/* Every entry point of DSTM, with every kind of bad argument. symbols.sh checks that none is left out. */
#include "misuse.h"

/* Enough for a client with the default settings. */
enum { SPARE_BYTES = 64 << 20 };
static _Alignas(64) char spare[SPARE_BYTES];
static txk_detail detail;
static const char greeting[] = "$27\r\nmaxmemory_policy:noeviction\r\n$40\r\n0123456789012345678901234567890123456789\r\n";

static struct {
    _Alignas(64) char pool[1 << 17];
    size_t used;
    /* In each array: a live handle, a destroyed one, and one that the call under test makes. */
    txk_dstm_client *client[3];
    txk_dstm_store *store[3];
    txk_dstm_redis_session *session[3];
    size_t client_size, store_size, session_size, size, align, count;
    txk_dstm_client_config config;
    txk_dstm_client_counters counters;
    txk_dstm_limits limits;
    txk_dstm_command command;
    txk_dstm_reply reply;
    txk_dstm_event event;
    txk_dstm_name name;
    txk_dstm_listed listed;
    txk_detail words;
    txk_bytes value, names[2];
    uint64_t txn, number;
    uint32_t index;
    txk_metric metrics[32];
    char buffer[1024];
} w;

#include "misuse_arguments.h"

/* `txn` has set "k". Another transaction has a command ready, and a third an event. */
static void set_up(void) {
    memset(&w, 0, sizeof w);
    OK(txk_dstm_client_config_default(&w.config, sizeof w.config));
    w.config.max_txns = w.config.max_txn_keys = 4;
    w.config.arena_bytes = 4096;
    OK(txk_dstm_client_layout(&w.config, &w.client_size, &w.align));
    OK(txk_dstm_store_layout(4, 4096, &w.store_size, &w.align));
    OK(txk_dstm_redis_session_layout(&w.session_size, &w.align));
    for (int i = 0; i < 2; i++) {
        OK(txk_dstm_client_init(take(w.client_size), w.client_size, &w.config, 0, &w.client[i]));
        OK(txk_dstm_store_init(take(w.store_size), w.store_size, 4, 4096, &w.store[i]));
        OK(txk_dstm_redis_session_init(take(w.session_size), w.session_size, "p", greeting, strlen(greeting), &w.size, &w.session[i], NULL));
    }
    OK(txk_dstm_client_destroy(w.client[1]));
    OK(txk_dstm_store_destroy(w.store[1]));
    OK(txk_dstm_redis_session_destroy(w.session[1]));
    for (int i = 0; i < 3; i++) {
        OK(txk_dstm_client_begin(w.client[0], 0, 0, &w.txn));
        if (i == 0) OK(txk_dstm_client_abort(w.client[0], 0, w.txn));
        else OK(txk_dstm_client_set(w.client[0], w.txn, "k", 1, "v", 1));
        if (i == 1) OK(txk_dstm_client_commit(w.client[0], 0, w.txn));
    }
    OK(txk_dstm_client_get(w.client[0], w.txn, "k", 1, &w.value));
    OK(txk_dstm_store_execute(w.store[0], &(txk_dstm_command){.action = TXK_DSTM_ADD, .item = {"i", 1}}, &w.reply));
    OK(txk_dstm_store_names(w.store[0], w.names, 2, &w.count));
}

static void tear_down(void) {}

#define CLIENT HANDLE(client, store)
#define STORE HANDLE(store, session)
#define SESSION HANDLE(session, client)
#define SETTINGS CONFIG(config, prefix, struct_size)
#define OPEN (strike(TXK_E_NO_TXN) ? 0 : strike(TXK_E_STATE) ? w.txn + (1 << 16) : strike(TXK_E_STATE) ? w.txn + 99 : w.txn)
#define FOREIGN (strike(TXK_E_OVERLAP) ? w.value.data : BYTES("k")), LEN(1)
#define TEXT(text) BYTES(text), LEN(strlen(text))
#define PREFIX (strike(TXK_E_RANGE) ? "" : strike(TXK_E_RANGE) ? "a*" : (const char *)BYTES("p"))
#define INPUT(text) (strike(TXK_E_MALFORMED) ? memset(spare + SPARE_BYTES / 2, '?', 2) : BYTES(text)), LEN(strlen(text))
#define ITEM (strike(TXK_E_RANGE) ? "a b" : strike(TXK_E_RANGE) ? "a\r\n" : BYTES("a:b")), (strike(TXK_E_RANGE) ? 0 : LEN(3))
#define COMMAND PTR((&(txk_dstm_command){RANGE(TXK_DSTM_SWAP, 0), {ITEM}, {KEY}, {1, 0}}))
#define DECODED PTR(&w.size), &detail

static void clients(void) {
    TRY(txk_dstm_client_config_default(SIZED(&w.config)));
    TRY(txk_dstm_client_config_check(SETTINGS, &detail));
    TRY(txk_dstm_client_config_limits(SETTINGS, SIZED(&w.limits)));
    TRY(txk_dstm_client_layout(SETTINGS, LAYOUT));
    TRY(txk_dstm_client_init(MEMORY(client), SETTINGS, 0, PTR(&w.client[2])));
    TRY(txk_dstm_client_destroy(CLIENT));
    TRY(txk_dstm_client_get_config(CLIENT, SIZED(&w.config)));
    TRY(txk_dstm_client_get_counters(CLIENT, SIZED(&w.counters)));
    TRY(txk_dstm_client_counters_metrics(SIZED(&w.counters), METRICS));
    TRY(txk_dstm_client_counters_help(HELP(counters)));
    TRY(txk_dstm_client_is_idle(CLIENT));
    TRY(txk_dstm_client_begin(CLIENT, 0, 0, PTR(&w.number)));
    TRY(txk_dstm_txn_index(strike(TXK_E_NO_TXN) ? 0 : w.txn, PTR(&w.index)));
    TRY(txk_dstm_client_declare(CLIENT, OPEN, FOREIGN, RANGE(TXK_DSTM_USE_READ, 0)));
    TRY(txk_dstm_client_open(CLIENT, 0, OPEN));
    TRY(txk_dstm_client_get(CLIENT, OPEN, strike(TXK_E_NOT_OPENED) ? "x" : FOREIGN, PTR(&w.names[1])));
    TRY(txk_dstm_client_set(CLIENT, OPEN, FOREIGN, FOREIGN));
    TRY(txk_dstm_client_set(CLIENT, OPEN, KEY, spare, strike(TXK_E_TOO_LARGE) ? 999981 : strike(TXK_E_ARENA_FULL) ? 999980 : 0));
    TRY(txk_dstm_client_delete(CLIENT, OPEN, FOREIGN));
    TRY(txk_dstm_client_commit(CLIENT, 0, OPEN));
    TRY(txk_dstm_client_abort(CLIENT, 0, OPEN));
    TRY(txk_dstm_client_sweep(CLIENT, 0, TEXT("txkit:k:k"), 0, RANGE(1, 2), PTR(&w.number)));
    TRY(txk_dstm_client_poll_command(CLIENT, BUFFER, PTR(&w.number), PTR(&w.command)));
    TRY(txk_dstm_client_handle_reply(CLIENT, 0, UINT64_MAX, PTR((&(txk_dstm_reply){RANGE(TXK_DSTM_REPLY_FOUND, 0), {FOREIGN}, {1, 0}}))));
    TRY(txk_dstm_client_poll_event(CLIENT, PTR(&w.event), (txk_detail *)((char *)&w.words + strike(TXK_E_MISALIGNED))));
    TRY(txk_dstm_client_handle_timeout(CLIENT, 0));
    TRY(txk_dstm_client_poll_timeout(CLIENT, PTR(&w.number)));
}

static void names_and_stores(void) {
    TRY(txk_dstm_name_of_key(PREFIX, KEY, PTR(&w.name)));
    TRY(txk_dstm_name_join(PREFIX, BYTES(spare), strike(TXK_E_TOO_LARGE) ? 249 : LEN(248), PTR(&w.name)));
    TRY(txk_dstm_name_sweep_pass(PREFIX, TEXT("p:k:k"), PTR(&w.index)));
    TRY(txk_dstm_server_id(KEY, PTR(&w.number)));
    TRY(txk_dstm_place(KEY, PTR(&w.number), strike(TXK_E_RANGE) ? 0 : LEN(1), PTR(&w.size)));
    TRY(txk_dstm_store_layout(4, strike(TXK_E_CONFIG) ? SIZE_MAX : 4096, LAYOUT));
    TRY(txk_dstm_store_init(MEMORY(store), 4, 4096, PTR(&w.store[2])));
    TRY(txk_dstm_store_destroy(STORE));
    TRY(txk_dstm_store_execute(STORE, COMMAND, PTR(&w.reply)));
    TRY(txk_dstm_store_execute(STORE, &(txk_dstm_command){.action = TXK_DSTM_DELETE, .item = {strike(TXK_E_OVERLAP) ? w.names[0].data : "i", 1}}, &w.reply));
    TRY(txk_dstm_store_names(STORE, PTR(w.names), LEN(2), PTR(&w.count)));
}

static void codecs(void) {
    strcpy(spare + SPARE_BYTES / 2, "??\r\n");
    TRY(txk_dstm_memcached_encode_settings(BUFFER));
    TRY(txk_dstm_memcached_decode_settings(INPUT("STAT evictions off\r\nSTAT cas_enabled yes\r\nSTAT item_size_max 1024\r\nEND\r\n"),
                                           strike(TXK_E_UNFIT) ? 1024 : 1, DECODED));
    TRY(txk_dstm_memcached_encode(COMMAND, BUFFER));
    TRY(txk_dstm_memcached_decode(INPUT("END\r\n"), RANGE(1, 2), 0, PTR(&w.reply), DECODED));
    TRY(txk_dstm_memcached_encode_list(BUFFER));
    TRY(txk_dstm_memcached_decode_name(INPUT("END\r\n"), PTR(&w.listed), DECODED));
    TRY(txk_dstm_redis_encode_greeting(SPAN, BUFFER));
    TRY(txk_dstm_redis_session_layout(LAYOUT));
    TRY(txk_dstm_redis_session_init(MEMORY(session), PREFIX, INPUT(greeting), PTR(&w.size), PTR(&w.session[2]), &detail));
    TRY(txk_dstm_redis_session_destroy(SESSION));
    TRY(txk_dstm_redis_session_encode(SESSION, COMMAND, BUFFER));
    TRY(txk_dstm_redis_decode(INPUT("$-1\r\n"), RANGE(1, 2), 0, PTR(&w.reply), DECODED));
    TRY(txk_dstm_redis_encode_list(PREFIX, 0, BUFFER));
    TRY(txk_dstm_redis_decode_list(INPUT("*2\r\n$1\r\n0\r\n*1\r\n$1\r\nk\r\n"), PTR(w.names), LEN(2), PTR(&w.count), PTR(&w.number), DECODED));
}

int main(void) {
    clients();
    names_and_stores();
    codecs();
    printf("misuse of DSTM: %d calls gave the documented result\n", trials);
    return 0;
}
