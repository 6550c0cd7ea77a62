// passes: flow,gvn,merge-loads,adce
#include "../parts/show.h"

typedef unsigned char byte;

unsigned acts_on_little_endian(byte *p) { return p[0] | p[1] << 8 | p[2] << 16 | (unsigned)p[3] << 24; }
int acts_on_big_endian(byte *p) { return (p[1] << 8) + p[2]; }
unsigned acts_on_a_swap(unsigned x) { return x << 24 | (x & 0xff00) << 8 | (x >> 8 & 0xff00) | x >> 24; }
int keeps_bytes_with_a_gap(byte *p) { return p[0] | p[2] << 8; }
int keeps_a_signed_byte(signed char *p) { return p[0] | p[1] << 8; }
int keeps_a_store_between(byte *p, byte *q) { int low = p[0]; *q = 0; return low | p[1] << 8; }
int keeps_volatile_bytes(volatile byte *p) { return p[0] | p[1] << 8; }

int main(void) {
    byte a[] = {0x81, 0x92, 0xa3, 0xb4};
    SHOW(acts_on_little_endian(a)), SHOW(acts_on_big_endian(a)), SHOW(acts_on_a_swap(0x8192a3b4));
    SHOW(keeps_bytes_with_a_gap(a)), SHOW(keeps_a_signed_byte((signed char *)"\x81\x12")), SHOW(keeps_volatile_bytes(a));
    SHOW(keeps_a_store_between(a, a));
}
