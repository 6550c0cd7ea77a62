//! No quadratic corners: for inputs of several shapes, ten times the size may cost at most 15 times the time and memory.

use std::fs;
use std::path::Path;

use crate::Choice;
use crate::measure::{best_of, command, print_row};

const MOST_GROWTH: f64 = 15.0;
const ROUNDS: usize = 3;

/// A name, the larger size, and the source for a size.
type Shape = (&'static str, usize, fn(usize) -> String);

const SHAPES: [Shape; 7] = [
    ("statements", 100_000, statements),
    ("branches", 20_000, branches),
    ("loops", 5_000, loops),
    ("cases", 20_000, cases),
    ("calls", 20_000, calls),
    ("initializer", 1_000_000, initializer),
    ("zeros", 1_000_000_000, zeros),
];

pub fn run(choice: &Choice, folder: &Path) -> bool {
    println!("\nGrowth for ten times the input; the limit is {MOST_GROWTH}\n");
    print_row("", ["ms", "MB", "time", "memory"].map(str::to_owned));
    let mut all_hold = true;
    for (name, size, source) in choice.among(SHAPES, |(name, ..)| name) {
        let paths = [size / 10, size].map(|size| {
            let path = folder.join(format!("{name}{size}.c"));
            fs::write(&path, source(size)).expect("a source file");
            path
        });
        for level in ["-O0", "-O1", "-O2"] {
            let mut commands = paths.each_ref().map(|path| {
                let mut command = command("tacc -c -o /dev/null");
                command.arg(level).arg(path);
                command
            });
            let (holds, mut cells) = match best_of(ROUNDS, &mut commands, folder)[..] {
                [Some(small), Some(large)] => {
                    let (time, memory) = (large.seconds / small.seconds, large.megabytes / small.megabytes);
                    let figures = [large.seconds * 1000.0, large.megabytes, time, memory];
                    (time.max(memory) <= MOST_GROWTH, figures.map(|figure| format!("{figure:.1}")).to_vec())
                }
                _ => (false, Vec::new()),
            };
            cells.extend((!holds).then(|| "FAILED".to_owned()));
            print_row(&format!("{name} {level}"), cells);
            all_hold &= holds;
        }
    }
    all_hold
}

fn repeated(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|index| line(index) + "\n").collect()
}

/// One block, in which values, loads and stores all depend on earlier ones.
fn statements(count: usize) -> String {
    let body = repeated(count, |i| match i % 4 {
        0 => format!("x = x * {} + y;", i % 97 + 2),
        1 => format!("y = (y ^ x) + a[{}];", i % 61),
        2 => format!("a[{}] = z - x;", i % 53),
        _ => format!("z += y >> {};", i % 7),
    });
    format!("unsigned f(unsigned *a, unsigned x, unsigned y, unsigned z) {{\n{body}return x + y + z;\n}}\n")
}

fn branches(count: usize) -> String {
    let body = repeated(count, |i| format!("if (a[{}] > x) x += {i}; else y ^= x + g({i});", i % 100));
    format!("int g(int);\nint f(int *a, int x, int y) {{\n{body}return x + y;\n}}\n")
}

fn loops(count: usize) -> String {
    let body = repeated(count, |i| {
        format!("for (int i = 0; i < n; i++) {{ sum += a[i] * {}; a[i + {}] = sum; }}", i + 2, i % 5)
    });
    format!("int f(int *a, int n) {{\nint sum = 0;\n{body}return sum;\n}}\n")
}

fn cases(count: usize) -> String {
    let body = repeated(count, |i| {
        format!("case {}: y = y * {} + x; {}", i + i / 100 * 1000, i + 2, if i % 5 == 0 { "" } else { "break;" })
    });
    format!("int f(int x, int y) {{\nswitch (x) {{\n{body}}}\nreturn y;\n}}\n")
}

fn calls(count: usize) -> String {
    let chain = repeated(count, |i| format!("static int f{}(int x) {{ return f{i}(x + {i}) ^ x; }}", i + 1));
    format!("static int f0(int x) {{ return x; }}\n{chain}int f(int x) {{ return f{count}(x); }}\n")
}

fn initializer(count: usize) -> String {
    format!("int table[] = {{\n{}}};\n", repeated(count, |i| format!("{},", i * 7919 % 100_003)))
}

fn zeros(count: usize) -> String {
    format!(
        "char plain[{0}], initialized[{0}] = {{0}};\nint f(int i) {{ return plain[i] + initialized[i]; }}\n",
        count / 2
    )
}
