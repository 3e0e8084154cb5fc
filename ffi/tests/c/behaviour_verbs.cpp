// A connection on an RDMA device, through the C++ wrapper.

#include <txkit.hpp>

#include "check.h"

using namespace txkit::rdma;

int main() {
    VerbsDevice device;
    Table table = device.table(4096, 1);
    Channel client = device.channel(Channel::defaults());
    std::string request = client.offer();
    Channel server = device.channel(Channel::config_of(request), &table);
    client.connect(server.offer());
    server.connect(request);

    std::string_view message = "hello";
    TRUE(client.send(message) && client.read(*table.publish(nullptr, "k", "image"), "k", 5));
    client.flush();
    txkit::Buffer buffer;
    std::optional<std::string_view> received;
    std::optional<txk_rdma_read> read;
    while (!received) received = server.receive(buffer);
    while (!read) read = client.poll_read();
    TRUE(received == "hello" && txkit::view(read->image) == "image" && server.fd() >= 0);
    puts("behaviour on verbs: passed");
}
