//! Warnings about code that C allows but that is probably a mistake. Those that need the flow graph are in `flow/`.
//!
//! A false alarm is a fault. So code that a macro wrote, or that a constant condition rules out, is mostly let be.

use crate::front::language::attributes::Attribute;
use crate::front::language::operator::{Arithmetic, Binary, Comparison};
use crate::front::language::types::{Kind, Length, Type};
use crate::front::shared::warnings::Warning;
use crate::front::stages::check::expressions::operator::Operands;
use crate::front::stages::check::{Checker, Entity, Evaluation};
use crate::front::trees::ast::{self, Identifier};
use crate::front::trees::typed::{
    Case, Expression, ExpressionKind, Global, GlobalDefinition, GlobalKind, Intrinsic, Local, LocalRole,
};
use crate::source::{Diagnostic, Span};

/// What is done with an element of an array. The address just past the last one is a valid one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum IndexUse {
    Access,
    Address,
}

impl<'a> Checker<'a> {
    pub fn warn_if_evaluated(&self, warning: Warning, span: Span, message: impl Into<String>) {
        if self.evaluation != Evaluation::Never {
            self.cx.warn(warning, span, message);
        }
    }

    pub fn note_unused_local(&self, local: &Local) {
        let (mentions, assignments) = (local.mentions.get(), local.assignments.get());
        if mentions > assignments || self.cx.status().is_err() {
            return;
        }
        let (warning, what, problem) = match (local.role, mentions) {
            (LocalRole::Variable, 0) => (Warning::UnusedVariable, "variable", "never used"),
            (LocalRole::Variable, _) if local.ty.get().is_volatile() => return,
            (LocalRole::Variable, _) => (Warning::UnusedButSetVariable, "variable", "set but never read"),
            (_, 0) => (Warning::UnusedParameter, "parameter", "never used"),
            _ => return,
        };
        if self.cx.wants(warning) {
            self.cx.warn(warning, local.span, format!("the {what} '{}' is {problem}", local.name));
        }
    }

    pub fn note_unused_global(&self, global: &Global) {
        let (attributes, ty) = (global.attributes.get(), global.ty.get());
        let is_used = global.kind == GlobalKind::External || global.is_used() || attributes.is_used_unseen();
        let is_header_material = global.is_inline.get() || (ty.is_const() && global.kind == GlobalKind::Internal);
        if is_used || is_header_material || attributes.has(Attribute::Unused) || self.cx.status().is_err() {
            return;
        }
        let warning = if ty.is_function() { Warning::UnusedFunction } else { Warning::UnusedVariable };
        let what = if ty.is_function() { "function" } else { "variable" };
        let problem = if matches!(global.definition.get(), GlobalDefinition::None) { "defined" } else { "used" };
        self.cx.warn(warning, global.span.get(), format!("the static {what} '{}' is never {problem}", global.name));
    }

    pub fn note_shadowing(&self, name: Identifier) {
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

    /// `value` is what has come of `written`, a statement or the left operand of a comma.
    pub fn note_discarded(&self, written: &ast::Expression, value: &Expression) {
        let span = written.span;
        if let ExpressionKind::Call(call) = value.kind
            && let Some(callee) = call.callee.addressed_global()
            && callee.attributes.get().has(Attribute::WarnUnusedResult)
        {
            self.cx.warn(Warning::UnusedResult, span, format!("the result of '{}' should not be ignored", callee.name));
        }
        let is_worth_checking =
            self.cx.wants(Warning::UnusedValue) && !value.ty.is_void() && span.expansion().is_none();
        if is_worth_checking && let Some(warning) = unused_value(written, value) {
            self.cx.warn_with(Warning::UnusedValue, warning);
        }
    }

    pub fn note_assignment_as_condition(&self, condition: &ast::Expression) {
        if let (ast::ExpressionKind::Assign(None, at, ..), false) = (condition.kind, condition.is_parenthesized) {
            let warning = Diagnostic::warning(at, "this condition is an assignment").label("to compare, use '=='");
            let note = "if the assignment is meant, put it in parentheses of its own";
            self.cx.warn_with(Warning::Parentheses, warning.note(note));
        }
    }

    /// Warns of `a < b < c` and `a & b == c`.
    pub fn note_precedence(&self, operator: Binary, at: Span, left: &ast::Expression, right: &ast::Expression) {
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
                let message = format!("'{inner}' binds more tightly than '{outer}', so it is worked out first");
                Diagnostic::warning(at, message).help("put parentheses round the part that should come first")
            }
            _ => return,
        };
        self.cx.warn_with(Warning::Parentheses, warning);
    }

    pub fn note_index_range(&self, lvalue: &Expression<'a>, purpose: IndexUse) {
        let ExpressionKind::Index(pointer, index) = lvalue.kind else { return };
        let Some((index, (array, Length::Fixed(length)))) = index.as_integer().zip(pointer.bounded_array()) else {
            return;
        };
        let end = i128::from(length) + i128::from(purpose == IndexUse::Address);
        if (0..end).contains(&index) || self.evaluation == Evaluation::Never {
            return;
        }
        let warning = Diagnostic::warning(lvalue.span, format!("the index {index} is outside {}", array.ty));
        let warning = warning.label(format!("the indexes run from 0 to {}", length - 1));
        self.cx.warn_with(Warning::ArrayBounds, self.with_declaration(warning, array));
    }

    pub fn note_shift_count(&self, ty: Type, count: &Expression) {
        match count.as_integer() {
            Some(..0) => {
                self.warn_if_evaluated(Warning::ShiftCountNegative, count.span, "this shift count is negative")
            }
            Some(bits) if bits >= i128::from(ty.size() * 8) => {
                let message = format!("this shifts by {bits}, but {ty} has only {} bits", ty.size() * 8);
                self.warn_if_evaluated(Warning::ShiftCountOverflow, count.span, message);
            }
            _ => {}
        }
    }

    /// Warns if a constant fits the integer type `to` neither as a signed nor as an unsigned number.
    pub fn note_changed_constant(&self, value: &Expression, to: Type) {
        let Some((number, kind)) = value.as_integer().zip(to.integer().filter(|_| !to.is_bool() && !to.is_wide()))
        else {
            return;
        };
        if !(-1 << (kind.bits() - 1)..1 << kind.bits()).contains(&number) && kind.wrap(!number) != !number {
            let message = format!("{number} does not fit {to}, and becomes {}", kind.wrap(number));
            self.warn_if_evaluated(Warning::Overflow, value.span, message);
        }
    }

    pub fn note_sign_comparison(&self, comparison: Comparison, operands: &Operands<'a>, common: Type) {
        let Operands { left, right, at, .. } = operands;
        let may_be_negative = |operand: &Expression| match operand.kind {
            ExpressionKind::Integer(_) => operand.as_integer() < Some(0),
            ExpressionKind::Local(local) if let Some(constant) = local.constant.get() => {
                constant.as_integer() < Some(0)
            }
            ExpressionKind::Call(call) if let Some(callee) = call.callee.addressed_global() => {
                operand.ty.is_signed() && !matches!(callee.name, "abs" | "labs" | "llabs")
            }
            ExpressionKind::Local(_) | ExpressionKind::Global(_) | ExpressionKind::Member(..) => operand.ty.is_signed(),
            _ => false,
        };
        let is_unsigned = |operand: &Expression| matches!(operand.ty.kind, Kind::Integer(kind) if !kind.is_signed());
        // A negative number becomes one with the top bit set, and so never equals one without.
        let is_small = |operand: &Expression| match operand.as_integer() {
            Some(constant) => constant >> (8 * common.size() - 1) == 0,
            None => operand.ty.size() < common.size(),
        };
        let is_mixed = |signed, unsigned| {
            may_be_negative(signed) && is_unsigned(unsigned) && !(comparison.is_equality() && is_small(unsigned))
        };
        let is_relevant = self.cx.wants(Warning::SignCompare) && common.is_integer() && !common.is_signed();
        if is_relevant && (is_mixed(left, right) || is_mixed(right, left)) {
            let message = format!("comparing {} with {} makes a negative value a large one", left.ty, right.ty);
            self.warn_if_evaluated(Warning::SignCompare, *at, message);
        }
    }

    pub fn note_string_comparison(&self, Operands { left, right, at, .. }: &Operands) {
        let has_literal = left.string_literal().or(right.string_literal()).is_some();
        if has_literal && !left.is_constant() && !right.is_constant() && at.expansion().is_none() {
            let warning = Diagnostic::warning(*at, "this compares the addresses of the strings, not their contents");
            self.cx.warn_with(Warning::Address, warning.help("use 'strcmp(a, b) == 0', from <string.h>"));
        }
    }

    pub fn note_array_parameter(&self, operand: &Expression) {
        if let ExpressionKind::Local(local @ Local { role: LocalRole::ArrayParameter, .. }) = operand.kind {
            let message =
                format!("the parameter '{}' is really a pointer, so this is the size of {}", local.name, operand.ty);
            let warning =
                Diagnostic::warning(operand.span, message).help("pass the length of the array as another parameter");
            self.cx.warn_with(Warning::SizeofArrayArgument, warning);
        }
    }

    pub fn note_returned_local(&self, value: &Expression<'a>) {
        let (what, declaration) = match value.kind {
            _ if !value.ty.is_pointer() => return,
            ExpressionKind::Convert(inner) | ExpressionKind::Arithmetic(_, inner, _) => {
                return self.note_returned_local(inner);
            }
            ExpressionKind::Intrinsic(Intrinsic::Alloca, _) => ("memory from 'alloca'".to_owned(), Span::default()),
            ExpressionKind::AddressOf(lvalue) => match lvalue.whole_object().kind {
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
    pub fn note_missing_cases(&self, ty: Type, cases: &[Case], span: Span) {
        let Kind::Enum(enumeration) = ty.kind else { return };
        let is_handled =
            |value| cases.get(cases.partition_point(|case| case.high < value)).is_some_and(|case| case.low <= value);
        let enumerators = enumeration.enumerators.get().copied().unwrap_or_default();
        let mut missing = enumerators.iter().filter(|&&(_, value)| !is_handled(value));
        if let Some((first, _)) = missing.next() {
            let others = match missing.count() {
                0 => String::new(),
                count => format!(" and {count} more"),
            };
            self.cx.warn(Warning::Switch, span, format!("this 'switch' has no case for '{first}'{others}"));
        }
    }
}

/// The warning for computing `value` only to drop it, unless its effects may be the point.
fn unused_value(written: &ast::Expression, value: &Expression) -> Option<Diagnostic> {
    use ast::ExpressionKind as Syntax;
    let unused = || Diagnostic::warning(written.span, "the value of this is not used");
    let warning = match (value.kind, written.kind) {
        (ExpressionKind::Comma(_, last), _) if last.has_effects() => return None,
        (ExpressionKind::Compare(..) | ExpressionKind::Comma(..), _) => unused(),
        (ExpressionKind::Dereference(Expression { kind: ExpressionKind::Update(_), .. }), _) => {
            unused().help("to change what is pointed to, write '(*p)++'")
        }
        (_, Syntax::Conditional(..) | Syntax::Binary(Binary::Logical(_), ..)) => return None,
        _ if value.has_effects() => return None,
        _ => Diagnostic::warning(written.span, "this has no effect"),
    };
    Some(match (written.kind, value.addressed_global()) {
        (Syntax::Binary(Binary::Comparison(Comparison::Equal), ..), _) => warning.help("to assign, use '='"),
        (_, Some(function)) if function.ty.get().is_function() => {
            warning.help(format!("to call it, write '{}()'", function.name))
        }
        _ => warning,
    })
}
