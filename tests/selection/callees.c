// options: -O2
int outside(int);
static __attribute__((noinline)) int triple(int x) { return 3 * x; }
__attribute__((weak, noinline)) int replaceable(int x) { return 3 * x; }

/* Only the first may keep `y` in a register that a call is allowed to destroy. */
int across_a_local_call(int x, int y) { return triple(x) + y; }
int across_a_weak_call(int x, int y) { return replaceable(x) + y; }
int across_an_unknown_call(int x, int y) { return outside(x) + y; }
