//! `tacc compare`.

use serde_json::Value;

use crate::support::{Sandbox, assert_contains};

const COUNT: &str = "#include <stdio.h>\n#include <string.h>\n\
    int main(int argc, char **argv) { int n = 0; while (getchar() != EOF) n += 10; return n + strlen(argv[1]); }\n";

fn json(sandbox: &Sandbox, arguments: &str) -> Value {
    serde_json::from_str(&sandbox.sh(&format!("tacc compare {arguments} --format json")).ok()).unwrap()
}

#[test]
fn every_build_gets_the_same_arguments_and_input() {
    let sandbox = Sandbox::with(&[("count.c", COUNT), ("input", "hello")]);
    for line in ["tacc compare count.c < input", "cat input | tacc compare count.c"] {
        let text = sandbox.sh(&format!("{line} --with gcc --diff -- abc")).ok();
        assert_eq!(text.matches("status 53").count(), 4, "{text}");
        ["gcc -O2", "= call getchar()", "  call getchar", "all builds agree"]
            .iter()
            .for_each(|wanted| assert_contains(&text, wanted));
    }
}

#[test]
fn input_that_never_ends_is_not_waited_for() {
    let sandbox = Sandbox::with(&[
        ("deaf.c", "int main(void) {}"),
        ("one.c", "int getchar(void); int main(void) { return getchar(); }"),
    ]);
    assert_contains(&sandbox.sh("mkfifo pipe; tacc compare deaf.c <> pipe").ok(), "all builds agree");
    assert_contains(&sandbox.sh("yes | tacc compare one.c").ok(), "status 121");
}

#[test]
fn another_compiler_gets_the_options_that_say_what_the_program_is() {
    let program = "#include <math.h>\n#include \"base.h\"\nvolatile double x = BASE;\n\
        int main(void) { return (int)exp(x) + ((char)200 > 0) + __STDC_VERSION__ % 100 + EXTRA; }";
    let sandbox = Sandbox::with(&[("main.c", program), ("include/base.h", "#define BASE 1"), ("x.tac", "x = 1")]);
    let report =
        json(&sandbox, "main.c -Iinclude -DEXTRA=9 -UEXTRA -DEXTRA=20 -std=c11 -funsigned-char -lm --with gcc");
    assert_eq!((&report["builds"][3]["ending"], &report["verdict"]["result"]), (&"status 35".into(), &"agree".into()));
    assert_contains(&sandbox.sh("tacc compare x.tac --with gcc").ends(2), "as C");
}

#[test]
fn another_compiler_gets_the_features_of_the_processor() {
    let program = "int main(void) { return __SSSE3__ + __POPCNT__; }";
    let report = json(&Sandbox::with(&[("main.c", program)]), "main.c -march=core2 -mpopcnt --with gcc --runs 1");
    assert_eq!(report["builds"][3]["ending"], "status 2");
}

#[test]
fn without_objdump_another_compilers_instructions_are_said_to_be_missing() {
    let sandbox = Sandbox::with(&[("main.c", "int main(void) {}")]);
    let line = "mkdir bin; ln -s $(command -v tacc) bin; PATH=$PWD/bin tacc compare main.c --with tacc --runs 1";
    assert_contains(&sandbox.sh(line).ends(0), "cannot run 'objdump'");
}

#[test]
fn statements_after_an_exit_are_not_counted() {
    let program =
        "void exit(int); int g; void leave(void) { if (!g) exit(0); }\nint main(void) { leave(); g = 1; g = 2; }";
    let report = json(&Sandbox::with(&[("exit.c", program)]), "exit.c");
    // A load, a test and the call of exit; and in main just the call.
    let executed = |function: usize| report["builds"][0]["functions"][function]["executed"].clone();
    assert_eq!([executed(0), executed(1)], [3, 1]);
}

#[test]
fn executed_statements_are_counted_exactly() {
    // One statement before the loop, and three in each of ten rounds.
    let sandbox = Sandbox::with(&[("loop.tac", "i = 0\nL: s = s * i\ni = i + 1\nif i < 10 goto L\n")]);
    let json = json(&sandbox, "loop.tac");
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
    let sandbox = Sandbox::with(&[("wait.c", "#include <unistd.h>\nint main(void) { alarm(0); pause(); }\n")]);
    assert_contains(&sandbox.sh("tacc compare wait.c --time-limit 1").ends(1), "--time-limit allows more");
}

#[test]
fn another_compiler_has_the_sizes_that_its_symbols_give() {
    let sandbox = Sandbox::with(&[("two.c", "int one(int x) { return x - 1; }\nint main(int n) { return one(n); }")]);
    let sizes =
        sandbox.sh("gcc -w -O0 two.c && nm -S -t d a.out | awk '/ (one|main)$/ { sum += $2 } END { print sum }'").ok();
    let report = json(&sandbox, "two.c -w --with 'gcc -O0' --runs 1");
    assert_eq!(report["builds"][3]["total"]["bytes"].to_string(), sizes.trim());
    let instructions = sandbox.sh("gcc -w -O0 -S two.c -o - | grep -cP '^\\t[a-z]'").ok();
    assert_eq!(report["builds"][3]["total"]["instructions"].to_string(), instructions.trim());
    assert_eq!(report["builds"][3]["functions"][0]["name"], "one");
    assert_eq!(report["builds"][3]["runs"], 1);
    assert_contains(&sandbox.sh("tacc compare two.c -w --runs 1").ok(), "a speed in brackets");
}
