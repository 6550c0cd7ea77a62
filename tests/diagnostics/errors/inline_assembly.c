static inline void unused(void) { __asm__("nop"); }
void used(void) { __asm__ volatile("nop" ::: "memory"); }
