/* The C library is not compiled with checks. So checked code calls these in the place of its functions, and they check
   what it passes. The compiler takes the list of them from this text. */

#define CHECKED(name) __tacc_checked_##name

static void check(const char *function, enum use use, const void *start, word size) {
    /* A wild pointer is left to crash. */
    if (allowed_length((word)start, size) < size && (word)start < END_OF_MEMORY)
        report_range(function, use, (word)start, size);
}

/* A check in the name of the function that it stands in. */
#define NAME (__func__ + sizeof "__tacc_checked_" - 1)
#define CHECK(use, start, size) check(NAME, use, start, size)

/* Checks a string of which at most so many bytes are read, and gives its length. */
static word check_string(const char *function, const char *string, word most) {
    word length = most == -1 ? strlen(string) : strnlen(string, most);
    check(function, READS_STRING, string, length + (length < most));
    return length;
}

#define STRING(string) check_string(NAME, string, -1)

static void *copy(const char *function, bool is_string, void *to, const void *from, word size) {
    check(function, READS, from, size);
    check(function, is_string ? WRITES_STRING : WRITES, to, size);
    if (to != from && ((word)to - (word)from < size || (word)from - (word)to < size))
        report_overlap(function, (word)to);
    return memcpy(to, from, size);
}

void *CHECKED(memcpy)(void *to, const void *from, word size) { return copy(NAME, false, to, from, size); }
char *CHECKED(strcpy)(char *to, const char *from) { return copy(NAME, true, to, from, STRING(from) + 1); }

void *CHECKED(memset)(void *to, int value, word size) {
    CHECK(WRITES, to, size);
    return memset(to, value, size);
}

void *CHECKED(memmove)(void *to, const void *from, word size) {
    CHECK(READS, from, size);
    CHECK(WRITES, to, size);
    return memmove(to, from, size);
}

char *CHECKED(stpcpy)(char *to, const char *from) {
    word length = STRING(from);
    return (char *)copy(NAME, true, to, from, length + 1) + length;
}

char *CHECKED(strncpy)(char *to, const char *from, word size) {
    check_string(NAME, from, size);
    CHECK(WRITES, to, size);
    return strncpy(to, from, size);
}

char *CHECKED(strcat)(char *to, const char *from) {
    copy(NAME, true, to + STRING(to), from, STRING(from) + 1);
    return to;
}

char *CHECKED(strncat)(char *to, const char *from, word most) {
    CHECK(WRITES_STRING, to + STRING(to), check_string(NAME, from, most) + 1);
    return strncat(to, from, most);
}

INLINE char *duplicate(const char *string, word length) {
    char *copy = malloc(length + 1);
    if (!copy) return NULL;
    copy[length] = 0;
    return memcpy(copy, string, length);
}

word CHECKED(strlen)(const char *string) { return STRING(string); }
word CHECKED(strnlen)(const char *string, word most) { return check_string(NAME, string, most); }
char *CHECKED(strdup)(const char *string) { return duplicate(string, STRING(string)); }
char *CHECKED(strndup)(const char *string, word most) { return duplicate(string, check_string(NAME, string, most)); }

char *CHECKED(strrchr)(const char *string, int wanted) {
    STRING(string);
    return strrchr(string, wanted);
}

char *CHECKED(strtok)(char *string, const char *set) {
    if (string) STRING(string);
    STRING(set);
    return strtok(string, set);
}

int CHECKED(atoi)(const char *string) {
    STRING(string);
    return atoi(string);
}

long CHECKED(atol)(const char *string) {
    STRING(string);
    return atol(string);
}

double CHECKED(atof)(const char *string) {
    STRING(string);
    return atof(string);
}

/* A search reads only as far as what it finds. */
static char *searched(const char *function, const char *string, const char *found, word length) {
    if (found) check(function, READS_STRING, string, found - string + length);
    else check_string(function, string, -1);
    return (char *)found;
}

char *CHECKED(strchr)(const char *string, int wanted) { return searched(NAME, string, strchr(string, wanted), 1); }

char *CHECKED(strstr)(const char *string, const char *part) {
    return searched(NAME, string, strstr(string, part), STRING(part));
}

char *CHECKED(strpbrk)(const char *string, const char *set) {
    STRING(set);
    return searched(NAME, string, strpbrk(string, set), 1);
}

long CHECKED(strtol)(const char *string, char **end, int base) {
    char *last = (char *)string;
    long value = strtol(string, &last, base);
    searched(NAME, string, last, 1);
    if (end) *end = last;
    return value;
}

word CHECKED(strspn)(const char *string, const char *set) {
    STRING(set);
    return searched(NAME, string, string + strspn(string, set), 1) - string;
}

word CHECKED(strcspn)(const char *string, const char *set) {
    STRING(set);
    return searched(NAME, string, string + strcspn(string, set), 1) - string;
}

void *CHECKED(memchr)(const void *start, int wanted, word size) {
    char *found = memchr(start, wanted, size);
    CHECK(READS, start, found ? found - (char *)start + 1 : size);
    return found;
}

int CHECKED(memcmp)(const void *one, const void *other, word size) {
    CHECK(READS, one, size);
    CHECK(READS, other, size);
    return memcmp(one, other, size);
}

/* A comparison reads only as far as the first difference. The bits `ignored` make none. */
static void compared(const char *function, const char *one, const char *other, word most, char ignored) {
    word size = 0;
    while (size < most && one[size] && (one[size] | ignored) == (other[size] | ignored) && other[size]) size++;
    size += size < most;
    check(function, READS_STRING, one, size);
    check(function, READS_STRING, other, size);
}

int CHECKED(strcmp)(const char *one, const char *other) {
    compared(NAME, one, other, -1, 0);
    return strcmp(one, other);
}

int CHECKED(strncmp)(const char *one, const char *other, word most) {
    compared(NAME, one, other, most, 0);
    return strncmp(one, other, most);
}

int CHECKED(strcasecmp)(const char *one, const char *other) {
    compared(NAME, one, other, -1, 'a' - 'A');
    return strcasecmp(one, other);
}

void CHECKED(qsort)(void *start, word count, word size, int (*compare)(const void *, const void *)) {
    CHECK(WRITES, start, product(count, size));
    qsort(start, count, size, compare);
}

int CHECKED(puts)(const char *string) {
    STRING(string);
    return puts(string);
}

int CHECKED(fputs)(const char *string, FILE *file) {
    STRING(string);
    return fputs(string, file);
}

long CHECKED(write)(int file, const void *from, word size) {
    CHECK(READS, from, size);
    return write(file, from, size);
}

word CHECKED(fwrite)(const void *from, word size, word count, FILE *file) {
    CHECK(READS, from, product(count, size));
    return fwrite(from, size, count, file);
}

/* How much input there was is known only afterwards. What it has overwritten lies beyond the object's header. */
char *CHECKED(fgets)(char *to, int size, FILE *file) {
    if (!fgets(to, size, file)) return NULL;
    CHECK(WRITES, to, strlen(to) + 1);
    return to;
}

word CHECKED(fread)(void *to, word size, word count, FILE *file) {
    count = fread(to, size, count, file);
    CHECK(WRITES, to, count * size);
    return count;
}

long CHECKED(read)(int file, void *to, word size) {
    long count = read(file, to, size);
    CHECK(WRITES, to, count > 0 ? count : 0);
    return count;
}

static bool is_among(char character, const char *set) { return character && strchr(set, character); }

static word digits(const char **at) {
    word value = 0;
    while (**at >= '0' && **at <= '9') value = 10 * value + *(*at)++ - '0';
    return value;
}

/* Reads a width or a precision of printf. */
static long amount(const char **at, va_list values) {
    if (**at != '*') return digits(at);
    ++*at;
    return va_arg(values, int);
}

/* Reads a length modifier, and gives the size of the integer that it asks for. Only `L` and `ll` give 16. */
static int modifier(const char **at) {
    int size = sizeof(int);
    for (; is_among(**at, "hlLqjzt"); ++*at) size = **at == 'h' ? size / 2 : is_among(**at, "Lq") ? 16 : 2 * size;
    return size;
}

/* Goes through the arguments for as long as their types are plain from the format. */
static void check_printed(const char *function, const char *format, va_list original) {
    va_list values;
    va_copy(values, original);
    check_string(function, format, -1);
    for (const char *at = format; (at = strchr(at, '%')); at++) {
        long precision = -1;
        for (at++; is_among(*at, "-+ #0'"); at++) {}
        amount(&at, values);
        if (*at == '.') at++, precision = amount(&at, values);
        int size = modifier(&at);
        if (is_among(*at, "aAeEfFgG")) {
            size == 16 ? va_arg(values, long double) : va_arg(values, double);
        } else if (is_among(*at, "diouxXcspn")) {
            void *value = va_arg(values, void *);
            if (*at == 's' && size == sizeof(int) && value)
                check_string(function, value, precision < 0 ? -1 : precision);
            if (*at == 'n') check(function, WRITES, value, clamp(size, 1, 8));
        } else if (!is_among(*at, "%m")) {
            break;
        }
    }
    va_end(values);
}

static int print_to_file(const char *function, FILE *file, const char *format, va_list values) {
    check_printed(function, format, values);
    return vfprintf(file, format, values);
}

/* Unless all of the `size` bytes are there, it first finds out how many are needed. -1 is no limit. */
static int print_to_string(const char *function, char *to, word size, const char *format, va_list values) {
    enum { MOST_CHECKED_AHEAD = 4096 };
    check_printed(function, format, values);
    if (size > MOST_CHECKED_AHEAD || allowed_length((word)to, size) < size) {
        va_list again;
        va_copy(again, values);
        word needed = vsnprintf(NULL, 0, format, again) + 1;
        va_end(again);
        check(function, WRITES_STRING, to, needed < size ? needed : size);
    }
    return size == -1 ? vsprintf(to, format, values) : vsnprintf(to, size, format, values);
}

/* Checks what the first `count` conversions have stored. */
static int scanned(const char *function, int count, const char *format, va_list pointers) {
    const char *at = format;
    for (int left = count; left > 0 && (at = strchr(at, '%')); at++) {
        bool is_stored = !is_among(*++at, "*%");
        at += *at == '*';
        word width = digits(&at), size = modifier(&at);
        char conversion = *at;
        if (conversion == '[') at = strchr(at + 2 + (at[1] == '^'), ']');
        if (!at || !is_among(conversion, size == sizeof(int) ? "%diouxXnaAeEfFgGpcs[" : "diouxXnaAeEfFgG")) break;
        if (!is_stored) continue;
        char *to = va_arg(pointers, char *);
        if (is_among(conversion, "s[")) check(function, WRITES_STRING, to, strlen(to) + 1);
        else if (is_among(conversion, "aAeEfFgG")) check(function, WRITES, to, size);
        else check(function, WRITES, to, conversion == 'c' ? width ?: 1 : conversion == 'p' ? 8 : clamp(size, 1, 8));
        left -= conversion != 'n';
    }
    return count;
}

/* The body of a function whose last named parameter is `format`. It has its other arguments in two lists. */
#define VARIADIC(result) \
    va_list values, again; \
    va_start(values, format), va_start(again, format); \
    return result

int CHECKED(printf)(const char *format, ...) { VARIADIC(print_to_file(NAME, stdout, format, values)); }
int CHECKED(fprintf)(FILE *file, const char *format, ...) { VARIADIC(print_to_file(NAME, file, format, values)); }
int CHECKED(sprintf)(char *to, const char *format, ...) { VARIADIC(print_to_string(NAME, to, -1, format, values)); }

int CHECKED(snprintf)(char *to, word size, const char *format, ...) {
    VARIADIC(print_to_string(NAME, to, size, format, values));
}

int CHECKED(vprintf)(const char *format, va_list values) { return print_to_file(NAME, stdout, format, values); }

int CHECKED(vfprintf)(FILE *file, const char *format, va_list values) {
    return print_to_file(NAME, file, format, values);
}

int CHECKED(vsprintf)(char *to, const char *format, va_list values) {
    return print_to_string(NAME, to, -1, format, values);
}

int CHECKED(vsnprintf)(char *to, word size, const char *format, va_list values) {
    return print_to_string(NAME, to, size, format, values);
}

int CHECKED(scanf)(const char *format, ...) { VARIADIC(scanned(NAME, __isoc99_vscanf(format, values), format, again)); }

int CHECKED(fscanf)(FILE *file, const char *format, ...) {
    VARIADIC(scanned(NAME, __isoc99_vfscanf(file, format, values), format, again));
}

int CHECKED(sscanf)(const char *string, const char *format, ...) {
    VARIADIC(scanned(NAME, (STRING(string), __isoc99_vsscanf(string, format, values)), format, again));
}
