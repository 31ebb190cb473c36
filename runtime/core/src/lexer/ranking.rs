//! Iterates over the matches at one offset, best first. Each match after the first costs a scan only when it is requested.

use super::dfa::{DfaCursor, Lexer, MatchMemo, TokenMatch};
use super::memo::STRIDE;
use boxwood_tables::{TokenId, TokenSet};
use smallvec::SmallVec;

pub struct Ranking {
    from: DfaCursor,
    allowed: TokenSet<'static>,
    /// `allowed` without the tokens that are rejected, or whose matches have been returned. Empty while there are none.
    remaining: SmallVec<u8, 32>,
    /// The match that `next` returned last, or before the first call the one that it will return.
    current: Option<TokenMatch>,
    has_started: bool,
    /// Whether the lexer may consume a match. If not, a long match is memoized at once, so that it is not scanned again.
    may_consume: bool,
}

impl Ranking {
    /// The matches of the `allowed` tokens that start at `from`, except long ones of the tokens that `is_rejected`.
    ///
    /// An LR state's candidates include tokens that only other stacks allow. One that is free text, like the rest of a
    /// template after a `}`, could be scanned to the end of the input. So `is_rejected` is called before a long scan.
    #[inline]
    pub fn of_candidates(
        lexer: &Lexer,
        text: &[u8],
        from: DfaCursor,
        allowed: TokenSet<'static>,
        memo: &mut MatchMemo,
        is_rejected: &mut dyn FnMut(TokenId) -> bool,
    ) -> Ranking {
        let mut ranking =
            Ranking { from, allowed, remaining: SmallVec::new(), current: None, has_started: false, may_consume: true };
        let stop = lexer.run_briefly(text, from, allowed);
        if stop.at >= from.at + STRIDE {
            let live = lexer.set(lexer.tables.state(stop.state).live).iter();
            live.filter(|&token| allowed.contains(token) && !lexer.skips().contains(token) && is_rejected(token))
                .for_each(|token| ranking.exclude(token));
        }
        ranking.current = lexer.scan(text, from, ranking.tokens(), memo);
        ranking
    }

    /// The tokens whose matches may still be returned.
    #[inline]
    pub fn tokens(&self) -> TokenSet<'_> {
        if self.remaining.is_empty() { self.allowed } else { TokenSet::new(&self.remaining) }
    }

    fn exclude(&mut self, token: TokenId) {
        if self.remaining.is_empty() {
            self.remaining.extend(self.allowed.bytes());
        }
        TokenSet::set(&mut self.remaining, token, false);
    }

    /// The matches of the `allowed` tokens that start where `found` does, and are longer.
    #[inline]
    pub fn longer_than(
        lexer: &Lexer,
        text: &[u8],
        found: TokenMatch,
        allowed: TokenSet<'static>,
        memo: &mut MatchMemo,
    ) -> Ranking {
        let (from, current) = (found.cursor(), lexer.probe(text, found.cursor(), allowed, memo));
        Ranking { from, allowed, remaining: SmallVec::new(), current, has_started: false, may_consume: false }
    }

    /// The best match. Valid only before the first call of `next`.
    #[inline]
    pub fn best(&self) -> Option<TokenMatch> {
        self.current
    }

    #[inline]
    pub fn next(&mut self, lexer: &Lexer, text: &[u8], memo: &mut MatchMemo) -> Option<TokenMatch> {
        if core::mem::replace(&mut self.has_started, true) {
            self.current = self.find_after(self.current?, lexer, text, memo);
        }
        self.current
    }

    /// The match that ranks next after `previous`.
    #[inline(never)]
    fn find_after(
        &mut self,
        previous: TokenMatch,
        lexer: &Lexer,
        text: &[u8],
        memo: &mut MatchMemo,
    ) -> Option<TokenMatch> {
        let allowed = self.tokens();
        if let Some(tie) = lexer.next_tie(previous, allowed) {
            return Some(tie);
        }
        // The memo must hold the best token of a tie, as a scan would return it.
        let best = lexer.accepted(previous.cursor()).iter().find(|&token| allowed.contains(token));
        let mut unused = previous;
        unused.token = best.unwrap_or(previous.token);
        lexer.memoize_unused(text, self.from, unused, allowed, memo);

        lexer.accepted(previous.cursor()).iter().for_each(|token| self.exclude(token));
        let remaining = self.tokens();
        if self.may_consume {
            lexer.scan(text, self.from, remaining, memo)
        } else {
            lexer.probe(text, self.from, remaining, memo)
        }
    }
}
