//! The command line: what make and configure scripts pass, `run`, and the statuses.

use crate::support::{Sandbox, assert_contains};

const HELLO: (&str, &str) = ("hello.c", "#include <stdio.h>\nint main(void) { puts(\"hello\"); }\n");
const VALUE: (&str, &str) = ("value.c", "#include <stdio.h>\nint main(void) { printf(\"%d\\n\", VALUE); }\n");

#[test]
fn outputs_get_the_usual_names() {
    let sandbox = Sandbox::with(&[("src/hello.c", HELLO.1), ("other.v2.c", "int other;")]);
    assert_eq!(sandbox.sh("tacc src/hello.c && ./a.out").ok(), "hello\n");
    sandbox.sh("tacc -c src/hello.c other.v2.c && tacc -S src/hello.c && tacc -fsyntax-only other.v2.c").ok();
    assert_eq!(sandbox.files(), ["a.out", "hello.o", "hello.s", "other.v2.c", "other.v2.o", "src", "src/hello.c"]);
    assert_eq!(sandbox.sh("tacc hello.o other.v2.o -oprogram && ./program").ok(), "hello\n");
}

#[test]
fn options_without_a_value_leave_the_next_file_alone() {
    let sandbox = Sandbox::with(&[HELLO]);
    for option in
        ["-O", "-W", "-g", "-MD", "-MMD", "-Os", "-O3", "-ggdb3", "-pipe", "-pthread", "-pedantic", "-ansi", "-s", "-w"]
    {
        assert_eq!(sandbox.sh(&format!("rm -f a.out; tacc {option} hello.c && ./a.out")).ok(), "hello\n");
    }
}

#[test]
fn a_distributions_flags_are_accepted() {
    let flags = "-g -O2 -ffile-prefix-map=/a=. -fstack-protector-strong -fstack-clash-protection -Wformat -Werror=format-security \
                 -fcf-protection -Wdate-time -Wconversion -Wno-sign-conversion -Wp,-D_FORTIFY_SOURCE=2 -march=x86-64 -mtune=generic -m64 -fno-plt -fexceptions \
                 -fno-omit-frame-pointer -funroll-loops -ffunction-sections -Wa,--noexecstack --param ssp-buffer-size=4 \
                 -std=gnu99 -Wl,-z,relro -Wl,--as-needed -fPIE -pie";
    let run = Sandbox::with(&[HELLO]).sh(&format!("tacc {flags} hello.c && ./a.out"));
    assert_eq!(
        (&run.stdout[..], &run.stderr[..]),
        ("hello\n", "tacc: warning: tacc does not have -fcf-protection, and ignores it\n")
    );
}

#[test]
fn macros_and_flags_count_in_their_order() {
    let sandbox = Sandbox::with(&[VALUE, ("five.h", "#define VALUE 5\n")]);
    let value = |options: &str| sandbox.sh(&format!("tacc run value.c {options}")).ok();
    assert_eq!(value("-DVALUE=1 -UVALUE -D VALUE=2"), "2\n");
    assert_eq!(value("-UVALUE -DVALUE"), "1\n");
    assert_eq!(value("-include five.h"), "5\n");
    assert_eq!(value("-Wp,-DVALUE=6"), "6\n");
    assert_eq!(value("'-DVALUE=(char)200' -fsigned-char -funsigned-char"), "200\n");
    assert_eq!(value("'-DVALUE=(char)200' -funsigned-char -fno-unsigned-char"), "-56\n");
    assert_eq!(value("'-DVALUE=(int)__STDC_VERSION__' -std=c11 -std=c99"), "199901\n");
    assert_contains(&sandbox.sh("tacc value.c -DVALUE -UVALUE").ends(1), "VALUE");
}

#[test]
fn headers_are_found_in_the_folders_named() {
    let sandbox = Sandbox::with(&[("a/x.h", "first"), ("b/x.h", "second"), ("main.c", "#include <x.h>\n")]);
    assert_eq!(sandbox.sh("tacc -E -P -isystem a -I b main.c").ok().trim(), "second");
    assert_eq!(sandbox.sh("tacc -E -P -idirafter b -isystema main.c").ok().trim(), "first");
}

#[test]
fn standard_input_and_languages() {
    let sandbox = Sandbox::with(&[HELLO, ("hello.txt", HELLO.1), ("other.c", "int other;")]);
    assert_eq!(sandbox.sh("tacc -x c - < hello.c && ./a.out").ok(), "hello\n");
    assert_eq!(sandbox.sh("tacc -c other.c && tacc run -xc hello.txt -x none other.o").ok(), "hello\n");
    assert_eq!(sandbox.sh("tacc show tac hello.c | tacc run -").ok(), "hello\n");
    assert_eq!(sandbox.sh("echo 'x := 1' | tacc show tac -x tac -").ok(), "x = 1\n");
    assert_contains(&sandbox.sh("tacc -E -dM - < /dev/null").ok(), "#define __x86_64__ 1");
    assert_contains(&sandbox.sh("echo 'int x = ;' | tacc -c - -o x.o").ends(1), "<stdin>:1:9: error:");
}

#[test]
fn response_files() {
    let sandbox = Sandbox::with(&[
        VALUE,
        ("outer", "@inner\n-o \"my program\" value.c"),
        ("inner", "'-DVALUE=1 +'\\ 2"),
        ("loop", "@loop"),
    ]);
    assert_eq!(sandbox.sh("tacc @outer && './my program'").ok(), "3\n");
    assert_contains(&sandbox.sh("tacc @loop").ends(2), "response files");
}

#[test]
fn rules_for_make() {
    let source = "#include <errno.h>\n#include \"my file.h\"\nint main(void) {}\n";
    let sandbox = Sandbox::with(&[("src/main.c", source), ("src/my file.h", ""), ("obj/keep", "")]);
    assert_eq!(sandbox.sh("tacc -MM src/main.c").ok(), "main.o: src/main.c src/my\\ file.h\n");
    assert_contains(&sandbox.sh("tacc -M src/main.c").ok(), "/errno.h");
    assert_eq!(
        sandbox.sh("tacc -MMD -MP -c src/main.c -o obj/m.o && cat obj/m.d").ok(),
        "obj/m.o: src/main.c src/my\\ file.h\nsrc/my\\ file.h:\n"
    );
    assert_eq!(
        sandbox.sh("tacc -MMD -MT 'a b' -MQ '$c' -MF rule -c src/main.c && cat rule").ok(),
        "a b $$c: src/main.c src/my\\ file.h\n"
    );
}

#[test]
fn a_wrong_command_line_gets_status_2_and_the_nearest_flag() {
    let sandbox = Sandbox::with(&[HELLO]);
    let cases = [
        ("", "no input files"),
        ("-shard hello.c", "'-shared'"),
        ("-stdc=c99 hello.c", "'-std='"),
        ("-fwarpv hello.c", "-fwrapv"),
        ("-fno-strict-alias hello.c", "-fno-strict-aliasing"),
        ("--verfy hello.c", "'--verify'"),
        ("-fshort-enums hello.c", "does not have -fshort-enums"),
        ("-fsanitize=thread hello.c", "undefined"),
        ("-m32 hello.c", "x86-64"),
        ("-std=c++11 hello.c", "c17"),
        ("--passes=flow,dga hello.c", "'dag'"),
        ("--registers 1 hello.c", "2 to 15"),
        ("-c hello.c hello.c -o x.o", "-o names one output"),
        ("hello.c -o", "-o needs a value"),
        ("run hello.c --set x=1", "fragment"),
        ("show tca hello.c", "possible values"),
    ];
    for (arguments, message) in cases {
        assert_contains(&sandbox.sh(&format!("tacc {arguments}")).ends(2), message);
    }
    assert_eq!(sandbox.files(), ["hello.c"]);
}

#[test]
fn errors_in_several_files_come_in_the_files_order() {
    let sandbox = Sandbox::with(&[("a.c", "int a = x;"), ("b.c", "int b;"), ("c.c", "int c = y;")]);
    let errors = sandbox.sh("tacc -c a.c b.c c.c").ends(1);
    let places: Vec<&str> = errors.lines().filter_map(|line| Some(line.split_once(": error: ")?.0)).collect();
    assert_eq!(places, ["a.c:1:9", "c.c:1:9"]);
    assert!(!errors.contains('\x1b'), "colour without a terminal");
    assert_eq!(sandbox.files(), ["a.c", "b.c", "b.o", "c.c"]);
}

#[test]
fn run_passes_on_arguments_input_and_status() {
    let echo = "#include <stdio.h>\nint main(int argc, char **argv) { while (*argv) puts(*argv++); putchar(getchar()); return argc; }";
    let sandbox = Sandbox::with(&[("echo.c", echo)]);
    let run = sandbox.sh("echo x | tacc run echo.c -- -O 'a b' @c -dumpversion");
    assert_eq!((run.status, &run.stdout[..]), (5, "echo\n-O\na b\n@c\n-dumpversion\nx"));
    assert_eq!(sandbox.files(), ["echo.c"]);
}

#[test]
fn run_names_the_signal_of_a_crash() {
    let sandbox = Sandbox::with(&[("crash.c", "int *volatile nowhere; int main(void) { return *nowhere; }")]);
    let message = sandbox.sh("ulimit -c 0; tacc run crash.c").ends(128 + 11);
    assert_contains(&message, "SIGSEGV");
    assert_contains(&message, "-fsanitize=undefined");
}

#[test]
fn tacc_describes_itself() {
    let sandbox = Sandbox::with(&[HELLO]);
    assert_eq!(sandbox.sh("tacc --version | head -1").ok(), format!("tacc {}\n", env!("CARGO_PKG_VERSION")));
    assert_contains(&sandbox.sh("tacc -v").ends(0), "tacc version");
    assert_contains(&sandbox.sh("tacc --help").ok(), "Examples:");
    assert_contains(&sandbox.sh("tacc run --help").ok(), "--live-out");
    assert_contains(&sandbox.sh("tacc --list-passes").ok(), "\npack ");
    let manual = sandbox.sh("tacc man").ok();
    [".TH tacc 1", "TACC COMPARE", r"\-\-time\-limit"].into_iter().for_each(|text| assert_contains(&manual, text));
    assert_contains(&sandbox.sh("tacc completions fish").ok(), "subcommand show\" -l function");
    assert_eq!(sandbox.sh("source <(tacc completions bash); COMP_WORDS=(tacc run --veri) COMP_CWORD=2; _tacc tacc --veri run; echo $COMPREPLY").ok(), "--verify\n");
    let times = sandbox.sh("tacc -O1 --time-passes hello.c").ends(0);
    ["\ndag ", "\nallocate ", "\nlink "].into_iter().for_each(|stage| assert_contains(&times, stage));
}
