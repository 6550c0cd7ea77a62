# t1 and t2 are never live together, but t3 is live with both.
# options: --set a=2,b=3
t3 = a - b
t1 = a * a
t2 = t1 + b
x = t2 * t3
