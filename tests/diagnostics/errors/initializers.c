int start(void);
int computed = start();
int copy[2] = 5;
int wide[] = "text";
int outside[2] = {[2] = 1};
struct point { int x, y; } a = {.z = 1}, b = {[0] = 1}, c = {1, 2, 3};
char full[2] = "long";
struct open { int count, items[]; };
void f(void) { struct open local = {1, {2}}; }
