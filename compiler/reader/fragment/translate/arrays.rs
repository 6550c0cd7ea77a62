//! Declarations, and the addressing of array elements.
//!
//! The *stride* of a dimension is the distance in bytes between elements whose indexes differ by one in it. In
//! *row-major* order the last dimension has the smallest stride, and in *column-major* order the first. An element's
//! offset is the sum of its indexes times their strides, less the same sum for the first element:
//!
//! ```text
//! int a[2][3]         t1 = i * 12         counting from 1 would add
//! x = a[i][j]         t2 = j * 4          t4 = t3 - 16
//!                     t3 = t1 + t2
//!                     x = a[t3]
//! ```

use super::Translator;
use super::expressions::Lvalue;
use crate::reader::cursor::Parsed;
use crate::reader::fragment::options::ArrayOrder;
use crate::reader::fragment::reach::INDEXED;
use crate::reader::fragment::syntax::tree::{
    Arguments, Declaration, Dimension, Expression, ExpressionKind, Initializer,
};
use crate::source::{Diagnostic, Span};
use crate::tac::{Access, BinaryOp, Cell, Op, Operand};

/// What a declaration says of a name.
#[derive(Clone)]
pub struct Declared<'a> {
    /// Of the name, or else of what it indexes or points to.
    pub cell: Cell,
    /// Empty for a scalar. A pointer has one.
    pub strides: Vec<ElementStride<'a>>,
    span: Span,
}

/// One dimension of an array.
#[derive(Clone)]
pub struct ElementStride<'a> {
    pub bytes: Expression<'a>,
    pub low: i64,
    pub length: Option<i64>,
}

/// `left op right`, worked out now as far as that can be done.
fn folded<'a>(op: BinaryOp, left: Expression<'a>, right: Expression<'a>) -> Expression<'a> {
    let span = left.span;
    match (op, left.as_integer(), right.as_integer()) {
        (BinaryOp::Mul, Some(left), Some(right)) => Expression::integer(left.wrapping_mul(right), span),
        (BinaryOp::Add, Some(left), Some(right)) => Expression::integer(left.wrapping_add(right), span),
        (BinaryOp::Mul, _, Some(1)) | (BinaryOp::Add, _, Some(0)) => left,
        (BinaryOp::Add, Some(0), _) => right,
        (BinaryOp::Add, _, Some(negative @ ..0)) => Expression::new(
            ExpressionKind::Binary(BinaryOp::Sub, left, Expression::integer(negative.wrapping_neg(), span)),
            span,
        ),
        _ => Expression::new(ExpressionKind::Binary(op, left, right), span),
    }
}

impl<'a> Translator<'_, 'a> {
    fn declared(&self, word: &str) -> Option<&Declared<'a>> {
        self.draft.findings.declared.get(self.draft.names.get(word)?)
    }

    pub(super) fn is_declared(&self, base: Operand) -> bool {
        base.as_name().is_some_and(|name| self.draft.findings.declared.contains_key(&name))
    }

    fn strides(&self, word: &str) -> Option<&[ElementStride<'a>]> {
        self.declared(word).map(|declared| &declared.strides[..]).filter(|strides| !strides.is_empty())
    }

    /// Whether it is `A(i)` for a declared array, as Fortran writes an element.
    pub(super) fn is_element_in_round_brackets(&self, expression: &Expression) -> bool {
        matches!(&*expression.kind, ExpressionKind::Call(array, Arguments::Listed(_)) if self.strides(array.text).is_some())
    }

    pub(super) fn declare(&mut self, declaration: &Declaration<'a>) -> Parsed<()> {
        let Declaration { name: word, dimensions, initializer: Initializer { values, is_by_rows }, .. } = declaration;
        let is_array = !dimensions.is_empty();
        let strides = self.strides_of(declaration)?;
        let earlier = self.declared(word.text);
        // A scalar may be declared again with the same type, as the counter of two `for` loops is.
        let is_same_scalar = |earlier: &Declared| {
            Some(earlier.cell) == declaration.cell && earlier.strides.is_empty() && strides.is_empty()
        };
        if !earlier.is_none_or(is_same_scalar) || (is_array && self.draft.names.contains_key(word.text)) {
            let error = Diagnostic::error(
                word.span,
                format!("'{}' is in use already, and a fragment has one scope", word.text),
            );
            return Err(error.also(earlier.map(|earlier| earlier.span).unwrap_or_default(), "it was declared here"));
        }
        let (name, cell) = (self.draft.name(word.text), element_cell(declaration));
        if declaration.cell.is_some() || is_array {
            self.draft.findings.declared.insert(name, Declared { cell, strides, span: word.span });
        }
        if !is_array {
            return values.iter().try_for_each(|value| self.op(value).map(|op| self.emit(Some(name), op)));
        }
        self.draft.findings.arrays.insert(name);
        let size = dimensions.iter().try_fold(1i64, |size, next| size.checked_mul(next.length.as_ref()?.as_integer()?));
        let is_transposed = *is_by_rows && self.options.array_order == ArrayOrder::ColumnMajor;
        for (at, value) in (0..).zip(values) {
            if size == Some(at) {
                return Err(Diagnostic::error(value.span, format!("'{}' has only {at} elements", word.text)));
            }
            let position = if is_transposed { column_major_position(at, dimensions, word.span)? } else { at };
            let index = Operand::i64(position.wrapping_mul(cell.size().into()));
            let op: Op = self.op(value)?;
            self.store(
                Lvalue::Cell(Access { base: name.into(), index, cell: Cell::I64, volatile: false, tag: INDEXED }),
                op,
            );
        }
        Ok(())
    }

    fn strides_of(&mut self, declaration: &Declaration<'a>) -> Parsed<Vec<ElementStride<'a>>> {
        let span = declaration.name.span;
        let pointee = [Dimension { low: Some(0), length: None }];
        let is_pointer = declaration.is_pointer && declaration.dimensions.is_empty();
        let mut dimensions: Vec<&Dimension> =
            if is_pointer { &pointee[..] } else { &declaration.dimensions }.iter().collect();
        let is_row_major = self.options.array_order == ArrayOrder::RowMajor;
        if is_row_major {
            dimensions.reverse();
        }
        let mut bytes = Some(Expression::integer(element_cell(declaration).size().into(), span));
        let mut strides = Vec::new();
        for dimension in dimensions {
            let own = bytes
                .ok_or_else(|| Diagnostic::error(span, "only the length of the outermost dimension may be left out"))?;
            let length = dimension.length.as_ref().and_then(Expression::as_integer);
            if length.is_some_and(|length| length < 1) {
                return Err(Diagnostic::error(span, "an array must have at least one element"));
            }
            bytes = dimension.length.clone().map(|length| folded(BinaryOp::Mul, length, own.clone()));
            strides.push(ElementStride { bytes: own, low: dimension.low.unwrap_or(self.options.first_index), length });
        }
        if is_row_major {
            strides.reverse();
        }
        if !strides.is_empty() && !is_pointer && self.says_float(declaration) {
            self.draft.assume(
                None,
                span,
                "a float has 8 bytes here, as a double has; an array of int has cells of 4".to_owned(),
            );
        }
        Ok(strides)
    }

    /// Books give `float` 8 bytes and C gives it 4, so the choice is worth a note.
    fn says_float(&self, declaration: &Declaration) -> bool {
        declaration.cell == Some(Cell::F64) && self.words.has_float
    }

    /// The byte offset of an element. The index of an array that is not declared is one already.
    pub(super) fn offset(&mut self, array: Option<&str>, indexes: &[Expression<'a>], span: Span) -> Parsed<Operand> {
        let strides = match (array.and_then(|array| self.strides(array)), indexes) {
            (None, [offset]) => return self.operand(offset),
            (None, _) => {
                let error = Diagnostic::error(span, "with several indexes, the array must be declared");
                let declaration = format!("int {}{};", array.unwrap_or("a"), "[10]".repeat(indexes.len()));
                return Err(error.help(format!("give its type and its lengths first, as in {declaration}")));
            }
            (Some(strides), _) if strides.len() != indexes.len() => {
                let message = format!("the number of indexes must be {}, as the array is declared", strides.len());
                return Err(Diagnostic::error(span, message));
            }
            (Some(strides), _) => strides.to_vec(),
        };
        let zero = || Expression::integer(0, span);
        let (mut varying, mut constant) = (zero(), zero());
        for (index, ElementStride { bytes, low, length }) in indexes.iter().zip(strides) {
            self.warn_if_outside(index, low, length);
            let minus_low = Expression::integer(low.wrapping_neg(), span);
            let term = if bytes.as_integer().is_some() {
                constant = folded(BinaryOp::Add, constant, folded(BinaryOp::Mul, minus_low, bytes.clone()));
                folded(BinaryOp::Mul, index.clone(), bytes)
            } else {
                folded(BinaryOp::Mul, folded(BinaryOp::Add, index.clone(), minus_low), bytes)
            };
            if term.as_integer().is_some() {
                constant = folded(BinaryOp::Add, constant, term);
            } else {
                varying = folded(BinaryOp::Add, varying, term);
            }
        }
        self.operand(&folded(BinaryOp::Add, varying, constant))
    }

    fn warn_if_outside(&mut self, index: &Expression, low: i64, length: Option<i64>) {
        let Some((value, length)) = index.as_integer().zip(length) else { return };
        let high = low.saturating_add(length - 1);
        if !(low..=high).contains(&value) {
            let warning = Diagnostic::warning(index.span, format!("the index {value} is not from {low} to {high}"));
            self.cursor.report(warning.help_if(low == 0 && value == length, "--index-from 1 makes indexes start at 1"));
        }
    }

    /// In C `p + 1` is the next element, and in three-address code the next byte.
    pub(super) fn warn_of_pointer_arithmetic(&mut self, op: BinaryOp, operands: [&Expression; 2]) {
        if !matches!(op, BinaryOp::Add | BinaryOp::Sub) {
            return;
        }
        let is_typed = |operand: &&&Expression| operand.as_name().is_some_and(|word| self.strides(word).is_some());
        if let Some(pointer) = operands.iter().find(is_typed) {
            let warning =
                Diagnostic::warning(pointer.span, "arithmetic on an address counts bytes, not elements as in C");
            self.cursor.report(warning.help("&a[i] is the address of an element, and addr(a) + n that of a byte"));
        }
    }
}

/// Where column-major order puts the element that is number `at` in row-major order.
fn column_major_position(mut at: i64, dimensions: &[Dimension], span: Span) -> Parsed<i64> {
    let mut position = 0i64;
    for dimension in dimensions.iter().rev() {
        let Some(length) = dimension.length.as_ref().and_then(Expression::as_integer) else {
            return Err(Diagnostic::error(span, "to store these rows by columns, each length must be a constant"));
        };
        (position, at) = (position.wrapping_mul(length).wrapping_add(at % length), at / length);
    }
    Ok(position)
}

fn element_cell(declaration: &Declaration) -> Cell {
    let holds_pointers = declaration.is_pointer && !declaration.dimensions.is_empty();
    declaration.cell.filter(|_| !holds_pointers).unwrap_or(Cell::I64)
}
