//! No quadratic corners: for inputs of several shapes, ten times the size may cost at most 15 times the time and memory.

use std::fs;
use std::path::Path;

use crate::Choice;
use crate::measure::{best_of, command, print_row};

const MOST_GROWTH: f64 = 15.0;
const ROUNDS: usize = 3;
/// Where this stands in a source, another file of the same program starts.
const NEXT_FILE: char = '\x0c';

/// A name, the larger size, and the source for a size.
type Shape = (&'static str, usize, fn(usize) -> String);

const SHAPES: [Shape; 11] = [
    ("statements", 100_000, statements),
    ("branches", 20_000, branches),
    ("loops", 5_000, loops),
    ("nests", 200, nests),
    ("vector-loop", 10_000, vector_loop),
    ("vector-block", 40_000, vector_block),
    ("cases", 20_000, cases),
    ("calls", 20_000, calls),
    ("files", 1_000, files),
    ("initializer", 1_000_000, initializer),
    ("zeros", 1_000_000_000, zeros),
];

pub fn run(choice: &Choice, folder: &Path) -> bool {
    println!("\nGrowth for ten times the input; the limit is {MOST_GROWTH}\n");
    print_row("", ["ms", "MB", "time", "memory"].map(str::to_owned));
    let mut all_hold = true;
    for (name, size, source) in choice.among(SHAPES, |(name, ..)| name) {
        let inputs = [size / 10, size].map(|size| {
            let write = |(index, text): (usize, &str)| {
                let path = folder.join(format!("{name}{size}-{index}.c"));
                fs::write(&path, text).expect("a source file");
                path
            };
            source(size).split(NEXT_FILE).enumerate().map(write).collect::<Vec<_>>()
        });
        for level in ["-O0", "-O1", "-O2"] {
            let mut commands = inputs.each_ref().map(|paths| {
                let mut command = command("tacc -o /dev/null");
                command.arg(level).args((paths.len() == 1).then_some("-c")).args(paths);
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

/// One nest of so many loops.
fn nests(depth: usize) -> String {
    let heads = repeated(depth, |i| format!("for (int i{i} = 0; i{i} < n; i{i}++)"));
    let (outer, inner) = (depth - 2, depth - 1);
    format!("void f(float *a, float *b, int n) {{\n{heads}a[i{inner} * n + i{outer}] += b[i0 + i{inner}];\n}}\n")
}

/// One loop with a long body, all of which could be done for several iterations at once.
fn vector_loop(count: usize) -> String {
    let body = repeated(count, |i| format!("a[{}][i] += b[{}][i] * {};", i % 500, i % 31, i + 2));
    format!("float a[500][64], b[31][64];\nvoid f(void) {{\nfor (int i = 0; i < 64; i++) {{\n{body}}}\n}}\n")
}

/// One block that does the same to neighbouring cells.
fn vector_block(count: usize) -> String {
    let body = repeated(count, |i| format!("a[{i}] = b[{i}] * c[{i}] + x;"));
    format!("void f(float *restrict a, float *restrict b, float *restrict c, float x) {{\n{body}}}\n")
}

/// A program in which each file uses a function and a variable of the next.
fn files(count: usize) -> String {
    let file = |i: usize| {
        let next = i + 1;
        format!(
            "#include <stdio.h>\nint f{next}(int); extern int g{next}; int g{i};
            static int sum(int n) {{ int s = 0; while (n--) s += g{next}++ * n; return s; }}
            int f{i}(int x) {{ if (x == {i}) puts(\"{i}\"); return f{next}(sum(x)) + g{i}; }}\n{NEXT_FILE}"
        )
    };
    let last =
        format!("int f0(int), g{count}; int f{count}(int x) {{ return x; }} int main(int n) {{ return f0(n); }}");
    repeated(count, file) + &last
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
