//! Stages overlap and functions are compiled side by side, and none of that may show.

use crate::support::Sandbox;

/// Enough tokens and statements to start every kind of helper thread.
fn filler(names: std::ops::Range<usize>) -> String {
    let function = |n: usize| {
        format!("int f{n}(int x) {{ for (int i = 0; i < {n}; i++) x = x * 3 + puts(\"{n}\"); return x; }}\n")
    };
    format!("#include <stdio.h>\n{}", names.map(function).collect::<String>())
}

/// The first line of each diagnostic that `text` gets, without its place. It must be the same for any number of threads.
fn diagnostics(text: &str, status: i32) -> Vec<String> {
    let sandbox = Sandbox::with(&[("a.c", text)]);
    let [one, two, seven] = [1, 2, 7].map(|count| sandbox.sh(&format!("tacc -c a.c --threads {count}")).ends(status));
    assert!(one == two && one == seven, "{one}\n{two}\n{seven}");
    one.lines().filter_map(|line| Some(line.strip_prefix("a.c:")?.split_once(' ')?.1.to_owned())).collect()
}

#[test]
fn the_output_is_the_same_for_any_number_of_threads() {
    let sandbox = Sandbox::with(&[("a.c", &filler(0..400)), ("b.c", &(filler(400..800) + "int main(void) {}"))]);
    for job in ["-O0 -c a.c", "-O0 -g a.c b.c", "-O2 -g a.c b.c", "-O2 a.c b.c"] {
        sandbox.sh(&format!("for n in 1 2 7; do tacc {job} --threads $n -o $n || exit; done; cmp 1 2 && cmp 1 7")).ok();
    }
}

#[test]
fn the_diagnostics_of_all_stages_keep_the_order_of_the_source() {
    let parts = [
        "int first(void) { return 1 / 0; }\n#warning second\n",
        "void old(void) __attribute__((warning(\"fourth\")));\n#warning third\n",
        "void last(void) { old(); }\n",
    ];
    let text: String = (0..).zip(parts).map(|(at, part)| filler(400 * at..400 * (at + 1)) + part).collect();
    let found = diagnostics(&text, 0);
    let wanted = ["div-by-zero", "second", "third", "fourth"];
    assert!(found.len() == 4 && found.iter().zip(wanted).all(|(line, word)| line.contains(word)), "{found:#?}");
}

#[test]
fn nothing_is_reported_that_the_preprocessor_meets_after_the_parser_has_stopped() {
    let text = filler(0..400) + "return 0;\nint a, b, c;\n#error too late\n#include <missing.h>\n";
    assert_eq!(diagnostics(&text, 1), ["error: 'return' must be inside a function"]);
}

#[test]
fn a_macro_is_not_suggested_before_it_is_defined() {
    let uses = "int f(void) { return LIMIT_ONX; }\nint g(void) { return LIMIT_TWX; }\nint h;\n";
    let text = filler(0..400) + "#define LIMIT_ONE 1\n" + uses + "#define LIMIT_TWO 2\n";
    let message = Sandbox::with(&[("a.c", &text)]).sh("tacc -c a.c --threads 2").ends(1);
    assert!(message.contains("did you mean 'LIMIT_ONE'") && !message.contains("'LIMIT_TWO'"), "{message}");
}

#[test]
fn a_pragma_acts_at_its_place() {
    let record = |n: usize| {
        let bytes = 1 << (n % 4);
        format!(
            "#pragma pack({bytes})\nstruct s{n} {{ char c; long l; }};\n_Static_assert(sizeof(struct s{n}) == {});\n",
            8 + bytes
        )
    };
    assert_eq!(diagnostics(&(0..2000).map(record).collect::<String>(), 0), [""; 0]);
}

/// `plain` is lowered first, when nothing says yet that the symbol `_setjmp` returns twice.
#[test]
fn a_function_is_compiled_with_what_its_own_declarations_say() {
    let text = r#"#include <setjmp.h>
        #include <stdio.h>
        static jmp_buf place;
        int ordinary(jmp_buf) __asm__("_setjmp");
        int plain(void) { return ordinary(place); }
        int one(void) { return 1; }
        int main(void) {
            int kept = one() + 40;
            if (_setjmp(place)) return printf("%d\n", kept) < 0;
            int other = one() + 6;
            if (one()) other += one();
            longjmp(place, other);
        }"#;
    assert_eq!(Sandbox::with(&[("a.c", text)]).sh("tacc a.c && ./a.out").ok(), "41\n");
}
