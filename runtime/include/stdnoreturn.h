/* The plain spelling of _Noreturn. */
#define noreturn _Noreturn
