// DSTM clients, codecs and the in-memory store. txkit.hpp has the conventions.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef TXKIT_DSTM_HPP
#define TXKIT_DSTM_HPP

#include "owner.hpp"

namespace txkit {
namespace dstm {

using Txn = uint64_t;
using Command = txk_dstm_command;
using Reply = txk_dstm_reply;

inline std::string name_of_key(const char *prefix, std::string_view key) {
    return detail::poll<txk_dstm_name>(txk_dstm_name_of_key, prefix, key.data(), key.size())->text;
}

inline std::optional<uint32_t> sweep_pass(const char *prefix, std::string_view name) {
    return detail::poll<uint32_t>(txk_dstm_name_sweep_pass, prefix, name.data(), name.size());
}

inline uint64_t server_id(std::string_view name) { return *detail::poll<uint64_t>(txk_dstm_server_id, name.data(), name.size()); }

inline size_t place(std::string_view item, const std::vector<uint64_t> &ids) {
    return *detail::poll<size_t>(txk_dstm_place, item.data(), item.size(), ids.data(), ids.size());
}

class Client : public detail::Owner<txk_dstm_client, txk_dstm_client_destroy> {
public:
    using Config = txk_dstm_client_config;
    using Owner::get;

    static Config defaults() { return *detail::sized<Config>(txk_dstm_client_config_default); }

    Client(const Config &config, uint64_t now_ns)
        : Owner(txk_dstm_client_layout, detail::checked(txk_dstm_client_config_check, config)) {
        detail::check(txk_dstm_client_init(memory_, size_, &config, now_ns, &handle_));
    }

    txk_dstm_client_counters counters() { return *detail::sized<txk_dstm_client_counters>(txk_dstm_client_get_counters, get()); }

    bool is_idle() { return detail::check(txk_dstm_client_is_idle(get())); }

    // Empty if the client is full.
    [[nodiscard]] std::optional<Txn> begin(uint64_t now_ns, uint32_t priority = 0) {
        Txn txn;
        return detail::unless_full(txk_dstm_client_begin(get(), now_ns, priority, &txn)) ? std::optional(txn) : std::nullopt;
    }

    void declare(Txn txn, std::string_view key, uint32_t usage) {
        detail::check(txk_dstm_client_declare(get(), txn, key.data(), key.size(), usage));
    }

    void open(uint64_t now_ns, Txn txn) { detail::check(txk_dstm_client_open(get(), now_ns, txn)); }

    // The bytes last until the next call other than this one.
    std::optional<std::string_view> get(Txn txn, std::string_view key) {
        auto value = detail::poll<txk_bytes>(txk_dstm_client_get, get(), txn, key.data(), key.size());
        return value ? std::optional(view(*value)) : std::nullopt;
    }

    void set(Txn txn, std::string_view key, std::string_view value) {
        detail::check(txk_dstm_client_set(get(), txn, key.data(), key.size(), value.data(), value.size()));
    }

    void remove(Txn txn, std::string_view key) { detail::check(txk_dstm_client_delete(get(), txn, key.data(), key.size())); }

    void commit(uint64_t now_ns, Txn txn) { detail::check(txk_dstm_client_commit(get(), now_ns, txn)); }

    void abort(uint64_t now_ns, Txn txn) { detail::check(txk_dstm_client_abort(get(), now_ns, txn)); }

    // Empty if the client is full, or if `name` has no `sweep_pass`.
    [[nodiscard]] std::optional<Txn> sweep(uint64_t now_ns, std::string_view name, uint64_t began_before_ns, bool repairs = false) {
        Txn txn;
        int32_t status = txk_dstm_client_sweep(get(), now_ns, name.data(), name.size(), began_before_ns, repairs, &txn);
        return detail::unless_full(status) ? std::optional(txn) : std::nullopt;
    }

    // The command points into `buffer`.
    std::optional<Command> poll_command(Buffer &buffer, uint64_t &tag) {
        Command command;
        auto call = [&](auto... out) { return txk_dstm_client_poll_command(get(), out..., &tag, &command); };
        return detail::fill(buffer, call) ? std::optional(command) : std::nullopt;
    }

    void handle_reply(uint64_t now_ns, uint64_t tag, const Reply &reply) {
        detail::check(txk_dstm_client_handle_reply(get(), now_ns, tag, &reply));
    }

    std::optional<txk_dstm_event> poll_event(txk_detail *words = nullptr) {
        return detail::poll<txk_dstm_event>([&](auto *event) { return txk_dstm_client_poll_event(get(), event, words); });
    }

    void handle_timeout(uint64_t now_ns) { detail::check(txk_dstm_client_handle_timeout(get(), now_ns)); }

    std::optional<uint64_t> poll_timeout() { return detail::poll<uint64_t>(txk_dstm_client_poll_timeout, get()); }
};

class Store : public detail::Owner<txk_dstm_store, txk_dstm_store_destroy> {
public:
    Store(uint32_t max_items, size_t bytes) : Owner(txk_dstm_store_layout, max_items, bytes) {
        detail::check(txk_dstm_store_init(memory_, size_, max_items, bytes, &handle_));
    }

    // The bytes of these two last until the next command.
    Reply execute(const Command &command) { return *detail::poll<Reply>(txk_dstm_store_execute, get(), &command); }

    void names(std::vector<txk_bytes> &out) { detail::list(out, txk_dstm_store_names, get()); }
};

// An encoder's result lies in `buffer`. A decoder takes what it used off the front of `input`, or
// gives nothing if it needs more.

template <class T, class Call, class... Args> std::optional<T> decoded(std::string_view &input, Call call, Args... args) {
    T value;
    size_t used;
    if (!detail::explained(call, input.data(), input.size(), args..., &value, &used)) return std::nullopt;
    input.remove_prefix(used);
    return value;
}

template <class Call, class... Args> std::string_view encoded(Buffer &buffer, Call call, Args... args) {
    return *detail::message(buffer, [&](auto... out) { return call(args..., out...); });
}

namespace memcached {

inline std::string_view encode_settings(Buffer &buffer) { return encoded(buffer, txk_dstm_memcached_encode_settings); }

inline bool decode_settings(std::string_view &input, uint32_t max_item_bytes) {
    size_t used = 0;
    bool is_whole = detail::explained(txk_dstm_memcached_decode_settings, input.data(), input.size(), max_item_bytes, &used);
    input.remove_prefix(used);
    return is_whole;
}

inline std::string_view encode(const Command &command, Buffer &buffer) { return encoded(buffer, txk_dstm_memcached_encode, &command); }

inline std::optional<Reply> decode(std::string_view &input, bool is_get, uint64_t connection) {
    return decoded<Reply>(input, txk_dstm_memcached_decode, is_get, connection);
}

inline std::string_view encode_list(Buffer &buffer) { return encoded(buffer, txk_dstm_memcached_encode_list); }

inline std::optional<txk_dstm_listed> decode_name(std::string_view &input) {
    return decoded<txk_dstm_listed>(input, txk_dstm_memcached_decode_name);
}

} // namespace memcached

namespace redis {

inline std::string_view encode_greeting(std::optional<std::string_view> password, Buffer &buffer) {
    txk_bytes given = bytes(password.value_or(""));
    return encoded(buffer, txk_dstm_redis_encode_greeting, password ? &given : nullptr);
}

class Session : public detail::Owner<txk_dstm_redis_session, txk_dstm_redis_session_destroy> {
public:
    static std::optional<Session> decode_greeting(std::string_view &input, const char *prefix) {
        Session made;
        size_t used = 0;
        if (!detail::explained(txk_dstm_redis_session_init, made.memory_, made.size_, prefix, input.data(), input.size(), &used, &made.handle_))
            return std::nullopt;
        input.remove_prefix(used);
        return made;
    }

    std::string_view encode(const Command &command, Buffer &buffer) { return encoded(buffer, txk_dstm_redis_session_encode, get(), &command); }

private:
    Session() : Owner(txk_dstm_redis_session_layout) {}
};

inline std::optional<Reply> decode(std::string_view &input, bool is_get, uint64_t connection) {
    return decoded<Reply>(input, txk_dstm_redis_decode, is_get, connection);
}

inline std::string_view encode_list(const char *prefix, uint64_t cursor, Buffer &buffer) {
    return encoded(buffer, txk_dstm_redis_encode_list, prefix, cursor);
}

// Gives the next cursor, and replaces the contents of `names`.
inline std::optional<uint64_t> decode_list(std::string_view &input, std::vector<txk_bytes> &names) {
    return decoded<uint64_t>(input, [&](const char *data, size_t len, auto... out) {
        for (size_t count = 0;;) {
            int32_t status = txk_dstm_redis_decode_list(data, len, names.data(), names.size(), &count, out...);
            names.resize(count);
            if (status != TXK_E_SHORT_BUFFER) return status;
        }
    });
}

} // namespace redis
} // namespace dstm

inline std::vector<txk_metric> metrics(const txk_dstm_client_counters &counters) {
    return detail::metrics(txk_dstm_client_counters_metrics, counters);
}

inline std::string metric_help(const txk_dstm_client_counters &, size_t index) {
    return detail::words(txk_dstm_client_counters_help, index);
}

} // namespace txkit

#endif
