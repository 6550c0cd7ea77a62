# The call goes, and then the function.
# passes: inline,unused,flow,gvn
tac 1

static function twice(i32 x) -> i32 {
    i32 t1

    t1 = x + x                          {signed}
    return t1
}

function f(i32 y) -> i32 {
    i32 t1, t2

    t1 = call twice(y)
    t2 = t1 + 1                         {signed}
    return t2
}
