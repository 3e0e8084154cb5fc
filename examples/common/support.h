/* What the C examples need from the system. */
#ifndef SUPPORT_H
#define SUPPORT_H

#include <txkit.h>

/* Prints the words and exits with 1. */
void die(const char *what, const char *why);

/* Whether `status` is TXK_OK. Dies if it is an error. */
int must(int32_t status);

void *allocate(size_t size, size_t align);
uint64_t now_ns(void);
uint64_t random_bits(void);

/* The bytes of a string, without its terminator. */
txk_bytes word(const char *text);

/* Prints KEY=VALUE, or that the key is absent. */
void print_value(txk_bytes key, txk_bytes value);

/* The argument of poll(2) that waits until `due_ns`. */
int milliseconds_until(uint64_t due_ns);

/* Splits a list at its commas, in place, and returns how many addresses it has. */
uint32_t split_cluster(char *list, char **addresses, uint32_t capacity);

/* The position that `text` names, in a cluster of `nodes`. */
uint32_t position_in(const char *text, uint32_t nodes);

#endif
