//! `#embed`, which stands for the bytes of a file as a list of numbers, and `__has_embed`.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::Preprocessor;
use super::headers::Dependency;
use super::include::HeaderName;
use crate::front::language::attributes::plain;
use crate::front::shared::context::Result;
use crate::front::shared::{Token, TokenKind, Word, limits};
use crate::source::Diagnostic;

/// What follows the file's name, such as `limit(4) suffix(, 0)`.
#[derive(Default)]
struct EmbedParameters<'t> {
    limit: Option<u64>,
    prefix: &'t [Token],
    suffix: &'t [Token],
    if_empty: &'t [Token],
    /// The first that tacc does not know.
    unknown: Option<Token>,
}

impl Preprocessor<'_> {
    pub(super) fn embed(&mut self, directive: Token, line: &[Token]) -> Result<()> {
        let (wanted, rest) = self.header_name(directive, line)?;
        let parameters = self.embed_parameters(&rest)?;
        let (cx, span) = (self.cx, directive.span);
        let fail = |message: String| cx.halt(Diagnostic::error(wanted.span, message));
        if let Some(unknown) = parameters.unknown {
            let error = Diagnostic::error(unknown.span, "'#embed' has no such parameter");
            return Err(cx.halt(error.note("it has 'limit', 'prefix', 'suffix' and 'if_empty'")));
        }
        let file =
            self.find_resource(&wanted).ok_or_else(|| fail(format!("cannot find the file '{}'", wanted.name)))?;
        let bytes = read(&file.path, parameters.limit.unwrap_or(u64::MAX).min(limits::EMBEDDED_SIZE + 1))
            .map_err(|error| fail(format!("cannot read '{}': {error}", wanted.name)))?;
        if bytes.len() as u64 > limits::EMBEDDED_SIZE {
            return Err(fail(format!("'{}' is longer than the limit of {} bytes", wanted.name, limits::EMBEDDED_SIZE)));
        }
        if self.headers.dependencies.iter().all(|known| known.path != file.path) {
            self.headers.dependencies.push(file);
        }

        // The pending tokens are read from the last to the first.
        let Some((&first, others)) = bytes.split_first() else {
            self.pending.extend(parameters.if_empty.iter().rev());
            return Ok(());
        };
        let numbers: [Token; 256] =
            std::array::from_fn(|byte| Token::new(TokenKind::Number, cx.new_word(&byte.to_string()), span));
        let comma = Token::new(TokenKind::Comma, Word::NONE, span);
        self.pending.extend(parameters.suffix.iter().rev());
        self.pending.extend(others.iter().rev().flat_map(|&byte| [numbers[usize::from(byte)], comma]));
        self.pending.push(numbers[usize::from(first)]);
        self.pending.extend(parameters.prefix.iter().rev());
        Ok(())
    }

    /// The value of `__STDC_EMBED_NOT_FOUND__`, `__STDC_EMBED_FOUND__` or `__STDC_EMBED_EMPTY__`.
    pub(super) fn has_embed(&mut self, operator: Token) -> Result<usize> {
        let operand = self.operand(operator)?;
        let (wanted, rest) = self.header_name(operator, &operand)?;
        let parameters = self.embed_parameters(&rest)?;
        let file = self.find_resource(&wanted).filter(|_| parameters.unknown.is_none());
        let start = file.and_then(|file| read(&file.path, parameters.limit.unwrap_or(1).min(1)).ok());
        Ok(start.map_or(0, |start| if start.is_empty() { 2 } else { 1 }))
    }

    /// `{name ( tokens )}`
    fn embed_parameters<'t>(&mut self, mut tokens: &'t [Token]) -> Result<EmbedParameters<'t>> {
        let mut parameters = EmbedParameters::default();
        while let [name, rest @ ..] = tokens {
            let mut depth = 0;
            let length = rest.iter().position(|token| {
                depth += token.kind().parenthesis_step();
                depth <= 0
            });
            let inside = length.and_then(|length| rest.get(1..length));
            match (plain(self.spelling(*name)), inside) {
                ("limit", Some(inside)) => {
                    let limit = u64::try_from(self.evaluate(*name, inside)?);
                    parameters.limit = Some(limit.map_err(|_| self.cx.error(name.span, "a limit cannot be negative"))?);
                }
                ("prefix", Some(inside)) => parameters.prefix = inside,
                ("suffix", Some(inside)) => parameters.suffix = inside,
                ("if_empty", Some(inside)) => parameters.if_empty = inside,
                _ => return Ok(EmbedParameters { unknown: Some(*name), ..parameters }),
            }
            tokens = &rest[inside.map_or(0, |inside| inside.len() + 2)..];
        }
        Ok(parameters)
    }

    /// Looks where `#include` would. The file may also be a device.
    fn find_resource(&self, wanted: &HeaderName) -> Option<Dependency> {
        let searched = &self.headers.folders[if wanted.is_quoted { 0 } else { self.headers.first_angled }..];
        let folders = self.own_folder(wanted).into_iter().chain(searched.iter().copied());
        let mut files =
            folders.map(|folder| Dependency { path: folder.path.join(wanted.name), is_system: folder.is_system });
        files.find(|file| {
            self.cx.sources.permit(&file.path).is_ok() && file.path.metadata().is_ok_and(|found| !found.is_dir())
        })
    }
}

fn read(path: &Path, most: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(most).read_to_end(&mut bytes)?;
    Ok(bytes)
}
