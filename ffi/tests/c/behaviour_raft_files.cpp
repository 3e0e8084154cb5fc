// What Raft's files do, through the C++ wrapper.

#include "check.hpp"
#include "memory_disk.h"

using namespace txkit;

static_assert(move_only<raft::Files>);

constexpr uint64_t ID = 3, LATER = 10'000'000'000;
static const raft::Members FOUNDERS = {raft::member(ID, "here")};

static raft::Files::Config settings() {
    raft::Files::Config config = raft::Files::defaults();
    config.id = ID;
    config.snapshot_log_bytes = 4000;
    config.max_chunk_bytes = 50;
    return config;
}

static raft::Node::Config node_settings() {
    raft::Node::Config config = raft::Node::defaults();
    config.id = ID;
    config.max_entry_bytes = 1;
    config.max_batch_bytes = config.window_bytes = 4096;
    config.window_entries = 8;
    return config;
}

static std::unique_ptr<memory_disk> empty() { return std::make_unique<memory_disk>(); }

// One life of a cluster's only node, whose state is all its commands.
struct Life {
    explicit Life(memory_disk &disk) : files(settings(), FOUNDERS, disk_on(&disk)), node(node_settings(), files.founders(), 0) {
        torn_bytes = files.replay(node, [&](std::string_view stored) { return state = stored, true; });
        had_backlog = files.has_backlog();
        node.handle_timeout(LATER);
        settle();
    }

    void settle() {
        for (int turns = 0; !node.is_settled() || node.status().applied < node.status().last.index; turns++) {
            TRUE(turns < 1000);
            while (files.append(node, LATER)) {}
            while (auto event = node.poll_event()) {
                bool is_command = event->kind == TXK_RAFT_EVENT_APPLY && event->entry.kind == TXK_RAFT_ENTRY_COMMAND;
                if (is_command) state += view(event->entry.data);
            }
        }
    }

    void commit(std::string_view letters) {
        for (char letter : letters) {
            TRUE(node.propose({&letter, 1}));
            settle();
            if (files.is_snapshot_due(node.status().applied)) files.save(snapshot());
        }
    }

    std::string snapshot() {
        Buffer buffer;
        txk_raft_position position;
        return std::string(*node.encode_snapshot(state, buffer, position));
    }

    raft::Files files;
    raft::Node node;
    std::string state;
    uint64_t torn_bytes;
    bool had_backlog;
};

static std::string letters(int count) {
    std::string text;
    for (int i = 0; i < count; i++) text += char('a' + i % 23);
    return text;
}

// A node has room for 256 entries more than its window.
static void a_log_longer_than_the_window_is_applied_once() {
    auto disk = empty();
    {
        Life first(*disk);
        for (char letter : letters(400)) {
            while (!first.node.propose({&letter, 1})) first.settle();
        }
        first.settle();
    }
    Life life(*disk);
    TRUE(life.had_backlog && !life.files.has_backlog());
    TRUE(life.state == letters(400));
}

static void old_files_go_and_followers_get_records_or_the_snapshot() {
    auto disk = empty(), other_disk = empty();
    Life(*disk).commit(letters(200));
    Life life(*disk);
    TRUE(life.state == letters(200) && !file_named(disk.get(), "log-0000000000000000"));

    txk_raft_fetch fetch = {0, 199, {0, 0}, 0, TXK_RAFT_WANTED_ENTRY};
    txk_raft_fetched fetched = *life.files.fetch(fetch);
    TRUE(fetched.is_record && fetched.valid_through == 199 && raft::decode_record(view(fetched.record))->persist.last == 199);

    raft::Files files(settings(), FOUNDERS, disk_on(other_disk.get()));
    raft::Node node(node_settings(), FOUNDERS, 0);
    files.replay(node, [](std::string_view) { return false; });
    TRUE(!files.fetch(fetch));
    fetch.index = 1;
    std::optional<std::string_view> whole;
    while (!whole) {
        txk_raft_chunk chunk = life.files.fetch(fetch)->chunk;
        TRUE(chunk.offset == fetch.offset && chunk.data.len > 0 && chunk.data.len <= 50);
        whole = files.receive(chunk);
        EQUAL(whole.has_value(), chunk.is_last);
        fetch = {0, 0, chunk.snapshot, chunk.offset + chunk.data.len, TXK_RAFT_WANTED_CHUNK};
    }
    std::string_view state = *node.restore(*whole);
    TRUE(state.size() > 100 && state == letters(int(state.size())));
    raft::Node picky(node_settings(), FOUNDERS, 0);
    TRUE(throws(TXK_E_MALFORMED, "snapshot", [&] { files.replay(picky, [](std::string_view) { return false; }); }));
}

static void a_failed_call_stops_the_node_and_loses_nothing_committed() {
    int failures = 0;
    for (int call = 1; call < 40; call++) {
        auto disk = empty();
        Life life(*disk);
        disk->failing_call = disk->calls + call;
        TRUE(throws(TXK_E_SYSTEM, "failed with error", [&] { life.commit(letters(25)); }));
        failures += life.node.failure() == TXK_RAFT_FAILURE_STORAGE;
        TRUE(throws(TXK_E_STATE, "", [&] { life.files.append(life.node, LATER); }));
        std::string state = Life(*disk).state;
        TRUE(state.size() >= life.state.size() && state == letters(int(state.size())));
    }
    EQUAL(failures, 39);
}

static void damage_is_refused_and_a_torn_write_is_dropped() {
    auto disk = empty();
    Life(*disk).commit("ab");
    memory_file *log = file_named(disk.get(), "log-0000000000000000");
    log->data[30] ^= 1;
    TRUE(throws(TXK_E_DAMAGED, "log-0000000000000000 is damaged at byte 0", [&] { Life life(*disk); }));
    log->data[30] ^= 1;
    log->data[log->len - 1] = 1;
    Life life(*disk);
    TRUE(life.torn_bytes > 0 && life.state == "ab");

    raft::Files::Config config = settings();
    auto open = [&] { raft::Files(config, FOUNDERS, disk_on(disk.get())); };
    config.id++;
    TRUE(throws(TXK_E_OTHER_NODE, "node 3", open));
    config.protocol++;
    TRUE(throws(TXK_E_PROTOCOL, "another protocol", open));
    config.index_places = 7;
    TRUE(throws(TXK_E_CONFIG, "index_places", open));
}

static void a_replica_is_read_back_and_starts_a_new_directory() {
    auto disk = empty(), new_disk = empty();
    raft::Node::Config node = raft::Node::defaults();
    node.id = ID;
    auto replica = [&] { return raft::Replica(raft::Replica::defaults(), node, FOUNDERS, 0); };
    Buffer buffer;
    {
        raft::Files files(settings(), FOUNDERS, disk_on(disk.get()));
        raft::Replica core = replica();
        TRUE(throws(TXK_E_STATE, "not yet replayed", [&] { files.append(core, 0); }));
        files.replay(core);
        core.handle_timeout(LATER);
        txk_raft_destination to;
        while (files.append(core, LATER)) core.poll_transmit(LATER, buffer, to);
        for (const char *value : {"1", "2"}) {
            txk_change change = {};
            change.key = bytes("k");
            change.value = bytes(value);
            TRUE(core.write({change}));
            while (files.append(core, LATER)) core.poll_transmit(LATER, buffer, to);
        }
    }
    auto before = std::make_unique<memory_disk>(*disk);
    raft::Files stopped = raft::Files::open_read_only(raft::Files::defaults(), disk_on(disk.get()));
    raft::Replica core = replica();
    stopped.replay(core);
    TRUE(stopped.id() == ID && raft::address(stopped.founders()[0]) == "here");
    TRUE(throws(TXK_E_STATE, "read-only", [&] { stopped.append(core, 0); }));
    TRUE(!memcmp(before->files, disk->files, sizeof disk->files));

    txk_raft_position position;
    std::string snapshot(*core.encode_snapshot(buffer, position));
    TRUE(throws(TXK_E_STATE, "already holds", [&] { raft::Files::create_restored(settings(), FOUNDERS, disk_on(disk.get()), snapshot); }));
    raft::Files::create_restored(settings(), FOUNDERS, disk_on(new_disk.get()), snapshot);
    raft::Replica restored = replica();
    raft::Files(settings(), {}, disk_on(new_disk.get())).replay(restored);
    TRUE(restored.status().applied == position.index && restored.counters().keys == 1);
}

int main() {
    a_log_longer_than_the_window_is_applied_once();
    old_files_go_and_followers_get_records_or_the_snapshot();
    a_failed_call_stops_the_node_and_loses_nothing_committed();
    damage_is_refused_and_a_torn_write_is_dropped();
    a_replica_is_read_back_and_starts_a_new_directory();
    puts("behaviour of Raft's files: passed");
}
