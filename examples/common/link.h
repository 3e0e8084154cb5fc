/*
 * Messages over shm://NAME, or tcp://IPV4:PORT with no key, as the txkit command speaks them.
 * `protocol` is TXK_RAMP_PROTOCOL or the like.
 * Nothing blocks. After a negative status, close the link.
 */
#ifndef LINK_H
#define LINK_H

#include <poll.h>
#include <txkit.h>

/* The default limit of a RAMP partition, and of a Raft request or reply. */
#define MAX_MESSAGE_BYTES (2u << 20)

/* data[start..end] is queued. */
struct queue {
    char *data;
    size_t start, end, capacity;
};

struct link {
    int fd;
    /* On verbs, the socket that set the connection up, which shows the peer's death. Else -1. */
    int side_fd;
    /* Whether the handshake is over. */
    int is_open;
    /* On TCP, what the greetings must name. */
    uint64_t protocol;
    /* NULL on TCP. */
    txk_rdma_channel *channel;
    struct queue input, output;
    /* As given to link_expect_verbs. `set_up` is NULL again after link_move_to. */
    int32_t (*set_up)(struct link *link, txk_bytes message);
    void *owner;
    void (*release)(void *owner);
};

struct listener {
    int fd;
    uint64_t protocol;
    /* Both NULL on TCP. */
    txk_rdma_shm_listener *shm;
    txk_rdma_table *table;
};

struct listener listener_open(const char *address, uint64_t protocol);
void listener_close(struct listener *listener);

/* Each gives NULL if there is no connection to be had now. */
struct link *link_accept(struct listener *listener);
struct link *link_dial(const char *address, uint64_t protocol);

/*
 * Makes a new TCP link the side connection of a verbs one. `set_up` gets its messages, answers with
 * link_send_on_socket, and ends with link_move_to. `release` is called as the link closes.
 */
void link_expect_verbs(struct link *link, int32_t (*set_up)(struct link *, txk_bytes), void *owner, void (*release)(void *));
void link_send_on_socket(struct link *link, const void *message, size_t len);
/* Takes over a connected channel whose memory is from `allocate`. */
int32_t link_move_to(struct link *link, txk_rdma_channel *channel);

void link_close(struct link *link);

/* Queues a copy of the message, or drops it while a verbs link is being set up. */
void link_send(struct link *link, const void *message, size_t len);

/* Whether so much is queued that the caller should hold back. */
int link_is_congested(const struct link *link);

/* The next message, which lasts until the next call; or TXK_NOT_READY. */
int32_t link_receive(struct link *link, txk_bytes *message);

/* Sends what it can and fills in `wait`. TXK_NOT_READY says that poll(2) must not sleep. */
int32_t link_prepare(struct link *link, int wants_input, struct pollfd wait[2]);

/* Acts on what poll(2) reported. */
int32_t link_handle(struct link *link, const struct pollfd wait[2]);

#endif
