/* As misuse.c, for the calls that need an RDMA device. */
#include "misuse.h"

static txk_detail detail;

static struct {
    _Alignas(64) char pool[8][2048];
    /* In each array: a live handle, a destroyed one, and one that the call under test makes. */
    txk_rdma_verbs_device *device[3];
    txk_rdma_table *table[3];
    txk_rdma_channel *channel[3];
    size_t device_size, table_size, channel_size, size, align;
    txk_rdma_channel_config config;
    txk_rdma_sizes sizes;
    char offer[TXK_RDMA_VERBS_OFFER_BYTES];
} w;

static void destroy(int which) {
    txk_rdma_channel_destroy(w.channel[which]);
    txk_rdma_table_destroy(w.table[which]);
    txk_rdma_verbs_device_destroy(w.device[which]);
}

static void set_up(void) {
    memset(&w, 0, sizeof w);
    OK(txk_rdma_channel_config_default(&w.config, sizeof w.config));
    w.config.slot_bytes = 64;
    w.config.max_reads = w.config.landing_bytes = 0;
    OK(txk_rdma_verbs_device_layout(&w.device_size, &w.align));
    OK(txk_rdma_table_layout(&w.table_size, &w.align));
    OK(txk_rdma_channel_layout(&w.channel_size, &w.align));
    for (int i = 0; i < 2; i++) {
        OK(txk_rdma_verbs_device_init(w.pool[i], 2048, "", NULL, &w.device[i], NULL));
        OK(txk_rdma_verbs_table_init(w.device[i], w.pool[2 + i], 2048, NULL, 4096, 1, &w.table[i], NULL));
        OK(txk_rdma_verbs_channel_init(w.device[i], w.pool[4 + i], 2048, &w.config, NULL, NULL, &w.channel[i], NULL));
    }
    OK(txk_rdma_verbs_offer(w.channel[0], w.offer));
    destroy(1);
}

static void tear_down(void) {
    destroy(0);
    destroy(2);
}

/* For an argument that may be NULL. */
static void *optional(void *argument) {
    if (!argument) wanted = ACCEPTED;
    return argument;
}

#define DEVICE handle(w.device[0], w.device[1], w.table[0])
#define CHANNEL handle(w.channel[0], w.channel[1], w.device[0])
#define MEMORY(kind) pointer(w.pool[6], 8), ROOM(2048, w.kind##_size)
#define CONFIG config(&w.config, sizeof w.config, offsetof(txk_rdma_channel_config, slots), offsetof(txk_rdma_channel_config, mode))
#define OFFER BYTES(w.offer), (strike(TXK_E_PROTOCOL) ? 95 : LEN(sizeof w.offer))
#define ODD_OR_NULL (void *)(uintptr_t)strike(TXK_E_MISALIGNED)
#define NO_PARTS(size) &(txk_rdma_verbs_parts){.struct_size = size}
#define PARTS (strike(TXK_E_NULL) ? NO_PARTS(sizeof(txk_rdma_verbs_parts)) : strike(TXK_E_STRUCT_SIZE) ? NO_PARTS(8) : ODD_OR_NULL)

int main(void) {
    TRY(txk_rdma_verbs_device_layout(PTR(&w.size), PTR(&w.align)));
    TRY(txk_rdma_verbs_device_init(MEMORY(device), strike(TXK_E_DEVICE) ? "none" : BYTES(""), ODD_OR_NULL, PTR(&w.device[2]), &detail));
    TRY(txk_rdma_verbs_device_destroy(DEVICE));
    TRY(txk_rdma_verbs_table_init(DEVICE, MEMORY(table), ODD_OR_NULL, 4096, 1, PTR(&w.table[2]), &detail));
    TRY(txk_rdma_verbs_sizes(CONFIG, SIZED(&w.sizes)));
    TRY(txk_rdma_verbs_channel_init(DEVICE, MEMORY(channel), CONFIG, optional(handle(w.table[0], w.table[1], w.channel[0])),
                                    PARTS, PTR(&w.channel[2]), &detail));
    TRY(txk_rdma_verbs_offer(CHANNEL, BYTES(w.offer)));
    TRY(txk_rdma_verbs_offer_config(OFFER, SIZED(&w.config)));
    TRY(txk_rdma_verbs_connect(CHANNEL, OFFER, &detail));
    printf("misuse on verbs: %d calls gave the documented result\n", trials);
    return 0;
}
