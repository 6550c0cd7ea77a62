//! `-fsanitize=undefined` stops a program at its first undefined operation, and lets a right one be.

use crate::support::{Sandbox, for_each_case};

const START: &str = "#include <limits.h>\n#include <stdio.h>\nstruct node { int cells[2], after; } *none;\n\
    int zero, most = INT_MAX, table[3][4]; long least = LONG_MIN; void (*nowhere)(void);\n\
    int main(void) { puts(\"before\");\n";

/// A check's name, a statement that fails it, and the column and text of the message.
const FAILURES: [(&str, &str, &str); 16] = [
    (
        "bounds",
        "table[1][zero + 4] = 1;",
        "1: runtime error: index 4 out of bounds for type 'int[4]', whose length is 4",
    ),
    (
        "bounds",
        "return table[zero - 1][0];",
        "8: runtime error: index -1 out of bounds for type 'int[3][4]', whose length is 3",
    ),
    (
        "bounds",
        "char a[zero + 2]; a[2] = 0;",
        "19: runtime error: index 2 out of bounds for type 'char[*]', whose length is 2",
    ),
    ("null", "return none->cells[1];", "8: runtime error: use of a null pointer of type 'struct node *'"),
    ("null", "nowhere();", "1: runtime error: use of a null pointer of type 'void (*)(void)'"),
    ("integer-divide-by-zero", "most %= zero;", "1: runtime error: division by zero"),
    (
        "signed-integer-overflow",
        "most++;",
        "1: runtime error: signed integer overflow: 2147483647 + 1 cannot be represented in type 'int'",
    ),
    (
        "signed-integer-overflow",
        "zero = most * -2;",
        "8: runtime error: signed integer overflow: 2147483647 * -2 cannot be represented in type 'int'",
    ),
    (
        "signed-integer-overflow",
        "least -= 1;",
        "1: runtime error: signed integer overflow: -9223372036854775808 - 1 cannot be represented in type 'long'",
    ),
    (
        "signed-integer-overflow",
        "least /= zero - 1;",
        "1: runtime error: signed integer overflow: -9223372036854775808 / -1 cannot be represented in type 'long'",
    ),
    (
        "signed-integer-overflow",
        "least = -least;",
        "9: runtime error: signed integer overflow: negation of -9223372036854775808 cannot be represented in type 'long'",
    ),
    ("shift", "most >>= zero + 32;", "1: runtime error: shift exponent 32 is too large for 32-bit type 'int'"),
    ("shift-exponent", "least <<= zero - 1;", "1: runtime error: shift exponent -1 is negative"),
    (
        "shift-base",
        "most <<= 1;",
        "1: runtime error: left shift of 2147483647 by 1 places cannot be represented in type 'int'",
    ),
    ("vla-bound", "char a[zero];", "6: runtime error: variable length array bound evaluates to non-positive value 0"),
    ("unreachable", "__builtin_unreachable();", "1: runtime error: execution reached an unreachable program point"),
];

#[test]
fn each_check_names_the_place_and_the_values() {
    let sandbox = Sandbox::with(&[]);
    for (check, statement, message) in FAILURES {
        sandbox.write("a.c", format!("{START}{statement}\n}}"));
        for options in [format!("-O0 -fsanitize={check}"), "-O2 -fsanitize=undefined".to_owned()] {
            let run = sandbox.sh(&format!("tacc -w --verify {options} a.c && ./a.out"));
            assert_eq!(
                (run.status, &run.stdout[..], run.stderr),
                (1, "before\n", format!("a.c:6:{message}\n")),
                "{options}"
            );
        }
    }
}

#[test]
fn what_is_defined_passes() {
    let statements = "int *end = &table[2][4]; long offset = (long)&none->after; unsigned wraps = most + 1u << 1;\n\
        short narrow = SHRT_MAX; narrow++; return end - table[2] + offset + wraps + narrow != 12 + SHRT_MIN; }";
    Sandbox::with(&[("a.c", &format!("{START}{statements}"))]).sh("tacc run -fsanitize=undefined a.c").ok();
    for_each_case("examples", |case, sandbox| {
        if case.file_name().ends_with(".c") {
            let line = format!("tacc run --verify -O1 -fsanitize=undefined {}{}", case.file_name(), case.options());
            assert_eq!(Some(sandbox.sh_in(case.folder(), &line).ok()), case.expected_output());
        }
    });
}
