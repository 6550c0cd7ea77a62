int foreign(void) __attribute__((naked));
int hinted __attribute__((made_up));
void *arguments(void) { return __builtin_apply_args(); }
