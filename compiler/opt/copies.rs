//! Copy propagation: where the copy `x = y` is *available*, `y` is read in place of `x`.
//!
//! A copy is available if every path from the entry makes it, and assigns neither name afterwards. That is a forward
//! problem about all paths, like that of available expressions.
//!
//! ```text
//! x = t3              x = t3
//! a[t2] = t5          a[t2] = t5
//! a[t4] = x           a[t4] = t3
//! ```
//!
//! The copy stays, and `dead` can often remove it then. No level runs this pass, since `dag` and `gvn` do the same on
//! their way. It is for seeing this one step alone.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::context::Context;
use crate::analysis::BitSet;
use crate::analysis::dataflow::{Direction, Problem};
use crate::tac::{Function, Name, Op, Operand, Statement};

/// A function's copies from name to name, each with a bit.
#[derive(Default)]
struct Copies {
    bits: FxHashMap<(Name, Name), u32>,
    sources: Vec<Name>,
    /// For each name, the copies that assign it, and those that have it on either side.
    assigning: SecondaryMap<Name, BitSet>,
    mentioning: SecondaryMap<Name, BitSet>,
}

pub fn run(function: &mut Function, context: &Context<'_>) {
    let (copies, graph) = (Copies::of(function), context.graph(function));
    let mut problem = Problem::on_all_paths(Direction::Forward, &graph, copies.sources.len());
    for (block, body) in &function.blocks {
        for statement in &body.statements {
            copies.killed_by(statement, function).for_each(|killed| problem.killed[block].union_with(killed));
            copies.step_over(statement, function, &mut problem.generated[block]);
        }
    }
    let mut solution = problem.solve(&graph, |_| ());
    for &block in graph.reverse_postorder() {
        let available = &mut solution.arriving[block];
        let mut body = function.blocks[block].clone();
        for (statement, written) in body.statements.iter_mut().zip(&function.blocks[block].statements) {
            statement.op.for_each_operand_mut(|operand| copies.propagate(operand, available));
            if statement != written {
                context.note(function, written.span, |print| {
                    format!(
                        "`{}` becomes `{}`: a copy is available",
                        print.statement(written),
                        print.statement(statement)
                    )
                });
            }
            copies.step_over(written, function, available);
        }
        body.terminator.for_each_operand_mut(|operand| copies.propagate(operand, available));
        if body.terminator != function.blocks[block].terminator {
            context.note(function, body.span, |_| "the jump reads the source of a copy that is available".to_owned());
        }
        function.blocks[block] = body;
    }
}

/// The two sides of `x = y`.
fn sides(statement: &Statement) -> Option<(Name, Name)> {
    let Op::Copy(Operand::Name(source)) = statement.op else { return None };
    statement.dest().filter(|&dest| dest != source).map(|dest| (dest, source))
}

impl Copies {
    fn of(function: &Function) -> Copies {
        let mut copies = Copies::default();
        for (dest, source) in function.statements().filter_map(sides) {
            let bit = *copies.bits.entry((dest, source)).or_insert_with(|| {
                copies.sources.push(source);
                copies.sources.len() as u32 - 1
            });
            copies.assigning[dest].insert(bit);
            [dest, source].into_iter().for_each(|name| copies.mentioning[name].insert(bit));
        }
        copies
    }

    /// In a fragment, a store or a call may assign names too.
    fn killed_by<'a>(&'a self, statement: &'a Statement, function: &'a Function) -> impl Iterator<Item = &'a BitSet> {
        statement.results.iter().chain(function.names_changed(&statement.op)).map(|&name| &self.mentioning[name])
    }

    /// Turns what is available before the statement into what is available after it.
    fn step_over(&self, statement: &Statement, function: &Function, available: &mut BitSet) {
        self.killed_by(statement, function).for_each(|killed| available.subtract(killed));
        sides(statement).inspect(|sides| available.insert(self.bits[sides]));
    }

    /// It follows a chain of copies to its start. There is no cycle, since the last copy of one would kill the first.
    fn propagate(&self, operand: &mut Operand, available: &BitSet) {
        while let Operand::Name(name) = operand
            && let Some(bit) = self.assigning[*name].iter().find(|&bit| available.contains(bit))
        {
            *name = self.sources[bit as usize];
        }
    }
}
