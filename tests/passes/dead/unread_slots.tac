# Only the stores to `unread` go, and t1 with them. The others are read, pointed to or volatile.
tac 1

function f(i32 x, i64 out) -> i32 {
    slot unread[8] align 4
    slot loaded[8] align 4
    slot pointed_to[8] align 4
    slot watched[4] align 4
    i32 t1, t2

    t1 = x + 1
    unread[0] = t1
    unread[4] = 2
    loaded[4] = 3
    pointed_to[0] = 4
    *out = &pointed_to
    watched[0] = x                      {volatile}
    t2 = loaded[4]
    return t2
}
