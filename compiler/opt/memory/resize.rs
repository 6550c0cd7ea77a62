//! Gives loads and stores the width of the values that are really wanted.
//!
//! A small struct is passed as whole eightbytes, so after inlining one is often loaded only to be taken apart, or put
//! together only to be stored. Loading and storing its halves directly saves the shifts, and for floats the trips
//! between the two kinds of register.

use cranelift_entity::SecondaryMap;

use crate::analysis::Lists;
use crate::analysis::definitions::{Definitions, Site, uses};
use crate::opt::context::Context;
use crate::opt::edit;
use crate::tac::{Access, BinaryOp, Block, Cell, Expr, Function, Name, Op, Operand, Statement, Tag, Type, UnaryOp};

const HALF_BITS: i64 = 32;

/// A statement that only picks this cell out of a loaded value.
struct Part {
    site: Site,
    offset: i64,
    cell: Cell,
}

pub fn run(function: &mut Function, context: &Context<'_>) {
    let (definitions, uses) = (Definitions::of(function), uses(function));
    let mut insertions = SecondaryMap::<Block, Vec<(usize, Statement)>>::new();
    for block in function.blocks.keys() {
        for at in 0..function.blocks[block].statements.len() {
            let statement = &function.blocks[block].statements[at];
            let is_plain = |access: &&Access| {
                access.cell.size() == 8
                    && !access.volatile
                    && access.index.as_int().is_some()
                    && function.fragment.is_none()
            };
            let (Some(&access), span) = (statement.op.access().filter(is_plain), statement.span) else { continue };
            let part = |offset, cell| Access {
                index: Operand::i64(access.index.as_int().unwrap_or(0).wrapping_add(offset)),
                cell,
                tag: Tag::ANY,
                ..access
            };
            let mut parts = Vec::new();
            if let Some(dest) = statement.dest
                && find_parts(function, &uses, dest, 0, &mut parts).is_some()
                && !parts.is_empty()
            {
                context.note(function, span, |print| {
                    format!("`{}` is only taken apart, so its parts are loaded", print.statement(statement))
                });
                for Part { site, offset, cell } in parts {
                    let picker = &mut function.blocks[site.block].statements[site.at as usize];
                    let loaded = function.names.temporary(function.names.ty(picker.dest.expect("a part has a name")));
                    picker.op = Op::Copy(loaded.into());
                    insertions[block].push((at, Statement::assign(loaded, Op::Load(part(offset, cell)), span)));
                }
            } else if let Op::Store(_, value) = statement.op
                && let Some([low, high]) = halves(function, &definitions, &uses, value)
            {
                context.note(function, span, |print| {
                    format!("`{}` stores two values that were only put together for it", print.statement(statement))
                });
                let store = |offset, half: Operand| {
                    Statement::effect(Op::Store(part(offset, half.ty(&function.names).cell()), half), span)
                };
                insertions[block].push((at, store(0, low)));
                function.blocks[block].statements[at] = store(4, high);
            }
        }
    }
    function.blocks.iter_mut().for_each(|(block, body)| edit::insert_all(body, std::mem::take(&mut insertions[block])));
}

/// Gathers the parts that are picked from `name`, which holds the loaded bytes from `offset` on, unless it has any
/// other use.
fn find_parts(
    function: &Function,
    uses: &Lists<Name, Site>,
    name: Name,
    offset: i64,
    parts: &mut Vec<Part>,
) -> Option<()> {
    let statement_at = |site: Site| function.blocks[site.block].statements.get(site.at as usize);
    for &site in &uses[name] {
        let &Statement { dest: Some(dest), op: Op::Compute(expr), .. } = statement_at(site)? else { return None };
        let as_float = match uses[dest] {
            [only]
                if statement_at(only)
                    .is_some_and(|user| matches!(user.op, Op::Compute(Expr::Unary(UnaryOp::Bitcast, _)))) =>
            {
                Some(only)
            }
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
                as_float.map_or(Part { site, offset, cell: Cell::I32 }, |site| Part { site, offset, cell: Cell::F32 })
            }
            Expr::Unary(UnaryOp::Extend(cell), _) => Part { site, offset, cell },
            _ => return None,
        };
        (offset + i64::from(part.cell.size()) <= 8).then(|| parts.push(part))?;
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
