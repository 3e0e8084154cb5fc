/*
 * Spoils one argument of a call at a time.
 *
 * TRY makes its call once with good arguments, and then once for each fault that the macros around
 * the arguments can make. A refused call must return the documented status and change nothing.
 */
#ifndef MISUSE_H
#define MISUSE_H

#include <string.h>

#include "check.h"

/* Any status that is not an error. */
#define ACCEPTED 100

static int chosen, offered, faults, trials;
static int32_t wanted;

static int strike(int32_t status) {
    if (offered++ != chosen) return 0;
    wanted = status;
    return 1;
}

static void *pointer(const void *good, size_t align) {
    if (strike(TXK_E_NULL)) return NULL;
    return (char *)good + (align > 1 && strike(TXK_E_MISALIGNED));
}

static void *handle(void *good, void *destroyed, void *other_type) {
    static uint64_t moved[64];
    if (strike(TXK_E_DESTROYED)) return destroyed;
    if (strike(TXK_E_HANDLE)) return other_type;
    if (strike(TXK_E_HANDLE)) return memcpy(moved, good, 64);
    return pointer(good, 8);
}

/* `oldest` is the shortest valid size, and the word at `bad_at` is an enum or flag, unless that is 0. */
static void *config(const void *good, uint32_t size, uint32_t oldest, size_t bad_at) {
    static uint32_t copy[64];
    uint32_t sizes[] = {0, oldest - 8, size + 1, size + 8, TXK_MAX_STRUCT_SIZE + 8};
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
        if (!strike(TXK_E_STRUCT_SIZE)) continue;
        memcpy(memset(copy, 0xff, sizeof copy), good, size);
        copy[0] = sizes[i];
        return copy;
    }
    /* What follows an older config is garbage, and what a newer one adds is 0. */
    for (int newer = 0; newer < 2; newer++) {
        if (!strike(ACCEPTED)) continue;
        memcpy(memset(copy, newer ? 0 : 0xff, sizeof copy), good, newer ? size : oldest);
        copy[0] = newer ? size + 8 : oldest;
        return copy;
    }
    if (bad_at && strike(TXK_E_RANGE)) {
        memcpy(copy, good, size);
        copy[bad_at / 4] = 3;
        return copy;
    }
    return pointer(good, 8);
}

#define PTR(good) ((__typeof__(&*(good)))pointer(good, _Alignof(__typeof__(*(good)))))
#define BYTES(good) pointer(good, 1)
#define LEN(good) (strike(TXK_E_RANGE) ? SIZE_MAX : (size_t)(good))
#define RANGE(good, bad) (strike(TXK_E_RANGE) ? (bad) : strike(TXK_E_RANGE) ? UINT32_MAX : (good))
#define ROOM(good, needed) (strike(TXK_E_SHORT_MEMORY) ? 0 : strike(TXK_E_SHORT_MEMORY) ? (needed) - 1 : LEN(good))
#define SIZED(good) \
    PTR(good), (strike(TXK_E_STRUCT_SIZE) ? 0 : strike(TXK_E_STRUCT_SIZE) ? sizeof *(good) + 1 : sizeof *(good))

/* The test supplies `set_up`, `tear_down`, and `w`, which holds all handles and outputs. */
#define TRY(call) \
    for (chosen = -1; chosen < faults; chosen++, trials++) { \
        static char before[sizeof w]; \
        set_up(); \
        memcpy(before, &w, sizeof w); \
        offered = 0; \
        wanted = ACCEPTED; \
        int32_t status = call; \
        if (chosen < 0) faults = offered; \
        int changed = status < 0 && memcmp(before, &w, sizeof w) != 0; \
        if (changed || (status < 0 ? status : ACCEPTED) != wanted) { \
            fprintf(stderr, "line %d, fault %d: status %d, not %d; changed %d\n", __LINE__, chosen, status, wanted, changed); \
            exit(1); \
        } \
        tear_down(); \
    }

#endif
