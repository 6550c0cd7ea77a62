/* K&R definitions, implicit int and calls without a declaration.
   options: -std=gnu89 -w
*/
static count;

float half(x) float x; { return x / 2; }
sum(a, b, c) char b; long c; { return a + b + c; }
int stated(short);
int stated(s) short s; { return s * 2; }

main() {
    register i = 3;
    char *copy = strcpy(malloc(8), "kept");
    count = later(i, 2.5f);
    printf("%g %d %d %d %s\n", half(5.0), sum(1, 0x141, 3L), stated(-4), count, copy);
    return 0;
}

later(n, scale) double scale; { return n * scale; }
