// A pragma is obeyed though a semicolon or another token follows it.
#include <stdio.h>

#pragma GCC diagnostic ignored "-Wpragmas"

#pragma pack(push, 1);
struct packed { char tag; long value; };
#pragma pack(pop);
struct plain { char tag; long value; };
#pragma pack(2) bytes
struct even { char tag; long value; };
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
    printf("%d %d %d\n", VALUE, absent != 0, magnitude(-3));
}
