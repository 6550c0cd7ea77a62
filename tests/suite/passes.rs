//! A pass's test is a file, `tests/passes/PASS/NAME.c` or `NAME.tac`, with what the pass makes of it in `NAME.snap`.
//!
//! A comment line `passes: a,b` runs other passes than the one that the folder names, and `options: ...` gives more
//! arguments. A case in C must print what it prints under gcc. The pass must change each of its functions whose name
//! starts with `acts_`, and none that starts with `keeps_`. A `.tac` case with a `NAME.out` must print that.

use std::collections::BTreeMap;

use crate::support::{Sandbox, assert_contains, cases, for_each_case, project_path};

/// The statements of each function in `program` that is to be changed or kept.
fn marked_functions(program: &str) -> BTreeMap<&str, &str> {
    let functions = program.split("function ").filter_map(|text| Some((text.split_once('(')?.0, text)));
    let marked = functions.filter(|(name, _)| name.starts_with("acts_") || name.starts_with("keeps_"));
    marked.map(|(name, text)| (name, text.split_inclusive("\n}\n").next().unwrap())).collect()
}

/// Each line as its words. Those of a φ are sorted, since the order of its operands means nothing.
fn words(function: &str) -> Vec<Vec<&str>> {
    let mut lines: Vec<Vec<&str>> = function.lines().map(|line| line.split(['(', ',', ')', ' ']).collect()).collect();
    lines.iter_mut().filter(|words| words.contains(&"φ")).for_each(|words| words.sort_unstable());
    lines
}

#[test]
fn snapshots() {
    for_each_case("tests/passes", |case, sandbox| {
        let own = case.folder().file_name().unwrap().to_str().unwrap();
        let passes = case.setting("passes").unwrap_or(own);
        let tacc = |command: &str, passes: &str| {
            let line = format!("tacc {command} {} -w --verify --passes={passes}{}", case.file_name(), case.options());
            sandbox.sh_in(case.folder(), &line).ok()
        };
        let is_c = case.file_name().ends_with(".c");
        if let Some(expected) = is_c.then(|| case.output_under_gcc(sandbox)).or_else(|| case.expected_output()) {
            assert_eq!(tacc("run", ""), expected);
            assert_eq!(tacc("run", passes), expected);
        }
        let with_pass = tacc("show tac", passes);
        if !is_c {
            return case.assert_snapshot(&with_pass);
        }
        let mut others: Vec<&str> = passes.split(',').filter(|&pass| pass != own).collect();
        // After any pass the jumps are tidied, which is not to count as its change. `globals` changes no code itself.
        others.extend(others.is_empty().then_some("globals"));
        let (without_pass, after) = (tacc("show tac", &others.join(",")), marked_functions(&with_pass));
        let mut snapshot = String::new();
        for (name, before) in marked_functions(&without_pass) {
            let after = after.get(name).map_or_else(|| format!("{name} is gone\n"), |&text| text.to_owned());
            let is_changed = words(before) != words(&after);
            assert_eq!(is_changed, name.starts_with("acts_"), "{own}:\n{before}became\n{after}");
            snapshot += if is_changed { &after } else { "" };
        }
        case.assert_snapshot(&snapshot);
    });
}

#[test]
fn each_pass_has_cases_where_it_acts_and_where_it_must_not() {
    for line in Sandbox::with(&[]).sh("tacc --list-passes").ok().lines() {
        let folder = project_path("tests/passes").join(line.split_whitespace().next().unwrap());
        let text: String = cases(&folder).into_iter().map(|case| case.text).collect();
        assert!(text.contains(" acts_") && text.contains(" keeps_"), "{} lacks a case", folder.display());
    }
}

#[test]
fn the_usual_names_work_too() {
    let sandbox = Sandbox::with(&[]);
    let listing = sandbox.sh("tacc --list-passes").ok();
    for (usual, own) in [("licm", "hoist"), ("sccp", "constants"), ("sroa", "split"), ("dce", "dead")] {
        let folder = project_path("tests/passes").join(own);
        let after = |last: &str| sandbox.sh_in(&folder, &format!("tacc show tac -w limits.c --passes=ssa,{last}")).ok();
        assert_eq!(after(usual), after(own));
        assert_ne!(after(usual), after("ssa"));
        assert_contains(&listing, &format!("(also {usual})"));
    }
}
