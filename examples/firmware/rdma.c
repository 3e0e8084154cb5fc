/* Messages and one-sided reads between two channels, on a fabric that copies memory as a DMA engine would. */
#include "support.h"

enum { TABLE_BYTES = 1024, BOOT = 1, ROUNDS = 1000 };

static struct end {
    txk_rdma_channel *channel;
    char *local, *mailbox;
    struct end *peer;
    /* Completions that are not yet polled. */
    uint32_t sent, read;
} ends[2];

static char *slots;
static txk_rdma_table *table;

static int32_t post(void *context, const txk_rdma_work *work) {
    struct end *end = context;
    if (work->operation == TXK_RDMA_OP_READ) {
        __builtin_memcpy(end->local + work->offset, slots + work->remote_offset, work->len);
        end->read++;
    } else {
        __builtin_memcpy(end->peer->mailbox + work->remote_offset, end->local + work->offset, work->len);
        end->sent++;
    }
    return TXK_OK;
}

static int32_t ring_doorbell(void *context) {
    (void)context;
    return TXK_OK;
}

static int32_t poll_completion(void *context, txk_rdma_completion *completion) {
    struct end *end = context;
    uint32_t *done = end->read > 0 ? &end->read : &end->sent;
    if (*done == 0) return TXK_NOT_READY;
    *completion = (txk_rdma_completion){.kind = end->read > 0 ? TXK_RDMA_DONE_READ : TXK_RDMA_DONE_SENT, .count = 1};
    --*done;
    return TXK_OK;
}

static void start(void) {
    txk_rdma_channel_config config;
    txk_rdma_fabric fabric;
    txk_rdma_sizes sizes;
    size_t size, align;
    slots = take(TABLE_BYTES, 8);
    must(txk_rdma_table_layout(&size, &align));
    must(txk_rdma_table_init(take(size, align), size, slots, TABLE_BYTES, BOOT, &table));

    must(txk_rdma_channel_config_default(&config, sizeof config));
    /* Take this and the boot epoch from a random number generator. */
    config.nonce = 1;
    config.slots = 4;
    config.slot_bytes = 128;
    config.landing_bytes = 256;
    must(txk_rdma_channel_config_sizes(&config, &sizes, sizeof sizes));
    must(txk_rdma_fabric_default(&fabric, sizeof fabric));
    fabric.peer_table_bytes = TABLE_BYTES;
    fabric.peer_boot = BOOT;
    fabric.local_bytes = (size_t)sizes.local_bytes;
    fabric.mailbox_bytes = (size_t)sizes.mailbox_bytes;
    fabric.post = post;
    fabric.ring_doorbell = ring_doorbell;
    fabric.poll_completion = poll_completion;
    must(txk_rdma_channel_layout(&size, &align));
    for (int i = 0; i < 2; i++) {
        ends[i].peer = &ends[1 - i];
        fabric.context = &ends[i];
        fabric.local = ends[i].local = take(fabric.local_bytes, 8);
        fabric.mailbox = ends[i].mailbox = take(fabric.mailbox_bytes, 8);
        must(txk_rdma_channel_init(take(size, align), size, &config, &fabric, &ends[i].channel));
    }
}

int main(void) {
    txk_slot published, told;
    start();
    for (uint32_t round = 0; round < ROUNDS; round++) {
        /* The owner publishes a value and sends its address, and the other end reads it from there. */
        txk_bytes image = {&round, sizeof round}, message = {&published, sizeof published};
        txk_rdma_read read;
        uint32_t value;
        size_t len;
        require(must(txk_rdma_table_publish(table, round > 0 ? &told : NULL, "key", 3, &image, 1, &published)), "no slot");
        require(must(txk_rdma_channel_send(ends[0].channel, &message)), "no room to send");
        must(txk_rdma_channel_flush(ends[0].channel));

        require(must(txk_rdma_channel_receive(ends[1].channel, &told, sizeof told, &len)) && len == sizeof told, "no message");
        require(must(txk_rdma_channel_read(ends[1].channel, &told, "key", 3, round)), "no room to read");
        must(txk_rdma_channel_flush(ends[1].channel));
        require(must(txk_rdma_channel_poll_read(ends[1].channel, &read)) && read.image.len == sizeof value, "a miss");
        __builtin_memcpy(&value, read.image.data, sizeof value);
        require(value == round, "a value is stale");
    }
    return report(ROUNDS, "messages and reads");
}
