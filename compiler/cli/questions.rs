//! What build systems ask a compiler about itself: `-print-search-dirs` and its kin, and the report of `-v`.

use std::ffi::OsString;
use std::path::PathBuf;

use crate::front::{self, EMBEDDED_FOLDER_OPTION, SearchPath};
use crate::link;

pub const TARGET: &str = "x86_64-linux-gnu";

/// What `--version` prints after the name. Meson takes a compiler for gcc's kind if it finds the foundation's name
/// here.
pub const VERSION_TEXT: &str = concat!(
    env!("CARGO_PKG_VERSION"),
    "\nA compiler of its own, which takes the options and the dialect of the Free Software Foundation's gcc."
);

#[derive(Clone)]
pub enum Question {
    SearchFolders,
    File(String),
    Program(String),
    Root,
    /// One whose answer is always this.
    Fixed(&'static str),
}

/// Reads the text after `-print-`.
pub fn parse(text: &str) -> Result<Question, &'static str> {
    Ok(match text.split_once('=').unwrap_or((text, "")) {
        ("search-dirs", "") => Question::SearchFolders,
        ("file-name", "include") => Question::Fixed(EMBEDDED_FOLDER_OPTION),
        ("file-name", name) => Question::File(name.to_owned()),
        ("libgcc-file-name", "") => Question::File("libgcc.a".to_owned()),
        ("prog-name", name) => Question::Program(name.to_owned()),
        ("multiarch", "") => Question::Fixed(TARGET),
        ("multi-directory", "") => Question::Fixed("."),
        ("multi-lib", "") => Question::Fixed(".;"),
        ("multi-os-directory", "") => Question::Fixed("../lib"),
        ("sysroot", "") => Question::Root,
        _ => {
            return Err("the questions are search-dirs, file-name=, libgcc-file-name, prog-name=, multiarch, \
            multi-directory, multi-lib, multi-os-directory and sysroot");
        }
    })
}

impl Question {
    /// As with gcc, a file or program that is not found is answered with its own name.
    pub fn answer(&self, options: &link::Options) -> OsString {
        let joined = |folders: Vec<PathBuf>| std::env::join_paths(folders).unwrap_or_default();
        let programs = || link::listed_folders("PATH");
        let mut text = match self {
            Question::SearchFolders => {
                let own = std::env::current_exe().unwrap_or_default().with_file_name("");
                let libraries = joined(link::library_folders(options).filter(|folder| folder.is_dir()).collect());
                let parts: [OsString; 6] = [
                    "install: ".into(),
                    own.into(),
                    "\nprograms: =".into(),
                    joined(programs()),
                    "\nlibraries: =".into(),
                    libraries,
                ];
                parts.into_iter().collect()
            }
            Question::File(name) => link::find_file(&[name], options).unwrap_or(name.into()).into(),
            Question::Program(name) => {
                let found = programs().into_iter().map(|folder| folder.join(name)).find(|path| path.is_file());
                found.unwrap_or(name.into()).into()
            }
            Question::Root => options.root.clone().unwrap_or_default().into(),
            Question::Fixed(answer) => OsString::from(answer),
        };
        text.push("\n");
        text
    }
}

/// Configure scripts look for "gcc" here before they pass options such as -fPIC.
pub fn banner() -> String {
    format!("tacc version {}\nTarget: {TARGET}\nOptions: as for gcc\n", env!("CARGO_PKG_VERSION"))
}

/// The folders for headers, in the words that CMake, Meson and editors look for.
pub fn header_folders(search: &SearchPath) -> String {
    let line = |folder: &std::path::Path| format!(" {}\n", folder.display());
    let quoted: String = search.quoted.iter().map(|folder| line(folder)).collect();
    let angled: String = front::search_folders(search).into_iter().map(line).collect();
    format!(
        "#include \"...\" search starts here:\n{quoted}#include <...> search starts here:\n{angled}End of search list.\n"
    )
}
