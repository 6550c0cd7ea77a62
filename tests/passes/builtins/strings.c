// passes: gvn,builtins,gvn
#include "../parts/show.h"

unsigned long strlen(const char *);
int strcmp(const char *, const char *), memcmp(const void *, const void *, unsigned long);
char *strcpy(char *, const char *);
char changing[] = "abc";

int acts_on_constants(void) { return strlen("hello" + 1) * 10 + (strcmp("ab", "b") < 0); }
int acts_on_an_empty_string(const char *p) { return strcmp("", p) < 0; }
int acts_on_a_tag(const char *p) { return !memcmp(p, "abcdefg", 7); }
void acts_on_a_short_copy(char *p) { strcpy(p, "xy"); }
int keeps_a_comparison_for_order(const char *p) { return memcmp(p, "abcd", 4) > 0; }
int keeps_a_string_that_may_change(void) { return strlen(changing); }

int main(void) {
    SHOW(acts_on_constants()), SHOW(acts_on_an_empty_string("\xff")), SHOW(acts_on_an_empty_string(""));
    SHOW(acts_on_a_tag("abcdefgh")), SHOW(acts_on_a_tag("abcdefX")), SHOW(keeps_a_comparison_for_order("b\0\0"));
    acts_on_a_short_copy(changing), SHOW(keeps_a_string_that_may_change());
}
