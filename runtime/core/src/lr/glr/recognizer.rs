//! The GLR algorithm (Tomita, 1985). It handles empty productions as Nozohoor-Farshi (1991) does, and pops one frame at a
//! time, as BRNGLR does (Scott, Johnstone and Economopoulos, 2007), which keeps it cubic.
//!
//! A *round* performs all reductions for one lookahead, and then all shifts. It only appends to the GSS and the SPPF, so it
//! is undone by truncation.

use super::forest::{GlrLabels, concatenate};
use super::gss::{GssEdge, Head, LrGss, StackIndex, StackRef};
use super::right_recursion::{ChainWalker, ExitMemo, GotoConfiguration, SkippedReductions};
use super::unit_chains::{UnitChain, UnitChainKey, UnitChains};
use crate::forest::{NodeRef, Sppf, SppfCheckpoint, SymbolNodeId};
use crate::general::linked_lists::{LinkedLists, ListHead};
use crate::hash::Map;
use crate::limits::Limit;
use crate::lr::glr_cache::{DerivationMoves, Reduction, TokenGroups};
use crate::lr::stack::Frame;
use crate::lr::tables::Tables;
use alloc::vec::Vec;
use boxwood_tables::grammar::ExpectationId;
use boxwood_tables::lr::{Action, ActionCode, ProductionId, StateId};
use boxwood_tables::selection::ShiftOutcome;
use boxwood_tables::{Table, TokenId};
use smallvec::SmallVec;

/// A shorter chain of unit reductions is not worth deferring.
const MIN_UNIT_CHAIN_LEN: u32 = 4;
/// A round that pops more frames of earlier rounds than this starts again, and skips chains of reductions.
const MAX_POPS_WITHOUT_SKIPPING: usize = 48;

/// A reduction that has popped some of its frames.
#[derive(Clone, Copy)]
struct PendingReduction {
    production: ProductionId,
    /// Leads to the next frame to pop, over the children that have been popped.
    edge: GssEdge,
    remaining_pops: usize,
    /// Whether it has had a choice of edges, so that it may reach one frame by several paths.
    has_branched: bool,
}

/// What has reached a state during one round.
#[derive(Clone, Copy, Default)]
struct StateEntry {
    /// The other fields are stale unless this is the current round.
    round: u64,
    node: Option<StackRef>,
    /// The origin and the symbol node of the first goto to the state. Later ones are in `GlrRecognizer::later_gotos`.
    first_goto: Option<(StackRef, SymbolNodeId)>,
}

/// Why a round has stopped early.
enum RoundAbort {
    Limit(Limit),
    /// Precedence treats the token at this index differently from the first, so it needs its own round.
    ConflictingToken(usize),
    /// See `MAX_POPS_WITHOUT_SKIPPING`.
    TooManyPops,
}

/// The sizes of the recognizer's data, to which it returns if a token is rejected.
#[derive(Clone, Copy, Default)]
pub struct RecognizerCheckpoint {
    gss: (usize, usize),
    sppf: SppfCheckpoint,
    reduction_count: usize,
    leaf_count: usize,
    skipped_count: usize,
    shifted_count: usize,
}

/// Follows every action of the automaton at once, and builds the SPPF.
pub struct GlrRecognizer {
    tables: &'static Tables,
    pub gss: LrGss,
    pub sppf: Sppf,
    labels: GlrLabels,
    /// The heads after the current token.
    pub shifted: Vec<Head>,
    pub token_groups: TokenGroups,
    /// `None` if the caller needs every unit reduction.
    unit_chains: Option<UnitChains>,
    pub exit_memo: ExitMemo,
    skipped: Vec<SkippedReductions>,

    /// The number of the current round, to which the remaining fields belong.
    round: u64,
    position: u32,
    first_new_node: StackRef,
    /// The number of frames that the round may still pop below `first_new_node`, or `None` if it skips chains.
    pop_budget: Option<isize>,
    /// By state.
    state_entries: Vec<StateEntry>,
    /// By origin and target state.
    later_gotos: Map<(StackRef, StateId), SymbolNodeId>,
    /// The popped children of each reduction that has branched, by its frame, production and remaining pops.
    merged_reductions: Map<(StackRef, ProductionId, usize), NodeRef>,
    /// The lists that `FrameNode::reductions` refers to.
    node_reductions: LinkedLists<PendingReduction>,
    pending_heads: Vec<Head>,
    pending_reductions: Vec<PendingReduction>,
}

impl GlrRecognizer {
    pub fn new(tables: &'static Tables, skips_unit_reductions: bool, token_groups: TokenGroups) -> GlrRecognizer {
        GlrRecognizer {
            tables,
            gss: LrGss::default(),
            sppf: Sppf::default(),
            labels: GlrLabels::new(tables),
            shifted: Vec::new(),
            token_groups,
            unit_chains: skips_unit_reductions.then(UnitChains::default),
            exit_memo: ExitMemo::default(),
            skipped: Vec::new(),
            round: 0,
            position: 0,
            first_new_node: StackRef::base(0),
            pop_budget: None,
            state_entries: alloc::vec![StateEntry::default(); tables.stored.states.len()],
            later_gotos: Map::default(),
            merged_reductions: Map::default(),
            node_reductions: LinkedLists::default(),
            pending_heads: Vec::new(),
            pending_reductions: Vec::new(),
        }
    }

    /// The head for an LR parser in `state`, with `base_len` frames.
    pub fn add_initial_head(&mut self, base_len: usize, state: StateId) -> Head {
        // An entry state has no frame below it, and no reduction pops its own.
        let below = StackRef::base(base_len.saturating_sub(1));
        Head { state, edge: GssEdge { below, symbols: self.labels.add_base_leaf(&mut self.sppf, state) } }
    }

    #[inline]
    pub fn checkpoint(&self) -> RecognizerCheckpoint {
        RecognizerCheckpoint {
            gss: self.gss.lengths(),
            sppf: self.sppf.checkpoint(),
            reduction_count: self.labels.reductions.len(),
            leaf_count: self.labels.leaf_states.len(),
            skipped_count: self.skipped.len(),
            shifted_count: self.shifted.len(),
        }
    }

    #[inline]
    pub fn truncate(&mut self, checkpoint: &RecognizerCheckpoint) {
        self.gss.truncate(checkpoint.gss);
        self.sppf.truncate(checkpoint.sppf);
        self.labels.reductions.truncate(checkpoint.reduction_count);
        self.labels.leaf_states.truncate(checkpoint.leaf_count);
        self.skipped.truncate(checkpoint.skipped_count);
        self.shifted.truncate(checkpoint.shifted_count);
    }

    /// Runs `heads` on the lexeme at `position`, which is each of `tokens`, and adds the heads after it to `shifted`. Tied
    /// tokens share one round, and so their SPPF nodes, unless precedence separates them. A round that shifts nothing is
    /// undone. `expectations` gains those of the states that the tokens reach.
    pub fn advance<N>(
        &mut self,
        base: &[Frame<N>],
        heads: &[Head],
        tokens: &mut [TokenId],
        position: u32,
        mut expectations: Option<&mut Vec<ExpectationId>>,
    ) -> Result<ShiftOutcome, Limit> {
        let (mut group, mut outcome) = (0..tokens.len(), ShiftOutcome::Rejected);
        // Skipping would omit expectations.
        let mut pop_budget = Some(if expectations.is_some() { isize::MAX } else { MAX_POPS_WITHOUT_SKIPPING as isize });
        while !group.is_empty() {
            let checkpoint = self.checkpoint();
            self.start_round(heads, position, pop_budget);
            let result = match (&tokens[group.clone()], expectations.as_deref_mut(), pop_budget) {
                // The common case gets its own copy of the loop.
                (&[only], None, Some(_)) => self.run_round(base, &[only], None),
                (tokens, expectations, _) => self.run_round(base, tokens, expectations),
            };
            if !matches!(result, Ok(ShiftOutcome::Shifted)) {
                self.truncate(&checkpoint);
            }
            match result {
                Ok(group_outcome) => (group, outcome) = (group.end..tokens.len(), outcome.max(group_outcome)),
                Err(RoundAbort::Limit(limit)) => return Err(limit),
                Err(RoundAbort::ConflictingToken(index)) => {
                    group.end -= 1;
                    tokens.swap(group.start + index, group.end);
                }
                Err(RoundAbort::TooManyPops) => pop_budget = None,
            }
        }
        Ok(outcome)
    }

    /// Whether the last round has skipped chains of reductions, and so may depend on base frames that it has not read.
    pub fn has_skipped_chains(&self) -> bool {
        self.pop_budget.is_none()
    }

    #[inline]
    fn start_round(&mut self, heads: &[Head], position: u32, pop_budget: Option<isize>) {
        self.round += 1;
        self.position = position;
        self.pop_budget = pop_budget;
        self.first_new_node = self.gss.next_ref();
        self.node_reductions.truncate(0);
        self.pending_reductions.clear();
        self.pending_heads.clear();
        self.pending_heads.extend_from_slice(heads);
        // Clearing a hash table takes time in its capacity.
        if !self.later_gotos.is_empty() {
            self.later_gotos.clear();
            self.later_gotos.shrink_to(64);
        }
        if !self.merged_reductions.is_empty() {
            self.merged_reductions.clear();
            self.merged_reductions.shrink_to(64);
        }
    }

    #[inline(always)]
    fn run_round<N>(
        &mut self,
        base: &[Frame<N>],
        tokens: &[TokenId],
        mut expectations: Option<&mut Vec<ExpectationId>>,
    ) -> Result<ShiftOutcome, RoundAbort> {
        let (tables, first, others, mut outcome) = (self.tables, tokens[0], &tokens[1..], ShiftOutcome::Rejected);
        let may_skip_units = others.is_empty() && expectations.is_none() && self.pop_budget.is_some();
        // A head at the start of a unit chain, which is processed after all other heads.
        let mut deferred = None;
        loop {
            let (mut head, was_deferred) = if let Some(head) = self.pending_heads.pop() {
                (head, false)
            } else if let Some((head, chain)) = deferred.take() {
                (self.skip_unit_chain(head, chain).unwrap_or(head), true)
            } else {
                return Ok(outcome);
            };
            // A default reduction would only delay the failure of this head.
            let candidates = tables.state(head.state).candidates;
            if !tokens.iter().any(|&token| tables.stored.token_sets.has(candidates, token)) {
                continue;
            }
            let mut may_defer = may_skip_units && deferred.is_none() && !was_deferred;
            loop {
                if let Some(expectations) = expectations.as_mut().filter(|_| head.edge.below < self.first_new_node) {
                    expectations.push(tables.state_details(head.state).expectation);
                }
                let state = tables.state(head.state);
                let code = tables.stored.action(state, first);
                if may_defer && code.as_reduction().is_some_and(|it| tables.production(it).traits.is_transparent) {
                    may_defer = false;
                    deferred = self.find_unit_chain(base, head, first).map(|chain| (head, chain));
                    if deferred.is_some() {
                        break;
                    }
                }
                let Some(top) = (if state.has_frame { self.push_frame(head) } else { Some(head.edge) }) else { break };
                let is_uniform = others.iter().all(|&other| tables.stored.action(state, other) == code);
                // Most reductions pop no frame, and a chain of those needs no queue.
                if let Some(production) =
                    code.as_reduction().filter(|&it| is_uniform && tables.production(it).pop_count == 0)
                {
                    let Some(next) = self.complete_reduction(base, production, top, tokens) else { break };
                    head = next;
                    continue;
                }
                if !is_uniform && let Some(index) = self.find_conflicting_token(head.state, tokens) {
                    return Err(RoundAbort::ConflictingToken(index));
                }
                outcome = outcome.max(self.perform_action(top, code, first));
                for &other in others {
                    outcome = outcome.max(self.perform_action(top, tables.stored.action(state, other), other));
                }
                break;
            }
            while let Some(reduction) = self.pending_reductions.pop() {
                if reduction.remaining_pops > 0 {
                    self.pop_frame(base, reduction);
                } else if let Some(head) = self.complete_reduction(base, reduction.production, reduction.edge, tokens) {
                    self.pending_heads.push(head);
                }
            }
            if self.pop_budget.is_some_and(|budget| budget < 0) {
                return Err(RoundAbort::TooManyPops);
            }
            let (node_count, edge_count) = self.gss.lengths();
            tables.grammar.limits.check_nodes(self.sppf.size() + node_count + edge_count).map_err(RoundAbort::Limit)?;
        }
    }

    #[inline(always)]
    fn find_unit_chain<N>(&mut self, base: &[Frame<N>], head: Head, token: TokenId) -> Option<UnitChain> {
        let key = UnitChainKey { state: head.state, origin: self.gss.read_state(base, head.edge.below), token };
        Some(self.unit_chains.as_mut()?.get(self.tables, key)).filter(|chain| chain.len >= MIN_UNIT_CHAIN_LEN)
    }

    /// Replaces `chain` by its last reduction, for the last head of a round. A derivation that merges with the chain has
    /// reached the same target already, and only a cycle could bring one later. So if none has, the inner nodes are not needed.
    #[inline(always)]
    fn skip_unit_chain(&mut self, head: Head, chain: UnitChain) -> Option<Head> {
        let UnitChain { len: count, last_production: production, target } = chain;
        if self.state_entry(target).first_goto.is_some() {
            return None;
        }
        let (node, new_head) = self.find_or_add_goto(head.edge.below, target);
        self.labels.add_derivation(&mut self.sppf, node, Reduction { production, target, count }, head.edge.symbols);
        new_head
    }

    #[inline(always)]
    fn state_entry(&mut self, state: StateId) -> &mut StateEntry {
        let entry = &mut self.state_entries[state.index()];
        if entry.round != self.round {
            *entry = StateEntry { round: self.round, node: None, first_goto: None };
        }
        entry
    }

    /// Pushes the frame of `head`, and returns an empty edge to it. Returns `None` if the state has a node already, whose
    /// actions then apply to this head too.
    #[inline(always)]
    fn push_frame(&mut self, head: Head) -> Option<GssEdge> {
        let next_ref = self.gss.next_ref();
        let node = *self.state_entry(head.state).node.get_or_insert(next_ref);
        if node == next_ref {
            self.gss.push(head, self.round);
            return Some(GssEdge { below: node, symbols: NodeRef::EMPTY });
        }
        let mut reductions = self.gss.add_edge(node, head.edge);
        while let Some(reduction) = self.node_reductions.next(&mut reductions) {
            self.follow_edge(PendingReduction { has_branched: true, ..reduction }, head.edge);
        }
        None
    }

    /// Queues the reductions of `code`, and performs its shift. `top` leads to the top frame.
    #[inline(always)]
    fn perform_action(&mut self, top: GssEdge, code: ActionCode, token: TokenId) -> ShiftOutcome {
        if let Some(production) = code.as_reduction() {
            // Tied tokens often have the same reduction.
            if self.pending_reductions.iter().all(|queued| queued.production != production) {
                let remaining_pops = self.tables.production(production).pop_count;
                self.pending_reductions.push(PendingReduction {
                    production,
                    edge: top,
                    remaining_pops,
                    has_branched: false,
                });
            }
            return ShiftOutcome::Rejected;
        }
        let state = match code.action() {
            Action::Shift(target) => target,
            // No token follows `END`, so the state does not matter.
            Action::Accept => StateId(0),
            Action::Conflict(actions) => return self.perform_all(top, self.tables.stored.lists.get(actions), token),
            Action::NonassocError => return ShiftOutcome::NonassocError,
            Action::Error | Action::Reduce(_) => return ShiftOutcome::Rejected,
        };
        let leaf = self.labels.add_token_leaf(&mut self.sppf, token, self.position, state);
        let symbols = concatenate(&mut self.sppf, top.symbols, leaf);
        self.shifted.push(Head { state, edge: GssEdge { below: top.below, symbols } });
        ShiftOutcome::Shifted
    }

    #[inline(never)]
    fn perform_all(&mut self, top: GssEdge, actions: Table<ActionCode>, token: TokenId) -> ShiftOutcome {
        actions.iter().fold(ShiftOutcome::Rejected, |outcome, code| outcome.max(self.perform_action(top, code, token)))
    }

    /// The index of a token whose reductions in state `id` differ from those of the first, if precedence is involved.
    ///
    /// Without precedence, a reduction on only one of the tokens is harmless: no other token can be shifted after it.
    fn find_conflicting_token(&self, id: StateId, tokens: &[TokenId]) -> Option<usize> {
        let stored = &self.tables.stored;
        let restricted = stored.token_sets.get(self.tables.state_details(id).overridden_reductions?);
        if !tokens.iter().any(|&token| restricted.contains(token)) {
            return None;
        }
        let reductions_on = |token| -> SmallVec<ProductionId, 4> {
            let code = stored.action(self.tables.state(id), token);
            match code.action() {
                Action::Conflict(actions) => {
                    stored.lists.get(actions).iter().filter_map(ActionCode::as_reduction).collect()
                }
                _ => code.as_reduction().into_iter().collect(),
            }
        };
        tokens.iter().position(|&token| reductions_on(token) != reductions_on(tokens[0]))
    }

    /// Pops the next frame of `reduction`, along each of its edges.
    #[inline(always)]
    fn pop_frame<N>(&mut self, base: &[Frame<N>], mut reduction: PendingReduction) {
        let frame = reduction.edge.below;
        let is_old = frame < self.first_new_node;
        if let Some(budget) = &mut self.pop_budget {
            *budget -= isize::from(is_old);
        }
        match frame.index() {
            StackIndex::Base(index) => {
                let symbols = self.labels.add_base_leaf(&mut self.sppf, self.gss.read_state(base, frame));
                self.follow_edge(reduction, GssEdge { below: StackRef::base(index - 1), symbols });
            }
            StackIndex::Node(index) => {
                let node = self.gss.node(index);
                if !is_old {
                    self.node_reductions.push(&mut node.reductions, reduction);
                }
                let (first_edge, mut later_edges) = (node.first_edge, node.later_edges);
                reduction.has_branched |= later_edges != ListHead::EMPTY;
                self.follow_edge(reduction, first_edge);
                while let Some(edge) = self.gss.edges.next(&mut later_edges) {
                    self.follow_edge(reduction, edge);
                }
            }
        }
    }

    /// Paths of one reduction that meet continue as one, so the time is cubic however long the productions are.
    #[inline(always)]
    fn follow_edge(&mut self, reduction: PendingReduction, GssEdge { below, symbols: popped }: GssEdge) {
        let (remaining_pops, later_children) = (reduction.remaining_pops - 1, reduction.edge.symbols);
        let symbols = if reduction.has_branched && remaining_pops > 0 {
            match self.merged_reductions.entry((below, reduction.production, remaining_pops)) {
                hashbrown::hash_map::Entry::Occupied(entry) => {
                    return self.sppf.add_packed_node(*entry.get(), popped, later_children);
                }
                entry => *entry.or_insert(self.sppf.add_intermediate_node(popped, later_children)),
            }
        } else {
            concatenate(&mut self.sppf, popped, later_children)
        };
        self.pending_reductions.push(PendingReduction {
            edge: GssEdge { below, symbols },
            remaining_pops,
            ..reduction
        });
    }

    /// Performs the goto of a reduction whose children lie on `edge`. Returns the head after it, if that is new.
    #[inline(always)]
    fn complete_reduction<N>(
        &mut self,
        base: &[Frame<N>],
        production: ProductionId,
        edge: GssEdge,
        tokens: &[TokenId],
    ) -> Option<Head> {
        let origin = self.gss.read_state(base, edge.below);
        let target = self.tables.stored.goto(origin, self.tables.production(production).lhs);
        let (node, head) = self.find_or_add_goto(edge.below, target);
        self.labels.add_derivation(&mut self.sppf, node, Reduction { production, target, count: 1 }, edge.symbols);
        let may_skip = self.pop_budget.is_none() && edge.below < self.first_new_node;
        head.filter(|_| {
            !may_skip || !self.skip_to_exits(base, GotoConfiguration { below: edge.below, state: target }, node, tokens)
        })
    }

    /// Returns the symbol node of the goto from the frame `origin` to `target`, and the head after it if that node is new.
    /// All derivations of one nonterminal from one frame continue alike, so they share both.
    #[inline(always)]
    fn find_or_add_goto(&mut self, origin: StackRef, target: StateId) -> (SymbolNodeId, Option<Head>) {
        let next_id = SymbolNodeId(self.sppf.symbols.len() as u32);
        let node = match *self.state_entry(target).first_goto.get_or_insert((origin, next_id)) {
            (first_origin, node) if first_origin == origin => node,
            _ => *self.later_gotos.entry((origin, target)).or_insert(next_id),
        };
        if node != next_id {
            return (node, None);
        }
        self.sppf.add_symbol_node(self.position, self.position);
        (node, Some(Head { state: target, edge: GssEdge { below: origin, symbols: node.into() } }))
    }

    /// Queues the exits of `start`, whose symbol node is `node`. Returns false if `start` is an exit itself.
    #[cold]
    fn skip_to_exits<N>(
        &mut self,
        base: &[Frame<N>],
        start: GotoConfiguration,
        node: SymbolNodeId,
        tokens: &[TokenId],
    ) -> bool {
        let lookahead = self.token_groups.intern(tokens[0], &tokens[1..]);
        let exits = self.chain_walker(base).find_exits(start, lookahead);
        if exits[..] == [start] {
            return false;
        }
        for exit in exits {
            let (exit_node, head) = self.find_or_add_goto(exit.below, exit.state);
            self.pending_heads.extend(head);
            self.skipped.push(SkippedReductions {
                start: (start, node),
                exit: (exit, exit_node),
                lookahead,
                round: self.round,
            });
        }
        true
    }

    fn chain_walker<'a, N>(&'a mut self, base: &'a [Frame<N>]) -> ChainWalker<'a, N> {
        let GlrRecognizer { tables, gss, exit_memo, token_groups, .. } = self;
        ChainWalker { tables, base, gss, memo: exit_memo, token_groups }
    }

    /// Appends to `moves` a derivation from the base stack up to `head`, along first edges. Returns whether the grammar's
    /// preferences leave several.
    pub fn extract_moves<N>(&mut self, base: &[Frame<N>], head: Head, moves: &mut DerivationMoves) -> bool {
        let GssEdge { mut below, symbols: mut root } = head.edge;
        while let StackIndex::Node(index) = below.index() {
            let edge = self.gss.node(index).first_edge;
            root = concatenate(&mut self.sppf, edge.symbols, root);
            below = edge.below;
        }
        let is_cyclic = self.tables.stored.is_cyclic.get();
        if !is_cyclic && self.skipped.is_empty() {
            return self.labels.extract_moves(&self.sppf, root, moves);
        }
        // Both steps change old nodes, which a snapshot may still need, so they work on a copy.
        let (mut sppf, mut labels, skipped) = (self.sppf.clone(), self.labels.clone(), self.skipped.clone());
        self.chain_walker(base).expand(&mut sppf, &mut labels, root, skipped);
        let was_ambiguous = is_cyclic && labels.remove_cycles(&mut sppf, root);
        labels.extract_moves(&sppf, root, moves) || was_ambiguous
    }
}
