// DSTM through the C++ owners, on the in-memory store.
#include <random>

#include "check.hpp"

using namespace txkit::dstm;
static_assert(move_only<Client, Store, redis::Session>);

struct Rig {
    Store store{64, 1 << 16};
    txkit::Buffer buffer;
    txk_detail words;
    uint64_t now = 1, tag = 0;

    Client client() {
        auto config = Client::defaults();
        config.seed = ++now;
        config.max_txns = config.max_txn_keys = 2;
        config.arena_bytes = 1 << 14;
        return Client(config, now);
    }

    // Serves a client until it has nothing to do, and gives its last event.
    template <class Serve> txk_dstm_event run(Client &client, Serve serve) {
        for (txk_dstm_event last{};;) {
            if (auto event = client.poll_event(&words)) last = *event;
            else if (auto command = client.poll_command(buffer, tag)) client.handle_reply(now, tag, serve(*command));
            else if (auto due = client.poll_timeout()) client.handle_timeout(now = std::max(now, *due));
            else return last;
        }
    }

    txk_dstm_event run(Client &client) {
        return run(client, [&](const Command &command) { return store.execute(command); });
    }

    Txn open(Client &client, const char *key) {
        Txn txn = *client.begin(now);
        client.declare(txn, key, TXK_DSTM_USE_WRITE);
        client.open(now, txn);
        EQUAL(run(client).kind, TXK_DSTM_OPENED);
        return txn;
    }
};

static void the_second_writer_wins_and_a_sweep_tidies_after_a_dead_one() {
    Rig rig;
    Client slow = rig.client(), fast = rig.client();
    Txn first = rig.open(slow, "a"), second = rig.open(fast, "a");
    TRUE(!fast.get(second, "a"));
    slow.set(first, "a", "slow");
    fast.set(second, "a", "fast");
    fast.commit(rig.now, second);
    EQUAL(rig.run(fast).outcome, TXK_COMMITTED);
    slow.commit(rig.now, first);
    auto ended = rig.run(slow);
    TRUE(ended.txn == first && ended.outcome == TXK_ABORTED && ended.cause == TXK_DSTM_CAUSE_CONFLICT);
    TRUE(strstr(rig.words.text, "conflicts") && slow.is_idle() && fast.counters().overruled == 1);
    TRUE(slow.get(rig.open(slow, "a"), "a") == "fast");

    std::vector<txk_bytes> names;
    for (uint32_t pass = 0; pass < TXK_DSTM_SWEEP_PASSES; pass++) {
        rig.store.names(names);
        std::vector<std::string> copies;
        for (txk_bytes name : names) copies.emplace_back(txkit::view(name));
        for (const std::string &name : copies)
            if (sweep_pass("txkit", name) == pass) TRUE(fast.sweep(rig.now, name, rig.now) && rig.run(fast).outcome == TXK_COMMITTED);
    }
    rig.store.names(names);
    EQUAL(names.size(), 2); // The key and the horizon.
    Txn txn = rig.open(fast, "a");
    fast.remove(txn, "a");
    TRUE(!fast.get(txn, "a") && fast.begin(rig.now) && !fast.begin(rig.now));
}

static void a_server_that_stays_away_times_out() {
    Rig rig;
    Client client = rig.client();
    Txn txn = *client.begin(rig.now);
    client.declare(txn, "a", TXK_DSTM_USE_READ);
    client.open(rig.now, txn);
    TRUE(throws(TXK_E_STATE, "state", [&] { client.commit(rig.now, txn); }));
    EQUAL(rig.run(client, [](const Command &) { return Reply{TXK_DSTM_REPLY_LOST, {}, {}}; }).cause, TXK_DSTM_CAUSE_TIMED_OUT);
}

static void replies_of_the_wrong_kind_reach_no_panic() {
    std::minstd_rand random;
    for (int round = 0; round < 300; round++) {
        Rig rig;
        Client client = rig.client();
        Txn txn = *client.begin(rig.now);
        client.set(txn, "a", "1");
        client.set(txn, "b", "2");
        client.commit(rig.now, txn);
        auto serve = [&](const Command &command) {
            Reply reply = rig.store.execute(command);
            if (random() % 4 == 0) reply.kind = 1 + random() % TXK_DSTM_REPLY_LOST;
            rig.now += 10000000;
            return reply;
        };
        EQUAL(rig.run(client, serve).kind, TXK_DSTM_ENDED);
    }
}

static void codecs_wait_for_whole_replies_and_name_unfit_servers() {
    txkit::Buffer buffer;
    std::string name = name_of_key("p", "a b");
    TRUE(memcached::encode({TXK_DSTM_SWAP, txkit::bytes(name), {"xy", 2}, {7, 0}}, buffer) == "cas p:k:a%20b 0 0 2 7\r\nxy\r\n");
    std::string_view input = "VALUE k 0 2 7\r\nxy\r\nEND\r\nkey=a%3Ab x\r\nEND\r\n", part = input.substr(0, 20);
    TRUE(!memcached::decode(part, true, 3) && part.size() == 20);
    Reply reply = *memcached::decode(input, true, 3);
    TRUE(txkit::view(reply.bytes) == "xy" && reply.token.value == 7 && reply.token.connection == 3);
    EQUAL(strcmp(memcached::decode_name(input)->name.text, "a:b"), 0);
    TRUE(throws(TXK_E_UNFIT, "-M", [&] { memcached::decode_settings(input, 1); }));

    TRUE(redis::encode_greeting("secret", buffer).find("secret") != std::string::npos);
    input = "$27\r\nmaxmemory_policy:noeviction\r\n$40\r\n0123456789012345678901234567890123456789\r\n"
            ":2\r\n*2\r\n$1\r\n9\r\n*2\r\n$1\r\na\r\n$1\r\nb\r\n-ERR\r\n";
    TRUE(!redis::Session::decode_greeting(part = input.substr(0, 40), "p"));
    auto session = redis::Session::decode_greeting(input, "p");
    TRUE(session->encode({TXK_DSTM_GET, {"k", 1}, {}, {}}, buffer) == "*2\r\n$3\r\nGET\r\n$1\r\nk\r\n");
    EQUAL(redis::decode(input, false, 0)->kind, TXK_DSTM_REPLY_CHANGED);
    std::vector<txk_bytes> names;
    TRUE(redis::decode_list(input, names) == 9u && names.size() == 2 && txkit::view(names[1]) == "b");
    TRUE(throws(TXK_E_MALFORMED, "-ERR", [&] { redis::decode(input, false, 0); }));
    EQUAL(place(name, {server_id("x"), server_id("y")}), 1 - place(name, {server_id("y"), server_id("x")}));
}

static void bad_settings_are_named() {
    auto config = Client::defaults();
    memset(config.prefix, 'x', sizeof config.prefix);
    TRUE(throws(TXK_E_CONFIG, "prefix", [&] { Client(config, 0); }));
    config.manager = 4;
    TRUE(throws(TXK_E_RANGE, "range", [&] { Client(config, 0); }));
}

int main() {
    the_second_writer_wins_and_a_sweep_tidies_after_a_dead_one();
    a_server_that_stays_away_times_out();
    replies_of_the_wrong_kind_reach_no_panic();
    codecs_wait_for_whole_replies_and_name_unfit_servers();
    bad_settings_are_named();
    puts("behaviour of DSTM: passed");
}
