//! A fragment on its way into SSA form and back.
//!
//! SSA knows no names that matter after the end, nor any that change behind a pointer. *Opening* a fragment spells
//! those out: inputs become parameters, results are stored in their homes on exit, and a name that a pointer or call
//! may reach is loaded and stored at each mention. *Closing* turns those loads and stores back into names.

use cranelift_entity::SecondaryMap;

use crate::analysis::definitions::use_counts;
use crate::analysis::{Changed, FlowGraph, Liveness};
use crate::opt::context::Context;
use crate::opt::{dag, dead, pack};
use crate::tac::{
    Access, Block, Call, Function, KnownCallee, Name, Op, Operand, Parameter, Reach, Statement, Tag, Terminator, Type,
};

pub fn open(function: &mut Function) {
    let inputs: Vec<Name> = Liveness::of(function, &FlowGraph::of(function)).live_in(Block::FIRST).collect();
    let (mut is_assigned, mut is_reached) = (SecondaryMap::<Name, bool>::new(), SecondaryMap::<Name, bool>::new());
    let Function { blocks, names, parameters, fragment: Some(fragment), .. } = function else { return };
    for statement in blocks.values().flat_map(|block| &block.statements) {
        statement.dest().into_iter().for_each(|dest| is_assigned[dest] = true);
        fragment.names_reached(&statement.op).iter().for_each(|&name| is_reached[name] = true);
    }
    *parameters = inputs
        .into_iter()
        .filter(|&name| !is_reached[name])
        .map(|name| Parameter::Value { name, restrict: false })
        .collect();
    let mut homes = SecondaryMap::<Name, Option<Access>>::new();
    for &(name, home) in &fragment.homes {
        let tag = Tag::Reaches(fragment.reaches.push(Reach { names: vec![name], ..Reach::default() }));
        homes[name] = Some(Access { tag, ..Access::untyped(Operand::Symbol(home, 0), 0, names.ty(name).cell()) });
    }
    let in_memory = |name: Name| homes[name].filter(|_| is_reached[name]);
    for block in blocks.values_mut() {
        let mut statements = Vec::new();
        let load = |name: Name, span| Some(Statement::assign(name, Op::Load(in_memory(name)?), span));
        let store = |name: Name, span| Some(Statement::effect(Op::Store(homes[name]?, name.into()), span));
        for statement in std::mem::take(&mut block.statements) {
            let (dest, span) = (statement.dest(), statement.span);
            statement.op.for_each_use(|name| statements.extend(load(name, span)));
            statements.push(statement);
            statements.extend(dest.filter(|&dest| is_reached[dest]).and_then(|dest| store(dest, span)));
        }
        block.terminator.for_each_use(|name| statements.extend(load(name, block.span)));
        let results =
            fragment.live_after(&block.terminator).iter().filter(|&&name| is_assigned[name] && !is_reached[name]);
        statements.extend(results.filter_map(|&name| store(name, block.span)));
        // As an operand, `?` would pass for a constant, and two tests of it for the same test.
        if let Terminator::Branch { test, .. } = &mut block.terminator
            && fragment.is_unknown(test.left)
        {
            let outcome = names.temporary(Type::I64);
            let call = Call { callee: test.left, arguments: Vec::new(), variadic: false, params: 0, tail: false };
            statements.push(Statement::assign(outcome, Op::Call(Box::new(call)), block.span));
            test.left = outcome.into();
        }
        block.statements = statements;
    }
}

pub fn close(function: &mut Function, context: &Context<'_>) {
    // Every version becomes a temporary, which leaves the names free to stand for their homes again.
    let inputs: Vec<Name> = function.parameter_names().collect();
    let Function { blocks, names, parameters, fragment: Some(fragment), span, .. } = function else { return };
    let mut temporaries = SecondaryMap::<Name, Option<Name>>::new();
    let is_variable = |&name: &Name| inputs.contains(&name) || !names.is_temporary(name);
    for name in names.keys().filter(is_variable).collect::<Vec<_>>() {
        temporaries[name] = Some(names.temporary(names.ty(name)));
    }
    blocks.values_mut().for_each(|block| block.rename(|name| temporaries[name].unwrap_or(name)));
    let entry = inputs.iter().filter_map(|&name| Some(Statement::copy(temporaries[name]?, name, *span)));
    blocks[Block::FIRST].statements.splice(0..0, entry);
    parameters.clear();
    for statement in blocks.values_mut().flat_map(|block| &mut block.statements) {
        let Some(name) = statement.op.access().and_then(|access| fragment.name_at(access, names)) else { continue };
        match statement.op {
            Op::Store(_, value) => *statement = Statement::copy(name, value, statement.span),
            _ => statement.op = Op::Copy(name.into()),
        }
    }
    let context = &context.quiet();
    context.changed(Changed::Statements);
    dead::run(function, context);
    pack::coalesce_copies(function);
    context.changed(Changed::Statements);
    dag::run(function, context);
    restore_unknown_conditions(function);
    context.changed(Changed::Statements);
}

/// Makes `t = ?` and `if t goto L` one statement again.
pub fn restore_unknown_conditions(function: &mut Function) {
    let uses = use_counts(function);
    let Function { blocks, names, fragment: Some(fragment), .. } = function else { return };
    for block in blocks.values_mut() {
        let Terminator::Branch { test, .. } = &mut block.terminator else { continue };
        let Some(outcome) = test.left.as_name().filter(|&name| uses[name] == 1 && names.is_temporary(name)) else {
            continue;
        };
        let is_source = |statement: &Statement| {
            statement.dest() == Some(outcome)
                && fragment.builtin_of(&statement.op) == Some(KnownCallee::Unknown)
                && statement.span == block.span
        };
        if let Some(at) = block.statements.iter().rposition(is_source).filter(|_| !fragment.live_out.contains(&outcome))
        {
            test.left = block.statements.remove(at).op.call().map_or(test.left, |call| call.callee);
        }
    }
}
