//! Diagnostics beyond the rules of C: warnings about suspect code, and guesses at what was meant.

pub mod advice;
pub mod format;
pub mod lint;
pub mod sizes;
