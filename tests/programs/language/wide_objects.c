// __int128 in bit-fields, vectors, indexes and checked arithmetic, and the order in which its halves are read.
#include <stdio.h>
#include <string.h>

typedef __int128 i128;
typedef unsigned __int128 u128;
#define BIG ((u128)0xF123456789ABCDEF << 64 | 0xFEDCBA9876543211)

static void show(const char *what, u128 value) { printf("%s: %lx %lx\n", what, (long)(value >> 64), (long)value); }
#define SHOW(value) show(#value, (value))

struct plain { i128 small : 5; u128 middle : 40; i128 large : 80; u128 whole : 128; char after; };
struct __attribute__((packed)) packed { char tag : 3; i128 large : 127; u128 word : 64; i128 over : 65; };
struct passed { int first : 8; i128 rest : 100; };
static const struct plain fixed = {-3, (u128)BIG, (i128)BIG, BIG, 7};
static const struct packed tight = {1, (i128)BIG, BIG, (i128)BIG};
static u128 copied = tight.large;

static struct passed doubled(struct passed own) { return own.rest = (u128)own.rest * 2, own; }

static void bit_fields(u128 big) {
    struct plain own = {.large = big, .small = big, .after = 1};
    struct packed other = {.word = big};
    SHOW(sizeof own), SHOW(sizeof other), SHOW(sizeof(struct passed)), SHOW(copied);
    SHOW(fixed.small), SHOW(fixed.middle), SHOW(fixed.large), SHOW(fixed.whole), SHOW(tight.word), SHOW(tight.over);
    SHOW(own.small), SHOW(own.middle = big), SHOW(own.large), SHOW(own.whole = big), SHOW(own.small - 20 < 0);
    SHOW(own.large++), SHOW(own.large += big), SHOW(--own.middle), SHOW(own.after);
    SHOW(other.large = big), SHOW(other.over = big), SHOW(other.tag = 1), SHOW(memcmp(&other, &tight, 32));
    SHOW(doubled((struct passed){1, big}).rest);
    switch (own.whole) { case BIG: puts("found"); }
}

typedef i128 two __attribute__((vector_size(32)));
typedef double reals __attribute__((vector_size(16)));

static void vectors(u128 big) {
    two own = {big, 5}, mask = {1, 2};
    own >>= 3, own += mask, own++;
    SHOW(own[0]), SHOW(__builtin_shuffle(own, mask)[0]), SHOW((own > mask)[1]), SHOW((~own % 7)[big & 1]);
    SHOW(__builtin_convertvector(__builtin_convertvector(own, reals) / 2, two)[0]);
    SHOW((u128)((reals)big * (reals){1, -1}));
}

static u128 shared;
static int bump(void) { return shared += (u128)1 << 64, 1; }

static void mixtures(u128 one, long most) {
    int numbers[] = {4, 5, 6}, *at = numbers, narrow;
    unsigned long word;
    long signed_word;
    at += one, SHOW(at[one]), SHOW(*(at - one) << one), SHOW(*(int *)(u128)at);
    shared = -1ul, shared += bump(), SHOW(shared), SHOW(shared = shared << 64 | shared >> 64);
    SHOW(__builtin_mul_overflow(most, -2, &word)), SHOW(word), SHOW(__builtin_add_overflow(most, 1ul, &word));
    SHOW(__builtin_sub_overflow(most, most - 1, &narrow)), SHOW(__builtin_mul_overflow(most, 2ul, &signed_word));
    for (long left = -1; left <= 1; left++) {
        SHOW(__builtin_add_overflow(left * most, left * 2, &signed_word) + 2 * __builtin_sub_overflow(left, -most, &signed_word)
             + 4 * __builtin_mul_overflow(left, -most - 1, &signed_word) + 8 * __builtin_add_overflow((unsigned long)left, 1, &word)
             + 16 * __builtin_sub_overflow((unsigned long)left, 1, &word) + 32 * __builtin_mul_overflow((unsigned long)left, 2, &word));
    }
}

int main(void) {
    bit_fields(BIG);
    vectors(BIG);
    mixtures(1, __LONG_MAX__);
}
