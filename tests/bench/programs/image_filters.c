/* A pipeline of filters on an 8-bit picture: colour to grey, blur, edges, equalization and dithering. */

#include <stdio.h>
#include <stdlib.h>

#include "random.h"

enum { WIDTH = 640, HEIGHT = 480, FRAMES = 56 };

typedef unsigned char byte;

struct pixel {
    byte red, green, blue;
};

static byte clamped(int level) { return level < 0 ? 0 : level > 255 ? 255 : level; }

static void to_grey(const struct pixel *from, byte *to, int count) {
    for (int i = 0; i < count; i++)
        to[i] = (77 * from[i].red + 150 * from[i].green + 29 * from[i].blue) >> 8;
}

static void convolve(const byte *from, byte *to, int width, int height, const int kernel[3][3], int divisor) {
    for (int y = 1; y < height - 1; y++)
        for (int x = 1; x < width - 1; x++) {
            int sum = 0;
            for (int dy = -1; dy <= 1; dy++)
                for (int dx = -1; dx <= 1; dx++)
                    sum += kernel[dy + 1][dx + 1] * from[(y + dy) * width + x + dx];
            to[y * width + x] = clamped(sum / divisor);
        }
}

static void find_edges(const byte *from, byte *to, int width, int height) {
    for (int y = 1; y < height - 1; y++) {
        const byte *above = from + (y - 1) * width, *here = above + width, *below = here + width;
        for (int x = 1; x < width - 1; x++) {
            int across = above[x + 1] - above[x - 1] + 2 * (here[x + 1] - here[x - 1]) + below[x + 1] - below[x - 1];
            int down = below[x - 1] - above[x - 1] + 2 * (below[x] - above[x]) + below[x + 1] - above[x + 1];
            to[y * width + x] = clamped(abs(across) + abs(down));
        }
    }
}

static void equalize(byte *levels, int count) {
    int histogram[256] = {0};
    byte mapped[256];
    for (int i = 0; i < count; i++)
        histogram[levels[i]]++;
    for (int level = 0, below = 0; level < 256; level++) {
        below += histogram[level];
        mapped[level] = (byte)(255L * below / count);
    }
    for (int i = 0; i < count; i++)
        levels[i] = mapped[levels[i]];
}

/* Rounds each pixel to black or white, and hands the error on. Gives the number of white ones. */
static int dither(byte *levels, int width, int height) {
    int white = 0;
    for (int y = 0; y < height - 1; y++)
        for (int x = 1; x < width - 1; x++) {
            byte *pixel = &levels[y * width + x];
            int is_white = *pixel >= 128, error = *pixel - 255 * is_white;
            white += is_white;
            pixel[1] = clamped(pixel[1] + error * 7 / 16);
            pixel[width - 1] = clamped(pixel[width - 1] + error * 3 / 16);
            pixel[width] = clamped(pixel[width] + error * 5 / 16);
        }
    return white;
}

int main(void) {
    static const int blur[3][3] = {{1, 2, 1}, {2, 4, 2}, {1, 2, 1}};
    static const int sharpen[3][3] = {{0, -1, 0}, {-1, 7, -1}, {0, -1, 0}};
    static struct pixel picture[WIDTH * HEIGHT];
    static byte first[WIDTH * HEIGHT], second[WIDTH * HEIGHT];
    long white = 0;
    for (int frame = 0; frame < FRAMES; frame++) {
        for (int i = 0; i < WIDTH * HEIGHT; i++)
            picture[i] = (struct pixel){i % WIDTH + frame, (i / WIDTH) ^ (i % WIDTH), random_below(256)};
        to_grey(picture, first, WIDTH * HEIGHT);
        convolve(first, second, WIDTH, HEIGHT, blur, 16);
        convolve(second, first, WIDTH, HEIGHT, sharpen, 3);
        find_edges(first, second, WIDTH, HEIGHT);
        equalize(second, WIDTH * HEIGHT);
        white += dither(second, WIDTH, HEIGHT);
    }
    printf("%ld white pixels\n", white);
}
