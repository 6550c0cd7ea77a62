tac 1
# options: -pthread parts/locals.c

extern function pthread_create
extern function pthread_join
extern function printf
const extern function __errno_location
extern thread_data elsewhere

static thread_data letter[1] = "a"
static thread_data zeros[24] align 64
thread_data greeting[8] align 8 = &.L.str.1
static read_only data .L.str.1[6] = "hello"
static read_only data .L.str.5[21] = "%s: %c %ld %s %d %d\n"
static read_only data .L.str.2[5] = "main"
static read_only data .L.str.3[7] = "thread"
static read_only data .L.str.4[4] = "%c\n"

static function report(i64 name) -> i64 {
    i32 t1, t4, t6, t7, t8, t13, t14, t15
    i64 t2, t3, t5, t9, t10, t11, t12, t16

    t1 = (i8) letter[0]
    t2 = zeros[16]                      {integer}
    t3 = greeting[0]                    {pointer}
    t4 = elsewhere[4]                   {integer}
    t5 = &zeros & 63
    t6 = (i32) t5
    call printf(&.L.str.5, name, t1, t2, t3, t4, t6) {variadic}
    t7 = (i8) letter[0]
    t8 = t7 + 1                         {signed}
    (i8) letter[0] = t8
    t9 = zeros[16]                      {integer}
    t10 = t9 + 1                        {signed}
    zeros[16] = t10                     {integer}
    t11 = greeting[0]                   {pointer}
    t12 = t11 + 1
    greeting[0] = t12                   {pointer}
    t13 = elsewhere[4]                  {integer}
    t14 = t13 + 1                       {signed}
    elsewhere[4] = t14                  {integer}
    t15 = (i8) t8
    t16 = call __errno_location()
    *t16 = t15                          {integer}
    return 0
}

function main() -> i32 {
    slot thread[8] align 8
    i32 t3
    i64 t1, t2

    call report(&.L.str.2)
    call report(&.L.str.2)
    call pthread_create(&thread, 0L, &report, &.L.str.3)
    t1 = thread[0]                      {integer}
    call pthread_join(t1, 0L)
    call report(&.L.str.2)
    t2 = call __errno_location()
    t3 = *t2                            {integer}
    call printf(&.L.str.4, t3)          {variadic}
    return 0
}
