# The pointer changes between rounds, and a store changes another pointer.
# options: --live-out=x,y,z,q,u
p = &x
q = &x
L: *p = *p + 1
p = &y
i = i + 1
if i < 3 goto L
r = &q
*r = &z
u = z + 1
*q = 9
u = u + z + 1
