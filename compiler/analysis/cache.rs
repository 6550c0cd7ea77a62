//! The analyses that most passes start from, each kept until a pass says that it has changed what they describe.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::definitions::Definitions;
use super::{Dominators, FlowGraph, Loops, Pointers};
use crate::tac::{Function, Symbols};

/// How deep a change to a function goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Changed {
    /// Statements or the operands of jumps, but no edge.
    Statements,
    /// Blocks or edges, and perhaps statements too.
    Graph,
}

/// For one function. A pass may hold on to an analysis while it edits: it then has a picture of the code as it was.
#[derive(Default)]
pub struct Cache {
    graph: Cached<FlowGraph>,
    dominators: Cached<Dominators>,
    loops: Cached<Loops>,
    definitions: Cached<Definitions>,
    pointers: Cached<Pointers>,
    /// The deepest change that was told since [`Cache::take_change`] was last called.
    change: Cell<Option<Changed>>,
}

struct Cached<T>(RefCell<Option<Rc<T>>>);

impl<T> Default for Cached<T> {
    fn default() -> Cached<T> {
        Cached(RefCell::new(None))
    }
}

impl<T> Cached<T> {
    fn get_or(&self, analyse: impl FnOnce() -> T) -> Rc<T> {
        Rc::clone(self.0.borrow_mut().get_or_insert_with(|| Rc::new(analyse())))
    }

    fn clear(&self) {
        self.0.take();
    }
}

impl Cache {
    pub fn graph(&self, function: &Function) -> Rc<FlowGraph> {
        self.graph.get_or(|| FlowGraph::of(function))
    }

    pub fn dominators(&self, function: &Function) -> Rc<Dominators> {
        self.dominators.get_or(|| Dominators::of(&self.graph(function)))
    }

    pub fn loops(&self, function: &Function) -> Rc<Loops> {
        self.loops.get_or(|| {
            let graph = self.graph(function);
            if graph.has_cycle() { Loops::of(&graph, &self.dominators(function)) } else { Loops::default() }
        })
    }

    pub fn definitions(&self, function: &Function) -> Rc<Definitions> {
        self.definitions.get_or(|| Definitions::of(function))
    }

    pub fn pointers(&self, function: &Function, symbols: &Symbols) -> Rc<Pointers> {
        self.pointers.get_or(|| Pointers::of(function, &self.graph(function), symbols))
    }

    /// Drops what the change makes stale.
    pub fn invalidate(&self, changed: Changed) {
        self.change.update(|earlier| earlier.max(Some(changed)));
        self.definitions.clear();
        self.pointers.clear();
        if changed == Changed::Graph {
            self.graph.clear();
            self.dominators.clear();
            self.loops.clear();
        }
    }

    pub fn has_change(&self) -> bool {
        self.change.get().is_some()
    }

    pub fn take_change(&self) -> Option<Changed> {
        self.change.take()
    }

    /// For `--verify`: whether what is kept is what a new analysis would find. The rest is derived from these.
    pub fn is_current(&self, function: &Function) -> bool {
        let (graph, definitions) = (self.graph.0.borrow(), self.definitions.0.borrow());
        graph.as_deref().is_none_or(|graph| *graph == FlowGraph::of(function))
            && definitions.as_deref().is_none_or(|definitions| *definitions == Definitions::of(function))
    }
}
