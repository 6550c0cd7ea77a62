/* The block counters of a profiling build, which are written to a file when the program exits.
   COUNTER_COUNT is defined before this text. */

extern char *getenv(const char *name);
extern void *fopen(const char *path, const char *mode);
extern unsigned long fwrite(const void *items, unsigned long size, unsigned long count, void *file);
extern int fclose(void *file);

unsigned long __tacc_counters[COUNTER_COUNT + 1];

/* The lowest priority runs last, after the program's own destructors. */
__attribute__((destructor(101))) static void write_counters(void) {
    const char *path = getenv("TACC_COUNTERS");
    void *file = path ? fopen(path, "wb") : 0;
    if (file) {
        fwrite(__tacc_counters, sizeof *__tacc_counters, COUNTER_COUNT, file);
        fclose(file);
    }
}
