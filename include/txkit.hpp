// txkit for C++17: move-only owners of the objects in txkit.h, which documents each call.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// An owner allocates its memory once, when it is made. TXK_NOT_READY is `false` or an empty
// optional, and so is TXK_E_FULL, which a busy program expects. Any other failure throws
// txkit::Error, or aborts where exceptions are off. `get()` gives the handle for the C calls.

#ifndef TXKIT_HPP
#define TXKIT_HPP

#include <cstdlib>
#include <initializer_list>
#include <iterator>
#include <memory>
#include <new>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "txkit.h"

namespace txkit {

class Error : public std::runtime_error {
public:
    Error(int32_t status, const char *words) : std::runtime_error(words), status_(status) {}
    int32_t status() const noexcept { return status_; }

private:
    int32_t status_;
};

inline txk_bytes bytes(std::string_view text) noexcept { return {text.data(), text.size()}; }

inline std::string_view view(txk_bytes bytes) noexcept {
    return {static_cast<const char *>(bytes.data), bytes.len};
}

// Holds one message, and grows to the longest.
using Buffer = std::vector<char>;

namespace detail {

// Whether the status is TXK_OK. Throws if it is negative.
inline bool check(int32_t status, const char *words = "") {
    if (status < 0) {
#if defined(__cpp_exceptions)
        throw Error(status, *words ? words : txk_strerror(status));
#else
        (void)words;
        std::abort();
#endif
    }
    return status == TXK_OK;
}

inline bool unless_full(int32_t status) { return status != TXK_E_FULL && check(status); }

// Calls a function whose last parameter is a txk_detail.
template <class Call, class... Args> bool explained(Call call, Args... args) {
    txk_detail detail;
    detail.text[0] = 0;
    return check(call(args..., &detail), detail.text);
}

// Calls a function whose last parameter is its result.
template <class T, class Call, class... Args> std::optional<T> poll(Call call, Args... args) {
    T value;
    return check(call(args..., &value)) ? std::optional<T>(value) : std::nullopt;
}

// The same, for a result that is followed by its size.
template <class T, class Call, class... Args> std::optional<T> sized(Call call, Args... args) {
    T value;
    return check(call(args..., &value, sizeof value)) ? std::optional<T>(value) : std::nullopt;
}

// Repeats `call(data, capacity, &len)` until `out` is long enough, and gives the length.
template <class T, class Call> std::optional<size_t> fill(std::vector<T> &out, Call call) {
    for (size_t len = 0;; out.resize(len)) {
        int32_t status = call(out.data(), out.size(), &len);
        if (status != TXK_E_SHORT_BUFFER) return check(status) ? std::optional(len) : std::nullopt;
    }
}

template <class Call> std::optional<std::string_view> message(Buffer &buffer, Call call) {
    auto len = fill(buffer, call);
    return len ? std::optional(std::string_view(buffer.data(), *len)) : std::nullopt;
}

template <class T, int32_t (*Destroy)(T *)> class Owner {
public:
    Owner(Owner &&other) noexcept { swap(other); }

    Owner &operator=(Owner &&other) noexcept {
        Owner(std::move(other)).swap(*this);
        return *this;
    }

    ~Owner() {
        // From within its own callback, the object is still in use.
        if (handle_ && Destroy(handle_) == TXK_E_BUSY) std::abort();
        if (memory_) ::operator delete(memory_, std::align_val_t(align_));
    }

    // NULL once moved from; calls then fail with TXK_E_NULL.
    T *get() const noexcept { return handle_; }

protected:
    template <class Layout, class... Args> explicit Owner(Layout *layout, Args... args) {
        check(layout(args..., &size_, &align_));
        memory_ = ::operator new(size_, std::align_val_t(align_));
    }

    T *handle_ = nullptr;
    void *memory_ = nullptr;
    size_t size_ = 0;

private:
    void swap(Owner &other) noexcept {
        std::swap(handle_, other.handle_);
        std::swap(memory_, other.memory_);
        std::swap(size_, other.size_);
        std::swap(align_, other.align_);
    }

    size_t align_ = 1;
};

template <class Config, class Check> const Config *checked(Check *call, const Config &config) {
    explained(call, &config);
    return &config;
}

} // namespace detail

namespace ramp {

using Txn = uint64_t;

// These two borrow their arguments, which must last until `Client::write` has returned.
inline txk_ramp_change put(std::string_view key, std::string_view value) noexcept {
    return {bytes(key), bytes(value), 0};
}

inline txk_ramp_change del(std::string_view key) noexcept { return {bytes(key), {nullptr, 0}, 1}; }

inline std::string describe(const txk_ramp_event &event) {
    return detail::poll<txk_detail>(txk_ramp_event_describe, &event)->text;
}

inline uint32_t partition_of(std::string_view key, uint32_t partitions) {
    return *detail::poll<uint32_t>(txk_ramp_partition_of, key.data(), key.size(), partitions);
}

class Partition : public detail::Owner<txk_ramp_partition, txk_ramp_partition_destroy> {
public:
    using Config = txk_ramp_partition_config;

    static Config defaults() { return *detail::sized<Config>(txk_ramp_partition_config_default); }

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

    std::optional<txk_ramp_terms> terms() {
        return detail::sized<txk_ramp_terms>(txk_ramp_client_get_terms, get());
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
    template <class Changes = std::initializer_list<txk_ramp_change>>
    [[nodiscard]] std::optional<Txn> write(uint64_t now_ns, const Changes &changes) {
        Txn txn;
        int32_t status = txk_ramp_client_write(get(), now_ns, std::data(changes), std::size(changes), &txn);
        return detail::unless_full(status) ? std::optional(txn) : std::nullopt;
    }

    // Replaces the contents of `out`. The views last until `release`.
    void values(Txn txn, std::vector<std::optional<std::string_view>> &out) {
        size_t count = *detail::fill(keys_, [&](txk_bytes *values, size_t capacity, size_t *len) {
            return txk_ramp_client_values(get(), txn, values, capacity, len);
        });
        out.assign(count, std::nullopt);
        for (size_t i = 0; i < count; i++) {
            if (keys_[i].data) out[i] = view(keys_[i]);
        }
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

    std::optional<txk_ramp_event> poll_event() {
        return detail::poll<txk_ramp_event>(txk_ramp_client_poll_event, get());
    }

    std::optional<uint64_t> poll_timeout() {
        return detail::poll<uint64_t>(txk_ramp_client_poll_timeout, get());
    }

private:
    std::vector<txk_bytes> keys_;
    std::vector<txk_ramp_address> addresses_;
};

} // namespace ramp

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
} // namespace txkit

#endif
