//! The passes about memory, and their common view of what a statement does to it.

pub mod dead_stores;
mod history;
pub mod partial;
pub mod promote;
pub mod resize;
pub mod split;

use smallvec::{SmallVec, smallvec};

pub use self::history::{Contents, History};
use crate::analysis::alias::{Aliases, Location};
use crate::analysis::definitions::Definitions;
use crate::tac::{Argument, Effects, Op, Symbols};

/// The size of a `va_list`.
const VA_LIST_SIZE: u64 = 24;

#[derive(Clone, Copy)]
pub enum Touch {
    Reads(Location),
    Writes(Location),
    /// A call that may read whatever calls can reach.
    CallReads,
    /// A call that may write it too.
    CallWrites,
}

pub type Touches = SmallVec<[Touch; 2]>;

impl Touch {
    /// What `op` reads, and then what it writes.
    pub fn all_of(op: &Op, aliases: &mut Aliases<'_>, symbols: &Symbols, definitions: &Definitions) -> Touches {
        let definition = |operand| definitions.expr(operand);
        let mut bytes = |start, size| aliases.locate_bytes(start, size, definition);
        match *op {
            Op::Load(ref access) => smallvec![Touch::Reads(aliases.locate_access(access, definition))],
            Op::Store(ref access, _) => smallvec![Touch::Writes(aliases.locate_access(access, definition))],
            Op::CopyBytes { to, from, size } => {
                smallvec![Touch::Reads(bytes(from, size)), Touch::Writes(bytes(to, size))]
            }
            Op::ZeroBytes { to, size } => smallvec![Touch::Writes(bytes(to, size))],
            Op::VaStart(list) => smallvec![Touch::Writes(bytes(list, VA_LIST_SIZE))],
            Op::Call(ref call) => {
                let copied = call.arguments.iter().filter_map(|argument| match *argument {
                    Argument::Bytes { address, size, .. } => Some(Touch::Reads(bytes(address, size))),
                    Argument::Value(_) => None,
                });
                let by_callee = match call.effects(symbols) {
                    Effects::None => None,
                    Effects::ReadsMemory => Some(Touch::CallReads),
                    Effects::Any | Effects::ReturnsTwice => Some(Touch::CallWrites),
                };
                copied.chain(by_callee).collect()
            }
            _ => Touches::new(),
        }
    }

    pub fn writes_of(op: &Op, aliases: &mut Aliases<'_>, symbols: &Symbols, definitions: &Definitions) -> Touches {
        if !op.has_effect() {
            return Touches::new();
        }
        let mut touches = Touch::all_of(op, aliases, symbols, definitions);
        touches.retain(|touch| touch.writes());
        touches
    }

    /// None for what a callee does.
    pub fn location(&self) -> Option<&Location> {
        if let Touch::Reads(location) | Touch::Writes(location) = self { Some(location) } else { None }
    }

    pub fn writes(&self) -> bool {
        matches!(self, Touch::Writes(_) | Touch::CallWrites)
    }

    pub fn may_touch(&self, location: &Location, aliases: &Aliases<'_>) -> bool {
        match self {
            Touch::Reads(own) | Touch::Writes(own) => aliases.may_overlap(own, location),
            Touch::CallReads | Touch::CallWrites => aliases.is_reached_by_calls(location),
        }
    }
}
