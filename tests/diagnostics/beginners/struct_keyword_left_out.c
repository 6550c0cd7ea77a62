struct point { int x, y; };
int main(void) {
    point p;
    p.x = 0;
    return p.x;
}
