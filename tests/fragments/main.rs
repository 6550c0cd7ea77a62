//! Properties of random fragments, from fixed seeds. `TACC_FUZZ_FRAGMENTS` sets how many each test tries.

mod analyses;
mod code;
mod meaning;

use std::process::Command;

fn seeds(usual_count: u64) -> std::ops::Range<u64> {
    0..std::env::var("TACC_FUZZ_FRAGMENTS")
        .map_or(usual_count, |count| count.parse().expect("the count must be a number"))
}

/// What tacc prints, with `FILE` among the arguments standing for a file that holds `fragment`.
fn tacc(fragment: &str, arguments: &[&str]) -> String {
    let file = tempfile::Builder::new().suffix(".tac").tempfile().unwrap();
    std::fs::write(&file, fragment).unwrap();
    let placed =
        arguments.iter().map(|&argument| if argument == "FILE" { file.path().as_os_str() } else { argument.as_ref() });
    let output = Command::new(env!("CARGO_BIN_EXE_tacc")).args(placed).output().unwrap();
    assert!(output.status.success(), "{arguments:?}: {}\n{fragment}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}
