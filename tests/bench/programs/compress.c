/* LZ77 with hash chains and a bit stream, then its inverse, checked by a table-driven CRC. */

#include <stdio.h>
#include <stdlib.h>

#include "random.h"

enum { SIZE = 1 << 20, WINDOW_BITS = 14, WINDOW = 1 << WINDOW_BITS, HASH_SIZE = 1 << 13 };
enum { SHORTEST = 3, LENGTH_BITS = 6, LONGEST = SHORTEST + (1 << LENGTH_BITS) - 1, PATIENCE = 24, ROUNDS = 10 };

struct bits {
    unsigned char *next;
    uint64_t held;
    int count;
};

struct match {
    int length, distance;
};

static void put_bits(struct bits *stream, uint32_t value, int count) {
    stream->held |= (uint64_t)value << stream->count;
    for (stream->count += count; stream->count >= 8; stream->count -= 8) {
        *stream->next++ = (unsigned char)stream->held;
        stream->held >>= 8;
    }
}

static uint32_t get_bits(struct bits *stream, int count) {
    for (; stream->count < count; stream->count += 8)
        stream->held |= (uint64_t)*stream->next++ << stream->count;
    uint32_t value = stream->held & ((1u << count) - 1);
    stream->held >>= count;
    stream->count -= count;
    return value;
}

static int newest[HASH_SIZE], earlier[WINDOW];

static unsigned hash_at(const unsigned char *bytes) { return (bytes[0] << 8 ^ bytes[1] << 4 ^ bytes[2]) % HASH_SIZE; }

static struct match longest_match(const unsigned char *text, int position) {
    struct match best = {0, 0};
    int limit = SIZE - position < LONGEST ? SIZE - position : LONGEST;
    int candidate = newest[hash_at(text + position)];
    for (int tries = 0; tries < PATIENCE && candidate >= 0 && position - candidate < WINDOW; tries++) {
        int length = 0;
        while (length < limit && text[candidate + length] == text[position + length])
            length++;
        if (length > best.length)
            best = (struct match){length, position - candidate};
        candidate = earlier[candidate % WINDOW];
    }
    return best;
}

static size_t pack(const unsigned char *text, unsigned char *packed) {
    struct bits stream = {packed, 0, 0};
    for (int i = 0; i < HASH_SIZE; i++)
        newest[i] = -1;
    for (int position = 0; position < SIZE;) {
        struct match match = longest_match(text, position);
        if (match.length >= SHORTEST) {
            put_bits(&stream, 1 | (match.length - SHORTEST) << 1, 1 + LENGTH_BITS);
            put_bits(&stream, match.distance, WINDOW_BITS);
        } else {
            put_bits(&stream, text[position] << 1, 9);
            match.length = 1;
        }
        for (; match.length > 0; match.length--, position++) {
            unsigned hash = hash_at(text + position);
            earlier[position % WINDOW] = newest[hash];
            newest[hash] = position;
        }
    }
    put_bits(&stream, 0, 7);
    return stream.next - packed;
}

static void unpack(unsigned char *packed, unsigned char *text) {
    struct bits stream = {packed, 0, 0};
    for (unsigned char *end = text + SIZE; text < end;) {
        if (!get_bits(&stream, 1)) {
            *text++ = (unsigned char)get_bits(&stream, 8);
            continue;
        }
        int length = SHORTEST + get_bits(&stream, LENGTH_BITS);
        const unsigned char *from = text - get_bits(&stream, WINDOW_BITS);
        while (length--)
            *text++ = *from++;
    }
}

static uint32_t crc(const unsigned char *bytes, size_t size) {
    uint32_t table[256], remainder = ~0u;
    for (uint32_t i = 0; i < 256; i++) {
        table[i] = i;
        for (int bit = 0; bit < 8; bit++)
            table[i] = table[i] >> 1 ^ (table[i] & 1 ? 0xedb88320u : 0);
    }
    for (size_t i = 0; i < size; i++)
        remainder = remainder >> 8 ^ table[(remainder ^ bytes[i]) & 0xff];
    return ~remainder;
}

/* Text in which phrases come again, as they do in real files. */
static void write_text(unsigned char *text) {
    for (int position = 0; position < SIZE;) {
        int is_repeat = position > 4096 && random_below(3), from = position - 1 - (int)random_below(4096);
        for (int left = 2 + random_below(12); left > 0 && position < SIZE; left--)
            text[position++] = is_repeat ? text[from++] : " etaoinshrdlu"[random_below(13)];
    }
}

int main(void) {
    unsigned char *text = calloc(SIZE + SHORTEST, 1), *packed = malloc(2 * SIZE), *restored = malloc(SIZE);
    size_t total = 0;
    uint32_t checksum = 0;
    for (int round = 0; round < ROUNDS; round++) {
        write_text(text);
        total += pack(text, packed);
        unpack(packed, restored);
        if (crc(text, SIZE) != crc(restored, SIZE))
            return 1;
        checksum ^= crc(restored, SIZE);
    }
    printf("%d bytes became %zu, checksum %08x\n", SIZE * ROUNDS, total, checksum);
}
