//! The `.tac` reader and printer, and running fragments.

use crate::support::{Sandbox, assert_contains, for_each_case};

/// What is printed must read back as itself.
#[test]
fn forms() {
    for_each_case("tests/notation/forms", |case, sandbox| {
        let printed =
            sandbox.sh_in(case.folder(), &format!("tacc show tac {}{}", case.file_name(), case.options())).ok();
        case.assert_snapshot(&printed);
        sandbox.write("printed.tac", &printed);
        assert_eq!(sandbox.sh(&format!("tacc show tac printed.tac{}", case.options())).ok(), printed);
        sandbox.sh(&format!("tacc -c --verify printed.tac{}", case.options())).ok();
    });
}

/// Errors in reading, and in running a fragment.
#[test]
fn errors() {
    for_each_case("tests/notation/errors", |case, sandbox| {
        case.assert_snapshot(
            &sandbox.sh_in(case.folder(), &format!("tacc run {}{}", case.file_name(), case.options())).ends(1),
        );
    });
}

/// The optimizer relies on what each access may touch, so these run at each level.
#[test]
fn fragments_run() {
    for_each_case("tests/notation/runs", |case, sandbox| {
        for level in ["-O0", "-O1", "-O2"] {
            let line = format!("tacc run --verify {level} {}{}", case.file_name(), case.options());
            assert_eq!(Some(sandbox.sh_in(case.folder(), &line).ok()), case.expected_output(), "{line}");
        }
    });
}

#[test]
fn what_a_pointer_cannot_reach_is_not_computed_again() {
    let sandbox = Sandbox::with(&[]);
    let count = |sign: &str, fragment: &str, options: &str| {
        sandbox.write("f.tac", fragment);
        sandbox.sh(&format!("tacc show tac -O1 f.tac {options}")).ok().matches(sign).count()
    };
    assert_eq!(count("+", "u = a + b; *p = y; v = a + b; x = 0", ""), 2);
    assert_eq!(count("+", "u = a + b; *p = y; v = a + b; x = 0", "--points-to p=x,y"), 1);
    assert_eq!(count("+", "u = a + b; *p = y; v = a + b; x = 0", "--points-to p=x,b"), 2);
    assert_eq!(count("+", "u = a + b; *p = y; v = a + b; x = 0", "--points-to p=b --points-to p=x"), 2);
    assert_eq!(count("+", "p = &a; *p = 1; p = &x; u = a + b + c; *p = y; v = a + b + c", "--live-out=u,v,x"), 2);
    assert_eq!(count("= a[", "x = a[i]; b[j] = y; z = a[i]", ""), 1);
    assert_eq!(count("= a[", "b = a + k; x = a[i]; b[j] = y; z = a[i]", ""), 2);
    assert_eq!(count("= a[", "c[0] = 0; t = c + k; x = a[i]; *t = y; z = a[i]", ""), 1);
    assert_eq!(count("= a[", "x = a[i]; call f, 0; z = a[i]", ""), 2);
}

/// Each pair is a form that could mean two things, and a near one that cannot.
#[test]
fn what_is_ambiguous_gets_a_warning() {
    let sandbox = Sandbox::with(&[]);
    for (doubtful, plain, warning) in [
        ("y = x ^ 2", "y = x ^ 3", "f.tac:1:7: warning: '^' is exclusive or"),
        ("y = x // n", "y = x // the same value", "'//' starts a comment"),
        ("y = (a + b)//2", "y = a + b; // 2", "'//' starts a comment"),
        ("1) x = 1\n2) goto (30)", "1) x = 1\n2) goto (3)", "no statement has the number 30"),
        ("10) x = 1\n20) goto 5", "10) x = 1\n20) goto 30", "this jump leaves the fragment"),
        ("y = 0 < x < 9", "y = (0 < x) < 9", "compares the 0 or 1"),
        ("y = [p]", "y = [p + 1]", "is written *p"),
        ("if (c)\n  x = 1;\n  y = 2;", "if (c)\n  x = 1;\ny = 2;", "in C it would not"),
        ("if (a)\n  if (b) x = 1;\nelse x = 2;", "if (a)\n  if (b) x = 1;\n  else x = 2;", "an outer 'if'"),
        ("#define N 10\ny = N", "# define N first\ny = N", "defines nothing"),
        ("y = x & 1u", "y = u + 2u", "not C's suffix"),
        ("int a[4]; y = a[4]", "int a[4]; y = a[3]", "--index-from 1"),
        ("int a[4]; p = a + 1", "int a[4]; p = addr(a) + 4", "counts bytes"),
        (
            "switch (k) { case 1: y = 1; case 2: y = 2; }",
            "switch (k) { case 1: y = 1; break; case 2: y = 2; }",
            "runs on",
        ),
    ] {
        let warnings = |text: &str| {
            sandbox.write("f.tac", text);
            sandbox.sh("tacc show tac f.tac").ends(0)
        };
        assert_contains(&warnings(doubtful), warning);
        assert_eq!(warnings(plain), "", "{plain}");
    }
}

#[test]
fn input_and_output_touch_only_their_names() {
    let sandbox = Sandbox::with(&[("f.tac", "double r; u = a[0] * b; read n, r; print u + n, r; v = a[0] * b")]);
    let optimized = sandbox.sh("tacc show tac -O1 f.tac").ok();
    assert_eq!([optimized.matches("a[0]").count(), optimized.matches('*').count()], [1, 1], "{optimized}");
    for level in ["-O0", "-O2"] {
        let line = format!("echo 4 0.5 | tacc run {level} f.tac --set a[0]=2,b=3 --live-out=v");
        assert_eq!(sandbox.sh(&line).ok(), "10 0.5\nv = 6\na[0] = 2\n");
    }
}

/// Each test of `?` may come out either way, so none settles another.
#[test]
fn an_unknown_condition_survives_the_optimizer() {
    let sandbox = Sandbox::with(&[("f.tac", "while (?) { if (?) x = x + 1 }")]);
    let optimized = sandbox.sh("tacc show tac -O2 --verify f.tac").ok();
    assert!(optimized.matches("if ? goto").count() >= 2 && !optimized.contains("= ?"), "{optimized}");
}

#[test]
fn a_fragment_reads_the_same_however_it_was_saved() {
    let (sandbox, clean) = (Sandbox::with(&[]), "x = a * b\ny = x - 1\n");
    let utf16: Vec<u8> = "\u{feff}x ← a × b\r\ny\u{a0}:= x − 1".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [&utf16[..], b"\xef\xbb\xbfx = a * b\r\x0cy =\tx - 1\r", b"x = a \xd7 b # caf\xe9\r\ny = x \x96 1\r\n"]
    {
        sandbox.write("F.TAC", bytes);
        assert_eq!(sandbox.sh("tacc show tac F.TAC").ok(), clean);
    }
}

#[test]
fn long_chains_are_read_and_deep_nests_are_refused() {
    let sandbox = Sandbox::with(&[]);
    sandbox.write("long.tac", format!("x = a{}", " + a".repeat(9999)));
    assert_eq!(sandbox.sh("tacc run long.tac --set a=3 --live-out=x").ok(), "x = 30000\n");
    for opening in ["(", "-", "a[", "f(", "x ** ", "c ? 1 : "] {
        sandbox.write("deep.tac", format!("x = {}a", opening.repeat(100_000)));
        assert_contains(&sandbox.sh("tacc show tac deep.tac").ends(1), "nested at most 256 deep");
    }
}
