int add(int a, b);
int[3] values;
void swap(int &a);
int while;
struct s { int a = 1; int b };
int list[] = {1, 2 3};
long short both;
static extern int twice;
int f(int x) {
    if x > 0 { x = 1; }
    else x = 2; else x = 3;
    x = (x + 1));
    x = f(int x);
    if (x =< 1) x = x ? 1;
    while (x) int y;
    do x--; until (x);
    return x;
}
f("top");
