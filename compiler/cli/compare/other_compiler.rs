//! The column of `--with`: the program as another compiler builds it.

use std::ffi::{OsStr, OsString};
use std::io;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use object::read::elf::{ElfFile64, ElfSymbol64};
use object::{Endianness, Object, ObjectSymbol, SymbolKind};

use super::column::{Column, FunctionSize};
use crate::cli::console::{Console, progress};
use crate::cli::job::Job;
use crate::cli::{Done, Failure, error, output, usage, warning};
use crate::pipeline::Language;
use crate::work;

/// The arguments that say what the program is, each with the text that stands before its value for `cc`.
const PASSED_ON: [(&str, &str); 18] = [
    ("files", ""),
    ("languages", "-x"),
    ("standard", "-std="),
    ("features", "-f"),
    ("processor", "-march="),
    ("processor_features", "-m"),
    ("defines", "-D"),
    ("undefines", "-U"),
    ("include_folders", "-I"),
    ("iquote", "-iquote"),
    ("isystem", "-isystem"),
    ("idirafter", "-idirafter"),
    ("include", "-include"),
    ("imacros", "-imacros"),
    ("sysroot", "--sysroot="),
    ("libraries", "-l"),
    ("library_folders", "-L"),
    ("linker_options", "-Wl,"),
];

/// `compiler` is a command, perhaps with options. With no `-O` among them it gets `-O2`.
pub fn build(compiler: &str, job: Job<'_>, console: &Console) -> Done<Column> {
    if job.sources().any(|source| source.language == Language::Tac) || job.files.iter().any(|file| file.path == "-") {
        return Err(usage("--with needs the program as C, in files"));
    }
    let mut words: Vec<&str> = compiler.split_whitespace().collect();
    if !words.iter().any(|word| word.starts_with("-O")) {
        words.push("-O2");
    }
    let name = words.join(" ");
    progress(&format!("building with {name}"));
    let mut command = Command::new(words[0]);
    command.args(&words[1..]).arg("-w").args(arguments(job));
    let start = Instant::now();
    let built = work::in_temporary_folder(|folder| {
        let path = folder.join("program");
        let status = work::wait_for(&mut command.arg("-o").arg(&path).spawn()?)?;
        let compile_time = start.elapsed();
        if !status.success() {
            return Err(io::Error::other(status.to_string()));
        }
        Ok((std::fs::read(&path)?, compile_time, instruction_addresses(&path)))
    });
    let cannot_build =
        |cause| Failure::Error(error(format!("cannot build with '{compiler}': {}", output::reason(&cause))));
    let (image, compile_time, addresses) = built.map_err(cannot_build)?;
    if addresses.is_none() {
        let missing = warning(format!("cannot run 'objdump', so the instructions of '{name}' are not counted"));
        console.report([missing.help("install the package binutils")]);
    }
    Ok(Column {
        name,
        sizes: function_sizes(&image, addresses.as_deref()),
        image,
        compile_time,
        own: None,
        runs: Vec::new(),
    })
}

/// In rising order, if `objdump` is there to tell. tacc itself only encodes instructions.
fn instruction_addresses(program: &Path) -> Option<Vec<u64>> {
    let listing = Command::new("objdump").args(["-d", "--no-show-raw-insn"]).arg(program).output().ok()?;
    let address = |line: &str| u64::from_str_radix(line.split_once(":\t")?.0.trim_start(), 16).ok();
    listing.status.success().then(|| String::from_utf8_lossy(&listing.stdout).lines().filter_map(address).collect())
}

/// From the symbol table, if there is one. A piece that a compiler split off, such as `f.cold`, counts for its
/// function.
fn function_sizes(image: &[u8], addresses: Option<&[u64]>) -> Vec<FunctionSize> {
    let Ok(file) = ElfFile64::<Endianness>::parse(image) else { return Vec::new() };
    let functions = file.symbols().filter(|symbol| symbol.kind() == SymbolKind::Text && symbol.is_definition());
    let count_below = |end: u64| addresses.map(|all| all.partition_point(|&address| address < end) as u64);
    let size = |symbol: ElfSymbol64<Endianness>| {
        let (name, start, bytes) = (symbol.name().ok()?.split('.').next()?.to_owned(), symbol.address(), symbol.size());
        let instructions = count_below(start + bytes).zip(count_below(start)).map(|(to_end, before)| to_end - before);
        Some(FunctionSize { name, bytes, instructions })
    };
    functions.filter_map(size).collect()
}

/// In their order on tacc's command line.
fn arguments(job: Job<'_>) -> Vec<OsString> {
    let mut arguments = Vec::new();
    for (id, option) in PASSED_ON {
        let joined = |(position, value)| (position, [OsStr::new(option), value].join(OsStr::new("")));
        arguments.extend(job.order.as_written(id).map(joined));
    }
    arguments.sort_unstable();
    // The choice of linker is among tacc's own.
    arguments.retain(|(_, argument)| !argument.as_encoded_bytes().starts_with(b"-fuse-ld="));
    arguments.into_iter().map(|(_, argument)| argument).chain(job.compile.pthread.then(|| "-pthread".into())).collect()
}
