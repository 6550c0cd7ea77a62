/* Small structs by value. At -O0 they are copied through the frame; at -O2 their members live in registers.
 *
 *     tacc show tac examples/vectors.c --function reflect -O2
 */

#include <stdio.h>

typedef struct {
    double x, y;
} vector;

static vector minus(vector a, vector b) { return (vector){a.x - b.x, a.y - b.y}; }
static vector scaled(vector a, double factor) { return (vector){a.x * factor, a.y * factor}; }
static double dot(vector a, vector b) { return a.x * b.x + a.y * b.y; }

vector reflect(vector ray, vector normal) {
    return minus(ray, scaled(normal, 2 * dot(ray, normal)));
}

int main(void) {
    vector reflected = reflect((vector){3, -4}, (vector){0, 1});
    printf("(%g, %g)\n", reflected.x, reflected.y);
    return 0;
}
