# Newton's method, with whole expressions and a book's signs. What in the loop is invariant?
# options: --set x=6.25 --live-out=root

        root ← x
        steps ← 0
again:  root ← root ÷ 2 + (x ÷ 2) ÷ root
        steps ← steps + 1
        IF steps ≤ 10 GOTO again
