// Raft nodes, replicas and clients. txkit.hpp has the conventions.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef TXKIT_RAFT_HPP
#define TXKIT_RAFT_HPP

#include "owner.hpp"

namespace txkit {
namespace raft {

using Txn = uint64_t;
using Members = std::vector<txk_raft_member>;

inline txk_raft_member member(uint64_t id, std::string_view address = {}, bool is_voter = true) {
    txk_raft_member made = {id, is_voter, 0, address.size(), {}};
    if (address.size() > sizeof made.address) detail::check(TXK_E_RANGE, "the address is too long");
    address.copy(reinterpret_cast<char *>(made.address), address.size());
    return made;
}

inline std::string_view address(const txk_raft_member &member) noexcept {
    return {reinterpret_cast<const char *>(member.address), member.address_len};
}

// These borrow their arguments, which must last until `Client::submit` has returned.
inline txk_raft_operation get(std::string_view key) noexcept { return {TXK_RAFT_GET, bytes(key), {}, 0}; }

inline txk_raft_operation put(std::string_view key, std::string_view value) noexcept {
    return {TXK_RAFT_PUT, bytes(key), bytes(value), 0};
}

inline txk_raft_operation del(std::string_view key) noexcept { return {TXK_RAFT_DELETE, bytes(key), {}, 0}; }

inline txk_raft_operation add(std::string_view key, int64_t amount) noexcept {
    return {TXK_RAFT_ADD, bytes(key), {}, amount};
}

// With no value, it checks that the key is missing.
inline txk_raft_operation check(std::string_view key, std::optional<std::string_view> value) noexcept {
    return {uint32_t(value ? TXK_RAFT_CHECK : TXK_RAFT_CHECK_MISSING), bytes(key), bytes(value.value_or("")), 0};
}

inline txk_raft_operation check_start(std::string_view key, std::string_view start) noexcept {
    return {TXK_RAFT_CHECK_START, bytes(key), bytes(start), 0};
}

// The keys last until `Client::release`.
struct Page {
    std::vector<std::string_view> keys;
    bool is_last;
};

template <class Operations> txk_raft_transaction transaction(const Operations &operations) noexcept {
    return {std::data(operations), std::size(operations)};
}

inline std::string describe(const txk_raft_ended &ended) { return detail::words(txk_raft_ended_describe, &ended); }

inline std::string describe(const txk_raft_result &result) {
    if (result.outcome == TXK_COMMITTED) return "committed";
    return detail::words(txk_raft_reason_describe, result.reason);
}

inline std::string describe_standing(uint64_t standing) {
    return detail::words(txk_raft_standing_describe, standing > UINT32_MAX ? 0 : uint32_t(standing));
}

inline std::string describe_refusal(uint32_t refusal) { return detail::words(txk_raft_refusal_describe, refusal); }

// The record at the start of `stored`. Empty if it is torn or damaged.
inline std::optional<txk_raft_record> decode_record(std::string_view stored) {
    txk_raft_record record;
    int32_t status = txk_raft_record_decode(stored.data(), stored.size(), &record);
    return status != TXK_E_MALFORMED && detail::check(status) ? std::optional(record) : std::nullopt;
}

// The keys and values in a replica's snapshot, as parts of it. They replace the contents of `out`.
inline void snapshot_pairs(std::string_view snapshot, std::vector<txk_change> &out) {
    detail::list(out, txk_raft_snapshot_pairs, snapshot.data(), snapshot.size());
}

// The first snapshot of a new cluster, in `buffer`. `snapshot` and any `state` to replace its own must be elsewhere.
inline std::string_view encode_restored(std::string_view snapshot, const Members &founders, Buffer &buffer,
                                        std::optional<std::string_view> state = {}) {
    txk_bytes edited = bytes(state.value_or(""));
    return *detail::message(buffer, [&](auto... out) {
        return txk_raft_snapshot_encode_restored(snapshot.data(), snapshot.size(), state ? &edited : nullptr, founders.data(),
                                                 founders.size(), out...);
    });
}

inline std::string_view encode(const txk_raft_command &command, Buffer &buffer) {
    return *detail::message(buffer, [&](auto... out) { return txk_raft_command_encode(&command, out...); });
}

struct Report : txk_raft_report {
    explicit Report(std::string_view message)
        : txk_raft_report(*detail::sized<txk_raft_report>(txk_raft_report_decode, message.data(), message.size())),
          status(*detail::sized<txk_raft_status>(txk_raft_report_status, message.data(), message.size())) {
        detail::list(members, txk_raft_report_members, message.data(), message.size());
        detail::list(unseated, txk_raft_report_unseated, message.data(), message.size());
    }

    txk_raft_status status;
    Members members;
    std::vector<uint64_t> unseated;
};

// The calls that a Node and a Replica both have.
template <class T, int32_t (*Destroy)(T *)> class Core : public detail::Owner<T, Destroy> {
    template <class ForNode, class ForReplica> static constexpr auto pick(ForNode node, ForReplica replica) {
        if constexpr (std::is_same_v<T, txk_raft_node>) {
            return (void)replica, node;
        } else {
            return (void)node, replica;
        }
    }

public:
    using detail::Owner<T, Destroy>::get;

    txk_raft_status status() {
        return *detail::sized<txk_raft_status>(pick(txk_raft_node_get_status, txk_raft_replica_get_status), get());
    }

    std::optional<uint32_t> failure() {
        return detail::poll<uint32_t>(pick(txk_raft_node_get_failure, txk_raft_replica_get_failure), get());
    }

    Members members() {
        Members members;
        detail::list(members, pick(txk_raft_node_get_members, txk_raft_replica_get_members), get());
        return members;
    }

    bool is_settled() { return detail::check(pick(txk_raft_node_is_settled, txk_raft_replica_is_settled)(get())); }

    bool has_seat(uint64_t id) { return detail::check(pick(txk_raft_node_has_seat, txk_raft_replica_has_seat)(get(), id)); }

    // Empty unless it leads and has such a member.
    std::optional<txk_raft_progress> progress(uint64_t id) {
        return detail::sized<txk_raft_progress>(pick(txk_raft_node_get_progress, txk_raft_replica_get_progress), get(), id);
    }

    std::optional<uint64_t> successor(uint64_t now_ns) {
        return detail::poll<uint64_t>(pick(txk_raft_node_successor, txk_raft_replica_successor), get(), now_ns);
    }

    void reincarnate() { detail::check(pick(txk_raft_node_reincarnate, txk_raft_replica_reincarnate)(get())); }

    void commit_stored() { detail::check(pick(txk_raft_node_commit_stored, txk_raft_replica_commit_stored)(get())); }

    // Takes the record at the start of `stored`, and gives its length. Empty if a Node is full.
    [[nodiscard]] std::optional<size_t> recover(std::string_view stored) {
        size_t used;
        auto call = pick(txk_raft_node_recover, txk_raft_replica_recover);
        return detail::unless_full(call(get(), stored.data(), stored.size(), &used)) ? std::optional(used) : std::nullopt;
    }

    [[nodiscard]] std::optional<uint64_t> read(uint64_t now_ns) {
        return command<uint64_t>(pick(txk_raft_node_read, txk_raft_replica_read), now_ns);
    }

    [[nodiscard]] uint32_t pursue(uint64_t now_ns, const txk_raft_command &goal) {
        return *detail::poll<uint32_t>(pick(txk_raft_node_pursue, txk_raft_replica_pursue), get(), now_ns, &goal);
    }

    void stop(uint32_t failure) { detail::check(pick(txk_raft_node_stop, txk_raft_replica_stop)(get(), failure)); }

    void set_congested(uint64_t id, bool is_congested) {
        detail::check(pick(txk_raft_node_set_congested, txk_raft_replica_set_congested)(get(), id, is_congested));
    }

    void handle_timeout(uint64_t now_ns) {
        detail::check(pick(txk_raft_node_handle_timeout, txk_raft_replica_handle_timeout)(get(), now_ns));
    }

    void handle_persisted(uint64_t now_ns, uint64_t sequence) {
        detail::check(pick(txk_raft_node_handle_persisted, txk_raft_replica_handle_persisted)(get(), now_ns, sequence));
    }

    std::optional<std::string_view> poll_persist(Buffer &buffer, txk_raft_persist &persist) {
        auto call = pick(txk_raft_node_poll_persist, txk_raft_replica_poll_persist);
        return detail::message(buffer, [&](auto... out) { return call(get(), out..., &persist); });
    }

    std::optional<txk_raft_fetch> poll_fetch() {
        return detail::poll<txk_raft_fetch>(pick(txk_raft_node_poll_fetch, txk_raft_replica_poll_fetch), get());
    }

    std::optional<std::string_view> transmit_record(uint64_t now_ns, uint64_t to, std::string_view record,
                                                    uint64_t valid_through, Buffer &buffer) {
        auto call = pick(txk_raft_node_transmit_record, txk_raft_replica_transmit_record);
        return detail::message(buffer, [&](auto... out) {
            return call(get(), now_ns, to, record.data(), record.size(), valid_through, out...);
        });
    }

    std::optional<std::string_view> transmit_chunk(uint64_t now_ns, uint64_t to, const txk_raft_chunk &chunk, Buffer &buffer) {
        auto call = pick(txk_raft_node_transmit_chunk, txk_raft_replica_transmit_chunk);
        return detail::message(buffer, [&](auto... out) { return call(get(), now_ns, to, &chunk, out...); });
    }

    std::optional<uint64_t> poll_timeout() {
        return detail::poll<uint64_t>(pick(txk_raft_node_poll_timeout, txk_raft_replica_poll_timeout), get());
    }

protected:
    static bool accepted(int32_t status) {
        return status != TXK_E_NOT_LEADER && status != TXK_E_CHANGING && detail::unless_full(status);
    }

    template <class Result, class Call, class... Args> std::optional<Result> command(Call call, Args... args) {
        Result result;
        return accepted(call(get(), args..., &result)) ? std::optional(result) : std::nullopt;
    }

    template <class Layout, class... Args>
    explicit Core(Layout *layout, Args... args) : detail::Owner<T, Destroy>(layout, args...) {}
};

// A command gives `false` or an empty optional if the node is full, does not lead, or is changing.
class Node : public Core<txk_raft_node, txk_raft_node_destroy> {
public:
    using Config = txk_raft_node_config;

    static Config defaults() { return *detail::sized<Config>(txk_raft_node_config_default); }

    Node(const Config &config, const Members &founders, uint64_t now_ns)
        : Core(txk_raft_node_layout, detail::checked(txk_raft_node_config_check, config, founders.data(), founders.size())) {
        detail::check(txk_raft_node_init(memory_, size_, &config, founders.data(), founders.size(), now_ns, &handle_));
    }

    txk_raft_node_counters counters() { return *detail::sized<txk_raft_node_counters>(txk_raft_node_get_counters, get()); }

    [[nodiscard]] std::optional<txk_raft_position> propose(std::string_view data) {
        return command<txk_raft_position>(txk_raft_node_propose, data.data(), data.size());
    }

    [[nodiscard]] std::optional<txk_raft_position> change_membership(const Members &members) {
        return command<txk_raft_position>(txk_raft_node_change_membership, members.data(), members.size());
    }

    [[nodiscard]] bool transfer_leadership(uint64_t now_ns, uint64_t to) {
        return accepted(txk_raft_node_transfer_leadership(get(), now_ns, to));
    }

    // Empty once it has stopped.
    std::optional<std::string_view> encode_snapshot(std::string_view state, Buffer &buffer, txk_raft_position &position) {
        txk_bytes part = bytes(state);
        return detail::message(buffer, [&](auto... out) {
            return txk_raft_node_encode_snapshot(get(), &part, 1, out..., &position);
        });
    }

    // Gives the state to go on from, a part of `snapshot`. Empty if the log had it all already.
    [[nodiscard]] std::optional<std::string_view> restore(std::string_view snapshot) {
        auto state = detail::poll<txk_bytes>(txk_raft_node_restore, get(), snapshot.data(), snapshot.size());
        return state ? std::optional(view(*state)) : std::nullopt;
    }

    [[nodiscard]] txk_raft_received handle_message(uint64_t now_ns, std::string_view message) {
        return *detail::poll<txk_raft_received>(txk_raft_node_handle_message, get(), now_ns, message.data(), message.size());
    }

    [[nodiscard]] txk_raft_receipt receive(uint64_t now_ns, std::string_view message) {
        return *detail::sized<txk_raft_receipt>(txk_raft_node_receive, get(), now_ns, message.data(), message.size());
    }

    std::optional<txk_raft_event> poll_event() { return detail::poll<txk_raft_event>(txk_raft_node_poll_event, get()); }

    std::optional<uint64_t> next_destination() { return detail::poll<uint64_t>(txk_raft_node_next_destination, get()); }

    std::optional<std::string_view> poll_transmit(uint64_t now_ns, Buffer &buffer, uint64_t &to) {
        return detail::message(buffer, [&](auto... out) { return txk_raft_node_poll_transmit(get(), now_ns, out..., &to); });
    }
};

class Replica : public Core<txk_raft_replica, txk_raft_replica_destroy> {
public:
    using Config = txk_raft_replica_config;

    static Config defaults() { return *detail::sized<Config>(txk_raft_replica_config_default); }

    Replica(const Config &config, const Node::Config &node, const Members &founders, uint64_t now_ns)
        : Core(txk_raft_replica_layout,
               detail::checked(txk_raft_replica_config_check, config, &node, founders.data(), founders.size()), &node) {
        detail::check(txk_raft_replica_init(memory_, size_, &config, &node, founders.data(), founders.size(), now_ns, &handle_));
    }

    txk_raft_replica_counters counters() {
        return *detail::sized<txk_raft_replica_counters>(txk_raft_replica_get_counters, get());
    }

    txk_raft_node_counters node_counters() {
        return *detail::sized<txk_raft_node_counters>(txk_raft_replica_get_node_counters, get());
    }

    // Empty once it has stopped.
    std::optional<std::string_view> encode_snapshot(Buffer &buffer, txk_raft_position &position) {
        return detail::message(buffer, [&](auto... out) { return txk_raft_replica_encode_snapshot(get(), out..., &position); });
    }

    std::optional<uint64_t> leading_term() { return detail::poll<uint64_t>(txk_raft_replica_leading_term, get()); }

    template <class Changes = std::initializer_list<txk_change>>
    [[nodiscard]] std::optional<txk_raft_position> write(const Changes &changes) {
        return command<txk_raft_position>(txk_raft_replica_write, std::data(changes), std::size(changes));
    }

    bool is_read_ready(uint64_t read) { return detail::check(txk_raft_replica_is_read_ready(get(), read)); }

    // A key and its value, in `buffer`. `after` must be elsewhere.
    std::optional<std::pair<std::string_view, std::string_view>> next_pair(std::optional<std::string_view> after, Buffer &buffer) {
        txk_bytes start = bytes(after.value_or(""));
        size_t key_len = 0;
        auto both = detail::message(buffer, [&](auto... out) {
            return txk_raft_replica_next_pair(get(), after ? &start : nullptr, out..., &key_len);
        });
        return both ? std::optional(std::pair(both->substr(0, key_len), both->substr(key_len))) : std::nullopt;
    }

    // False if the log had it all already.
    bool restore(std::string_view snapshot) {
        return detail::check(txk_raft_replica_restore(get(), snapshot.data(), snapshot.size()));
    }

    // Empty if too many replies are waiting.
    [[nodiscard]] std::optional<txk_raft_received> handle_message(uint64_t now_ns, uint64_t from, std::string_view message) {
        txk_raft_received received;
        int32_t status = txk_raft_replica_handle_message(get(), now_ns, from, message.data(), message.size(), &received);
        return detail::unless_full(status) ? std::optional(received) : std::nullopt;
    }

    // Empty if too many replies are waiting.
    [[nodiscard]] std::optional<txk_raft_receipt> receive(uint64_t now_ns, uint64_t from, std::string_view message) {
        txk_raft_receipt receipt;
        int32_t status = txk_raft_replica_receive(get(), now_ns, from, message.data(), message.size(), &receipt, sizeof receipt);
        return detail::unless_full(status) ? std::optional(receipt) : std::nullopt;
    }

    std::optional<txk_raft_destination> next_destination() {
        return detail::poll<txk_raft_destination>(txk_raft_replica_next_destination, get());
    }

    std::optional<std::string_view> poll_transmit(uint64_t now_ns, Buffer &buffer, txk_raft_destination &to) {
        return detail::message(buffer, [&](auto... out) { return txk_raft_replica_poll_transmit(get(), now_ns, out..., &to); });
    }
};

class Client : public detail::Owner<txk_raft_client, txk_raft_client_destroy> {
public:
    using Config = txk_raft_client_config;

    static Config defaults() { return *detail::sized<Config>(txk_raft_client_config_default); }

    Client(const Config &config, const std::vector<std::string> &addresses, uint64_t now_ns)
        : Owner(txk_raft_client_layout, detail::checked(txk_raft_client_config_check, config)) {
        for (const std::string &address : addresses) strings_.push_back(bytes(address));
        detail::check(txk_raft_client_init(memory_, size_, &config, strings_.data(), strings_.size(), now_ns, &handle_));
    }

    txk_raft_client_counters counters() {
        return *detail::sized<txk_raft_client_counters>(txk_raft_client_get_counters, get());
    }

    std::optional<txk_raft_limits> limits() { return detail::sized<txk_raft_limits>(txk_raft_client_get_limits, get()); }

    std::string address(uint32_t node) {
        return std::string(view(*detail::poll<txk_bytes>(txk_raft_client_get_address, get(), node)));
    }

    // `operations` is an array of what `get`, `put` and the like return. Empty if the client is full.
    template <class Operations = std::initializer_list<txk_raft_operation>>
    [[nodiscard]] std::optional<Txn> submit(uint64_t now_ns, const Operations &operations) {
        return submit_bulk(now_ns, TXK_RAFT_BULK_SEPARATE, {transaction(operations)});
    }

    // `transactions` is an array of what `transaction` returns. Empty if the client is full.
    template <class Transactions = std::initializer_list<txk_raft_transaction>>
    [[nodiscard]] std::optional<Txn> submit_bulk(uint64_t now_ns, uint32_t bulk, const Transactions &transactions) {
        Txn txn;
        int32_t status = txk_raft_client_submit_bulk(get(), now_ns, bulk, std::data(transactions), std::size(transactions), &txn);
        return detail::unless_full(status) ? std::optional(txn) : std::nullopt;
    }

    // `after` is the last key of the page before. Empty if the client is full.
    [[nodiscard]] std::optional<Txn> submit_listing(uint64_t now_ns, std::string_view prefix,
                                                    std::optional<std::string_view> after = {}, uint32_t max_keys = UINT16_MAX) {
        Txn txn;
        txk_bytes last = bytes(after.value_or(""));
        int32_t status = txk_raft_client_submit_listing(get(), now_ns, prefix.data(), prefix.size(), after ? &last : nullptr, max_keys, &txn);
        return detail::unless_full(status) ? std::optional(txn) : std::nullopt;
    }

    // Empty unless `txn` is an answered listing.
    std::optional<Page> page(Txn txn) {
        uint32_t is_last;
        size_t count;
        if (txk_raft_client_page(get(), txn, &is_last, nullptr, 0, &count) == TXK_NOT_READY) return std::nullopt;
        detail::list(strings_, txk_raft_client_page, get(), txn, &is_last);
        Page page = {{}, is_last != 0};
        for (txk_bytes key : strings_) page.keys.push_back(view(key));
        return page;
    }

    // These two replace the contents of `out`. The bytes last until `release`.
    void results(Txn txn, std::vector<txk_raft_result> &out) { detail::list(out, txk_raft_client_results, get(), txn); }

    void values(Txn txn, std::vector<std::optional<std::string_view>> &out) {
        detail::list(strings_, txk_raft_client_values, get(), txn);
        out.clear();
        for (txk_bytes value : strings_) out.push_back(detail::value(value));
    }

    void release(Txn txn) { detail::check(txk_raft_client_release(get(), txn)); }

    void handle_message(uint64_t now_ns, uint32_t node, std::string_view message) {
        detail::check(txk_raft_client_handle_message(get(), now_ns, node, message.data(), message.size()));
    }

    void redirect(uint64_t now_ns, std::string_view address) {
        detail::check(txk_raft_client_redirect(get(), now_ns, address.data(), address.size()));
    }

    void handle_disconnect(uint64_t now_ns, uint32_t node) {
        detail::check(txk_raft_client_handle_disconnect(get(), now_ns, node));
    }

    void handle_timeout(uint64_t now_ns) { detail::check(txk_raft_client_handle_timeout(get(), now_ns)); }

    std::optional<uint32_t> next_destination() { return detail::poll<uint32_t>(txk_raft_client_next_destination, get()); }

    std::optional<std::string_view> poll_transmit(uint64_t now_ns, Buffer &buffer, uint32_t &node) {
        return detail::message(buffer, [&](auto... out) { return txk_raft_client_poll_transmit(get(), now_ns, out..., &node); });
    }

    std::optional<txk_raft_ended> poll_event() { return detail::poll<txk_raft_ended>(txk_raft_client_poll_event, get()); }

    std::optional<uint64_t> poll_timeout() { return detail::poll<uint64_t>(txk_raft_client_poll_timeout, get()); }

private:
    std::vector<txk_bytes> strings_;
};

namespace backup {

inline bool is_request(std::string_view message) {
    return detail::check(txk_raft_backup_is_request(message.data(), message.size()));
}

inline std::string_view encode_request(const txk_raft_backup_request &request, Buffer &buffer) {
    return *detail::message(buffer, [&](auto... out) { return txk_raft_backup_request_encode(&request, out...); });
}

inline txk_raft_backup_request decode_request(std::string_view message) {
    return *detail::poll<txk_raft_backup_request>(txk_raft_backup_request_decode, message.data(), message.size());
}

inline std::string_view encode_reply(const txk_raft_backup_reply &reply, Buffer &buffer) {
    return *detail::message(buffer, [&](auto... out) { return txk_raft_backup_reply_encode(&reply, out...); });
}

// A chunk's data is a part of `message`.
inline txk_raft_backup_reply decode_reply(std::string_view message) {
    return *detail::poll<txk_raft_backup_reply>(txk_raft_backup_reply_decode, message.data(), message.size());
}

inline txk_raft_backup_reply refused(uint32_t refusal) noexcept { return {TXK_RAFT_BACKUP_REPLY_REFUSED, refusal, 0, 0, {}}; }

// A request that comes out of turn is the client's fault, so it gives a refusal and does not throw.
// Send that, and drop the capture.
class Capture : public detail::Owner<txk_raft_capture, txk_raft_capture_destroy> {
public:
    // Empty if the replica does not lead.
    static std::optional<Capture> begin(Replica &replica, uint64_t now_ns, bool holds) {
        Capture capture;
        int32_t status = txk_raft_capture_init(capture.memory_, capture.size_, replica.get(), now_ns, holds, &capture.handle_);
        return refusal_of(status) ? std::nullopt : std::optional(std::move(capture));
    }

    // Gives a refusal, or nothing if the reply is to wait for `poll`.
    [[nodiscard]] std::optional<txk_raft_backup_reply> release(Replica &replica, uint64_t now_ns) {
        return refusal_of(txk_raft_capture_release(get(), replica.get(), now_ns));
    }

    // Gives a refusal, or a chunk whose data is a part of `snapshot`.
    [[nodiscard]] txk_raft_backup_reply chunk(uint64_t now_ns, std::string_view snapshot, uint64_t offset) {
        txk_raft_backup_reply reply;
        auto refusal = refusal_of(txk_raft_capture_chunk(get(), now_ns, snapshot.data(), snapshot.size(), offset, &reply));
        return refusal ? *refusal : reply;
    }

    std::optional<txk_raft_step> poll(Replica &replica, uint64_t now_ns) {
        return detail::poll<txk_raft_step>(txk_raft_capture_poll, get(), replica.get(), now_ns);
    }

    uint64_t poll_timeout() { return *detail::poll<uint64_t>(txk_raft_capture_poll_timeout, get()); }

    bool is_holding() { return detail::check(txk_raft_capture_is_holding(get())); }

private:
    Capture() : Owner(txk_raft_capture_layout) {}

    static std::optional<txk_raft_backup_reply> refusal_of(int32_t status) {
        if (status == TXK_E_NOT_LEADER) return refused(TXK_RAFT_REFUSAL_NOT_LEADER);
        if (status == TXK_E_STATE) return refused(TXK_RAFT_REFUSAL_EXPIRED);
        detail::check(status);
        return std::nullopt;
    }
};

} // namespace backup
} // namespace raft

inline std::vector<txk_metric> metrics(const txk_raft_node_counters &counters) {
    return detail::metrics(txk_raft_node_counters_metrics, counters);
}

inline std::string metric_help(const txk_raft_node_counters &, size_t index) {
    return detail::words(txk_raft_node_counters_help, index);
}

inline std::vector<txk_metric> metrics(const txk_raft_replica_counters &counters) {
    return detail::metrics(txk_raft_replica_counters_metrics, counters);
}

inline std::string metric_help(const txk_raft_replica_counters &, size_t index) {
    return detail::words(txk_raft_replica_counters_help, index);
}

inline std::vector<txk_metric> metrics(const txk_raft_client_counters &counters) {
    return detail::metrics(txk_raft_client_counters_metrics, counters);
}

inline std::string metric_help(const txk_raft_client_counters &, size_t index) {
    return detail::words(txk_raft_client_counters_help, index);
}

} // namespace txkit

#endif
