/* SHA-256 over a buffer, again and again: rotates, logic and 32-bit additions on many live values. */

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "random.h"

enum { MESSAGE_SIZE = 1 << 16, ROUNDS = 1400 };

static uint32_t initial[8], round_constants[64];

/* The constants are the first bits of the fractions of the primes' square and cube roots. */
static void compute_constants(void) {
    for (int candidate = 2, found = 0; found < 64; candidate++) {
        int divisor = 2;
        while (candidate % divisor)
            divisor++;
        if (divisor < candidate)
            continue;
        if (found < 8)
            initial[found] = (uint32_t)(fmod(sqrt(candidate), 1) * 4294967296.0);
        round_constants[found++] = (uint32_t)(fmod(cbrt(candidate), 1) * 4294967296.0);
    }
}

static uint32_t rotate(uint32_t word, int count) { return word >> count | word << (32 - count); }

static void compress(uint32_t state[8], const unsigned char block[64]) {
    uint32_t schedule[64];
    for (int i = 0; i < 16; i++, block += 4)
        schedule[i] = (uint32_t)block[0] << 24 | block[1] << 16 | block[2] << 8 | block[3];
    for (int i = 16; i < 64; i++) {
        uint32_t far = schedule[i - 15], near = schedule[i - 2];
        schedule[i] = schedule[i - 16] + (rotate(far, 7) ^ rotate(far, 18) ^ far >> 3) + schedule[i - 7] +
                      (rotate(near, 17) ^ rotate(near, 19) ^ near >> 10);
    }
    uint32_t a = state[0], b = state[1], c = state[2], d = state[3];
    uint32_t e = state[4], f = state[5], g = state[6], h = state[7];
    for (int i = 0; i < 64; i++) {
        uint32_t first = h + (rotate(e, 6) ^ rotate(e, 11) ^ rotate(e, 25)) + ((e & f) ^ (~e & g)) +
                         round_constants[i] + schedule[i];
        uint32_t second = (rotate(a, 2) ^ rotate(a, 13) ^ rotate(a, 22)) + ((a & b) ^ (a & c) ^ (b & c));
        h = g, g = f, f = e, e = d + first;
        d = c, c = b, b = a, a = first + second;
    }
    state[0] += a, state[1] += b, state[2] += c, state[3] += d;
    state[4] += e, state[5] += f, state[6] += g, state[7] += h;
}

static void digest(const unsigned char *message, size_t size, uint32_t state[8]) {
    memcpy(state, initial, sizeof initial);
    size_t whole = size - size % 64;
    for (size_t offset = 0; offset < whole; offset += 64)
        compress(state, message + offset);
    unsigned char tail[128] = {0};
    memcpy(tail, message + whole, size - whole);
    tail[size - whole] = 0x80;
    size_t tail_size = size - whole < 56 ? 64 : 128;
    for (int i = 0; i < 8; i++)
        tail[tail_size - 1 - i] = (unsigned char)((uint64_t)size * 8 >> 8 * i);
    for (size_t offset = 0; offset < tail_size; offset += 64)
        compress(state, tail + offset);
}

static void print(const uint32_t state[8]) {
    for (int i = 0; i < 8; i++)
        printf("%08x", state[i]);
    putchar('\n');
}

int main(void) {
    static unsigned char message[MESSAGE_SIZE];
    uint32_t state[8];
    compute_constants();
    digest((const unsigned char *)"abc", 3, state);
    print(state);
    for (int i = 0; i < MESSAGE_SIZE; i++)
        message[i] = (unsigned char)random_below(256);
    for (int round = 0; round < ROUNDS; round++) {
        memcpy(message, state, sizeof state);
        digest(message, MESSAGE_SIZE - round, state);
    }
    print(state);
}
