//! What is known of the value of each name. These rely on SSA form, where a name has one definition.

pub mod definitions;
pub mod implication;
pub mod induction;
pub mod inequalities;
pub mod linear;
pub mod polynomial;
mod range;
mod ranges;

pub use range::Range;
pub use ranges::Ranges;
