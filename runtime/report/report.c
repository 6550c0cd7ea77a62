/* Writes reports, in the manner of the compiler's own messages. The places and the lines of source come from a table in
   each object, which compiler/emit/places.rs makes. Its offsets count from its own start. */

struct table {
    struct table *next;
    unsigned rows, rows_end, globals, globals_end;
};

/* The code from here to the next row's belongs to the place. `code` counts from its own address; place 0 is none. */
struct row { int code; unsigned place; };

/* What to underline in a line. A line is three strings: the file's name, the line's number and its text. */
struct mark { unsigned column, length; };

/* `caller` is the place of the call, if the function was inlined. */
struct place { struct mark mark; unsigned line, function, caller; };

static struct table *tables;

static const void *part_of(const struct table *table, unsigned offset) {
    return offset ? (const char *)table + offset : NULL;
}

static const char *next_string(const char *string) {
    while (*string++) {}
    return string;
}

/* The places where the program stands and has made its calls, innermost first. */
enum { MOST_CALLS = 64 };
struct calls {
    int count;
    struct call { const struct table *table; const struct place *place; word repeats; } at[MOST_CALLS];
};

static const char *function_of(const struct call *call) { return part_of(call->table, call->place->function); }

/* It has no place if the instruction is of a library, or of an object without a table. */
static struct call call_at(word instruction) {
    for (const struct table *table = tables; table; table = table->next) {
        const struct row *row = part_of(table, table->rows), *end = part_of(table, table->rows_end);
        for (; row < end; row++)
            if (row->place && (word)row + row->code <= instruction && instruction < (word)&row[1] + row[1].code)
                return (struct call){table, part_of(table, row->place), 1};
    }
    return (struct call){0};
}

/* In the source. Inlining makes several places of one. */
static bool is_same_place(struct call one, struct call other) {
    if (!one.place || one.table != other.table) return one.place == other.place;
    return one.place->line == other.place->line && one.place->mark.column == other.place->mark.column;
}

static void add_call(struct calls *calls, struct call call) {
    for (; call.place && calls->count < MOST_CALLS; call.place = part_of(call.table, call.place->caller)) {
        struct call *next = &calls->at[calls->count];
        if (calls->count && is_same_place(next[-1], call))
            next[-1].repeats++;
        else
            *next = call, calls->count++;
    }
}

static void find_calls(struct calls *calls, struct frame frame) {
    struct call call = {0};
    word last = calls->count = 0;
    do {
        if (instruction_of(&frame) != last) call = call_at(last = instruction_of(&frame));
        add_call(calls, call);
    } while (calls->count < MOST_CALLS && unwind(&frame));
}

static char report[16384];
static int report_length;

/* Only one thread reports. Any other waits for the program to end. */
static void begin_report(void) {
    static bool is_taken;
    static __thread bool is_mine;
    while (!is_mine && __atomic_exchange_n(&is_taken, true, __ATOMIC_SEQ_CST)) syscall(SYS_pause);
    is_mine = true, report_length = 0;
}

static void end_report(int file) { syscall(SYS_write, file, report, (word)report_length); }

static void say_list(const char *format, va_list values) {
    int room = sizeof report - report_length, length = vsnprintf(report + report_length, room, format, values);
    report_length += length < room ? length : room - 1;
}

#define SAY_REST(format) \
    va_list values; \
    va_start(values, format); \
    say_list(format, values); \
    va_end(values)

static void say(const char *format, ...) { SAY_REST(format); }

static void say_excerpt(const char *line, struct mark mark) {
    const char *number = next_string(line), *text = next_string(number);
    int width = text - number > 5 ? text - number - 1 : 4;
    say("\n %*s │ %s\n %*s │ ", width, number, text, width, "");
    /* Columns count characters, of which only the first byte is not 10xxxxxx. */
    for (unsigned column = 1; *text && column < mark.column + mark.length; text++)
        if ((*text & 0xc0) != 0x80) say(column++ >= mark.column ? "^" : *text == '\t' ? "\t" : " ");
    say("\n");
}

static void say_at(const char *line, struct mark mark, const char *format, ...) {
    say("%s:%s:%u: ", line, next_string(line), mark.column);
    SAY_REST(format);
    say_excerpt(line, mark);
}

/* Says something of the innermost place. */
static void say_at_call(const struct calls *calls, const char *format, ...) {
    const struct place *place = calls->count ? calls->at->place : NULL;
    const char *line = place ? part_of(calls->at->table, place->line) : NULL;
    place ? say("%s:%s:%u: ", line, next_string(line), place->mark.column) : say("%s: ", program_invocation_short_name);
    SAY_REST(format);
    place ? say_excerpt(line, place->mark) : say("\n");
}

static void say_callers(const struct calls *calls, int most) {
    for (const struct call *call = calls->at + 1; call < calls->at + calls->count; call++) {
        if (!most--) return say("  note: the calls before that are not shown\n");
        char times[40] = "";
        if (call->repeats > 1) snprintf(times, sizeof times, ", %lu calls deep", call->repeats);
        say_at(part_of(call->table, call->place->line), call->place->mark, "note: '%s' was called here, by '%s'%s",
               function_of(call - 1), function_of(call), times);
    }
}

enum { CALLERS_SHOWN = 6 };

#ifdef CHECKS_ADDRESSES
static void start_checks(void), guard_globals(const struct table *table, bool is_guarded);
#endif

/* Each object's first constructor calls this. */
void __tacc_add_table(struct table *table) {
    table->next = tables, tables = table;
#ifdef CHECKS_ADDRESSES
    start_checks();
    guard_globals(table, true);
#endif
}

/* And its last destructor this, if it may be in a library. The executable's tables are needed to the very end. */
void __tacc_remove_table(struct table *table) {
    struct module executable = module_at((word)&tables);
    if (is_in(&executable, (word)table)) return;
    struct table **link = &tables;
    while (*link != table) link = &(*link)->next;
    *link = table->next;
#ifdef CHECKS_ADDRESSES
    guard_globals(table, false);
#endif
}
