//! Inline assembly, and atomic accesses.

use super::ProgramReader;
use super::function::FunctionReader;
use crate::machine::constraint::{Constraint, register_named};
use crate::reader::cursor::Parsed;
use crate::source::Diagnostic;
use crate::tac::words::Spelled;
use crate::tac::{Assembly, AssemblyOperand, Atomic, AtomicAction, Cell, Op, Text, Type};

impl ProgramReader<'_, '_> {
    fn text(&mut self) -> Parsed<Text> {
        Ok(String::from_utf8_lossy(&self.string()?).as_ref().into())
    }

    /// `'asm' string`
    pub(super) fn assembly(&mut self) -> Parsed<()> {
        let start = self.cursor.advance().span;
        let text = self.text()?;
        self.program.assembly.push((text, self.cursor.since(start)));
        Ok(())
    }
}

impl FunctionReader<'_, '_, '_> {
    /// `'(' template (',' constraint size operand? | ',' 'clobber' string)* ')'`
    pub fn assembly(&mut self) -> Parsed<Op> {
        self.cursor().expect("(")?;
        let template = self.outer.text()?;
        let mut assembly = Assembly { template, clobbers_memory: false, is_volatile: false, ..Assembly::barrier() };
        while self.cursor().comma() {
            let is_clobber = self.cursor().eat("clobber");
            let (span, text) = (self.cursor().peek().span, self.outer.text()?);
            if is_clobber && &*text == "memory" {
                assembly.clobbers_memory = true;
            } else if is_clobber {
                let register = register_named(&text).ok_or_else(|| Diagnostic::error(span, "this is no register"))?;
                assembly.clobbers |= 1 << register;
            } else {
                let unknown = |letter| Diagnostic::error(span, format!("there is no constraint '{letter}'"));
                let (constraint, size) =
                    (Constraint::parse(&text).map_err(unknown)?, self.cursor().integer_in(0..=u32::MAX, "a size")?);
                let has_input = !self.cursor().at(",") && !self.cursor().at(")");
                let input = has_input.then(|| self.operand(Type::I32)).transpose()?;
                assembly.operands.push(AssemblyOperand { text, constraint, size, input });
            }
        }
        self.cursor().expect(")").map(|()| Op::Assembly(Box::new(assembly)))
    }

    /// `'(' cell ',' address (',' operand)* ')'`
    pub fn atomic(&mut self, action: AtomicAction) -> Parsed<Op> {
        self.cursor().expect("(")?;
        let cell =
            self.cursor().eat_as(Cell::from_word).ok_or_else(|| self.cursor().expected("a cell, such as i32"))?;
        let mut atomic = Atomic { action, cell, operands: Default::default() };
        while self.cursor().comma() {
            atomic.operands.push(self.operand(if atomic.operands.is_empty() { Type::I64 } else { cell.ty() })?);
        }
        self.cursor().expect(")").map(|()| Op::Atomic(Box::new(atomic)))
    }
}
