//! Damaged input: whatever is done to a source, an object or a library, tacc ends with status 0 or 1.
//!
//! Each test tries a few fixed seeds. With `TACC_FUZZ_SECONDS` set, it goes on with new ones for that long.

use std::fs;

use fastrand::Rng;

use crate::support::{Sandbox, cases, for_each_seed, project_path};

const EXTREMES: [&str; 10] =
    ["0", "-1", "1", "63", "64", "2147483647", "-2147483648", "4294967296", "9223372036854775807", "1e999"];

#[test]
fn c_sources() {
    damage_sources("c", &["examples", "tests/programs", "tests/diagnostics"]);
}

#[test]
fn tac_sources() {
    damage_sources(
        "tac",
        &["examples", "tests/programs", "tests/notation/forms", "tests/notation/runs", "tests/passes"],
    );
}

fn damage_sources(ending: &str, folders: &[&str]) {
    let mut originals: Vec<_> = folders.iter().flat_map(|folder| cases(&project_path(folder))).collect();
    originals.retain(|case| case.file_name().ends_with(&format!(".{ending}")));
    let sandbox = Sandbox::with(&[]);
    for_each_seed(150, |seed, random| {
        let text = damaged_text(&random.choice(&originals).unwrap().text, random);
        sandbox.write(&format!("damaged.{ending}"), &text);
        let run = sandbox.sh(&format!("tacc -c -g --verify -O{} damaged.{ending}", random.u8(0..3)));
        assert!(run.status <= 1, "seed {seed}: {run:#?}\n{text}");
    });
}

/// Most changes put one word of the text for another, which often leaves it valid enough to reach the later stages.
fn damaged_text(text: &str, random: &mut Rng) -> String {
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_' || !byte.is_ascii();
    let pieces = text.as_bytes().chunk_by(|first, second| is_word(first) && is_word(second));
    let mut pieces: Vec<&[u8]> = pieces.collect();
    let words: Vec<usize> = (0..pieces.len()).filter(|&index| is_word(&pieces[index][0])).collect();
    for _ in 0..random.usize(1..=3) {
        let (anywhere, word) = (random.usize(..pieces.len()), *random.choice(&words).unwrap());
        match random.u8(0..8) {
            0 => pieces[anywhere] = b"",
            1 => pieces[anywhere] = pieces[random.usize(..pieces.len())],
            2 | 3 => pieces[word] = random.choice(EXTREMES).unwrap().as_bytes(),
            _ => pieces[word] = pieces[*random.choice(&words).unwrap()],
        }
    }
    let text = String::from_utf8_lossy(&pieces.concat()).into_owned();
    let mut lines: Vec<&str> = text.lines().collect();
    if random.bool() {
        let (from, to) = (random.usize(..lines.len()), random.usize(..lines.len()));
        lines.swap(from, to);
    }
    lines.join("\n")
}

#[test]
fn linker_inputs() {
    let part = "#include <stdio.h>\n_Thread_local int local = 1; int (*say)(const char *) = puts; static int zeros[9];
        __attribute__((constructor)) static void start(void) { zeros[local]++; }
        int part(void) { return say(\"text\") + local + zeros[1]; }";
    let sandbox = Sandbox::with(&[("part.c", part), ("main.c", "int part(void); int main(void) { return part(); }")]);
    sandbox.sh("tacc -g -c part.c main.c && ar rcs part.a part.o && tacc -s -shared -Wl,-z,noseparate-code,-z,norelro part.c -o part.so").ok();
    sandbox.write("script.so", "/* A script */ GROUP ( part.so AS_NEEDED ( damaged -lm ) )");
    let originals =
        ["part.o", "part.o", "part.a", "part.so", "script.so"].map(|name| fs::read(sandbox.path(name)).unwrap());
    for_each_seed(300, |seed, random| {
        let mut bytes = random.choice(&originals).unwrap().clone();
        for _ in 0..random.usize(1..=12) {
            let (at, any) = (random.usize(..bytes.len()), random.u8(..));
            bytes[at] = random.choice([0, 1, 0x7f, 0xff, any, bytes[at] ^ 1]).unwrap();
        }
        if random.u8(0..10) == 0 {
            bytes.truncate(random.usize(..bytes.len()));
        }
        sandbox.write("damaged", bytes);
        let run = sandbox.sh("tacc -fuse-ld=tacc -rdynamic main.o damaged");
        assert!(run.status <= 1, "seed {seed}: {run:#?}");
    });
}
