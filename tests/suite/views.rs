//! The views of `tacc show`, and the page that walks through them.

use crate::support::{Sandbox, assert_contains, for_each_case, project_path};

const PROGRAM: &str =
    "int f(int *a, int n) {\n  int s = 0;\n  for (int i = 0; i < n; i++) s += a[i] * \"\\\"<\"[1];\n  return s;\n}\n";
pub const VIEWS: [&str; 17] = [
    "tokens",
    "ast",
    "tac",
    "quads",
    "triples",
    "indirect-triples",
    "cfg",
    "dominators",
    "loops",
    "liveness",
    "live-ranges",
    "next-use",
    "dag",
    "ssa",
    "passes",
    "descriptors",
    "asm",
];

/// Each block of the page that starts with `$ tacc` must be what that command prints.
#[test]
fn the_walkthrough_is_true() {
    let page = std::fs::read_to_string(project_path("docs/walkthrough.md")).unwrap();
    let listings: Vec<(&str, &str)> =
        page.split("```").filter_map(|block| block.strip_prefix("\n$ ")?.split_once('\n')).collect();
    assert!(listings.len() >= 10);
    for (command, listing) in listings {
        assert_eq!(Sandbox::with(&[]).sh_in(&project_path(""), command).ok(), listing, "{command}");
    }
}

/// A case's comment line `views: a, b --steps` lists what its snapshot shows.
#[test]
fn snapshots() {
    for_each_case("tests/views", |case, sandbox| {
        let show = |view: &str| {
            let line = format!("tacc show {view} {}{}", case.file_name(), case.options());
            format!("$ tacc show {view}\n{}\n", sandbox.sh_in(case.folder(), &line).ok())
        };
        case.assert_snapshot(&case.setting("views").unwrap().split(", ").map(show).collect::<String>());
    });
}

#[test]
fn every_view_prints_text_and_json_at_every_level() {
    let sandbox = Sandbox::with(&[("f.c", PROGRAM)]);
    for (view, level) in VIEWS.into_iter().flat_map(|view| [(view, 0), (view, 2)]) {
        assert!(!sandbox.sh(&format!("tacc show {view} f.c -O{level} --steps")).ok().is_empty());
        let json: serde_json::Value =
            serde_json::from_str(&sandbox.sh(&format!("tacc show {view} f.c -O{level} --format json")).ok()).unwrap();
        assert!(view == "tokens" || json["functions"][0]["name"] == "f", "{view}");
    }
}

#[test]
fn source_text_stays_text_in_dot() {
    let sandbox = Sandbox::with(&[("f.c", PROGRAM)]);
    assert_contains(&sandbox.sh("tacc show ast f.c --format dot").ok(), r#"\"\\\"<\""#);
    assert_contains(&sandbox.sh("tacc show quads f.c --format dot").ends(2), "have a graph");
}

#[test]
fn a_call_starts_a_block_on_request() {
    let sandbox = Sandbox::with(&[("call.tac", "param a\nx = call f, 1\ny = x\n")]);
    assert!(!sandbox.sh("tacc show cfg call.tac").ok().contains("B2"));
    assert_contains(
        &sandbox.sh("tacc show cfg call.tac --split-at-calls --steps").ok(),
        "(2 is a leader: it is a call)",
    );
}
