//! Explains token selection, for `trace`: every match at an offset, and why it is selected or not.

use super::Text;
use super::selector::{TextSelector, TruncationCheck};
use crate::input::{Engine, Interrupt, Progress};
use crate::lexer::{MatchMemo, Ranking, TokenMatch};
use alloc::vec::Vec;
use boxwood_tables::TokenId;
use boxwood_tables::selection::{self, EmptyPriority, Selector, ShiftOutcome, TokenTraits};

/// The candidates at one offset: the matches best first, and then the tokens without text.
pub struct Selection {
    pub start: usize,
    pub candidates: Vec<Candidate>,
}

pub struct Candidate {
    pub token: TokenId,
    pub end: usize,
    /// The result of its guard, its `#[adjacent]` or `#[spaced]`, or its indentation test, if that matters here.
    pub condition: Option<bool>,
    pub outcome: CandidateOutcome,
}

#[derive(Clone, Copy, PartialEq)]
pub enum CandidateOutcome {
    Selected,
    /// The text is read as this token too, by `#[overlap]`.
    Tied,
    Reserved,
    SplitsWord,
    ConditionFails,
    CannotComeNext,
    NonassocError,
    /// A better match is a `nonassoc` error.
    FollowsNonassocError,
    /// A skip, where a `#[no_skip]` token can come next.
    SkipsDisabled,
    /// `#[longest_match]` invalidates it.
    Shadowed,
    /// The selected token is longer, or wins the tie.
    Outranked,
    /// The selected token is an empty one with `#[prefer]`.
    LosesToPreferred,
}

/// Collects the selections of a parse.
#[derive(Default)]
pub struct SelectionLog {
    pub selections: Vec<Selection>,
    /// For the scans of all tokens, which the lexer does not make.
    memo: MatchMemo,
}

impl Text<'_, '_> {
    /// Has `engine` shift the next token, and appends the selections of the skips and of that token to `log`.
    #[inline]
    pub(crate) fn advance_with_log(
        &mut self,
        engine: &mut dyn Engine,
        log: &mut SelectionLog,
    ) -> Result<Progress, Interrupt> {
        let previous_len = log.selections.len();
        self.observe_selections(engine, |selector| {
            // The lexer selects again at the same offset if it has wrongly assumed that a tied token can come next.
            if log.selections[previous_len..].last().is_none_or(|last| last.start != selector.at) {
                let candidates = selector.explain_candidates(&mut log.memo)?;
                log.selections.push(Selection { start: selector.at, candidates });
            }
            Ok(())
        })
    }
}

impl TextSelector<'_> {
    /// Runs token selection without shifting, and classifies each match.
    #[inline]
    fn explain_candidates(&mut self, memo: &mut MatchMemo) -> Result<Vec<Candidate>, Interrupt> {
        // In this mode, the selector only queries the engine.
        self.truncation_check = TruncationCheck::Candidate;
        self.tied_tokens.clear();
        let selected = selection::select_token(self)?.map(|found| found.token);
        let (lexer, text) = (&self.grammar.lexer, self.text.bytes());

        let mut ranking =
            Ranking::of_candidates(lexer, text, lexer.start(self.at), lexer.everything(), memo, &mut |_| false);
        let mut matches = Vec::from_iter(core::iter::from_fn(|| ranking.next(lexer, text, memo)));
        matches.extend(self.end_of_input());
        let mut is_preferred_selected = false;
        for priority in [EmptyPriority::Preferred, EmptyPriority::LastResort] {
            let mut cursor = 0;
            while let Some(empty) = self.next_empty(priority, &mut cursor) {
                is_preferred_selected |= priority == EmptyPriority::Preferred && selected == Some(empty.token);
                matches.push(empty);
            }
        }

        let mut candidates = Vec::<Candidate>::new();
        for found in matches {
            let has_earlier = |outcome| candidates.iter().any(|candidate| candidate.outcome == outcome);
            let (condition, rejection) = self.find_rejection(found)?;
            let outcome = match rejection {
                _ if selected == Some(found.token) => CandidateOutcome::Selected,
                Some(rejection) => rejection,
                None if is_preferred_selected => CandidateOutcome::LosesToPreferred,
                None if self.tied_tokens.contains(&found.token) => CandidateOutcome::Tied,
                None if has_earlier(CandidateOutcome::Selected) => CandidateOutcome::Outranked,
                None if has_earlier(CandidateOutcome::NonassocError) => CandidateOutcome::FollowsNonassocError,
                None => CandidateOutcome::Shadowed,
            };
            candidates.push(Candidate { token: found.token, end: found.end, condition, outcome });
        }
        Ok(candidates)
    }

    /// Returns the result of the condition of `found`, and the reason for which it could not be selected even with no
    /// other match.
    #[inline]
    fn find_rejection(&mut self, found: TokenMatch) -> Result<(Option<bool>, Option<CandidateOutcome>), Interrupt> {
        let (lexer, traits) = (&self.grammar.lexer, self.traits(found));
        if traits.has(TokenTraits::RESERVES_KEYWORDS) && self.is_reserved(found) {
            return Ok((None, Some(CandidateOutcome::Reserved)));
        }
        let is_candidate = found.token == TokenId::END || self.candidates.contains(found.token);
        let can_shadow = lexer.tables.shadowing_tokens.get().is_some_and(|set| lexer.set(set).contains(found.token));
        if selection::is_withdrawn(self, found) {
            return Ok((None, Some(CandidateOutcome::SplitsWord)));
        }
        let has_condition = traits.has(TokenTraits::CONDITIONAL) && (is_candidate || can_shadow);
        let condition = has_condition.then(|| self.guard_holds(found)).transpose()?;
        let rejection = match condition {
            Some(false) => Some(CandidateOutcome::ConditionFails),
            _ if traits.has(TokenTraits::SKIP) => self.is_verbatim()?.then_some(CandidateOutcome::SkipsDisabled),
            _ if !is_candidate => Some(CandidateOutcome::CannotComeNext),
            _ => match self.query_parser(found)? {
                ShiftOutcome::Shifted => None,
                ShiftOutcome::Rejected => Some(CandidateOutcome::CannotComeNext),
                ShiftOutcome::NonassocError => Some(CandidateOutcome::NonassocError),
            },
        };
        Ok((condition, rejection))
    }
}
