tac 1
function main() -> i32 {
    i32 x
    i64 y
    x = y + 1
    return x
}
ssa function twice() {
    i32 x
    x = 1
    x = 2
    return
}
