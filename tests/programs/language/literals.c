// The types and values of constants, and strings in every encoding.
#include <stdio.h>
#include <uchar.h>
#include <wchar.h>

#define TYPE(x) _Generic(x, int: "int", unsigned: "unsigned", long: "long", unsigned long: "unsigned long", \
    long long: "long long", unsigned long long: "unsigned long long", float: "float", double: "double", \
    long double: "long double", unsigned short: "unsigned short", char *: "char *", default: "other")
#define SHOW(x) printf("%s is %s\n", #x, TYPE(x))
#define DUMP(s) do { \
    for (size_t i = 0; i < sizeof s / sizeof *s; i++) printf("%x ", (unsigned)s[i]); \
    printf("(%zu)\n", sizeof *s); \
} while (0)

int main(void) {
    SHOW(2147483647); SHOW(2147483648); SHOW(0x80000000); SHOW(0x100000000); SHOW(0x8000000000000000);
    SHOW(1u); SHOW(4294967296u); SHOW(1lu); SHOW(1ULL); SHOW(017777777777); SHOW(020000000000); SHOW(0b101);
    SHOW('a'); SHOW(L'a'); SHOW(u'a'); SHOW(U'a'); SHOW("a"); SHOW(1.f); SHOW(.5); SHOW(1e1L); SHOW(1 + 1L * 1u);
    printf("%d %d %d %d %x\n", '\377', '\x41', '\0', L'é', U'😀');
    printf("%a %a %a %La %La\n", 0x1.8p1, 0.1f, 4.9406564584124654e-324, 0.1L, 0x1p-16445L);
    printf("%a %a %.20Lg\n", 1.0f / 3, 16777217.0f, 1.0L / 3);
    printf("%d %lu %g\n", (int)-2.9, (unsigned long)1e19, (double)18446744073709551615u);
    DUMP("a\1012\x7" "F\e\?é\u20ac");
    DUMP(u8"é");
    DUMP(u"é" "😀");
    DUMP(U"é😀\xFFFFFFFF");
    DUMP(("x" L"\777"));
    int größe = 3, \u00e9t\u00e9 = 4;
    printf("%d\n", größe * été);
}
