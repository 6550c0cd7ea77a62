// Accesses that may overlap, though their types or their bases seem to say otherwise.
#include <stdint.h>
#include <stdio.h>

#define OPAQUE __attribute__((noinline, noipa))

typedef short __attribute__((may_alias)) any_short;
typedef any_short renamed_short, four_shorts[4];
struct __attribute__((may_alias)) view { struct { short halves[2][2]; } inner; };
typedef struct { short half; } __attribute__((may_alias)) wrapped;

OPAQUE long through_typedef(long *l, renamed_short *s) { *l = 1; *s = 2; return *l; }
OPAQUE long through_array(long *l, four_shorts *s) { *l = 1; (*s)[0] = 3; return *l; }
OPAQUE long through_members(long *l, struct view *v) { *l = 1; v->inner.halves[0][0] = 4; return *l; }
OPAQUE long through_element(long *l, wrapped *w, int i) { *l = 1; w[i].half = 5; return *l; }

char source[64] __attribute__((aligned(16))), target[128];

// The index is made from an address in `source`, and still it is only a number.
OPAQUE int through_offset(int i) {
    uintptr_t offset = (uintptr_t)(source + 64) - ((uintptr_t)(source + i) >> 4 << 4);
    target[48] = 1;
    target[offset] = 6;
    return target[48];
}

OPAQUE int through_integer(int i) {
    uintptr_t address = (uintptr_t)target;
    target[5] = 1;
    *(char *)(address + i) = 7;
    return target[5];
}

static union { int i; float f; } storage;

// The last store repeats the first, and is still needed.
OPAQUE int reused(float *f) {
    storage.i = 8;
    *f = 1;
    storage.i = 8;
    return storage.i;
}

union numbers { _Complex float real; _Complex int whole; };

OPAQUE int through_complex_parts(union numbers *p, union numbers *q) {
    __imag__ p->whole = 1;
    __imag__ q->real = 2;
    return __imag__ p->whole;
}

int main(void) {
    long l;
    void *p = &l;
    printf("%ld ", through_typedef(p, p));
    printf("%ld ", through_array(p, p));
    printf("%ld ", through_members(p, p));
    printf("%ld\n", through_element(p, p, 0));
    printf("%d ", through_offset(20));
    printf("%d ", through_integer(5));
    printf("%d ", reused(&storage.f));
    printf("%d\n", *(volatile char *)&storage);
    union numbers numbers;
    printf("%x\n", through_complex_parts(&numbers, &numbers));
}
