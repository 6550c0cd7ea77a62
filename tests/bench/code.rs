//! How fast each compiler's code runs on the programs, and how long it takes to make, as ratios to gcc -O2.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::Choice;
use crate::measure::{
    Cost, best_of, command, geometric_mean, is_installed, output_of, print_row, program_names, programs_folder,
};

/// The first is the reference.
const COMPILERS: [&str; 7] = ["gcc -O2", "tacc -O2", "tacc -O1", "tacc -O0", "gcc -O0", "tcc", "clang -O2"];
/// The others use AVX2 only when they are told to. They must not fuse a product with a sum, which changes its bits.
const VECTORIZERS: [&str; 4] = [
    "gcc -O2",
    "tacc -O2",
    "gcc -O3 -march=x86-64-v3 -ffp-contract=off",
    "clang -O3 -march=x86-64-v3 -ffp-contract=off",
];
const ROUNDS: usize = 3;

pub fn run(choice: &Choice, folder: &Path) -> bool {
    run_set("programs", &COMPILERS, choice, folder)
}

pub fn run_kernels(choice: &Choice, folder: &Path) -> bool {
    run_set("kernels", &VECTORIZERS, choice, folder)
}

/// Code with the checks of `-fsanitize=address`, against gcc's at the same level.
pub fn run_checked(choice: &Choice, folder: &Path) -> bool {
    let at_level = |level| {
        let compilers = ["gcc", "tacc"].map(|compiler| format!("{compiler} {level} -fsanitize=address"));
        run_set("programs", &compilers.each_ref().map(String::as_str), choice, folder)
    };
    ["-O0", "-O1", "-O2"].map(at_level) == [true; 3]
}

fn run_set(set: &str, compilers: &[&str], choice: &Choice, folder: &Path) -> bool {
    let compilers = compilers.iter().copied().chain(choice.extra_compilers.iter().map(String::as_str));
    let compilers: Vec<&str> = compilers.filter(|compiler| is_installed(compiler)).collect();
    let names = choice.among(program_names(set), |name| name);

    print_heading(&format!("Speed of the code, with {} as 1; more is faster", compilers[0]), &compilers);
    let (mut speeds, mut compile_times) = (Vec::new(), Vec::new());
    for name in &names {
        let (compiling, running) = measure(set, name, &compilers, folder);
        speeds.push(print_ratios(name, &running, |reference, seconds| reference / seconds));
        compile_times.push(compiling);
    }
    print_means(&speeds);

    print_heading(&format!("Time to compile and link, with {} as 1; less is faster", compilers[0]), &compilers);
    let rows = names
        .iter()
        .zip(&compile_times)
        .map(|(name, costs)| print_ratios(name, costs, |reference, seconds| seconds / reference));
    print_means(&rows.collect::<Vec<_>>());
    speeds.iter().flatten().all(|speed| speed.is_finite())
}

/// The cost of compiling the program with each compiler, and of running it if its output is right.
fn measure(set: &str, name: &str, compilers: &[&str], folder: &Path) -> (Vec<Option<Cost>>, Vec<Option<Cost>>) {
    let source = programs_folder(set).join(name).with_extension("c");
    let executable = |index: usize| folder.join(format!("{name}-{index}"));
    let compile = |(index, compiler): (usize, &&str)| {
        let mut command = command(compiler);
        command.arg(&source).arg("-lm").arg("-o").arg(executable(index));
        command
    };
    let compiling = best_of(ROUNDS, &mut compilers.iter().enumerate().map(compile).collect::<Vec<_>>(), folder);
    let mut runs: Vec<Command> = (0..compilers.len()).map(|index| Command::new(executable(index))).collect();
    // Not every program frees its memory at the end.
    runs.iter_mut().for_each(|run| _ = run.env("ASAN_OPTIONS", "detect_leaks=0"));
    let running = best_of(ROUNDS, &mut runs, folder);
    let expected = fs::read(source.with_extension("out")).expect("the expected output");
    let is_right = |index: usize| fs::read(output_of(index, folder)).is_ok_and(|output| output == expected);
    (compiling, running.into_iter().enumerate().map(|(index, cost)| cost.filter(|_| is_right(index))).collect())
}

fn print_heading(title: &str, compilers: &[&str]) {
    println!("\n{title}\n");
    let short = |heading: &&str| heading.split(" -march").next().unwrap_or_default().replace(" -fsanitize=address", "");
    print_row("", ["seconds"].iter().chain(compilers).map(short));
}

/// Prints the reference's time and each ratio to it. The ratio of a failure is not a number.
fn print_ratios(name: &str, costs: &[Option<Cost>], ratio: fn(f64, f64) -> f64) -> Vec<f64> {
    let seconds: Vec<f64> = costs.iter().map(|cost| cost.map_or(f64::NAN, |cost| cost.seconds)).collect();
    let ratios: Vec<f64> = seconds.iter().map(|&each| ratio(seconds[0], each)).collect();
    print_row(name, seconds[..1].iter().chain(&ratios).map(|&value| cell(value)));
    ratios
}

fn print_means(rows: &[Vec<f64>]) {
    let mean = |column: usize| geometric_mean(rows.iter().map(|row| row[column]));
    print_row("geometric mean", [String::new()].into_iter().chain((0..rows[0].len()).map(|column| cell(mean(column)))));
}

fn cell(value: f64) -> String {
    if value.is_finite() { format!("{value:.3}") } else { "FAILED".to_owned() }
}
