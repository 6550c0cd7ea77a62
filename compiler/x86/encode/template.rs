//! Fills in the template of an `asm` statement. Only GNU as can make bytes of it.

use super::FunctionEncoder;
use super::buffer::{FixupTarget, PendingLine};
use crate::machine::constraint::{TemplatePart, register_name, template_parts};
use crate::tac::Symbol;
use crate::x86::code::{LineKind, RelocationKind};
use crate::x86::instruction::{Address, Anchor};
use crate::x86::routine::{Substitute, Template};

/// What stands for the template among the bytes, so that it has a place of its own.
const NOP: u8 = 0x90;

impl FunctionEncoder<'_> {
    pub(super) fn template(&mut self, Template { text, operands }: &Template) {
        if text.trim().is_empty() {
            return;
        }
        let filled = self.assembly.is_some().then(|| {
            let unique = format!("{}{:06}", self.symbol.as_u32() + 1, self.buffer.length());
            let parts = template_parts(text).expect("the verifier has read the template").into_iter();
            let mut text = String::new();
            for part in parts {
                let piece = match part {
                    TemplatePart::Text(text) => text.to_owned(),
                    TemplatePart::Unique => unique.clone(),
                    TemplatePart::Operand(modifier, number) => {
                        let (substitute, size) = operands[number.parse::<usize>().expect("and its numbers")];
                        self.substituted(substitute, size, modifier)
                    }
                };
                // A template may write its own displacement before an operand, as in `4%0`.
                let follows_digit = text.ends_with(|last: char| last.is_ascii_digit()) && piece.starts_with("0(");
                text += &piece[usize::from(follows_digit && matches!(part, TemplatePart::Operand(..)))..];
            }
            PendingLine::new(LineKind::Template, text, self.provenance)
        });
        self.buffer.raw(&[NOP], filled);
    }

    fn substituted(&self, substitute: Substitute, size: u32, modifier: Option<char>) -> String {
        let sizes = [('b', 1), ('w', 2), ('k', 4), ('q', 8), ('a', 8), ('x', 16), ('t', 32)];
        let size = sizes.into_iter().find(|&(letter, _)| Some(letter) == modifier).map_or(size, |(_, size)| size);
        let (modifier, beyond) = (modifier.unwrap_or(' '), if modifier == Some('H') { 8 } else { 0 });
        let sign = if matches!(modifier, 'c' | 'P' | 'p' | 'a') { "" } else { "$" };
        let text = match substitute {
            _ if modifier == 'z' => return ["b", "w", "l", "q"][size.clamp(1, 8).ilog2() as usize].to_owned(),
            Substitute::Register(register) => match (modifier, register_name(register.index() as u8, size)) {
                ('h', _) => format!("%{}", register_name(register.index() as u8, 1).replace('l', "h")),
                ('V', name) => name,
                ('a', name) => format!("(%{name})"),
                (_, name) => format!("%{name}"),
            },
            Substitute::Behind(register) => format!("{beyond}(%{register})"),
            Substitute::Memory(Address { anchor: Anchor::Symbol(symbol), offset, .. }) => {
                let base = if matches!(modifier, 'P' | 'p') { "" } else { "(%rip)" };
                format!("{}{base}", self.symbolic(symbol, offset + beyond))
            }
            Substitute::Memory(address) => {
                let base = if self.frame.has_frame_pointer { "rbp" } else { "rsp" };
                format!("{}(%{base})", self.memory(&address).displacement + beyond)
            }
            Substitute::Number(value) if modifier == 'n' => value.wrapping_neg().to_string(),
            Substitute::Number(value) => format!("{sign}{value}"),
            Substitute::Symbol(symbol, offset) if modifier == 'a' => self.symbolic(symbol, offset) + "(%rip)",
            Substitute::Symbol(symbol, offset) => format!("{sign}{}", self.symbolic(symbol, offset)),
        };
        if modifier == 'A' { format!("*{text}") } else { text }
    }

    fn symbolic(&self, symbol: Symbol, offset: i32) -> String {
        let name =
            self.assembly.as_ref().map(|text| text.target(FixupTarget::Symbol(RelocationKind::Relative, symbol)));
        name.unwrap_or_default() + &if offset == 0 { String::new() } else { format!("{offset:+}") }
    }
}
