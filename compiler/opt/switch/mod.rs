//! Cheaper ways to choose among many cases than a jump for each.

pub mod bit_tests;
pub mod lookups;
pub mod state_machines;
pub mod tables;

use super::algebra::Values;
use super::context::Context;
use crate::tac::{BinaryOp, Block, Function, Operand, Relation, Switch, Test};

/// The values from a switch's first case to its last.
#[derive(Clone, Copy)]
struct CaseRange {
    low: i64,
    /// One less than their number.
    reach: u64,
}

impl CaseRange {
    fn of(switch: &Switch) -> Option<CaseRange> {
        let (low, high) = (switch.cases.first()?.low, switch.cases.last()?.high);
        Some(CaseRange { low, reach: high.abs_diff(low) })
    }

    fn values(self) -> impl Iterator<Item = i64> {
        self.low..=self.low + self.reach as i64
    }

    /// Computes in `block` how far `value` is beyond the first case. Gives that, and the test that it is in the range.
    fn locate(self, function: &mut Function, block: Block, value: Operand, context: &Context<'_>) -> (Operand, Test) {
        let (span, ty) = (function.blocks[block].span, value.ty(&function.names));
        let distance =
            context.append(function, block, span, |emitter| emitter.with_constant(BinaryOp::Sub, value, self.low));
        (distance, Test::new(Relation::BelowEqual, distance, Operand::int(ty, self.reach as i64)))
    }
}
