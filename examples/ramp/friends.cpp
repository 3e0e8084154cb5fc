// A friendship has two halves, which may live on different partitions. One client keeps making
// and ending one while another reads it, one-sidedly, and never sees a half alone.
//
//     friends a b        for the servers of --cluster shm://a,shm://b

#include <poll.h>

#include <chrono>
#include <iostream>
#include <random>
#include <txkit.hpp>

namespace {

using namespace txkit;

uint64_t now_ns() {
    return std::chrono::steady_clock::now().time_since_epoch() / std::chrono::nanoseconds(1);
}

uint64_t random_bits() {
    std::random_device device;
    return std::uniform_int_distribution<uint64_t>()(device);
}

// A client with its connections. A broken connection throws.
class Session {
public:
    explicit Session(const std::vector<std::string> &names) : client(config(names.size()), now_ns()) {
        for (const auto &name : names) {
            auto channel = rdma::Channel::connect_shm(name.c_str(), TXK_RAMP_PROTOCOL, TXK_RDMA_MODE_WRITE, random_bits());
            for (pollfd wait{channel.value().fd(), POLLIN, 0}; !channel->open();) {
                if (poll(&wait, 1, 10000) == 0) throw std::runtime_error(name + " does not answer");
            }
            peers_.push_back({std::move(*channel), rdma::AddressCache(1024), {}, {}, {}});
        }
    }

    // Does all that can be done now, and adds what to wait for. False if there is no time to sleep.
    bool turn(std::vector<pollfd> &waits) {
        client.handle_timeout(now_ns());
        while (auto fetch = client.poll_fetch()) {
            Peer &peer = peers_[fetch->partition];
            auto slot = peer.cache.find(fetch->fingerprint);
            if (!slot || !peer.channel.read(*slot, view(fetch->key), fetch->token))
                client.handle_fetched(now_ns(), fetch->token, {});
        }
        bool idle = true;
        for (uint32_t partition = 0; partition < peers_.size(); partition++) {
            idle &= exchange(partition, peers_[partition]);
            waits.push_back({peers_[partition].channel.fd(), POLLIN, 0});
        }
        return idle;
    }

    ramp::Client client;

private:
    struct Peer {
        rdma::Channel channel;
        rdma::AddressCache cache;
        Buffer input, output;
        // What is left to send of `output`.
        std::optional<std::string_view> unsent;
    };

    static ramp::Client::Config config(size_t partitions) {
        auto config = ramp::Client::defaults();
        config.partitions = static_cast<uint32_t>(partitions);
        config.seed = random_bits();
        config.arena_bytes = 1 << 20;
        config.one_sided = 1;
        return config;
    }

    bool exchange(uint32_t partition, Peer &peer) {
        bool idle = true;
        peer.channel.handle_signal();
        for (; auto read = peer.channel.poll_read(); idle = false)
            client.handle_fetched(now_ns(), read->token, view(read->image));
        for (; auto message = peer.channel.receive(peer.input); idle = false) {
            for (const auto &address : client.handle_message(now_ns(), partition, *message))
                peer.cache.insert(address.fingerprint, address.slot);
        }
        while (!peer.unsent || peer.channel.send(*peer.unsent)) {
            peer.unsent = client.poll_transmit_to(now_ns(), partition, peer.output);
            if (!peer.unsent) break;
        }
        return peer.channel.arm(TXK_RDMA_WANT_INPUT | (peer.unsent ? TXK_RDMA_WANT_ROOM : 0)) && idle;
    }

    std::vector<Peer> peers_;
};

// Whether the client's transaction has ended. Throws unless it committed.
bool committed(ramp::Client &client) {
    auto event = client.poll_event();
    if (event && event->outcome != TXK_COMMITTED) throw std::runtime_error(ramp::describe(*event));
    return event.has_value();
}

void run(const std::vector<std::string> &names) {
    const std::string_view one = "alice/friend/bob", other = "bob/friend/alice";
    Session writer(names), reader(names);
    std::vector<std::optional<std::string_view>> halves;
    std::optional<ramp::Txn> write, read;
    unsigned writes = 0, reads = 0;
    while (writes < 100 || reads < 100) {
        std::string since = "day " + std::to_string(writes);
        if (!write && writes % 2 == 0) write = writer.client.write(now_ns(), {ramp::put(one, since), ramp::put(other, since)});
        if (!write) write = writer.client.write(now_ns(), {ramp::del(one), ramp::del(other)});
        if (!read) read = reader.client.read(now_ns(), {one, other});

        std::vector<pollfd> waits;
        bool writer_idle = writer.turn(waits), reader_idle = reader.turn(waits);
        if (writer_idle && reader_idle) poll(waits.data(), waits.size(), 50);

        if (committed(writer.client)) {
            writer.client.release(*std::exchange(write, std::nullopt));
            writes++;
        }
        if (committed(reader.client)) {
            reader.client.values(*read, halves);
            if (halves[0] != halves[1]) throw std::runtime_error("saw half a friendship");
            reader.client.release(*std::exchange(read, std::nullopt));
            reads++;
        }
    }
    std::cout << "No half friendship in " << reads << " reads during " << writes << " writes; "
              << reader.client.counters().one_sided_hits << " keys were read one-sidedly.\n";
}

} // namespace

int main(int argc, char **argv) try {
    if (argc < 2) throw std::runtime_error("give the name of each shm:// partition");
    run({argv + 1, argv + argc});
} catch (const std::exception &error) {
    std::cerr << "friends: " << error.what() << '\n';
    return 1;
}
