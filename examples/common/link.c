#define _POSIX_C_SOURCE 200809L
#include "link.h"

#include <arpa/inet.h>
#include <errno.h>
#include <fcntl.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "support.h"

/* docs/host.md has the TCP format. Without a key, the greeting's nonce is not used. */
enum { GREETING_BYTES = 48, PROTOCOL_AT = 6, FABRIC_AT = 15 };
enum { LENGTH_BYTES = 4, READ_BYTES = 1 << 16, TABLE_BYTES = 16 << 20 };

static void put_greeting(char greeting[GREETING_BYTES], uint64_t protocol) {
    memcpy(memset(greeting, 0, GREETING_BYTES), "txkit\1", PROTOCOL_AT);
    for (int i = 0; i < 8; i++) greeting[PROTOCOL_AT + i] = (char)(protocol >> 8 * i);
}

static size_t queued(const struct queue *queue) { return queue->end - queue->start; }

/* Makes room for `len` more bytes, and returns where they go. */
static char *queue_room(struct queue *queue, size_t len) {
    if (queue->start > 0) memmove(queue->data, queue->data + queue->start, queued(queue));
    queue->end -= queue->start;
    queue->start = 0;
    if (queue->capacity - queue->end < len) {
        queue->capacity = 2 * (queue->end + len);
        queue->data = realloc(queue->data, queue->capacity);
        if (!queue->data) die("memory", strerror(ENOMEM));
    }
    return queue->data + queue->end;
}

static void queue_push(struct queue *queue, const void *bytes, size_t len) {
    memcpy(queue_room(queue, len), bytes, len);
    queue->end += len;
}

static void put_length(char *place, size_t len) {
    for (int i = 0; i < LENGTH_BYTES; i++) place[i] = (char)(len >> 8 * i);
}

/* The first message of a queue in which each follows its length. */
static int32_t queue_front(const struct queue *queue, txk_bytes *message) {
    if (queued(queue) < LENGTH_BYTES) return TXK_NOT_READY;
    const unsigned char *length = (const unsigned char *)queue->data + queue->start;
    message->data = length + LENGTH_BYTES;
    message->len = 0;
    for (int i = 0; i < LENGTH_BYTES; i++) message->len |= (size_t)length[i] << 8 * i;
    if (message->len > MAX_MESSAGE_BYTES) return TXK_E_TOO_LARGE;
    return queued(queue) - LENGTH_BYTES < message->len ? TXK_NOT_READY : TXK_OK;
}

static const char *shm_name(const char *address) {
    return strncmp(address, "shm://", 6) == 0 ? address + 6 : NULL;
}

/* A socket for `address`, which is parsed into `place`. */
static int tcp_socket(const char *address, struct sockaddr_in *place) {
    char host[16], extra;
    unsigned port;
    memset(place, 0, sizeof *place);
    if (sscanf(address, "tcp://%15[0-9.]:%5u%c", host, &port, &extra) != 2 || port > 65535 ||
        inet_pton(AF_INET, host, &place->sin_addr) != 1)
        die(address, "not shm://NAME or tcp://IPV4:PORT");
    place->sin_family = AF_INET;
    place->sin_port = htons((uint16_t)port);
    int fd = socket(AF_INET, SOCK_STREAM, 0);
    if (fd < 0 || fcntl(fd, F_SETFL, O_NONBLOCK) < 0) die("socket", strerror(errno));
    return fd;
}

struct listener listener_open(const char *address, uint64_t protocol) {
    struct listener listener = {.fd = -1, .protocol = protocol};
    if (shm_name(address)) {
        size_t size, align, table_size, table_align;
        txk_detail detail = {.text = "bad name"};
        must(txk_rdma_shm_listener_layout(&size, &align));
        must(txk_rdma_table_layout(&table_size, &table_align));
        if (txk_rdma_shm_listener_init(allocate(size, align), size, allocate(table_size, table_align), table_size,
                                       shm_name(address), TABLE_BYTES, random_bits(), &listener.shm,
                                       &listener.table, &detail) != TXK_OK)
            die(address, detail.text);
        must(txk_rdma_shm_listener_fd(listener.shm, &listener.fd));
        return listener;
    }
    struct sockaddr_in place;
    int yes = 1;
    listener.fd = tcp_socket(address, &place);
    if (ntohl(place.sin_addr.s_addr) >> 24 != 127) die(address, "with no key, only loopback is safe");
    setsockopt(listener.fd, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
    if (bind(listener.fd, (struct sockaddr *)&place, sizeof place) < 0 || listen(listener.fd, 128) < 0)
        die(address, strerror(errno));
    return listener;
}

void listener_close(struct listener *listener) {
    if (listener->shm) {
        must(txk_rdma_table_destroy(listener->table));
        must(txk_rdma_shm_listener_destroy(listener->shm));
    } else {
        close(listener->fd);
    }
    /* A handle is the address of its memory. */
    free(listener->table);
    free(listener->shm);
}

static struct link *link_new(int fd, txk_rdma_channel *channel) {
    struct link *link = allocate(sizeof *link, 1);
    *link = (struct link){.fd = fd, .side_fd = -1, .channel = channel};
    return link;
}

static struct link *link_of_socket(int fd, uint64_t protocol) {
    int yes = 1;
    char greeting[GREETING_BYTES];
    struct link *link = link_new(fd, NULL);
    fcntl(fd, F_SETFL, O_NONBLOCK);
    setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &yes, sizeof yes);
    link->protocol = protocol;
    put_greeting(greeting, protocol);
    queue_push(&link->output, greeting, sizeof greeting);
    return link;
}

static struct link *link_of_channel(txk_rdma_channel *channel) {
    int fd;
    must(txk_rdma_channel_fd(channel, &fd));
    return link_new(fd, channel);
}

/* Accepts from `listener` if there is one, and else dials `name`. */
static struct link *link_of_shm(txk_rdma_shm_listener *listener, const char *name, uint64_t protocol) {
    size_t size, align;
    txk_rdma_channel *channel;
    must(txk_rdma_channel_layout(&size, &align));
    void *memory = allocate(size, align);
    int32_t status = listener ? txk_rdma_shm_accept(listener, memory, size, protocol, &channel, NULL)
                              : txk_rdma_shm_connect(memory, size, name, protocol, TXK_RDMA_MODE_WRITE,
                                                     random_bits(), &channel, NULL);
    if (status == TXK_OK) return link_of_channel(channel);
    free(memory);
    return NULL;
}

struct link *link_accept(struct listener *listener) {
    if (listener->shm) return link_of_shm(listener->shm, NULL, listener->protocol);
    int fd = accept(listener->fd, NULL, NULL);
    return fd < 0 ? NULL : link_of_socket(fd, listener->protocol);
}

struct link *link_dial(const char *address, uint64_t protocol) {
    if (shm_name(address)) return link_of_shm(NULL, shm_name(address), protocol);
    struct sockaddr_in place;
    int fd = tcp_socket(address, &place);
    if (connect(fd, (struct sockaddr *)&place, sizeof place) == 0 || errno == EINPROGRESS)
        return link_of_socket(fd, protocol);
    close(fd);
    return NULL;
}

void link_close(struct link *link) {
    if (!link) return;
    if (link->channel) {
        must(txk_rdma_channel_destroy(link->channel));
    } else {
        close(link->fd);
    }
    if (link->side_fd >= 0) close(link->side_fd);
    if (link->release) link->release(link->owner);
    free(link->channel);
    free(link->input.data);
    free(link->output.data);
    free(link);
}

void link_send(struct link *link, const void *message, size_t len) {
    if (!link->set_up) link_send_on_socket(link, message, len);
}

void link_send_on_socket(struct link *link, const void *message, size_t len) {
    char length[LENGTH_BYTES];
    put_length(length, len);
    queue_push(&link->output, length, sizeof length);
    queue_push(&link->output, message, len);
}

int link_is_congested(const struct link *link) { return queued(&link->output) > MAX_MESSAGE_BYTES; }

int32_t link_receive(struct link *link, txk_bytes *message) {
    struct queue *input = &link->input;
    if (!link->is_open) return TXK_NOT_READY;
    if (!link->channel) {
        int32_t status = queue_front(input, message);
        if (status == TXK_OK) input->start += LENGTH_BYTES + message->len;
        if (status != TXK_OK || !link->set_up) return status;
        status = link->set_up(link, *message);
        return status < 0 ? status : TXK_NOT_READY;
    }
    for (;;) {
        int32_t status = txk_rdma_channel_receive(link->channel, input->data, input->capacity, &message->len);
        message->data = input->data;
        if (status != TXK_E_SHORT_BUFFER) return status;
        if (message->len > MAX_MESSAGE_BYTES) return TXK_E_TOO_LARGE;
        queue_room(input, message->len);
    }
}

static int32_t socket_failure(void) {
    return errno == EAGAIN || errno == EINTR ? TXK_OK : TXK_E_DISCONNECTED;
}

void link_expect_verbs(struct link *link, int32_t (*set_up)(struct link *, txk_bytes), void *owner, void (*release)(void *)) {
    link->output.data[FABRIC_AT] = 1;
    link->set_up = set_up;
    link->owner = owner;
    link->release = release;
}

int32_t link_move_to(struct link *link, txk_rdma_channel *channel) {
    struct pollfd wait[2];
    int is_flushed = link_prepare(link, 0, wait) == TXK_OK && queued(&link->output) == 0;
    link->side_fd = link->fd;
    link->channel = channel;
    link->set_up = NULL;
    link->input.start = link->input.end = 0;
    must(txk_rdma_channel_fd(channel, &link->fd));
    return is_flushed ? TXK_OK : TXK_E_DISCONNECTED;
}

int32_t link_prepare(struct link *link, int wants_input, struct pollfd wait[2]) {
    struct queue *output = &link->output;
    txk_bytes rest;
    wait[0] = (struct pollfd){.fd = link->fd, .events = POLLIN};
    wait[1] = (struct pollfd){.fd = link->side_fd, .events = POLLIN};
    if (!link->channel) {
        ssize_t sent = queued(output) ? send(link->fd, output->data + output->start, queued(output), MSG_NOSIGNAL) : 0;
        if (sent > 0) output->start += (size_t)sent;
        wait->events = (short)((wants_input ? POLLIN : 0) | (queued(output) ? POLLOUT : 0));
        if (sent < 0) return socket_failure();
        return wants_input && link->is_open && queue_front(&link->input, &rest) != TXK_NOT_READY ? TXK_NOT_READY : TXK_OK;
    }
    if (!link->is_open) {
        int32_t status = txk_rdma_channel_open(link->channel, NULL);
        if (status != TXK_OK) return status < 0 ? status : TXK_OK;
        link->is_open = 1;
    }
    while (queue_front(output, &rest) == TXK_OK) {
        size_t len = rest.len;
        int32_t status = txk_rdma_channel_send(link->channel, &rest);
        if (status < 0) return status;
        output->start += len - rest.len;
        if (status == TXK_NOT_READY) {
            put_length(output->data + output->start, rest.len);
            break;
        }
        output->start += LENGTH_BYTES;
    }
    uint32_t wanted = (wants_input ? TXK_RDMA_WANT_INPUT : 0) | (queued(output) ? TXK_RDMA_WANT_ROOM : 0);
    return txk_rdma_channel_arm(link->channel, wanted);
}

int32_t link_handle(struct link *link, const struct pollfd wait[2]) {
    struct queue *input = &link->input;
    if (wait[1].revents) return TXK_E_DISCONNECTED;
    if (!(wait->revents & (POLLIN | POLLHUP | POLLERR))) return TXK_OK;
    if (link->channel) return link->is_open ? txk_rdma_channel_handle_signal(link->channel) : TXK_OK;
    /* Taking more only when all is handled bounds the queue. */
    txk_bytes waiting;
    if (link->is_open && queue_front(input, &waiting) != TXK_NOT_READY) return TXK_OK;
    ssize_t len = recv(link->fd, queue_room(input, READ_BYTES), READ_BYTES, 0);
    if (len <= 0) return len == 0 ? TXK_E_DISCONNECTED : socket_failure();
    input->end += (size_t)len;
    if (!link->is_open && queued(input) >= GREETING_BYTES) {
        char greeting[GREETING_BYTES];
        put_greeting(greeting, link->protocol);
        if (memcmp(input->data, greeting, FABRIC_AT) != 0 || input->data[FABRIC_AT] != !!link->set_up) return TXK_E_PROTOCOL;
        input->start = GREETING_BYTES;
        link->is_open = 1;
    }
    return TXK_OK;
}
