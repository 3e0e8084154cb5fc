/* Every entry point of segments, with every kind of bad argument. symbols.sh checks that none is left out. */
#include "misuse.h"
#include "tickets.h"

enum { SPARE_BYTES = 1 << 16 };
static _Alignas(64) char spare[SPARE_BYTES];
static txk_detail detail;

static struct {
    _Alignas(64) char pool[1 << 15];
    size_t used;
    /* A live handle, a destroyed one, and one that the call under test makes. */
    txk_segment_replica *replica[3], *peer;
    txk_dstm_store *store[1];
    size_t replica_size, size, align, message_len, record_len;
    txk_segment_replica_config config;
    txk_segment_replica_counters counters;
    txk_segment_ended decision;
    tickets state;
    uint64_t number;
    uint32_t index;
    txk_metric metrics[32];
    txk_detail words;
    char buffer[1024], message[1024], record[1024];
} w;

#include "misuse_arguments.h"

static const sale one = {0, 1};

/* Object 0 is open, 1 is frozen and 2 has a decision. A record and a message are ready. */
static void set_up(void) {
    memset(&w, 0, sizeof w);
    OK(txk_dstm_store_layout(1, 64, &w.size, &w.align));
    OK(txk_dstm_store_init(take(w.size), w.size, 1, 64, &w.store[0]));
    OK(txk_segment_replica_config_default(&w.config, sizeof w.config));
    w.config.replicas = 2;
    w.config.objects = 3;
    OK(txk_segment_replica_layout(&w.config, &tickets_object, &w.replica_size, &w.align));
    for (int i = 0; i < 2; i++)
        OK(txk_segment_replica_init(take(w.replica_size), w.replica_size, &w.config, &tickets_object, 0, &w.replica[i]));
    OK(txk_segment_replica_destroy(w.replica[1]));
    w.config.id = 1;
    w.config.persists = 0;
    OK(txk_segment_replica_init(take(w.replica_size), w.replica_size, &w.config, &tickets_object, 0, &w.peer));
    w.config.persists = 1;
    OK(txk_segment_replica_coordinate(w.replica[0], 2, &one, sizeof one));
    OK(txk_segment_replica_poll_persist(w.replica[0], w.record, sizeof w.record, &w.record_len, &w.number));
    OK(txk_segment_replica_handle_persisted(w.replica[0], 0, w.number));
    OK(txk_segment_replica_coordinate(w.peer, 2, &(sale){1, 1}, sizeof one));
    OK(txk_segment_replica_poll_transmit(w.peer, 0, w.message, sizeof w.message, &w.message_len, &w.index));
    OK(txk_segment_replica_handle_message(w.replica[0], 0, w.message, w.message_len));
    OK(txk_segment_replica_coordinate(w.replica[0], 1, &one, sizeof one));
}

static void tear_down(void) {}

static int32_t never_valid(void *context, const void *state) { return (void)context, (void)state, 0; }

static const txk_segment_object *object(void) {
    static txk_segment_object copy;
    copy = tickets_object;
    if (strike(TXK_E_CONFIG)) copy.state_bytes = 0;
    if (strike(TXK_E_CONFIG)) copy.state_bytes = TXK_SEGMENT_MAX_STATE_BYTES + 1;
    if (strike(TXK_E_CONFIG)) copy.txn_bytes = 0;
    if (strike(TXK_E_CONFIG)) copy.txn_bytes = TXK_SEGMENT_MAX_TXN_BYTES + 1;
    if (strike(TXK_E_CONFIG)) copy.is_valid = never_valid;
    if (strike(TXK_E_NULL)) copy.start = NULL;
    if (strike(TXK_E_NULL)) copy.merge = NULL;
    if (strike(TXK_E_NULL)) copy.apply = NULL;
    if (strike(TXK_E_NULL)) copy.is_valid = NULL;
    if (strike(TXK_E_NULL)) copy.segment = NULL;
    if (strike(TXK_E_NULL)) copy.allows = NULL;
    if (strike(TXK_E_NULL)) copy.contains = NULL;
    return config(&copy, sizeof copy, sizeof copy, 0);
}

static const txk_segment_replica_config *settings(void) {
    static txk_segment_replica_config copy;
    copy = w.config;
    if (strike(TXK_E_CONFIG)) copy.id = copy.replicas;
    if (strike(TXK_E_CONFIG)) copy.id = 256;
    if (strike(TXK_E_CONFIG)) copy.replicas = TXK_SEGMENT_MAX_REPLICAS + 1;
    if (strike(TXK_E_CONFIG)) copy.replicas = 258;
    if (strike(TXK_E_CONFIG)) copy.objects = 0;
    if (strike(TXK_E_CONFIG)) copy.gossip_ns = 0;
    if (strike(TXK_E_CONFIG)) copy.retransmit_ns = 0;
    if (strike(TXK_E_CONFIG)) copy.resync_ns = 0;
    return config(&copy, sizeof copy, offsetof(txk_segment_replica_config, group), offsetof(txk_segment_replica_config, persists));
}

#define REPLICA HANDLE(replica, store)
#define EXACT(value) BYTES(&(value)), (strike(TXK_E_RANGE) ? 0 : strike(TXK_E_RANGE) ? sizeof(value) + 1 : LEN(sizeof(value)))
#define OPEN (strike(TXK_E_FROZEN) ? 1 : strike(TXK_E_FROZEN) ? 2 : RANGE(0, 3))
#define INPUT(kind, other) \
    (strike(TXK_E_MALFORMED) ? w.other : BYTES(w.kind)), (strike(TXK_E_MALFORMED) ? w.kind##_len - 1 : LEN(w.kind##_len))

int main(void) {
    TRY(txk_segment_replica_config_default(SIZED(&w.config)));
    TRY(txk_segment_replica_config_check(settings(), object(), &detail));
    TRY(txk_segment_replica_layout(settings(), object(), LAYOUT));
    TRY(txk_segment_replica_init(MEMORY(replica), settings(), object(), 0, PTR(&w.replica[2])));
    TRY(txk_segment_replica_destroy(REPLICA));
    TRY(txk_segment_replica_get_state(REPLICA, RANGE(2, 3), EXACT(w.state)));
    TRY(txk_segment_replica_get_epoch(REPLICA, RANGE(2, 3), PTR(&w.number)));
    TRY(txk_segment_replica_get_config(REPLICA, SIZED(&w.config)));
    TRY(txk_segment_replica_get_counters(REPLICA, SIZED(&w.counters)));
    TRY(txk_segment_replica_counters_metrics(SIZED(&w.counters), METRICS));
    TRY(txk_segment_replica_counters_help(HELP(counters)));
    TRY(txk_segment_replica_min_buffer_bytes(REPLICA, PTR(&w.size)));
    TRY(txk_segment_replica_execute(REPLICA, RANGE(0, 3), EXACT(one), PTR(&w.index)));
    TRY(txk_segment_replica_execute(w.replica[0], strike(TXK_E_FROZEN) ? 1 : 0, &one, sizeof one, &w.index));
    TRY(txk_segment_replica_coordinate(REPLICA, OPEN, EXACT(one)));
    TRY(txk_segment_replica_poll_event(REPLICA, PTR(&w.decision)));
    TRY(txk_segment_replica_handle_message(REPLICA, 0, INPUT(message, record)));
    TRY(txk_segment_replica_poll_transmit(REPLICA, 0, BUFFER, PTR(&w.index)));
    TRY(txk_segment_replica_handle_timeout(REPLICA, 0));
    TRY(txk_segment_replica_poll_timeout(REPLICA, PTR(&w.number)));
    TRY(txk_segment_replica_poll_persist(REPLICA, BUFFER, PTR(&w.number)));
    TRY(txk_segment_replica_handle_persisted(REPLICA, 0, UINT64_MAX));
    TRY(txk_segment_replica_persist_all(REPLICA));
    TRY(txk_segment_replica_recover(REPLICA, INPUT(record, message), PTR(&w.size)));
    TRY(txk_segment_replica_stop(REPLICA));
    printf("misuse of segments: %d calls gave the documented result\n", trials);
    return 0;
}
