//! The front end: from C to typed three-address code. Nothing outside this folder knows C's syntax or types.
//!
//! ```text
//! text ─ lex ─ preprocess ─▶ tokens ─ parse ─▶ ast ─ check ─▶ typed ─ lower ─▶ tac ─ flow (warnings)
//! ```
//!
//! It has five floors. Each imports only from those listed before it.
//!
//! | floor | holds |
//! |---|---|
//! | `shared` | what every stage uses: options, tokens, the table of identifiers, diagnostics |
//! | `language` | C's rules apart from any program: types, operators, constants, attributes, built-in functions |
//! | `trees` | the syntax tree and the typed tree |
//! | `stages` | the steps of the picture above |
//! | `driver` | the functions that run the stages on one file |

mod driver;
mod language;
mod shared;
mod stages;
mod trees;

pub use driver::{ListedToken, Outcome, compile, compile_piecemeal, preprocess, syntax_tree, tokens};
pub use language::attributes::thread_model_named;
#[cfg(test)]
pub use language::treatment::Treatment;
#[cfg(test)]
pub use language::{
    attributes::treatments as attribute_treatments, builtins::treatments as builtin_treatments,
    pragmas::treatments as pragma_treatments,
};
pub use shared::options::{Checks, MacroOption, Options, SearchPath, Standard, StandardFolders};
pub use shared::warnings::Warnings;
pub use stages::preprocess::{Dependency, EMBEDDED_FOLDER_OPTION, TextForm, search_folders};
pub use trees::outline::TreeNode;
