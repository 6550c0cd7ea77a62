//! The files of one link are optimized together, and every symbol must still mean what it does to the linker.

use crate::support::{Sandbox, assert_contains};

const MAIN: &str = "int scale(int); extern int factor; int main(int n, char **v) { return scale(n + 1) + factor; }";
const SCALE: &str = "int factor = 7; int scale(int x) { return x * factor; } int never_called(void) { return 1; }";

/// Links `program` with each linker. It must end with `status`. Gives its symbols.
#[track_caller]
fn symbols(sandbox: &Sandbox, inputs: &str, status: i32) -> String {
    for linker in ["-fuse-ld=system", ""] {
        sandbox.sh(&format!("tacc -w --verify {linker} {inputs} -o program")).ok();
        sandbox.sh("LD_LIBRARY_PATH=. ./program").ends(status);
    }
    sandbox.sh("nm program").ok()
}

#[track_caller]
fn assert_combined(symbols: &str, is_combined: bool) {
    for name in ["scale", "factor", "never_called"] {
        assert_eq!(symbols.contains(name), !is_combined, "{name} in:\n{symbols}");
    }
}

#[test]
fn functions_and_constants_cross_files_and_what_is_unused_goes() {
    let sandbox = Sandbox::with(&[("main.c", MAIN), ("scale.c", SCALE)]);
    for (options, is_combined) in
        [("-O2", true), ("-Os", true), ("-O1", false), ("-O2 -fno-lto", false), ("-O2 -rdynamic", false)]
    {
        assert_combined(&symbols(&sandbox, &format!("{options} main.c scale.c"), 21), is_combined);
    }
}

#[test]
fn objects_carry_their_code_and_suit_any_linker() {
    let sandbox = Sandbox::with(&[("main.c", MAIN), ("scale.c", SCALE)]);
    sandbox.sh("tacc -O2 -flto -c main.c scale.c && gcc main.o scale.o -o by_gcc && ./by_gcc").ends(21);
    assert_combined(&symbols(&sandbox, "main.o scale.o", 21), true);
    assert_combined(&symbols(&sandbox, "-O2 -flto main.c scale.o", 21), true);
    sandbox.sh("ar rc libscale.a scale.o").ok();
    assert_combined(&symbols(&sandbox, "main.o -L. -lscale", 21), false);
}

#[test]
fn code_is_not_used_once_a_tool_has_changed_the_object() {
    let other = "int factor = 1; int scale(int x) { return x; }";
    let sandbox = Sandbox::with(&[("main.c", MAIN), ("scale.c", SCALE), ("other.c", other)]);
    sandbox.sh("tacc -O2 -flto -c *.c && objcopy --localize-symbol scale --localize-symbol factor scale.o").ok();
    symbols(&sandbox, "main.o scale.o other.o", 3);
}

#[test]
fn each_file_keeps_its_options() {
    let wraps = "int grows(int x) { return x + 1 > 0 || x < 0; }";
    let main = "int grows(int); volatile int most = 0x7fffffff; int main(void) { return grows(most); }";
    let sandbox = Sandbox::with(&[("wraps.c", wraps), ("main.c", main)]);
    sandbox.sh("tacc -O2 -flto -fwrapv -c wraps.c && tacc -O2 -flto -c main.c").ok();
    assert!(!symbols(&sandbox, "main.o wraps.o", 0).contains("grows"));
    sandbox.sh("tacc -O2 -flto -fwrapv -fstack-protector-all -c wraps.c").ok();
    assert_contains(&symbols(&sandbox, "main.o wraps.o", 0), "__stack_chk_fail");
}

#[test]
fn statics_of_one_name_stay_apart_and_common_symbols_join() {
    let one = "static int n = 1; static int get(void) { return n++; } int shared[2]; int one(void) { return get() + shared[1]; }";
    let two = "int n = 20; int shared[4] = {0, 100}; int get(void) { return n++; } int one(void);\n\
        int main(void) { return one() + get(); }";
    symbols(&Sandbox::with(&[("one.c", one), ("two.c", two)]), "-O2 -fcommon one.c two.c", 121);
}

#[test]
fn what_foreign_code_mentions_stays() {
    let main = "int hits; int back(void) { return ++hits; } int foreign(void); int main(void) { int x = foreign(); return x + hits; }";
    let foreign = "extern int hits; int back(void); int foreign(void) { hits = 10; return back(); }";
    let by_asm = "__asm__(\".globl foreign\\nforeign: movl $10, hits(%rip)\\njmp back\");";
    let sandbox = Sandbox::with(&[("main.c", main), ("foreign.c", foreign), ("asm.c", by_asm)]);
    sandbox.sh("gcc -c -fPIC foreign.c && ar rc libstatic.a foreign.o && gcc -shared foreign.o -o libshared.so").ok();
    for other in ["foreign.o", "libstatic.a", "-L. -lshared", "asm.c"] {
        symbols(&sandbox, &format!("-O2 main.c {other}"), 22);
    }
}

#[test]
fn the_c_library_still_finds_the_programs_malloc() {
    let heap = "static _Alignas(16) char heap[1 << 16]; int used;\n\
        void *malloc(unsigned long n) { return heap + (used += 1024); } void free(void *p) {}";
    let main =
        "char *strdup(const char *); extern int used; int main(void) { int x = *strdup(\"\\5\"); return x + !!used; }";
    symbols(&Sandbox::with(&[("heap.c", heap), ("main.c", main)]), "-O2 main.c heap.c", 6);
}

#[test]
fn weak_and_wrapped_symbols_resolve_as_the_linker_has_them() {
    let sandbox = Sandbox::with(&[
        ("weak.c", "__attribute__((weak)) int pick(void) { return 1; } int main(void) { return pick(); }"),
        ("strong.c", "int pick(void) { return 2; }"),
        (
            "user.c",
            "int pick(void); __attribute__((weak)) int absent(void); int main(void) { return pick() + !absent; }",
        ),
        ("wrap.c", "int __real_pick(void); int __wrap_pick(void) { return 10 * __real_pick(); }"),
    ]);
    symbols(&sandbox, "-O2 weak.c strong.c", 2);
    symbols(&sandbox, "-O2 user.c strong.c", 3);
    symbols(&sandbox, "-O2 user.c strong.c wrap.c -Wl,--wrap=pick", 21);
    symbols(&sandbox, "-O2 user.c strong.c wrap.c -Wl,--defsym,__real_pick=pick,--defsym,absent=main", 2);
    assert_contains(&sandbox.sh("tacc -O2 user.c strong.c strong.c").ends(1), "pick");
}

#[test]
fn a_shared_library_keeps_its_exports_and_lets_them_be_replaced() {
    let sandbox = Sandbox::with(&[
        ("outer.c", "int inner(void), secret(void); int outer(void) { return inner() + secret(); }"),
        (
            "inner.c",
            "int inner(void) { return 1; } __attribute__((visibility(\"hidden\"))) int secret(void) { return 10; }",
        ),
        ("main.c", "int outer(void); int inner(void) { return 2; } int main(void) { return outer(); }"),
    ]);
    assert!(!sandbox.sh("tacc -O2 -shared outer.c inner.c -o libboth.so && nm libboth.so").ok().contains("secret"));
    symbols(&sandbox, "-O2 main.c -L. -lboth", 12);
}

#[test]
fn constructors_run_in_the_order_of_their_files() {
    let step = |digit: u8| {
        format!(
            "extern int order; __attribute__((constructor)) static void step(void) {{ order = order * 4 + {digit}; }}"
        )
    };
    let main = "int order; int main(void) { return order; }";
    let sandbox = Sandbox::with(&[("main.c", main), ("a.c", &step(1)), ("b.c", &step(2)), ("c.c", &step(3))]);
    sandbox.sh("gcc -c b.c").ok();
    symbols(&sandbox, "-O2 main.c a.c b.o c.c", 27);
}
