//! Scalar replacement of aggregates (SROA): a struct or small array that is only ever touched at known offsets becomes
//! one name for each of its pieces, and so can live in registers.
//!
//! ```text
//! s[0] = x            s_0 = x
//! s[4] = y            s_4 = y
//! z = s[0]            z = s_0
//! ```
//!
//! [`cuts`] finds the pieces. An access that spans several, as the eightbyte of two floats does, puts them together
//! with shifts; the algebra takes those apart again where they meet their reverse.

mod cuts;

use cranelift_entity::SecondaryMap;

use crate::opt::algebra::{Emitter, Values, as_loaded, part_of, with_part};
use crate::opt::context::Context;
use crate::opt::ssa;
use crate::tac::{
    Access, BinaryOp, Block, Cell, Function, Name, Op, Operand, Parameter, Slot, Spelling, Statement, Type, UnaryOp,
};

/// Where a constant address points.
#[derive(Clone, Copy)]
struct SlotPosition {
    slot: Slot,
    offset: u64,
}

impl SlotPosition {
    fn of(address: Operand) -> Option<SlotPosition> {
        let Operand::Slot(slot, offset) = address else { return None };
        Some(SlotPosition { slot, offset: offset.try_into().ok()? })
    }

    fn of_access(access: &Access) -> Option<SlotPosition> {
        SlotPosition::of(access.base.displaced(access.index.as_int()?)?)
    }
}

#[derive(Clone, Copy)]
struct SlotPiece {
    start: u64,
    cell: Cell,
    name: Name,
}

impl SlotPiece {
    /// Its cell in a copy of the whole at `address`.
    fn in_memory(&self, address: Operand) -> Access {
        Access::untyped(address, self.start as i64, self.cell)
    }
}

type Pieces = SecondaryMap<Slot, Vec<SlotPiece>>;

/// One side of a copy.
enum Side {
    Pieces(Vec<SlotPiece>),
    Memory(Operand),
}

pub fn run(function: &mut Function, context: &Context<'_>) {
    if function.slots.is_empty() {
        return;
    }
    let mut pieces = Pieces::new();
    for (slot, cells) in cuts::find(function) {
        pieces[slot] = cells.into_iter().map(|(start, cell)| new_piece(function, slot, start, cell)).collect();
        context.note(function, function.span, |_| {
            let (spelling, count) = (&function.slots[slot].spelling, pieces[slot].len());
            format!("{spelling} is split into {count} names: it is only touched at known offsets")
        });
    }
    if pieces.values().all(Vec::is_empty) {
        return;
    }
    for block in function.blocks.keys() {
        let (statements, parameters, span) =
            (std::mem::take(&mut function.blocks[block].statements), function.parameters.clone(), function.span);
        let mut splitter = Splitter { emitter: Emitter::new(function, context.symbols, span), pieces: &pieces };
        if block == Block::FIRST {
            splitter.load_parameters(&parameters);
        }
        statements.into_iter().for_each(|statement| splitter.rewrite(statement));
        function.blocks[block].statements = splitter.emitter.statements;
    }
    ssa::repair(function, context.cache);
}

/// The piece at offset 8 of `s` is called `s_8`.
fn new_piece(function: &mut Function, slot: Slot, start: u64, cell: Cell) -> SlotPiece {
    let spelling = match &function.slots[slot].spelling {
        Spelling::Variable { text, .. } if u64::from(cell.size()) != function.slots[slot].size => {
            function.names.variable_spelling(&format!("{text}_{start}").into())
        }
        whole => function.names.spelling_like(whole),
    };
    SlotPiece { start, cell, name: function.names.add(spelling, cell.ty()) }
}

struct Splitter<'a> {
    emitter: Emitter<'a>,
    pieces: &'a Pieces,
}

impl Splitter<'_> {
    /// The pieces that make up `size` bytes at a position, with offsets from there, if the slot is split.
    fn within(&self, position: Option<SlotPosition>, size: u64) -> Option<Vec<SlotPiece>> {
        let SlotPosition { slot, offset: start } =
            position.filter(|position| !self.pieces[position.slot].is_empty())?;
        let inside = self.pieces[slot].iter().filter(|piece| (start..start + size).contains(&piece.start));
        Some(inside.map(|piece| SlotPiece { start: piece.start - start, ..*piece }).collect())
    }

    fn side(&self, address: Operand, size: u64) -> Side {
        self.within(SlotPosition::of(address), size).map_or(Side::Memory(address), Side::Pieces)
    }

    fn load_parameters(&mut self, parameters: &[Parameter]) {
        for parameter in parameters {
            let Parameter::Bytes(slot) = *parameter else { continue };
            self.load(&self.pieces[slot], Operand::Slot(slot, 0));
        }
    }

    fn load(&mut self, pieces: &[SlotPiece], from: Operand) {
        pieces.iter().for_each(|piece| self.emitter.assign(piece.name, Op::Load(piece.in_memory(from))));
    }

    fn store(&mut self, pieces: &[SlotPiece], to: Operand) {
        pieces.iter().for_each(|piece| self.emitter.effect(Op::Store(piece.in_memory(to), piece.name.into())));
    }

    /// The vector that an access lies in, if it lies in one, with the access's offset there.
    fn vector_around(&self, access: &Access) -> Option<(Name, u32)> {
        let SlotPosition { slot, offset } = SlotPosition::of_access(access)?;
        let piece = self.pieces[slot].iter().rfind(|piece| piece.start <= offset)?;
        piece.cell.ty().is_vector().then_some((piece.name, (offset - piece.start) as u32))
    }

    /// Makes a load or store of some lanes of a vector an operation on it, and says whether the statement was one.
    fn rewrite_lanes(&mut self, statement: &Statement) -> Option<()> {
        let access = statement.op.access()?;
        let (vector, offset) = self.vector_around(access)?;
        let (dest, value) = match statement.op {
            Op::Store(_, stored) => (vector, with_part(&mut self.emitter, vector.into(), offset, access.cell, stored)?),
            _ => {
                let (dest, part) = (statement.dest()?, part_of(&mut self.emitter, vector.into(), offset, access.cell)?);
                (dest, self.convert(part, access.cell, self.emitter.names.ty(dest)))
            }
        };
        self.emitter.assign(dest, Op::Copy(value));
        Some(())
    }

    fn rewrite(&mut self, statement: Statement) {
        self.emitter.span = statement.span;
        if self.rewrite_lanes(&statement).is_some() {
            return;
        }
        let accessed = statement
            .op
            .access()
            .and_then(|access| self.within(SlotPosition::of_access(access), access.cell.size().into()));
        match (&statement.op, statement.dest(), accessed) {
            (Op::Load(access), Some(dest), Some(pieces)) => {
                let (whole, ty) = (self.join(&pieces, access.cell), self.emitter.names.ty(dest));
                let value = self.convert(whole, access.cell, ty);
                self.emitter.assign(dest, Op::Copy(value));
            }
            (&Op::Store(_, value), _, Some(pieces)) => self.scatter(&pieces, value),
            (&Op::ZeroBytes { to, size }, ..) if let Side::Pieces(pieces) = self.side(to, size) => {
                for piece in pieces {
                    self.emitter.assign(piece.name, Op::Copy(Operand::from_bits(piece.cell.ty(), 0)));
                }
            }
            (&Op::CopyBytes { to, from, size }, ..) => match (self.side(to, size), self.side(from, size)) {
                (Side::Memory(_), Side::Memory(_)) => self.emitter.statements.push(statement),
                (Side::Pieces(targets), Side::Memory(from)) => self.load(&targets, from),
                (Side::Memory(to), Side::Pieces(sources)) => self.store(&sources, to),
                (Side::Pieces(targets), Side::Pieces(sources)) => {
                    targets.iter().for_each(|target| self.fill(target, &sources))
                }
            },
            _ => self.emitter.statements.push(statement),
        }
    }

    /// Gives `target` its bytes from `sources`, which are usually, but need not be, cut in the same places.
    fn fill(&mut self, target: &SlotPiece, sources: &[SlotPiece]) {
        let end = |piece: &SlotPiece| piece.start + u64::from(piece.cell.size());
        let mut parts = Vec::new();
        for source in sources.iter().filter(|source| source.start < end(target) && target.start < end(source)) {
            let (start, skipped) =
                (source.start.saturating_sub(target.start), target.start.saturating_sub(source.start));
            if skipped == 0 {
                parts.push(SlotPiece { start, ..*source });
                continue;
            }
            let bits = self.bits(source.name.into(), source.cell);
            let rest = self.emitter.with_constant(BinaryOp::UnsignedShiftRight, bits, 8 * skipped as i64);
            let name = self.emitter.names.temporary(Type::I64);
            self.emitter.assign(name, Op::Copy(rest));
            parts.push(SlotPiece { start, cell: Cell::I64, name });
        }
        let whole = self.join(&parts, target.cell);
        self.scatter(&[SlotPiece { start: 0, ..*target }], whole);
    }

    fn convert(&mut self, value: Operand, cell: Cell, ty: Type) -> Operand {
        as_loaded(&mut self.emitter, value, cell, ty).expect("no piece is an f80")
    }

    /// A value's first bytes as an `I64`, with zeros above them.
    fn bits(&mut self, value: Operand, cell: Cell) -> Operand {
        self.convert(value, Cell::of_size(cell.size().into()).expect("no piece is an f80"), Type::I64)
    }

    /// A value whose first bytes are the pieces'. A narrow piece's name may have stray upper bits.
    fn join(&mut self, pieces: &[SlotPiece], cell: Cell) -> Operand {
        if let [only] = pieces
            && only.cell.size() >= cell.size()
        {
            return only.name.into();
        }
        pieces.iter().fold(Operand::i64(0), |whole, piece| {
            let bits = self.bits(piece.name.into(), piece.cell);
            let placed = self.emitter.with_constant(BinaryOp::ShiftLeft, bits, 8 * piece.start as i64);
            self.emitter.binary(BinaryOp::Or, whole, placed)
        })
    }

    fn scatter(&mut self, pieces: &[SlotPiece], value: Operand) {
        let ty = self.emitter.type_of(value);
        for piece in pieces {
            let mut part = value;
            if piece.start > 0 {
                part = if ty.is_float() { self.emitter.unary(ty.as_integer(), UnaryOp::Bitcast, value) } else { value };
                part = self.emitter.with_constant(BinaryOp::UnsignedShiftRight, part, 8 * piece.start as i64);
            }
            let part = self.convert(part, piece.cell.ty().cell(), piece.cell.ty());
            self.emitter.assign(piece.name, Op::Copy(part));
        }
    }
}
