// Three replicas with a client and an administrator.
#ifndef RAFT_STORE_HPP
#define RAFT_STORE_HPP

#include "raft_cluster.hpp"

struct Store : Cluster<raft::Replica> {
    raft::Client client;
    std::vector<txk_raft_result> results;
    Values values;

    static raft::Client::Config small_client() {
        auto config = raft::Client::defaults();
        config.max_txns = 2;
        config.arena_bytes = 1 << 14;
        return config;
    }

    explicit Store(const std::vector<std::string> &addresses = {"n0", "n1", "n2"}) : client(small_client(), addresses, 0) {}

    // The results last until the next request ends.
    txk_raft_ended finish(std::optional<raft::Txn> txn) {
        std::optional<txk_raft_ended> ended;
        if (held) client.release(held);
        held = txn.value();
        until([&] {
            for (; !replies.empty(); replies.pop_front()) client.handle_message(now, asked, replies.front());
            if (client.poll_timeout().value_or(UINT64_MAX) <= now) client.handle_timeout(now);
            while (auto message = client.poll_transmit(now, buffer, asked))
                deliver(client.address(asked)[1] - '0', *message, TXK_RAFT_RECEIVED_REQUEST);
            return (ended = client.poll_event()).has_value();
        });
        EQUAL(ended->txn, held);
        client.results(held, results);
        client.values(held, values);
        return *ended;
    }

    txk_raft_ended transact(const std::vector<txk_raft_operation> &operations) { return finish(client.submit(now, operations)); }

    raft::Report ask(uint64_t id, const txk_raft_command &command) {
        replies.clear();
        deliver(id, raft::encode(command, buffer), TXK_RAFT_RECEIVED_REQUEST);
        until([&] { return !replies.empty(); });
        raft::Report report(replies.front());
        replies.clear();
        return report;
    }

private:
    raft::Txn held = 0;
    uint32_t asked = 0;
};

#endif
