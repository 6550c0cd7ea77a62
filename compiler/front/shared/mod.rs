//! What every stage of the front end uses. Nothing here knows of types, trees or stages.

pub mod context;
mod keyword;
pub mod limits;
pub mod options;
pub mod scopes;
mod token;
pub mod warnings;
mod word;

pub use keyword::Keyword;
pub use token::{Flags, Identifier, Token, TokenKind};
pub use word::{Dictionary, Interner, NewWords, Word};
