//! Interned spellings. Each identifier is hashed once, by the lexer; from then on it is a number, and the tables of
//! macros and of declarations are vectors indexed by it. Literals index no table, and so are just listed.
//!
//! The preprocessor and the parser may be on different threads, so each has an interner of its own. The parser's
//! [adopts](Interner::adopt) the new words of the other.

use std::cell::RefCell;
use std::hint::select_unpredictable;
use std::ops::Range;

use bumpalo::Bump;
use cranelift_entity::{EntityRef, entity_impl};
use rustc_hash::FxHashMap;

use super::keyword::SPELLINGS;

/// The spelling of an identifier or a literal.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Word(u32);
entity_impl!(Word, "word");

impl Word {
    /// The empty spelling. The keywords' spellings follow it, in the order of their table.
    pub const NONE: Word = Word(0);
    /// The words from this number on are those of literals, of which equal ones may have different words.
    const FIRST_LITERAL: u32 = 1 << 31;
}

pub struct Interner<'a>(RefCell<Tables<'a>>);

#[derive(Default)]
struct Tables<'a> {
    short_words: FxHashMap<ShortText, Word>,
    long_words: FxHashMap<&'a str, Word>,
    texts: Vec<&'a str>,
    literals: Vec<&'a str>,
    /// How many of each have been [exported](Interner::export).
    exported_texts: usize,
    exported_literals: usize,
}

/// Up to 15 bytes and their count, packed so that hashing and comparing them takes no loop.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct ShortText(u64, u64);

impl ShortText {
    /// The first `length` of `bytes`, if they are few enough.
    #[inline]
    fn of(bytes: &[u8], length: usize) -> Option<ShortText> {
        if length >= size_of::<u128>() {
            return None;
        }
        let bits = match bytes.first_chunk() {
            Some(&chunk) => u128::from_le_bytes(chunk) & ((1 << (8 * length)) - 1),
            None => bytes[..length].iter().rfold(0, |bits, &byte| bits << 8 | u128::from(byte)),
        };
        Some(ShortText(bits as u64, (bits >> 64) as u64 | (length as u64) << 56))
    }
}

/// The spellings that an interner has gained, end to end: first those of interned words, then those of literals.
pub struct NewWords {
    text: String,
    lengths: Vec<u32>,
    literal_lengths: Vec<u32>,
}

/// Translates the words of another interner.
pub struct Dictionary {
    words: Vec<Word>,
    earlier_literals: u32,
}

impl Dictionary {
    #[inline]
    pub fn translate(&self, word: Word) -> Word {
        let is_literal = word.0 >= Word::FIRST_LITERAL;
        let interned = self.words[select_unpredictable(is_literal, 0, word.index())];
        select_unpredictable(is_literal, Word(word.0 + self.earlier_literals), interned)
    }
}

impl<'a> Interner<'a> {
    pub fn new() -> Interner<'a> {
        /// Enough for a program that includes a system header or two.
        const CAPACITY: usize = 896;
        let mut tables = Tables::default();
        tables.short_words.reserve(CAPACITY);
        tables.long_words.reserve(CAPACITY);
        tables.texts.reserve(2 * CAPACITY);
        let interner = Interner(RefCell::new(tables));
        interner.intern("");
        for (spelling, ..) in SPELLINGS {
            interner.intern(spelling);
        }
        interner
    }

    pub fn intern(&self, text: &'a str) -> Word {
        self.intern_part(text, 0..text.len())
    }

    /// The word for `text[part]`. It is found sooner if some text follows.
    #[inline]
    pub fn intern_part(&self, text: &'a str, part: Range<usize>) -> Word {
        let key = ShortText::of(&text.as_bytes()[part.start..], part.len());
        let known = key.and_then(|key| self.0.borrow().short_words.get(&key).copied());
        known.unwrap_or_else(|| self.new_or_long(&text[part], key))
    }

    #[inline(never)]
    fn new_or_long(&self, text: &'a str, key: Option<ShortText>) -> Word {
        let Tables { short_words, long_words, texts, .. } = &mut *self.0.borrow_mut();
        let add = || {
            texts.push(text);
            Word::new(texts.len() - 1)
        };
        match key {
            Some(key) => *short_words.entry(key).or_insert_with(add),
            None => *long_words.entry(text).or_insert_with(add),
        }
    }

    pub fn literal(&self, text: &'a str) -> Word {
        let literals = &mut self.0.borrow_mut().literals;
        literals.push(text);
        Word(Word::FIRST_LITERAL + literals.len() as u32 - 1)
    }

    #[inline]
    pub fn text(&self, word: Word) -> &'a str {
        let table = self.0.borrow();
        match word.0.checked_sub(Word::FIRST_LITERAL) {
            Some(index) => table.literals[index as usize],
            None => table.texts[word.index()],
        }
    }

    /// What has been added since the last call.
    pub fn export(&self) -> NewWords {
        let Tables { texts, literals, exported_texts, exported_literals, .. } = &mut *self.0.borrow_mut();
        let mut text = String::new();
        let [lengths, literal_lengths] = [(texts, exported_texts), (literals, exported_literals)].map(|(all, done)| {
            let new = &all[std::mem::replace(done, all.len())..];
            text.extend(new.iter().copied());
            new.iter().map(|spelling| spelling.len() as u32).collect()
        });
        NewWords { text, lengths, literal_lengths }
    }

    /// For an interner of which nothing has been adopted yet.
    pub fn new_dictionary(&self) -> Dictionary {
        Dictionary { words: Vec::new(), earlier_literals: self.0.borrow().literals.len() as u32 }
    }

    /// Takes in what another interner has exported. Literals may come from no other meanwhile.
    pub fn adopt(&self, new: &NewWords, dictionary: &mut Dictionary, arena: &'a Bump) {
        let (text, mut end) = (&*arena.alloc_str(&new.text), 0);
        let mut next = |&length: &u32| {
            end += length as usize;
            end - length as usize..end
        };
        dictionary.words.extend(new.lengths.iter().map(&mut next).map(|part| self.intern_part(text, part)));
        self.0.borrow_mut().literals.extend(new.literal_lengths.iter().map(next).map(|part| &text[part]));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_depends_on_its_own_bytes_alone() {
        let (interner, text) = (Interner::new(), "abcdefghijklmnopqrstuvwxyz\0\0");
        let parts = || (0..text.len()).flat_map(|start| (start..=text.len()).map(move |end| start..end));
        for part in parts() {
            let word = interner.intern_part(text, part.clone());
            assert_eq!(interner.text(word), &text[part.clone()]);
            assert_eq!(interner.intern(&text[part]), word);
        }
    }
}
