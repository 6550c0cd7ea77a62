//! A function's entry and exits: receiving the parameters, and returning the result.

use cranelift_entity::{EntitySet, SecondaryMap};
use smallvec::{SmallVec, smallvec};

use super::ProgramBuilder;
use super::abi::{Passing, Piece, RegistersTaken};
use super::builder::{GotoDispatch, Lowerer, Storage, features_of, label_of, name_type};
use super::debug::OpenScopes;
use super::guards::SharedExits;
use super::lvalue::Address;
use crate::analysis::blocks::{CallRule, partition};
use crate::front::language::attributes::Attribute;
use crate::front::language::types::{Qualifiers, Type};
use crate::front::shared::options::{Checks, Options};
use crate::front::shared::warnings::Warning;
use crate::front::stages::flow;
use crate::front::trees::typed::{self, Expression, Function, Global, Local};
use crate::source::{Diagnostic, Span};
use crate::tac::{
    self, Case, Cleanups, EntryRules, Inlining, Line, Listing, Name, Operand, Parameter, StackProtection, Switch,
    Symbol, Terminator,
};

/// How the function gives its result.
#[derive(Clone)]
pub(super) enum ResultPassing {
    Nothing,
    Scalar,
    Pieces(SmallVec<[Piece; 2]>),
    /// Into the memory that the caller has passed the address of, in this name.
    Memory(Name),
}

pub(super) fn lower<'a>(
    unit: &mut ProgramBuilder<'a>,
    global: &'a Global<'a>,
    definition: &'a Function<'a>,
    symbol: Symbol,
) -> tac::Function {
    let cx = unit.cx;
    let function = tac::Function {
        variadic: definition.is_variadic,
        inlining: inlining(global, cx.options),
        entry: entry_rules(global, cx.options),
        features: features_of(global, cx.options),
        ..tac::Function::new(symbol, global.span.get())
    };
    let mut lowerer = Lowerer::new(unit, function, definition, checks(global, cx.options));
    lowerer.entry(definition, global.has_private_copy() && lowerer.unit.program.symbols[symbol].defined);
    lowerer.block(&definition.body);
    lowerer.fall_off_end(global, definition);
    lowerer.dispatch_computed_gotos(definition);
    lowerer.guard_lifetimes();
    lowerer.describe_function(global, definition);
    let Lowerer { mut function, listing, variables, .. } = lowerer;
    function.blocks = partition(listing, CallRule::StayInBlock).blocks;
    flow::warn(&function, &variables, &unit.program.symbols, cx);
    if cx.options.checks.includes(Checks::ADDRESS) {
        super::lifetimes::keep_pointers_at_exit(&mut function, &variables, &unit.program.symbols);
    }
    let with_variables = cx.options.debug_info && cx.options.optimize;
    if with_variables || cx.options.reports_places {
        super::frame_states::begin(&mut function, global.name, with_variables, cx.sources);
    }
    function
}

fn inlining(global: &Global, options: &Options) -> Inlining {
    let has = |attribute| global.attributes.get().has(attribute);
    // Each of these is about the function's own frame, or about calls that must be seen.
    let own_frame = [Attribute::ForceAlignArgPointer, Attribute::Error, Attribute::Warning];
    if has(Attribute::NoInline) || has(Attribute::NoIpa) || own_frame.into_iter().any(has) {
        Inlining::Never
    } else if has(Attribute::AlwaysInline) {
        Inlining::Always
    } else if options.no_inlining || has(Attribute::Section) {
        Inlining::Never
    } else if global.is_inline.get() {
        Inlining::Hinted
    } else {
        Inlining::Unstated
    }
}

fn entry_rules(global: &Global, options: &Options) -> EntryRules {
    let attributes = global.attributes.get();
    EntryRules {
        align: attributes.alignment.max(options.function_alignment),
        realigns_stack: attributes.has(Attribute::ForceAlignArgPointer),
        stack_protection: match attributes {
            _ if attributes.has(Attribute::NoStackProtector) => StackProtection::Refused,
            _ if attributes.has(Attribute::StackProtect) => StackProtection::Wanted,
            _ => StackProtection::Unstated,
        },
        canary: None,
        cleanups: None,
    }
}

fn checks(global: &Global, options: &Options) -> Checks {
    let (attributes, mut checks) = (global.attributes.get(), options.checks);
    checks.remove(attributes.rare().unchecked);
    if attributes.has(Attribute::NoSanitizeUndefined) {
        checks.remove(Checks::UNDEFINED);
    }
    // The functions of `runtime/support.c` need none.
    if attributes.has(Attribute::NoSanitizeAddress) || global.name.starts_with("__tacc_") {
        checks.remove(Checks::ADDRESS);
    }
    checks
}

impl<'u, 'a> Lowerer<'u, 'a> {
    fn new(
        unit: &'u mut ProgramBuilder<'a>,
        function: tac::Function,
        definition: &Function,
        checks: Checks,
    ) -> Lowerer<'u, 'a> {
        /// Enough for most functions, whose listings then need not grow.
        const USUAL_LINES: usize = 128;
        let mut listing = Listing { lines: Vec::with_capacity(USUAL_LINES), ..Listing::default() };
        listing.labels.extend((0..definition.label_count).map(|_| None));
        Lowerer {
            unit,
            span: function.span,
            function,
            listing,
            semantics: definition.semantics,
            checks,
            is_reachable: true,
            targets: EntitySet::new(),
            placed: EntitySet::new(),
            storage: SecondaryMap::with_capacity(definition.local_count as usize),
            variables: Vec::new(),
            frame_size: 0,
            guard: None,
            exits: SharedExits::default(),
            returning: ResultPassing::Nothing,
            dispatch: None,
            scopes: OpenScopes::default(),
            lifetimes: Default::default(),
        }
    }

    fn entry(&mut self, definition: &Function<'a>, is_private_copy: bool) {
        let (mut registers, features) = (RegistersTaken::default(), self.function.features);
        (self.returning, self.function.results) = match Passing::of_result(definition.result, features) {
            _ if definition.result.is_void() => (ResultPassing::Nothing, Vec::new()),
            Passing::Scalar => (ResultPassing::Scalar, vec![name_type(definition.result)]),
            Passing::Pieces(pieces) => {
                let results = pieces.iter().map(|piece| piece.ty).collect();
                (ResultPassing::Pieces(pieces), results)
            }
            Passing::Memory => {
                registers.pass(self.unit.types.long, features);
                (ResultPassing::Memory(self.unnamed_parameter(tac::Type::I64)), vec![tac::Type::I64])
            }
        };
        for &(local, arriving) in definition.parameters {
            match registers.pass(arriving, features) {
                Passing::Scalar => self.receive_scalar(local, arriving),
                Passing::Pieces(pieces) => self.receive_pieces(local, &pieces),
                Passing::Memory => self.receive_in_place(local),
            }
        }
        for hidden in definition.size_parameters {
            if is_private_copy && !definition.is_variadic {
                self.receive_scalar(hidden.size, self.unit.types.size);
            } else {
                let lvalue = self.local_lvalue(hidden.size);
                self.store(&lvalue, Operand::i64(hidden.query.unknown() as i64));
            }
        }
        definition.cleanup_list.inspect(|head| self.start_cleanup_list(head));
        definition.parameter_lengths.iter().for_each(|length| self.effect(length));
        // A debugger takes the code that has the function's own place for its prologue, and stops after it.
        for line in &mut self.listing.lines {
            if let Line::Statement(tac::Statement { span, .. }) | Line::Jump(_, span) = line {
                *span = self.function.span;
            }
        }
    }

    fn start_cleanup_list(&mut self, head: &'a Local<'a>) {
        let lvalue = self.local_lvalue(head);
        self.store(&lvalue, Operand::i64(0));
        if let (Storage::Slot(head), Some(personality)) =
            (self.storage_of(head), self.unit.support_function("__tacc_run_cleanups"))
        {
            self.function.entry.cleanups = Some(Cleanups { head, personality });
            self.function.inlining = Inlining::Never;
        }
    }

    fn unnamed_parameter(&mut self, ty: tac::Type) -> Name {
        let name = self.name_for(ty, None);
        self.function.parameters.push(Parameter::Value { name, restrict: false });
        name
    }

    /// The argument has the type `arriving`, which in a K&R definition may be wider than the parameter's own.
    fn receive_scalar(&mut self, local: &'a Local<'a>, arriving: Type<'a>) {
        let (own, lvalue, ty) = (local.ty.get(), self.local_lvalue(local), name_type(arriving));
        let name = self.name_for(ty, lvalue.name().filter(|_| name_type(own) == ty));
        let restrict = own.qualifiers.contains(Qualifiers::RESTRICT);
        self.function.parameters.push(Parameter::Value { name, restrict });
        let value = match arriving.size() {
            1 | 2 if lvalue.name().is_some() => self.extend_narrow(name.into(), arriving, lvalue.name()),
            _ => self.convert(name.into(), arriving, own, lvalue.name()),
        };
        self.store(&lvalue, value);
    }

    fn receive_pieces(&mut self, local: &'a Local<'a>, pieces: &[Piece]) {
        let names: SmallVec<[Name; 2]> = pieces.iter().map(|piece| self.unnamed_parameter(piece.ty)).collect();
        let address = self.local_address(local);
        for (&piece, name) in pieces.iter().zip(names) {
            self.store_piece(address, piece, name.into());
        }
    }

    /// An argument on the stack is used where it lies.
    fn receive_in_place(&mut self, local: &'a Local<'a>) {
        let ty = local.ty.get();
        let slot = self.slot(local.name, ty.size(), ty.passing_alignment());
        self.function.parameters.push(Parameter::Bytes(slot));
        self.storage[local.index] = Some(Storage::Slot(slot));
    }

    pub(super) fn return_statement(&mut self, value: Option<&Expression<'a>>) {
        let results = match (self.returning.clone(), value) {
            (ResultPassing::Scalar, Some(value)) => smallvec![self.value(value)],
            (ResultPassing::Pieces(pieces), Some(value)) => {
                let address = Address::of(self.value(value));
                pieces.into_iter().map(|piece| self.load_piece(address, piece)).collect()
            }
            (ResultPassing::Memory(address), _) => {
                value.inspect(|value| self.construct(address.into(), value));
                smallvec![address.into()]
            }
            _ => {
                value.inspect(|value| self.effect(value));
                self.function.results.clone().into_iter().map(|ty| self.zero(ty)).collect()
            }
        };
        self.return_after_cleanups(results);
    }

    /// Running off the end is harmless unless the caller uses the result, so it returns zero.
    fn fall_off_end(&mut self, global: &Global, definition: &Function<'a>) {
        if !self.is_reachable {
            return;
        }
        self.span = definition.body.close;
        if !definition.result.is_void() && definition.result.size() > 0 && global.name != "main" {
            let message = format!("'{}' can reach its end without returning a value", global.name);
            let warning = Diagnostic::warning(self.span, message)
                .also(global.span.get(), format!("it should return {}", definition.result));
            self.unit.cx.warn_with(Warning::ReturnType, warning);
        }
        self.return_statement(None);
    }

    fn dispatch_computed_gotos(&mut self, definition: &Function) {
        let Some(GotoDispatch { label, address }) = self.dispatch else { return };
        let case = |label: &&typed::Label| {
            let (value, target) = (label.address.get().into(), label_of(label));
            self.placed.contains(target).then_some(Case { low: value, high: value, target })
        };
        let (cases, default) = (definition.addressed_labels.iter().filter_map(case).collect(), self.new_label());
        self.span = Span::default();
        self.place_label(label);
        self.jump(Terminator::Switch(Box::new(Switch { value: address.into(), cases, default })));
        self.place_label(default);
        self.jump(Terminator::Unreachable);
    }
}
