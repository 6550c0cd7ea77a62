//! A switch whose cases only choose constants becomes a load from a table of them.
//!
//! ```text
//! switch (x) {                            static const char table[] = {4, 9, 1, 7};
//! case 0: w = 4; break;
//! case 1: w = 9; break;                   if ((unsigned)x <= 3)
//! case 2: w = 1; break;                       w = table[x];
//! case 3: w = 7; break; }
//! ```

use super::CaseRange;
use crate::analysis::{Cache, Range};
use crate::opt::algebra::Values;
use crate::opt::context::{Context, Facts, Notes};
use crate::opt::edit;
use crate::tac::{
    Access, BasicBlock, BinaryOp, Block, Cell, DataAddress, Form, Function, Op, Operand, Program, Switch, SymbolKind,
    Symbols, Terminator, Type, UnaryOp,
};

const FEWEST_CASES: usize = 4;
const MOST_ENTRIES_PER_CASE: u64 = 10;
const MOST_TABLES: usize = 4;

/// All that one case does.
#[derive(Clone, PartialEq)]
struct CaseEffect {
    /// The block whose φs get the values. With none, they are returned.
    join: Option<Block>,
    values: Vec<Operand>,
}

pub fn run(program: &mut Program, facts: &mut Facts, notes: &mut Notes) {
    for at in 0..program.functions.len() {
        let mut changed = false;
        for block in program.functions[at].blocks.keys() {
            let function = &program.functions[at];
            let Terminator::Switch(switch) = &function.blocks[block].terminator else { continue };
            let Some((range, join, columns)) = columns(function, block, switch, &program.symbols) else { continue };
            let (switch, span) = (switch.clone(), function.blocks[block].span);
            notes.note(function.symbol, span, || "the switch only chooses constants, so it reads a table".to_owned());
            let entry = |column: &Vec<Operand>| {
                if is_uniform(column) {
                    return ValueSource::Same(column[0]);
                }
                let ty = column[0].ty(&program.functions[at].names);
                let cell = cell_for(column, ty);
                let (bytes, addresses) = contents(column, cell);
                let table = facts.add_table(program, bytes, addresses, cell.size(), span);
                ValueSource::Loaded(Access::untyped(Operand::Symbol(table, 0), 0, cell), ty)
            };
            let entries: Vec<ValueSource> = columns.iter().map(entry).collect();
            let Program { functions, symbols, data, .. } = program;
            let context = &Context { symbols, data, facts, cache: &Cache::default(), reasons: None };
            look_up(&mut functions[at], block, &switch, range, join, &entries, context);
            changed = true;
        }
        if changed {
            edit::tidy(&mut program.functions[at], &Cache::default());
        }
    }
}

/// Where one of the values that the cases choose comes from.
enum ValueSource {
    Same(Operand),
    Loaded(Access, Type),
}

fn case_effect(function: &Function, mut from: Block, mut to: Block) -> CaseEffect {
    let BasicBlock { statements, terminator, .. } = &function.blocks[to];
    match terminator {
        Terminator::Return(values) if statements.is_empty() => {
            return CaseEffect { join: None, values: values.to_vec() };
        }
        Terminator::Goto(next) | Terminator::FallThrough(next) if statements.is_empty() => (from, to) = (to, *next),
        _ => {}
    }
    let values = function.blocks[to].phis().map(|(_, incoming)| edit::value_from(incoming, from)).collect();
    CaseEffect { join: Some(to), values }
}

fn is_uniform(column: &[Operand]) -> bool {
    column.iter().all(|&value| value == column[0])
}

/// If the switch suits a table: its range, its join, and for each value that it chooses what that is in each case.
fn columns(
    function: &Function,
    block: Block,
    switch: &Switch,
    symbols: &Symbols,
) -> Option<(CaseRange, Option<Block>, Vec<Vec<Operand>>)> {
    let count = if function.form == Form::Ssa { switch.cases.len() } else { 0 };
    let range = CaseRange::of(switch)
        .filter(|own| count >= FEWEST_CASES && own.reach < count as u64 * MOST_ENTRIES_PER_CASE)?;
    let first = case_effect(function, block, switch.cases[0].target);
    let mut columns = vec![Vec::new(); first.values.len()];
    for target in range.values().map(|value| switch.target(value)) {
        let own =
            if function.blocks[target].is_unreachable() { first.clone() } else { case_effect(function, block, target) };
        if own.join != first.join || own.values.len() != columns.len() {
            return None;
        }
        columns.iter_mut().zip(own.values).for_each(|(column, value)| column.push(value));
    }
    let is_constant = |&value: &Operand| match value {
        Operand::Symbol(symbol, _) => symbols[symbol].kind != SymbolKind::ThreadLocal,
        _ => value.as_bits().is_some(),
    };
    let tables: Vec<_> = columns.iter().filter(|column| !is_uniform(column)).collect();
    let is_possible = (1..=MOST_TABLES).contains(&tables.len()) && tables.into_iter().flatten().all(is_constant);
    is_possible.then_some((range, first.join, columns))
}

/// The narrowest that holds each value.
fn cell_for(column: &[Operand], ty: Type) -> Cell {
    let range = column.iter().map(|value| value.as_int().map_or(Range::ANY, Range::only)).reduce(Range::union);
    range.filter(|range| range.width() < ty.size()).map_or(ty.cell(), |range| range.cell(range.width()))
}

fn contents(column: &[Operand], cell: Cell) -> (Vec<u8>, Vec<DataAddress>) {
    let (mut bytes, mut addresses) = (Vec::new(), Vec::new());
    for &value in column {
        if let Operand::Symbol(symbol, addend) = value {
            addresses.push(DataAddress { offset: bytes.len() as u64, symbol, addend: addend.into() });
        }
        bytes.extend(&value.as_bits().unwrap_or(0).to_le_bytes()[..cell.size() as usize]);
    }
    (bytes, addresses)
}

fn look_up(
    function: &mut Function,
    block: Block,
    switch: &Switch,
    range: CaseRange,
    join: Option<Block>,
    entries: &[ValueSource],
    context: &Context<'_>,
) {
    let span = function.blocks[block].span;
    let (distance, is_within) = range.locate(function, block, switch.value, context);
    let within = function.blocks.push(BasicBlock::new(Vec::new(), Terminator::Unreachable, span));
    let values: Vec<Operand> = context.append(function, within, span, |emitter| {
        let is_narrow = emitter.type_of(distance) == Type::I32;
        let row = if is_narrow { emitter.unary(Type::I64, UnaryOp::Extend(Cell::U32), distance) } else { distance };
        let value = |entry: &ValueSource| match *entry {
            ValueSource::Same(value) => value,
            ValueSource::Loaded(access, ty) => {
                let index = emitter.with_constant(BinaryOp::Mul, row, access.cell.size().into());
                emitter.temporary(ty, Op::Load(Access { index, ..access }))
            }
        };
        entries.iter().map(value).collect()
    });
    function.blocks[within].terminator = match join {
        None => Terminator::Return(values.into()),
        Some(join) => {
            function.blocks[join].phis_mut().zip(values).for_each(|((_, own), value)| own.push((within, value)));
            Terminator::Goto(join)
        }
    };
    function.blocks[block].terminator = match function.blocks[switch.default].is_unreachable() {
        true => Terminator::Goto(within),
        false => Terminator::branch(is_within, within, switch.default),
    };
}
