//! Every program under `tests/programs` and `examples` must print its `NAME.out` and end with status 0, by every
//! way through the compiler. A comment line `options: ...` gives it more arguments, such as `-lm` or other files.

use crate::support::{Case, Sandbox, for_each_case};

const LEVELS: [&str; 3] = ["-O0", "-O1", "-O2"];

#[test]
fn test_programs() {
    for_each_case("tests/programs", check);
}

#[test]
fn examples() {
    for_each_case("examples", check);
}

fn check(case: &Case, sandbox: &Sandbox) {
    let (file, options) = (case.file_name(), case.options());
    let expected = case.expected_output().unwrap_or_else(|| panic!("{file} has no .out file"));
    let runs_right = |way: &str| {
        let line = format!("tacc {way} --verify{options} -o $OUT/program && cd $OUT && ./program");
        assert_eq!(sandbox.sh_in(case.folder(), &line).ok(), expected, "{file}: tacc {way}");
    };
    for level in LEVELS {
        // A case says `linker: system` if tacc's own declines it.
        runs_right(&format!("{level} {file} -fuse-ld={}", case.setting("linker").unwrap_or("tacc")));
        runs_right(&format!("{level} {file} -fuse-ld=system -g"));
    }
    runs_right(&format!("-O2 {file} --registers 3 -fPIC"));
    runs_right(&format!("-Os {file}"));

    // Only the case's own file goes through the text forms.
    let is_for_linker = |word: &&str| word.starts_with("'-l") || word.starts_with("'parts/");
    let own_options: String =
        options.split_whitespace().filter(|word| !is_for_linker(word)).map(|word| format!(" {word}")).collect();
    let output_of = |line: &str| sandbox.sh_in(case.folder(), &format!("tacc {line}{own_options}")).ok();
    let is_fragment = !output_of(&format!("show tac {file}")).starts_with("tac ");
    for (printed_at, compiled_at) in [("-O0", "-O2"), ("-O2", "-O0"), ("--passes=flow,ssa", "-O1")] {
        let text = output_of(&format!("show tac {file} {printed_at}"));
        sandbox.write("printed.tac", &text);
        let read_back = output_of("show tac $OUT/printed.tac");
        if printed_at.ends_with("ssa") && is_fragment {
            // A fragment is never in SSA form when it has been read: its φs have become copies.
            assert!(!read_back.contains('φ'), "{file} keeps a φ");
        } else {
            assert_eq!(read_back, text, "{file} at {printed_at} reads back as another program");
        }
        runs_right(&format!("{compiled_at} $OUT/printed.tac"));
    }
    for level in ["-O0 -g", "-O2"] {
        output_of(&format!("-S {level} {file} -o $OUT/text.s"));
        assert_eq!(sandbox.sh("as text.s -o text.o").ends(0), "", "{file}: as has warnings");
        // A fragment's object has no `main`: only compiling it to be run adds the harness.
        if !is_fragment {
            runs_right("$OUT/text.o");
        }
    }
}
