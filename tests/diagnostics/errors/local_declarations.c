void f(int p) {
    int p;
    extern int e = 1;
    static int v[p];
    int w[p] = {0}, open[];
    static int g(void);
    string name;
}
void f(int p) {}
