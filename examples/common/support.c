#define _POSIX_C_SOURCE 200809L
#include "support.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <time.h>

void die(const char *what, const char *why) {
    fprintf(stderr, "%s: %s\n", what, why);
    exit(1);
}

int must(int32_t status) {
    if (status < 0) die("txkit", txk_strerror(status));
    return status == TXK_OK;
}

void *allocate(size_t size, size_t align) {
    void *memory = NULL;
    int error = posix_memalign(&memory, align < sizeof memory ? sizeof memory : align, size);
    if (error) die("memory", strerror(error));
    return memory;
}

uint64_t now_ns(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (uint64_t)time.tv_sec * 1000000000 + (uint64_t)time.tv_nsec;
}

uint64_t random_bits(void) {
    uint64_t bits;
    if (getrandom(&bits, sizeof bits, 0) != sizeof bits) die("getrandom", strerror(errno));
    return bits;
}

txk_bytes word(const char *text) { return (txk_bytes){text, strlen(text)}; }

void print_value(txk_bytes key, txk_bytes value) {
    fwrite(key.data, 1, key.len, stdout);
    fputs(value.data ? "=" : " is absent", stdout);
    if (value.data) fwrite(value.data, 1, value.len, stdout);
    putchar('\n');
    fflush(stdout);
}

int milliseconds_until(uint64_t due_ns) {
    uint64_t now = now_ns();
    if (due_ns <= now) return 0;
    return due_ns - now > 60000000000 ? 60000 : (int)((due_ns - now) / 1000000 + 1);
}

uint32_t split_cluster(char *list, char **addresses, uint32_t capacity) {
    uint32_t count = 0;
    for (char *address = strtok(list, ","); address; address = strtok(NULL, ",")) {
        if (count == capacity) die("cluster", "too many addresses");
        addresses[count++] = address;
    }
    if (count == 0) die("cluster", "no address");
    return count;
}

uint32_t position_in(const char *text, uint32_t nodes) {
    char *end;
    unsigned long position = strtoul(text, &end, 10);
    if (*end || end == text || position >= nodes) die(text, "not a position in the cluster");
    return (uint32_t)position;
}
