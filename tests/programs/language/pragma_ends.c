// A pragma is obeyed though a semicolon or another token follows it, and comments are no part of it.
#include <stdio.h>

#pragma GCC diagnostic ignored "-Wpragmas"

#pragma pack(push, 1);
struct packed { char tag; long value; };
#pragma pack(pop);
struct plain { char tag; long value; };
#pragma pack(2) bytes
struct even { char tag; long value; };
_Pragma("/* before */ pack(/* inside */ 4) // after")
struct commented { char tag; long value; };
#pragma pack();

#define VALUE 1
#pragma push_macro("VALUE");
#undef VALUE
#define VALUE 2
#pragma pop_macro("VALUE");

void absent(void);
#pragma weak absent;

#pragma redefine_extname magnitude abs;
int magnitude(int);

int main(void) {
    printf("%zu %zu %zu\n", sizeof(struct packed), sizeof(struct plain), sizeof(struct even));
    printf("%zu\n", sizeof(struct commented));
    printf("%d %d %d\n", VALUE, absent != 0, magnitude(-3));
}
