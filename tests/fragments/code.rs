//! Fragments as these tests know them: a random generator, and a reader for the plain forms that `show tac` prints.
//! Nothing here is shared with the compiler.

use std::collections::BTreeMap;

use fastrand::Rng;

pub const VARIABLES: [&str; 6] = ["u", "v", "w", "x", "y", "z"];
pub const TEMPORARIES: [&str; 3] = ["t1", "t2", "t3"];

#[derive(Clone, Debug)]
pub enum Statement {
    /// The right side is a word, an operator and a word, or two words round an operator.
    Compute {
        dest: String,
        words: Vec<String>,
    },
    Load {
        dest: String,
        base: String,
        index: String,
    },
    Store {
        base: String,
        index: String,
        value: String,
    },
    /// With no words in the test, it always jumps.
    Jump {
        test: Vec<String>,
        when: bool,
        label: String,
    },
}

pub struct Fragment {
    pub statements: Vec<Statement>,
    pub labels: BTreeMap<String, usize>,
}

pub fn is_name(word: &str) -> bool {
    word.starts_with(char::is_alphabetic)
}

/// `a[i]` or `*p` as a base and an index.
fn cell(text: &str) -> Option<(String, String)> {
    let indexed = text.strip_suffix(']').and_then(|text| text.split_once('['));
    indexed.or_else(|| Some((text.strip_prefix('*')?, "0"))).map(|(base, index)| (base.to_owned(), index.to_owned()))
}

fn words(text: &str) -> Vec<String> {
    match text.split_at_checked(1) {
        Some((operator @ ("-" | "~" | "&"), name)) if is_name(name) => vec![operator.to_owned(), name.to_owned()],
        _ => text.split_whitespace().map(str::to_owned).collect(),
    }
}

impl Fragment {
    pub fn read(text: &str) -> Fragment {
        let mut fragment = Fragment { statements: Vec::new(), labels: BTreeMap::new() };
        for line in text.lines().map(str::trim).filter(|line| !line.is_empty()) {
            if let Some(label) = line.strip_suffix(':') {
                fragment.labels.insert(label.to_owned(), fragment.statements.len());
            } else if let Some((test, label)) = line.split_once("goto ") {
                let (when, test) =
                    (!test.starts_with("ifFalse"), test.split_whitespace().skip(1).map(str::to_owned).collect());
                fragment.statements.push(Statement::Jump { test, when, label: label.to_owned() });
            } else {
                let (left, right) = line.split_once(" = ").unwrap_or_else(|| panic!("`{line}` is no plain form"));
                fragment.statements.push(match (cell(left), cell(right)) {
                    (Some((base, index)), _) => Statement::Store { base, index, value: right.to_owned() },
                    (_, Some((base, index))) => Statement::Load { dest: left.to_owned(), base, index },
                    _ => Statement::Compute { dest: left.to_owned(), words: words(right) },
                });
            }
        }
        fragment
    }

    /// The statements that can run next. One past the last is the exit.
    pub fn successors(&self, at: usize) -> Vec<usize> {
        match self.statements.get(at) {
            Some(Statement::Jump { test, label, .. }) if test.is_empty() => vec![self.labels[label]],
            Some(Statement::Jump { label, .. }) => vec![self.labels[label], at + 1],
            Some(_) => vec![at + 1],
            None => Vec::new(),
        }
    }
}

impl Statement {
    pub fn assigns(&self) -> Option<&str> {
        if let Statement::Compute { dest, .. } | Statement::Load { dest, .. } = self { Some(dest) } else { None }
    }

    pub fn reads(&self) -> Vec<&str> {
        let words = match self {
            Statement::Compute { words, .. } | Statement::Jump { test: words, .. } => words.iter().collect(),
            Statement::Load { base, index, .. } => vec![base, index],
            Statement::Store { base, index, value } => vec![base, index, value],
        };
        words.into_iter().map(String::as_str).filter(|word| is_name(word)).collect()
    }
}

/// What a random fragment may contain.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// Jumps anywhere, so the graph may be irreducible and the fragment may never end. No pointers.
    Tangled,
    /// Sure to end. Arrays `a` and `b`, `c` within `a`, a pointer `p` to anything, and `q` to what the code shows.
    Runnable,
}

pub fn generate(rng: &mut Rng, kind: Kind) -> String {
    let length = rng.usize(3..28);
    let mut lines = Vec::new();
    if kind == Kind::Runnable {
        lines.extend(["c = a + 16", "q = &x", "t1 = u + 1", "t2 = 3", "t3 = v"].map(str::to_owned));
    }
    let has_pointers = kind == Kind::Runnable && rng.bool();
    for at in 0..length {
        lines.push(format!("L{at}:"));
        let name = |rng: &mut Rng| rng.choice([&VARIABLES[..], &TEMPORARIES].concat()).unwrap().to_owned();
        let value = |rng: &mut Rng| if rng.u8(..4) == 0 { rng.i8(0..9).to_string() } else { name(rng) };
        let arrays: &[&str] = if kind == Kind::Runnable { &["a", "b", "c"] } else { &["a", "b"] };
        let cell = |rng: &mut Rng| match rng.u8(..3) {
            0 if has_pointers => rng.choice(["*p", "*q"]).unwrap().to_owned(),
            _ => format!("{}[{}]", rng.choice(arrays).unwrap(), rng.choice(["0", "8", "16", "t8", "t9"]).unwrap()),
        };
        let relation = rng.choice(["<", "<=", "==", "!=", ">"]).unwrap();
        lines.push(match rng.u8(..16) {
            0 if kind == Kind::Tangled => format!("goto L{}", rng.usize(..=length)),
            1..=3 if kind == Kind::Tangled => {
                format!("if {} {relation} {} goto L{}", name(rng), value(rng), rng.usize(..=length))
            }
            0 => format!("t7 = t7 + 1\nif t7 < {} goto L{}", rng.u8(2..7), rng.usize(..=at)),
            1 => format!("if {} {relation} {} goto L{}", name(rng), value(rng), rng.usize(at + 1..=length)),
            2 if has_pointers => rng.choice(["q = &y", "q = &u", "q = a + 8"]).unwrap().to_owned(),
            3 => format!("t{} = {} & 24", rng.u8(8..10), name(rng)),
            4 | 5 => format!("{} = {}", name(rng), cell(rng)),
            6 | 7 => format!("{} = {}", cell(rng), value(rng)),
            8 | 9 => format!("{} = {}", name(rng), value(rng)),
            10 => format!(
                "{} = {} {} {}",
                name(rng),
                name(rng),
                rng.choice(["/", "%", "<<", ">>", "**"]).unwrap(),
                rng.u8(1..9)
            ),
            _ => format!(
                "{} = {} {} {}",
                name(rng),
                value(rng),
                rng.choice(["+", "+", "-", "*", "&", "|", "<"]).unwrap(),
                value(rng)
            ),
        });
    }
    lines.push(format!("L{length}:\n"));
    let counters = if kind == Kind::Runnable { "t7 = 0\nt8 = 8\nt9 = w & 24\n" } else { "" };
    counters.to_owned() + &lines.join("\n")
}
