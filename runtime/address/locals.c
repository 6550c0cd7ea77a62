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

enum { HEADER = sizeof(struct local), QUAD = 32, DEAD = -1 };

/* The locals follow it. */
struct arena {
    word size;
    struct stack stack;
    /* From its own start: where the living variables end, and where the latest did. */
    volatile unsigned live_end, latest_end;
    /* How much of the stack the living ones would take. */
    word taken;
    struct local *newest;
};

static __thread struct arena *own_arena;
static unsigned arena_key;

static void close_arena(void *arena) {
    word size = own_arena->size;
    own_arena = NULL;
    allow((word)arena, (word)arena + size);
    syscall(SYS_munmap, arena, size);
}

static void make_arena_key(void) { pthread_key_create(&arena_key, close_arena); }

static struct arena *open_arena(void) {
    static int once;
    start_checks();
    if (!stack.size) find_stack();
    word size = clamp(16 * stack.size, 1 << 24, 1ul << 31) & -PAGE;
    struct arena *arena = (struct arena *)reserve(0, size);
    *arena = (struct arena){size, stack, PAGE, PAGE};
    pthread_once(&once, make_arena_key);
    pthread_setspecific(arena_key, arena);
    return own_arena = arena;
}

/* Gives a value to so many *quads* of shadow, which are four bytes and stand for 32, and gives the next. */
INLINE int *fill_quads(int *quad, word count, int value) {
    if (count > 16) return (int *)memset(quad, value, 4 * count) + count;
    while (count--) *quad++ = value;
    return quad;
}

INLINE void end_newest(struct arena *arena, word call) {
    struct local *local = arena->newest;
    unsigned earlier_end = local->earlier_end;
    fill_quads((int *)shadow_of((word)(local + 1)), local->size / QUAD + 1, FORBIDDEN);
    arena->newest = local->older, arena->taken -= local->size;
    local->ended_at = call, local->earlier_end = DEAD;
    __atomic_signal_fence(__ATOMIC_SEQ_CST);
    arena->live_end = earlier_end;
}

/* A longjmp leaves variables behind whose frames are gone. */
static void end_deeper_than(struct arena *arena, word depth) {
    while (arena->newest && arena->newest->depth < depth) end_newest(arena, 0);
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
        release(block_at((word)stray->block), FREED, frame_pointer),
            release(block_at((word)stray), FREED, frame_pointer);
    }
}

/* The limit may have been raised since it was last asked for. */
static void check_stack_size(word size, const word *frame_pointer) {
    static struct calls calls;
    find_stack();
    own_arena->stack = stack;
    if (size <= stack.size - own_arena->taken) return;
    begin_report();
    find_calls(&calls, caller_of(frame_pointer));
    explain_stack_overflow(&calls);
    say_callers(&calls, CALLERS_SHOWN);
    stop();
}

/* Writes the shadow of a header, a variable and its red zone, and fills the variable's first bytes. */
INLINE void guard_local(word start, word size, word end) {
    enum { MOST_JUNK = 128 };
    typedef char junk __attribute__((vector_size(16)));
    int *quad = (int *)shadow_of(start - HEADER);
    *quad = LOCAL_HEADER;
    quad = fill_quads(quad + 1, size / QUAD, 0);
    /* The bytes for whole eights are 0, the next has the rest, and any others forbid. */
    *quad = (size % 8 ? ~0xffu | size % 8 : ~0u) << (size & 24);
    fill_quads(quad + 1, (int *)shadow_of(end) - (quad + 1), FORBIDDEN);
    for (word at = 0; at < size && at < MOST_JUNK; at += sizeof(junk)) *(junk *)(start + at) = (junk){0} + (char)JUNK;
}

/* Gives the address of a new variable. The room of dead ones is not used again at once, so that their use shows. */
void *__tacc_begin_guarded(const struct variable *variable, word size, word alignment) {
    enum { MOST_KEPT_DEAD = 8 << 10, KEPT_DEAD_UP_TO = 1 << 20 };
    struct arena *arena = own_arena;
    word depth = (word)HERE;
    if (UNLIKELY(!arena)) arena = open_arena();
    if (UNLIKELY(!is_on(&arena->stack, depth))) return begin_stray(size, alignment, HERE);
    if (UNLIKELY(arena->newest && arena->newest->depth < depth)) end_deeper_than(arena, depth);
    if (UNLIKELY(size > arena->stack.size - arena->taken)) check_stack_size(size, HERE);
    unsigned live_end = arena->live_end, latest_end = arena->latest_end;
    word offset = latest_end - live_end < MOST_KEPT_DEAD && latest_end < KEPT_DEAD_UP_TO ? latest_end : live_end;
    word start = round_up((word)arena + offset + HEADER, alignment);
    word end = round_up(start + size + clamp(size / 2, 16, 1024), QUAD);
    if (UNLIKELY(end - (word)arena > arena->size)) return begin_stray(size, alignment, HERE);
    /* The room is taken first, in case a signal handler comes between. */
    arena->live_end = end - (word)arena, arena->latest_end = end - (word)arena;
    __atomic_signal_fence(__ATOMIC_SEQ_CST);
    struct local *local = (struct local *)start - 1;
    local->variable = variable, local->older = arena->newest, local->depth = depth;
    local->size = size, local->earlier_end = live_end;
    __atomic_signal_fence(__ATOMIC_SEQ_CST);
    arena->newest = local, arena->taken += size;
    guard_local(start, size, end);
    return (void *)start;
}

/* Ends the life of a variable, unless that is over, and of all that came after it. */
void __tacc_end_guarded(void *first) {
    struct arena *arena = own_arena;
    if (UNLIKELY(!arena || (word)first - (word)arena >= arena->size)) return end_strays(first, HERE);
    while (arena->newest && (void *)(arena->newest + 1) >= first) end_newest(arena, (word)__builtin_return_address(0));
}

/* Follows each call of setjmp. */
void __tacc_end_abandoned(void) {
    if (own_arena && is_on(&own_arena->stack, (word)HERE)) end_deeper_than(own_arena, (word)HERE);
}
