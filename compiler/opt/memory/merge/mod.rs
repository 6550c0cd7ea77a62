//! Portable code reads and writes a word a byte at a time, with shifts. These passes follow where each byte of a value
//! comes from, and make one [load](loads) or [store](stores) of it, with a byte swap if the order is reversed.
//!
//! ```text
//! t1 = (u8) p[0]              p[0]  0     0     0
//! t2 = (u8) p[1]              p[1]  0     0     0
//! t3 = t2 << 8                0     p[1]  0     0
//! t4 = t1 | t3                p[0]  p[1]  0     0         so t4 = (u16) p[0]
//! ```

pub mod loads;
pub mod stores;

use rustc_hash::FxHashMap;

use crate::opt::algebra::{Emitter, Values};
use crate::tac::{BinaryOp, Expr, Name, Names, Op, Operand, Statement, Type, UnaryOp};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Byte {
    Constant(u8),
    /// This byte of the name, counted from the lowest.
    Of(Name, u8),
    Unknown,
}

const ZERO: Byte = Byte::Constant(0);

/// From the lowest. Those beyond a value's type are zero.
type ByteOrigins = [Byte; 8];

#[derive(Clone, Copy, PartialEq, Eq)]
enum ByteOrder {
    LittleEndian,
    BigEndian,
}

/// The bytes of each name that is made of others' bytes.
#[derive(Default)]
struct ByteTable(FxHashMap<Name, ByteOrigins>);

impl ByteTable {
    fn of(&self, operand: Operand, names: &Names) -> ByteOrigins {
        let bytes = match operand {
            Operand::Name(name) if let Some(&bytes) = self.0.get(&name) => bytes,
            Operand::Name(name) if names.ty(name).is_integer() => own_bytes(name),
            _ => operand.as_bits().map_or([Byte::Unknown; 8], |bits| bits.to_le_bytes().map(Byte::Constant)),
        };
        extended(bytes, operand.ty(names).size(), true)
    }

    /// Takes in a statement, and gives the bytes of its result if it only moves bytes about.
    fn note(&mut self, statement: &Statement, names: &Names) -> Option<ByteOrigins> {
        let dest = statement.dest().filter(|&dest| names.ty(dest).is_integer())?;
        let bytes = match statement.op {
            Op::Load(access) if access.cell.is_unsigned() => extended(own_bytes(dest), access.cell.size(), true),
            Op::Compute(expr) => self.of_expr(names.ty(dest), expr, names)?,
            _ => return None,
        };
        self.0.insert(dest, bytes);
        Some(self.of(dest.into(), names))
    }

    fn of_expr(&self, ty: Type, expr: Expr, names: &Names) -> Option<ByteOrigins> {
        use BinaryOp::*;
        let size = ty.size() as usize;
        match expr {
            Expr::Unary(UnaryOp::Truncate, value) => Some(self.of(value, names)),
            Expr::Unary(UnaryOp::Extend(cell), value) => {
                Some(extended(self.of(value, names), cell.size(), cell.is_unsigned()))
            }
            Expr::Binary(op, value, Operand::Int(_, count @ 0..), _) if op.shifts() && count % 8 == 0 => {
                let (bytes, count) = (self.of(value, names), count as usize / 8 % size);
                Some(std::array::from_fn(|at| match op {
                    ShiftLeft => at.checked_sub(count).map_or(ZERO, |from| bytes[from]),
                    RotateLeft => bytes[(at + size - count) % size],
                    _ if at + count < size => bytes[at + count],
                    UnsignedShiftRight => ZERO,
                    _ => Byte::Unknown,
                }))
            }
            Expr::Binary(And, value, Operand::Int(_, mask), _) => {
                let (bytes, mask) = (self.of(value, names), mask.to_le_bytes());
                let is_of_bytes = mask.iter().all(|&byte| byte == 0 || byte == u8::MAX);
                is_of_bytes.then(|| std::array::from_fn(|at| if mask[at] == 0 { ZERO } else { bytes[at] }))
            }
            // Where one side is zero, the three operators agree.
            Expr::Binary(Or | Xor | Add, left @ Operand::Name(_), right @ Operand::Name(_), _) => {
                let (left, right) = (self.of(left, names), self.of(right, names));
                let are_apart = (0..size).all(|at| left[at] == ZERO || right[at] == ZERO);
                are_apart.then(|| std::array::from_fn(|at| if left[at] == ZERO { right[at] } else { left[at] }))
            }
            _ => None,
        }
    }
}

fn own_bytes(name: Name) -> ByteOrigins {
    std::array::from_fn(|at| Byte::Of(name, at as u8))
}

fn extended(mut bytes: ByteOrigins, size: u32, is_unsigned: bool) -> ByteOrigins {
    let size = bytes.len().min(size as usize);
    let upper = if is_unsigned || bytes[size - 1] == ZERO { ZERO } else { Byte::Unknown };
    bytes[size..].fill(upper);
    bytes
}

/// The lowest of `positions`, if they are consecutive, and whether they rise or fall.
fn run_of(positions: &[i64]) -> Option<(i64, ByteOrder)> {
    let steps_by = |step: i64| positions.windows(2).all(|pair| pair[0].checked_add(step) == Some(pair[1]));
    let order = if steps_by(1) { ByteOrder::LittleEndian } else { steps_by(-1).then_some(ByteOrder::BigEndian)? };
    Some((*positions.iter().min()?, order))
}

/// The one name that all of `bytes` come from, with their [run](run_of) in it.
fn run_in_name(bytes: &[Byte]) -> Option<(Name, i64, ByteOrder)> {
    let Byte::Of(name, _) = bytes[0] else { return None };
    let position = |&byte: &Byte| match byte {
        Byte::Of(own, at) if own == name => Some(i64::from(at)),
        _ => None,
    };
    let (first, order) = run_of(&bytes.iter().map(position).collect::<Option<Vec<i64>>>()?)?;
    Some((name, first, order))
}

/// The lowest `count` bytes of `value` in the opposite order, with zeros above them.
fn reversed(emitter: &mut Emitter<'_>, value: Operand, count: usize) -> Operand {
    let ty = emitter.type_of(value);
    let swapped = emitter.unary(ty, UnaryOp::ByteSwap, value);
    emitter.with_constant(BinaryOp::UnsignedShiftRight, swapped, i64::from(ty.bits()) - 8 * count as i64)
}
