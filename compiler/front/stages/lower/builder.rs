//! The state of lowering one function, and the means of adding statements, labels and jumps to it.
//!
//! Lowering knows at each moment whether control can get there. After a jump it cannot, until a label is placed that
//! some jump has named; meanwhile statements are dropped. So `if (0) missing();` mentions no symbol, even at -O0.

use cranelift_entity::{EntitySet, SecondaryMap};

use super::ProgramBuilder;
use super::debug::OpenScopes;
use super::function::ResultPassing;
use super::guards::SharedExits;
use super::lifetimes::Lifetimes;
use crate::front::language::types::{FloatKind, IntegerKind, Kind, LocalIndex, Type};
use crate::front::shared::limits;
use crate::front::shared::options::{Checks, Options, Semantics};
use crate::front::trees::typed::{self, Global, Local, ScopeGuard};
use crate::machine::{Feature, Features};
use crate::source::Span;
use crate::tac::{
    self, BinaryOp, Cell, Expr, Label, Line, Listing, Name, Op, Operand, Relation, Slot, SlotInfo, Statement,
    Terminator, Test, UnaryOp, Vector,
};

/// Where a local lives.
#[derive(Clone, Copy)]
pub(super) enum Storage {
    Name(Name),
    Slot(Slot),

    /// At the address that the name holds.
    Behind(Name),
}

/// The switch that every computed `goto` of a function goes through.
#[derive(Clone, Copy)]
pub(super) struct GotoDispatch {
    pub label: Label,
    /// Holds the address to go to.
    pub address: Name,
}

pub(super) struct Lowerer<'u, 'a> {
    pub unit: &'u mut ProgramBuilder<'a>,
    pub function: tac::Function,
    pub listing: Listing,
    pub semantics: Semantics,
    /// The run-time checks that this function makes.
    pub checks: Checks,
    /// The place that new statements get.
    pub span: Span,
    pub is_reachable: bool,
    /// The labels that a reachable jump has named.
    pub targets: EntitySet<Label>,
    /// The program's own labels that have been met.
    pub placed: EntitySet<Label>,
    /// Where each local lives, from its first mention on.
    pub storage: SecondaryMap<LocalIndex, Option<Storage>>,
    /// The variables that are names, for the warnings that follow values through the flow graph.
    pub variables: Vec<(Name, &'a Local<'a>)>,
    pub frame_size: u64,
    /// The innermost guard in force.
    pub guard: Option<&'a ScopeGuard<'a>>,
    pub exits: SharedExits<'a>,
    pub returning: ResultPassing,
    pub dispatch: Option<GotoDispatch>,
    pub scopes: OpenScopes<'a>,
    pub lifetimes: Lifetimes<'a>,
}

/// Whether a function with `features` handles a value of type `ty` by its address. That is so of any that no name
/// can hold: a struct, an `__int128`, a complex number, a vector that fits no register.
#[inline]
pub(super) fn is_aggregate(ty: Type, features: Features) -> bool {
    match ty.kind {
        Kind::Record(_) | Kind::Array(..) | Kind::Complex(_) => true,
        Kind::Float(kind) => kind.is_soft(),
        Kind::Vector(..) => vector_of(ty).is_none_or(|vector| vector.size() == 32 && !features.has(Feature::Avx)),
        _ => ty.is_wide(),
    }
}

/// What three-address code calls the vector type `ty`, if it has such a type.
pub(super) fn vector_of(ty: Type) -> Option<Vector> {
    let (lane, _) = ty.vector().filter(|(lane, _)| lane.size() <= 8)?;
    Vector::of(cell(lane), ty.size() as u32)
}

/// What the code of `function` may use of the processor.
pub(super) fn features_of(function: &Global, options: &Options) -> Features {
    function.attributes.get().rare().features.unwrap_or(options.features)
}

/// The shape in memory of the scalar type `ty`.
#[inline]
pub(super) fn cell(ty: Type) -> Cell {
    use IntegerKind::*;
    match (ty.integer(), ty.float()) {
        (Some(Char | SignedChar), _) => Cell::I8,
        (Some(Bool | CharAsUnsigned | UnsignedChar), _) => Cell::U8,
        (Some(Short), _) => Cell::I16,
        (Some(UnsignedShort), _) => Cell::U16,
        (Some(Int), _) => Cell::I32,
        (Some(UnsignedInt), _) => Cell::U32,
        (_, Some(FloatKind::Float)) => Cell::F32,
        (_, Some(FloatKind::Double)) => Cell::F64,
        (_, Some(FloatKind::LongDouble)) => Cell::F80,
        _ => vector_of(ty).map_or(Cell::I64, Cell::Vector),
    }
}

/// The type of the name that holds a value of type `ty`.
pub(super) fn name_type(ty: Type) -> tac::Type {
    cell(ty).ty()
}

/// The labels of the typed tree come first in the listing.
pub(super) fn label_of(label: &typed::Label) -> Label {
    Label::from_u32(label.index)
}

impl<'a> Lowerer<'_, 'a> {
    #[inline]
    pub fn is_aggregate(&self, ty: Type) -> bool {
        is_aggregate(ty, self.function.features)
    }

    /// Runs `work` with `span` as the place of what it emits.
    #[inline]
    pub fn at<T>(&mut self, span: Span, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.span, span);
        let result = work(self);
        self.span = outer;
        result
    }

    #[inline]
    pub fn emit(&mut self, results: impl Into<tac::Results>, op: Op) {
        if self.is_reachable {
            self.listing.lines.push(Line::Statement(Statement { results: results.into(), op, span: self.span }));
        }
    }

    /// Assigns the result of `op` to `dest`, or else to a new temporary of type `ty`.
    #[inline]
    pub fn produce(&mut self, op: Op, ty: tac::Type, dest: Option<Name>) -> Operand {
        let dest = self.name_for(ty, dest);
        self.emit(Some(dest), op);
        dest.into()
    }

    /// Assigns the results of `op` to new temporaries of these types.
    pub fn produce_all(&mut self, op: Op, types: impl IntoIterator<Item = tac::Type>) -> Vec<Operand> {
        let results: tac::Results = types.into_iter().map(|ty| self.function.names.temporary(ty)).collect();
        let values = results.iter().map(|&name| name.into()).collect();
        self.emit(results, op);
        values
    }

    pub fn name_for(&mut self, ty: tac::Type, dest: Option<Name>) -> Name {
        dest.unwrap_or_else(|| self.function.names.temporary(ty))
    }

    pub fn copy(&mut self, dest: Name, value: Operand) {
        if value != dest.into() {
            self.emit(Some(dest), Op::Copy(value));
        }
    }

    pub fn type_of(&self, value: Operand) -> tac::Type {
        value.ty(&self.function.names)
    }

    pub fn unary(&mut self, op: UnaryOp, operand: Operand, ty: tac::Type, dest: Option<Name>) -> Operand {
        self.produce(Op::Compute(Expr::Unary(op, operand)), ty, dest)
    }

    /// A new temporary that holds `left op right`, which may wrap.
    pub fn binary(&mut self, op: BinaryOp, left: Operand, right: Operand) -> Operand {
        self.produce(Op::Compute(Expr::binary(op, left, right)), self.type_of(left), None)
    }

    /// Like `binary`, with a constant. Adding, or shifting by, 0 needs no statement.
    pub fn with_constant(&mut self, op: BinaryOp, left: Operand, right: i64) -> Operand {
        if right == 0 && (op.shifts() || op == BinaryOp::Add) {
            return left;
        }
        self.binary(op, left, Operand::int(self.type_of(left), right))
    }

    /// 1 or 0, in a new temporary of type `ty`.
    pub fn truth_of(&mut self, relation: Relation, left: Operand, right: Operand, ty: tac::Type) -> Operand {
        self.produce(Op::Compute(Expr::Compare(Test::new(relation, left, right))), ty, None)
    }

    pub fn new_label(&mut self) -> Label {
        self.listing.labels.push(None)
    }

    pub fn place_label(&mut self, label: Label) {
        self.is_reachable |= self.targets.contains(label);
        self.listing.lines.push(Line::Label(label));
    }

    pub fn jump(&mut self, jump: Terminator) {
        if !std::mem::take(&mut self.is_reachable) {
            return;
        }
        jump.for_each_target(|target| {
            if target == Label::NEXT { self.is_reachable = true } else { _ = self.targets.insert(target) }
        });
        self.listing.lines.push(Line::Jump(jump, self.span));
    }

    pub fn goto(&mut self, label: Label) {
        self.jump(Terminator::Goto(label));
    }

    pub fn goto_if(&mut self, test: Test, label: Label) {
        self.jump(Terminator::branch(test, label, Label::NEXT));
    }

    /// The code of `yes` or of `no`, by `test`, with the result of either in one name.
    pub fn choose(
        &mut self,
        test: Test,
        result: Name,
        yes: impl FnOnce(&mut Self) -> Operand,
        no: impl FnOnce(&mut Self) -> Operand,
    ) -> Operand {
        let (otherwise, end) = (self.new_label(), self.new_label());
        self.jump(Terminator::branch(test, Label::NEXT, otherwise));
        let value = yes(self);
        self.copy(result, value);
        self.goto(end);
        self.place_label(otherwise);
        let value = no(self);
        self.copy(result, value);
        self.place_label(end);
        result.into()
    }

    /// A new slot. One without a `name` is spelled as a temporary.
    pub fn slot(&mut self, name: &str, size: u64, align: u32) -> Slot {
        let was_within_limit = self.frame_size <= limits::FRAME_SIZE;
        self.frame_size = self.frame_size.saturating_add(size);
        if was_within_limit && self.frame_size > limits::FRAME_SIZE {
            let message = format!("this function's variables take more than the limit of {} bytes", limits::FRAME_SIZE);
            self.unit.cx.error(self.function.span, message);
        }
        let names = &mut self.function.names;
        let spelling = if name.is_empty() { names.temporary_spelling() } else { names.variable_spelling(&name.into()) };
        self.function.slots.push(SlotInfo { spelling, size, align })
    }

    /// The address of new room for a value of type `ty`.
    pub fn temporary_object(&mut self, ty: Type) -> Operand {
        Operand::Slot(self.slot("", ty.size(), ty.alignment()), 0)
    }

    pub fn rounded_up(&mut self, address: Operand, alignment: u32) -> Operand {
        let beyond = self.with_constant(BinaryOp::Add, address, i64::from(alignment) - 1);
        self.with_constant(BinaryOp::And, beyond, -i64::from(alignment))
    }

    /// Where `local` lives. A scalar that is never pointed to is a name.
    pub fn storage_of(&mut self, local: &'a Local<'a>) -> Storage {
        if let Some(storage) = self.storage[local.index] {
            return storage;
        }
        let ty = local.ty.get();
        let storage = if ty.is_variable_length() {
            Storage::Behind(self.variable(local.name, tac::Type::I64))
        } else if self.is_aggregate(ty) || ty.is_volatile() || ty.is_atomic() || local.is_address_taken.get() {
            Storage::Slot(self.slot(local.name, ty.size(), super::variable_alignment(ty, local.alignment())))
        } else {
            let name = self.variable(local.name, name_type(ty));
            self.variables.extend((!local.name.is_empty()).then_some((name, local)));
            Storage::Name(name)
        };
        self.storage[local.index] = Some(storage);
        storage
    }

    /// The name of a hidden variable that holds the length of an array.
    pub fn hidden_name(&mut self, local: LocalIndex) -> Name {
        if let Some(Storage::Name(name)) = self.storage[local] {
            return name;
        }
        let name = self.function.names.temporary(tac::Type::I64);
        self.storage[local] = Some(Storage::Name(name));
        name
    }

    fn variable(&mut self, name: &str, ty: tac::Type) -> Name {
        let names = &mut self.function.names;
        if name.is_empty() { names.temporary(ty) } else { names.variable(&name.into(), ty) }
    }
}
