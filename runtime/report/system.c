/* What the run-time needs of Linux and glibc on x86-64. It is compiled for each link, and reading their headers would
   take longer than all the rest.

   The files of this folder, and for -fsanitize=address those of ../address, are joined into one translation unit. A
   program may have its own `write` or `read`, so the system is reached by `syscall`. */

#include <stdarg.h>
#include <stdbool.h>

typedef unsigned long word;
typedef unsigned char byte;

#define NULL ((void *)0)
#define errno (*__errno_location())
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)
/* No other function is inlined. */
#define INLINE static inline __attribute__((always_inline))

enum { PAGE = 4096 };
enum { ENOMEM = 12, EFAULT = 14, EINVAL = 22 };
enum { SYS_write = 1, SYS_open = 2, SYS_stat = 4, SYS_mmap = 9, SYS_munmap = 11, SYS_rt_sigprocmask = 14 };
enum { SYS_madvise = 28, SYS_pause = 34, SYS_nanosleep = 35, SYS_getpid = 39, SYS_sigaltstack = 131 };
enum { SYS_gettid = 186, SYS_tgkill = 234 };

enum { PT_LOAD = 1, PT_TLS = 7, PT_GNU_EH_FRAME = 0x6474e550, PF_W = 2 };
struct segment { unsigned type, flags; word offset, address, physical_address, file_size, size, alignment; };
struct module_info {
    word base;
    const char *name;
    const struct segment *segments;
    unsigned short segment_count;
    word loads, unloads, thread_module, thread_data;
};

enum { SIGILL = 4, SIGTRAP = 5, SIGABRT = 6, SIGBUS = 7, SIGFPE = 8, SIGSEGV = 11 };
enum { FPE_INTDIV = 1, SEGV_ACCERR = 2, SI_KERNEL = 128, SA_SIGINFO = 4, SA_ONSTACK = 1 << 27, SA_RESETHAND = 1 << 31 };
struct signal_info { int number, error, code; union { word address; int sender; }; };
struct signal_stack { void *start; int flags; word size; };
struct context {
    word flags, link;
    struct signal_stack stack;
    word r8, r9, r10, r11, r12, r13, r14, r15, rdi, rsi, rbp, rbx, rdx, rax, rcx, rsp, rip;
    word rflags, segments, fault, rest[112];
};
struct sigaction {
    void (*handler)(int, struct signal_info *, struct context *);
    word mask[16];
    int flags;
    void *restorer;
};

extern char *program_invocation_short_name;
long syscall(long number, ...);
int *__errno_location(void), dl_iterate_phdr(int (*visit)(struct module_info *, word, void *), void *);
int sigaction(int, const struct sigaction *, struct sigaction *), raise(int), unsetenv(const char *);
int snprintf(char *, word, const char *, ...), vsnprintf(char *, word, const char *, va_list);
char *getenv(const char *);
_Noreturn void abort(void), __assert_fail(const char *, const char *, unsigned, const char *), __stack_chk_fail(void);

#ifdef CHECKS_ADDRESSES
enum { PROT_READ_WRITE = 3, MAP_PRIVATE = 2, MAP_ANONYMOUS = 0x20, MAP_NORESERVE = 0x4000 };
enum { MAP_FIXED_NOREPLACE = 0x100000, MADV_DONTNEED = 4, MADV_DONTDUMP = 16, AT_BASE = 7 };
typedef struct _IO_FILE FILE;
typedef struct { word opaque[5]; } pthread_mutex_t;
typedef struct { word opaque[7]; } pthread_attr_t;
struct stat { word device, inode, links, rest[15]; };

extern FILE *stdout;
extern char __libc_single_threaded;
_Noreturn void exit(int), _exit(int);
const char *gnu_get_libc_version(void);
word getauxval(word), pthread_self(void);
int getcontext(struct context *), __register_atfork(void (*)(void), void (*)(void), void (*)(void), void *);
int pthread_mutex_lock(pthread_mutex_t *), pthread_mutex_unlock(pthread_mutex_t *), pthread_once(int *, void (*)(void));
int pthread_getattr_np(word, pthread_attr_t *), pthread_attr_destroy(pthread_attr_t *);
int pthread_attr_getstack(const pthread_attr_t *, word *, word *);
int pthread_key_create(unsigned *, void (*)(void *)), pthread_setspecific(unsigned, const void *);

void *memcpy(void *, const void *, word), *memmove(void *, const void *, word), *memset(void *, int, word);
void *memchr(const void *, int, word), qsort(void *, word, word, int (*)(const void *, const void *));
char *strncpy(char *, const char *, word), *strncat(char *, const char *, word), *strtok(char *, const char *);
char *strchr(const char *, int), *strrchr(const char *, int);
char *strstr(const char *, const char *), *strpbrk(const char *, const char *), *fgets(char *, int, FILE *);
word strlen(const char *), strnlen(const char *, word), strspn(const char *, const char *),
    strcspn(const char *, const char *);
int memcmp(const void *, const void *, word), strcmp(const char *, const char *),
    strncmp(const char *, const char *, word);
int strcasecmp(const char *, const char *), atoi(const char *);
long atol(const char *), strtol(const char *, char **, int), read(int, void *, word), write(int, const void *, word);
double atof(const char *);
word fread(void *, word, word, FILE *), fwrite(const void *, word, word, FILE *);
int puts(const char *), fputs(const char *, FILE *), fflush(FILE *), fflush_unlocked(FILE *);
int vfprintf(FILE *, const char *, va_list), vsprintf(char *, const char *, va_list);
int __isoc99_vscanf(const char *, va_list), __isoc99_vfscanf(FILE *, const char *, va_list);
int __isoc99_vsscanf(const char *, const char *, va_list);
#endif
