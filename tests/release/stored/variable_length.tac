tac 1

extern function printf

static read_only data .L.str.1[13] = "%zu %zu %ld\n"
static read_only data .L.str.2[5] = "%zu "
static read_only data .L.str.3[8] = "%d %td\n"
static read_only data .L.str.4[5] = "%td "
static read_only data .L.str.5[7] = "%d %d\n"
static read_only data .L.str.6[5] = "%ld\n"

function main() -> i32 {
    i32 t44, t66, t69, t73, t76, t79, calls.4, calls.7, round.5, i.10, t108, t111, i.13, t117,
        t120, i.16, t126, t129, i.19, t135, t138
    i64 t2, grid, t43, big, t47, t52, t64, t65, t71, t72, total.3, t81, t98, sum.5, round.7, t101,
        calls.9, i.9, t107, t109, t110, t112, t113, t114, t115, i.11, t116, t118, t119, t121, t122,
        t123, t124, i.14, t125, t127, t128, t130, t131, t132, t133, i.17, t134, t136, t137, t139,
        t140, t141, t142, row.13, t175, t176, t177, t178, t179, t180, t181, t182

    t2 = save_stack()
    grid = alloca(96)
    i.9 = 0
L2:
    i.10 = (i32) i.9
    t107 = i.9 * i.9                    {signed}
    t108 = i.10 >>> 2
    t109 = (u32) t108
    t110 = t109 << 5                    {signed}
    t111 = i.10 & 3
    t112 = (u32) t111
    t113 = t112 << 3                    {signed}
    t114 = grid + t110
    t115 = t114 + t113
    *t115 = t107                        {integer}
    i.11 = i.9 + 1                      {signed}
    i.13 = (i32) i.11
    t116 = i.11 * i.11                  {signed}
    t117 = i.13 >>> 2
    t118 = (u32) t117
    t119 = t118 << 5                    {signed}
    t120 = i.13 & 3
    t121 = (u32) t120
    t122 = t121 << 3                    {signed}
    t123 = grid + t119
    t124 = t123 + t122
    *t124 = t116                        {integer}
    i.14 = i.9 + 2                      {signed}
    i.16 = (i32) i.14
    t125 = i.14 * i.14                  {signed}
    t126 = i.16 >>> 2
    t127 = (u32) t126
    t128 = t127 << 5                    {signed}
    t129 = i.16 & 3
    t130 = (u32) t129
    t131 = t130 << 3                    {signed}
    t132 = grid + t128
    t133 = t132 + t131
    *t133 = t125                        {integer}
    i.17 = i.9 + 3                      {signed}
    i.19 = (i32) i.17
    t134 = i.17 * i.17                  {signed}
    t135 = i.19 >>> 2
    t136 = (u32) t135
    t137 = t136 << 5                    {signed}
    t138 = i.19 & 3
    t139 = (u32) t138
    t140 = t139 << 3                    {signed}
    t141 = grid + t137
    t142 = t141 + t140
    *t142 = t134                        {integer}
    i.9 = i.9 + 4                       {signed}
    if i.9 < 12 goto L2
    t98 = grid + 96
    row.13 = grid
    sum.5 = 0
    if grid u>= t98 goto L6
L4:
    t175 = row.13 - grid
    t176 = t175 >> 63
    t177 = t176 >>> 59
    t178 = t175 + t177
    t179 = t178 >> 5
    t180 = t179 << 3                    {signed}
    t181 = row.13 + t180
    t182 = *t181                        {integer}
    sum.5 = sum.5 + t182                {signed}
    row.13 = row.13 + 32
    if row.13 u< t98 goto L4
    goto L7
L6:
    sum.5 = 0
L7:
    call printf(&.L.str.1, 32L, 96L, sum.5) {variadic}
    call printf(&.L.str.2, 5L)          {variadic}
    call printf(&.L.str.2, 32L)         {variadic}
    call printf(&.L.str.3, 2, 400L)     {variadic}
    call printf(&.L.str.4, 400L)        {variadic}
    call printf(&.L.str.4, 32L)         {variadic}
    call printf(&.L.str.5, 1, 100)      {variadic}
    calls.7 = 2
    total.3 = 0
    round.7 = 0
L8:
    round.5 = (i32) round.7
    calls.9 = (i64) calls.7
    t101 = round.7 + 100000             {signed}
    t64 = round.7 * 2454267027
    t65 = t64 >>> 34
    t66 = (i32) t65
    t69 = t66 * 7
    t44 = round.5 - t69
again:
    calls.4 = (i32) calls.9
    t43 = save_stack()
    big = alloca(t101)
    t81 = big + round.7
    (i8) *t81 = t44                     {volatile}
    t47 = (i8) *t81                     {volatile}
    total.3 = total.3 + t47             {signed}
    t71 = calls.9 * 1431655766
    t72 = t71 >>> 32
    t73 = (i32) t72
    t76 = t73 * 3
    calls.9 = calls.9 + 1               {signed}
    calls.7 = (i32) calls.9
    if calls.4 != t76 goto L11
    restore_stack(t43)
    goto again
L11:
    t79 = round.5 & 1
    if t79 == 0 goto L13
    restore_stack(t43)
    goto L14
L13:
    t52 = save_stack()
    restore_stack(t52)
    restore_stack(t43)
L14:
    round.7 = round.7 + 1               {signed}
    if round.7 < 3000 goto L8
    call printf(&.L.str.6, total.3)     {variadic}
    restore_stack(t2)
    return 0
}
