//! `tacc compare`.

use serde_json::Value;

use crate::support::{Sandbox, assert_contains};

const ECHO: &str = "#include <stdio.h>\n\
    int main(int argc, char **argv) { int c; while ((c = getchar()) != EOF) putchar(c); puts(argv[1]); return argc; }\n";

#[test]
fn every_build_gets_the_same_arguments_and_input() {
    let sandbox = Sandbox::with(&[("echo.c", ECHO)]);
    let text = sandbox.sh("echo hello | tacc compare echo.c --with gcc --diff -- word").ok();
    for wanted in ["gcc -O2", "status 2", "call getchar", "all builds agree"] {
        assert_contains(&text, wanted);
    }
}

#[test]
fn executed_statements_are_counted_exactly() {
    // One statement before the loop, and three in each of ten rounds.
    let sandbox = Sandbox::with(&[("loop.tac", "i = 0\nL: s = s * i\ni = i + 1\nif i < 10 goto L\n")]);
    let json: Value = serde_json::from_str(&sandbox.sh("tacc compare loop.tac --format json").ok()).unwrap();
    let unoptimized = &json["builds"][0];
    assert_eq!((&unoptimized["name"], &unoptimized["total"]["statements"]), (&"-O0".into(), &4.into()));
    assert_eq!(unoptimized["total"]["executed"], 31);
    assert_eq!(json["verdict"]["result"], "agree");
}

#[test]
fn a_disagreement_names_the_pass_and_the_function() {
    // The overflow is undefined, and the optimizer counts on that.
    let program = "#include <stdio.h>\nvolatile int most = 2147483647;\n\
        __attribute__((noinline)) int wraps(int x) { return ((x & 0x7fffffff) + 1) < 0; }\n\
        int main(void) { printf(\"same\\n%d\\n\", wraps(most)); }\n";
    let sandbox = Sandbox::with(&[("overflow.c", program)]);
    let text = sandbox.sh("tacc compare overflow.c; echo ended $?").ok();
    for wanted in [
        "at line 2 of the output, \"1\\n\" against \"0\\n\"",
        "the pass 'dag'",
        "the function 'wraps'",
        "-fsanitize=undefined",
        "ended 3",
    ] {
        assert_contains(&text, wanted);
    }
}

#[test]
fn a_program_that_differs_from_itself_is_said_to() {
    let program = "#include <stdio.h>\n#include <unistd.h>\nint main(void) { printf(\"%d\\n\", getpid()); }\n";
    let text = Sandbox::with(&[("pid.c", program)]).sh("tacc compare pid.c --runs 1; echo ended $?").ok();
    assert_contains(&text, "differs from itself");
    assert_contains(&text, "ended 3");
}

#[test]
fn a_run_is_stopped_at_the_time_limit() {
    let sandbox = Sandbox::with(&[("wait.c", "#include <unistd.h>\nint main(void) { pause(); }\n")]);
    assert_contains(&sandbox.sh("tacc compare wait.c --time-limit 1").ends(1), "--time-limit allows more");
}
