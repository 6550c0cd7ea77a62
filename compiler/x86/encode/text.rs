//! Instructions as text, by iced-x86's formatters, with labels and symbols where the addresses go.

use std::cell::Cell;
use std::rc::Rc;

use iced_x86::{
    Formatter, GasFormatter, Instruction, IntelFormatter, MemorySizeOptions, OpKind, Register, SymbolResolver,
    SymbolResult,
};

use super::buffer::{Fixup, FixupTarget};
use crate::tac::{Block, Function, Symbols};
use crate::x86::Syntax;
use crate::x86::allocate::ValueNaming;
use crate::x86::code::RelocationKind;
use crate::x86::instruction::{self as own, Anchor, Arg, Place, Value};
use crate::x86::routine::Routine;

pub struct AssemblyText<'a> {
    formatter: Box<dyn Formatter>,
    /// The text for the address in the instruction being formatted.
    address: Rc<Cell<Option<String>>>,
    /// What each local label starts with. For the assembler it tells one function's from another's.
    prefix: String,
    /// What lives in the stack slot of the back end's instruction that is being encoded.
    slot: Option<String>,
    syntax: Syntax,
    routine: &'a Routine,
    function: &'a Function,
    symbols: &'a Symbols,
}

struct Resolver(Rc<Cell<Option<String>>>);

impl SymbolResolver for Resolver {
    fn symbol(
        &mut self,
        instruction: &Instruction,
        _: u32,
        operand: Option<u32>,
        address: u64,
        _: u32,
    ) -> Option<SymbolResult<'_>> {
        let is_address = matches!(instruction.op_kind(operand?), OpKind::Memory | OpKind::NearBranch64);
        is_address.then(|| self.0.take()).flatten().map(|text| SymbolResult::with_string(address, text))
    }
}

impl<'a> AssemblyText<'a> {
    pub fn new(syntax: Syntax, routine: &'a Routine, function: &'a Function, symbols: &'a Symbols) -> AssemblyText<'a> {
        let address = Rc::default();
        let resolver: Option<Box<dyn SymbolResolver>> = Some(Box::new(Resolver(Rc::clone(&address))));
        let (mut formatter, prefix): (Box<dyn Formatter>, _) = match syntax {
            Syntax::Intel => (Box::new(IntelFormatter::with_options(resolver, None)), ".".to_owned()),
            Syntax::Att => {
                (Box::new(GasFormatter::with_options(resolver, None)), format!(".L{}.", function.symbol.as_u32()))
            }
        };
        let options = formatter.options_mut();
        options.set_space_after_operand_separator(true);
        options.set_number_base(iced_x86::NumberBase::Decimal);
        options.set_signed_immediate_operands(true);
        options.set_rip_relative_addresses(true);
        options.set_show_branch_size(false);
        options.set_memory_size_options(MemorySizeOptions::Default);
        AssemblyText { formatter, address, prefix, slot: None, syntax, routine, function, symbols }
    }

    /// The machine instructions that follow are made of this one.
    pub fn start(&mut self, instruction: &own::Instruction) {
        let naming = ValueNaming { function: self.function, symbols: self.symbols };
        self.slot = [instruction.dest, instruction.left, instruction.right].into_iter().find_map(|arg| match arg {
            Arg::Value(Value { name, place: Place::Home }) => Some(naming.spell(name)),
            Arg::Memory if let Anchor::Slot(slot) = instruction.address.anchor => {
                self.function.slots.get(slot).map(|info| info.spelling.to_string())
            }
            _ => None,
        });
    }

    pub fn end_instructions(&mut self) {
        self.slot = None;
    }

    pub fn slot_of(&self, instruction: &Instruction) -> Option<String> {
        self.slot.clone().filter(|_| matches!(instruction.memory_base(), Register::RSP | Register::RBP))
    }

    pub fn instruction(&mut self, instruction: &Instruction, reference: Option<Fixup>) -> String {
        let address = reference.map(|Fixup { target, addend }| match addend {
            0 => self.target(target),
            _ => format!("{}{addend:+}", self.target(target)),
        });
        self.format(instruction, address)
    }

    pub fn jump(&mut self, jump: &Instruction, target: Block) -> String {
        self.format(jump, Some(self.label(target)))
    }

    fn format(&mut self, instruction: &Instruction, address: Option<String>) -> String {
        self.address.set(address);
        let mut text = String::new();
        self.formatter.format(instruction, &mut text);
        text
    }

    /// `.B3` for the function's third block, and `.B3.7` for a block that the back end added to it.
    pub fn label(&self, block: Block) -> String {
        let Some(body) = self.routine.blocks.get(block) else {
            return format!("{}S{}", self.prefix, block.as_u32() as usize - self.routine.blocks.len());
        };
        let source = self.function.block_name(body.source);
        match block.as_u32() as usize {
            own if own <= self.function.blocks.len() => format!("{}{source}", self.prefix),
            added => format!("{}{source}.{added}", self.prefix),
        }
    }

    pub fn target(&self, target: FixupTarget) -> String {
        match target {
            FixupTarget::Pool(entry) => format!("{}C{}", self.prefix, entry + 1),
            FixupTarget::JumpTable(table) => format!("{}T{}", self.prefix, table + 1),
            FixupTarget::ThreadLookup => "__tls_get_addr@PLT".to_owned(),
            FixupTarget::Symbol(kind, symbol) => {
                let suffix = match kind {
                    RelocationKind::Relative | RelocationKind::Call => "",
                    RelocationKind::GotAddress | RelocationKind::GotEntry => "@GOTPCREL",
                    RelocationKind::ThreadOffset => "@tpoff",
                    RelocationKind::GotThreadOffset => "@gottpoff",
                    RelocationKind::ThreadDynamic => "@tlsgd",
                };
                let name = &self.symbols[symbol].name;
                if self.syntax == Syntax::Att {
                    format!("{}{suffix}", assembler_name(name))
                } else {
                    format!("{name}{suffix}")
                }
            }
        }
    }
}

/// A symbol's name as GNU as reads it.
pub fn assembler_name(name: &str) -> std::borrow::Cow<'_, str> {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || matches!(c, '_' | '.');
    if name.chars().all(is_plain) && !name.starts_with(|c: char| c.is_ascii_digit()) {
        return name.into();
    }
    format!("\"{}\"", name.replace('\\', "\\\\").replace('"', "\\\"")).into()
}

pub fn bytes(bytes: &[u8]) -> String {
    format!(".byte {}", bytes.iter().map(|byte| format!("{byte:#x}")).collect::<Vec<_>>().join(", "))
}
