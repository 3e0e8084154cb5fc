#define _POSIX_C_SOURCE 200809L
#include "server.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "support.h"

enum { CHUNK_BYTES = 1 << 16, GREETING_MS = 10000 };

struct asked {
    uint64_t tag;
    uint32_t is_get;
};

/* The end of a queue, with room for `len` more bytes. */
static char *room(struct queue *queue, size_t len) {
    if (queue->capacity - queue->len < len) {
        queue->capacity = 2 * (queue->len + len);
        if (!(queue->data = realloc(queue->data, queue->capacity))) die("memory", strerror(errno));
    }
    return queue->data + queue->len;
}

static void consume(struct queue *queue, size_t len) {
    if (len) memmove(queue->data, queue->data + len, queue->len -= len);
}

static size_t moved(const struct server *server, ssize_t len) {
    if (len < 0 && errno != EAGAIN && errno != EINTR) die(server->url, strerror(errno));
    return len < 0 ? 0 : (size_t)len;
}

static void exchange(struct server *server) {
    struct queue *out = &server->output;
    if (out->len) consume(out, moved(server, send(server->socket, out->data, out->len, MSG_DONTWAIT | MSG_NOSIGNAL)));
    ssize_t len = recv(server->socket, room(&server->input, CHUNK_BYTES), CHUNK_BYTES, MSG_DONTWAIT);
    if (len == 0) die(server->url, "it closed the connection");
    server->input.len += moved(server, len);
}

static int dial(const char *url, const char *host, const char *port) {
    struct addrinfo hints = {.ai_socktype = SOCK_STREAM}, *found;
    int error = getaddrinfo(host, port, &hints, &found), on = 1;
    if (error) die(url, gai_strerror(error));
    int made = socket(found->ai_family, SOCK_STREAM, 0);
    if (made < 0 || connect(made, found->ai_addr, found->ai_addrlen)) die(url, strerror(errno));
    freeaddrinfo(found);
    setsockopt(made, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    return made;
}

void server_open(struct server *server, const char *url, uint64_t connection, const txk_dstm_client_config *config) {
    char host[256], port[6];
    int is_redis = sscanf(url, "redis://%255[^:]:%5s", host, port) == 2;
    if (!is_redis && sscanf(url, "memcached://%255[^:]:%5s", host, port) != 2)
        die(url, "not memcached://HOST:PORT or redis://HOST:PORT");
    *server = (struct server){.url = url, .socket = dial(url, host, port), .connection = connection};

    struct queue *in = &server->input, *out = &server->output;
    size_t size, align, used;
    must(txk_dstm_redis_session_layout(&size, &align));
    void *memory = is_redis ? allocate(size, align) : NULL;
    must(is_redis ? txk_dstm_redis_encode_greeting(NULL, room(out, CHUNK_BYTES), CHUNK_BYTES, &out->len)
                  : txk_dstm_memcached_encode_settings(room(out, CHUNK_BYTES), CHUNK_BYTES, &out->len));
    for (int32_t status = TXK_NOT_READY; status != TXK_OK;) {
        struct pollfd ready = {server->socket, out->len ? POLLOUT : POLLIN, 0};
        txk_detail why = {"the prefix is invalid", 0};
        if (poll(&ready, 1, GREETING_MS) == 0) die(url, "no answer in time");
        exchange(server);
        status = is_redis ? txk_dstm_redis_session_init(memory, size, config->prefix, in->data, in->len, &used, &server->session, &why)
                          : txk_dstm_memcached_decode_settings(in->data, in->len, config->max_item_bytes, &used, &why);
        if (status < 0) die(url, why.text);
    }
    consume(in, used);
}

void server_close(struct server *server) {
    if (server->session) must(txk_dstm_redis_session_destroy(server->session));
    free(server->session);
    free(server->input.data);
    free(server->output.data);
    free(server->unanswered.data);
    close(server->socket);
}

void server_send(struct server *server, uint64_t tag, const txk_dstm_command *command) {
    struct asked asked = {tag, command->action == TXK_DSTM_GET};
    size_t len = 1024;
    int32_t status;
    do {
        char *end = room(&server->output, len);
        status = server->session ? txk_dstm_redis_session_encode(server->session, command, end, len, &len)
                                 : txk_dstm_memcached_encode(command, end, len, &len);
    } while (status == TXK_E_SHORT_BUFFER);
    must(status);
    server->output.len += len;
    memcpy(room(&server->unanswered, sizeof asked), &asked, sizeof asked);
    server->unanswered.len += sizeof asked;
}

void server_serve(struct server *server, txk_dstm_client *client, uint64_t now) {
    exchange(server);
    while (server->unanswered.len) {
        struct asked asked;
        txk_dstm_reply reply;
        txk_detail why;
        size_t used;
        memcpy(&asked, server->unanswered.data, sizeof asked);
        int32_t status = (server->session ? txk_dstm_redis_decode : txk_dstm_memcached_decode)(
            server->input.data, server->input.len, asked.is_get, server->connection, &reply, &used, &why);
        if (status == TXK_E_MALFORMED) die(server->url, why.text);
        if (!must(status)) return;
        must(txk_dstm_client_handle_reply(client, now, asked.tag, &reply));
        consume(&server->input, used);
        consume(&server->unanswered, sizeof asked);
    }
}
