// Register variables that are only read, crowded asm statements, random numbers, and powers with whole exponents.
// options: -mrdrnd
// linker: system
#include <immintrin.h>
#include <stdio.h>

static __attribute__((noinline)) long found_in_r13(void) {
    register long held asm("r13");
    return held;
}

static void crowded(long a, long b, int c, char d, long *pair) {
    long first, second;
    asm("mov %3, %%rax; add %4, %%rax; mov %%rax, %0; movsbq %6, %%rdx; mov %%rdx, %1; mov %5, %%eax; add %%eax, %2"
        : "=&g"(first), "=&g"(second), "+&g"(c) : "g"(a), "g"(b), "g"((int)a), "qm"(d)
        : "rax", "rcx", "rdx", "r8", "r9", "r10", "r11", "r12", "r13", "r14", "r15");
    asm("movq $7, 8%0" : "+m"(*(long (*)[2])pair));
    printf("%ld %ld %d %ld\n", first, second, c, pair[1]);
}

static long pair[16];
static long *volatile unknown = pair;
static const double folded = __builtin_powi(1.5, -3);

int main(void) {
    register char *top asm("rsp");
    register long frame asm("rbp");
    char local[8];
    register long planted asm("r13") = 1234;
    asm volatile("" : "+r"(planted), "=m"(local) : "r"(frame));
    long found = found_in_r13();
    asm volatile("" : : "r"(planted));
    printf("%ld %d\n", found, (unsigned long)(local - top + 128) < 4096);

    int kept = found, other;
    asm("mov $1, %%edx; mov $2, %%eax; mov %1, %0" : "=r"(other) : "r"(kept) : "0", "1");
    printf("%d\n", other);

    crowded(found, 20, 300, -4, unknown);
    unsigned long long first = 0, second = 1;
    while (__builtin_cpu_supports("rdrnd") && !(_rdrand64_step(&first) & _rdrand64_step(&second))) {}
    printf("%d\n", first != second);

    volatile double base = 1.1;
    for (int exponent = -13; exponent <= 13; exponent += 13)
        printf("%a %a %La\n", __builtin_powi(base, exponent), __builtin_powif(base, exponent), __builtin_powil(base, exponent));
    printf("%a %a %a %a\n", folded, __builtin_powi(base, 13), __builtin_powi(base, 0), __builtin_powi(base, -__INT_MAX__ - 1));
}
