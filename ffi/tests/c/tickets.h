/* An object for the tests: two replicas sell ten tickets, and each may sell half of the rest by itself. */
#ifndef TICKETS_H
#define TICKETS_H

#include <txkit.h>

typedef struct { int64_t sold[2]; } tickets;
typedef struct { int64_t seller, count; } sale;

static int64_t tickets_left(const void *state) { return 10 - ((const tickets *)state)->sold[0] - ((const tickets *)state)->sold[1]; }

static void tickets_start(void *context, void *state) { (void)context, (void)state; }

static void tickets_merge(void *context, void *state, const void *other) {
    int64_t *own = ((tickets *)state)->sold;
    const int64_t *theirs = ((const tickets *)other)->sold;
    (void)context;
    for (int i = 0; i < 2; i++) own[i] = own[i] > theirs[i] ? own[i] : theirs[i];
}

/* A context is a function to call first. */
static int32_t tickets_apply(void *context, const void *state, const void *txn, void *next) {
    const sale *wanted = (const sale *)txn;
    (void)state;
    if (context) (*(void (**)(void))context)();
    if (wanted->count <= 0) return wanted->count < 0 ? -1 : 0;
    ((tickets *)next)->sold[wanted->seller] += wanted->count;
    return 1;
}

static int32_t tickets_is_valid(void *context, const void *state) { return (void)context, tickets_left(state) >= 0; }

static int32_t tickets_segment(void *context, const void *agreed) { return (void)context, tickets_left(agreed) > 0 ? 7 : -1; }

static int32_t tickets_allows(void *context, int32_t segment, const void *txn) { return (void)context, (void)txn, segment == 7; }

static int32_t tickets_contains(void *context, int32_t segment, const void *agreed, const void *state) {
    const int64_t *base = ((const tickets *)agreed)->sold, *now = ((const tickets *)state)->sold, share = tickets_left(agreed) / 2;
    (void)context;
    return segment == 7 && now[0] - base[0] <= share && now[1] - base[1] <= share;
}

static const txk_segment_object tickets_object = {
    sizeof(txk_segment_object), NULL, sizeof(tickets), sizeof(sale), tickets_start, tickets_merge,
    tickets_apply, tickets_is_valid, tickets_segment, tickets_allows, tickets_contains,
};

#endif
