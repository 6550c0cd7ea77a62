//! Which slots can be split, and where: wherever an access starts or ends. A copy between two slots cuts both alike.
//!
//! A vector stays one piece even where its lanes are used singly, since they can be extracted and inserted.

use cranelift_entity::SecondaryMap;

use super::SlotPosition;
use crate::tac::{Cell, Function, Op, Operand, Slot, Type, Vector};

const MOST_BYTES: u64 = 512;
const MOST_PIECES: usize = 32;
/// Cuts pass along a chain of copies one link an iteration, at worst.
const MOST_ITERATIONS: usize = 4;

/// For each byte of a slot, and for its end.
#[derive(Clone, Copy, Default, PartialEq)]
struct ByteUse {
    is_cut: bool,
    /// Something starts or ends here that could not be a lane of a vector: a copy, or an access that is not aligned.
    is_ragged: bool,
    /// The largest vector that starts here.
    vector: Option<Vector>,
    /// A floating value of this type starts here.
    float: Option<Type>,
    /// Some access to the slot, or to a copy of it, reads or writes a scalar here.
    is_scalar: bool,
}

impl ByteUse {
    fn merge(&mut self, other: ByteUse) {
        self.is_cut |= other.is_cut;
        self.is_ragged |= other.is_ragged;
        self.vector = self.vector.max(other.vector);
        self.is_scalar |= other.is_scalar;
        // Two floats are passed as one double, and the narrower type is the true one.
        self.float = self.float.into_iter().chain(other.float).min();
    }
}

/// A copy from one slot to another.
#[derive(Clone, Copy)]
struct SlotCopy {
    to: SlotPosition,
    from: SlotPosition,
    size: u64,
}

struct SlotSurvey<'a> {
    function: &'a Function,
    /// Empty for a slot that nothing has touched.
    marks: SecondaryMap<Slot, Vec<ByteUse>>,
    /// How many mentions of each slot are not known to be plain accesses within it.
    unexplained: SecondaryMap<Slot, u32>,
}

/// Each slot that is worth splitting, with the offset and cell of each piece.
pub fn find(function: &Function) -> Vec<(Slot, Vec<(u64, Cell)>)> {
    let mut survey = SlotSurvey { function, marks: SecondaryMap::new(), unexplained: SecondaryMap::new() };
    function.for_each_operand(|operand| {
        if let Operand::Slot(slot, _) = operand {
            survey.unexplained[slot] += 1;
        }
    });
    let transfers: Vec<SlotCopy> = function.statements().filter_map(|statement| survey.note(&statement.op)).collect();
    let is_settled = (0..MOST_ITERATIONS).any(|_| {
        let both_ways = transfers.iter().chain(transfers.iter().rev());
        let share = |&SlotCopy { to, from, size }: &SlotCopy| {
            survey.share_marks(to, from, size) | survey.share_marks(from, to, size)
        };
        both_ways.map(share).filter(|&has_changed| has_changed).count() == 0
    });
    // Scalars can be cut again to fit the other side of a copy, but vectors must match.
    let fits_copies = |marks: &[ByteUse]| is_settled || marks.iter().all(|mark| mark.vector.is_none());
    let understood = survey
        .marks
        .iter()
        .filter(|&(slot, marks)| !marks.is_empty() && survey.unexplained[slot] == 0 && fits_copies(marks));
    understood.filter_map(|(slot, marks)| Some((slot, pieces(marks)?))).collect()
}

impl SlotSurvey<'_> {
    /// Marks what `op` touches, and gives the transfer if it is one.
    fn note(&mut self, op: &Op) -> Option<SlotCopy> {
        let bytes = ByteUse { is_cut: true, is_ragged: true, ..ByteUse::default() };
        match *op {
            Op::Load(access) | Op::Store(access, _) if !access.volatile && access.cell != Cell::F80 => {
                let (position, size, ty) =
                    (SlotPosition::of_access(&access), access.cell.size().into(), access.cell.ty());
                let is_ragged = position.is_some_and(|position| !position.offset.is_multiple_of(size));
                let float = Some(ty).filter(|ty| ty.is_float());
                self.touch(position, size, ByteUse { is_scalar: true, float, vector: ty.vector(), is_ragged, ..bytes });
                None
            }
            Op::ZeroBytes { to, size } => {
                self.touch(SlotPosition::of(to), size, bytes);
                None
            }
            Op::CopyBytes { to, from, size } => {
                let [to, from] = [to, from].map(|address| self.touch(SlotPosition::of(address), size, bytes));
                Some(SlotCopy { to: to?, from: from?, size })
            }
            _ => None,
        }
    }

    /// Marks the ends of `size` bytes, and gives their position, if they lie within a small slot.
    fn touch(&mut self, position: Option<SlotPosition>, size: u64, first: ByteUse) -> Option<SlotPosition> {
        let SlotPosition { slot, offset } = position?;
        let slot_size = self.function.slots[slot].size;
        if slot_size > MOST_BYTES || offset.saturating_add(size) > slot_size {
            return None;
        }
        self.unexplained[slot] -= 1;
        let marks = &mut self.marks[slot];
        marks.resize(slot_size as usize + 1, ByteUse::default());
        marks[offset as usize].merge(first);
        marks[(offset + size) as usize].merge(ByteUse {
            is_cut: true,
            is_ragged: first.is_ragged,
            ..ByteUse::default()
        });
        position
    }

    /// Says whether anything changed.
    fn share_marks(&mut self, from: SlotPosition, to: SlotPosition, size: u64) -> bool {
        let shared = self.marks[from.slot][from.offset as usize..][..size as usize].to_vec();
        let marks = &mut self.marks[to.slot][to.offset as usize..][..size as usize];
        let before = marks.to_vec();
        marks.iter_mut().zip(shared).for_each(|(mark, shared)| mark.merge(shared));
        *marks != before
    }
}

/// The offset and cell of each piece, unless the slot is better left whole.
fn pieces(marks: &[ByteUse]) -> Option<Vec<(u64, Cell)>> {
    let size = marks.len() - 1;
    let (mut pieces, mut start) = (Vec::new(), 0);
    while start < size {
        if let Some(vector) = marks[start].vector {
            let length = vector.size() as usize;
            let is_whole = start.is_multiple_of(length)
                && marks.get(start + 1..start + length)?.iter().all(|inner| !inner.is_ragged);
            pieces.push((start as u64, Some(Cell::Vector(vector)).filter(|_| is_whole && start + length <= size)?));
            start += length;
            continue;
        }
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
