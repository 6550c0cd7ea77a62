/* Traces rays among shiny spheres. Vectors, rays and hits are small structs, passed and returned by value. */

#include <math.h>
#include <stdio.h>

enum { WIDTH = 1280, HEIGHT = 960, SPHERES = 17, BOUNCES = 4 };

typedef struct {
    double x, y, z;
} vector;

typedef struct {
    vector origin, direction;
} ray;

typedef struct {
    vector centre, colour;
    double radius, shine;
} sphere;

typedef struct {
    const sphere *sphere;
    double distance;
} hit;

static sphere scene[SPHERES];

static vector plus(vector a, vector b) { return (vector){a.x + b.x, a.y + b.y, a.z + b.z}; }
static vector minus(vector a, vector b) { return (vector){a.x - b.x, a.y - b.y, a.z - b.z}; }
static vector scaled(vector a, double factor) { return (vector){a.x * factor, a.y * factor, a.z * factor}; }
static double dot(vector a, vector b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
static vector unit(vector a) { return scaled(a, 1 / sqrt(dot(a, a))); }

static double distance_to(ray ray, const sphere *sphere) {
    vector offset = minus(sphere->centre, ray.origin);
    double along = dot(offset, ray.direction);
    double square = along * along - dot(offset, offset) + sphere->radius * sphere->radius;
    return square < 0 ? -1 : along - sqrt(square);
}

static hit nearest(ray ray) {
    hit best = {NULL, 1e30};
    for (int i = 0; i < SPHERES; i++) {
        double distance = distance_to(ray, &scene[i]);
        if (distance > 1e-6 && distance < best.distance)
            best = (hit){&scene[i], distance};
    }
    return best;
}

static vector trace(ray incoming, int bounces) {
    hit hit = nearest(incoming);
    if (!hit.sphere)
        return scaled((vector){0.5, 0.7, 1}, 0.6 + 0.4 * incoming.direction.y);
    vector point = plus(incoming.origin, scaled(incoming.direction, hit.distance));
    vector normal = unit(minus(point, hit.sphere->centre));
    vector to_light = unit(minus((vector){-8, 12, -4}, point));
    double light = dot(normal, to_light);
    if (light < 0 || nearest((ray){point, to_light}).sphere)
        light = 0;
    vector colour = scaled(hit.sphere->colour, (0.1 + 0.9 * light) * (1 - hit.sphere->shine));
    if (bounces == 0)
        return colour;
    vector mirrored = minus(incoming.direction, scaled(normal, 2 * dot(incoming.direction, normal)));
    return plus(colour, scaled(trace((ray){point, mirrored}, bounces - 1), hit.sphere->shine));
}

static unsigned to_byte(double level) { return level >= 1 ? 255 : (unsigned)(level * 255); }

int main(void) {
    scene[0] = (sphere){{0, -1001, 0}, {0.8, 0.8, 0.7}, 1000, 0.2};
    for (int i = 1; i < SPHERES; i++) {
        vector centre = {i % 4 * 2.1 - 3.2, i % 3 * 0.3 - 0.2, 4 + (i - 1) / 4 * 2.0};
        scene[i] = (sphere){centre, {i % 2, i % 3 / 2.0, i % 5 / 4.0}, 0.8, 0.1 * (i % 7)};
    }
    unsigned checksum = 0;
    for (int row = 0; row < HEIGHT; row++)
        for (int column = 0; column < WIDTH; column++) {
            vector direction = {(column - WIDTH / 2.0) / HEIGHT, (HEIGHT / 4.0 - row) / HEIGHT, 1};
            vector colour = trace((ray){{0, 2, -2}, unit(direction)}, BOUNCES);
            checksum = checksum * 31 + (to_byte(colour.x) << 16 | to_byte(colour.y) << 8 | to_byte(colour.z));
        }
    printf("picture %08x\n", checksum);
}
