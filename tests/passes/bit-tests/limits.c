// passes: flow,gvn,bit-tests
#include "../parts/show.h"

int acts_on_a_chain(int c) { return c == 'a' || c == 'e' || c == 'i' || c == 'o' || c == 'u'; }
int acts_on_two_targets(long c, int x) {
    switch (c) { case -3: case 0: case 60: return x; case 1: case 9: return -x; }
    return 7;
}
int keeps_constants_too_far_apart(int c) { return c == 1 || c == 2 || c == 65; }
int keeps_different_results(int c) { return c == 1 ? 5 : c == 3 ? 6 : c == 7 ? 8 : 0; }

int main(void) {
    unsigned long hash = 0;
    for (int c = -200; c < 200; c++) {
        hash = hash * 3 + acts_on_a_chain(c) + acts_on_two_targets(c, 2) + acts_on_two_targets(c + (1L << 32), 2);
        hash = hash * 3 + keeps_constants_too_far_apart(c) + keeps_different_results(c);
    }
    SHOW(hash % 1000003);
}
