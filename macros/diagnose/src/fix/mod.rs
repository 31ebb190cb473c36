//! Proposes a change to the grammar, and verifies it by building the changed grammar's automaton.

mod classes;
mod convention;
mod duplicate;
mod inline;
pub mod juxtaposition;
mod precedence;

pub use classes::{TokenClass, TokenSource};
pub use duplicate::Duplicate;
pub use inline::Inlining;
pub use precedence::{LevelLine, PrecedenceBlock};

use crate::base::{BitSet, Set};
use crate::causes::{self, ConflictCause, ConflictKey};
use crate::grammar::{AlternativeId, Grammar, RuleId};
use crate::lr::Automaton;
use crate::search::counterexample::Counterexample;

/// A change that is verified to remove the conflicts of one cause.
pub struct Fix {
    pub change: GrammarChange,
    /// Whether the change suffices only under `lr`, which is stronger than the grammar's own engine.
    pub needs_default_engine: bool,
    /// The conflicts that remain after the change.
    pub remaining_conflicts: Set<ConflictKey>,
}

/// A change to the grammar that may resolve a conflict.
pub enum GrammarChange {
    /// A new block, with the index of the counterexample's derivation that it selects, if it selects one of the two.
    Precedence(PrecedenceBlock, Option<usize>),
    /// Rules to inline, or overlapping tokens to use instead of them. Either list suffices, and one may be empty.
    Inline(Vec<Inlining>, Vec<TokenClass>),
    InlineOperators(Vec<Inlining>),
    Remove(Duplicate),
}

/// The automaton of a changed grammar, and its conflicts.
struct RebuiltAutomaton {
    automaton: Automaton,
    conflicts: Set<ConflictKey>,
    needs_default_engine: bool,
}

impl RebuiltAutomaton {
    fn new(automaton: Automaton, needs_default_engine: bool) -> RebuiltAutomaton {
        RebuiltAutomaton { conflicts: causes::list_conflict_keys(&automaton), automaton, needs_default_engine }
    }

    fn into_fix(self, change: GrammarChange) -> Fix {
        Fix { change, needs_default_engine: self.needs_default_engine, remaining_conflicts: self.conflicts }
    }
}

/// Tries fixes for `cause`. Each method takes `witnesses`: counterexamples whose inputs must still parse after the
/// change.
pub struct FixVerifier<'a> {
    pub grammar: &'a Grammar,
    pub automaton: &'a Automaton,
    pub cause: &'a ConflictCause,
    /// The number of automata built so far, which `max_builds` bounds.
    pub builds: usize,
    pub max_builds: usize,
    /// Runs the checks of the tokens on a changed grammar and its conflict-free automaton.
    pub has_valid_tokens: fn(&Grammar, &Automaton) -> bool,
}

impl FixVerifier<'_> {
    /// Tries new precedence levels. Every alternative must stay reducible.
    pub fn try_precedence(
        &mut self,
        example: &Counterexample,
        witnesses: impl Iterator<Item = Counterexample>,
    ) -> Option<Fix> {
        let precedence = PrecedenceBlock::propose(self.grammar, self.automaton, self.cause)?;
        let rebuilt = self.rebuild(&precedence.apply(self.grammar), witnesses)?;
        if !self
            .find_reducible_alternatives(self.automaton)
            .difference(&self.find_reducible_alternatives(&rebuilt.automaton))
            .is_empty()
        {
            return None;
        }
        let reductions = example.derivations[0].parse_with(&rebuilt.automaton)?;
        let kept = example
            .derivations
            .iter()
            .position(|derivation| derivation.list_reductions(&self.automaton.bnf) == reductions);
        Some(rebuilt.into_fix(GrammarChange::Precedence(precedence, kept)))
    }

    /// Tries groups, and overlapping tokens, instead of the rules that the conflicts reduce.
    pub fn try_inlining(&mut self, witnesses: impl Iterator<Item = Counterexample>) -> Option<Fix> {
        let rules = inline::find_reduced_rules(self.grammar, self.automaton, self.cause)?;
        let groups = inline::propose(self.grammar, &rules)
            .and_then(|groups| Some((self.rebuild(&inline::apply(self.grammar, &groups)?, witnesses)?, groups)));
        // Tokens that overlap can be checked only on tables without conflicts.
        let may_overlap = groups.as_ref().is_none_or(|(it, _)| it.conflicts.is_empty() && !it.needs_default_engine);
        match (groups, if may_overlap { self.try_token_classes(&rules) } else { None }) {
            (Some((rebuilt, groups)), classes) => {
                Some(rebuilt.into_fix(GrammarChange::Inline(groups, classes.map_or(Vec::new(), |it| it.1))))
            }
            (None, classes) => {
                classes.map(|(rebuilt, classes)| rebuilt.into_fix(GrammarChange::Inline(Vec::new(), classes)))
            }
        }
    }

    /// Tries `#[inline]` on the rules that keep an operator's level from its alternative.
    pub fn try_inlining_operators(&mut self, witnesses: impl Iterator<Item = Counterexample>) -> Option<Fix> {
        let rules = inline::find_operator_rules(self.grammar, self.automaton, self.cause);
        let inlinings = inline::propose(self.grammar, &rules).filter(|inlinings| !inlinings.is_empty())?;
        let rebuilt = self.rebuild(&inline::apply(self.grammar, &inlinings)?, witnesses)?;
        Some(rebuilt.into_fix(GrammarChange::InlineOperators(inlinings)))
    }

    /// Tries overlapping tokens instead of `rules`. It succeeds only if the changed grammar has no error at all.
    fn try_token_classes(&mut self, rules: &[RuleId]) -> Option<(RebuiltAutomaton, Vec<TokenClass>)> {
        if self.builds == self.max_builds {
            return None;
        }
        let (classes, changed) = classes::propose(self.grammar, rules)?;
        self.builds += 1;
        let automaton = Automaton::new(&changed, changed.options.engine).ok().filter(|it| !it.has_conflicts())?;
        (self.has_valid_tokens)(&changed, &automaton).then(|| (RebuiltAutomaton::new(automaton, false), classes))
    }

    /// Tries removing a duplicate alternative.
    pub fn try_removal(
        &mut self,
        example: &Counterexample,
        witnesses: impl Iterator<Item = Counterexample>,
    ) -> Option<Fix> {
        let duplicate = duplicate::propose(self.grammar, &self.automaton.bnf, example)?;
        Some(
            self.rebuild(&duplicate::apply(self.grammar, duplicate.copy), witnesses)?
                .into_fix(GrammarChange::Remove(duplicate)),
        )
    }

    /// Builds the automaton of `changed`. It succeeds if all remaining conflicts belong to other causes.
    fn rebuild(
        &mut self,
        changed: &Grammar,
        mut witnesses: impl Iterator<Item = Counterexample>,
    ) -> Option<RebuiltAutomaton> {
        if self.builds == self.max_builds {
            return None;
        }
        let known = causes::list_conflict_keys(self.automaton);
        let own: Set<ConflictKey> = self.cause.conflicts.iter().map(|conflict| conflict.key(self.automaton)).collect();
        let is_of_other_cause = |key: &ConflictKey| known.contains(key) && !own.contains(key);
        self.builds += 1;
        let mut rebuilt = RebuiltAutomaton::new(Automaton::new(changed, self.grammar.options.engine).ok()?, false);
        if !rebuilt.conflicts.iter().all(is_of_other_cause) {
            rebuilt = RebuiltAutomaton::new(causes::build_exact_automaton(changed, &rebuilt.automaton)?, true);
            if !rebuilt.conflicts.iter().all(is_of_other_cause) {
                return None;
            }
        }
        let parses =
            |example: Counterexample| example.derivations.iter().all(|it| it.parse_with(&rebuilt.automaton).is_some());
        witnesses.all(parses).then_some(rebuilt)
    }

    /// Returns the alternatives that `automaton` can reduce.
    fn find_reducible_alternatives(&self, automaton: &Automaton) -> BitSet<AlternativeId> {
        let reductions = automaton.states.iter().filter(|it| it.is_reachable).flat_map(|it| &it.actions.reductions);
        let productions = reductions.filter(|it| !it.1.is_empty()).map(|it| &automaton.bnf.productions[it.0]);
        BitSet::of(self.grammar.alternatives.len(), productions.filter_map(|it| it.role.alternative()))
    }
}
