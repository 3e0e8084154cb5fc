/* Written by `txkit segment synth`, for an object whose invariant is: p1 + p2 + p3 >= n1 + n2 + n3
 * The functions that answer yes or no give 1 or 0, and -1 on overflow. */
#ifndef STOCK_SEGMENTS_H
#define STOCK_SEGMENTS_H

#include <stdint.h>

typedef struct stock_state {
    int64_t p1;
    int64_t p2;
    int64_t p3;
    int64_t n1;
    int64_t n2;
    int64_t n3;
} stock_state;

/* The transactions, each with its parameters. */
enum {
    STOCK_TXN_INC1 = 0, /* () */
    STOCK_TXN_INC2 = 1, /* () */
    STOCK_TXN_INC3 = 2, /* () */
    STOCK_TXN_DEC1 = 3, /* () */
    STOCK_TXN_DEC2 = 4, /* () */
    STOCK_TXN_DEC3 = 5 /* () */
};

typedef struct stock_txn {
    int64_t kind;
    int64_t params[1];
} stock_txn;

static inline int stock__add(int64_t a, int64_t b, int64_t *sum) {
    if (b > 0 ? a > INT64_MAX - b : a < INT64_MIN - b) return 0;
    *sum = a + b;
    return 1;
}

static inline int stock__sub(int64_t a, int64_t b, int64_t *difference) {
    if (b < 0 ? a > INT64_MAX + b : a < INT64_MIN + b) return 0;
    *difference = a - b;
    return 1;
}

static inline int stock__mul(int64_t a, int64_t b, int64_t *product) {
#ifdef __GNUC__
    return !__builtin_mul_overflow(a, b, product);
#else
    if (a > 0 ? (b > 0 ? a > INT64_MAX / b : b < INT64_MIN / a) : (b > 0 ? a < INT64_MIN / b : a != 0 && b < INT64_MAX / a)) return 0;
    *product = a * b;
    return 1;
#endif
}

static inline int64_t stock__len(uint64_t set) {
    int64_t len = 0;
    for (; set; set &= set - 1) len++;
    return len;
}

static inline int64_t stock__top(uint64_t set) {
    int64_t bit = 0;
    while (set >>= 1) bit++;
    return bit;
}

static inline void stock_start(void *context, void *next) {
    (void)context;
    const stock_state result = {INT64_C(0), INT64_C(0), INT64_C(0), INT64_C(0), INT64_C(0), INT64_C(0)};
    *(stock_state *)next = result;
}

static inline void stock_merge(void *context, void *next, const void *from) {
    const stock_state *state = (const stock_state *)next, *other = (const stock_state *)from;
    (void)context;
    const int v14 = other->p1 < state->p1;
    const int v15 = 1 && !v14;
    const int64_t v16 = v15 ? other->p1 : state->p1;
    const int v17 = other->p2 < state->p2;
    const int v18 = 1 && !v17;
    const int64_t v19 = v18 ? other->p2 : state->p2;
    const int v20 = other->p3 < state->p3;
    const int v21 = 1 && !v20;
    const int64_t v22 = v21 ? other->p3 : state->p3;
    const int v23 = other->n1 < state->n1;
    const int v24 = 1 && !v23;
    const int64_t v25 = v24 ? other->n1 : state->n1;
    const int v26 = other->n2 < state->n2;
    const int v27 = 1 && !v26;
    const int64_t v28 = v27 ? other->n2 : state->n2;
    const int v29 = other->n3 < state->n3;
    const int v30 = 1 && !v29;
    const int64_t v31 = v30 ? other->n3 : state->n3;
    const stock_state result = {v16, v19, v22, v25, v28, v31};
    *(stock_state *)next = result;
}

static inline int32_t stock_apply(void *context, const void *from, const void *call, void *next) {
    const stock_state *state = (const stock_state *)from;
    const stock_txn *txn = (const stock_txn *)call;
    (void)context, (void)state;
    switch (txn->kind) {
    case STOCK_TXN_INC1: {
        int64_t v10; if (!stock__add(state->p1, INT64_C(1), &v10)) return -1;
        const int v11 = v10 < INT64_C(0);
        const int v12 = 1 && !v11;
        const int v13 = state->p2 < INT64_C(0);
        const int v14 = 1 && !v13;
        const int v15 = state->p3 < INT64_C(0);
        const int v16 = 1 && !v15;
        const int v17 = state->n1 < INT64_C(0);
        const int v18 = 1 && !v17;
        const int v19 = state->n2 < INT64_C(0);
        const int v20 = 1 && !v19;
        const int v21 = state->n3 < INT64_C(0);
        const int v22 = 1 && !v21;
        const int v23 = v12 & v14;
        const int v24 = v23 & v16;
        const int v25 = v24 & v18;
        const int v26 = v25 & v20;
        const int v27 = v26 & v22;
        if (!v27) return 0;
        const stock_state result = {v10, state->p2, state->p3, state->n1, state->n2, state->n3};
        *(stock_state *)next = result;
        return 1;
    }
    case STOCK_TXN_INC2: {
        int64_t v10; if (!stock__add(state->p2, INT64_C(1), &v10)) return -1;
        const int v11 = state->p1 < INT64_C(0);
        const int v12 = 1 && !v11;
        const int v13 = v10 < INT64_C(0);
        const int v14 = 1 && !v13;
        const int v15 = state->p3 < INT64_C(0);
        const int v16 = 1 && !v15;
        const int v17 = state->n1 < INT64_C(0);
        const int v18 = 1 && !v17;
        const int v19 = state->n2 < INT64_C(0);
        const int v20 = 1 && !v19;
        const int v21 = state->n3 < INT64_C(0);
        const int v22 = 1 && !v21;
        const int v23 = v12 & v14;
        const int v24 = v23 & v16;
        const int v25 = v24 & v18;
        const int v26 = v25 & v20;
        const int v27 = v26 & v22;
        if (!v27) return 0;
        const stock_state result = {state->p1, v10, state->p3, state->n1, state->n2, state->n3};
        *(stock_state *)next = result;
        return 1;
    }
    case STOCK_TXN_INC3: {
        int64_t v10; if (!stock__add(state->p3, INT64_C(1), &v10)) return -1;
        const int v11 = state->p1 < INT64_C(0);
        const int v12 = 1 && !v11;
        const int v13 = state->p2 < INT64_C(0);
        const int v14 = 1 && !v13;
        const int v15 = v10 < INT64_C(0);
        const int v16 = 1 && !v15;
        const int v17 = state->n1 < INT64_C(0);
        const int v18 = 1 && !v17;
        const int v19 = state->n2 < INT64_C(0);
        const int v20 = 1 && !v19;
        const int v21 = state->n3 < INT64_C(0);
        const int v22 = 1 && !v21;
        const int v23 = v12 & v14;
        const int v24 = v23 & v16;
        const int v25 = v24 & v18;
        const int v26 = v25 & v20;
        const int v27 = v26 & v22;
        if (!v27) return 0;
        const stock_state result = {state->p1, state->p2, v10, state->n1, state->n2, state->n3};
        *(stock_state *)next = result;
        return 1;
    }
    case STOCK_TXN_DEC1: {
        int64_t v10; if (!stock__add(state->n1, INT64_C(1), &v10)) return -1;
        const int v11 = state->p1 < INT64_C(0);
        const int v12 = 1 && !v11;
        const int v13 = state->p2 < INT64_C(0);
        const int v14 = 1 && !v13;
        const int v15 = state->p3 < INT64_C(0);
        const int v16 = 1 && !v15;
        const int v17 = v10 < INT64_C(0);
        const int v18 = 1 && !v17;
        const int v19 = state->n2 < INT64_C(0);
        const int v20 = 1 && !v19;
        const int v21 = state->n3 < INT64_C(0);
        const int v22 = 1 && !v21;
        const int v23 = v12 & v14;
        const int v24 = v23 & v16;
        const int v25 = v24 & v18;
        const int v26 = v25 & v20;
        const int v27 = v26 & v22;
        if (!v27) return 0;
        const stock_state result = {state->p1, state->p2, state->p3, v10, state->n2, state->n3};
        *(stock_state *)next = result;
        return 1;
    }
    case STOCK_TXN_DEC2: {
        int64_t v10; if (!stock__add(state->n2, INT64_C(1), &v10)) return -1;
        const int v11 = state->p1 < INT64_C(0);
        const int v12 = 1 && !v11;
        const int v13 = state->p2 < INT64_C(0);
        const int v14 = 1 && !v13;
        const int v15 = state->p3 < INT64_C(0);
        const int v16 = 1 && !v15;
        const int v17 = state->n1 < INT64_C(0);
        const int v18 = 1 && !v17;
        const int v19 = v10 < INT64_C(0);
        const int v20 = 1 && !v19;
        const int v21 = state->n3 < INT64_C(0);
        const int v22 = 1 && !v21;
        const int v23 = v12 & v14;
        const int v24 = v23 & v16;
        const int v25 = v24 & v18;
        const int v26 = v25 & v20;
        const int v27 = v26 & v22;
        if (!v27) return 0;
        const stock_state result = {state->p1, state->p2, state->p3, state->n1, v10, state->n3};
        *(stock_state *)next = result;
        return 1;
    }
    case STOCK_TXN_DEC3: {
        int64_t v10; if (!stock__add(state->n3, INT64_C(1), &v10)) return -1;
        const int v11 = state->p1 < INT64_C(0);
        const int v12 = 1 && !v11;
        const int v13 = state->p2 < INT64_C(0);
        const int v14 = 1 && !v13;
        const int v15 = state->p3 < INT64_C(0);
        const int v16 = 1 && !v15;
        const int v17 = state->n1 < INT64_C(0);
        const int v18 = 1 && !v17;
        const int v19 = state->n2 < INT64_C(0);
        const int v20 = 1 && !v19;
        const int v21 = v10 < INT64_C(0);
        const int v22 = 1 && !v21;
        const int v23 = v12 & v14;
        const int v24 = v23 & v16;
        const int v25 = v24 & v18;
        const int v26 = v25 & v20;
        const int v27 = v26 & v22;
        if (!v27) return 0;
        const stock_state result = {state->p1, state->p2, state->p3, state->n1, state->n2, v10};
        *(stock_state *)next = result;
        return 1;
    }
    default: return 0;
    }
}

static inline int32_t stock_is_valid(void *context, const void *from) {
    const stock_state *state = (const stock_state *)from;
    (void)context, (void)state;
    const int v15 = state->p1 < INT64_C(0);
    const int v16 = 1 && !v15;
    const int v17 = state->p2 < INT64_C(0);
    const int v18 = 1 && !v17;
    const int v19 = state->p3 < INT64_C(0);
    const int v20 = 1 && !v19;
    const int v21 = state->n1 < INT64_C(0);
    const int v22 = 1 && !v21;
    const int v23 = state->n2 < INT64_C(0);
    const int v24 = 1 && !v23;
    const int v25 = state->n3 < INT64_C(0);
    const int v26 = 1 && !v25;
    const int v27 = v16 & v18;
    const int v28 = v27 & v20;
    const int v29 = v28 & v22;
    const int v30 = v29 & v24;
    const int v31 = v30 & v26;
    int64_t v32; if (!stock__add(state->p1, state->p2, &v32)) return -1;
    int64_t v33; if (!stock__add(v32, state->p3, &v33)) return -1;
    int64_t v34; if (!stock__add(state->n1, state->n2, &v34)) return -1;
    int64_t v35; if (!stock__add(v34, state->n3, &v35)) return -1;
    const int v36 = v33 < v35;
    const int v37 = 1 && !v36;
    const int v38 = v31 & v37;
    return v38;
}

static inline int32_t stock_contains(void *context, int32_t segment, const void *base, const void *from) {
    const stock_state *agreed = (const stock_state *)base, *state = (const stock_state *)from;
    (void)context, (void)agreed, (void)state;
    switch (segment) {
    /* n1 - agreed.n1 <= agreed.p1 + agreed.p2 + agreed.p3 - agreed.n1 - agreed.n2 - agreed.n3 - 2 * ((agreed.p1 + agreed.p2 + agreed.p3 - agreed.n1 - agreed.n2 - agreed.n3) // 3) + (p1 - agreed.p1) and n2 - agreed.n2 <= (agreed.p1 + agreed.p2 + agreed.p3 - agreed.n1 - agreed.n2 - agreed.n3) // 3 + (p2 - agreed.p2) and n3 - agreed.n3 <= (agreed.p1 + agreed.p2 + agreed.p3 - agreed.n1 - agreed.n2 - agreed.n3) // 3 + (p3 - agreed.p3) */
    case 0: {
        int64_t v15; if (!stock__sub(state->n1, agreed->n1, &v15)) return -1;
        int64_t v16; if (!stock__add(agreed->p1, agreed->p2, &v16)) return -1;
        int64_t v17; if (!stock__add(v16, agreed->p3, &v17)) return -1;
        int64_t v18; if (!stock__sub(v17, agreed->n1, &v18)) return -1;
        int64_t v19; if (!stock__sub(v18, agreed->n2, &v19)) return -1;
        int64_t v20; if (!stock__sub(v19, agreed->n3, &v20)) return -1;
        const int64_t v23 = v20 / INT64_C(3) - (v20 % INT64_C(3) < 0);
        int64_t v24; if (!stock__mul(INT64_C(2), v23, &v24)) return -1;
        int64_t v25; if (!stock__sub(v20, v24, &v25)) return -1;
        int64_t v26; if (!stock__sub(state->p1, agreed->p1, &v26)) return -1;
        int64_t v27; if (!stock__add(v25, v26, &v27)) return -1;
        const int v28 = v27 < v15;
        const int v29 = 1 && !v28;
        int64_t v30; if (!stock__sub(state->n2, agreed->n2, &v30)) return -1;
        int64_t v31; if (!stock__sub(state->p2, agreed->p2, &v31)) return -1;
        int64_t v32; if (!stock__add(v23, v31, &v32)) return -1;
        const int v33 = v32 < v30;
        const int v34 = 1 && !v33;
        const int v36 = v29 & v34;
        int64_t v37; if (!stock__sub(state->n3, agreed->n3, &v37)) return -1;
        int64_t v38; if (!stock__sub(state->p3, agreed->p3, &v38)) return -1;
        int64_t v39; if (!stock__add(v23, v38, &v39)) return -1;
        const int v40 = v39 < v37;
        const int v41 = 1 && !v40;
        const int v43 = v36 & v41;
        return v43;
    }
    default: return 0;
    }
}

static inline int32_t stock_segment(void *context, const void *agreed) {
    if (stock_contains(context, 0, agreed, agreed) == 1) return 0;
    return -1;
}

static inline int32_t stock_allows(void *context, int32_t segment, const void *call) {
    const stock_txn *txn = (const stock_txn *)call;
    (void)context, (void)txn;
    switch (segment) {
    case 0: return 0 || txn->kind == STOCK_TXN_INC1 || txn->kind == STOCK_TXN_INC2 || txn->kind == STOCK_TXN_INC3 || txn->kind == STOCK_TXN_DEC1 || txn->kind == STOCK_TXN_DEC2 || txn->kind == STOCK_TXN_DEC3;
    default: return 0;
    }
}

#ifdef TXK_SEGMENT_MAX_REPLICAS
static inline txk_segment_object stock_object(void) {
    const txk_segment_object object = {
        sizeof(txk_segment_object), 0, sizeof(stock_state), sizeof(stock_txn),
        stock_start, stock_merge, stock_apply, stock_is_valid, stock_segment, stock_allows, stock_contains,
    };
    return object;
}
#endif

#endif
