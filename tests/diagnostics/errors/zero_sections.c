// options: -c -o /dev/null
int zero __attribute__((section(".bss.zero"))) = 0;
int five __attribute__((section(".bss.five"))) = 5;
int *address __attribute__((section(".bss"))) = &zero;
int stored __attribute__((section(".bssx"))) = 5;
