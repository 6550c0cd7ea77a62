//! The instructions chosen for each function of `tests/selection/NAME.c` are pinned in `NAME.snap`.

use crate::support::{Sandbox, assert_contains, for_each_case};

#[test]
fn snapshots() {
    for_each_case("tests/selection", |case, sandbox| {
        let line = format!("tacc -S --verify -o - {}{}", case.file_name(), case.options());
        let assembly = sandbox.sh_in(case.folder(), &line).ok();
        let is_code = |line: &&str| !line.trim().is_empty() && !line.trim().starts_with(['.', '#']);
        case.assert_snapshot(&assembly.lines().filter(is_code).collect::<Vec<_>>().join("\n"));
    });
}

/// The callee spares the register, but `vzeroupper` does not. No name here is a vector.
#[test]
fn a_wide_constant_is_loaded_again_after_a_call() {
    let text = "tac 1\nstatic noinline function leaf(i64 p) {\n*p = 1\nreturn\n}\n\
                target(avx2) function fill(i64 p, i64 q) {\n*p = i32x8(5)\ncall leaf(p)\n*q = i32x8(5)\nreturn\n}\n";
    let assembly = Sandbox::with(&[("fill.tac", text)]).sh("tacc -O1 -S -o - fill.tac").ok();
    assert_contains(assembly.split_once("call leaf").unwrap().1, "(%rip), %ymm");
}
