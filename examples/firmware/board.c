#include "board.h"

#include <stdint.h>

extern uint32_t stack_start[], stack_end[], bss_start[], bss_end[];

#define UNUSED_STACK 0xa5a5a5a5u

/* The compiler may call these two even in freestanding code. */
void *memset(void *target, int byte, size_t len) {
    for (volatile char *place = target; len > 0; len--) *place++ = (char)byte;
    return target;
}

void *memcpy(void *target, const void *source, size_t len) {
    for (size_t i = 0; i < len; i++) ((volatile char *)target)[i] = ((const char *)source)[i];
    return target;
}

static void semihost(uintptr_t operation, uintptr_t argument) {
    __asm__ volatile("mov r0, %0; mov r1, %1; bkpt 0xab" : : "r"(operation), "r"(argument) : "r0", "r1", "memory");
}

void print(const char *text) { semihost(0x04, (uintptr_t)text); }

void print_number(size_t number) {
    char digit[2] = {(char)('0' + number % 10), 0};
    if (number >= 10) print_number(number / 10);
    print(digit);
}

void halt(int failed) {
    /* The reasons are "run-time error" and "application exit". */
    for (;;) semihost(0x18, failed ? 0x20023 : 0x20026);
}

size_t stack_peak(void) {
    const uint32_t *word = stack_start;
    while (*word == UNUSED_STACK) word++;
    return (uintptr_t)stack_end - (uintptr_t)word;
}

static void fault(void) {
    print("processor fault\n");
    halt(1);
}

void reset(void) {
    for (volatile uint32_t *word = stack_start; (uintptr_t)word + 256 < (uintptr_t)stack_end; word++) *word = UNUSED_STACK;
    memset(bss_start, 0, (uintptr_t)bss_end - (uintptr_t)bss_start);
    halt(main());
}

__attribute__((section(".vectors"), used)) static void (*const vectors[])(void) = {reset, fault, fault};
