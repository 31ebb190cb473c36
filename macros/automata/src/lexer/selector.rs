//! Computes what the fast path does in one LR state, given the tokens that have matched.
//!
//! This runs the same token selection as the runtime. Where selection depends on something that is known only at run time,
//! every answer is tried. A guard becomes a run-time test, and for the table driver so can whether a token can come next.
//! For any other query, all answers must lead to the same outcome, or the fast path falls back to the interpreter.
//!
//! For example, a state shifts `"<"`, and reduces on `"<="`, which may turn out to be invalid after the reduction. On `<=`
//! one answer reduces and the other shifts, so the fast path falls back. If both tokens caused the same reduction, it would not.

use super::alphabet::ClassId;
use super::dfa::Dfa;
use super::hypothesis::{Hypothesis, TokenFacts, merge_outcomes};
use super::outcome::{
    ExitId, MatchSet, MatchSetId, RankedMatch, RuntimeQuery, ScanOutcome, ScanPurpose, SelectionContext, Test, TestId,
};
use super::roles::{shadowing_tokens, token_traits, word_patterns};
use super::subsets::DfaStateId;
use crate::base::{IndexVec, Interner};
use crate::grammar::{Grammar, TokenId, TokenSet};
use boxwood_tables::selection::{self, TokenTraits};

/// The most run-time tests on the way to one outcome.
const MAX_TESTS: usize = 6;

/// Token selection at compile time. It interns the tests and the sets of matches that outcomes refer to.
pub struct StaticSelector<'a> {
    pub grammar: &'a Grammar,
    pub dfa: &'a Dfa,
    pub shadowing_tokens: TokenSet,
    /// The tokens with assertions whose match can make another token a reserved word, or make it split a word.
    pub withdrawing_tokens: TokenSet,
    pub traits: IndexVec<TokenId, TokenTraits>,
    pub tests: Interner<TestId, Test>,
    pub matches: Interner<MatchSetId, MatchSet>,
}

impl<'a> StaticSelector<'a> {
    pub fn new(grammar: &'a Grammar, dfa: &'a Dfa) -> Self {
        let traits = token_traits(grammar, dfa);
        StaticSelector {
            grammar,
            dfa,
            shadowing_tokens: shadowing_tokens(grammar),
            withdrawing_tokens: find_withdrawing_tokens(grammar, dfa),
            traits,
            tests: Interner::default(),
            matches: Interner::default(),
        }
    }

    fn facts(&self) -> TokenFacts<'_> {
        TokenFacts { grammar: self.grammar, traits: &self.traits, shadowing_tokens: &self.shadowing_tokens }
    }

    /// What to do in `context` after a scan has found `matches`.
    pub fn outcome(&mut self, context: &SelectionContext, matches: &MatchSet) -> ScanOutcome {
        if context.purpose == ScanPurpose::Classifying {
            return ScanOutcome::Matched(self.matches.intern(matches.clone()));
        }
        self.outcome_after(context, matches, &[])
    }

    /// [`outcome`](Self::outcome), given the `known` results of earlier tests.
    pub fn outcome_after(
        &mut self,
        context: &SelectionContext,
        matches: &MatchSet,
        known: &[(RuntimeQuery, bool)],
    ) -> ScanOutcome {
        self.build_tests(context, matches, &mut known.to_vec()).unwrap_or(ScanOutcome::Exit(ExitId::DEFAULT))
    }

    /// The plain skip that `class` starts, if `class` starts nothing else, and the skip is one such character or a run of them.
    pub fn blank(&self, class: ClassId) -> Option<TokenId> {
        let (dfa, start) = (self.dfa, &self.dfa.states[self.dfa.start]);
        let (id, state) = (start.next[class], &dfa.states[start.next[class]]);
        let continues_run = |class: ClassId| {
            state.next[class] == DfaStateId::DEAD || state.next[class] == id && start.next[class] == id
        };
        let [skip] = state.accepts[..] else { return None };
        let is_plain = dfa.skips.contains(skip)
            && self.traits[skip].is_plain()
            && !dfa.words.contains(skip)
            && !self.grammar.tokens[skip].has_assertion();
        (is_plain && dfa.alphabet.classes().all(continues_run)).then_some(skip)
    }

    pub fn is_withdrawn(&self, context: &SelectionContext, found: RankedMatch) -> bool {
        selection::is_withdrawn(&mut Hypothesis::new(self.facts(), context, &MatchSet::default(), &[]), found)
    }

    /// Whether `holds` is true for `outcome`, or for any outcome that its tests lead to.
    pub fn any(&self, outcome: ScanOutcome, holds: &dyn Fn(ScanOutcome) -> bool) -> bool {
        let ScanOutcome::Test(id) = outcome else { return holds(outcome) };
        let test = self.tests.values[id];
        holds(outcome) || self.any(test.if_true, holds) || self.any(test.if_false, holds)
    }

    /// The token that `outcome` consumes or tests.
    pub fn subject(&self, outcome: ScanOutcome) -> Option<TokenId> {
        match outcome {
            ScanOutcome::Consume(token) => Some(token),
            ScanOutcome::Test(test) => Some(self.tests.values[test].query.token()),
            ScanOutcome::Exit(_) | ScanOutcome::FallBack | ScanOutcome::Matched(_) => None,
        }
    }

    /// `outcome`, with a fallback in place of each exit that leaves the token unconsumed.
    pub fn without_exits(&mut self, outcome: ScanOutcome) -> ScanOutcome {
        match outcome {
            ScanOutcome::Exit(_) => ScanOutcome::FallBack,
            ScanOutcome::Test(id) => {
                let Test { query, if_true, if_false } = self.tests.values[id];
                let (if_true, if_false) = (self.without_exits(if_true), self.without_exits(if_false));
                self.intern_test(Test { query, if_true, if_false })
            }
            _ => outcome,
        }
    }

    fn intern_test(&mut self, test: Test) -> ScanOutcome {
        if test.if_true == test.if_false { test.if_true } else { ScanOutcome::Test(self.tests.intern(test)) }
    }

    /// Builds the tree of tests that decides the outcome. `None` is a syntax error. `known` has the results of the tests so far.
    fn build_tests(
        &mut self,
        context: &SelectionContext,
        matches: &MatchSet,
        known: &mut Vec<(RuntimeQuery, bool)>,
    ) -> Option<ScanOutcome> {
        let query = match Hypothesis::new(self.facts(), context, matches, known).outcome() {
            Ok(outcome) => return outcome,
            Err(_) if known.len() == MAX_TESTS => return Some(ScanOutcome::FallBack),
            Err(query) => query,
        };
        let [if_true, if_false] = [true, false].map(|holds| {
            known.push((query, holds));
            let outcome = self.build_tests(context, matches, known);
            known.pop();
            outcome
        });
        merge_outcomes(if_true, if_false).unwrap_or_else(|| {
            let [if_true, if_false] = [if_true, if_false].map(|it| it.unwrap_or(ScanOutcome::Exit(ExitId::DEFAULT)));
            Some(self.intern_test(Test { query, if_true, if_false }))
        })
    }
}

fn find_withdrawing_tokens(grammar: &Grammar, dfa: &Dfa) -> TokenSet {
    let with_assertions = grammar.tokens_where(|token| token.has_assertion());
    let mut tokens = grammar.tokens_where(|token| token.is_keyword || token.reserves_except.is_some());
    for state in dfa.states.ids().filter(|&state| dfa.states[state].live.intersects(&with_assertions)) {
        tokens.union_with(&word_patterns(grammar, dfa, state));
    }
    tokens.intersection(&with_assertions)
}
