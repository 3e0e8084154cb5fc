// Cicada's stores, workers, logs and journals. txkit.hpp has the conventions.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef TXKIT_CICADA_HPP
#define TXKIT_CICADA_HPP

#include <exception>

#include "owner.hpp"

namespace txkit {
namespace cicada {

using Timestamp = uint64_t;
using RecordId = uint64_t;
using Tables = std::vector<txk_cicada_table>;

inline txk_cicada_table table(uint32_t index, uint32_t max_records) noexcept {
    return {index, max_records, TXK_CICADA_INLINE_BYTES};
}

// The ends of a range. They borrow their keys.
inline txk_cicada_bound unbounded() noexcept { return {TXK_CICADA_UNBOUNDED, {nullptr, 0}}; }
inline txk_cicada_bound included(std::string_view key) noexcept { return {TXK_CICADA_INCLUDED, bytes(key)}; }
inline txk_cicada_bound excluded(std::string_view key) noexcept { return {TXK_CICADA_EXCLUDED, bytes(key)}; }

// What a step of a transaction gave, unless a transient status ended the transaction. Those are too
// common to throw, but `*` throws one that was not looked at.
template <class T = void> class [[nodiscard]] Attempt {
    using Value = std::conditional_t<std::is_void_v<T>, std::nullptr_t, T>;

public:
    explicit Attempt(int32_t status, Value value = {}) : status_(status), value_(value) {}

    // Whether the transaction has ended, and should be run again.
    bool must_retry() const noexcept { return status_ < 0; }
    int32_t status() const noexcept { return status_; }

    T operator*() const {
        detail::check(status_);
        return static_cast<T>(value_);
    }

private:
    int32_t status_;
    Value value_;
};

// The disk's side of one worker's log: a view, which its store must outlive.
class Log {
public:
    Log(txk_cicada_store *store, uint32_t number) noexcept : store_(store), number_(number) {}

    size_t waiting_bytes() const { return *detail::poll<size_t>(txk_cicada_log_waiting_bytes, store_, number_); }
    bool is_between_files() const { return detail::check(txk_cicada_log_is_between_files(store_, number_)); }
    bool has_work() const { return detail::check(txk_cicada_log_has_work(store_, number_)); }

    std::optional<std::string_view> poll_persist(Buffer &buffer, txk_cicada_persist &persist) const {
        fit(buffer);
        return detail::message(buffer, [&](char *data, size_t capacity, size_t *len) {
            return txk_cicada_log_poll_persist(store_, number_, data, capacity, len, &persist);
        });
    }

    void handle_persisted() const { detail::check(txk_cicada_log_handle_persisted(store_, number_)); }

    // Whether there was a block.
    bool flush(const txk_cicada_disk &disk, Buffer &buffer) const {
        fit(buffer);
        return detail::explained(txk_cicada_log_flush, store_, number_, &disk, buffer.data(), buffer.size());
    }

private:
    void fit(Buffer &buffer) const {
        size_t size = *detail::poll<size_t>(txk_cicada_store_max_block_bytes, store_);
        if (buffer.size() < size) buffer.resize(size);
    }

    txk_cicada_store *store_;
    uint32_t number_;
};

// Threads share it. Destroying it, or assigning to it, before its workers and journal are gone aborts
// the program. It may be moved while they exist.
class Store : public detail::Owner<txk_cicada_store, txk_cicada_store_destroy> {
public:
    using Config = txk_cicada_store_config;

    static Config defaults() { return *detail::sized<Config>(txk_cicada_store_config_default); }

    Store(const Config &config, const Tables &tables)
        : Owner(txk_cicada_store_layout,
                detail::checked(txk_cicada_store_config_check, config, tables.data(), tables.size()), tables.data(),
                tables.size()) {
        detail::check(txk_cicada_store_init(memory_, size_, &config, tables.data(), tables.size(), &handle_));
    }

    Config config() const { return *detail::sized<Config>(txk_cicada_store_get_config, get()); }
    Timestamp latest() const { return *detail::poll<Timestamp>(txk_cicada_store_latest, get()); }
    Timestamp durable() const { return *detail::poll<Timestamp>(txk_cicada_store_durable, get()); }
    bool is_durable(Timestamp ts) const { return detail::check(txk_cicada_store_is_durable(get(), ts)); }
    void stop() const { detail::check(txk_cicada_store_stop(get())); }
    bool is_stopped() const { return detail::check(txk_cicada_store_is_stopped(get())); }
    txk_cicada_store_counters counters() const { return *detail::sized<txk_cicada_store_counters>(txk_cicada_store_get_counters, get()); }
    size_t max_block_bytes() const { return *detail::poll<size_t>(txk_cicada_store_max_block_bytes, get()); }
    uint32_t log_count() const { return *detail::poll<uint32_t>(txk_cicada_store_log_count, get()); }
    Log log(uint32_t number) const noexcept { return {get(), number}; }
};

// The bytes that it gives last until its next call, and must be copied to be an argument of that.
class Worker : public detail::Owner<txk_cicada_worker, txk_cicada_worker_destroy> {
public:
    explicit Worker(const Store &store) : Owner(txk_cicada_worker_layout, store.get()) {
        detail::check(txk_cicada_worker_init(memory_, size_, store.get(), &handle_));
    }

    uint32_t number() { return *detail::poll<uint32_t>(txk_cicada_worker_number, get()); }
    uint64_t backoff_ns() { return *detail::poll<uint64_t>(txk_cicada_worker_backoff_ns, get()); }
    void collect() { detail::check(txk_cicada_worker_collect(get())); }

    txk_cicada_worker_counters counters() {
        return *detail::sized<txk_cicada_worker_counters>(txk_cicada_worker_get_counters, get());
    }

    Attempt<> begin(uint64_t now_ns, Timestamp after = 0) {
        return Attempt<>(settle(txk_cicada_worker_begin(get(), now_ns, after)));
    }

    Attempt<> begin_snapshot(uint64_t now_ns, Timestamp after = 0) {
        return Attempt<>(settle(txk_cicada_worker_begin_snapshot(get(), now_ns, after)));
    }

    Timestamp timestamp() { return *detail::poll<Timestamp>(txk_cicada_worker_timestamp, get()); }
    void discard_writes() { detail::check(txk_cicada_worker_discard_writes(get())); }
    Attempt<Timestamp> prepare() { return numbered(txk_cicada_worker_prepare); }
    Attempt<Timestamp> commit() { return numbered(txk_cicada_worker_commit); }
    void abort() { detail::check(txk_cicada_worker_abort(get())); }

    void prefetch(uint32_t table, RecordId id) { detail::check(txk_cicada_worker_prefetch(get(), table, id)); }

    void prefetch_keys(uint32_t table, const std::vector<txk_bytes> &keys) {
        detail::check(txk_cicada_worker_prefetch_keys(get(), table, keys.data(), keys.size()));
    }

    Attempt<std::optional<std::string_view>> read(uint32_t table, RecordId id) {
        return valued(txk_cicada_worker_read, table, id);
    }

    // `write`, `remove` and `del` give whether the record was there.
    Attempt<bool> write(uint32_t table, RecordId id, std::string_view value) {
        return found(txk_cicada_worker_write(get(), table, id, value.data(), value.size()));
    }

    Attempt<RecordId> insert(uint32_t table, std::string_view value) {
        return numbered(txk_cicada_worker_insert, table, value.data(), value.size());
    }

    Attempt<bool> remove(uint32_t table, RecordId id) { return found(txk_cicada_worker_remove(get(), table, id)); }

    Attempt<std::optional<txk_cicada_entry>> find(uint32_t table, std::string_view key) {
        txk_cicada_entry entry{};
        int32_t status = settle(txk_cicada_worker_find(get(), table, key.data(), key.size(), &entry));
        return Attempt<std::optional<txk_cicada_entry>>(status, status == TXK_OK ? std::optional(entry) : std::nullopt);
    }

    using Owner::get;

    Attempt<std::optional<std::string_view>> get(uint32_t table, std::string_view key) {
        return valued(txk_cicada_worker_get, table, key.data(), key.size());
    }

    Attempt<RecordId> put(uint32_t table, std::string_view key, std::string_view value) {
        return numbered(txk_cicada_worker_put, table, key.data(), key.size(), value.data(), value.size());
    }

    Attempt<bool> del(uint32_t table, std::string_view key) {
        return found(txk_cicada_worker_delete(get(), table, key.data(), key.size()));
    }

    // `visit(const txk_cicada_entry &)` returns whether to go on. If it throws, the scan stops, the
    // exception is passed on, and the transaction stays open.
    template <class Visit> Attempt<> scan(uint32_t table, const txk_cicada_range &range, Visit visit) {
        return visiting(visit, txk_cicada_worker_scan, table, &range);
    }

    template <class Visit> Attempt<> scan_back(uint32_t table, const txk_cicada_range &range, Visit visit) {
        return visiting(visit, txk_cicada_worker_scan_back, table, &range);
    }

    template <class Visit> Attempt<> for_each(uint32_t table, RecordId from, Visit visit) {
        return visiting(visit, txk_cicada_worker_for_each, table, from);
    }

private:
    // Throws a failure that is not transient.
    int32_t settle(int32_t status) {
        if (status == TXK_E_TOO_LARGE)
            detail::check(status, detail::poll<txk_detail>(txk_cicada_worker_last_error, get())->text);
        if (status < 0 && !txk_cicada_is_transient(status)) detail::check(status);
        return status;
    }

    Attempt<bool> found(int32_t status) { return Attempt<bool>(settle(status), status == TXK_OK); }

    template <class Call, class... Args> Attempt<uint64_t> numbered(Call call, Args... args) {
        uint64_t number = 0;
        int32_t status = settle(call(get(), args..., &number));
        return Attempt<uint64_t>(status, number);
    }

    template <class Call, class... Args> Attempt<std::optional<std::string_view>> valued(Call call, Args... args) {
        txk_bytes value{nullptr, 0};
        int32_t status = settle(call(get(), args..., &value));
        return Attempt<std::optional<std::string_view>>(status, detail::value(value));
    }

    template <class Visit, class Call, class... Args> Attempt<> visiting(Visit &visit, Call call, Args... args) {
        struct Context {
            Visit &visit;
            std::exception_ptr thrown;
        } context{visit, nullptr};
        txk_cicada_visit forward = [](void *opaque, const txk_cicada_entry *entry) -> int32_t {
            Context &own = *static_cast<Context *>(opaque);
#if defined(__cpp_exceptions)
            try {
                return !own.visit(*entry);
            } catch (...) {
                own.thrown = std::current_exception();
                return 1;
            }
#else
            return !own.visit(*entry);
#endif
        };
        int32_t status = call(get(), args..., forward, &context);
        if (context.thrown) std::rethrow_exception(context.thrown);
        return Attempt<>(settle(status));
    }
};

class Journal : public detail::Owner<txk_cicada_journal, txk_cicada_journal_destroy> {
public:
    // Recovers the store. It keeps a buffer for checkpoints, but not the disk.
    Journal(const Store &store, const txk_cicada_disk &disk)
        : Owner(txk_cicada_journal_layout), buffer_(store.max_block_bytes()) {
        size_t size, align;
        detail::check(txk_cicada_worker_layout(store.get(), &size, &align));
        Buffer scratch(size + align);
        void *start = scratch.data();
        size_t room = scratch.size();
        std::align(align, size, start, room);
        for (size_t needed = 0;; buffer_.resize(needed)) {
            txk_detail words;
            words.text[0] = 0;
            int32_t status = txk_cicada_journal_open(memory_, size_, store.get(), &disk, start, room, buffer_.data(),
                                                     buffer_.size(), &needed, &handle_, &words);
            if (status != TXK_E_SHORT_BUFFER && detail::check(status, words.text)) return;
        }
    }

    uint64_t log_bytes() { return *detail::poll<uint64_t>(txk_cicada_journal_log_bytes, get()); }
    uint64_t checkpoint_bytes() { return *detail::poll<uint64_t>(txk_cicada_journal_checkpoint_bytes, get()); }

    // Gives TXK_CICADA_WORKING, TXK_CICADA_WAITING or TXK_CICADA_DONE.
    uint32_t checkpoint(const txk_cicada_disk &disk) {
        uint32_t progress = 0;
        detail::explained(txk_cicada_journal_checkpoint, get(), &disk, buffer_.data(), buffer_.size(), &progress);
        return progress;
    }

    // Without this, the destructor leaves the files as a crash would.
    void close(const txk_cicada_disk &disk) { detail::explained(txk_cicada_journal_close, get(), &disk); }

private:
    Buffer buffer_;
};

} // namespace cicada

inline std::vector<txk_metric> metrics(const txk_cicada_store_counters &counters) {
    return detail::metrics(txk_cicada_store_counters_metrics, counters);
}

inline std::string metric_help(const txk_cicada_store_counters &, size_t index) {
    return detail::words(txk_cicada_store_counters_help, index);
}

inline std::vector<txk_metric> metrics(const txk_cicada_worker_counters &counters) {
    return detail::metrics(txk_cicada_worker_counters_metrics, counters);
}

inline std::string metric_help(const txk_cicada_worker_counters &, size_t index) {
    return detail::words(txk_cicada_worker_counters_help, index);
}

} // namespace txkit

#endif
