//! `make bench`: the speed of tacc's code and of tacc itself, beside the other compilers that are installed.
//!
//! Arguments choose the parts (`code`, `kernels`, `checked`, `jobs`, `scaling`, `passes`) and the programs or shapes to
//! measure, and `--with=COMMAND` adds a compiler, such as `tacc -O2 --skip-passes=unroll`.

mod code;
mod jobs;
mod measure;
mod passes;
mod scaling;

use std::process::ExitCode;

/// The command line's words, without those that cargo adds.
pub struct Choice {
    names: Vec<String>,
    pub extra_compilers: Vec<String>,
}

impl Choice {
    /// Those of `all` that were named, or all if none was.
    pub fn among<T>(&self, all: impl IntoIterator<Item = T>, name: impl Fn(&T) -> &str) -> Vec<T> {
        let (named, others): (Vec<T>, Vec<T>) =
            all.into_iter().partition(|item| self.names.iter().any(|word| word == name(item)));
        if named.is_empty() { others } else { named }
    }
}

/// A part writes its files into a folder, and tells whether all its checks held.
type Part = fn(&Choice, &std::path::Path) -> bool;

fn main() -> ExitCode {
    let words: Vec<String> = std::env::args().skip(1).collect();
    let choice = Choice {
        names: words.iter().filter(|word| !word.starts_with('-')).cloned().collect(),
        extra_compilers: words.iter().filter_map(|word| word.strip_prefix("--with=")).map(str::to_owned).collect(),
    };
    let folder = tempfile::tempdir().expect("a temporary folder");
    let parts: [(&str, Part); 6] = [
        ("code", code::run),
        ("kernels", code::run_kernels),
        ("checked", code::run_checked),
        ("jobs", jobs::run),
        ("scaling", scaling::run),
        ("passes", passes::run),
    ];
    let failures = choice.among(parts, |(name, _)| name).into_iter().filter(|(_, run)| !run(&choice, folder.path()));
    if failures.count() == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
