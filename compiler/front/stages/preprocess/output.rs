//! `-E`: writes the preprocessed tokens as text that reads back as the same tokens, on the same lines.
//!
//! A *line marker*, `# 12 "name.h" 1 3`, says where the next line comes from. Its flags are 1 on entering a header, 2
//! on returning from one, and 3 within a system header. ccache learns from the markers which headers a source uses, so
//! even a header that gives no token gets one.

use std::io::Write;

use super::Preprocessor;
use super::define::MacroForm;
use super::headers::marker_name;
use super::substitute::escaped;
use crate::front::shared::{Flags, Token, TokenKind};
use crate::front::stages::lex;
use crate::source::{SourceFile, Span, encode_windows_1252};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextForm {
    WithLineMarkers,
    /// `-P`
    Plain,
    /// `-dM`: only the macros that are defined at the end.
    Macros,
}

/// The longest gap that is bridged by empty lines rather than by a line marker.
const LONGEST_GAP: u32 = 8;

/// Why a line marker is due, or under `-C` a comment.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum MarkerReason {
    /// The next marker is that of a header which this line includes.
    Including,
    Entered,
    Returned,
    Renumbered,
    Comment(Span),
}

pub(super) struct Marker<'a> {
    place: Presumed<'a>,
    change: MarkerReason,
}

/// A place as `#line` directives and earlier markers would have it.
#[derive(Clone, Copy, Default)]
struct Presumed<'a> {
    name: &'a str,
    line: u32,
    is_system: bool,
}

impl<'a> Presumed<'a> {
    fn of(file: &'a SourceFile, physical_line: u32, is_system: bool) -> Presumed<'a> {
        let (name, line) = file.presumed(physical_line);
        Presumed { name, line, is_system }
    }
}

struct PreprocessedText<'a> {
    text: Vec<u8>,
    form: TextForm,
    /// Where a reader would take the current line to be.
    place: Presumed<'a>,
    /// The last token on the current line.
    previous: Option<&'a str>,
}

impl<'a> Preprocessor<'a> {
    pub fn write_text(&mut self, form: TextForm) -> Vec<u8> {
        self.markers = Some(Vec::new());
        let mut text = PreprocessedText { text: Vec::new(), form, place: Presumed::default(), previous: None };
        text.marker(Presumed::of(self.files[0].file, 1, false), "");
        self.mark_line(MarkerReason::Renumbered);
        loop {
            let token = self.next();
            self.write_markers(&mut text, token);
            if token.kind() == TokenKind::End {
                break;
            }
            if let Some((file, line)) = self.cx.sources.line(token.span) {
                text.move_to(Presumed::of(file, line, self.is_system_token(token)));
            }
            text.token(token, self.spelling(token));
        }
        text.end_line();
        if form == TextForm::Macros { self.definitions().into_bytes() } else { text.text }
    }

    /// Writes what is due before `token`. A comment among a macro's arguments waits until the expansion is out.
    fn write_markers(&mut self, text: &mut PreprocessedText<'a>, token: Token) {
        let (sources, Some(markers)) = (self.cx.sources, &mut self.markers) else { return };
        let waits = |marker: &&Marker| match marker.change {
            MarkerReason::Comment(span) => sources.written(token.span).contains(span),
            _ => false,
        };
        let waiting = markers.iter().rev().take_while(waits).count();
        for Marker { place, change } in markers.drain(..markers.len() - waiting) {
            match change {
                MarkerReason::Including => text.move_to(place),
                MarkerReason::Entered => text.marker(place, " 1"),
                MarkerReason::Returned => text.marker(place, " 2"),
                MarkerReason::Renumbered => text.marker(place, ""),
                MarkerReason::Comment(span) => text.comment(place, sources.text(span)),
            }
        }
    }

    #[cold]
    pub(super) fn mark_comments(&mut self) {
        let (lexer, is_in_prelude) = (self.lexer, self.is_in_prelude());
        let Some(markers) = self.markers.as_mut().filter(|_| !is_in_prelude) else { return };
        for span in lexer.comments_ahead(self.cx) {
            if let Some((file, line)) = self.cx.sources.line(span) {
                let place = Presumed::of(file, line, lexer.is_in_system_header());
                markers.push(Marker { place, change: MarkerReason::Comment(span) });
            }
        }
    }

    /// What a system header's macro gives is marked as the header's, so that it draws no warnings when it is read back.
    fn is_system_token(&self, token: Token) -> bool {
        let sources = self.cx.sources;
        let is_in_header = || sources.file(token.span).is_some_and(|file| !file.origin().included_from.is_none());
        sources.is_system(sources.written(token.span))
            || (token.span.expansion().is_some() && sources.is_system(token.span) && is_in_header())
    }

    /// Notes for `-E` that the lexer's next line does not follow from the last.
    pub(super) fn mark_line(&mut self, change: MarkerReason) {
        if let Some(markers) = &mut self.markers {
            let place = Presumed::of(self.lexer.file, self.lexer.line(), self.lexer.is_in_system_header());
            markers.push(Marker { place, change });
        }
    }

    /// Under `-E`, puts the line `#name text` into the output.
    pub(super) fn pass_on(&mut self, name: &str, text: &str, span: Span) {
        if self.markers.is_some() {
            self.pending.push(Token::new(TokenKind::Directive, self.cx.new_word(&format!("{name} {text}")), span));
        }
    }

    pub(super) fn mark_include(&mut self, directive: Span) {
        if let Some(markers) = &mut self.markers
            && let Some((file, line)) = self.cx.sources.line(directive)
        {
            let place = Presumed::of(file, line, self.lexer.is_in_system_header());
            markers.push(Marker { place, change: MarkerReason::Including });
        }
    }

    fn definitions(&mut self) -> String {
        let definitions = self.macros.keys().filter_map(|name| {
            let definition = self.read_macro(name)?;
            let name = self.cx.text(name);
            let tokens = definition.tokens;
            let body = match definition.form {
                MacroForm::Dynamic(_) | MacroForm::Unread(_) => return None,
                MacroForm::Object => 0,
                MacroForm::Function(_) => tokens.iter().position(|token| token.kind() == TokenKind::RightParen)? + 1,
            };
            let parameters = self.spelled(&tokens[..body]).replace(' ', "");
            Some(format!("#define {name}{parameters} {}\n", self.spelled(&tokens[body..])))
        });
        definitions.collect()
    }
}

impl<'a> PreprocessedText<'a> {
    fn end_line(&mut self) {
        if self.previous.take().is_some() {
            self.text.push(b'\n');
            self.place.line = self.place.line.wrapping_add(1);
        }
    }

    fn comment(&mut self, place: Presumed<'a>, comment: &str) {
        self.move_to(place);
        let _ = write!(self.text, "{}{comment}", if self.previous.is_some() { " " } else { "" });
        self.previous = Some("");
        self.place.line = self.place.line.wrapping_add(comment.matches('\n').count() as u32);
        if comment.starts_with("//") {
            self.end_line();
        }
    }

    fn marker(&mut self, place: Presumed<'a>, flag: &str) {
        self.end_line();
        if self.form == TextForm::WithLineMarkers {
            let system_flags = if place.is_system { " 3 4" } else { "" };
            let _ =
                writeln!(self.text, "# {} \"{}\"{flag}{system_flags}", place.line, escaped(&marker_name(place.name)));
        }
        self.place = place;
    }

    fn move_to(&mut self, place: Presumed<'a>) {
        let has_markers = self.form == TextForm::WithLineMarkers;
        if place.name != self.place.name || (has_markers && place.is_system != self.place.is_system) {
            return self.marker(place, "");
        }
        // A macro's expansion stays on one line, even if it goes back to an earlier argument.
        if place.line <= self.place.line && self.previous.is_some() {
            return;
        }
        self.end_line();
        match place.line.checked_sub(self.place.line) {
            Some(gap @ ..=LONGEST_GAP) if has_markers => self.text.extend((0..gap).map(|_| b'\n')),
            _ => self.marker(place, ""),
        }
        self.place = place;
    }

    fn token(&mut self, token: Token, spelling: &'a str) {
        if token.kind() == TokenKind::Directive {
            self.end_line();
            let _ = write!(self.text, "#{spelling}");
            self.previous = Some(spelling);
            return self.end_line();
        }
        // A `#` at the start of a line would be read back as a directive.
        let is_spaced = |previous| token.flags().has(Flags::AFTER_SPACE) || would_merge(previous, spelling);
        if self.previous.map_or(token.kind() == TokenKind::Hash, is_spaced) {
            self.text.push(b' ');
        }
        if token.flags().has(Flags::EIGHT_BIT) {
            self.text.extend(encode_windows_1252(spelling));
        } else {
            self.text.extend_from_slice(spelling.as_bytes());
        }
        self.previous = Some(spelling);
    }
}

/// Whether two tokens written with no space between them could be read as others.
fn would_merge(first: &str, second: &str) -> bool {
    let stands_alone = |token: &str| matches!(token, "(" | ")" | "[" | "]" | "{" | "}" | "," | ";" | "");
    if stands_alone(first) || stands_alone(second) {
        return false;
    }
    let joined = [first, second].concat();
    joined == ".." || lex::split(&joined).next().is_none_or(|(_, token)| token != first)
}
