/* Two simulations in doubles: bodies that attract each other, and heat that spreads over a plate. */

#include <math.h>
#include <stdio.h>

#include "random.h"

enum { BODIES = 64, BODY_STEPS = 16000, SIDE = 160, HEAT_STEPS = 8000 };

struct body {
    double position[3], velocity[3], mass;
};

static void advance(struct body *bodies, int count, double time) {
    for (int i = 0; i < count; i++)
        for (int j = i + 1; j < count; j++) {
            double offset[3], square = 0.01;
            for (int axis = 0; axis < 3; axis++) {
                offset[axis] = bodies[j].position[axis] - bodies[i].position[axis];
                square += offset[axis] * offset[axis];
            }
            double pull = time / (square * sqrt(square));
            for (int axis = 0; axis < 3; axis++) {
                bodies[i].velocity[axis] += offset[axis] * bodies[j].mass * pull;
                bodies[j].velocity[axis] -= offset[axis] * bodies[i].mass * pull;
            }
        }
    for (struct body *body = bodies; body < bodies + count; body++)
        for (int axis = 0; axis < 3; axis++)
            body->position[axis] += time * body->velocity[axis];
}

static double kinetic_energy(const struct body *bodies, int count) {
    double energy = 0;
    for (int i = 0; i < count; i++)
        for (int axis = 0; axis < 3; axis++)
            energy += bodies[i].mass * pow(bodies[i].velocity[axis], 2) / 2;
    return energy;
}

static void spread(double from[SIDE][SIDE], double to[SIDE][SIDE]) {
    for (int y = 1; y < SIDE - 1; y++)
        for (int x = 1; x < SIDE - 1; x++)
            to[y][x] = 0.2 * (from[y][x] + from[y - 1][x] + from[y + 1][x] + from[y][x - 1] + from[y][x + 1]);
}

int main(void) {
    static struct body bodies[BODIES];
    static double plates[2][SIDE][SIDE];
    for (int i = 0; i < BODIES; i++) {
        bodies[i].mass = (1 + random_below(100)) / 1000.0;
        for (int axis = 0; axis < 3; axis++)
            bodies[i].position[axis] = random_below(1000) / 100.0;
    }
    for (int step = 0; step < BODY_STEPS; step++)
        advance(bodies, BODIES, 0.001);
    printf("kinetic energy %.9f\n", kinetic_energy(bodies, BODIES));

    for (int y = 0; y < SIDE; y++)
        for (int x = 0; x < SIDE; x++)
            plates[0][y][x] = plates[1][y][x] = y == 0 ? 100 : 20;
    for (int step = 0; step < HEAT_STEPS; step++)
        spread(plates[step % 2], plates[1 - step % 2]);
    printf("temperature in the middle %.9f\n", plates[0][SIDE / 2][SIDE / 2]);
}
