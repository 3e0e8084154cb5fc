// Segments through the C++ owner, in each size of state and transaction.
#include "check.hpp"
#include "tickets.h"

using namespace txkit::segment;
using Seller = Replica<tickets, sale>;
static_assert(move_only<Seller>);

template <size_t Bytes> struct Wide {
    int64_t words[Bytes / 8];
};

template <class R> static R seller(uint32_t id, const Object &object, uint64_t group = 0) {
    auto config = R::defaults();
    config.id = id;
    config.replicas = config.objects = 2;
    config.group = group;
    return R(config, object, 0);
}

// The last word of a transaction becomes that of the state, so that a byte left behind shows.
template <size_t StateBytes, size_t TxnBytes> static void two_sell_ten_tickets(size_t state_tier, size_t txn_tier) {
    using State = Wide<StateBytes>;
    using Txn = Wide<TxnBytes>;
    using R = Replica<State, Txn>;
    constexpr size_t last = StateBytes / 8 - 1;
    Object object = tickets_object;
    object.state_bytes = StateBytes;
    object.txn_bytes = TxnBytes;
    object.apply = [](void *context, const void *state, const void *txn, void *next) {
        EQUAL((uintptr_t(state) | uintptr_t(txn) | uintptr_t(next)) % 8, 0);
        static_cast<State *>(next)->words[last] = static_cast<const Txn *>(txn)->words[TxnBytes / 8 - 1];
        return tickets_apply(context, state, txn, next);
    };
    auto sell = [](int64_t who, int64_t count) {
        Txn txn{{who, count}};
        txn.words[TxnBytes / 8 - 1] = -1;
        return txn;
    };
    R pair[] = {seller<R>(0, object), seller<R>(1, object)};
    std::string logs[2];
    txkit::Buffer buffer;
    auto settle = [&] {
        uint64_t sequence, now = *pair[0].poll_timeout();
        uint32_t to;
        for (int turn = 0; turn < 6; turn++) {
            R &replica = pair[turn % 2];
            replica.handle_timeout(now);
            while (auto record = replica.poll_persist(buffer, sequence)) {
                logs[turn % 2] += *record;
                replica.handle_persisted(now, sequence);
            }
            while (auto message = replica.poll_transmit(now, buffer, to)) pair[to].handle_message(now, *message);
        }
    };

    EQUAL(pair[0].min_buffer_bytes(), 54 + 2 * state_tier + txn_tier);
    TRUE(pair[0].execute(1, sell(0, 5)) == TXK_COMMITTED);
    for (int64_t count : {6, 0, -1}) TRUE(pair[0].execute(1, sell(0, count)) == TXK_ABORTED);
    settle();
    EQUAL(buffer.size(), pair[0].min_buffer_bytes());
    EQUAL(pair[1].state(1).words[0], 5);
    EQUAL(pair[1].state(0).words[0], 0);

    // The first is past its share, and the second sells four in the meantime.
    TRUE(pair[0].execute(1, sell(0, 2)) == TXK_SEGMENT_COORDINATING);
    TRUE(!pair[0].execute(1, sell(0, 1)) && !pair[0].coordinate(1, sell(0, 1)) && !pair[0].poll_event());
    EQUAL(pair[0].counters().frozen, 1);
    TRUE(pair[1].execute(1, sell(1, 4)) == TXK_COMMITTED);
    settle();
    Ended decision = pair[0].poll_event().value();
    TRUE(decision.object == 1 && decision.epoch == 0 && decision.outcome == TXK_ABORTED);
    TRUE(pair[0].coordinate(1, sell(0, 1)));
    settle();
    decision = pair[0].poll_event().value();
    TRUE(decision.epoch == 1 && decision.outcome == TXK_COMMITTED);
    auto counters = pair[0].counters();
    TRUE(counters.proposals == 2 && counters.agreed + counters.adopted == 2 && counters.messages > 0);
    TRUE(counters.committed == 2 && counters.aborted == 4 && counters.frozen == 0 && counters.records > 0);
    auto metrics = txkit::metrics(counters);
    EQUAL(metrics.size(), sizeof counters / sizeof(uint64_t));
    TRUE(metrics[1].name == std::string("aborted") && metrics[1].value == 4 && metrics[1].kind == TXK_METRIC_TOTAL);
    TRUE(metrics.back().name == std::string("frozen") && metrics.back().kind == TXK_METRIC_GAUGE);
    TRUE(txkit::metric_help(counters, 1) == "Those that aborted.");
    // An older header's struct is shorter.
    size_t count;
    OK(txk_segment_replica_counters_metrics(&counters, 16, metrics.data(), metrics.size(), &count));
    EQUAL(count, 2);

    logs[1].clear();
    pair[1].persist_all();
    settle();
    pair[1] = seller<R>(1, object);
    for (size_t at = 0; at < logs[1].size();) at += pair[1].recover(std::string_view(logs[1]).substr(at));
    State state = pair[1].state(1);
    TRUE(state.words[0] == 6 && state.words[1] == 4 && state.words[last] == -1 && pair[1].epoch(1) == 2);
    // With none left there is no segment.
    TRUE(pair[1].execute(1, sell(1, 1)) == TXK_SEGMENT_COORDINATING);
    TRUE(throws(TXK_E_MALFORMED, "valid", [&] { seller<R>(1, object, 9).recover(logs[1]); }));
}

static txk_segment_replica *caller;

static void a_callback_cannot_use_its_replica() {
    void (*reenter)() = [] {
        EQUAL(txk_segment_replica_stop(caller), TXK_E_BUSY);
        EQUAL(txk_segment_replica_destroy(std::exchange(caller, nullptr)), TXK_E_BUSY);
    };
    Object object = tickets_object;
    object.context = &reenter;
    auto replica = seller<Seller>(0, object);
    caller = replica.get();
    TRUE(replica.execute(0, {0, 1}) == TXK_COMMITTED);
    TRUE(!caller && replica.poll_timeout());
}

static void a_stopped_replica_is_silent() {
    auto replica = seller<Seller>(0, tickets_object);
    txkit::Buffer buffer;
    uint64_t sequence;
    TRUE(replica.execute(0, {0, 1}) == TXK_COMMITTED);
    replica.stop();
    TRUE(!replica.poll_timeout() && !replica.poll_persist(buffer, sequence));
    TRUE(throws(TXK_E_STOPPED, "stopped", [&] { (void)replica.execute(0, {0, 1}); }));
}

static void bad_settings_are_named() {
    Object object = tickets_object;
    TRUE(throws(TXK_E_CONFIG, "id must be below", [&] { seller<Seller>(2, object); }));
    object.state_bytes = 1032;
    TRUE(throws(TXK_E_CONFIG, "state_bytes must be from 1 to 1024", [&] { seller<Seller>(0, object); }));
}

int main() {
    two_sell_ten_tickets<24, 24>(64, 64);
    two_sell_ten_tickets<64, 64>(64, 64);
    two_sell_ten_tickets<72, 24>(256, 64);
    two_sell_ten_tickets<256, 64>(256, 64);
    two_sell_ten_tickets<264, 24>(1024, 520);
    two_sell_ten_tickets<24, 72>(1024, 520);
    two_sell_ten_tickets<1024, 520>(1024, 520);
    a_callback_cannot_use_its_replica();
    a_stopped_replica_is_silent();
    bad_settings_are_named();
    puts("behaviour of segments: passed");
}
