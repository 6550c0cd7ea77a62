//! Rules for make that name the headers a source depends on: `-M` and its kin.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use super::arguments::DependencyArguments;
use super::{Done, usage};
use crate::front::Dependency;

impl DependencyArguments {
    /// Whether the rule is the output, in place of compiled code.
    pub fn replace_output(&self) -> bool {
        self.all_only || self.user_only
    }

    /// Whether the rule goes to a file beside the output.
    pub fn accompany_output(&self) -> bool {
        self.all_beside || self.user_beside
    }

    /// Only a rule can be made of a source whose headers are missing.
    pub fn allow_missing_headers(&self) -> Done<bool> {
        if self.generated_headers && !self.replace_output() {
            return Err(usage("-MG needs -M or -MM"));
        }
        Ok(self.generated_headers)
    }

    pub fn rule(&self, default_target: &Path, source: &Path, headers: &[Dependency]) -> Vec<u8> {
        let mut targets: Vec<Vec<u8>> = self.targets.iter().map(|target| target.as_bytes().to_vec()).collect();
        targets.extend(self.quoted_targets.iter().map(quoted));
        if targets.is_empty() {
            targets.push(quoted(default_target));
        }
        let is_named = |header: &&Dependency| !(header.is_system && (self.user_only || self.user_beside));
        let headers: Vec<Vec<u8>> = headers.iter().filter(is_named).map(|header| quoted(&header.path)).collect();
        let mut rule = targets.join(&b' ');
        rule.push(b':');
        let mut line_start = 0;
        for file in (source != "-").then(|| quoted(source)).iter().chain(&headers) {
            if rule.len() - line_start + file.len() > 76 {
                rule.extend(b" \\\n");
                line_start = rule.len();
            }
            rule.push(b' ');
            rule.extend(file);
        }
        rule.push(b'\n');
        for header in headers.iter().filter(|_| self.phony_headers) {
            rule.extend([header, &b":\n"[..]].concat());
        }
        rule
    }
}

fn quoted(name: impl AsRef<OsStr>) -> Vec<u8> {
    let escape = |byte| match byte {
        b'$' => Some(b'$'),
        b' ' | b'\t' | b'#' => Some(b'\\'),
        _ => None,
    };
    name.as_ref().as_bytes().iter().flat_map(|&byte| escape(byte).into_iter().chain([byte])).collect()
}
