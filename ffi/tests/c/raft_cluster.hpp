// Three nodes or replicas with disks, on a network and a clock that the test turns.
#ifndef RAFT_CLUSTER_HPP
#define RAFT_CLUSTER_HPP

#include <deque>

#include "check.hpp"

namespace raft = txkit::raft;

inline raft::Members founders() { return {raft::member(0, "n0"), raft::member(1, "n1"), raft::member(2, "n2")}; }

inline raft::Node::Config small_node(uint64_t id) {
    auto config = raft::Node::defaults();
    config.id = config.seed = id;
    config.max_entry_bytes = 100;
    config.max_batch_bytes = 1024;
    config.window_bytes = 1 << 14;
    config.window_entries = 16;
    return config;
}

inline raft::Replica::Config small_store() {
    auto config = raft::Replica::defaults();
    config.max_key_bytes = 8;
    config.max_value_bytes = 100;
    config.max_request_bytes = config.session_bytes = config.arena_bytes = 1024;
    config.max_operations = config.max_staged_writes = config.max_staged_entries = 16;
    config.max_keys = config.max_sessions = config.max_waiting = 8;
    return config;
}

template <class Core> struct Cluster {
    static constexpr bool has_store = std::is_same_v<Core, raft::Replica>;
    static constexpr uint64_t CLIENT = 77, CHUNK_BYTES = 50;

    struct Server {
        std::optional<Core> core;
        // A Node's state machine: its commands, end to end.
        std::string state;
        std::vector<txk_raft_event> events;
        std::vector<std::string> records;
        std::string snapshot, incoming;
    };

    // The last joins later.
    Server servers[4];
    uint64_t now = 0;
    // What replicas have sent to CLIENT.
    std::deque<std::string> replies;
    txkit::Buffer buffer;

    raft::Replica::Config store;
    // These two apply to the servers that start afterwards.
    raft::Members founding = founders();
    uint64_t lease_ns = 0;

    explicit Cluster(raft::Replica::Config store = small_store()) : store(store) {
        for (uint64_t id = 0; id < 3; id++) start(id);
    }

    Core &operator[](uint64_t id) { return *servers[id].core; }

    void start(uint64_t id) {
        Server &server = servers[id];
        server.state.clear();
        auto members = id < founding.size() ? founding : raft::Members();
        auto config = small_node(id);
        config.lease_ns = lease_ns;
        if constexpr (has_store) {
            server.core.emplace(store, config, members, now);
        } else {
            server.core.emplace(config, members, now);
        }
        if (!server.snapshot.empty()) restore(server);
        for (const std::string &record : server.records) {
            std::optional<size_t> used;
            while (!(used = server.core->recover(record + "what follows"))) apply(server);
            EQUAL(*used, record.size());
        }
    }

    // Takes a snapshot of all that is committed, which must be all, and keeps one record.
    void compact(uint64_t id) {
        Server &server = servers[id];
        apply(server);
        txk_raft_position position;
        if constexpr (has_store) {
            server.snapshot = server.core->encode_snapshot(buffer, position).value();
        } else {
            server.snapshot = server.core->encode_snapshot(server.state, buffer, position).value();
        }
        EQUAL(position.index, server.core->status().last.index);
        server.records.erase(server.records.begin(), server.records.end() - 1);
    }

    template <class Done> void until(Done done) {
        for (int turns = 0; !done(); turn()) TRUE(++turns < 5000);
    }

    void run(int turns) {
        while (turns-- > 0) turn();
    }

    uint64_t leader() {
        uint64_t found = 0;
        until([&] {
            for (found = 0; found < 4; found++) {
                if (servers[found].core && servers[found].core->is_settled()) return true;
            }
            return false;
        });
        return found;
    }

    void deliver(uint64_t to, std::string_view message, uint32_t kind = TXK_RAFT_RECEIVED_MESSAGE, uint64_t from = 0) {
        Server &server = servers[to];
        txk_raft_received received;
        if (!server.core) return;
        if constexpr (has_store) {
            received = server.core->handle_message(now, CLIENT, message).value();
        } else {
            received = server.core->handle_message(now, message);
        }
        EQUAL(received.from, from);
        if (received.kind != TXK_RAFT_RECEIVED_CHUNK) return EQUAL(received.kind, kind);
        server.incoming.resize(received.chunk.offset);
        server.incoming += txkit::view(received.chunk.data);
        if (!received.chunk.is_last) return;
        server.snapshot = server.incoming;
        restore(server);
    }

private:
    void restore(Server &server) {
        if constexpr (has_store) {
            TRUE(server.core->restore(server.snapshot));
        } else {
            server.state = server.core->restore(server.snapshot).value();
        }
        TRUE(!server.core->restore(server.snapshot));
    }

    void apply([[maybe_unused]] Server &server) {
        if constexpr (!has_store) {
            while (auto event = server.core->poll_event()) {
                if (event->entry.kind == TXK_RAFT_ENTRY_COMMAND) server.state += txkit::view(event->entry.data);
                server.events.push_back(*event);
            }
        }
    }

    void transmit(uint64_t id) {
        while (auto next = (*this)[id].next_destination()) {
            auto to = *next;
            memset(&to, 0xff, sizeof to);
            std::string_view message = (*this)[id].poll_transmit(now, buffer, to).value();
            if constexpr (has_store) {
                TRUE(to.id == next->id && to.kind == next->kind && (to.kind == TXK_RAFT_TO_NODE) == (to.id != CLIENT));
                if (to.kind == TXK_RAFT_TO_PEER) replies.emplace_back(message);
                if (to.kind == TXK_RAFT_TO_NODE) deliver(to.id, message, TXK_RAFT_RECEIVED_MESSAGE, id);
            } else {
                EQUAL(to, *next);
                deliver(to, message, TXK_RAFT_RECEIVED_MESSAGE, id);
            }
        }
    }

    // No leader in these tests has had an entry replaced.
    std::optional<std::string_view> answer(Server &server, const txk_raft_fetch &fetch) {
        for (const std::string &record : server.records) {
            txk_raft_persist held = raft::decode_record(record)->persist;
            if (fetch.wanted == TXK_RAFT_WANTED_ENTRY && held.previous < fetch.index && fetch.index <= held.last)
                return server.core->transmit_record(now, fetch.to, record, UINT64_MAX, buffer);
        }
        txk_raft_chunk chunk;
        std::string_view snapshot = server.snapshot;
        OK(txk_raft_snapshot_decode(snapshot.data(), snapshot.size(), &chunk.snapshot, &chunk.data));
        if (fetch.wanted == TXK_RAFT_WANTED_CHUNK) EQUAL(fetch.snapshot.index, chunk.snapshot.index);
        chunk.offset = fetch.offset;
        chunk.data = txkit::bytes(snapshot.substr(fetch.offset, CHUNK_BYTES));
        chunk.is_last = fetch.offset + CHUNK_BYTES >= snapshot.size();
        return server.core->transmit_chunk(now, fetch.to, chunk, buffer);
    }

    void turn() {
        now += 10'000'000;
        for (uint64_t id = 0; id < 4; id++) {
            Server &server = servers[id];
            txk_raft_persist persist;
            if (!server.core) continue;
            if (server.core->poll_timeout().value_or(UINT64_MAX) <= now) server.core->handle_timeout(now);
            apply(server);
            transmit(id);
            while (auto record = server.core->poll_persist(buffer, persist)) {
                server.records.emplace_back(*record);
                server.core->handle_persisted(now, persist.sequence);
            }
            while (auto fetch = server.core->poll_fetch()) {
                if (auto message = answer(server, *fetch)) deliver(fetch->to, *message, TXK_RAFT_RECEIVED_MESSAGE, id);
            }
        }
    }
};

#endif
