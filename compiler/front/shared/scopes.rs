//! A symbol table with nested scopes.
//!
//! All declarations lie on one stack, innermost last. A vector indexed by [`Word`] points to the visible declaration
//! of each name, and each declaration points to the one it hides. So a look-up is one indexing, and leaving a scope
//! costs only as much as was declared in it.

use cranelift_entity::SecondaryMap;

use super::Word;

pub struct Scopes<T> {
    /// The height of the stack at the name's visible declaration, or 0.
    visible: SecondaryMap<Word, u32>,
    declarations: Vec<ScopeEntry<T>>,
    /// The height of the stack where each open scope starts, but for the file's.
    starts: Vec<u32>,
}

struct ScopeEntry<T> {
    name: Word,
    meaning: T,
    hidden: u32,
}

impl<T: Copy> Scopes<T> {
    pub fn new() -> Scopes<T> {
        Scopes { visible: SecondaryMap::new(), declarations: Vec::new(), starts: Vec::new() }
    }

    pub fn enter(&mut self) {
        self.starts.push(self.declarations.len() as u32);
    }

    pub fn leave(&mut self) {
        let start = self.starts.pop().unwrap_or(0);
        for declaration in self.declarations.drain(start as usize..).rev() {
            self.visible[declaration.name] = declaration.hidden;
        }
    }

    pub fn is_file_scope(&self) -> bool {
        self.starts.is_empty()
    }

    pub fn declare(&mut self, name: Word, meaning: T) {
        self.declarations.push(ScopeEntry { name, meaning, hidden: self.visible[name] });
        self.visible[name] = self.declarations.len() as u32;
    }

    pub fn get(&self, name: Word) -> Option<T> {
        self.visible[name].checked_sub(1).map(|index| self.declarations[index as usize].meaning)
    }

    /// What the innermost scope itself declares `name` to be.
    pub fn get_innermost(&self, name: Word) -> Option<T> {
        self.get(name).filter(|_| self.visible[name] > self.start())
    }

    /// The declarations of the innermost scope, in order.
    pub fn innermost(&self) -> impl Iterator<Item = (Word, T)> {
        self.declarations[self.start() as usize..].iter().map(|declaration| (declaration.name, declaration.meaning))
    }

    /// All the declarations in open scopes, the latest first.
    pub fn all(&self) -> impl Iterator<Item = (Word, T)> {
        self.declarations.iter().rev().map(|declaration| (declaration.name, declaration.meaning))
    }

    fn start(&self) -> u32 {
        self.starts.last().copied().unwrap_or(0)
    }
}
