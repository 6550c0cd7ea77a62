# A jump to a jump, a block that nothing reaches, and a test of constants.
if a < b goto L1
x = 1
goto L3
y = 2
L1: goto L2
L2: if 1 < 2 goto L3
x = 5
L3: z = x
