/* Assertions for the C and C++ tests. */
#ifndef CHECK_H
#define CHECK_H

#include <stdio.h>
#include <stdlib.h>
#include <txkit.h>

static inline void check_equal(long long found, long long wanted, const char *what, int line) {
    if (found == wanted) return;
    fprintf(stderr, "line %d: %s is %lld, not %lld\n", line, what, found, wanted);
    exit(1);
}

#define EQUAL(found, wanted) check_equal((long long)(found), (long long)(wanted), #found, __LINE__)
#define OK(call) EQUAL(call, TXK_OK)
#define TRUE(condition) EQUAL(!!(condition), 1)

#endif
