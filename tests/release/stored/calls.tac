# options: -lm --set x=-3
param x
y = call labs, 1
z = pow(2.0, y * 1.0)
