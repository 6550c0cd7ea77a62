//! What a pass over loop nests knows of a function, which stays as it is until all replacements have been built.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use cranelift_entity::EntityRef;

use crate::analysis::alias::Aliases;
use crate::analysis::definitions::{Definitions, Site, uses};
use crate::analysis::{Lists, LoopId, Pointers};
use crate::machine::Opcode;
use crate::opt::context::Context;
use crate::opt::nest::Nest;
use crate::source::Span;
use crate::tac::{Block, Expr, Function, Name, Operand, Slot, SlotInfo, Type};

pub struct Workshop<'a> {
    pub function: &'a Function,
    pub nest: &'a Nest,
    pub context: &'a Context<'a>,
    /// These are kept here, since the first remark on a change empties the context's cache.
    definitions: OnceCell<Rc<Definitions>>,
    pointers: OnceCell<Rc<Pointers>>,
    uses: OnceCell<Lists<Name, Site>>,
    additions: RefCell<Additions>,
}

/// The names and slots that the function is to gain, numbered on from its own.
#[derive(Default)]
pub struct Additions {
    /// Each with the name that it is to be spelled like.
    names: Vec<(Type, Option<Name>)>,
    slot_sizes: Vec<u64>,
}

impl Additions {
    pub fn add_to(self, function: &mut Function) {
        for (ty, model) in self.names {
            match model {
                Some(model) => function.names.version_of_type(model, ty),
                None => function.names.temporary(ty),
            };
        }
        for size in self.slot_sizes {
            function.slots.push(SlotInfo { spelling: function.names.temporary_spelling(), size, align: 16 });
        }
    }
}

impl<'a> Workshop<'a> {
    pub fn new(function: &'a Function, nest: &'a Nest, context: &'a Context<'a>) -> Workshop<'a> {
        let (definitions, pointers, uses, additions) = Default::default();
        Workshop { function, nest, context, definitions, pointers, uses, additions }
    }

    pub fn finish(self) -> Additions {
        self.additions.into_inner()
    }

    /// If `build` gives nothing, the names and slots that it made are forgotten.
    pub fn attempt<T>(&self, build: impl FnOnce() -> Option<T>) -> Option<T> {
        let (names, slots) = (self.additions.borrow().names.len(), self.additions.borrow().slot_sizes.len());
        build().or_else(|| {
            self.additions.borrow_mut().names.truncate(names);
            self.additions.borrow_mut().slot_sizes.truncate(slots);
            None
        })
    }

    pub fn temporary(&self, ty: Type) -> Name {
        self.new_name(ty, None)
    }

    pub fn version_of(&self, name: Name) -> Name {
        self.new_name(self.type_of(name.into()), Some(name))
    }

    pub fn new_name(&self, ty: Type, model: Option<Name>) -> Name {
        let names = &mut self.additions.borrow_mut().names;
        names.push((ty, model));
        Name::new(self.function.names.len() + names.len() - 1)
    }

    /// The address of a new slot.
    pub fn slot(&self, size: u64) -> Operand {
        let sizes = &mut self.additions.borrow_mut().slot_sizes;
        sizes.push(size);
        Operand::Slot(Slot::new(self.function.slots.len() + sizes.len() - 1), 0)
    }

    pub fn type_of(&self, operand: Operand) -> Type {
        operand.ty_given(|name| match name.index().checked_sub(self.function.names.len()) {
            Some(at) => self.additions.borrow().names[at].0,
            None => self.function.names.ty(name),
        })
    }

    pub fn definitions(&self) -> &Definitions {
        self.definitions.get_or_init(|| self.context.definitions(self.function))
    }

    pub fn pointers(&self) -> &Rc<Pointers> {
        self.pointers.get_or_init(|| self.context.cache.pointers(self.function, self.context.symbols))
    }

    pub fn aliases(&self) -> Aliases<'a> {
        Aliases::of(self.function, Rc::clone(self.pointers()), &self.context.facts.globals)
    }

    /// The expression behind the operand, if its operands can be read at `block` too. Those of one in an earlier loop
    /// cannot: that loop may be replaced, and then keeps only the names that are read after it now.
    pub fn expr_at(&self, block: Block, operand: Operand) -> Option<Expr> {
        let (loops, home) = (&self.nest.loops, self.definitions().block(operand)?);
        self.definitions().expr(operand).filter(|_| loops.innermost(home).is_none_or(|id| loops.contains(id, block)))
    }

    /// The names that are assigned in the loop and read after it.
    pub fn live_out(&self, id: LoopId) -> Vec<Name> {
        let (loops, uses) = (&self.nest.loops, self.uses.get_or_init(|| uses(self.function)));
        let statements = loops[id].blocks.iter().flat_map(|&block| &self.function.blocks[block].statements);
        let is_read_after = |&name: &Name| uses[name].iter().any(|site| !loops.contains(id, site.block));
        statements.flat_map(|statement| &*statement.results).copied().filter(is_read_after).collect()
    }

    /// Whether the function may use the row on vectors of this many bytes.
    pub fn allows(&self, opcode: Opcode, size: u32) -> bool {
        self.function.features.has(opcode.feature(size))
    }

    pub fn span_of(&self, id: LoopId) -> Span {
        self.nest.span(self.function, id)
    }

    /// Whether the loop is to be left as it is.
    pub fn is_settled(&self, id: LoopId) -> bool {
        let mut phis = self.function.blocks[self.nest.header(id)].phis();
        self.nest.is_short(self.function, id)
            || phis.any(|(name, _)| self.context.facts.settled.contains(&(self.function.symbol, name)))
    }
}
