//! What tacc says of wrong programs. Each file under `tests/diagnostics` is a case, with its messages in `NAME.snap`.

use crate::support::{Sandbox, for_each_case};

/// The messages are the same at every level, and the status is 1 just if one of them is an error.
#[test]
fn messages() {
    for_each_case("tests/diagnostics", |case, sandbox| {
        let compile = |level| {
            sandbox.sh_in(
                case.folder(),
                &format!("tacc -c -Wall {level}{} {} -o $OUT/a.o", case.options(), case.file_name()),
            )
        };
        let run = compile("-O0");
        assert_eq!(run.status, i32::from(run.stderr.contains(": error: ")), "{run:#?}");
        assert_eq!(compile("-O2").stderr, run.stderr);
        case.assert_snapshot(&run.stderr);
    });
}

#[test]
fn flags_choose_warnings_and_make_errors_of_them() {
    let sandbox = Sandbox::with(&[("a.c", "int f(void) { int unused; return 1 / 0; }\n")]);
    let expectations = [
        ("", "warning -Wdiv-by-zero"),
        ("-w -Wall", ""),
        ("-Wall", "warning -Wunused-variable, warning -Wdiv-by-zero"),
        ("-Wno-unused-variable -Wall", "warning -Wdiv-by-zero"),
        ("-Wno-div-by-zero -Wunused", "warning -Wunused-variable"),
        ("-Werror", "error -Werror=div-by-zero"),
        ("-Werror -Wno-error=div-by-zero", "warning -Wdiv-by-zero"),
        ("-Werror=unused-variable", "error -Werror=unused-variable, warning -Wdiv-by-zero"),
    ];
    for (flags, expected) in expectations {
        let stderr = sandbox.sh(&format!("tacc -c {flags} a.c")).ends(expected.contains("error ").into());
        let summary =
            |line: &str| Some(format!("{} {}", line.split(": ").nth(1)?, line.strip_suffix(']')?.rsplit('[').next()?));
        assert_eq!(stderr.lines().filter_map(summary).collect::<Vec<_>>().join(", "), expected, "{flags}");
    }
}

#[test]
fn twenty_errors_are_enough() {
    let text: String = (0..50).map(|number| format!("int a{number} = missing{number};\n")).collect();
    let stderr = Sandbox::with(&[("a.c", &text)]).sh("tacc -c a.c").ends(1);
    assert_eq!(stderr.matches(": error: ").count(), 20);
    assert!(stderr.ends_with("tacc stops after 20 errors\n"), "{stderr}");
}

#[test]
fn run_shows_the_near_certain_warnings() {
    let text = "#include <stdio.h>\nint half(int n) { if (n) return n / 2; }\n\
                int main(void) { int unused, unset, pair[2]; if (half(2) == 5) printf(\"%s\", unset + pair[2]); }\n";
    let sandbox = Sandbox::with(&[("a.c", text)]);
    let names = |command: &str| {
        let stderr = sandbox.sh(command).ends(0);
        let mut names: Vec<_> =
            stderr.lines().filter_map(|line| line.strip_suffix(']')?.rsplit("[-W").next()).collect();
        names.sort_unstable();
        names.join(" ")
    };
    assert_eq!(names("tacc run a.c"), "array-bounds format return-type uninitialized");
    assert_eq!(names("tacc run -Werror -Wno-format a.c"), "array-bounds return-type uninitialized");
    assert_eq!(names("tacc run -w a.c"), "");
    assert_eq!(names("tacc a.c"), "");
}

#[test]
fn a_void_pointer_may_point_to_an_atomic_object() {
    let sandbox = Sandbox::with(&[("own.c", "void *any(_Atomic int *count) { return count; }")]);
    assert_eq!(sandbox.sh("tacc -Wall -c own.c").ends(0), "");
}
