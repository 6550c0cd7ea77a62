//! Source files, places in them, and the diagnostics that point at those places.

/// A stretch of source text. The default span is no place at all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    start: u32,
    end: u32,
}
