//! Restructured and vectorized loops: what they compute on each kind of processor, and what tacc says of them.
//!
//! Each program in `tests/loops` breaks what some pass would like to assume, and must print what it prints under gcc.

use crate::support::{Sandbox, assert_contains, for_each_case};

#[test]
fn each_version_computes_the_same() {
    for_each_case("tests/loops", |case, sandbox| {
        let (expected, source) = (case.output_under_gcc(sandbox), case.folder().join(case.file_name()));
        let build = |options: &str| format!("tacc -O2 -w --verify {options} {} -lm -o built", source.display());
        assert_eq!(sandbox.sh(&format!("{} && ./built", build(""))).ok(), expected);
        assert_eq!(sandbox.sh("qemu-x86_64 -cpu qemu64 ./built").ok(), expected, "without AVX2");

        assert_eq!(sandbox.sh(&format!("{} && ./built", build("-march=x86-64"))).ok(), expected);
    });
}

const LOOPS: &str = "int puts(const char *);
float a[100][100];
void scale(float *to, float *from, int n) {
    for (int i = 0; i < n; i++) to[i] = 2 * from[i];
}
void skewed(void) {
    for (int i = 1; i < 100; i++)
        for (int j = 1; j < 99; j++) a[i][j] = a[i - 1][j + 1] + a[i][j - 1];
}
float sum(float *v, int n) {
    float s = 0;
    for (int i = 0; i < n; i++) s += v[i];
    return s;
}
void talk(int n) {
    while (n--) puts(\"\");
}
";

fn remarks(options: &str) -> String {
    Sandbox::with(&[("a.c", LOOPS)]).sh(&format!("tacc -O2 -c --remarks {options} a.c 2>&1")).ok()
}

#[test]
fn remarks_say_what_was_done_or_what_stood_in_the_way() {
    let said = remarks("");
    assert_contains(
        &said,
        "a.c:4:21: remark: vectorized with AVX2, 8 iterations at a time, if a test at run time allows",
    );
    assert_contains(&said, "may store what `a[i - 1][j + 1]` loads in a later iteration");
    assert_contains(&said, "a.c:12:21: remark: not vectorized");
    assert_contains(&said, "a.c:16:12: remark: not vectorized: it calls `puts(\"\")`");
}

#[test]
fn options_say_what_the_vectorizer_may_do() {
    assert_contains(&remarks("-ffast-math"), "a.c:12:21: remark: vectorized with AVX2");
    assert_contains(&remarks("-march=x86-64"), "a.c:4:21: remark: vectorized with SSE, 4 iterations");
    assert!(!remarks("-march=x86-64-v3").contains("the processor has"));
    assert!(!remarks("-fno-tree-vectorize").contains("remark: vectorized"));
}

#[test]
fn a_fill_calls_the_library_only_where_there_is_one() {
    let sandbox = Sandbox::with(&[("a.c", "void clear(char *p, long n) { while (n--) *p++ = 0; }")]);
    let calls =
        |options: &str| sandbox.sh(&format!("tacc show tac -O2 -w {options} a.c")).ok().contains("call memset(");
    assert!(calls(""));
    assert!(
        !["-ffreestanding", "-fno-builtin", "-fno-tree-loop-distribute-patterns", "-Dclear=memset"]
            .into_iter()
            .any(calls)
    );
}

#[test]
fn dependences_have_the_direction_vectors_of_the_books() {
    let shown = Sandbox::with(&[("a.c", LOOPS)]).sh("tacc show dependences a.c --function skewed --format json").ok();
    let shown: serde_json::Value = serde_json::from_str(&shown).unwrap();
    let loops = &shown["functions"][0]["loops"];
    assert_eq!(loops[0]["dependences"], serde_json::json!([]));
    let summary = |own: &serde_json::Value| format!("{} {} {}", own["kind"], own["to"], own["direction"]);
    let found: Vec<String> = loops[1]["dependences"].as_array().unwrap().iter().map(summary).collect();
    assert_eq!(found, [r#""flow" "a[i - 1][j + 1]" ["<",">"]"#, r#""flow" "a[i][j - 1]" ["=","<"]"#]);
}

#[test]
fn the_remarks_on_an_inlined_copy_stand_apart() {
    let text = "void add(int *to, int *from, int n) { for (int i = 0; i < n; i++) to[i] += from[i]; }\n\
                int c[4000], d[4000];\nvoid caller(void) { add(c, d, 4000); }";
    let shown = Sandbox::with(&[("a.c", text)]).sh("tacc show dependences a.c --function add --format json").ok();
    let found = &serde_json::from_str::<serde_json::Value>(&shown).unwrap()["functions"][0]["loops"][0];
    assert_contains(&found["remarks"].to_string(), "if a test at run time allows");
    assert_eq!(found["copies"][0]["function"], "caller");
    let of_copy = found["copies"][0]["remarks"].to_string();
    assert!(of_copy.contains("vectorized") && !of_copy.contains("apart"), "{of_copy}");
}
