//! Lifts a loop of the flow graph, with the loops inside it, into a [tree](super::tree).
//!
//! Each of them must be counted, end at its latch alone, and do nothing but compute, load and store.

mod conditions;
mod inductions;

use self::conditions::Conditions;
use super::build::TreeBuilder;
use super::premises::Premises;
use super::tree::{Carried, Guard, Loop, NameSet, NestNode, Renaming};
use super::trip_count::Counter;
use super::workshop::Workshop;
use crate::analysis::LoopId;
use crate::analysis::definitions::Site;
use crate::analysis::induction::Induction;
use crate::opt::algebra::Values;
use crate::opt::edit::value_from;
use crate::opt::remark::Remark;
use crate::tac::{
    Access, BinaryOp, Block, Cell, Name, Op, Operand, Relation, Statement, Symbol, Tag, Terminator, Type, UnaryOp,
};

/// Polynomials such as the count of all iterations can double their terms with each level.
const MOST_LEVELS: u32 = 8;
const MOST_BLOCKS: usize = 64;
const MOST_STATEMENTS: usize = 600;

/// A lifted loop. To run `before`, `root` and `after` does what it did.
pub struct LiftedLoop<'a> {
    pub shop: &'a Workshop<'a>,
    pub id: LoopId,
    /// The trip count, and invariants.
    pub before: Vec<NestNode>,
    pub root: Loop,
    /// Assigns the names that are read after the loop.
    pub after: Vec<NestNode>,
    pub premises: Premises,
    /// The header's φs whose next value is a load that [`lift_speculatively`](Self::lift_speculatively) has moved. Each
    /// has been replaced by that value, so the caller must test that its initial value is the same.
    pub steady: Vec<Carried>,
    /// Those loads that repeat another, each with the other's name.
    pub repeated: Vec<(Name, Name)>,
}

impl<'a> LiftedLoop<'a> {
    pub fn lift(shop: &'a Workshop<'a>, id: LoopId) -> Result<LiftedLoop<'a>, Remark> {
        LiftedLoop::lift_after(shop, id, Vec::new())
    }

    /// As if no store in the loop changed a cell whose address does not change, such as that of `i < image->width`.
    /// Such loads go into `before`. The tree is right only if the caller has that tested.
    pub fn lift_speculatively(shop: &'a Workshop<'a>, id: LoopId) -> Result<LiftedLoop<'a>, Remark> {
        let (function, nest) = (shop.function, shop.nest);
        let mut loaded = NameSet::default();
        let is_candidate = |site: Site, statement: &Statement| {
            let mut follows_load = false;
            statement.op.for_each_use(|name| follows_load |= loaded.contains(&name));
            let is_load = matches!(statement.op, Op::Load(_)) && nest.dominators.dominates(site.block, nest.latch(id));
            loaded.extend(statement.dest().filter(|_| is_load || follows_load));
            // A pointer that has been loaded too early is not to be followed.
            (is_load && !follows_load)
                || (statement.op.is_pure() && !statement.op.may_trap(function.names.ty(statement.results[0])))
        };
        let induction = Induction::of(function, shop.definitions(), &nest.loops, id);
        LiftedLoop::lift_after(shop, id, induction.invariants(function, is_candidate))
    }

    fn lift_after(shop: &'a Workshop<'a>, id: LoopId, early: Vec<Site>) -> Result<LiftedLoop<'a>, Remark> {
        check(shop, id)?;
        let mut lifter = Lifter { shop, renaming: Renaming::default(), early: NameSet::default(), square_root: None };
        let mut before = LiftedBody { builder: TreeBuilder::new(shop, shop.span_of(id)), failures: Vec::new() };
        let mut repeated = Vec::new();
        for site in early {
            let statement = &shop.function[site];
            let dest = statement.results[0];
            let is_same = |node: &&NestNode| {
                let has_type = |other: Name| shop.type_of(other.into()) == shop.type_of(dest.into());
                node.access().is_some() && node.access() == statement.op.access() && node.dest().is_some_and(has_type)
            };
            match before.builder.nodes.iter().find(is_same).and_then(NestNode::dest) {
                Some(first) => {
                    lifter.renaming.insert(dest, first);
                    repeated.push((dest, first));
                }
                None => lifter.statement(statement, None, &mut before),
            }
            lifter.early.extend(shop.function[site].dest());
        }
        let (mut before, mut steady) = (before.builder, Vec::new());
        for (name, incoming) in shop.function.blocks[shop.nest.header(id)].phis() {
            let [initial, next] = [shop.nest.preheader(id), shop.nest.latch(id)].map(|from| value_from(incoming, from));
            let is_loaded = |node: &NestNode| !node.is_pure() && node.dest() == lifter.renaming.of(next).as_name();
            if before.nodes.iter().any(is_loaded) && shop.type_of(next).is_integer() {
                let value = lifter.renaming.of(next);
                steady.push(Carried { name, initial, next: value, result: name });
                lifter.renaming.insert(name, value);
                lifter.early.insert(name);
            }
        }
        let Lifted { root, mut after, has_failed } = lifter.lift(id, &mut before)?;
        shop.live_out(id).into_iter().for_each(|name| after.copy(name, lifter.renaming.of(name.into())));
        if let Some(((callee, ty), has_failed)) = lifter.square_root.zip(has_failed) {
            let negative = after.unary(ty, UnaryOp::IntToFloat, Operand::i32(-1));
            after.call(Some(has_failed), Operand::Symbol(callee, 0), &[negative], Some(shop.temporary(ty)));
        }
        let premises = Premises::at(shop, shop.nest.preheader(id));
        Ok(LiftedLoop { shop, id, before: before.nodes, root, after: after.nodes, premises, steady, repeated })
    }

    /// Whether [`lift_speculatively`](Self::lift_speculatively) has moved any load.
    pub fn has_early_loads(&self) -> bool {
        self.before.iter().any(|node| !node.is_pure())
    }

    /// For what is to stand in the loop's place.
    pub fn builder(&self) -> TreeBuilder<'a> {
        let mut builder = TreeBuilder::new(self.shop, self.root.span);
        builder.extend(self.before.iter().cloned());
        builder
    }
}

/// Finds most obstacles, at little cost.
fn check(shop: &Workshop<'_>, id: LoopId) -> Result<(), Remark> {
    let (function, nest) = (shop.function, shop.nest);
    let blocks = &nest.loops[id].blocks;
    let depth = |&block: &Block| nest.loops.innermost(block).map_or(0, |own| nest.loops[own].depth);
    if blocks.iter().any(|block| depth(block) >= nest.loops[id].depth + MOST_LEVELS) {
        return Err("it has too many levels of loops inside it".into());
    }
    let statements = || blocks.iter().flat_map(|&block| &function.blocks[block].statements);
    statements().try_for_each(|statement| check_statement(shop, statement))?;
    for &block in blocks {
        let (body, own) = (&function.blocks[block], nest.loops.innermost(block).expect("it is in the loop"));
        let strays = |&next: &Block| nest.graph.retreats(block, next) && next != nest.header(own);
        match body.terminator {
            Terminator::Switch(_) => return Err(Remark::quoting("it switches on {}", &[body.span])),
            _ if nest.is_way_out(own, block) && block != nest.latch(own) => {
                return Err(Remark::quoting("it may be left early, at {}", &[body.span]));
            }
            _ if nest.graph.successors(block).iter().any(strays) => return Err("its jumps are tangled".into()),
            _ => {}
        }
    }
    if blocks.len() > MOST_BLOCKS || statements().count() > MOST_STATEMENTS {
        return Err("it is too large".into());
    }
    let may_be_errno = |statement: &Statement| {
        let is_fixed = |base| shop.definitions().is_outside(base, &nest.loops, id);
        let is_whole_int =
            |own: &&Access| own.cell == Cell::I32 && !matches!(own.tag, Tag::Typed { member: Some(_), .. });
        statement.op.access().filter(is_whole_int).is_some_and(|own| is_fixed(own.base) && is_fixed(own.index))
    };
    match statements().find(|statement| statement.is_call()) {
        Some(call) if statements().any(may_be_errno) => Err(Remark::quoting("{} may set errno", &[call.span])),
        _ => Ok(()),
    }
}

fn check_statement(shop: &Workshop<'_>, statement: &Statement) -> Result<(), Remark> {
    let is_plain = |ty: Type| !ty.is_vector() && ty != Type::F80;
    let mut has_plain_types = statement.results.iter().all(|&name| is_plain(shop.type_of(name.into())));
    statement.op.for_each_operand(|operand| has_plain_types &= is_plain(shop.type_of(operand)));
    let text = match &statement.op {
        Op::Call(_) if square_root(shop, statement).is_none() => "it calls {}",
        _ if !has_plain_types => "{} is of a vector type, or long double",
        Op::Load(access) | Op::Store(access, _) if access.volatile => "{} is volatile",
        Op::Copy(_) | Op::Compute(_) | Op::Load(_) | Op::Store(..) | Op::Phi(_) | Op::Call(_) => return Ok(()),
        Op::CopyBytes { .. } | Op::ZeroBytes { .. } => "{} moves a whole struct or array",
        _ => "{} must run just as it is written",
    };
    Err(Remark::quoting(text, &[statement.span]))
}

/// The callee and the argument, if the statement calls the library's `sqrt` or `sqrtf`.
fn square_root(shop: &Workshop<'_>, statement: &Statement) -> Option<(Symbol, Operand)> {
    let call = statement.op.call()?;
    let (callee, &[argument]) = (call.direct_callee()?, &call.arguments[..]) else { return None };
    let ty = match shop.context.symbols[callee].library_name()? {
        "sqrt" => Type::F64,
        "sqrtf" => Type::F32,
        _ => return None,
    };
    let fits = |operand: Operand| shop.type_of(operand) == ty;
    Some((
        callee,
        argument.as_value().filter(|&value| fits(value) && statement.results.iter().all(|&name| fits(name.into())))?,
    ))
}

struct Lifter<'a> {
    shop: &'a Workshop<'a>,
    /// The values of φs and copies, and of names from loops that have ended.
    renaming: Renaming,
    /// Those whose statements have been put before the nest.
    early: NameSet,
    /// A call of `sqrt` that the instruction has made needless, but for `errno`. One call after the nest sets that.
    square_root: Option<(Symbol, Type)>,
}

struct Lifted<'a> {
    root: Loop,
    after: TreeBuilder<'a>,
    /// 1 if the square root of a negative number was taken.
    has_failed: Option<Operand>,
}

/// The body of a loop, as far as it has been lifted.
struct LiftedBody<'a> {
    builder: TreeBuilder<'a>,
    failures: Vec<Operand>,
}

impl<'a> Lifter<'a> {
    fn lift(&mut self, id: LoopId, before: &mut TreeBuilder<'a>) -> Result<Lifted<'a>, Remark> {
        let (shop, nest) = (self.shop, self.shop.nest);
        let (preheader, span) = (nest.preheader(id), shop.span_of(id));
        let counter = Counter::of(shop, id, &self.early)
            .ok_or_else(|| Remark::quoting("{} does not tell beforehand how often it will run", &[span]))?;
        let count = counter.count(before, preheader, &self.renaming);
        let LiftedBody { builder: mut body, failures } = self.body(id)?;
        let carry = |(name, incoming): (_, &[_])| {
            let [initial, next] = [preheader, nest.latch(id)].map(|from| self.renaming.of(value_from(incoming, from)));
            Carried { name, initial, next, result: shop.version_of(name) }
        };
        let phis = shop.function.blocks[nest.header(id)].phis().filter(|(name, _)| !self.early.contains(name));
        let mut carried: Vec<Carried> = phis.map(carry).collect();
        let has_failed = (!failures.is_empty()).then(|| {
            let (name, result) = (shop.temporary(Type::I32), shop.temporary(Type::I32));
            let next = failures.into_iter().fold(name.into(), |so_far, fails| body.binary(BinaryOp::Or, so_far, fails));
            carried.push(Carried { name, initial: Operand::i32(0), next, result });
            result.into()
        });
        let index = shop.new_name(Type::I64, Some(counter.basic.name));
        let mut root =
            Loop { index, count, carried, body: body.nodes, span, is_short: nest.is_short(shop.function, id) };
        before.extend(root.take_invariants());
        inductions::substitute(&mut root, before);
        let mut after = before.another();
        for name in shop.live_out(id) {
            let last = inductions::last_value(&mut root, self.renaming.of(name.into()), &mut after);
            self.renaming.insert(name, last);
        }
        root.sweep();
        before.extend(root.take_invariants());
        Ok(Lifted { root, after, has_failed })
    }

    fn body(&mut self, id: LoopId) -> Result<LiftedBody<'a>, Remark> {
        let (shop, nest) = (self.shop, self.shop.nest);
        let mut body = LiftedBody { builder: TreeBuilder::new(shop, shop.span_of(id)), failures: Vec::new() };
        let mut conditions = Conditions::of(shop, id);
        for block in conditions.blocks() {
            let guard = conditions.enter(block, &mut body.builder, &self.renaming);
            if let Some(inner) = nest.loops.headed_by(block).filter(|&inner| inner != id) {
                let Lifted { root, after, has_failed } = self.lift(inner, &mut body.builder)?;
                body.builder.push_loop(guard, root);
                body.builder.extend(after.nodes);
                body.failures.extend(has_failed);
                continue;
            }
            for statement in &shop.function.blocks[block].statements {
                body.builder.span = statement.span;
                match &statement.op {
                    Op::Phi(_) if block == nest.header(id) => {}
                    Op::Phi(incoming) => {
                        let value = conditions.selection(block, incoming, &mut body.builder, &self.renaming);
                        self.renaming.insert(statement.results[0], value);
                    }
                    _ if statement.dest().is_some_and(|dest| self.early.contains(&dest)) => {}
                    _ => self.statement(statement, guard, &mut body),
                }
            }
        }
        Ok(body)
    }

    fn statement(&mut self, original: &Statement, guard: Guard, LiftedBody { builder, failures }: &mut LiftedBody<'a>) {
        let mut statement = original.clone();
        statement.op.for_each_operand_mut(|operand| *operand = self.renaming.of(*operand));
        if let Op::Copy(value) = statement.op {
            return self.renaming.insert(statement.results[0], value);
        }
        let Some((callee, argument)) = square_root(self.shop, &statement) else {
            let object = original.op.access().and_then(|access| self.shop.aliases().object(access.base, access.index));
            return builder.statement(guard, statement, object);
        };
        let ty = builder.type_of(argument);
        let root = builder.unary(ty, UnaryOp::Sqrt, argument);
        statement.results.iter().for_each(|&dest| self.renaming.insert(dest, root));
        if !self.shop.context.facts.liberties.fast_math {
            let is_negative = builder.test(Relation::Less, argument, Operand::from_bits(ty, 0));
            failures.push(builder.both(guard, Some(is_negative)).unwrap_or(is_negative));
            self.square_root = Some((callee, ty));
        }
    }
}
