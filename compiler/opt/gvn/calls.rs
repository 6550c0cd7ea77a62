//! A call of a function that writes nothing is an expression too: with the same arguments it gives the same result. If
//! the function reads memory, as `strlen` does, nothing may have been written in between.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::ValueNumbering;
use crate::opt::algebra::Values;
use crate::opt::memory::{EventId, History};
use crate::tac::{Block, Effects, Name, Operand, Statement, Symbol};

/// The latest call of each function with each list of arguments.
pub type LatestCalls = FxHashMap<(Symbol, SmallVec<[Operand; 2]>), EarlierCall>;

#[derive(Clone, Copy)]
pub struct EarlierCall {
    result: Name,
    block: Block,
    after: Option<EventId>,
}

impl ValueNumbering<'_> {
    pub(super) fn value_of_call(
        &mut self,
        statement: &Statement,
        history: Option<&mut History<'_>>,
    ) -> Option<Operand> {
        let (call, result) = (statement.op.call()?, statement.dest()?);
        let effects = call.effects(self.context.symbols);
        if self.is_fragment() || !(effects == Effects::None || (effects == Effects::ReadsMemory && history.is_some())) {
            return None;
        }
        let key = (call.direct_callee()?, call.arguments.iter().map(|own| own.as_value()).collect::<Option<_>>()?);
        let after = history.as_ref().and_then(|history| history.end_of(self.block));
        if let Some(&earlier) = self.calls.get(&key)
            && self.dominators.dominates(earlier.block, self.block)
            && self.type_of_name(earlier.result) == self.type_of_name(result)
            && (effects == Effects::None || history.is_some_and(|history| history.is_same_to_callees_as(earlier.after)))
        {
            return self
                .because(Some(earlier.result.into()), "the same call has been made, and the function writes nothing");
        }
        self.calls.insert(key, EarlierCall { result, block: self.block, after });
        None
    }
}
