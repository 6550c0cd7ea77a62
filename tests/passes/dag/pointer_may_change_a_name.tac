# After *p, y must be read again, and not as it was on entry.
y = w + w
*p = x
z = x + y
