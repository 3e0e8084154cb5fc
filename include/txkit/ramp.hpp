// RAMP partitions and clients. txkit.hpp has the conventions.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef TXKIT_RAMP_HPP
#define TXKIT_RAMP_HPP

#include "owner.hpp"

namespace txkit {
namespace ramp {

using Txn = uint64_t;

// These two borrow their arguments, which must last until `Client::write` has returned.
inline txk_change put(std::string_view key, std::string_view value) noexcept {
    return {bytes(key), bytes(value), 0};
}

inline txk_change del(std::string_view key) noexcept { return {bytes(key), {nullptr, 0}, 1}; }

inline std::string describe(const txk_ramp_ended &event) {
    return detail::words(txk_ramp_ended_describe, &event);
}

inline uint32_t partition_of(std::string_view key, uint32_t partitions) {
    return *detail::poll<uint32_t>(txk_ramp_partition_of, key.data(), key.size(), partitions);
}

inline bool is_message(std::string_view bytes) { return detail::check(txk_ramp_is_message(bytes.data(), bytes.size())); }

// Replaces the contents of `out` with changes that point into `batch`.
inline void changes(std::string_view batch, std::vector<txk_change> &out) {
    detail::list(out, txk_ramp_batch_changes, batch.data(), batch.size());
}

inline void renew_boot(std::string &first_value, uint64_t seed) {
    detail::check(txk_ramp_renew_boot(first_value.data(), first_value.size(), seed));
}

class Partition : public detail::Owner<txk_ramp_partition, txk_ramp_partition_destroy> {
public:
    using Config = txk_ramp_partition_config;

    static Config defaults() { return *detail::sized<Config>(txk_ramp_partition_config_default); }

    static txk_ramp_storage_needs storage_needs(const Config &config) {
        return *detail::sized<txk_ramp_storage_needs>(txk_ramp_partition_storage_needs, &config);
    }

    static void check_stored(const Config &config, std::string_view name, std::string_view value) {
        detail::explained(txk_ramp_partition_check_stored, &config, name.data(), name.size(), value.data(), value.size());
    }

    // The mirror's table must outlive the partition.
    Partition(const Config &config, uint64_t now_ns, const txk_mirror *mirror = nullptr)
        : Owner(txk_ramp_partition_layout, detail::checked(txk_ramp_partition_config_check, config)) {
        detail::check(txk_ramp_partition_init(memory_, size_, &config, mirror, now_ns, &handle_));
    }

    txk_ramp_partition_counters counters() {
        return *detail::sized<txk_ramp_partition_counters>(txk_ramp_partition_get_counters, get());
    }

    // False if too many replies are waiting.
    [[nodiscard]] bool handle_message(uint64_t now_ns, uint64_t from, std::string_view message) {
        return detail::unless_full(
            txk_ramp_partition_handle_message(get(), now_ns, from, message.data(), message.size()));
    }

    void handle_timeout(uint64_t now_ns) { detail::check(txk_ramp_partition_handle_timeout(get(), now_ns)); }

    void recover(uint64_t now_ns, std::string_view name, std::string_view value) {
        detail::explained(txk_ramp_partition_recover, get(), now_ns, name.data(), name.size(), value.data(), value.size());
    }

    std::optional<std::string_view> poll_persist(Buffer &buffer, uint64_t &sequence) {
        return detail::message(buffer, [&](auto... out) { return txk_ramp_partition_poll_persist(get(), out..., &sequence); });
    }

    void handle_persisted(uint64_t now_ns, uint64_t sequence) {
        detail::check(txk_ramp_partition_handle_persisted(get(), now_ns, sequence));
    }

    std::optional<txk_ramp_destination> next_destination() {
        return detail::poll<txk_ramp_destination>(txk_ramp_partition_next_destination, get());
    }

    std::optional<std::string_view> poll_transmit(uint64_t now_ns, Buffer &buffer, txk_ramp_destination &to) {
        return detail::message(buffer, [&](char *data, size_t capacity, size_t *len) {
            return txk_ramp_partition_poll_transmit(get(), now_ns, data, capacity, len, &to);
        });
    }

    std::optional<uint64_t> poll_timeout() {
        return detail::poll<uint64_t>(txk_ramp_partition_poll_timeout, get());
    }
};

class Client : public detail::Owner<txk_ramp_client, txk_ramp_client_destroy> {
public:
    using Config = txk_ramp_client_config;

    static Config defaults() { return *detail::sized<Config>(txk_ramp_client_config_default); }

    Client(const Config &config, uint64_t now_ns)
        : Owner(txk_ramp_client_layout, detail::checked(txk_ramp_client_config_check, config)) {
        detail::check(txk_ramp_client_init(memory_, size_, &config, now_ns, &handle_));
        keys_.reserve(config.max_txn_keys);
        addresses_.reserve(config.max_txn_keys);
    }

    txk_ramp_client_counters counters() {
        return *detail::sized<txk_ramp_client_counters>(txk_ramp_client_get_counters, get());
    }

    std::optional<txk_ramp_limits> limits() {
        return detail::sized<txk_ramp_limits>(txk_ramp_client_get_limits, get());
    }

    // `keys` is a range of strings. Empty if the client is full.
    template <class Keys = std::initializer_list<std::string_view>>
    [[nodiscard]] std::optional<Txn> read(uint64_t now_ns, const Keys &keys) {
        using Traits = std::iterator_traits<decltype(std::begin(keys))>;
        using Key = typename Traits::reference;
        static_assert((std::is_lvalue_reference_v<Key> && std::is_base_of_v<std::forward_iterator_tag, typename Traits::iterator_category>) ||
                          std::is_same_v<Key, std::string_view>,
                      "every key must outlive the loop over them; gather them in a container first");
        keys_.clear();
        for (const auto &key : keys) keys_.push_back(bytes(key));
        Txn txn;
        int32_t status = txk_ramp_client_read(get(), now_ns, keys_.data(), keys_.size(), &txn);
        return detail::unless_full(status) ? std::optional(txn) : std::nullopt;
    }

    // `changes` is an array of what `put` and `del` return. Empty if the client is full.
    template <class Changes = std::initializer_list<txk_change>>
    [[nodiscard]] std::optional<Txn> write(uint64_t now_ns, const Changes &changes) {
        Txn txn;
        int32_t status = txk_ramp_client_write(get(), now_ns, std::data(changes), std::size(changes), &txn);
        return detail::unless_full(status) ? std::optional(txn) : std::nullopt;
    }

    // Replaces the contents of `out`. The views last until `release`.
    void values(Txn txn, std::vector<std::optional<std::string_view>> &out) {
        detail::list(keys_, txk_ramp_client_values, get(), txn);
        out.clear();
        for (txk_bytes value : keys_) out.push_back(detail::value(value));
    }

    void release(Txn txn) { detail::check(txk_ramp_client_release(get(), txn)); }

    // Gives the slots that the message announces, which last until the next call.
    const std::vector<txk_ramp_address> &handle_message(uint64_t now_ns, uint32_t partition,
                                                        std::string_view message) {
        size_t count = 0;
        addresses_.resize(addresses_.capacity());
        detail::check(txk_ramp_client_handle_message(get(), now_ns, partition, message.data(), message.size(),
                                                     addresses_.data(), addresses_.size(), &count));
        addresses_.resize(count);
        return addresses_;
    }

    // An empty image is a miss.
    void handle_fetched(uint64_t now_ns, uint64_t token, std::string_view image) {
        detail::check(txk_ramp_client_handle_fetched(get(), now_ns, token, image.data(), image.size()));
    }

    void handle_disconnect(uint64_t now_ns, uint32_t partition) {
        detail::check(txk_ramp_client_handle_disconnect(get(), now_ns, partition));
    }

    void handle_timeout(uint64_t now_ns) { detail::check(txk_ramp_client_handle_timeout(get(), now_ns)); }

    std::optional<txk_ramp_fetch> poll_fetch() {
        return detail::poll<txk_ramp_fetch>(txk_ramp_client_poll_fetch, get());
    }

    std::optional<uint32_t> next_destination() {
        return detail::poll<uint32_t>(txk_ramp_client_next_destination, get());
    }

    std::optional<std::string_view> poll_transmit_to(uint64_t now_ns, uint32_t partition, Buffer &buffer) {
        return detail::message(buffer, [&](char *data, size_t capacity, size_t *len) {
            return txk_ramp_client_poll_transmit_to(get(), now_ns, partition, data, capacity, len);
        });
    }

    std::optional<txk_ramp_ended> poll_event() {
        return detail::poll<txk_ramp_ended>(txk_ramp_client_poll_event, get());
    }

    std::optional<uint64_t> poll_timeout() {
        return detail::poll<uint64_t>(txk_ramp_client_poll_timeout, get());
    }

private:
    std::vector<txk_bytes> keys_;
    std::vector<txk_ramp_address> addresses_;
};

} // namespace ramp

inline std::vector<txk_metric> metrics(const txk_ramp_partition_counters &counters) {
    return detail::metrics(txk_ramp_partition_counters_metrics, counters);
}

inline std::string metric_help(const txk_ramp_partition_counters &, size_t index) {
    return detail::words(txk_ramp_partition_counters_help, index);
}

inline std::vector<txk_metric> metrics(const txk_ramp_client_counters &counters) {
    return detail::metrics(txk_ramp_client_counters_metrics, counters);
}

inline std::string metric_help(const txk_ramp_client_counters &, size_t index) {
    return detail::words(txk_ramp_client_counters_help, index);
}

} // namespace txkit

#endif
