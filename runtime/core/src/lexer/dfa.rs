//! Runs the single DFA of all tokens and skips. Each scan takes the set of tokens that it may match, so that it follows
//! the parser.

use super::assertions::evaluate_assertion;
use super::characters::{find_non_ascii_class, find_previous_start, next_class};
use super::memo::{AssertionMemo, DfaTransition, STRIDE, ScanMemo};
use super::wide;
use alloc::vec::Vec;
use boxwood_tables::lexer::{AssertionTest, ClassId, DfaState, LexerState, LexerTables};
use boxwood_tables::{Set, Table, TokenId, TokenSet};

/// The number of bytes that a scan may read before the parser has confirmed that its token can come next.
const MAX_SPECULATIVE_LEN: usize = 128;

pub struct Lexer {
    pub tables: LexerTables,
}

/// An offset in the text, and the DFA's state there.
#[derive(Clone, Copy)]
pub struct DfaCursor {
    pub state: DfaState,
    pub at: usize,
}

/// A token's longest match.
#[derive(Clone, Copy)]
pub struct TokenMatch {
    pub token: TokenId,
    state: DfaState,
    pub end: usize,
}

impl TokenMatch {
    /// The match of an empty token, or of the end of the input, at offset `at`.
    #[inline(always)]
    pub fn without_text(token: TokenId, at: usize) -> TokenMatch {
        TokenMatch { token, state: DfaState::DEAD, end: at }
    }

    /// The cursor from which a scan for a longer match continues.
    #[inline(always)]
    pub fn cursor(self) -> DfaCursor {
        DfaCursor { state: self.state, at: self.end }
    }
}

/// A memo of scans, whose result is the longest match that lies ahead.
pub type MatchMemo = ScanMemo<Option<TokenMatch>>;

impl Lexer {
    pub const fn load(bytes: &'static [u8]) -> Lexer {
        Lexer { tables: LexerTables::load(bytes) }
    }

    /// Whether the DFA matches nothing, as under `#[tokens]`.
    pub fn is_empty(&self) -> bool {
        self.tables.start.get() == DfaState::DEAD
    }

    #[inline(always)]
    pub fn set(&self, set: Set<TokenId>) -> TokenSet<'static> {
        self.tables.sets.get(set)
    }

    /// All tokens and skips.
    #[inline(always)]
    pub fn everything(&self) -> TokenSet<'static> {
        self.set(self.tables.everything.get())
    }

    #[inline(always)]
    pub fn skips(&self) -> TokenSet<'static> {
        self.set(self.tables.skips.get())
    }

    /// The bytes of a token set: `base`, or else the empty set, with `tokens` added.
    pub fn with_tokens(&self, base: Option<TokenSet>, tokens: &[TokenId]) -> Vec<u8> {
        let mut bytes = base.map_or_else(|| alloc::vec![0; self.skips().bytes().len()], |set| set.bytes().to_vec());
        for &token in tokens {
            TokenSet::set(&mut bytes, token, true);
        }
        bytes
    }

    #[inline(always)]
    pub fn start(&self, at: usize) -> DfaCursor {
        DfaCursor { state: self.tables.start.get(), at }
    }

    /// The class and the length of the character at `at`, which is beyond ASCII.
    pub fn class_at(&self, text: &[u8], at: usize) -> (ClassId, usize) {
        find_non_ascii_class(&self.tables, text, at)
    }

    /// Reads one character and evaluates the tests after it, unless the text ends or the DFA dies.
    #[inline(always)]
    fn step(&self, text: &[u8], from: DfaCursor, memo: &mut AssertionMemo) -> Option<DfaCursor> {
        self.step_watching(text, from, memo, None)
    }

    /// Like [`step`](Self::step), but returns the state and offset of a test if more input could change its result for
    /// one of the `watched` tokens.
    #[inline(always)]
    fn step_watching(
        &self,
        text: &[u8],
        from: DfaCursor,
        memo: &mut AssertionMemo,
        watched: Option<TokenSet>,
    ) -> Option<DfaCursor> {
        let (class, width) = next_class(&self.tables, text, from.at)?;
        let state = self.tables.target(from.state, class);
        if !state.is_special() {
            return Some(DfaCursor { state, at: from.at + width });
        }
        if state == DfaState::DEAD { None } else { self.step_through_tests(text, from, memo, watched) }
    }

    #[cold]
    #[inline(never)]
    fn step_through_tests(
        &self,
        text: &[u8],
        from: DfaCursor,
        memo: &mut AssertionMemo,
        watched: Option<TokenSet>,
    ) -> Option<DfaCursor> {
        let (class, width) = next_class(&self.tables, text, from.at)?;
        // Of the states before a character, only the start state can have a test.
        let mut cursor = self.follow_tests(text, from, memo, watched);
        if self.get_test(cursor.state).is_none() {
            let state = self.tables.target(cursor.state, class).without_flag();
            cursor = self.follow_tests(text, DfaCursor { state, at: from.at + width }, memo, watched);
        }
        (cursor.state != DfaState::DEAD).then_some(cursor)
    }

    /// Evaluates the tests at `cursor`, up to one whose result more input could change for one of the `watched` tokens.
    #[inline]
    fn follow_tests(
        &self,
        text: &[u8],
        mut cursor: DfaCursor,
        memo: &mut AssertionMemo,
        watched: Option<TokenSet>,
    ) -> DfaCursor {
        while let Some(test) = self.get_test(cursor.state) {
            let result = evaluate_assertion(&self.tables, test.assertion, text, cursor.at, memo);
            if !result.is_final && watched.is_some_and(|tokens| self.set(test.tokens).intersects(tokens)) {
                break;
            }
            cursor.state = if result.holds { test.if_true } else { test.if_false };
        }
        cursor
    }

    #[inline(always)]
    pub fn get_test(&self, state: DfaState) -> Option<AssertionTest> {
        Some(self.tables.tests.get(self.tables.state(state).test?))
    }

    /// Whether any token could match more text than `found`, if its assertions succeed.
    #[inline(always)]
    pub fn can_continue(&self, text: &[u8], found: TokenMatch) -> bool {
        next_class(&self.tables, text, found.end)
            .is_some_and(|(class, _)| self.tables.target(found.state, class) != DfaState::DEAD)
    }

    #[inline(always)]
    fn is_live(&self, state: DfaState, allowed: TokenSet) -> bool {
        self.set(self.tables.state(state).live).intersects(allowed)
    }

    /// The tokens that match the text up to `cursor`, best first.
    #[inline(always)]
    pub fn accepted(&self, cursor: DfaCursor) -> Table<TokenId> {
        self.tables.lists.get(self.tables.state(cursor.state).accepts)
    }

    #[inline(always)]
    fn best_at(&self, cursor: DfaCursor, allowed: TokenSet) -> Option<TokenMatch> {
        let token = self.accepted(cursor).iter().find(|&token| allowed.contains(token))?;
        Some(TokenMatch { token, state: cursor.state, end: cursor.at })
    }

    /// The `allowed` token that matches the same text as `found`, and ranks next after it.
    pub fn next_tie(&self, found: TokenMatch, allowed: TokenSet) -> Option<TokenMatch> {
        let mut worse = self.accepted(found.cursor()).iter().skip_while(|&token| token != found.token).skip(1);
        Some(TokenMatch { token: worse.find(|&token| allowed.contains(token))?, ..found })
    }

    /// The best of the longest matches among the `allowed` tokens that end after `from`.
    #[inline(always)]
    pub fn scan(&self, text: &[u8], from: DfaCursor, allowed: TokenSet, memo: &mut MatchMemo) -> Option<TokenMatch> {
        // Most matches end just where the DFA stops, and then no shorter one needs to be noted on the way.
        if !memo.may_cover(from.at) {
            let stop = self.run_watching(text, from, allowed, &mut memo.assertions, None);
            if stop.at == from.at {
                return None;
            }
            if let Some(found) = self.best_at(stop, allowed) {
                return Some(found);
            }
        }
        self.scan_with_backtracking(text, from, allowed, memo)
    }

    /// [`scan`](Self::scan) for a match that the lexer will not consume. A long match is memoized.
    pub fn probe(&self, text: &[u8], from: DfaCursor, allowed: TokenSet, memo: &mut MatchMemo) -> Option<TokenMatch> {
        let found = self.scan(text, from, allowed, memo)?;
        self.memoize_unused(text, from, found, allowed, memo);
        Some(found)
    }

    /// Runs the DFA until it dies, or would enter a loop that no `allowed` token has.
    pub fn run(&self, text: &[u8], from: DfaCursor, allowed: TokenSet) -> DfaCursor {
        self.run_watching(text, from, allowed, &mut AssertionMemo::default(), None)
    }

    /// Like [`run`](Self::run), but only up to the first character boundary `STRIDE` bytes after `from`.
    pub fn run_briefly(&self, text: &[u8], from: DfaCursor, allowed: TokenSet) -> DfaCursor {
        let is_continuation = |byte: &&u8| byte.leading_ones() == 1;
        let end = text.len().min(from.at + STRIDE);
        self.run(&text[..end + text[end..].iter().take(3).take_while(is_continuation).count()], from, allowed)
    }

    /// Like [`run`](Self::run), but it also stops at a test whose result more input could change for one of `tokens`.
    pub fn run_while_decided(
        &self,
        text: &[u8],
        from: DfaCursor,
        tokens: TokenSet,
        memo: &mut AssertionMemo,
    ) -> DfaCursor {
        let cursor = self.follow_tests(text, from, memo, Some(tokens));
        if self.get_test(cursor.state).is_some() {
            cursor
        } else {
            self.run_watching(text, cursor, tokens, memo, Some(tokens))
        }
    }

    #[inline(always)]
    fn run_watching(
        &self,
        text: &[u8],
        mut cursor: DfaCursor,
        allowed: TokenSet,
        memo: &mut AssertionMemo,
        watched: Option<TokenSet>,
    ) -> DfaCursor {
        while let Some(next) = self.step_watching(text, cursor, memo, watched) {
            if watched.is_some() && self.get_test(next.state).is_some() {
                return next;
            }
            if !self.tables.state(next.state).is_on_cycle {
                cursor = next;
            } else if self.is_live(next.state, allowed) {
                cursor = DfaCursor { at: self.skip_self_loop(text, next), ..next };
            } else {
                break;
            }
        }
        cursor
    }

    /// Runs the DFA until it dies, which is at the best match of all tokens if any ends there. Free text could run on for
    /// long, so it stops in the dead state at a loop that none of the `candidates` has, or that runs beyond
    /// `MAX_SPECULATIVE_LEN`. It also ends in the dead state once more input could change an assertion, since only a full
    /// selection records a truncation.
    #[inline(always)]
    pub fn scan_all_tokens(&self, text: &[u8], at: usize, candidates: TokenSet, memo: &mut MatchMemo) -> DfaCursor {
        let (mut cursor, limit) = (self.start(at), at + MAX_SPECULATIVE_LEN);
        while let Some(mut next) = self.step(text, cursor, &mut memo.assertions) {
            if next.state == cursor.state {
                next.at = self.skip_self_loop(text.get(..limit).unwrap_or(text), next);
                if next.at >= limit || !self.is_live(next.state, candidates) {
                    return DfaCursor { state: DfaState::DEAD, ..cursor };
                }
            }
            cursor = next;
        }
        if memo.assertions.has_provisional_result() { DfaCursor { state: DfaState::DEAD, ..cursor } } else { cursor }
    }

    /// Returns the offset after the ASCII characters that keep the DFA in its state. The iterations have no data dependency.
    #[inline(always)]
    fn skip_self_loop(&self, bytes: &[u8], DfaCursor { state, mut at }: DfaCursor) -> usize {
        if let LexerState { stops: Some(stops), loops_through_test, .. } = self.tables.state(state) {
            let end = wide::find_stop(bytes, at, stops.bytes, stops.floor, false);
            // The test after the last character may have another result.
            return if loops_through_test && end > at { find_previous_start(&self.tables, bytes, end) } else { end };
        }
        let (targets, classes) = (self.tables.targets(state), self.tables.ascii());
        while at < bytes.len() && bytes[at] < 0x80 && targets.get(classes.get(bytes[at].into()).index()) == state {
            at += 1;
        }
        at
    }

    /// The general case of [`scan`](Self::scan): it tracks the last match at each character, and consults the memo.
    #[inline(never)]
    fn scan_with_backtracking(
        &self,
        text: &[u8],
        from: DfaCursor,
        allowed: TokenSet,
        memo: &mut MatchMemo,
    ) -> Option<TokenMatch> {
        let (mut cursor, mut best) = (from, None);
        while let Some(next) =
            self.step(text, cursor, &mut memo.assertions).filter(|it| self.is_live(it.state, allowed))
        {
            let step = DfaTransition { state: next.state, before: cursor.at, after: next.at };
            cursor = next;
            if memo.may_cover(step.before)
                && let Some(ahead) = memo.get(allowed, step)
            {
                best = ahead.or(best);
                break;
            }
            best = self.best_at(cursor, allowed).or(best);
        }
        self.memoize_run(text, best.map_or(from, TokenMatch::cursor), cursor.at, allowed, memo, None);
        best
    }

    /// Memoizes `found`, which the lexer has not consumed, so that later scans do not read it again.
    #[inline]
    pub fn memoize_unused(
        &self,
        text: &[u8],
        from: DfaCursor,
        found: TokenMatch,
        allowed: TokenSet,
        memo: &mut MatchMemo,
    ) {
        self.memoize_run(text, from, found.end, allowed, memo, Some(found));
    }

    /// Records `result` in `memo` for the DFA's run from `cursor` to offset `end`, if that run is long.
    fn memoize_run<T: Copy>(
        &self,
        text: &[u8],
        mut cursor: DfaCursor,
        end: usize,
        allowed: TokenSet,
        memo: &mut ScanMemo<T>,
        result: T,
    ) {
        if end <= cursor.at + STRIDE {
            return;
        }
        while cursor.at < end
            && let Some(next) = self.step(text, cursor, &mut memo.assertions)
        {
            if !memo.insert(allowed, DfaTransition { state: next.state, before: cursor.at, after: next.at }, result) {
                return;
            }
            cursor = next;
        }
    }

    /// Whether the text of `found` is a literal that its token reserves.
    #[inline(always)]
    pub fn is_reserved(&self, found: TokenMatch) -> bool {
        self.tables.sets.has(self.tables.state(found.state).reserved, found.token)
    }

    /// Whether a token that reserves the literal `found` matches past its end, or a word character follows it and a
    /// word pattern does.
    #[inline]
    pub fn splits_word(&self, text: &[u8], found: TokenMatch, memo: &mut MatchMemo) -> bool {
        self.can_continue(text, found)
            && self.word_tokens(text, found).any(|tokens| self.probe(text, found.cursor(), tokens, memo).is_some())
    }

    /// The sets of tokens whose longer match would make the literal `found` split a word.
    pub fn word_tokens(&self, text: &[u8], found: TokenMatch) -> impl Iterator<Item = TokenSet<'static>> {
        let state = self.tables.state(found.state);
        let words = self.starts_with_word_character(&text[found.end..]).then_some(state.words);
        words.into_iter().chain([state.reserved]).map(|set| self.set(set))
    }

    /// Under `#[bytes]` too, a character beyond ASCII is decoded as UTF-8.
    #[inline]
    fn starts_with_word_character(&self, text: &[u8]) -> bool {
        match text.first() {
            None => false,
            Some(&byte) if byte.is_ascii() => byte.is_ascii_alphanumeric() || byte == b'_',
            Some(_) => {
                first_char(text).is_some_and(|code_point| self.tables.word_bounds.rank(code_point.into()) % 2 == 1)
            }
        }
    }

    /// Where the DFA stops in `text`, from its start, with all tokens allowed.
    pub fn run_through(&self, text: &(impl AsRef<[u8]> + ?Sized)) -> DfaCursor {
        self.run(text.as_ref(), self.start(0), self.everything())
    }

    /// The tokens, without the skips, that match all of `text`.
    pub fn whole_matches(&self, text: &(impl AsRef<[u8]> + ?Sized)) -> impl Iterator<Item = TokenId> {
        let (stop, skips, len) = (self.run_through(text), self.skips(), text.as_ref().len());
        self.accepted(stop).iter().filter(move |&token| stop.at == len && !skips.contains(token))
    }

    /// Runs the DFA from `from` to the end of `text`. Returns `None` if none of the `allowed` tokens stays live that far. If
    /// more input could change an assertion of theirs on the way, the cursor has the state of that test.
    ///
    /// Recovery may call this at every token, so `memo` keeps the final state of each long run.
    pub fn run_to_end(
        &self,
        text: &[u8],
        from: DfaCursor,
        allowed: TokenSet,
        memo: &mut ScanMemo<DfaState>,
    ) -> Option<DfaCursor> {
        let mut cursor = from;
        let state = loop {
            let next = self.step_watching(text, cursor, &mut memo.assertions, Some(allowed));
            let Some(next) = next.filter(|next| self.is_live(next.state, allowed)) else {
                break if cursor.at == text.len() { cursor.state } else { DfaState::DEAD };
            };
            if self.get_test(next.state).is_some() {
                break next.state;
            }
            if let Some(known) =
                memo.get(allowed, DfaTransition { state: next.state, before: cursor.at, after: next.at })
            {
                break known;
            }
            cursor = next;
        };
        self.memoize_run(text, from, cursor.at, allowed, memo, state);
        (state != DfaState::DEAD).then_some(DfaCursor { state, at: text.len() })
    }

    /// Whether some character after `cursor` would keep one of the `allowed` tokens live, or could change an assertion.
    pub fn has_live_successor(&self, cursor: DfaCursor, allowed: TokenSet) -> bool {
        self.get_test(cursor.state).is_some_and(|test| self.set(test.tokens).intersects(allowed))
            || self.tables.targets(cursor.state).iter().any(|target| self.is_live(target.without_flag(), allowed))
    }
}

/// `None` unless `bytes` start with a whole character in UTF-8.
fn first_char(bytes: &[u8]) -> Option<char> {
    bytes[..bytes.len().min(4)].utf8_chunks().next()?.valid().chars().next()
}
