#define
#define twice(a, a) a
#define open(a b
#define text(a) #b
#define end(a) a ##
#define join(a, b) a ## b
#define SIZE 1
#define SIZE 2
#undef SIZE more
#if 1 / 0
#elif (1
#elif 1.5
#elif defined
#else
#else
#endif
#endif
#line x
#pragma pack(3)
#warning mind this
#error stop here
int a = join(1);
int b = join(+, 1);
