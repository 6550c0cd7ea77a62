/* The built-in functions that are simplest to write in C. Each evaluates its arguments once. */

#define __builtin_isnan(x) ({ __auto_type __x = (x); __x != __x; })
#define __builtin_isinf(x) (__builtin_magnitude(x) == __builtin_inff())
#define __builtin_isinff(x) __builtin_isinf(x)
#define __builtin_isinfl(x) __builtin_isinf(x)
#define __builtin_isnanf(x) __builtin_isnan(x)
#define __builtin_isnanl(x) __builtin_isnan(x)
#define __builtin_isinf_sign(x) ({ __auto_type __x = (x); (__x == __builtin_inff()) - (__x == -__builtin_inff()); })
#define __builtin_isfinite(x) (__builtin_magnitude(x) < __builtin_inff())
#define __builtin_isnormal(x) __builtin_fpclassify(0, 0, 1, 0, 0, x)
#define __builtin_fpclassify(nan, infinite, normal, subnormal, zero, x) ({ \
    __auto_type __x = __builtin_magnitude(x); \
    __x != __x ? (nan) : __x == __builtin_inff() ? (infinite) : __x == 0 ? (zero) \
    : __x < _Generic(__x, float: __FLT_MIN__, double: __DBL_MIN__, default: __LDBL_MIN__) ? (subnormal) : (normal); })
#define __builtin_isgreater(x, y) ((x) > (y))
#define __builtin_isgreaterequal(x, y) ((x) >= (y))
#define __builtin_isless(x, y) ((x) < (y))
#define __builtin_islessequal(x, y) ((x) <= (y))
#define __builtin_islessgreater(x, y) ({ __auto_type __x = (x); __auto_type __y = (y); __x < __y || __x > __y; })
#define __builtin_isunordered(x, y) (__builtin_isnan(x) | __builtin_isnan(y))

#define __builtin_ffs(x) __builtin_ffsl((unsigned)(x))
#define __builtin_ffsl(x) ({ long __x = (x); __x ? __builtin_ctzl(__x) + 1 : 0; })
#define __builtin_ffsll(x) __builtin_ffsl(x)
#define __builtin_clrsb(x) (__builtin_clrsbl((int)(x)) - 32)
#define __builtin_clrsbl(x) ({ long __x = (x); __builtin_clzl((unsigned long)(__x ^ __x >> 63) << 1 | 1); })
#define __builtin_clrsbll(x) __builtin_clrsbl(x)
#define __builtin_parity(x) (__builtin_popcount(x) & 1)
#define __builtin_parityl(x) (__builtin_popcountl(x) & 1)
#define __builtin_parityll(x) __builtin_parityl(x)

/* Aligned loads and stores are atomic on x86-64, and any locked instruction is a full fence. The C library has one. */
#define __ATOMIC_RELAXED 0
#define __ATOMIC_CONSUME 1
#define __ATOMIC_ACQUIRE 2
#define __ATOMIC_RELEASE 3
#define __ATOMIC_ACQ_REL 4
#define __ATOMIC_SEQ_CST 5
#define __sync_synchronize() ({ \
    extern int __tacc_fence(volatile int *) __asm__("pthread_spin_trylock"); \
    volatile int __lock = 0; (void)__tacc_fence(&__lock); })
#define __atomic_thread_fence(order) ((order) == __ATOMIC_RELAXED ? (void)0 : __sync_synchronize())
#define __atomic_load_n(p, order) ({ \
    __auto_type __x = *(volatile __typeof__(*(p)) *)(p); __atomic_thread_fence(order); __x; })
#define __atomic_store_n(p, x, order) ({ \
    int __order = (order); __atomic_thread_fence(__order); \
    *(volatile __typeof__(*(p)) *)(p) = (x); __atomic_thread_fence(__order); })
