//! GNU's vectors. An operator works on each lane, and a scalar operand stands for a vector with it in every lane.

use super::operator::Operands;
use crate::front::language::operator::{Arithmetic, Binary, Comparison};
use crate::front::language::types::{FloatKind, IntegerKind, Type};
use crate::front::shared::context::Result;
use crate::front::shared::limits;
use crate::front::stages::check::Checker;
use crate::front::trees::ast;
use crate::front::trees::typed::{Expression, ExpressionKind, Intrinsic};
use crate::source::{Diagnostic, Span};

/// Whether an operator may combine the two: they differ at most in the sign of their lanes.
fn have_like_lanes(first: Type, second: Type) -> bool {
    let shape = |ty: Type| ty.vector().map(|(lane, count)| (lane.float(), lane.size(), count));
    shape(first) == shape(second)
}

/// Whether `value` becomes a vector of type `to` without a cast. A comparison's result suits any of its size.
pub fn converts_to_vector(value: &Expression, to: Type) -> bool {
    let has_integers = |ty: Type| ty.vector().is_some_and(|(lane, _)| lane.is_integer());
    let is_mask = matches!(value.kind, ExpressionKind::Compare(..)) && to.is_vector();
    has_integers(value.ty) && (has_integers(to) || is_mask) && value.ty.size() == to.size()
}

impl<'a> Checker<'a> {
    /// What the attribute `vector_size(bytes)` makes of `lane`.
    pub fn vector_type(&self, lane: Type<'a>, bytes: u32, span: Span) -> Result<Type<'a>> {
        let is_plain_integer =
            lane.is_integer() && !lane.is_bool() && lane.bit_precise().is_none() && lane.is_complete();
        if !is_plain_integer && lane.float().is_none_or(FloatKind::is_soft) {
            return Err(self.cx.error(span, format!("the lanes of a vector cannot have the type {lane}")));
        }
        if !bytes.is_power_of_two() || u64::from(bytes) < lane.size() || bytes > limits::ALIGNMENT {
            let (least, most) = (lane.size(), limits::ALIGNMENT);
            return Err(self
                .cx
                .error(span, format!("this vector's size must be a power of two from {least} to {most}")));
        }
        Ok(self.types.vector(lane.unqualified(), bytes / lane.size() as u32))
    }

    /// The type in which `operator` is worked out, and the right operand converted for that.
    pub fn vector_operation(
        &self,
        operator: Arithmetic,
        operands: &Operands<'a>,
    ) -> Result<(Type<'a>, Expression<'a>)> {
        let ty = self.common_vector(Binary::Arithmetic(operator), operands)?;
        let keeps_scalar = operator.shifts() && operands.right.ty.is_integer();
        Ok((
            ty,
            if keeps_scalar { self.convert(operands.right, self.types.int) } else { self.spread(operands.right, ty) },
        ))
    }

    /// Gives a mask: each lane is -1 where the comparison holds, and 0 where it does not.
    pub fn vector_comparison(&self, comparison: Comparison, operands: &Operands<'a>) -> Result<Expression<'a>> {
        let ty = self.common_vector(Binary::Comparison(comparison), operands)?;
        let [left, right] = [operands.left, operands.right].map(|operand| self.node(self.spread(operand, ty)));
        let (lane, count) = ty.lanes();
        let mask = self.types.integer(IntegerKind::of_size(lane.size()).unwrap_or(IntegerKind::Long));
        let (mask, span) = (self.types.vector(mask, count), operands.span);
        if ty.is_emulated() {
            return Ok(
                self.lane_by_lane([*left, *right], mask, |[a, b]| self.negate(self.relate(comparison, a, b), span))
            );
        }
        Ok(Expression::new(ExpressionKind::Compare(comparison, left, right), mask, span))
    }

    fn common_vector(&self, operator: Binary, operands: &Operands<'a>) -> Result<Type<'a>> {
        let Operands { left, right, .. } = operands;
        let (ty, other) = if left.ty.is_vector() { (left.ty, right) } else { (right.ty, left) };
        let (lane, _) = ty.lanes();
        let fits = have_like_lanes(ty, other.ty)
            || other.ty.is_integer()
            || (other.ty.float().is_some() && lane.float().is_some());
        if !fits || (matches!(operator, Binary::Arithmetic(own) if own.needs_integers()) && !lane.is_integer()) {
            return Err(self.bad_operands(operator, operands));
        }
        let is_count = matches!(operator, Binary::Arithmetic(own) if own.shifts()) && left.ty.is_vector();
        if !other.ty.is_vector() && !other.is_constant() && !is_count && other.ty.size() > lane.size() {
            let error = Diagnostic::error(other.span, format!("{} does not fit in a lane of {ty}", other.ty));
            return Err(self.cx.report(error.help(format!("cast it to {lane}"))));
        }
        Ok(ty.unqualified())
    }

    /// `value` as a vector of type `ty`. A scalar goes into every lane.
    pub fn spread(&self, value: Expression<'a>, ty: Type<'a>) -> Expression<'a> {
        if value.ty.is_vector() {
            return self.convert(value, ty);
        }
        self.intrinsic(Intrinsic::Splat, &[self.convert(value, ty.lanes().0)], ty, value.span)
    }

    /// `vector[index]`, which is an element of the vector taken as an array.
    pub fn lane(&self, mut vector: Expression<'a>, index: Expression<'a>, span: Span) -> Expression<'a> {
        let (lane, count) = vector.ty.lanes();
        let is_known = index.as_integer().is_some_and(|index| (0..count.into()).contains(&index));
        if !vector.is_lvalue() {
            if is_known {
                return self.intrinsic(Intrinsic::Extract, &[vector, index], lane, span);
            }
            let kept = self.remember(&mut vector);
            let element = self.lane(kept, index, span);
            return Expression { span, ..self.sequence(vector, element) };
        }
        if let Some(local) = vector.whole_object().named_local() {
            local.is_address_taken.set(true);
        }
        let lane = self.types.aliasing_all(self.types.qualified(lane, vector.ty.qualifiers));
        let first = Expression::new(ExpressionKind::AddressOf(self.node(vector)), self.types.pointer(lane), span);
        Expression::new(ExpressionKind::Index(self.node(first), self.node(self.native_count(index))), lane, span)
    }

    fn vector_operand(&mut self, operand: &ast::Expression) -> Result<Expression<'a>> {
        let value = self.value(operand)?;
        if value.ty.is_vector() {
            return Ok(value);
        }
        Err(self.cx.error(value.span, format!("expected a vector, not {}", value.ty)))
    }

    /// `__builtin_shuffle`: each lane of `mask` gives the number of a lane of the one or two `sources`.
    pub fn shuffle(
        &mut self,
        sources: &[ast::Expression],
        mask: &ast::Expression,
        span: Span,
    ) -> Result<Expression<'a>> {
        let mut operands = sources.iter().map(|source| self.vector_operand(source)).collect::<Result<Vec<_>>>()?;
        let (mask, ty) = (self.vector_operand(mask)?, operands[0].ty.unqualified());
        let ((number, count), (_, wanted)) = (mask.ty.lanes(), ty.lanes());
        if let Some(other) = operands.iter().find(|source| !source.ty.is_like(ty)) {
            return Err(self.cx.error(other.span, format!("expected another {ty}, not {}", other.ty)));
        }
        if !number.is_integer() || count != wanted || mask.ty.size() != ty.size() {
            return Err(self.cx.error(mask.span, format!("the mask must have an integer for each lane of {ty}")));
        }
        let Some(picks) = constant_lanes(&mask) else {
            let narrow = self.types.vector(self.types.long, count);
            operands.push(if mask.ty.is_emulated() { self.lane_by_lane([mask], narrow, |[pick]| pick) } else { mask });
            return Ok(self.intrinsic(Intrinsic::Permute, &operands, ty, span));
        };
        let choices = i128::from(count) * sources.len() as i128;
        operands.extend(picks.into_iter().map(|pick| Expression::integer(pick & (choices - 1), self.types.int, span)));
        Ok(self.intrinsic(Intrinsic::Shuffle, &operands, ty, span))
    }

    /// `__builtin_shufflevector`: the result has a lane for each of `picks`, in which -1 stands for any.
    pub fn shuffle_by_list(
        &mut self,
        sources: [&ast::Expression; 2],
        picks: &[ast::Expression],
        span: Span,
    ) -> Result<Expression<'a>> {
        let mut operands = vec![self.vector_operand(sources[0])?, self.vector_operand(sources[1])?];
        let ((lane, first), (other, second)) = (operands[0].ty.lanes(), operands[1].ty.lanes());
        if !lane.is_like(other) {
            return Err(self.cx.error(operands[1].span, format!("expected lanes of {lane}, not of {other}")));
        }
        if !picks.len().is_power_of_two() {
            return Err(self.cx.error(span, "the number of lanes to pick must be a power of two"));
        }
        for pick in picks {
            let number = self.integer_constant(pick, "the number of a lane")?;
            if !(-1..(first + second).into()).contains(&number) {
                return Err(self.cx.error(pick.span, format!("the two vectors have no lane {number}")));
            }
            operands.push(Expression::integer(number, self.types.int, pick.span));
        }
        Ok(self.intrinsic(Intrinsic::Shuffle, &operands, self.types.vector(lane, picks.len() as u32), span))
    }

    /// `__builtin_convertvector`: converts the value of each lane, whereas a cast keeps the bits.
    pub fn convert_lanes(
        &mut self,
        operand: &ast::Expression,
        ty: &ast::TypeName,
        span: Span,
    ) -> Result<Expression<'a>> {
        let (value, to) = (self.vector_operand(operand)?, self.type_name(ty)?.unqualified());
        let (_, count) = value.ty.lanes();
        if to.vector().is_none_or(|(_, own)| own != count) {
            return Err(self
                .cx
                .error(ty.specifiers.span, format!("expected a vector type of {count} lanes, not {to}")));
        }
        if value.ty.is_emulated() || to.is_emulated() {
            return Ok(self.lane_by_lane([value], to, |[lane]| lane));
        }
        Ok(self.intrinsic(Intrinsic::ConvertLanes, &[value], to, span))
    }
}

/// The lanes of a literal such as `(ints){3, 2, 1, 0}`.
fn constant_lanes(vector: &Expression) -> Option<Vec<i128>> {
    let ExpressionKind::CompoundLiteral(_, items) = vector.kind else { return None };
    let mut lanes: Vec<i128> = items.iter().map(|item| item.value?.as_integer()).collect::<Option<_>>()?;
    lanes.resize(vector.ty.lanes().1 as usize, 0);
    Some(lanes)
}
