//! The FIRST and FOLLOW sets of each component, as for SLR(1). They prune most of the parser's dead ends.

use super::normalise::{ComponentId, Segment, Sym, System};
use crate::base::{Inclusions, IndexVec};
use crate::grammar::{Grammar, TokenId, TokenSet};

type Sets = IndexVec<ComponentId, TokenSet>;

/// The FIRST and FOLLOW sets, by component.
pub struct Lookaheads {
    first: Sets,
    follow: Sets,
    token_count: usize,
}

impl Lookaheads {
    pub fn new(grammar: &Grammar, system: &System) -> Lookaheads {
        let empty = Sets::filled(grammar.empty_token_set(), system.components.len());
        let mut sets = Lookaheads { first: empty.clone(), follow: empty, token_count: grammar.tokens.len() };
        let mut inclusions = Inclusions::new(system.components.len());
        for segment in system.segments.iter() {
            match segment.parts[0].symbol {
                Sym::Token(token) => {
                    sets.first[segment.component].insert(token);
                }
                Sym::Component(component) => inclusions.include(segment.component, component),
            }
        }
        inclusions.propagate(&mut sets.first);

        let mut inclusions = Inclusions::new(system.components.len());
        for start in system.entries.iter().filter_map(|entry| entry.start) {
            sets.follow[system.segments[start].component].insert(TokenId::END);
        }
        for segment in system.segments.iter() {
            for (index, part) in segment.parts.iter().enumerate() {
                let Sym::Component(component) = part.symbol else { continue };
                if index + 1 == segment.parts.len() {
                    inclusions.include(component, segment.component);
                } else {
                    let next = sets.at(segment, index + 1);
                    sets.follow[component].union_with(&next);
                }
            }
        }
        inclusions.propagate(&mut sets.follow);
        sets
    }

    /// Returns the lookahead tokens of the item with `dot` in `segment`.
    pub fn at(&self, segment: &Segment, dot: usize) -> TokenSet {
        match segment.parts.get(dot).map(|part| part.symbol) {
            Some(Sym::Token(token)) => TokenSet::of(self.token_count, [token]),
            Some(Sym::Component(component)) => self.first[component].clone(),
            None => self.follow[segment.component].clone(),
        }
    }
}
