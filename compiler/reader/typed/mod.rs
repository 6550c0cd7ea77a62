//! The top level of a typed program: symbols with their qualities, and what defines them.

mod assembly;
mod data;
mod function;
mod operand;
mod second_result;
mod statement;
mod vector;

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;

use super::cursor::{Cursor, MOST_ERRORS, Parsed};
use super::lex::TokenKind;
use crate::machine::{Feature, Features};
use crate::source::{Diagnostic, Span, did_you_mean};
use crate::tac::words::{Spelled, VERSION};
use crate::tac::{
    Effects, EntryRules, Form, Function, Hook, Inlining, Linkage, Objection, Program, StackProtection, Symbol,
    SymbolInfo, SymbolKind, Text, ThreadModel, Visibility,
};

/// The largest object, or run of bytes that one statement handles.
const LARGEST_SIZE: u64 = 1 << 30;
const LARGEST_CODE_ALIGNMENT: u32 = 1 << 20;

struct ProgramReader<'c, 'a> {
    cursor: &'c mut Cursor<'a>,
    program: Program,
    symbols: FxHashMap<Text, Symbol>,
    /// A symbol may be used before it is declared.
    declared: EntitySet<Symbol>,
    /// Where each symbol is last used in a way that needs a fixed address.
    fixed_uses: SecondaryMap<Symbol, Span>,
}

/// The words before a symbol's kind that its [`SymbolInfo`] does not hold.
#[derive(Default)]
struct Qualities {
    is_extern: bool,
    is_alias: bool,
    read_only: bool,
    inlining: Inlining,
    entry: EntryRules,
    form: Form,
    features: Features,
}

impl Qualities {
    fn agree_with(&self, info: &SymbolInfo) -> bool {
        let Qualities { is_extern, is_alias, .. } = *self;
        let is_function = info.kind == SymbolKind::Function;
        let has_valid_linkage = match info.linkage {
            Linkage::Internal => !is_extern,
            Linkage::Common => info.kind == SymbolKind::Object && !is_alias,
            Linkage::InlineOnly => is_extern || (is_function && !is_alias),
            _ => true,
        };
        // An indirect function is an alias of its resolver.
        let has_valid_resolver = !info.indirect || (is_alias && is_function);
        has_valid_linkage && has_valid_resolver && !(is_extern && is_alias)
    }
}

/// Whether the file starts with a version line, or with what can only be a definition that lacks one.
pub fn is_program(cursor: &Cursor) -> bool {
    let (first, second) = (cursor.peek().text, cursor.ahead(1).kind);
    let starts_definition =
        first == "extern" || SymbolKind::from_word(first).is_some() || Linkage::from_word(first).is_some();
    (first == "tac" && second == TokenKind::Integer) || (starts_definition && second == TokenKind::Word)
}

pub fn read(cursor: &mut Cursor) -> Program {
    let (program, symbols, declared, fixed_uses) = Default::default();
    let mut reader = ProgramReader { cursor, program, symbols, declared, fixed_uses };
    let version = reader.version();
    reader.cursor.finish_line(version);
    if !reader.cursor.has_errors() {
        while reader.cursor.has_more() {
            let outcome = reader.declaration();
            reader.cursor.finish_line(outcome);
        }
    }
    if !reader.cursor.has_errors() {
        reader.check_declared();
        reader.check_fixed_uses();
        reader.check_aliases();
    }
    reader.program
}

impl ProgramReader<'_, '_> {
    /// `tac 1`
    fn version(&mut self) -> Parsed<()> {
        if !self.cursor.eat("tac") {
            return Err(Diagnostic::error(
                self.cursor.peek().span,
                format!("a typed program starts with the line 'tac {VERSION}'"),
            ));
        }
        let span = self.cursor.peek().span;
        match self.cursor.integer()? {
            version if version == VERSION.into() => Ok(()),
            version => Err(Diagnostic::error(
                span,
                format!("this is version {version} of the notation, and tacc reads version {VERSION}"),
            )),
        }
    }

    /// `hook | quality* kind name (function | data | '=' name)?`
    fn declaration(&mut self) -> Parsed<()> {
        if self.cursor.at("constructor") || self.cursor.at("destructor") {
            return self.hook();
        }
        if self.cursor.at("asm") {
            return self.assembly();
        }
        let (symbol, qualities) = self.heading().inspect_err(|_| self.skip_body())?;
        let SymbolInfo { kind, span, .. } = self.program.symbols[symbol];
        if qualities.is_alias {
            self.cursor.expect("=")?;
            let target = self.symbol()?;
            self.program.aliases.push((symbol, target));
        } else if kind == SymbolKind::Function && !qualities.is_extern {
            let Qualities { inlining, entry, form, features, .. } = qualities;
            let function = Function { inlining, entry, form, features, ..Function::new(symbol, span) };
            let function = function::read(self, function)?;
            self.program.functions.push(function);
        } else if !qualities.is_extern {
            let data = self.data(symbol, qualities.read_only)?;
            self.program.data.push(data);
        }
        Ok(())
    }

    /// After an error in a function's first line, its body would only give more.
    fn skip_body(&mut self) {
        let mut opens_body = false;
        while !self.cursor.at_line_end() {
            opens_body = self.cursor.advance().text == "{";
        }
        while opens_body && self.cursor.has_more() {
            if self.cursor.advance().kind == TokenKind::LineEnd && self.cursor.eat("}") {
                break;
            }
        }
    }

    fn heading(&mut self) -> Parsed<(Symbol, Qualities)> {
        let mut info = SymbolInfo::new(Text::default(), SymbolKind::Object, Linkage::External, Span::default());
        let mut qualities = Qualities::default();
        while SymbolKind::from_word(self.cursor.peek().text).is_none() {
            self.quality(&mut info, &mut qualities)?;
        }
        info.kind = self.cursor.eat_as(SymbolKind::from_word).unwrap_or(info.kind);
        let start = self.cursor.peek().span;
        let symbol = self.symbol()?;
        (info.name, info.span) = (self.program.symbols[symbol].name.clone(), self.cursor.since(start));
        if !self.declared.insert(symbol) {
            let error = Diagnostic::error(info.span, format!("the symbol '{}' is declared twice", info.name));
            return Err(error.also(self.program.symbols[symbol].span, "it was first declared here"));
        }
        if !qualities.agree_with(&info) {
            return Err(Diagnostic::error(
                info.span,
                format!("the qualities of '{}' contradict each other", info.name),
            ));
        }
        info.defined = !qualities.is_extern && info.linkage != Linkage::InlineOnly;
        self.program.symbols[symbol] = info;
        Ok((symbol, qualities))
    }

    fn quality(&mut self, info: &mut SymbolInfo, qualities: &mut Qualities) -> Parsed<()> {
        let word = self.cursor.peek().text;
        match word {
            "extern" => qualities.is_extern = true,
            "alias" => qualities.is_alias = true,
            "read_only" => qualities.read_only = true,
            "ssa" => qualities.form = Form::Ssa,
            "retained" => info.retained = true,
            "cold" => info.is_cold = true,
            "linker_keeps" => info.linker_keeps = true,
            "no_builtin" => info.no_builtin = true,
            "indirect" => info.indirect = true,
            "realign_stack" => qualities.entry.realigns_stack = true,
            "align" | "section" | "error" | "warning" => return self.quality_with_value(info, qualities),
            _ if let Some(model) = ThreadModel::from_word(word) => info.thread_model = model,
            _ if let Some(protection) = StackProtection::from_word(word) => {
                qualities.entry.stack_protection = protection
            }
            "target" => {
                self.cursor.advance();
                self.cursor.expect("(")?;
                loop {
                    let feature = self
                        .cursor
                        .eat_as(Feature::named)
                        .ok_or_else(|| self.cursor.expected("a feature, such as avx2"))?;
                    qualities.features = qualities.features.with(feature);
                    if !self.cursor.comma() {
                        return self.cursor.expect(")");
                    }
                }
            }
            _ if let Some(linkage) = Linkage::from_word(word) => info.linkage = linkage,
            _ if let Some(visibility) = Visibility::from_word(word) => info.visibility = visibility,
            _ if let Some(effects) = Effects::from_word(word) => info.effects = effects,
            _ if let Some(inlining) = Inlining::from_word(word) => qualities.inlining = inlining,
            _ => {
                let known = ["function", "data", "thread_data", "extern", "static", "read_only"];
                return Err(self
                    .cursor
                    .expected("'function', 'data' or 'thread_data'")
                    .suggest(did_you_mean(word, known)));
            }
        }
        self.cursor.advance();
        Ok(())
    }

    /// `'align' number | ('section' | 'error' | 'warning') string`
    fn quality_with_value(&mut self, info: &mut SymbolInfo, qualities: &mut Qualities) -> Parsed<()> {
        match self.cursor.advance().text {
            "align" => qualities.entry.align = Some(self.alignment(LARGEST_CODE_ALIGNMENT)?),
            "section" => info.section = Some(self.elf_name()?),
            word => {
                let message = String::from_utf8_lossy(&self.string()?).into();
                info.objection = Some(Objection { is_error: word == "error", message });
            }
        }
        Ok(())
    }

    /// A string that can name a symbol or a section.
    fn elf_name(&mut self) -> Parsed<Text> {
        let start = self.cursor.peek().span;
        let name = String::from_utf8(self.string()?).ok().filter(|name| SymbolInfo::is_valid_name(name));
        Ok(name.ok_or_else(|| Diagnostic::error(self.cursor.since(start), "no symbol can have this name"))?.into())
    }

    /// `('constructor' | 'destructor') name ('priority' number)?`
    fn hook(&mut self) -> Parsed<()> {
        let is_constructor = self.cursor.advance().text == "constructor";
        let function = self.fixed_symbol()?;
        let priority =
            self.cursor.eat("priority").then(|| self.cursor.integer_in(0..=u16::MAX, "a priority")).transpose()?;
        let hooks = if is_constructor { &mut self.program.constructors } else { &mut self.program.destructors };
        hooks.push(Hook { function, priority });
        Ok(())
    }

    /// `word | '@' word | '@' string`
    fn symbol(&mut self) -> Parsed<Symbol> {
        let start = self.cursor.peek().span;
        let name: Text = if self.cursor.eat("@") && self.cursor.peek().kind == TokenKind::String {
            self.elf_name()?
        } else {
            self.cursor.take(TokenKind::Word, "a name")?.text.into()
        };
        let info = SymbolInfo::new(name.clone(), SymbolKind::Object, Linkage::External, self.cursor.since(start));
        Ok(*self.symbols.entry(name).or_insert_with(|| self.program.symbols.push(info)))
    }

    /// A symbol whose address must be the same in all threads.
    fn fixed_symbol(&mut self) -> Parsed<Symbol> {
        let span = self.cursor.peek().span;
        self.symbol().inspect(|&symbol| self.fixed_uses[symbol] = span)
    }

    fn check_declared(&mut self) {
        let symbols = &self.program.symbols;
        let declared: Vec<&str> = self.declared.iter().map(|symbol| &*symbols[symbol].name).collect();
        for (_, info) in symbols.iter().filter(|&(symbol, _)| !self.declared.contains(symbol)).take(MOST_ERRORS) {
            let error = Diagnostic::error(info.span, format!("'{}' is not declared", info.name));
            self.cursor.report(match did_you_mean(&info.name, declared.iter().copied()) {
                None => error.help(format!(
                    "if another file defines it, add 'extern function {0}' or 'extern data {0}'",
                    info.name
                )),
                suggestion => error.suggest(suggestion),
            });
        }
    }

    fn check_fixed_uses(&mut self) {
        for (symbol, info) in &self.program.symbols {
            if info.kind == SymbolKind::ThreadLocal && !self.fixed_uses[symbol].is_none() {
                self.cursor.report(Diagnostic::error(
                    self.fixed_uses[symbol],
                    format!("'{}' has another address in each thread", info.name),
                ));
            }
        }
    }

    fn check_aliases(&mut self) {
        let symbols = &self.program.symbols;
        let targets: FxHashMap<Symbol, Symbol> = self.program.aliases.iter().copied().collect();
        for &(alias, _) in &self.program.aliases {
            let chain = std::iter::successors(Some(alias), |symbol| targets.get(symbol).copied());
            let end = chain.take(targets.len() + 1).last().filter(|end| !targets.contains_key(end));
            if !end.is_some_and(|end| symbols[end].defined && symbols[end].kind == symbols[alias].kind) {
                self.cursor.report(Diagnostic::error(
                    symbols[alias].span,
                    "an alias must stand for a definition of its own kind in this file",
                ));
            }
        }
    }
}
