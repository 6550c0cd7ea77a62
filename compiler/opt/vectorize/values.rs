//! For each value of a loop: how its vector is to be made, and how narrow the lanes may be.

use rustc_hash::FxHashMap;

use crate::analysis::Range;
use crate::machine::Opcode;
use crate::opt::remark::Remark;
use crate::opt::restructure::survey::Survey;
use crate::opt::restructure::tree::{Loop, NameSet, NestNode, is_among};
use crate::source::Span;
use crate::tac::{BinaryOp, Cell, Expr, Name, Op, Operand, Relation, Test, Type, UnaryOp};

/// How far the range of a value from before the loop is followed.
const MOST_DEPTH: u32 = 4;

#[derive(Clone, Copy)]
pub enum Recipe {
    /// The same in every lane.
    Uniform,
    /// It grows by this much from one lane to the next.
    Affine(i64),
    Load,
    /// An inner loop carries it.
    Carried,
    /// What this was in the iteration before.
    Previous(Operand),
    /// It is on a chain through all the iterations, so it has no vector. It can be computed lane after lane.
    Serial,
    /// It equals this, whatever their types.
    Same(Operand),
    Plain(Expr),
    /// The first if it stands in this strict relation to the second, and else the second.
    Extreme(Relation, [Operand; 2]),
    /// The magnitude of their difference.
    Distance([Operand; 2]),
    /// The nearest value that the cell can hold.
    Saturated(Cell, Operand),
    /// The product of two values of 32 bits, signed or not, shifted right so far that it has 32 bits again.
    Scaled {
        is_signed: bool,
        factors: [Operand; 2],
        shift: u32,
    },
    /// One instruction on lanes of `width` bytes, whose result is then shifted right.
    Row {
        opcode: Opcode,
        width: u32,
        inputs: [Operand; 2],
        shift: u32,
    },
}

#[derive(Clone, Copy)]
pub struct LaneValue<'a> {
    pub recipe: Recipe,
    pub range: Range,
    /// The lanes in which it comes about by itself, with nothing narrowed on the way. Its range fits in them.
    pub natural_width: u32,
    pub node: Option<&'a NestNode>,
}

pub struct RecipeTable<'a> {
    pub survey: &'a Survey<'a>,
    pub root: &'a Loop,
    values: FxHashMap<Name, LaneValue<'a>>,
}

impl<'a> RecipeTable<'a> {
    pub fn of(survey: &'a Survey<'a>, root: &'a Loop) -> Result<RecipeTable<'a>, Remark> {
        let mut table = RecipeTable { survey, root, values: FxHashMap::default() };
        let serial = serial_names(root);
        let indexes = Range::new(0, root.count.as_int().map_or(i64::MAX, |count| count - 1));
        table.values.insert(
            root.index,
            LaneValue { recipe: Recipe::Affine(1), range: indexes, natural_width: indexes.width(), node: None },
        );
        for carried in &root.carried {
            table.add_unknown(
                carried.name,
                if serial.contains(&carried.name) { Recipe::Serial } else { Recipe::Previous(carried.next) },
            );
        }
        table.add_nodes(&root.body, &serial)?;
        Ok(table)
    }

    fn add_unknown(&mut self, name: Name, recipe: Recipe) {
        let ty = self.type_of(name.into());
        self.values.insert(name, LaneValue { recipe, range: Range::of_type(ty), natural_width: ty.size(), node: None });
    }

    fn add_nodes(&mut self, nodes: &'a [NestNode], serial: &NameSet) -> Result<(), Remark> {
        for node in nodes {
            if !node.is_pure() && node.results().any(|name| serial.contains(&name)) {
                return Err(Remark::quoting("{} waits for the iteration before", &[node.span()]));
            }
            if let Some(inner) = node.as_loop() {
                if !node.guard.into_iter().chain([inner.count]).all(|operand| self.is_uniform(operand)) {
                    return Err(Remark::quoting("the loop over {} would run differently in each lane", &[inner.span]));
                }
                self.add_unknown(inner.index, Recipe::Uniform);
                inner
                    .carried
                    .iter()
                    .flat_map(|own| [own.name, own.result])
                    .for_each(|name| self.add_unknown(name, Recipe::Carried));
                self.add_nodes(&inner.body, serial)?;
            } else if let Some(dest) = node.dest() {
                let value = self.value_of(node, dest, serial);
                self.values.insert(dest, LaneValue { node: Some(node), ..value });
            }
        }
        Ok(())
    }

    fn value_of(&self, node: &NestNode, dest: Name, serial: &NameSet) -> LaneValue<'a> {
        let (ty, op) = (self.type_of(dest.into()), &node.statement().expect("it has a result").op);
        let (mut recipe, mut range) = match *op {
            Op::Compute(expr) if ty.is_integer() => self.recognise(ty, expr),
            Op::Compute(expr) => (self.floating_extreme(expr).unwrap_or(Recipe::Plain(expr)), Range::of_type(ty)),
            Op::Copy(source) => (Recipe::Same(source), self.range(source)),
            _ => (Recipe::Load, node.access().map_or(Range::ANY, |access| range_of_load(ty, access.cell))),
        };
        let mut is_uniform = true;
        op.for_each_operand(|operand| is_uniform &= self.is_uniform(operand));
        if serial.contains(&dest) {
            (recipe, range) = (Recipe::Serial, Range::of_type(ty));
        } else if is_uniform {
            recipe = Recipe::Uniform;
        } else if let Some(stride) =
            self.survey.stride(&self.survey.bits(dest.into()), 0).and_then(|own| own.as_constant())
            && node.is_pure()
        {
            recipe = Recipe::Affine(stride);
        }
        let widest =
            |operands: &[Operand]| operands.iter().map(|&operand| self.natural_width(operand)).fold(1, u32::max);
        let natural_width = match recipe {
            _ if ty.is_float() => ty.size(),
            Recipe::Plain(Expr::Compare(test)) => widest(&[test.left, test.right]).max(self.width_to_compare(test)),
            Recipe::Plain(Expr::Unary(UnaryOp::FloatToInt, _)) => 4,
            Recipe::Plain(expr) => widest(&expr.taken_apart().1).min(ty.size()),
            Recipe::Same(source) => widest(&[source]),
            Recipe::Extreme(_, operands) | Recipe::Distance(operands) => {
                widest(&operands).max(self.union(operands).width())
            }
            Recipe::Row { width, .. } => width,
            Recipe::Scaled { .. } => 4,
            _ => 1,
        };
        LaneValue { recipe, range, natural_width: natural_width.max(range.width()), node: None }
    }

    pub fn type_of(&self, operand: Operand) -> Type {
        self.survey.shop.type_of(operand)
    }

    /// None for what comes from before the loop.
    pub fn get(&self, operand: Operand) -> Option<&LaneValue<'a>> {
        self.values.get(&operand.as_name()?)
    }

    pub fn recipe(&self, operand: Operand) -> Recipe {
        self.get(operand).map_or(Recipe::Uniform, |value| value.recipe)
    }

    pub fn is_uniform(&self, operand: Operand) -> bool {
        matches!(self.recipe(operand), Recipe::Uniform)
    }

    /// That of a carried value is where its next is computed.
    pub fn span(&self, operand: Operand) -> Span {
        let operand = self.root.carried.iter().find(|own| operand == own.name.into()).map_or(operand, |own| own.next);
        self.get(operand).and_then(|value| value.node).map_or(self.root.span, NestNode::span)
    }

    /// The operand that it only copies or widens, or else itself.
    pub fn original(&self, operand: Operand) -> Operand {
        if let Recipe::Same(source) = self.recipe(operand) { self.original(source) } else { operand }
    }

    /// The expression that computes it in the loop.
    pub fn expr(&self, operand: Operand) -> Option<Expr> {
        self.get(self.original(operand)).filter(|value| !matches!(value.recipe, Recipe::Serial))?.node?.expr()
    }

    pub fn natural_width(&self, operand: Operand) -> u32 {
        match self.get(operand).filter(|_| !self.is_uniform(operand)) {
            Some(value) => value.natural_width,
            None if self.type_of(operand).is_float() => self.type_of(operand).size(),
            None => 1,
        }
    }

    pub fn range(&self, operand: Operand) -> Range {
        self.range_within(operand, MOST_DEPTH)
    }

    pub fn union(&self, [one, other]: [Operand; 2]) -> Range {
        self.range(one).union(self.range(other))
    }

    fn range_within(&self, operand: Operand, depth: u32) -> Range {
        let ((ty, expr), shop) = (self.survey.describe(operand), self.survey.shop);
        let access = || shop.function[shop.definitions().site(operand)?].op.access();
        match operand.as_int() {
            Some(value) => Range::only(value),
            _ if let Some(value) = self.get(operand) => value.range,
            _ if !ty.is_integer() || depth == 0 => Range::of_type(ty),
            _ if let Some(expr) = expr => {
                Range::of_expr(ty, expr.wrapping(), |operand| self.range_within(operand, depth - 1))
            }
            _ => access().map_or(Range::of_type(ty), |access| range_of_load(ty, access.cell)),
        }
    }

    /// The narrowest lanes in which the test comes out the same.
    pub fn width_to_compare(&self, test: Test) -> u32 {
        let both = self.union([test.left, test.right]);
        // Read as unsigned, negative values come after the others in lanes of any width that keeps them apart.
        let spread = Range::new(0, both.high.max(0).saturating_sub(both.low.min(0)));
        if test.relation.is_unsigned() || test.relation.is_equality() {
            spread.width().min(both.width())
        } else {
            both.width()
        }
    }

    /// Whether it is 0 or 1, made from tests by `&`, `|` and `^`.
    pub fn is_logical(&self, operand: Operand) -> bool {
        let is_truth = |operand| self.range(operand).is_within(Range::new(0, 1));
        matches!(self.recipe(operand), Recipe::Plain(Expr::Binary(BinaryOp::And | BinaryOp::Or | BinaryOp::Xor, left, right, _))
            if is_truth(left) && is_truth(right))
    }
}

fn range_of_load(ty: Type, cell: Cell) -> Range {
    if ty.is_integer() { Range::of_cell(cell).in_type(ty) } else { Range::of_type(ty) }
}

/// The names on a cycle from a carried value to its own next value.
fn serial_names(root: &Loop) -> NameSet {
    let mut serial = NameSet::default();
    for carried in &root.carried {
        let sources = root.sources([carried.next]);
        if !sources.contains(&carried.name) {
            continue;
        }
        let mut reached = root.dependents([carried.name]);
        while let Some(other) =
            root.carried.iter().find(|own| is_among(own.next, &reached) && !reached.contains(&own.name))
        {
            reached.extend(root.dependents([other.name]));
        }
        serial.extend(sources.intersection(&reached));
    }
    serial
}
