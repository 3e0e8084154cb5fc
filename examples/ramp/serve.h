/* The poll loop of one RAMP partition. */
#ifndef SERVE_H
#define SERVE_H

#include "link.h"

/* Where a server's connections come from. */
struct door {
    /* Readable when `accept` may have a connection. */
    int fd;
    /* The table that those connections read, or NULL. */
    txk_rdma_table *table;
    void *context;
    /* Each gives NULL if there is no connection to be had now. */
    struct link *(*accept)(void *context);
    struct link *(*dial)(void *context, uint32_t partition);
};

/* Prints "ready", and serves until SIGTERM or SIGINT. */
void serve(const struct door *door, uint32_t index, uint32_t partitions);

#endif
