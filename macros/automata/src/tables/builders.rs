//! Collects the names, the lists and the sets of one byte string. Each distinct list or set is stored once.

use crate::base::{BitSet, Idx, Map};
use boxwood_tables::grammar::NameId;
use boxwood_tables::{List, ListsBuilder, Record, Set, SetsBuilder, Word};

/// The names of a grammar, concatenated, with the bounds of each.
pub struct NamePool {
    pub text: String,
    pub bounds: Vec<usize>,
}

impl Default for NamePool {
    fn default() -> NamePool {
        NamePool { text: String::new(), bounds: vec![0] }
    }
}

impl NamePool {
    pub fn add(&mut self, name: &str) -> NameId {
        self.text += name;
        self.bounds.push(self.text.len());
        NameId(self.bounds.len() as u32 - 2)
    }
}

/// Builds the section of lists, and interns equal ones.
#[derive(Default)]
pub struct Lists {
    pub builder: ListsBuilder,
    interned: Map<Vec<u32>, u32>,
}

impl Lists {
    pub fn add<R: Record>(&mut self, records: &[R]) -> List<R> {
        List::from_word(self.add_encoded(ListsBuilder::encode(records)))
    }

    fn add_encoded(&mut self, encoded: Vec<u32>) -> u32 {
        *self.interned.entry(encoded).or_insert_with_key(|encoded| self.builder.push(encoded))
    }
}

/// Sets of the compiler's index type `I`, which the runtime reads as `Stored`.
pub struct Sets<I, Stored> {
    pub builder: SetsBuilder,
    interned: Map<BitSet<I>, Set<Stored>>,
}

pub type TokenSets = Sets<crate::grammar::TokenId, boxwood_tables::TokenId>;

impl<I, Stored> Default for Sets<I, Stored> {
    fn default() -> Self {
        Sets { builder: SetsBuilder::default(), interned: Map::default() }
    }
}

impl<I: Idx + Eq + std::hash::Hash, Stored: Copy> Sets<I, Stored> {
    pub fn add(&mut self, members: &BitSet<I>) -> Set<Stored> {
        if let Some(&set) = self.interned.get(members) {
            return set;
        }
        let set = self.builder.push(members.words());
        self.interned.insert(members.clone(), set);
        set
    }

    pub fn add_unless_empty(&mut self, members: &BitSet<I>) -> Option<Set<Stored>> {
        if members.is_empty() { None } else { Some(self.add(members)) }
    }
}
