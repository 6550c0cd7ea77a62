//! The constants and jump tables that follow a function's code.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::Provenance;
use super::buffer::{FixupTarget, PendingLine};
use super::text::AssemblyText;
use crate::tac::Block;
use crate::x86::code::{LineKind, MachineCode};
use crate::x86::routine::Routine;

const HALF_SIZE: usize = 16;

struct Appender<'a> {
    code: &'a mut MachineCode,
    assembly: Option<&'a AssemblyText<'a>>,
    offsets: FxHashMap<FixupTarget, u32>,
}

/// `blocks` has the offset of each block. Gives that of each constant and table.
pub fn append(
    code: &mut MachineCode,
    routine: &Routine,
    blocks: &SecondaryMap<Block, u32>,
    assembly: Option<&AssemblyText<'_>>,
) -> FxHashMap<FixupTarget, u32> {
    let mut appender = Appender { code, assembly, offsets: FxHashMap::default() };
    if !routine.pool.is_empty() || !routine.jump_tables.is_empty() {
        appender.align(HALF_SIZE);
    }
    for (number, entry) in (0..).zip(&routine.pool) {
        if entry.halves().len() > 1 {
            appender.align(2 * HALF_SIZE);
        }
        appender.start(FixupTarget::Pool(number));
        for &half in entry.halves() {
            let text = |_: &AssemblyText<'_>| match (half as u64, half >> 64) {
                (low, 0) => format!(".quad {low:#x}, 0"),
                (low, high) => format!(".quad {low:#x}, {high:#x}"),
            };
            appender.add(LineKind::Directive, &half.to_le_bytes(), text);
        }
    }
    for (table, targets) in (0..).map(FixupTarget::JumpTable).zip(&routine.jump_tables) {
        let start = appender.start(table);
        for &block in targets {
            appender.add(LineKind::Directive, &blocks[block].wrapping_sub(start).to_le_bytes(), |assembly| {
                format!(".long {} - {}", assembly.label(block), assembly.target(table))
            });
        }
    }
    appender.offsets
}

impl Appender<'_> {
    fn align(&mut self, alignment: usize) {
        let padding = self.code.bytes.len().next_multiple_of(alignment) - self.code.bytes.len();
        self.code.align = self.code.align.max(alignment as u32);
        self.add(LineKind::Directive, &[0; 2 * HALF_SIZE][..padding], |_| format!(".balign {alignment}, 0"));
    }

    /// Puts the target's label here, and gives its offset.
    fn start(&mut self, target: FixupTarget) -> u32 {
        let offset = self.code.bytes.len() as u32;
        self.offsets.insert(target, offset);
        self.add(LineKind::Label, &[], |assembly| assembly.target(target));
        offset
    }

    fn add(&mut self, kind: LineKind, bytes: &[u8], text: impl FnOnce(&AssemblyText<'_>) -> String) {
        if let Some(assembly) = self.assembly {
            let text = PendingLine::new(kind, text(assembly), Provenance::default());
            self.code.assembly.push(text.at(self.code.bytes.len() as u32, bytes.len() as u32));
        }
        self.code.bytes.extend_from_slice(bytes);
    }
}
