# The first branch chooses the next instruction, on which the switch depends, and so stays. The second only counts.
tac 1

function interpret(i64 next, i64 target, i32 flag) -> i32 {
    i32 opcode, count

    count = 0
L1:
    opcode = *next
    next = next + 4
    switch opcode (0: L2, 1: L3, default: L4)
L2:
    if flag == 0 goto L5
    next = target
L5:
    goto L1
L3:
    if flag == 0 goto L6
    count = count + 2
L6:
    goto L1
L4:
    return count
}
