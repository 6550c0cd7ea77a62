// passes: gvn,tail-calls
#include "../parts/show.h"

int *kept;
int first(int *p) { return *p; }
int second(void) { return *kept; }

int acts_on_the_path_with_no_pointer(int x, int *p) { if (x) return first(&x) + 1; return first(p); }
int keeps_a_call_after_the_pointer_is_kept(int x) { if (x) kept = &x; return second(); }

int main(void) { int y = 4; SHOW(acts_on_the_path_with_no_pointer(0, &y)), SHOW(keeps_a_call_after_the_pointer_is_kept(3)); }
