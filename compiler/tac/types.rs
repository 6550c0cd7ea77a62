//! The types of names, and the shapes that a value has in memory.

use super::Vector;

/// What a name holds. Pointers are `I64`. Signedness belongs to operators, not to types.
///
/// C's narrow integers are held in an `I32`, already extended as their C type demands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Type {
    I32,
    I64,
    F32,
    F64,
    /// x87 extended precision. It has no constants: those are loaded from read-only data.
    F80,
    Vector(Vector),
}

impl Type {
    pub fn is_integer(self) -> bool {
        matches!(self, Type::I32 | Type::I64)
    }

    pub fn is_float(self) -> bool {
        matches!(self, Type::F32 | Type::F64 | Type::F80)
    }

    pub fn is_vector(self) -> bool {
        matches!(self, Type::Vector(_))
    }

    pub fn vector(self) -> Option<Vector> {
        if let Type::Vector(vector) = self { Some(vector) } else { None }
    }

    /// The type of a name that holds one lane. A scalar is its own lane.
    pub fn lane(self) -> Type {
        self.vector().map_or(self, |vector| vector.lane().ty())
    }

    pub fn size(self) -> u32 {
        self.cell().size()
    }

    pub fn bits(self) -> u32 {
        self.size() * 8
    }

    /// The integer type of the same size. Only for a scalar of 4 or 8 bytes.
    pub fn as_integer(self) -> Type {
        if self.size() == 4 { Type::I32 } else { Type::I64 }
    }

    /// The cell that holds a whole value of this type.
    pub fn cell(self) -> Cell {
        match self {
            Type::I32 => Cell::I32,
            Type::I64 => Cell::I64,
            Type::F32 => Cell::F32,
            Type::F64 => Cell::F64,
            Type::F80 => Cell::F80,
            Type::Vector(vector) => Cell::Vector(vector),
        }
    }

    /// `value` wrapped to this integer type, read as signed. Constants are always kept so.
    pub fn wrap(self, value: i64) -> i64 {
        self.cell().extend(value)
    }

    /// `value` wrapped to this integer type, read as unsigned.
    pub fn unsigned(self, value: i64) -> u64 {
        if self == Type::I32 { u64::from(value as u32) } else { value as u64 }
    }
}

/// The width of a value in memory, and how a load widens it. A store ignores the sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cell {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    F32,
    F64,
    F80,
    /// It need not be aligned.
    Vector(Vector),
}

impl Cell {
    pub fn size(self) -> u32 {
        match self {
            Cell::I8 | Cell::U8 => 1,
            Cell::I16 | Cell::U16 => 2,
            Cell::I32 | Cell::U32 | Cell::F32 => 4,
            Cell::I64 | Cell::F64 => 8,
            Cell::F80 => 16,
            Cell::Vector(vector) => vector.size(),
        }
    }

    /// The unsigned integer cell of `size` bytes.
    pub fn of_size(size: u64) -> Option<Cell> {
        match size {
            1 => Some(Cell::U8),
            2 => Some(Cell::U16),
            4 => Some(Cell::U32),
            8 => Some(Cell::I64),
            _ => None,
        }
    }

    /// The signed integer cell of 1, 2, 4 or 8 bytes.
    pub fn signed(size: u32) -> Cell {
        [Cell::I8, Cell::I16, Cell::I32, Cell::I64][size.ilog2() as usize]
    }

    /// The narrowest type of name that holds the cell's value.
    pub fn ty(self) -> Type {
        match self {
            Cell::I64 => Type::I64,
            Cell::F32 => Type::F32,
            Cell::F64 => Type::F64,
            Cell::F80 => Type::F80,
            Cell::Vector(vector) => Type::Vector(vector),
            _ => Type::I32,
        }
    }

    pub fn is_unsigned(self) -> bool {
        matches!(self, Cell::U8 | Cell::U16 | Cell::U32)
    }

    /// The low bits of `value` that fit this integer cell, widened again.
    pub fn extend(self, value: i64) -> i64 {
        match self {
            Cell::I8 => (value as i8).into(),
            Cell::U8 => (value as u8).into(),
            Cell::I16 => (value as i16).into(),
            Cell::U16 => (value as u16).into(),
            Cell::I32 => (value as i32).into(),
            Cell::U32 => (value as u32).into(),
            _ => value,
        }
    }
}
