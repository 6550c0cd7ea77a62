# Both sums have p + q in them.
# passes: reassociate,gvn,unssa
x = p + r + q
y = q + s + p
