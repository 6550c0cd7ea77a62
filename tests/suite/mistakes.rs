//! `-fsanitize=address` and the reports of crashes. In each file under `tests/mistakes`, each function `void NAME(void)`
//! makes one mistake, and `NAME.snap` has the reports, which are the same at every level.

use crate::support::{Case, Sandbox, assert_contains, cases, project_path};

/// What `command` and each function's name say on standard error, and how they end.
fn reports(case: &Case, sandbox: &Sandbox, command: &str) -> String {
    let names = case.text.lines().filter_map(|line| Some(line.strip_prefix("void ")?.split_once("(void)")?.0));
    let report = |name: &str| {
        let run = sandbox.sh_in(case.folder(), &format!("ulimit -c 0; ulimit -s 8192; {command} {name}"));
        // How deep a recursion gets depends on the level. glibc's own words depend on its version.
        let is_steady =
            |line: &&str| ![" calls deep", "free(): ", "Assertion `"].iter().any(|text| line.contains(text));
        let lines: String = run.stderr.lines().filter(is_steady).flat_map(|line| [line, "\n"]).collect();
        format!("== {name}: status {}\n{lines}", run.status)
    };
    names.map(report).collect::<Vec<_>>().join("\n")
}

#[test]
fn each_mistake_with_memory_is_placed_and_described() {
    let (folder, sandbox) = (project_path("tests/mistakes/address"), Sandbox::with(&[]));
    for options in ["-O0 -g", "-O1 -fuse-ld=system -fPIC", "-O2 -D_FORTIFY_SOURCE=2"] {
        let build = format!("tacc -w --verify -fsanitize=address,shift {options} *.c ../parts/main.c -o $OUT/a.out");
        sandbox.sh_in(&folder, &build).ok();
        cases(&folder).iter().for_each(|case| case.assert_snapshot(&reports(case, &sandbox, "exec $OUT/a.out")));
    }
    assert_eq!(sandbox.sh("ASAN_OPTIONS=detect_leaks=0 ./a.out leaks").ends(0), "");
}

#[test]
fn a_right_program_passes_the_checks() {
    let (folder, sandbox) = (project_path("tests/mistakes/parts"), Sandbox::with(&[]));
    let output = |compiler: &str| {
        let build = format!(
            "gcc -O2 -c unchecked.c -o $OUT/unchecked.o && {compiler} -fPIC -shared plugin.c -o $OUT/plugin.so && \
             {compiler} harmless.c $OUT/unchecked.o -o $OUT/a.out"
        );
        sandbox.sh_in(&folder, &build).ok();
        sandbox.sh("./a.out 2>&1").ok()
    };
    let expected = output("gcc -w");
    for options in ["-O0 -fsanitize=address,undefined", "-O2 -g -fsanitize=address"] {
        assert_eq!(output(&format!("tacc --verify {options}")), expected, "{options}");
    }
}

#[test]
fn checked_code_keeps_its_places_in_a_library_and_through_the_assembler() {
    let library = "int table[2];\nint get(int *at) {\n__asm__(\"nop; nop\");\nreturn at[2]; }\n";
    let main = "extern int table[]; int get(int *);\nint main(void) { return get(table); }\n";
    let sandbox = Sandbox::with(&[("get.c", library), ("main.c", main)]);
    sandbox.sh("tacc -fsanitize=address -O2 -fPIC -shared get.c -o get.so && tacc -fsanitize=address -c main.c").ok();
    let report = sandbox.sh("tacc -fsanitize=address main.o ./get.so && ./a.out").ends(1);
    assert_contains(&report, "get.c:4:8: runtime error: out of bounds: this reads past the end of 'table'");
    assert_contains(&report, "main.c:2:25: note: 'get' was called here, by 'main'");
    assert_contains(&sandbox.sh("tacc main.o").ends(1), "must be linked with it");
    assert_contains(&sandbox.sh("tacc -fsanitize=address -static main.o").ends(2), "cannot go with -static");
    assert_contains(&sandbox.sh("tacc -fsanitize=address -static-pie main.o").ends(2), "cannot go with -static");
}

#[test]
fn a_crash_under_run_has_its_place_and_cause() {
    let sandbox = Sandbox::with(&[]);
    for case in cases(&project_path("tests/mistakes/crashes")) {
        for level in ["-O0", "-O2"] {
            let command = format!("tacc run -w -rdynamic {level} ../parts/main.c {} --", case.file_name());
            case.assert_snapshot(&reports(&case, &sandbox, &command));
        }
    }
}

#[test]
fn only_checks_that_are_off_are_suggested() {
    let sandbox = Sandbox::with(&[("wild.c", "int main(void) {\nreturn *(volatile int *)0x100000; }\n")]);
    let message = sandbox.sh("ulimit -c 0; tacc compare --runs 1 -fsanitize=undefined wild.c").stderr;
    assert_contains(&message, "wild.c:2:8: runtime error: invalid pointer");
    assert!(message.contains("-fsanitize=address") && !message.contains("-fsanitize=undefined"), "{message}");
    let message = sandbox.sh("ulimit -c 0; tacc run -fsanitize=address,undefined wild.c").ends(128 + 11);
    assert!(message.starts_with("wild.c:2:8: runtime error") && !message.contains("-fsanitize"), "{message}");
}
