/* The arguments that most calls have. Include it after defining `w`, `spare` and `SPARE_BYTES`. */
#ifndef MISUSE_ARGUMENTS_H
#define MISUSE_ARGUMENTS_H

static void *take(size_t size) {
    w.used += (size + 63) / 64 * 64;
    TRUE(w.used <= sizeof w.pool);
    return w.pool + w.used - (size + 63) / 64 * 64;
}

#define HANDLE(kind, other) handle(w.kind[0], w.kind[1], w.other[0])
#define MEMORY(kind) pointer(spare, 8), ROOM(SPARE_BYTES, w.kind##_size)
#define LAYOUT PTR(&w.size), PTR(&w.align)
#define BUFFER BYTES(w.buffer), LEN(sizeof w.buffer), PTR(&w.size)
#define METRICS PTR(w.metrics), LEN(sizeof w.metrics / sizeof *w.metrics), PTR(&w.size)
#define HELP(counters) RANGE(sizeof w.counters / 8 - 1, sizeof w.counters / 8), PTR(&w.words)
#define KEY BYTES("k"), LEN(1)
#define SPAN (&(txk_bytes){KEY})
#define TXN (strike(TXK_E_NO_TXN) ? 0 : strike(TXK_E_NO_TXN) ? w.txn + (1ull << 32) : w.txn)
#define CONFIG(field, first_optional, flag) \
    config(&w.field, sizeof w.field, offsetof(__typeof__(w.field), first_optional), offsetof(__typeof__(w.field), flag))

#endif
