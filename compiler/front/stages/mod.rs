//! The stages, in order: `lex`, `preprocess`, `parse`, `check`, `lower`, `flow`.
//!
//! `preprocess` pulls tokens from `lex`, and sends them to `parse` in batches. From there on they meet only in the
//! trees.

pub mod check;
mod flow;
mod lex;
pub mod lower;
pub mod parse;
pub mod preprocess;
