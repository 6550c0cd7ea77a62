/* The counters of a profiling build. COUNTER_COUNT is defined before this text.

   A file is mapped over them, so they are kept however the program ends. The system calls go by their numbers,
   because a program is free to have an `open` or a `close` of its own. */

extern char *getenv(const char *name);
extern long syscall(long number, ...);

enum { OPEN = 2, CLOSE = 3, MAP = 9, TRUNCATE = 77 };
enum { READ_WRITE_FILE = 02, CREATE = 0100, READ_WRITE_PAGES = 3, SHARED = 1, FIXED = 0x10 };
enum { PAGE_SIZE = 4096, COUNTERS_PER_PAGE = PAGE_SIZE / sizeof(unsigned long) };

_Alignas(PAGE_SIZE) unsigned long __tacc_counters[(COUNTER_COUNT / COUNTERS_PER_PAGE + 1) * COUNTERS_PER_PAGE];

/* The lowest priority runs first, before the program's own constructors. */
__attribute__((constructor(101))) static void map_counters(void) {
    const char *path = getenv("TACC_COUNTERS");
    long file = path ? syscall(OPEN, path, (long)(READ_WRITE_FILE | CREATE), 0600L) : -1;
    if (file < 0)
        return;
    long size = sizeof __tacc_counters;
    /* An empty file says that there are no counts, where a file of zeros would give wrong ones. */
    if (syscall(TRUNCATE, file, size) == 0 &&
        syscall(MAP, __tacc_counters, size, (long)READ_WRITE_PAGES, (long)(SHARED | FIXED), file, 0L) == -1)
        syscall(TRUNCATE, file, 0L);
    syscall(CLOSE, file);
}
