//! The search for wrong code: random programs must print under tacc what they print under gcc.
//!
//! A program that fails is kept, and its path printed.

mod generator;
mod kernels;
#[path = "../common/seeds.rs"]
mod seeds;
mod units;

use std::path::Path;
use std::process::{Command, Stdio};

use fastrand::Rng;

const TACC: &str = env!("CARGO_BIN_EXE_tacc");
const CSMITH_HEADERS: &str = "-I/usr/include/csmith";
/// Without it, gcc 12 makes a negation of `0.0 - (double)n`, which is wrong in the sign of a zero.
const EXACT_FLOATS: &str = "-frounding-math";

/// In remarks.
const LONG_SEARCH: usize = 20_000;
/// What each pass over loops says when it acts.
const ACTIONS: [&str; 14] = [
    ": unswitched",
    ": replaced by mem",
    ": given a second version",
    ": tiled",
    "expanded into an array",
    ": distributed",
    ": interchanged",
    "kept in a register",
    "times and jammed",
    ": rerolled",
    ": split at",
    ": vectorized with",
    ": vectorized as an outer loop",
    "made as one vector",
];

#[test]
fn loop_nests() {
    search(24, builds, |seed, source| std::fs::write(source, generator::program(seed)).unwrap());
}

/// Prints how often each pass has acted. In a long search, each must have.
#[test]
fn kernels() {
    let builds = |seed: u64| {
        let other = ["-march=x86-64", "-march=native", "-march=x86-64-v2 --registers 4"][seed as usize % 3];
        vec!["-O2 --remarks".to_owned(), format!("-O2 {other}")]
    };
    let remarks = search(12, builds, |seed, source| std::fs::write(source, kernels::program(seed)).unwrap());
    let counts = ACTIONS.map(|action| remarks.iter().filter(|remark| remark.contains(action)).count());
    ACTIONS.iter().zip(counts).for_each(|(action, count)| println!("{count:7} {}", action.trim_start_matches(": ")));
    assert!(!counts.contains(&0) || remarks.len() < LONG_SEARCH);
}

#[test]
fn several_files() {
    let builds = |seed| builds(seed).into_iter().skip(2).chain(["-O2 -flto".to_owned()]).collect();
    search(8, builds, |seed, source| {
        for (at, text) in units::program(seed).into_iter().enumerate() {
            std::fs::write(source.with_extension(format!("{at}.c")), text).unwrap();
        }
    });
}

#[test]
fn csmith() {
    search(8, builds, |seed, source| {
        let mut rng = Rng::with_seed(seed);
        let switches = [
            "--no-bitfields",
            "--no-packed-struct",
            "--no-volatiles",
            "--no-pointers",
            "--no-unions",
            "--no-arrays",
            "--inline-function",
            "--no-argc",
        ];
        let status = Command::new("csmith")
            .args(["--seed", &seed.to_string(), "--max-funcs", &rng.u8(2..11).to_string()])
            .args(["--max-block-depth", &rng.u8(3..6).to_string(), "--max-expr-complexity", &rng.u8(3..11).to_string()])
            .args(switches.into_iter().filter(|_| rng.u8(..4) == 0))
            .arg("--output")
            .arg(source)
            // It leaves a `platform.info` where it runs.
            .current_dir(source.parent().unwrap())
            .status();
        assert!(status.expect("csmith must be installed").success());
    });
}

/// Gives the remarks that tacc has made.
fn search(quick_count: u64, builds: impl Fn(u64) -> Vec<String>, write_program: impl Fn(u64, &Path)) -> Vec<String> {
    let (mut judged, mut failures, mut remarks) = (0, Vec::new(), Vec::new());
    seeds::for_each_seed(quick_count, |seed, _| {
        let folder = tempfile::tempdir().unwrap();
        let source = folder.path().join(format!("seed{seed}.c"));
        write_program(seed, &source);
        // Some of Csmith's programs never end.
        let Ok(expected) = outcome("gcc", EXACT_FLOATS, &source, 1, &mut remarks) else { return };
        judged += 1;
        let mut builds = builds(seed).into_iter().map(|options| options + " --verify");
        let fault = builds.find_map(|options| match outcome(TACC, &options, &source, 10, &mut remarks) {
            Ok(output) if output == expected => None,
            other => Some((options, other.err().unwrap_or_else(|| "wrong output".to_owned()))),
        });
        if let Some((options, fault)) = fault {
            println!("tacc {options} {}/*.c: {fault}", folder.keep().display());
            failures.push(seed);
        }
    });
    println!("{judged} programs judged");
    assert!(judged > 0 && failures.is_empty(), "these seeds failed: {failures:?}");
    remarks
}

/// Every level, one of them short of registers, and some of the passes in any order.
fn builds(seed: u64) -> Vec<String> {
    let mut rng = Rng::with_seed(seed);
    let listing = Command::new(TACC).arg("--list-passes").output().unwrap().stdout;
    let passes: Vec<&str> =
        std::str::from_utf8(&listing).unwrap().lines().filter_map(|line| line.split_whitespace().next()).collect();
    let mut some = |count: usize| (0..count).map(|_| passes[rng.usize(..passes.len())]).collect::<Vec<_>>().join(",");
    vec![
        "-O0".to_owned(),
        "-O1".to_owned(),
        "-O2".to_owned(),
        format!("-O{} --registers {}", ["0", "1", "2", "s"][seed as usize % 4], [3, 3, 2, 6][seed as usize / 4 % 4]),
        format!("-O{} --skip-passes={}", ["2", "2", "s"][seed as usize % 3], some(5)),
        format!("-O1 --passes={}", some(20)),
    ]
}

/// What the program of all the C files beside `source` prints, or why it does not. `-flto` compiles them one by one first.
fn outcome(
    compiler: &str,
    options: &str,
    source: &Path,
    seconds: u32,
    remarks: &mut Vec<String>,
) -> Result<Vec<u8>, String> {
    let executable = source.with_extension("");
    let steps = if options.contains("-flto") { "\"$@\" -c *.c && \"$@\" *.o" } else { "\"$@\" *.c" };
    let built = Command::new("sh")
        .args(["-c", &format!("{steps} -lm -o \"$0\"")])
        .arg(&executable)
        .args([compiler, "-w", CSMITH_HEADERS])
        .args(options.split(' '))
        .current_dir(source.parent().unwrap())
        .output()
        .unwrap();
    let messages = String::from_utf8_lossy(&built.stderr);
    if !built.status.success() {
        return Err(messages.lines().take(4).collect::<Vec<_>>().join(" | "));
    }
    remarks.extend(messages.lines().filter_map(|line| Some(line.split_once(": remark")?.1.to_owned())));
    // Processor time, unlike the clock, does not depend on what else the machine is doing.
    let ran = Command::new("sh")
        .args(["-c", &format!("ulimit -t {seconds}; exec \"$0\"")])
        .arg(&executable)
        .stdin(Stdio::null())
        .output()
        .unwrap();
    if ran.status.success() { Ok(ran.stdout) } else { Err(format!("the program ended with {}", ran.status)) }
}
