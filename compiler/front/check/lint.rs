//! Warnings about code that C allows but that is probably a mistake. Those that need the flow graph are in `flow.rs`.
//!
//! A false alarm is a fault. So code that a macro wrote, or that a constant condition rules out, is mostly let be.

use super::attributes::Flag;
use super::{Checker, Entity, Evaluation};
use crate::front::ast::{self, Identifier};
use crate::front::operator::{Arithmetic, Binary};
use crate::front::typed::{Case, Definition, Expression, ExpressionKind, Global, Intrinsic, Local, Origin, Role};
use crate::front::types::{Kind, Length, Type};
use crate::front::warnings::Warning;
use crate::source::{Diagnostic, Span};

/// Whether evaluating `expression` may do more than give a value.
pub(super) fn has_effects(expression: &Expression) -> bool {
    use ExpressionKind::*;
    expression.ty.is_volatile()
        || match expression.kind {
            Integer(_) | Real(_) | Local(_) | Global(_) | SizeOf(_) => false,
            Dereference(inner)
            | Member(inner, _)
            | AddressOf(inner)
            | Convert(inner)
            | Negate(inner)
            | Complement(inner)
            | Not(inner) => has_effects(inner),
            Index(left, right)
            | Arithmetic(_, left, right)
            | Difference(left, right)
            | Compare(_, left, right)
            | Logical(_, left, right)
            | Comma(left, right) => has_effects(right) || has_effects(left),
            Conditional(parts) => parts.iter().any(has_effects),
            CompoundLiteral(_, items) => items.iter().filter_map(|item| item.value.as_ref()).any(has_effects),
            Assign(..) | Update(_) | Call(_) | Intrinsic(..) | Block(..) => true,
        }
}

impl<'a> Checker<'a> {
    pub(super) fn warn_if_evaluated(&self, warning: Warning, span: Span, message: String) {
        if self.evaluation != Evaluation::Never {
            self.cx.warn(warning, span, message);
        }
    }

    pub(super) fn note_unused_local(&self, local: &Local) {
        let (mentions, assignments) = (local.mentions.get(), local.assignments.get());
        if mentions > assignments || self.cx.status().is_err() {
            return;
        }
        let (warning, what, problem) = match (local.role, mentions) {
            (Role::Variable, 0) => (Warning::UnusedVariable, "variable", "never used"),
            (Role::Variable, _) if local.ty.get().is_volatile() => return,
            (Role::Variable, _) => (Warning::UnusedButSetVariable, "variable", "set but never read"),
            (_, 0) => (Warning::UnusedParameter, "parameter", "never used"),
            _ => return,
        };
        self.cx.warn(warning, local.span, format!("the {what} '{}' is {problem}", local.name));
    }

    pub(super) fn note_unused_global(&self, global: &Global) {
        let (attributes, ty) = (global.attributes.get(), global.ty.get());
        let is_wanted = attributes.has(Flag::Unused)
            || attributes.has(Flag::Used)
            || attributes.constructor.or(attributes.destructor).is_some();
        let is_header_material = global.is_inline.get() || (ty.is_const() && global.origin == Origin::Internal);
        if global.origin == Origin::External
            || global.is_used()
            || is_wanted
            || is_header_material
            || self.cx.status().is_err()
        {
            return;
        }
        let (warning, what) = if ty.is_function() {
            (Warning::UnusedFunction, "function")
        } else {
            (Warning::UnusedVariable, "variable")
        };
        let problem = if matches!(global.definition.get(), Definition::None) { "defined" } else { "used" };
        self.cx.warn(warning, global.span.get(), format!("the static {what} '{}' is never {problem}", global.name));
    }

    pub(super) fn note_shadowing(&self, name: Identifier) {
        let hidden = match self.names.get(name.word) {
            Some(Entity::Global(global)) if global.ty.get().is_function() => return,
            Some(entity) if self.cx.wants(Warning::Shadow) && self.names.get_innermost(name.word).is_none() => {
                entity.span()
            }
            _ => return,
        };
        let warning = Diagnostic::warning(name.span, format!("this '{}' hides another", self.cx.text(name.word)));
        self.cx.warn_with(Warning::Shadow, warning.also(hidden, "the hidden declaration"));
    }

    pub(super) fn note_discarded(&self, written: &ast::Expression, value: &Expression) {
        let span = written.span;
        let mut warning = match value.kind {
            ExpressionKind::Call(call) => {
                if let Some(callee) =
                    call.callee.addressed_global().filter(|callee| callee.attributes.get().has(Flag::WarnUnusedResult))
                {
                    self.cx.warn(
                        Warning::UnusedResult,
                        span,
                        format!("the result of '{}' should not be ignored", callee.name),
                    );
                }
                return;
            }
            ExpressionKind::Assign(..) | ExpressionKind::Update(_) => return,
            _ if value.ty.is_void() || span.expansion().is_some() || !self.cx.wants(Warning::UnusedValue) => return,
            ExpressionKind::Comma(_, last) if has_effects(last) => return,
            ExpressionKind::Compare(..) | ExpressionKind::Comma(..) => {
                Diagnostic::warning(span, "the value of this is not used")
            }
            ExpressionKind::Dereference(Expression { kind: ExpressionKind::Update(_), .. }) => {
                Diagnostic::warning(span, "the value of this is not used")
                    .help("to change what is pointed to, write '(*p)++'")
            }
            _ if has_effects(value)
                || matches!(
                    written.kind,
                    ast::ExpressionKind::Conditional(..) | ast::ExpressionKind::Binary(Binary::Logical(_), ..)
                ) =>
            {
                return;
            }
            _ => Diagnostic::warning(span, "this has no effect"),
        };
        if let ast::ExpressionKind::Binary(operator, ..) = written.kind
            && operator.spelling() == "=="
        {
            warning = warning.help("to assign, use '='");
        } else if let Some(function) = value.addressed_global().filter(|global| global.ty.get().is_function()) {
            warning = warning.help(format!("to call it, write '{}()'", function.name));
        }
        self.cx.warn_with(Warning::UnusedValue, warning);
    }

    pub(super) fn note_assignment_as_condition(&self, condition: &ast::Expression) {
        if let (ast::ExpressionKind::Assign(None, at, ..), false) = (condition.kind, condition.is_parenthesized) {
            let warning = Diagnostic::warning(at, "this condition is an assignment").label("to compare, use '=='");
            self.cx.warn_with(
                Warning::Parentheses,
                warning.note("if the assignment is meant, put it in parentheses of its own"),
            );
        }
    }

    /// Warns of `a < b < c` and `a & b == c`.
    pub(super) fn note_precedence(&self, operator: Binary, at: Span, left: &ast::Expression, right: &ast::Expression) {
        let bare_comparison = |operand: &ast::Expression| match operand.kind {
            ast::ExpressionKind::Binary(Binary::Comparison(inner), ..) if !operand.is_parenthesized => Some(inner),
            _ => None,
        };
        let warning = match (operator, bare_comparison(left), bare_comparison(right)) {
            (Binary::Comparison(outer), Some(inner), _) if outer.is_equality() == inner.is_equality() => {
                Diagnostic::warning(at, "comparisons do not chain: this compares the 0 or 1 of the one before")
                    .help("write 'a < b && b < c' for 'a < b < c'")
            }
            (Binary::Arithmetic(Arithmetic::And | Arithmetic::Or | Arithmetic::Xor), Some(inner), None)
            | (Binary::Arithmetic(Arithmetic::And | Arithmetic::Or | Arithmetic::Xor), None, Some(inner)) => {
                let (outer, inner) = (operator.spelling(), Binary::Comparison(inner).spelling());
                Diagnostic::warning(
                    at,
                    format!("'{inner}' binds more tightly than '{outer}', so it is worked out first"),
                )
                .help("put parentheses round the part that should come first")
            }
            _ => return,
        };
        self.cx.warn_with(Warning::Parentheses, warning);
    }

    /// `slack` is how far past the last element the index may go.
    pub(super) fn note_index_range(&self, place: &Expression<'a>, slack: i128) {
        let ExpressionKind::Index(pointer, index) = place.kind else { return };
        let Some((index, (array, Length::Fixed(length)))) = index.as_integer().zip(pointer.bounded_array()) else {
            return;
        };
        if (0..i128::from(length) + slack).contains(&index) || self.evaluation == Evaluation::Never {
            return;
        }
        let mut warning = Diagnostic::warning(place.span, format!("the index {index} is outside {}", array.ty));
        if length > 0 {
            warning = warning.label(format!("the indexes run from 0 to {}", length - 1));
        }
        self.cx.warn_with(Warning::ArrayBounds, self.with_declaration(warning, array));
    }

    pub(super) fn note_shift_count(&self, ty: Type, count: &Expression) {
        match count.as_integer() {
            Some(..0) => self.warn_if_evaluated(
                Warning::ShiftCountNegative,
                count.span,
                "this shift count is negative".to_owned(),
            ),
            Some(bits) if bits >= i128::from(ty.size() * 8) => {
                let message = format!("this shifts by {bits}, but {ty} has only {} bits", ty.size() * 8);
                self.warn_if_evaluated(Warning::ShiftCountOverflow, count.span, message);
            }
            _ => {}
        }
    }

    /// Warns if a constant fits the integer type `to` neither as a signed nor as an unsigned number.
    pub(super) fn note_changed_constant(&self, value: &Expression, to: Type) {
        let Some((number, kind)) = value.as_integer().zip(to.integer().filter(|_| !to.is_bool() && !to.is_wide()))
        else {
            return;
        };
        if !(-1 << (kind.bits() - 1)..1 << kind.bits()).contains(&number) && kind.wrap(!number) != !number {
            self.warn_if_evaluated(
                Warning::Overflow,
                value.span,
                format!("{number} does not fit {to}, and becomes {}", kind.wrap(number)),
            );
        }
    }

    pub(super) fn note_sign_comparison(&self, left: &Expression<'a>, right: &Expression<'a>, common: Type, at: Span) {
        let may_be_negative = |operand: &Expression| match operand.kind {
            ExpressionKind::Integer(_) => operand.as_integer() < Some(0),
            ExpressionKind::Local(_)
            | ExpressionKind::Global(_)
            | ExpressionKind::Member(..)
            | ExpressionKind::Call(_) => operand.ty.is_signed(),
            _ => false,
        };
        let is_unsigned = |operand: &Expression| matches!(operand.ty.kind, Kind::Integer(kind) if !kind.is_signed());
        let is_mixed = |signed, unsigned| may_be_negative(signed) && is_unsigned(unsigned);
        if !common.is_signed() && common.is_integer() && (is_mixed(left, right) || is_mixed(right, left)) {
            let message = format!("comparing {} with {} makes a negative value a large one", left.ty, right.ty);
            self.warn_if_evaluated(Warning::SignCompare, at, message);
        }
    }

    pub(super) fn note_string_comparison(&self, left: &Expression, right: &Expression, at: Span) {
        let is_string =
            |operand: &Expression| operand.addressed_global().is_some_and(|global| global.origin == Origin::String);
        if (is_string(left) || is_string(right))
            && !left.is_constant()
            && !right.is_constant()
            && at.expansion().is_none()
        {
            let warning = Diagnostic::warning(at, "this compares the addresses of the strings, not their contents");
            self.cx.warn_with(Warning::Address, warning.help("use 'strcmp(a, b) == 0', from <string.h>"));
        }
    }

    pub(super) fn note_array_parameter(&self, operand: &Expression) {
        if let ExpressionKind::Local(local @ Local { role: Role::ArrayParameter, .. }) = operand.kind {
            let message =
                format!("the parameter '{}' is really a pointer, so this is the size of {}", local.name, operand.ty);
            let warning =
                Diagnostic::warning(operand.span, message).help("pass the length of the array as another parameter");
            self.cx.warn_with(Warning::SizeofArrayArgument, warning);
        }
    }

    pub(super) fn note_returned_local(&self, value: &Expression<'a>) {
        let (what, declaration) = match value.kind {
            _ if !value.ty.is_pointer() => return,
            ExpressionKind::Convert(inner) | ExpressionKind::Arithmetic(_, inner, _) => {
                return self.note_returned_local(inner);
            }
            ExpressionKind::Intrinsic(Intrinsic::Alloca, _) => ("memory from 'alloca'".to_owned(), Span::default()),
            ExpressionKind::AddressOf(place) => match place.whole_object().kind {
                ExpressionKind::Local(local) => (format!("the local variable '{}'", local.name), local.span),
                ExpressionKind::CompoundLiteral(..) => ("a compound literal".to_owned(), Span::default()),
                _ => return,
            },
            _ => return,
        };
        let warning = Diagnostic::warning(value.span, format!("this returns the address of {what}"));
        let warning = warning.also(declaration, "it ceases to exist when the function returns");
        self.cx.warn_with(Warning::ReturnLocalAddr, warning.help("use 'malloc', or let the caller pass the memory in"));
    }

    /// For a `switch` with no `default`, whose `cases` are in order.
    pub(super) fn note_missing_cases(&self, ty: Type, cases: &[Case], span: Span) {
        let Kind::Enum(enumeration) = ty.kind else { return };
        let is_handled =
            |value| cases.get(cases.partition_point(|case| case.high < value)).is_some_and(|case| case.low <= value);
        let enumerators = enumeration.definition.get().map_or(&[][..], |definition| definition.enumerators);
        let mut missing = enumerators.iter().filter(|&&(_, value)| !is_handled(value));
        if let Some((first, _)) = missing.next() {
            let others = Some(missing.count())
                .filter(|&count| count > 0)
                .map_or(String::new(), |count| format!(" and {count} more"));
            self.cx.warn(Warning::Switch, span, format!("this 'switch' has no case for '{first}'{others}"));
        }
    }
}
