/* A fabric written in C: two ends in one process, which do their work as it is posted. */
#ifndef LOOPBACK_H
#define LOOPBACK_H

#include <string.h>
#include <txkit.h>

enum { LOOPBACK_BYTES = 8192, LOOPBACK_BOOT = 77 };

struct end {
    uint64_t local[LOOPBACK_BYTES / 8], mailbox[LOOPBACK_BYTES / 8];
    struct end *peer;
    const void *table;
    size_t receives[16], filled_at[16];
    /* Completions not yet polled, by kind. */
    uint32_t done[3];
    uint32_t posted, filled, polled, releases;
    int32_t failure;
};

static int32_t loopback_post(void *context, const txk_rdma_work *work) {
    struct end *end = (struct end *)context, *peer = end->peer;
    char *local = (char *)end->local + work->offset;
    if (work->operation == TXK_RDMA_OP_RECEIVE) {
        end->receives[end->posted++ % 16] = work->offset;
    } else if (work->operation == TXK_RDMA_OP_READ) {
        memcpy(local, (const char *)end->table + work->remote_offset, work->len);
        end->done[TXK_RDMA_DONE_READ]++;
    } else if (work->operation == TXK_RDMA_OP_SEND) {
        size_t offset = peer->filled_at[peer->filled % 16] = peer->receives[peer->filled % 16];
        peer->filled++;
        memcpy((char *)peer->local + offset, local, work->len);
        peer->done[TXK_RDMA_DONE_RECEIVED]++;
        end->done[TXK_RDMA_DONE_SENT]++;
    } else {
        memcpy((char *)peer->mailbox + work->remote_offset, local, work->len);
        end->done[TXK_RDMA_DONE_SENT]++;
    }
    return end->failure;
}

static int32_t loopback_status(void *context) { return ((struct end *)context)->failure; }

static int32_t loopback_poll(void *context, txk_rdma_completion *completion) {
    struct end *end = (struct end *)context;
    for (uint32_t kind = 0; kind < 3; kind++) {
        if (end->done[kind] == 0) continue;
        end->done[kind]--;
        completion->kind = kind;
        completion->count = 1;
        if (kind == TXK_RDMA_DONE_RECEIVED) completion->offset = end->filled_at[end->polled++ % 16];
        return TXK_OK;
    }
    return TXK_NOT_READY;
}

static int32_t loopback_arm(void *context, const uint64_t *frames) {
    (void)frames;
    return loopback_status(context);
}

static void loopback_release(void *context) { ((struct end *)context)->releases++; }

static inline txk_rdma_channel_config loopback_config(uint32_t mode) {
    txk_rdma_channel_config config;
    txk_rdma_channel_config_default(&config, sizeof config);
    config.mode = mode;
    config.slots = 4;
    config.slot_bytes = 128;
    config.landing_bytes = 4096;
    return config;
}

static inline txk_rdma_fabric loopback_fabric(struct end *end, struct end *peer, const void *table) {
    txk_rdma_fabric fabric;
    txk_rdma_fabric_default(&fabric, sizeof fabric);
    memset(end, 0, sizeof *end);
    end->peer = peer;
    end->table = table;
    fabric.context = end;
    fabric.local = end->local;
    fabric.mailbox = end->mailbox;
    fabric.local_bytes = fabric.mailbox_bytes = fabric.peer_table_bytes = LOOPBACK_BYTES;
    fabric.peer_boot = LOOPBACK_BOOT;
    fabric.post = loopback_post;
    fabric.ring_doorbell = fabric.handle_signal = loopback_status;
    fabric.poll_completion = loopback_poll;
    fabric.arm = loopback_arm;
    fabric.release = loopback_release;
    return fabric;
}

#endif
