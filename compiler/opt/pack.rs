//! Packing: one name for values that are never live together, by [colouring](Colouring) the interference graph.
//!
//! ```text
//! t1 = a * a          t1 = a * a
//! t2 = t1 + b         t1 = t1 + b         t1 is dead once t2 is assigned
//! t3 = c * c          t3 = c * c          but t2 is still live here
//! x = t2 + t3         x = t1 + t3
//! ```

use std::collections::BTreeMap;

use cranelift_entity::{EntitySet, SecondaryMap};

use super::context::Context;
use crate::analysis::dataflow::colouring::Colouring;
use crate::analysis::{BitSet, Changed, FlowGraph, Interference, Liveness};
use crate::tac::{Block, Function, Name, Op, Operand, Type};

/// Temporaries and variables are coloured apart, as is each type. The names of one colour then become the first of
/// them.
pub fn run(function: &mut Function, context: &Context<'_>) {
    let mut packing = NameGroups::of(function);
    let (mut classes, mut seen) = (BTreeMap::<(Type, bool), Vec<Name>>::new(), EntitySet::new());
    for name in function.assigned_names().filter(|&name| seen.insert(name) && !packing.reached.contains(name)) {
        classes.entry((function.names.ty(name), function.is_temporary(name))).or_default().push(name);
    }
    for names in classes.values() {
        let colouring = Colouring::of(&packing.interference, names, None);
        let mut leaders: Vec<Option<Name>> = vec![None; colouring.count as usize];
        for &name in names {
            let colour = colouring.colours[name].expect("with no limit nothing is spilled");
            let leader = leaders[colour as usize].get_or_insert(name);
            if packing.can_join(function, *leader, name) {
                context.note(function, function.span, |_| {
                    let (leader, name) = (&function.names[*leader], &function.names[name]);
                    format!("{leader} and {name} share a name: they got one colour, being never live together")
                });
                *leader = packing.join(*leader, name);
            }
        }
    }
    packing.rename(function);
    context.changed(Changed::Statements);
}

/// Gives the two sides of each copy one name where they do not interfere, and so removes the copy.
pub fn coalesce_copies(function: &mut Function) {
    let mut packing = NameGroups::of(function);
    for statement in function.statements() {
        let (Some(dest), &Op::Copy(Operand::Name(source))) = (statement.dest(), &statement.op) else { continue };
        let (dest, source) = (packing.leader(dest), packing.leader(source));
        if packing.can_join(function, dest, source) {
            packing.join(dest, source);
        }
    }
    packing.rename(function);
}

/// Names in groups, each of which goes by its leader.
struct NameGroups {
    interference: Interference,
    joined: SecondaryMap<Name, Option<Name>>,
    /// For a leader: its group, and all that interferes with any of the group.
    members: SecondaryMap<Name, Vec<Name>>,
    neighbours: SecondaryMap<Name, BitSet>,
    /// These mean something outside the function, and must keep their spelling.
    pinned: EntitySet<Name>,
    /// Pointers may change these, so they hold nothing else.
    reached: EntitySet<Name>,
}

impl NameGroups {
    fn of(function: &Function) -> NameGroups {
        let liveness = Liveness::of(function, &FlowGraph::of(function));
        let interference = Interference::of(function, &liveness);
        let (mut members, mut neighbours) = (SecondaryMap::new(), SecondaryMap::<Name, BitSet>::new());
        for name in function.names.keys() {
            members[name] = vec![name];
            interference.neighbours(name).for_each(|other| neighbours[name].insert(other.as_u32()));
        }
        let (mut pinned, mut reached) = (EntitySet::new(), EntitySet::new());
        pinned.extend(liveness.live_in(Block::FIRST).chain(function.parameter_names()));
        pinned.extend(function.live_on_exit().iter().copied());
        reached.extend(function.statements().flat_map(|statement| function.names_reached(&statement.op)).copied());
        NameGroups { interference, joined: SecondaryMap::new(), members, neighbours, pinned, reached }
    }

    fn leader(&self, name: Name) -> Name {
        self.joined[name].unwrap_or(name)
    }

    fn can_join(&self, function: &Function, one: Name, other: Name) -> bool {
        one != other
            && function.names.ty(one) == function.names.ty(other)
            && !(self.pinned.contains(one) && self.pinned.contains(other))
            && !(self.reached.contains(one) || self.reached.contains(other))
            && self.members[other].iter().all(|member| !self.neighbours[one].contains(member.as_u32()))
    }

    /// Joins the groups of two leaders, and gives the leader of both.
    fn join(&mut self, one: Name, other: Name) -> Name {
        let (leader, follower) = if self.pinned.contains(other) { (other, one) } else { (one, other) };
        let neighbours = std::mem::take(&mut self.neighbours[follower]);
        self.neighbours[leader].union_with(&neighbours);
        for member in std::mem::take(&mut self.members[follower]) {
            self.joined[member] = Some(leader);
            self.members[leader].push(member);
        }
        leader
    }

    fn rename(&self, function: &mut Function) {
        for block in function.blocks.values_mut() {
            block.rename(|name| self.leader(name));
            block
                .statements
                .retain(|statement| statement.dest().is_none_or(|dest| statement.op != Op::Copy(dest.into())));
        }
    }
}
