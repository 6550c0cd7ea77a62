//! A load or store cannot run where the program would not have made it. But if each arm ends with one, then one is
//! made whichever way the branch goes, and only its address needs selecting.
//!
//! ```text
//!     if key < k goto L               t1 = key < k
//!     n.2 = n.1[8]                    t2 = t1 ? 0 : 8
//!     goto M                          n.4 = n.1[t2]
//! L:  n.3 = n.1[0]
//! M:  n.4 = φ(n.2, n.3)
//! ```

use crate::opt::algebra::{Emitter, Values};
use crate::tac::{Access, BinaryOp, Expr, Names, Op, Operand, Statement, Tag, Type};

/// Whether one access can stand for both.
pub fn are_alike([yes, no]: [&Statement; 2], names: &Names) -> bool {
    let fits = |one: &Access, other: &Access| one.cell == other.cell && !one.volatile && !other.volatile;
    match (&yes.op, &no.op) {
        (Op::Load(one), Op::Load(other)) => fits(one, other) && names.ty(yes.results[0]) == names.ty(no.results[0]),
        (Op::Store(one, value), Op::Store(other, other_value)) => {
            let ty = value.ty(names);
            fits(one, other) && (value == other_value || (ty.is_integer() && ty == other_value.ty(names)))
        }
        _ => false,
    }
}

/// Writes the access of `yes` if the condition holds, and else that of `no`. The names of both get what is loaded.
pub fn merge(emitter: &mut Emitter<'_>, condition: Operand, [yes, no]: [Statement; 2]) {
    let (Some(&one), Some(&other)) = (yes.op.access(), no.op.access()) else { unreachable!("both are accesses") };
    let choose =
        |emitter: &mut Emitter<'_>, yes, no| emitter.make(emitter.type_of(yes), Expr::Select(condition, yes, no));
    let (base, index) = if one.base == other.base || one.index == other.index {
        (choose(emitter, one.base, other.base), choose(emitter, one.index, other.index))
    } else {
        let [yes, no] = [one, other].map(|access| emitter.binary(BinaryOp::Add, access.base, access.index));
        (choose(emitter, yes, no), Operand::int(Type::I64, 0))
    };
    let tag = match (one.tag, other.tag) {
        _ if one.tag == other.tag => one.tag,
        (Tag::Typed { class, .. }, Tag::Typed { class: other, .. }) if class == other => {
            Tag::Typed { class, member: None }
        }
        _ => Tag::ANY,
    };
    let access = Access { base, index, tag, ..one };
    if let (Op::Store(_, yes), Op::Store(_, no)) = (yes.op, no.op) {
        let value = choose(emitter, yes, no);
        return emitter.effect(Op::Store(access, value));
    }
    emitter.assign(yes.results[0], Op::Load(access));
    emitter.assign(no.results[0], Op::Copy(yes.results[0].into()));
}
