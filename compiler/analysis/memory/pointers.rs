//! Which object each pointer points into, and which objects *escape*.
//!
//! The address of a slot or global, the result of `malloc` and a `restrict` parameter each start an object. Adding an
//! offset stays within it, as C demands. An object escapes when a pointer into it goes where this cannot follow: into
//! memory, to a call, or into a name that may also point elsewhere. What has not escaped cannot be touched by a call
//! or through any other pointer.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

use crate::analysis::{FlowGraph, sized_map};
use crate::tac::{
    BinaryOp, Expr, Form, Function, Name, Op, Operand, Parameter, Slot, Statement, Symbol, Symbols, Terminator, Type,
    UnaryOp,
};

/// A long chain of copies against the flow would take an iteration for each link. After so many, nothing is claimed of
/// a name that still changes.
const MOST_EXACT_ITERATIONS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum MemoryObject {
    Slot(Slot),
    Global(Symbol),
    /// What the call that assigns this name allocated.
    Allocated(Name),
    /// What this parameter points to.
    Restricted(Name),
}

/// From the most known to the least.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum PointsTo {
    /// No assignment has been seen yet.
    #[default]
    Unset,
    /// An offset, not a pointer.
    Number,
    Within(MemoryObject),
    /// A number, or a pointer into something that has escaped.
    Unknown,
    /// Perhaps a difference of pointers: adding it to one may lead into another object.
    Mixed,
}

pub struct Pointers {
    origins: SecondaryMap<Name, PointsTo>,
    escaped: FxHashSet<MemoryObject>,
}

impl Pointers {
    pub fn of(function: &Function, graph: &FlowGraph, symbols: &Symbols) -> Pointers {
        let mut pointers = Pointers { origins: sized_map(function.names.len()), escaped: FxHashSet::default() };
        for parameter in &function.parameters {
            if let Parameter::Value { name, restrict } = *parameter {
                pointers.origins[name] =
                    if restrict { PointsTo::Within(MemoryObject::Restricted(name)) } else { PointsTo::Unknown };
            }
        }
        let blocks = || graph.reverse_postorder().iter().map(|&block| &function.blocks[block]);
        // Without cycles, SSA form has each assignment before all uses of its name, so one iteration is enough.
        let is_in_order = function.form == Form::Ssa && !graph.has_cycle();
        pointers.find_origins(function, blocks().flat_map(|block| &block.statements), symbols, is_in_order);
        for block in blocks() {
            block.statements.iter().for_each(|statement| pointers.note_escapes(statement));
            if !matches!(block.terminator, Terminator::Branch { .. }) {
                block.terminator.for_each_operand(|operand| pointers.lose(operand, PointsTo::Unknown));
            }
        }
        pointers
    }

    /// Iterates over the statements until no name's origin changes.
    fn find_origins<'a>(
        &mut self,
        function: &Function,
        statements: impl Iterator<Item = &'a Statement> + Clone,
        symbols: &Symbols,
        is_in_order: bool,
    ) {
        for iteration in 0.. {
            let mut changed = false;
            for statement in statements.clone() {
                for &dest in statement.results.iter().filter(|&&dest| function.names.ty(dest) == Type::I64) {
                    let origin = self.origins[dest].join(self.result(statement, dest, symbols));
                    if origin != self.origins[dest] {
                        self.origins[dest] = if iteration < MOST_EXACT_ITERATIONS { origin } else { PointsTo::Mixed };
                        changed = true;
                    }
                }
            }
            if !changed || is_in_order {
                break;
            }
        }
    }

    /// The object that the address `base + index` lies in, if that is known.
    pub fn object(&self, base: Operand, index: Operand) -> Option<MemoryObject> {
        if let PointsTo::Within(object) = self.origin(base).plus(self.origin(index)) { Some(object) } else { None }
    }

    /// For a global this speaks of the function alone.
    pub fn escapes(&self, object: MemoryObject) -> bool {
        self.escaped.contains(&object)
    }

    pub fn escaped(&self) -> impl Iterator<Item = MemoryObject> {
        self.escaped.iter().copied()
    }

    fn origin(&self, operand: Operand) -> PointsTo {
        match operand {
            Operand::Name(name) => self.origins[name],
            Operand::Slot(slot, _) => PointsTo::Within(MemoryObject::Slot(slot)),
            Operand::Symbol(symbol, _) => PointsTo::Within(MemoryObject::Global(symbol)),
            Operand::Int(..) | Operand::Float(..) | Operand::Vector(..) => PointsTo::Number,
        }
    }

    fn result(&self, statement: &Statement, dest: Name, symbols: &Symbols) -> PointsTo {
        // A null pointer points nowhere, so it takes nothing from what is known of the other choices.
        let choice = |value: Operand| if value == Operand::i64(0) { PointsTo::Unset } else { self.origin(value) };
        match statement.op {
            Op::Copy(source) => self.origin(source),
            Op::Phi(ref incoming) => {
                incoming.iter().fold(PointsTo::Unset, |origin, &(_, value)| origin.join(choice(value))).or_number()
            }
            Op::Compute(Expr::Select(_, yes, no)) => choice(yes).join(choice(no)).or_number(),
            Op::Compute(Expr::Binary(BinaryOp::Add, left, right, _)) => self.origin(left).plus(self.origin(right)),
            Op::Compute(Expr::Binary(BinaryOp::Sub, left, right, _)) => match self.origin(right) {
                PointsTo::Unset | PointsTo::Number => self.origin(left),
                _ => PointsTo::Mixed,
            },
            Op::Compute(Expr::Unary(UnaryOp::Negate | UnaryOp::Not, value)) => match self.origin(value) {
                PointsTo::Unset | PointsTo::Number => PointsTo::Number,
                _ => PointsTo::Mixed,
            },
            // Rounding down to an alignment stays within the object.
            Op::Compute(Expr::Binary(BinaryOp::And, value, Operand::Int(_, -4096..0), _)) => self.origin(value),
            Op::Compute(
                Expr::Binary(BinaryOp::And | BinaryOp::Or | BinaryOp::Xor, ..)
                | Expr::Unary(UnaryOp::Bitcast | UnaryOp::Opaque, _),
            ) => PointsTo::Unknown,
            // The arithmetic on a vector's lanes is not followed.
            Op::Compute(Expr::Unary(UnaryOp::Extract(_), _)) | Op::Machine(_) | Op::Assembly(_) => PointsTo::Mixed,
            Op::Compute(_) => PointsTo::Number,
            Op::Load(access) if access.cell.size() < 8 => PointsTo::Number,
            Op::Call(ref call) if call.direct_callee().is_some_and(|callee| allocates(callee, symbols)) => {
                PointsTo::Within(MemoryObject::Allocated(dest))
            }
            _ => PointsTo::Unknown,
        }
    }

    fn note_escapes(&mut self, statement: &Statement) {
        match &statement.op {
            Op::Compute(Expr::Compare(_)) | Op::CopyBytes { .. } | Op::ZeroBytes { .. } | Op::Check(_) => {}
            Op::Load(access) | Op::Store(access, _) => {
                let address = self.origin(access.base).plus(self.origin(access.index));
                [access.base, access.index].into_iter().for_each(|part| self.lose(part, address));
                if let Op::Store(_, value) = statement.op {
                    self.lose(value, PointsTo::Unknown);
                }
            }
            Op::Call(call) => {
                let passed = call.arguments.iter().filter_map(|argument| argument.as_value());
                passed.for_each(|value| self.lose(value, PointsTo::Unknown));
            }
            op => {
                let result = statement.dest().map_or(PointsTo::Unknown, |dest| self.origins[dest]);
                op.for_each_operand(|operand| self.lose(operand, result));
            }
        }
    }

    /// The operand flows into something of origin `into`.
    fn lose(&mut self, operand: Operand, into: PointsTo) {
        if let origin @ PointsTo::Within(object) = self.origin(operand)
            && origin != into
        {
            self.escaped.insert(object);
        }
    }
}

impl PointsTo {
    fn join(self, other: PointsTo) -> PointsTo {
        match (self, other) {
            _ if self == other => self,
            (PointsTo::Unset, known) | (known, PointsTo::Unset) => known,
            (PointsTo::Mixed, _) | (_, PointsTo::Mixed) => PointsTo::Mixed,
            _ => PointsTo::Unknown,
        }
    }

    fn or_number(self) -> PointsTo {
        if self == PointsTo::Unset { PointsTo::Number } else { self }
    }

    fn plus(self, other: PointsTo) -> PointsTo {
        match (self, other) {
            (PointsTo::Mixed, _) | (_, PointsTo::Mixed) | (PointsTo::Within(_), PointsTo::Within(_)) => PointsTo::Mixed,
            (within @ PointsTo::Within(_), _) | (_, within @ PointsTo::Within(_)) => within,
            (PointsTo::Number, PointsTo::Number) => PointsTo::Number,
            _ => PointsTo::Unknown,
        }
    }
}

fn allocates(callee: Symbol, symbols: &Symbols) -> bool {
    matches!(symbols[callee].library_name(), Some("malloc" | "calloc" | "aligned_alloc"))
}
