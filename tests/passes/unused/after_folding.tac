# Once the branch is decided, nothing mentions the static function.
# passes: constants,unused
tac 1

static function never() -> i32 {
    return 1
}

function f() -> i32 {
    i32 no, t1

    no = 0
    ifFalse no goto L3
    t1 = call never()
    goto L4
L3:
    t1 = 2
L4:
    return t1
}
