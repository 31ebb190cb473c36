//! Classifies each cause of conflicts as a weakness of the engine, an ambiguity or a lack of lookahead, and reports it
//! with a counterexample and a verified fix.

use crate::causes::{self, Conflict, ConflictCause};
use crate::diagnostic::Diagnostics;
use crate::fix::{Fix, FixVerifier};
use crate::grammar::{AlternativeId, EngineKind, Grammar};
use crate::lexer::Dfa;
use crate::lr::{Automaton, Shortest};
use crate::message::finding::{Classification, Finding};
use crate::message::writer::MessageWriter;
use crate::overlap::report_overlaps;
use crate::search::counterexample::Counterexample;
use crate::search::nonunifying::NonunifyingSearch;
use crate::search::paths::StatePaths;
use crate::search::unifying::{self, SearchResult};
use crate::tokens::report_lexer;
use std::cmp::Reverse;

/// After this many errors, or `MAX_STEPS` search steps in total, the remaining causes are only listed by line.
const MAX_ERRORS: usize = 10;
const MAX_STEPS: usize = 50_000;
/// The step budget of the unifying search for each of a cause's first conflicts.
const AMBIGUITY_STEPS: [usize; 4] = [16_000, 6_000, 3_000, 3_000];
/// Building this many edges of an automaton takes about as long as one step.
const EDGES_PER_STEP: usize = 10;
/// The most counterexamples of a cause whose inputs are checked to still parse after a fix.
const MAX_WITNESSES: usize = 12;

/// Reports one error for each cause. `automaton` is that of the grammar's own engine, and has conflicts.
pub fn report_conflicts(grammar: &Grammar, automaton: &Automaton, diagnostics: &mut Diagnostics) {
    let exact = causes::build_exact_automaton(grammar, automaton);
    if exact.as_ref().is_some_and(|exact| !exact.has_conflicts()) {
        return report_weak_engine(grammar, automaton, diagnostics);
    }
    let automaton = exact.as_ref().unwrap_or(automaton);
    let (mut classifier, mut findings) = (ConflictClassifier::new(grammar, automaton), Vec::<Finding>::new());
    // The largest cause goes first, since its fix often removes smaller ones.
    let mut pending = causes::group_by_cause(grammar, automaton);
    pending.sort_by_key(|cause| (cause.conflicts.len(), Reverse(cause.primary)));
    while findings.len() < MAX_ERRORS
        && classifier.steps < MAX_STEPS
        && let Some(mut cause) = pending.pop()
    {
        let classification = classifier.classify(&mut cause);
        let divergence = classifier.find_divergence(&classification);
        let is_same = |known: &&mut Finding| {
            known.fix.is_none()
                && divergence.is_some()
                && classifier.find_divergence(&known.classification) == divergence
        };
        if let Some(known) = findings.iter_mut().find(is_same) {
            known.cause.conflicts.extend(cause.conflicts);
            continue;
        }
        let fix = classifier.find_fix(&cause, &classification);
        let mut finding = Finding { cause, classification, fix, tie: None };
        if let Some(index) = findings.iter().position(|known| known.has_incompatible_fix(&finding)) {
            finding.fix = classifier.find_joint_fix(&findings[index].cause, &finding);
            if finding.fix.is_some() {
                finding.cause.conflicts.extend(findings.remove(index).cause.conflicts);
            }
        }
        if finding.fix.is_none() && classifier.steps < MAX_STEPS {
            pending.extend(classifier.fix_shift_reduce_conflicts(&mut finding));
        }
        if let Some(fix) = &finding.fix {
            let is_gone = |cause: &mut ConflictCause| {
                cause.conflicts.iter().all(|it| !fix.remaining_conflicts.contains(&it.key(automaton)))
            };
            finding.cause.conflicts.extend(pending.extract_if(.., is_gone).flat_map(|cause| cause.conflicts));
        }
        findings.push(finding);
    }
    findings.sort_by_key(|finding| finding.cause.primary);
    for (index, finding) in findings.iter().enumerate() {
        let unreported = if index + 1 == findings.len() { pending.as_slice() } else { &[] };
        diagnostics.error(MessageWriter { grammar, automaton }.write_diagnostic(finding, unreported));
    }
}

/// Whether the tokens of `grammar` pass the checks that follow the construction of its conflict-free `automaton`.
fn has_valid_tokens(grammar: &Grammar, automaton: &Automaton) -> bool {
    let Ok(dfa) = Dfa::new(grammar) else { return false };
    let diagnostics = &mut Diagnostics::default();
    report_lexer(grammar, &dfa, Some(automaton), diagnostics);
    report_overlaps(grammar, &dfa, &[automaton], diagnostics);
    diagnostics.errors.is_empty()
}

/// Reports all conflicts as one error, which names the weakest engine that accepts `grammar`.
fn report_weak_engine(grammar: &Grammar, automaton: &Automaton, diagnostics: &mut Diagnostics) {
    let mut stronger = [EngineKind::Lr0, EngineKind::Slr, EngineKind::Lalr]
        .into_iter()
        .skip_while(|&it| it != grammar.options.engine)
        .skip(1);
    let accepts_grammar =
        |&engine: &EngineKind| Automaton::new(grammar, engine).is_ok_and(|other| !other.has_conflicts());
    let engine = stronger.find(accepts_grammar).unwrap_or(EngineKind::Lr);
    let whole = causes::group_by_cause(grammar, automaton).into_iter().reduce(|mut whole, cause| {
        whole.conflicts.extend(cause.conflicts);
        whole
    });
    if let Some(cause) = whole {
        let example = ConflictClassifier::new(grammar, automaton).find_nonunifying_examples(&cause, false).next();
        let finding =
            Finding { cause, classification: Classification::NeedsEngine(engine, example), fix: None, tie: None };
        diagnostics.error(MessageWriter { grammar, automaton }.write_diagnostic(&finding, &[]));
    }
}

/// Runs the searches for all causes within one budget. `steps` counts the steps used so far.
struct ConflictClassifier<'a> {
    grammar: &'a Grammar,
    automaton: &'a Automaton,
    shortest: Shortest,
    paths: StatePaths,
    steps: usize,
}

impl<'a> ConflictClassifier<'a> {
    fn new(grammar: &'a Grammar, automaton: &'a Automaton) -> Self {
        let shortest = Shortest::new(&automaton.bnf);
        ConflictClassifier { grammar, automaton, paths: StatePaths::new(automaton, &shortest), shortest, steps: 0 }
    }

    /// Sorts the leading conflicts of `cause`, which reduce the same alternative, by their estimated counterexample
    /// length.
    fn sort_by_example_length(&self, cause: &mut ConflictCause) {
        let (automaton, first) = (self.automaton, cause.conflicts[0].alternatives(self.automaton)[0]);
        let alike = cause.conflicts.iter().take_while(|it| it.alternatives(automaton)[0] == first).count();
        cause.conflicts[..alike].sort_by_cached_key(|conflict| {
            let rest = automaton.bnf.rest(conflict.competing_item(automaton));
            // An operator against itself is the plainest example, though a postfix one would be a token shorter.
            let is_own_operator = conflict.alternatives(automaton)[1] == first && rest.len() <= 2;
            (!is_own_operator, self.paths.depth(conflict.state) + self.shortest.length(rest))
        });
    }

    fn classify(&mut self, cause: &mut ConflictCause) -> Classification {
        self.sort_by_example_length(cause);
        let mut is_decided = true;
        for (conflict, max_steps) in cause.conflicts.iter().zip(AMBIGUITY_STEPS) {
            let (outcome, steps) = unifying::find_unifying_counterexample(
                self.automaton,
                &self.shortest,
                &self.paths,
                conflict,
                max_steps,
            );
            self.steps += steps;
            match outcome {
                SearchResult::Found(example) => return Classification::Ambiguous(example),
                SearchResult::Inconclusive => is_decided = false,
                SearchResult::Impossible => {}
            }
        }
        let example = self.find_nonunifying_examples(cause, true).next();
        if is_decided { Classification::NeedsLookahead(example) } else { Classification::Undecided(example) }
    }

    /// Yields counterexamples for the first conflict of `cause`, and for a sample spread evenly over the rest.
    fn find_nonunifying_examples(
        &self,
        cause: &ConflictCause,
        shares_token: bool,
    ) -> impl Iterator<Item = Counterexample> {
        let finder = NonunifyingSearch { automaton: self.automaton, shortest: &self.shortest, paths: &self.paths };
        let sample = cause.conflicts.iter().step_by(cause.conflicts.len().div_ceil(MAX_WITNESSES));
        let examples = sample.filter_map(move |conflict| finder.find(conflict, shares_token));
        examples.filter(|example| example.derivations.iter().all(|derivation| derivation.is_allowed(self.automaton)))
    }

    /// Returns the two alternatives at which the counterexample's derivations diverge. Causes that share them are
    /// merged.
    fn find_divergence(&self, classification: &Classification) -> Option<[AlternativeId; 2]> {
        let tops = classification.example()?.top_alternatives(&self.automaton.bnf);
        let (one, other) = (tops[0]?, tops[1]?);
        (one != other).then_some([one.min(other), one.max(other)])
    }

    fn find_fix(&mut self, cause: &ConflictCause, classification: &Classification) -> Option<Fix> {
        let edges: usize = self.automaton.states.iter().map(|state| state.targets.len()).sum();
        let max_builds = (MAX_STEPS.saturating_sub(self.steps) * EDGES_PER_STEP / edges).max(1);
        let mut verifier = FixVerifier {
            grammar: self.grammar,
            automaton: self.automaton,
            cause,
            builds: 0,
            max_builds,
            has_valid_tokens,
        };
        let witnesses = || self.find_nonunifying_examples(cause, true);
        let fix = match classification {
            Classification::Ambiguous(example) => (verifier.try_removal(example, witnesses()))
                .or_else(|| verifier.try_inlining_operators(witnesses()))
                .or_else(|| verifier.try_precedence(example, witnesses())),
            // Precedence would only make the parser reject one of the two inputs.
            _ => verifier.try_inlining(witnesses()),
        };
        self.steps += verifier.builds * edges / EDGES_PER_STEP;
        fix
    }

    /// Finds one fix for `finding` and `other`, whose separate fixes are incompatible.
    fn find_joint_fix(&mut self, other: &ConflictCause, finding: &Finding) -> Option<Fix> {
        let conflicts = [&finding.cause.conflicts[..], &other.conflicts[..]].concat();
        self.find_fix(&ConflictCause { primary: finding.cause.primary, conflicts }, &finding.classification)
    }

    /// Precedence never resolves a reduce/reduce conflict. If it resolves the rest of `finding`, this narrows `finding`
    /// to those conflicts, and returns the reduce/reduce conflicts as a new cause.
    fn fix_shift_reduce_conflicts(&mut self, finding: &mut Finding) -> Option<ConflictCause> {
        let Finding { cause, classification, .. } = &*finding;
        let automaton = self.automaton;
        let (shifts, reductions): (Vec<Conflict>, Vec<_>) =
            cause.conflicts.iter().partition(|it| it.competitor.is_none());
        let rest = ConflictCause { primary: reductions.first()?.alternatives(automaton)[1]?, conflicts: reductions };
        if !matches!(classification, Classification::Ambiguous(example) if !example.derivations[1].reduces_at_conflict())
        {
            return None;
        }
        let part = ConflictCause { primary: cause.primary, conflicts: shifts };
        finding.fix = Some(self.find_fix(&part, classification)?);
        finding.cause = part;
        Some(rest)
    }
}
