// passes: flow,gvn,state-machines
#include "../parts/show.h"

int acts_on_a_scanner(const char *p) {
    int words = 0;
    for (int state = 0; *p; p++) {
        switch (state) {
        case 0: if (*p != ' ') state = 1, words++; break;
        case 1: if (*p == ' ') state = 0; break;
        }
    }
    return words;
}
int keeps_a_state_that_is_loaded(const char *p) {
    int x = 0;
    while (*p) switch (*p++) { case 'a': x++; break; case 'b': x *= 2; }
    return x;
}

int main(void) { SHOW(acts_on_a_scanner("  one two  three")), SHOW(keeps_a_state_that_is_loaded("abcab")); }
