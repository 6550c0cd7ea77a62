tac 1
# options: parts/hooks.c

extern function puts
extern function atexit
extern function printf
extern data environ

static read_only data .L.str.1[29] = "constructor with no priority"
static read_only data .L.str.2[17] = "constructor 2000"
static read_only data .L.str.3[15] = "destructor 300"
static read_only data .L.str.5[14] = "first handler"
static read_only data .L.str.6[15] = "second handler"
static read_only data .L.str.4[15] = "main %d %d %d\n"

static function plain() {
    tail call puts(&.L.str.1)
    return
}

static function late() {
    tail call puts(&.L.str.2)
    return
}

static function last() {
    tail call puts(&.L.str.3)
    return
}

static function first_handler() {
    tail call puts(&.L.str.5)
    return
}

static function second_handler() {
    tail call puts(&.L.str.6)
    return
}

function main(i32 argc, i64 argv, i64 environment) -> i32 {
    i32 t4, t6
    i64 t1, t2, t3, t5, t7

    call atexit(&first_handler)
    call atexit(&second_handler)
    t1 = (i64) argc
    t2 = t1 << 3                        {signed}
    t7 = argv + t2
    t3 = *t7                            {pointer}
    t4 = t3 == 0
    t5 = environ[0]                     {pointer}
    t6 = environment == t5
    call printf(&.L.str.4, argc, t4, t6) {variadic}
    return 0
}

constructor plain
constructor late priority 2000
destructor last priority 300
