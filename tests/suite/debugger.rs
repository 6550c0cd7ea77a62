//! `-g`, tested by driving gdb, with either linker.

use std::collections::BTreeMap;

use crate::support::{Sandbox, assert_contains, for_each_case};

const SHAPES: &str = r#"#include <stdbool.h>
enum colour { RED, GREEN = 5 };
typedef struct shape {
    const char *name;
    struct { short x, y; } corner;
    unsigned sides : 4, filled : 1;
    enum colour colour;
    struct shape *next;
} shape;
double weights[2][2] = {{0.5, 1.5}, {2.5, 3.5}};
_Thread_local long per_thread = 77;
int twice(int value);
static long measure(shape figure, const shape *other, int count, float scale) {
    static int calls = 10;
    int lengths[count];
    long total = 0;
    for (int i = 0; i < count; i++) {
        lengths[i] = twice(i + figure.sides);
        total += lengths[i];
    }
    {
        char total = 'x';
        calls += total;
    }
    return total * scale + other->corner.y;
}
int main(void) {
    shape square = {"square", {1, -2}, 4, 1, GREEN, 0};
    shape *first = &square;
    bool is_done = false;
    int (*callback)(int) = twice;
    int x = 1;
    x = x + 10;
    x = x * 2;
    is_done = measure(square, first, 3, 0.5f) > x;
    return is_done + callback(0);
}
"#;
const TWICE: &str = "int twice(int value) {\n    int doubled = 2 * value;\n    return doubled;\n}\n";

/// Gives gdb each command, and requires the text beside it in what gdb answers.
fn debug(build: &str, dialogue: &[(&str, &str)]) {
    let sandbox = Sandbox::with(&[("shapes.c", SHAPES), ("lib/twice.c", TWICE)]);
    sandbox.write("commands", dialogue.iter().map(|(command, _)| format!("echo @@\n{command}\n")).collect::<String>());
    for linker in ["tacc", "system"] {
        let session =
            sandbox.sh(&format!("{} && gdb -nx -batch -x commands a.out 2>&1", build.replace("LINKER", linker))).ok();
        let answers: Vec<&str> = session.split("@@").skip(1).collect();
        assert_eq!(answers.len(), dialogue.len(), "{session}");
        dialogue.iter().zip(answers).for_each(|((_, wanted), answer)| assert_contains(answer, wanted));
    }
}

const UNOPTIMIZED: &str = "tacc -g -fuse-ld=LINKER shapes.c lib/twice.c";

#[test]
fn stepping_follows_the_lines_and_values_are_never_stale() {
    debug(
        UNOPTIMIZED,
        &[
            ("break main", "line 28"),
            ("run", "main () at shapes.c:28"),
            ("next", "29\t"),
            ("next 4", "33\t"),
            ("print x", "= 1\n"),
            ("next", "34\t"),
            ("print x", "= 11\n"),
            ("next", "35\t"),
            ("print x", "= 22\n"),
            ("step", "count=3, scale=0.5) at shapes.c:15"),
            ("break twice.c:3", "line 3"),
            ("continue", "twice (value=4) at lib/twice.c:3"),
            ("print doubled", "= 8\n"),
            ("next", "4\t}"),
            ("backtrace", "in main () at shapes.c:35"),
            ("finish", "Value returned is $5 = 8"),
            ("frame function main", "shapes.c:35"),
            ("print x", "= 22\n"),
        ],
    );
}

#[test]
fn variables_of_every_kind_can_be_printed() {
    debug(
        UNOPTIMIZED,
        &[
            ("break shapes.c:23", "line 23"),
            ("break shapes.c:25", "line 25"),
            ("run", "shapes.c:23"),
            ("print total", "= 120 'x'"),
            ("continue", "shapes.c:25"),
            ("print total", "= 30\n"),
            ("print lengths", "= {8, 10, 12}"),
            ("print calls", "= 130\n"),
            (
                "print figure",
                "\"square\", corner = {x = 1, y = -2}, sides = 4, filled = 1, colour = GREEN, next = 0x0}",
            ),
            ("print other->corner.y", "= -2\n"),
            ("print weights", "= {{0.5, 1.5}, {2.5, 3.5}}"),
            ("print per_thread", "= 77\n"),
            ("whatis other", "type = const shape *"),
            ("up", "in main ()"),
            ("print is_done", "= false"),
            ("print callback", "<twice>"),
            ("print *first->name", "= 115 's'"),
            ("print twice(21)", "= 42\n"),
        ],
    );
}

#[test]
fn parameters_are_in_place_at_a_breakpoint_on_their_function() {
    let text = "struct pair { int a; double b; };\nstruct big { long words[4]; };\n\
                int take(struct pair p, int addressed, struct big b, long double x) {\n int *q = &addressed;\n return *q + p.a; }\n\
                double old(f) float f; { return f; }\n\
                int main(void) { return take((struct pair){1, 2.5}, 3, (struct big){{4, 5, 6, 7}}, 8); }\n";
    let commands = "-ex 'set print frame-arguments all' -ex 'break take' -ex run -ex 'print old(1.5f)'";
    let session =
        Sandbox::with(&[("take.c", text)]).sh(&format!("tacc -g take.c && gdb -nx -batch {commands} a.out")).ok();
    assert_contains(&session, "take (p={a = 1, b = 2.5}, addressed=3, b={words = {4, 5, 6, 7}}, x=8)");
    assert_contains(&session, "$1 = 1.5\n");
}

#[test]
fn optimized_code_has_lines_and_backtraces() {
    let dialogue = [("break twice", "twice.c"), ("run", "at lib/twice.c:"), ("backtrace", "in main () at shapes.c:")];
    debug("tacc -O2 -g -fuse-ld=LINKER shapes.c lib/twice.c", &dialogue);
    debug("tacc -g -S shapes.c lib/twice.c && gcc shapes.s twice.s", &[("break twice", "twice.c"), ("run", "value=4")]);
    debug("tacc -O2 -g -S shapes.c lib/twice.c && gcc shapes.s twice.s", &dialogue);
}

/// A frame's function and line, whether it is inlined, and its variables, of which some may be optimized out.
type FrameState = (String, u32, bool, BTreeMap<String, Option<String>>);

/// At each instruction, all that a frame shows must be what the `-O0` build shows at one moment on that line.
#[test]
fn optimized_code_shows_no_stale_value() {
    for_each_case("tests/debugger", |case, sandbox| {
        let name = case.file_name();
        let trace = |build: String| -> Vec<FrameState> {
            let line = format!("{build} -o $OUT/a.out && gdb -nx -batch -x parts/trace.py $OUT/a.out");
            let printed = sandbox.sh_in(case.folder(), &line).ok();
            printed
                .lines()
                .filter_map(|line| line.strip_prefix('@'))
                .map(|own| serde_json::from_str(own).unwrap())
                .collect()
        };
        let truth = trace(format!("tacc -g {name}"));
        let through_assembly = format!("tacc -g -O2 -S {name} -o $OUT/a.s && gcc $OUT/a.s");
        for build in [format!("tacc -g -O1 {name}"), format!("tacc -g -O2 {name}"), through_assembly] {
            let states = trace(build.clone());
            for state @ (function, line, _, shown) in &states {
                let agrees = |(own_function, own_line, _, values): &FrameState| {
                    (own_function, own_line) == (function, line)
                        && shown.iter().all(|(name, value)| value.is_none() || values.get(name) == Some(value))
                };
                assert!(shown.values().all(Option::is_none) || truth.iter().any(agrees), "{build}: {state:?}");
            }
            let values = || states.iter().flat_map(|(.., shown)| shown.values());
            let (shown, all) = (values().flatten().count(), values().count());
            println!("{build}: {shown} of {all} values are shown");
            assert!(3 * shown > all);
            assert_eq!(states.iter().any(|&(_, _, is_inlined, _)| is_inlined), build.contains("-O2"));
        }
    });
}

#[test]
fn debug_information_does_not_change_optimized_code() {
    for_each_case("tests/debugger", |case, sandbox| {
        for level in ["-O1", "-O2"] {
            let build = format!("tacc -c {level} {} -o $OUT/a.o", case.file_name());
            let code = |option| sandbox.sh_in(case.folder(), &format!("{build} {option} && objdump -d $OUT/a.o")).ok();
            assert_eq!(code("-g"), code(""));
        }
    });
}
