/* The run-time of -fsanitize=address. Every object lies between *red zones* that the program must not touch, and stays
   forbidden for a while after its life has ended.

   | file      | job                                                     |
   |-----------|---------------------------------------------------------|
   | shadow.c  | which bytes may be used; the red zones of globals       |
   | heap.c    | malloc and free                                         |
   | locals.c  | local variables that are pointed to                     |
   | errors.c  | which object a bad address belongs to, and what to say  |
   | library.c | checks of what is passed to the C library               |
   | leaks.c   | blocks that nothing points to at the end                |

   The *shadow* has a byte for each eight bytes of memory, as compiler/tac/check.rs describes. */

/* Both forbid their bytes. The second also marks the start of a `struct local`. */
enum { FORBIDDEN = -1, LOCAL_HEADER = -2 };

#define END_OF_MEMORY (1ul << 47)

INLINE word round_up(word value, word multiple) { return (value + multiple - 1) & -multiple; }

INLINE word clamp(word value, word least, word most) { return value < least ? least : value > most ? most : value; }

INLINE signed char *shadow_of(word address) { return (signed char *)(address / 8 + SHADOW_OFFSET); }

/* Zeroed memory that costs nothing until it is written. With a `place`, it must be there. */
static word reserve(word place, word size) {
    int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | (place ? MAP_FIXED_NOREPLACE : 0);
    word start = syscall(SYS_mmap, place, size, PROT_READ_WRITE, flags, -1, 0ul);
    if (start == -1 || (place && start != place)) {
        say("%s: -fsanitize=address cannot reserve its address space; is there a limit such as 'ulimit -v'?\n",
            program_invocation_short_name);
        end_report(2);
        _exit(1);
    }
    syscall(SYS_madvise, start, size, MADV_DONTDUMP);
    return start;
}

/* Large runs are given back to the system, which zeroes them. */
static void zero(word start, word size) {
    word first = round_up(start, PAGE), last = (start + size) & -PAGE;
    if (size < 64 * PAGE) return (void)memset((void *)start, 0, size);
    memset((void *)start, 0, first - start), memset((void *)last, 0, start + size - last);
    syscall(SYS_madvise, first, last - first, MADV_DONTNEED);
}

/* `start` is a multiple of 8 in these two. */
INLINE void forbid(word start, word end) {
    signed char *shadow = shadow_of(start), *shadow_end = shadow_of(end + 7);
    if (shadow_end - shadow > 8) return (void)memset(shadow, FORBIDDEN, shadow_end - shadow);
    while (shadow < shadow_end) *(volatile signed char *)shadow++ = FORBIDDEN;
}

INLINE void allow(word start, word end) {
    signed char *shadow = shadow_of(start), *shadow_end = shadow_of(end);
    if (end % 8) *shadow_end = end % 8;
    if (shadow_end - shadow > 8) return zero((word)shadow, shadow_end - shadow);
    while (shadow < shadow_end) *(volatile signed char *)shadow++ = 0;
}

/* How many of the `size` bytes from `start` on may be used, before the first that may not. */
static word allowed_length(word start, word size) {
    if (start >= END_OF_MEMORY) return 0;
    word end = start + (size < END_OF_MEMORY - start ? size : END_OF_MEMORY - start), at = start & -8;
    while (at + 64 <= end && !*(word *)shadow_of(at)) at += 64;
    while (at < end && !*shadow_of(at)) at += 8;
    if (at < end && *shadow_of(at) > 0) at += *shadow_of(at);
    return clamp(at, start, end) - start;
}

/* New memory is filled with this, so that a string without its end or a pointer that was never set shows at once. */
enum { JUNK = 0xbe };

/* What the compiler tells of a variable or literal: its name as a report has it, and then its line. */
struct variable { struct mark mark; char name[]; };

struct global { word start, size; unsigned red_zone, variable; };

static void guard_globals(const struct table *table, bool is_guarded) {
    const struct global *global = part_of(table, table->globals), *end = part_of(table, table->globals_end);
    for (; global < end; global++) {
        word last = global->start + global->size, after = round_up(last, 8) + global->red_zone;
        if (!is_guarded) {
            allow(global->start - global->red_zone, after);
            continue;
        }
        forbid(global->start - global->red_zone, global->start);
        forbid(last & -8, after);
        allow(last & -8, last);
    }
}

/* The running thread's stack. */
static __thread struct stack { word bottom, size; } stack;

static void find_stack(void) {
    pthread_attr_t attributes;
    word bottom = 0, size = 1;
    int saved = errno;
    if (!pthread_getattr_np(pthread_self(), &attributes))
        pthread_attr_getstack(&attributes, &bottom, &size), pthread_attr_destroy(&attributes);
    stack = (struct stack){bottom, size}, errno = saved;
}

INLINE bool is_on(const struct stack *stack, word address) { return address - stack->bottom < stack->size; }

/* Ends a report, and the program. Exit handlers do not run, since its state is no longer to be trusted. */
static _Noreturn void stop(void) {
    fflush_unlocked(stdout);
    end_report(2);
    _exit(1);
}
