//! Calls: evaluating the arguments, cutting them up as `abi.rs` says, and putting the result together again.

use super::abi::{FOR_UNNAMED, Passing, RegistersTaken};
use super::builder::{Lowerer, features_of, is_aggregate, name_type};
use super::expression::{NO_VALUE, TypedOperand};
use super::lvalue::{Address, Lvalue};
use crate::front::language::attributes::Attribute;
use crate::front::language::library;
use crate::front::language::types::{Arity, Type};
use crate::front::shared::limits;
use crate::front::trees::object_size::SizeQuery;
use crate::front::trees::typed::{Call, Expression, GlobalDefinition};
use crate::machine::{Feature, Features};
use crate::tac::{self, Argument, Name, Op, Operand, Terminator};
use smallvec::SmallVec;

impl<'a> Lowerer<'_, 'a> {
    /// A scalar result may be put in `dest`, and an aggregate one at the address `into`.
    pub(super) fn call(&mut self, call: &Call<'a>, ty: Type<'a>, dest: Option<Name>, into: Option<Operand>) -> Operand {
        if let Some(value) = self.call_of_instruction(call, ty) {
            return value;
        }
        let features = self.calling_features(call, ty);
        let passing = Passing::of_result(ty, features);
        let object = is_aggregate(ty, features).then(|| into.unwrap_or_else(|| self.temporary_object(ty)));
        let op = self.prepare_call(call, object.filter(|_| matches!(passing, Passing::Memory)), features);
        let result = match (passing, object) {
            (Passing::Pieces(pieces), Some(object)) if !pieces.is_empty() => {
                let values = self.produce_all(op, pieces.iter().map(|piece| piece.ty));
                for (piece, value) in pieces.into_iter().zip(values) {
                    self.store_piece(Address::of(object), piece, value);
                }
                object
            }
            (_, Some(object)) => {
                self.emit(None, op);
                self.load(&Lvalue::untyped(Address::of(object), ty.unqualified(), None), dest)
            }
            _ if ty.size() < 4 => {
                let narrow = self.produce(op, tac::Type::I32, None);
                self.extend_narrow(narrow, ty, dest)
            }
            _ => self.produce(op, name_type(ty), dest),
        };
        self.end_call(call);
        result
    }

    pub(super) fn call_for_effect(&mut self, call: &Call<'a>, ty: Type<'a>) {
        // A `long double` must be taken off the x87 stack even if it is not wanted.
        if self.is_aggregate(ty) || ty.is_vector() || name_type(ty) == tac::Type::F80 {
            self.call(call, ty, None, None);
        } else if self.call_of_instruction(call, ty).is_none() {
            let op = self.prepare_call(call, None, self.calling_features(call, ty));
            self.emit(None, op);
            self.end_call(call);
        }
    }

    /// The features that decide how a vector of 32 bytes is passed. Where the callee is known, the two must agree.
    fn calling_features(&self, call: &Call<'a>, result: Type<'a>) -> Features {
        let own = self.function.features;
        let Some(callee) = call.callee.addressed_global() else { return own };
        let theirs = features_of(callee, self.unit.cx.options);
        if own.has(Feature::Avx) {
            return if callee.is_defined_here() { theirs } else { own };
        }
        let needs_avx = |ty: Type| ty.size() == 32 && !matches!(Passing::of_result(ty, theirs), Passing::Memory);
        let mut types = call.arguments.iter().map(|argument| argument.ty).chain([result]);
        if theirs.has(Feature::Avx) && !callee.attributes.get().has(Attribute::AlwaysInline) && types.any(needs_avx) {
            self.require_features(callee, own.with(Feature::Avx));
        }
        own
    }

    /// Evaluates the callee and then the arguments, from left to right. `result` is where to return an aggregate.
    fn prepare_call(&mut self, call: &Call<'a>, result: Option<Operand>, features: Features) -> Op {
        let callee = match call.callee.addressed_global() {
            Some(function) if function.ty.get().is_function() => Operand::Symbol(self.unit.callee_symbol(function), 0),
            _ => self.value(&call.callee),
        };
        self.check_pointer(callee, call.callee.ty);
        let mut registers = RegistersTaken { general: result.is_some().into(), sse: 0 };
        let mut arguments = Vec::with_capacity(call.arguments.len() + usize::from(result.is_some()));
        arguments.extend(result.map(Argument::Value));
        let signature = call.callee.ty.pointee().and_then(|function| function.signature());
        let named = signature.filter(|own| own.arity == Arity::Variadic).map_or(usize::MAX, |own| own.parameters.len());
        let mut values = SmallVec::<[Operand; 8]>::new();
        for (index, argument) in call.arguments.iter().enumerate() {
            let (value, ty) = (self.settled_value(argument, &call.arguments[index + 1..]), argument.ty);
            values.push(value);
            match registers.pass(ty, if index < named { features } else { FOR_UNNAMED }) {
                Passing::Scalar => arguments.push(Argument::Value(value)),
                Passing::Pieces(pieces) => {
                    for piece in pieces {
                        arguments.push(Argument::Value(self.load_piece(Address::of(value), piece)));
                    }
                }
                Passing::Memory => {
                    let address = self.in_memory(TypedOperand { operand: value, ty });
                    arguments.push(Argument::Bytes { address, size: ty.size(), align: ty.passing_alignment() })
                }
            }
        }
        for (query, position) in size_queries(call) {
            let pointer = position.and_then(|position| call.arguments.get(position).zip(values.get(position).copied()));
            arguments.push(Argument::Value(self.object_size(query, pointer)));
        }
        self.limit_argument_size(call);
        let variadic = signature.is_none_or(|signature| matches!(signature.arity, Arity::Variadic | Arity::Unstated));
        Op::Call(Box::new(tac::Call { callee, arguments, variadic, params: 0, tail: false }))
    }

    fn object_size(&mut self, query: SizeQuery, pointer: Option<(&Expression<'a>, Operand)>) -> Operand {
        let Some((pointer, address)) = pointer else { return Operand::i64(query.unknown() as i64) };
        let answer = Operand::i64(query.answer(pointer) as i64);
        match query.for_optimizer(pointer).filter(|_| self.unit.cx.options.defers_queries) {
            Some(name) => self.call_support(name, &[address, answer], &[tac::Type::I64])[0],
            None => answer,
        }
    }

    fn limit_argument_size(&self, call: &Call) {
        if call.arguments.iter().map(|argument| argument.ty.size()).fold(0, u64::saturating_add) > limits::FRAME_SIZE {
            let message = format!("these arguments take more than the limit of {} bytes", limits::FRAME_SIZE);
            self.unit.cx.error(self.span, message);
        }
    }

    fn end_call(&mut self, call: &Call) {
        let Some(callee) = call.callee.addressed_global() else { return };
        if callee.attributes.get().has(Attribute::Noreturn)
            || (callee.is_library_function(self.unit.cx.options) && library::never_returns(callee.name))
        {
            self.jump(Terminator::Unreachable);
        }
    }

    /// Calls a function of `runtime/support.c`, which returns values of the types `results`.
    pub(super) fn call_support(&mut self, name: &'a str, arguments: &[Operand], results: &[tac::Type]) -> Vec<Operand> {
        let symbol = self.is_reachable.then(|| self.unit.routine(name)).flatten();
        let callee = symbol.map_or(NO_VALUE, |symbol| Operand::Symbol(symbol, 0));
        let arguments = arguments.iter().copied().map(Argument::Value).collect();
        let call = tac::Call { callee, arguments, variadic: false, params: 0, tail: false };
        self.produce_all(Op::Call(Box::new(call)), results.iter().copied())
    }
}

/// What each of the callee's [`SizeParameter`](crate::front::trees::typed::SizeParameter)s asks, and of which argument.
fn size_queries<'a>(call: &Call<'a>) -> impl Iterator<Item = (SizeQuery, Option<usize>)> {
    let callee = call.callee.addressed_global().filter(|callee| callee.has_private_copy());
    let definition = callee.and_then(|callee| match callee.definition.get() {
        GlobalDefinition::Function(definition) if !definition.is_variadic => Some(definition),
        _ => None,
    });
    definition.into_iter().flat_map(|definition| {
        definition.size_parameters.iter().map(|hidden| {
            let position = definition.parameters.iter().position(|(parameter, _)| parameter.index == hidden.pointer);
            (hidden.query, position)
        })
    })
}
