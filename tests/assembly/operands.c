// Each kind of constraint and modifier, and what the optimizer must not do to a statement.
#include <stdio.h>

typedef int ints __attribute__((vector_size(16)));
struct pair { short low, high; };
static volatile int six = 6;
static long hidden = 40;

asm(".text\nplus_hidden: movq hidden(%rip), %rax\n\taddq %rdi, %rax\n\tret");
long plus_hidden(long);

static inline int shifted(int x, int by) { asm("shll %b1, %0" : "+r"(x) : "cI"(by)); return x; }

static inline int sign(long x) {
    int doubled;
    asm goto("leal (%1,%1), %0\n\ttestq %1, %1\n\tjs %l[below]\n\tjz %l3" : "=&r"(doubled) : "r"(x) :: below, zero);
    return doubled;
below:
    return -1;
zero:
    return 0;
}

// An output with `+` counts twice before the labels, in memory as in a register.
static int counted_down(int count) {
    asm volatile goto("decl %0\n\tjz %l2\n\tjs %l3" : "+m"(count) :: "cc" : zero, below);
    return 1;
zero:
    return 0;
below:
    return -1;
}

__attribute__((noinline)) static long many(long a, long b, long c) {
    long d = a * b, e = b * c, f = c * a, g = a + 1, h = b + 2, i = c + 3, j = d ^ e, k = e ^ f, l = f ^ d;
    asm("addq %1, %0; addq %2, %0; addq %3, %0; addq %4, %0; addq %5, %0; addq %6, %0; addq %7, %0; addq %8, %0\n"
        "addq %9, %0; addq %10, %0; xorl %%ebx, %%ebx"
        : "+&r"(a) : "r"(b), "r"(c), "r"(d), "r"(e), "r"(f), "r"(g), "r"(h), "r"(i), "r"(j), "r"(k) : "rbx");
    return a + l + d;
}

static long double angle(long double x, long double y) {
    long double result;
    asm("fpatan" : "=t"(result) : "0"(x), "u"(y) : "st(1)");
    return result;
}

int main(void) {
    int n = six, cell[2] = {1, 2}, sum = 0;
    printf("%d %d %ld\n", shifted(n, 3), shifted(1, n), plus_hidden(hidden));
    printf("%d %d %d %ld\n", sign(n), sign(-n), sign(n - 6), many(n, n + 1, n + 2));
    printf("%d %d %d\n", counted_down(n), counted_down(n - 5), counted_down(n - 6));

    for (int i = 0; i < n; i++) {
        int read;
        asm("movl %1, %0" : "=r"(read) : "m"(cell[1]));
        asm("{incl|inc dword ptr} %0" : "+m"(cell[1]));
        asm volatile("add%z0 %1, %0" : "+m"(cell[0]) : "ir"(read));
        sum += read + cell[0];
    }
    printf("%d %d %d\n", sum, cell[0], cell[1]);

    _Bool carry;
    unsigned char low;
    long wide = -1, overflow;
    asm("addq %3, %0" : "+r"(wide), "=@ccc"(carry), "=@ccno"(overflow) : "e"(5));
    asm("movl $0x1234, %k0\n\tmovb %h0, %b0" : "=Q"(low));
    printf("%ld %d %ld %x\n", wide, carry, overflow, low);

    struct pair pair = {1, 2};
    float real = n;
    ints lanes = {1, 2, 3, n};
    asm("roll $16, %0" : "+r"(pair));
    asm("btcl $31, %0" : "+r"(real));
    asm("pshufd $%c1, %0, %0" : "+x"(lanes) : "n"(27));
    asm("movd %1, %0\n\tpaddd %0, %0" : "=x"(sum) : "rm"(n + 1));
    printf("%d %d %g %d %d\n", pair.low, pair.high, real, lanes[0], sum);

    double root = 2;
    int rounded;
    for (int i = 0; i < 20; i++) asm("fsqrt" : "+t"(root));
    for (int i = 0; i < 20; i++) asm("fistl %0" : "=m"(rounded) : "t"(root * i));
    printf("%.12Lf %.12f %d\n", angle(1, n), root, rounded);

    register long number asm("rax") = 39, result asm("r9");
    asm volatile("syscall\n\tmovq %%rax, %%r9" : "+r"(number), "=r"(result) :: "rcx", "r11");
    printf("%d\n", number == result && result > 0);
}
