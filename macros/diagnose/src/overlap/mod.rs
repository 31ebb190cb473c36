//! Checks that an LR parser can follow all tokens of an `#[overlap]` tie without a conflict. Nothing built here runs:
//! the parser uses its ordinary tables.
//!
//! `pairs` finds where the parses of two tied tokens would conflict. Most grammars pass on the automaton that they
//! already have. For the rest, a conflict counts only if it remains with every alternative deferred and with exact
//! lookaheads.

mod contrast;
mod hooks;
mod inputs;
mod pairs;

use crate::base::{IndexVec, Map, Set};
use crate::causes::{Conflict, ConflictCause};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::grammar::{EngineKind, Grammar, TokenSet};
use crate::lexer::Dfa;
use crate::lr::{Automaton, CoreId, StateId};
use crate::message::finding::{Classification, Finding};
use crate::message::writer::MessageWriter;
use crate::tokens::ties::{Ties, TokenPair, sort_pair};
use pairs::{PairActions, PairConflict, StatePair, StatePairs};

/// After this many errors, the remaining causes are only listed by line.
const MAX_ERRORS: usize = 6;

/// `automata` are the conflict-free automata that an LR engine runs. The last has the `@error` alternatives, if there
/// are any.
pub fn report_overlaps(grammar: &Grammar, dfa: &Dfa, automata: &[&Automaton], diagnostics: &mut Diagnostics) {
    let Some(ties) = &Ties::new(grammar, dfa) else { return };
    let engine = grammar.options.engine;
    let deferred =
        || Automaton::deferred(grammar, if engine.is_lr() { EngineKind::Lr } else { engine }, engine.is_lr());
    let known_errors = diagnostics.errors.len();
    hooks::report_hooks(grammar, ties, &|| deferred().ok(), diagnostics);
    // Removing the reported tie may remove its conflicts too.
    if diagnostics.errors.len() > known_errors {
        return;
    }
    for (index, automaton) in automata.iter().enumerate() {
        let check = OverlapCheck { grammar, ties, recovers: index + 1 == automata.len() };
        let errors = check.find_errors(automaton).unwrap_or_else(|| vec![write_too_large_error(grammar)]);
        if !errors.is_empty() {
            return errors.into_iter().for_each(|error| diagnostics.error(error));
        }
    }
}

/// The ties of one grammar, to be checked against its automata.
struct OverlapCheck<'a> {
    grammar: &'a Grammar,
    ties: &'a Ties<'a>,
    /// Whether the automaton includes the `@error` alternatives.
    recovers: bool,
}

impl OverlapCheck<'_> {
    /// Returns the errors for the automaton `own`, or `None` if the grammar is too large to check.
    fn find_errors(&self, own: &Automaton) -> Option<Vec<Diagnostic>> {
        if self.find_candidate_conflicts(own).is_some_and(|(_, pair_conflicts)| pair_conflicts.is_empty()) {
            return Some(Vec::new());
        }
        let engine = self.grammar.options.engine;
        let deferred = Automaton::deferred(
            self.grammar,
            if engine == EngineKind::Lr1 { EngineKind::Lr } else { engine },
            self.recovers,
        );
        let approximate = deferred.as_ref().ok().filter(|deferred| !deferred.has_conflicts()).unwrap_or(own);
        let (pairs, pair_conflicts) = self.find_candidate_conflicts(approximate)?;
        let mut candidates = Map::<TokenPair, Set<[CoreId; 2]>>::default();
        for pair_conflict in &pair_conflicts {
            let cores = pairs.0[pair_conflict.pair].states.map(|state| approximate.states[state].core);
            candidates.entry(pair_conflict.tokens).or_default().insert(cores);
        }
        let mut candidates = candidates.into_iter().collect::<Vec<_>>();
        candidates.sort_by_key(|candidate| candidate.0);
        self.confirm_candidates(approximate, &candidates)
    }

    /// Returns a superset of the real conflicts, since the lookaheads of `automaton` may be too large.
    fn find_candidate_conflicts(&self, automaton: &Automaton) -> Option<(StatePairs, Vec<PairConflict>)> {
        let pairs = StatePairs::new(automaton, self.ties, &self.grammar.empty_token_set())?;
        let pair_conflicts = pairs.find_conflicts(automaton, self.ties);
        Some((pairs, pair_conflicts))
    }

    /// Splits the states of `approximate` until they are exact on the tokens of `candidates`, and returns the errors
    /// that remain. Hundreds of tokens can cause too many splits; it then checks each half of `candidates` separately.
    fn confirm_candidates(
        &self,
        approximate: &Automaton,
        candidates: &[(TokenPair, Set<[CoreId; 2]>)],
    ) -> Option<Vec<Diagnostic>> {
        if candidates.is_empty() {
            return Some(Vec::new());
        }
        let blockers = self.ties.blockers();
        let mut relevant = IndexVec::<CoreId, TokenSet>::filled(blockers.clone(), approximate.cores.len());
        for (tokens, core_pairs) in candidates {
            for &core in core_pairs.iter().flatten() {
                relevant[core].insert(tokens[0]);
                relevant[core].insert(tokens[1]);
            }
        }
        let Some(exact) = &approximate.exact_on(self.grammar, &relevant, candidates.len() == 1) else {
            let (first, second) = candidates.split_at(candidates.len() / 2);
            if first.is_empty() {
                return None;
            }
            let errors = self.confirm_candidates(approximate, first)?;
            return if errors.is_empty() { self.confirm_candidates(approximate, second) } else { Some(errors) };
        };
        let pairs = &StatePairs::new(exact, self.ties, &blockers)?;
        let is_exact = |pair_conflict: &PairConflict| {
            let cores = pairs.0[pair_conflict.pair].states.map(|state| exact.states[state].core);
            relevant[cores[0]].contains(pair_conflict.tokens[0]) && relevant[cores[1]].contains(pair_conflict.tokens[1])
        };
        let pair_conflicts = pairs.find_conflicts(exact, self.ties).into_iter().filter(is_exact).collect::<Vec<_>>();
        if !pair_conflicts.is_empty() {
            let classification =
                |pair_conflict: &PairConflict| inputs::classify(self.grammar, exact, self.ties, pairs, pair_conflict);
            return Some(self.write_errors(exact, pairs, &pair_conflicts, &classification));
        }
        let pair_conflicts = self.find_engine_conflicts(approximate, exact, pairs);
        let first = pair_conflicts.into_iter().filter(is_exact).take(1).collect::<Vec<_>>();
        Some(self.write_errors(exact, pairs, &first, &|_| Classification::NeedsEngine(EngineKind::Lr, None)))
    }

    /// Returns the conflicts that an engine weaker than `lr` adds through its larger lookahead sets.
    fn find_engine_conflicts(&self, weak: &Automaton, exact: &Automaton, pairs: &StatePairs) -> Vec<PairConflict> {
        let cores = |pair: &StatePair| pair.states.map(|state| exact.states[state].core);
        match self.grammar.options.engine {
            // These have one state for each core.
            EngineKind::Lr0 | EngineKind::Slr => pairs.find_conflicts_by(self.ties, &|pair| {
                cores(pair).map(|core| PairActions::of(&weak.states[StateId(core.0)].actions))
            }),
            EngineKind::Lalr => {
                let mut merged = Map::<[CoreId; 2], [PairActions; 2]>::default();
                for pair in pairs.0.iter() {
                    let actions = pair.states.map(|state| &exact.states[state].actions);
                    let moves = merged.entry(cores(pair)).or_insert_with(|| actions.map(PairActions::of));
                    moves[0].merge(actions[0]);
                    moves[1].merge(actions[1]);
                }
                pairs.find_conflicts_by(self.ties, &|pair| merged[&cores(pair)].clone())
            }
            _ => Vec::new(),
        }
    }

    /// Returns one error for each cause. Conflicts have the same cause if they come from one tie or reduce the same
    /// alternative.
    fn write_errors(
        &self,
        automaton: &Automaton,
        pairs: &StatePairs,
        pair_conflicts: &[PairConflict],
        classification: &dyn Fn(&PairConflict) -> Classification,
    ) -> Vec<Diagnostic> {
        let (mut representatives, mut causes) = (Vec::<&PairConflict>::new(), Vec::<ConflictCause>::new());
        let (mut by_tie, mut by_reduced, mut seen) = (Map::default(), Map::default(), Set::default());
        for pair_conflict in pair_conflicts.iter().filter(|pair_conflict| {
            seen.insert((pair_conflict.pair, pair_conflict.reduction, pair_conflict.competitor))
        }) {
            let (state, token) = (
                pairs.0[pair_conflict.pair].states[1 - pair_conflict.side],
                pair_conflict.tokens[1 - pair_conflict.side],
            );
            let conflict =
                Conflict { state, token, reduction: pair_conflict.reduction, competitor: pair_conflict.competitor };
            let [reduced, other] = conflict.alternatives(automaton);
            let Some(primary) = reduced.or(other) else { continue };
            let tie = sort_pair(pairs.find_first_tie(pair_conflict).0);
            let index = by_tie.get(&tie).or(by_reduced.get(&primary)).copied().unwrap_or(causes.len());
            by_tie.insert(tie, index);
            by_reduced.insert(primary, index);
            if index == causes.len() {
                representatives.push(pair_conflict);
                causes.push(ConflictCause { primary, conflicts: Vec::new() });
            }
            causes[index].conflicts.push(conflict);
        }
        let unreported = causes.split_off(causes.len().min(MAX_ERRORS));
        let (writer, last) = (MessageWriter { grammar: self.grammar, automaton }, causes.len().saturating_sub(1));
        let diagnostic = |(index, cause): (usize, ConflictCause)| {
            let tie = Some(self.describe(pairs, representatives[index]));
            let finding = Finding { cause, classification: classification(representatives[index]), fix: None, tie };
            writer.write_diagnostic(&finding, if index == last { &unreported } else { &[] })
        };
        causes.into_iter().enumerate().map(diagnostic).collect()
    }

    /// Describes the tie at which the two parses diverge, and the tie at which they conflict if that is another.
    fn describe(&self, pairs: &StatePairs, pair_conflict: &PairConflict) -> String {
        let (tokens, origin) = pairs.find_first_tie(pair_conflict);
        let first = self.ties.describe(tokens, &pairs.0[origin].next);
        if pair_conflict.tokens[0] == pair_conflict.tokens[1] || sort_pair(pair_conflict.tokens) == sort_pair(tokens) {
            return first;
        }
        format!("{first}, and {}", self.ties.describe(pair_conflict.tokens, &pairs.0[pair_conflict.pair].next))
    }
}

fn write_too_large_error(grammar: &Grammar) -> Diagnostic {
    let message = "this grammar is too large to check its overlapping tokens for conflicts";
    Diagnostic::new(grammar.header.name.span(), message)
        .help("write `#[engine(gll)]` on the module, which needs no such check")
}
