//! The chart parser: GLL on a recursive state machine, one token at a time, filling an SPPF.
//!
//! A *round* processes all descriptors of one position with one token as lookahead. It only appends to the GSS and the
//! SPPF, so a round that shifts nothing is undone by truncation. Duplicate descriptors arise only within a round, and are
//! found in a short list for each call, without a hash table.
//!
//! For `s = a "y"; a = "x";`, the round for `x` calls `s` and `a`, and finds that `a` can shift. The round for `y` advances
//! `a` over `x`, completes it, advances `s` over the new symbol node, and finds that `s` can shift.

use super::gss::{CallId, Caller, Gss};
use super::strategy::{Activation, CallTag, DescriptorId, ROOT_CALL, Strategy};
use super::tables::RsmTables;
use crate::forest::{Beam, NodeRef, Sppf, SppfCheckpoint, SymbolNodeId};
use crate::input::{Engine, Interrupt, Lexeme};
use crate::limits::Limit;
use alloc::vec::Vec;
use boxwood_tables::general::{BoxCall, BoxState, RsmStateId, TokenTransition};
use boxwood_tables::grammar::ExpectationId;
use boxwood_tables::selection::ShiftOutcome;
use boxwood_tables::{AlternativeId, NONE, Set, TokenId, TokenSet};

/// A unit of work: `call` has reached `state`, having matched `children`.
#[derive(Clone, Copy)]
struct Descriptor {
    state: RsmStateId,
    call: CallId,
    children: NodeRef,
    /// The previous descriptor of `call` in this round.
    previous: DescriptorId,
}

/// The state of the chart between two tokens.
#[derive(Clone)]
struct Frontier {
    /// The descriptors that have shifted the last token, which is not yet among their children.
    shifted: Vec<Caller>,
    /// The leaf of the last token, or `EMPTY` at the start of the input.
    last_leaf: NodeRef,
    /// If the last lexeme was a tie, the leaf for each entry of `shifted`.
    tied_leaves: Vec<NodeRef>,
    candidates: TokenSet<'static>,
}

/// A state of the chart, to which it returns if a token is rejected.
struct ChartCheckpoint {
    frontier: Frontier,
    first_new_call: CallId,
    sppf: SppfCheckpoint,
}

/// The extra state of a round whose lexeme is a *tie*: several tokens at once, under `#[overlap]`.
#[derive(Default)]
struct Tie {
    /// The round's lookahead tokens other than `Chart::token`.
    others: Vec<TokenId>,
    /// The descriptors that can shift a tied token, with that token.
    shifted: Vec<(Caller, TokenId)>,
    /// A member of `others` that precedence treats differently from `Chart::token`, so that it needs its own round.
    conflicting_token: Option<TokenId>,
    /// Whether the root call exists already, because several rounds at the start of the input share it.
    has_root: bool,
}

/// The parser of the general engines.
pub struct Chart<S> {
    tables: &'static RsmTables,
    entry: RsmStateId,
    strategy: S,
    gss: Gss<Activation>,
    sppf: Sppf,
    pub beam: Beam,
    frontier: Frontier,
    /// The end position of the last token.
    end: u32,
    /// Present while the last token is an empty one.
    before_empty_tokens: Option<ChartCheckpoint>,

    /// The number of the current round, to which the remaining fields belong.
    round: u64,
    /// The lookahead token and its start position.
    token: TokenId,
    start: u32,
    first_new_call: CallId,
    descriptors: Vec<Descriptor>,
    /// The descriptors that can shift `token`.
    shifted: Vec<Caller>,
    tie: Tie,
}

impl<S: Strategy> Chart<S> {
    pub fn new(tables: &'static RsmTables, entry: RsmStateId, beam: Beam) -> Self {
        let candidates = tables.token_set(tables.state(entry).lookahead);
        Chart {
            tables,
            entry,
            strategy: S::new(tables),
            gss: Gss::new(),
            sppf: Sppf::default(),
            beam,
            frontier: Frontier { shifted: Vec::new(), last_leaf: NodeRef::EMPTY, tied_leaves: Vec::new(), candidates },
            end: 0,
            before_empty_tokens: None,
            round: 0,
            token: TokenId::END,
            start: 0,
            first_new_call: ROOT_CALL,
            descriptors: Vec::new(),
            shifted: Vec::new(),
            tie: Tie::default(),
        }
    }

    /// Returns to the start of the input, with a wider beam.
    pub fn restart_widened(&mut self) {
        self.beam.widen();
        *self = Chart::new(self.tables, self.entry, self.beam);
    }

    /// Moves the SPPF out, and returns it with its root. `END` must have been shifted.
    pub fn take_forest(&mut self) -> Result<(Sppf, SymbolNodeId), Limit> {
        let (mut sppf, root) = (core::mem::take(&mut self.sppf), self.gss[ROOT_CALL].result);
        self.strategy.expand_skipped_chains(&mut sppf, root);
        self.tables.grammar.limits.check_nodes(sppf.size())?;
        Ok((sppf, root))
    }

    /// Runs a round for `token`, and with `IS_TIE` for `tie.others` too. The result ignores those others.
    #[inline(always)]
    fn run_round<const IS_TIE: bool>(&mut self, token: TokenId, start: u32) -> Result<ShiftOutcome, Limit> {
        let (tables, mut rejection) = (self.tables, ShiftOutcome::Rejected);
        self.round += 1;
        self.token = token;
        self.start = start;
        self.first_new_call = self.gss.next_id();
        self.descriptors.clear();
        self.shifted.clear();
        if self.frontier.last_leaf == NodeRef::EMPTY {
            self.call_entry_point();
        }
        for index in 0..self.frontier.shifted.len() {
            let leaf = self.frontier.tied_leaves.get(index).copied().unwrap_or(self.frontier.last_leaf);
            self.advance::<IS_TIE>(self.frontier.shifted[index], leaf);
        }
        let mut next_index = 0;
        while let Some(&Descriptor { state, call, children, .. }) = self.descriptors.get(next_index) {
            next_index += 1;
            let state = tables.state(state);
            match tables.stored.token_action(state, token) {
                Some(TokenTransition::Shift(return_state)) => {
                    self.shifted.push(Caller { call, return_state, children })
                }
                Some(TokenTransition::NonassocError) => rejection = ShiftOutcome::NonassocError,
                None => {}
            }
            if IS_TIE {
                self.shift_other_tokens(state, call, children);
            }
            for box_call in tables.calls(state) {
                if self.has_lookahead::<IS_TIE>(box_call.lookahead) {
                    self.call_box::<IS_TIE>(box_call, Caller { call, return_state: box_call.return_state, children });
                }
            }
            for completion in tables.completions(state) {
                if self.has_lookahead::<IS_TIE>(completion.lookahead) {
                    self.complete::<IS_TIE>(call, completion.alternative, children);
                }
            }
            tables.grammar.limits.check_nodes(self.sppf.size() + self.gss.size() + self.strategy.size())?;
        }
        let is_shifted = if token == TokenId::END {
            self.gss[ROOT_CALL].result_round == self.round
        } else {
            !self.shifted.is_empty()
        };
        Ok(if is_shifted { ShiftOutcome::Shifted } else { rejection })
    }

    /// Whether `set` contains a lookahead token of this round.
    #[inline(always)]
    fn has_lookahead<const IS_TIE: bool>(&self, set: Set<TokenId>) -> bool {
        self.tables.set_contains(set, self.token)
            || IS_TIE && self.tie.others.iter().any(|&other| self.tables.set_contains(set, other))
    }

    #[cold]
    fn call_entry_point(&mut self) {
        if self.tie.has_root {
            self.add_first_descriptor(self.entry, ROOT_CALL, NodeRef::EMPTY);
        } else {
            let lookahead = self.tables.state(self.entry).lookahead;
            self.find_or_add_call(
                BoxCall { callee: self.entry, return_state: self.entry, lookahead },
                CallTag(NONE),
                0,
            );
        }
    }

    #[cold]
    fn truncate(&mut self, first_new_call: CallId, checkpoint: SppfCheckpoint) {
        self.gss.truncate(first_new_call);
        self.sppf.truncate(checkpoint);
        self.strategy.truncate(&self.sppf);
    }

    /// Adds a descriptor that cannot have a duplicate.
    #[inline(always)]
    fn add_first_descriptor(&mut self, state: RsmStateId, call: CallId, children: NodeRef) {
        self.descriptors.push(Descriptor { state, call, children, previous: DescriptorId(NONE) });
    }

    /// Advances a caller over `child`, to its return state.
    #[inline(always)]
    fn advance<const IS_TIE: bool>(&mut self, Caller { call, return_state, children }: Caller, child: NodeRef) {
        let state = self.tables.state(return_state);
        if !self.has_lookahead::<IS_TIE>(state.lookahead) {
            return;
        }
        if state.flags.follows_first_symbol {
            return self.add_first_descriptor(return_state, call, child);
        }
        // As in a sparse set (Briggs and Torczon, 1993), a stale index is detected instead of being cleared.
        let last = &mut self.gss[call].last_descriptor;
        let is_current = self.descriptors.get(last.index()).is_some_and(|descriptor| descriptor.call == call);
        let previous = if is_current { *last } else { DescriptorId(NONE) };
        let mut next = previous;
        while let Some(existing) = self.descriptors.get(next.index()) {
            if existing.state == return_state {
                return self.sppf.add_packed_node(existing.children, children, child);
            }
            next = existing.previous;
        }
        *last = DescriptorId(self.descriptors.len() as u32);
        let children = self.sppf.add_intermediate_node(children, child);
        self.descriptors.push(Descriptor { state: return_state, call, children, previous });
    }

    #[inline(always)]
    fn find_or_add_call(&mut self, box_call: BoxCall, caller_tag: CallTag, depth: u32) -> CallId {
        let (tag, slot) = self.strategy.find_call_slot(self.tables, box_call, caller_tag);
        let is_same = |existing: &Activation| existing.callee == box_call.callee && existing.tag == tag;
        if *slot >= self.first_new_call && self.gss.get(*slot).is_some_and(is_same) {
            let existing = &mut self.gss[*slot];
            existing.depth = existing.depth.min(depth);
            return *slot;
        }
        let call = self.gss.push(Activation::new(box_call.callee, self.start, depth, tag));
        *slot = call;
        self.add_first_descriptor(box_call.callee, call, NodeRef::EMPTY);
        call
    }

    #[inline(always)]
    fn call_box<const IS_TIE: bool>(&mut self, box_call: BoxCall, caller: Caller) {
        let is_embedded =
            caller.call < self.first_new_call && !self.tables.state(caller.return_state).flags.is_nullable;
        let Activation { tag, depth, .. } = self.gss[caller.call];
        let callee = self.find_or_add_call(box_call, tag, depth + u32::from(is_embedded));
        self.gss.add_caller(callee, caller);
        // The callee may have matched the empty string before this caller was added.
        if self.gss[callee].result_round == self.round {
            self.advance::<IS_TIE>(caller, self.gss[callee].result.into());
        }
    }

    /// Returns the symbol node of `call` that ends at this position, and whether it is new.
    #[inline(always)]
    fn find_or_add_result(&mut self, call: CallId) -> (SymbolNodeId, bool) {
        let activation = &mut self.gss[call];
        let is_new = core::mem::replace(&mut activation.result_round, self.round) != self.round;
        if is_new {
            activation.result = self.sppf.add_symbol_node(activation.start.min(self.end), self.end);
        }
        (activation.result, is_new)
    }

    #[inline(always)]
    fn complete<const IS_TIE: bool>(&mut self, mut call: CallId, alternative: AlternativeId, children: NodeRef) {
        let (mut result, mut is_new) = self.find_or_add_result(call);
        self.sppf.add_derivation(result, alternative, children);
        // The start of a call that has shifted only empty tokens is provisional, so a Leo item must not copy it.
        if is_new
            && call < self.first_new_call
            && self.gss[call].start < self.end
            && let Some(top) = self.strategy.find_chain_top(self.tables, &mut self.gss, call)
        {
            let (bottom, tag) = (result, self.gss[call].tag);
            call = top;
            (result, is_new) = self.find_or_add_result(top);
            self.strategy.record_skipped_chain(tag, bottom, result);
        }
        let mut callers = self.gss.callers(call);
        while is_new && let Some(caller) = self.gss.next_caller(&mut callers) {
            self.advance::<IS_TIE>(caller, result.into());
        }
    }

    /// Shifts the round's token, which ends at `end`, and frees the calls that start later than every live call.
    #[inline(always)]
    fn commit_round(&mut self, end: u32) -> Result<(), Limit> {
        // A call has at most one caller for each descriptor.
        if self.descriptors.len() > self.beam.width && self.sppf.may_be_ambiguous {
            self.prune_callers();
        }
        let (tables, frontier) = (self.tables, &mut self.frontier);
        core::mem::swap(&mut frontier.shifted, &mut self.shifted);
        frontier.last_leaf = self.sppf.add_leaf(self.token, self.start, end);
        frontier.tied_leaves.clear();
        self.end = end;
        let first = frontier.shifted[0];
        let (lookahead, mut is_uniform) = (tables.state(first.return_state).lookahead, !self.beam.has_pruned);
        let (mut newest_call, mut depth) = (first.call, self.gss[first.call].depth);
        for other in &frontier.shifted[1..] {
            newest_call = newest_call.max(other.call);
            depth = depth.min(self.gss[other.call].depth);
            is_uniform &= tables.state(other.return_state).lookahead == lookahead;
        }
        frontier.candidates =
            tables.token_set(if is_uniform { lookahead } else { tables.stored.token_follow.get(self.token.index()) });
        if self.before_empty_tokens.is_none() {
            let (start, mut first_dead) = (self.gss[newest_call].start, self.gss.next_id());
            while self.gss[CallId(first_dead.0 - 1)].start > start {
                first_dead.0 -= 1;
            }
            self.gss.truncate(first_dead);
        }
        if depth as usize > tables.grammar.limits.depth { Err(Limit::Depth) } else { Ok(()) }
    }

    /// Applies the beam to the calls of this round.
    #[cold]
    fn prune_callers(&mut self) {
        let mut callers = Vec::new();
        for call in (self.first_new_call.0..self.gss.next_id().0).map(CallId) {
            let mut cursor = self.gss.callers(call);
            callers.clear();
            callers.extend(core::iter::from_fn(|| self.gss.next_caller(&mut cursor)));
            if self.beam.prune(&mut callers, |caller| (caller.return_state.0, caller.call.0)) {
                self.gss.clear_callers(call);
                callers.iter().for_each(|&caller| self.gss.add_caller(call, caller));
            }
        }
    }

    /// Moves the start of the calls that empty tokens have opened to `start`, that of the next non-empty token.
    #[inline]
    fn move_provisional_starts(&mut self, start: u32) {
        if let Some(checkpoint) = &self.before_empty_tokens {
            (checkpoint.first_new_call.0..self.gss.next_id().0).for_each(|call| self.gss[CallId(call)].start = start);
        }
    }

    /// The part of a round that handles `tie.others` for one descriptor.
    #[inline(never)]
    fn shift_other_tokens(&mut self, state: BoxState, call: CallId, children: NodeRef) {
        let tables = self.tables;
        for &other in &self.tie.others {
            if let Some(TokenTransition::Shift(return_state)) = tables.stored.token_action(state, other) {
                self.tie.shifted.push((Caller { call, return_state, children }, other));
            }
            let mut forbidden_sets = tables.completions(state).filter_map(|completion| completion.forbidden);
            if forbidden_sets.any(|set| tables.set_contains(set, other) != tables.set_contains(set, self.token)) {
                self.tie.conflicting_token = Some(other);
            }
        }
    }

    /// Fills `tie.shifted` for `tokens`. They share one round, and so their SPPF nodes, unless precedence separates them.
    fn run_tied_rounds(&mut self, tokens: &mut [TokenId], start: u32) -> Result<(), Limit> {
        self.tie.shifted.clear();
        let mut group = 0..tokens.len();
        while !group.is_empty() {
            let (first, checkpoint, shifted_len) =
                (tokens[group.start], self.sppf.checkpoint(), self.tie.shifted.len());
            self.tie.others.clear();
            self.tie.others.extend(&tokens[group.start + 1..group.end]);
            self.run_round::<true>(first, start)?;
            let Some(conflicting) = self.tie.conflicting_token.take() else {
                self.tie.shifted.splice(shifted_len..shifted_len, self.shifted.drain(..).map(|caller| (caller, first)));
                group = group.end..tokens.len();
                continue;
            };
            self.tie.shifted.truncate(shifted_len);
            self.truncate(self.first_new_call, checkpoint);
            tokens[group.clone()].sort_by_key(|&token| token == conflicting);
            group.end -= 1;
            if self.gss.next_id() == ROOT_CALL {
                self.gss.push(Activation::new(self.entry, start, 0, CallTag(NONE)));
                self.tie.has_root = true;
            }
        }
        self.tie.has_root = false;
        Ok(())
    }
}

impl<S: Strategy> Engine for Chart<S> {
    #[inline]
    fn candidates(&self) -> TokenSet<'static> {
        self.frontier.candidates
    }

    fn can_shift(
        &mut self,
        token: TokenId,
        expectations: Option<&mut Vec<ExpectationId>>,
    ) -> Result<ShiftOutcome, Interrupt> {
        let checkpoint = self.sppf.checkpoint();
        let outcome = self.run_round::<false>(token, self.end)?;
        if let Some(expectations) = expectations {
            let kernel = self.descriptors.iter().filter(|descriptor| descriptor.call < self.first_new_call);
            let entry = (self.frontier.last_leaf == NodeRef::EMPTY).then_some(self.entry);
            let states = entry.into_iter().chain(kernel.map(|descriptor| descriptor.state));
            expectations.extend(states.map(|state| self.tables.stored.expectations.get(state.index())));
        }
        self.truncate(self.first_new_call, checkpoint);
        Ok(outcome)
    }

    #[inline(always)]
    fn try_shift(&mut self, lexeme: Lexeme) -> Result<ShiftOutcome, Interrupt> {
        let (sppf, end) = (self.sppf.checkpoint(), u32::try_from(lexeme.end).or(Err(Limit::Length))?);
        if !lexeme.is_empty {
            self.move_provisional_starts(lexeme.start as u32);
        }
        let outcome = self.run_round::<false>(lexeme.token, lexeme.start as u32)?;
        if outcome != ShiftOutcome::Shifted {
            self.truncate(self.first_new_call, sppf);
        } else if lexeme.token != TokenId::END {
            if lexeme.is_empty {
                let (frontier, first_new_call) = (&self.frontier, self.first_new_call);
                (self.before_empty_tokens).get_or_insert_with(|| ChartCheckpoint {
                    frontier: frontier.clone(),
                    first_new_call,
                    sppf,
                });
            } else if self.before_empty_tokens.is_some() {
                self.before_empty_tokens = None;
            }
            self.commit_round(end)?;
        }
        Ok(outcome)
    }

    fn try_shift_tied(&mut self, lexeme: Lexeme, others: &[TokenId]) -> Result<ShiftOutcome, Interrupt> {
        let (start, end) = (lexeme.start as u32, u32::try_from(lexeme.end).or(Err(Limit::Length))?);
        self.move_provisional_starts(start);
        let (first_new_call, checkpoint) = (self.gss.next_id(), self.sppf.checkpoint());
        let mut tokens: smallvec::SmallVec<TokenId, 8> = [lexeme.token].iter().chain(others).copied().collect();
        self.run_tied_rounds(&mut tokens, start)?;
        if self.tie.shifted.is_empty() {
            self.truncate(first_new_call, checkpoint);
            return Ok(ShiftOutcome::Rejected);
        }
        self.before_empty_tokens = None;
        self.shifted.extend(self.tie.shifted.iter().map(|&(caller, _)| caller));
        self.commit_round(end)?;
        // `commit_round` has added only the leaf of `self.token`.
        let frontier = &mut self.frontier;
        frontier.tied_leaves.resize(self.tie.shifted.len(), frontier.last_leaf);
        for &token in tokens.iter().filter(|&&token| token != self.token) {
            let leaf = self.sppf.add_leaf(token, start, end);
            let slots = frontier.tied_leaves.iter_mut().zip(&self.tie.shifted);
            slots.filter(|(_, shifted)| shifted.1 == token).for_each(|(slot, _)| *slot = leaf);
        }
        frontier.candidates = self.tables.grammar.lexer.everything();
        Ok(ShiftOutcome::Shifted)
    }

    fn undo_empty_tokens(&mut self) {
        if let Some(checkpoint) = self.before_empty_tokens.take() {
            self.frontier = checkpoint.frontier;
            self.truncate(checkpoint.first_new_call, checkpoint.sppf);
        }
    }
}
