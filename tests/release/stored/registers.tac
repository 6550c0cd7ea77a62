# Give the next uses in this block. Then generate code with three registers: what must be spilled, and why that?
# options: --set a=9,b=4,c=6,d=1 --live-out=x,y --registers 3

t1 = a - b
t2 = c + d
t3 = a * c
t4 = t1 * t2
t5 = t3 - t1
x = t4 + t5
y = t2 - t3
