//! The preprocessor against gcc's, where other tools rely on its output.

use crate::support::{Sandbox, assert_contains};

/// Requires that `command`, in which `CC` is the compiler, print something, and the same with both.
#[track_caller]
fn assert_as_gcc(sandbox: &Sandbox, command: &str) {
    let [own, gcc] = ["tacc", "gcc"].map(|cc| sandbox.sh(&command.replace("CC", cc)).ok());
    assert!(!gcc.is_empty(), "`{command}` prints nothing");
    assert_eq!(own, gcc, "{command}");
}

#[test]
fn line_markers_tell_of_every_file_that_is_entered_and_left() {
    let sandbox = Sandbox::with(&[
        (
            "main.c",
            "#include \"macros.h\"\n#include \"empty.h\"\nint a;\n#include <outer.h>\n#line 50 \"other.c\"\nint d;\n",
        ),
        ("macros.h", "#define ONLY_A_MACRO 1\n"),
        ("empty.h", ""),
        ("system/outer.h", "#include \"inner.h\"\nint c;\n"),
        ("system/inner.h", "int b;\n"),
    ]);
    let entering_or_leaving = r#"grep -E '^# [0-9]+ "(main|macros|empty|system)[^"]*" [12]' | cut -d' ' -f2-5"#;
    assert_as_gcc(&sandbox, &format!("CC -E -isystem system main.c | {entering_or_leaving}"));
    assert_as_gcc(&sandbox, "CC -E -isystem system main.c | grep other.c | uniq");
}

#[test]
fn a_comma_goes_only_with_an_argument_that_is_left_out() {
    let text = "#define A(x, ...) f(x, ##__VA_ARGS__)\n#define B(...) g(0, ##__VA_ARGS__)\n#define EMPTY\n\
                #define C(x, rest...) h(x , ## rest)\nA(1) A(1,) A(1, EMPTY) A(1, 2, 3) B() B(EMPTY) B(,) C(1) C(1,)\n";
    let sandbox = Sandbox::with(&[("commas.c", text)]);
    for standard in ["gnu17", "c17"] {
        assert_as_gcc(&sandbox, &format!("CC -std={standard} -E -P commas.c | tr -d ' \n'"));
    }
}

#[test]
fn computed_header_names_keep_their_spaces() {
    let text = "#define NAME two  words.h\n#define ANGLED <NAME>\n#include ANGLED\n\
                #define QUOTE(name) #name\n#include QUOTE(folder/x.h)\n";
    let sandbox = Sandbox::with(&[("main.c", text), ("two words.h", "spaced\n"), ("folder/x.h", "quoted\n")]);
    assert_as_gcc(&sandbox, "CC -I. -E -P main.c | grep .");
}

#[test]
fn predefined_types_and_limits_are_those_of_gcc() {
    let names = "U?INT(_LEAST|_FAST)?(8|16|32|64|MAX|PTR)_(TYPE__|MAX__|WIDTH__|C\\()|SIZEOF_(INT|LONG|SHORT|POINTER|SIZE|W)|\
                 (SIZE|PTRDIFF|WCHAR|WINT|SIG_ATOMIC|CHAR16|CHAR32)_(TYPE|MAX|WIDTH)|STDC_(HOSTED|ISO|UTF|IEC_559__)|ORDER_|ATOMIC_[A-Z_]*__ ";
    let sandbox = Sandbox::with(&[]);
    // The spellings of types and numbers may differ; that each is there may not.
    assert_as_gcc(
        &sandbox,
        &format!("CC -E -dM - </dev/null | grep -E '^#define __({names})' | cut -d' ' -f2 | sed 's/(.*//' | sort"),
    );
    assert_as_gcc(&sandbox, "echo __STDC_HOSTED__ __STDC_ISO_10646__ | CC -ffreestanding -E -P -");
}

#[test]
fn preprocessed_text_is_not_expanded_again() {
    let text = "#include <stdio.h>\n#undef linux\n#pragma pack(1)\nstruct s { char c; int i; };\nint linux = sizeof(struct s);\n\
                int main(void) { int unused; printf(\"%d\\n\", linux); }\n";
    let sandbox = Sandbox::with(&[("main.c", text)]);
    let run = sandbox.sh("tacc -E main.c -o saved.i && tacc -Wall -pedantic -Dmain=other saved.i && ./a.out");
    assert_eq!((&run.stdout[..], run.stderr.matches("warning:").count()), ("5\n", 1), "{run:?}");
    assert_contains(&run.stderr, "main.c:6:");
}

#[test]
fn naming_a_standard_folder_changes_no_order() {
    let sandbox =
        Sandbox::with(&[("main.c", "#include <limits.h>\n#include <stdint.h>\nint most = INT_MAX + PATH_MAX * 0;\n")]);
    sandbox
        .sh("for option in -I -isystem -idirafter; do tacc -Werror $option /usr/include -c main.c || exit; done")
        .ok();
}

#[test]
fn folders_come_from_the_environment_too() {
    let sandbox = Sandbox::with(&[("a/x.h", "from_a\n"), ("b/x.h", "from_b\n"), ("main.c", "#include <x.h>\n")]);
    assert_as_gcc(&sandbox, "CPATH=none:a C_INCLUDE_PATH=b CC -E -P main.c | grep .");
    assert_as_gcc(&sandbox, "CPATH=a CC -Ib -E -P main.c | grep .");
    assert_as_gcc(&sandbox, "C_INCLUDE_PATH=b CC -MM main.c; CPATH=a CC -MM main.c");
}

#[test]
fn a_header_can_declare_itself_the_systems_and_poison_names() {
    let header = "static int before;\n#pragma GCC system_header\nstatic int after;\n#pragma GCC poison gets\n";
    let sandbox =
        Sandbox::with(&[("own.h", header), ("main.c", "#include \"own.h\"\n#ifdef BAD\nint gets;\n#endif\n")]);
    assert!(!sandbox.sh("tacc -Wall -c main.c").ends(0).contains("after"));
    assert_contains(&sandbox.sh("tacc -DBAD -c main.c").ends(1), "poison");
}

#[test]
fn definitions_are_kept_on_request() {
    let sandbox = Sandbox::with(&[("main.c", "#define OWN(x) (x + 1)\nOWN(2)\n#undef OWN\nOWN(3)\n")]);
    assert_as_gcc(&sandbox, "CC -E -dD -Xpreprocessor -DOWN_TOO=4 main.c | grep -E 'OWN|^\\('");
}

#[test]
fn comments_are_kept_on_request() {
    let text = "/* one */\n#include \"own.h\" // not this\n#if 0\n/* nor this */\n#endif\n\
                #define F(x) x /* nor this */\nint a /* two\n lines */ = F(1) / /**/ 2; // three\nint line = __LINE__;\n";
    let sandbox = Sandbox::with(&[("main.c", text), ("own.h", "// in a header\n")]);
    assert_as_gcc(&sandbox, "CC -E -C -P -nostdinc main.c | tr -d ' \n'");
    sandbox.write("main.c", "#define F(x) x\nint a = F(1 // inner\n) /* two\n lines */ + 2;\nint b = missing;\n");
    assert_contains(
        &sandbox.sh("tacc -E -C main.c -o saved.i && grep -q inner saved.i && tacc -c saved.i").ends(1),
        "main.c:5:",
    );
}

#[test]
fn a_file_can_give_just_its_macros() {
    let macros = "#include \"inner.h\"\ndropped ##\n#define F(x) x + FIRST\nF\n";
    let files =
        [("main.c", "F(INNER)\n"), ("macros.h", macros), ("inner.h", "too\n#define INNER 2\n"), ("early.h", "INNER\n")];
    let sandbox = Sandbox::with(&files);
    assert_as_gcc(&sandbox, "CC -E -P -include early.h -imacros macros.h -DFIRST=1 main.c | grep .");
    assert_as_gcc(&sandbox, "CC -MM -imacros macros.h main.c");
}

#[test]
fn a_missing_header_can_be_left_to_make() {
    let text = "#include \"made/later.h\"\n#include <unknown.h>\n#include \"own.h\"\n#include \"made/later.h\"\n";
    let sandbox = Sandbox::with(&[("main.c", text), ("own.h", "")]);
    assert_as_gcc(&sandbox, "CC -MM -MG main.c; CC -M -MG -ffreestanding main.c");
    assert_contains(&sandbox.sh("tacc -c -MD -MG main.c").ends(2), "-MG needs");
}

/// Such a macro's definition is passed over at first, and read when it is needed.
#[test]
fn the_macros_of_a_system_header_work_like_any_others() {
    let header = "#define LONG(x) x /* a\n#error in a comment\n */ + \\\n 1\n#define TEXT \"/*\" '\"' // */\n\
        #define SELF SELF + LONG(SELF)\n#define SAVED 1\n#define SAME (1 + 2)\n#define OTHER 1\n#define EMPTY\n\
        #define UNUSED(a, ...) #a __VA_ARGS__\n#define IN_TEST(x) x * 2";
    let main = "#include <macros.h>\n#define SAME (1 + 2)\n#pragma push_macro(\"SAVED\")\n#undef SAVED\nSAVED\n\
        #pragma pop_macro(\"SAVED\")\nSAVED SAME LONG LONG(2) TEXT SELF EMPTY\n#if IN_TEST(3) == 6\nsix\n#endif\n";
    let again = "#include <macros.h>\n#define OTHER 2\n";
    let sandbox = Sandbox::with(&[("system/macros.h", header), ("main.c", main), ("again.c", again)]);
    assert_as_gcc(&sandbox, "CC -E -P -Werror -isystem system main.c | tr -d ' \\n'");
    assert_as_gcc(&sandbox, "CC -E -dM -isystem system main.c | grep -E ' (LONG|UNUSED)\\(' | sort");
    assert_contains(&sandbox.sh("tacc -E -isystem system again.c").ends(0), "'OTHER' is redefined");
}
