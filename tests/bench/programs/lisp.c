/* A tree-walking interpreter for a small Lisp of integers: tagged nodes, environments and function pointers. */

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef long (*primitive)(long, long);

struct node {
    enum { NUMBER, VARIABLE, IF, PRIMITIVE, APPLY } kind;
    union {
        long number;
        char variable;
        primitive primitive;
        struct procedure *function;
    };
    int count;
    struct node *operands[3];
};

struct procedure {
    char name[16], parameters[4];
    struct node *body;
};

struct binding {
    char name;
    long value;
};

static long add(long a, long b) { return a + b; }
static long subtract(long a, long b) { return a - b; }
static long remainder_of(long a, long b) { return a % b; }
static long less(long a, long b) { return a < b; }
static long equal(long a, long b) { return a == b; }

static const struct {
    const char *name;
    primitive code;
} primitives[] = {{"+", add}, {"-", subtract}, {"%", remainder_of}, {"<", less}, {"=", equal}};

static struct procedure functions[16];
static int function_count;

static void read_word(const char **text, char *word) {
    while (**text && !strchr(" ()", **text))
        *word++ = *(*text)++;
    *word = 0;
}

static void choose_operator(struct node *node, const char *word) {
    node->kind = IF;
    for (size_t i = 0; i < sizeof primitives / sizeof *primitives; i++)
        if (strcmp(word, primitives[i].name) == 0)
            node->kind = PRIMITIVE, node->primitive = primitives[i].code;
    for (int i = 0; i < function_count; i++)
        if (strcmp(word, functions[i].name) == 0)
            node->kind = APPLY, node->function = &functions[i];
}

static struct node *parse(const char **text) {
    struct node *node = calloc(1, sizeof *node);
    char word[16];
    if (**text != '(') {
        read_word(text, word);
        if (isdigit((unsigned char)word[0]))
            node->kind = NUMBER, node->number = atol(word);
        else
            node->kind = VARIABLE, node->variable = word[0];
        return node;
    }
    ++*text;
    read_word(text, word);
    choose_operator(node, word);
    while (*(*text)++ == ' ')
        node->operands[node->count++] = parse(text);
    return node;
}

static long evaluate(const struct node *node, const struct binding *scope) {
    switch (node->kind) {
    case NUMBER:
        return node->number;
    case VARIABLE:
        while (scope->name != node->variable)
            scope++;
        return scope->value;
    case IF:
        return evaluate(node->operands[evaluate(node->operands[0], scope) ? 1 : 2], scope);
    case PRIMITIVE: {
        long left = evaluate(node->operands[0], scope);
        return node->primitive(left, evaluate(node->operands[1], scope));
    }
    case APPLY: {
        struct binding inner[3];
        for (int i = 0; i < node->count; i++)
            inner[i] = (struct binding){node->function->parameters[i], evaluate(node->operands[i], scope)};
        return evaluate(node->function->body, inner);
    }
    }
    abort();
}

static void define_procedure(const char *name, const char *parameters, const char *body) {
    struct procedure *function = &functions[function_count++];
    strcpy(function->name, name);
    strcpy(function->parameters, parameters);
    function->body = parse(&body);
}

static void print(const char *text) {
    printf("%s = ", text);
    printf("%ld\n", evaluate(parse(&text), NULL));
}

int main(void) {
    define_procedure("tak", "xyz", "(if (< y x) (tak (tak (- x 1) y z) (tak (- y 1) z x) (tak (- z 1) x y)) z)");
    define_procedure("choose", "nk", "(if (= k 0) 1 (if (= k n) 1 (+ (choose (- n 1) k) (choose (- n 1) (- k 1)))))");
    define_procedure("gcd", "ab", "(if (= b 0) a (gcd b (% a b)))");
    define_procedure("row", "nk", "(if (= k 0) 0 (+ (= (gcd n k) 1) (row n (- k 1))))");
    define_procedure("coprimes", "n", "(if (= n 0) 0 (+ (row n n) (coprimes (- n 1))))");
    print("(tak 26 18 9)");
    print("(choose 23 11)");
    print("(coprimes 600)");
}
