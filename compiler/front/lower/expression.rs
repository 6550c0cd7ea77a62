//! Expressions, for their values or just for their effects.
//!
//! A value is an operand: a constant, a variable's own name, or a temporary. The value of a struct is its address.
//! Where the value is about to be assigned to a name, that name is handed down as `dest`, and the last operation
//! writes straight into it: `x = a + b * c` is `t1 = b * c; x = a + t1`. Only the last one may, since the earlier
//! ones may still read the name.

use super::emit::{Lowerer, is_aggregate, name_type};
use super::place::{Place, Purpose};
use crate::front::ast::Fixity;
use crate::front::operator::Arithmetic;
use crate::front::real::Real;
use crate::front::typed::{Expression, ExpressionKind, Integer, Update};
use crate::front::types::{FloatKind, Kind, Length, Type};
use crate::tac::{self, Access, BinaryOp, Cell, Expr, Name, Op, Operand, Overflow, UnaryOp};

/// What stands for the value of a `void` expression. Nothing reads it.
pub(super) const NO_VALUE: Operand = Operand::i64(0);

impl<'a> Lowerer<'_, 'a> {
    #[inline]
    pub(super) fn value(&mut self, expression: &Expression<'a>) -> Operand {
        self.value_into(expression, None)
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
            Kind::Integer(_) | Kind::Negate(_) | Kind::Complement(_) | Kind::Arithmetic(..) if ty.is_wide() => {
                let pair = self.pair(expression);
                self.spill_pair(pair, ty)
            }
            Kind::Integer(Integer(value)) => Operand::int(name_type(ty), value as i64),
            Kind::Real(value) => self.real(value, dest),
            Kind::Local(_)
            | Kind::Global(_)
            | Kind::Dereference(_)
            | Kind::Index(..)
            | Kind::Member(..)
            | Kind::CompoundLiteral(..) => {
                let place = self.place(expression, Purpose::Access);
                self.load(&place, dest)
            }
            Kind::AddressOf(place) => {
                let address = self.address(place, Purpose::Address);
                self.pointer_into(address, dest)
            }
            Kind::Convert(operand) => self.converted(operand, ty, dest),
            Kind::Negate(operand) => self.negate(operand, dest),
            Kind::Complement(operand) => {
                let operand = self.value(operand);
                self.unary(UnaryOp::Not, operand, name_type(ty), dest)
            }
            Kind::Arithmetic(operator, left, right) => {
                let (first, second) = (self.value(left), self.value(right));
                self.arithmetic(operator, (first, ty), (second, right.ty), dest)
            }
            Kind::Difference(left, right) => self.difference(left, right, dest),
            Kind::Not(_) | Kind::Compare(..) | Kind::Logical(..) => self.truth_value(expression, dest),
            Kind::Conditional(parts) => self.conditional(parts, ty, dest),
            Kind::Comma(first, second) => {
                self.effect(first);
                self.value_into(second, dest)
            }
            Kind::Assign(target, value) => self.assign(target, value),
            Kind::Update(update) => self.update(update, true),
            Kind::Call(call) => self.call(call, ty, dest, None),
            Kind::Intrinsic(intrinsic, operands) => self.intrinsic(intrinsic, operands, ty),
            Kind::SizeOf(array) => self.size_of(array),
            Kind::Block(block, value) => {
                self.block_with(block, |this| value.map_or(NO_VALUE, |value| this.value(value)))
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
            Kind::Assign(target, value) => this.assign_for_effect(target, value),
            Kind::Update(update) => _ = this.update(update, false),
            Kind::Call(call) => this.call_for_effect(call, expression.ty),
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
            _ if expression.is_place() && (expression.ty.is_void() || !expression.ty.is_volatile()) => {
                this.place(expression, Purpose::Address);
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
        if is_aggregate(ty) {
            let result = self.temporary_object(ty);
            self.either(condition, [yes, no], |this, chosen| this.construct(result, chosen));
            return result;
        }
        let result = self.name_for(name_type(ty), dest);
        self.either(condition, [yes, no], |this, chosen| this.assign_name(result, chosen));
        result.into()
    }

    pub(super) fn real(&mut self, value: Real, dest: Option<Name>) -> Operand {
        match value {
            Real::Float(value) => Operand::f32(value),
            Real::Double(value) => Operand::f64(value),
            Real::LongDouble(_) => {
                let narrower = value.convert(FloatKind::Double);
                if narrower.convert(FloatKind::LongDouble).bits() == value.bits() {
                    let narrower = self.real(narrower, None);
                    return self.unary(UnaryOp::FloatToFloat, narrower, tac::Type::F80, dest);
                }
                let constant = self.unit.constant(value.bits().to_le_bytes().to_vec(), 16);
                self.produce(
                    Op::Load(Access::untyped(Operand::Symbol(constant, 0), 0, Cell::F80)),
                    tac::Type::F80,
                    dest,
                )
            }
        }
    }

    pub(super) fn zero(&mut self, ty: tac::Type) -> Operand {
        if ty == tac::Type::F80 {
            self.unary(UnaryOp::FloatToFloat, Operand::f64(0.0), ty, None)
        } else {
            Operand::from_bits(ty, 0)
        }
    }

    fn negate(&mut self, operand: &Expression<'a>, dest: Option<Name>) -> Operand {
        let value = self.value(operand);
        self.check_negation(value, operand.ty);
        self.unary(UnaryOp::Negate, value, name_type(operand.ty), dest)
    }

    /// What C promises of arithmetic in a signed type.
    pub(super) fn signed_overflow(&self) -> Overflow {
        if self.unit.cx.options.wrapping { Overflow::Wraps } else { Overflow::Never }
    }

    /// `left operator right`, each with its type. The result has the type of `left`.
    pub(super) fn arithmetic(
        &mut self,
        operator: Arithmetic,
        (left, ty): (Operand, Type<'a>),
        (right, right_type): (Operand, Type<'a>),
        dest: Option<Name>,
    ) -> Operand {
        let right = match ty.pointee() {
            Some(element) => self.scaled((right, right_type), element),
            None if right_type.is_wide() => self.convert(right, right_type, self.unit.types.long, None),
            None => right,
        };
        self.check_arithmetic(operator, (left, ty), (right, right_type));
        let is_unsigned = ty.is_integer() && !ty.is_signed();
        let op = match operator {
            Arithmetic::Add => BinaryOp::Add,
            Arithmetic::Subtract => BinaryOp::Sub,
            Arithmetic::Multiply => BinaryOp::Mul,
            Arithmetic::Divide if is_unsigned => BinaryOp::UnsignedDiv,
            Arithmetic::Divide => BinaryOp::Div,
            Arithmetic::Remainder if is_unsigned => BinaryOp::UnsignedRem,
            Arithmetic::Remainder => BinaryOp::Rem,
            Arithmetic::ShiftLeft => BinaryOp::ShiftLeft,
            Arithmetic::ShiftRight if is_unsigned => BinaryOp::UnsignedShiftRight,
            Arithmetic::ShiftRight => BinaryOp::ShiftRight,
            Arithmetic::And => BinaryOp::And,
            Arithmetic::Xor => BinaryOp::Xor,
            Arithmetic::Or => BinaryOp::Or,
        };
        // Programs shift into the sign bit all the time, and gcc lets them, so a shift promises nothing.
        let may_overflow = ty.is_signed() && matches!(op, BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul);
        let overflow = if may_overflow { self.signed_overflow() } else { Overflow::Wraps };
        let right = right.as_int().filter(|_| op.shifts()).map_or(right, |count| Operand::int(name_type(ty), count));
        self.produce(Op::Compute(Expr::Binary(op, left, right, overflow)), name_type(ty), dest)
    }

    /// The number of bytes that `count` elements take.
    pub(super) fn scaled(&mut self, (count, ty): (Operand, Type<'a>), element: Type<'a>) -> Operand {
        let count = self.convert(count, ty, self.unit.types.long, None);
        let size = self.size_of(element);
        self.product(count, size)
    }

    fn product(&mut self, count: Operand, size: Operand) -> Operand {
        match (count.as_int(), size.as_int()) {
            (Some(count), Some(size)) => Operand::i64(count.wrapping_mul(size)),
            (_, Some(1)) => count,
            _ => self.produce(
                Op::Compute(Expr::Binary(BinaryOp::Mul, count, size, self.signed_overflow())),
                tac::Type::I64,
                None,
            ),
        }
    }

    pub(super) fn size_of(&mut self, ty: Type<'a>) -> Operand {
        match ty.kind {
            Kind::Array(element, length) if ty.is_variable_length() => {
                let (length, size) = (self.length(length), self.size_of(element));
                self.product(length, size)
            }
            _ => Operand::i64(ty.size() as i64),
        }
    }

    pub(super) fn length(&mut self, length: Length<'a>) -> Operand {
        match length {
            Length::Unknown => Operand::i64(0),
            Length::Fixed(length) => Operand::i64(length as i64),
            Length::Variable(local) => {
                let place = self.local_place(local);
                self.load(&place, None)
            }
        }
    }

    fn difference(&mut self, left: &Expression<'a>, right: &Expression<'a>, dest: Option<Name>) -> Operand {
        let (high, low) = (self.value(left), self.value(right));
        let size = left.ty.pointee().map_or(Operand::i64(1), |element| self.size_of(element));
        let mut expr = Expr::binary(BinaryOp::Sub, high, low);
        if !matches!(size.as_int(), Some(0 | 1)) {
            let bytes = self.produce(Op::Compute(expr), tac::Type::I64, None);
            // The division is exact, so a shift needs no correction for negative numbers.
            expr = match size.as_int().filter(|size| size.count_ones() == 1) {
                Some(size) => Expr::binary(BinaryOp::ShiftRight, bytes, Operand::i64(size.trailing_zeros().into())),
                None => Expr::binary(BinaryOp::Div, bytes, size),
            };
        }
        self.produce(Op::Compute(expr), tac::Type::I64, dest)
    }

    pub(super) fn assign_name(&mut self, name: Name, value: &Expression<'a>) {
        let value = self.value_into(value, Some(name));
        self.copy(name, value);
    }

    /// Assigns a scalar to a place that has been worked out.
    pub(super) fn assign_place(&mut self, place: &Place<'a>, value: &Expression<'a>) {
        match place.name() {
            Some(name) => self.assign_name(name, value),
            None => {
                let value = self.low_bits(value);
                self.store(place, value);
            }
        }
    }

    /// The value of `expression` for a store, which cuts an integer down by itself.
    fn low_bits(&mut self, expression: &Expression<'a>) -> Operand {
        match expression.kind {
            ExpressionKind::Convert(operand) if is_truncation(operand.ty, expression.ty) => self.value(operand),
            _ => self.value(expression),
        }
    }

    fn assign_for_effect(&mut self, target: &Expression<'a>, value: &Expression<'a>) {
        if let ExpressionKind::Local(local) = target.kind
            && let Some(name) = self.local_place(local).name()
        {
            return self.assign_name(name, value);
        }
        let value = self.low_bits(value);
        let place = self.place(target, Purpose::Access);
        self.store(&place, value);
    }

    fn assign(&mut self, target: &Expression<'a>, value: &Expression<'a>) -> Operand {
        if let ExpressionKind::Local(local) = target.kind
            && let Some(name) = self.local_place(local).name()
        {
            self.assign_name(name, value);
            return name.into();
        }
        let value = self.value(value);
        let place = self.place(target, Purpose::Access);
        self.store(&place, value);
        self.as_stored(&place, value)
    }

    /// The operand is evaluated before the place is read, in case it calls a function that changes the place.
    fn update(&mut self, update: &Update<'a>, is_used: bool) -> Operand {
        let Update { operator, ty, .. } = *update;
        let own = update.place.ty;
        let operand = (self.value(&update.operand), update.operand.ty);
        let place = self.place(&update.place, Purpose::Access);
        let mut old = self.load(&place, None);
        let wants_old = is_used && update.fixity == Fixity::Postfix;
        if wants_old && own.is_wide() {
            let pair = self.load_pair(old);
            old = self.spill_pair(pair, own);
        } else if wants_old && place.name().is_some() {
            old = self.produce(Op::Copy(old), name_type(own), None);
        }
        let current = self.convert(place.name().map_or(old, Operand::Name), own, ty, None);
        let result = match ty.is_wide() {
            true => self.wide_update(operator, (current, ty), operand),
            false => self.arithmetic(operator, (current, ty), operand, place.name().filter(|_| own.is_like(ty))),
        };
        let is_cut_by_store = !is_used && place.name().is_none() && is_truncation(ty, own);
        let new = if is_cut_by_store { result } else { self.convert(result, ty, own, place.name()) };
        self.store(&place, new);
        if wants_old || !is_used { old } else { self.as_stored(&place, new) }
    }

    /// Puts the value of the aggregate `expression` at the address `to`, which nothing else can reach yet.
    pub(super) fn construct(&mut self, to: Operand, expression: &Expression<'a>) {
        let from = match expression.kind {
            ExpressionKind::Call(call) => {
                self.at(expression.span, |this| this.call(call, expression.ty, None, Some(to)))
            }
            _ => self.value(expression),
        };
        self.copy_bytes(to, from, expression.ty.size());
    }

    pub(super) fn copy_bytes(&mut self, to: Operand, from: Operand, size: u64) {
        if to != from && size > 0 {
            self.emit(None, Op::CopyBytes { to, from, size });
        }
    }
}

/// Whether converting from `from` to `to` just drops high bits.
fn is_truncation(from: Type, to: Type) -> bool {
    from.is_integer() && to.is_integer() && !from.is_wide() && !to.is_bool() && to.size() <= from.size()
}
