/* Counts the words of a generated text in a hash table with open addressing, which grows as it fills. */

#include <stdio.h>
#include <stdlib.h>

#include "random.h"

enum { TEXT_SIZE = 4 << 20, ROUNDS = 24 };

struct word {
    const char *start;
    size_t length;
};

struct entry {
    struct word word;
    uint32_t hash, count;
};

struct table {
    struct entry *entries;
    size_t capacity, used;
};

static uint32_t hash_of(struct word word) {
    uint32_t hash = 2166136261u;
    for (size_t i = 0; i < word.length; i++)
        hash = (hash ^ (unsigned char)word.start[i]) * 16777619u;
    return hash;
}

static int is_same(struct word first, struct word second) {
    if (first.length != second.length)
        return 0;
    for (size_t i = 0; i < first.length; i++)
        if (first.start[i] != second.start[i])
            return 0;
    return 1;
}

static struct entry *find(const struct table *table, struct word word, uint32_t hash) {
    for (size_t index = hash;; index++) {
        struct entry *entry = &table->entries[index & (table->capacity - 1)];
        if (entry->count == 0 || (entry->hash == hash && is_same(entry->word, word)))
            return entry;
    }
}

static void grow(struct table *table) {
    struct table old = *table;
    table->capacity = old.capacity ? 2 * old.capacity : 16;
    table->entries = calloc(table->capacity, sizeof *table->entries);
    for (size_t i = 0; i < old.capacity; i++)
        if (old.entries[i].count)
            *find(table, old.entries[i].word, old.entries[i].hash) = old.entries[i];
    free(old.entries);
}

static void count(struct table *table, struct word word) {
    if (4 * table->used >= 3 * table->capacity)
        grow(table);
    uint32_t hash = hash_of(word);
    struct entry *entry = find(table, word, hash);
    if (entry->count++ == 0) {
        entry->word = word, entry->hash = hash;
        table->used++;
    }
}

static int is_letter(char character) { return character >= 'a' && character <= 'z'; }

static void write_text(char *text) {
    static const char *const syllables[] = {"ka", "lo", "min", "ter", "a", "stro", "pe", "qui", "on", "ul", "re"};
    for (char *end = text; end < text + TEXT_SIZE - 32;) {
        for (uint32_t left = 1 + random_below(4); left; left--)
            for (const char *letter = syllables[random_below(11)]; *letter;)
                *end++ = *letter++;
        *end++ = " ,.\n"[random_below(4)];
    }
}

int main(void) {
    char *text = calloc(TEXT_SIZE, 1);
    write_text(text);
    uint64_t checksum = 0;
    struct table table;
    for (int round = 0; round < ROUNDS; round++) {
        table = (struct table){0};
        for (const char *next = text + round; *next; next++) {
            const char *start = next;
            while (is_letter(*next))
                next++;
            count(&table, (struct word){start, next - start});
        }
        for (size_t i = 0; i < table.capacity; i++)
            checksum += (uint64_t)table.entries[i].count * table.entries[i].hash;
        free(table.entries);
    }
    printf("%zu different words, checksum %llu\n", table.used, (unsigned long long)checksum);
}
