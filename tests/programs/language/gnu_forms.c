// Statement expressions, typeof, computed goto, case ranges, and the attributes that change what a program does.
#include <alloca.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#define MAX(a, b) ({ typeof(a) left = (a); __auto_type right = (b); left > right ? left : right; })
#define FIND(text, wanted) ({ __label__ done; int at = 0; for (; text[at]; at++) if (text[at] == wanted) goto done; at = -1; done: at; })

static int order;
__attribute__((constructor(200))) static void second(void) { order = order * 10 + 2; }
__attribute__((constructor(101))) static void first(void) { order = order * 10 + 1; }
__attribute__((destructor)) static void last(void) { puts("after main"); }
extern int absent(void) __attribute__((weak));
size_t length_of(const char *) __asm__("strlen");
int original(int x) { return x + 1; }
int other_name(int) __attribute__((alias("original")));
typedef int __attribute__((mode(HI))) half;
typedef unsigned __attribute__((may_alias, aligned(1))) any_word;
enum __attribute__((packed)) tiny { ONLY = 200 };
union number { int whole; double real; };
inline __attribute__((always_inline)) int twice(int x) { return 2 * x; }

static void release(int *resource) { printf("release %d\n", *resource); }

static int guarded(int early) {
    int outer __attribute__((cleanup(release))) = 1;
    for (int i = 0; i < 2; i++) {
        int inner __attribute__((cleanup(release))) = 10 + i;
        if (early) return outer + inner;
        if (i == 0) continue;
        break;
    }
    return 0;
}

static int interpret(const char *code) {
    static void *const table[] = {&&add, &&twice, &&stop};
    int value = 0;
    goto *table[*code++ - '0'];
add: value += 3; goto *table[*code++ - '0'];
twice: value *= 2; goto *table[*code++ - '0'];
stop: return value;
}

static const char *kind(unsigned value) {
    switch (value) {
    case '0' ... '9': return "digit";
    case 0x7FFFFFF0 ... 0x80000010: return "middle";
    default: return "other";
    }
}

int main(void) {
    int i = 4, zero = 0;
    printf("%g ", MAX(i++, 2.5));
    printf("%d %d %d %d\n", i, FIND("abc", 'c'), FIND("abc", 'z'), zero ?: 7);
    printf("%d %d %zu %d %d\n", order, absent == 0, length_of("four"), other_name(1), twice(4));
    printf("%zu %zu %g\n", sizeof(half), sizeof(enum tiny), ((union number)1.5).real);
    printf("%d\n", guarded(0) + 0);
    printf("%d\n", guarded(1));
    printf("%d %s %s %s\n", interpret("01012"), kind('5'), kind(0x80000001), kind(-1));
    char *room = alloca(i + 3);
    strcpy(room, "aABCD");
    char strict[3] __attribute__((aligned(256)));
    printf("%x %d\n", *(any_word *)(room + 1), (int)((uintptr_t)strict % 256));
}
