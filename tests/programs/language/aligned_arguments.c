/* A struct that is passed on the stack keeps an alignment stricter than the stack's own. */
#include <alloca.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>

struct line { _Alignas(64) long first; long second; };

__attribute__((noinline)) long named(long double before, struct line line, int after) {
    volatile uintptr_t address = (uintptr_t)&line;
    return address % 64 + (long)before + line.second + after;
}

long unnamed(int count, ...) {
    va_list list;
    va_start(list, count);
    long sum = 0;
    while (count--) sum += va_arg(list, struct line).second;
    va_end(list);
    return sum;
}

__attribute__((noinline)) void call_both(int length) {
    struct line line = {1, 20};
    volatile char kept[length];
    kept[0] = 5;
    printf("%ld %ld", named(300, line, 4), unnamed(2, line, line));
    printf(" %d\n", kept[0]);
}

int main(void) {
    for (int shift = 0; shift < 4; shift++) {
        *(volatile char *)alloca(1) = 0;
        call_both(1);
    }
    return 0;
}
