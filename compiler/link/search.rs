//! Where libraries and start files are, on the layouts of Debian, Fedora and Arch.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::path::{Path, PathBuf};

use super::{Options, unplaced};
use crate::source::Diagnostic;

pub const DYNAMIC_LINKER: &str = "/lib64/ld-linux-x86-64.so.2";

const SYSTEM_FOLDERS: [&str; 7] = [
    "/usr/local/lib",
    "/usr/lib/x86_64-linux-gnu",
    "/lib/x86_64-linux-gnu",
    "/usr/lib64",
    "/lib64",
    "/usr/lib",
    "/lib",
];

/// The folders to search, in order: those of `-L`, of `LIBRARY_PATH`, of the system, and last gcc's.
pub fn folders(options: &Options) -> impl Iterator<Item = PathBuf> {
    let gcc = std::iter::once_with(gcc_folder).flatten();
    let system = system_folders().map(|folder| match (&options.root, folder.strip_prefix("/")) {
        (Some(root), Ok(relative)) => root.join(relative),
        _ => folder,
    });
    options.library_folders.iter().cloned().chain(listed_folders("LIBRARY_PATH")).chain(system).chain(gcc)
}

/// The folders that an environment variable lists.
pub fn listed_folders(variable: &str) -> Vec<PathBuf> {
    let list = std::env::var_os(variable).filter(|list| !list.is_empty());
    list.map(|list| std::env::split_paths(&list).collect()).unwrap_or_default()
}

pub fn system_folders() -> impl Iterator<Item = PathBuf> {
    SYSTEM_FOLDERS.into_iter().map(PathBuf::from)
}

/// The first file with one of these names in the first folder that has one.
pub fn file(names: &[impl AsRef<Path>], options: &Options) -> Option<PathBuf> {
    folders(options).find_map(|folder| names.iter().map(|name| folder.join(name)).find(|path| path.is_file()))
}

/// The file that `-lNAME` stands for.
pub fn library(name: &OsStr, options: &Options) -> Result<PathBuf, Diagnostic> {
    let found = match name.to_str().and_then(|name| name.strip_prefix(':')) {
        Some(exact) => file(&[exact], options),
        None => {
            file(&[".so", ".a"].map(|suffix| OsString::from_iter(["lib".as_ref(), name, suffix.as_ref()])), options)
        }
    };
    found.ok_or_else(|| match name.display() {
        _ if name == "c" => missing_libc("libc.so"),
        name => unplaced(format!("cannot find the library -l{name}"))
            .help(format!("install the package with lib{name}.so, or name its folder with -L")),
    })
}

pub fn missing_libc(file: &str) -> Diagnostic {
    unplaced(format!("cannot find the C library's {file}"))
        .help("install libc6-dev on Debian and Ubuntu, glibc-devel on Fedora, or glibc on Arch")
}

/// The folder of the newest gcc's support files, which objects from gcc may need.
pub fn gcc_folder() -> Option<PathBuf> {
    let within = |folder: PathBuf| fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let name = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let is_native = |target: &PathBuf| name(target).starts_with("x86_64") && name(target).contains("linux");
    let versions = ["/usr/lib/gcc", "/usr/lib64/gcc"]
        .map(PathBuf::from)
        .into_iter()
        .flat_map(within)
        .filter(is_native)
        .flat_map(within);
    let major = |version: &PathBuf| name(version).split('.').next().and_then(|major| major.parse::<u32>().ok());
    versions.filter(|version| version.join("crtbeginS.o").is_file()).max_by_key(major)
}
