# New temporaries avoid t2, which is used further down.
x = a + b * c - -4 >> 1 | d
t2 = -x ** 2 + (-3) ** 2
a[i + 8] = *p >>> b[0]
*q = &a[i]
r = &x
y = f(x + 1, g(y))
z = !x
if x < 1 && !(y > 2 || z) goto done
w = x ? y : z
done: return x % 2
