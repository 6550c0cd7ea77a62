/* Local variables that are pointed to. They lie in an *arena* beside the thread's stack, and come and go in the same
   order. So no red zone is ever left on the stack itself, where unchecked code would meet it after a longjmp, and no
   overflow can destroy a return address. */

struct local {
    const struct variable *variable;
    struct local *older;
    /* While it lives, how far its function's frame goes down the stack. After that, the call that ended it. */
    union { word depth; word ended_at; };
    unsigned size;
    /* The arena's `live_end` before it came, or DEAD. */
    unsigned earlier_end;
};

enum { HEADER = sizeof(struct local), DEAD = -1 };

static __thread struct arena {
    word start, size;
    /* From the start: where the living variables end, and where the latest did. */
    volatile unsigned live_end, latest_end;
    /* How much of the stack the living ones would take. */
    word taken;
    struct local *newest;
} arena;

static unsigned arena_key;

static void close_arena(void *unused) {
    allow(arena.start, arena.start + arena.size);
    syscall(SYS_munmap, arena.start, arena.size);
    arena = (struct arena){0};
}

static void make_arena_key(void) { pthread_key_create(&arena_key, close_arena); }

static void open_arena(void) {
    static int once;
    start_checks();
    if (!stack.top) find_stack();
    arena.size = clamp(16 * (stack.top - stack.bottom), 1 << 24, 1ul << 31) & -PAGE;
    arena.start = reserve(0, arena.size);
    pthread_once(&once, make_arena_key);
    pthread_setspecific(arena_key, &arena);
}

INLINE void end_newest(word call) {
    struct local *local = arena.newest;
    unsigned earlier_end = local->earlier_end;
    forbid((word)(local + 1), (word)(local + 1) + local->size);
    arena.newest = local->older, arena.taken -= local->size;
    local->ended_at = call, local->earlier_end = DEAD;
    __atomic_signal_fence(__ATOMIC_SEQ_CST);
    arena.live_end = earlier_end;
}

/* A longjmp leaves variables behind whose frames are gone. */
INLINE void end_deeper_than(word depth) {
    while (arena.newest && arena.newest->depth < depth) end_newest(0);
}

/* Coroutines and signal handlers with stacks of their own do not keep the order. Their variables are blocks. */
static __thread struct stray { struct stray *older; void *block; word depth; } *strays;

static void *begin_stray(word size, word alignment, const word *frame_pointer) {
    /* A handler has interrupted malloc. */
    if (is_in_heap) return (void *)round_up(reserve(0, size + alignment), alignment);
    struct stray *stray = allocate(sizeof *stray, 16, false, frame_pointer);
    void *block = allocate(size, power_of_two(alignment), false, frame_pointer);
    if (!stray || !block) abort();
    *stray = (struct stray){strays, block, (word)frame_pointer};
    strays = stray;
    return block;
}

static void end_strays(void *first, const word *frame_pointer) {
    struct stray *oldest = strays, *stray;
    while (oldest && oldest->block != first) oldest = oldest->older;
    for (struct stray **link = &strays; oldest && (stray = *link);) {
        if (stray->depth != oldest->depth) {
            link = &stray->older;
            continue;
        }
        *link = stray->older;
        if (stray == oldest) oldest = NULL;
        release(block_at((word)stray->block), FREED, frame_pointer), release(block_at((word)stray), FREED, frame_pointer);
    }
}

/* The limit may have been raised since it was last asked for. */
static void check_stack_size(word size, const word *frame_pointer) {
    static struct calls calls;
    find_stack();
    if (size <= stack.top - stack.bottom - arena.taken) return;
    begin_report();
    find_calls(&calls, caller_of(frame_pointer));
    explain_stack_overflow(&calls);
    say_callers(&calls, CALLERS_SHOWN);
    stop();
}

/* Gives the address of a new variable. The room of dead ones is not used again at once, so that their use shows. */
void *__tacc_begin_local(const struct variable *variable, word size, word alignment) {
    enum { MOST_KEPT_DEAD = 32 << 10, KEPT_DEAD_UP_TO = 1 << 20, MOST_JUNK = 256 };
    word depth = (word)HERE;
    if (!arena.start) open_arena();
    if (!is_on_stack(depth)) return begin_stray(size, alignment, HERE);
    end_deeper_than(depth);
    if (size > stack.top - stack.bottom - arena.taken) check_stack_size(size, HERE);
    unsigned live_end = arena.live_end, latest_end = arena.latest_end;
    word offset = latest_end - live_end < MOST_KEPT_DEAD && latest_end < KEPT_DEAD_UP_TO ? latest_end : live_end;
    word start = round_up(arena.start + offset + HEADER, alignment);
    word end = round_up(start + size + clamp(size / 2, 16, 1024), HEADER);
    if (end > arena.start + arena.size) return begin_stray(size, alignment, HERE);
    /* The room is taken first, in case a signal handler comes between. */
    arena.latest_end = arena.live_end = end - arena.start;
    __atomic_signal_fence(__ATOMIC_SEQ_CST);
    struct local *local = (struct local *)start - 1;
    *local = (struct local){variable, arena.newest, {depth}, size, live_end};
    *(int *)shadow_of((word)local) = LOCAL_HEADER;
    forbid((start + size) & -8, end);
    allow(start, start + size);
    if (size <= 16) ((word *)start)[0] = ((word *)start)[1] = JUNK * 0x0101010101010101ul;
    else memset((void *)start, JUNK, size < MOST_JUNK ? size : MOST_JUNK);
    __atomic_signal_fence(__ATOMIC_SEQ_CST);
    arena.newest = local, arena.taken += size;
    return (void *)start;
}

/* Ends the life of a variable, unless that is over, and of all that came after it. */
void __tacc_end_locals(void *first) {
    if ((word)first - arena.start >= arena.size) return end_strays(first, HERE);
    while (arena.newest && (void *)(arena.newest + 1) >= first) end_newest((word)__builtin_return_address(0));
}

/* Follows each call of setjmp. */
void __tacc_end_abandoned_locals(void) {
    if (is_on_stack((word)HERE)) end_deeper_than((word)HERE);
}
