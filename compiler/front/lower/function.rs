//! A function's entry and exits: receiving the parameters, and returning the result.

use cranelift_entity::EntitySet;
use smallvec::{SmallVec, smallvec};

use super::Unit;
use super::abi::{Passing, Piece, Registers};
use super::debug::OpenScopes;
use super::emit::{Lowerer, Storage, is_aggregate, label_of, name_type};
use super::place::Address;
use crate::analysis::blocks::{Calls, partition};
use crate::front::check::Flag;
use crate::front::flow;
use crate::front::typed::{Expression, Function, Global, Local};
use crate::front::types::{Qualifiers, Type};
use crate::front::warnings::Warning;
use crate::source::{Diagnostic, Span};
use crate::tac::{self, Case, Inlining, Listing, Name, Operand, Parameter, Switch, Symbol, Terminator};

/// How the function gives its result.
#[derive(Clone)]
pub(super) enum Returning {
    Nothing,
    Scalar,
    Pieces(SmallVec<[Piece; 2]>),
    /// Into the memory that the caller has passed the address of, in this name.
    Memory(Name),
}

/// How one parameter arrives.
enum Arrival {
    Scalar(Name),
    Pieces(SmallVec<[(Piece, Name); 2]>),
    InPlace,
}

pub(super) fn lower<'a>(
    unit: &mut Unit<'a>,
    global: &'a Global<'a>,
    definition: &'a Function<'a>,
    symbol: Symbol,
) -> tac::Function {
    let (cx, span) = (unit.cx, global.span.get());
    let mut listing = Listing::default();
    listing.labels.extend((0..definition.label_count).map(|_| None));
    let mut lowerer = Lowerer {
        unit,
        function: tac::Function {
            variadic: definition.is_variadic,
            inlining: inlining(global),
            ..tac::Function::new(symbol, span)
        },
        listing,
        span,
        is_reachable: true,
        targets: EntitySet::new(),
        placed: EntitySet::new(),
        storage: vec![None; definition.local_count as usize],
        variables: Vec::new(),
        frame_size: 0,
        guard: None,
        returning: Returning::Nothing,
        dispatch: None,
        scopes: OpenScopes::default(),
    };
    lowerer.entry(definition);
    lowerer.block(&definition.body);
    lowerer.fall_off_end(global, definition);
    lowerer.dispatch_computed_gotos(definition);
    lowerer.describe_function(global, definition);
    let Lowerer { mut function, listing, variables, .. } = lowerer;
    function.blocks = partition(listing, Calls::StayInBlock).blocks;
    flow::warn(&function, &variables, cx);
    function
}

fn inlining(global: &Global) -> Inlining {
    match global.attributes.get() {
        attributes if attributes.has(Flag::NoInline) => Inlining::Never,
        attributes if attributes.has(Flag::AlwaysInline) => Inlining::Always,
        _ if global.is_inline.get() => Inlining::Hinted,
        _ => Inlining::Unstated,
    }
}

impl<'a> Lowerer<'_, 'a> {
    fn entry(&mut self, definition: &Function<'a>) {
        let mut registers = Registers::default();
        (self.returning, self.function.results) = match Passing::of_result(definition.result) {
            _ if definition.result.is_void() => (Returning::Nothing, Vec::new()),
            Passing::Scalar => (Returning::Scalar, vec![name_type(definition.result)]),
            Passing::Pieces(pieces) => {
                let results = pieces.iter().map(|piece| piece.ty).collect();
                (Returning::Pieces(pieces), results)
            }
            Passing::Memory => {
                registers.pass(self.unit.types.long);
                (Returning::Memory(self.parameter(tac::Type::I64, None, false)), vec![tac::Type::I64])
            }
        };
        for &(local, arriving) in definition.parameters {
            match self.arrival(local, arriving, &mut registers) {
                Arrival::Scalar(name) => self.receive_scalar(local, name, arriving),
                Arrival::Pieces(pieces) => {
                    let address = self.local_address(local);
                    pieces.into_iter().for_each(|(piece, name)| self.store_piece(address, piece, name.into()));
                }
                Arrival::InPlace => {}
            }
        }
    }

    fn parameter(&mut self, ty: tac::Type, name: Option<Name>, restrict: bool) -> Name {
        let name = self.name_for(ty, name);
        self.function.parameters.push(Parameter::Value { name, restrict });
        name
    }

    fn arrival(&mut self, local: &'a Local<'a>, arriving: Type<'a>, registers: &mut Registers) -> Arrival {
        let own = local.ty.get();
        match registers.pass(arriving) {
            Passing::Scalar => {
                let ty = name_type(arriving);
                let name = match self.storage_of(local) {
                    Storage::Name(name) if name_type(own) == ty => Some(name),
                    _ => None,
                };
                Arrival::Scalar(self.parameter(ty, name, own.qualifiers.contains(Qualifiers::RESTRICT)))
            }
            Passing::Pieces(pieces) => Arrival::Pieces(
                pieces.into_iter().map(|piece| (piece, self.parameter(piece.ty, None, false))).collect(),
            ),
            Passing::Memory => {
                let slot = self.slot(local.name, own.size(), own.passing_alignment());
                self.function.parameters.push(Parameter::Bytes(slot));
                self.storage[local.index as usize] = Some(Storage::Slot(slot));
                Arrival::InPlace
            }
        }
    }

    fn receive_scalar(&mut self, local: &'a Local<'a>, name: Name, arriving: Type<'a>) {
        let (own, place) = (local.ty.get(), self.local_place(local));
        let value = match arriving.size() {
            1 | 2 if place.name().is_some() => self.extend_narrow(name.into(), arriving, place.name()),
            _ => self.convert(name.into(), arriving, own, place.name()),
        };
        self.store(&place, value);
    }

    pub(super) fn return_statement(&mut self, value: Option<&Expression<'a>>) {
        let results = match (self.returning.clone(), value) {
            (Returning::Scalar, Some(value)) => smallvec![self.value(value)],
            (Returning::Pieces(pieces), Some(value)) => {
                let address = Address::of(self.value(value));
                pieces.into_iter().map(|piece| self.load_piece(address, piece)).collect()
            }
            (Returning::Memory(address), _) => {
                value.inspect(|value| self.construct(address.into(), value));
                smallvec![address.into()]
            }
            _ => {
                value.inspect(|value| self.effect(value));
                self.function.results.clone().into_iter().map(|ty| self.zero(ty)).collect()
            }
        };
        self.run_cleanups();
        self.jump(Terminator::Return(results));
    }

    /// Running off the end is harmless unless the caller uses the result, so it returns zero.
    fn fall_off_end(&mut self, global: &Global, definition: &Function<'a>) {
        if !self.is_reachable {
            return;
        }
        self.span = definition.body.close;
        if !definition.result.is_void()
            && global.name != "main"
            && !(is_aggregate(definition.result) && definition.result.size() == 0)
        {
            let message = format!("'{}' can reach its end without returning a value", global.name);
            let warning = Diagnostic::warning(self.span, message)
                .also(global.span.get(), format!("it should return {}", definition.result));
            self.unit.cx.warn_with(Warning::ReturnType, warning);
        }
        self.return_statement(None);
    }

    fn dispatch_computed_gotos(&mut self, definition: &Function) {
        let Some((dispatch, address)) = self.dispatch else { return };
        let labels = definition.addressed_labels.iter().map(|label| (i64::from(label.address.get()), label_of(label)));
        let cases = labels.filter(|&(_, target)| self.placed.contains(target)).map(|(value, target)| Case {
            low: value,
            high: value,
            target,
        });
        let (cases, default) = (cases.collect(), self.new_label());
        self.span = Span::default();
        self.place_label(dispatch);
        self.jump(Terminator::Switch(Box::new(Switch { value: Operand::Name(address), cases, default })));
        self.place_label(default);
        self.jump(Terminator::Unreachable);
    }
}
