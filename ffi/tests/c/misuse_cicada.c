/* Every entry point of Cicada, with every kind of bad argument. symbols.sh checks that none is left out. */
#include "memory_disk.h"
#include "misuse.h"

/* Enough for a store with the default settings. */
enum { SPARE_BYTES = 80 << 20, PLAIN = 0, HASHED = 1, ORDERED = 2, TABLES = 3, LOGS = 3 };
static _Alignas(128) char spare[SPARE_BYTES], scratch[1 << 16];
static char block[8192];
static txk_detail detail;

static struct {
    _Alignas(128) char pool[1 << 19];
    size_t used;
    /* In each array: a live handle, a destroyed one, one that the call under test makes, and an idle
     * one. The live store is logged and open, and has a commit that is not flushed; the idle one is
     * not opened. The live worker has a transaction open. */
    txk_cicada_store *store[4];
    txk_cicada_worker *worker[4];
    txk_cicada_journal *journal[4];
    size_t store_size, worker_size, journal_size;

    txk_cicada_store_config store_config;
    txk_cicada_table tables[TABLES];
    struct memory_disk files, other_files;
    txk_cicada_disk disk, other_disk;
    uint64_t id, ts;

    /* Outputs. */
    txk_metric metrics[32];
    size_t size, align;
    uint64_t u64;
    uint32_t u32, visits;
    txk_bytes bytes;
    txk_detail words;
    txk_cicada_entry entry;
    txk_cicada_persist persist;
    txk_cicada_store_counters store_counters;
    txk_cicada_worker_counters counters;
} w;

#include "misuse_arguments.h"

/* Every size here is a multiple of this, so the pool stays aligned to it. */
static void *take_aligned(size_t size) { return take((size + 127) / 128 * 128); }

static void configure(void) {
    txk_cicada_store_config *config = &w.store_config;
    OK(txk_cicada_store_config_default(config, sizeof *config));
    config->max_workers = LOGS;
    config->heap_bytes = 1 << 16;
    config->max_key_bytes = config->max_value_bytes = 16;
    config->max_accesses = 32;
    config->node_entries = 4;
    config->logged = 1;
    config->log_buffer_bytes = 1024;
    config->max_txn_bytes = 256;
    for (uint32_t index = 0; index < TABLES; index++) w.tables[index] = (txk_cicada_table){index, 8, TXK_CICADA_INLINE_BYTES};
}

static int32_t open_journal(txk_cicada_store *store, txk_cicada_disk *disk, size_t capacity, int place) {
    return txk_cicada_journal_open(take_aligned(w.journal_size), w.journal_size, store, disk, scratch, sizeof scratch,
                                   block, capacity, &w.size, &w.journal[place], &detail);
}

static void make_store(int place) {
    OK(txk_cicada_store_init(take_aligned(w.store_size), w.store_size, &w.store_config, w.tables, TABLES, &w.store[place]));
}

static int32_t make_worker(txk_cicada_store *store, int place) {
    return txk_cicada_worker_init(take_aligned(w.worker_size), w.worker_size, store, &w.worker[place]);
}

static void set_up(void) {
    memset(&w, 0, sizeof w);
    configure();
    w.disk = disk_on(&w.files);
    w.other_disk = disk_on(&w.other_files);
    OK(txk_cicada_store_layout(&w.store_config, w.tables, TABLES, &w.store_size, &w.align));
    OK(txk_cicada_journal_layout(&w.journal_size, &w.align));
    make_store(0);
    make_store(1);
    make_store(3);
    OK(txk_cicada_worker_layout(w.store[0], &w.worker_size, &w.align));
    OK(open_journal(w.store[0], &w.disk, sizeof block, 0));
    OK(open_journal(w.store[1], &w.other_disk, sizeof block, 1));
    OK(make_worker(w.store[0], 0));
    OK(make_worker(w.store[0], 3));
    OK(make_worker(w.store[1], 1));
    OK(txk_cicada_worker_destroy(w.worker[1]));
    OK(txk_cicada_journal_destroy(w.journal[1]));
    OK(txk_cicada_store_destroy(w.store[1]));

    OK(txk_cicada_worker_begin(w.worker[0], 1000, 0));
    OK(txk_cicada_worker_insert(w.worker[0], PLAIN, "v", 1, &w.id));
    OK(txk_cicada_worker_put(w.worker[0], HASHED, "k", 1, "v", 1, NULL));
    OK(txk_cicada_worker_put(w.worker[0], ORDERED, "k", 1, "v", 1, NULL));
    OK(txk_cicada_worker_commit(w.worker[0], &w.ts));
    OK(txk_cicada_worker_begin_snapshot(w.worker[3], 2000, w.ts));
    OK(txk_cicada_worker_begin(w.worker[0], 2000, 0));
}

/* Nothing here owns more than its memory. */
static void tear_down(void) {}

static const txk_cicada_table *tables(void) {
    static txk_cicada_table bad[TABLES];
    memcpy(bad, w.tables, sizeof bad);
    if (strike(TXK_E_RANGE)) return bad[2].index = 3, bad;
    if (strike(TXK_E_CONFIG)) return bad[2].max_records = 0, bad;
    if (strike(TXK_E_CONFIG)) return bad[2].inline_bytes = 1 << 16, bad;
    return PTR(w.tables);
}

static const txk_cicada_disk *disk(const txk_cicada_disk *good) {
    static txk_cicada_disk bad;
    for (size_t at = offsetof(txk_cicada_disk, list); at < sizeof bad; at += sizeof bad.list) {
        if (!strike(TXK_E_NULL)) continue;
        bad = *good;
        memset((char *)&bad + at, 0, sizeof bad.list);
        return &bad;
    }
    return config(good, sizeof *good, sizeof *good, 0);
}

static int32_t count(void *context, const txk_cicada_entry *entry) {
    TRUE(context == &w.visits && entry->value.len == 1);
    return w.visits++, 0;
}

#define STORE HANDLE(store, worker)
#define WORKER HANDLE(worker, store)
#define IDLE(kind, other) handle(w.kind[3], w.kind[1], w.other[0])
#define JOURNAL HANDLE(journal, store)
#define SETTINGS \
    CONFIG(store_config, heap_bytes, logged), tables(), strike(TXK_E_CONFIG) ? 0 : RANGE(TABLES, TXK_CICADA_MAX_TABLES + 1)
#define LOG STORE, RANGE(0, LOGS)
#define BLOCK BYTES(block), LEN(sizeof block)
#define IN_STORE ((char *)w.store[0] + w.store_size / 2)
#define TEXT(text) (strike(TXK_E_OVERLAP) ? IN_STORE : BYTES(text)), LEN(1)
#define BOUND(kind) {RANGE(kind, 3), {TEXT("k")}}
#define KEYS pointer(&(txk_cicada_range){BOUND(TXK_CICADA_INCLUDED), BOUND(TXK_CICADA_INCLUDED)}, 8)
#define VISIT strike(TXK_E_NULL) ? NULL : count, &w.visits

static void stores(void) {
    TRY(txk_cicada_store_config_default(SIZED(&w.store_config)));
    TRY(txk_cicada_store_config_check(SETTINGS, &detail));
    TRY(txk_cicada_store_layout(SETTINGS, LAYOUT));
    TRY(txk_cicada_store_init(MEMORY(store), SETTINGS, PTR(&w.store[2])));
    TRY(txk_cicada_store_destroy(strike(TXK_E_IN_USE) ? w.store[0] : IDLE(store, worker)));
    TRY(txk_cicada_store_get_config(STORE, SIZED(&w.store_config)));
    TRY(txk_cicada_store_latest(STORE, PTR(&w.u64)));
    TRY(txk_cicada_store_durable(STORE, PTR(&w.u64)));
    TRY(txk_cicada_store_is_durable(STORE, UINT64_MAX));
    TRY(txk_cicada_store_stop(STORE));
    TRY(txk_cicada_store_is_stopped(STORE));
    TRY(txk_cicada_store_get_counters(STORE, SIZED(&w.store_counters)));
    TRY(txk_cicada_store_counters_metrics(SIZED(&w.store_counters), METRICS));
    TRY(txk_cicada_store_counters_help(HELP(store_counters)));
    TRY(txk_cicada_store_log_count(STORE, PTR(&w.u32)));
    TRY(txk_cicada_store_max_block_bytes(STORE, PTR(&w.size)));
}

static void workers(void) {
    TRY(txk_cicada_worker_layout(STORE, LAYOUT));
    TRY(txk_cicada_worker_layout_for(SETTINGS, LAYOUT));
    TRY(txk_cicada_worker_init(MEMORY(worker), strike(TXK_E_STATE) ? w.store[3] : STORE, PTR(&w.worker[2])));
    TRY(txk_cicada_worker_destroy(WORKER));
    TRY(txk_cicada_worker_number(WORKER, PTR(&w.u32)));
    TRY(txk_cicada_worker_get_counters(WORKER, SIZED(&w.counters)));
    TRY(txk_cicada_worker_counters_metrics(SIZED(&w.counters), METRICS));
    TRY(txk_cicada_worker_counters_help(HELP(counters)));
    TRY(txk_cicada_worker_last_error(WORKER, PTR(&w.words)));
    TRY(txk_cicada_worker_backoff_ns(WORKER, PTR(&w.u64)));
    TRY(txk_cicada_worker_collect(WORKER));
}

/* The live worker, with no transaction open unless the call is to be refused. */
static txk_cicada_worker *between_transactions(void) {
    txk_cicada_worker *worker = WORKER;
    if (worker == w.worker[0]) OK(txk_cicada_worker_abort(worker));
    return worker;
}

static void transactions(void) {
    TRY(txk_cicada_worker_begin(between_transactions(), 3000, w.ts));
    TRY(txk_cicada_worker_begin_snapshot(between_transactions(), 3000, w.ts));
    TRY(txk_cicada_worker_timestamp(WORKER, PTR(&w.u64)));
    TRY(txk_cicada_worker_discard_writes(WORKER));
    TRY(txk_cicada_worker_prepare(WORKER, PTR(&w.u64)));
    TRY(txk_cicada_worker_commit(WORKER, PTR(&w.u64)));
    TRY(txk_cicada_worker_abort(WORKER));
    TRY(txk_cicada_worker_prefetch(WORKER, UINT32_MAX, UINT64_MAX));
    TRY(txk_cicada_worker_prefetch_keys(WORKER, HASHED, pointer(&(txk_bytes){TEXT("k")}, 8), LEN(1)));
    TRY(txk_cicada_worker_read(WORKER, PLAIN, w.id, PTR(&w.bytes)));
    TRY(txk_cicada_worker_write(WORKER, PLAIN, w.id, TEXT("w")));
    TRY(txk_cicada_worker_insert(WORKER, PLAIN, TEXT("w"), PTR(&w.u64)));
    TRY(txk_cicada_worker_remove(WORKER, PLAIN, w.id));
    TRY(txk_cicada_worker_find(WORKER, HASHED, TEXT("k"), PTR(&w.entry)));
    TRY(txk_cicada_worker_get(WORKER, HASHED, TEXT("k"), PTR(&w.bytes)));
    TRY(txk_cicada_worker_put(WORKER, HASHED, TEXT("k"), TEXT("w"), (void *)((char *)&w.u64 + strike(TXK_E_MISALIGNED))));
    TRY(txk_cicada_worker_delete(WORKER, HASHED, TEXT("k")));
    TRY(txk_cicada_worker_scan(WORKER, ORDERED, KEYS, VISIT));
    TRY(txk_cicada_worker_scan_back(WORKER, ORDERED, KEYS, VISIT));
    TRY(txk_cicada_worker_for_each(IDLE(worker, store), PLAIN, 0, VISIT));
}

static void logs_and_journals(void) {
    TRY(txk_cicada_log_waiting_bytes(LOG, PTR(&w.size)));
    TRY(txk_cicada_log_is_between_files(LOG));
    TRY(txk_cicada_log_has_work(LOG));
    TRY(txk_cicada_log_poll_persist(LOG, BLOCK, PTR(&w.size), PTR(&w.persist)));
    TRY(txk_cicada_log_handle_persisted(LOG));
    TRY(txk_cicada_log_flush(LOG, disk(&w.disk), BYTES(block), strike(TXK_E_SHORT_BUFFER) ? 8 : LEN(sizeof block), &detail));
    TRY(txk_cicada_journal_layout(LAYOUT));
    TRY(txk_cicada_journal_open(MEMORY(journal), strike(TXK_E_STATE) ? w.store[0] : IDLE(store, worker),
                                disk(&w.other_disk), pointer(scratch, 8), ROOM(sizeof scratch, w.worker_size), BLOCK,
                                PTR(&w.size), PTR(&w.journal[2]), &detail));
    TRY(txk_cicada_journal_destroy(JOURNAL));
    TRY(txk_cicada_journal_log_bytes(JOURNAL, PTR(&w.u64)));
    TRY(txk_cicada_journal_checkpoint_bytes(JOURNAL, PTR(&w.u64)));
    TRY(txk_cicada_journal_checkpoint(JOURNAL, disk(&w.disk), BYTES(block),
                                      strike(TXK_E_SHORT_BUFFER) ? 8 : LEN(sizeof block), PTR(&w.u32), &detail));
    TRY(txk_cicada_journal_close(JOURNAL, disk(&w.disk), &detail));
}

static void a_store_outlasts_each_of_its_borrowers(void) {
    for (int last = 0; last < 2; last++) {
        set_up();
        OK(txk_cicada_worker_destroy(w.worker[3]));
        OK(last ? txk_cicada_worker_destroy(w.worker[0]) : txk_cicada_journal_destroy(w.journal[0]));
        EQUAL(txk_cicada_store_destroy(w.store[0]), TXK_E_IN_USE);
        OK(last ? txk_cicada_journal_destroy(w.journal[0]) : txk_cicada_worker_destroy(w.worker[0]));
        OK(txk_cicada_store_destroy(w.store[0]));
    }
}

static int32_t reenter(void *worker, const txk_cicada_entry *entry) {
    EQUAL(txk_cicada_worker_remove(worker, ORDERED, entry->id), TXK_E_BUSY);
    EQUAL(txk_cicada_worker_commit(worker, &w.u64), TXK_E_BUSY);
    EQUAL(txk_cicada_worker_abort(worker), TXK_E_BUSY);
    EQUAL(txk_cicada_worker_destroy(worker), TXK_E_BUSY);
    OK(txk_cicada_store_latest(w.store[0], &w.u64));
    OK(txk_cicada_worker_read(w.worker[0], PLAIN, w.id, &w.bytes));
    return w.visits++, 0;
}

static void a_scan_cannot_reenter_its_worker(void) {
    set_up();
    txk_cicada_worker *worker = w.worker[3];
    OK(txk_cicada_worker_scan(worker, ORDERED, &(txk_cicada_range){0}, reenter, worker));
    OK(txk_cicada_worker_scan_back(worker, ORDERED, &(txk_cicada_range){0}, reenter, worker));
    OK(txk_cicada_worker_for_each(worker, ORDERED, 0, reenter, worker));
    EQUAL(w.visits, 3);
    OK(txk_cicada_worker_commit(worker, &w.u64));
}

static void destroy_the_store(void) {
    EQUAL(txk_cicada_store_destroy(w.store[3]), TXK_E_IN_USE);
    w.visits++;
}

static void destroy_the_journal(void) {
    EQUAL(txk_cicada_journal_destroy(w.journal[3]), TXK_E_BUSY);
    w.visits++;
}

#define MEDDLING(how, call) \
    do { \
        w.visits = 0; \
        w.other_files.meddle = how; \
        OK(call); \
        TRUE(w.visits); \
    } while (0)

static void a_disk_cannot_destroy_what_calls_it(void) {
    set_up();
    MEDDLING(destroy_the_store, open_journal(w.store[3], &w.other_disk, sizeof block, 3));
    MEDDLING(destroy_the_journal, txk_cicada_journal_checkpoint(w.journal[3], &w.other_disk, block, sizeof block, &w.u32, NULL));
    OK(txk_cicada_journal_destroy(w.journal[3]));
    MEDDLING(destroy_the_store, txk_cicada_log_flush(w.store[3], 0, &w.other_disk, block, sizeof block, NULL));
    OK(txk_cicada_store_destroy(w.store[3]));
}

static int32_t overrun(void *context, const char *file, uint64_t offset, void *buffer, size_t capacity, size_t *len,
                       uint32_t *is_missing) {
    int32_t error = disk_read(context, file, offset, buffer, capacity, len, is_missing);
    *len = capacity + 1;
    return error;
}

static void a_failure_of_any_call_of_the_disk_is_reported(void) {
    for (int call = 1;; call++, trials++) {
        set_up();
        w.other_files.calls = 0;
        w.other_files.failing_call = call;
        int32_t status = open_journal(w.store[3], &w.other_disk, sizeof block, 3);
        if (w.other_files.calls < call) {
            TRUE(status == TXK_OK && call > 8);
            break;
        }
        EQUAL(status, TXK_E_SYSTEM);
        EQUAL(detail.os_error, EIO);
        EQUAL(make_worker(w.store[3], 2), TXK_E_STATE);
        OK(txk_cicada_store_destroy(w.store[3]));
    }
    set_up();
    w.other_disk.read = overrun;
    EQUAL(open_journal(w.store[3], &w.other_disk, sizeof block, 3), TXK_E_SYSTEM);
    TRUE(strstr(detail.text, "read of manifest gave a length beyond"));
}

static void a_short_buffer_gives_the_length_and_consumes_nothing(void) {
    set_up();
    EQUAL(open_journal(w.store[3], &w.other_disk, 0, 3), TXK_E_SHORT_BUFFER);
    EQUAL(open_journal(w.store[3], &w.other_disk, w.size - 1, 3), TXK_E_SHORT_BUFFER);
    OK(open_journal(w.store[3], &w.other_disk, w.size, 3));
    EQUAL(txk_cicada_log_poll_persist(w.store[0], 0, NULL, 0, &w.size, &w.persist), TXK_E_SHORT_BUFFER);
    OK(txk_cicada_log_poll_persist(w.store[0], 0, block, w.size, &w.size, &w.persist));
}

static void calls_out_of_order_are_refused(void) {
    set_up();
    txk_cicada_worker *worker = w.worker[0];
    EQUAL(txk_cicada_worker_last_error(worker, &w.words), TXK_NOT_READY);
    EQUAL(txk_cicada_worker_begin(worker, 0, 0), TXK_E_STATE);
    OK(txk_cicada_worker_commit(worker, &w.u64));
    EQUAL(txk_cicada_worker_commit(worker, &w.u64), TXK_E_NO_TXN);
    EQUAL(txk_cicada_worker_remove(worker, PLAIN, w.id), TXK_E_NO_TXN);
    EQUAL(txk_cicada_worker_begin(worker, 0, UINT64_MAX), TXK_E_RANGE);

    /* Cut to 16 bits, this would be the first table. */
    OK(txk_cicada_worker_begin(worker, 0, 0));
    EQUAL(txk_cicada_worker_remove(worker, 1 << 16, w.id), TXK_E_NO_TABLE);
    EQUAL(txk_cicada_worker_commit(worker, &w.u64), TXK_E_NO_TABLE);

    OK(txk_cicada_worker_begin(worker, 0, 0));
    OK(txk_cicada_worker_prepare(worker, &w.u64));
    EQUAL(txk_cicada_worker_remove(worker, PLAIN, w.id), TXK_E_NO_TXN);
    OK(txk_cicada_worker_commit(worker, &w.u64));

    OK(make_worker(w.store[0], 2));
    EQUAL(make_worker(w.store[0], 2), TXK_E_FULL);

    OK(txk_cicada_journal_close(w.journal[0], &w.disk, NULL));
    EQUAL(txk_cicada_journal_close(w.journal[0], &w.disk, NULL), TXK_E_STATE);
    EQUAL(txk_cicada_journal_log_bytes(w.journal[0], &w.u64), TXK_E_STATE);
    EQUAL(txk_cicada_journal_checkpoint(w.journal[0], &w.disk, block, sizeof block, &w.u32, NULL), TXK_E_STATE);

    w.store_config.logged = 0;
    make_store(2);
    EQUAL(txk_cicada_store_max_block_bytes(w.store[2], &w.size), TXK_E_STATE);
    EQUAL(txk_cicada_log_has_work(w.store[2], 0), TXK_E_RANGE);
    EQUAL(open_journal(w.store[2], &w.other_disk, sizeof block, 2), TXK_E_STATE);
}

static void only_four_statuses_are_transient(void) {
    for (int32_t status = TXK_E_DAMAGED - 1; status <= TXK_NOT_READY; status++)
        EQUAL(txk_cicada_is_transient(status), status == TXK_E_CONFLICT || status == TXK_E_BLOCKED ||
                                                status == TXK_E_COLLECTING || status == TXK_E_LOG_FULL);
}

/* Gives each word after `struct_size` values at the edges of every width. */
static void no_setting_reaches_a_panic(void) {
    for (size_t word = 1; word < sizeof w.store_config / 4; word++) {
        for (int bits = 0; bits <= 32; bits += 4, trials++) {
            configure();
            uint32_t value = bits ? UINT32_MAX >> (32 - bits) : 0;
            memcpy((char *)&w.store_config + 4 * word, &value, 4);
            int32_t status = txk_cicada_store_layout(&w.store_config, w.tables, TABLES, &w.size, &w.align);
            if (status != (w.store_config.logged > 1 ? TXK_E_RANGE : TXK_E_CONFIG)) OK(status);
        }
    }
}

int main(void) {
    stores();
    workers();
    transactions();
    logs_and_journals();
    a_store_outlasts_each_of_its_borrowers();
    a_scan_cannot_reenter_its_worker();
    a_disk_cannot_destroy_what_calls_it();
    a_failure_of_any_call_of_the_disk_is_reported();
    a_short_buffer_gives_the_length_and_consumes_nothing();
    calls_out_of_order_are_refused();
    only_four_statuses_are_transient();
    no_setting_reaches_a_panic();
    printf("misuse of Cicada: %d calls gave the documented result\n", trials);
    return 0;
}
