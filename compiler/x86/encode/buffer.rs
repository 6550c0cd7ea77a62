//! Bytes with gaps for jumps and padding, and the marks that refer to places among them.
//!
//! Every jump starts out short. One whose target is out of reach grows, which may push others out of reach, so this
//! is repeated until none grows. Jumps only ever grow, so it ends.

use cranelift_entity::SecondaryMap;
use iced_x86::{Code, Encoder, Instruction};

use super::operand::{Memory, Operand, build};
use super::text::AssemblyText;
use super::{Provenance, data};
use crate::analysis::sized_map;
use crate::source::Span;
use crate::tac::{Block, Symbol};
use crate::x86::code::{AssemblyLine, LineKind, MachineCode, Relocation, RelocationKind, UnwindStep};
use crate::x86::register::RAX;
use crate::x86::routine::Routine;

/// After so many iterations of growing, all jumps are made long, so that no input takes an iteration for each jump.
const MOST_ITERATIONS: usize = 12;

/// The processor fetches one line of instructions in a cycle. Sizes are in bytes.
const CACHE_LINE: u32 = 64;
const LONGEST_ALIGNED_LOOP: u32 = 3 * CACHE_LINE;
const MOST_PADDING_OF_LONG_LOOP: u32 = 24;

/// A near branch has a condition, and a near jump none.
const SHORT_JUMP: u32 = 2;
const NEAR_JUMP: u32 = 5;
const NEAR_BRANCH: u32 = 6;

/// Four bytes of an instruction that are filled in later.
#[derive(Clone, Copy, PartialEq)]
pub struct Fixup {
    pub target: FixupTarget,
    pub addend: i32,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum FixupTarget {
    Symbol(RelocationKind, Symbol),
    /// `__tls_get_addr`, whose relocation goes with that of the thread-local.
    ThreadLookup,
    Pool(u32),
    JumpTable(u32),
}

/// A line of assembly whose offset is not yet known.
pub struct PendingLine {
    kind: LineKind,
    text: String,
    slot: Option<String>,
    provenance: Provenance,
}

impl PendingLine {
    pub fn new(kind: LineKind, text: String, provenance: Provenance) -> PendingLine {
        PendingLine { kind, text, slot: None, provenance }
    }

    pub fn with_slot(self, slot: Option<String>) -> PendingLine {
        PendingLine { slot, ..self }
    }

    pub fn at(self, offset: u32, length: u32) -> AssemblyLine {
        let PendingLine { kind, text, slot, provenance: Provenance { statement, step, span } } = self;
        let (statement, step) = ((statement != 0).then_some(statement), step.checked_sub(1));
        AssemblyLine { kind, text, slot, offset, length, statement, step, span }
    }
}

pub enum Mark {
    Place(Span),
    PrologueEnd,
    InstructionStart(Block),
    Unwind(UnwindStep),
    /// The four bytes are here, and their instruction ends so many bytes on.
    Reference {
        reference: Fixup,
        to_end: u32,
    },
    Line {
        text: Box<PendingLine>,
        length: u32,
    },
}

struct PlacedMark {
    gaps_before: u32,
    /// Without the gaps.
    offset: u32,
    mark: Mark,
}

/// Four bytes that get the distance from `end`, the end of their instruction, to the function's own data.
struct DataReference {
    offset: u32,
    end: u32,
    reference: Fixup,
}

struct Gap {
    /// Where it is among the bytes without the gaps.
    at: u32,
    size: u32,
    kind: GapKind,
    provenance: Provenance,
}

enum GapKind {
    /// The padding before a block. It reaches to the next cache line, unless that would take more than `most` bytes.
    Start {
        block: Block,
        loop_end: Option<Block>,
        most: u32,
    },
    Jump {
        code: Code,
        target: Block,
    },
}

pub struct Buffer {
    encoder: Encoder,
    length: u32,
    gaps: Vec<Gap>,
    marks: Vec<PlacedMark>,
    instruction_count: u32,
}

impl Buffer {
    /// The routine only tells how much room to start with.
    pub fn new(routine: &Routine) -> Buffer {
        let instructions: usize = routine.blocks.values().map(|block| block.instructions.len()).sum();
        Buffer {
            encoder: Encoder::try_with_capacity(64, instructions * 5 + 32).expect("64 is a bitness"),
            length: 0,
            gaps: Vec::with_capacity(3 * routine.blocks.len()),
            marks: Vec::with_capacity(instructions + 16),
            instruction_count: 0,
        }
    }

    /// How many bytes there are so far, without the gaps.
    pub fn length(&self) -> u32 {
        self.length
    }

    pub fn mark(&mut self, mark: Mark) {
        self.mark_at(self.length, mark);
    }

    fn mark_at(&mut self, offset: u32, mark: Mark) {
        self.marks.push(PlacedMark { gaps_before: self.gaps.len() as u32, offset, mark });
    }

    pub fn start_block(&mut self, block: Block, loop_end: Option<Block>, provenance: Provenance) {
        self.gaps.push(Gap { at: self.length, size: 0, kind: GapKind::Start { block, loop_end, most: 0 }, provenance });
    }

    pub fn jump(&mut self, code: Code, target: Block, provenance: Provenance) {
        self.instruction_count += 1;
        self.gaps.push(Gap {
            at: self.length,
            size: SHORT_JUMP,
            kind: GapKind::Jump { code: code.as_short_branch(), target },
            provenance,
        });
    }

    pub fn instruction(&mut self, instruction: &Instruction, reference: Option<Fixup>, text: Option<PendingLine>) {
        // With the instruction at address 0, a target of 0 is within reach; the real one is filled in later.
        let length = encode(&mut self.encoder, instruction, 0);
        if let Some(reference) = reference {
            let offsets = self.encoder.get_constant_offsets();
            let at = if offsets.has_displacement() { offsets.displacement_offset() as u32 } else { length - 4 };
            self.mark_at(self.length + at, Mark::Reference { reference, to_end: length - at });
        }
        self.instruction_count += 1;
        self.advance(length, text);
    }

    pub fn raw(&mut self, bytes: &[u8], text: Option<PendingLine>) {
        bytes.iter().for_each(|&byte| self.encoder.write_u8(byte));
        self.advance(bytes.len() as u32, text);
    }

    fn advance(&mut self, length: u32, text: Option<PendingLine>) {
        if let Some(text) = text {
            self.mark(Mark::Line { text: Box::new(text), length });
        }
        self.length += length;
    }

    /// For the gap at the top of a loop: with any more padding than this, the loop would touch no fewer lines.
    fn most_padding(&self, at: usize) -> u32 {
        let GapKind::Start { loop_end: Some(last), .. } = self.gaps[at].kind else { return 0 };
        let (top, mut jumps, mut is_last) = (self.gaps[at].at, 0, false);
        let mut end = self.length;
        for gap in &self.gaps[at..] {
            match gap.kind {
                _ if gap.at - top > LONGEST_ALIGNED_LOOP => return 0,
                GapKind::Jump { .. } => jumps += gap.size,
                GapKind::Start { .. } if is_last => {
                    end = gap.at;
                    break;
                }
                GapKind::Start { block, .. } => is_last = block == last,
            }
        }
        match end - top + jumps {
            size @ ..=CACHE_LINE => size.saturating_sub(1),
            size => ((size - 1) % CACHE_LINE).min(MOST_PADDING_OF_LONG_LOOP),
        }
    }

    /// Gives each gap its size, and each block its offset.
    fn relax(&mut self, block_count: usize) -> SecondaryMap<Block, u32> {
        let mut offsets = sized_map(block_count);
        for iteration in 0.. {
            let mut shift = 0;
            for at in 0..self.gaps.len() {
                let (allowed, gap) = (self.most_padding(at), &mut self.gaps[at]);
                if let GapKind::Start { block, most, .. } = &mut gap.kind {
                    let padding = (gap.at + shift).wrapping_neg() % CACHE_LINE;
                    (*most, gap.size) = (allowed, if padding <= allowed { padding } else { 0 });
                    offsets[*block] = gap.at + shift + gap.size;
                }
                shift += gap.size;
            }
            let (mut shift, mut has_grown) = (0, false);
            for gap in &mut self.gaps {
                shift += gap.size;
                if let GapKind::Jump { code, target } = &mut gap.kind
                    && gap.size == SHORT_JUMP
                    && (iteration == MOST_ITERATIONS
                        || i8::try_from(i64::from(offsets[*target]) - i64::from(gap.at + shift)).is_err())
                {
                    *code = code.as_near_branch();
                    gap.size = if *code == Code::Jmp_rel32_64 { NEAR_JUMP } else { NEAR_BRANCH };
                    has_grown = true;
                }
            }
            if !has_grown {
                break;
            }
        }
        offsets
    }

    pub fn finish(
        mut self,
        symbol: Symbol,
        routine: &Routine,
        mut assembly: Option<&mut AssemblyText<'_>>,
    ) -> MachineCode {
        let block_offsets = self.relax(routine.blocks.len());
        let mut code = MachineCode::empty(symbol, 1);
        code.instruction_count = self.instruction_count;
        let solid = self.encoder.take_buffer();
        code.bytes.reserve_exact(solid.len() + self.gaps.iter().map(|gap| gap.size as usize).sum::<usize>());
        code.places.reserve_exact(self.marks.iter().filter(|placed| matches!(placed.mark, Mark::Place(_))).count());
        let mut marks = std::mem::take(&mut self.marks).into_iter().peekable();
        let mut data_references = Vec::new();
        let mut copied = 0;
        for count in 0..=self.gaps.len() {
            let shift = (code.bytes.len() - copied) as u32;
            let end = self.gaps.get(count).map_or(solid.len(), |gap| gap.at as usize);
            code.bytes.extend_from_slice(&solid[copied..end]);
            copied = end;
            while let Some(PlacedMark { offset, mark, .. }) = marks.next_if(|next| next.gaps_before as usize == count) {
                settle(mark, offset + shift, &mut code, &mut data_references);
            }
            if let Some(gap) = self.gaps.get(count) {
                gap.fill(&mut self.encoder, &block_offsets, &mut code, assembly.as_deref_mut());
            }
        }
        code.code_size = code.bytes.len() as u32;
        let data = data::append(&mut code, routine, &block_offsets, assembly.as_deref());
        for DataReference { offset, end, reference } in data_references {
            let target = data[&reference.target];
            let distance = target as i32 + reference.addend - end as i32;
            code.bytes[offset as usize..][..4].copy_from_slice(&distance.to_le_bytes());
        }
        code
    }
}

fn encode(encoder: &mut Encoder, instruction: &Instruction, address: u32) -> u32 {
    let encoded = encoder.encode(instruction, address.into());
    encoded.unwrap_or_else(|error| panic!("{:?} cannot be encoded: {error}", instruction.code())) as u32
}

/// Enters a mark whose final offset is known.
fn settle(mark: Mark, offset: u32, code: &mut MachineCode, data_references: &mut Vec<DataReference>) {
    const REX_W: u8 = 0x48;
    const REX_WR: u8 = 0x4c;
    const MOV: u8 = 0x8b;
    match mark {
        Mark::Place(span) => {
            code.places.pop_if(|(last, _)| *last == offset);
            code.places.push((offset, span));
        }
        Mark::PrologueEnd => code.prologue_end = offset,
        Mark::InstructionStart(block) => code.instruction_starts.push((offset, block)),
        Mark::Unwind(step) => code.unwind.push((offset, step)),
        Mark::Line { text, length } => code.assembly.push(text.at(offset, length)),
        Mark::Reference { reference, to_end } => match reference.target {
            FixupTarget::Symbol(kind, symbol) => {
                let is_in_mov = matches!(code.bytes[..offset as usize], [.., REX_W | REX_WR, MOV, _]);
                let kind =
                    if kind == RelocationKind::GotAddress && !is_in_mov { RelocationKind::GotEntry } else { kind };
                let from_end = if kind == RelocationKind::ThreadOffset { 0 } else { to_end };
                let addend = i64::from(reference.addend) - i64::from(from_end);
                code.relocations.push(Relocation { offset, kind, symbol, addend });
                code.bytes[offset as usize..][..4].fill(0);
            }
            FixupTarget::ThreadLookup => code.bytes[offset as usize..][..4].fill(0),
            FixupTarget::Pool(_) | FixupTarget::JumpTable(_) => {
                data_references.push(DataReference { offset, end: offset + to_end, reference })
            }
        },
    }
}

impl Gap {
    fn fill(
        &self,
        encoder: &mut Encoder,
        offsets: &SecondaryMap<Block, u32>,
        code: &mut MachineCode,
        assembly: Option<&mut AssemblyText<'_>>,
    ) {
        let start = code.bytes.len() as u32;
        encoder.set_buffer(std::mem::take(&mut code.bytes));
        match self.kind {
            GapKind::Start { block, most, .. } => {
                pad(encoder, self.size);
                code.align = code.align.max(if most > 0 { CACHE_LINE } else { 1 });
                if let Some(assembly) = assembly {
                    let alignment = (most > 0).then(|| {
                        PendingLine::new(
                            LineKind::Directive,
                            format!(".balign {CACHE_LINE}, , {most}"),
                            self.provenance,
                        )
                    });
                    code.assembly.extend(alignment.map(|text| text.at(start, self.size)));
                    let label = (block != Block::FIRST)
                        .then(|| PendingLine::new(LineKind::Label, assembly.label(block), self.provenance));
                    code.assembly.extend(label.map(|text| text.at(offsets[block], 0)));
                }
            }
            GapKind::Jump { code: opcode, target } => {
                let jump = Instruction::with_branch(opcode, offsets[target].into()).expect("it is a jump");
                encode(encoder, &jump, start);
                let text = assembly.map(|assembly| {
                    PendingLine::new(LineKind::Instruction, assembly.jump(&jump, target), self.provenance)
                });
                code.assembly.extend(text.map(|text| text.at(start, self.size)));
            }
        }
        code.bytes = encoder.take_buffer();
    }
}

/// Fills `size` bytes with as few no-operations as it can.
fn pad(encoder: &mut Encoder, mut size: u32) {
    let plain = Memory::based(RAX, 0);
    let indexed = Memory { index: plain.base, ..plain };
    let at = |memory: Memory, displacement| [Operand::Memory(Memory { displacement, ..memory })];
    while size > 0 {
        let (nop, _) = match size {
            1 => build(Code::Nopd, &[]),
            2 => build(Code::Nopw, &[]),
            3 => build(Code::Nop_rm32, &at(plain, 0)),
            4 => build(Code::Nop_rm32, &at(plain, 1)),
            5 => build(Code::Nop_rm32, &at(indexed, 1)),
            6 => build(Code::Nop_rm16, &at(indexed, 1)),
            7 => build(Code::Nop_rm32, &at(plain, 128)),
            8 => build(Code::Nop_rm32, &at(indexed, 128)),
            _ => build(Code::Nop_rm16, &at(indexed, 128)),
        };
        size -= encode(encoder, &nop, 0);
    }
}
