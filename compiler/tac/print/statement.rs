//! The text of operands, expressions and statements.
//!
//! An integer constant takes its type from where it stands. Where that says nothing it is `i32`, or `i64` with `L`.

use super::{Printer, comma_separated, quoted, symbol_word};
use crate::machine::constraint::register_name;
use crate::machine::form::Immediate;
use crate::tac::words::{MACHINE_PREFIX, Spelled, is_function_word};
use crate::tac::{
    Access, AliasClass, Argument, Assembly, BinaryOp, Call, Cell, Expr, KnownCallee, Op, Operand, Overflow, Spelling,
    Statement, Symbol, Tag, Test, Type, UnaryOp,
};

impl Printer<'_> {
    pub fn operand(&self, operand: Operand) -> String {
        match operand {
            Operand::Name(name) => self.function.names[name].to_string(),
            Operand::Symbol(..) if let Some(text) = self.fragment_constant(operand) => text.to_owned(),
            Operand::Slot(_, 0) | Operand::Symbol(_, 0) => format!("&{}", self.base(operand)),
            Operand::Slot(_, offset) | Operand::Symbol(_, offset) => format!("&{}[{offset}]", self.base(operand)),
            Operand::Int(_, value) => value.to_string(),
            Operand::Vector(vector, bytes) => {
                let shown = if operand.as_splat().is_some() { 1 } else { vector.lane_count().into() };
                let lane = |bits| self.operand(Operand::from_bits(vector.lane().ty(), bits));
                format!(
                    "{}({})",
                    Type::Vector(vector).word(),
                    comma_separated(vector.lanes_of(bytes).take(shown).map(lane))
                )
            }
            Operand::Float(ty, bits) => match operand.as_float() {
                Some(value) if value.is_finite() && ty == Type::F32 => format!("{:?}f", value as f32),
                Some(value) if value.is_finite() => format!("{value:?}"),
                _ => format!("{}({bits:#x})", ty.word()),
            },
        }
    }

    /// A string, or the `?` of an unknown condition.
    fn fragment_constant(&self, operand: Operand) -> Option<&str> {
        let fragment = self.function.fragment.as_deref()?;
        if fragment.is_unknown(operand) { Some("?") } else { fragment.string_at(operand) }
    }

    fn builtin(&self, op: &Op) -> Option<KnownCallee> {
        self.function.fragment.as_deref()?.builtin_of(op)
    }

    /// An operand in a place that does not tell its type.
    pub(super) fn typed_operand(&self, operand: Operand) -> String {
        match operand {
            Operand::Int(Type::I64, value) if !self.is_fragment() => format!("{value}L"),
            _ => self.operand(operand),
        }
    }

    /// An operand as it stands before `[` or `(`, where an object or function stands for its own address.
    fn base(&self, operand: Operand) -> String {
        match operand {
            Operand::Name(_) => self.operand(operand),
            Operand::Slot(slot, _) => self.function.slots[slot].spelling.to_string(),
            Operand::Symbol(symbol, _) => self.symbol(symbol),
            Operand::Int(..) | Operand::Float(..) | Operand::Vector(..) => format!("({})", self.operand(operand)),
        }
    }

    fn symbol(&self, symbol: Symbol) -> String {
        let name = &*self.symbols[symbol].name;
        if let Some(fragment) = &self.function.fragment {
            let owner = fragment.homes.iter().find(|&&(_, home)| home == symbol);
            return owner.map_or_else(|| name.to_owned(), |&(owner, _)| self.operand(owner.into()));
        }
        let word = symbol_word(name);
        if self.is_local(&word) { format!("@{word}") } else { word }
    }

    /// Whether `word` is, or looks like, a name or slot of the function.
    fn is_local(&self, word: &str) -> bool {
        let locals = self.locals.get_or_init(|| {
            let names = self.mentioned_names().into_iter().map(|name| &self.function.names[name]);
            let slots = self.mentioned_slots();
            let spellings = names.chain(slots.iter().map(|slot| &self.function.slots[slot].spelling));
            spellings.filter(|spelling| !matches!(spelling, Spelling::Temporary(_))).map(Spelling::to_string).collect()
        });
        locals.contains(word) || word.strip_prefix('t').is_some_and(|number| number.parse::<u32>().is_ok())
    }

    /// An expression whose result has the type `ty`.
    pub fn expr(&self, expr: &Expr, ty: Type) -> String {
        match *expr {
            Expr::Unary(op, operand) => self.unary(op, operand, ty),
            // `-5 ** 2` would be read as `-(5 ** 2)`.
            Expr::Binary(BinaryOp::Power, left, right, _) if self.operand(left).starts_with('-') => {
                format!("{} ** {}", self.base(left), self.operand(right))
            }
            // The algebra turns a difference into a sum, so that it needs rules for only one of them.
            Expr::Binary(BinaryOp::Add, left, Operand::Int(ty, addend), _)
                if addend < 0 && addend > i64::MIN >> (64 - 8 * ty.size()) =>
            {
                format!("{} - {}", self.operand(left), self.operand(Operand::Int(ty, -addend)))
            }
            Expr::Binary(op, left, right, _) => {
                let (word, left, right) = (op.word(), self.operand(left), self.operand(right));
                if is_function_word(word) {
                    format!("{word}({left}, {right})")
                } else {
                    format!("{left} {word} {right}")
                }
            }
            Expr::Compare(test) => self.test(test),
            Expr::Insert(vector, scalar, lane) => {
                format!("insert({}, {}, {lane})", self.operand(vector), self.operand(scalar))
            }
            Expr::Shuffle(first, second, picks) => {
                let lanes = ty.vector().into_iter().flat_map(|result| picks.lanes(result));
                let lanes = comma_separated(lanes.map(|lane| lane.map_or(-1, i16::from).to_string()));
                format!("shuffle({}, {}, {lanes})", self.operand(first), self.operand(second))
            }
            Expr::Select(condition, yes, no) => {
                format!("{} ? {} : {}", self.typed_operand(condition), self.operand(yes), self.operand(no))
            }
        }
    }

    fn unary(&self, op: UnaryOp, operand: Operand, ty: Type) -> String {
        let cast = |cell: Cell| format!("({}) {}", cell.word(), self.typed_operand(operand));
        match (op, op.word()) {
            (UnaryOp::IntToFloat, _) if self.is_fragment() => format!("(double) {}", self.operand(operand)),
            (UnaryOp::FloatToInt, _) if self.is_fragment() => format!("(int) {}", self.operand(operand)),
            (UnaryOp::Abs, _) if self.is_fragment() => format!("fabs({})", self.operand(operand)),
            (UnaryOp::Extend(Cell::I32), _) if operand.ty(&self.function.names) == Type::I32 => cast(ty.cell()),
            (UnaryOp::Extend(cell), _) => cast(cell),
            (UnaryOp::Extract(lane), _) => format!("extract({}, {lane})", self.operand(operand)),
            (_, "") => cast(ty.cell()),
            (_, word) if is_function_word(word) => format!("{word}({})", self.typed_operand(operand)),
            // `-5` would be read as a constant.
            (_, sign) if matches!(operand, Operand::Int(..) | Operand::Float(..)) => {
                format!("{sign}{}", self.base(operand))
            }
            (_, sign) => format!("{sign}{}", self.operand(operand)),
        }
    }

    pub fn test(&self, Test { relation, left, right }: Test) -> String {
        let left = if right.as_int().is_some() { self.typed_operand(left) } else { self.operand(left) };
        format!("{left} {} {}", relation.word(), self.operand(right))
    }

    /// `a[i]` or `*p`.
    pub fn access(&self, access: &Access) -> String {
        let (base, index) = (self.base(access.base), self.operand(access.index));
        match access.base {
            Operand::Slot(..) | Operand::Symbol(..) if self.is_fragment() => {
                let address = self.operand(access.base);
                if index == "0" { format!("*{address}") } else { format!("({address})[{index}]") }
            }
            Operand::Slot(_, 0) | Operand::Symbol(_, 0) => format!("{base}[{index}]"),
            Operand::Slot(_, offset) | Operand::Symbol(_, offset) => {
                format!("{base}[{index} {} {}]", if offset < 0 { '-' } else { '+' }, offset.unsigned_abs())
            }
            _ if self.is_dereference(access) => format!("*{base}"),
            _ => format!("{base}[{index}]"),
        }
    }

    /// Whether the access is written `*p`. A fragment's `a[0]` is not, since `*a` could reach more than the array.
    pub fn is_dereference(&self, access: &Access) -> bool {
        let Some(base) = access.base.as_name() else { return false };
        let is_array = match (&self.function.fragment, access.tag) {
            (Some(fragment), Tag::Reaches(reach)) => {
                !fragment.reaches[reach].every_array && fragment.reaches[reach].arrays.contains(&base)
            }
            _ => false,
        };
        access.index.as_int() == Some(0) && !is_array
    }

    /// An access, with its cell in front where the type of the value moved does not tell it.
    fn sized_access(&self, access: &Access, value: Type) -> String {
        let text = self.access(access);
        if self.is_fragment() || access.cell == value.cell() {
            text
        } else {
            format!("({}) {text}", access.cell.word())
        }
    }

    /// A statement without its [`notes`](Self::notes).
    pub fn statement(&self, statement: &Statement) -> String {
        if let (Some(KnownCallee::Read), Some(dest)) = (self.builtin(&statement.op), statement.dest()) {
            return format!("read {}", self.function.names[dest]);
        }
        let names = &self.function.names;
        let Some(&first) = statement.results.first() else { return self.op(&statement.op, Type::I64) };
        let results = comma_separated(statement.results.iter().map(|&name| names[name].to_string()));
        format!("{results} = {}", self.op(&statement.op, names.ty(first)))
    }

    /// An operation whose result, if it has one, has the type `ty`.
    pub fn op(&self, op: &Op, ty: Type) -> String {
        let text = |operand: &Operand| self.operand(*operand);
        match op {
            Op::Copy(value) => text(value),
            Op::Compute(expr) => self.expr(expr, ty),
            Op::Load(access) => self.sized_access(access, ty),
            Op::Store(access, value) => {
                format!(
                    "{} = {}",
                    self.sized_access(access, value.ty(&self.function.names)),
                    self.typed_operand(*value)
                )
            }
            Op::CopyBytes { to, from, size } => format!("copy_bytes({}, {}, {size})", text(to), text(from)),
            Op::ZeroBytes { to, size } => format!("zero_bytes({}, {size})", text(to)),
            Op::Call(call) => self.call(call, self.builtin(op)),
            Op::Assembly(assembly) => self.assembly(assembly),
            Op::Atomic(atomic) => {
                let operands = comma_separated(atomic.operands.iter().map(text));
                format!("{}({}, {operands})", atomic.action.word(), atomic.cell.word())
            }
            Op::Machine(machine) => {
                let inputs = machine.inputs.iter().map(|&input| self.typed_operand(input));
                let has_immediate = machine.opcode.form().immediate != Immediate::None;
                let operands = comma_separated(inputs.chain(has_immediate.then(|| machine.immediate.to_string())));
                format!("{MACHINE_PREFIX}{}({operands})", machine.opcode.name())
            }

            Op::Param(value) => format!("param {}", text(value)),
            Op::Check(check) => {
                format!(
                    "check({}, {}, {}, {})",
                    text(&check.address),
                    check.size,
                    text(&check.handler),
                    text(&check.site)
                )
            }
            Op::VaStart(list) => format!("va_start({})", text(list)),
            Op::Alloca(size) => format!("alloca({})", text(size)),
            Op::SaveStack => "save_stack()".to_owned(),
            Op::FrameAddress => "frame_address()".to_owned(),
            Op::ThreadPointer => "thread_pointer()".to_owned(),
            Op::Fence => "fence()".to_owned(),
            Op::Trap => "trap()".to_owned(),
            Op::RestoreStack(top) => format!("restore_stack({})", text(top)),
            // As books write it: the operands stand in the order of their predecessors.
            Op::Phi(incoming) if self.is_fragment() => {
                let mut incoming = incoming.clone();
                incoming.sort_unstable();
                format!("φ({})", comma_separated(incoming.iter().map(|(_, value)| text(value))))
            }
            Op::Phi(incoming) => {
                let incoming = incoming.iter().map(|(from, value)| format!("{}: {}", self.label(*from), text(value)));
                format!("φ({})", comma_separated(incoming))
            }
        }
    }

    /// `asm("addl %1, %0", "+r" 4 x, "ri" 4 1, clobber "rcx")`
    fn assembly(&self, assembly: &Assembly) -> String {
        let operands = assembly.operands.iter().map(|operand| {
            let input = operand.input.map_or(String::new(), |input| format!(" {}", self.typed_operand(input)));
            format!("{} {}{input}", quoted(operand.text.as_bytes()), operand.size)
        });
        let registers = (0..32).filter(|number| assembly.clobbers >> number & 1 == 1).map(|own| register_name(own, 8));
        let clobbers = registers.chain(assembly.clobbers_memory.then(|| "memory".to_owned()));
        let rest = operands.chain(clobbers.map(|name| format!("clobber \"{name}\"")));
        format!("asm({})", comma_separated([quoted(assembly.template.as_bytes())].into_iter().chain(rest)))
    }

    fn call(&self, call: &Call, builtin: Option<KnownCallee>) -> String {
        let callee = match call.callee {
            Operand::Symbol(_, 0) | Operand::Name(_) => self.base(call.callee),
            other => format!("({})", self.operand(other)),
        };
        if self.is_fragment() {
            let operands = comma_separated(call.arguments.iter().map(|argument| self.operand(argument.operand())));
            return match builtin {
                Some(KnownCallee::Read) => "read()".to_owned(),
                Some(KnownCallee::Print) => format!("print {operands}"),
                Some(KnownCallee::Nop) => "nop".to_owned(),
                Some(KnownCallee::Unknown) => "?".to_owned(),
                Some(KnownCallee::Use) => format!("... = {operands}"),
                _ if call.arguments.is_empty() => format!("call {callee}, {}", call.params),
                _ => format!("{callee}({operands})"),
            };
        }
        let arguments = call.arguments.iter().map(|&argument| match argument {
            Argument::Value(value) => self.typed_operand(value),
            Argument::Bytes { address, size, align } => format!("bytes({}, {size}, {align})", self.operand(address)),
        });
        let tail = if call.tail { "tail " } else { "" };
        format!("{tail}call {callee}({})", comma_separated(arguments))
    }

    /// What a typed program says of an operation in braces after it: what the source language promised.
    pub(super) fn notes(&self, op: &Op) -> String {
        let mut notes = Vec::new();
        match op {
            Op::Compute(Expr::Binary(.., Overflow::Never)) => notes.push("signed".to_owned()),
            Op::Assembly(assembly) if assembly.is_volatile => notes.push("volatile".to_owned()),
            Op::Call(call) if call.variadic => notes.push("variadic".to_owned()),
            Op::Load(access) | Op::Store(access, _) => {
                notes.extend(access.volatile.then(|| "volatile".to_owned()));
                if let Tag::Typed { class, member } = access.tag {
                    notes.extend((class != AliasClass::Any).then(|| class.word().to_owned()));
                    notes.extend(member.map(|offset| format!("member {offset}")));
                }
            }
            _ => {}
        }
        comma_separated(notes)
    }
}
