//! Gives loads and stores the width of the values that are really wanted.
//!
//! A small struct is passed as whole eightbytes, so after inlining one is often loaded only to be taken apart, or put
//! together only to be stored. Loading and storing its halves directly saves the shifts, and for floats the trips
//! between the two kinds of register.
//!
//! ```text
//! t1 = *p                 t3 = p[0]
//! x = (i32) t1            t4 = p[4]
//! t2 = t1 >>> 32          x = t3
//! y = (i32) t2            y = t4
//! ```

use cranelift_entity::SecondaryMap;

use crate::analysis::Lists;
use crate::analysis::definitions::{Definitions, Site, sites, uses};
use crate::opt::context::Context;
use crate::opt::edit;
use crate::tac::{Access, BinaryOp, Block, Cell, Expr, Function, Name, Op, Operand, Results, Statement, Type, UnaryOp};

const HALF_BITS: i64 = 32;

/// A statement that only picks this cell out of a loaded value.
struct Extraction {
    site: Site,
    offset: i64,
    cell: Cell,
}

struct Resizer<'a> {
    definitions: &'a Definitions,
    uses: Lists<Name, Site>,
    /// Held back, so that every site stays good until the end.
    insertions: SecondaryMap<Block, Vec<(usize, Statement)>>,
    context: &'a Context<'a>,
}

pub fn run(function: &mut Function, context: &Context<'_>) {
    let is_eightbyte =
        |access: &&Access| access.cell.size() == 8 && !access.volatile && access.index.as_int().is_some();
    let eightbytes: Vec<(Site, Access)> = sites(function, function.blocks.keys())
        .filter_map(|(site, statement)| Some((site, *statement.op.access().filter(is_eightbyte)?)))
        .collect();
    let (definitions, uses) = (&context.definitions(function), uses(function));
    let mut resizer = Resizer { definitions, uses, insertions: SecondaryMap::new(), context };
    for (site, access) in eightbytes {
        match function[site] {
            Statement { op: Op::Store(_, value), .. } => resizer.store_halves(function, site, access, value),
            Statement { results: Results::One(dest), .. } => resizer.load_parts(function, site, access, dest),
            _ => unreachable!("a load assigns a name"),
        }
    }
    for (block, body) in &mut function.blocks {
        edit::insert_all(body, std::mem::take(&mut resizer.insertions[block]));
    }
}

impl Resizer<'_> {
    fn load_parts(&mut self, function: &mut Function, load: Site, whole: Access, dest: Name) {
        let mut parts = Vec::new();
        if find_parts(function, &self.uses, dest, 0, &mut parts).is_none() || parts.is_empty() {
            return;
        }
        let span = function[load].span;
        self.context.note(function, span, |print| {
            format!("`{}` is only taken apart, so its parts are loaded", print.statement(&function[load]))
        });
        for Extraction { site, offset, cell } in parts {
            let loaded = function.names.temporary(function.names.ty(function[site].dest().expect("a part has a name")));
            function[site].op = Op::Copy(loaded.into());
            let narrow_load = Statement::assign(loaded, Op::Load(part_of(whole, offset, cell)), span);
            self.insertions[load.block].push((load.at as usize, narrow_load));
        }
    }

    fn store_halves(&mut self, function: &mut Function, store: Site, whole: Access, value: Operand) {
        let Some([low, high]) = halves(function, self.definitions, &self.uses, value) else { return };
        let span = function[store].span;
        self.context.note(function, span, |print| {
            format!("`{}` stores two values that were only put together for it", print.statement(&function[store]))
        });
        let [low, high] = [(0, low), (HALF_BITS / 8, high)].map(|(offset, half)| {
            Statement::effect(Op::Store(part_of(whole, offset, half.ty(&function.names).cell()), half), span)
        });
        self.insertions[store.block].push((store.at as usize, low));
        function[store] = high;
    }
}

fn part_of(whole: Access, offset: i64, cell: Cell) -> Access {
    let start = whole.index.as_int().expect("only accesses at a constant offset are resized");
    Access::untyped(whole.base, start.wrapping_add(offset), cell)
}

/// Gathers the parts that are picked from `name`, which holds the loaded bytes from `offset` on, unless it has any
/// other use.
fn find_parts(
    function: &Function,
    uses: &Lists<Name, Site>,
    name: Name,
    offset: i64,
    parts: &mut Vec<Extraction>,
) -> Option<()> {
    let statement_at = |site: Site| function.blocks[site.block].statements.get(site.at as usize);
    let is_bitcast = |user: &Statement| matches!(user.op, Op::Compute(Expr::Unary(UnaryOp::Bitcast, _)));
    for &site in &uses[name] {
        let &Statement { results: Results::One(dest), op: Op::Compute(expr), .. } = statement_at(site)? else {
            return None;
        };
        let as_float = match uses[dest] {
            [only] => Some(only).filter(|&only| statement_at(only).is_some_and(is_bitcast)),
            _ => None,
        };
        let part = match expr {
            Expr::Unary(UnaryOp::Bitcast, _) if function.names.ty(dest) == Type::I64 => {
                find_parts(function, uses, dest, offset, parts)?;
                continue;
            }
            Expr::Binary(BinaryOp::UnsignedShiftRight, _, Operand::Int(_, count), _)
                if offset == 0 && count % 8 == 0 && count > 0 =>
            {
                find_parts(function, uses, dest, count / 8, parts)?;
                continue;
            }
            Expr::Unary(UnaryOp::Truncate, _) => {
                as_float.map_or(Extraction { site, offset, cell: Cell::I32 }, |site| Extraction {
                    site,
                    offset,
                    cell: Cell::F32,
                })
            }
            Expr::Unary(UnaryOp::Extend(cell), _) => Extraction { site, offset, cell },
            _ => return None,
        };
        if offset + i64::from(part.cell.size()) > 8 {
            return None;
        }
        parts.push(part);
    }
    Some(())
}

/// The two 32-bit values that are joined in `value`, if it has no other use.
fn halves(
    function: &Function,
    definitions: &Definitions,
    uses: &Lists<Name, Site>,
    value: Operand,
) -> Option<[Operand; 2]> {
    let sole = |operand: Operand| {
        definitions.expr(operand).filter(|_| operand.as_name().is_some_and(|name| uses[name].len() == 1))
    };
    let unwrapped =
        |operand| if let Some(Expr::Unary(UnaryOp::Bitcast, inner)) = sole(operand) { inner } else { operand };
    let half = |operand: Operand| match sole(operand)? {
        Expr::Unary(UnaryOp::Extend(Cell::U32), narrow) if narrow.ty(&function.names) == Type::I32 => {
            Some(unwrapped(narrow))
        }
        _ => None,
    };
    let upper = |operand| match sole(operand)? {
        Expr::Binary(BinaryOp::ShiftLeft, high, Operand::Int(_, HALF_BITS), _) => half(high),
        _ => None,
    };
    let Expr::Binary(BinaryOp::Or, one, other, _) = sole(unwrapped(value))? else { return None };
    [(one, other), (other, one)].into_iter().find_map(|(low, high)| Some([half(low)?, upper(high)?]))
}
