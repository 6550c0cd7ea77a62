//! A pass's test is a file, `tests/passes/PASS/NAME.tac`, with what the pass makes of it in `NAME.snap`.
//!
//! A comment line `passes: a,b` runs other passes than the one that the folder names, and `options: ...` gives more
//! arguments. If there is a `NAME.out`, the code must print it both without the passes and with them.

use crate::support::for_each_case;

#[test]
fn snapshots() {
    for_each_case("tests/passes", |case, sandbox| {
        let passes = case.setting("passes").unwrap_or_else(|| case.folder().file_name().unwrap().to_str().unwrap());
        let tacc = |command: &str, passes: &str| {
            let line = format!("tacc {command} {} --verify --passes={passes}{}", case.file_name(), case.options());
            sandbox.sh_in(case.folder(), &line).ok()
        };
        if let Some(expected) = case.expected_output() {
            assert_eq!(tacc("run", ""), expected);
            assert_eq!(tacc("run", passes), expected);
        }
        case.assert_snapshot(&tacc("show tac", passes));
    });
}
