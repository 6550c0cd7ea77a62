//! A function: its parameters, names, frame slots and basic blocks.

use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap, entity_impl};

use super::debug::FunctionDebug;
use super::frame_state::FrameStates;
use super::{
    Effects, Fragment, Name, Names, Op, Operand, Spelling, Statement, Symbol, Symbols, Terminator, Test, Text, Type,
};
use crate::machine::Features;
use crate::source::Span;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Block(u32);
entity_impl!(Block, "block");

impl Block {
    /// Control starts in the first block. Other blocks may jump back to it.
    pub const FIRST: Block = Block(0);
    /// In a [`Listing`](super::Listing), the target that stands for the following line.
    pub const NEXT: Block = Block(u32::MAX - 1);

    /// The next in program order.
    pub fn following(self) -> Block {
        Block(self.0 + 1)
    }
}

/// In program order.
pub type Blocks = PrimaryMap<Block, BasicBlock>;

/// A piece of the stack frame.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Slot(u32);
entity_impl!(Slot, "slot");

#[derive(Clone, Debug)]
pub struct SlotInfo {
    pub spelling: Spelling,
    pub size: u64,
    pub align: u32,
}

#[derive(Clone, Debug)]
pub struct Function {
    pub symbol: Symbol,
    /// The function's name in its definition.
    pub span: Span,
    pub parameters: Vec<Parameter>,
    pub variadic: bool,
    /// What each `Return` gives. A narrow integer is extended by both sides: other compilers may not have done it.
    pub results: Vec<Type>,
    pub inlining: Inlining,
    pub entry: EntryRules,
    /// What its code may use of the processor.
    pub features: Features,
    pub names: Names,
    pub slots: PrimaryMap<Slot, SlotInfo>,
    pub blocks: Blocks,
    pub form: Form,
    pub fragment: Option<Box<Fragment>>,
    pub debug: Option<Box<FunctionDebug>>,
    pub frame_states: Option<Box<FrameStates>>,
}

/// The counterpart of an [`Argument`](super::Argument).
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Parameter {
    Value {
        name: Name,
        restrict: bool,
    },
    /// The slot is the caller's copy on the stack.
    Bytes(Slot),
}

/// What the source asks of a function's address and prologue.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct EntryRules {
    pub align: Option<u32>,
    /// The caller may not have aligned the stack as the ABI demands.
    pub realigns_stack: bool,
    pub stack_protection: StackProtection,
    /// The slot that must lie above all others, once the function has been given a canary.
    pub canary: Option<Slot>,
    pub cleanups: Option<Cleanups>,
}

/// What is to be done when an exception or `pthread_exit` unwinds the function's frame. The function keeps a list of
/// that in memory, so its flow graph needs no edges for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cleanups {
    /// Points to the first entry of the list.
    pub head: Slot,
    /// The *personality routine*, which the unwinder calls for the frame. It is told how far `head` lies below the
    /// frame pointer.
    pub personality: Symbol,
}

/// Whether the frame gets a canary, which shows on return that a buffer has overflowed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum StackProtection {
    /// As `-fstack-protector` and its kin say.
    #[default]
    Unstated,
    Wanted,
    Refused,
}

/// What the source says about inlining a function.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Inlining {
    #[default]
    Unstated,
    Hinted,
    Always,
    Never,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Form {
    /// A name may be assigned many times, and there are no φs.
    #[default]
    Plain,
    /// Each name is assigned at most once, by a statement that dominates its uses.
    Ssa,
}

#[derive(Clone, Debug, PartialEq)]
pub struct BasicBlock {
    /// The label that the source gave it. Copies of a block share it, so a printer must tell them apart.
    pub label: Option<Text>,
    pub statements: Vec<Statement>,
    pub terminator: Terminator,
    /// The terminator's place in the source.
    pub span: Span,
}

impl BasicBlock {
    pub fn new(statements: Vec<Statement>, terminator: Terminator, span: Span) -> BasicBlock {
        BasicBlock { label: None, statements, terminator, span }
    }

    /// How many numbered statements it has, a closing jump included.
    pub fn len(&self) -> usize {
        self.statements.len() + usize::from(self.terminator.is_statement())
    }

    /// Whether this is the node `EXIT`: an empty block that ends a fragment.
    pub fn is_exit(&self) -> bool {
        self.statements.is_empty() && matches!(self.terminator, Terminator::Exit(_))
    }

    /// The label, if the block only stands for one that lies outside a fragment.
    pub fn outside_label(&self) -> Option<&str> {
        if let (Terminator::Exit(label), []) = (&self.terminator, &self.statements[..]) {
            label.as_deref()
        } else {
            None
        }
    }

    /// Whether getting here is impossible.
    pub fn is_unreachable(&self) -> bool {
        self.statements.is_empty() && self.terminator == Terminator::Unreachable
    }

    pub fn phi_count(&self) -> usize {
        self.statements.iter().take_while(|statement| statement.is_phi()).count()
    }

    /// Each φ's name and incoming values.
    pub fn phis(&self) -> impl Iterator<Item = (Name, &[(Block, Operand)])> {
        self.statements.iter().map_while(|statement| match &statement.op {
            Op::Phi(incoming) => Some((statement.dest()?, incoming.as_slice())),
            _ => None,
        })
    }

    pub fn phis_mut(&mut self) -> impl Iterator<Item = (Name, &mut Vec<(Block, Operand)>)> {
        self.statements.iter_mut().map_while(|statement| match &mut statement.op {
            Op::Phi(incoming) => Some((statement.results[0], incoming)),
            _ => None,
        })
    }

    pub fn for_each_operand(&self, mut visit: impl FnMut(Operand)) {
        self.statements.iter().for_each(|statement| statement.op.for_each_operand(&mut visit));
        self.terminator.for_each_operand(visit);
    }

    pub fn for_each_operand_mut(&mut self, mut visit: impl FnMut(&mut Operand)) {
        self.statements.iter_mut().for_each(|statement| statement.op.for_each_operand_mut(&mut visit));
        self.terminator.for_each_operand_mut(visit);
    }

    /// Those of the statements, and then the terminator's.
    pub fn spans_mut(&mut self) -> impl Iterator<Item = &mut Span> {
        self.statements.iter_mut().map(|statement| &mut statement.span).chain([&mut self.span])
    }

    /// Renames every name that the block reads or assigns.
    pub fn rename(&mut self, mut rename: impl FnMut(Name) -> Name) {
        self.for_each_operand_mut(|operand| {
            if let Operand::Name(name) = operand {
                *name = rename(*name);
            }
        });
        self.statements.iter_mut().flat_map(|statement| &mut *statement.results).for_each(|dest| *dest = rename(*dest));
    }

    /// Renames every block that this one mentions, as a target or in a φ.
    pub fn rename_blocks(&mut self, mut rename: impl FnMut(Block) -> Block) {
        self.terminator.for_each_target_mut(|target| *target = rename(*target));
        for (_, incoming) in self.phis_mut() {
            incoming.iter_mut().for_each(|(from, _)| *from = rename(*from));
        }
    }
}

impl Function {
    /// A function with no parameters, results or blocks yet.
    pub fn new(symbol: Symbol, span: Span) -> Function {
        Function {
            symbol,
            span,
            parameters: Vec::new(),
            variadic: false,
            results: Vec::new(),
            inlining: Inlining::Unstated,
            entry: EntryRules::default(),
            features: Features::BASELINE,
            names: Names::default(),
            slots: PrimaryMap::new(),
            blocks: Blocks::new(),
            form: Form::Plain,
            fragment: None,
            debug: None,
            frame_states: None,
        }
    }

    /// What a fragment's author calls the block, or else its [counted name](Self::counted_block_name).
    pub fn block_name(&self, block: Block) -> String {
        let authors = self.fragment.as_ref().map_or(&[][..], |fragment| &fragment.written.block_names);
        let label = &self.blocks[block].label;
        // Copies of a block share its label.
        let is_original = || self.blocks.values().take(block.index()).all(|earlier| earlier.label != *label);
        if let Some(name) = label.as_ref().filter(|label| authors.contains(label) && is_original()) {
            return name.to_string();
        }
        let counted = self.counted_block_name(block);
        if authors.iter().any(|name| **name == counted) { counted + "'" } else { counted }
    }

    /// `B1`, `B2`, ... or `EXIT`.
    pub fn counted_block_name(&self, block: Block) -> String {
        if self.blocks[block].is_exit() { "EXIT".to_owned() } else { format!("B{}", block.index() + 1) }
    }

    /// The number of each block's first statement, counting from 1.
    pub fn first_numbers(&self) -> SecondaryMap<Block, u32> {
        let mut numbers = SecondaryMap::with_capacity(self.blocks.len());
        let mut next = 1;
        for (block, body) in &self.blocks {
            numbers[block] = next;
            next += body.len() as u32;
        }
        numbers
    }

    /// What a fragment's author calls each statement, in order, unless that is just its number. The statements that
    /// one line was split into get letters: `4a`, `4b`.
    pub fn written_numbers(&self) -> Option<Vec<String>> {
        let fragment = self.fragment.as_ref().filter(|fragment| !fragment.is_rewritten)?;
        let spans = self.blocks.values().flat_map(|block| {
            block
                .statements
                .iter()
                .map(|statement| statement.span)
                .chain(block.terminator.is_statement().then_some(block.span))
        });
        fragment.written.numbers_at(spans)
    }

    /// Whether the name only carries a value within an expression, as far as its spelling tells.
    pub fn is_temporary(&self, name: Name) -> bool {
        self.names.is_temporary(name)
            || self.fragment.as_ref().is_some_and(|fragment| fragment.written.temporaries.contains(name))
    }

    pub fn statement_count(&self) -> usize {
        self.blocks.values().map(BasicBlock::len).sum()
    }

    /// Every statement but the terminators, in program order.
    pub fn statements(&self) -> impl Iterator<Item = &Statement> {
        self.blocks.values().flat_map(|block| &block.statements)
    }

    /// Each name that a statement assigns, as often as it does, in program order.
    pub fn assigned_names(&self) -> impl Iterator<Item = Name> {
        self.statements().flat_map(|statement| &*statement.results).copied()
    }

    /// Whether it is a classroom exercise, which has fewer operators than C and no addressing modes.
    pub fn is_fragment(&self) -> bool {
        self.fragment.is_some()
    }

    /// The fragment, unless it is in SSA form, where loads and stores of the homes stand in for its rules about names.
    pub fn fragment_rules(&self) -> Option<&Fragment> {
        self.fragment.as_deref().filter(|_| self.form == Form::Plain)
    }

    /// The names that `op` may touch without mentioning them. This list and the next three are empty but in a fragment.
    pub fn names_reached(&self, op: &Op) -> &[Name] {
        self.fragment_rules().map_or(&[], |fragment| fragment.names_reached(op))
    }

    /// Those of them that it may assign.
    pub fn names_changed(&self, op: &Op) -> &[Name] {
        if let Op::Load(_) = op { &[] } else { self.names_reached(op) }
    }

    /// The names whose values matter once the code has ended.
    pub fn live_on_exit(&self) -> &[Name] {
        self.fragment_rules().map_or(&[], |fragment| &fragment.live_out)
    }

    /// The names that live in a symbol, each with that symbol.
    pub fn homes(&self) -> &[(Name, Symbol)] {
        self.fragment.as_ref().map_or(&[], |fragment| &fragment.homes)
    }

    /// What must hold for control to pass from `from` to `to`.
    pub fn test_on_edge(&self, from: Block, to: Block) -> Option<Test> {
        match self.blocks[from].terminator {
            Terminator::Branch { yes, no, .. } if yes == no => None,
            Terminator::Branch { test, yes, .. } if yes == to => Some(test),
            Terminator::Branch { test, .. } => test.negated(test.left.ty(&self.names)),
            _ => None,
        }
    }

    /// Whether it calls `setjmp` or the like.
    pub fn may_return_twice(&self, symbols: &Symbols) -> bool {
        self.statements()
            .any(|statement| matches!(&statement.op, Op::Call(call) if call.effects(symbols) == Effects::ReturnsTwice))
    }

    pub fn parameter_names(&self) -> impl Iterator<Item = Name> {
        self.parameters.iter().filter_map(|parameter| match *parameter {
            Parameter::Value { name, .. } => Some(name),
            Parameter::Bytes(_) => None,
        })
    }

    pub fn for_each_operand(&self, mut visit: impl FnMut(Operand)) {
        self.blocks.values().for_each(|block| block.for_each_operand(&mut visit));
    }

    /// The symbols that it mentions, once for each mention.
    pub fn symbols(&self) -> Vec<Symbol> {
        let mut symbols = Vec::new();
        self.for_each_operand(|operand| {
            if let Operand::Symbol(symbol, _) = operand {
                symbols.push(symbol);
            }
        });
        symbols.extend(self.homes().iter().map(|&(_, home)| home));
        symbols
    }
}

impl EntryRules {
    /// Slots lie at fixed distances from where the stack was on entry, so the frame can promise no stricter alignment.
    pub fn assured_alignment(&self) -> u32 {
        if self.realigns_stack { 8 } else { 16 }
    }
}
