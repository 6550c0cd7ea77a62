//! The search for wrong code: random programs must print under tacc what they print under gcc.
//!
//! A program that fails is kept, and its path printed.

mod generator;
#[path = "../common/seeds.rs"]
mod seeds;

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use fastrand::Rng;

const TACC: &str = env!("CARGO_BIN_EXE_tacc");
const CSMITH_HEADERS: &str = "-I/usr/include/csmith";
/// Without it, gcc 12 makes a negation of `0.0 - (double)n`, which is wrong in the sign of a zero.
const EXACT_FLOATS: &str = "-frounding-math";

#[test]
fn loop_nests() {
    search(24, |seed, source| std::fs::write(source, generator::program(seed)).unwrap());
}

#[test]
fn csmith() {
    search(8, |seed, source| {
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

fn search(quick_count: u64, write_program: impl Fn(u64, &Path)) {
    let (mut judged, mut failures) = (0, Vec::new());
    seeds::for_each_seed(quick_count, |seed, _| {
        let folder = tempfile::tempdir().unwrap();
        let source = folder.path().join(format!("seed{seed}.c"));
        write_program(seed, &source);
        // Some of Csmith's programs never end.
        let Ok(expected) = outcome("gcc", &[EXACT_FLOATS.to_owned()], &source, 1) else { return };
        judged += 1;
        let fault = builds(seed).into_iter().find_map(|options| match outcome(TACC, &options, &source, 10) {
            Ok(output) if output == expected => None,
            other => Some((options, other.err().unwrap_or_else(|| "wrong output".to_owned()))),
        });
        if let Some((options, fault)) = fault {
            let kept: PathBuf = folder.keep().join(source.file_name().unwrap());
            println!("tacc {} {}: {fault}", options.join(" "), kept.display());
            failures.push(seed);
        }
    });
    println!("{judged} programs judged");
    assert!(judged > 0 && failures.is_empty(), "these seeds failed: {failures:?}");
}

/// Every level, one of them short of registers, and some of the passes in any order.
fn builds(seed: u64) -> Vec<Vec<String>> {
    let mut rng = Rng::with_seed(seed);
    let listing = Command::new(TACC).arg("--list-passes").output().unwrap().stdout;
    let passes: Vec<&str> =
        std::str::from_utf8(&listing).unwrap().lines().filter_map(|line| line.split_whitespace().next()).collect();
    let mut some = |count: usize| (0..count).map(|_| passes[rng.usize(..passes.len())]).collect::<Vec<_>>().join(",");
    let builds = [
        "-O0".to_owned(),
        "-O1".to_owned(),
        "-O2".to_owned(),
        format!("-O{} --registers {}", seed % 3, [3, 3, 2, 6][seed as usize / 3 % 4]),
        format!("-O2 --skip-passes={}", some(5)),
        format!("-O1 --passes={}", some(20)),
    ];
    builds.iter().map(|options| options.split(' ').chain(["--verify"]).map(str::to_owned).collect()).collect()
}

/// What the program prints, or why it does not.
fn outcome(compiler: &str, options: &[String], source: &Path, seconds: u32) -> Result<Vec<u8>, String> {
    let executable = source.with_extension("");
    let built = Command::new(compiler)
        .args(options)
        .args(["-w", CSMITH_HEADERS])
        .arg(source)
        .arg("-o")
        .arg(&executable)
        .arg("-lm")
        .output()
        .unwrap();
    if !built.status.success() {
        return Err(String::from_utf8_lossy(&built.stderr).lines().take(4).collect::<Vec<_>>().join(" | "));
    }
    // Processor time, unlike the clock, does not depend on what else the machine is doing.
    let ran = Command::new("sh")
        .args(["-c", &format!("ulimit -t {seconds}; exec \"$0\"")])
        .arg(&executable)
        .stdin(Stdio::null())
        .output()
        .unwrap();
    if ran.status.success() { Ok(ran.stdout) } else { Err(format!("the program ended with {}", ran.status)) }
}
