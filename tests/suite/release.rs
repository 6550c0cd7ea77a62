//! What users of the release of commit 1a3dc4a have stored or scripted keeps working. `tests/release` was made with that
//! release, so a failure here is mended in the compiler, never in those files.

use serde_json::Value;

use crate::support::{Sandbox, for_each_case, project_path};

/// Typed programs that it printed, and fragments that it ran.
#[test]
fn stored_code_runs() {
    for_each_case("tests/release/stored", |case, sandbox| {
        for level in ["-O0", "-O2"] {
            let line = format!("tacc run --verify {level} {}{} -lm", case.file_name(), case.options());
            assert_eq!(Some(sandbox.sh_in(case.folder(), &line).ok()), case.expected_output(), "{line}");
        }
    });
}

/// Between them, the lines use each of its commands, options and pass names.
#[test]
fn commands_succeed() {
    let sandbox = copy_of_release_files();
    for line in include_str!("../release/commands.txt").lines() {
        sandbox.sh(line).ok();
    }
}

/// Each paragraph has a command, and then the paths of the keys in what it printed.
#[test]
fn json_has_its_keys() {
    let sandbox = copy_of_release_files();
    for paragraph in include_str!("../release/keys.txt").split("\n\n") {
        let (command, paths) = paragraph.split_once('\n').unwrap();
        let printed: Value = serde_json::from_str(&sandbox.sh(command).ok()).unwrap();
        for path in paths.split_whitespace() {
            assert!(has_path(&printed, &path.split('.').collect::<Vec<_>>()), "`{command}` has lost {path}");
        }
    }
}

fn copy_of_release_files() -> Sandbox {
    let sandbox = Sandbox::with(&[]);
    sandbox.sh_in(&project_path("tests/release"), "cp -r . $OUT").ok();
    sandbox
}

/// An array has a path if one of its elements has.
fn has_path(value: &Value, path: &[&str]) -> bool {
    match (value, path) {
        (_, []) => true,
        (Value::Array(elements), _) => elements.iter().any(|element| has_path(element, path)),
        (_, [key, rest @ ..]) => value.get(key).is_some_and(|member| has_path(member, rest)),
    }
}
