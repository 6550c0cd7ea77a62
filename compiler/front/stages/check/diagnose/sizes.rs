//! The size of a pointer, where that of what it points to was meant: `p = malloc(sizeof p)`, `memset(p, 0, sizeof p)`.
//!
//! In the typed tree a `sizeof` is only a number, so those of pointers are noted as they are met.

use rustc_hash::FxHashMap;

use crate::front::language::operator::{Arithmetic, Binary};
use crate::front::language::types::Type;
use crate::front::shared::warnings::Warning;
use crate::front::stages::check::Checker;
use crate::front::trees::ast::{self, Operand};
use crate::front::trees::typed::{Expression, ExpressionKind};
use crate::source::{Diagnostic, Span};

const ALLOCATORS: [&str; 4] = ["malloc", "calloc", "realloc", "aligned_alloc"];
/// The first argument of each is a buffer, and another is its size.
const FILLERS: [&str; 10] =
    ["memset", "memcpy", "memmove", "memcmp", "strncpy", "strncat", "strncmp", "snprintf", "fgets", "fread"];

#[derive(Default)]
pub struct PointerSizes<'a> {
    /// The type that each such `sizeof` measures.
    measured: FxHashMap<Span, Type<'a>>,
    /// The latest allocation whose size is a multiple of one: the call, and the `sizeof`.
    allocation: Option<(Span, Span)>,
}

impl<'a> Checker<'a> {
    pub fn note_size_of(&mut self, ty: Type<'a>, span: Span) {
        if ty.is_pointer() && (self.cx.wants(Warning::AllocSize) || self.cx.wants(Warning::SizeofPointerMemaccess)) {
            self.pointer_sizes.measured.insert(span, ty);
        }
    }

    /// `call` has come of the `arguments` as written.
    pub fn note_size_arguments(&mut self, call: &Expression<'a>, arguments: &[ast::Expression]) {
        let ExpressionKind::Call(parts) = call.kind else { return };
        let Some(size) = arguments.iter().find_map(|argument| self.pointer_size_in(argument)) else { return };
        let Some(callee) = parts.callee.addressed_global().filter(|own| own.is_library_function(self.cx.options))
        else {
            return;
        };
        if ALLOCATORS.contains(&callee.name) {
            self.pointer_sizes.allocation = Some((call.span, size.span));
        } else if let ast::ExpressionKind::Sizeof(Operand::Expression(measured)) = size.kind
            && FILLERS.contains(&callee.name)
            && is_same_variable(measured, &arguments[0])
        {
            let warning =
                Diagnostic::warning(size.span, "this is the size of the pointer, not of the memory that it points to");
            let help = "for one object, write 'sizeof *pointer'; the length of an array must be kept or passed along";
            self.cx.warn_with(Warning::SizeofPointerMemaccess, warning.help(help));
        }
    }

    /// A factor of `size` that is the size of a pointer.
    fn pointer_size_in<'t>(&self, size: &'t ast::Expression<'t>) -> Option<&'t ast::Expression<'t>> {
        match size.kind {
            ast::ExpressionKind::Sizeof(_) => self.pointer_sizes.measured.contains_key(&size.span).then_some(size),
            ast::ExpressionKind::Binary(Binary::Arithmetic(Arithmetic::Multiply), _, left, right) => {
                self.pointer_size_in(left).or_else(|| self.pointer_size_in(right))
            }
            _ => None,
        }
    }

    /// `value` is converted to `ty`.
    pub fn note_allocation_type(&self, value: &Expression<'a>, ty: Type<'a>) {
        if let (Some((call, size)), Some(pointee)) = (self.pointer_sizes.allocation, ty.pointee())
            && call == value.span
            && !pointee.is_void()
            && self.pointer_sizes.measured[&size].is_like(ty)
        {
            let warning =
                Diagnostic::warning(size, format!("this is the size of a pointer, but the block is for {pointee}"));
            self.cx.warn_with(Warning::AllocSize, warning.help(format!("write 'sizeof({})'", pointee.spelling())));
        }
    }
}

/// For names, and their members.
fn is_same_variable(one: &ast::Expression, other: &ast::Expression) -> bool {
    use ast::ExpressionKind::{Arrow, Member, Name};
    match (one.kind, other.kind) {
        (Name(one), Name(other)) => one.word == other.word,
        (Member(one, own), Member(other, theirs)) | (Arrow(one, own), Arrow(other, theirs)) => {
            own.word == theirs.word && is_same_variable(one, other)
        }
        _ => false,
    }
}
