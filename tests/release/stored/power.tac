# Work out which names are live at each block, when only r is live on exit. It raises x to the power n.
# options: --set x=3,n=13 --live-out=r

    r = 1
L1: ifFalse n goto L3
    t1 = n & 1
    if t1 == 0 goto L2
    r = r * x
L2: x = x * x
    n = n >> 1
    goto L1
L3:
