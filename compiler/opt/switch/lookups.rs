//! A switch on an entry of a constant table becomes a switch on the entry's index, which saves the load. An
//! interpreter's `goto *labels[opcode]` is one, since a label's address is a small number.
//!
//! ```text
//! t1 = labels[8 * opcode]             switch opcode {0: L3, 1: L1, 2: L2}
//! switch t1 {1: L1, 2: L2, 3: L3}
//! ```

use crate::analysis::Ranges;
use crate::analysis::definitions::Definitions;
use crate::analysis::linear::Linear;
use crate::opt::algebra::Values;
use crate::opt::context::Context;
use crate::opt::edit;
use crate::tac::{
    Access, BasicBlock, Block, Case, Cell, Function, Op, Operand, Statement, Switch, Symbol, Terminator, Type, UnaryOp,
};

/// A table of jumps has an entry for each index, which may be no more than this many for each case.
const MOST_ENTRIES_PER_CASE: usize = 4;

/// `table[offset + index * cell.size()]`, with the index left out.
#[derive(Clone, Copy, PartialEq)]
struct Lookup {
    table: Symbol,
    offset: i64,
    cell: Cell,
}

pub fn run(function: &mut Function, context: &Context<'_>) {
    let mut changed = false;
    for block in function.blocks.keys() {
        changed |= switch_on_index(function, block, context).is_some();
    }
    if changed {
        edit::prune(function, context.cache);
    }
}

fn switch_on_index(function: &mut Function, block: Block, context: &Context<'_>) -> Option<()> {
    let Terminator::Switch(switch) = &function.blocks[block].terminator else { return None };
    let definitions = &context.definitions(function);
    let site = definitions.site(switch.value)?;
    // All of a function's computed `goto`s go to one switch, each with a load of its own.
    let entries = match &function[site].op {
        Op::Phi(incoming) => incoming.clone(),
        _ => vec![(block, switch.value)],
    };
    let (common, first) = lookup(function, definitions, entries.first()?.1)?;
    let index = |&(from, entry): &(Block, Operand)| {
        lookup(function, definitions, entry).filter(|&(own, _)| own == common).map(|(_, index)| (from, index))
    };
    let indexes: Vec<(Block, Operand)> = entries.iter().map(index).collect::<Option<_>>()?;
    let cases = cases(function, switch, common, context)?;
    // Scaling drops an index's top bits, as in `table[tag - 0x7ff8000000000000]`, so the switch must not go by those.
    let is_narrow = |&(_, index): &(Block, Operand)| {
        definitions
            .site(index)
            .is_some_and(|site| Ranges::default().result(&function[site], &function.names).width() < 8)
    };
    let may_wrap = common.cell.size() > 1 && !indexes.iter().all(is_narrow);
    if may_wrap && cases.iter().any(|case| i32::try_from(case.low).is_err()) {
        return None;
    }
    let span = function.blocks[block].span;
    context.note(function, span, |_| {
        format!("the switch goes by the index into {}, which is a constant table", context.symbols[common.table].name)
    });
    let mut value = first;
    if function[site].is_phi() {
        let merged = function.names.temporary(Type::I64);
        function.blocks[site.block].statements.insert(0, Statement::assign(merged, Op::Phi(indexes), span));
        value = merged.into();
    }
    if may_wrap {
        value = context
            .append(function, block, span, |emitter| emitter.unary(Type::I64, UnaryOp::Extend(Cell::I32), value));
    }
    // Any other index would have read outside the table.
    let default = function.blocks.push(BasicBlock::new(Vec::new(), Terminator::Unreachable, span));
    function.blocks[block].terminator = Terminator::Switch(Box::new(Switch { value, cases, default }));
    Some(())
}

/// The load that gives `entry`, and its index.
fn lookup(function: &Function, definitions: &Definitions, entry: Operand) -> Option<(Lookup, Operand)> {
    let Op::Load(Access { base, index, cell, volatile: false, .. }) = function[definitions.site(entry)?].op else {
        return None;
    };
    let address = Linear::of(&[base, index], |operand| definitions.expr(operand));
    let [(index @ Operand::Name(_), scale), (Operand::Symbol(table, _), 1)] = address.terms[..] else { return None };
    (scale == i64::from(cell.size())).then_some((Lookup { table, offset: address.constant, cell }, index))
}

fn cases(function: &Function, switch: &Switch, lookup: Lookup, context: &Context<'_>) -> Option<Vec<Case>> {
    let (table, step) = (Operand::Symbol(lookup.table, 0), i64::from(lookup.cell.size()));
    let count = context.object_around(&function.slots, table)?.0 as i64 / step;
    if count as usize > MOST_ENTRIES_PER_CASE * switch.cases.len() || lookup.offset % step != 0 {
        return None;
    }
    let case = |row: i64| {
        let entry =
            context.constant_at(&Access::untyped(table, row * step, lookup.cell), switch.value.ty(&function.names))?;
        let index = row.checked_sub(lookup.offset / step)?;
        Some(Case { low: index, high: index, target: switch.target(entry.as_int()?) })
    };
    (0..count).map(case).collect()
}
