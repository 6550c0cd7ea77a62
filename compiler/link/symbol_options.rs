//! What the options for the system's linker mean for the program's symbols.

use std::ffi::OsString;

/// These leave every symbol as it is. Each of the second list has a value, after `=` or as the next word.
const PLAIN: &str = "-s -S -g -O0 -O1 -O2 --as-needed --no-as-needed --gc-sections --no-gc-sections --no-undefined \
    --start-group --end-group --whole-archive --no-whole-archive --build-id --sort-common --strip-all --strip-debug \
    --fatal-warnings --warn-common --enable-new-dtags --disable-new-dtags --eh-frame-hdr -Bsymbolic -Bsymbolic-functions";
const PLAIN_WITH_VALUE: &str = "-z -rpath --rpath -rpath-link -soname --soname -h -Map --hash-style --dependency-file";
/// These may export any symbol.
const EXPORTING: &str = "-E --export-dynamic -export-dynamic";
const EXPORTING_WITH_VALUE: &str = "--version-script -version-script --dynamic-list --export-dynamic-symbol";

#[derive(Default)]
pub struct SymbolOptions {
    pub may_export_any: bool,
    /// `--wrap`: a reference to one of these from another object than its own goes elsewhere.
    pub wrapped: Vec<String>,
}

impl SymbolOptions {
    /// None if a word is not known, since it could then redefine any symbol.
    pub fn of(words: &[OsString]) -> Option<SymbolOptions> {
        let (mut words, mut found) = (words.iter().map(|word| word.to_str()), SymbolOptions::default());
        while let Some(word) = words.next() {
            let (name, value) = word?.split_once('=').map_or((word?, None), |(name, value)| (name, Some(value)));
            let is_in = |list: &str| list.split_whitespace().any(|own| own == name);
            let mut value = || value.or_else(|| words.next().flatten());
            match name {
                "--wrap" | "-wrap" => found.wrapped.push(value()?.to_owned()),
                _ if is_in(PLAIN_WITH_VALUE) || is_in(EXPORTING_WITH_VALUE) => _ = value()?,
                _ if is_in(PLAIN) || is_in(EXPORTING) => {}
                _ => return None,
            }
            found.may_export_any |= is_in(EXPORTING) || is_in(EXPORTING_WITH_VALUE);
        }
        Some(found)
    }
}
