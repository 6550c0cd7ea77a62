/* Finds the calls that led to a point, by the unwind tables that every object and library has. */

/* Asks the system, which reads a signal mask before it finds that the request makes no sense. */
static bool is_readable(word address) {
    static __thread word known_page = -1;
    if (address / PAGE == known_page) return true;
    int saved = errno;
    bool is_there = address >= PAGE && syscall(SYS_rt_sigprocmask, -1, address & -8, NULL, 8ul) && errno != EFAULT;
    errno = saved;
    if (is_there) known_page = address / PAGE;
    return is_there;
}

/* The executable or a library. */
struct module { word start, end; const int *unwind_index; };

INLINE bool is_in(const struct module *module, word address) {
    return module->start <= address && address < module->end;
}

static int match_module(struct module_info *info, word size, void *wanted) {
    struct module module = {-1};
    for (const struct segment *segment = info->segments; segment < info->segments + info->segment_count; segment++) {
        word start = info->base + segment->address;
        if (segment->type == PT_GNU_EH_FRAME) module.unwind_index = (const int *)start;
        if (segment->type == PT_LOAD && start < module.start) module.start = start;
        if (segment->type == PT_LOAD) module.end = start + segment->size;
    }
    if (!is_in(&module, ((struct module *)wanted)->start)) return 0;
    *(struct module *)wanted = module;
    return 1;
}

/* It is empty if there is none. */
static struct module module_at(word address) {
    struct module module = {address};
    dl_iterate_phdr(match_module, &module);
    return module;
}

/* Registers have their DWARF numbers, by which the program counter is the last. */
enum { RBX = 3, RBP = 6, RSP = 7, R12 = 12, PC = 16, REGISTER_COUNT };

struct frame {
    word registers[REGISTER_COUNT];
    /* In a caller's frame the program counter is just after the instruction that counts. */
    bool is_caller;
};

static word instruction_of(const struct frame *frame) { return frame->registers[PC] - frame->is_caller; }

static struct frame frame_of(const struct context *saved) {
    return (struct frame){{saved->rax, saved->rdx, saved->rcx, saved->rbx, saved->rsi, saved->rdi, saved->rbp,
                           saved->rsp, saved->r8, saved->r9, saved->r10, saved->r11, saved->r12, saved->r13, saved->r14,
                           saved->r15, saved->rip}};
}

/* The frame of the caller of the function that has this frame pointer. */
static struct frame caller_of(const word *frame_pointer) {
    return (struct frame){{[RBP] = frame_pointer[0], [RSP] = (word)(frame_pointer + 2), [PC] = frame_pointer[1]}, true};
}

/* How to get from the frame at an instruction to its caller's. DWARF's *canonical frame address* (CFA) is the caller's
   stack pointer. */
struct rule {
    word instruction, function;
    /* The frame address is this register plus the offset. */
    word base, offset;
    /* How many words below it each register is saved, or 0. */
    byte saved[REGISTER_COUNT];
};

/* Reads an unsigned LEB128. */
static word number(const byte **at) {
    word value = 0;
    for (int shift = 0;; shift += 7) {
        value |= (word)(**at & 127) << shift;
        if (*(*at)++ < 128) return value;
    }
}

/* The last three have an operand in their low six bits. */
enum {
    CFA_nop, CFA_advance_loc1 = 2, CFA_advance_loc2, CFA_advance_loc4,
    CFA_remember_state = 0x0a, CFA_restore_state, CFA_def_cfa, CFA_def_cfa_register, CFA_def_cfa_offset,
    CFA_GNU_args_size = 0x2e, CFA_advance_loc = 0x40, CFA_offset = 0x80, CFA_restore = 0xc0
};

/* Follows call frame instructions, as far as `rule->instruction`. Fails on any that compilers do not use for C. */
static bool follow(const byte *at, const byte *end, struct rule *rule) {
    struct rule remembered = *rule;
    for (word location = rule->function; at < end && location <= rule->instruction;) {
        byte operation = *at++, low = operation & 63;
        switch (operation) {
        case CFA_nop: break;
        case CFA_advance_loc ... CFA_advance_loc + 63: location += low; break;
        case CFA_advance_loc1: location += *at++; break;
        case CFA_advance_loc2: location += *(const unsigned short *)at, at += 2; break;
        case CFA_advance_loc4: location += *(const unsigned *)at, at += 4; break;
        case CFA_offset ... CFA_offset + PC: rule->saved[low] = number(&at); break;
        case CFA_restore ... CFA_restore + PC: rule->saved[low] = 0; break;
        case CFA_remember_state: remembered = *rule; break;
        case CFA_restore_state: *rule = remembered; break;
        case CFA_def_cfa: rule->base = number(&at), rule->offset = number(&at); break;
        case CFA_def_cfa_register: rule->base = number(&at); break;
        case CFA_def_cfa_offset: rule->offset = number(&at); break;
        case CFA_GNU_args_size: number(&at); break;
        default: return false;
        }
    }
    return rule->base < REGISTER_COUNT;
}

/* Looks the instruction up in `.eh_frame_hdr`, which has a sorted pair of offsets for each function. The function's
   *frame description entry* (FDE) shares its first instructions with others, in a *common information entry* (CIE).
   Each starts with its length. */
static bool find_rule(struct rule *rule) {
    const int *index = module_at(rule->instruction).unwind_index;
    if (!index || !index[2]) return false;
    const int *pair = index + 3;
    for (int count = index[2]; count > 1; count -= count / 2)
        if ((word)index + pair[count / 2 * 2] <= rule->instruction) pair += count / 2 * 2;
    const int *description = (const int *)((word)index + pair[1]);
    const int *common = (const int *)((word)&description[1] - description[1]);
    rule->function = (word)index + pair[0];
    if (rule->instruction - rule->function >= description[3]) return false;

    const byte *shared = (const byte *)&common[2] + 1, *own = (const byte *)&description[4];
    /* Passes over the augmentation string, the two factors, the return register, and each entry's augmentation data. */
    while (*shared++) {}
    shared += 3;
    shared += *shared + 1, own += *own + 1;
    return follow(shared, (const byte *)&common[1] + *common, rule) &&
           follow(own, (const byte *)&description[1] + *description, rule);
}

/* Gives null if there is none. A deep recursion asks for the same few again and again. */
static const struct rule *rule_for(const struct frame *frame) {
    static __thread struct rule known[31];
    struct rule rule = {instruction_of(frame)}, *entry = &known[rule.instruction % 31];
    if (entry->function && entry->instruction == rule.instruction) return entry;
    return find_rule(&rule) ? (*entry = rule, entry) : NULL;
}

/* Makes the frame its caller's, if that can be found. The stack may have been overwritten with anything. */
static bool unwind(struct frame *frame) {
    const struct rule *rule = rule_for(frame);
    if (!rule || !rule->saved[PC]) return false;
    word address = frame->registers[rule->base] + rule->offset;
    if (address <= frame->registers[RSP] || address % 8) return false;
    for (int number = 0; number < REGISTER_COUNT; number++) {
        if (!rule->saved[number]) continue;
        const word *saved = (const word *)address - rule->saved[number];
        if (!is_readable((word)saved)) return false;
        frame->registers[number] = *saved;
    }
    frame->registers[RSP] = address, frame->is_caller = true;
    return true;
}
