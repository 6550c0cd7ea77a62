// Rescanning, painting, # and ##, variable arguments, and the arithmetic of #if.
#include <stdio.h>

#define TEXT(...) #__VA_ARGS__
#define SHOW(...) puts(TEXT(__VA_ARGS__))
#define JOIN(a, b) a##b
#define JOIN3(a, b, c) a##b##c
#define EMPTY
#define self self + 1
#define ping pong
#define pong ping
#define call(x) x + call(x)
#define later(x) x * sooner
#define sooner(x) later(x)
#define DEFER(m) m EMPTY
#define AGAIN(...) __VA_ARGS__
#define ONE() 1
#define LOG(format, ...) log(format, ##__VA_ARGS__)
#define NAMED(first, rest...) [first | rest]
#define OPTIONAL(a, ...) f(a __VA_OPT__(,) __VA_ARGS__) __VA_OPT__(a##a)
#define PASTE_AFTER(x, ...) __VA_OPT__(a x##x) ## b, __VA_OPT__(a x) ## b
#define PASTE_BEFORE(x, ...) a ## __VA_OPT__(x##x b), a ## __VA_OPT__(x b)
#define PASTE_AROUND(x, ...) a ## __VA_OPT__(x) ## b, a ## __VA_OPT__(x x) ## b
#define HASHES # ## #
#define LONG_LINE(a, \
                  b) a \
    b

#if -1 < 0u || 0xFFFFFFFF < -1 || (2 || 1 / 0) != 1 || (0 ? 1u : -1) < 0 || 'a' != 97 || -8 >> 1 != -4
#error the arithmetic is wrong
#elif defined UNKNOWN || !defined(TEXT) || UNKNOWN
#error a name is wrong
#elif __has_include(<stdio.h>) && !__has_include("no such header.h")
#define VERDICT "conditions hold"
#else
#error __has_include is wrong
#endif

#if 0
Nothing here is C, isn't it? "/*"
/*
#else
*/
#if garbage (
#endif
#endif

int main(void) {
    SHOW(self ping pong call(call(1)) later(2)(9));
    SHOW(DEFER(ONE)() AGAIN(DEFER(ONE)()));
    SHOW(JOIN(1, e) JOIN(, x) JOIN(x, ) JOIN(<, <=) JOIN3(, , z) JOIN3(1, , 3) JOIN(se, lf) JOIN(L, "w"));
    SHOW(LOG("a") LOG("a", 1, 2) NAMED(1) NAMED(1, 2, (3, 4)));
    SHOW(OPTIONAL(x) OPTIONAL(x, EMPTY) OPTIONAL(x, 1, 2));
    SHOW(PASTE_AFTER(, 1); PASTE_AFTER(x, 1); PASTE_AFTER());
    SHOW(PASTE_BEFORE(, 1); PASTE_BEFORE(x, 1); PASTE_BEFORE());
    SHOW(PASTE_AROUND(, 1); PASTE_AROUND(x, 1); PASTE_AROUND());
    SHOW(HASHES LONG_LINE(a, b) ONE ONE() <: %>);
    puts(TEXT(  a   /* gone */ "q\n\"" '\\'  b
        c ));
    puts(VERDICT);
#pragma push_macro("ONE")
#undef ONE
    SHOW(ONE());
#pragma pop_macro("ONE")
    SHOW(ONE() __COUNTER__ __COUNTER__ __INCLUDE_LEVEL__);
    int spl\
it = 4\
2; /\
* a comment *\
/ printf("%d wo\
rd\n", split);
#line 500 "elsewhere.c"
    printf("%s:%d %s\n", __FILE__, __LINE__, __func__);
}

int split_by_a_splice(int, ..\
.);
