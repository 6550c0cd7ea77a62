# Four rounds at a time, and the old loop for the rest.
# passes: gvn,unroll,gvn,adce,unssa
L: s = s * i
i = i + 1
if i < n goto L
