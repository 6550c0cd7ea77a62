//! The options that commands share, as clap reads them. Their comments are their help.

use std::ffi::{OsStr, OsString};
use std::num::NonZero;
use std::path::PathBuf;

use clap::{ArgMatches, Args, ValueEnum, ValueHint};

use super::features::{self, Feature};
use super::fragment::FragmentArguments;
use super::questions::{self, Question};
use crate::front::Standard;
use crate::machine::Features;
use crate::opt::Level;
use crate::x86::REGISTER_COUNTS;

/// Where each value stood on the command line, for the options whose order among each other matters.
pub struct Order(pub ArgMatches);

#[derive(Args)]
pub struct BuildArguments {
    /// C (.c), three-address code (.tac), objects and libraries; - is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Write the output to FILE [default: a.out, NAME.o or NAME.s]
    #[arg(short = 'o', value_name = "FILE", allow_hyphen_values = true)]
    pub output: Option<PathBuf>,
    /// Compile to object files, and do not link
    #[arg(short = 'c')]
    pub compile_only: bool,
    /// Compile to assembly for GNU as
    #[arg(short = 'S')]
    pub assembly: bool,
    /// Only preprocess
    #[arg(short = 'E')]
    pub preprocess: bool,
    /// With -E, leave out the line markers
    #[arg(short = 'P')]
    pub plain: bool,
    /// With -E, print the macros instead of the text
    #[arg(long = "dM")]
    pub macros_only: bool,
    /// Answer a build script: search-dirs, file-name=NAME, prog-name=NAME, multiarch, ...
    #[arg(long = "print", value_name = "QUESTION", value_parser = questions::parse)]
    pub question: Option<Question>,
    /// Name the optimizer's passes
    #[arg(long)]
    pub list_passes: bool,
    #[command(flatten)]
    pub compile: CompileArguments,
    #[command(flatten)]
    pub link: LinkArguments,
    #[command(flatten)]
    pub dependencies: DependencyArguments,
}

/// What every command that runs a program takes.
#[derive(Args)]
pub struct ProgramArguments {
    /// The program's sources, objects and libraries, or one fragment
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,
    /// Arguments for the program
    #[arg(value_name = "ARG", last = true)]
    pub arguments: Vec<OsString>,
    #[command(flatten)]
    pub compile: CompileArguments,
    #[command(flatten)]
    pub link: LinkArguments,
}

/// What every command that compiles takes.
#[derive(Args)]
pub struct CompileArguments {
    /// Optimize: 0 not at all, 1 within blocks, 2 across them and in loops
    #[arg(short = 'O', value_name = "LEVEL", default_value = "0", value_parser = level, help_heading = "Optimization")]
    pub level: Level,
    /// Run just these passes, in this order
    #[arg(long, value_name = "a,b", value_delimiter = ',', help_heading = "Optimization")]
    pub passes: Option<Vec<String>>,
    /// Leave these passes out
    #[arg(long, value_name = "a,b", value_delimiter = ',', help_heading = "Optimization")]
    pub skip_passes: Vec<String>,
    /// Allow only N general registers
    #[arg(long, value_name = "N", value_parser = register_count, help_heading = "Optimization")]
    pub registers: Option<u8>,
    /// Check the code after each pass, and the registers after allocation
    #[arg(long, help_heading = "Optimization")]
    pub verify: bool,

    /// Read the files that follow as this language
    #[arg(short = 'x', value_name = "LANGUAGE", help_heading = "Language")]
    pub languages: Vec<LanguageName>,
    /// The edition of C: c89, c99, c11, c17 or c23, or gnu89 to gnu23
    #[arg(long = "std", value_name = "EDITION", value_parser = standard, help_heading = "Language")]
    pub standard: Option<Standard>,
    /// -fPIC, -fwrapv, -fno-strict-aliasing, -funsigned-char, -fsanitize=address,undefined, -fuse-ld=tacc|system, ...
    #[arg(short = 'f', value_name = "FEATURE", value_parser = features::parse, help_heading = "Language")]
    pub features: Vec<Feature>,
    /// Use all that this processor has: x86-64-v2, x86-64-v3, native, haswell, znver2, …; also -march=
    #[arg(long = "march", value_name = "PROCESSOR", value_parser = processor, help_heading = "Language")]
    pub processor: Option<Features>,
    /// Use one more feature of the processor, as in -mavx2, or one fewer, as in -mno-fma
    #[arg(short = 'm', value_name = "FEATURE", help_heading = "Language")]
    pub processor_features: Vec<String>,
    /// Describe the program for a debugger
    #[arg(short = 'g', overrides_with = "no_debug", help_heading = "Language")]
    pub debug: bool,
    #[arg(long = "g0", hide = true)]
    pub no_debug: bool,
    /// Pass an option to GNU as, which then assembles every source; also -Wa,
    #[arg(long = "Xassembler", value_name = "OPTION", allow_hyphen_values = true, help_heading = "Language")]
    pub assembler_options: Vec<std::ffi::OsString>,
    /// Compile and link for POSIX threads
    #[arg(long, help_heading = "Language")]
    pub pthread: bool,

    /// Define a macro
    #[arg(short = 'D', value_name = "NAME[=VALUE]", help_heading = "Preprocessor")]
    pub defines: Vec<String>,
    /// Remove a macro
    #[arg(short = 'U', value_name = "NAME", help_heading = "Preprocessor")]
    pub undefines: Vec<String>,
    /// Look for headers in FOLDER
    #[arg(short = 'I', value_name = "FOLDER", value_hint = ValueHint::DirPath, help_heading = "Preprocessor")]
    pub include_folders: Vec<PathBuf>,
    /// Look for "headers" in FOLDER
    #[arg(long, value_name = "FOLDER", value_hint = ValueHint::DirPath, help_heading = "Preprocessor")]
    pub iquote: Vec<PathBuf>,
    /// Look for system headers in FOLDER
    #[arg(long, value_name = "FOLDER", value_hint = ValueHint::DirPath, help_heading = "Preprocessor")]
    pub isystem: Vec<PathBuf>,
    /// Look for headers in FOLDER last of all
    #[arg(long, value_name = "FOLDER", value_hint = ValueHint::DirPath, help_heading = "Preprocessor")]
    pub idirafter: Vec<PathBuf>,
    /// Do not look in the standard folders
    #[arg(long, help_heading = "Preprocessor")]
    pub nostdinc: bool,
    /// With -E, keep the lines #define and #undef
    #[arg(long = "dD", help_heading = "Preprocessor")]
    pub keeps_definitions: bool,
    /// With -E, keep the comments
    #[arg(short = 'C', help_heading = "Preprocessor")]
    pub keeps_comments: bool,
    /// Look for the system's headers and libraries under FOLDER
    #[arg(long, value_name = "FOLDER", value_hint = ValueHint::DirPath, help_heading = "Preprocessor")]
    pub sysroot: Option<PathBuf>,
    /// The same, for headers only
    #[arg(long, value_name = "FOLDER", value_hint = ValueHint::DirPath, help_heading = "Preprocessor")]
    pub isysroot: Option<PathBuf>,
    /// Take the macros of FILE, and nothing else of it
    #[arg(long, value_name = "FILE", help_heading = "Preprocessor")]
    pub imacros: Vec<PathBuf>,
    /// Include FILE before the source
    #[arg(long, value_name = "FILE", help_heading = "Preprocessor")]
    pub include: Vec<PathBuf>,

    /// -Wall, -Wextra, -Werror, -WNAME, -Wno-NAME, -Werror=NAME
    #[arg(short = 'W', value_name = "WARNING", help_heading = "Diagnostics")]
    pub warnings: Vec<String>,
    /// Give no warnings
    #[arg(short = 'w', help_heading = "Diagnostics")]
    pub no_warnings: bool,
    /// Reject what ISO C forbids; -pedantic warns of it
    #[arg(long, help_heading = "Diagnostics")]
    pub pedantic_errors: bool,
    /// Tell which linker runs, and why
    #[arg(short = 'v', long, help_heading = "Diagnostics")]
    pub verbose: bool,
    /// Say of each loop what the optimizer did with it, or what stood in the way
    #[arg(long, help_heading = "Diagnostics")]
    pub remarks: bool,
    /// Print where the time went
    #[arg(long, help_heading = "Diagnostics")]
    pub time_passes: bool,
    /// Use at most N threads [default: one for each core]
    #[arg(long, value_name = "N", help_heading = "Diagnostics")]
    pub threads: Option<NonZero<usize>>,

    #[command(flatten)]
    pub fragment: FragmentArguments,
}

#[derive(Args)]
#[command(next_help_heading = "Linking")]
pub struct LinkArguments {
    /// Link with libNAME.so or libNAME.a
    #[arg(short = 'l', value_name = "NAME")]
    pub libraries: Vec<OsString>,
    /// Look for libraries in FOLDER
    #[arg(short = 'L', value_name = "FOLDER", value_hint = ValueHint::DirPath)]
    pub library_folders: Vec<PathBuf>,
    /// Pass OPTION to the system's linker, as -Wl,OPTION,... does
    #[arg(long = "Xlinker", value_name = "OPTION", allow_hyphen_values = true)]
    pub linker_options: Vec<OsString>,
    /// Make a shared library
    #[arg(long)]
    pub shared: bool,
    /// Make an executable that needs no shared libraries
    #[arg(long = "static")]
    pub is_static: bool,
    /// The same, for any address
    #[arg(long)]
    pub static_pie: bool,
    /// Make an executable for a fixed address
    #[arg(long, overrides_with = "pie")]
    pub no_pie: bool,
    #[arg(long, hide = true)]
    pub pie: bool,
    /// Take gcc's support functions from its static libraries
    #[arg(long)]
    pub static_libgcc: bool,
    /// Make one object of several
    #[arg(short = 'r')]
    pub relocatable: bool,
    /// Let libraries loaded later use all of the executable's symbols
    #[arg(long)]
    pub rdynamic: bool,
    /// Leave out the symbol table and debug information
    #[arg(short = 's')]
    pub strip: bool,
    /// Leave out the start-up code; -nostdlib also leaves out the C library
    #[arg(long)]
    pub nostartfiles: bool,
    /// Leave out the C library
    #[arg(long)]
    pub nodefaultlibs: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Rules for make")]
pub struct DependencyArguments {
    /// Print a rule that names each header used, and do not compile
    #[arg(short = 'M')]
    pub all_only: bool,
    /// Like -M, without the system's headers
    #[arg(long = "MM")]
    pub user_only: bool,
    /// Compile, and write the rule to a .d file
    #[arg(long = "MD")]
    pub all_beside: bool,
    /// Like -MD, without the system's headers
    #[arg(long = "MMD")]
    pub user_beside: bool,
    /// Write the rule to FILE
    #[arg(long = "MF", value_name = "FILE")]
    pub rule_file: Option<PathBuf>,
    /// The rule's target
    #[arg(long = "MT", value_name = "TARGET")]
    pub targets: Vec<OsString>,
    /// Like -MT, quoted for make
    #[arg(long = "MQ", value_name = "TARGET")]
    pub quoted_targets: Vec<OsString>,
    /// With -M or -MM, take a missing header for one that make will generate
    #[arg(long = "MG")]
    pub generated_headers: bool,
    /// Add an empty rule for each header
    #[arg(long = "MP")]
    pub phony_headers: bool,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum LanguageName {
    #[value(alias = "c-header")]
    C,
    /// C that has been preprocessed
    CppOutput,
    Tac,
    Assembler,
    /// Assembly that goes through the preprocessor
    AssemblerWithCpp,
    /// By each file's ending
    None,
}

fn level(text: &str) -> Result<Level, &'static str> {
    match text {
        "0" => Ok(Level::O0),
        "1" | "g" => Ok(Level::O1),
        "s" | "z" => Ok(Level::Os),
        "fast" => Ok(Level::O2),
        _ if text.parse::<u8>().is_ok_and(|level| level >= 2) => Ok(Level::O2),
        _ => Err("the levels are -O0, -O1, -O2 and -Os"),
    }
}

fn standard(text: &str) -> Result<Standard, &'static str> {
    Standard::named(text).ok_or("the editions are c89, c99, c11, c17 and c23, and gnu89 to gnu23")
}

fn register_count(text: &str) -> Result<u8, String> {
    let count = text.parse().ok().filter(|count| REGISTER_COUNTS.contains(count));
    count.ok_or_else(|| {
        format!("the allocator can work with {} to {} registers", REGISTER_COUNTS.start(), REGISTER_COUNTS.end())
    })
}

impl Order {
    /// Each value of the option `id`, with its position.
    pub fn of<T>(&self, id: &str, values: impl IntoIterator<Item = T>) -> impl Iterator<Item = (usize, T)> {
        self.0.indices_of(id).into_iter().flatten().zip(values)
    }

    /// The same, for the values as they were written.
    pub fn as_written(&self, id: &str) -> impl Iterator<Item = (usize, &OsStr)> {
        self.of(id, self.0.get_raw(id).into_iter().flatten())
    }
}

fn processor(name: &str) -> Result<Features, String> {
    Features::of_processor(name).ok_or_else(|| match crate::source::did_you_mean(name, Features::processor_names()) {
        Some(nearest) => format!("there is no such processor; did you mean '{nearest}'?"),
        None => "there is no such processor".to_owned(),
    })
}
