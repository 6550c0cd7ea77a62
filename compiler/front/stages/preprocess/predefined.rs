//! The macros that exist before the first line is read: tacc's own, and those of `-D`, `-U`, `-imacros` and `-include`.

use std::borrow::Cow;
use std::fmt::Write;

use super::Preprocessor;
use super::include::SearchStart;
use crate::front::shared::context::Result;
use crate::front::shared::options::{Edition, MacroOption, Options};
use crate::front::shared::{Token, TokenKind};
use crate::source::{Diagnostic, Origin, Span};

/// What `-imacros` is written as. The line after it is `##`, which shows where the header's tokens end.
pub(super) const MACROS_DIRECTIVE: &str = "imacros";

impl Preprocessor<'_> {
    /// Opens the definitions as files included at the top of the main one. The last opened is read first.
    pub fn predefine(&mut self) {
        if self.lexer.file.origin().is_preprocessed {
            return;
        }
        self.define_dynamic_macros();
        let options = self.cx.options;
        self.enter_text("<command-line>", command_line(options).into(), Origin::default());
        let system = Origin { is_system: true, ..Origin::default() };
        self.enter_text("<built-in>", dialect(options).into(), system);
        self.enter_text("<built-in>", include_str!("../../../../runtime/predefined.h").into(), system);
    }

    /// Reads a header for its macros, and drops its tokens.
    pub(super) fn include_macros(&mut self, directive: Token, line: &[Token]) -> Result<()> {
        let depth = self.files.len();
        self.include(directive, line, SearchStart::FromStart)?;
        loop {
            let kind = self.next().kind();
            if kind == TokenKind::End || (kind == TokenKind::HashHash && self.files.len() == depth) {
                return Ok(());
            }
        }
    }

    fn enter_text(&mut self, name: &str, text: Cow<'static, str>, origin: Origin) {
        match self.cx.sources.add_text(name, text, origin) {
            Ok(file) => self.enter(file, None),
            Err(error) => _ = self.cx.halt(Diagnostic::error(Span::default(), error.to_string())),
        }
    }
}

/// The definitions that depend on the options.
fn dialect(options: &Options) -> String {
    let standard = options.standard;
    let version = match standard.edition {
        Edition::C89 | Edition::C99 => "__STDC_VERSION__ 199901L",
        Edition::C11 => "__STDC_VERSION__ 201112L",
        Edition::C17 => "__STDC_VERSION__ 201710L",
        Edition::C23 => "__STDC_VERSION__ 202311L",
    };
    let definitions = [
        (version, standard.edition > Edition::C89 && !options.for_assembler),
        ("__ASSEMBLER__ 1", options.for_assembler),
        ("__STDC_HOSTED__ 1", !options.freestanding),
        ("__STDC_HOSTED__ 0", options.freestanding),
        ("__STRICT_ANSI__ 1", standard.strict),
        ("linux 1", !standard.strict),
        ("unix 1", !standard.strict),
        ("__GNUC_GNU_INLINE__ 1", options.has_gnu89_inline()),
        ("__GNUC_STDC_INLINE__ 1", !options.has_gnu89_inline()),
        ("__CHAR_UNSIGNED__ 1", options.unsigned_char),
        ("__OPTIMIZE__ 1", options.optimize),
        ("__OPTIMIZE_SIZE__ 1", options.optimizes_size),
        ("__NO_INLINE__ 1", !options.optimize || options.no_inlining),
        ("__PIE__ 2", !options.shared_code),
        ("__pie__ 2", !options.shared_code),
        ("__EXCEPTIONS 1", options.exceptions),
        ("_REENTRANT 1", options.threads),
    ];
    let chosen = definitions.iter().filter(|&&(_, applies)| applies).map(|(text, _)| text);
    let of_processor = options.features.macros().flat_map(|name| ["#define ", name, " 1\n"]);
    chosen.chain(&options.feature_macros).flat_map(|text| ["#define ", text, "\n"]).chain(of_processor).collect()
}

fn command_line(options: &Options) -> String {
    let mut text = String::new();
    for option in &options.macros {
        // The empty line takes up a backslash at the end of the value.
        let _ = match option {
            MacroOption::Define(definition) => {
                let (name, value) = definition.split_once('=').unwrap_or((definition, "1"));
                writeln!(text, "#define {name} {}\n", value.lines().next().unwrap_or_default())
            }
            MacroOption::Undefine(name) => writeln!(text, "#undef {name}"),
        };
    }
    for path in &options.macro_files {
        let _ = writeln!(text, "#{MACROS_DIRECTIVE} \"{}\"\n##", path.display());
    }
    // The C library's part of what ISO C wants defined from the first line on.
    if !options.freestanding && !options.search.standard.0.is_empty() {
        text += "#if __has_include(<stdc-predef.h>)\n#include <stdc-predef.h>\n#endif\n";
    }
    for path in &options.forced_includes {
        let _ = writeln!(text, "#include \"{}\"", path.display());
    }
    text
}
