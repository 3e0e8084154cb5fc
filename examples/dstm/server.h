/*
 * One pipelined connection to memcached or Redis. Any failure ends the program, which is safe: other
 * clients finish or undo its transactions. One that goes on would report each unanswered command as
 * TXK_DSTM_REPLY_LOST, and connect again under a new number.
 */
#ifndef SERVER_H
#define SERVER_H

#include <txkit.h>

struct queue {
    char *data;
    size_t len, capacity;
};

struct server {
    const char *url;
    int socket;
    uint64_t connection;
    /* NULL for memcached. */
    txk_dstm_redis_session *session;
    struct queue input, output, unanswered;
};

/* Connects to memcached://HOST:PORT or redis://HOST:PORT, and checks the server's settings. */
void server_open(struct server *server, const char *url, uint64_t connection, const txk_dstm_client_config *config);
void server_close(struct server *server);

/* Queues a command. */
void server_send(struct server *server, uint64_t tag, const txk_dstm_command *command);

/* Writes and reads what needs no waiting, and gives the client the replies that are whole. */
void server_serve(struct server *server, txk_dstm_client *client, uint64_t now);

#endif
