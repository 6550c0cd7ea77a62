/* Runs a .tac fragment: gives its names their values, checks what it does, and prints what is live on exit.
 *
 * The compiler supplies the tables, and calls the checks from the fragment's code. Each array is a block of zeros. */

#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ARRAY_BYTES = 1 << 20 };

enum content { UNTOUCHED, INTEGER, REAL };

struct array {
    unsigned char bytes[ARRAY_BYTES];
    /* What was stored in the cell that starts at each offset. */
    unsigned char contents[ARRAY_BYTES];
};

struct name {
    const char *spelling;
    /* Null for a temporary that lives in registers only. */
    long *home;
    enum { IS_REAL = 1, IS_ARRAY = 2, IS_LIVE_OUT = 4 } flags;
    struct array *array;
};

struct setting {
    enum { SETS_VALUE = 1, SETS_ADDRESS, SETS_CELL } kind;
    long name;
    long index;
    /* For an address, the number of the name that it points to. */
    long bits;
};

/* Both tables end with a zero. */
extern struct name __tacc_names[];
extern const struct setting __tacc_settings[];
extern const long __tacc_cell_size;
void fragment(void);

#define EACH_NAME(name) for (struct name *name = __tacc_names; name->spelling; name++)

static enum content returned;
static long returned_bits;

static _Noreturn void stop(const char *place, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fflush(stdout);
    fprintf(stderr, "%s: error: ", place);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    exit(1);
}

/* The array in which `address` lies, or lies no further than `margin` bytes outside. */
static struct name *array_at(unsigned long address, unsigned long margin) {
    EACH_NAME(name)
        if (name->array && address + margin - (unsigned long)name->array->bytes < ARRAY_BYTES + 2 * margin)
            return name;
    return NULL;
}

static struct name *name_at(unsigned long address) {
    EACH_NAME(name)
        if (name->home && address - (unsigned long)name->home < sizeof *name->home)
            return name;
    return NULL;
}

static void check_name(const char *place, const struct name *name, unsigned long address, long size) {
    if (address != (unsigned long)name->home)
        stop(place, "the access is out of range: it does not start at the name '%s'", name->spelling);
    if (size != sizeof *name->home)
        stop(place, "a cell of %ld bytes cannot be the name '%s', which has 8", size, name->spelling);
}

void __tacc_check_cell(const char *place, unsigned long base, unsigned long index, long size, long is_real,
                       long is_store) {
    unsigned long address = base + index;
    struct name *name = name_at(base);
    if (name) {
        check_name(place, name, address, size);
        return;
    }
    name = array_at(base, ARRAY_BYTES / 4);
    if (!name && !(name = array_at(address, 0)))
        stop(place, "the access is out of range: the address %ld is in no array and no name", address);
    long offset = address - (unsigned long)name->array->bytes;
    if (offset < 0 || offset > ARRAY_BYTES - size)
        stop(place, "%s[%ld] is out of range: an array has the offsets 0 to %d", name->spelling, offset,
             ARRAY_BYTES - 1);
    if (offset % size != 0)
        stop(place, "%s[%ld] is misaligned: an index is a byte offset, and the cell size is %ld%s", name->spelling,
             offset, size, !is_real && offset % 4 == 0 ? "\n  help: --cell-size 4 gives cells of 4 bytes" : "");
    if (is_store)
        name->array->contents[offset] = is_real ? REAL : INTEGER;
}

void __tacc_check_division(const char *place, long dividend, long divisor) {
    if (divisor == 0)
        stop(place, "division by zero");
    if (dividend == LONG_MIN && divisor == -1)
        stop(place, "the quotient of %ld and -1 does not fit in 64 bits", dividend);
}

void __tacc_return_integer(long value) {
    returned = INTEGER;
    returned_bits = value;
}

void __tacc_return_real(double value) {
    returned = REAL;
    memcpy(&returned_bits, &value, sizeof value);
}

static long cell_size(enum content content) {
    return content == REAL ? 8 : __tacc_cell_size;
}

static void apply(const struct setting *setting) {
    struct name *name = &__tacc_names[setting->name];
    if (setting->kind == SETS_CELL) {
        enum content content = name->flags & IS_REAL ? REAL : INTEGER;
        if (!name->array)
            stop("tacc", "--set gives '%s' both a value and cells", name->spelling);
        __tacc_check_cell("tacc", (unsigned long)name->array->bytes, setting->index, cell_size(content),
                          content == REAL, 1);
        memcpy(name->array->bytes + setting->index, &setting->bits, cell_size(content));
    } else if (name->home && setting->kind == SETS_ADDRESS) {
        const struct name *target = &__tacc_names[setting->bits];
        *name->home = target->array ? (long)target->array->bytes : (long)target->home;
    } else if (name->home) {
        *name->home = setting->bits;
    }
}

/* Prints the fewest digits that read back as the same double, and always something that marks it as one. */
static void print_real(long bits) {
    double value;
    char text[32];
    memcpy(&value, &bits, sizeof value);
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, value);
        if (strtod(text, NULL) == value)
            break;
    }
    printf("%s%s\n", text, strpbrk(text, ".en") ? "" : ".0");
}

/* An address differs from run to run, so it is printed as what it points to. */
static void print_value(enum content content, long bits) {
    const struct name *name;
    if (content == REAL) {
        print_real(bits);
    } else if ((name = name_at(bits)) && bits == (long)name->home) {
        printf("&%s\n", name->spelling);
    } else if ((name = array_at(bits, ARRAY_BYTES / 4))) {
        printf("&%s[%ld]\n", name->spelling, bits - (long)name->array->bytes);
    } else {
        printf("%ld\n", bits);
    }
}

static void print_cells(const struct name *name) {
    for (long offset = 0; offset < ARRAY_BYTES; offset += 4) {
        enum content content = name->array->contents[offset];
        if (content == UNTOUCHED)
            continue;
        const void *cell = name->array->bytes + offset;
        printf("%s[%ld] = ", name->spelling, offset);
        print_value(content, cell_size(content) == 4 ? *(const int *)cell : *(const long *)cell);
    }
}

static int by_spelling(const void *first, const void *second) {
    return strcmp(((const struct name *)first)->spelling, ((const struct name *)second)->spelling);
}

static void print_results(size_t count) {
    qsort(__tacc_names, count, sizeof *__tacc_names, by_spelling);
    EACH_NAME(name) {
        int is_unmoved_array = name->array && *name->home == (long)name->array->bytes;
        if (name->flags & IS_LIVE_OUT && !is_unmoved_array) {
            printf("%s = ", name->spelling);
            print_value(name->flags & IS_REAL && !name->array ? REAL : INTEGER, *name->home);
        }
    }
    EACH_NAME(name)
        if (name->array)
            print_cells(name);
    if (returned) {
        printf("return ");
        print_value(returned, returned_bits);
    }
}

int main(void) {
    size_t count = 0;
    EACH_NAME(name) {
        count++;
        if (name->flags & IS_ARRAY && name->home) {
            if (!(name->array = calloc(1, sizeof *name->array)))
                stop("tacc", "there is no memory for the array '%s'", name->spelling);
            *name->home = (long)name->array->bytes;
        }
    }
    for (const struct setting *setting = __tacc_settings; setting->kind; setting++)
        apply(setting);
    fragment();
    print_results(count);
    return 0;
}
