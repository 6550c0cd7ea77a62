/* Finds the object that a bad access was meant for, and describes the mistake in the program's terms. */

/* A block, a variable or a literal. Its start is 0 if there is none. */
struct object {
    word start, size;
    bool is_dead;
    const struct block *block;
    const struct variable *variable;
    /* For a dead local, the call that ended it, if that is known. */
    word ended_at;
};

static word distance(struct object object, word address) {
    if (!object.start) return -1;
    if (address < object.start) return object.start - address;
    return address < object.start + object.size ? 0 : address - (object.start + object.size) + 1;
}

/* A red zone lies between two objects. Running over the end of the first is the more common mistake. */
static struct object likelier(struct object first, struct object second, word address) {
    if (!first.start || !second.start) return first.start ? first : second;
    word from_first = distance(first, address), from_second = distance(second, address);
    if (from_first && from_second && first.is_dead != second.is_dead) return first.is_dead ? second : first;
    return from_first <= 2 * from_second ? first : second;
}

static struct object block_near(word address) {
    struct object best = {0};
    word class = class_at(address), count = classes[class].slot_count;
    if (!count) return best;
    word index = address < (word)slot(class, 0) ? 0 : (address - (word)slot(class, 0)) / classes[class].slot_size;
    for (word at = clamp(index, 1, count) - 1; at < count && at <= index + 1; at++) {
        const struct block *block = slot(class, at);
        best = likelier(best, (struct object){start_of(block), block->size, block->state < IN_USE, block}, address);
    }
    return best;
}

static struct object global_near(word address) {
    struct object best = {0};
    for (const struct table *table = tables; table; table = table->next) {
        const struct global *global = part_of(table, table->globals), *end = part_of(table, table->globals_end);
        for (; global < end; global++) {
            struct object object = {global->start, global->size, .variable = part_of(table, global->variable)};
            if (distance(object, address) <= global->red_zone + 8 &&
                distance(object, address) < distance(best, address))
                best = object;
        }
    }
    return best;
}

/* The first local whose header is met within `reach` bytes, going from the address by steps. */
static struct object local_from(word address, long step, word reach) {
    for (word at = address & -HEADER; reach >= HEADER && at < END_OF_MEMORY; at += step, reach -= HEADER) {
        if (*shadow_of(at) != LOCAL_HEADER) continue;
        const struct local *local = (const struct local *)at;
        bool is_dead = local->earlier_end == DEAD;
        return (struct object){at + HEADER, local->size, is_dead, NULL, local->variable, is_dead ? local->ended_at : 0};
    }
    return (struct object){0};
}

static struct object object_near(word address) {
    enum { LARGEST_LOCAL = 1 << 28, LARGEST_GAP = 1024 + 2 * HEADER };
    if (class_at(address) < CLASS_COUNT) return block_near(address);
    struct object global = global_near(address);
    if (global.start) return global;
    struct object below = local_from(address - HEADER, -HEADER, LARGEST_LOCAL);
    if (distance(below, address) > LARGEST_GAP) below.start = 0;
    return likelier(below, local_from(address, HEADER, LARGEST_GAP), address);
}

static struct calls calls_here;

static void begin_error(void) {
    begin_report();
    find_calls(&calls_here, caller_of(HERE));
}

static void calls_of_history(struct calls *calls, const struct history *history) {
    calls->count = 0;
    for (int depth = 0; depth < HISTORY_DEPTH && history->calls[depth]; depth++)
        add_call(calls, call_at(history->calls[depth] - 1));
}

static void say_history(const struct history *history, const char *what) {
    static struct calls calls;
    calls_of_history(&calls, history);
    if (!calls.count) return;
    say_at_call(&calls, "note: %s here", what);
    calls.count = clamp(calls.count, 0, 3);
    say_callers(&calls, CALLERS_SHOWN);
}

/* Goes on with the calls, and with where the object's life began and ended. */
static _Noreturn void end_error(struct object object) {
    say_callers(&calls_here, CALLERS_SHOWN);
    if (object.variable) {
        const char *name = object.variable->name;
        say_at(next_string(name), object.variable->mark,
               *name == '\'' ? "note: %s is declared here" : "note: this is %s", name);
        struct call end = call_at(object.ended_at - 1);
        if (end.place) say_at(part_of(end.table, end.place->line), end.place->mark, "note: its scope ended here");
    } else if (object.block) {
        if (object.is_dead)
            say_history(&histories[object.block->freed],
                        object.block->state == MOVED ? "it was moved" : "it was freed");
        say_history(&histories[object.block->allocated], "the block was allocated");
    }
    stop();
}

static const char *name_of(struct object object) { return object.variable ? object.variable->name : "a block"; }

/* As in "3 longs". Without a type it counts bytes. */
static void say_count(word count, const char *type) {
    const char *plural = count == 1 ? "" : "s";
    if (type && strpbrk(type, " *_")) return say("%lu element%s of type '%s'", count, plural, type);
    say("%lu %s%s", count, type ?: "byte", plural);
}

static void say_object(struct object object, word count, const char *type) {
    say(object.variable ? "%s, which has " : "%s of ", name_of(object));
    say_count(count, type);
}

/* The first line, for an access that goes wrong at `address`. */
static void say_misuse(struct object object, word address, const char *who, bool is_write) {
    const char *does = is_write ? "writes" : "reads", *to = is_write ? " to" : "";
    if (!object.start)
        say_at_call(&calls_here, "runtime error: invalid pointer: %s %s outside any variable or block", who, does);
    else if (object.is_dead && object.variable)
        say_at_call(&calls_here, "runtime error: use after scope: %s %s%s %s, which no longer exists", who, does, to,
                    name_of(object));
    else if (object.is_dead)
        say_at_call(&calls_here, "runtime error: use after free: %s %s%s a block that %s", who, does, to,
                    object.block->state == MOVED ? "'realloc' has moved" : "has been freed");
    else
        say_at_call(&calls_here, "runtime error: out of bounds: %s %s %s of %s", who, does,
                    (long)(address - object.start) < 0 ? "before the start" : "past the end", name_of(object));
    if (object.is_dead && object.block && object.block->state == MOVED)
        say("  help: after 'realloc', only the pointer that it returned is valid\n");
}

/* What the compiler tells of an access. It is to an element of this type, or to a member of one, unless that has size
   0. The check may be of the access's last byte, and have `skipped` the others. */
struct site { word size, skipped, element_size; bool is_write, is_member; char element[]; };

static _Noreturn void report_access(struct object object, word address, const struct site *site) {
    long offset = address - object.start, step = site->element_size;
    say_misuse(object, address, "this", site->is_write);
    if (!object.start || object.is_dead) end_error(object);
    if (!step || (offset % step && !site->is_member)) {
        say("  note: this is at byte %ld of ", offset), say_object(object, object.size, NULL), say("\n");
        end_error(object);
    }
    long index = offset / step - (offset % step < 0), count = object.size / step;
    say("  note: this is %selement %ld of ", site->is_member ? "in " : "", index);
    if (object.size % step) {
        say_object(object, object.size, NULL), say(", but each '%s' needs %ld\n", site->element, step);
        if (object.block)
            say("  help: a block's size is in bytes, as in 'malloc(count * sizeof(%s))'\n", site->element);
    } else {
        say_object(object, count, site->element);
        say(index < 0 ? "; the first is element 0\n" : count ? "; the last is element %ld\n" : "\n", count - 1);
    }
    end_error(object);
}

/* The handler of a failed check, which may be in a function without a frame. */
__attribute__((force_align_arg_pointer)) _Noreturn void __tacc_bad_access(word address, const struct site *site) {
    begin_error();
    report_access(object_near(address - site->skipped), address - site->skipped, site);
}

/* For an access too large to be checked in line. */
void __tacc_check_access(word address, const struct site *site) {
    if (allowed_length(address, site->size) < site->size) __tacc_bad_access(address, site);
}

/* For an access that names its variable, and so is checked by its offset alone. Any start will do. */
_Noreturn void __tacc_bad_offset(word offset, const struct site *site, const struct variable *variable, word size) {
    begin_error();
    report_access((struct object){PAGE, size, .variable = variable}, PAGE + offset, site);
}

/* What a function of the C library does with the bytes that it is given. */
enum use { READS, READS_STRING, WRITES, WRITES_STRING };

static _Noreturn void report_range(const char *function, enum use use, word start, word size) {
    char who[32];
    begin_error();
    snprintf(who, sizeof who, "'%s'", function);
    struct object object = object_near(start);
    long offset = start - object.start;
    say_misuse(object, start, who, use >= WRITES);
    if (!object.start || object.is_dead) end_error(object);
    if (use == READS_STRING && offset >= 0) {
        say("  note: a string must end in '\\0', and there is none in ");
    } else {
        say("  note: it %s ", use >= WRITES ? "writes" : "reads"), say_count(size, NULL);
        say(offset ? ", from byte %ld of " : use >= WRITES ? " to " : " from ", offset);
    }
    say_object(object, object.size, NULL), say("\n");
    if (use == WRITES_STRING && offset + size == object.size + 1)
        say("  help: a string takes one byte more than its length, for the '\\0' at its end\n");
    end_error(object);
}

static _Noreturn void report_overlap(const char *function, word start) {
    begin_error();
    say_at_call(&calls_here, "runtime error: overlap: '%s' writes over the bytes that it is copying", function);
    say("  help: 'memmove' allows that\n");
    end_error(object_near(start));
}

static _Noreturn void report_bad_free(word address, const char *function) {
    begin_error();
    struct object object = object_near(address);
    if (distance(object, address) > 1) object = (struct object){0};
    if (object.block && address == object.start) {
        say_at_call(&calls_here, "runtime error: double free: '%s' is given a block that %s", function,
                    object.block->state == MOVED ? "'realloc' has moved" : "has been freed already");
    } else if (object.block) {
        say_at_call(&calls_here, "runtime error: invalid free: '%s' is given a pointer to the inside of a block",
                    function);
        say("  note: it points to byte %lu of ", address - object.start), say_object(object, object.size, NULL);
        say("\n  help: keep the pointer that was returned, and step through the block with a copy\n");
    } else {
        say_at_call(&calls_here, "runtime error: invalid free: '%s' is given %s, which is not from 'malloc'", function,
                    object.variable ? name_of(object) : "a pointer");
    }
    end_error(object);
}
