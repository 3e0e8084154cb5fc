/*
 * A RAMP partition inside a server that has its own protection domain, queue pairs and registered
 * memory. It can stand in for `txkit ramp serve --cluster verbs://IPV4:PORT,... --id ID`, with no
 * key and so on loopback only.
 */
#include <errno.h>
#include <infiniband/verbs.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "serve.h"
#include "support.h"

/* The first byte of each message that sets a connection up. docs/verbs.md describes them. */
enum { OFFER = 0, READY = 2, TABLE_BYTES = 4 << 20 };

static char *addresses[TXK_RAMP_MAX_PARTITIONS];
static struct ibv_context *context;
static struct ibv_pd *pd;
static txk_rdma_verbs_device *device;
static txk_rdma_table *table;

/* What this server makes for one connection, and lends to its channel. */
struct connection {
    int is_dialled;
    struct ibv_comp_channel *events;
    struct ibv_cq *completions;
    txk_rdma_verbs_parts parts;
    /* Until the link takes it over. */
    txk_rdma_channel *channel;
};

static struct ibv_mr *register_memory(size_t bytes, unsigned access) {
    void *memory = allocate(bytes, 4096);
    struct ibv_mr *region = ibv_reg_mr(pd, memory, bytes, access);
    if (!region) free(memory);
    return region;
}

static void free_memory(struct ibv_mr *region) {
    void *memory = region ? region->addr : NULL;
    if (region && ibv_dereg_mr(region) == 0) free(memory);
}

static void release(void *owner) {
    struct connection *connection = owner;
    if (connection->channel) must(txk_rdma_channel_destroy(connection->channel));
    free(connection->channel);
    if (connection->parts.queue_pair) ibv_destroy_qp(connection->parts.queue_pair);
    if (connection->completions) ibv_destroy_cq(connection->completions);
    if (connection->events) ibv_destroy_comp_channel(connection->events);
    free_memory(connection->parts.local);
    free_memory(connection->parts.mailbox);
    free(connection);
}

static int make_parts(struct connection *connection, const txk_rdma_sizes *sizes) {
    txk_rdma_verbs_parts *parts = &connection->parts;
    struct ibv_qp_init_attr wanted = {.qp_type = IBV_QPT_RC};
    wanted.cap = (struct ibv_qp_cap){(uint32_t)sizes->send_depth, (uint32_t)sizes->receive_depth, 1, 1, 0};
    if (!(connection->events = ibv_create_comp_channel(context))) return 0;
    connection->completions =
        ibv_create_cq(context, (int)(sizes->send_depth + sizes->receive_depth), NULL, connection->events, 0);
    if (!(wanted.send_cq = wanted.recv_cq = connection->completions)) return 0;
    parts->struct_size = sizeof *parts;
    parts->queue_pair = ibv_create_qp(pd, &wanted);
    parts->local = register_memory(sizes->local_bytes, IBV_ACCESS_LOCAL_WRITE);
    parts->mailbox =
        register_memory(sizes->mailbox_bytes, IBV_ACCESS_LOCAL_WRITE | IBV_ACCESS_REMOTE_WRITE | IBV_ACCESS_REMOTE_READ);
    return parts->queue_pair && parts->local && parts->mailbox;
}

/* Makes this end's channel, with the default ring, and queues its offer. */
static int32_t make_offer(struct link *link, uint32_t mode, uint64_t nonce) {
    struct connection *connection = link->owner;
    char message[1 + TXK_RDMA_VERBS_OFFER_BYTES] = {OFFER};
    txk_detail detail = {.text = "no queue pair or memory; is `ulimit -l` too low?"};
    txk_rdma_channel_config config;
    txk_rdma_sizes sizes;
    size_t size, align;
    must(txk_rdma_channel_config_default(&config, sizeof config));
    config.mode = mode;
    config.nonce = nonce;
    config.max_reads = config.landing_bytes = 0;
    must(txk_rdma_verbs_sizes(&config, &sizes, sizeof sizes));
    must(txk_rdma_channel_layout(&size, &align));
    void *memory = allocate(size, align);
    if (!make_parts(connection, &sizes) || txk_rdma_verbs_channel_init(device, memory, size, &config, table, &connection->parts,
                                                                       &connection->channel, &detail) != TXK_OK) {
        fprintf(stderr, "cannot connect: %s\n", detail.text);
        free(memory);
        return TXK_E_DEVICE;
    }
    must(txk_rdma_verbs_offer(connection->channel, message + 1));
    link_send_on_socket(link, message, sizeof message);
    return TXK_OK;
}

/* Takes one message of the set-up. */
static int32_t set_up(struct link *link, txk_bytes message) {
    struct connection *connection = link->owner;
    const char *bytes = message.data, ready = READY;
    txk_rdma_channel_config theirs;
    int32_t status = TXK_OK;
    int expects_ready = !connection->is_dialled && connection->channel;
    if (message.len == 0 || bytes[0] != (expects_ready ? READY : OFFER)) return TXK_E_PROTOCOL;
    if (!expects_ready) {
        status = txk_rdma_verbs_offer_config(bytes + 1, message.len - 1, &theirs, sizeof theirs);
        if (status == TXK_OK && !connection->is_dialled) status = make_offer(link, theirs.mode, theirs.nonce);
        if (status == TXK_OK) status = txk_rdma_verbs_connect(connection->channel, bytes + 1, message.len - 1, NULL);
        if (status != TXK_OK || !connection->is_dialled) return status;
        link_send_on_socket(link, &ready, 1);
    }
    txk_rdma_channel *channel = connection->channel;
    connection->channel = NULL;
    return link_move_to(link, channel);
}

static struct link *start(struct link *link, int is_dialled) {
    if (!link) return NULL;
    struct connection *connection = allocate(sizeof *connection, 1);
    *connection = (struct connection){.is_dialled = is_dialled};
    link_expect_verbs(link, set_up, connection, release);
    if (!is_dialled || make_offer(link, TXK_RDMA_MODE_WRITE, random_bits()) == TXK_OK) return link;
    link_close(link);
    return NULL;
}

static struct link *accept_one(void *listener) { return start(link_accept(listener), 0); }

static struct link *dial(void *listener, uint32_t partition) {
    (void)listener;
    return start(link_dial(addresses[partition], TXK_RAMP_PROTOCOL), 1);
}

/* Takes the first device that has a usable port. */
static void open_device(void) {
    txk_detail detail = {.text = "there is none; see `txkit devices`"};
    size_t size, align;
    must(txk_rdma_verbs_device_layout(&size, &align));
    void *memory = allocate(size, align);
    struct ibv_device **list = ibv_get_device_list(NULL);
    for (int i = 0; list && list[i]; i++) {
        if (!(context = ibv_open_device(list[i])) || !(pd = ibv_alloc_pd(context))) die("RDMA device", strerror(errno));
        if (txk_rdma_verbs_device_init(memory, size, "", pd, &device, &detail) == TXK_OK) break;
        ibv_dealloc_pd(pd);
        ibv_close_device(context);
    }
    if (!device) die("RDMA device", detail.text);
    ibv_free_device_list(list);
}

int main(int argc, char **argv) {
    if (argc != 3) die("usage", "ramp-verbs-server ADDRS ID");
    uint32_t partitions = split_cluster(argv[1], addresses, TXK_RAMP_MAX_PARTITIONS);
    uint32_t index = position_in(argv[2], partitions);
    for (uint32_t i = 0; i < partitions; i++) {
        /* Connections are set up over TCP. */
        if (strncmp(addresses[i], "verbs://", 8) != 0) die(addresses[i], "not verbs://IPV4:PORT");
        addresses[i] = memcpy(addresses[i] + 2, "tcp", 3);
    }

    size_t size, align;
    open_device();
    struct ibv_mr *slots = register_memory(TABLE_BYTES, IBV_ACCESS_REMOTE_READ);
    if (!slots) die("cannot register the table; is `ulimit -l` too low?", strerror(errno));
    must(txk_rdma_table_layout(&size, &align));
    must(txk_rdma_verbs_table_init(device, allocate(size, align), size, slots, 0, random_bits(), &table, NULL));

    struct listener listener = listener_open(addresses[index], TXK_RAMP_PROTOCOL);
    struct door door = {listener.fd, table, &listener, accept_one, dial};
    serve(&door, index, partitions);

    listener_close(&listener);
    must(txk_rdma_table_destroy(table));
    must(txk_rdma_verbs_device_destroy(device));
    free(table);
    free(device);
    free_memory(slots);
    return ibv_dealloc_pd(pd) || ibv_close_device(context);
}
