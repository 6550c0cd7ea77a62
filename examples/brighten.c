/* Brightens an image, and sums its columns. The first loop is vectorized as it stands; the nest is turned to go along the
 * rows first. It runs long enough to be timed.
 *
 *     tacc -O2 --remarks -c examples/brighten.c
 *     tacc compare examples/brighten.c --with gcc
 */

#include <stdio.h>

enum { WIDTH = 640, HEIGHT = 480, FRAMES = 60 };

void brighten(unsigned char *to, const unsigned char *from, int count, unsigned char amount) {
    for (int i = 0; i < count; i++) {
        int value = from[i] + amount;
        to[i] = value > 255 ? 255 : value;
    }
}

void add_columns(int *sums, const unsigned char *image, int width, int height) {
    for (int x = 0; x < width; x++)
        for (int y = 0; y < height; y++)
            sums[x] += image[y * width + x];
}

int main(void) {
    static unsigned char image[WIDTH * HEIGHT], frame[WIDTH * HEIGHT];
    static int sums[WIDTH];
    for (int i = 0; i < WIDTH * HEIGHT; i++)
        image[i] = i % WIDTH / 3 + i / WIDTH % 40;
    for (int amount = 0; amount < FRAMES; amount++) {
        brighten(frame, image, WIDTH * HEIGHT, amount);
        add_columns(sums, frame, WIDTH, HEIGHT);
    }
    printf("%d %d %d\n", sums[0], sums[WIDTH / 2], sums[WIDTH - 1]);
    return 0;
}
