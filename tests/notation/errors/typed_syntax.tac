tac 1
data small[2] = i32 1
data odd[4] align 3
funtion skipped() {
    return
}
function main(i32 count) -> i32 {
    i32 x, count
    slot buffer[8]
    x = cuont
    x = cuont
    x = buffer
    x = x + x + x
    x = 5000000000
    x = sqr(x)
    x = x / 2 {signed}
    goto nowhere
}
