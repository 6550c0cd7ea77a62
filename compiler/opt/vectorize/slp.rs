//! Straight-line vectorization, or *superword-level parallelism*: stores to neighbouring cells become one, if what they
//! store is computed alike.
//!
//! ```text
//! o->x = m->x * s + v->x          o[0 .. 4] = m[0 .. 4] * splat(s) + v[0 .. 4]
//! o->y = m->y * s + v->y
//! ...
//! ```
//!
//! From the stores it goes back through the operands, a *pack* of them at a time. The vector code stands where the last
//! store did, so all that it replaces must be free to move down there. `adce` then removes the scalar code.

use std::collections::BTreeSet;

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::alias::{Aliases, MemoryLocation};
use crate::analysis::definitions::{Definitions, use_counts};
use crate::analysis::linear::Linear;
use crate::analysis::{Loops, MemoryUse};
use crate::machine::{Feature, Opcode};
use crate::opt::adce;
use crate::opt::algebra::{Emitter, Values};
use crate::opt::context::Context;
use crate::tac::{
    Access, BinaryOp, Block, Cell, Expr, Function, Name, Op, Operand, Statement, Tag, Type, UnaryOp, Vector,
};

const MOST_DEPTH: u32 = 12;
/// A sweep sees only the last store to each cell, so a block that stores again and again needs several.
const MOST_SWEEPS: usize = 16;
/// How far apart in its block the statements of one tree may be.
const WINDOW: usize = 256;
/// In instructions. A vector load of what has just been stored in pieces is slow, so a small gain is not worth the
/// risk.
const LEAST_GAIN: i32 = 4;

pub fn run(function: &mut Function, context: &Context<'_>) {
    let (mut tried, mut changed) = (FxHashSet::default(), false);
    let mut blocks: Vec<Block> = function.blocks.keys().collect();
    for _ in 0..MOST_SWEEPS {
        blocks.retain(|&block| has_seeds(&function.blocks[block].statements));
        if blocks.is_empty() {
            break;
        }
        let mut uses = use_counts(function);
        let mut search = |block| (block, find_trees(function, block, context, &mut uses, &mut tried));
        let found: Vec<_> = blocks.drain(..).map(&mut search).filter(|(_, trees)| !trees.is_empty()).collect();
        for (block, trees) in found {
            replace_stores(function, block, trees, context);
            blocks.push(block);
            changed = true;
        }
    }
    if changed {
        adce::run(function, &context.quiet());
    }
}

/// Whether the block stores enough computed values for a search to be worth its time.
fn has_seeds(statements: &[Statement]) -> bool {
    let sizes = statements.iter().filter_map(|statement| seed(statement).map(|(access, _)| access.cell.size()));
    let is_arithmetic = |statement: &&Statement| matches!(statement.op, Op::Compute(Expr::Binary(..)));
    sizes.sum::<u32>() >= 16 && statements.iter().filter(is_arithmetic).count() >= 4
}

fn seed(statement: &Statement) -> Option<(Access, Name)> {
    let Op::Store(access, Operand::Name(value)) = statement.op else { return None };
    (matches!(access.cell, Cell::I32 | Cell::U32 | Cell::F32 | Cell::F64) && !access.volatile)
        .then_some((access, value))
}

/// How the lanes of one vector are made.
enum Pack {
    /// From this address on.
    Load(Access),
    Operator(Expr, Vec<Pack>),
    /// From scalars.
    Built(Vec<Operand>),
}

/// Stores that are to become one.
struct StoreTree {
    /// Their positions, in the order of the lanes.
    stores: Vec<usize>,
    last: usize,
    ty: Vector,
    pack: Pack,
}

/// Trees that share no store. Each is judged in the block as it stands, which is enough: if two accesses change places,
/// one has passed the place where the other was.
fn find_trees(
    function: &Function,
    block: Block,
    context: &Context<'_>,
    uses: &mut SecondaryMap<Name, u32>,
    tried: &mut FxHashSet<(Block, Vec<Operand>)>,
) -> Vec<StoreTree> {
    let (definitions, statements) = (&*context.definitions(function), &function.blocks[block].statements);
    let address = |access: &Access| Linear::of(&[access.base, access.index], |operand| definitions.expr(operand));
    let seeds: Vec<(usize, Access, Name)> = statements
        .iter()
        .enumerate()
        .filter_map(|(at, own)| seed(own).map(|(access, value)| (at, access, value)))
        .collect();
    let mut by_address: FxHashMap<Linear, usize> = FxHashMap::default();
    by_address.extend(seeds.iter().enumerate().map(|(number, own)| (address(&own.1), number)));
    let (mut trees, mut is_taken) = (Vec::new(), vec![false; statements.len()]);
    let sizes = if function.features.has(Feature::Avx2) { &[32, 16][..] } else { &[16] };
    for (&size, &(_, first, _)) in sizes.iter().flat_map(|size| seeds.iter().map(move |own| (size, own))) {
        let (ty, start) = (Vector::of(first.cell, size).expect("it is a lane"), address(&first));
        let member = |lane: u8| {
            let constant = start.constant.wrapping_add(i64::from(lane) * i64::from(first.cell.size()));
            let (at, access, value) = seeds[*by_address.get(&Linear { constant, ..start.clone() })?];
            (access.cell.ty() == first.cell.ty() && function.names.ty(value) == first.cell.ty() && !is_taken[at])
                .then_some((at, Operand::Name(value)))
        };
        let Some((stores, values)): Option<(Vec<usize>, Vec<Operand>)> = (0..ty.lane_count()).map(member).collect()
        else {
            continue;
        };
        if !tried.insert((block, values.clone())) {
            continue;
        }
        let (loops, aliases) = (&*context.loops(function), context.aliases(function));
        let last = stores.iter().copied().fold(0, usize::max);
        let mut packer = Packer {
            function,
            context,
            definitions,
            loops,
            aliases,
            block,
            ty,
            stores: &stores,
            last,
            replaced: Vec::new(),
            cost: 1,
        };
        if !stores.iter().all(|&at| packer.can_sink(at)) {
            continue;
        }
        let pack = packer.pack(&values, MOST_DEPTH);
        if matches!(pack, Pack::Operator(..)) && packer.saved(uses) - packer.cost >= LEAST_GAIN {
            for &at in &stores {
                is_taken[at] = true;
                statements[at].op.for_each_use(|name| uses[name] -= 1);
            }
            trees.push(StoreTree { stores, last, ty, pack });
        }
    }
    trees
}

/// Puts each tree's vector code in the place of its last store, and drops the other stores.
fn replace_stores(function: &mut Function, block: Block, trees: Vec<StoreTree>, context: &Context<'_>) {
    let old = std::mem::take(&mut function.blocks[block].statements);
    let mut replacements = FxHashMap::<usize, Vec<Statement>>::default();
    for StoreTree { stores, last, ty, pack } in trees {
        let Op::Store(lowest, _) = old[stores[0]].op else { unreachable!("a seed is a store") };
        let remark = format!("{} stores to neighbouring cells are made as one vector", stores.len());
        context.remark(old[last].span, remark.as_str().into());
        let mut emitter = Emitter::new(function, context.symbols, old[last].span);
        let vector = emit(&mut emitter, ty, &pack);
        emitter.effect(Op::Store(whole(lowest, ty), vector));
        replacements.extend(stores.into_iter().map(|at| (at, Vec::new())));
        replacements.insert(last, emitter.statements);
    }
    let statements = &mut function.blocks[block].statements;
    for (at, statement) in old.into_iter().enumerate() {
        match replacements.remove(&at) {
            Some(made) => statements.extend(made),
            None => statements.push(statement),
        }
    }
}

fn whole(first: Access, ty: Vector) -> Access {
    Access { cell: Cell::Vector(ty), tag: Tag::ANY, ..first }
}

struct Packer<'a> {
    function: &'a Function,
    context: &'a Context<'a>,
    definitions: &'a Definitions,
    loops: &'a Loops,
    aliases: Aliases<'a>,
    block: Block,
    ty: Vector,
    stores: &'a [usize],
    /// The position of the last store.
    last: usize,
    /// The positions of the scalar statements that the packs stand for.
    replaced: Vec<usize>,
    cost: i32,
}

impl Packer<'_> {
    fn statement(&self, at: usize) -> &Statement {
        &self.function.blocks[self.block].statements[at]
    }

    fn position(&self, value: Operand) -> Option<usize> {
        self.definitions.site(value).filter(|site| site.block == self.block).map(|site| site.at as usize)
    }

    fn locate(&mut self, access: &Access) -> MemoryLocation {
        self.aliases.locate_region(&access.region(), |operand| self.definitions.expr(operand))
    }

    /// Whether the load or store at `at` may move down to the last store. The vector's loads come before its store.
    fn can_sink(&mut self, at: usize) -> bool {
        let (access, is_store) =
            (*self.statement(at).op.access().expect("it is an access"), self.statement(at).op.has_effect());
        let own = self.locate(&access);
        self.last - at <= WINDOW
            && (at + 1..self.last).filter(|other| !self.stores.contains(other)).all(|other| {
                let op = &self.function.blocks[self.block].statements[other].op;
                let touches = self.aliases.footprint(op, self.context.symbols, self.definitions);
                let meets = |touch: &MemoryUse| match (is_store, touch.may_write()) {
                    (false, false) => false,
                    // A later store may give allocated memory another type.
                    (_, true) => touch.may_touch(&own.untyped(), &self.aliases),
                    (true, false) => touch.may_touch(&own, &self.aliases),
                };
                !(touches.iter().any(meets) || (is_store && op.may_not_return()))
            })
    }

    fn pack(&mut self, values: &[Operand], depth: u32) -> Pack {
        let positions: Option<Vec<usize>> = values.iter().map(|&value| self.position(value)).collect();
        let are_distinct = (1..values.len()).all(|at| !values[..at].contains(&values[at]));
        let made = positions.filter(|_| are_distinct && depth > 0).and_then(|positions| {
            let pack = self.as_load(&positions).or_else(|| self.as_operator(values, depth))?;
            self.replaced.extend(positions);
            self.cost += 1;
            Some(pack)
        });
        made.unwrap_or_else(|| {
            // What does not change in the loop will be put together before it.
            let home = self.loops.innermost(self.block);
            let is_free = |&value: &Operand| {
                value.as_bits().is_some() || home.is_some_and(|id| self.definitions.is_outside(value, self.loops, id))
            };
            if !values.iter().all(is_free) {
                let moves = if self.ty.is_integer() { 2 } else { 1 };
                self.cost +=
                    moves * if values.iter().all(|&value| value == values[0]) { 1 } else { values.len() as i32 };
            }
            Pack::Built(values.to_vec())
        })
    }

    fn as_load(&mut self, positions: &[usize]) -> Option<Pack> {
        let load = |at: usize| match self.statement(at).op {
            Op::Load(access) if !access.volatile && access.cell.size() == self.ty.lane().size() => Some(access),
            _ => None,
        };
        let loads: Vec<Access> = positions.iter().map(|&at| load(at)).collect::<Option<_>>()?;
        let first = self.locate(&loads[0]);
        let size = u64::from(self.ty.lane().size());
        let is_in_line =
            (0..).zip(&loads).all(|(lane, access)| self.locate(access).starts_with(&first.rest_from(lane * size)));
        (is_in_line && positions.iter().all(|&at| self.can_sink(at))).then_some(Pack::Load(loads[0]))
    }

    fn as_operator(&mut self, values: &[Operand], depth: u32) -> Option<Pack> {
        use BinaryOp::*;
        let taken: Vec<(Expr, Vec<Operand>)> = values
            .iter()
            .map(|&value| Some(self.definitions.expr(value)?.wrapping().taken_apart()))
            .collect::<Option<_>>()?;
        let (shape, model) = taken[0].clone();
        let has_instruction = match shape {
            Expr::Binary(Add | Sub | And | Or | Xor, ..)
            | Expr::Unary(UnaryOp::Negate | UnaryOp::Not | UnaryOp::Abs, _) => true,
            Expr::Binary(Mul, ..) => !self.ty.is_integer() || self.function.features.has(Opcode::Pmulld.feature(16)),
            Expr::Binary(Div, ..) => !self.ty.is_integer(),
            Expr::Binary(ShiftLeft | ShiftRight | UnsignedShiftRight, ..) => {
                matches!(model[1], Operand::Int(Type::I32, 0..32))
                    && taken.iter().all(|(_, operands)| operands.get(1) == Some(&model[1]))
            }
            _ => false,
        };
        if !has_instruction || taken.iter().any(|(own, _)| *own != shape) {
            return None;
        }
        let mut columns = vec![Vec::new(); model.len()];
        for (lane, (_, mut operands)) in (0..).zip(taken) {
            let likeness = |one: usize, other: usize| {
                self.likeness([model[0], operands[one]], lane, 2) + self.likeness([model[1], operands[other]], lane, 2)
            };
            if matches!(shape, Expr::Binary(op, ..) if op.commutes()) && likeness(1, 0) > likeness(0, 1) {
                operands.reverse();
            }
            columns.iter_mut().zip(operands).for_each(|(column, operand)| column.push(operand));
        }
        Some(Pack::Operator(shape, columns.iter().map(|column| self.pack(column, depth - 1)).collect()))
    }

    /// How well two values would go into one pack, the second so many lanes after the first.
    fn likeness(&self, [one, other]: [Operand; 2], lanes: i64, depth: u32) -> u32 {
        let op = |value| self.definitions.site(value).map(|site| &self.function[site].op);
        let address = |access: &Access, lanes: i64| {
            let offset = Operand::i64(lanes * i64::from(self.ty.lane().size()));
            Linear::of(&[access.base, access.index, offset], |operand| self.definitions.expr(operand))
        };
        match (op(one), op(other)) {
            _ if one == other => 3,
            (Some(Op::Load(one)), Some(Op::Load(other))) => 1 + 2 * u32::from(address(one, lanes) == address(other, 0)),
            (Some(Op::Compute(one)), Some(Op::Compute(other))) if one.taken_apart().0 == other.taken_apart().0 => {
                let (ones, others) = (one.taken_apart().1, other.taken_apart().1);
                let best =
                    |&one: &Operand| others.iter().map(|&other| self.likeness([one, other], lanes, depth - 1)).max();
                1 + if depth == 0 { 0 } else { ones.iter().filter_map(best).sum() }
            }
            _ => u32::from(one.as_bits().is_some() && other.as_bits().is_some()),
        }
    }

    /// How many scalar statements will go: the stores, and those that only such statements read.
    fn saved(&self, uses: &SecondaryMap<Name, u32>) -> i32 {
        let (mut gone, mut saved) = (FxHashMap::<Name, u32>::default(), 0);
        let positions: BTreeSet<usize> = self.replaced.iter().chain(self.stores).copied().collect();
        for statement in positions.into_iter().rev().map(|at| self.statement(at)) {
            if statement.results.iter().all(|name| gone.get(name) == Some(&uses[*name])) {
                statement.op.for_each_use(|name| *gone.entry(name).or_default() += 1);
                saved += 1;
            }
        }
        saved
    }
}

fn emit(emitter: &mut Emitter<'_>, ty: Vector, pack: &Pack) -> Operand {
    match pack {
        Pack::Load(first) => emitter.temporary(ty.into(), Op::Load(whole(*first, ty))),
        Pack::Built(values) if values.iter().all(|&value| value == values[0]) => {
            emitter.unary(ty.into(), UnaryOp::Splat, values[0])
        }
        Pack::Built(values) => (0..)
            .zip(values)
            .fold(ty.splat(0), |vector, (lane, &value)| emitter.make(ty.into(), Expr::Insert(vector, value, lane))),
        Pack::Operator(shape, operands) => {
            let (mut expr, mut operands) = (*shape, operands.iter());
            expr.for_each_operand_mut(|operand| {
                *operand = emit(emitter, ty, operands.next().expect("each operand has a pack"))
            });
            emitter.make(ty.into(), expr)
        }
    }
}
