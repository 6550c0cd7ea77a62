# The test moves to the end, and a copy guards the loop.
# passes: rotate,gvn,unssa
L: if i >= n goto M
s = s + i
i = i + 1
goto L
M:
