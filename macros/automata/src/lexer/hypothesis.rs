//! Runs token selection at compile time, once for each combination of answers that are known only at run time.

use super::outcome::{
    ExitId, MatchSet, RankedMatch, RuntimeQuery, ScanOutcome, ScanPurpose, SelectionContext, StateAction,
};
use crate::base::IndexVec;
use crate::grammar::{Grammar, TokenId, TokenSet};
use boxwood_tables::selection::{self, EmptyPriority, Selector, ShiftOutcome, TokenTraits};

/// The most tied tokens that are analyzed. Each multiplies the combinations of answers.
const MAX_TIED_TOKENS: usize = 2;

/// The facts about a grammar's tokens that hold in every state.
#[derive(Clone, Copy)]
pub struct TokenFacts<'a> {
    pub grammar: &'a Grammar,
    pub traits: &'a IndexVec<TokenId, TokenTraits>,
    pub shadowing_tokens: &'a TokenSet,
}

/// A query for which a hypothesis assumes no answer yet.
pub enum OpenQuery {
    Guard(RankedMatch),
    ShiftOutcome(TokenId),
    IsVerbatim,
}

/// A scan's result in one state, with assumed answers to some queries.
#[derive(Clone)]
pub struct Hypothesis<'a> {
    facts: TokenFacts<'a>,
    context: &'a SelectionContext,
    matches: &'a MatchSet,
    guards: Vec<(TokenId, bool)>,
    shift_outcomes: Vec<(TokenId, ShiftOutcome)>,
    /// The other tokens that the best match's text is read as.
    tied_tokens: Vec<RankedMatch>,
    is_verbatim: Option<bool>,
}

impl<'a> Hypothesis<'a> {
    pub fn new(
        facts: TokenFacts<'a>,
        context: &'a SelectionContext,
        matches: &'a MatchSet,
        known: &[(RuntimeQuery, bool)],
    ) -> Self {
        let (mut guards, mut shift_outcomes) = (Vec::new(), Vec::new());
        for &(query, holds) in known {
            match query {
                RuntimeQuery::Guard(token) => guards.push((token, holds)),
                RuntimeQuery::CanComeNext(token) => {
                    shift_outcomes.push((token, if holds { ShiftOutcome::Shifted } else { ShiftOutcome::Rejected }))
                }
            }
        }
        Hypothesis {
            facts,
            context,
            matches,
            guards,
            shift_outcomes,
            tied_tokens: Vec::new(),
            is_verbatim: context.is_verbatim,
        }
    }

    fn state_action(&self, token: TokenId) -> Option<StateAction> {
        let state_actions = &self.context.state_actions;
        state_actions
            .binary_search_by_key(&token, |state_action| state_action.0)
            .ok()
            .map(|index| state_actions[index].1)
    }

    fn has_known_end(&self, found: RankedMatch) -> bool {
        self.traits(found).has(TokenTraits::EMPTY) || found.tier == 0 && self.matches.end_is_known
    }

    /// The outcome for all answers to the open queries, where `None` is a syntax error. `Err` is a query that the fast path
    /// must evaluate first.
    pub fn outcome(mut self) -> Result<Option<ScanOutcome>, RuntimeQuery> {
        self.tied_tokens.clear();
        let query = match selection::select_token(&mut self) {
            Ok(selected) => return Ok(self.outcome_for_tie(selected)),
            Err(_) if self.tied_tokens.len() >= MAX_TIED_TOKENS => return Ok(Some(ScanOutcome::FallBack)),
            Err(OpenQuery::Guard(found)) if self.has_known_end(found) => return Err(RuntimeQuery::Guard(found.token)),
            Err(query) => query,
        };
        let if_undecided = match query {
            OpenQuery::ShiftOutcome(token) if self.may_probe(token) => Err(RuntimeQuery::CanComeNext(token)),
            _ => Ok(Some(ScanOutcome::FallBack)),
        };
        let mut cases = vec![self; if matches!(query, OpenQuery::ShiftOutcome(_)) { 3 } else { 2 }];
        for (index, case) in cases.iter_mut().enumerate() {
            match query {
                OpenQuery::Guard(found) => case.guards.push((found.token, index == 0)),
                OpenQuery::IsVerbatim => case.is_verbatim = Some(index == 0),
                OpenQuery::ShiftOutcome(token) => {
                    case.shift_outcomes.push((
                        token,
                        [ShiftOutcome::Shifted, ShiftOutcome::NonassocError, ShiftOutcome::Rejected][index],
                    ));
                }
            }
        }
        let mut outcomes = cases.into_iter().map(|case| match case.outcome() {
            // Selection queries this token first, and that answer may make the later query unnecessary.
            Err(RuntimeQuery::CanComeNext(_)) if if_undecided.is_err() => if_undecided,
            outcome => outcome,
        });
        let mut agreed = outcomes.next().unwrap_or(Ok(None))?;
        for outcome in outcomes {
            let Some(both) = merge_outcomes(agreed, outcome?) else { return if_undecided };
            agreed = both;
        }
        Ok(agreed)
    }

    fn may_probe(&self, token: TokenId) -> bool {
        self.context.purpose == ScanPurpose::Probing && matches!(self.state_action(token), Some(StateAction::Exit(_)))
    }

    fn outcome_for_tie(&self, selected: Option<RankedMatch>) -> Option<ScanOutcome> {
        let outcome = self.outcome_for(selected);
        let has_text = selected.is_some_and(|found| !self.traits(found).has(TokenTraits::EMPTY));
        let differs = |&other: &RankedMatch| self.outcome_for(Some(other)) != outcome;
        if has_text
            && matches!(self.context.purpose, ScanPurpose::Parsing | ScanPurpose::Probing)
            && self.tied_tokens.iter().any(differs)
        {
            return Some(ScanOutcome::FallBack);
        }
        outcome
    }

    fn outcome_for(&self, selected: Option<RankedMatch>) -> Option<ScanOutcome> {
        let take = |found: RankedMatch| {
            // Direct code has no queue for the actions of skips.
            let is_driver = self.context.purpose == ScanPurpose::Probing;
            let is_fast = self.has_known_end(found) && (is_driver || !self.traits(found).has(TokenTraits::SKIP_ACTION));
            if is_fast { ScanOutcome::Consume(found.token) } else { ScanOutcome::FallBack }
        };
        match self.context.purpose {
            ScanPurpose::Skipping => {
                let skip = selected.filter(|&found| self.traits(found).has(TokenTraits::SKIP));
                Some(skip.map_or(ScanOutcome::Exit(ExitId::DEFAULT), take))
            }
            ScanPurpose::Parsing | ScanPurpose::Probing | ScanPurpose::Classifying => {
                selected.map(|found| match self.state_action(found.token) {
                    Some(StateAction::Consume) => take(found),
                    Some(StateAction::Exit(exit)) => ScanOutcome::Exit(exit),
                    Some(StateAction::FallBack) | None => ScanOutcome::FallBack,
                })
            }
        }
    }
}

impl Selector for Hypothesis<'_> {
    type Match = RankedMatch;
    type Ranking = std::vec::IntoIter<RankedMatch>;
    type Interrupt = OpenQuery;

    fn candidates(&mut self) -> Self::Ranking {
        let mut found = self.matches.found.clone();
        found.retain(|found| self.state_action(found.token).is_some());
        found.into_iter()
    }

    fn shadowing_tokens(&mut self, shorter: RankedMatch) -> Option<Self::Ranking> {
        let mut found = self.matches.found.clone();
        found.retain(|found| found.tier < shorter.tier && self.facts.shadowing_tokens.contains(found.token));
        Some(found.into_iter())
    }

    fn next_match(&mut self, ranking: &mut Self::Ranking) -> Option<RankedMatch> {
        ranking.next()
    }

    fn next_tie(&mut self, better: RankedMatch) -> Option<RankedMatch> {
        let mut worse = self.matches.found.iter().skip_while(|&&found| found != better).skip(1);
        worse.find(|found| found.tier == better.tier && self.state_action(found.token).is_some()).copied()
    }

    fn add_tied_token(&mut self, found: RankedMatch) {
        self.tied_tokens.push(found);
    }

    fn end_of_input(&mut self) -> Option<RankedMatch> {
        let is_candidate = self.matches.is_at_end_of_input && self.state_action(TokenId::END).is_some();
        is_candidate.then_some(RankedMatch::new(TokenId::END))
    }

    fn next_empty(&mut self, priority: EmptyPriority, cursor: &mut usize) -> Option<RankedMatch> {
        while let Some(&(id, _)) = self.context.state_actions.get(*cursor) {
            *cursor += 1;
            let token = &self.facts.grammar.tokens[id];
            if token.is_empty() && token.is_preferred == (priority == EmptyPriority::Preferred) {
                return Some(RankedMatch::new(id));
            }
        }
        None
    }

    fn traits(&self, found: RankedMatch) -> TokenTraits {
        self.facts.traits[found.token]
    }

    fn is_reserved(&mut self, found: RankedMatch) -> bool {
        found.is_reserved
    }

    fn splits_word(&mut self, found: RankedMatch) -> bool {
        found.splits_word
    }

    fn guard_holds(&mut self, found: RankedMatch) -> Result<bool, OpenQuery> {
        self.guards.iter().find(|known| known.0 == found.token).map(|known| known.1).ok_or(OpenQuery::Guard(found))
    }

    fn is_verbatim(&mut self) -> Result<bool, OpenQuery> {
        self.is_verbatim.ok_or(OpenQuery::IsVerbatim)
    }

    fn query_parser(&mut self, found: RankedMatch) -> Result<ShiftOutcome, OpenQuery> {
        if self.state_action(found.token) == Some(StateAction::Consume) {
            return Ok(ShiftOutcome::Shifted);
        }
        let assumed = self.shift_outcomes.iter().find(|known| known.0 == found.token);
        assumed.map(|known| known.1).ok_or(OpenQuery::ShiftOutcome(found.token))
    }
}

/// An outcome that is correct for both cases, if one exists. Before a syntax error any exit is correct, since a later state
/// detects the same error.
pub fn merge_outcomes(one: Option<ScanOutcome>, other: Option<ScanOutcome>) -> Option<Option<ScanOutcome>> {
    match (one, other) {
        (None, exit @ Some(ScanOutcome::Exit(_))) | (exit @ Some(ScanOutcome::Exit(_)), None) => Some(exit),
        _ => (one == other).then_some(one),
    }
}
