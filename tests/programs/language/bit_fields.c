// Layout, promotion and the value of an assignment, for plain and packed bit-fields.
#include <stddef.h>
#include <stdio.h>

struct mixed { char before; int low : 5; unsigned high : 27; long wide : 40; int : 0; _Bool flag : 1; char after; };
struct __attribute__((packed)) tight { unsigned char a : 3; unsigned long long b : 64; int c : 21; };
#pragma pack(push, 2)
struct two { char a; long b; int c : 30, d : 30; };
struct __attribute__((packed)) both { char a; long b : 5; char c; };
#pragma pack(pop)
enum level { LOW, HIGH = 3 };
struct small { enum level level : 2; unsigned full : 32; };

int main(void) {
    printf("%zu %zu %zu %zu %zu\n", sizeof(struct mixed), offsetof(struct mixed, after), sizeof(struct tight),
           sizeof(struct two), _Alignof(struct two));
    printf("%zu %zu\n", sizeof(struct both), _Alignof(struct both));
    volatile int big = 1000;
    struct mixed m = {'x', .after = 'y'};
    printf("%d ", m.low = big + 16);
    printf("%u ", m.high -= 1);
    printf("%ld ", (long)(m.wide = -big * 1000000L));
    printf("%d ", m.flag = big);
    printf("%d ", m.low--);
    printf("%d %c%c\n", m.low, m.before, m.after);
    struct tight t = {5, 0x8123456789ABCDEF, -77};
    t.b += 1;
    t.a++;
    printf("%d %llx %d\n", t.a, (unsigned long long)t.b, t.c);
    struct two w = {1, 2, -3, 4};
    w.d <<= 27;
    printf("%d %d\n", w.c, w.d);
    struct small s = {HIGH, 1};
    printf("%d %d %d %d\n", s.level, s.level - 4 < 0, s.full - 2 < 0, (unsigned)s.level - 4 > 0);
    printf("%d\n", ({ s.level; }) - 4 < 0);
}
