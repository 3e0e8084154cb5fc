/* Every entry point of Raft, with every kind of bad argument. symbols.sh checks that none is left out. */
#include "misuse.h"

/* Enough for a replica with the default settings. */
enum { SPARE_BYTES = 256 << 20, NOW = 2000000000 };
static _Alignas(64) char spare[SPARE_BYTES];
static txk_detail detail;

struct message {
    char data[256];
    size_t len;
};

static struct {
    _Alignas(64) char pool[1 << 19];
    size_t used;
    /* In each array: a live handle, a destroyed one, one that the call under test makes, and an
     * idle one. The live node and replica each lead a cluster of one. */
    txk_raft_node *node[4];
    txk_raft_replica *replica[4];
    txk_raft_client *client[4];
    /* The live capture is holding, and the idle one is sending. */
    txk_raft_capture *capture[4];
    size_t node_size, replica_size, client_size, capture_size;

    /* `roomy` suits a replica of any version's config. */
    txk_raft_node_config node_config, roomy;
    txk_raft_replica_config replica_config;
    txk_raft_client_config client_config;
    txk_raft_member founders[TXK_RAFT_MAX_MEMBERS + 1];
    /* `campaign` is for node 0, and `astray` for node 2. */
    struct message campaign, astray, record, snapshot, store_snapshot, request, reply, report, backup_request, backup_reply;
    uint64_t txn, listing;

    /* Outputs. */
    txk_metric metrics[32];
    char buffer[256];
    size_t size, align;
    uint64_t u64;
    uint32_t u32;
    txk_bytes bytes;
    txk_detail words;
    txk_raft_node_counters node_counters;
    txk_raft_replica_counters replica_counters;
    txk_raft_client_counters client_counters;
    txk_raft_limits limits;
    txk_raft_status status;
    txk_raft_member member;
    txk_raft_position position;
    txk_raft_entry entry;
    txk_raft_event event;
    txk_raft_received received;
    txk_raft_destination to;
    txk_raft_persist persist;
    txk_raft_record decoded;
    txk_raft_fetch fetch;
    txk_raft_ended ended;
    txk_raft_result result;
    txk_raft_report answer;
    txk_raft_receipt receipt;
    txk_raft_progress progress;
    txk_change pair;
    txk_raft_backup_request wish;
    txk_raft_backup_reply piece;
    txk_raft_step step;
} w;

#include "misuse_arguments.h"

#define INTO(message) w.message.data, sizeof w.message.data, &w.message.len

static void configure(void) {
    OK(txk_raft_node_config_default(&w.roomy, sizeof w.roomy));
    w.node_config = w.roomy;
    w.node_config.max_entry_bytes = w.node_config.window_entries = 8;
    w.node_config.max_batch_bytes = w.node_config.window_bytes = 2048;
    txk_raft_replica_config *store = &w.replica_config;
    OK(txk_raft_replica_config_default(store, sizeof *store));
    store->max_request_bytes = store->session_bytes = store->arena_bytes = 256;
    store->max_operations = store->max_keys = store->max_sessions = store->max_waiting = 4;
    store->max_staged_writes = store->max_staged_entries = 4;
    OK(txk_raft_client_config_default(&w.client_config, sizeof w.client_config));
    w.client_config.arena_bytes = 1024;
    w.client_config.max_txns = 3;
    for (int id = 0; id <= TXK_RAFT_MAX_MEMBERS; id++) w.founders[id] = (txk_raft_member){.id = id, .is_voter = 1};
}

static void destroy(int which) {
    txk_raft_node_destroy(w.node[which]);
    txk_raft_replica_destroy(w.replica[which]);
    txk_raft_client_destroy(w.client[which]);
    txk_raft_capture_destroy(w.capture[which]);
}

static void elect(txk_raft_node *node) {
    OK(txk_raft_node_handle_timeout(node, NOW));
    OK(txk_raft_node_poll_persist(node, INTO(record), &w.persist));
    OK(txk_raft_node_handle_persisted(node, NOW, w.persist.sequence));
}

/* Lets the replica store and answer all that it can. The last answer is left in `reply`. */
static void serve(const struct message *request, struct message *reply) {
    OK(txk_raft_replica_handle_message(w.replica[0], NOW, 0, request->data, request->len, &w.received));
    for (int turn = 0; turn < 4; turn++) {
        txk_raft_replica_poll_transmit(w.replica[0], NOW, reply->data, sizeof reply->data, &reply->len, &w.to);
        if (txk_raft_replica_poll_persist(w.replica[0], w.buffer, sizeof w.buffer, &w.size, &w.persist) == TXK_OK)
            OK(txk_raft_replica_handle_persisted(w.replica[0], NOW, w.persist.sequence));
    }
}

static void finish(void) {
    while (txk_raft_client_poll_event(w.client[0], &w.ended) != TXK_OK) {
        OK(txk_raft_client_poll_transmit(w.client[0], NOW, INTO(request), &w.u32));
        serve(&w.request, &w.reply);
        OK(txk_raft_client_handle_message(w.client[0], NOW, 0, w.reply.data, w.reply.len));
    }
    EQUAL(w.ended.outcome, TXK_RAFT_ANSWERED);
}

static void capture(int which, uint32_t holds) {
    OK(txk_raft_capture_init(take(w.capture_size), w.capture_size, w.replica[0], NOW, holds, &w.capture[which]));
    EQUAL(txk_raft_replica_next_destination(w.replica[0], &w.to), TXK_NOT_READY);
    OK(txk_raft_capture_poll(w.capture[which], w.replica[0], NOW, &w.step));
    EQUAL(w.step.kind, TXK_RAFT_STEP_ENCODE);
}

static void set_up(void) {
    memset(&w, 0, sizeof w);
    configure();
    txk_bytes address = {"a", 1};
    OK(txk_raft_node_layout(&w.node_config, &w.node_size, &w.align));
    OK(txk_raft_replica_layout(&w.replica_config, &w.node_config, &w.replica_size, &w.align));
    OK(txk_raft_client_layout(&w.client_config, &w.client_size, &w.align));
    for (int i = 0; i < 4; i++) {
        if (i == 2) continue;
        OK(txk_raft_node_init(take(w.node_size), w.node_size, &w.node_config, w.founders, 1, NOW, &w.node[i]));
        OK(txk_raft_replica_init(take(w.replica_size), w.replica_size, &w.replica_config, &w.node_config, w.founders, 1, NOW,
                                 &w.replica[i]));
        OK(txk_raft_client_init(take(w.client_size), w.client_size, &w.client_config, &address, 1, NOW, &w.client[i]));
    }
    destroy(1);
    OK(txk_raft_replica_layout(&w.replica_config, &w.roomy, &w.replica_size, &w.align));

    txk_raft_node *stranger;
    txk_raft_node_config config = w.node_config;
    config.id = 1;
    OK(txk_raft_node_init(spare, SPARE_BYTES, &config, w.founders, 3, 0, &stranger));
    elect(stranger);
    OK(txk_raft_node_poll_transmit(stranger, NOW, INTO(campaign), &w.u64));
    OK(txk_raft_node_poll_transmit(stranger, NOW, INTO(astray), &w.u64));
    OK(txk_raft_node_destroy(stranger));

    elect(w.node[0]);
    while (txk_raft_node_is_settled(w.node[0]) != TXK_OK) elect(w.node[0]);
    while (txk_raft_node_poll_event(w.node[0], &w.event) == TXK_OK) continue;
    OK(txk_raft_node_encode_snapshot(w.node[0], NULL, 0, INTO(snapshot), &w.position));

    txk_raft_operation add = {.kind = TXK_RAFT_ADD, .key = {"k", 1}, .amount = 1};
    OK(txk_raft_replica_handle_timeout(w.replica[0], NOW));
    OK(txk_raft_command_encode(&(txk_raft_command){.kind = TXK_RAFT_COMMAND_STATUS}, INTO(request)));
    serve(&w.request, &w.report);
    OK(txk_raft_client_submit(w.client[0], NOW, &add, 1, &w.txn));
    finish();
    OK(txk_raft_client_submit_listing(w.client[0], NOW, NULL, 0, NULL, 1, &w.listing));
    finish();
    OK(txk_raft_replica_encode_snapshot(w.replica[0], INTO(store_snapshot), &w.position));

    OK(txk_raft_capture_layout(&w.capture_size, &w.align));
    capture(0, 1);
    capture(1, 0);
    capture(3, 0);
    OK(txk_raft_capture_destroy(w.capture[1]));
    OK(txk_raft_backup_request_encode(&(txk_raft_backup_request){.kind = TXK_RAFT_BACKUP_REQUEST_RELEASE}, INTO(backup_request)));
    OK(txk_raft_backup_reply_encode(&(txk_raft_backup_reply){.kind = TXK_RAFT_BACKUP_REPLY_RELEASED}, INTO(backup_reply)));
}

static void tear_down(void) {
    destroy(0);
    destroy(2);
    destroy(3);
}

#define NODE HANDLE(node, replica)
#define REPLICA HANDLE(replica, node)
#define CLIENT HANDLE(client, node)
#define CAPTURE HANDLE(capture, replica)
#define IDLE(kind) handle(w.kind[3], w.kind[1], w.client[0])
#define LEADER (strike(TXK_E_NOT_LEADER) ? w.node[3] : NODE)

#define NODE_CONFIG CONFIG(node_config, max_entry_bytes, struct_size)
#define CLIENT_CONFIG CONFIG(client_config, arena_bytes, struct_size)
#define REPLICA_CONFIGS CONFIG(replica_config, max_value_bytes, struct_size), CONFIG(roomy, max_entry_bytes, struct_size)

#define MESSAGE(message) BYTES(w.message.data), (strike(TXK_E_MALFORMED) ? 1 : LEN(w.message.len))
#define FROM_NODE BYTES(strike(TXK_E_OTHER_NODE) ? w.astray.data : w.campaign.data), (strike(TXK_E_MALFORMED) ? 1 : LEN(w.campaign.len))
#define ARRAY(one) PTR(&w.one), LEN(1), PTR(&w.size)
/* The constants of these start at 1. */
#define NAMED(last) (strike(TXK_E_RANGE) ? 0 : RANGE(last, last + 1))
#define FAILURE NAMED(TXK_RAFT_FAILURE_DIVERGED)
/* Every number is valid here. */
#define ANY(good) (strike(ACCEPTED) ? UINT64_MAX : (good))
#define PARTS pointer(SPAN, 8), LEN(1)
#define CHUNK pointer(&(txk_raft_chunk){.data = {KEY}, .is_last = RANGE(1, 2)}, 8)
#define COMMAND pointer(&(txk_raft_command){strike(TXK_E_RANGE) ? 0 : RANGE(TXK_RAFT_COMMAND_ADD_VOTER, TXK_RAFT_COMMAND_FORCE_TRANSFER + 1), 1, {KEY}}, 8)
#define AFTER (strike(ACCEPTED) ? NULL : (const void *)((char *)SPAN + strike(TXK_E_MISALIGNED)))
#define OPERATIONS pointer(&(txk_raft_operation){strike(TXK_E_RANGE) ? 0 : RANGE(TXK_RAFT_PUT, TXK_RAFT_CHECK_START + 1), {KEY}, {KEY}, 0}, 8), LEN(1)

static const txk_raft_member *members(void) {
    static txk_raft_member copy[TXK_RAFT_MAX_MEMBERS + 1];
    memcpy(copy, w.founders, sizeof copy);
    if (strike(TXK_E_RANGE)) copy[1].id = 0;
    copy[1].is_voter = RANGE(1, 2);
    copy[1].address_len = RANGE(TXK_RAFT_MAX_ADDRESS_BYTES, TXK_RAFT_MAX_ADDRESS_BYTES + 1);
    return pointer(copy, 8);
}

#define MEMBERS members(), (strike(TXK_E_RANGE) ? TXK_RAFT_MAX_MEMBERS + 1 : LEN(TXK_RAFT_MAX_MEMBERS))

static void nodes(void) {
    TRY(txk_raft_node_config_default(SIZED(&w.node_config)));
    TRY(txk_raft_node_config_check(NODE_CONFIG, MEMBERS, &detail));
    TRY(txk_raft_node_max_message_bytes(NODE_CONFIG, PTR(&w.size)));
    TRY(txk_raft_node_layout(NODE_CONFIG, LAYOUT));
    TRY(txk_raft_node_init(MEMORY(node), NODE_CONFIG, MEMBERS, NOW, PTR(&w.node[2])));
    TRY(txk_raft_node_init(spare, SPARE_BYTES, &w.node_config, w.founders + strike(TXK_E_CONFIG), 2, NOW, &w.node[2]));
    TRY(txk_raft_node_destroy(NODE));
    TRY(txk_raft_node_handle_message(NODE, NOW, FROM_NODE, PTR(&w.received)));
    TRY(txk_raft_node_receive(NODE, NOW, FROM_NODE, SIZED(&w.receipt)));
    TRY(txk_raft_node_handle_timeout(NODE, NOW));
    TRY(txk_raft_node_poll_event(NODE, PTR(&w.event)));
    TRY(txk_raft_node_next_destination(NODE, PTR(&w.u64)));
    TRY(txk_raft_node_poll_transmit(NODE, NOW, BUFFER, PTR(&w.u64)));
    TRY(txk_raft_node_poll_timeout(NODE, PTR(&w.u64)));
    TRY(txk_raft_node_propose(LEADER, BYTES("123456789"), strike(TXK_E_TOO_LARGE) ? 9 : LEN(8), PTR(&w.position)));
    TRY(txk_raft_node_propose_parts(LEADER, PARTS, PTR(&w.position)));
    TRY(txk_raft_node_read(LEADER, NOW, PTR(&w.u64)));
    TRY(txk_raft_node_change_membership(LEADER, MEMBERS, PTR(&w.position)));
    TRY(txk_raft_node_change_membership(w.node[0], w.founders, strike(TXK_E_NOT_VOTER) ? 0 : 2, &w.position));
    TRY(txk_raft_node_transfer_leadership(LEADER, NOW, strike(TXK_E_NOT_VOTER)));
    TRY(txk_raft_node_pursue(NODE, NOW, COMMAND, PTR(&w.u32)));
}

static void replicas(void) {
    TRY(txk_raft_replica_config_default(SIZED(&w.replica_config)));
    TRY(txk_raft_replica_config_check(REPLICA_CONFIGS, MEMBERS, &detail));
    TRY(txk_raft_replica_max_message_bytes(REPLICA_CONFIGS, PTR(&w.size)));
    TRY(txk_raft_replica_layout(REPLICA_CONFIGS, LAYOUT));
    TRY(txk_raft_replica_init(MEMORY(replica), REPLICA_CONFIGS, MEMBERS, NOW, PTR(&w.replica[2])));
    TRY(txk_raft_replica_destroy(REPLICA));
    TRY(txk_raft_replica_handle_message(REPLICA, NOW, 0, MESSAGE(request), PTR(&w.received)));
    TRY(txk_raft_replica_handle_message(w.replica[0], NOW, 0, FROM_NODE, &w.received));
    TRY(txk_raft_replica_receive(REPLICA, NOW, 0, MESSAGE(request), SIZED(&w.receipt)));
    TRY(txk_raft_replica_receive(w.replica[0], NOW, 0, FROM_NODE, SIZED(&w.receipt)));
    TRY(txk_raft_replica_handle_timeout(REPLICA, NOW));
    TRY(txk_raft_replica_next_destination(REPLICA, PTR(&w.to)));
    TRY(txk_raft_replica_poll_transmit(REPLICA, NOW, BUFFER, PTR(&w.to)));
    TRY(txk_raft_replica_poll_timeout(REPLICA, PTR(&w.u64)));
    TRY(txk_raft_replica_leading_term(REPLICA, PTR(&w.u64)));
    TRY(txk_raft_replica_write(strike(TXK_E_NOT_LEADER) ? w.replica[3] : REPLICA,
                               pointer(&(txk_change){{KEY}, {KEY}, RANGE(0, 2)}, 8), LEN(1), PTR(&w.position)));
    TRY(txk_raft_replica_read(REPLICA, NOW, PTR(&w.u64)));
    TRY(txk_raft_replica_is_read_ready(REPLICA, ANY(1)));
    TRY(txk_raft_replica_next_pair(REPLICA, strike(TXK_E_RANGE) ? &(txk_bytes){w.buffer + 255, 1} : AFTER, BUFFER, PTR(&w.align)));
    TRY(txk_raft_replica_pursue(REPLICA, NOW, COMMAND, PTR(&w.u32)));
}

static void state(void) {
    TRY(txk_raft_standing_describe(NAMED(TXK_RAFT_STANDING_REMOVED), PTR(&w.words)));
    TRY(txk_raft_failure_describe(FAILURE, PTR(&w.words)));
    TRY(txk_raft_node_get_config(NODE, SIZED(&w.node_config)));
    TRY(txk_raft_replica_get_node_config(REPLICA, SIZED(&w.node_config)));
    TRY(txk_raft_replica_get_config(REPLICA, SIZED(&w.replica_config)));
    TRY(txk_raft_node_get_counters(NODE, SIZED(&w.node_counters)));
    TRY(txk_raft_node_counters_metrics(SIZED(&w.node_counters), METRICS));
    TRY(txk_raft_node_counters_help(HELP(node_counters)));
    TRY(txk_raft_replica_get_node_counters(REPLICA, SIZED(&w.node_counters)));
    TRY(txk_raft_replica_get_counters(REPLICA, SIZED(&w.replica_counters)));
    TRY(txk_raft_replica_counters_metrics(SIZED(&w.replica_counters), METRICS));
    TRY(txk_raft_replica_counters_help(HELP(replica_counters)));
    TRY(txk_raft_node_get_status(NODE, SIZED(&w.status)));
    TRY(txk_raft_replica_get_status(REPLICA, SIZED(&w.status)));
    TRY(txk_raft_node_get_failure(NODE, PTR(&w.u32)));
    TRY(txk_raft_replica_get_failure(REPLICA, PTR(&w.u32)));
    TRY(txk_raft_node_get_members(NODE, ARRAY(member)));
    TRY(txk_raft_replica_get_members(REPLICA, ARRAY(member)));
    TRY(txk_raft_node_get_entry(NODE, ANY(1), PTR(&w.entry)));
    TRY(txk_raft_replica_get_entry(REPLICA, ANY(1), PTR(&w.entry)));
    TRY(txk_raft_node_get_matched(NODE, ANY(0), PTR(&w.u64)));
    TRY(txk_raft_replica_get_matched(REPLICA, ANY(0), PTR(&w.u64)));
    TRY(txk_raft_node_is_settled(NODE));
    TRY(txk_raft_replica_is_settled(REPLICA));
    TRY(txk_raft_node_get_progress(NODE, ANY(0), SIZED(&w.progress)));
    TRY(txk_raft_replica_get_progress(REPLICA, ANY(0), SIZED(&w.progress)));
    TRY(txk_raft_node_has_seat(NODE, ANY(0)));
    TRY(txk_raft_replica_has_seat(REPLICA, ANY(0)));
    TRY(txk_raft_node_successor(NODE, ANY(NOW), PTR(&w.u64)));
    TRY(txk_raft_replica_successor(REPLICA, ANY(NOW), PTR(&w.u64)));
}

static void storage(void) {
    TRY(txk_raft_node_poll_persist(NODE, BUFFER, PTR(&w.persist)));
    TRY(txk_raft_replica_poll_persist(REPLICA, BUFFER, PTR(&w.persist)));
    TRY(txk_raft_node_handle_persisted(NODE, ANY(NOW), ANY(1)));
    TRY(txk_raft_replica_handle_persisted(REPLICA, ANY(NOW), ANY(1)));
    TRY(txk_raft_node_stop(NODE, FAILURE));
    TRY(txk_raft_replica_stop(REPLICA, FAILURE));
    TRY(txk_raft_node_recover(strike(TXK_E_GAP) ? w.node[0] : IDLE(node), MESSAGE(record), PTR(&w.size)));
    TRY(txk_raft_replica_recover(strike(TXK_E_GAP) ? w.replica[0] : IDLE(replica), MESSAGE(record), PTR(&w.size)));
    TRY(txk_raft_node_reincarnate(NODE));
    TRY(txk_raft_replica_reincarnate(REPLICA));
    TRY(txk_raft_node_commit_stored(NODE));
    TRY(txk_raft_replica_commit_stored(REPLICA));
    TRY(txk_raft_node_encode_snapshot(NODE, PARTS, BUFFER, PTR(&w.position)));
    TRY(txk_raft_replica_encode_snapshot(REPLICA, BUFFER, PTR(&w.position)));
    TRY(txk_raft_node_restore(IDLE(node), MESSAGE(snapshot), PTR(&w.bytes)));
    TRY(txk_raft_replica_restore(IDLE(replica), MESSAGE(store_snapshot)));
    /* A node's snapshot has no store in it. */
    TRY(txk_raft_replica_restore(w.replica[3], strike(TXK_E_MALFORMED) ? w.snapshot.data : w.store_snapshot.data, 256));
    TRY(txk_raft_record_decode(MESSAGE(record), PTR(&w.decoded)));
    TRY(txk_raft_record_entries(MESSAGE(record), ARRAY(entry)));
    TRY(txk_raft_snapshot_decode(MESSAGE(snapshot), PTR(&w.position), PTR(&w.bytes)));
    TRY(txk_raft_snapshot_pairs(MESSAGE(store_snapshot), ARRAY(pair)));
    TRY(txk_raft_snapshot_pairs(strike(TXK_E_MALFORMED) ? w.snapshot.data : w.store_snapshot.data, 256, &w.pair, 1, &w.size));
    TRY(txk_raft_snapshot_encode_restored(MESSAGE(snapshot), AFTER, MEMBERS, BYTES(spare), LEN(4096), PTR(&w.size)));
    TRY(txk_raft_snapshot_encode_restored(MESSAGE(snapshot), NULL, w.founders, strike(TXK_E_NOT_VOTER) ? 0 : 1, BUFFER));

    TRY(txk_raft_node_set_congested(NODE, ANY(0), RANGE(1, 2)));
    TRY(txk_raft_replica_set_congested(REPLICA, ANY(0), RANGE(1, 2)));
    TRY(txk_raft_node_poll_fetch(NODE, PTR(&w.fetch)));
    TRY(txk_raft_replica_poll_fetch(REPLICA, PTR(&w.fetch)));
    TRY(txk_raft_node_transmit_record(NODE, NOW, ANY(0), MESSAGE(record), ANY(1), BUFFER));
    TRY(txk_raft_replica_transmit_record(REPLICA, NOW, ANY(0), MESSAGE(record), ANY(1), BUFFER));
    TRY(txk_raft_node_transmit_chunk(NODE, NOW, ANY(0), CHUNK, BUFFER));
    TRY(txk_raft_replica_transmit_chunk(REPLICA, NOW, ANY(0), CHUNK, BUFFER));
}

static void clients(void) {
    static txk_bytes addresses[TXK_RAFT_MAX_MEMBERS + 1];
    TRY(txk_raft_client_config_default(SIZED(&w.client_config)));
    TRY(txk_raft_client_config_check(CLIENT_CONFIG, &detail));
    TRY(txk_raft_client_layout(CLIENT_CONFIG, LAYOUT));
    TRY(txk_raft_client_init(MEMORY(client), CLIENT_CONFIG, PARTS, NOW, PTR(&w.client[2])));
    TRY(({
        addresses[0] = (txk_bytes){w.buffer, RANGE(TXK_RAFT_MAX_ADDRESS_BYTES, TXK_RAFT_MAX_ADDRESS_BYTES + 1)};
        size_t count = strike(TXK_E_RANGE) ? 0 : TXK_RAFT_MAX_MEMBERS + strike(TXK_E_RANGE);
        txk_raft_client_init(spare, SPARE_BYTES, &w.client_config, addresses, count, NOW, &w.client[2]);
    }));
    TRY(txk_raft_client_destroy(CLIENT));
    TRY(txk_raft_client_get_config(CLIENT, SIZED(&w.client_config)));
    TRY(txk_raft_client_get_counters(CLIENT, SIZED(&w.client_counters)));
    TRY(txk_raft_client_counters_metrics(SIZED(&w.client_counters), METRICS));
    TRY(txk_raft_client_counters_help(HELP(client_counters)));
    TRY(txk_raft_client_get_limits(CLIENT, SIZED(&w.limits)));
    TRY(txk_raft_client_get_address(CLIENT, RANGE(0, 1), PTR(&w.bytes)));
    TRY(txk_raft_client_submit(CLIENT, NOW, OPERATIONS, PTR(&w.u64)));
    TRY(txk_raft_client_submit_bulk(CLIENT, NOW, NAMED(TXK_RAFT_BULK_ALL_OR_NOTHING),
                                    pointer(&(txk_raft_transaction){OPERATIONS}, 8), LEN(1), PTR(&w.u64)));
    TRY(txk_raft_client_submit_listing(CLIENT, NOW, KEY, AFTER, NAMED(UINT16_MAX), PTR(&w.u64)));
    TRY(txk_raft_client_page(CLIENT, (strike(TXK_E_NO_TXN) ? 0 : strike(ACCEPTED) ? w.txn : w.listing), PTR(&w.u32), ARRAY(bytes)));
    TRY(txk_raft_client_txn_index(CLIENT, TXN, PTR(&w.u32)));
    TRY(txk_raft_client_results(CLIENT, TXN, ARRAY(result)));
    TRY(txk_raft_client_values(CLIENT, TXN, ARRAY(bytes)));
    TRY(txk_raft_client_release(CLIENT, TXN));
    TRY(txk_raft_client_handle_message(CLIENT, NOW, RANGE(0, 1), MESSAGE(reply)));
    TRY(txk_raft_client_redirect(CLIENT, ANY(NOW), BYTES(w.buffer), RANGE(TXK_RAFT_MAX_ADDRESS_BYTES, TXK_RAFT_MAX_ADDRESS_BYTES + 1)));
    TRY(txk_raft_client_handle_disconnect(CLIENT, NOW, RANGE(0, 1)));
    TRY(txk_raft_client_handle_timeout(CLIENT, ANY(NOW)));
    TRY(txk_raft_client_next_destination(CLIENT, PTR(&w.u32)));
    TRY(txk_raft_client_poll_transmit(CLIENT, NOW, BUFFER, PTR(&w.u32)));
    TRY(txk_raft_client_poll_event(CLIENT, PTR(&w.ended)));
    TRY(txk_raft_client_poll_timeout(CLIENT, PTR(&w.u64)));
    TRY(txk_raft_reason_describe(NAMED(TXK_RAFT_REASON_OTHER_FAILED), PTR(&w.words)));
    TRY(txk_raft_ended_describe(
        pointer(&(txk_raft_ended){.outcome = RANGE(TXK_UNKNOWN, TXK_COMMITTED), .cause = RANGE(TXK_RAFT_CAUSE_ARENA_FULL, 6)}, 8),
        PTR(&w.words)));
}

static void administrators(void) {
    TRY(txk_raft_verdict_describe(NAMED(TXK_RAFT_VERDICT_UNREACHABLE), PTR(&w.words)));
    TRY(txk_raft_command_encode(COMMAND, BUFFER));
    TRY(txk_raft_report_decode(MESSAGE(report), SIZED(&w.answer)));
    TRY(txk_raft_report_status(MESSAGE(report), SIZED(&w.status)));
    TRY(txk_raft_report_members(MESSAGE(report), ARRAY(member)));
    TRY(txk_raft_report_unseated(MESSAGE(report), ARRAY(u64)));
}

static void backups(void) {
    TRY(txk_raft_refusal_describe(NAMED(TXK_RAFT_REFUSAL_EXPIRED), PTR(&w.words)));
    TRY(txk_raft_backup_is_request(KEY));
    TRY(txk_raft_backup_request_encode(pointer(&(txk_raft_backup_request){.kind = NAMED(TXK_RAFT_BACKUP_REQUEST_CHUNK)}, 8), BUFFER));
    TRY(txk_raft_backup_request_encode(&(txk_raft_backup_request){TXK_RAFT_BACKUP_REQUEST_BEGIN, RANGE(1, 2), 0}, BUFFER));
    TRY(txk_raft_backup_request_decode(MESSAGE(backup_request), PTR(&w.wish)));
    TRY(txk_raft_backup_reply_encode(
        pointer(&(txk_raft_backup_reply){.kind = NAMED(TXK_RAFT_BACKUP_REPLY_REFUSED), .refusal = NAMED(TXK_RAFT_REFUSAL_EXPIRED)}, 8),
        BUFFER));
    TRY(txk_raft_backup_reply_encode(
        &(txk_raft_backup_reply){.kind = TXK_RAFT_BACKUP_REPLY_CHUNK, .data = {BYTES(spare), RANGE(1, TXK_RAFT_BACKUP_MAX_CHUNK_BYTES + 1)}},
        BUFFER));
    TRY(txk_raft_backup_reply_decode(MESSAGE(backup_reply), PTR(&w.piece)));

    TRY(txk_raft_capture_layout(LAYOUT));
    TRY(txk_raft_capture_init(MEMORY(capture), strike(TXK_E_NOT_LEADER) ? w.replica[3] : REPLICA, NOW, RANGE(1, 2), PTR(&w.capture[2])));
    TRY(txk_raft_capture_destroy(CAPTURE));
    TRY(txk_raft_capture_release(strike(TXK_E_STATE) ? w.capture[3] : CAPTURE, strike(TXK_E_NOT_LEADER) ? w.replica[3] : REPLICA, NOW));
    TRY(txk_raft_capture_chunk(strike(TXK_E_STATE) ? w.capture[0] : IDLE(capture), NOW, KEY, ANY(0), PTR(&w.piece)));
    TRY(txk_raft_capture_poll(CAPTURE, REPLICA, ANY(NOW), PTR(&w.step)));
    TRY(txk_raft_capture_poll_timeout(CAPTURE, PTR(&w.u64)));
    TRY(txk_raft_capture_is_holding(CAPTURE));
}

/* Gives each setting after `struct_size` values at the edges of every width. A flag is out of range. */
#define EXTREMES(config, call) \
    for (size_t word = 1; word < sizeof w.config / 8; word++) { \
        for (int bits = 0; bits <= 64; bits += 8, trials++) { \
            configure(); \
            uint64_t value = bits ? UINT64_MAX >> (64 - bits) : 0; \
            memcpy((char *)&w.config + 8 * word, &value, 8); \
            int32_t status = call; \
            if (status != TXK_E_CONFIG && status != TXK_E_RANGE) OK(status); \
        } \
    }

static void no_setting_reaches_a_panic(void) {
    EXTREMES(node_config, txk_raft_node_layout(&w.node_config, &w.size, &w.align));
    EXTREMES(node_config, txk_raft_replica_layout(&w.replica_config, &w.node_config, &w.size, &w.align));
    EXTREMES(replica_config, txk_raft_replica_layout(&w.replica_config, &w.roomy, &w.size, &w.align));
    EXTREMES(client_config, txk_raft_client_layout(&w.client_config, &w.size, &w.align));
}

int main(void) {
    nodes();
    replicas();
    state();
    storage();
    clients();
    administrators();
    backups();
    no_setting_reaches_a_panic();
    printf("misuse of Raft: %d calls gave the documented result\n", trials);
    return 0;
}
