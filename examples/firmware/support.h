/* What the programs share: memory, checks and the last words. */
#ifndef SUPPORT_H
#define SUPPORT_H

#include <txkit.h>

/* The next part of the RAM that the link leaves over, zeroed. */
void *take(size_t size, size_t align);

void require(int holds, const char *otherwise);

/* Halts on an error, and else says whether the status is TXK_OK. */
int must(int32_t status);

/* Prints what was done and the memory that it took, and gives main's result. */
int report(size_t count, const char *things);

#endif
