# views: descriptors, asm
# options: --registers 2 --live-out=x
t1 = a + b
t2 = a - b
t3 = a * b
t4 = t2 * t3
x = t1 + t4
