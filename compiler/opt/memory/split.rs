//! Scalar replacement of aggregates: a struct or small array that is only ever touched at known offsets becomes one
//! name for each of its pieces, and so can live in registers.
//!
//! A slot is cut wherever an access starts or ends, and a copy between two slots cuts both alike. An access that spans
//! several pieces, as the eightbyte of two floats does, puts them together with shifts; the algebra takes those apart
//! again where they meet their reverse.

use cranelift_entity::SecondaryMap;

use crate::opt::algebra::{Emitter, Values, as_loaded};
use crate::opt::context::Context;
use crate::opt::ssa;
use crate::tac::{
    Access, BinaryOp, Block, Cell, Function, Name, Op, Operand, Parameter, Slot, Spelling, Statement, Type, UnaryOp,
};

const MOST_BYTES: u64 = 256;
const MOST_PIECES: usize = 32;
/// Cuts pass along a chain of copies one link a round, at worst.
const MOST_ROUNDS: usize = 4;

/// For each byte of a slot, and for its end.
#[derive(Clone, Copy, Default, PartialEq)]
struct Mark {
    is_cut: bool,
    /// A floating value of this type starts here.
    float: Option<Type>,
    /// Some access to the slot, or to a copy of it, reads or writes a scalar here.
    is_scalar: bool,
}

#[derive(Clone, Copy)]
struct Piece {
    start: u64,
    cell: Cell,
    name: Name,
}

type Pieces = SecondaryMap<Slot, Vec<Piece>>;

pub fn run(function: &mut Function, context: &Context<'_>) {
    if function.slots.is_empty() {
        return;
    }
    let mut pieces = Pieces::new();
    for (slot, marks) in survey(function).iter() {
        let Some(cells) = marks.as_deref().and_then(cut) else { continue };
        let spelling = function.slots[slot].spelling.clone();
        for (start, cell) in cells {
            let piece = match &spelling {
                Spelling::Variable { text, .. } if u64::from(cell.size()) != function.slots[slot].size => {
                    function.names.variable_spelling(&format!("{text}_{start}").into())
                }
                whole => function.names.spelling_like(whole),
            };
            pieces[slot].push(Piece { start, cell, name: function.names.add(piece, cell.ty()) });
        }
        context.note(function, function.span, |_| {
            format!("{spelling} is split into {} names: it is only touched at known offsets", pieces[slot].len())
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
    ssa::repair(function);
}

/// The slot and offset at which a constant address points.
fn place(base: Operand, index: Operand) -> Option<(Slot, u64)> {
    let (Operand::Slot(slot, offset), Operand::Int(_, index)) = (base, index) else { return None };
    Some((slot, index.checked_add(offset.into())?.try_into().ok()?))
}

fn start(address: Operand) -> Option<(Slot, u64)> {
    place(address, Operand::i64(0))
}

/// The marks of each slot whose every mention is a plain access within it.
fn survey(function: &Function) -> SecondaryMap<Slot, Option<Vec<Mark>>> {
    let mut marks = SecondaryMap::<Slot, Option<Vec<Mark>>>::new();
    // Each mention counts one up, and one down if it is understood.
    let mut strange = SecondaryMap::<Slot, i32>::new();
    function.for_each_operand(|operand| {
        if let Operand::Slot(slot, _) = operand {
            strange[slot] += 1;
        }
    });
    let mut touch = |at: Option<(Slot, u64)>, size: u64, cell: Option<Cell>| {
        let fits = |&(slot, start): &(Slot, u64)| {
            function.slots[slot].size <= MOST_BYTES && start.saturating_add(size) <= function.slots[slot].size
        };
        let (slot, start) = at.filter(fits)?;
        strange[slot] -= 1;
        let marks = &mut marks[slot]
            .get_or_insert_with(|| vec![Mark::default(); function.slots[slot].size as usize + 1])
            [start as usize..=(start + size) as usize];
        (marks[0].is_cut, marks[size as usize].is_cut) = (true, true);
        marks[0].is_scalar |= cell.is_some();
        // Two floats are passed as one double, and the narrower type is the true one.
        marks[0].float = marks[0].float.into_iter().chain(cell.map(Cell::ty).filter(|ty| ty.is_float())).min();
        Some((slot, start as usize))
    };
    let mut copies = Vec::new();
    for statement in function.statements() {
        match statement.op {
            Op::Load(access) | Op::Store(access, _) if !access.volatile && access.cell != Cell::F80 => {
                touch(place(access.base, access.index), access.cell.size().into(), Some(access.cell));
            }
            Op::ZeroBytes { to, size } => drop(touch(start(to), size, None)),
            Op::CopyBytes { to, from, size } => copies.extend(
                touch(start(to), size, None).zip(touch(start(from), size, None)).map(|ends| (ends, size as usize)),
            ),
            _ => {}
        }
    }
    for _ in 0..MOST_ROUNDS {
        for &((one, other), size) in copies.iter().chain(copies.iter().rev()) {
            share_marks(&mut marks, one, other, size);
            share_marks(&mut marks, other, one, size);
        }
    }
    function.slots.keys().filter(|&slot| strange[slot] != 0).for_each(|slot| marks[slot] = None);
    marks
}

fn share_marks(
    marks: &mut SecondaryMap<Slot, Option<Vec<Mark>>>,
    (from, from_start): (Slot, usize),
    (to, to_start): (Slot, usize),
    size: usize,
) {
    let shared = marks[from].as_ref().map(|marks| marks[from_start..][..size].to_vec()).unwrap_or_default();
    for (mark, shared) in marks[to].iter_mut().flat_map(|marks| &mut marks[to_start..]).zip(shared) {
        *mark = Mark {
            is_cut: mark.is_cut || shared.is_cut,
            float: mark.float.into_iter().chain(shared.float).min(),
            is_scalar: mark.is_scalar || shared.is_scalar,
        };
    }
}

/// The offset and cell of each piece, unless the slot is better left whole.
fn cut(marks: &[Mark]) -> Option<Vec<(u64, Cell)>> {
    let size = marks.len() - 1;
    let (mut pieces, mut start) = (Vec::new(), 0);
    while start < size {
        let room = (1..=8).find(|&length| start + length == size || marks[start + length].is_cut).unwrap_or(8);
        let length = 1 << room.ilog2();
        let cell =
            marks[start].float.filter(|ty| u64::from(ty.size()) == length).map(Type::cell).or(Cell::of_size(length))?;
        pieces.push((start as u64, cell));
        start += length as usize;
    }
    // A slot that is mostly just copied about moves faster 16 bytes at a time.
    let scalars = marks.iter().filter(|mark| mark.is_scalar).count();
    (pieces.len() <= MOST_PIECES && pieces.len() <= 3 + 2 * scalars).then_some(pieces)
}

struct Splitter<'a> {
    emitter: Emitter<'a>,
    pieces: &'a Pieces,
}

impl<'a> Splitter<'a> {
    /// The pieces that make up `size` bytes at a place, with offsets from there, if the slot is split.
    fn within(&self, place: Option<(Slot, u64)>, size: u64) -> Option<Vec<Piece>> {
        let (slot, start) = place.filter(|&(slot, _)| !self.pieces[slot].is_empty())?;
        let inside = self.pieces[slot].iter().filter(|piece| (start..start + size).contains(&piece.start));
        Some(inside.map(|piece| Piece { start: piece.start - start, ..*piece }).collect())
    }

    fn load_parameters(&mut self, parameters: &[Parameter]) {
        for parameter in parameters {
            let Parameter::Bytes(slot) = *parameter else { continue };
            for piece in &self.pieces[slot] {
                self.emitter.assign(
                    piece.name,
                    Op::Load(Access::untyped(Operand::Slot(slot, 0), piece.start as i64, piece.cell)),
                );
            }
        }
    }

    fn rewrite(&mut self, statement: Statement) {
        self.emitter.span = statement.span;
        let accessed = statement
            .op
            .access()
            .and_then(|access| self.within(place(access.base, access.index), access.cell.size().into()));
        match (&statement.op, statement.dest, accessed) {
            (Op::Load(access), Some(dest), Some(pieces)) => {
                let (whole, ty) = (self.join(&pieces, access.cell), self.emitter.names.ty(dest));
                let value = self.convert(whole, access.cell, ty);
                self.emitter.assign(dest, Op::Copy(value));
            }
            (&Op::Store(_, value), _, Some(pieces)) => self.scatter(&pieces, value),
            (&Op::ZeroBytes { to, size }, ..) if let Some(pieces) = self.within(start(to), size) => {
                pieces.iter().for_each(|piece| {
                    self.emitter.assign(piece.name, Op::Copy(Operand::from_bits(piece.cell.ty(), 0)))
                });
            }
            (&Op::CopyBytes { to, from, size }, ..) => {
                match (self.within(start(to), size), self.within(start(from), size)) {
                    (None, None) => self.emitter.statements.push(statement),
                    (targets, sources) => self.copy(targets.ok_or(to), sources.ok_or(from)),
                }
            }
            _ => self.emitter.statements.push(statement),
        }
    }

    /// Each side is its pieces, or else its address.
    fn copy(&mut self, to: Result<Vec<Piece>, Operand>, from: Result<Vec<Piece>, Operand>) {
        let cell_at = |address, piece: &Piece| Access::untyped(address, piece.start as i64, piece.cell);
        match (to, from) {
            (Ok(targets), Err(from)) => {
                targets.iter().for_each(|piece| self.emitter.assign(piece.name, Op::Load(cell_at(from, piece))))
            }
            (Err(to), Ok(sources)) => {
                sources.iter().for_each(|piece| self.emitter.effect(Op::Store(cell_at(to, piece), piece.name.into())))
            }
            (Ok(targets), Ok(sources)) => targets.iter().for_each(|target| self.fill(target, &sources)),
            (Err(_), Err(_)) => unreachable!("one side is split"),
        }
    }

    /// Gives `target` its bytes from `sources`, which are usually, but need not be, cut in the same places.
    fn fill(&mut self, target: &Piece, sources: &[Piece]) {
        let end = |piece: &Piece| piece.start + u64::from(piece.cell.size());
        let mut parts = Vec::new();
        for source in sources.iter().filter(|source| source.start < end(target) && target.start < end(source)) {
            let (start, skipped) =
                (source.start.saturating_sub(target.start), target.start.saturating_sub(source.start));
            if skipped == 0 {
                parts.push(Piece { start, ..*source });
                continue;
            }
            let bits = self.bits(source.name.into(), source.cell);
            let rest = self.emitter.with_constant(BinaryOp::UnsignedShiftRight, bits, 8 * skipped as i64);
            let name = self.emitter.names.temporary(Type::I64);
            self.emitter.assign(name, Op::Copy(rest));
            parts.push(Piece { start, cell: Cell::I64, name });
        }
        let whole = self.join(&parts, target.cell);
        self.scatter(&[Piece { start: 0, ..*target }], whole);
    }

    fn convert(&mut self, value: Operand, cell: Cell, ty: Type) -> Operand {
        as_loaded(&mut self.emitter, value, cell, ty).expect("no piece is an f80")
    }

    /// A value's first bytes as an `I64`, with zeros above them.
    fn bits(&mut self, value: Operand, cell: Cell) -> Operand {
        self.convert(value, Cell::of_size(cell.size().into()).expect("no piece is an f80"), Type::I64)
    }

    /// A value whose first bytes are the pieces'. A narrow piece's name may have stray upper bits.
    fn join(&mut self, pieces: &[Piece], cell: Cell) -> Operand {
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

    fn scatter(&mut self, pieces: &[Piece], value: Operand) {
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
