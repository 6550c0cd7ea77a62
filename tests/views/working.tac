# views: cfg, loops, liveness, next-use
# options: --steps --live-out=s
i = 1
L: t1 = i * 8
t2 = t1 - 8
t10 = n * 2
s = s + t2
i = i + 1
if i < t10 goto L
