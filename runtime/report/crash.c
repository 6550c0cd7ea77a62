/* Says where the program was when a signal ended it, and the likely cause. The signal then takes its course.

   tacc names a file for the report in TACC_CRASH_REPORT. Without one, and in a child process, it goes to stderr. */

static const char *report_path;
static long first_process;

/* Reports at the call that the stack has most of. */
static void explain_stack_overflow(struct calls *calls) {
    enum { FEWEST_FOR_RECURSION = 4 };
    word most = 0;
    int first = 0;
    for (int one = 0; one < calls->count; one++) {
        word count = 0;
        for (int other = one; other < calls->count; other++)
            if (is_same_place(calls->at[other], calls->at[one])) count += calls->at[other].repeats;
        if (count > most) most = count, first = one;
    }
    if (most < FEWEST_FOR_RECURSION) {
        say_at_call(calls, "runtime error: stack overflow: the local variables are too large for the stack");
        return say("  help: make a large array 'static', or get it from 'malloc'\n");
    }
    calls->count -= first;
    for (int at = 0; at < calls->count; at++) calls->at[at] = calls->at[first + at];
    say_at_call(calls, "runtime error: stack overflow: the recursion in '%s' has used up the stack",
                function_of(calls->at));
    if (calls->at->repeats > 1) say("  note: it is %lu calls deep\n", calls->at->repeats);
    say("  help: it needs a case that makes no further call, and each call must come nearer to that case\n");
}

static void explain_bad_address(struct calls *calls, const struct signal_info *details, const struct context *saved,
                                bool is_in_library) {
    enum { NULL_REACH = 65536, IS_WRITE = 2, RET = 0xc3 };
    word address = details->address, top = saved->rsp;
    const char *who = is_in_library ? "a function that is called here" : "this";
    const char *does = saved->fault & IS_WRITE ? "writes" : "reads";
    struct module module = module_at(address);
    /* The processor does not tell an address that no memory could have. */
    if (details->code == SI_KERNEL && *(const byte *)saved->rip == RET) {
        say_at_call(calls, "runtime error: this function cannot return: a write past the end of a local array has "
                           "damaged the stack");
    } else if (details->code == SI_KERNEL) {
        say_at_call(calls, "runtime error: invalid pointer: %s uses an address that was never set, or was overwritten",
                    who);
    } else if (address == saved->rip) {
        say_at_call(calls, "runtime error: %s",
                    address ? "invalid pointer: a call or return goes where there is no code"
                            : "null pointer: this calls a function through a null pointer");
    } else if (address < NULL_REACH) {
        say_at_call(calls, "runtime error: null pointer: %s %s through a null pointer", who, does);
        if (is_in_library && address)
            say("  note: or else it was given the number %lu where it needs an address\n", address);
    } else if (address + PAGE >= top && (address < top + PAGE || !is_readable(top))) {
        explain_stack_overflow(calls);
    } else if (details->code == SEGV_ACCERR && is_in(&module, address)) {
        say_at_call(calls, "runtime error: read-only memory: %s writes to a string literal or a 'const' object", who);
        say("  help: a string that is to change needs an array, as in 'char word[] = \"text\"'\n");
    } else {
        say_at_call(calls, "runtime error: invalid pointer: %s %s memory that is not the program's to use", who, does);
    }
}

/* By the function of the C library that the program called. */
static const char *cause_of_abort(struct frame frame) {
    word called = 0;
    for (const struct rule *rule; !call_at(instruction_of(&frame)).place && (rule = rule_for(&frame));) {
        called = rule->function;
        if (!unwind(&frame)) break;
    }
    if (called == (word)__assert_fail) return "this assertion does not hold";
    if (called == (word)abort || called == (word)raise) return "the program calls 'abort'";
    if (called == (word)__stack_chk_fail) return "this function has written past the end of a local array";
    return "the C library gave up in this call, as it does after a wrong 'free' or a write outside a block";
}

static void explain_crash(int signal, const struct signal_info *details, const struct context *saved) {
    static struct calls calls;
    struct frame frame = frame_of(saved);
    frame.is_caller = signal == SIGTRAP;
    /* After a call of an address where there is no code, the return address is on top. */
    if (signal == SIGSEGV && details->address == frame.registers[PC] && is_readable(frame.registers[RSP])) {
        frame.registers[PC] = *(word *)frame.registers[RSP];
        frame.registers[RSP] += 8, frame.is_caller = true;
    }
    find_calls(&calls, frame);
    if (signal == SIGSEGV || signal == SIGBUS) {
        explain_bad_address(&calls, details, saved, calls.count && !call_at(instruction_of(&frame)).place);
    } else if (signal == SIGFPE && details->code == FPE_INTDIV) {
        say_at_call(&calls, "runtime error: division by zero");
        say("  note: or else the least integer is divided by -1\n");
    } else {
        say_at_call(&calls, "runtime error: %s",
                    signal == SIGABRT  ? cause_of_abort(frame)
                    : signal == SIGFPE ? "a floating operation has trapped"
                                       : "the program has reached a trap, or code that it never should");
    }
    say_callers(&calls, CALLERS_SHOWN);
}

static void on_crash(int signal, struct signal_info *details, struct context *context) {
    enum { TO_WRITE = 01, TO_CREATE = 0100 };
    long process = syscall(SYS_getpid);
    bool is_own_doing = details->code > 0 || (signal == SIGABRT && details->sender == process);
    if (is_own_doing) {
        begin_report();
        explain_crash(signal, details, context);
#ifdef CHECKS_ADDRESSES
        fflush_unlocked(stdout);
#endif
        bool is_for_tacc = report_path && process == first_process;
        end_report(is_for_tacc ? syscall(SYS_open, report_path, TO_WRITE | TO_CREATE, 0600) : 2);
    }
    syscall(SYS_tgkill, process, syscall(SYS_gettid), signal);
}

/* The handler has a stack of its own, since the program's may be used up. */
static __attribute__((constructor(1))) void watch_for_crashes(void) {
    static const int signals[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGABRT};
    static char stack[1 << 17];
    report_path = getenv("TACC_CRASH_REPORT"), first_process = syscall(SYS_getpid);
    unsetenv("TACC_CRASH_REPORT");
    syscall(SYS_sigaltstack, &(struct signal_stack){stack, .size = sizeof stack}, NULL);
    struct sigaction action = {on_crash, .flags = SA_SIGINFO | SA_ONSTACK | SA_RESETHAND}, earlier;
    for (int at = 0; at < sizeof signals / sizeof *signals; at++)
        if (!sigaction(signals[at], NULL, &earlier) && !earlier.handler) sigaction(signals[at], &action, NULL);
}
