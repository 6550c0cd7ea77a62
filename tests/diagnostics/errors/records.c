struct list { int value; struct list next; };
struct twice { int a, a; };
struct twice { int b; };
union twice other;
struct bits { int wide : 33; float real : 1; };
struct open { int items[]; int count; int method(void); };
struct account { int balance; const int id; };
struct acount lost;
enum colour { RED, RED };
void f(struct account a, struct hidden *h) {
    a.balanse = 1;
    a.owner = 2;
    a->id;
    a.id = 3;
    a = a;
    h->x = h.y;
    if (a == a || a) {}
}
