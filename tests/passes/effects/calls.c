// passes: gvn,effects,loads
#include "../parts/show.h"

static int count;
int look(void) { return count; }
int ticks(void) { int x; __asm__ volatile("" : "=r"(x) : "0"(1)); return x; }

int acts_on_two_looks(void) { return look() + look(); }
int keeps_a_look_after_a_store(void) { int x = look(); count = 5; return x + look(); }
int keeps_volatile_assembly(void) { return ticks() + ticks(); }

int main(void) {
    SHOW(keeps_a_look_after_a_store()), SHOW(acts_on_two_looks()), SHOW(keeps_volatile_assembly());
}
