# The counter becomes three constants.
# passes: gvn,unroll-fully,gvn,unssa
i = 0
L: a[i] = x
i = i + 8
if i < 24 goto L
