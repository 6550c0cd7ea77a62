# options: --set k=2 --live-out=halves,evens,stopping_short
for x = 1.0 to 0 step -0.5 do halves = halves + 1
for i = 10 to 0 step -k do evens = evens + 1
for i in range(10, 0, -k):
    stopping_short = stopping_short + 1
