# An address that went through memory still reaches its array.
# options: --live-out=x,y,b
b = a + 8
c[0] = b
x = a[8]
t = c[0]
t[0] = 4
y = a[8]
