//! The passes about memory, and their common view of what a statement does to it.

pub mod dead_stores;
mod history;
pub mod partial;
pub mod promote;
pub mod resize;
pub mod split;

pub use self::history::{Contents, History};
use crate::analysis::alias::{Aliases, Location};
use crate::tac::{Argument, Effects, Expr, Op, Operand, Symbols};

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

impl Touch {
    /// Visits what `op` reads, and then what it writes.
    pub fn for_each(
        op: &Op,
        aliases: &mut Aliases<'_>,
        symbols: &Symbols,
        definition: impl Fn(Operand) -> Option<Expr>,
        mut visit: impl FnMut(Touch),
    ) {
        match *op {
            Op::Load(ref access) => visit(Touch::Reads(aliases.locate_access(access, definition))),
            Op::Store(ref access, _) => visit(Touch::Writes(aliases.locate_access(access, definition))),
            Op::CopyBytes { to, from, size } => {
                visit(Touch::Reads(aliases.locate_bytes(from, size, &definition)));
                visit(Touch::Writes(aliases.locate_bytes(to, size, definition)));
            }
            Op::ZeroBytes { to, size } => visit(Touch::Writes(aliases.locate_bytes(to, size, definition))),
            Op::VaStart(list) => visit(Touch::Writes(aliases.locate_bytes(list, VA_LIST_SIZE, definition))),
            Op::Call(ref call) => {
                for argument in &call.arguments {
                    if let Argument::Bytes { address, size, .. } = *argument {
                        visit(Touch::Reads(aliases.locate_bytes(address, size, &definition)));
                    }
                }
                match call.effects(symbols) {
                    Effects::None => {}
                    Effects::ReadsMemory => visit(Touch::CallReads),
                    Effects::Any | Effects::ReturnsTwice => visit(Touch::CallWrites),
                }
            }
            _ => {}
        }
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
