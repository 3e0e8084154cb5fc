// What the calls do, through the C++ wrapper where it has them.

#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "check.hpp"
#include "loopback.h"

using namespace txkit;

static_assert(move_only<ramp::Partition, ramp::Client, rdma::AddressCache, rdma::Table, rdma::Channel, rdma::ShmListener>);

static ramp::Partition::Config small_partition() {
    auto config = ramp::Partition::defaults();
    config.arena_bytes = 1 << 16;
    config.max_keys = config.max_writes = config.max_sessions = 16;
    config.max_versions = 64;
    config.max_value_bytes = 100;
    return config;
}

static ramp::Client small_client(bool one_sided) {
    auto config = ramp::Client::defaults();
    config.arena_bytes = 1 << 12;
    config.max_txns = 2;
    config.one_sided = one_sided;
    return {config, 0};
}

static void carry(ramp::Client &client, ramp::Partition &partition, rdma::AddressCache *cache = nullptr) {
    Buffer request, reply;
    txk_ramp_destination to;
    while (auto message = client.poll_transmit_to(1, 0, request)) {
        TRUE(partition.handle_message(1, 42, *message));
        TRUE(partition.next_destination()->id == 42);
        for (auto address : client.handle_message(1, 0, *partition.poll_transmit(1, reply, to)))
            cache->insert(address.fingerprint, address.slot);
        TRUE(to.kind == TXK_RAMP_TO_PEER && to.id == 42);
    }
}

static void transactions_give_values_timestamps_and_causes() {
    ramp::Partition partition(small_partition(), 0);
    ramp::Client client = small_client(false);
    TRUE(!client.limits() && !client.poll_timeout());
    auto write = client.write(0, {ramp::put("a", "1"), ramp::put("", ""), ramp::del("b")});
    carry(client, partition);
    auto read = client.read(0, std::vector<std::string>{"a", "", "b", "c"});
    TRUE(!client.read(0, {"a"}) && client.next_destination() == 0u);
    carry(client, partition);
    TRUE(client.poll_event()->txn == write && ramp::describe(*client.poll_event()) == "committed");
    Values values;
    client.values(*read, values);
    TRUE((values == Values{"1", "", std::nullopt, std::nullopt}));

    txk_ramp_timestamp times[4];
    size_t count = 0;
    EQUAL(txk_ramp_client_timestamps(client.get(), *read, times, 3, &count), TXK_E_SHORT_BUFFER);
    OK(txk_ramp_client_timestamps(client.get(), *read, times, count, &count));
    TRUE(times[0].words[0] > 0 && memcmp(&times[0], &times[2], sizeof *times) == 0 && times[3].words[0] == 0);

    client.release(*write);
    TRUE(throws(TXK_E_NO_TXN, "no such", [&] { client.release(*write); }));
    TRUE(throws(TXK_E_TOO_LARGE, "limit", [&] { (void)client.read(0, std::vector<std::string>(257)); }));
    client.release(*read);
    TRUE(client.write(0, {ramp::put("a", std::string(101, 'v'))}));
    auto refused = *client.poll_event();
    TRUE(refused.outcome == TXK_ABORTED && refused.cause == TXK_RAMP_CAUSE_VALUE_BYTES && refused.subject == 100);
    TRUE(ramp::describe(refused) == "a value is too large: the limit is 100 bytes");
    TRUE(client.read(0, {"a"}));
    client.handle_disconnect(0, 0);
    client.handle_timeout(UINT64_MAX);
    EQUAL(client.poll_event()->cause, TXK_RAMP_CAUSE_TIMED_OUT);
    TRUE(client.counters().aborted == 2 && partition.counters().keys == 3);
    partition.handle_timeout(*partition.poll_timeout());
}

static void an_older_struct_is_not_overrun_and_gets_the_defaults() {
    txk_ramp_client_config old, defaults = ramp::Client::defaults(), used;
    const size_t oldest = offsetof(txk_ramp_client_config, arena_bytes);
    memset(&old, 0xff, sizeof old);
    OK(txk_ramp_client_config_default(&old, oldest));
    TRUE(old.struct_size == oldest && old.arena_bytes == UINT64_MAX);
    size_t size, align;
    txk_ramp_client *client;
    OK(txk_ramp_client_layout(&old, &size, &align));
    void *memory = aligned_alloc(align, size);
    OK(txk_ramp_client_init(memory, size, &old, 0, &client));
    OK(txk_ramp_client_get_config(client, &used, sizeof used));
    EQUAL(memcmp(&used, &defaults, sizeof used), 0);

    uint64_t counters[12];
    memset(counters, 0xff, sizeof counters);
    OK(txk_ramp_client_get_counters(client, reinterpret_cast<txk_ramp_client_counters *>(counters), 8));
    TRUE(counters[0] == 0 && counters[1] == UINT64_MAX);
    OK(txk_ramp_client_get_counters(client, reinterpret_cast<txk_ramp_client_counters *>(counters), sizeof counters));
    EQUAL(counters[11], 0);
    OK(txk_ramp_client_destroy(client));
    free(memory);
}

static void a_bad_setting_is_named() {
    auto config = small_partition();
    config.max_versions = config.max_keys;
    TRUE(throws(TXK_E_CONFIG, "max_versions must exceed", [&] { ramp::Partition(config, 0); }));
    config.max_txn_keys = 1 << 16;
    TRUE(throws(TXK_E_CONFIG, "max_txn_keys is too large", [&] { ramp::Partition(config, 0); }));
}

static void a_fabric_of_the_callers_carries_long_messages(uint32_t mode) {
    end ends[2];
    {
        rdma::Channel sender(loopback_config(mode), loopback_fabric(&ends[0], &ends[1], nullptr));
        rdma::Channel receiver(loopback_config(mode), loopback_fabric(&ends[1], &ends[0], nullptr));
        std::string message;
        while (message.size() < 5000) message += std::to_string(message.size());
        Buffer buffer;
        for (std::string_view rest = message; !sender.send(rest); receiver.flush()) {
            TRUE(!sender.can_send() && sender.arm(TXK_RDMA_WANT_ROOM) && !receiver.arm(TXK_RDMA_WANT_INPUT));
            TRUE(!receiver.receive(buffer));
        }
        TRUE(receiver.receive(buffer) == message);
        receiver.flush();

        void *body;
        size_t capacity;
        OK(txk_rdma_channel_reserve(sender.get(), &body, &capacity));
        memset(body, 'x', capacity);
        OK(txk_rdma_channel_can_send(sender.get()));
        OK(txk_rdma_channel_commit(sender.get(), capacity));
        EQUAL(txk_rdma_channel_commit(sender.get(), 0), TXK_E_STATE);
        Buffer empty;
        TRUE(throws(TXK_E_TOO_LARGE, "", [&] { receiver.receive(empty, 103); }));
        TRUE(receiver.receive(buffer) == std::string(104, 'x'));

        ends[0].failure = TXK_E_ACCESS;
        TRUE(throws(TXK_E_ACCESS, "", [&] { sender.flush(); }));
        ends[0].failure = 12345;
        TRUE(throws(TXK_E_DEVICE, "", [&] { sender.handle_signal(); }));
        sender = std::move(receiver);
        TRUE(ends[0].releases == 1 && ends[1].releases == 0 && throws(TXK_E_NULL, "", [&] { receiver.flush(); }));
    }
    TRUE(ends[0].releases == 1 && ends[1].releases == 1);
}

static void warm_reads_bypass_the_partition() {
    static uint64_t slots[LOOPBACK_BYTES / 8];
    end ends[2];
    rdma::Table table(slots, sizeof slots, LOOPBACK_BOOT);
    txk_mirror mirror = table.mirror();
    ramp::Partition partition(small_partition(), 0, &mirror);
    ramp::Client client = small_client(true);
    rdma::Channel channel(loopback_config(TXK_RDMA_MODE_WRITE), loopback_fabric(&ends[0], &ends[1], slots));
    rdma::AddressCache cache(16);
    for (std::string_view value : {"one", "two", "three"}) {
        TRUE(client.write(0, {ramp::put("k", value)}));
        carry(client, partition);
        client.release(client.poll_event()->txn);
        auto read = client.read(0, {"k"});
        auto fetch = *client.poll_fetch();
        auto slot = cache.find(fetch.fingerprint);
        TRUE(!slot || channel.read(*slot, view(fetch.key), fetch.token));
        client.handle_fetched(0, fetch.token, slot ? view(channel.poll_read()->image) : "");
        carry(client, partition, &cache);
        Values values;
        client.values(client.poll_event()->txn, values);
        TRUE(values == Values{value});
        client.release(*read);
    }
    TRUE(partition.counters().gets == 1 && client.counters().one_sided_hits == 2);

    txk_slot slot = *table.publish(nullptr, "other", "image");
    TRUE(channel.read(slot, "wrong", 0) && channel.poll_read()->result == TXK_RDMA_MISS_REUSED);
    table.retire(slot);
    TRUE(!table.is_live(slot) && channel.read(slot, "other", 0) && channel.poll_read()->result == TXK_RDMA_MISS_INVALID);
    TRUE(!table.publish(nullptr, "large", std::string(LOOPBACK_BYTES, 'v')));
}

static void a_callback_cannot_reenter_its_handle() {
    static txk_rdma_channel *handle;
    end ends[2];
    txk_rdma_fabric fabric = loopback_fabric(&ends[0], &ends[1], nullptr);
    fabric.ring_doorbell = [](void *) {
        EQUAL(txk_rdma_channel_flush(handle), TXK_E_BUSY);
        EQUAL(txk_rdma_channel_destroy(handle), TXK_E_BUSY);
        return TXK_E_DISCONNECTED;
    };
    rdma::Channel channel(loopback_config(TXK_RDMA_MODE_WRITE), fabric);
    handle = channel.get();
    EQUAL(txk_rdma_channel_flush(handle), TXK_E_DISCONNECTED);
}

static void shared_memory_connects_reads_and_reports_the_end() {
    std::string name = "behaviour-" + std::to_string(getpid());
    rdma::ShmListener listener(name.c_str(), 4096, 1);
    TRUE(throws(TXK_E_SYSTEM, "in use", [&] { rdma::ShmListener(name.c_str(), 0, 1); }));
    TRUE(!listener.accept(7) && listener.fd() >= 0);
    auto stranger = rdma::Channel::connect_shm(name.c_str(), 8, TXK_RDMA_MODE_WRITE, 1);
    TRUE(throws(TXK_E_PROTOCOL, "another protocol", [&] { (void)listener.accept(7)->open(); }));

    auto client = rdma::Channel::connect_shm(name.c_str(), 7, TXK_RDMA_MODE_SEND_RECV, 1);
    auto server = listener.accept(7);
    TRUE(!client->open() && server->open() && client->open());
    TRUE(client->read(*listener.table().publish(nullptr, "k", "image"), "k", 5));
    TRUE(view(client->poll_read()->image) == "image");
    server.reset();
    TRUE(throws(TXK_E_DISCONNECTED, "gone", [&] { client->handle_signal(); }));
}

static void a_listener_leaves_signals_and_forked_children_alone() {
    std::string name = "quiet-" + std::to_string(getpid());
    std::optional<rdma::ShmListener> listener(std::in_place, name.c_str(), 4096, 1);
    sigset_t term;
    int result;
    sigemptyset(&term);
    sigaddset(&term, SIGTERM);
    TRUE(sigprocmask(SIG_BLOCK, &term, nullptr) == 0 && kill(getpid(), SIGTERM) == 0);
    usleep(50000);
    TRUE(sigwait(&term, &result) == 0 && result == SIGTERM);

    if (fork() == 0) {
        OK(txk_rdma_table_destroy(listener->table().get()));
        listener.reset();
        execlp("true", "true", nullptr);
    }
    TRUE(wait(&result) > 0 && result == 0);
    TRUE(rdma::Channel::connect_shm(name.c_str(), 7, TXK_RDMA_MODE_WRITE, 1) && listener->accept(7));
}

int main() {
    a_listener_leaves_signals_and_forked_children_alone();
    transactions_give_values_timestamps_and_causes();
    an_older_struct_is_not_overrun_and_gets_the_defaults();
    a_bad_setting_is_named();
    a_fabric_of_the_callers_carries_long_messages(TXK_RDMA_MODE_WRITE);
    a_fabric_of_the_callers_carries_long_messages(TXK_RDMA_MODE_SEND_RECV);
    warm_reads_bypass_the_partition();
    a_callback_cannot_reenter_its_handle();
    shared_memory_connects_reads_and_reports_the_end();
    puts("behaviour: passed");
}
