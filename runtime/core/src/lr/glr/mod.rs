//! The GLR parser, which takes over from the LR parser at a conflict of `gll`, or where overlapping tokens tie.
//!
//! The LR parser is suspended for a *run* of tokens. Its stack is the base of a graph-structured stack that follows every
//! action, without running semantic actions. Once a single stack is left, one derivation is selected, and the LR parser
//! replays its moves.
//!
//! Take `s = a "x" "y" | b "x" "z"; a = "w"; b = "w";` on `w x z`. At `x`, one head reduces `a` and another `b`. Both shift
//! `x`, and only the second shifts `z`. The LR parser then replays: reduce `b`, shift `x`, shift `z`.

mod dominance;
mod forest;
mod gss;
mod leaves;
mod recognizer;
mod right_recursion;
mod unit_chains;

use super::glr_cache::{
    CacheCursor, DerivationMoves, DerivationSpan, GlrCache, GlrCacheSlot, MAX_TOKEN_COUNT, Reduction, RunStatus,
    RunTrie, TokenGroupId,
};
use super::stack::Frame;
use super::tables::Tables;
use crate::forest::Beam;
use crate::hash::Map;
use crate::input::Lexeme;
use crate::limits::Limit;
use alloc::vec::Vec;
use boxwood_tables::grammar::ExpectationId;
use boxwood_tables::lr::{Action, ActionCode, StateId};
use boxwood_tables::selection::ShiftOutcome;
use boxwood_tables::{Set, TokenId, TokenSet};
use forest::FIRST_POSITION;
use gss::Head;
use recognizer::{GlrRecognizer, RecognizerCheckpoint};

/// One value serves all runs of a parse, and keeps its buffers and caches between them.
pub struct GlrParser {
    tables: &'static Tables,
    recognizer: GlrRecognizer,
    cache_slot: &'static GlrCacheSlot,
    trie: RunTrie,
    /// The moves of the cached derivations, which end at `cached_lengths`, and then those of the latest other one.
    moves: DerivationMoves,
    cached_lengths: (usize, usize),
    /// Memoizes `may_follow`.
    token_pairs: Map<(TokenId, TokenId), bool>,
    /// How much of the recognizer's data and of `lexemes` outlasts a run, because a snapshot refers to it.
    pinned: (RecognizerCheckpoint, usize),
    initial_beam: Beam,

    /// The state of the suspended LR parser. This and the remaining fields belong to the current run.
    initial_state: StateId,
    /// The shifted lexemes, each with the tokens that it can be.
    lexemes: Vec<(Lexeme, TokenGroupId)>,
    /// `None` once the run has left the cache.
    cursor: Option<CacheCursor>,
    status: RunStatus,
    /// The number of `lexemes` that `heads` reflects, or `None` before there are heads. Cache hits leave both behind.
    recognized_count: Option<usize>,
    heads: Vec<Head>,
    beam: Beam,
    /// Whether the only stack of a pruned run is ambiguous. The run then continues to the end of the input.
    awaits_end: bool,
    has_shifted: bool,
    /// Present while the last token is an empty one: the run before it, and the length of `lexemes` then.
    before_empty_tokens: Option<(GlrSnapshot, usize)>,
}

/// A moment in a run. Later tokens only append to the GSS, so the heads suffice to return to it.
#[derive(Clone)]
pub struct GlrSnapshot {
    heads: Vec<Head>,
    has_shifted: bool,
}

impl Drop for GlrParser {
    fn drop(&mut self) {
        self.discard_uncached_moves();
        // One long run must not leave its memory in the cache.
        self.moves.reductions.shrink_to(4 * self.cached_lengths.0);
        self.moves.shifts.shrink_to(4 * self.cached_lengths.1);
        let (trie, moves) = (core::mem::take(&mut self.trie), core::mem::take(&mut self.moves));
        self.cache_slot.put(GlrCache { trie, moves, token_groups: core::mem::take(&mut self.recognizer.token_groups) });
    }
}

impl GlrParser {
    /// With `skips_unit_reductions`, a derivation may give a chain of silent reductions as one. Unless `selects_derivation`
    /// is set, the derivation of an ambiguous input need not be the one that `#[ordered]` would select.
    pub fn new(tables: &'static Tables, skips_unit_reductions: bool, selects_derivation: bool) -> GlrParser {
        let beam = if selects_derivation { Beam::UNBOUNDED } else { Beam::new(tables.grammar) };
        let cache_slot = &tables.glr_caches.as_ref()[usize::from(skips_unit_reductions)];
        let GlrCache { trie, moves, token_groups } = cache_slot.take();
        GlrParser {
            tables,
            recognizer: GlrRecognizer::new(tables, skips_unit_reductions, token_groups),
            cache_slot,
            trie,
            cached_lengths: (moves.reductions.len(), moves.shifts.len()),
            moves,
            token_pairs: Map::default(),
            pinned: Default::default(),
            initial_beam: beam,
            initial_state: StateId(0),
            lexemes: Vec::new(),
            cursor: None,
            status: RunStatus::Undecided(None),
            recognized_count: None,
            heads: Vec::new(),
            beam,
            awaits_end: false,
            has_shifted: false,
            before_empty_tokens: None,
        }
    }

    /// Starts a run from an LR parser in `state`.
    #[inline]
    pub fn start_run(&mut self, state: StateId) {
        self.initial_state = state;
        self.lexemes.truncate(self.pinned.1);
        // Cached moves refer to lexemes by their indices from 0.
        self.cursor = self.lexemes.is_empty().then_some(CacheCursor::root(state));
        self.recognized_count = None;
        self.beam = self.initial_beam;
        self.has_shifted = false;
    }

    /// A superset of the tokens that can come next.
    #[inline]
    pub fn candidates(&self) -> TokenSet<'static> {
        match self.status {
            RunStatus::Undecided(Some(candidates)) => self.tables.stored.token_sets.get(candidates),
            _ => self.tables.grammar.lexer.everything(),
        }
    }

    /// Whether a single stack is left, so that the run can end.
    #[inline]
    pub fn is_decided(&self) -> bool {
        matches!(self.status, RunStatus::Decided(_))
    }

    pub fn can_shift<N>(
        &mut self,
        base: &[Frame<N>],
        token: TokenId,
        mut expectations: Option<&mut Vec<ExpectationId>>,
    ) -> Result<ShiftOutcome, Limit> {
        loop {
            self.recognize_lexemes(base)?;
            let (checkpoint, position) = (self.recognizer.checkpoint(), FIRST_POSITION + self.lexemes.len() as u32);
            let outcome =
                self.recognizer.advance(base, &self.heads, &mut [token], position, expectations.as_deref_mut())?;
            self.recognizer.truncate(&checkpoint);
            if outcome == ShiftOutcome::Shifted || !self.widen_if_inconclusive(&[token]) {
                return Ok(outcome);
            }
        }
    }

    /// Shifts `lexeme` as its own token and as each of `others`, as far as they can come next.
    #[inline(always)]
    pub fn try_shift<N>(
        &mut self,
        base: &[Frame<N>],
        lexeme: Lexeme,
        others: &[TokenId],
    ) -> Result<ShiftOutcome, Limit> {
        let tokens = self.recognizer.token_groups.intern(lexeme.token, others);
        let cursor = self.cursor.filter(|_| !lexeme.is_empty);
        let Some((cursor, status)) = cursor.and_then(|cursor| self.trie.get(cursor, tokens, base)) else {
            return self.shift_uncached(base, lexeme, tokens);
        };
        self.lexemes.push((lexeme, tokens));
        (self.cursor, self.status, self.has_shifted) = (Some(cursor), status, true);
        Ok(ShiftOutcome::Shifted)
    }

    #[inline(never)]
    fn shift_uncached<N>(
        &mut self,
        base: &[Frame<N>],
        lexeme: Lexeme,
        tokens: TokenGroupId,
    ) -> Result<ShiftOutcome, Limit> {
        loop {
            self.recognize_lexemes(base)?;
            self.recognizer.gss.lowest_base_index = base.len();
            let outcome = self.recognize_lexeme(base, self.lexemes.len(), lexeme, tokens)?;
            if outcome == ShiftOutcome::Shifted {
                break;
            }
            if !self.widen_if_inconclusive(&self.recognizer.token_groups.get(tokens)) {
                return Ok(outcome);
            }
        }
        self.lexemes.push((lexeme, tokens));
        self.status = self.compute_status(base, lexeme)?;
        let is_plain = !lexeme.is_empty && !self.recognizer.has_skipped_chains();
        let is_cacheable = is_plain && self.beam == self.initial_beam && self.lexemes.len() <= MAX_TOKEN_COUNT;
        let frame_count = base.len().saturating_sub(self.recognizer.gss.lowest_base_index);
        let cursor = self.cursor.filter(|_| is_cacheable);
        self.cursor = cursor.and_then(|cursor| self.trie.insert(cursor, tokens, base, frame_count, self.status));
        if self.cursor.is_some() && self.is_decided() {
            self.cached_lengths = (self.moves.reductions.len(), self.moves.shifts.len());
        }
        Ok(ShiftOutcome::Shifted)
    }

    /// Brings `heads` up to date with `lexemes`.
    fn recognize_lexemes<N>(&mut self, base: &[Frame<N>]) -> Result<(), Limit> {
        loop {
            let Some(index) = self.recognized_count else {
                self.recognizer.truncate(&self.pinned.0);
                self.heads.clear();
                self.heads.push(self.recognizer.add_initial_head(base.len(), self.initial_state));
                (self.recognized_count, self.before_empty_tokens) = (Some(self.pinned.1), None);
                (self.has_shifted, self.awaits_end) = (false, false);
                continue;
            };
            let Some(&(lexeme, tokens)) = self.lexemes.get(index) else { return Ok(()) };
            // A wider beam prunes other edges, so it may reject what a narrower one has shifted.
            if self.recognize_lexeme(base, index, lexeme, tokens)? != ShiftOutcome::Shifted {
                assert!(self.beam.has_pruned, "the complete GSS has rejected a token that was shifted");
                self.widen_beam();
            }
        }
    }

    /// Advances `heads` over `lexeme`, which gets `index` in `lexemes`, if one of its `tokens` can come next.
    fn recognize_lexeme<N>(
        &mut self,
        base: &[Frame<N>],
        index: usize,
        lexeme: Lexeme,
        tokens: TokenGroupId,
    ) -> Result<ShiftOutcome, Limit> {
        let recognizer = &mut self.recognizer;
        let (mut tokens, (node_count, edge_count)) = (recognizer.token_groups.get(tokens), recognizer.gss.lengths());
        let outcome = recognizer.advance(base, &self.heads, &mut tokens, FIRST_POSITION + index as u32, None)?;
        if outcome != ShiftOutcome::Shifted {
            return Ok(outcome);
        }
        if recognizer.gss.lengths().1 - edge_count >= self.beam.width && recognizer.sppf.may_be_ambiguous {
            recognizer.gss.prune(base, node_count, &mut self.beam);
        }
        dominance::remove_dominated_heads(self.tables, base, &mut recognizer.gss, &mut recognizer.shifted);
        if !lexeme.is_empty {
            self.before_empty_tokens = None;
        } else if self.before_empty_tokens.is_none() {
            self.before_empty_tokens = Some((self.snapshot(), index));
        }
        core::mem::swap(&mut self.heads, &mut self.recognizer.shifted);
        self.recognizer.shifted.clear();
        (self.recognized_count, self.has_shifted) = (Some(index + 1), true);
        Ok(outcome)
    }

    /// The status of the run after `lexeme`. A run does not end after an empty token, which may yet be undone.
    fn compute_status<N>(&mut self, base: &[Frame<N>], lexeme: Lexeme) -> Result<RunStatus, Limit> {
        while let [only] = self.heads[..]
            && !lexeme.is_empty
            && (!self.awaits_end || lexeme.token == TokenId::END)
            && self.recognizer.gss.is_linear(only.edge.below)
        {
            let span = self.extract_derivation(base);
            if !self.beam.has_pruned || span.is_ambiguous && lexeme.token == TokenId::END {
                return Ok(RunStatus::Decided(span));
            }
            self.awaits_end = span.is_ambiguous;
            if !span.is_ambiguous {
                self.widen_beam();
                self.recognize_lexemes(base)?;
            }
        }
        Ok(RunStatus::Undecided(self.common_candidates()))
    }

    fn common_candidates(&self) -> Option<Set<TokenId>> {
        let mut sets = self.heads.iter().map(|head| self.tables.state(head.state).candidates);
        sets.next().filter(|&first| !self.beam.has_pruned && sets.all(|other| other == first))
    }

    /// Appends the derivation of the first stack to `moves`, in place of the last one that is not cached.
    fn extract_derivation<N>(&mut self, base: &[Frame<N>]) -> DerivationSpan {
        self.discard_uncached_moves();
        let moves = &mut self.moves;
        let has_several = self.recognizer.extract_moves(base, self.heads[0], moves);
        DerivationSpan {
            shifts_start: self.cached_lengths.1 as u32,
            shifts_end: moves.shifts.len() as u32,
            reductions_end: moves.reductions.len() as u32,
            is_ambiguous: has_several && !self.tables.grammar.is_ordered(),
        }
    }

    fn discard_uncached_moves(&mut self) {
        self.moves.reductions.truncate(self.cached_lengths.0);
        self.moves.shifts.truncate(self.cached_lengths.1);
    }

    /// Ends the run, and returns its derivation. If several stacks are left, that is the first one's.
    #[inline]
    pub fn finish_run<N>(&mut self, base: &[Frame<N>]) -> Result<DerivationSpan, Limit> {
        if let RunStatus::Decided(span) = self.status {
            return Ok(span);
        }
        self.recognize_lexemes(base)?;
        Ok(self.extract_derivation(base))
    }

    /// Each lexeme of the finished run, with the reductions before it, last first, and the state after it.
    #[inline(always)]
    pub fn moves_of(&self, span: DerivationSpan) -> impl Iterator<Item = (Lexeme, &[Reduction], StateId)> {
        let mut remaining = &self.moves.reductions[..span.reductions_end as usize];
        self.moves.shifts[span.shifts_start as usize..span.shifts_end as usize].iter().rev().map(move |shift| {
            let reductions;
            (remaining, reductions) = remaining.split_at(shift.later_reductions_end as usize);
            (Lexeme { token: shift.token, ..self.lexemes[shift.lexeme_index as usize].0 }, reductions, shift.target)
        })
    }

    fn widen_beam(&mut self) {
        self.beam.widen();
        self.recognized_count = None;
    }

    /// After `tokens` have been rejected: if pruning may be the cause, widens the beam and returns true.
    fn widen_if_inconclusive(&mut self, tokens: &[TokenId]) -> bool {
        let Some(&(_, previous)) = self.lexemes.last().filter(|_| self.beam.has_pruned) else { return false };
        let previous = self.recognizer.token_groups.get(previous);
        let is_inconclusive = previous.iter().any(|&first| tokens.iter().any(|&second| self.may_follow(first, second)));
        if is_inconclusive {
            self.widen_beam();
        }
        is_inconclusive
    }

    /// Whether some state that a shift of `first` leads to has an action for `second`.
    fn may_follow(&mut self, first: TokenId, second: TokenId) -> bool {
        let tables = self.tables;
        let allows_second =
            |code: ActionCode| code.as_shift().is_some_and(|target| tables.candidates(target).contains(second));
        *self.token_pairs.entry((first, second)).or_insert_with(|| {
            tables.stored.states.iter().map(|state| tables.stored.action(state, first)).any(|code| {
                match code.action() {
                    Action::Conflict(actions) => tables.stored.lists.get(actions).iter().any(allows_second),
                    _ => allows_second(code),
                }
            })
        })
    }

    /// Returns to before the last empty tokens. Returns whether the run has shifted any token before those.
    pub fn undo_empty_tokens(&mut self) -> bool {
        if let Some((snapshot, len)) = self.before_empty_tokens.take().filter(|_| self.recognized_count.is_some()) {
            self.lexemes.truncate(len.max(self.pinned.1));
            self.restore_heads(&snapshot);
        }
        self.has_shifted
    }

    /// Makes the last empty tokens permanent.
    pub fn commit_empty_tokens(&mut self) {
        self.before_empty_tokens = None;
    }

    fn snapshot(&self) -> GlrSnapshot {
        GlrSnapshot { heads: self.heads.clone(), has_shifted: self.has_shifted }
    }

    fn restore_heads(&mut self, snapshot: &GlrSnapshot) {
        self.heads.clone_from(&snapshot.heads);
        (self.recognized_count, self.has_shifted) = (Some(self.lexemes.len()), snapshot.has_shifted);
        (self.cursor, self.status) = (None, RunStatus::Undecided(self.common_candidates()));
    }

    /// Returns the current moment of the run, which [`GlrParser::resume`] can return to until [`GlrParser::unpin`]. The parser
    /// must have been created with `selects_derivation`, since a resumed run cannot be repeated with a wider beam.
    pub fn pin<N>(&mut self, base: &[Frame<N>]) -> GlrSnapshot {
        self.recognize_lexemes(base).expect("a run is cached only after it has stayed within the limits");
        self.pinned = (self.recognizer.checkpoint(), self.lexemes.len());
        self.cursor = None;
        self.snapshot()
    }

    pub fn unpin(&mut self) {
        self.pinned = Default::default();
    }

    pub fn resume(&mut self, snapshot: &GlrSnapshot) {
        self.recognizer.truncate(&self.pinned.0);
        self.lexemes.truncate(self.pinned.1);
        self.before_empty_tokens = None;
        self.restore_heads(snapshot);
    }

    /// Must be called when all but the first `len` frames of the LR parser are replaced by older ones.
    pub fn invalidate_base_frames(&mut self, len: usize) {
        self.recognizer.exit_memo.truncate_base(len);
    }
}
