#include "support.h"

#include "board.h"

extern char pool_start[], pool_end[];
static size_t pool_used;

void txk_panic_hook(const char *file, size_t file_len, uint32_t line) {
    (void)file, (void)file_len;
    print("txkit panicked at line ");
    print_number(line);
    halt(1);
}

void *take(size_t size, size_t align) {
    uintptr_t start = ((uintptr_t)pool_start + pool_used + align - 1) & ~(align - 1);
    require(start + size <= (uintptr_t)pool_end, "the pool is too small");
    pool_used = start + size - (uintptr_t)pool_start;
    return __builtin_memset((void *)start, 0, size);
}

void require(int holds, const char *otherwise) {
    if (holds) return;
    print(otherwise);
    halt(1);
}

int must(int32_t status) {
    require(status >= 0, txk_strerror(status));
    return status == TXK_OK;
}

int report(size_t count, const char *things) {
    print_number(count);
    print(" ");
    print(things);
    print(" in ");
    print_number(pool_used);
    print(" bytes of state and ");
    print_number(stack_peak());
    print(" of stack\n");
    return 0;
}
