int replaced(void) { return 2; }
__attribute__((weak)) int kept = 3;
int original(void) { return 5; }
int another_name(void) __attribute__((alias("original")));
