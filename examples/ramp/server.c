/* One RAMP partition, which can stand in for `txkit ramp serve --cluster ADDRS --id ID`. */
#include "serve.h"
#include "support.h"

static char *addresses[TXK_RAMP_MAX_PARTITIONS];

static struct link *accept_one(void *listener) { return link_accept(listener); }

static struct link *dial(void *listener, uint32_t partition) {
    (void)listener;
    return link_dial(addresses[partition], TXK_RAMP_PROTOCOL);
}

int main(int argc, char **argv) {
    if (argc != 3) die("usage", "ramp-server ADDRS ID");
    uint32_t partitions = split_cluster(argv[1], addresses, TXK_RAMP_MAX_PARTITIONS);
    uint32_t index = position_in(argv[2], partitions);
    struct listener listener = listener_open(addresses[index], TXK_RAMP_PROTOCOL);
    struct door door = {listener.fd, listener.table, &listener, accept_one, dial};
    serve(&door, index, partitions);
    listener_close(&listener);
    return 0;
}
