//! Answers the queries of token selection (`boxwood_tables::selection`) from the text and a running engine.

use super::indentation::{LineState, SkippedText};
use super::truncation::{EndStateMemo, Truncation, is_expected_token_truncated, is_truncated};
use crate::content::Content;
use crate::grammar::Grammar;
use crate::input::engine::{Engine, Interrupt, Lexeme};
use crate::input::expected::find_expected;
use crate::lexer::{AnyContext, DfaCursor, MatchMemo, MatchOffsets, OpenEnd, Ranking, TokenMatch};
use alloc::boxed::Box;
use alloc::vec::Vec;
use boxwood_tables::selection::{self, EmptyPriority, Selector, ShiftOutcome, TokenTraits};
use boxwood_tables::{TokenId, TokenSet};

/// What the selection of one token has learned about the end of the input.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TruncationCheck {
    /// A truncation at this offset would not be recorded.
    Disabled,
    NoneFound,
    /// More input could lengthen the match of a candidate.
    Candidate,
    /// More input could lengthen a token that would then shadow a candidate, or make it split a word.
    Displacement,
    /// Selection is running again, as if that input were there.
    AssumeDisplacement,
}

/// The lexer at one offset, with the engine that decides which tokens can come next.
pub struct TextSelector<'a> {
    pub grammar: &'static Grammar,
    pub context: &'a dyn AnyContext,
    pub engine: &'a mut dyn Engine,
    pub candidates: TokenSet<'static>,
    pub memo: &'a mut MatchMemo,
    pub end_states: &'a mut EndStateMemo,
    pub text: Content<'a>,
    /// The end of the previous token.
    pub last_end: usize,
    /// The offset at which a match must start.
    pub at: usize,
    /// Whether a `#[no_skip]` token or a preferred empty token is among the candidates.
    pub has_priority_tokens: bool,
    /// Whether the engine shifted the selected token already, when it was queried about it.
    pub is_shifted: bool,
    /// Whether `#[overlap]` tokens are assumed to be able to come next. That is correct if any of them is then shifted.
    pub is_speculative: bool,
    pub truncation_check: TruncationCheck,
    pub line_state: LineState,
    /// The other tokens that the selected token's text is read as.
    pub tied_tokens: &'a mut Vec<TokenId>,
    /// Present if the lexer must pause at a token that more input could change.
    pub open_end: Option<&'a OpenEnd>,
}

impl TextSelector<'_> {
    fn lexeme(&self, found: TokenMatch) -> Lexeme {
        if self.traits(found).has(TokenTraits::EMPTY) {
            Lexeme::empty(found.token, self.last_end)
        } else {
            Lexeme::new(found.token, self.at, found.end)
        }
    }

    /// Scans for the candidates at the current offset.
    #[inline]
    pub fn rank_candidates(&mut self) -> Ranking {
        let (lexer, text) = (&self.grammar.lexer, self.text.bytes());
        let is_rejected = &mut |token| matches!(self.engine.can_shift(token, None), Ok(ShiftOutcome::Rejected));
        Ranking::of_candidates(lexer, text, lexer.start(self.at), self.candidates, self.memo, is_rejected)
    }

    pub fn offsets(&self, found: TokenMatch) -> MatchOffsets {
        MatchOffsets { last_end: self.last_end, start: self.at, end: found.end }
    }

    pub fn get_skipped_text(&self) -> SkippedText<'_> {
        let TextSelector { grammar, context, text, last_end, at, .. } = *self;
        SkippedText { grammar, context, text, last_end, next_start: at }
    }

    /// Shifts `selected` and its tied tokens. Returns whether the engine accepted any of them.
    pub fn shift(&mut self, selected: TokenMatch) -> Result<bool, Interrupt> {
        if self.is_shifted {
            return Ok(true);
        }
        let lexeme = self.lexeme(selected);
        let outcome = if self.tied_tokens.is_empty() || lexeme.is_empty {
            self.engine.try_shift(lexeme)?
        } else {
            self.engine.try_shift_tied(lexeme, self.tied_tokens)?
        };
        Ok(outcome == ShiftOutcome::Shifted)
    }

    /// Whether the last selection could have had another result if the input were longer. It has then shifted nothing.
    pub fn may_be_truncated(&self) -> bool {
        !matches!(self.truncation_check, TruncationCheck::Disabled | TruncationCheck::NoneFound)
    }

    /// Confirms [`may_be_truncated`](Self::may_be_truncated) against the exact set of tokens that can come next.
    #[cold]
    pub fn find_truncation(&mut self, selected: Option<TokenMatch>) -> Result<Option<Box<Truncation>>, Interrupt> {
        // An error after a token that reaches the end is `UnexpectedEnd` anyway.
        if selected.is_some_and(|found| found.end == self.text.len()) {
            return Ok(None);
        }
        let expected = find_expected(self.grammar, self.engine, &[], self.last_end)?;
        let is_truncated = is_expected_token_truncated(
            self.grammar,
            self.text.bytes(),
            self.last_end,
            self.at,
            &expected.tokens,
            self.end_states,
        ) || self.has_alternative_if_displaced(selected)?;
        Ok(is_truncated.then(|| Box::new(Truncation { start: self.at, expected })))
    }

    /// Whether another token, such as an inserted semicolon, would be selected if more input displaced `selected`.
    fn has_alternative_if_displaced(&mut self, selected: Option<TokenMatch>) -> Result<bool, Interrupt> {
        let tied_count = self.tied_tokens.len();
        self.truncation_check = TruncationCheck::AssumeDisplacement;
        let alternative = selection::select_token(self)?;
        self.tied_tokens.truncate(tied_count);
        Ok(alternative.is_some_and(|alternative| selected.is_none_or(|found| found.token != alternative.token)))
    }

    fn is_truncated(&mut self, cursor: DfaCursor, tokens: TokenSet) -> bool {
        is_truncated(self.grammar, self.text.bytes(), cursor, tokens, self.end_states)
    }

    /// Whether more input could complete a token that shadows `found`, or that makes it split a word.
    #[cold]
    fn can_be_displaced(&mut self, found: TokenMatch) -> bool {
        let lexer = &self.grammar.lexer;
        let shadowing = lexer.tables.shadowing_tokens.get().map(|set| lexer.set(set));
        let needs_boundary = self.traits(found).has(TokenTraits::NEEDS_BOUNDARY);
        let words = lexer.word_tokens(self.text.bytes(), found).filter(|_| needs_boundary);
        words.chain(shadowing).any(|tokens| self.is_truncated(found.cursor(), tokens))
    }

    #[cold]
    fn can_shift_no_skip_token(&mut self) -> Result<bool, Interrupt> {
        let lexer = &self.grammar.lexer;
        let Some(no_skip) = lexer.tables.no_skip.get() else { return Ok(false) };
        for token in lexer.set(no_skip).iter() {
            if self.candidates.contains(token) && self.engine.can_shift(token, None)? == ShiftOutcome::Shifted {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

impl Selector for TextSelector<'_> {
    type Match = TokenMatch;
    type Ranking = Ranking;
    type Interrupt = Interrupt;

    #[inline]
    fn candidates(&mut self) -> Ranking {
        let (lexer, text) = (&self.grammar.lexer, self.text.bytes());
        let ranking = self.rank_candidates();
        // Usually the DFA dies right after the best match, and then no scan can reach the end.
        if self.truncation_check == TruncationCheck::NoneFound
            && self.at < text.len()
            && (ranking.best().is_none_or(|best| best.end == text.len() || lexer.can_continue(text, best))
                || self.memo.assertions.has_provisional_result())
            && self.is_truncated(lexer.start(self.at), ranking.tokens())
        {
            self.truncation_check = TruncationCheck::Candidate;
        }
        ranking
    }

    #[inline]
    fn shadowing_tokens(&mut self, found: TokenMatch) -> Option<Ranking> {
        let (lexer, text) = (&self.grammar.lexer, self.text.bytes());
        let tokens = lexer.set(lexer.tables.shadowing_tokens.get()?);
        lexer.can_continue(text, found).then(|| Ranking::longer_than(lexer, text, found, tokens, self.memo))
    }

    #[inline]
    fn next_match(&mut self, ranking: &mut Ranking) -> Option<TokenMatch> {
        ranking.next(&self.grammar.lexer, self.text.bytes(), self.memo)
    }

    fn next_tie(&mut self, found: TokenMatch) -> Option<TokenMatch> {
        self.grammar.lexer.next_tie(found, self.candidates)
    }

    fn add_tied_token(&mut self, found: TokenMatch) {
        self.tied_tokens.push(found.token);
    }

    #[inline]
    fn end_of_input(&mut self) -> Option<TokenMatch> {
        (self.at == self.text.len()).then_some(TokenMatch::without_text(TokenId::END, self.at))
    }

    #[inline]
    fn next_empty(&mut self, priority: EmptyPriority, cursor: &mut usize) -> Option<TokenMatch> {
        let tables = &self.grammar.lexer.tables;
        let tokens = tables.lists.get(match priority {
            EmptyPriority::Preferred if !self.has_priority_tokens => return None,
            EmptyPriority::Preferred => tables.preferred_empty.get(),
            EmptyPriority::LastResort => tables.other_empty.get(),
        });
        while *cursor < tokens.len() {
            let token = tokens.get(*cursor);
            *cursor += 1;
            if self.candidates.contains(token) {
                return Some(TokenMatch::without_text(token, self.at));
            }
        }
        None
    }

    #[inline]
    fn traits(&self, found: TokenMatch) -> TokenTraits {
        self.grammar.token(found.token).traits
    }

    #[inline]
    fn is_reserved(&mut self, found: TokenMatch) -> bool {
        self.grammar.lexer.is_reserved(found)
    }

    #[inline]
    fn splits_word(&mut self, found: TokenMatch) -> bool {
        self.grammar.lexer.splits_word(self.text.bytes(), found, self.memo)
    }

    #[inline]
    fn guard_holds(&mut self, found: TokenMatch) -> Result<bool, Interrupt> {
        if self.traits(found).has(TokenTraits::INDENTATION) {
            return Ok(self.get_skipped_text().matches(found.token, self.line_state));
        }
        let holds = self.grammar.evaluate_condition(self.context, found.token, self.text, self.offsets(found));
        if let Some(open_end) = self.open_end.filter(|open_end| open_end.is_waiting()) {
            self.handle_undecided_guard(found, open_end)?;
        }
        Ok(holds)
    }

    #[inline]
    fn is_verbatim(&mut self) -> Result<bool, Interrupt> {
        if self.has_priority_tokens { self.can_shift_no_skip_token() } else { Ok(false) }
    }

    /// A query costs as much as a shift. So `found` is shifted at once, unless a later step could still overrule it, add
    /// a tied token, move its end, or need the engine's current state.
    #[inline]
    fn query_parser(&mut self, found: TokenMatch) -> Result<ShiftOutcome, Interrupt> {
        if self.line_state == LineState::Ended
            && found.end > self.at
            && self.get_skipped_text().find_level_change().is_some()
        {
            return Ok(ShiftOutcome::Rejected);
        }
        if matches!(self.truncation_check, TruncationCheck::NoneFound | TruncationCheck::AssumeDisplacement)
            && self.grammar.lexer.can_continue(self.text.bytes(), found)
            && self.can_be_displaced(found)
        {
            if self.truncation_check == TruncationCheck::AssumeDisplacement {
                return Ok(ShiftOutcome::Rejected);
            }
            self.truncation_check = TruncationCheck::Displacement;
        }
        if self.may_be_truncated() {
            return self.engine.can_shift(found.token, None);
        }
        let traits = self.traits(found);
        if self.is_speculative
            && traits.has(TokenTraits::OVERLAP)
            && traits.has(TokenTraits::MAY_TIE)
            && !traits.has(TokenTraits::EXTEND)
        {
            return Ok(ShiftOutcome::Shifted);
        }
        if traits.has(TokenTraits::EXTEND.with(TokenTraits::MAY_TIE, true))
            || self.has_priority_tokens && !traits.has(TokenTraits::EMPTY)
        {
            return self.engine.can_shift(found.token, None);
        }
        let outcome = self.engine.try_shift(self.lexeme(found))?;
        self.is_shifted = outcome == ShiftOutcome::Shifted;
        Ok(outcome)
    }
}
