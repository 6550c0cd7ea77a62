//! Linking: what tacc's own linker must get right, when it hands over, and what it says.

use crate::support::{Sandbox, assert_contains};

const MAIN: (&str, &str) = ("main.c", "int answer(void);\nint main(void) { return answer() - 42; }\n");
const ANSWER: (&str, &str) = ("answer.c", "int answer(void) { return 42; }\n");

/// What the program prints, which must be the same with both linkers.
fn output_with_both_linkers(sandbox: &Sandbox, arguments: &str) -> String {
    let output = |linker| {
        sandbox.sh(&format!("tacc -fuse-ld={linker} {arguments} -o program && LD_LIBRARY_PATH=. ./program")).ok()
    };
    assert_eq!(output("tacc"), output("system"));
    output("tacc")
}

#[test]
fn no_other_program_is_run() {
    Sandbox::with(&[MAIN, ANSWER]).sh("PATH=/nowhere $(which tacc) main.c answer.c -lm -pthread && ./a.out").ok();
}

#[test]
fn no_segment_is_both_writable_and_executable() {
    let sandbox = Sandbox::with(&[MAIN, ANSWER]);
    for linker in ["tacc", "system"] {
        let segments = sandbox.sh(&format!("tacc -fuse-ld={linker} main.c answer.c && readelf -lW a.out")).ok();
        assert!(!segments.contains("RWE") && segments.contains("GNU_RELRO"), "{segments}");
        assert_contains(segments.lines().find(|line| line.contains("GNU_STACK")).unwrap(), " RW ");
    }
}

#[test]
fn binutils_find_nothing_wrong() {
    let sandbox = Sandbox::with(&[
        MAIN,
        ANSWER,
        ("more.c", "_Thread_local int one = 1, zero; static int count; int *where = &count;"),
    ]);
    assert_eq!(
        sandbox
            .sh("tacc -g -c more.c && tacc -g main.c answer.c more.o && readelf -aw a.out && readelf -a more.o")
            .ends(0),
        ""
    );
    let symbols = sandbox.sh("nm a.out").ok();
    [" T answer\n", " b count\n", " D where\n"].into_iter().for_each(|symbol| assert_contains(&symbols, symbol));
    assert_eq!(sandbox.sh("strip a.out && ./a.out").ends(0), "");
    assert_contains(&sandbox.sh("tacc -s -g main.c answer.c && ./a.out && nm a.out").ends(0), "no symbols");
}

#[test]
fn symbols_get_their_default_versions() {
    let source = "#include <stdlib.h>\n#include <math.h>\nint main(int n, char **v) { return !realpath(\".\", 0) + (int)exp(n - 9); }";
    let sandbox = Sandbox::with(&[("main.c", source)]);
    let imports = sandbox.sh("tacc -fuse-ld=tacc main.c -lm && ./a.out && nm -D a.out").ok();
    assert_contains(&imports, "realpath@GLIBC_2.3\n");
    assert_contains(&imports, "exp@GLIBC_2.29\n");
}

#[test]
fn a_library_and_the_executable_share_functions_data_and_thread_locals() {
    let library = "#include <stdio.h>
        int counter = 1; _Thread_local int theirs = 2; extern _Thread_local int ours;
        int callback(void); int replaced(void) { return 0; }
        void *address_of_puts(void) { return (void *)puts; }
        int sum(void) { return counter + theirs + ours + callback() + replaced(); }";
    let program = "#include <stdio.h>
        extern int counter; extern _Thread_local int theirs; _Thread_local int ours = 300;
        void *address_of_puts(void), *in_data = (void *)puts; int sum(void), *counter_in_data = &counter;
        int callback(void) { return 4000; } int replaced(void) { return 50000; }
        int main(void) {
            ++*counter_in_data, theirs *= 10;
            printf(\"%d %d %d\\n\", sum(), address_of_puts() == (void *)puts, in_data == (void *)puts);
        }";
    let sandbox = Sandbox::with(&[("shared.c", library), ("main.c", program)]);
    for compiler in ["tacc -O2", "gcc"] {
        sandbox.sh(&format!("{compiler} -fPIC -shared shared.c -o libshared.so")).ok();
        for options in ["", "-fPIC"] {
            assert_eq!(output_with_both_linkers(&sandbox, &format!("{options} main.c -L. -lshared")), "54322 1 1\n");
        }
    }
}

#[test]
fn libc_uses_a_programs_own_malloc() {
    let source = "#include <stdio.h>\n#include <string.h>
        static char heap[1 << 16], *next = heap;
        void *malloc(size_t size) { return (next += (size + 15) & -16) - ((size + 15) & -16); }
        void free(void *block) {}
        int main(void) { char *(*volatile copy)(const char *) = strdup; printf(\"%d\\n\", copy(\"x\") == heap); }";
    assert_eq!(output_with_both_linkers(&Sandbox::with(&[("main.c", source)]), "main.c"), "1\n");
}

#[test]
fn rdynamic_lets_plugins_call_back() {
    let host = "#include <dlfcn.h>\n#include <stdio.h>\nint answer(void) { return 42; }
        int main(void) { void *plugin = dlopen(\"./plugin.so\", RTLD_NOW); printf(\"%d\\n\", plugin ? ((int (*)(void))dlsym(plugin, \"ask\"))() : -1); }";
    let sandbox =
        Sandbox::with(&[("host.c", host), ("plugin.c", "int answer(void); int ask(void) { return answer(); }")]);
    sandbox.sh("tacc -shared plugin.c -o plugin.so").ok();
    assert_eq!(output_with_both_linkers(&sandbox, "host.c -ldl -rdynamic"), "42\n");
    assert_eq!(output_with_both_linkers(&sandbox, "host.c -ldl"), "-1\n");
}

#[test]
fn a_backtrace_passes_through_every_frame() {
    let source = "#include <execinfo.h>\n#include <stdio.h>
        __attribute__((noinline)) int depth(int n) { void *frames[64]; volatile char room[n + 1]; room[0] = n ? depth(n - 1) : backtrace(frames, 64); return room[0]; }
        int main(void) { printf(\"%d\\n\", depth(7) - depth(0)); }";
    let sandbox = Sandbox::with(&[("main.c", source)]);
    for level in ["-O0", "-O2"] {
        assert_eq!(output_with_both_linkers(&sandbox, &format!("{level} main.c")), "7\n");
    }
}

#[test]
fn only_the_needed_members_of_an_archive_are_taken() {
    let indirect = ("indirect.c", "int half(void); int answer(void) { return 2 * half(); }");
    let unused = ("unused.c", "int missing(void); int unused(void) { return missing(); }");
    let sandbox = Sandbox::with(&[MAIN, indirect, unused, ("half.c", "int half(void) { return 21; }")]);
    sandbox.sh("tacc -c half.c unused.c indirect.c && ar rcs libparts.a half.o unused.o indirect.o").ok();
    assert_eq!(output_with_both_linkers(&sandbox, "main.c -L . -lparts"), "");
}

#[test]
fn the_rule_for_choosing_a_linker_is_shown() {
    let sandbox = Sandbox::with(&[MAIN, ANSWER]);
    sandbox.sh("tacc -c answer.c && gcc -c answer.c -o foreign.o && ar rcs libforeign.a foreign.o").ok();
    let cases = [
        ("answer.o", "linked in process"),
        ("foreign.o", "with ld, because 'foreign.o' was not compiled by tacc"),
        ("libforeign.a", "because 'libforeign.a(foreign.o)' was not compiled by tacc"),
        ("answer.o -static", "because -static was given"),
        ("answer.o -no-pie", "because -no-pie was given"),
        ("answer.o -Wl,-z,now", "because the linker option '-z' was given"),
        ("answer.o -fuse-ld=bfd", "with ld.bfd, because -fuse-ld asks for it"),
    ];
    for (arguments, reason) in cases {
        assert_contains(&sandbox.sh(&format!("rm -f a.out; tacc -v main.c {arguments} && ./a.out")).ends(0), reason);
    }
    assert_contains(&sandbox.sh("tacc -fuse-ld=tacc main.c foreign.o").ends(1), "cannot link this");
    sandbox.sh("tacc -r main.c answer.o -o both.o && tacc both.o && ./a.out && gcc both.o && ./a.out").ok();
}

#[test]
fn symbols_that_do_not_resolve_are_reported_at_their_places() {
    let uses = "double cos(double); int helper(void), prinft(const char *), hidden(void), absent(void);
extern _Thread_local int shared;
int twice = 1;
int main(int count, char **words) {
    return cos(count) + prinft(*words) + hidden() + absent() + shared + helper();
}
";
    let other =
        "int twice = 2, shared;\nstatic int hidden(void) { return 0; }\nint helper(void) { return hidden(); }\n";
    let sandbox = Sandbox::with(&[("uses.c", uses), ("other.c", other)]);
    insta::assert_snapshot!("from_sources", sandbox.sh("tacc uses.c other.c").ends(1));
    insta::assert_snapshot!("from_objects", sandbox.sh("tacc -c uses.c other.c && tacc uses.o other.o").ends(1));
    assert_contains(&sandbox.sh("tacc other.c").ends(1), "undefined reference to 'main'");
    assert_contains(&sandbox.sh("tacc other.c -lnothing").ends(1), "cannot find the library -lnothing");
}

#[test]
fn a_large_zeroed_array_takes_no_room_in_the_file() {
    let sandbox = Sandbox::with(&[(
        "main.c",
        "char big[1 << 30]; int main(int n, char **v) { big[n << 29] = 1; return big[0]; }",
    )]);
    sandbox.sh("tacc main.c && ./a.out && test $(stat -c %s a.out) -lt 50000").ok();
}

#[test]
fn a_static_executable_can_be_position_independent() {
    let main = "_Thread_local int own = 2; int one = 1, *where = &one; int main(void) { return own + *where; }";
    let sandbox = Sandbox::with(&[("main.c", main)]);
    let headers = sandbox.sh("tacc -static-pie main.c && readelf -hld a.out").ok();
    assert!(headers.contains("DYN (") && !headers.contains("INTERP") && !headers.contains("NEEDED"), "{headers}");
    sandbox.sh("./a.out").ends(3);
}

#[test]
fn headers_and_libraries_come_from_under_the_sysroot() {
    let main =
        "#include <stddef.h>\n#include <stdio.h>\n#include <more.h>\nint own(void) { return OTHER + MORE + answer(); }";
    let header = ("root/usr/include/stdio.h", "#define OTHER 1\nint answer(void);");
    let sandbox = Sandbox::with(&[("own.c", main), ANSWER, header, ("root/opt/more.h", "#define MORE 2")]);
    sandbox.sh("mkdir root/usr/lib && tacc -c answer.c && ar rc root/usr/lib/libm.a answer.o").ok();
    let link = "tacc --sysroot=root -I=/opt -shared -nostdlib own.c -lm -o own.so";
    assert_contains(&sandbox.sh(&format!("{link} && nm own.so")).ok(), "T answer");
    assert_eq!(sandbox.sh("tacc --sysroot root -print-sysroot").ok(), "root\n");
    assert_contains(&sandbox.sh("tacc --sysroot=root answer.o").ends(1), "cannot find the C library's");
}
