// Cicada through the C++ wrapper.
#include <csignal>
#include <sys/resource.h>
#include <sys/wait.h>
#include <thread>
#include <unistd.h>

#include "check.hpp"
#include "memory_disk.h"

using namespace txkit;
using namespace txkit::cicada;

static_assert(move_only<Store, Worker, Journal>);

enum : uint32_t { PLAIN, HASHED, ORDERED };

static Tables tables() {
    return {table(TXK_CICADA_INDEX_NONE, 4), table(TXK_CICADA_INDEX_HASH, 64), table(TXK_CICADA_INDEX_ORDERED, 64)};
}

static Store::Config small(uint32_t logged = 0) {
    auto config = Store::defaults();
    config.max_workers = 2;
    config.heap_bytes = 1 << 18;
    config.max_key_bytes = 16;
    config.max_value_bytes = 200;
    config.max_accesses = 64;
    config.node_entries = 4;
    config.logged = logged;
    config.log_buffer_bytes = 2048;
    config.max_txn_bytes = 512;
    return config;
}

static uint64_t now() {
    static thread_local uint64_t now_ns;
    return now_ns += 1000;
}

static Timestamp set(Worker &worker, std::string_view key, std::string_view value, Timestamp after = 0) {
    *worker.begin(now(), after);
    *worker.put(HASHED, key, value);
    return *worker.commit();
}

static std::string value_of(const Store &store, std::string_view key) {
    Worker worker(store);
    *worker.begin_snapshot(now(), store.latest());
    return std::string((*worker.get(HASHED, key)).value_or("absent"));
}

static void flush(const Store &store, const txk_cicada_disk &disk) {
    Buffer buffer;
    for (uint32_t log = 0; log < store.log_count(); log++)
        while (store.log(log).flush(disk, buffer)) {}
}

static void records_are_found_by_id_and_by_key() {
    Store store(small(), tables());
    Worker worker(store);
    *worker.begin(now());
    RecordId plain = *worker.insert(PLAIN, "one"), keyed = *worker.put(HASHED, "k", "");
    TRUE(*worker.get(HASHED, "k") == "" && !*worker.get(HASHED, "other") && !*worker.find(HASHED, "other"));
    Timestamp begun = worker.timestamp();
    EQUAL(*worker.commit(), begun);
    TRUE(store.latest() >= begun && store.is_durable(begun) && store.durable() == UINT64_MAX);

    *worker.begin(now());
    worker.prefetch(PLAIN, plain);
    worker.prefetch_keys(HASHED, {bytes("k"), bytes("other")});
    TRUE(*worker.read(PLAIN, plain) == "one");
    TRUE(*worker.write(HASHED, keyed, "two") && !*worker.write(PLAIN, 99, "x"));
    txk_cicada_entry entry = **worker.find(HASHED, "k");
    TRUE(entry.id == keyed && view(entry.key) == "k" && view(entry.value) == "two");
    TRUE(throws(TXK_E_OVERLAP, "copy it", [&] { *worker.put(HASHED, "k", view(entry.value)); }));
    TRUE(*worker.remove(PLAIN, plain) && !*worker.remove(PLAIN, plain) && !*worker.read(PLAIN, plain));
    *worker.commit();
    TRUE(value_of(store, "k") == "two");

    *worker.begin(now());
    TRUE(*worker.del(HASHED, "k") && !*worker.del(HASHED, "k"));
    worker.discard_writes();
    *worker.commit();
    TRUE(value_of(store, "k") == "two");
    EQUAL(worker.counters().committed, 3);

    for (int i = 0; i < 4; i++) set(worker, "k", std::string(200, 'x'));
    worker.collect();
    TRUE(worker.counters().collected > 0 && store.counters().used_bytes >= 200);
    TRUE(store.counters().committed >= worker.counters().committed && store.counters().workers > 0);
}

static void scans_keep_to_their_bounds_and_stop_when_told() {
    Store store(small(), tables());
    Worker worker(store);
    *worker.begin(now());
    for (const char *key : {"d", "a", "f", "c", "e", "b"}) *worker.put(ORDERED, key, key);
    std::string seen;
    auto note = [&](const txk_cicada_entry &entry) { return (seen += view(entry.key)).size() < 5; };
    auto saw = [&](Attempt<> scan, const char *keys) { return *scan, std::exchange(seen, "") == keys; };
    TRUE(saw(worker.scan(ORDERED, {included("b"), excluded("e")}, note), "bcd"));
    TRUE(saw(worker.scan_back(ORDERED, {excluded("b"), included("e")}, note), "edc"));
    TRUE(saw(worker.scan(ORDERED, {unbounded(), unbounded()}, note), "abcde"));
    TRUE(throws(TXK_E_BUSY, "callback", [&] {
        *worker.scan(ORDERED, {}, [&](const txk_cicada_entry &) { return *worker.del(ORDERED, "a"); });
    }));
    *worker.begin_snapshot(now(), *worker.commit());
    TRUE(saw(worker.for_each(ORDERED, (*worker.find(ORDERED, "f"))->id, note), "fceb"));
}

static void conflicts_and_waits_are_transient() {
    Store store(small(), tables());
    Worker early(store), late(store);
    TRUE(early.number() == 0 && late.number() == 1);
    *early.begin(now(), set(early, "k", "0"));
    *late.begin(now(), store.latest());
    TRUE(early.timestamp() < late.timestamp() && *late.get(HASHED, "k") == "0");
    *late.put(HASHED, "k", "late");
    Timestamp ts = *late.commit();
    (void)early.get(HASHED, "k");
    (void)early.put(HASHED, "k", "early");
    auto lost = early.commit();
    TRUE(lost.must_retry() && throws(TXK_E_CONFLICT, "conflicts", [&] { *lost; }));
    TRUE(early.counters().conflicts == 1 && early.backoff_ns() < 1000000000);

    *early.begin(now(), ts);
    *early.put(HASHED, "k", "prepared");
    *late.begin(now(), *early.prepare());
    EQUAL(late.get(HASHED, "k").status(), TXK_E_BLOCKED);
    EQUAL(late.counters().stalls, 1);
    early.abort();
    *late.begin(now());
    TRUE(*late.get(HASHED, "k") == "late");
}

static void lasting_failures_throw_with_their_causes() {
    Store store(small(), tables());
    Worker worker(store);
    auto fails = [&](int32_t status, const char *words, auto call) {
        return *worker.begin(now()), throws(status, words, call);
    };
    auto all = [](const txk_cicada_entry &) { return true; };
    TRUE(fails(TXK_E_TOO_LARGE, "limit is 16 bytes", [&] { *worker.get(HASHED, std::string(17, 'k')); }));
    TRUE(fails(TXK_E_TOO_LARGE, "limit is 200 bytes", [&] { *worker.insert(PLAIN, std::string(201, 'v')); }));
    TRUE(fails(TXK_E_WRONG_INDEX, "index", [&] { *worker.scan(HASHED, {}, all); }));
    TRUE(fails(TXK_E_NEEDS_SNAPSHOT, "snapshot", [&] { *worker.for_each(PLAIN, 0, all); }));
    TRUE(fails(TXK_E_TABLE_FULL, "max_records", [&] { for (int i = 0; i < 5; i++) *worker.insert(PLAIN, ""); }));
    *worker.begin_snapshot(now());
    TRUE(throws(TXK_E_READ_ONLY, "cannot write", [&] { *worker.insert(PLAIN, ""); }));

    auto config = small();
    config.node_entries = 3;
    TRUE(throws(TXK_E_CONFIG, "node_entries", [&] { Store(config, tables()); }));
    config = small();
    TRUE(memcmp(&config, &static_cast<const Store::Config &>(store.config()), sizeof config) == 0);
}

static void threads_share_a_store_and_its_places() {
    Store store(small(), tables());
    auto add = [&] {
        for (int added = 0; added < 500; std::this_thread::yield()) {
            Worker worker(store);
            *worker.begin(now(), store.latest());
            auto old = worker.get(HASHED, "sum");
            if (old.must_retry()) continue;
            (void)worker.put(HASHED, "sum", std::to_string(std::stoi(std::string((*old).value_or("0"))) + 1));
            added += !worker.commit().must_retry();
        }
    };
    std::thread first(add), second(add);
    first.join();
    second.join();
    Store moved = std::move(store);
    TRUE(value_of(moved, "sum") == "1000");
}

static void a_crash_keeps_what_was_durable() {
    auto files = std::make_unique<memory_disk>();
    txk_cicada_disk disk = disk_on(files.get());
    {
        Store store(small(1), tables());
        Journal journal(store, disk);
        Worker worker(store);
        Timestamp ts = set(worker, "checkpointed", "1");
        TRUE(!store.is_durable(ts) && store.log(0).waiting_bytes() > 0 && store.log(1).has_work());
        flush(store, disk);
        TRUE(store.is_durable(ts) && store.durable() >= ts && !store.log(1).has_work() && journal.log_bytes() > 0);
        TRUE(file_named(files.get(), "log-1-0") && !store.log(0).is_between_files());
        EQUAL(journal.checkpoint(disk), TXK_CICADA_WORKING);
        EQUAL(journal.checkpoint(disk), TXK_CICADA_WAITING);
        while (journal.checkpoint(disk) != TXK_CICADA_DONE) flush(store, disk);
        TRUE(journal.checkpoint_bytes() > 0 && !file_named(files.get(), "log-1-0"));

        // As with asynchronous I/O.
        ts = set(worker, "polled", "2");
        Buffer buffer;
        txk_cicada_persist to;
        for (uint32_t log = 0; log < 2; log++) {
            auto block = store.log(log).poll_persist(buffer, to).value();
            OK(disk_write(files.get(), to.file, to.offset, block.data(), block.size()));
            TRUE(!store.log(log).poll_persist(buffer, to) && !store.is_durable(ts));
            store.log(log).handle_persisted();
        }
        TRUE(store.is_durable(ts));
        set(worker, "lost", "3");
    }
    {
        // Its blocks are smaller than those on the disk, so the journal has to grow its buffer.
        auto config = small(1);
        config.log_buffer_bytes = 1024;
        Store store(config, tables());
        Journal journal(store, disk);
        TRUE(value_of(store, "checkpointed") == "1" && value_of(store, "polled") == "2");
        TRUE(value_of(store, "lost") == "absent");
        journal.close(disk);
        TRUE(store.is_stopped());
    }
    auto open = [&](const Tables &list) {
        Store store(small(1), list);
        Journal journal(store, disk);
    };
    Tables other = tables();
    other[HASHED].index = TXK_CICADA_INDEX_NONE;
    TRUE(throws(TXK_E_CONFIG, "table 1", [&] { open(other); }));
    file_named(files.get(), "checkpoint-2")->data[50] ^= 1;
    TRUE(throws(TXK_E_DAMAGED, "checkpoint-2 is damaged", [&] { open(tables()); }));
}

static void a_full_log_passes_and_a_failed_disk_does_not() {
    auto files = std::make_unique<memory_disk>();
    txk_cicada_disk disk = disk_on(files.get());
    Store store(small(1), tables());
    Journal journal(store, disk);
    Worker worker(store);
    TRUE(throws(TXK_E_LOG_FULL, "flushed", [&] { for (int i = 0; i < 20; i++) set(worker, "k", std::string(200, 'v')); }));
    flush(store, disk);
    Timestamp ts = set(worker, "k", "v");
    files->failing_call = files->calls + 2;
    TRUE(throws(TXK_E_SYSTEM, "sync of log-1-0 failed with error 5", [&] { flush(store, disk); }));
    TRUE(store.is_stopped() && !store.is_durable(ts));
    TRUE(throws(TXK_E_STOPPED, "stopped", [&] { set(worker, "k", "w"); }));
    TRUE(throws(TXK_E_STOPPED, "stopped", [&] { journal.checkpoint(disk); }));
}

static void a_store_that_goes_before_its_worker_aborts() {
    pid_t child = fork();
    if (child == 0) {
        rlimit no_core{0, 0};
        setrlimit(RLIMIT_CORE, &no_core);
        std::optional<Store> store(std::in_place, small(), tables());
        Worker worker(*store);
        store.reset();
        _exit(0);
    }
    int status;
    TRUE(waitpid(child, &status, 0) == child && WIFSIGNALED(status) && WTERMSIG(status) == SIGABRT);
}

int main() {
    a_store_that_goes_before_its_worker_aborts();
    records_are_found_by_id_and_by_key();
    scans_keep_to_their_bounds_and_stop_when_told();
    conflicts_and_waits_are_transient();
    lasting_failures_throw_with_their_causes();
    threads_share_a_store_and_its_places();
    a_crash_keeps_what_was_durable();
    a_full_log_passes_and_a_failed_disk_does_not();
    puts("behaviour of Cicada: passed");
}
