//! The attribute `ms_abi`, as far as libffi needs it: a function that assembly calls by Microsoft's convention.
//!
//! The body is compiled as usual, under another name. The function's own name goes to a *thunk*, which moves the
//! arguments and saves the registers that only Microsoft's convention preserves. The convention is no part of a type
//! here, so C itself cannot call such a function.

use crate::front::language::attributes::Attribute;
use crate::front::language::types::{Arity, Type};
use crate::front::stages::check::Checker;
use crate::front::trees::typed::{Global, GlobalDefinition, GlobalKind};
use crate::tac::Visibility;

impl<'a> Checker<'a> {
    pub(super) fn add_foreign_entry(&mut self, global: &Global<'a>) {
        let (span, attributes) = (global.span.get(), global.attributes.get());
        if global.is_used() {
            self.cx.error(global.first_use.get(), "tacc lets only assembly call an 'ms_abi' function");
        }
        let (GlobalDefinition::Function(_), Some(signature)) = (global.definition.get(), global.ty.get().signature())
        else {
            return;
        };
        let is_word = |ty: &Type| (ty.is_integer() || ty.is_pointer()) && ty.size() <= 8;
        let is_in_registers = signature.parameters.len() <= 4 && signature.parameters.iter().all(is_word);
        if !is_in_registers
            || signature.arity == Arity::Variadic
            || !(signature.result.is_void() || is_word(&signature.result))
        {
            self.cx.error(span, "tacc supports 'ms_abi' only for up to four integers or pointers, and such a result");
        }
        let name = global.link_name();
        let binding = if attributes.has(Attribute::Weak) { ".weak" } else { ".globl" };
        let directives = match attributes.visibility.unwrap_or(self.cx.options.visibility) {
            _ if global.kind == GlobalKind::Internal => String::new(),
            Visibility::Default => format!("{binding} {name}"),
            Visibility::Protected => format!("{binding} {name}; .protected {name}"),
            Visibility::Hidden => format!("{binding} {name}; .hidden {name}"),
        };
        let body = &*self.cx.arena.alloc_str(&format!("{name}.sysv"));
        self.outer_assembly.push((self.cx.arena.alloc_str(&thunk(name, &directives, body)), span));
        self.change_attributes(global, |own| {
            (own.link_name, own.visibility) = (Some(body), Some(Visibility::Hidden));
            own.set(Attribute::Used);
        });
    }
}

/// The frame has ten vector registers, two general ones, and eight bytes that align it.
fn thunk(name: &str, directives: &str, body: &str) -> String {
    let vectors = (6..16).map(|number| ("movaps", format!("%xmm{number}"), 16 * (number - 6)));
    let saved = vectors.chain([("mov", "%rsi".into(), 160), ("mov", "%rdi".into(), 168)]);
    let (saving, restoring): (String, String) =
        saved.map(|(op, own, at)| (format!("{op} {own}, {at}(%rsp); "), format!("{op} {at}(%rsp), {own}; "))).unzip();
    format!(
        ".pushsection .text; {directives}; .type {name}, @function
        {name}: .cfi_startproc; sub $184, %rsp; .cfi_def_cfa_offset 192; {saving}
        mov %rcx, %rdi; mov %rdx, %rsi; mov %r8, %rdx; mov %r9, %rcx; call {body}
        {restoring} add $184, %rsp; .cfi_def_cfa_offset 8; ret; .cfi_endproc
        .size {name}, . - {name}; .popsection"
    )
}
