//! Which definition each symbol gets. The judge is ld: tacc's linker must make a program that behaves the same, or
//! fail where ld fails, or hand the job to ld.

use crate::support::{Sandbox, assert_contains};

/// A sandbox with each source compiled to `NAME.o`, after which `setup` has run.
fn objects(sources: &[(&str, &str)], setup: &str) -> Sandbox {
    let sandbox = Sandbox::with(sources);
    sandbox.sh(&format!("export LD_LIBRARY_PATH=.; tacc -w -fPIC -fcommon -c *.c && {setup}")).ok();
    sandbox
}

/// Links by default and with ld, which must both give `expected`: the program's status, or `None` for a failed link.
/// Gives what `-v` said of the default.
#[track_caller]
fn link(sandbox: &Sandbox, inputs: &str, expected: Option<i32>) -> String {
    let [_, said] = ["-fuse-ld=system", ""].map(|linker| {
        let linked = sandbox.sh(&format!("LD_LIBRARY_PATH=. tacc -v -L. {linker} {inputs} -o program"));
        let status = (linked.status == 0).then(|| sandbox.sh("LD_LIBRARY_PATH=. ./program").status);
        assert_eq!(status, expected, "{linked:#?}");
        linked.stderr
    });
    said
}

#[track_caller]
fn link_in_process(sandbox: &Sandbox, inputs: &str, expected: i32) {
    assert_contains(&link(sandbox, inputs, Some(expected)), "linked in process");
}

#[test]
fn an_archive_serves_what_is_undefined_when_its_turn_comes() {
    let sources = [
        ("main.c", "int top(void); int main(void) { return top(); }"),
        ("top.c", "int pick(void); int top(void) { return pick(); }"),
        ("one.c", "int pick(void) { return 1; }"),
        ("two.c", "int pick(void) { return 2; }"),
        ("random.c", "int rand(void) { return 3; }"),
        ("dice.c", "int rand(void); int main(void) { return rand() == 3; }"),
    ];
    let setup = "ar rc libone.a one.o && ar rc libtop.a two.o top.o && ar rc librandom.a random.o && \
        tacc -shared one.o -o libfirst.so";
    let sandbox = objects(&sources, setup);
    link_in_process(&sandbox, "main.o -lone -ltop", 2);
    link_in_process(&sandbox, "main.o top.o -lone -ltop", 1);
    link_in_process(&sandbox, "main.o -lfirst -ltop", 1);
    link_in_process(&sandbox, "dice.o -lrandom", 1);
    link_in_process(&sandbox, "-lrandom dice.o", 0);
    link(&sandbox, "main.o -ltop one.o", None);
    // Only where ld would fail does a library before its user count.
    assert_eq!(sandbox.sh("tacc -L. -ltop main.o && ./a.out").status, 2);
}

#[test]
fn libraries_have_needs_of_their_own() {
    let sources = [
        ("main.c", "int outer(void); int main(void) { return outer(); }"),
        ("outer.c", "int inner(void); int outer(void) { return inner() + 1; }"),
        ("inner.c", "int hook(void); int inner(void) { return hook() + 1; }"),
        ("hook.c", "int hook(void) { return 5; }"),
        ("hidden.c", "__attribute__((visibility(\"hidden\"))) int hook(void) { return 5; }"),
        ("direct.c", "int inner(void); int main(void) { return inner(); }"),
        ("rival.c", "int inner(void) { return 0; }"),
        ("optional.c", "int hook(void) __attribute__((weak)); int outer(void) { return hook ? hook() : 9; }"),
    ];
    let setup = "tacc -shared inner.o -o libinner.so && tacc -shared outer.o -L. -linner -o libouter.so && \
        tacc -shared optional.o -o liboptional.so && ar rc libhook.a hook.o && ar rc librival.a rival.o";
    let sandbox = objects(&sources, setup);
    link_in_process(&sandbox, "main.o hook.o -louter", 7);
    link_in_process(&sandbox, "main.o hook.o -lrival -louter", 7);
    link_in_process(&sandbox, "main.o hook.o -louter -lrival", 1);
    link_in_process(&sandbox, "direct.o -linner -lhook", 6);
    link_in_process(&sandbox, "main.o -loptional -lhook", 9);
    link_in_process(&sandbox, "main.o -loptional hook.o", 5);
    link(&sandbox, "main.o -louter", None);
    link(&sandbox, "direct.o hidden.o -linner", None);
    assert_contains(&link(&sandbox, "direct.o hook.o -louter", None), "it is in libinner.so");
}

#[test]
fn the_strictest_visibility_counts() {
    let sources = [
        ("main.c", "__attribute__((visibility(\"hidden\"))) int pick(void); int main(void) { return pick(); }"),
        ("one.c", "int pick(void) { return 1; }"),
        ("two.c", "int pick(void) { return 2; }"),
    ];
    let sandbox = objects(&sources, "tacc -shared one.o -o libone.so && ar rc libtwo.a two.o");
    link_in_process(&sandbox, "-rdynamic main.o two.o", 2);
    assert!(!sandbox.sh("nm -D program").ok().contains("pick"));
    link_in_process(&sandbox, "main.o -lone -ltwo", 2);
    link(&sandbox, "main.o -lone", None);
}

#[test]
fn common_symbols_rank_between_weak_and_strong_ones() {
    let sources = [
        ("main.c", "int cells[1], after; int main(void) { cells[after + 1] = 8; return cells[0] + after; }"),
        ("large.c", "_Alignas(256) int cells[100];"),
        ("weak.c", "__attribute__((weak)) int cells[2] = {1};"),
        ("strong.c", "int cells[2] = {2};"),
    ];
    let sandbox = objects(&sources, "ar rc libstrong.a strong.o");
    link_in_process(&sandbox, "weak.o main.o large.o", 0);
    assert_contains(&sandbox.sh("nm -S program").ok(), "00 0000000000000190 B cells\n");
    link_in_process(&sandbox, "main.o strong.o weak.o", 2);
    link(&sandbox, "main.o -lstrong", Some(2));
}

#[test]
fn objects_that_other_tools_changed_go_to_ld() {
    let sources = [
        ("main.c", "extern char mark[] __attribute__((weak)); int main(void) { return mark ? (long)mark & 7 : 0; }"),
        ("table.c", "int first = 4;"),
        ("walk.c", "extern int __start_rows[]; int main(void) { return *__start_rows; }"),
    ];
    let setup = "objcopy --add-symbol mark=3,global table.o absolute.o && \
        objcopy --rename-section .data=rows table.o renamed.o && \
        objcopy --remove-section .note.GNU-stack table.o stack.o && \
        tacc -g -c table.c -o packed.o && objcopy --compress-debug-sections packed.o && \
        objcopy --add-section .extra=table.c table.o extra.o";
    let sandbox = objects(&sources, setup);
    assert_contains(&link(&sandbox, "main.o absolute.o", Some(3)), "special symbol 'mark'");
    assert_contains(&link(&sandbox, "walk.o renamed.o", Some(4)), "has the section 'rows'");
    assert_contains(&link(&sandbox, "main.o stack.o", Some(0)), "stack");
    assert_contains(&link(&sandbox, "main.o extra.o", Some(0)), "has the section '.extra'");
    link(&sandbox, "main.o packed.o", Some(0));
    assert_eq!(sandbox.sh("readelf --debug-dump=info program | grep -c first").ok(), "1\n");
}

#[test]
fn what_only_libgcc_defines_is_found() {
    let source = "int __popcountdi2(long); int main(void) { return __popcountdi2(7); }";
    assert_contains(&link(&objects(&[("main.c", source)], "true"), "main.o", Some(3)), "of libgcc");
}

#[test]
fn stubs_have_an_unwind_entry() {
    let sandbox = objects(&[("main.c", "int puts(const char *); int main(void) { puts(\"\"); }")], "tacc main.o");
    let bounds = sandbox.sh("objdump -h a.out | awk '$2 == \".plt.got\" { print $4, $3 }'").ok();
    let numbers: Vec<u64> = bounds.split_whitespace().map(|word| u64::from_str_radix(word, 16).unwrap()).collect();
    let range = format!("pc={:016x}..{:016x}", numbers[0], numbers[0] + numbers[1]);
    assert_contains(&sandbox.sh("readelf --debug-dump=frames a.out").ok(), &range);
}

#[test]
fn the_build_id_tells_programs_apart() {
    let sandbox = Sandbox::with(&[("main.c", "int main(void) { return VALUE; }")]);
    let id = |options| sandbox.sh(&format!("tacc main.c {options} && readelf -n a.out | grep 'Build ID'")).ok();
    assert_eq!(id("-DVALUE=1"), id("-DVALUE=1"));
    assert_ne!(id("-DVALUE=1"), id("-DVALUE=2"));
    assert_ne!(id("-DVALUE=1 -shared"), id("-DVALUE=2 -shared"));
}

/// ld turns a load from the GOT into a constant, which it can do only for a few instructions.
#[test]
fn ld_rewrites_only_the_instructions_that_it_knows() {
    let text = "int one(void), two(void);\nint (*chosen)(void) = one;\n\
                int main(int count, char **words) { int (*f)(void) = chosen; if (count) f = two; return f() + (f == one); }\n";
    let sandbox =
        Sandbox::with(&[("main.c", text), ("other.c", "int one(void) { return 1; } int two(void) { return 2; }")]);
    assert_contains(&sandbox.sh("tacc -O2 -S -o - main.c | grep cmov").ok(), "two@GOTPCREL");
    sandbox.sh("tacc -O2 -no-pie main.c other.c && ./a.out").ends(2);
}
