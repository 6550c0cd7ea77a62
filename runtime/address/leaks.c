/* When the program ends, finds the blocks that it could no longer free. It marks all that can be reached from the
   *roots*, which are the static, thread-local and living local variables. Any word that looks like a pointer is one. */

static struct block **pending;
static word pending_count;

/* Gives `state` to each block in use that these bytes point into. */
static void scan(word start, word size, enum state state) {
    for (word at = round_up(start, 8); at + 8 <= start + size; at += 8) {
        word pointer = *(word *)at;
        struct block *block = block_at(pointer);
        if (block && block->state == IN_USE && pointer - start_of(block) <= block->size && start_of(block) != start) {
            block->state = state;
            if (state == REACHED) pending[pending_count++] = block;
        }
    }
}

static int scan_module(struct module_info *info, word size, void *unused) {
    for (const struct segment *segment = info->segments; segment < info->segments + info->segment_count; segment++) {
        if (segment->type == PT_LOAD && segment->flags & PF_W)
            scan(info->base + segment->address, segment->size, REACHED);
        if (segment->type == PT_TLS && info->thread_data) scan(info->thread_data, segment->size, REACHED);
    }
    return 0;
}

/* Only the frames of the callers of `exit` count. Those below have old pointers of `main` in their gaps. */
static void scan_stack(void) {
    struct context context;
    getcontext(&context);
    struct frame here = frame_of(&context), frame = here;
    for (bool was_exit = false; !was_exit;) {
        const struct rule *rule = rule_for(&frame);
        was_exit = rule && rule->function == (word)exit;
        if (!unwind(&frame)) frame = here, was_exit = true;
    }
    scan((word)&frame.registers[RBX], 8, REACHED), scan((word)&frame.registers[RBP], 8, REACHED);
    scan((word)&frame.registers[R12], 4 * 8, REACHED);
    scan(frame.registers[RSP], stack.bottom + stack.size - frame.registers[RSP], REACHED);
    for (struct local *local = own_arena ? own_arena->newest : NULL; local; local = local->older)
        scan((word)(local + 1), local->size, REACHED);
}

#define FOR_EACH_BLOCK(block) \
    for (word class = 0; class < CLASS_COUNT; class++) \
        for (struct block *block = slot(class, 0); block < slot(class, classes[class].slot_count); \
             block = (struct block *)((word)block + classes[class].slot_size))

static void mark_reachable_blocks(void) {
    enum { THREAD_DESCRIPTOR_SIZE = 2048 };
    word count = 1;
    for (int class = 0; class < CLASS_COUNT; class++) count += classes[class].slot_count;
    pending = (struct block **)reserve(0, count * sizeof *pending);
    dl_iterate_phdr(scan_module, NULL);
    scan(pthread_self(), THREAD_DESCRIPTOR_SIZE, REACHED);
    scan_stack();
    /* The dynamic linker keeps its pointers in memory of its own. */
    FOR_EACH_BLOCK(block)
        if (block->state == IN_USE && is_in(&loader, histories[block->allocated].calls[0]))
            block->state = REACHED, pending[pending_count++] = block;
    while (pending_count) {
        struct block *block = pending[--pending_count];
        scan(start_of(block), block->size, REACHED);
    }
}

/* The lost blocks that have one history. The last takes all that find no room. */
static struct leak { const struct history *history; word count, size; bool is_first_lost; } leaks[256];
enum { OTHERS = sizeof leaks / sizeof *leaks - 1, LEAKS_SHOWN = 3 };

static void add_leak(struct leak *to, struct leak more) {
    *to = (struct leak){to->history ?: more.history, to->count + more.count, to->size + more.size,
                        to->is_first_lost | more.is_first_lost};
}

/* To the reader, histories are one if they agree in the place of the allocation and in the call that led there. */
static void merge_leaks(void) {
    static struct call keys[OTHERS][2];
    for (int at = 0; at < OTHERS && leaks[at].count; at++) {
        calls_of_history(&calls_here, leaks[at].history);
        memcpy(keys[at], calls_here.at, clamp(calls_here.count, 0, 2) * sizeof(struct call));
        int first = 0;
        while (!is_same_place(keys[first][0], keys[at][0]) || !is_same_place(keys[first][1], keys[at][1])) first++;
        if (first < at) add_leak(&leaks[first], leaks[at]), leaks[at] = (struct leak){0};
    }
}

/* A block that only other lost blocks point to is lost by their fault, so it comes later. */
static int by_importance(const void *one, const void *other) {
    const struct leak *first = one, *second = other;
    return second->is_first_lost - first->is_first_lost ?: (first->size < second->size) - (first->size > second->size);
}

static _Noreturn void report_leaks(void) {
    word others = 0;
    begin_report();
    merge_leaks();
    qsort(leaks, OTHERS, sizeof *leaks, by_importance);
    for (struct leak *leak = leaks; leak <= leaks + OTHERS; leak++) {
        if (!leak->count || leak >= leaks + LEAKS_SHOWN) {
            others += leak->count;
            continue;
        }
        calls_of_history(&calls_here, leak->history);
        if (leak->count == 1)
            say_at_call(&calls_here, "runtime error: memory leak: this block of %lu bytes is never freed", leak->size);
        else
            say_at_call(&calls_here,
                        "runtime error: memory leak: %lu blocks from here, of %lu bytes in all, are never freed",
                        leak->count, leak->size);
        if (!calls_here.count)
            say("  note: it comes from code that was compiled without checks, such as a library's\n");
        say_callers(&calls_here, CALLERS_SHOWN);
    }
    if (others) say("  note: %lu more from other places %s never freed\n", others, others == 1 ? "is" : "are");
    say("  help: 'free' each block before the last pointer to it is gone; ASAN_OPTIONS=detect_leaks=0 turns this "
        "report off\n");
    fflush(NULL);
    stop();
}

/* Another thread may have a pointer in its registers. One that has just been joined takes a moment to go. */
static bool is_only_thread(void) {
    struct stat folder;
    for (int tries = 0; !__libc_single_threaded && tries < 50; tries++) {
        if (!syscall(SYS_stat, "/proc/self/task", &folder) && folder.links == 2 + 1) return true;
        syscall(SYS_nanosleep, (word[]){0, 1000000}, NULL);
    }
    return __libc_single_threaded;
}

/* It runs after the program's own exit handlers and destructors. */
static __attribute__((destructor(1))) void find_leaks(void) {
    const char *options = getenv("ASAN_OPTIONS") ?: "";
    if (!heap || strstr(options, "detect_leaks=0") || strstr(options, "detect_leaks=false")) return;
    find_stack();
    if (!is_on(&stack, (word)HERE) || !is_only_thread()) return;
    mark_reachable_blocks();
    FOR_EACH_BLOCK(block)
        if (block->state == IN_USE || block->state == LOST_WITH_ANOTHER)
            scan(start_of(block), block->size, LOST_WITH_ANOTHER);
    FOR_EACH_BLOCK(block) {
        if (block->state != IN_USE && block->state != LOST_WITH_ANOTHER) continue;
        struct leak *leak = leaks, own = {&histories[block->allocated], 1, block->size, block->state == IN_USE};
        while (leak < leaks + OTHERS && leak->count && leak->history != own.history) leak++;
        add_leak(leak, own);
    }
    if (leaks->count) report_leaks();
}
