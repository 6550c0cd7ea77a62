//! The names of a function: its variables and temporaries, each with a type and a spelling of its own.

use std::fmt;
use std::ops::Index;
use std::sync::Arc;

use cranelift_entity::{Keys, PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;

use super::Type;

/// An identifier, cheap to copy and to share between threads.
pub type Text = Arc<str>;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name(u32);
entity_impl!(Name, "name");

/// How a name or slot is written. No two in one function are written alike.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Spelling {
    /// `t1`, `t2`, ...
    Temporary(u32),
    /// `x` at version 0, then `x.1`, `x.2`, ... for its SSA versions and for other variables called `x`.
    Variable { text: Text, version: u32 },
}

impl fmt::Display for Spelling {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Spelling::Temporary(number) => write!(f, "t{number}"),
            Spelling::Variable { text, version: 0 } => f.write_str(text),
            Spelling::Variable { text, version } => write!(f, "{text}.{version}"),
        }
    }
}

/// Names are only ever added, so a name is spelled the same before and after each pass.
#[derive(Clone, Debug, Default)]
pub struct Names {
    types: PrimaryMap<Name, Type>,
    spellings: PrimaryMap<Name, Spelling>,
    last_temporary: u32,
    next_version: FxHashMap<Text, u32>,
}

impl Names {
    pub fn len(&self) -> usize {
        self.types.len()
    }

    pub fn keys(&self) -> Keys<Name> {
        self.types.keys()
    }

    pub fn ty(&self, name: Name) -> Type {
        self.types[name]
    }

    pub fn is_temporary(&self, name: Name) -> bool {
        matches!(self[name], Spelling::Temporary(_))
    }

    /// Makes each name a variable of its own, spelled as it is now, so that its later versions tell where they came
    /// from.
    pub fn make_all_variables(&mut self) {
        for spelling in self.spellings.values_mut() {
            let text = Text::from(spelling.to_string());
            self.next_version.insert(text.clone(), 1);
            *spelling = Spelling::Variable { text, version: 0 };
        }
    }

    /// Spells every version as its variable. The result is only fit to be shown.
    pub fn forget_versions(&mut self) {
        for spelling in self.spellings.values_mut() {
            if let Spelling::Variable { version, .. } = spelling {
                *version = 0;
            }
        }
    }

    pub fn temporary(&mut self, ty: Type) -> Name {
        let spelling = self.temporary_spelling();
        self.add(spelling, ty)
    }

    pub fn variable(&mut self, text: &Text, ty: Type) -> Name {
        let spelling = self.variable_spelling(text);
        self.add(spelling, ty)
    }

    /// A new name for another value of the variable or temporary `name`.
    pub fn version_of(&mut self, name: Name) -> Name {
        self.version_of_type(name, self.ty(name))
    }

    pub fn version_of_type(&mut self, name: Name, ty: Type) -> Name {
        let spelling = self.spelling_like(&self[name].clone());
        self.add(spelling, ty)
    }

    /// Adds a name whose spelling came from one of the `_spelling` methods.
    pub fn add(&mut self, spelling: Spelling, ty: Type) -> Name {
        self.spellings.push(spelling);
        self.types.push(ty)
    }

    pub fn temporary_spelling(&mut self) -> Spelling {
        self.last_temporary += 1;
        Spelling::Temporary(self.last_temporary)
    }

    pub fn variable_spelling(&mut self, text: &Text) -> Spelling {
        // A C variable called `t1` starts at `t1.1`, so that it is not taken for the temporary.
        let first = u32::from(temporary_number(text).is_some());
        let next = self.next_version.entry(text.clone()).or_insert(first);
        *next += 1;
        Spelling::Variable { text: text.clone(), version: *next - 1 }
    }

    /// A fresh spelling in the same family as `model`.
    pub fn spelling_like(&mut self, model: &Spelling) -> Spelling {
        match model {
            Spelling::Temporary(_) => self.temporary_spelling(),
            Spelling::Variable { text, .. } => self.variable_spelling(text),
        }
    }

    /// The spelling that prints as `written`, which fresh spellings avoid from now on.
    pub fn exact_spelling(&mut self, written: &str) -> Spelling {
        if let Some(number) = temporary_number(written) {
            self.last_temporary = self.last_temporary.max(number);
            return Spelling::Temporary(number);
        }
        let versioned = written.rsplit_once('.').and_then(|(text, digits)| Some((text, plain_number(digits)?)));
        let (text, version) = versioned.unwrap_or((written, 0));
        let text = Text::from(text);
        let next = self.next_version.entry(text.clone()).or_default();
        *next = (*next).max(version + 1);
        Spelling::Variable { text, version }
    }
}

impl Index<Name> for Names {
    type Output = Spelling;

    fn index(&self, name: Name) -> &Spelling {
        &self.spellings[name]
    }
}

fn temporary_number(text: &str) -> Option<u32> {
    plain_number(text.strip_prefix('t')?)
}

/// A positive number that prints back as `digits`, and leaves room to count on from it.
fn plain_number(digits: &str) -> Option<u32> {
    let is_plain = digits.len() <= 9 && digits.starts_with(|first| matches!(first, '1'..='9'));
    is_plain.then(|| digits.parse().ok()).flatten()
}
