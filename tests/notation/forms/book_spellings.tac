(1) x := a × b;      # a comment
2) y ← x − 1         // another
3. IF y ≤ 0 GOTO (7)
4: ifFALSE y ≠ x goto 1
   if x = y then goto (9)
   Param x ∗ 2
(7) z = call(f, 0)
8) if (x ≥ y) goto Exit else goto 2
