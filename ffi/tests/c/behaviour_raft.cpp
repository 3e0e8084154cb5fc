// What Raft's calls do, through the C++ wrapper where it has them.

#include <algorithm>

#include "raft_store.hpp"

using namespace txkit;
using Nodes = Cluster<raft::Node>;

static_assert(move_only<raft::Node, raft::Replica, raft::Client>);

static void commit(Nodes &cluster, std::string_view data, int times = 1) {
    uint64_t leader = cluster.leader();
    std::optional<txk_raft_position> position;
    while (times-- > 0) cluster.until([&] { return (position = cluster[leader].propose(data)).has_value(); });
    cluster.until([&] { return cluster[leader].status().applied >= position->index; });
}

static void nodes_apply_the_same_entries_and_store_them() {
    Nodes cluster;
    uint64_t leader = cluster.leader(), other = (leader + 1) % 3, matched;
    TRUE(!cluster[other].propose("no"));
    TRUE(throws(TXK_E_TOO_LARGE, "never fit", [&] { (void)cluster[leader].propose(std::string(101, 'x')); }));
    txk_bytes parts[] = {bytes("he"), {nullptr, 0}, bytes("llo")};
    txk_raft_position position;
    OK(txk_raft_node_propose_parts(cluster[leader].get(), parts, 3, &position));
    cluster.run(20);
    for (int id = 0; id < 3; id++) TRUE(cluster.servers[id].state == "hello");

    txk_raft_status status = cluster[leader].status(), follower = cluster[other].status();
    TRUE(status.id == leader && status.role == TXK_RAFT_LEADER && status.has_voted && status.vote == leader);
    TRUE(follower.role == TXK_RAFT_FOLLOWER && follower.has_leader && follower.leader == leader);
    TRUE(status.cluster != 0 && follower.cluster == status.cluster && status.term == position.term);
    for (uint64_t index : {status.last.index, status.durable, status.commit, status.applied}) EQUAL(index, position.index);
    const auto &events = cluster.servers[other].events;
    TRUE(std::any_of(events.begin(), events.end(), [&](const txk_raft_event &event) {
        return event.kind == TXK_RAFT_EVENT_LEADER && event.has_leader && event.leader == leader && event.term == status.term;
    }));
    OK(txk_raft_node_get_matched(cluster[leader].get(), other, &matched));
    EQUAL(matched, position.index);
    EQUAL(txk_raft_node_get_matched(cluster[other].get(), leader, &matched), TXK_NOT_READY);
    txk_raft_entry entry;
    OK(txk_raft_node_get_entry(cluster[other].get(), 1, &entry));
    EQUAL(entry.kind, TXK_RAFT_ENTRY_MEMBERSHIP);

    std::string record = cluster.servers[leader].records.back();
    txk_raft_record decoded = raft::decode_record(record).value();
    TRUE(decoded.len == record.size() && decoded.term == status.term && decoded.has_voted && decoded.vote == leader);
    TRUE(decoded.persist.last == position.index && decoded.persist.previous == position.index - 1);
    size_t count;
    EQUAL(txk_raft_record_entries(record.data(), record.size(), nullptr, 0, &count), TXK_E_SHORT_BUFFER);
    OK(txk_raft_record_entries(record.data(), record.size(), &entry, count, &count));
    TRUE(count == 1 && view(entry.data) == "hello" && entry.position.index == position.index);
    record.back() ^= 1;
    TRUE(!raft::decode_record(record));
}

static void a_read_is_ready_on_a_follower_and_fails_with_no_quorum() {
    Nodes cluster;
    TRUE(!cluster[0].read(0));
    commit(cluster, "a");
    uint64_t leader = cluster.leader(), other = (leader + 1) % 3;
    auto ends = [&](uint64_t id, uint32_t kind) {
        uint64_t read = cluster[id].read(cluster.now).value();
        const auto &events = cluster.servers[id].events;
        cluster.until([&] {
            return std::any_of(events.begin(), events.end(), [&](auto &event) { return event.kind == kind && event.read == read; });
        });
    };
    ends(other, TXK_RAFT_EVENT_READS_READY);
    TRUE(cluster.servers[other].state == "a");
    cluster.servers[(leader + 2) % 3].core.reset();
    TRUE(!cluster[other].failure());
    cluster[other].stop(TXK_RAFT_FAILURE_STORAGE);
    TRUE(cluster[other].failure() == TXK_RAFT_FAILURE_STORAGE && !cluster[other].poll_timeout());
    txk_raft_position position;
    TRUE(!cluster[other].encode_snapshot("a", cluster.buffer, position));
    ends(leader, TXK_RAFT_EVENT_READS_FAILED);
    EQUAL(cluster[leader].counters().quorum_losses, 1);
}

static void a_node_catches_up_from_records_and_snapshots_and_recovers() {
    Nodes cluster;
    uint64_t leader = cluster.leader(), absent = (leader + 1) % 3;
    auto is_level = [&] { return cluster.servers[absent].state == cluster.servers[leader].state; };
    cluster[leader].set_congested(absent, true);
    commit(cluster, "a", 600);
    TRUE(cluster.servers[absent].state.empty());
    cluster[leader].set_congested(absent, false);
    cluster.until(is_level);
    TRUE(cluster[leader].counters().stored_appends > 0 && cluster[leader].counters().chunks == 0);

    cluster.servers[absent].core.reset();
    commit(cluster, "b", 600);
    cluster.compact(leader);
    cluster.start(absent);
    cluster.until(is_level);
    TRUE(cluster[leader].counters().chunks > 1 && cluster[absent].counters().restores == 1);

    for (uint64_t id = 0; id < 3; id++) cluster.start(id);
    commit(cluster, "c");
    cluster.run(20);
    for (int id = 0; id < 3; id++) TRUE(cluster.servers[id].state == std::string(600, 'a') + std::string(600, 'b') + "c");
}

static void members_and_the_leader_change() {
    Nodes cluster;
    commit(cluster, "a");
    uint64_t leader = cluster.leader();
    cluster.start(3);
    raft::Members members = cluster[leader].members();
    members.push_back(raft::member(3, "n3", false));
    TRUE(cluster[leader].change_membership(members) && !cluster[leader].change_membership(members));
    cluster.until([&] { return cluster.servers[3].state == "a" && cluster[3].members().size() == 4; });
    txk_raft_member learner = cluster[3].members()[3];
    TRUE(learner.id == 3 && raft::address(learner) == "n3" && !learner.is_voter && !learner.has_vote);
    TRUE(throws(TXK_E_NOT_VOTER, "voter", [&] { (void)cluster[leader].transfer_leadership(cluster.now, 3); }));

    members[3].is_voter = 1;
    TRUE(cluster[cluster.leader()].change_membership(members) && cluster[leader].status().is_joint);
    TRUE(cluster[cluster.leader()].transfer_leadership(cluster.now, 3) && !cluster[leader].propose("no"));
    cluster.until([&] { return cluster[3].is_settled(); });
    txk_raft_command remove = {TXK_RAFT_COMMAND_REMOVE, 1, {}};
    EQUAL(cluster[0].pursue(cluster.now, remove), TXK_RAFT_VERDICT_NOT_LEADER);
    EQUAL(cluster[3].pursue(cluster.now, remove), TXK_RAFT_VERDICT_PENDING);
    cluster.until([&] { return cluster[3].pursue(cluster.now, remove) == TXK_RAFT_VERDICT_DONE; });
    TRUE(cluster[3].members().size() == 3 && cluster[3].members()[1].id == 2);
}

static void another_cluster_is_refused() {
    Nodes ours, theirs;
    theirs.now = 1;
    for (uint64_t id = 0; id < 3; id++) theirs.start(id);
    for (Nodes *cluster : {&ours, &theirs}) commit(*cluster, "a"), cluster->run(20);
    uint64_t leader = theirs.leader(), to;
    theirs.compact(leader);
    TRUE(throws(TXK_E_OTHER_CLUSTER, "another cluster", [&] { (void)ours[0].restore(theirs.servers[leader].snapshot); }));
    TRUE(theirs[leader].propose("b"));
    std::string_view message = theirs[leader].poll_transmit(theirs.now, theirs.buffer, to).value();
    TRUE(throws(TXK_E_OTHER_CLUSTER, "another cluster", [&] { ours.deliver(to, message); }));
}

static void transactions_give_values_and_reasons() {
    using namespace raft;
    Store store;
    TRUE(!store.client.limits());
    EQUAL(store.transact({put("a", "100"), put("e", ""), put("d", "x"), check("b", std::nullopt)}).outcome, TXK_RAFT_ANSWERED);
    store.transact({check("a", "100"), add("a", -10), del("d"), get("d"), get("e")});
    TRUE((store.values == Values{"90", std::nullopt, ""}) && describe(store.results.at(0)) == "committed");
    txk_raft_limits limits = store.client.limits().value();
    TRUE(limits.max_key_bytes == 8 && limits.max_value_bytes == 100 && limits.max_operations == 16 && limits.max_request_bytes == 1024);

    std::vector<txk_raft_operation> first = {add("a", 1), get("b")}, failing = {put("b", "1"), check("a", "7")}, last = {get("a")};
    std::vector<txk_raft_transaction> three = {transaction(first), transaction(failing), transaction(last)};
    store.finish(store.client.submit_bulk(store.now, TXK_RAFT_BULK_SEPARATE, three));
    TRUE((store.values == Values{"91", std::nullopt, "91"}) && store.results.size() == 3);
    txk_raft_result failed = store.results[1];
    TRUE(failed.outcome == TXK_ABORTED && failed.reason == TXK_RAFT_REASON_CHECK_FAILED && failed.operation == 1);
    TRUE(view(failed.found) == "91" && failed.value_count == 0 && describe(failed) == "a check failed");
    TRUE(store.results[0].value_count == 2 && store.results[2].first_value == 2 && store.results[2].value_count == 1);
    store.finish(store.client.submit_bulk(store.now, TXK_RAFT_BULK_ALL_OR_NOTHING, three));
    TRUE(store.values.empty() && store.results[0].reason == TXK_RAFT_REASON_OTHER_FAILED);

    std::string large(101, 'x'), huge(1024, 'x');
    std::pair<txk_raft_operation, uint32_t> rejected[] = {
        {add("e", 1), TXK_RAFT_REASON_NOT_A_NUMBER},
        {add("a", INT64_MAX), TXK_RAFT_REASON_OVERFLOW},
        {get("a long key"), TXK_RAFT_REASON_KEY_TOO_LARGE},
        {put("a", large), TXK_RAFT_REASON_VALUE_TOO_LARGE},
    };
    for (auto [operation, reason] : rejected) {
        store.transact({operation});
        EQUAL(store.results.at(0).reason, reason);
    }
    txk_raft_ended ended = store.transact({put("a", huge)});
    TRUE(ended.outcome == TXK_ABORTED && ended.cause == TXK_RAFT_CAUSE_REQUEST_BYTES && ended.subject == 1024 && store.results.empty());
    ended = store.transact(std::vector(17, get("a")));
    TRUE(ended.cause == TXK_RAFT_CAUSE_OPERATIONS && describe(ended).find("16 operations") != std::string::npos);

    for (auto &server : store.servers) server.core.reset();
    ended = store.transact({put("a", "0")});
    TRUE(ended.outcome == TXK_UNKNOWN && ended.cause == TXK_RAFT_CAUSE_TIMED_OUT);
    TRUE(describe(ended).find("may have committed") != std::string::npos);
    txk_raft_client_counters counters = store.client.counters();
    TRUE(counters.answered == 8 && counters.aborted == 2 && counters.unknown == 1);
    TRUE(store.client.submit(store.now, {get("a")}) && !store.client.submit(store.now, {get("a")}));
}

static void keys_are_listed_a_page_at_a_time() {
    using namespace raft;
    using Keys = std::vector<std::string_view>;
    Store store;
    auto list = [&](auto... arguments) {
        return store.client.page(store.finish(store.client.submit_listing(store.now, arguments...)).txn).value();
    };
    TRUE(!store.client.page(store.transact({put("b2", "v1:x"), put("a", ""), put("b1", ""), put("c", "")}).txn));
    Page page = list("b", std::nullopt, 1u);
    TRUE(page.keys == Keys{"b1"} && !page.is_last && store.results.empty());
    page = list("b", page.keys.back());
    TRUE(page.keys == Keys{"b2"} && page.is_last);
    store.transact({check_start("b2", "v2"), del("a")});
    store.transact({check_start("b2", "v1"), del("c")});
    TRUE((list("").keys == Keys{"a", "b1", "b2"}));
    page = list("d");
    TRUE(page.keys.empty() && page.is_last);
}

static void replicas_catch_up_recover_and_take_commands() {
    Store store({"n0"});
    auto pursue = [&](txk_raft_command command) {
        store.until([&] { return store.ask(store.leader(), command).verdict == TXK_RAFT_VERDICT_DONE; });
    };
    pursue({TXK_RAFT_COMMAND_TRANSFER, 1, {}});
    store.servers[2].core.reset();
    for (int i = 0; i < 600; i++) store.transact({raft::add("n", 1)});
    TRUE(store.client.address(1) == "n1" && store[1].counters().writes == 600);
    store.start(2);
    store.until([&] { return store[2].status().applied == store[1].status().applied; });
    TRUE(store[1].node_counters().stored_appends > 0);

    store.compact(1);
    store.start(3);
    EQUAL(store.ask(1, {TXK_RAFT_COMMAND_ADD_LEARNER, 3, bytes("n0")}).verdict, TXK_RAFT_VERDICT_ADDRESS_IN_USE);
    pursue({TXK_RAFT_COMMAND_ADD_VOTER, 3, bytes("n3")});
    store.run(20);
    raft::Report report = store.ask(3, {TXK_RAFT_COMMAND_STATUS, 0, {}});
    TRUE(report.keys == 1 && report.used_bytes == 64 && report.status.id == 3 && report.status.leader == 1);
    TRUE(report.members.size() == 4 && report.members[3].has_vote && raft::address(report.members[3]) == "n3");
    EQUAL(store[3].node_counters().restores, 1);

    for (uint64_t id = 0; id < 4; id++) store.start(id);
    store.transact({raft::get("n")});
    TRUE(store.values == Values{"600"});
}

// Every word gets a value of its own, so that no two settings can be swapped unnoticed.
template <class Config> static Config distinct(Config config, size_t first) {
    for (uint64_t word = first, value; word < sizeof config / 8; word++) {
        char *place = reinterpret_cast<char *>(&config) + 8 * word;
        memcpy(&value, place, 8);
        memcpy(place, &(value += word), 8);
    }
    return config;
}

template <class Config, class Get, class Handle> static void reads_back(const Config &config, Get get, Handle handle) {
    Config found;
    OK(get(handle, &found, sizeof found));
    EQUAL(memcmp(&found, &config, sizeof found), 0);
}

static void settings_arrive_and_a_bad_one_is_named() {
    auto node = distinct(small_node(0), 1);
    auto store = distinct(small_store(), 1);
    auto client = distinct(Store::small_client(), 1);
    node.max_in_flight = 3;
    store.refuses_clients = 1;
    reads_back(node, txk_raft_node_get_config, raft::Node(node, founders(), 0).get());
    reads_back(store, txk_raft_replica_get_config, raft::Replica(store, node, founders(), 0).get());
    reads_back(client, txk_raft_client_get_config, raft::Client(client, {"a"}, 0).get());

    TRUE(throws(TXK_E_CONFIG, "founders must", [&] { raft::Node(small_node(7), founders(), 0); }));
    TRUE(throws(TXK_E_RANGE, "too long", [&] { raft::member(0, std::string(129, 'x')); }));
    store.max_operations = 1 << 16;
    TRUE(throws(TXK_E_CONFIG, "max_operations is too large", [&] { raft::Replica(store, node, founders(), 0); }));
    node.heartbeat_ns = node.election_ns;
    TRUE(throws(TXK_E_CONFIG, "heartbeat_ns", [&] { raft::Replica(small_store(), node, founders(), 0); }));
    client.max_txns = 0;
    TRUE(throws(TXK_E_CONFIG, "max_txns", [&] { raft::Client(client, {"a"}, 0); }));
}

// A RAMP partition whose items are in the store of whichever replica leads.
struct Tenant {
    Cluster<raft::Replica> &cluster;
    uint64_t leader;
    ramp::Partition partition;
    Buffer buffer;

    static ramp::Partition::Config config() {
        auto config = ramp::Partition::defaults();
        config.durable = config.batch_bytes = 1;
        config.arena_bytes = config.max_message_bytes = 1024;
        config.max_key_bytes = config.max_value_bytes = config.max_versions = 8;
        config.max_txn_keys = config.max_keys = config.max_writes = config.max_sessions = 2;
        return config;
    }

    explicit Tenant(Cluster<raft::Replica> &cluster) : cluster(cluster), leader(cluster.leader()), partition(config(), cluster.now) {
        cluster.until([&] { return cluster[leader].leading_term().has_value(); });
        std::optional<std::string> after;
        while (auto pair = cluster[leader].next_pair(after, buffer)) {
            partition.recover(cluster.now, pair->first, pair->second);
            after = pair->first;
        }
    }

    void persist() {
        raft::Replica &replica = cluster[leader];
        std::vector<txk_change> changes;
        uint64_t sequence;
        while (auto batch = partition.poll_persist(buffer, sequence)) {
            TRUE(!partition.next_destination());
            ramp::changes(*batch, changes);
            if (changes.empty()) {
                uint64_t read = replica.read(cluster.now).value();
                TRUE(!replica.is_read_ready(read));
                cluster.until([&] { return replica.is_read_ready(read); });
            } else {
                txk_raft_position position = replica.write(changes).value();
                EQUAL(position.term, replica.leading_term().value());
                cluster.until([&] { return replica.status().applied >= position.index; });
            }
            partition.handle_persisted(cluster.now, sequence);
        }
    }

    void commit(ramp::Client &client) {
        std::optional<txk_ramp_ended> ended;
        txk_ramp_destination to;
        while (!(ended = client.poll_event())) {
            std::string_view request = client.poll_transmit_to(cluster.now, 0, buffer).value();
            TRUE(ramp::is_message(request) && partition.handle_message(cluster.now, 0, request));
            persist();
            while (auto reply = partition.poll_transmit(cluster.now, buffer, to)) client.handle_message(cluster.now, 0, *reply);
        }
        EQUAL(ended->outcome, TXK_COMMITTED);
    }
};

static void a_partition_on_replicas_outlives_its_leader() {
    auto needs = ramp::Partition::storage_needs(Tenant::config());
    auto store = small_store();
    store.max_key_bytes = needs.name_bytes;
    store.max_value_bytes = needs.value_bytes;
    store.max_keys = needs.items;
    store.arena_bytes = needs.bytes + 64 * needs.items;
    store.max_request_bytes = store.session_bytes = needs.batch_bytes;
    store.max_operations = store.max_staged_writes = needs.batch_changes;
    Cluster<raft::Replica> cluster(store);
    auto settings = ramp::Client::defaults();
    settings.arena_bytes = 4096;
    settings.max_txn_keys = 2;
    ramp::Client client(settings, 0);

    Tenant first(cluster);
    TRUE(client.write(cluster.now, {ramp::put("alice", "100"), ramp::put("bob", "50")}).has_value());
    first.commit(client);
    TRUE(!cluster[(first.leader + 1) % 3].write({ramp::put("a", "b")}));
    EQUAL(cluster[first.leader].pursue(cluster.now, {TXK_RAFT_COMMAND_TRANSFER, 9, {}}), TXK_RAFT_VERDICT_NOT_VOTER);
    cluster.servers[first.leader].core.reset();

    Tenant second(cluster);
    ramp::Txn txn = client.read(cluster.now, {"alice", "bob"}).value();
    second.commit(client);
    std::vector<std::optional<std::string_view>> values;
    client.values(txn, values);
    TRUE(values[0] == "100" && values[1] == "50");

    auto other = Tenant::config();
    other.partitions = 2;
    auto item = cluster[second.leader].next_pair({}, second.buffer).value();
    TRUE(!ramp::is_message(raft::encode({TXK_RAFT_COMMAND_STATUS, 0, {}}, cluster.buffer)));
    TRUE(throws(TXK_E_CONFIG, "partition 0 of 1", [&] { ramp::Partition::check_stored(other, item.first, item.second); }));
    TRUE(throws(TXK_E_STORE_FULL, "full", [&] {
        for (std::string key = "x";; key[0]++) (void)cluster[second.leader].write({ramp::put(key, "")}).value();
    }));
}

int main() {
    nodes_apply_the_same_entries_and_store_them();
    a_read_is_ready_on_a_follower_and_fails_with_no_quorum();
    a_node_catches_up_from_records_and_snapshots_and_recovers();
    members_and_the_leader_change();
    another_cluster_is_refused();
    transactions_give_values_and_reasons();
    keys_are_listed_a_page_at_a_time();
    replicas_catch_up_recover_and_take_commands();
    settings_arrive_and_a_bad_one_is_named();
    a_partition_on_replicas_outlives_its_leader();
    puts("behaviour of Raft: passed");
}
