//! Compares patterns character by character.

use super::patterns::find_deciding_class;
use super::search::{Continuation, Form, FormGrammar, SearchEvent, Unit, Verdict, list_decisions, visit_forms};
use crate::import::class::CharacterClass;
use crate::import::pattern::{Atom, Pattern};
use std::collections::{HashMap, HashSet};

/// Bounds the uses of named patterns that are examined in one token.
const MAX_USE_COUNT: usize = 1000;

#[derive(Default)]
pub struct CharacterAnalysis {
    grammar: FormGrammar,
    /// The class of each terminal.
    classes: Vec<CharacterClass>,
    /// The nonterminal of each named pattern.
    named: HashMap<String, usize>,
    prefix_cache: HashMap<[Continuation; 2], bool>,
}

impl CharacterAnalysis {
    pub fn lower_class(&mut self, class: CharacterClass) -> Form {
        let index = self.classes.iter().position(|known| *known == class).unwrap_or_else(|| {
            self.classes.push(class);
            self.classes.len() - 1
        });
        Form::Leaf(Unit::Terminal(index))
    }

    /// A lookahead for one character becomes that character, and any other assertion is dropped.
    pub fn lower_pattern(&mut self, pattern: &Pattern) -> Form {
        pattern.map_leaves(&mut |atom| match atom {
            Atom::Text(text) => {
                Form::sequence(text.chars().map(|it| self.lower_class(CharacterClass::from_character(it))))
            }
            Atom::CaselessText(text) => Form::sequence(
                text.chars()
                    .map(|it| self.lower_class(Pattern::Leaf(Atom::CaselessText(it.into())).first_characters())),
            ),
            Atom::Class(class) => self.lower_class(class.clone()),
            Atom::Named(named) => {
                if !self.named.contains_key(&named.name) {
                    let form = self.lower_pattern(&named.pattern);
                    self.named.insert(named.name.clone(), self.grammar.nonterminals.len());
                    self.grammar.add_nonterminals(vec![form]);
                }
                Form::Leaf(Unit::Nonterminal(self.named[&named.name]))
            }
            Atom::Lookahead { pattern, is_negated } if let Some(class) = find_deciding_class(pattern) => {
                self.lower_class(if *is_negated { class.negate() } else { class })
            }
            _ => Form::EMPTY,
        })
    }

    fn compare_classes(&self, first: usize, second: usize) -> Verdict {
        if self.classes[first].intersects(&self.classes[second]) { Verdict::Continue } else { Verdict::Prune }
    }

    /// Whether a match of `first` may be a prefix of a match of `second`, or equal to one.
    pub fn may_be_prefix(&mut self, first: &[Form], second: &[Form]) -> bool {
        let key: [Continuation; 2] = [first, second].map(|forms| forms.iter().rev().cloned().collect());
        if let Some(&known) = self.prefix_cache.get(&key) {
            return known;
        }
        let is_found = self.grammar.search(key[0].clone(), key[1].clone(), |event, rest, _| match event {
            SearchEvent::FirstEnds => Verdict::Found,
            SearchEvent::SecondEnds if self.grammar.get_first_set(rest).is_nullable => Verdict::Found,
            SearchEvent::SecondEnds => Verdict::Prune,
            SearchEvent::Terminals(a, b) => self.compare_classes(a, b),
        });
        self.prefix_cache.insert(key, is_found);
        is_found
    }

    /// Whether `pattern` is known to match the same text as a PEG and as a regex.
    pub fn is_order_independent(&mut self, pattern: &Pattern) -> bool {
        let lookaheads = pattern
            .leaves()
            .filter_map(|it| if let Atom::Lookahead { pattern, .. } = it { Some(pattern) } else { None });
        // A lookahead asks only whether some alternative matches, so their order does not matter.
        let mut examined = lookaheads.flat_map(|pattern| pattern.dereference().alternatives());
        if !examined.all(|alternative| self.is_order_independent(alternative)) {
            return false;
        }
        let (mut pending, mut seen) = (vec![(self.lower_pattern(pattern), Continuation::new())], HashSet::new());
        let mut is_independent = true;
        while let Some((form, tail)) = pending.pop().filter(|_| is_independent) {
            visit_forms(&form, &tail, &mut |form, tail| {
                if let Form::Leaf(Unit::Nonterminal(index)) = *form
                    && seen.insert((index, tail.clone()))
                {
                    pending.push((self.grammar.nonterminals[index].clone(), tail.clone()));
                }
                for (preferred, fallback) in list_decisions(form, tail) {
                    let can_tail_fail = pattern.has_assertion() || !self.grammar.get_first_set(tail).is_nullable;
                    is_independent &= !self.grammar.search(vec![preferred], fallback, |event, _, rest| match event {
                        SearchEvent::FirstEnds if rest != tail => Verdict::Found,
                        // A regex can settle for the shorter match where a PEG fails after the longer one.
                        SearchEvent::SecondEnds if can_tail_fail && !tail.is_empty() => Verdict::Found,
                        SearchEvent::Terminals(a, b) => self.compare_classes(a, b),
                        _ => Verdict::Prune,
                    });
                }
            });
            is_independent &= seen.len() <= MAX_USE_COUNT;
        }
        is_independent
    }
}
