//! Vectors of `__int128`, whose operators are written out for each lane.

use super::Prelude;
use crate::front::language::types::Type;
use crate::front::stages::check::Checker;
use crate::front::trees::typed::Expression;

impl<'a> Checker<'a> {
    /// The vector of type `ty` that has in each lane what `work` makes of the same lane of the `operands`. One that is
    /// no vector is the same for all lanes.
    pub fn lane_by_lane<const N: usize>(
        &self,
        operands: [Expression<'a>; N],
        ty: Type<'a>,
        work: impl Fn([Expression<'a>; N]) -> Expression<'a>,
    ) -> Expression<'a> {
        let (span, mut prelude) = (operands[0].span, Prelude::new());
        let operands = operands.map(|operand| self.kept(operand, &mut prelude));
        let (result, (lane_type, count)) = (Expression::local(self.hidden_local(ty, span), span), ty.lanes());
        for index in (0..count).map(|index| Expression::integer(index.into(), self.types.int, span)) {
            let lane = |of: Expression<'a>| if of.ty.is_vector() { self.lane(of, index, span) } else { of };
            prelude.push(self.assign(lane(result), self.convert(work(operands.map(lane)), lane_type), span));
        }
        self.after(prelude, self.as_value(result))
    }
}
