//! Optimized fragments compute what the originals do, in a machine where pointers really reach names.

use std::collections::BTreeMap;

use fastrand::Rng;

use crate::code::{Fragment, Kind, Statement, VARIABLES, generate, is_name};
use crate::tacc;

const ARRAYS: [(&str, i64); 2] = [("a", 1 << 20), ("b", 2 << 20)];

/// What a name holds before it is assigned. It spoils any result that depends on it.
const UNSET: i64 = 0x5eed_f00d;

/// Names and cells share one memory: a name lives at a negative address.
#[derive(Clone, Default)]
pub struct Machine {
    homes: BTreeMap<String, i64>,
    memory: BTreeMap<i64, i64>,
    /// How many operators it has applied for assignments.
    operations: u32,
}

impl Machine {
    pub fn home(&mut self, name: &str) -> i64 {
        let next = -8 * (self.homes.len() as i64 + 1);
        *self.homes.entry(name.to_owned()).or_insert(next)
    }

    fn set(&mut self, name: &str, value: i64) {
        let home = self.home(name);
        self.memory.insert(home, value);
    }

    pub fn load(&mut self, address: i64) -> i64 {
        *self.memory.entry(address).or_insert(UNSET)
    }

    pub fn store(&mut self, address: i64, value: i64) {
        self.memory.insert(address, value);
    }

    fn value(&mut self, word: &str) -> i64 {
        if !is_name(word) {
            return word.parse().unwrap_or_else(|_| panic!("`{word}` is no operand"));
        }
        let home = self.home(word);
        self.load(home)
    }

    fn evaluate(&mut self, words: &[String]) -> i64 {
        match &words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
            [] => 1,
            [only] => self.value(only),
            ["&", name] => self.home(name),
            ["-", name] => self.value(name).wrapping_neg(),
            ["~", name] => !self.value(name),
            [left, operator, right] => apply(self.value(left), operator, self.value(right)),
            [condition, "?", yes, ":", no] => {
                let chosen = if self.value(condition) != 0 { yes } else { no };
                self.value(chosen)
            }
            other => panic!("{other:?} has more than one operator"),
        }
    }

    /// None if the fragment touches what is neither a name nor in an array, or does not end.
    pub fn run(mut self, fragment: &Fragment) -> Option<Machine> {
        let mut at = 0;
        for _ in 0..100_000 {
            let Some(statement) = fragment.statements.get(at) else { return Some(self) };
            at += 1;
            match statement {
                Statement::Compute { dest, words } => {
                    let value = self.evaluate(words);
                    self.operations += u32::from(words.len() > 1);
                    self.set(dest, value);
                }
                Statement::Load { dest, base, index } => {
                    let address = self.value(base) + self.value(index);
                    self.set(dest, *self.memory.get(&address)?);
                }
                Statement::Store { base, index, value } => {
                    let (address, value) = (self.value(base) + self.value(index), self.value(value));
                    self.memory.insert(address, value)?;
                }
                Statement::Jump { test, when, label } if (self.evaluate(test) != 0) == *when => {
                    at = fragment.labels[label]
                }
                Statement::Jump { .. } => {}
            }
        }
        None
    }

    /// The values of `names`, and then of all array cells.
    pub fn results(mut self, names: &[&str]) -> Vec<i64> {
        let named: Vec<i64> = names.iter().map(|name| self.value(name)).collect();
        named.into_iter().chain(self.memory.range(0..).map(|(_, &value)| value)).collect()
    }
}

pub fn apply(left: i64, operator: &str, right: i64) -> i64 {
    match operator {
        "+" => left.wrapping_add(right),
        "-" => left.wrapping_sub(right),
        "*" => left.wrapping_mul(right),
        "/" => left / right,
        "%" => left % right,
        "**" => left.wrapping_pow(right as u32),
        "&" => left & right,
        "|" => left | right,
        "^" => left ^ right,
        "<<" => left << right,
        ">>" => left >> right,
        ">>>" => (left as u64 >> right) as i64,
        "<" => (left < right).into(),
        "<=" => (left <= right).into(),
        ">" => (left > right).into(),
        ">=" => (left >= right).into(),
        "==" => (left == right).into(),
        "!=" => (left != right).into(),
        _ => panic!("`{operator}` is no operator of a fragment"),
    }
}

pub fn random_machine(rng: &mut Rng) -> Machine {
    let mut machine = Machine::default();
    VARIABLES.iter().for_each(|name| machine.set(name, rng.i64(-9..10)));
    for (array, start) in ARRAYS {
        machine.set(array, start);
        machine.memory.extend((0..8).map(|cell| (start + 8 * cell, rng.i64(-99..100))));
    }
    let target = if rng.bool() {
        machine.home(rng.choice(VARIABLES).unwrap())
    } else {
        rng.choice(ARRAYS).unwrap().1 + 8 * rng.i64(0..4)
    };
    machine.set("p", target);
    machine
}

#[test]
fn optimized_fragments_compute_the_same() {
    let listing = tacc("", &["--list-passes"]);
    let passes: Vec<&str> = listing.lines().filter_map(|line| line.split_whitespace().next()).collect();
    crate::seeds::for_each_seed(80, |seed, rng| {
        let text = generate(rng, Kind::Runnable);
        let watched: Vec<&str> = VARIABLES.into_iter().filter(|name| text.contains(name) && rng.u8(..3) > 0).collect();
        let some_passes: Vec<&str> = (0..8).map(|_| rng.choice(&passes).copied().unwrap()).chain(["unssa"]).collect();
        for option in [
            "-O1",
            "-O2",
            "--passes=pack",
            "--passes=pre",
            "--passes=ssa,pre,unssa",
            &format!("--passes={}", some_passes.join(",")),
        ] {
            let optimized =
                tacc(&text, &["show", "tac", "FILE", "--verify", option, &format!("--live-out={}", watched.join(","))]);
            for _ in 0..8 {
                let start = random_machine(rng);
                let [before, after] =
                    [&text, &optimized].map(|text| Some(start.clone().run(&Fragment::read(text))?.results(&watched)));
                assert!(before.is_some(), "seed {seed} does not run:\n{text}");
                assert_eq!(before, after, "seed {seed}, {option}, with {watched:?} live:\n{text}\nbecame\n{optimized}");
            }
        }
    });
}

/// A few expressions over a few names, so that many are computed twice.
#[test]
fn lazy_code_motion_adds_work_to_no_path() {
    let mut saved = 0;
    crate::seeds::for_each_seed(100, |seed, rng| {
        let length = rng.usize(4..16);
        let mut text = "t7 = 0\n".to_owned();
        for at in 0..length {
            let name = rng.choice(VARIABLES).unwrap();
            let line = match rng.u8(..8) {
                0 => format!("t7 = t7 + 1\nif t7 < 4 goto L{}", rng.usize(..=at)),
                1 | 2 => format!("if {name} < 0 goto L{}", rng.usize(at + 1..=length)),
                _ => format!("{name} = {}", rng.choice(["u * v", "v * u", "u - w", "x + 1"]).unwrap()),
            };
            text += &format!("L{at}:\n{line}\n");
        }
        text += &format!("L{length}:\n");
        let moved = tacc(&text, &["show", "tac", "FILE", "--verify", "--passes=pre"]);
        for _ in 0..8 {
            let start = random_machine(rng);
            let [before, after] = [&text, &moved].map(|text| start.clone().run(&Fragment::read(text)).unwrap());
            assert!(after.operations <= before.operations, "seed {seed}:\n{text}\nbecame\n{moved}");
            saved += before.operations - after.operations;
            assert_eq!(before.results(&VARIABLES), after.results(&VARIABLES), "seed {seed}:\n{text}\nbecame\n{moved}");
        }
    });
    assert!(saved > 0 || std::env::var_os("TACC_FUZZ_SEED").is_some());
}
