# limit is a constant, and the store through p cannot change count.
# passes: globals,loads
tac 1

static data limit[4] align 4 = i32 9
static data count[4] align 4

function f(i64 p) -> i32 {
    i32 t1, t2, t3

    count[0] = 1                        {integer}
    *p = 2                              {integer}
    t1 = count[0]                       {integer}
    t2 = limit[0]                       {integer}
    t3 = t1 + t2                        {signed}
    return t3
}
