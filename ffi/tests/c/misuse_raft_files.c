/* Every entry point of Raft's files, with every kind of bad argument. symbols.sh checks that none is left out. */
#include "memory_disk.h"
#include "misuse.h"

/* Enough for files with the default settings. */
enum { SPARE_BYTES = 1 << 16, NOW = 2000000000 };
static _Alignas(64) char spare[SPARE_BYTES];
/* A refused call may have used these. */
static char room[1024];
static txk_detail detail;

static struct {
    _Alignas(64) char pool[1 << 20];
    size_t used;
    /* In each array: a live handle, and a destroyed one. The live files have been replayed, and the
     * live node and replica are new. The third files are those that the call under test makes. */
    txk_raft_files *files[3];
    txk_raft_node *node[2];
    txk_raft_replica *replica[2];
    size_t files_size;

    txk_raft_files_config config;
    txk_raft_member founder;
    struct memory_disk stored, empty;
    txk_disk disk, empty_disk;
    char snapshot[256];
    size_t snapshot_len;
    txk_raft_position position;

    /* Outputs. */
    size_t size, align;
    uint64_t u64;
    txk_raft_member member;
    txk_raft_fetched fetched;
} w;

#include "misuse_arguments.h"

static void make_cores(int place) {
    txk_raft_node_config node;
    txk_raft_replica_config store;
    OK(txk_raft_node_config_default(&node, sizeof node));
    node.max_entry_bytes = node.window_entries = 8;
    node.max_batch_bytes = node.window_bytes = 2048;
    OK(txk_raft_node_layout(&node, &w.size, &w.align));
    OK(txk_raft_node_init(take(w.size), w.size, &node, &w.founder, 1, 0, &w.node[place]));
    OK(txk_raft_replica_config_default(&store, sizeof store));
    store.max_key_bytes = store.max_value_bytes = store.max_operations = store.max_keys = store.max_sessions = 8;
    store.max_staged_writes = store.max_staged_entries = store.max_waiting = 8;
    store.max_request_bytes = 256;
    store.arena_bytes = store.session_bytes = 4096;
    OK(txk_raft_replica_layout(&store, &node, &w.size, &w.align));
    OK(txk_raft_replica_init(take(w.size), w.size, &store, &node, &w.founder, 1, 0, &w.replica[place]));
}

static int32_t accept_state(void *context, const void *state, size_t len) {
    (void)context, (void)state, (void)len;
    return 0;
}

static void set_up(void) {
    memset(&w, 0, sizeof w);
    w.founder.is_voter = 1;
    w.disk = disk_on(&w.stored);
    w.empty_disk = disk_on(&w.empty);
    OK(txk_raft_files_config_default(&w.config, sizeof w.config));
    w.config.snapshot_log_bytes = 4096;
    OK(txk_raft_files_layout(&w.config, &w.files_size, &w.align));
    for (int place = 0; place < 2; place++) {
        make_cores(place);
        OK(txk_raft_files_open(take(w.files_size), w.files_size, &w.config, &w.founder, 1, &w.disk, &w.files[place], NULL));
    }
    OK(txk_raft_files_replay_node(w.files[0], w.node[0], accept_state, NULL, room, sizeof room, &w.size, &w.u64, NULL));
    OK(txk_raft_node_encode_snapshot(w.node[0], NULL, 0, w.snapshot, sizeof w.snapshot, &w.snapshot_len, &w.position));
    OK(txk_raft_files_destroy(w.files[1]));
    OK(txk_raft_node_destroy(w.node[1]));
    OK(txk_raft_replica_destroy(w.replica[1]));
}

static void tear_down(void) {}

/* One with a callback missing, or a bad size or pointer. */
static const txk_disk *disk(const txk_disk *good) {
    static txk_disk copy;
    copy = *good;
    if (strike(TXK_E_NULL)) return copy.rename = NULL, &copy;
    if (strike(TXK_E_STRUCT_SIZE)) return copy.struct_size -= 8, &copy;
    return PTR(good);
}

#define FILES HANDLE(files, node)
#define SETTINGS CONFIG(config, protocol, struct_size)
#define FOUNDERS PTR(&w.founder), LEN(1)
#define ROOMY BYTES(room), LEN(sizeof room), PTR(&w.size)
#define SNAPSHOT BYTES(w.snapshot), (strike(TXK_E_MALFORMED) ? w.snapshot_len - 1 : LEN(w.snapshot_len))

static void every_call(void) {
    TRY(txk_raft_files_config_default(SIZED(&w.config)));
    TRY(txk_raft_files_config_check(SETTINGS, &detail));
    TRY(txk_raft_files_layout(SETTINGS, LAYOUT));
    TRY(txk_raft_files_open(MEMORY(files), SETTINGS, FOUNDERS, disk(&w.empty_disk), PTR(&w.files[2]), &detail));
    TRY(txk_raft_files_open_read_only(MEMORY(files), SETTINGS, disk(&w.disk), PTR(&w.files[2]), &detail));
    TRY(txk_raft_files_create_restored(SETTINGS, FOUNDERS, disk(&w.empty_disk), SNAPSHOT, &detail));
    TRY(txk_raft_files_destroy(FILES));
    TRY(txk_raft_files_get_id(FILES, PTR(&w.u64)));
    TRY(txk_raft_files_get_founders(FILES, PTR(&w.member), LEN(1), PTR(&w.size)));
    TRY(txk_raft_files_replay_node(FILES, HANDLE(node, replica), strike(TXK_E_NULL) ? NULL : accept_state, NULL, ROOMY,
                                   PTR(&w.u64), &detail));
    TRY(txk_raft_files_replay_replica(FILES, HANDLE(replica, node), ROOMY, PTR(&w.u64), &detail));
    TRY(txk_raft_files_has_backlog(FILES));
    TRY(txk_raft_files_append_node(FILES, HANDLE(node, replica), NOW, ROOMY, &detail));
    TRY(txk_raft_files_append_replica(FILES, HANDLE(replica, node), NOW, ROOMY, &detail));
    TRY(txk_raft_files_is_snapshot_due(FILES, UINT64_MAX));
    TRY(txk_raft_files_save(FILES, SNAPSHOT, &detail));
    TRY(txk_raft_files_receive(FILES, PTR((&(txk_raft_chunk){w.position, 0, {BYTES(w.snapshot), LEN(w.snapshot_len)}, RANGE(1, 2)})),
                               ROOMY, &detail));
    TRY(txk_raft_files_fetch(FILES, PTR((&(txk_raft_fetch){.index = UINT64_MAX, .wanted = RANGE(TXK_RAFT_WANTED_ENTRY, 0)})), ROOMY,
                             PTR(&w.fetched), &detail));
}

static void reenter(void) {
    EQUAL(txk_raft_files_destroy(w.files[0]), TXK_E_BUSY);
    EQUAL(txk_raft_node_handle_timeout(w.node[0], NOW), TXK_E_BUSY);
}

static void a_disk_cannot_reenter_the_files_or_their_node(void) {
    set_up();
    w.stored.meddle = reenter;
    w.stored.calls = 0;
    OK(txk_raft_files_append_node(w.files[0], w.node[0], NOW, room, sizeof room, &w.size, NULL));
    TRUE(w.stored.calls > 0);
}

static void a_short_buffer_is_told_what_is_needed(void) {
    set_up();
    EQUAL(txk_raft_files_append_node(w.files[0], w.node[0], NOW, NULL, 0, &w.size, NULL), TXK_E_SHORT_BUFFER);
    OK(txk_raft_files_append_node(w.files[0], w.node[0], NOW, room, w.size, &w.size, NULL));
    txk_raft_chunk chunk = {w.position, 0, {w.snapshot, w.snapshot_len}, 1};
    EQUAL(txk_raft_files_receive(w.files[0], &chunk, NULL, 0, &w.size, NULL), TXK_E_SHORT_BUFFER);
    EQUAL(w.size, w.snapshot_len);
    OK(txk_raft_files_receive(w.files[0], &chunk, room, w.size, &w.size, NULL));
    TRUE(w.size == w.snapshot_len && !memcmp(room, w.snapshot, w.size));
    chunk.offset = UINT64_MAX;
    EQUAL(txk_raft_files_receive(w.files[0], &chunk, room, sizeof room, &w.size, NULL), TXK_NOT_READY);
}

int main(void) {
    every_call();
    a_disk_cannot_reenter_the_files_or_their_node();
    a_short_buffer_is_told_what_is_needed();
    printf("misuse of Raft's files: %d calls gave the documented result\n", trials);
    return 0;
}
