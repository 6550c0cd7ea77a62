// passes: flow,gvn,tables
#include "../parts/show.h"

int acts_on_returns(int x) {
    switch (x) { case -1: return -4; case 0: return 9; case 1: return 200; case 3: return 7; }
    return 0;
}
const char *acts_on_addresses(unsigned long x, double *weight) {
    const char *name = "none";
    double own = 0;
    switch (x) {
    case 1: name = "one", own = 0.5; break;
    case 2: name = "two", own = 1.5; break;
    case 3: name = "three" + 1; break;
    case 4: name = 0; break;
    }
    *weight = own;
    return name;
}
int keeps_a_case_that_computes(int x, int y) {
    switch (x) { case 0: return 4; case 1: return y; case 2: return 1; case 3: return 7; }
    return 0;
}
int keeps_a_gap_that_does_more(int x) {
    switch (x) { case 0: return 4; case 1: return 5; case 3: return 1; case 4: return 7; }
    return printf("other\n");
}

int main(void) {
    for (int x = -2; x < 6; x++) {
        double weight;
        const char *name = acts_on_addresses(x, &weight);
        SHOW(acts_on_returns(x)), SHOW(name ? *name : 0), SHOW(weight);
        SHOW(keeps_a_case_that_computes(x, 3)), SHOW(keeps_a_gap_that_does_more(x));
    }
}
