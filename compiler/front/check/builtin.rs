//! GNU's built-in functions. Each becomes a constant, an intrinsic, or a call of the library function of that name.
//! A few more are macros in `runtime/builtins.h`.

use super::conversion::Purpose;
use super::expression::global_place;
use super::{Checker, Evaluation};
use crate::front::ast::{self, Identifier};
use crate::front::context::{Result, counted};
use crate::front::library;
use crate::front::operator::Arithmetic;
use crate::front::real::Real;
use crate::front::typed::{Expression, ExpressionKind, Intrinsic, Origin};
use crate::front::types::{Arity, FloatKind, IntegerKind, Type};
use crate::source::{Diagnostic, Span};

#[derive(Clone, Copy)]
enum Builtin {
    /// Takes one integer of this type.
    Bits(Intrinsic, IntegerKind),
    /// Takes one number of this type, or of any floating type.
    Floating(Intrinsic, Option<FloatKind>),
    Constant(f64, FloatKind),
    Overflow(Arithmetic),
    Stop(Intrinsic),
    Alloca,
    AssumeAligned,
    ChooseExpression,
    ConstantP,
    Expect,
    FrameAddress,
    ObjectSize,
    VaCopy,
    VaStart,
    /// Evaluates its arguments and does nothing more.
    Nothing,
    Library,
}

fn builtin(name: &str) -> Option<Builtin> {
    use IntegerKind::{UnsignedInt, UnsignedLong, UnsignedShort};
    let name = name.strip_prefix("__builtin_")?;
    let width = if name.ends_with('l') { UnsignedLong } else { UnsignedInt };
    let real = |plain: &str| match name.strip_prefix(plain) {
        Some("f") => FloatKind::Float,
        Some("l") => FloatKind::LongDouble,
        _ => FloatKind::Double,
    };
    Some(match name {
        "clz" | "clzl" | "clzll" => Builtin::Bits(Intrinsic::LeadingZeros, width),
        "ctz" | "ctzl" | "ctzll" => Builtin::Bits(Intrinsic::TrailingZeros, width),
        "popcount" | "popcountl" | "popcountll" => Builtin::Bits(Intrinsic::CountOnes, width),
        "bswap16" => Builtin::Bits(Intrinsic::ByteSwap, UnsignedShort),
        "bswap32" => Builtin::Bits(Intrinsic::ByteSwap, UnsignedInt),
        "bswap64" => Builtin::Bits(Intrinsic::ByteSwap, UnsignedLong),
        "fabs" | "fabsf" | "fabsl" => Builtin::Floating(Intrinsic::FloatAbs, Some(real("fabs"))),
        "magnitude" => Builtin::Floating(Intrinsic::FloatAbs, None),
        "signbit" | "signbitf" | "signbitl" => Builtin::Floating(Intrinsic::SignBit, None),
        "inf" | "inff" | "infl" => Builtin::Constant(f64::INFINITY, real("inf")),
        "huge_val" | "huge_valf" | "huge_vall" => Builtin::Constant(f64::INFINITY, real("huge_val")),
        "nan" | "nanf" | "nanl" => Builtin::Constant(f64::NAN, real("nan")),
        "trap" => Builtin::Stop(Intrinsic::Trap),
        "unreachable" => Builtin::Stop(Intrinsic::Unreachable),
        "alloca" => Builtin::Alloca,
        "assume_aligned" => Builtin::AssumeAligned,
        "choose_expr" => Builtin::ChooseExpression,
        "constant_p" => Builtin::ConstantP,
        "expect" | "expect_with_probability" => Builtin::Expect,
        "frame_address" => Builtin::FrameAddress,
        "object_size" | "dynamic_object_size" => Builtin::ObjectSize,
        "va_copy" => Builtin::VaCopy,
        "va_start" => Builtin::VaStart,
        "va_end" | "prefetch" | "__clear_cache" => Builtin::Nothing,
        _ if library::has_type(name) => Builtin::Library,
        // `add_overflow`, and the typed forms from `sadd_overflow` to `umulll_overflow`.
        _ => match name.strip_suffix("_overflow")?.trim_end_matches('l') {
            "add" | "sadd" | "uadd" => Builtin::Overflow(Arithmetic::Add),
            "sub" | "ssub" | "usub" => Builtin::Overflow(Arithmetic::Subtract),
            "mu" | "smu" | "umu" => Builtin::Overflow(Arithmetic::Multiply),
            _ => return None,
        },
    })
}

/// What `__has_builtin` says.
pub fn is_known_builtin(name: &str) -> bool {
    builtin(name).is_some()
        || matches!(name, "__builtin_offsetof" | "__builtin_va_arg" | "__builtin_types_compatible_p")
}

impl<'a> Checker<'a> {
    /// The call of `name`, if that is a built-in function.
    pub(super) fn builtin_call(
        &mut self,
        name: Identifier,
        arguments: &[ast::Expression],
        span: Span,
    ) -> Option<Result<Expression<'a>>> {
        let text = self.cx.text(name.word);
        match builtin(if text == "alloca" { "__builtin_alloca" } else { text }) {
            Some(builtin) => Some(self.apply_builtin(builtin, name, arguments, span)),
            None if ["__builtin_", "__sync_", "__atomic_"].iter().any(|prefix| text.starts_with(prefix)) => {
                Some(Err(self.cx.error(name.span, format!("tacc does not support the built-in function '{text}'"))))
            }
            None => None,
        }
    }

    fn apply_builtin(
        &mut self,
        builtin: Builtin,
        name: Identifier,
        arguments: &[ast::Expression],
        span: Span,
    ) -> Result<Expression<'a>> {
        let void = self.types.void;
        match (builtin, arguments) {
            (Builtin::Bits(intrinsic, kind), [operand]) => self.bit_operation(intrinsic, kind, operand, span),
            (Builtin::Floating(intrinsic, kind), [operand]) => self.floating_operation(intrinsic, kind, operand, span),
            (Builtin::Constant(value, kind), [] | [_]) => Ok(self.real(Real::Double(value).convert(kind), span)),
            (Builtin::Overflow(operator), [_, _, _]) => self.overflow_check(operator, name, arguments, span),
            (Builtin::Stop(intrinsic), []) => Ok(self.intrinsic(intrinsic, &[], void, span)),
            (Builtin::Alloca, [size]) => {
                self.operand_of_type(size, self.types.size).map(|size| self.alloca(size, span))
            }
            (Builtin::AssumeAligned, [pointer, _, ..]) => {
                let pointer = self.value(pointer)?;
                Ok(self.as_value(self.convert(self.require_pointer(pointer)?, self.types.pointer(void))))
            }
            (Builtin::ChooseExpression, [condition, yes, no]) => {
                let holds = self.integer_constant(condition, "the condition of '__builtin_choose_expr'")? != 0;
                self.evaluated(Evaluation::Never, |this| this.expression(if holds { no } else { yes }))?;
                self.expression(if holds { yes } else { no })
            }
            (Builtin::ConstantP, [operand]) => {
                let value = self.evaluated(Evaluation::Never, |this| this.value_or_void(operand))?;
                let is_string = value.addressed_global().is_some_and(|global| global.origin == Origin::String);
                Ok(self.truth(value.is_constant() || is_string, span))
            }
            (Builtin::Expect, [value, expected, ..]) => self.expectation(value, expected, span),
            (Builtin::FrameAddress, [level]) => match self.integer_constant(level, "the level of a frame")? {
                0 => Ok(self.intrinsic(Intrinsic::FrameAddress, &[], self.types.pointer(void), span)),
                _ => Err(self.cx.error(level.span, "tacc can give only the address of the current frame")),
            },
            // "Unknown" is always a right answer: the largest size for an upper bound, and 0 for a lower one.
            (Builtin::ObjectSize, [pointer, mode]) => {
                self.evaluated(Evaluation::Never, |this| this.value(pointer))?;
                let is_lower_bound = self.integer_constant(mode, "the kind of size")? & 2 != 0;
                Ok(Expression::integer(if is_lower_bound { 0 } else { -1 }, self.types.size, span))
            }
            (Builtin::VaCopy, [to, from]) => {
                let [to, from] = [self.va_list(to)?, self.va_list(from)?].map(|list| self.dereference(list, span));
                let copy = ExpressionKind::Assign(self.node(to?), self.node(from?));
                Ok(self.convert(Expression::new(copy, self.types.va_record, span), void))
            }
            (Builtin::VaStart, [list, last @ ..]) => self.va_start(list, last, span),
            (Builtin::Nothing, [_, ..]) => {
                let nothing = self.convert(self.truth(false, span), void);
                Ok(self
                    .arguments(arguments)?
                    .into_iter()
                    .rfold(nothing, |rest, argument| self.sequence(argument, rest)))
            }
            (Builtin::Library, _) => self.library_call(name, arguments, span),
            _ => {
                let message =
                    format!("'{}' cannot take {}", self.cx.text(name.word), counted(arguments.len(), "argument"));
                Err(self.cx.error(span, message))
            }
        }
    }

    fn intrinsic(&self, intrinsic: Intrinsic, operands: &[Expression<'a>], ty: Type<'a>, span: Span) -> Expression<'a> {
        Expression::new(ExpressionKind::Intrinsic(intrinsic, self.cx.arena.alloc_slice_copy(operands)), ty, span)
    }

    fn operand_of_type(&mut self, operand: &ast::Expression, ty: Type<'a>) -> Result<Expression<'a>> {
        let value = self.value(operand)?;
        self.assignable(value, ty, Purpose::Argument(1, None))
    }

    fn require_pointer(&self, value: Expression<'a>) -> Result<Expression<'a>> {
        if value.ty.is_pointer() {
            Ok(value)
        } else {
            Err(self.cx.error(value.span, format!("expected a pointer, not {}", value.ty)))
        }
    }

    pub(super) fn alloca(&self, size: Expression<'a>, span: Span) -> Expression<'a> {
        self.intrinsic(
            Intrinsic::Alloca,
            &[self.convert(size, self.types.size)],
            self.types.pointer(self.types.void),
            span,
        )
    }

    fn bit_operation(
        &mut self,
        intrinsic: Intrinsic,
        kind: IntegerKind,
        operand: &ast::Expression,
        span: Span,
    ) -> Result<Expression<'a>> {
        let value = self.operand_of_type(operand, self.types.integer(kind))?;
        let ty = if intrinsic == Intrinsic::ByteSwap { self.types.integer(kind) } else { self.types.int };
        let Some(bits) = value.as_integer().map(|bits| bits as u64) else {
            return Ok(self.intrinsic(intrinsic, &[value], ty, span));
        };
        let spare = u64::BITS - kind.bits();
        let result = match intrinsic {
            Intrinsic::ByteSwap => bits.swap_bytes() >> spare,
            Intrinsic::LeadingZeros => (bits.leading_zeros() - spare).into(),
            Intrinsic::TrailingZeros => bits.trailing_zeros().min(kind.bits()).into(),
            _ => bits.count_ones().into(),
        };
        Ok(Expression::integer(result.into(), ty, span))
    }

    fn floating_operation(
        &mut self,
        intrinsic: Intrinsic,
        kind: Option<FloatKind>,
        operand: &ast::Expression,
        span: Span,
    ) -> Result<Expression<'a>> {
        let value = self.value(operand)?;
        let ty = self.types.float(kind.or(value.ty.float()).unwrap_or(FloatKind::Double));
        let value = self.assignable(value, ty, Purpose::Argument(1, None))?;
        Ok(match (intrinsic, value.kind) {
            (Intrinsic::SignBit, ExpressionKind::Real(real)) => self.truth(real.is_negative(), span),
            (Intrinsic::SignBit, _) => self.intrinsic(intrinsic, &[value], self.types.int, span),
            (_, ExpressionKind::Real(real)) => self.real(if real.is_negative() { real.negated() } else { real }, span),
            _ => self.intrinsic(intrinsic, &[value], ty, span),
        })
    }

    fn expectation(
        &mut self,
        value: &ast::Expression,
        expected: &ast::Expression,
        span: Span,
    ) -> Result<Expression<'a>> {
        let long = self.types.long;
        let (value, expected) = (self.operand_of_type(value, long)?, self.operand_of_type(expected, long)?);
        Ok(match (value.is_constant(), expected.is_constant()) {
            (true, true) => value,
            (false, true) => self.intrinsic(Intrinsic::Expect, &[value, expected], long, span),
            (_, false) => self.sequence(expected, value),
        })
    }

    fn overflow_check(
        &mut self,
        operator: Arithmetic,
        name: Identifier,
        arguments: &[ast::Expression],
        span: Span,
    ) -> Result<Expression<'a>> {
        let mut operands = self.arguments(arguments)?;
        let is_narrow_integer = |ty: Type| ty.is_integer() && !ty.is_wide();
        let result = operands[2].ty.pointee().filter(|&ty| is_narrow_integer(ty) && !ty.is_bool() && !ty.is_const());
        let Some(result) = result.filter(|_| operands[..2].iter().all(|operand| is_narrow_integer(operand.ty))) else {
            return Err(self
                .cx
                .error(span, "this needs two integers and a pointer to a third, each of at most 64 bits"));
        };
        let is_generic = self.cx.text(name.word).len() == "__builtin_add_overflow".len();
        for operand in operands[..2].iter_mut().filter(|_| !is_generic) {
            *operand = self.convert(*operand, result.unqualified());
        }
        Ok(self.intrinsic(Intrinsic::Overflows(operator), &operands, self.types.integer(IntegerKind::Bool), span))
    }

    fn library_call(&mut self, name: Identifier, arguments: &[ast::Expression], span: Span) -> Result<Expression<'a>> {
        let plain = &self.cx.text(name.word)["__builtin_".len()..];
        let ty = library::type_of(plain, self.types).ok_or_else(|| self.undeclared(name))?;
        let function = self.implicit_function(self.cx.words.intern(plain), ty, name.span);
        let arguments = self.arguments(arguments)?;
        self.call_with(Expression { ty, ..global_place(function, name.span) }, &arguments, span)
    }

    /// The address of the state that a `va_list` holds.
    fn va_list(&mut self, list: &ast::Expression) -> Result<Expression<'a>> {
        let pointer = self.value(list)?;
        if pointer.ty.pointee().is_some_and(|pointee| pointee.is_like(self.types.va_record)) {
            return Ok(pointer);
        }
        Err(self.cx.error(list.span, format!("expected a 'va_list', not {}", pointer.ty)))
    }

    fn va_start(&mut self, list: &ast::Expression, last: &[ast::Expression], span: Span) -> Result<Expression<'a>> {
        let list = self.va_list(list)?;
        self.evaluated(Evaluation::Never, |this| this.arguments(last))?;
        if self
            .body
            .function
            .map(|function| function.signature)
            .transpose()?
            .is_none_or(|own| own.arity != Arity::Variadic)
        {
            return Err(self.cx.error(span, "'va_start' needs a function whose parameters end in '...'"));
        }
        Ok(self.intrinsic(Intrinsic::VaStart, &[list], self.types.void, span))
    }

    pub(super) fn va_arg(&mut self, list: &ast::Expression, ty: &ast::TypeName, span: Span) -> Result<Expression<'a>> {
        let (list, at, ty) = (self.va_list(list)?, ty.specifiers.span, self.type_name(ty)?.unqualified());
        if ty.is_array() {
            return Err(self.cx.error(at, "an argument cannot be an array; it arrives as a pointer"));
        }
        self.require_complete(ty, at, "an argument cannot have")?;
        let promoted = self.types.promoted(ty);
        if !promoted.is_like(ty) {
            let warning = Diagnostic::warning(at, format!("{ty} becomes {promoted} when it is passed through '...'"));
            self.cx.warn_with(
                crate::front::warnings::Warning::Varargs,
                warning.help(format!("ask 'va_arg' for {promoted}")),
            );
        }
        Ok(self.convert(self.intrinsic(Intrinsic::VaArg, &[list], promoted, span), ty))
    }
}
