// passes: flow,gvn,merge-stores,adce
#include "../parts/show.h"

typedef unsigned char byte;

void acts_on_big_endian(byte *p, unsigned v) { p[0] = v >> 24, p[1] = v >> 16, p[2] = v >> 8, p[3] = v; }
void acts_on_the_upper_half(byte *p, long v) { p[1] = v >> 56, p[0] = v >> 48; }
void acts_on_constants(short *p) { p[1] = -2, p[0] = 1, p[2] = 3; }
void keeps_two_values(byte *p, int v, int w) { p[0] = v, p[1] = w >> 8; }
void keeps_the_copies_of_a_sign(byte *p, int v) { v >>= 24; p[0] = v, p[1] = v >> 8; }
int keeps_a_load_between(byte *p, byte *q) { p[0] = 1; int x = *q; p[1] = 2; return x; }

int main(void) {
    union { byte bytes[8]; short halves[4]; long whole; } a = {0};
    acts_on_big_endian(a.bytes, 0x8192a3b4), SHOW(a.whole);
    acts_on_the_upper_half(a.bytes + 1, -0x1234000000000000), SHOW(a.whole);
    acts_on_constants(a.halves), SHOW(a.whole);
    keeps_two_values(a.bytes, 5, 0x600), keeps_the_copies_of_a_sign(a.bytes + 2, -1 << 30), SHOW(a.whole);
    SHOW(keeps_a_load_between(a.bytes, a.bytes));
}
