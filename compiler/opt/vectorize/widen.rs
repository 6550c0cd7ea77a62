//! Writes the body of a vector loop.
//!
//! Loads, stores and inner loops are *placed* in the order of the schedule. All else is made when it is first asked
//! for, in the lanes that the asker wants: a sum that is only stored as a byte is computed in bytes. Where the lanes do
//! not fit in one register, a value has several *parts*.

use rustc_hash::{FxHashMap, FxHashSet};

use super::values::{Recipe, RecipeTable};
use crate::analysis::Range;
use crate::machine::Opcode::{Movmskpd, Movmskps, Packssdw, Packsswb, Packusdw, Packuswb, Pmovmskb};
use crate::opt::algebra::{Values, reinterpreted};
use crate::opt::remark::Remark;
use crate::opt::restructure::build::TreeBuilder;
use crate::opt::restructure::survey::Survey;
use crate::opt::restructure::tree::{Carried, Guard, Loop, NestNode};
use crate::source::Span;
use crate::tac::{Access, BinaryOp, Cell, Expr, Name, Op, Operand, Picks, Relation, Type, UnaryOp, Vector};

pub type OrRefusal<T = Operand> = Result<T, Remark>;

/// What the lanes are to hold.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum LaneForm {
    /// The value, or as many of its low bits as fit.
    Value,
    /// All ones where the value is not zero.
    Mask,
}

/// One register's worth of a value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct RegisterPart {
    pub form: LaneForm,
    /// The bytes of a lane.
    pub width: u32,
    pub part: u32,
}

impl RegisterPart {
    pub fn value(width: u32, part: u32) -> RegisterPart {
        RegisterPart { form: LaneForm::Value, width, part }
    }

    pub fn mask(width: u32, part: u32) -> RegisterPart {
        RegisterPart { form: LaneForm::Mask, width, part }
    }
}

#[derive(Clone, Default)]
pub struct Memo {
    vectors: FxHashMap<(Operand, RegisterPart), Operand>,
    scalars: FxHashMap<(Operand, u32), Operand>,
    /// The loads that have been placed and may yet be made, since nothing has been stored over their cells.
    pub open_loads: Vec<Name>,
    /// What has been loaded since the last store.
    pub chunks: FxHashMap<Access, Operand>,
}

pub struct Widener<'a, 't> {
    pub builder: TreeBuilder<'a>,
    pub survey: &'t Survey<'t>,
    pub table: &'t RecipeTable<'t>,
    pub lanes: u32,
    register: u32,
    /// The index of the iteration in the first lane.
    first: Operand,
    pub memo: Memo,
}

impl<'a, 't> Widener<'a, 't> {
    pub fn new(
        builder: TreeBuilder<'a>,
        survey: &'t Survey<'t>,
        table: &'t RecipeTable<'t>,
        lanes: u32,
        register: u32,
        first: Operand,
    ) -> Self {
        Widener { builder, survey, table, lanes, register, first, memo: Memo::default() }
    }

    /// How many lanes of this width a part has. They may not fill its register.
    pub fn per_part(&self, width: u32) -> u32 {
        self.lanes.min(self.register / width)
    }

    pub fn parts(&self, width: u32) -> std::ops::Range<u32> {
        0..self.lanes / self.per_part(width)
    }

    pub fn vector(&self, lane: Cell) -> Vector {
        Vector::of(lane, (self.per_part(lane.size()) * lane.size()).max(16)).expect("a register has 16 or 32 bytes")
    }

    pub fn vector_for(&self, value: Operand, piece: RegisterPart) -> Vector {
        let ty = self.table.type_of(value);
        self.vector(if ty.is_float() && piece.form == LaneForm::Value { ty.cell() } else { Cell::signed(piece.width) })
    }

    /// Places one node, or stores that are interleaved.
    pub fn place(&mut self, unit: impl Iterator<Item = &'t NestNode>) -> OrRefusal<()> {
        let nodes: Vec<&NestNode> = unit.collect();
        let node = nodes[0];
        self.builder.span = node.span();
        match (node.as_loop(), node.dest()) {
            (Some(inner), _) => self.inner_loop(node.guard, inner),
            (_, None) => self.store(&nodes),
            (_, Some(dest)) if self.table.is_uniform(dest.into()) => {
                let (guard, mut op) = (self.any(node.guard)?, node.statement().expect("it has a result").op.clone());
                self.with_scalars(&mut op, 0)?;
                let value = self.builder.temporary(guard, self.table.type_of(dest.into()), op);
                self.memo.scalars.insert((dest.into(), 0), value);
                Ok(())
            }
            (_, Some(dest)) if node.access().is_some() => {
                self.memo.open_loads.push(dest);
                Ok(())
            }
            _ => Err(no_instruction(node.span())),
        }
    }

    fn inner_loop(&mut self, guard: Guard, inner: &'t Loop) -> OrRefusal<()> {
        self.close_loads(&|_| true)?;
        let (guard, count) = (self.any(guard)?, self.scalar(inner.count, 0)?);
        let mut carried = Vec::new();
        for own in &inner.carried {
            let width = self.table.type_of(own.initial).size();
            for piece in self.parts(width).map(|part| RegisterPart::value(width, part)) {
                let (initial, ty) = (self.get(own.initial, piece)?, self.vector_for(own.initial, piece));
                let [name, result] = [(); 2].map(|()| self.builder.shop.new_name(ty.into(), Some(own.name)));
                self.memo
                    .vectors
                    .extend([((own.name.into(), piece), name.into()), ((own.result.into(), piece), result.into())]);
                carried.push((own.next, piece, Carried { name, initial, next: initial, result }));
            }
        }
        let (index, body) = (self.builder.shop.version_of(inner.index), self.builder.another());
        self.memo.scalars.insert((inner.index.into(), 0), index.into());
        self.memo.chunks.clear();
        let (memo, outside) = (self.memo.clone(), std::mem::replace(&mut self.builder, body));
        inner.body.iter().filter(|node| !node.is_pure()).try_for_each(|node| self.place([node].into_iter()))?;
        let carried = carried.into_iter().map(|(next, piece, own)| Ok(Carried { next: self.get(next, piece)?, ..own }));
        let carried = carried.collect::<OrRefusal<_>>()?;
        let body = std::mem::replace(&mut self.builder, outside).nodes;
        self.memo = memo;
        self.builder.push_loop(guard, Loop { index, count, carried, body, ..*inner });
        Ok(())
    }

    /// Makes the open loads that `is_chosen` picks, before something is stored. Those that nothing needs are swept
    /// away.
    pub fn close_loads(&mut self, is_chosen: &dyn Fn(&NestNode) -> bool) -> OrRefusal<()> {
        let chosen: FxHashSet<Name> = self
            .memo
            .open_loads
            .iter()
            .copied()
            .filter(|&load| self.table.get(load.into()).and_then(|own| own.node).is_some_and(is_chosen))
            .collect();
        for load in self.memo.open_loads.clone().into_iter().filter(|load| chosen.contains(load)) {
            self.all_parts(load.into(), LaneForm::Value, self.table.natural_width(load.into()))?;
        }
        self.memo.open_loads.retain(|load| !chosen.contains(load));
        Ok(())
    }

    pub fn all_parts(&mut self, value: Operand, form: LaneForm, width: u32) -> OrRefusal<Vec<Operand>> {
        self.parts(width).map(|part| self.get(value, RegisterPart { form, width, part })).collect()
    }

    pub fn get(&mut self, value: Operand, piece: RegisterPart) -> OrRefusal {
        if let Some(&known) = self.memo.vectors.get(&(value, piece)) {
            return Ok(known);
        }
        let span = std::mem::replace(&mut self.builder.span, self.table.span(value));
        let made = self.make(value, piece)?;
        self.builder.span = span;
        self.memo.vectors.insert((value, piece), made);
        Ok(made)
    }

    fn make(&mut self, value: Operand, piece: RegisterPart) -> OrRefusal {
        let (range, recipe) = (self.table.range(value), self.table.recipe(value));
        match recipe {
            _ if range.low == range.high => {
                return self.splat(Operand::int(self.table.type_of(value), range.low), piece);
            }
            Recipe::Uniform => return self.splat(value, piece),
            Recipe::Same(source) => return self.get(source, piece),
            _ => {}
        }
        let (own, range) =
            (self.own_width(value, piece), if piece.form == LaneForm::Mask { Range::new(-1, 0) } else { range });
        // A load is made once: its cells may have been overwritten since.
        if own > piece.width && matches!(recipe, Recipe::Load) {
            return self.narrowed(piece, own, range, &mut |this, part| {
                this.get(value, RegisterPart { width: own, part, ..piece })
            });
        }
        if own >= piece.width {
            return self.narrowed(piece, own, range, &mut |this, part| {
                this.compute(value, RegisterPart { width: own, part, ..piece })
            });
        }
        let source = match self.load_for_widening(value, piece)? {
            Some(loaded) => loaded,
            None => self
                .lanes_for(piece, own, &mut |this, part| this.get(value, RegisterPart { width: own, part, ..piece }))?,
        };
        Ok(self.builder.unary(self.vector_for(value, piece).into(), UnaryOp::Extend(range.cell(own)), source))
    }

    fn splat(&mut self, value: Operand, piece: RegisterPart) -> OrRefusal {
        let (mut scalar, ty) = (self.scalar(value, 0)?, self.vector_for(value, piece));
        if piece.form == LaneForm::Mask {
            let is_set = self.builder.test(Relation::NotEqual, scalar, Operand::int(self.table.type_of(value), 0));
            scalar = self.builder.unary(Type::I32, UnaryOp::Negate, is_set);
        }
        Ok(splat(&mut self.builder, ty, scalar))
    }

    /// A vector whose lowest lanes, of the narrower `width`, are those of `piece`.
    pub fn lanes_for(
        &mut self,
        piece: RegisterPart,
        width: u32,
        source: &mut dyn FnMut(&mut Self, u32) -> OrRefusal,
    ) -> OrRefusal {
        let (count, first) = (self.per_part(piece.width), piece.part * self.per_part(piece.width));
        let (whole, offset) = (source(self, first / self.per_part(width))?, first % self.per_part(width));
        let half = self.type_of(whole).resized(16);
        Ok(if offset == 0 {
            whole
        } else {
            shuffle(&mut self.builder, half, [whole; 2], (offset..offset + count).map(Some))
        })
    }

    /// Packs lanes of `width` bytes, by halves, into those of `piece`. They are saturated to `range` if that fits.
    pub fn narrowed(
        &mut self,
        piece: RegisterPart,
        width: u32,
        range: Range,
        source: &mut dyn FnMut(&mut Self, u32) -> OrRefusal,
    ) -> OrRefusal {
        if width == piece.width {
            return source(self, piece.part);
        }
        let (ty, wider) = (self.vector(Cell::signed(piece.width)), RegisterPart { width: 2 * piece.width, ..piece });
        let halves = if self.per_part(wider.width) < self.per_part(piece.width) {
            let mut half = |part| self.narrowed(RegisterPart { part, ..wider }, width, range, source);
            [half(2 * piece.part)?, half(2 * piece.part + 1)?]
        } else {
            let whole = self.narrowed(wider, width, range, source)?;
            let half = self.type_of(whole).resized(16);
            let count = u32::from(half.lane_count());
            let firsts = [0, if self.type_of(whole) == half { 0 } else { count }];
            firsts.map(|first| shuffle(&mut self.builder, half, [whole; 2], (first..first + count).map(Some)))
        };
        let packs = [(Packsswb, Cell::I8), (Packuswb, Cell::U8), (Packssdw, Cell::I16), (Packusdw, Cell::U16)];
        let is_fit = |&(opcode, cell): &(_, Cell)| {
            cell.size() == piece.width && range.fits(cell) && self.builder.shop.allows(opcode, 16)
        };
        let packed = match packs.into_iter().find(is_fit) {
            Some((opcode, _)) => self.builder.row(ty, opcode, &halves),
            None => {
                let halves = halves.map(|half| reinterpreted(&mut self.builder, half, ty));
                let count = 8 / piece.width;
                within_halves(&mut self.builder, halves, &|lane| Some((lane / count, lane % count * 2)))
            }
        };
        if ty.size() == 16 {
            return Ok(packed);
        }
        // Each half has been packed by itself.
        let quarters = reinterpreted(&mut self.builder, packed, Vector::I64x4);
        let quarters = shuffle(&mut self.builder, Vector::I64x4, [quarters; 2], [0, 2, 1, 3].map(Some).into_iter());
        Ok(reinterpreted(&mut self.builder, quarters, ty))
    }

    pub fn type_of(&self, vector: Operand) -> Vector {
        self.builder.type_of(vector).vector().expect("it has been widened")
    }

    /// The value in one lane.
    pub fn scalar(&mut self, value: Operand, lane: u32) -> OrRefusal {
        let Some(&own) = self.table.get(value) else { return Ok(value) };
        let (ty, lane) = (self.table.type_of(value), if self.table.is_uniform(value) { 0 } else { lane });
        if let Some(&known) = self.memo.scalars.get(&(value, lane)) {
            return Ok(known);
        }
        let carried = self.table.root.carried.iter().find(|carried| value == carried.name.into());
        let is_recomputed = |node: &NestNode| match own.recipe {
            Recipe::Uniform | Recipe::Affine(_) | Recipe::Serial | Recipe::Same(_) => true,
            Recipe::Load => node.guard.is_none() && self.memo.open_loads.iter().any(|&load| value == load.into()),
            // Addresses are better computed where they are used.
            Recipe::Plain(
                Expr::Binary(BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul | BinaryOp::ShiftLeft, ..)
                | Expr::Unary(UnaryOp::Extend(_), _),
            ) => ty == Type::I64,
            _ => false,
        };
        let scalar = match (own.node.filter(|node| is_recomputed(node)), carried) {
            _ if value == self.table.root.index.into() => {
                self.builder.with_constant(BinaryOp::Add, self.first, lane.into())
            }
            (_, Some(_)) if lane == 0 => value,
            (_, Some(carried)) => self.scalar(carried.next, lane - 1)?,
            (Some(node), _) => match node.statement().expect("it has a result").op.clone() {
                Op::Load(_) => self.load_lane(node, lane)?,
                mut op => {
                    self.with_scalars(&mut op, lane)?;
                    if let Op::Compute(expr) = op {
                        self.builder.make(ty, expr)
                    } else {
                        self.builder.temporary(None, ty, op)
                    }
                }
            },
            (None, _) => {
                let width = own.natural_width.min(ty.size());
                let vector = self.get(value, RegisterPart::value(width, lane / self.per_part(width)))?;
                let lane = lane % self.per_part(width);
                extract(&mut self.builder, vector, lane, own.range, ty)
            }
        };
        self.memo.scalars.insert((value, lane), scalar);
        Ok(scalar)
    }

    fn with_scalars(&mut self, op: &mut Op, lane: u32) -> OrRefusal<()> {
        let mut outcome = Ok(());
        op.for_each_operand_mut(|operand| {
            if outcome.is_ok() {
                outcome = self.scalar(*operand, lane).map(|scalar| *operand = scalar);
            }
        });
        outcome
    }

    /// A vector that is put together lane by lane.
    pub fn assembled(
        &mut self,
        ty: Vector,
        piece: RegisterPart,
        scalar: &mut dyn FnMut(&mut Self, u32) -> OrRefusal,
    ) -> OrRefusal {
        let count = self.per_part(piece.width);
        (0..count).try_fold(ty.splat(0), |vector, lane| {
            let scalar = scalar(self, piece.part * count + lane)?;
            let scalar = converted(&mut self.builder, scalar, ty.lane().ty());
            Ok(self.builder.make(ty.into(), Expr::Insert(vector, scalar, lane as u8)))
        })
    }

    /// An `I32` with a bit for each lane in which the condition holds.
    pub fn bits(&mut self, condition: Operand) -> OrRefusal {
        let width = Some(self.table.natural_width(condition)).filter(|&width| width >= 4).unwrap_or(1);
        let mut all = Operand::i32(0);
        for part in self.parts(width) {
            let own = self.bits_of_part(condition, RegisterPart::mask(width, part))?;
            let own = self.builder.with_constant(BinaryOp::ShiftLeft, own, (part * self.per_part(width)).into());
            all = self.builder.binary(BinaryOp::Or, all, own);
        }
        Ok(all)
    }

    /// The same for one part, of lanes of 1, 4 or 8 bytes.
    pub fn bits_of_part(&mut self, condition: Operand, piece: RegisterPart) -> OrRefusal {
        let (mask, count) = (self.get(condition, piece)?, self.per_part(piece.width));
        let bits = self.builder.row(Type::I32, [Pmovmskb, Movmskps, Movmskpd][piece.width as usize / 4], &[mask]);
        Ok(self.builder.with_constant(
            BinaryOp::And,
            bits,
            if count * piece.width < 16 { (1 << count) - 1 } else { -1 },
        ))
    }

    /// Whether the guard holds in any lane.
    pub fn any(&mut self, guard: Guard) -> OrRefusal<Guard> {
        let Some(guard) = guard else { return Ok(None) };
        if self.table.is_uniform(guard) {
            return self.scalar(guard, 0).map(Some);
        }
        let bits = self.bits(guard)?;
        Ok(Some(self.builder.test(Relation::NotEqual, bits, Operand::i32(0))))
    }
}

pub fn no_instruction(span: Span) -> Remark {
    Remark::quoting("there is no vector instruction for {}", &[span])
}

/// An integer in the other integer type, with its sign. Any other scalar stays as it is.
pub fn converted(builder: &mut TreeBuilder<'_>, scalar: Operand, ty: Type) -> Operand {
    match (builder.type_of(scalar), ty) {
        (Type::I64, Type::I32) => builder.unary(ty, UnaryOp::Truncate, scalar),
        (Type::I32, Type::I64) => builder.unary(ty, UnaryOp::Extend(Cell::I32), scalar),
        _ => scalar,
    }
}

pub fn splat(builder: &mut TreeBuilder<'_>, ty: Vector, scalar: Operand) -> Operand {
    let scalar = converted(builder, scalar, ty.lane().ty());
    builder.unary(ty.into(), UnaryOp::Splat, scalar)
}

/// A lane whose value lies in `range`, as a scalar of type `ty`.
pub fn extract(builder: &mut TreeBuilder<'_>, vector: Operand, lane: u32, range: Range, ty: Type) -> Operand {
    let cell = builder.type_of(vector).vector().expect("it is a vector").lane();
    let scalar = builder.unary(cell.ty(), UnaryOp::Extract(lane as u8), vector);
    match ty.is_integer() && cell.size() < ty.size() {
        true => builder.unary(ty, UnaryOp::Extend(range.cell(cell.size())), scalar),
        false => converted(builder, scalar, ty),
    }
}

pub fn shuffle(
    builder: &mut TreeBuilder<'_>,
    ty: Vector,
    [first, second]: [Operand; 2],
    picks: impl Iterator<Item = Option<u32>>,
) -> Operand {
    builder.make(ty.into(), Expr::Shuffle(first, second, Picks::of(picks.map(|pick| Some(pick? as u8)))))
}

/// A shuffle that does the same in each 16 bytes, as x86 does best. `pick` gives a source and a lane in it.
pub fn within_halves(
    builder: &mut TreeBuilder<'_>,
    sources: [Operand; 2],
    pick: &dyn Fn(u32) -> Option<(u32, u32)>,
) -> Operand {
    let ty = builder.type_of(sources[0]).vector().expect("it is a vector");
    let (count, in_half) = (u32::from(ty.lane_count()), u32::from(ty.resized(16).lane_count()));
    let picks = (0..count)
        .map(|lane| pick(lane % in_half).map(|(source, own)| source * count + lane / in_half * in_half + own));
    shuffle(builder, ty, sources, picks)
}
