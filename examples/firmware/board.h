/* Start-up, and a console by semihosting. */
#ifndef BOARD_H
#define BOARD_H

#include <stddef.h>

int main(void);
void print(const char *text);
void print_number(size_t number);
void halt(int failed);

/* The most stack that has been used so far. */
size_t stack_peak(void);

#endif
