// What an operator does to a Raft cluster: empties and copies disks, removes nodes, backs up and restores.

#include <map>

#include "raft_store.hpp"

using namespace txkit;
namespace backup = raft::backup;

static_assert(move_only<backup::Capture>);

// A command for a node, and a key for a replica.
template <class Core> static std::optional<txk_raft_position> propose(Core &core, std::string_view letter) {
    if constexpr (Cluster<Core>::has_store) {
        return core.write({{bytes(letter), {}, 0}});
    } else {
        return core.propose(letter);
    }
}

template <class Core> static void commit(Cluster<Core> &cluster, std::string_view letter) {
    Core &leader = cluster[cluster.leader()];
    std::optional<txk_raft_position> position;
    cluster.until([&] { return (position = propose(leader, letter)).has_value(); });
    cluster.until([&] { return leader.status().applied >= position->index; });
}

// The letters that server `id` has applied.
template <class Core> static std::string letters(Cluster<Core> &cluster, uint64_t id) {
    std::string all = cluster.servers[id].state;
    if constexpr (Cluster<Core>::has_store) {
        std::optional<std::string> after;
        while (auto pair = cluster[id].next_pair(after, cluster.buffer)) all += after.emplace(pair->first);
    }
    return all;
}

template <class Core> static txk_raft_node_counters counters(Core &core) {
    if constexpr (Cluster<Core>::has_store) {
        return core.node_counters();
    } else {
        return core.counters();
    }
}

template <class Core> static txk_raft_receipt receive(Core &core, uint64_t now, std::string_view message) {
    if constexpr (Cluster<Core>::has_store) {
        return core.receive(now, 0, message).value();
    } else {
        return core.receive(now, message);
    }
}

// Three seated voters that have applied "a".
template <class Core> struct Running : Cluster<Core> {
    uint64_t head, first, second;

    Running() {
        EQUAL((*this)[0].status().standing, TXK_RAFT_STANDING_FOUNDING);
        commit(*this, "a");
        this->run(30);
        head = this->leader();
        first = (head + 1) % 3;
        second = (head + 2) % 3;
        for (uint64_t id = 0; id < 3; id++) TRUE((*this)[head].has_seat(id) && standing(id) == "voter");
    }

    std::string standing(uint64_t id) { return raft::describe_standing((*this)[id].status().standing); }

    uint32_t pursue(uint32_t kind, uint64_t id) { return (*this)[head].pursue(this->now, {kind, id, {}}); }

    // Switches a server off, for longer than an election takes.
    void lose(uint64_t id) {
        this->servers[id].core.reset();
        this->run(60);
    }
};

template <class Core> static void an_emptied_node_does_not_count_until_it_is_readmitted() {
    Running<Core> cluster;
    Core &leader = cluster[cluster.head];
    uint64_t emptied = cluster.first;
    uint64_t admissions = counters(leader).admissions;
    leader.set_congested(emptied, true);
    cluster.servers[emptied] = {};
    cluster.start(emptied);
    cluster.run(30);
    EQUAL(cluster[emptied].status().standing, TXK_RAFT_STANDING_JOINING);
    TRUE(!leader.has_seat(emptied) && !cluster[emptied].has_seat(emptied) && !leader.has_seat(9));
    EQUAL(leader.progress(emptied)->matched, 0);
    EQUAL(leader.successor(cluster.now).value(), cluster.second);
    if constexpr (Cluster<Core>::has_store) {
        cluster.deliver(cluster.head, raft::encode({TXK_RAFT_COMMAND_STATUS, 0, {}}, cluster.buffer), TXK_RAFT_RECEIVED_REQUEST);
        cluster.run(1);
        raft::Report report(cluster.replies.at(0));
        TRUE(report.unseated == std::vector{emptied} && report.status.standing == TXK_RAFT_STANDING_VOTER);
    }

    leader.set_congested(emptied, false);
    cluster.until([&] { return cluster.standing(emptied) == "voter" && leader.is_settled(); });
    TRUE(leader.has_seat(emptied) && counters(leader).admissions == admissions + 1);
    cluster.lose(cluster.second);
    commit(cluster, "b");
    cluster.until([&] { return letters(cluster, emptied) == "ab"; });
}

template <class Core> static void a_copy_takes_a_new_incarnation_and_is_seated_again() {
    Running<Core> cluster;
    uint64_t copy = cluster.first;
    cluster.start(copy);
    TRUE(cluster.standing(copy) == "voter");
    cluster[copy].reincarnate();
    TRUE(cluster.standing(copy) == "joining" && counters(cluster[copy]).reincarnations == 1);
    cluster.until([&] { return cluster.standing(copy) == "voter"; });
    TRUE(letters(cluster, copy) == "a");
}

template <class Core> static void a_leader_knows_how_far_each_member_is() {
    Running<Core> cluster;
    cluster.lease_ns = 100'000'000;
    for (uint64_t id = 0; id < 3; id++) cluster.start(id);
    commit(cluster, "b");
    uint64_t head = cluster.leader(), absent = (head + 1) % 3, present = (head + 2) % 3;
    Core &leader = cluster[head];
    cluster.run(10);
    TRUE(!leader.progress(9) && !cluster[present].progress(head) && !cluster[present].successor(cluster.now));

    uint64_t lost_at = cluster.now, matched = leader.status().last.index;
    cluster.lose(absent);
    for (int i = 0; i < 600; i++) commit(cluster, "c");
    txk_raft_progress behind = leader.progress(absent).value(), level = leader.progress(present).value();
    TRUE(behind.matched == matched && behind.has_answered && behind.heard_at_ns <= lost_at && !behind.needs_snapshot);
    TRUE(level.matched == matched + 600 && level.heard_at_ns > lost_at && level.lease_ns == cluster.lease_ns);
    EQUAL(leader.successor(cluster.now).value(), present);
    TRUE(!leader.successor(cluster.now + 1'000'000'000));

    cluster.compact(head);
    cluster.lease_ns = 0;
    cluster.start(absent);
    cluster.until([&] { return leader.progress(absent)->needs_snapshot; });
    cluster.until([&] { return leader.progress(absent)->matched == level.matched; });
    TRUE(!leader.progress(absent)->needs_snapshot && leader.progress(absent)->lease_ns == 0);
    EQUAL(cluster[cluster.leader()].pursue(cluster.now, {TXK_RAFT_COMMAND_ADD_LEARNER, 3, {}}), TXK_RAFT_VERDICT_PENDING);
    TRUE(!leader.progress(3)->has_answered);
}

template <class Core> static void a_removal_that_would_stop_the_cluster_is_refused_unless_forced() {
    Running<Core> cluster;
    Core &leader = cluster[cluster.head];
    cluster.lose(cluster.first);
    uint64_t last = leader.status().last.index;
    EQUAL(cluster.pursue(TXK_RAFT_COMMAND_REMOVE, cluster.second), TXK_RAFT_VERDICT_NO_MAJORITY);
    EQUAL(leader.status().last.index, last);

    EQUAL(cluster.pursue(TXK_RAFT_COMMAND_FORCE_REMOVE, cluster.second), TXK_RAFT_VERDICT_PENDING);
    cluster.run(10);
    TRUE(leader.status().is_joint && leader.status().commit == last);
    cluster.start(cluster.first);
    cluster.until([&] { return cluster[cluster.leader()].members().size() == 2; });
    cluster.until([&] { return cluster.standing(cluster.second) == "removed"; });
}

template <class Core> static void a_transfer_to_a_dead_node_is_refused_unless_forced() {
    Running<Core> cluster;
    cluster.lose(cluster.first);
    EQUAL(cluster.pursue(TXK_RAFT_COMMAND_TRANSFER, cluster.first), TXK_RAFT_VERDICT_UNREACHABLE);
    TRUE(propose(cluster[cluster.head], "b"));
    EQUAL(cluster.pursue(TXK_RAFT_COMMAND_FORCE_TRANSFER, cluster.first), TXK_RAFT_VERDICT_PENDING);
    TRUE(!propose(cluster[cluster.head], "c"));
    cluster.start(cluster.first);
    cluster.until([&] { return cluster[cluster.first].is_settled(); });
}

// What a server next sends, which must be for a node.
template <class Core> static std::string next_message(Cluster<Core> &cluster, uint64_t from, uint64_t &to) {
    if constexpr (Cluster<Core>::has_store) {
        txk_raft_destination destination;
        std::string message(cluster[from].poll_transmit(cluster.now, cluster.buffer, destination).value());
        to = destination.id;
        return message;
    } else {
        return std::string(cluster[from].poll_transmit(cluster.now, cluster.buffer, to).value());
    }
}

template <class Core> static void a_removed_node_is_an_outsider_and_is_told_so() {
    Running<Core> cluster;
    uint64_t removed = cluster.first, asked, answered;
    cluster.lose(removed);
    cluster.until([&] { return cluster.pursue(TXK_RAFT_COMMAND_REMOVE, removed) == TXK_RAFT_VERDICT_DONE; });
    cluster.run(20);
    while (cluster[cluster.head].next_destination() || cluster[cluster.second].next_destination()) cluster.run(1);
    cluster.start(removed);
    cluster.now += 2'000'000'000;
    cluster[removed].handle_timeout(cluster.now);
    txk_raft_persist persist;
    while (cluster[removed].poll_persist(cluster.buffer, persist)) cluster[removed].handle_persisted(cluster.now, persist.sequence);

    std::string campaign = next_message(cluster, removed, asked);
    txk_raft_receipt receipt = receive(cluster[asked], cluster.now, campaign);
    TRUE(receipt.is_outsider && receipt.received.from == removed && receipt.received.kind == TXK_RAFT_RECEIVED_MESSAGE);
    std::string answer = next_message(cluster, asked, answered);
    receipt = receive(cluster[answered], cluster.now, answer);
    TRUE(answered == removed && !receipt.is_outsider && receipt.received.from == asked);
    EQUAL(cluster[removed].status().standing, TXK_RAFT_STANDING_REMOVED);
}

// Replaces every server of `cluster` by the two founders of a new one.
template <class Core>
static void refound(Cluster<Core> &cluster, std::string_view snapshot, std::optional<std::string_view> state = {}) {
    cluster.founding = {raft::member(0, "m0"), raft::member(1, "m1")};
    std::string first(raft::encode_restored(snapshot, cluster.founding, cluster.buffer, state));
    for (auto &server : cluster.servers) server = {};
    for (uint64_t id = 0; id < 2; id++) {
        cluster.servers[id].snapshot = first;
        cluster.start(id);
    }
}

template <class Core> static void a_survivor_gives_all_that_it_has_stored_to_a_new_cluster() {
    Running<Core> cluster;
    uint64_t survivor = cluster.first;
    uint64_t old_cluster = cluster[survivor].status().cluster;
    uint64_t index = propose(cluster[cluster.head], "b").value().index;
    cluster.until([&] { return cluster[survivor].status().durable == index; });
    cluster.start(survivor);
    TRUE(cluster[survivor].status().commit < index);
    cluster[survivor].commit_stored();
    cluster.compact(survivor);
    TRUE(throws(TXK_E_NOT_VOTER, "needs one", [&] {
        raft::encode_restored(cluster.servers[survivor].snapshot, {raft::member(0, "m0", false)}, cluster.buffer);
    }));

    refound(cluster, cluster.servers[survivor].snapshot);
    commit(cluster, "c");
    cluster.run(20);
    TRUE(letters(cluster, 0) == "abc" && letters(cluster, 1) == "abc");
    TRUE(cluster[0].status().cluster != 0 && cluster[0].status().cluster != old_cluster);
    TRUE(cluster[0].members().size() == 2 && raft::address(cluster[0].members()[1]) == "m1");
}

static void a_new_cluster_may_begin_with_an_edited_state() {
    Running<raft::Node> cluster;
    cluster.compact(cluster.head);
    refound(cluster, cluster.servers[cluster.head].snapshot, "edited ");
    commit(cluster, "b");
    TRUE(letters(cluster, cluster.leader()) == "edited b");
}

static void a_paused_recovery_reads_the_rest_of_the_log_from_the_buffer() {
    Running<raft::Node> cluster;
    for (int i = 0; i < 600; i++) commit(cluster, "b");
    cluster.run(20);
    const std::vector<std::string> &records = cluster.servers[cluster.first].records;
    raft::Node node(small_node(cluster.first), founders(), cluster.now);
    size_t next = 0;
    while (node.recover(records.at(next))) next++;
    uint64_t later = cluster.now + 10'000'000'000;
    node.handle_timeout(later);
    EQUAL(node.status().role, TXK_RAFT_FOLLOWER);

    std::string state;
    txk_raft_persist persist;
    for (; next < records.size(); next++) {
        while (auto event = node.poll_event()) {
            if (event->entry.kind == TXK_RAFT_ENTRY_COMMAND) state += view(event->entry.data);
        }
        Buffer buffer(records[next].begin(), records[next].end());
        TRUE(node.poll_persist(buffer, persist) == records[next]);
    }
    node.handle_persisted(later, persist.sequence);
    EQUAL(node.status().role, TXK_RAFT_PRE_CANDIDATE);
    EQUAL(node.status().last.index, cluster[cluster.head].status().last.index);
    TRUE(state.size() > 500 && state == letters(cluster, cluster.head).substr(0, state.size()));
}

static void a_client_is_turned_to_a_node_that_it_was_not_given() {
    Store store({"n3"});
    std::string leader = "n" + std::to_string(store.leader());
    store.client.redirect(store.now, leader);
    EQUAL(store.transact({raft::put("a", "1")}).outcome, TXK_RAFT_ANSWERED);
    TRUE(store.client.address(1) == leader && store.client.counters().redirections == 1);

    txk_bytes own;
    OK(txk_raft_client_get_address(store.client.get(), 0, &own));
    OK(txk_raft_client_redirect(store.client.get(), store.now, own.data, own.len));
    TRUE(store.client.submit(store.now, {raft::get("a")}).has_value());
    store.client.handle_timeout(store.client.poll_timeout().value());
    EQUAL(store.client.next_destination().value(), 0);
}

// Both ends of the connection of one backup.
struct Connection {
    Cluster<raft::Replica> &cluster;
    uint64_t server;
    std::optional<backup::Capture> capture;
    std::string snapshot;
    Buffer sent, answered;

    Connection(Cluster<raft::Replica> &cluster, uint64_t server) : cluster(cluster), server(server) {}

    // A chunk's data lasts until the next request.
    txk_raft_backup_reply ask(const txk_raft_backup_request &request) {
        std::string_view message = backup::encode_request(request, sent);
        TRUE(backup::is_request(message));
        std::optional<txk_raft_backup_reply> reply = serve(backup::decode_request(message));
        cluster.until([&] { return reply || (reply = poll()); });
        return backup::decode_reply(backup::encode_reply(*reply, answered));
    }

    std::optional<txk_raft_backup_reply> serve(const txk_raft_backup_request &request) {
        if (request.kind == TXK_RAFT_BACKUP_REQUEST_RELEASE) return capture->release(cluster[server], cluster.now);
        if (request.kind == TXK_RAFT_BACKUP_REQUEST_CHUNK) return capture->chunk(cluster.now, snapshot, request.offset);
        capture = backup::Capture::begin(cluster[server], cluster.now, request.holds);
        return capture ? std::nullopt : std::optional(backup::refused(TXK_RAFT_REFUSAL_NOT_LEADER));
    }

    std::optional<txk_raft_backup_reply> poll() {
        std::optional<txk_raft_step> step = capture->poll(cluster[server], cluster.now);
        if (!step) return std::nullopt;
        if (step->kind == TXK_RAFT_STEP_END) return backup::refused(step->refusal);
        if (step->kind == TXK_RAFT_STEP_RELEASED) return txk_raft_backup_reply{TXK_RAFT_BACKUP_REPLY_RELEASED, 0, 0, 0, {}};
        txk_raft_position position;
        snapshot = cluster[server].encode_snapshot(cluster.buffer, position).value();
        return txk_raft_backup_reply{TXK_RAFT_BACKUP_REPLY_BEGUN, 0, snapshot.size(), 0, {}};
    }
};

constexpr txk_raft_backup_request BEGIN = {TXK_RAFT_BACKUP_REQUEST_BEGIN, 0, 0};
constexpr txk_raft_backup_request HOLD = {TXK_RAFT_BACKUP_REQUEST_BEGIN, 1, 0};
constexpr txk_raft_backup_request RELEASE = {TXK_RAFT_BACKUP_REQUEST_RELEASE, 0, 0};

static txk_raft_backup_request chunk(uint64_t offset) { return {TXK_RAFT_BACKUP_REQUEST_CHUNK, 0, offset}; }

static void a_backup_is_restored_into_a_new_cluster() {
    Store store;
    store.transact({raft::put("a", "1"), raft::put("b", "")});
    TRUE(!backup::is_request(raft::encode({TXK_RAFT_COMMAND_STATUS, 0, {}}, store.buffer)));
    Connection connection(store, store.leader());
    txk_raft_backup_reply begun = connection.ask(HOLD);
    TRUE(begun.kind == TXK_RAFT_BACKUP_REPLY_BEGUN && connection.capture->is_holding());
    EQUAL(connection.ask(RELEASE).kind, TXK_RAFT_BACKUP_REPLY_RELEASED);
    TRUE(!connection.capture->is_holding());
    store.transact({raft::put("later", "2")});

    std::string copy(view(connection.ask(chunk(0)).data));
    EQUAL(copy.size(), begun.snapshot_bytes);
    txk_raft_backup_reply rest = connection.ask(chunk(10));
    TRUE(rest.kind == TXK_RAFT_BACKUP_REPLY_CHUNK && rest.offset == 10 && view(rest.data) == copy.substr(10));
    std::vector<txk_change> pairs;
    raft::snapshot_pairs(copy, pairs);
    std::map<std::string_view, std::string_view> found;
    for (const txk_change &pair : pairs) found.emplace(view(pair.key), view(pair.value));
    TRUE((pairs.size() == 2 && found == decltype(found){{"a", "1"}, {"b", ""}}));

    Store restored({"m0", "m1"});
    refound(restored, copy);
    restored.transact({raft::add("a", 1), raft::get("b"), raft::get("later")});
    TRUE((restored.values == Values{"2", "", std::nullopt}));
}

static void a_backup_is_refused_out_of_turn_too_late_or_with_no_quorum() {
    Running<raft::Replica> cluster;
    EQUAL(Connection(cluster, cluster.first).ask(BEGIN).refusal, TXK_RAFT_REFUSAL_NOT_LEADER);
    Connection connection(cluster, cluster.head);
    EQUAL(connection.ask(BEGIN).kind, TXK_RAFT_BACKUP_REPLY_BEGUN);
    TRUE(!connection.capture->is_holding());
    EQUAL(connection.ask(RELEASE).refusal, TXK_RAFT_REFUSAL_EXPIRED);

    EQUAL(connection.ask(HOLD).kind, TXK_RAFT_BACKUP_REPLY_BEGUN);
    EQUAL(connection.capture->poll_timeout(), cluster.now + 5'000'000'000);
    cluster.run(499);
    TRUE(!connection.poll());
    cluster.run(1);
    EQUAL(connection.poll().value().refusal, TXK_RAFT_REFUSAL_EXPIRED);
    EQUAL(connection.ask(HOLD).kind, TXK_RAFT_BACKUP_REPLY_BEGUN);
    EQUAL(connection.ask(chunk(0)).refusal, TXK_RAFT_REFUSAL_EXPIRED);

    cluster.servers[cluster.first].core.reset();
    cluster.servers[cluster.second].core.reset();
    txk_raft_backup_reply reply = connection.ask(BEGIN);
    EQUAL(reply.kind, TXK_RAFT_BACKUP_REPLY_REFUSED);
    TRUE(raft::describe_refusal(reply.refusal) == "this node is not the leader");
}

// Two durable RAMP partitions, each with its items in a map.
struct Partitions {
    using Items = std::map<std::string, std::string>;

    Items items[2];
    std::optional<ramp::Partition> partitions[2];
    // A key of each.
    std::string keys[2];
    uint64_t clients = 0;
    Buffer buffer;

    Partitions() {
        for (std::string key = "a"; keys[0].empty() || keys[1].empty(); key[0]++) {
            uint32_t partition;
            OK(txk_ramp_partition_of(key.data(), key.size(), 2, &partition));
            keys[partition] = key;
        }
        for (uint32_t id = 0; id < 2; id++) start(id);
    }

    void start(uint32_t id) {
        auto config = ramp::Partition::defaults();
        config.id = id;
        config.partitions = 2;
        config.durable = 1;
        config.arena_bytes = 1 << 16;
        config.max_keys = config.max_writes = config.max_sessions = 16;
        config.max_versions = config.max_value_bytes = 64;
        partitions[id].emplace(config, 0);
        for (const auto &[name, value] : items[id]) partitions[id]->recover(0, name, value);
    }

    void persist(uint32_t id) {
        std::vector<txk_change> changes;
        uint64_t sequence;
        while (auto batch = partitions[id]->poll_persist(buffer, sequence)) {
            ramp::changes(*batch, changes);
            for (const txk_change &change : changes) {
                std::string name(view(change.key));
                items[id][name] = view(change.value);
                if (change.is_delete) items[id].erase(name);
            }
            partitions[id]->handle_persisted(0, sequence);
        }
    }

    // Runs the transaction that `begin` starts on a new client.
    template <class Begin> txk_ramp_ended run(Begin begin) {
        auto config = ramp::Client::defaults();
        config.partitions = 2;
        config.seed = ++clients;
        config.arena_bytes = 1 << 12;
        ramp::Client client(config, clients);
        TRUE(begin(client).has_value());
        txk_ramp_destination to;
        while (auto id = client.next_destination()) {
            TRUE(partitions[*id]->handle_message(0, clients, client.poll_transmit_to(clients, *id, buffer).value()));
            persist(*id);
            while (auto reply = partitions[*id]->poll_transmit(0, buffer, to)) client.handle_message(clients, *id, *reply);
        }
        return client.poll_event().value();
    }

    txk_ramp_ended write(std::string_view value) {
        return run([&](ramp::Client &client) { return client.write(clients, {ramp::put(keys[0], value), ramp::put(keys[1], value)}); });
    }

    txk_ramp_ended read() {
        return run([&](ramp::Client &client) { return client.read(clients, keys); });
    }
};

static void a_partition_with_a_renewed_boot_reports_the_writes_that_it_lacks() {
    Partitions cluster;
    EQUAL(cluster.write("1").outcome, TXK_COMMITTED);
    Partitions::Items older = cluster.items[0];
    EQUAL(cluster.write("2").outcome, TXK_COMMITTED);
    cluster.items[0] = older;
    ramp::renew_boot(cluster.items[0].begin()->second, 7);
    TRUE(cluster.items[0] != older);
    cluster.start(0);
    txk_ramp_ended ended = cluster.read();
    TRUE(ended.outcome == TXK_ABORTED && ended.cause == TXK_RAMP_CAUSE_DATA_LOST && ended.subject == 0);
    EQUAL(cluster.write("3").outcome, TXK_COMMITTED);
    EQUAL(cluster.read().outcome, TXK_COMMITTED);
}

template <class Core> static void operate() {
    an_emptied_node_does_not_count_until_it_is_readmitted<Core>();
    a_copy_takes_a_new_incarnation_and_is_seated_again<Core>();
    a_leader_knows_how_far_each_member_is<Core>();
    a_removal_that_would_stop_the_cluster_is_refused_unless_forced<Core>();
    a_transfer_to_a_dead_node_is_refused_unless_forced<Core>();
    a_removed_node_is_an_outsider_and_is_told_so<Core>();
    a_survivor_gives_all_that_it_has_stored_to_a_new_cluster<Core>();
}

int main() {
    operate<raft::Node>();
    operate<raft::Replica>();
    a_new_cluster_may_begin_with_an_edited_state();
    a_paused_recovery_reads_the_rest_of_the_log_from_the_buffer();
    a_client_is_turned_to_a_node_that_it_was_not_given();
    a_backup_is_restored_into_a_new_cluster();
    a_backup_is_refused_out_of_turn_too_late_or_with_no_quorum();
    a_partition_with_a_renewed_boot_reports_the_writes_that_it_lacks();
    puts("behaviour of Raft in an operator's hands: passed");
}
