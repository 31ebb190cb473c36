//! The generalised LR parser for LCFRS. It follows every action of the automaton at once, one token at a time.
//!
//! A *round* processes the stack edges that end at one position, with the next token known. It *completes* segments, which
//! suspends or reduces their clauses and adds more such edges. It then *predicts* first components and *resumes* later ones,
//! and finally shifts. A constituent is pushed onto a stack node only once, so a round terminates on every grammar and the
//! total work is polynomial. An action is pruned if its `TokenCount` contradicts the input's length.
//!
//! With `s(x y) = a(x, y)` and `a("a", "b")`, the input `ab` takes three rounds. The first shifts `a`. The second suspends the
//! clause of `a` after its first component, pushes that constituent, resumes it because `s` now expects `y`, and shifts `b`.
//! The third reduces `a` and then `s`.

use super::constituents::{ConstituentId, Constituents, TokenPosition, is_oversized};
use super::forest::{self, NodeKey};
use super::gss::{LcfrsGss, StackEdge, StackNode, StackNodeId};
use super::tables::Tables;
use super::token_count::TokenCount;
use crate::actions::stacks::panic_on_mismatch;
use crate::forest::{NodeRef, Sppf, SymbolNodeId};
use crate::hash::Set;
use crate::input::{Engine, Interrupt, Lexeme};
use crate::limits::Limit;
use alloc::vec::Vec;
use boxwood_tables::grammar::ExpectationId;
use boxwood_tables::lcfrs::{ItemAction, KernelItem, LcfrsEntry, LcfrsSymbolId, Segment, SegmentId};
use boxwood_tables::selection::ShiftOutcome;
use boxwood_tables::{TokenId, TokenSet};

/// One stack path that matches an item suffices to predict or resume, but a length must hold for all of them. With more
/// paths than this, treating the length as varying is cheaper.
const MAX_MEASURED_PATHS: usize = 4;

/// What to do with each stack path that matches an item.
#[derive(Clone, Copy)]
enum MatchAction {
    Perform(ItemAction),
    /// Only determine whether there is such a path.
    CheckExistence,
}

/// The `Engine` of `lcfrs`.
pub struct LcfrsParser {
    tables: &'static Tables,
    entry: LcfrsEntry,
    /// The number of tokens in the input; `None` disables pruning by length.
    token_count: Option<u32>,
    stack: LcfrsGss,
    constituents: Constituents,
    /// Holds only the leaves until `into_forest`.
    sppf: Sppf,
    leaves: Vec<NodeRef>,
    /// The edges that shift the previous token, and those that shift the next.
    previous_shifts: Vec<StackEdge>,
    next_shifts: Vec<StackEdge>,
    /// The constituents that this round has pushed onto each node.
    pushed: Set<(StackNodeId, ConstituentId)>,
    /// Whether some item of this round predicts a first component.
    predicts: bool,
    /// The number of steps that allocate nothing. They count towards the `nodes` limit too.
    steps: usize,

    /// The edges that an item is being matched against, from the top down.
    path: Vec<StackEdge>,
    /// The daughter slots of the clause instance that is being matched.
    slots: Vec<ConstituentId>,
    measured_path_count: usize,
}

impl LcfrsParser {
    pub fn new(tables: &'static Tables, entry: u32, token_count: Option<u32>) -> LcfrsParser {
        LcfrsParser {
            tables,
            entry: tables.stored.entries.get(entry as usize),
            token_count,
            stack: LcfrsGss::new(tables.stored.states.len()),
            constituents: Constituents::default(),
            sppf: Sppf::default(),
            leaves: Vec::new(),
            previous_shifts: Vec::new(),
            next_shifts: Vec::new(),
            pushed: Set::default(),
            predicts: false,
            steps: 0,
            path: Vec::new(),
            slots: Vec::new(),
            measured_path_count: 0,
        }
    }

    /// Builds the SPPF, and returns it with its root. `END` must have been shifted.
    pub fn into_forest(self) -> Result<(Sppf, SymbolNodeId), Limit> {
        let root = self.find_root().unwrap_or_else(|| panic_on_mismatch());
        drop(self.stack);
        forest::build(self.tables, &self.constituents, self.sppf, &self.leaves, root)
    }

    /// Returns the entry point's constituent over all tokens so far. It has one component, so no clause below it is
    /// still suspended.
    fn find_root(&self) -> Option<NodeKey> {
        if self.leaves.is_empty() {
            return Some((self.entry.empty?, ConstituentId::NONE));
        }
        let segment = self.tables.segment(self.entry.segment?);
        let start = self.constituents.find(segment.symbol, ConstituentId::NONE, self.leaves.len() as u32)?;
        let rule = self.tables.list(self.tables.clause(segment.clause).children).iter().next()?.nonterminal?;
        Some((rule, self.constituents.slots(self.constituents.instances(start).next()?)[0]))
    }

    fn position(&self) -> TokenPosition {
        TokenPosition(self.leaves.len() as u32)
    }

    fn spend(&mut self, steps: usize) -> Result<(), Limit> {
        self.steps += steps;
        self.tables.grammar.limits.check_nodes(self.steps + self.stack.size() + self.constituents.size())
    }

    /// Runs a round with the lookahead `token`, and undoes it unless the token is viable and `commits` is true. Token
    /// selection ignores the parser's state here, so a token that is not viable is an error.
    fn run_round(
        &mut self,
        token: TokenId,
        commits: bool,
        expectations: Option<&mut Vec<ExpectationId>>,
    ) -> Result<ShiftOutcome, Limit> {
        let (stack_checkpoint, constituents_checkpoint, old_steps) =
            (self.stack.start_round(), self.constituents.checkpoint(), self.steps);
        self.start_round();
        self.complete_segments(stack_checkpoint.edges, token)?;
        if self.token_count.is_some() {
            let steps = self.constituents.compute_total_lengths(self.tables, constituents_checkpoint);
            self.spend(steps)?;
        }
        let predicts = self.predict_and_resume(stack_checkpoint.edges, token)?;
        let is_viable = if token == TokenId::END {
            self.find_root().is_some()
        } else {
            self.shift_from(stack_checkpoint.nodes, token, predicts)?
        };
        if let Some(expectations) = expectations {
            let new_nodes = &self.stack.nodes[stack_checkpoint.nodes..];
            expectations.extend(new_nodes.iter().map(|node| self.tables.state(node.state).expectation));
        }
        if !(is_viable && commits) {
            self.stack.truncate(stack_checkpoint);
            self.constituents.truncate(constituents_checkpoint);
            self.steps = old_steps;
        }
        Ok(if is_viable { ShiftOutcome::Shifted } else { ShiftOutcome::NonassocError })
    }

    fn start_round(&mut self) {
        let position = self.position();
        self.constituents.start_round();
        if is_oversized(self.pushed.capacity(), self.pushed.len()) {
            self.pushed = Set::default();
        }
        self.pushed.clear();
        if self.leaves.is_empty() {
            self.stack.find_or_add_node(self.entry.state, position).outside = Some(TokenCount::of(Some(0)));
        }
        self.previous_shifts.iter().for_each(|&edge| self.stack.push(edge, position));
    }

    fn complete_segments(&mut self, mut next_edge: usize, token: TokenId) -> Result<(), Limit> {
        while let Some(&StackEdge { state, below, constituent, .. }) = self.stack.edges.get(next_edge) {
            next_edge += 1;
            for KernelItem { segment, lookahead, action } in self.tables.list(self.tables.state(state).items).iter() {
                if matches!(action, ItemAction::Complete) && self.tables.has(lookahead, token) {
                    self.match_item(segment, StackEdge::new(state, below, constituent), MatchAction::Perform(action))?;
                }
            }
        }
        Ok(())
    }

    /// Returns whether a segment may start with `token` at this position. The LR states cannot tell, since their
    /// closures resume every clause, not only those that are suspended.
    fn predict_and_resume(&mut self, first_edge: usize, token: TokenId) -> Result<bool, Limit> {
        self.predicts = self.leaves.is_empty();
        for edge in first_edge..self.stack.edges.len() {
            let StackEdge { state, below, constituent, .. } = self.stack.edges[edge];
            for KernelItem { segment, lookahead, action } in self.tables.list(self.tables.state(state).items).iter() {
                let is_needed = match action {
                    ItemAction::Complete => false,
                    ItemAction::Predict(_) => !self.predicts || self.is_measuring(self.stack.top(state)),
                    ItemAction::Resume(_) => true,
                };
                if is_needed && self.tables.has(lookahead, token) {
                    self.match_item(segment, StackEdge::new(state, below, constituent), MatchAction::Perform(action))?;
                }
            }
        }
        let (steps, resumed_predicts) = self.constituents.queue_resumed(self.tables, token);
        self.spend(steps)?;
        Ok(self.predicts || resumed_predicts)
    }

    /// Whether another matching path could change the `outside` length of `node`.
    fn is_measuring(&self, node: StackNodeId) -> bool {
        self.token_count.is_some() && self.stack.nodes[node.index()].outside != Some(TokenCount::VARYING)
    }

    fn shift_from(&mut self, first_node: usize, token: TokenId, predicts: bool) -> Result<bool, Limit> {
        self.next_shifts.clear();
        for node in first_node..self.stack.nodes.len() {
            for target in self.tables.targets(self.stack.nodes[node].state, LcfrsSymbolId(token.0)) {
                let (edge, dependent_kernel) = (
                    StackEdge::new(target, StackNodeId(node as u32), ConstituentId::NONE),
                    self.tables.list(self.tables.state(target).dependent_kernel),
                );
                let mut is_possible = dependent_kernel.is_empty() && (predicts || self.tables.state(target).dot > 1);
                for segment in dependent_kernel.iter() {
                    is_possible = is_possible || self.match_item(segment, edge, MatchAction::CheckExistence)?;
                }
                if is_possible {
                    self.next_shifts.push(edge);
                }
            }
        }
        Ok(!self.next_shifts.is_empty())
    }

    /// Applies `action` to each stack path down from `top` that matches the kernel item of segment `id`. Returns true
    /// if it stopped early because one path sufficed.
    fn match_item(&mut self, id: SegmentId, top: StackEdge, action: MatchAction) -> Result<bool, Limit> {
        let (segment, dot, node) =
            (self.tables.segment(id), self.tables.state(top.state).dot, self.stack.top(top.state));
        self.path.clear();
        self.measured_path_count = 0;
        // If the path contains the constituent to resume, one path to that constituent suffices.
        let (mut next, mut resumed_depth) = (Some(top), None);
        loop {
            let Some(edge) = next else {
                let Some(finished_edge) = self.path.pop() else { return Ok(false) };
                next = self.stack.edge(finished_edge.sibling);
                continue;
            };
            self.spend(1)?;
            let next_occurrence = self.tables.segment_symbol(&segment, dot - 1 - self.path.len()).next_occurrence;
            let is_excluded = match next_occurrence {
                Some(index) if index < dot => self.predecessor_at(index, dot) != edge.constituent,
                Some(index)
                    if index == dot
                        && matches!(action, MatchAction::Perform(ItemAction::Resume(_)))
                        && !self.is_measuring(node) =>
                {
                    resumed_depth = Some(self.path.len());
                    self.stack.waits_for(node, edge.constituent)
                }
                _ => false,
            };
            if is_excluded {
                next = self.stack.edge(edge.sibling);
                continue;
            }
            self.path.push(edge);
            if self.path.len() < dot {
                next = self.stack.edge(self.stack.nodes[edge.below.index()].last_edge);
                continue;
            }
            if self.match_instances(id, &segment, action)? {
                return Ok(true);
            }
            if let Some(index) = resumed_depth.filter(|&index| self.stack.waits_for(node, self.path[index].constituent))
            {
                self.path.truncate(index + 1);
            }
            next = None;
        }
    }

    /// Returns the constituent that the path's daughter extends at symbol `index` of the segment.
    fn predecessor_at(&self, index: usize, dot: usize) -> ConstituentId {
        self.constituents.get(self.path[dot - 1 - index].constituent).predecessor
    }

    /// Applies `action` to the clause instances for `self.path`. A first segment starts a new instance. A later segment
    /// continues each instance that was resumed where the path starts.
    fn match_instances(&mut self, id: SegmentId, segment: &Segment, action: MatchAction) -> Result<bool, Limit> {
        if segment.is_first {
            self.slots.clear();
            self.slots.resize(segment.daughter_count, ConstituentId::NONE);
            return Ok(self.apply_action(id, segment, ConstituentId::NONE, action));
        }
        let dot = self.path.len();
        let first_resumed = segment
            .first_resumed
            .filter(|&index| index < dot)
            .map_or(ConstituentId::NONE, |index| self.predecessor_at(index, dot));
        let start = self.stack.nodes[self.path[dot - 1].below.index()].position;
        for queue_index in self.constituents.find_queue(start, (id, first_resumed)) {
            let instance = self.constituents.queued_instance(queue_index);
            self.spend(1)?;
            self.slots.clear();
            self.slots.extend_from_slice(&self.constituents.slots(instance)[..segment.daughter_count]);
            if self.apply_action(id, segment, instance.constituent, action) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Fills `self.slots` from `self.path`, and applies `action` if the two agree. Returns true if no further path is
    /// needed.
    fn apply_action(
        &mut self,
        id: SegmentId,
        segment: &Segment,
        predecessor: ConstituentId,
        action: MatchAction,
    ) -> bool {
        for (index, edge) in self.path.iter().rev().enumerate() {
            let Some(daughter) = self.tables.segment_symbol(segment, index).daughter else { continue };
            if core::mem::replace(&mut self.slots[daughter], edge.constituent)
                != self.constituents.get(edge.constituent).predecessor
            {
                return false;
            }
        }
        let MatchAction::Perform(action) = action else { return true };
        let node = self.stack.top(self.path[0].state);
        match action {
            ItemAction::Complete if self.length_outside_instance(segment).is_some() => {
                self.complete_segment(id, segment, predecessor)
            }
            ItemAction::Predict(daughter) if self.record_outside_length(node, segment, daughter) => {
                self.predicts = true;
                return !self.is_measuring(node);
            }
            ItemAction::Resume(daughter) if self.record_outside_length(node, segment, daughter) => {
                self.stack.wait_for(node, self.slots[daughter]);
                self.constituents.resume(self.slots[daughter]);
            }
            _ => {}
        }
        false
    }

    /// Returns the number of tokens of the sentence outside the instance in `self.slots`, or `None` if that instance
    /// cannot be part of a sentence of the input's length.
    fn length_outside_instance(&self, segment: &Segment) -> Option<TokenCount> {
        let Some(token_count) = self.token_count else { return Some(TokenCount::VARYING) };
        let below = self.stack.nodes[self.path[self.path.len() - 1].below.index()];
        let outside = match below.outside? {
            TokenCount::VARYING => return Some(TokenCount::VARYING),
            fixed => fixed + self.tables.surrounding_length(below.state, segment.symbol),
        };
        (outside + self.constituents.length_of(self.tables, segment, &self.slots, None))
            .may_equal(token_count)
            .then_some(outside)
    }

    /// Records that `node` expects `daughter` of the instance in `self.slots`. Returns false if the input's length
    /// rules that out.
    fn record_outside_length(&mut self, node: StackNodeId, segment: &Segment, daughter: usize) -> bool {
        if !self.is_measuring(node) {
            return true;
        }
        self.measured_path_count += 1;
        let outside = match self.length_outside_instance(segment) {
            _ if self.measured_path_count > MAX_MEASURED_PATHS => TokenCount::VARYING,
            Some(outside) => outside + self.constituents.length_of(self.tables, segment, &self.slots, Some(daughter)),
            None => return false,
        };
        let known = &mut self.stack.nodes[node.index()].outside;
        *known = Some(outside.join(known.unwrap_or(outside)));
        true
    }

    fn complete_segment(&mut self, id: SegmentId, segment: &Segment, predecessor: ConstituentId) {
        let (below, end) = (self.path[self.path.len() - 1].below, self.position());
        let StackNode { state, position, .. } = self.stack.nodes[below.index()];
        let constituent = self.constituents.find_or_add(segment.symbol, predecessor, end.0 - position.0);
        self.constituents.add_instance(constituent, id, &self.slots);
        if self.pushed.insert((below, constituent)) {
            for target in self.tables.targets(state, segment.symbol) {
                // At the empty address, the kernel must expect this particular constituent.
                if segment.is_first || self.tables.state(target).dot == 1 || self.stack.waits_for(below, predecessor) {
                    self.stack.push(StackEdge::new(target, below, constituent), end);
                }
            }
        }
    }
}

impl Engine for LcfrsParser {
    fn candidates(&self) -> TokenSet<'static> {
        self.tables.grammar.lexer.everything()
    }

    fn can_shift(
        &mut self,
        token: TokenId,
        expectations: Option<&mut Vec<ExpectationId>>,
    ) -> Result<ShiftOutcome, Interrupt> {
        Ok(self.run_round(token, false, expectations)?)
    }

    fn try_shift(&mut self, Lexeme { token, start, end, .. }: Lexeme) -> Result<ShiftOutcome, Interrupt> {
        let end = u32::try_from(end).or(Err(Limit::Length))?;
        let outcome = self.run_round(token, true, None)?;
        if outcome == ShiftOutcome::Shifted && token != TokenId::END {
            core::mem::swap(&mut self.previous_shifts, &mut self.next_shifts);
            self.leaves.push(self.sppf.add_leaf(token, start as u32, end));
        }
        Ok(outcome)
    }

    /// Unreachable: an LCFRS grammar has no overlapping tokens.
    fn try_shift_tied(&mut self, _: Lexeme, _: &[TokenId]) -> Result<ShiftOutcome, Interrupt> {
        panic_on_mismatch()
    }

    fn undo_empty_tokens(&mut self) {}
}
