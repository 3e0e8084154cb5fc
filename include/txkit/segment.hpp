// Replicas that coordinate only between segments. txkit.hpp has the conventions.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef TXKIT_SEGMENT_HPP
#define TXKIT_SEGMENT_HPP

#include "owner.hpp"

namespace txkit {
namespace segment {

using Object = txk_segment_object;
using Ended = txk_segment_ended;

// `State` and `Txn` are the structs that the object's callbacks take.
template <class State, class Txn> class Replica : public detail::Owner<txk_segment_replica, txk_segment_replica_destroy> {
    static_assert(std::is_trivially_copyable_v<State> && std::is_trivially_copyable_v<Txn>, "they are copied as bytes");
    static_assert(alignof(State) <= 8 && alignof(Txn) <= 8, "callbacks get them aligned to 8");

public:
    using Config = txk_segment_replica_config;

    static Config defaults() { return *detail::sized<Config>(txk_segment_replica_config_default); }

    Replica(const Config &config, const Object &object, uint64_t now_ns)
        : Owner(txk_segment_replica_layout, detail::checked(txk_segment_replica_config_check, config, &object), &object) {
        detail::check(txk_segment_replica_init(memory_, size_, &config, &object, now_ns, &handle_));
    }

    State state(uint32_t object) { return *detail::sized<State>(txk_segment_replica_get_state, get(), object); }

    uint64_t epoch(uint32_t object) { return *detail::poll<uint64_t>(txk_segment_replica_get_epoch, get(), object); }

    txk_segment_replica_counters counters() {
        return *detail::sized<txk_segment_replica_counters>(txk_segment_replica_get_counters, get());
    }

    size_t min_buffer_bytes() { return *detail::poll<size_t>(txk_segment_replica_min_buffer_bytes, get()); }

    // TXK_COMMITTED, TXK_ABORTED or TXK_SEGMENT_COORDINATING. Empty while the object is frozen.
    [[nodiscard]] std::optional<uint32_t> execute(uint32_t object, const Txn &txn) {
        uint32_t outcome;
        int32_t status = txk_segment_replica_execute(get(), object, &txn, sizeof txn, &outcome);
        return unless_frozen(status) ? std::optional(outcome) : std::nullopt;
    }

    // False while the object is frozen.
    [[nodiscard]] bool coordinate(uint32_t object, const Txn &txn) {
        return unless_frozen(txk_segment_replica_coordinate(get(), object, &txn, sizeof txn));
    }

    std::optional<Ended> poll_event() { return detail::poll<Ended>(txk_segment_replica_poll_event, get()); }

    void handle_message(uint64_t now_ns, std::string_view message) {
        detail::check(txk_segment_replica_handle_message(get(), now_ns, message.data(), message.size()));
    }

    // `buffer` grows to hold one object. Make it larger for messages about many.
    std::optional<std::string_view> poll_transmit(uint64_t now_ns, Buffer &buffer, uint32_t &to) {
        return detail::message(buffer, [&](auto... out) { return txk_segment_replica_poll_transmit(get(), now_ns, out..., &to); });
    }

    void handle_timeout(uint64_t now_ns) { detail::check(txk_segment_replica_handle_timeout(get(), now_ns)); }

    std::optional<uint64_t> poll_timeout() { return detail::poll<uint64_t>(txk_segment_replica_poll_timeout, get()); }

    std::optional<std::string_view> poll_persist(Buffer &buffer, uint64_t &sequence) {
        return detail::message(buffer, [&](auto... out) { return txk_segment_replica_poll_persist(get(), out..., &sequence); });
    }

    void handle_persisted(uint64_t now_ns, uint64_t sequence) { detail::check(txk_segment_replica_handle_persisted(get(), now_ns, sequence)); }

    void persist_all() { detail::check(txk_segment_replica_persist_all(get())); }

    // Takes the first record of `bytes`, and gives its length.
    size_t recover(std::string_view bytes) {
        return *detail::poll<size_t>(txk_segment_replica_recover, get(), bytes.data(), bytes.size());
    }

    void stop() { detail::check(txk_segment_replica_stop(get())); }

private:
    static bool unless_frozen(int32_t status) { return status != TXK_E_FROZEN && detail::check(status); }
};

} // namespace segment

inline std::vector<txk_metric> metrics(const txk_segment_replica_counters &counters) {
    return detail::metrics(txk_segment_replica_counters_metrics, counters);
}

inline std::string metric_help(const txk_segment_replica_counters &, size_t index) {
    return detail::words(txk_segment_replica_counters_help, index);
}

} // namespace txkit

#endif
