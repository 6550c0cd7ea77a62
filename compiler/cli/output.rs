//! Writes results. A file appears whole or not at all, and takes the place of an older one in a single step, so a
//! failure leaves the older one as it was, and a running executable can be rebuilt.

use std::ffi::CString;
use std::fs::{self, Permissions};
use std::io::{self, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileExt, MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use libc::{AT_FDCWD, RENAME_EXCHANGE};

use super::{Done, Failure, error};
use crate::link::nonzero_pages;
use crate::work;

/// A file of this size is likely to hold a huge array that is mostly zeros, which are better left as holes.
const SPARSE_SIZE: usize = 64 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    Text,
    Object,
    Executable,
}

pub fn print(bytes: &[u8]) -> Done {
    let mut output = io::stdout().lock();
    output.write_all(bytes).and_then(|()| output.flush()).map_err(|cause| unwritable("to standard output", &cause))
}

/// Writes `bytes` to `path`, where `-` is standard output, unless that would destroy one of `inputs`.
pub fn write<'a>(path: &Path, bytes: &[u8], kind: FileKind, inputs: impl IntoIterator<Item = &'a Path>) -> Done {
    if path == "-" {
        return print(bytes);
    }
    let existing = fs::metadata(path).ok();
    if let Some(existing) = existing.as_ref().filter(|existing| existing.is_file()) {
        let is_same = |input: &Path| {
            fs::metadata(input).is_ok_and(|input| (input.dev(), input.ino()) == (existing.dev(), existing.ino()))
        };
        if inputs.into_iter().any(is_same) {
            return Err(Failure::Error(error(format!("the output '{}' would overwrite an input", path.display()))));
        }
        if kind != FileKind::Text
            && path.extension().is_some_and(|ending| ending == "c" || ending == "h" || ending == "tac")
        {
            let error = error(format!("the output '{}' would overwrite a source file", path.display()));
            return Err(Failure::Error(error.help("the word after -o names the output")));
        }
    }
    // A device, a pipe or an open file such as /dev/stdout cannot be replaced, only written to.
    let is_stream = existing.is_some_and(|existing| {
        !existing.is_file() || (path.is_symlink() && (path.starts_with("/dev") || path.starts_with("/proc")))
    });
    // As with other compilers, text goes through a symbolic link, and a binary file replaces it.
    let target = if kind == FileKind::Text { link_target(path) } else { path.to_owned() };
    let written =
        if is_stream { fs::write(path, bytes) } else { work::uninterrupted(|| replace(&target, bytes, kind)) };
    written.map_err(|cause| unwritable(&format!("'{}'", path.display()), &cause))
}

/// Where the symbolic links from `path` lead, even if nothing is there yet.
fn link_target(path: &Path) -> PathBuf {
    const MOST_LINKS: usize = 40;
    let follow = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    std::iter::successors(Some(path.to_owned()), follow).take(MOST_LINKS).last().unwrap_or_default()
}

pub fn replace(path: &Path, bytes: &[u8], kind: FileKind) -> io::Result<()> {
    let folder = path.parent().unwrap_or(path);
    let permissions = Permissions::from_mode(if kind == FileKind::Executable { 0o777 } else { 0o666 });
    let mut file = tempfile::Builder::new().prefix(".tacc").permissions(permissions).tempfile_in(folder)?;
    if bytes.len() < SPARSE_SIZE {
        file.as_file_mut().write_all(bytes)?;
    } else {
        file.as_file().set_len(bytes.len() as u64)?;
        nonzero_pages(bytes).try_for_each(|(offset, page)| file.as_file().write_all_at(page, offset as u64))?;
    }
    let temporary = file.into_temp_path();
    // Dropping the temporary name then removes the older file.
    if exchange(&temporary, path) { Ok(()) } else { Ok(temporary.persist(path)?) }
}

/// Swaps two plain files, if it can. A rename would do as well, but ext4 starts writing a file to the disk at once when
/// it is renamed over another, which takes a seventh of a small job's time.
fn exchange(first: &Path, second: &Path) -> bool {
    let names = [first, second].map(|path| CString::new(path.as_os_str().as_bytes()));
    let [Ok(from), Ok(to)] = names else { return false };
    second.symlink_metadata().is_ok_and(|older| older.is_file())
        // SAFETY: both names end in a zero byte.
        && unsafe { libc::renameat2(AT_FDCWD, from.as_ptr(), AT_FDCWD, to.as_ptr(), RENAME_EXCHANGE) } == 0
}

fn unwritable(what: &str, cause: &io::Error) -> Failure {
    match cause.kind() {
        io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ => Failure::Error(error(format!("cannot write {what}: {}", reason(cause)))),
    }
}

/// The system's words for an error, without its number or a temporary file's name.
pub fn reason(cause: &io::Error) -> String {
    let text = cause.to_string();
    text.split(" (os error").next().unwrap_or(&text).to_owned()
}
