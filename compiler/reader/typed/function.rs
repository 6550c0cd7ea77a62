//! A typed function: its signature, declarations, labels and jumps.

use rustc_hash::FxHashMap;

use super::second_result::SecondResult;
use super::{LARGEST_SIZE, ProgramReader};
use crate::analysis::blocks::{CallRule, partition};
use crate::reader::cursor::{Cursor, Parsed};
use crate::reader::labels::LabelledListing;
use crate::reader::lex::TokenKind;
use crate::source::{Diagnostic, Span};
use crate::tac::words::Spelled;
use crate::tac::{
    Block, Case, Cleanups, Function, Label, Likelihood, Line, Name, Operand, Parameter, Slot, SlotInfo, Spelling,
    Switch, Terminator, Test, Type,
};

const SLOT_ALIGNMENT: u32 = 1 << 28;
/// Of a copy that is passed on the stack.
pub const ARGUMENT_ALIGNMENT: u32 = 1 << 12;

pub struct FunctionReader<'r, 'c, 'a> {
    pub outer: &'r mut ProgramReader<'c, 'a>,
    pub function: Function,
    pub code: LabelledListing<'a>,
    /// Each name, or the address of each slot, with its declaration.
    pub locals: FxHashMap<&'a str, (Operand, Span)>,
    pub second_results: Vec<SecondResult>,
    frame_size: u64,
}

/// Reads from the opening parenthesis to the closing brace.
pub fn read(outer: &mut ProgramReader, function: Function) -> Parsed<Function> {
    let mut reader = FunctionReader {
        outer,
        function,
        code: LabelledListing::default(),
        locals: FxHashMap::default(),
        second_results: Vec::new(),
        frame_size: 0,
    };
    reader.signature().inspect_err(|_| reader.outer.skip_body())?;
    reader.cursor().finish_line(Ok(()));
    while reader.cursor().has_more() && !reader.cursor().at("}") {
        let outcome = reader.line();
        reader.cursor().finish_line(outcome);
    }
    let end = reader.cursor().peek().span;
    reader.cursor().expect("}").map_err(|error| error.also(reader.function.span, "this function is not closed"))?;
    reader.code.report_unplaced(reader.outer.cursor);
    if !reader.cursor().has_errors() {
        reader.connect_second_results();
        reader.function.blocks = partition(reader.code.listing, CallRule::StayInBlock).blocks;
        if reader.function.blocks.values().any(|block| block.is_exit()) {
            return Err(Diagnostic::error(end, "control runs off the end of the function")
                .help("end it with 'return' or 'unreachable'"));
        }
    }
    Ok(reader.function)
}

impl<'a> FunctionReader<'_, '_, 'a> {
    pub fn cursor(&mut self) -> &mut Cursor<'a> {
        self.outer.cursor
    }

    /// `'(' item (',' item)* ')'`, or `()`
    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.cursor().expect("(")?;
        let mut items = Vec::new();
        while !self.cursor().at(")") && (items.is_empty() || self.cursor().comma()) {
            items.push(item(self)?);
        }
        self.cursor().expect(")").map(|()| items)
    }

    /// `parameters ('->' type (',' type)?)? '{'`
    fn signature(&mut self) -> Parsed<()> {
        self.function.parameters = self.list(Self::parameter)?.into_iter().flatten().collect();
        let start = self.cursor().peek().span;
        let mut has_more = self.cursor().eat("->");
        while has_more {
            let ty = self.ty()?;
            self.function.results.push(ty);
            has_more = self.cursor().comma();
        }
        let results = &self.function.results;
        if results.len() > 2 || (results.contains(&Type::F80) && results.iter().any(|&ty| ty != Type::F80)) {
            return Err(Diagnostic::error(
                self.cursor().since(start),
                "a function returns up to two values, and an f80 only with another",
            ));
        }
        self.cursor().expect("{")
    }

    /// `'restrict'? type name | 'slot' name extent | '...'`
    fn parameter(&mut self) -> Parsed<Option<Parameter>> {
        if self.cursor().eat("...") {
            self.function.variadic = true;
            return if self.cursor().at(")") { Ok(None) } else { Err(self.cursor().expected("')'")) };
        }
        if self.cursor().eat("slot") {
            return Ok(Some(Parameter::Bytes(self.slot(ARGUMENT_ALIGNMENT)?)));
        }
        let restrict = self.cursor().eat("restrict");
        let ty = self.ty()?;
        Ok(Some(Parameter::Value { name: self.declare_name(ty)?, restrict }))
    }

    fn ty(&mut self) -> Parsed<Type> {
        self.cursor()
            .eat_as(Type::from_word)
            .ok_or_else(|| self.cursor().expected("a type: i32, i64, f32, f64, f80, or a vector such as i32x4"))
    }

    /// Takes a word that is new to the function, and lets `meaning` make what it stands for.
    fn declare<T: Copy>(&mut self, meaning: impl FnOnce(&mut Self, Spelling) -> Parsed<(T, Operand)>) -> Parsed<T> {
        let word = self.cursor().take(TokenKind::Word, "a name")?;
        if let Some(&(_, earlier)) = self.locals.get(word.text) {
            return Err(Diagnostic::error(word.span, format!("the name '{}' is declared twice", word.text))
                .also(earlier, "it was first declared here"));
        }
        let spelling = self.function.names.exact_spelling(word.text);
        let (declared, operand) = meaning(self, spelling)?;
        self.locals.insert(word.text, (operand, word.span));
        Ok(declared)
    }

    fn declare_name(&mut self, ty: Type) -> Parsed<Name> {
        self.declare(|reader, spelling| {
            let name = reader.function.names.add(spelling, ty);
            Ok((name, name.into()))
        })
    }

    fn slot(&mut self, largest_alignment: u32) -> Parsed<Slot> {
        let span = self.cursor().peek().span;
        self.declare(|reader, spelling| {
            let (size, align) = reader.outer.extent(LARGEST_SIZE, largest_alignment)?;
            reader.use_stack(size + u64::from(align), span)?;
            let slot = reader.function.slots.push(SlotInfo { spelling, size, align });
            Ok((slot, Operand::Slot(slot, 0)))
        })
    }

    /// Counts `size` more bytes of the frame.
    pub fn use_stack(&mut self, size: u64, span: Span) -> Parsed<()> {
        self.frame_size += size;
        if self.frame_size > LARGEST_SIZE {
            Err(Diagnostic::error(span, "a function's frame may have at most 1 GiB"))
        } else {
            Ok(())
        }
    }

    /// `'cleanups' '&' slot ',' '&' function`
    fn cleanups(&mut self) -> Parsed<()> {
        let start = self.cursor().advance().span;
        let (head, _, personality) = (self.operand(Type::I64)?, self.cursor().expect(",")?, self.operand(Type::I64)?);
        let (Operand::Slot(head, 0), Operand::Symbol(personality, 0)) = (head, personality) else {
            return Err(Diagnostic::error(
                self.cursor().since(start),
                "expected the addresses of a slot and of a function",
            ));
        };
        self.function.entry.cleanups = Some(Cleanups { head, personality });
        Ok(())
    }

    /// `(label ':')* (declaration | jump | statement)?`. No word is reserved: the token after it tells its role.
    fn line(&mut self) -> Parsed<()> {
        while self.cursor().peek().kind == TokenKind::Word && self.cursor().ahead(1).text == ":" {
            self.place_label()?;
        }
        let (first, second) = (self.cursor().peek(), self.cursor().ahead(1));
        match if matches!(second.text, "=" | "[" | ",") { "" } else { first.text } {
            _ if self.cursor().at_line_end() => {}
            "slot" => {
                self.cursor().advance();
                self.slot(SLOT_ALIGNMENT)?;
            }
            "cleanups" => self.cleanups()?,
            word if let Some(ty) = Type::from_word(word) => {
                self.cursor().advance();
                while self.declare_name(ty).map(|_| self.cursor().comma())? {}
            }
            keyword @ ("goto" | "if" | "ifFalse" | "switch" | "return" | "unreachable") => {
                self.cursor().advance();
                let jump = self.jump(keyword)?;
                let span = self.cursor().since(first.span);
                self.code.push(Line::Jump(jump, span));
            }
            _ if self.at_second_result() => self.second_result()?,
            _ => {
                let statement = self.statement()?;
                self.code.push(Line::Statement(statement));
            }
        }
        Ok(())
    }

    /// Here each label starts a block, even if only a φ names it.
    fn place_label(&mut self) -> Parsed<()> {
        let name = self.cursor().advance();
        self.cursor().advance();
        if matches!(self.code.listing.lines.last(), Some(Line::Label(_) | Line::Statement(_))) {
            let label = self.code.label(name);
            self.code.push(Line::Jump(Terminator::FallThrough(label), name.span));
        }
        self.code.place(name)
    }

    pub fn label(&mut self) -> Parsed<Label> {
        let name = self.cursor().take(TokenKind::Word, "a label")?;
        Ok(self.code.label(name))
    }

    fn jump(&mut self, keyword: &str) -> Parsed<Terminator> {
        Ok(match keyword {
            "goto" => Terminator::Goto(self.label()?),
            "if" | "ifFalse" => {
                let test = self.condition()?;
                let target = self.cursor().expect("goto").and_then(|()| self.label())?;
                let other = if self.cursor().eat("else") {
                    self.cursor().expect("goto").and_then(|()| self.label())?
                } else {
                    Block::NEXT
                };
                let mut likelihood = Likelihood::Unknown;
                self.notes(|cursor| {
                    Ok(cursor.eat_as(Likelihood::from_word).map(|noted| likelihood = noted).is_some())
                })?;
                let (yes, no) = if keyword == "if" { (target, other) } else { (other, target) };
                Terminator::Branch { test, yes, no, likelihood }
            }
            "switch" => Terminator::Switch(Box::new(self.switch()?)),
            "return" => {
                let mut results = Vec::new();
                while !self.cursor().at_line_end() && (results.is_empty() || self.cursor().comma()) {
                    let ty = self.function.results.get(results.len()).copied();
                    results.push(self.operand(ty.unwrap_or(Type::I32))?);
                }
                Terminator::Return(results.into())
            }
            _ => Terminator::Unreachable,
        })
    }

    /// `operand (relation operand)?`
    fn condition(&mut self) -> Parsed<Test> {
        let left = self.loose_operand()?;
        if let Some(test) = self.comparison(left)? {
            return Ok(test);
        }
        let value = left.typed(Type::I32)?;
        Ok(Test::nonzero(value, value.ty(&self.function.names)))
    }

    /// `operand '(' (number ('...' number)? ':' label ',')* 'default' ':' label ')'`
    fn switch(&mut self) -> Parsed<Switch> {
        let value = self.operand(Type::I32)?;
        let mut cases = Vec::new();
        self.cursor().expect("(")?;
        while !self.cursor().eat("default") {
            if !self.cursor().at_number() {
                return Err(self.cursor().expected("a number or 'default'"));
            }
            let low = self.cursor().integer()? as i64;
            let high = if self.cursor().eat("...") { self.cursor().integer()? as i64 } else { low };
            cases.push(Case { low, high, target: self.cursor().expect(":").and_then(|()| self.label())? });
            if !self.cursor().comma() {
                return Err(self.cursor().expected("',' and more cases, with 'default' last"));
            }
        }
        let default = self.cursor().expect(":").and_then(|()| self.label())?;
        cases.sort_by_key(|case| case.low);
        self.cursor().expect(")").map(|()| Switch { value, cases, default })
    }

    /// `('{' note (',' note)* '}')?`, where `note` takes one and tells whether it knew it.
    pub fn notes(&mut self, mut note: impl FnMut(&mut Cursor) -> Parsed<bool>) -> Parsed<()> {
        if !self.cursor().eat("{") {
            return Ok(());
        }
        loop {
            if !note(self.cursor())? {
                return Err(self.cursor().expected("a note that applies to this statement"));
            }
            if !self.cursor().comma() {
                return self.cursor().expect("}");
            }
        }
    }
}
