/* The intrinsics that need no vector: BMI, LZCNT, carries, rotations, random numbers and the time-stamp counter. */

#ifndef __TACC_X86GPRINTRIN_H
#define __TACC_X86GPRINTRIN_H

#include <popcntintrin.h>

#pragma GCC push_options
#pragma GCC target("bmi")

unsigned _andn_u32(unsigned, unsigned) __tacc_is(andn);
unsigned __bextr_u32(unsigned, unsigned) __tacc_is(bextr);
__tacc_inline unsigned _bextr_u32(unsigned __a, unsigned __b, unsigned __c) {
    return __bextr_u32(__a, (__b & 255) | (__c & 255) << 8);
}
unsigned _blsi_u32(unsigned) __tacc_is(blsi);
unsigned _blsmsk_u32(unsigned) __tacc_is(blsmsk);
unsigned _blsr_u32(unsigned) __tacc_is(blsr);
unsigned _tzcnt_u32(unsigned) __tacc_is(tzcnt);
unsigned long long _andn_u64(unsigned long long, unsigned long long) __tacc_is(andn);
unsigned long long __bextr_u64(unsigned long long, unsigned long long) __tacc_is(bextr);
__tacc_inline unsigned long long _bextr_u64(unsigned long long __a, unsigned __b, unsigned __c) {
    return __bextr_u64(__a, (__b & 255) | (__c & 255) << 8);
}
unsigned long long _blsi_u64(unsigned long long) __tacc_is(blsi);
unsigned long long _blsmsk_u64(unsigned long long) __tacc_is(blsmsk);
unsigned long long _blsr_u64(unsigned long long) __tacc_is(blsr);
unsigned long long _tzcnt_u64(unsigned long long) __tacc_is(tzcnt);
__tacc_inline unsigned short _tzcnt_u16(unsigned short __a) { return _tzcnt_u32(__a | 1 << 16); }
#define __andn_u32 _andn_u32
#define __andn_u64 _andn_u64
#define __blsi_u32 _blsi_u32
#define __blsi_u64 _blsi_u64
#define __blsmsk_u32 _blsmsk_u32
#define __blsmsk_u64 _blsmsk_u64
#define __blsr_u32 _blsr_u32
#define __blsr_u64 _blsr_u64
#define __tzcnt_u32 _tzcnt_u32
#define __tzcnt_u64 _tzcnt_u64
#define __tzcnt_u16 _tzcnt_u16

#pragma GCC pop_options

#pragma GCC push_options
#pragma GCC target("bmi2")

unsigned _bzhi_u32(unsigned, unsigned) __tacc_is(bzhi);
unsigned _pdep_u32(unsigned, unsigned) __tacc_is(pdep);
unsigned _pext_u32(unsigned, unsigned) __tacc_is(pext);
unsigned long long _bzhi_u64(unsigned long long, unsigned long long) __tacc_is(bzhi);
unsigned long long _pdep_u64(unsigned long long, unsigned long long) __tacc_is(pdep);
unsigned long long _pext_u64(unsigned long long, unsigned long long) __tacc_is(pext);
__tacc_inline unsigned long long _mulx_u64(unsigned long long __a, unsigned long long __b, unsigned long long *__c) {
    unsigned __int128 __product = (unsigned __int128)__a * __b;
    *__c = __product >> 64;
    return __product;
}

#pragma GCC pop_options

#pragma GCC push_options
#pragma GCC target("lzcnt")

unsigned _lzcnt_u32(unsigned) __tacc_is(lzcnt);
unsigned long long _lzcnt_u64(unsigned long long) __tacc_is(lzcnt);
__tacc_inline unsigned short __lzcnt16(unsigned short __a) { return _lzcnt_u32(__a) - 16; }
#define __lzcnt32 _lzcnt_u32
#define __lzcnt64 _lzcnt_u64

#pragma GCC pop_options

/* Carries */
__tacc_inline unsigned char _addcarry_u32(unsigned char __a, unsigned __b, unsigned __c, unsigned *__d) {
    unsigned char __first = __builtin_add_overflow(__b, __c, &__b);
    return __first | __builtin_add_overflow(__b, (unsigned)(__a != 0), __d);
}
__tacc_inline unsigned char _subborrow_u32(unsigned char __a, unsigned __b, unsigned __c, unsigned *__d) {
    unsigned char __first = __builtin_sub_overflow(__b, __c, &__b);
    return __first | __builtin_sub_overflow(__b, (unsigned)(__a != 0), __d);
}
#define _addcarryx_u32 _addcarry_u32
__tacc_inline unsigned char _addcarry_u64(unsigned char __a, unsigned long long __b, unsigned long long __c,
        unsigned long long *__d) {
    unsigned char __first = __builtin_add_overflow(__b, __c, &__b);
    return __first | __builtin_add_overflow(__b, (unsigned long long)(__a != 0), __d);
}
__tacc_inline unsigned char _subborrow_u64(unsigned char __a, unsigned long long __b, unsigned long long __c,
        unsigned long long *__d) {
    unsigned char __first = __builtin_sub_overflow(__b, __c, &__b);
    return __first | __builtin_sub_overflow(__b, (unsigned long long)(__a != 0), __d);
}
#define _addcarryx_u64 _addcarry_u64

/* Bits */
__tacc_inline int __bsfd(int __a) { return __builtin_ctz(__a); }
__tacc_inline int __bsrd(int __a) { return 31 ^ __builtin_clz(__a); }
__tacc_inline int __bswapd(int __a) { return __builtin_bswap32(__a); }
__tacc_inline int __popcntd(unsigned __a) { return __builtin_popcount(__a); }
__tacc_inline int __bsfq(long long __a) { return __builtin_ctzll(__a); }
__tacc_inline int __bsrq(long long __a) { return 63 ^ __builtin_clzll(__a); }
__tacc_inline long long __bswapq(long long __a) { return __builtin_bswap64(__a); }
__tacc_inline long long __popcntq(unsigned long long __a) { return __builtin_popcountll(__a); }
__tacc_inline unsigned char __rolb(unsigned char __a, int __b) { return __a << (__b & 7) | __a >> (-__b & 7); }
__tacc_inline unsigned char __rorb(unsigned char __a, int __b) { return __a >> (__b & 7) | __a << (-__b & 7); }
__tacc_inline unsigned short __rolw(unsigned short __a, int __b) { return __a << (__b & 15) | __a >> (-__b & 15); }
__tacc_inline unsigned short __rorw(unsigned short __a, int __b) { return __a >> (__b & 15) | __a << (-__b & 15); }
__tacc_inline unsigned __rold(unsigned __a, int __b) { return __a << (__b & 31) | __a >> (-__b & 31); }
__tacc_inline unsigned __rord(unsigned __a, int __b) { return __a >> (__b & 31) | __a << (-__b & 31); }
__tacc_inline unsigned long long __rolq(unsigned long long __a, int __b) {
    return __a << (__b & 63) | __a >> (-__b & 63);
}
__tacc_inline unsigned long long __rorq(unsigned long long __a, int __b) {
    return __a >> (__b & 63) | __a << (-__b & 63);
}
#define _bit_scan_forward __bsfd
#define _bit_scan_reverse __bsrd
#define _bswap __bswapd
#define _bswap64 __bswapq
#define _popcnt32 __popcntd
#define _popcnt64 __popcntq
#define _rotwl __rolw
#define _rotwr __rorw
#define _rotl __rold
#define _rotr __rord
#define _lrotl __rolq
#define _lrotr __rorq

/* Random numbers. Each gives 1 if the processor had one ready. */
#define __tacc_random(instruction, bits, type) \
    __tacc_inline int _##instruction##bits##_step(type *__number) { \
        int __is_ready; \
        __asm__ __volatile__(#instruction " %0" : "=r"(*__number), "=@ccc"(__is_ready)); \
        return __is_ready; \
    }
    __tacc_random(rdrand, 16, unsigned short) __tacc_random(rdseed, 16, unsigned short)
    __tacc_random(rdrand, 32, unsigned) __tacc_random(rdseed, 32, unsigned)
    __tacc_random(rdrand, 64, unsigned long long) __tacc_random(rdseed, 64, unsigned long long)

/* The state of the processor. A struct takes all the results of an instruction. */
struct __tacc_two { unsigned __low, __high; };
struct __tacc_three { unsigned __low, __high, __extra; };
struct __tacc_two __tacc_rdtsc(void) __tacc_is(rdtsc);
struct __tacc_three __tacc_rdtscp(void) __tacc_is(rdtscp);
struct __tacc_two __tacc_xgetbv(unsigned) __tacc_is(xgetbv);
void __pause(void) __tacc_is(pause);
__tacc_inline unsigned long long __rdtsc(void) {
    struct __tacc_two __r = __tacc_rdtsc();
    return (unsigned long long)__r.__high << 32 | __r.__low;
}
__tacc_inline unsigned long long __rdtscp(unsigned *__a) {
    struct __tacc_three __r = __tacc_rdtscp();
    *__a = __r.__extra;
    return (unsigned long long)__r.__high << 32 | __r.__low;
}
__tacc_inline unsigned long long _xgetbv(unsigned __a) {
    struct __tacc_two __r = __tacc_xgetbv(__a);
    return (unsigned long long)__r.__high << 32 | __r.__low;
}
#define _rdtsc __rdtsc
#define _rdtscp __rdtscp

#endif
