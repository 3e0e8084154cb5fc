/*
 * Messages over shm://NAME, or tcp://IPV4:PORT with no key, as `txkit ramp` speaks them.
 * Nothing blocks. After a negative status, close the link.
 */
#ifndef LINK_H
#define LINK_H

#include <poll.h>
#include <txkit.h>

/* The default limit of a partition. */
#define MAX_MESSAGE_BYTES (2u << 20)

/* data[start..end] is queued. */
struct queue {
    char *data;
    size_t start, end, capacity;
};

struct link {
    int fd;
    /* Whether the handshake is over. */
    int is_open;
    /* NULL on TCP. */
    txk_rdma_channel *channel;
    struct queue input, output;
};

struct listener {
    int fd;
    /* Both NULL on TCP. */
    txk_rdma_shm_listener *shm;
    txk_rdma_table *table;
};

struct listener listener_open(const char *address);
void listener_close(struct listener *listener);

/* Each gives NULL if there is no connection to be had now. */
struct link *link_accept(struct listener *listener);
struct link *link_dial(const char *address);

/* Takes over a channel whose memory is from `allocate`. */
struct link *link_of_channel(txk_rdma_channel *channel);

void link_close(struct link *link);

/* Queues a copy of the message. */
void link_send(struct link *link, const void *message, size_t len);

/* Whether so much is queued that the caller should hold back. */
int link_is_congested(const struct link *link);

/* The next message, which lasts until the next call; or TXK_NOT_READY. */
int32_t link_receive(struct link *link, txk_bytes *message);

/* Sends what it can and fills in `wait`. TXK_NOT_READY says that poll(2) must not sleep. */
int32_t link_prepare(struct link *link, int wants_input, struct pollfd *wait);

/* Acts on what poll(2) reported. */
int32_t link_handle(struct link *link, const struct pollfd *wait);

#endif
