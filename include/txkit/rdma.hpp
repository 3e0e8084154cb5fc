// RDMA channels, tables and fabrics. txkit.hpp has the conventions.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef TXKIT_RDMA_HPP
#define TXKIT_RDMA_HPP

#include "owner.hpp"

namespace txkit {
namespace rdma {

class AddressCache : public detail::Owner<txk_rdma_cache, txk_rdma_cache_destroy> {
public:
    explicit AddressCache(uint32_t capacity) : Owner(txk_rdma_cache_layout, capacity) {
        detail::check(txk_rdma_cache_init(memory_, size_, capacity, &handle_));
    }

    std::optional<txk_slot> find(uint64_t fingerprint) {
        return detail::poll<txk_slot>(txk_rdma_cache_get, get(), fingerprint);
    }

    void insert(uint64_t fingerprint, const txk_slot &slot) {
        detail::check(txk_rdma_cache_insert(get(), fingerprint, &slot));
    }

    void clear() { detail::check(txk_rdma_cache_clear(get())); }
};

class Table : public detail::Owner<txk_rdma_table, txk_rdma_table_destroy> {
public:
    Table(void *slots, size_t slots_bytes, uint64_t boot) : Table() {
        detail::check(txk_rdma_table_init(memory_, size_, slots, slots_bytes, boot, &handle_));
    }

    // Empty if the image is larger than the table.
    std::optional<txk_slot> publish(const txk_slot *previous, std::string_view key, std::string_view image) {
        txk_slot slot;
        txk_bytes part = bytes(image);
        int32_t status = txk_rdma_table_publish(get(), previous, key.data(), key.size(), &part, 1, &slot);
        return status != TXK_E_TOO_LARGE && detail::check(status) ? std::optional(slot) : std::nullopt;
    }

    txk_rdma_table_counters counters() { return *detail::sized<txk_rdma_table_counters>(txk_rdma_table_get_counters, get()); }

    bool is_live(const txk_slot &slot) { return detail::check(txk_rdma_table_is_live(get(), &slot)); }

    void retire(const txk_slot &slot) { detail::check(txk_rdma_table_retire(get(), &slot)); }

    // It stays valid when the table is moved.
    txk_mirror mirror() { return *detail::sized<txk_mirror>(txk_rdma_table_mirror, get()); }

private:
    friend class ShmListener;
    friend class VerbsDevice;
    Table() : Owner(txk_rdma_table_layout) {}
};

class Channel : public detail::Owner<txk_rdma_channel, txk_rdma_channel_destroy> {
public:
    using Config = txk_rdma_channel_config;

    static Config defaults() { return *detail::sized<Config>(txk_rdma_channel_config_default); }

    static txk_rdma_sizes sizes(const Config &config) {
        return *detail::sized<txk_rdma_sizes>(txk_rdma_channel_config_sizes, &config);
    }

    Channel(const Config &config, const txk_rdma_fabric &fabric) : Channel() {
        detail::checked(txk_rdma_channel_config_check, config);
        detail::check(txk_rdma_channel_init(memory_, size_, &config, &fabric, &handle_));
    }

    // Empty if the listener is behind. Go on with `open`.
    static std::optional<Channel> connect_shm(const char *name, uint64_t protocol, uint32_t mode, uint64_t nonce) {
        Channel channel;
        bool made = detail::explained(txk_rdma_shm_connect, channel.memory_, channel.size_, name, protocol, mode,
                                      nonce, &channel.handle_);
        return made ? std::optional(std::move(channel)) : std::nullopt;
    }

    [[nodiscard]] bool open() { return detail::explained(txk_rdma_channel_open, get()); }

    // On verbs: what the peer needs to `connect`.
    std::string offer() {
        std::string offer(TXK_RDMA_VERBS_OFFER_BYTES, 0);
        detail::check(txk_rdma_verbs_offer(get(), offer.data()));
        return offer;
    }

    static Config config_of(std::string_view offer) {
        return *detail::sized<Config>(txk_rdma_verbs_offer_config, offer.data(), offer.size());
    }

    void connect(std::string_view offer) { detail::explained(txk_rdma_verbs_connect, get(), offer.data(), offer.size()); }

    int fd() { return *detail::poll<int>(txk_rdma_channel_fd, get()); }

    txk_rdma_channel_counters counters() { return *detail::sized<txk_rdma_channel_counters>(txk_rdma_channel_get_counters, get()); }

    bool can_send() { return detail::check(txk_rdma_channel_can_send(get())); }

    // Moves `rest` past what was sent. True once the message is complete.
    [[nodiscard]] bool send(std::string_view &rest) {
        txk_bytes left = bytes(rest);
        bool complete = detail::check(txk_rdma_channel_send(get(), &left));
        rest = view(left);
        return complete;
    }

    void flush() { detail::check(txk_rdma_channel_flush(get())); }

    // Keep one buffer for each channel. A message that outgrows `max_bytes` is TXK_E_TOO_LARGE.
    std::optional<std::string_view> receive(Buffer &buffer, size_t max_bytes = 64 << 20) {
        return detail::message(buffer, [&](char *data, size_t capacity, size_t *len) {
            int32_t status = txk_rdma_channel_receive(get(), data, capacity, len);
            return status == TXK_E_SHORT_BUFFER && *len > max_bytes ? TXK_E_TOO_LARGE : status;
        });
    }

    // False if it cannot be read, now or ever; ask for the key by message instead.
    [[nodiscard]] bool read(const txk_slot &slot, std::string_view key, uint64_t token) {
        int32_t status = txk_rdma_channel_read(get(), &slot, key.data(), key.size(), token);
        return status != TXK_E_TOO_LARGE && detail::check(status);
    }

    std::optional<txk_rdma_read> poll_read() {
        return detail::poll<txk_rdma_read>(txk_rdma_channel_poll_read, get());
    }

    [[nodiscard]] bool arm(uint32_t wanted) { return detail::check(txk_rdma_channel_arm(get(), wanted)); }

    void disarm() { detail::check(txk_rdma_channel_disarm(get())); }

    void handle_signal() { detail::check(txk_rdma_channel_handle_signal(get())); }

private:
    friend class ShmListener;
    friend class VerbsDevice;
    Channel() : Owner(txk_rdma_channel_layout) {}
};

class ShmListener : public detail::Owner<txk_rdma_shm_listener, txk_rdma_shm_listener_destroy> {
public:
    ShmListener(const char *name, size_t table_bytes, uint64_t boot) : Owner(txk_rdma_shm_listener_layout) {
        detail::explained(txk_rdma_shm_listener_init, memory_, size_, table_.memory_, table_.size_, name,
                          table_bytes, boot, &handle_, &table_.handle_);
    }

    Table &table() noexcept { return table_; }

    int fd() { return *detail::poll<int>(txk_rdma_shm_listener_fd, get()); }

    // Go on with `Channel::open`.
    std::optional<Channel> accept(uint64_t protocol) {
        Channel channel;
        bool made = detail::explained(txk_rdma_shm_accept, get(), channel.memory_, channel.size_, protocol,
                                      &channel.handle_);
        return made ? std::optional(std::move(channel)) : std::nullopt;
    }

private:
    Table table_;
};

class VerbsDevice : public detail::Owner<txk_rdma_verbs_device, txk_rdma_verbs_device_destroy> {
public:
    explicit VerbsDevice(const char *selector = "", ibv_pd *pd = nullptr) : Owner(txk_rdma_verbs_device_layout) {
        detail::explained(txk_rdma_verbs_device_init, memory_, size_, selector, pd, &handle_);
    }

    Table table(size_t table_bytes, uint64_t boot, ibv_mr *region = nullptr) {
        Table table;
        detail::explained(txk_rdma_verbs_table_init, get(), table.memory_, table.size_, region, table_bytes, boot,
                          &table.handle_);
        return table;
    }

    // Go on with `Channel::offer` and `Channel::connect`.
    Channel channel(const Channel::Config &config, Table *table = nullptr, const txk_rdma_verbs_parts *parts = nullptr) {
        Channel channel;
        detail::explained(txk_rdma_verbs_channel_init, get(), channel.memory_, channel.size_, &config,
                          table ? table->get() : nullptr, parts, &channel.handle_);
        return channel;
    }
};

} // namespace rdma

inline std::vector<txk_metric> metrics(const txk_rdma_channel_counters &counters) {
    return detail::metrics(txk_rdma_channel_counters_metrics, counters);
}

inline std::string metric_help(const txk_rdma_channel_counters &, size_t index) {
    return detail::words(txk_rdma_channel_counters_help, index);
}

inline std::vector<txk_metric> metrics(const txk_rdma_table_counters &counters) {
    return detail::metrics(txk_rdma_table_counters_metrics, counters);
}

inline std::string metric_help(const txk_rdma_table_counters &, size_t index) {
    return detail::words(txk_rdma_table_counters_help, index);
}

} // namespace txkit

#endif
