# The first function gets a selection, the second one test.
# passes: gvn,if-convert
tac 1

extern function g

function max(i32 a, i32 b) -> i32 {
    i32 m

    m = b
    ifFalse a > b goto L3
    m = a
L3:
    return m
}

function digit(i32 c) {
    ifFalse c >= 48 goto L4
    ifFalse c <= 57 goto L4
    call g()
L4:
    return
}
