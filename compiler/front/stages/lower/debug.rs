//! Describes types, variables and scopes for a debugger, under `-g`.

use rustc_hash::FxHashMap;

use super::builder::{Lowerer, Storage};
use crate::front::language::types::{
    Arity, IntegerKind, Kind, Length, LocalIndex, Qualifiers, Record, RecordKind, Type,
};
use crate::front::shared::context::Context;
use crate::front::trees::typed::{Block, Function, Global, Local};
use crate::source::Span;
use crate::tac::Name;
use crate::tac::debug::{
    self, BaseEncoding, FunctionDebug, ProgramDebug, Scope, TypeId, TypeInfo, Variable, VariablePlace,
};

#[derive(Default)]
pub(super) struct DebugBuilder {
    pub program: ProgramDebug,
    /// The types described so far, by the address of their node or of their record.
    known: FxHashMap<usize, TypeId>,
    /// The names that hold the lengths of the current function's variable-length arrays.
    lengths: FxHashMap<LocalIndex, Name>,
}

/// A scope as lowering meets it. It is described at the end, when it is known where its variables live.
#[derive(Default)]
pub(super) struct SourceScope<'a> {
    open: Span,
    close: Span,
    declarations: Vec<Declaration<'a>>,
    inner: Vec<SourceScope<'a>>,
}

#[derive(Clone, Copy)]
pub(super) enum Declaration<'a> {
    Local(&'a Local<'a>),
    Static(&'a Global<'a>),
}

/// The scopes that are open, outermost first. The last to be closed is the function's body.
#[derive(Default)]
pub(super) struct OpenScopes<'a> {
    open: Vec<SourceScope<'a>>,
    body: SourceScope<'a>,
}

impl DebugBuilder {
    pub fn variable(&mut self, name: &str, ty: Type, place: VariablePlace, span: Span, cx: &Context) -> Variable {
        Variable { name: name.into(), ty: self.object_type(ty, cx), place, span }
    }

    fn object_type(&mut self, ty: Type, cx: &Context) -> TypeId {
        self.ty(ty, cx).unwrap_or_else(|| self.program.types.push(TypeInfo::Typedef("void".into(), None)))
    }

    /// `None` stands for `void`.
    fn ty(&mut self, ty: Type, cx: &Context) -> Option<TypeId> {
        let key = std::ptr::from_ref(ty).addr();
        if let Some(&known) = self.known.get(&key) {
            return Some(known);
        }
        let qualifiers = ty.qualifiers.without(ty.alias.map_or(Qualifiers::NONE, |alias| alias.target.qualifiers));
        let mut id = match ty.alias {
            _ if qualifiers != Qualifiers::NONE && !ty.is_array() => self.ty(ty.unqualified(), cx),
            Some(alias) => {
                let info = TypeInfo::Typedef(alias.name.into(), self.ty(alias.target, cx));
                Some(self.program.types.push(info))
            }
            None => self.plain_type(ty, cx),
        };
        if qualifiers.contains(Qualifiers::CONST) && !ty.is_array() {
            id = Some(self.program.types.push(TypeInfo::Const(id)));
        }
        if qualifiers.contains(Qualifiers::VOLATILE) && !ty.is_array() {
            id = Some(self.program.types.push(TypeInfo::Volatile(id)));
        }
        self.known.extend(id.map(|id| (key, id)));
        id
    }

    fn plain_type(&mut self, ty: Type, cx: &Context) -> Option<TypeId> {
        let info = match ty.kind {
            Kind::Void => return None,
            Kind::Record(record) => return Some(self.record(record, ty, cx)),
            Kind::Integer(kind) => integer(kind),
            Kind::Float(kind) => {
                TypeInfo::Base { name: kind.spelling().into(), size: kind.size(), encoding: BaseEncoding::Float }
            }
            Kind::BitPrecise(own) => {
                let encoding = if own.is_signed { BaseEncoding::Signed } else { BaseEncoding::Unsigned };
                TypeInfo::Base { name: own.spelling().into(), size: ty.size(), encoding }
            }
            Kind::Complex([real, _]) => {
                let encoding = if real.ty.is_integer() { BaseEncoding::ComplexInteger } else { BaseEncoding::Complex };
                TypeInfo::Base { name: format!("complex {}", real.ty.spelling()).into(), size: ty.size(), encoding }
            }
            Kind::NullPointer => TypeInfo::Pointer(None),
            Kind::Pointer(pointee) => TypeInfo::Pointer(self.ty(pointee, cx)),
            Kind::Enum(enumeration) => {
                let enumerators = enumeration.enumerators.get().copied().unwrap_or_default();
                TypeInfo::Enumeration {
                    tag: enumeration.tag.map(Into::into),
                    base: self.program.types.push(integer(ty.integer()?)),
                    values: enumerators.iter().map(|&(name, value)| (name.into(), value as i64)).collect(),
                }
            }
            Kind::Array(element, length) => {
                let length = match length {
                    Length::Fixed(length) => debug::Length::Fixed(length),
                    Length::Variable(local) if let Some(&name) = self.lengths.get(&local) => {
                        debug::Length::Variable(name)
                    }
                    _ => debug::Length::Unknown,
                };
                TypeInfo::Array { element: self.object_type(element, cx), length }
            }
            Kind::Vector(lane, count) => TypeInfo::Vector { lane: self.object_type(lane, cx), count },
            Kind::Function(signature) => TypeInfo::Function {
                result: self.ty(signature.result, cx),
                parameters: signature.parameters.iter().map(|parameter| self.object_type(parameter, cx)).collect(),
                variadic: signature.arity == Arity::Variadic,
                prototyped: signature.is_prototype(),
            },
        };
        Some(self.program.types.push(info))
    }

    /// A record is entered before its members, which may point back to it.
    fn record(&mut self, record: &Record, ty: Type, cx: &Context) -> TypeId {
        let key = std::ptr::from_ref(record).addr();
        if let Some(&known) = self.known.get(&key) {
            return known;
        }
        let id = self.program.types.push(TypeInfo::Pointer(None));
        self.known.insert(key, id);
        let members = record.members().iter().filter(|member| !member.is_padding()).map(|member| debug::Member {
            name: member.name.map(|name| cx.text(name).into()),
            ty: self.object_type(member.ty, cx),
            bit_offset: 8 * member.offset + member.bit_field.map_or(0, |field| field.shift.into()),
            bits: member.bit_field.map(|field| field.width.into()),
        });
        let members = members.collect();
        let kind = if record.kind == RecordKind::Struct { debug::RecordKind::Struct } else { debug::RecordKind::Union };
        self.program.types[id] = TypeInfo::Record {
            kind,
            tag: record.tag.map(Into::into),
            size: ty.is_complete().then(|| ty.size()),
            members,
        };
        id
    }
}

fn integer(kind: IntegerKind) -> TypeInfo {
    let encoding = match (kind.is_character(), kind.is_signed()) {
        _ if kind == IntegerKind::Bool => BaseEncoding::Boolean,
        (true, true) => BaseEncoding::SignedCharacter,
        (true, false) => BaseEncoding::UnsignedCharacter,
        (false, true) => BaseEncoding::Signed,
        (false, false) => BaseEncoding::Unsigned,
    };
    TypeInfo::Base { name: kind.spelling().into(), size: kind.size(), encoding }
}

impl<'a> Lowerer<'_, 'a> {
    pub(super) fn open_scope(&mut self, block: &Block) {
        if self.unit.debug.is_some() {
            self.scopes.open.push(SourceScope { open: block.open, close: block.close, ..SourceScope::default() });
        }
    }

    pub(super) fn close_scope(&mut self) {
        let Some(mut scope) = self.scopes.open.pop() else { return };
        match self.scopes.open.last_mut() {
            None => self.scopes.body = scope,
            Some(outer) if scope.declarations.is_empty() => outer.inner.append(&mut scope.inner),
            Some(outer) => outer.inner.push(scope),
        }
    }

    pub(super) fn note_declaration(&mut self, declaration: Declaration<'a>) {
        if let Some(scope) = self.scopes.open.last_mut() {
            scope.declarations.push(declaration);
        }
    }

    /// Without optimization a debugger may use even a variable that the code does not, so that gets a place too.
    fn variable_for(&mut self, declaration: Declaration<'a>) -> Option<Variable> {
        let (cx, keeps_unused) = (self.unit.cx, self.unit.cx.options.debugs_unoptimized());
        let (name, ty, place, span) = match declaration {
            Declaration::Local(local) if local.name.is_empty() => return None,
            Declaration::Local(local) => {
                let place = match if keeps_unused { Some(self.storage_of(local)) } else { self.storage[local.index] } {
                    Some(Storage::Name(name)) => VariablePlace::Name(name),
                    Some(Storage::Slot(slot)) => VariablePlace::Slot(slot),
                    Some(Storage::Behind(name)) => VariablePlace::Behind(name),
                    None => VariablePlace::Nowhere,
                };
                (local.name, local.ty.get(), place, local.span)
            }
            Declaration::Static(global) => {
                let symbol = if keeps_unused { Some(self.unit.symbol(global)) } else { self.unit.known_symbol(global) };
                (
                    global.name,
                    global.ty.get(),
                    symbol.map_or(VariablePlace::Nowhere, VariablePlace::Symbol),
                    global.span.get(),
                )
            }
        };
        for ty in std::iter::successors(Some(ty), |ty| ty.element().or(ty.pointee())).filter(|_| keeps_unused) {
            if let Kind::Array(_, Length::Variable(length)) = ty.kind {
                let name = self.hidden_name(length);
                self.unit.debug.as_mut()?.lengths.insert(length, name);
            }
        }
        Some(self.unit.debug.as_mut()?.variable(name, ty, place, span, cx))
    }

    fn describe_scope(&mut self, SourceScope { open, close, declarations, inner }: SourceScope<'a>) -> Scope {
        let variables = declarations.into_iter().filter_map(|declaration| self.variable_for(declaration)).collect();
        Scope { open, close, variables, inner: inner.into_iter().map(|inner| self.describe_scope(inner)).collect() }
    }

    pub(super) fn describe_function(&mut self, global: &Global, definition: &Function<'a>) {
        if self.unit.debug.is_none() {
            return;
        }
        let parameters = definition.parameters.iter().map(|&(local, _)| Declaration::Local(local));
        let parameters = parameters.filter_map(|parameter| self.variable_for(parameter)).collect();
        let body = std::mem::take(&mut self.scopes.body);
        let body = self.describe_scope(body);
        let Some(debug) = &mut self.unit.debug else { return };
        let result = debug.ty(definition.result, self.unit.cx);
        let lengths = debug.lengths.drain().map(|(_, name)| name).collect();
        let prototyped = global.ty.get().signature().is_some_and(|signature| signature.is_prototype());
        self.function.debug =
            Some(Box::new(FunctionDebug { name: global.name.into(), result, prototyped, parameters, body, lengths }));
    }
}
