tac 1
thread_data own[4]
data address[8] = &own
alias data round = round
function main() -> i32 {
    call puts(&adress)
    return 0
}
