#define id(x) x
int x = id(1;
