/* Parses a generated JSON document into a tree by recursive descent, and walks the tree. */

#include <stdio.h>
#include <stdlib.h>

#include "random.h"

enum { TEXT_SIZE = 1 << 20, MOST_VALUES = TEXT_SIZE / 2, ROUNDS = 130 };

struct value {
    enum { NOTHING, BOOLEAN, NUMBER, STRING, ARRAY, OBJECT } kind;
    unsigned key;
    union {
        double number;
        unsigned hash;
        struct value *first;
    } as;
    struct value *next;
};

struct parser {
    const char *next;
    struct value *unused;
};

static void skip_space(struct parser *parser) {
    while (*parser->next == ' ' || *parser->next == '\n' || *parser->next == '\t')
        parser->next++;
}

static int accept(struct parser *parser, char wanted) {
    skip_space(parser);
    if (*parser->next != wanted)
        return 0;
    parser->next++;
    return 1;
}

static void expect(struct parser *parser, char wanted) {
    if (!accept(parser, wanted)) {
        printf("expected %c\n", wanted);
        exit(1);
    }
}

static int is_digit(char character) { return character >= '0' && character <= '9'; }

static double parse_number(struct parser *parser) {
    double sign = accept(parser, '-') ? -1 : 1, scale = 1;
    long digits = 0;
    while (is_digit(*parser->next))
        digits = digits * 10 + (*parser->next++ - '0');
    if (*parser->next == '.')
        for (parser->next++; is_digit(*parser->next); scale *= 10)
            digits = digits * 10 + (*parser->next++ - '0');
    return sign * digits / scale;
}

static unsigned parse_string(struct parser *parser) {
    unsigned hash = 5381;
    expect(parser, '"');
    for (char character; (character = *parser->next++) != '"'; hash = hash * 33 + character)
        if (character == '\\')
            switch (character = *parser->next++) {
            case 'n': character = '\n'; break;
            case 't': character = '\t'; break;
            }
    return hash;
}

static struct value *parse_value(struct parser *parser);

static struct value *parse_members(struct parser *parser, char closing) {
    struct value *first = NULL, **link = &first;
    if (accept(parser, closing))
        return NULL;
    do {
        unsigned key = 0;
        if (closing == '}') {
            key = parse_string(parser);
            expect(parser, ':');
        }
        *link = parse_value(parser);
        (*link)->key = key;
        link = &(*link)->next;
    } while (accept(parser, ','));
    expect(parser, closing);
    return first;
}

static struct value *parse_value(struct parser *parser) {
    struct value *value = parser->unused++;
    *value = (struct value){NOTHING};
    skip_space(parser);
    switch (*parser->next) {
    case 'n': parser->next += 4; break;
    case 't': parser->next += 4, value->kind = BOOLEAN, value->as.hash = 1; break;
    case 'f': parser->next += 5, value->kind = BOOLEAN, value->as.hash = 0; break;
    case '"': value->kind = STRING, value->as.hash = parse_string(parser); break;
    case '[': parser->next++, value->kind = ARRAY, value->as.first = parse_members(parser, ']'); break;
    case '{': parser->next++, value->kind = OBJECT, value->as.first = parse_members(parser, '}'); break;
    default: value->kind = NUMBER, value->as.number = parse_number(parser);
    }
    return value;
}

static double weigh(const struct value *value) {
    double weight = 0;
    for (; value; value = value->next) {
        weight += value->key % 7;
        if (value->kind == NUMBER)
            weight += value->as.number;
        else if (value->kind == ARRAY || value->kind == OBJECT)
            weight += weigh(value->as.first);
        else if (value->kind != NOTHING)
            weight += value->as.hash % 100;
    }
    return weight;
}

static char *write_value(char *end, int depth) {
    static const char *const words[] = {"name", "identifier", "a \\\"quoted\\\" word", "two\\nlines", "position"};
    static const char *const constants[] = {"null", "true", "false"};
    unsigned kind = random_below(depth < 5 ? 6 : 4), whole = random_below(20000);
    if (kind == 0)
        return end + sprintf(end, "%s", constants[whole % 3]);
    if (kind == 1)
        return end + sprintf(end, "\"%s\"", words[whole % 5]);
    if (kind <= 3)
        return end + sprintf(end, "%d.%u", (int)whole - 10000, random_below(1000));
    *end++ = kind == 4 ? '[' : '{';
    for (int left = whole % 7; left > 0; left--) {
        end += sprintf(end, "\n%*s", 2 * depth, "");
        if (kind == 5)
            end += sprintf(end, "\"%s\": ", words[random_below(5)]);
        end = write_value(end, depth + 1);
        *end++ = left > 1 ? ',' : ' ';
    }
    *end++ = kind == 4 ? ']' : '}';
    return end;
}

int main(void) {
    char *text = malloc(2 * TEXT_SIZE), *end = text;
    struct value *values = malloc(MOST_VALUES * sizeof *values);
    for (*end++ = '['; end < text + TEXT_SIZE; *end++ = ',')
        end = write_value(end, 1);
    end[-1] = ']';
    double weight = 0;
    long count = 0;
    for (int round = 0; round < ROUNDS; round++) {
        struct parser parser = {text, values};
        weight += weigh(parse_value(&parser));
        count += parser.unused - values;
    }
    printf("%ld values, weight %.3f\n", count, weight);
}
