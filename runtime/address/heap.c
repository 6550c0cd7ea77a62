/* malloc and its kin, for the program and for all its libraries.

   Each *size class* has a region of equal slots, so the block at an address is found by a division. A slot holds a
   header, the block and a red zone. A freed block waits in *quarantine* before its slot is used again. */

enum { CLASS_COUNT = 128, REGION_BITS = 36, QUARANTINE_SIZE = 32 << 20, MOST_JUNK = 4096 };
#define LARGEST_BLOCK (1ul << 34)

/* The last two are for the search for leaks. */
enum state { FREED, MOVED, IN_USE, REACHED, LOST_WITH_ANOTHER };

struct block {
    word size : 48, state : 8, alignment_bits : 8;
    /* The numbers of two histories. */
    unsigned allocated, freed;
    /* This lies in what was the block, or in its padding. */
    struct block *next_free[];
};

static word heap;
static struct size_class { word slot_size, slot_count; struct block *free; } classes[CLASS_COUNT];
static struct { struct block *oldest, *newest; word size; } quarantine;
static struct module c_library, loader;

static pthread_mutex_t heap_mutex;
static __thread volatile bool is_in_heap;

INLINE void lock_heap(void) {
    is_in_heap = true;
    if (!__libc_single_threaded) pthread_mutex_lock(&heap_mutex);
}

INLINE void unlock_heap(void) {
    if (!__libc_single_threaded) pthread_mutex_unlock(&heap_mutex);
    is_in_heap = false;
}

static void unlock_heap_in_child(void) { heap_mutex = (pthread_mutex_t){0}, is_in_heap = false; }

/* The return addresses of the innermost calls that led to a malloc or a free. Each is stored once; 0 is empty. */
enum { HISTORY_DEPTH = 5, HISTORY_BITS = 18 };
static struct history { word calls[HISTORY_DEPTH]; } histories[1 << HISTORY_BITS];

/* Checked code keeps frame pointers, which are quick to follow. Other code may have left anything in their place. */
INLINE void find_history(struct history *history, const word *frame_pointer) {
    word call = frame_pointer[1], next = frame_pointer[0];
    if (is_in(&c_library, call)) {
        struct frame frame = caller_of(frame_pointer);
        while (is_in(&c_library, frame.registers[PC]) && unwind(&frame)) {}
        call = frame.registers[PC], next = frame.registers[RBP];
    } else if (!stack.size && !is_in(&loader, call)) {
        find_stack();
    }
    *history = (struct history){{call}};
    word limit = is_on(&stack, (word)frame_pointer) ? stack.bottom + stack.size - 16 : 0;
    for (int depth = 1; depth < HISTORY_DEPTH && (word)frame_pointer < next && next <= limit; depth++)
        frame_pointer = (const word *)next, next = frame_pointer[0], history->calls[depth] = frame_pointer[1];
}

INLINE unsigned number_of(const struct history *history) {
    enum { MOST_PROBES = 64 };
    word hash = 0;
    for (int depth = 0; depth < HISTORY_DEPTH; depth++) hash = hash * 33 + history->calls[depth];
    unsigned number = hash * 0x9e3779b97f4a7c15 >> (64 - HISTORY_BITS);
    for (int probes = 0; probes < MOST_PROBES; probes++, number++) {
        struct history *known = &histories[number = number % (1 << HISTORY_BITS) ?: 1];
        if (!known->calls[0]) *known = *history;
        word difference = 0;
        for (int depth = 0; depth < HISTORY_DEPTH; depth++) difference |= known->calls[depth] ^ history->calls[depth];
        if (!difference) return number;
    }
    return 0;
}

/* Slots grow by 16 bytes up to 256, and then in four steps to each doubling. */
INLINE int class_for(word size) {
    if (size <= 256) return (size + 15) / 16;
    int bits = 63 - __builtin_clzl(size - 1);
    return 17 + 4 * (bits - 8) + ((size - 1) >> (bits - 2) & 3);
}

/* The C library may need memory before any constructor has run. */
static void start_checks(void) {
    if (heap) return;
    reserve(SHADOW_OFFSET, END_OF_MEMORY / 8);
    heap = reserve(0, (word)CLASS_COUNT << REGION_BITS);
    for (int class = 0; class < CLASS_COUNT; class++)
        classes[class].slot_size = class <= 16 ? 16 * class : (5ul + (class - 17) % 4) << (6 + (class - 17) / 4);
    c_library = module_at((word)gnu_get_libc_version), loader = module_at(getauxval(AT_BASE));
}

static __attribute__((constructor(1))) void prepare_for_forks(void) {
    __register_atfork(lock_heap, unlock_heap, unlock_heap_in_child, NULL);
}

/* A region's first page is a red zone. */
INLINE struct block *slot(word class, word index) {
    return (struct block *)(heap + (class << REGION_BITS) + PAGE + index * classes[class].slot_size);
}

INLINE word class_at(word address) { return (address - heap) >> REGION_BITS; }

/* The block in the slot that has the address, or null. */
INLINE struct block *block_at(word address) {
    word class = class_at(address);
    if (class >= CLASS_COUNT || !classes[class].slot_count) return NULL;
    word index = (address - (word)slot(class, 0)) / classes[class].slot_size;
    return index < classes[class].slot_count ? slot(class, index) : NULL;
}

INLINE word start_of(const struct block *block) { return round_up((word)(block + 1), 1ul << block->alignment_bits); }

/* A slot that has never been used. All of it is forbidden but the room of the block, and so is a little beyond it. */
static struct block *new_slot(int class, word alignment, word size) {
    struct block *block = slot(class, classes[class].slot_count);
    word end = (word)block + classes[class].slot_size + PAGE / 8, start = round_up((word)(block + 1), alignment);
    if (class_at(end) != class) return NULL;
    forbid((word)block - (classes[class].slot_count++ ? 0 : PAGE), start);
    forbid((start + size) & -8, end);
    return block;
}

/* `frame_pointer` is that of the function that the program called. */
static void *allocate(word size, word alignment, bool is_zeroed, const word *frame_pointer) {
    if (!heap) start_checks();
    if (size > LARGEST_BLOCK || alignment > LARGEST_BLOCK / 2) return errno = ENOMEM, NULL;
    struct history history;
    find_history(&history, frame_pointer);
    /* The alignment is at least the size of the header. */
    int class = class_for(alignment + size + clamp(size / 2, 16, 2048));
    lock_heap();
    struct block *used = classes[class].free, *block = used ?: new_slot(class, alignment, size);
    if (used) classes[class].free = *used->next_free;
    if (block) *block = (struct block){size, IN_USE, __builtin_ctzl(alignment), number_of(&history)};
    unlock_heap();
    if (!block) return errno = ENOMEM, NULL;
    word start = start_of(block);
    allow(start, start + size);
    if (!is_zeroed) memset((void *)start, JUNK, size < MOST_JUNK ? size : MOST_JUNK);
    if (is_zeroed && used) zero(start, size);
    return (void *)start;
}

static _Noreturn void report_bad_free(word address, const char *function);

INLINE struct block *block_to_free(void *pointer, const char *function) {
    struct block *block = block_at((word)pointer);
    if (!block || start_of(block) != (word)pointer || block->state < IN_USE) report_bad_free((word)pointer, function);
    return block;
}

static void release(struct block *block, enum state state, const word *frame_pointer) {
    enum { LEAST_GIVEN_BACK = 1 << 20 };
    struct history history;
    find_history(&history, frame_pointer);
    word start = start_of(block);
    forbid(start, start + block->size);
    if (block->size >= LEAST_GIVEN_BACK) zero(start, block->size);
    lock_heap();
    /* Another thread may have been quicker. */
    if (block->state < IN_USE) unlock_heap(), report_bad_free(start, "free");
    block->state = state, block->freed = number_of(&history);
    *(quarantine.newest ? quarantine.newest->next_free : &quarantine.oldest) = block;
    quarantine.newest = block, quarantine.size += classes[class_at(start)].slot_size;
    while (quarantine.size > QUARANTINE_SIZE && quarantine.oldest != block) {
        struct block *oldest = quarantine.oldest;
        struct size_class *class = &classes[class_at((word)oldest)];
        quarantine.oldest = *oldest->next_free, quarantine.size -= class->slot_size;
        __builtin_prefetch(quarantine.oldest);
        *oldest->next_free = class->free, class->free = oldest;
    }
    unlock_heap();
}

/* A program that has an allocator of its own keeps it. */
#define REPLACEMENT __attribute__((weak))
#define HERE __builtin_frame_address(0)

static void *reallocate(void *pointer, word size, const word *frame_pointer) {
    struct block *old = pointer ? block_to_free(pointer, "realloc") : NULL;
    if (old && !size) return release(old, FREED, frame_pointer), NULL;
    void *new = allocate(size, 16, false, frame_pointer);
    if (old && new) memcpy(new, pointer, size < old->size ? size : old->size), release(old, MOVED, frame_pointer);
    return new;
}

static word product(word count, word size) { return __builtin_mul_overflow(count, size, &size) ? -1 : size; }

static word power_of_two(word least) { return 2ul << (63 - __builtin_clzl(clamp(least, 16, LARGEST_BLOCK) - 1)); }

REPLACEMENT void *malloc(word size) { return allocate(size, 16, false, HERE); }
REPLACEMENT void *calloc(word count, word size) { return allocate(product(count, size), 16, true, HERE); }
REPLACEMENT void *realloc(void *pointer, word size) { return reallocate(pointer, size, HERE); }

REPLACEMENT void *aligned_alloc(word alignment, word size) {
    return allocate(size, power_of_two(alignment), false, HERE);
}

REPLACEMENT void *memalign(word alignment, word size) { return allocate(size, power_of_two(alignment), false, HERE); }
REPLACEMENT void *valloc(word size) { return allocate(size, PAGE, false, HERE); }
REPLACEMENT void *pvalloc(word size) { return allocate(round_up(clamp(size, 1, -PAGE), PAGE), PAGE, false, HERE); }

REPLACEMENT word malloc_usable_size(void *pointer) {
    return pointer ? block_to_free(pointer, "malloc_usable_size")->size : 0;
}

REPLACEMENT int posix_memalign(void **result, word alignment, word size) {
    if (alignment < sizeof(void *) || alignment & (alignment - 1)) return EINVAL;
    void *pointer = allocate(size, power_of_two(alignment), false, HERE);
    return pointer ? (*result = pointer, 0) : ENOMEM;
}

REPLACEMENT void free(void *pointer) {
    if (pointer) release(block_to_free(pointer, "free"), FREED, HERE);
}
