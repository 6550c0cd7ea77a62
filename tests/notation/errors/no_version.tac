function main() -> i32 {
    return 0
}
