// passes: flow,gvn,lookups,adce
#include "../parts/show.h"

static const signed char classes[] = {2, 0, -1, 1, 2};
signed char changing[] = {2, 0, 1};

int acts_on_computed_gotos(const char *code) {
    static void *const labels[] = {&&stop, &&twice, &&more};
    int x = 1;
    goto *labels[*code++];
more: x++; goto *labels[*code++];
twice: x *= 2; goto *labels[*code++];
stop: return x;
}
int acts_on_a_shifted_index(long c, int x) { switch (classes[c - 10]) { case 0: x++; case 2: x *= 3; } return x; }
int keeps_a_table_that_may_change(long c, int x) { switch (changing[c]) { case 0: x++; case 2: x *= 3; } return x; }

int main(void) {
    SHOW(acts_on_computed_gotos("\2\1\1\2"));
    for (int c = 10; c < 15; c++) SHOW(acts_on_a_shifted_index(c, 5));
    changing[0] = 0, SHOW(keeps_a_table_that_may_change(0, 5));
}
