// Designators, elided braces and overriding give the same bytes in static and in automatic objects.
#include <stdio.h>

struct point { int x, y; };
struct shape { char name[4]; struct point corners[2]; union { int id; char code[4]; }; struct { short a, b; }; };
struct flags { unsigned a : 3, : 2, b : 7; int c : 20; };
union either { char byte; int words[2]; };

static void dump(const void *object, size_t size) {
    for (size_t i = 0; i < size; i++) printf("%02x", ((const unsigned char *)object)[i]);
    putchar('\n');
}

#define BOTH(declarator, ...) do { \
    { static declarator = __VA_ARGS__; dump(&v, sizeof v); } \
    { declarator = __VA_ARGS__; dump(&v, sizeof v); } \
} while (0)

static int numbers[] = {1, 2, 3, 4};
static const int width = 3;
static struct { int *element; const char *text; long distance; void (*function)(const void *, size_t); } links = {
    &numbers[width] - 1, "addresses" + 3, &numbers[3] - numbers, *dump};
static struct point *corner = &(struct point){.y = 8};
static struct { int count; short items[]; } flexible = {3, {7, 8, 9}};

int main(void) {
    BOTH(struct shape v, {"abcd", 1, 2, 3, 4, 5, 6, 7});
    BOTH(struct shape v, {.corners[1].x = 1, 2, .b = 3, .code = "z"});
    BOTH(struct shape v, {.corners = {{1, 2}, {3, 4}}, .corners[0] = {.y = 9}, .id = -1, .code[1] = 2});
    BOTH(struct point v[], {[2].y = 1, 2, [0] = {3}});
    BOTH(int v[2][3], {1, 2, 3, {4}});
    BOTH(int v[][2], {[0 ... 2][0 ... 1] = 5, [1][0] = 6, 7, 8});
    BOTH(char v[][3], {"ab", {"c"}, 'd', 'e'});
    BOTH(struct flags v, {9 - 2, 100, -3});
    BOTH(union either v, {.words = {-1, -1}, .byte = 1});
    BOTH(struct flags v, {1, {2}, {3}});
    BOTH(struct point v[3], {[0] = {1, 2}, [0 ... 2] = {5}});
    BOTH(struct point v[], {[0 ... 1].x = 1, 2, 3});
    BOTH(union either v[3], {[0 ... 2].words[0] = 1, [0].words[1] = 2, [1].byte = 3});
    BOTH(union either v[2], {[0 ... 1] = {.words[0] = 1}, [0].words[1] = 2});
    BOTH(double v, {2});
    BOTH(short v[30], {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26});
    int calls = 0;
    struct point counted[3] = {[0 ... 2] = {++calls, 4}};
    dump(counted, sizeof counted);
    char few[3] = {[0 ... 2] = ++calls}, many[20] = {[0 ... 19] = ++calls}, rows[2][2] = {[0 ... 1][0 ... 1] = ++calls};
    dump(few, sizeof few), dump(many, sizeof many), dump(rows, sizeof rows);
    struct point p = {5, 6}, pair[] = {p, 7, p.x + 3};
    dump(pair, sizeof pair);
    for (int i = 0; i < 2; i++) {
        int *fresh = (int[2]){i};
        printf("%d %d\n", fresh[0], fresh[1]++);
    }
    printf("%d %s %ld %d %d %d\n", *links.element, links.text, links.distance, links.function == dump, corner->y,
           flexible.items[2]);
}
