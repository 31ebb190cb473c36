//! Detects that more input could change the token which the lexer selects, so that a stream must wait.

use super::indentation::{LineState, SkippedText};
use super::selector::{TextSelector, TruncationCheck};
use crate::input::Interrupt;
use crate::lexer::{DfaCursor, OpenEnd, Ranking, TokenMatch, Wait};
use alloc::boxed::Box;
use alloc::vec::Vec;
use boxwood_tables::selection::{Selector, ShiftOutcome, TokenTraits, is_withdrawn};
use boxwood_tables::{TokenId, TokenSet};

/// The number of bytes within which the DFA usually dies, which rules out every wait at once.
const QUICK_SCAN_LEN: usize = 64;

impl TextSelector<'_> {
    /// Records a wait if more input could change a match that affects the selection, and returns whether it has. Hooks record
    /// their own waits.
    #[inline(never)]
    pub fn wait_for_patterns(&mut self) -> Result<bool, Interrupt> {
        // Selection only runs on matches that cannot be truncated.
        self.truncation_check = TruncationCheck::Disabled;
        Ok(self.find_wait()?.zip(self.open_end).map(|(wait, open_end)| open_end.set_wait(wait)).is_some())
    }

    /// After [`wait_for_patterns`](Self::wait_for_patterns) has recorded a wait, selects the `NEWLINE` of `#[indentation]`
    /// instead if a line break is skipped whatever follows. A line is then an item before the next line arrives.
    pub fn select_decided_newline(&mut self) -> Result<Option<TokenMatch>, Interrupt> {
        let (lexer, newline) = (&self.grammar.lexer, TokenMatch::without_text(TokenId::NEWLINE, self.at));
        let may_end_line = self.line_state == LineState::Continued
            && self.grammar.has_indentation()
            && self.engine.can_shift(TokenId::NEWLINE, None)? == ShiftOutcome::Shifted;
        let Some(open_end) = self.open_end.filter(|_| may_end_line) else { return Ok(None) };
        let Some(mut wait) = open_end.take_wait() else { return Ok(None) };
        let mut skipped_end = self.at;
        if let Wait::Scan { cursor, assertion: None, tokens } = &wait
            && self.text.bytes()[self.at] != b'\\'
            && TokenSet::new(tokens).iter().all(|token| lexer.skips().contains(token))
        {
            let is_certain =
                |skip| TokenSet::new(tokens).contains(skip) && !self.grammar.token(skip).traits.has(TokenTraits::GUARD);
            if lexer.get_test(cursor.state).is_none() && lexer.accepted(*cursor).iter().any(is_certain) {
                skipped_end = cursor.at;
            }
            wait = Wait::LineBreak(Box::new(wait));
        }
        if (SkippedText { next_start: skipped_end, ..self.get_skipped_text() }).has_line_break() {
            return Ok(Some(newline));
        }
        open_end.set_wait(wait);
        Ok(None)
    }

    fn find_wait(&mut self) -> Result<Option<Wait>, Interrupt> {
        let (lexer, text) = (&self.grammar.lexer, self.text.bytes());
        if self.at == text.len() {
            return Ok(Some(Wait::Length(self.at + 1)));
        }
        let (start, window) = (lexer.start(self.at), &text[..self.text.floor_char_boundary(self.at + QUICK_SCAN_LEN)]);
        let stop = lexer.run_while_decided(window, start, lexer.everything(), &mut Default::default());
        if stop.at < window.len() && lexer.get_test(stop.state).is_none() {
            return Ok(None);
        }
        if let Some(Wait::Scan { cursor, .. }) = self.find_scan_wait(start, self.candidates) {
            let mut tokens = Vec::new();
            for token in lexer.set(lexer.tables.state(cursor.state).live).iter() {
                if self.candidates.contains(token) && self.is_selectable(TokenMatch::without_text(token, cursor.at))? {
                    tokens.push(token);
                }
            }
            let tokens = lexer.with_tokens(None, &tokens);
            let wait = Wait::for_scan(lexer, text, cursor, TokenSet::new(&tokens), &mut self.memo.assertions);
            if wait.is_some() {
                return Ok(wait);
            }
        }
        self.find_displacement_wait()
    }

    /// Returns the wait for a token that could shadow the selected match, or make it split a word.
    fn find_displacement_wait(&mut self) -> Result<Option<Wait>, Interrupt> {
        let (lexer, text) = (&self.grammar.lexer, self.text.bytes());
        let mut ranking = self.rank_candidates();
        'matches: while let Some(found) = self.next_match(&mut ranking) {
            if is_withdrawn(self, found) || !self.is_selectable(found)? {
                continue;
            }
            let (traits, mut wait) = (self.traits(found), self.find_word_wait(found));
            let mut may_lose = traits.has(TokenTraits::GUARD.with(TokenTraits::MAY_TIE, true));
            if let Some(shadowing) = lexer.tables.shadowing_tokens.get().map(|set| lexer.set(set))
                && !traits.has(TokenTraits::SKIP)
                && !self.is_verbatim()?
            {
                wait = wait.or_else(|| self.find_longer_match_wait(found, shadowing));
                let mut longer_matches = Ranking::longer_than(lexer, text, found, shadowing, self.memo);
                while let Some(longer) = self.next_match(&mut longer_matches) {
                    if is_withdrawn(self, longer) || !self.allows_spacing(longer) {
                        continue;
                    }
                    let may_be_withdrawn = TokenTraits::GUARD.with(TokenTraits::RESERVES_KEYWORDS, true);
                    match self.find_word_wait(longer) {
                        None if !self.traits(longer).has(may_be_withdrawn) => continue 'matches,
                        word_wait => (wait, may_lose) = (wait.or(word_wait), true),
                    }
                }
            }
            if wait.is_some() || !may_lose {
                return Ok(wait);
            }
        }
        Ok(None)
    }

    /// Returns the wait for a token that could make `found` split a word.
    fn find_word_wait(&mut self, found: TokenMatch) -> Option<Wait> {
        if !self.traits(found).has(TokenTraits::NEEDS_BOUNDARY) {
            return None;
        }
        let (lexer, text) = (&self.grammar.lexer, self.text.bytes());
        // A missing character may be a word character.
        let words = (found.end == text.len()).then(|| lexer.set(lexer.tables.state(found.cursor().state).words));
        lexer.word_tokens(text, found).chain(words).find_map(|tokens| self.find_longer_match_wait(found, tokens))
    }

    /// Returns the wait for one of `tokens` that could match more text than `found`.
    fn find_longer_match_wait(&mut self, found: TokenMatch, tokens: TokenSet) -> Option<Wait> {
        // The state of `found` may lack a lazy token whose lookahead holds only because the text ends.
        let is_provisional = self.memo.assertions.has_provisional_result();
        self.find_scan_wait(if is_provisional { self.grammar.lexer.start(self.at) } else { found.cursor() }, tokens)
    }

    /// Like [`Wait::for_scan`], but it memoizes its scan where the lexer has memoized its own.
    fn find_scan_wait(&mut self, mut cursor: DfaCursor, tokens: TokenSet) -> Option<Wait> {
        let (lexer, text) = (&self.grammar.lexer, self.text.bytes());
        if self.memo.may_cover(cursor.at) {
            let end = lexer.run_to_end(text, cursor, tokens, self.end_states.get_or_insert_default())?;
            // The memo lacks the offset of a test, so the scan must reach it again.
            cursor = if lexer.get_test(end.state).is_some() { cursor } else { end };
        }
        Wait::for_scan(lexer, text, cursor, tokens, &mut self.memo.assertions)
    }

    /// Returns whether selection would stop at `found`, if it were the best valid match.
    fn is_selectable(&mut self, found: TokenMatch) -> Result<bool, Interrupt> {
        if self.traits(found).has(TokenTraits::SKIP) {
            return Ok(!self.is_verbatim()?);
        }
        Ok(self.allows_spacing(found) && self.engine.can_shift(found.token, None)? != ShiftOutcome::Rejected)
    }

    fn allows_spacing(&self, found: TokenMatch) -> bool {
        self.traits(found).allows_spacing(self.grammar.is_adjacent(self.text.bytes(), self.last_end, self.at))
    }

    /// Handles a guard of `found` that has recorded a wait in `open_end`. If its result cannot affect the selection, this
    /// discards the wait. Otherwise the selection shifts nothing.
    #[cold]
    pub fn handle_undecided_guard(&mut self, found: TokenMatch, open_end: &OpenEnd) -> Result<(), Interrupt> {
        let tables = &self.grammar.lexer.tables;
        let may_shadow = tables.shadowing_tokens.get().is_some_and(|set| tables.sets.has(set, found.token));
        if self.may_be_truncated() || may_shadow || self.is_selectable(found)? {
            self.truncation_check = TruncationCheck::Candidate;
        } else {
            open_end.take_wait();
        }
        Ok(())
    }
}
