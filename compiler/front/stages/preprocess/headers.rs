//! Finds header files, and remembers them, so that no path is tried on disk twice.

use std::borrow::Cow;
use std::io::{self, ErrorKind};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::front::shared::Word;
use crate::front::shared::options::SearchPath;
use crate::source::{Origin, SourceFile, Sources};

macro_rules! embedded {
    ($($name:literal)+) => { &[$(($name, include_str!(concat!("../../../../runtime/include/", $name)))),+] };
}

/// The headers that belong to the compiler rather than to the C library.
const EMBEDDED: &[(&str, &str)] = embedded! {
    "float.h" "iso646.h" "limits.h" "stdalign.h" "stdarg.h" "stdatomic.h" "stdbit.h" "stdbool.h" "stdckdint.h" "stddef.h"
    "stdnoreturn.h" "tgmath.h" "features.h" "sys/cdefs.h" "bits/intrinsics.h" "cpuid.h" "unwind.h" "mm_malloc.h"
    "avx2intrin.h" "avxintrin.h" "emmintrin.h" "f16cintrin.h" "fmaintrin.h" "immintrin.h" "mmintrin.h" "nmmintrin.h"
    "pmmintrin.h" "popcntintrin.h" "shaintrin.h" "smmintrin.h" "tmmintrin.h" "wmmintrin.h" "x86gprintrin.h"
    "x86intrin.h" "xmmintrin.h" "math.h"
};

/// What stands for the folder of the embedded headers in their names.
const EMBEDDED_FOLDER: &str = "<tacc>";
/// What stands for it after `-isystem`, where a shell would take the brackets.
pub const EMBEDDED_FOLDER_OPTION: &str = "tacc:include";

/// A header that a translation unit reads from disk.
#[derive(Clone, Debug)]
pub struct Dependency {
    pub path: PathBuf,
    pub is_system: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Folder<'a> {
    pub path: &'a Path,
    pub is_system: bool,
}

pub(super) struct Header<'a> {
    pub file: &'a SourceFile,
    /// Where it is on disk, until it has been listed as a dependency.
    pub path: Option<PathBuf>,
    /// Whether `file` has been through the preprocessor, so that reading it again needs a new `SourceFile`.
    pub is_read: bool,
    /// The macro whose `#ifndef` encloses the whole file. While it is defined, the file need not be read.
    pub guard: Option<Word>,
}

/// A header, and the place in the search path of the folder it was found in.
#[derive(Clone, Copy)]
pub(super) struct FoundHeader {
    pub header: usize,
    pub folder: Option<usize>,
}

pub(super) struct Headers<'a> {
    pub folders: Vec<Folder<'a>>,
    /// Where the search for a `<name>` starts.
    pub first_angled: usize,
    pub known: Vec<Header<'a>>,
    by_path: FxHashMap<std::ffi::OsString, Option<usize>>,
    pub dependencies: Vec<Dependency>,
}

/// The folders that `#include <name>` searches, in order, each once.
fn angled_folders(search: &SearchPath) -> Vec<Folder<'_>> {
    let embedded = Path::new(EMBEDDED_FOLDER);
    let standard = || search.standard.0.iter().map(PathBuf::as_path);
    let own = || (!search.standard.0.is_empty()).then_some(embedded);
    if search.user.is_empty() && search.system.is_empty() && search.after.is_empty() {
        return own().into_iter().chain(standard()).map(|path| Folder { path, is_system: true }).collect();
    }
    // One folder may have many names. One that does not exist has no identity, and is left out.
    let identity = |path: &Path| match path == embedded {
        true => Some((0, 0)),
        false => path.metadata().ok().map(|folder| (folder.dev(), folder.ino())),
    };
    let standard_identities: Vec<_> = standard().filter_map(identity).collect();
    let mut system = Vec::new();
    for path in &search.system {
        // The compiler's headers adapt the C library's, and so must come before them even if those are named.
        system.extend(identity(path).filter(|own| standard_identities.contains(own)).and(own()));
        system.push(if path == EMBEDDED_FOLDER_OPTION { embedded } else { path });
    }
    system.extend(own().into_iter().chain(standard()).chain(search.after.iter().map(PathBuf::as_path)));
    // A folder that is named in both ways is a system folder.
    let mut seen = FxHashSet::default();
    let mut is_new = |path: &&Path| identity(path).is_some_and(|identity| seen.insert(identity));
    system.retain(&mut is_new);
    let user = search.user.iter().map(PathBuf::as_path).filter(is_new).map(|path| Folder { path, is_system: false });
    user.chain(system.into_iter().map(|path| Folder { path, is_system: true })).collect()
}

/// Those of the folders for `#include <name>` that are on disk.
pub fn search_folders(search: &SearchPath) -> Vec<&Path> {
    angled_folders(search).into_iter().map(|folder| folder.path).filter(|path| path.is_dir()).collect()
}

/// The name of `file` in a line marker. Tools such as ccache take a name in angle brackets for no file on disk.
pub(super) fn marker_name(name: &str) -> Cow<'_, str> {
    name.strip_prefix(EMBEDDED_FOLDER).map_or(name.into(), |rest| format!("<tacc{rest}>").into())
}

impl<'a> Headers<'a> {
    pub fn new(search: &'a SearchPath) -> Headers<'a> {
        let mut folders: Vec<Folder> = search.quoted.iter().map(|path| Folder { path, is_system: false }).collect();
        let first_angled = folders.len();
        folders.extend(angled_folders(search));
        Headers { folders, first_angled, known: Vec::new(), by_path: FxHashMap::default(), dependencies: Vec::new() }
    }

    /// Looks for `name` in `beside`, and then along the search path from the folder numbered `start`.
    pub fn find(
        &mut self,
        name: &str,
        beside: Option<Folder>,
        start: usize,
        origin: Origin,
        sources: &'a Sources,
    ) -> io::Result<Option<FoundHeader>> {
        if let Some(folder) = beside
            && let Some(header) = self.open(folder, name, origin, sources)?
        {
            return Ok(Some(FoundHeader { header, folder: None }));
        }
        for index in start..self.folders.len() {
            if let Some(header) = self.open(self.folders[index], name, origin, sources)? {
                return Ok(Some(FoundHeader { header, folder: Some(index) }));
            }
        }
        Ok(None)
    }

    fn open(&mut self, folder: Folder, name: &str, origin: Origin, sources: &'a Sources) -> io::Result<Option<usize>> {
        let path = folder.path.join(name);
        if let Some(&known) = self.by_path.get(path.as_os_str()) {
            return Ok(known);
        }
        let origin = Origin { is_system: folder.is_system || origin.is_system, ..origin };
        let is_embedded = folder.path.as_os_str() == EMBEDDED_FOLDER && !name.starts_with('/');
        let file = if is_embedded {
            let embedded = EMBEDDED.iter().find(|&&(own, _)| own == name);
            embedded.map(|&(_, text)| sources.add_text(&path.to_string_lossy(), text, origin)).transpose()?
        } else {
            load(&path, origin, sources)?
        };
        let header = file.map(|file| {
            self.known.push(Header { file, path: (!is_embedded).then(|| path.clone()), is_read: false, guard: None });
            self.known.len() - 1
        });
        self.by_path.insert(path.into_os_string(), header);
        Ok(header)
    }

    /// The names of the headers that lie directly in `beside` or in a folder of the search path.
    pub fn names(&self, beside: Option<Folder>) -> Vec<String> {
        let entries = beside.iter().chain(&self.folders).flat_map(|folder| Path::new(".").join(folder.path).read_dir());
        let on_disk = entries.flatten().flatten().map(|entry| entry.file_name().to_string_lossy().into_owned());
        let mut names: Vec<String> = on_disk.chain(EMBEDDED.iter().map(|&(name, _)| name.to_owned())).collect();
        names.sort();
        names
    }
}

fn load<'a>(path: &Path, origin: Origin, sources: &'a Sources) -> io::Result<Option<&'a SourceFile>> {
    sources.load(path, origin).map(Some).or_else(|error| match error.kind() {
        ErrorKind::NotFound | ErrorKind::NotADirectory | ErrorKind::IsADirectory => Ok(None),
        _ => Err(error),
    })
}
