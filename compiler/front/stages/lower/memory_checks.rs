//! The checks of `-fsanitize=address` on accesses. They are made here, before any pass, so that every level finds the
//! same mistakes and a report can speak of the source's types.
//!
//! | an access | is checked by |
//! |---|---|
//! | that names its variable, as `a[i]` does | comparing its offset with the variable's size, which is exact |
//! | through a pointer | a [`Check`] of the shadow, which shows the red zones round objects and the dead ones |
//! | by the C library | a function of `runtime/address/library.c`, which is called in its place |

use super::ProgramBuilder;
use super::builder::Lowerer;
use super::lvalue::{Address, LvalueUse};
use crate::front::language::library;
use crate::front::language::operator::Arithmetic;
use crate::front::language::types::Type;
use crate::front::shared::options;
use crate::front::trees::typed::{Expression, ExpressionKind, Global, GlobalDefinition, GlobalKind};
use crate::source::Span;
use crate::tac::{Argument, Call, Check, Label, Likelihood, Linkage, Op, Operand, Relation, Terminator, Test};

const LIBRARY: &str = include_str!("../../../../runtime/address/library.c");

/// No red zone is shorter, so an access of this size is right if its first and last bytes are.
const MOST_CHECKED_BY_ENDS: u64 = 32;

/// What a report says of an access: a `struct site` of `runtime/address/errors.c`.
#[derive(Clone, Copy)]
struct ReportSite<'a> {
    size: u64,
    purpose: LvalueUse,
    /// The type of the array's elements, and whether the access is to a member of one.
    element: Option<(Type<'a>, bool)>,
}

impl<'a> Lowerer<'_, 'a> {
    #[inline]
    pub(super) fn checks_addresses(&self) -> bool {
        self.checks.contains(options::CheckKind::Address)
    }

    /// `address` is that of `lvalue`.
    pub(super) fn check_access(&mut self, lvalue: &Expression<'a>, address: Address, purpose: LvalueUse) {
        if !self.checks_addresses() || !self.is_reachable || purpose == LvalueUse::Address || !lvalue.ty.is_complete() {
            return;
        }
        let size = lvalue.bit_field().map_or(lvalue.ty.size(), |field| field.bytes.into());
        let site = ReportSite { size, purpose, element: element(lvalue) };
        self.at(lvalue.span, |this| match (address.base(), this.size_if_fixed(root(lvalue))) {
            (Operand::Slot(..) | Operand::Symbol(..), Some(room)) => {
                this.check_offset(root(lvalue), address, room, site)
            }
            // It is in a variable that another file defines, or in a temporary.
            _ if is_member_of_variable(lvalue) => {}
            _ => {
                let is_aligned = lvalue.bit_field().is_none() && u64::from(lvalue.ty.alignment()) >= size;
                let pointer = this.pointer_to(address);
                this.check_shadow(pointer, is_aligned, site);
            }
        })
    }

    /// A pointer to `lvalue` has been made.
    pub(super) fn note_address_taken(&mut self, lvalue: &Expression<'a>) {
        self.checks_addresses()
            .then(|| root(lvalue).named_local())
            .flatten()
            .inspect(|local| self.note_pointer_to(local));
    }

    /// For the accesses that built-in functions make.
    pub(super) fn check_bytes(&mut self, pointer: Operand, size: u64, purpose: LvalueUse) {
        if self.checks_addresses() && self.is_reachable {
            self.check_shadow(pointer, false, ReportSite { size, purpose, element: None });
        }
    }

    /// The size of a variable or literal, if no other file can have given it more room.
    fn size_if_fixed(&mut self, object: &Expression<'a>) -> Option<u64> {
        let ExpressionKind::Global(global) = object.kind else {
            return object
                .named_local()
                .filter(|local| !local.ty.get().is_variable_length())
                .map(|local| local.ty.get().size());
        };
        let symbol = self.unit.symbol(global);
        let info = &self.unit.program.symbols[symbol];
        let is_own = matches!(info.linkage, Linkage::Internal | Linkage::External) && info.section.is_none();
        match global.definition.get() {
            GlobalDefinition::Data(image) if is_own => Some(global.ty.get().size().max(image.extent)),
            GlobalDefinition::Tentative if is_own => Some(global.ty.get().size()),
            _ => None,
        }
    }

    fn check_offset(&mut self, object: &Expression<'a>, address: Address, room: u64, site: ReportSite) {
        // As unsigned numbers, negative offsets are too large.
        let (offset, end) = (self.offset_from_base(address), (room + 1).saturating_sub(site.size));
        if offset.as_int().is_some_and(|offset| (offset as u64) < end) {
            return;
        }
        let (test, fine) = (Test::new(Relation::AboveEqual, offset, Operand::i64(end as i64)), self.new_label());
        self.jump(Terminator::Branch { test, yes: Label::NEXT, no: fine, likelihood: Likelihood::Unlikely });
        let variable = match (object.kind, object.named_local()) {
            (ExpressionKind::Global(global), _) if global.kind == GlobalKind::String => {
                self.variable_record("a string literal", global.span.get())
            }
            (ExpressionKind::Global(global), _) => self.named_record(global.name, global.span.get()),
            (_, local) => {
                self.named_record(local.map_or("", |own| own.name), local.map_or(object.span, |own| own.span))
            }
        };
        let arguments = [offset, self.site_record(site, 0), variable, Operand::i64(room as i64)];
        let call = self.runtime_call("__tacc_bad_offset", &arguments);
        self.emit(None, call);
        self.jump(Terminator::Unreachable);
        self.place_label(fine);
    }

    fn check_shadow(&mut self, pointer: Operand, is_aligned: bool, site: ReportSite) {
        let parts: &[(u64, u8)] = match site.size {
            0 => &[],
            1 => &[(0, 1)],
            2 | 4 | 8 if is_aligned => &[(0, site.size as u8)],
            size if size <= MOST_CHECKED_BY_ENDS => &[(0, 1), (site.size - 1, 1)],
            _ => {
                let arguments = [pointer, self.site_record(site, 0)];
                let call = self.runtime_call("__tacc_check_access", &arguments);
                return self.emit(None, call);
            }
        };
        for &(skipped, size) in parts {
            let address = self.pointer_to(Address::of(pointer).moved(skipped as i64));
            let (handler, site) = (self.runtime_function("__tacc_bad_access"), self.site_record(site, skipped));
            self.emit(None, Op::Check(Box::new(Check { address, size, handler, site })));
        }
    }

    fn site_record(&mut self, ReportSite { size, purpose, element }: ReportSite, skipped: u64) -> Operand {
        let numbers = [size, skipped, element.map_or(0, |(ty, _)| ty.size())];
        let mut record: Vec<u8> = numbers.into_iter().flat_map(u64::to_le_bytes).collect();
        record.extend([purpose == LvalueUse::Write, element.is_some_and(|(_, is_member)| is_member)].map(u8::from));
        record.extend(element.map(|(ty, _)| ty.unqualified().spelling()).unwrap_or_default().bytes().chain([0]));
        Operand::Symbol(self.unit.constant(record, 8), 0)
    }

    /// For a variable, or if it has no name, a compound literal.
    pub(super) fn named_record(&mut self, name: &str, span: Span) -> Operand {
        self.variable_record(&if name.is_empty() { "a compound literal".to_owned() } else { format!("'{name}'") }, span)
    }

    pub(super) fn variable_record(&mut self, description: &str, span: Span) -> Operand {
        let record = self.unit.cx.sources.variable_record(description, span);
        Operand::Symbol(self.unit.constant(record, 8), 0)
    }

    fn runtime_function(&mut self, name: &'a str) -> Operand {
        Operand::Symbol(self.unit.outside_function(name, self.span), 0)
    }

    /// A call of a function of `runtime/address`.
    pub(super) fn runtime_call(&mut self, name: &'a str, arguments: &[Operand]) -> Op {
        let (callee, arguments) = (self.runtime_function(name), arguments.iter().copied().map(Argument::Value));
        Op::Call(Box::new(Call { callee, arguments: arguments.collect(), variadic: false, params: 0, tail: false }))
    }
}

impl ProgramBuilder<'_> {
    /// Sends the calls of each function that has a checked form to that. One that the program has declared for itself
    /// may only share the name.
    pub(super) fn use_checked_library(&mut self, globals: &[&Global]) {
        for &function in globals.iter().filter(|_| self.cx.options.checks.contains(options::CheckKind::Address)) {
            let Some(symbol) = self.known_symbol(function) else { continue };
            let (info, name) = (&mut self.program.symbols[symbol], function.name);
            let is_of_library = self.cx.sources.is_system(function.span.get())
                || (function.is_implicit.get() && library::type_of(name, self.types).is_some());
            // glibc's name for `scanf` has the standard's year in front.
            let is_plain = info.linkage == Linkage::External
                && !info.defined
                && (function.link_name() == name || name.ends_with("scanf"));
            if is_of_library && is_plain && LIBRARY.contains(&format!("CHECKED({name})(")) {
                info.name = format!("__tacc_checked_{name}").into();
            }
        }
    }
}

/// The object from whose address that of `lvalue` is worked out, or else the innermost access through a pointer.
fn root<'e, 'a>(lvalue: &'e Expression<'a>) -> &'e Expression<'a> {
    let mut pointer = match lvalue.kind {
        ExpressionKind::Member(record, _) => return root(record),
        ExpressionKind::Dereference(pointer) | ExpressionKind::Index(pointer, _) => pointer,
        _ => return lvalue,
    };
    loop {
        pointer = match pointer.kind {
            ExpressionKind::AddressOf(object) => return root(object),
            ExpressionKind::Convert(inner) | ExpressionKind::Arithmetic(Arithmetic::Add, inner, _)
                if inner.ty.is_pointer() =>
            {
                inner
            }
            _ => return lvalue,
        }
    }
}

fn is_member_of_variable(lvalue: &Expression) -> bool {
    match lvalue.kind {
        ExpressionKind::Member(record, _) => is_member_of_variable(record),
        kind => !matches!(kind, ExpressionKind::Dereference(_) | ExpressionKind::Index(..)),
    }
}

/// What the whole object can be taken for an array of, unless the access is to an array within a struct.
fn element<'a>(lvalue: &Expression<'a>) -> Option<(Type<'a>, bool)> {
    match lvalue.kind {
        ExpressionKind::Member(record, _) => element(record).map(|(ty, _)| (ty, true)),
        ExpressionKind::Dereference(pointer) | ExpressionKind::Index(pointer, _) => {
            let is_in_struct =
                pointer.decayed_array().is_some_and(|array| matches!(array.kind, ExpressionKind::Member(..)));
            (!is_in_struct && !lvalue.ty.is_variable_length()).then_some((lvalue.ty, false))
        }
        _ => None,
    }
}
