//! From allocated instructions to bytes, with iced-x86.
//!
//! Each instruction is encoded once, in order. Jumps and padding are left as gaps, since their sizes depend on each
//! other; [`buffer`] sizes and fills them at the end.

mod buffer;
mod check;
mod data;
mod families;
mod operand;
mod operations;
mod prologue;
mod row;
mod template;
mod text;

use cranelift_entity::SecondaryMap;
use iced_x86::Code;

use self::buffer::{Buffer, Fixup, Mark, PendingLine};
use self::check::SlowPath;
use self::operand::Operand;
use self::prologue::Described;
use self::text::AssemblyText;
pub use self::text::assembler_name;
use super::code::{FrameOffsets, LineKind, MachineCode};
use super::frame::{Frame, Framing};
use super::instruction::Condition;
use super::layout::PlacedBlock;
use super::routine::{Exit, Home, MachineBlock, Routine};
use super::{Options, locations};
use crate::source::Span;
use crate::tac::{Block, Function, Relation, Symbol, Symbols};

const FUNCTION_ALIGN: u32 = 16;

struct FunctionEncoder<'a> {
    symbol: Symbol,
    routine: &'a Routine,
    frame: &'a Frame,
    /// The place in the source of each statement, by number, if anything is to tell of them.
    spans: Vec<Span>,
    /// Where a debugger is told that each epilogue is, if it is told anything.
    closing_brace: Span,
    buffer: Buffer,
    assembly: Option<AssemblyText<'a>>,
    /// Whether the frame stands at this point in the code.
    is_framed: bool,
    described: Described,
    /// Whether the code so far only puts the parameters where a debugger will look for them.
    is_in_prologue: bool,
    provenance: Provenance,
    slow_paths: Vec<SlowPath>,
    marks_instructions: bool,
}

/// What the bytes being emitted are for.
#[derive(Clone, Copy, Default)]
pub struct Provenance {
    statement: u32,
    step: u32,
    span: Span,
}

pub fn encode(
    routine: &Routine,
    frame: &Frame,
    order: &[PlacedBlock],
    function: &Function,
    symbols: &Symbols,
    options: &Options,
) -> MachineCode {
    let tells_places = function.debug.is_some() || options.reports_places || options.assembly.is_some();
    let mut encoder = FunctionEncoder {
        symbol: function.symbol,
        routine,
        frame,
        spans: if tells_places { statement_spans(function) } else { Vec::new() },
        closing_brace: function.debug.as_ref().map(|debug| debug.body.close).unwrap_or_default(),
        buffer: Buffer::new(routine),
        assembly: options.assembly.map(|syntax| AssemblyText::new(syntax, routine, function, symbols)),
        is_framed: false,
        described: Described::Bare,
        is_in_prologue: options.keeps_variables_home(function),
        provenance: Provenance { span: function.span, ..Provenance::default() },
        slow_paths: Vec::new(),
        marks_instructions: function.has_variable_states(),
    };
    encoder.buffer.mark(Mark::Place(function.span));
    for (at, placed) in order.iter().enumerate() {
        encoder.block(*placed, order.get(at + 1).map(|next| next.block));
    }
    encoder.slow_paths();
    let mut code = encoder.buffer.finish(function.symbol, routine, encoder.assembly.as_mut());
    code.align =
        code.align.max(function.entry.align.unwrap_or(1)).max(if options.favours_size { 1 } else { FUNCTION_ALIGN });
    if function.debug.is_some() {
        code.frame = frame_offsets(routine, frame, function);
        code.locations =
            (!options.keeps_variables_home(function)).then(|| locations::find(routine, frame, function, &code));
    }
    code
}

/// By statement number, with none for 0.
pub(super) fn statement_spans(function: &Function) -> Vec<Span> {
    let mut spans = Vec::with_capacity(1 + function.statement_count());
    spans.push(Span::default());
    for block in function.blocks.values() {
        spans.extend(block.statements.iter().map(|statement| statement.span));
        spans.extend(block.terminator.is_statement().then_some(block.span));
    }
    spans
}

fn frame_offsets(routine: &Routine, frame: &Frame, function: &Function) -> FrameOffsets {
    let mut names = SecondaryMap::new();
    for name in function.names.keys() {
        if let Home::Slot(slot) = routine.values[name].home {
            names[name] = frame.offsets[slot];
        }
    }
    FrameOffsets { slots: frame.offsets.clone(), names }
}

impl FunctionEncoder<'_> {
    fn block(&mut self, PlacedBlock { block, loop_end }: PlacedBlock, next: Option<Block>) {
        let body = &self.routine.blocks[block];
        self.provenance = Provenance { span: self.provenance.span, ..Provenance::default() };
        self.buffer.start_block(block, loop_end, self.provenance);
        self.mark_start(block);
        self.is_framed = self.frame.framing[block] == Framing::Framed;
        self.describe_frame();
        if self.frame.framing[block] == Framing::Builds {
            self.prologue();
        }
        for instruction in body.instructions.iter().filter(|instruction| !instruction.makes_no_code()) {
            self.mark_start(block);
            self.serve(instruction.statement, instruction.step);
            self.assembly.iter_mut().for_each(|assembly| assembly.start(instruction));
            self.instruction(instruction);
        }
        self.assembly.iter_mut().for_each(AssemblyText::end_instructions);
        if block == Block::FIRST {
            self.buffer.mark(Mark::PrologueEnd);
        }
        self.mark_start(block);
        self.exit(body, next);
    }

    fn mark_start(&mut self, block: Block) {
        if self.marks_instructions {
            self.buffer.mark(Mark::InstructionStart(block));
        }
    }

    /// Says which statement the next bytes serve. Code of the allocator's own keeps the place of what came before.
    fn serve(&mut self, statement: u32, step: u32) {
        (self.provenance.statement, self.provenance.step) = (statement, step);
        self.move_to(self.spans.get(statement as usize).copied().unwrap_or_default());
    }

    fn move_to(&mut self, span: Span) {
        if !span.is_none() && span != self.provenance.span {
            self.provenance.span = span;
            self.buffer.mark(Mark::Place(span));
            if std::mem::take(&mut self.is_in_prologue) {
                self.buffer.mark(Mark::PrologueEnd);
            }
        }
    }

    fn exit(&mut self, body: &MachineBlock, next: Option<Block>) {
        let otherwise = match body.exit {
            Exit::Jump(target) => target,
            Exit::Branch { mut condition, mut yes, mut no, .. } => {
                if Some(yes) == next {
                    (condition, yes, no) = (condition.negated(), no, yes);
                }
                self.serve(body.statement, body.step);
                match condition {
                    Condition::FloatEqual => {
                        self.jump(Some(Condition::Unordered), no);
                        self.jump(Some(Condition::Holds(Relation::Equal)), yes);
                    }
                    Condition::FloatNotEqual => {
                        self.jump(Some(Condition::Unordered), yes);
                        self.jump(Some(Condition::Holds(Relation::NotEqual)), yes);
                    }
                    _ => self.jump(Some(condition), yes),
                }
                no
            }
            Exit::Table(_) | Exit::Returns | Exit::Stops => return,
        };
        if Some(otherwise) != next {
            self.serve(body.statement, body.step);
            self.jump(None, otherwise);
        }
    }

    fn jump(&mut self, condition: Option<Condition>, target: Block) {
        let code = condition.map_or(Code::Jmp_rel32_64, |condition| families::for_condition(condition).jump);
        self.buffer.jump(code, target, self.provenance);
    }

    fn emit(&mut self, code: Code, operands: &[Operand]) {
        let (instruction, reference) = operand::build(code, operands);
        self.emit_built(&instruction, reference);
    }

    fn emit_built(&mut self, instruction: &iced_x86::Instruction, reference: Option<Fixup>) {
        let line = self.assembly.as_mut().map(|assembly| {
            let text = assembly.instruction(instruction, reference);
            PendingLine::new(LineKind::Instruction, text, self.provenance).with_slot(assembly.slot_of(instruction))
        });
        self.buffer.instruction(instruction, reference, line);
    }

    fn emit_bytes(&mut self, bytes: &[u8]) {
        let text =
            self.assembly.as_ref().map(|_| PendingLine::new(LineKind::Directive, text::bytes(bytes), self.provenance));
        self.buffer.raw(bytes, text);
    }
}
