// The log and snapshot of a Raft node or replica. txkit.hpp has the conventions.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef TXKIT_RAFT_FILES_HPP
#define TXKIT_RAFT_FILES_HPP

#include "raft.hpp"

namespace txkit {
namespace raft {

// It keeps a buffer, which grows to the longest record or snapshot. The bytes that a call gives are a
// part of that, and last until the next call. The disk's context must outlast the files.
class Files : public detail::Owner<txk_raft_files, txk_raft_files_destroy> {
public:
    using Config = txk_raft_files_config;

    static Config defaults() { return *detail::sized<Config>(txk_raft_files_config_default); }

    Files(const Config &config, const Members &founders, const txk_disk &disk) : Files(config) {
        detail::explained(txk_raft_files_open, memory_, size_, &config, founders.data(), founders.size(), &disk, &handle_);
    }

    static Files open_read_only(const Config &config, const txk_disk &disk) {
        Files files(config);
        detail::explained(txk_raft_files_open_read_only, files.memory_, files.size_, &config, &disk, &files.handle_);
        return files;
    }

    static void create_restored(const Config &config, const Members &founders, const txk_disk &disk, std::string_view snapshot) {
        detail::explained(txk_raft_files_create_restored, &config, founders.data(), founders.size(), &disk, snapshot.data(),
                          snapshot.size());
    }

    uint64_t id() { return *detail::poll<uint64_t>(txk_raft_files_get_id, get()); }

    Members founders() {
        Members founders;
        detail::list(founders, txk_raft_files_get_founders, get());
        return founders;
    }

    // `restored(state)` takes a snapshot's state, and returns whether it is valid. It must not throw.
    // Both give the length of a torn write that was dropped, or 0.
    template <class Restored> uint64_t replay(Node &node, Restored restored) {
        txk_raft_restored call = [](void *context, const void *state, size_t len) noexcept -> int32_t {
            return !(*static_cast<Restored *>(context))(view({state, len}));
        };
        uint64_t torn_bytes = 0;
        with_room([&](txk_detail *words, auto... room) {
            return txk_raft_files_replay_node(get(), node.get(), call, &restored, room..., &torn_bytes, words);
        });
        return torn_bytes;
    }

    uint64_t replay(Replica &replica) {
        uint64_t torn_bytes = 0;
        with_room([&](txk_detail *words, auto... room) {
            return txk_raft_files_replay_replica(get(), replica.get(), room..., &torn_bytes, words);
        });
        return torn_bytes;
    }

    bool has_backlog() { return detail::check(txk_raft_files_has_backlog(get())); }

    // Repeat either until it is false.
    bool append(Node &node, uint64_t now_ns) { return append(txk_raft_files_append_node, node.get(), now_ns); }
    bool append(Replica &replica, uint64_t now_ns) { return append(txk_raft_files_append_replica, replica.get(), now_ns); }

    bool is_snapshot_due(uint64_t applied) { return detail::check(txk_raft_files_is_snapshot_due(get(), applied)); }

    void save(std::string_view snapshot) { detail::explained(txk_raft_files_save, get(), snapshot.data(), snapshot.size()); }

    // Gives the whole snapshot, once it is durable.
    [[nodiscard]] std::optional<std::string_view> receive(const txk_raft_chunk &chunk) {
        auto len = with_room([&](txk_detail *words, auto... room) { return txk_raft_files_receive(get(), &chunk, room..., words); });
        return len ? std::optional(std::string_view(buffer_.data(), *len)) : std::nullopt;
    }

    std::optional<txk_raft_fetched> fetch(const txk_raft_fetch &fetch) {
        txk_raft_fetched fetched;
        auto call = [&](txk_detail *words, auto... room) { return txk_raft_files_fetch(get(), &fetch, room..., &fetched, words); };
        return with_room(call) ? std::optional(fetched) : std::nullopt;
    }

private:
    // At first. It bounds a group of records that share a sync, and a chunk.
    static constexpr size_t buffer_bytes = 1 << 20;

    explicit Files(const Config &config)
        : Owner(txk_raft_files_layout, detail::checked(txk_raft_files_config_check, config)), buffer_(buffer_bytes) {}

    // Repeats `call(&words, data, capacity, &len)` until the buffer is long enough.
    template <class Call> std::optional<size_t> with_room(Call call) {
        return detail::fill(buffer_, [&](auto... room) {
            txk_detail words;
            words.text[0] = 0;
            int32_t status = call(&words, room...);
            if (status != TXK_E_SHORT_BUFFER) detail::check(status, words.text);
            return status;
        });
    }

    template <class Call, class Handle> bool append(Call call, Handle *core, uint64_t now_ns) {
        return with_room([&](txk_detail *words, auto... room) { return call(get(), core, now_ns, room..., words); }).has_value();
    }

    Buffer buffer_;
};

} // namespace raft
} // namespace txkit

#endif
