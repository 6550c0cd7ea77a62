//! Input that is long compiles, and input past a stated limit gets an error with its place.

use crate::support::{Sandbox, assert_contains};

fn numbered(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

#[test]
fn long_flat_input_compiles() {
    const COUNT: usize = 10_000;
    let last = COUNT - 1;
    let bodies = [
        format!("return 0{} != {COUNT};", " + one".repeat(COUNT)),
        format!("return !(1{});", " && one".repeat(COUNT)),
        format!("int x = 0; return {}x != {COUNT};", "x++, ".repeat(COUNT)),
        format!("return {} 1;", numbered(COUNT, |n| format!("one * {last} == {n} ? {} : ", last - n))),
        format!("{} return 1;", numbered(COUNT, |n| format!("if (one * {last} == {n}) return {}; else ", last - n))),
        format!("switch (one) {{ {} return 0; }} return 1;", numbered(COUNT, |n| format!("case {n}: "))),
        format!("static int a[] = {{{}}}; return a[{last}] != {last};", numbered(COUNT, |n| format!("{n},"))),
        format!("return sizeof({}) != {COUNT} + 1;", "\"a\" ".repeat(COUNT)),
        format!("\n#if {} 1\n return 0;\n#endif\n return 1;", "0 ? 1 / 0 : ".repeat(COUNT)),
        format!("int é = 1; return é{} != {COUNT};", "+é".repeat(last)),
        "static char zeros[1 << 30] = {0}; return zeros[one << 29];".to_owned(),
    ];
    let sandbox = Sandbox::with(&[]);
    for body in bodies {
        sandbox.write("long.c", format!("int one = 1; int main(void) {{ {body} }}"));
        sandbox.sh("tacc run -Wall long.c").ok();
    }
}

#[test]
fn the_ways_out_of_a_scope_share_its_cleanups() {
    let steps = numbered(100, |n| {
        format!("int v{n} __attribute__((cleanup(drop))); if (n == {n}) return {n}; if (n == -{n}) break;")
    });
    let sandbox = Sandbox::with(&[(
        "many.c",
        &format!("void drop(int *); int f(int n) {{ for (;;) {{ {steps} }} return -1; }}"),
    )]);
    // Once each for the returns, for the breaks, and for the end of the block.
    assert_eq!(sandbox.sh("tacc show tac many.c").ok().matches("call drop").count(), 300);
}

#[test]
fn large_variables_compile() {
    let texts = [
        "char large[1 << 30] = {1};".to_owned(),
        numbered(6, |n| format!("char large{n}[1 << 28] = {{{n}}};")),
        "int f(int i) { int a[4000000] = {[0 ... 3999999] = i}; return a[i]; }".to_owned(),
    ];
    let sandbox = Sandbox::with(&[]);
    for text in texts {
        sandbox.write("large.c", text);
        sandbox.sh("tacc -c large.c -o /dev/null").ok();
    }
}

#[test]
fn running_out_of_memory_is_an_error() {
    let sandbox =
        Sandbox::with(&[("full.c", &numbered(4, |n| format!("char a{n}[1 << 28] = {{[(1 << 28) - 1] = 1}};")))]);
    assert_contains(&sandbox.sh("ulimit -v 400000; tacc -c full.c").ends(1), "out of memory");
    assert_eq!(sandbox.files(), ["full.c"]);
}

/// There are 2^40 ways down to the `int`, and the ABI asks what lies at the end of each.
#[test]
fn unions_of_unions_are_passed() {
    let unions = numbered(40, |n| format!("typedef union {{ u{n} a, b; }} u{};", n + 1));
    let main = "int main(void) { u40 u; *(int *)&u = 7; u = same(u); return *(int *)&u != 7; }";
    let text = format!("typedef int u0; {unions} u40 same(u40 u) {{ return u; }} {main}");
    Sandbox::with(&[("unions.c", &text)]).sh("tacc run unions.c").ok();
}

#[test]
fn input_past_a_limit_is_an_error() {
    const DEPTH: usize = 20_000;
    let nested =
        |open: &str, inside: &str, close: &str| format!("{}{inside}{}", open.repeat(DEPTH), close.repeat(DEPTH));
    let texts = [
        format!("int x = {};", nested("(", "1", ")")),
        format!("int x = {};", nested("~", "1", "")),
        format!("int x = {};", nested("(int)", "1", "")),
        format!("int x = {};", nested("sizeof ", "1", "")),
        format!("int x = {};", nested("{", "1", "}")),
        format!("int {};", nested("(", "x", ")")),
        format!("int {};", nested("*", "x", "")),
        format!("int {};", nested("", "x", "[1]")),
        nested("struct { ", "int x;", " } y;"),
        format!("void f(void) {}", nested("{", "", "}")),
        format!("void f(int x) {{ {} }}", nested("while (x) ", ";", "")),
        format!("int f(int x) {{ return x{}; }}", "+x".repeat(300_000)),
        format!("#if {}\n#endif", nested("(", "1", ")")),
        format!("#define f(x) x\nint x = {};", nested("f(", "1", ")")),
        format!("#define m0 ;\n{}m40", numbered(40, |n| format!("#define m{} m{n} m{n}\n", n + 1))),
        format!("#define m0\n{}m60", numbered(60, |n| format!("#define m{} m{n} m{n}\n", n + 1))),
        format!("#define join(x) x##x\n#define f(x) join(x)\nint {}x{};", "f(".repeat(40), ")".repeat(40)),
        format!("typedef int t0;{}", numbered(DEPTH, |n| format!("typedef struct {{ t{n} m; }} t{};", n + 1))),
        format!("int v0;{}", numbered(DEPTH, |n| format!("typeof(&v{n}) v{};", n + 1))),
        format!("typedef int f0;{}", numbered(40, |n| format!("typedef void (*f{})(f{n}, f{n});", n + 1))),
        format!("int f(void) {{ return {}; }}", nested("({", "1", ";})")),
        format!("void f({});", nested("void (*)(", "void", ")")),
        format!("#if {}\n#endif", nested("__has_include(", "<a>", ")")),
        "#include __FILE__".to_owned(),
        "extern struct big { char a[1 << 30]; } b; void g(); void f(void) { g(b, b, b); }".to_owned(),
        "char huge[1L << 32];".to_owned(),
        "int huge[1L << 40][1L << 40];".to_owned(),
        "char far[1 << 30] = {[(1 << 30) - 1] = 1};".to_owned(),
        "char all[1 << 27] = {[0 ... (1 << 27) - 1] = 1};".to_owned(),
        "int f(void) { char a[1 << 30], b[1 << 30]; return a[0] + b[0]; }".to_owned(),
    ];
    let sandbox = Sandbox::with(&[]);
    for text in texts {
        sandbox.write("past.c", &text);
        let message = sandbox.sh("tacc -c past.c").ends(1);
        assert!(message.starts_with("past.c:") && message.matches("error:").count() == 1, "{message}");
        assert_contains(message.lines().next().unwrap(), "limit");
    }
}
