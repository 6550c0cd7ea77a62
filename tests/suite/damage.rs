//! Damaged input: whatever is done to a source, an object or a library, tacc ends with status 0 or 1.

use std::fs;

use fastrand::Rng;

use crate::seeds::for_each_seed;
use crate::support::{Sandbox, cases, project_path};
use crate::views::VIEWS;

const EXTREMES: [&str; 10] =
    ["0", "-1", "1", "63", "64", "2147483647", "-2147483648", "4294967296", "9223372036854775807", "1e999"];
const SIGNS: [&str; 20] =
    ["(", ")", "[", "]", "{", "}", "*", "&", ",", ";", ":", "#", "##", "...", "\"", "'", "\\", "/*", "\n", "\0"];
const OPTIONS: [&str; 8] = [
    "",
    "",
    "-Wall -Wextra",
    "-std=c89 -pedantic",
    "-fsanitize=undefined",
    "-fPIC",
    "--registers 2",
    "-funsigned-char",
];

#[test]
fn c_sources() {
    damage_sources("c", &["examples", "tests/programs", "tests/diagnostics"]);
}

#[test]
fn tac_sources() {
    damage_sources("tac", &["examples", "tests/programs", "tests/notation", "tests/passes"]);
}

#[test]
fn fragments() {
    damage_sources("tac", &["examples", "tests/notation"]);
}

/// Statements of `asm` whose constraints, modifiers and operands are put together at random.
#[test]
fn assembly_constraints() {
    const OUTPUTS: [&str; 3] = ["= = + =&", "r r r r m q Q a b c d S D A x x Yz t u g X @ccz rm r,m", LVALUES];
    const INPUTS: [&str; 3] = ["", "r r r r m m q R a c d S D A x v t u f o p g X i n 0 0 1 2 [x] rm ri", VALUES];
    const LVALUES: &str = "i i l l c s f d e *p p[i] w.x b.x v g t";
    const VALUES: &str = "i i l l c s f d e p *p p[i] w w.x b.x v wide 1 -1 4096 1.5 &g g t main i+l";
    const ODD_LETTERS: &str = "r m x t f V s e Z I N 0 1 & % , ? y";
    const MODIFIERS: &str = ",,,,,b,h,w,k,q,x,t,z,c,P,p,n,a,A,H,V,l,[x],=,%";
    const CLOBBERS: &str = "memory cc rax rbx rcx rdx rsi rdi rbp rsp r11 r15 xmm0 xmm15 st st(1) none";
    const HEAD: &str = "struct two { long x, y; }; int g; _Thread_local int t; int main(void);
        typedef int four __attribute__((vector_size(16))); struct bits { int x : 3; };
        long f(int i, long l, char c, short s, float f, double d, long double e, int *p, struct two w, struct bits b,
               four v, __int128 wide) {";
    let sandbox = Sandbox::with(&[]);
    for_each_seed(100, |seed, random| {
        let mut pick = |list: &'static str| random.choice(list.split(' ').collect::<Vec<_>>()).unwrap();
        let mut operands = |[signs, letters, values]: [&'static str; 3]| {
            let count = pick("0 1 1 1 2 2 3 5").parse().unwrap();
            let operand = |_| {
                let (sign, first) = (pick(signs), pick(letters));
                let second = if pick("0 1 2 3 4 5 6 7") == "0" { pick(ODD_LETTERS) } else { "" };
                format!("\"{sign}{first}{second}\"({})", pick(values))
            };
            (0..count).map(operand).collect::<Vec<String>>().join(", ")
        };
        let (outputs, inputs, clobber) = (operands(OUTPUTS), operands(INPUTS), pick(CLOBBERS));
        let modifier = random.choice(MODIFIERS.split(',').collect::<Vec<_>>()).unwrap();
        let statement = format!("asm(\"# %{modifier}{}\" : {outputs} : {inputs} : \"{clobber}\");", random.u8(0..2));
        sandbox
            .write("damaged.c", format!("{HEAD}\nwhile (i--) {statement}\nreturn i + l + c + d + e + w.x + v[0]; }}"));
        let options = random.choice(OPTIONS).unwrap();
        let run = sandbox.sh(&format!("tacc -S -o - --verify damaged.c {options} -O{}", random.u8(0..3)));
        assert!(run.status <= 1, "seed {seed}: {run:#?}\n{statement}");
    });
}

fn damage_sources(ending: &str, folders: &[&str]) {
    let mut originals: Vec<_> = folders.iter().flat_map(|folder| cases(&project_path(folder))).collect();
    originals.retain(|case| case.file_name().ends_with(&format!(".{ending}")));
    let sandbox = Sandbox::with(&[]);
    for_each_seed(150, |seed, random| {
        let [original, donor] = [(); 2].map(|()| &random.choice(&originals).unwrap().text);
        let text = damaged_text(original, donor, random);
        sandbox.write(&format!("damaged.{ending}"), &text);
        let (command, options) = (command(random), random.choice(OPTIONS).unwrap());
        let run = sandbox.sh(&format!("tacc {command} damaged.{ending} {options} -O{} > /dev/null", random.u8(0..3)));
        assert!(run.status <= 1, "seed {seed}: {run:#?}\n{text}");
    });
}

fn command(random: &mut Rng) -> String {
    match random.u8(0..12) {
        0 => "-E".to_owned(),
        1 => "-S -g".to_owned(),
        2 => "explain".to_owned(),
        3 | 4 => format!("show {} --steps", random.choice(VIEWS).unwrap()),
        _ => "-c -g --verify".to_owned(),
    }
}

/// Words, and single bytes of anything else.
fn pieces(text: &str) -> Vec<&[u8]> {
    text.as_bytes().chunk_by(|&first, &second| is_in_word(first) && is_in_word(second)).collect()
}

fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

/// Most changes put one word for another, which often leaves the text valid enough to reach the later stages.
fn damaged_text(text: &str, donor: &str, random: &mut Rng) -> String {
    let (mut own, donated) = (pieces(text), pieces(donor));
    let words: Vec<usize> = (0..own.len()).filter(|&index| is_in_word(own[index][0])).collect();
    for _ in 0..random.usize(1..=3) {
        let (anywhere, word) = (random.usize(..own.len()), *random.choice(&words).unwrap());
        match random.u8(0..10) {
            0 => own[anywhere] = b"",
            1 => own[anywhere] = random.choice(SIGNS).unwrap().as_bytes(),
            2 => own[word] = random.choice(&donated).unwrap(),
            3..=5 => own[word] = random.choice(EXTREMES).unwrap().as_bytes(),
            _ => own[word] = own[*random.choice(&words).unwrap()],
        }
    }
    let text = String::from_utf8_lossy(&own.concat()).into_owned();
    let mut lines: Vec<&str> = text.split('\n').collect();
    let (line, other) = (random.usize(..lines.len()), random.usize(..lines.len()));
    match random.u8(0..8) {
        0 => lines.swap(line, other),
        1 => lines.insert(line, lines[other]),
        2 => lines.insert(line, random.choice(donor.lines().collect::<Vec<_>>()).unwrap()),
        3 => lines.truncate(line),
        _ => {}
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
