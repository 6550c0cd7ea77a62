tac 1
function main() -> i32 {
    i32 x
    x = 1
}
