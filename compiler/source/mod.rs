//! Source files, places in them, and the diagnostics that point at those places.
//!
//! [`Sources`] owns every file read during a run and gives each a range of one shared offset space, so that a
//! [`Span`] is two numbers and needs no file of its own. Lines and columns are worked out only when asked for.

mod decode;
mod diagnostic;
mod excerpt;
mod file;
mod prefix_map;
mod render;
mod sources;
mod span;
mod suggest;

pub use decode::{TextEncoding, encode_windows_1252};
pub use diagnostic::{Diagnostic, Severity};
pub use file::{Location, Origin, SourceFile};
pub use prefix_map::PrefixMap;
pub use render::Colour;
pub use sources::{Expansion, Sources};
pub use span::{ExpansionId, Span};
pub use suggest::did_you_mean;
