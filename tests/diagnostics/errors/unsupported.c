int placed __attribute__((section(".mine")));
typedef int lanes __attribute__((vector_size(16)));
int hinted __attribute__((made_up));
void *caller(void) { return __builtin_return_address(0); }
_Complex double z;
