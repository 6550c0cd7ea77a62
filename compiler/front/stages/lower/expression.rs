//! Expressions, for their values or just for their effects.
//!
//! A value is an operand: a constant, a variable's own name, or a temporary. The value of a struct is its address.
//! Where the value is about to be assigned to a name, that name is handed down as `dest`, and the last operation
//! writes straight into it: `x = a + b * c` is `t1 = b * c; x = a + t1`. Only the last one may, since the earlier
//! ones may still read the name.

use super::builder::{Lowerer, name_type};
use super::lvalue::{Address, Lvalue, LvalueUse};

use super::assign::EvaluatedFor;
use crate::front::language::real::Real;
use crate::front::language::types::{FloatKind, Type};
use crate::front::trees::typed::{Expression, ExpressionKind, Integer, Intrinsic};
use crate::tac::{self, Access, Cell, Name, Op, Operand, UnaryOp};

/// What stands for the value of a `void` expression. Nothing reads it.
pub(super) const NO_VALUE: Operand = Operand::i64(0);

/// An operand with its type in C, which says more than the operand's own: the sign, or what it points to.
#[derive(Clone, Copy)]
pub(super) struct TypedOperand<'a> {
    pub operand: Operand,
    pub ty: Type<'a>,
}

impl<'a> Lowerer<'_, 'a> {
    #[inline]
    pub(super) fn value(&mut self, expression: &Expression<'a>) -> Operand {
        self.value_into(expression, None)
    }

    #[inline]
    pub(super) fn typed_value(&mut self, expression: &Expression<'a>) -> TypedOperand<'a> {
        TypedOperand { operand: self.value(expression), ty: expression.ty }
    }

    /// The value of `expression`, which may or may not be in `dest`.
    pub(super) fn value_into(&mut self, expression: &Expression<'a>, dest: Option<Name>) -> Operand {
        self.at(expression.span, |this| this.evaluate(expression, dest))
    }

    fn evaluate(&mut self, expression: &Expression<'a>, dest: Option<Name>) -> Operand {
        use ExpressionKind as Kind;
        let ty = expression.ty;
        match expression.kind {
            _ if ty.is_void() => {
                self.effect(expression);
                NO_VALUE
            }
            Kind::Integer(integer) if self.is_aggregate(ty) => {
                let Integer(value) = integer;
                self.pair_in_memory([value, value >> 64].map(|half| Operand::i64(half as i64)), ty)
            }
            Kind::Integer(Integer(value)) => Operand::int(name_type(ty), value as i64),
            Kind::Real(value) => self.real(value, dest),
            Kind::Pair(parts) => {
                let object = self.temporary_object(ty);
                for (offset, part) in [0, parts[0].ty.size() as i64].into_iter().zip(parts) {
                    self.assign_lvalue(
                        &Lvalue::untyped(Address::of(object).moved(offset), part.ty.unqualified(), None),
                        part,
                    );
                }
                object
            }
            Kind::Routine(name) => self.unit.routine(name).map_or(NO_VALUE, |symbol| Operand::Symbol(symbol, 0)),
            Kind::Local(_)
            | Kind::Global(_)
            | Kind::Dereference(_)
            | Kind::Index(..)
            | Kind::Member(..)
            | Kind::CompoundLiteral(..) => {
                let lvalue = self.lvalue(expression, LvalueUse::Read);
                self.load(&lvalue, dest)
            }
            Kind::AddressOf(lvalue) => {
                let address = self.address(lvalue, LvalueUse::Address);
                self.note_address_taken(lvalue);
                self.pointer_into(address, dest)
            }
            Kind::Convert(operand) => self.converted(operand, ty, dest),
            Kind::Negate(operand) | Kind::Complement(operand) if ty.is_vector() => {
                let op = if matches!(expression.kind, Kind::Negate(_)) { UnaryOp::Negate } else { UnaryOp::Not };
                let value = self.typed_value(operand);
                self.vector_unary(op, value, dest)
            }
            Kind::Compare(comparison, left, right) if ty.is_vector() => {
                let operands = [left, right].map(|operand| self.typed_value(operand));
                self.mask(comparison, operands, ty)
            }
            Kind::Negate(operand) => self.negate(operand, dest),
            Kind::Complement(operand) => {
                let operand = self.value(operand);
                self.unary(UnaryOp::Not, operand, name_type(ty), dest)
            }
            Kind::Arithmetic(operator, left, right) => {
                let (left, right) = (self.typed_value(left), self.typed_value(right));
                self.arithmetic(operator, left, right, dest)
            }
            Kind::Difference(left, right) => self.difference(left, right, dest),
            Kind::Not(_) | Kind::Compare(..) | Kind::Logical(..) => self.truth_value(expression, dest),
            Kind::Conditional(parts) => self.conditional(parts, ty, dest),
            Kind::Comma(first, second) => {
                self.effect(first);
                self.value_into(second, dest)
            }
            Kind::Assign(target, value) => self.assign(target, value, EvaluatedFor::Value),
            Kind::Update(update) => self.update(update, EvaluatedFor::Value),
            Kind::Call(call) => self.call(call, ty, dest, None),
            Kind::Intrinsic(intrinsic, operands) => self.intrinsic(intrinsic, operands, ty),
            Kind::SizeOf(array) => self.size_of(array),
            Kind::Block(block, value) => {
                self.block_with(block, |this| value.map_or(NO_VALUE, |value| this.snapshot(value)))
            }
        }
    }

    /// Evaluates `expression` for its effects.
    pub(super) fn effect(&mut self, expression: &Expression<'a>) {
        use ExpressionKind as Kind;
        self.at(expression.span, |this| match expression.kind {
            Kind::Integer(_) | Kind::Real(_) => {}
            Kind::Convert(operand) => this.effect(operand),
            Kind::Comma(first, second) => {
                this.effect(first);
                this.effect(second);
            }
            Kind::Assign(target, value) => _ = this.assign(target, value, EvaluatedFor::Effect),
            Kind::Update(update) => _ = this.update(update, EvaluatedFor::Effect),
            Kind::Call(call) => this.call_for_effect(call, expression.ty),
            Kind::Intrinsic(Intrinsic::Atomic(operation), operands) => {
                _ = this.atomic(operation, operands, EvaluatedFor::Effect)
            }
            Kind::Intrinsic(intrinsic, operands) => _ = this.intrinsic(intrinsic, operands, expression.ty),
            Kind::Logical(operator, left, right) => {
                let end = this.new_label();
                this.branch(left, operator.decided_by(), end);
                this.effect(right);
                this.place_label(end);
            }
            Kind::Conditional([condition, yes, no]) => {
                this.either(condition, [yes, no], |this, chosen| this.effect(chosen))
            }
            Kind::Block(block, value) => {
                this.block_with(block, |this| value.into_iter().for_each(|value| this.effect(value)))
            }
            _ if expression.is_lvalue()
                && (expression.ty.is_void() || !(expression.ty.is_volatile() || expression.ty.is_atomic())) =>
            {
                this.lvalue(expression, LvalueUse::Address);
            }
            Kind::Member(record, _) if expression.ty.is_void() => this.effect(record),
            _ => _ = this.evaluate(expression, None),
        });
    }

    /// Lowers one of `results` by `lower`, as `condition` says.
    fn either(
        &mut self,
        condition: &Expression<'a>,
        [yes, no]: [&Expression<'a>; 2],
        lower: impl Fn(&mut Self, &Expression<'a>),
    ) {
        let (otherwise, end) = (self.new_label(), self.new_label());
        self.branch(condition, false, otherwise);
        lower(self, yes);
        self.goto(end);
        self.place_label(otherwise);
        lower(self, no);
        self.place_label(end);
    }

    fn conditional(&mut self, [condition, yes, no]: &[Expression<'a>; 3], ty: Type<'a>, dest: Option<Name>) -> Operand {
        if self.is_aggregate(ty) {
            let result = self.temporary_object(ty);
            self.either(condition, [yes, no], |this, chosen| this.construct(result, chosen));
            return result;
        }
        let result = self.name_for(name_type(ty), dest);
        self.either(condition, [yes, no], |this, chosen| this.assign_name(result, chosen));
        result.into()
    }

    pub(super) fn real(&mut self, value: Real, dest: Option<Name>) -> Operand {
        let in_memory =
            |this: &mut Self| Operand::Symbol(this.unit.constant(value.bits().to_le_bytes().to_vec(), 16), 0);
        match value.kind() {
            FloatKind::Float => Operand::f32(f32::from_bits(value.bits() as u32)),
            FloatKind::Double => Operand::f64(f64::from_bits(value.bits() as u64)),
            FloatKind::Half | FloatKind::Quad => in_memory(self),
            FloatKind::LongDouble => {
                let narrower = value.convert(FloatKind::Double);
                if narrower.convert(FloatKind::LongDouble).bits() == value.bits() {
                    let narrower = self.real(narrower, None);
                    return self.unary(UnaryOp::FloatToFloat, narrower, tac::Type::F80, dest);
                }
                let access = Access::untyped(in_memory(self), 0, Cell::F80);
                self.produce(Op::Load(access), tac::Type::F80, dest)
            }
        }
    }

    /// The address of a new `__int128` with these halves.
    pub(super) fn pair_in_memory(&mut self, [low, high]: [Operand; 2], ty: Type) -> Operand {
        let address = self.temporary_object(ty);
        for (offset, half) in [(0, low), (8, high)] {
            self.emit(None, Op::Store(Access::untyped(address, offset, Cell::I64), half));
        }
        address
    }

    pub(super) fn zero(&mut self, ty: tac::Type) -> Operand {
        if ty == tac::Type::F80 {
            self.unary(UnaryOp::FloatToFloat, Operand::f64(0.0), ty, None)
        } else {
            Operand::from_bits(ty, 0)
        }
    }
}
