# Build the DAG of this block. Which subexpressions are common, and which one only looks so?
# options: --set a=2,b=7,c=3

t1 = b * b
t2 = 4 * a
t3 = t2 * c
d = t1 - t3
t4 = a * 4
b = b + t4
t5 = b * b
e = t5 - t3
