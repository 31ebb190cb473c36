//! Evaluates repair candidates by parsing on after them, and keeps the best.
//!
//! There is no token stream: each evaluation lexes the text again, so progress is measured in bytes. Most candidates
//! soon lead to a parser state that an earlier evaluation has passed through, and a memo then supplies the outcome.

use super::ranking::Ranker;
use crate::grammar::Grammar;
use crate::hash::Map;
use crate::input::{Engine, Input, Progress};
use crate::log::Event;
use crate::repair::edits::write_edits;
use crate::repair::indentation::{
    Mismatch, ends_block, find_mismatches, find_token_end_before, is_before_unindented_line,
};
use crate::repair::reader::{Reader, ReaderSnapshot, Repair, RepairOperation, TokenPosition};
use alloc::vec::Vec;
use boxwood_tables::selection::ShiftOutcome;
use boxwood_tables::{TokenId, index_type};
use core::cmp::Reverse;
use core::ops::Range;

/// A candidate is a repair only if this many tokens beyond the error shift after it, or the input is accepted.
const CONFIRMING_TOKEN_COUNT: usize = 3;
/// A parse that gets this many bytes beyond the error counts as reaching the end of the input. So does one that gets to
/// a boundary between top-level items.
const HORIZON_LEN: usize = 16_000;
/// The least distance in bytes between the memo entries of one evaluation. A power of two.
const MIN_MEMO_SPACING: usize = 8;
/// Brackets that open more than this many bytes after the error are unrelated to it.
const MAX_OPENER_DISTANCE: usize = 80;
/// Of two repairs that get unequally far, the one with more operations must gain this many bytes for each.
const BYTES_PER_OPERATION: usize = 24;
/// More empty tokens than this in a row mean that the candidate has put the lexer in a cycle.
const MAX_EMPTY_TOKEN_COUNT: usize = 128;
/// The memo does not work in GLR mode, so this many tokens in that mode count as one more candidate.
const GLR_TOKENS_PER_CANDIDATE: usize = 4;
/// Restoring this many stack frames costs no more than the rest of an evaluation.
const FREE_FRAME_COUNT: usize = 32;

index_type! {
    OperationId;
    MemoEntryId;
}

/// A position in the parse, possibly after the first operations of a candidate.
#[derive(Clone)]
pub struct CandidateNode {
    pub snapshot: ReaderSnapshot,
    /// The position of the first operation.
    pub start: TokenPosition,
    last_operation: Option<OperationId>,
    /// Whether no token with text has been kept since the last insertion.
    is_after_insertion: bool,
    cost: RepairCost,
}

/// What the operations of a candidate add up to.
#[derive(Clone, Copy, Default)]
struct RepairCost {
    operation_count: usize,
    deleted_len: usize,
    /// The mismatches that the operations cause, where deleting an aligned closing bracket counts as one. In a `Score`, all
    /// mismatches.
    mismatch_count: usize,
}

/// The criteria by which repairs are compared.
#[derive(Clone, Copy)]
struct Score {
    /// The offset that the parse reaches, or `usize::MAX` if no further error is in sight. It lags by
    /// `CONFIRMING_TOKEN_COUNT` tokens, so that one token that swallows much text gains nothing.
    reach: usize,
    has_edits: bool,
    cost: RepairCost,
}

impl Score {
    fn is_better_than(self, other: Score) -> bool {
        let key = |Score { reach, has_edits, cost }: Score| {
            let penalty = if self.reach == other.reach { 0 } else { BYTES_PER_OPERATION * cost.operation_count };
            let gain = isize::try_from(reach).map_or(isize::MAX, |reach| reach - penalty as isize);
            (gain, has_edits, Reverse((cost.deleted_len, cost.mismatch_count, cost.operation_count)))
        };
        key(self) > key(other)
    }
}

/// The best repair so far.
struct Best {
    repair: Repair,
    score: Score,
    /// The mismatches that remain after the start of the repair.
    mismatches: Vec<Mismatch>,
}

/// A parser state that an earlier evaluation has passed through.
struct MemoEntry {
    snapshot: ReaderSnapshot,
    /// `None` if that evaluation did not get past the error.
    outcome: Option<CandidateOutcome>,
    /// The previous entry at the same offset.
    previous: Option<MemoEntryId>,
}

/// How far the parse gets after a candidate.
#[derive(Clone, Copy)]
struct CandidateOutcome {
    reach: usize,
    /// The mismatches after the memo entry that has supplied this outcome.
    mismatch_count: usize,
}

/// The limits of one search.
pub struct SearchLimits {
    pub candidate_count: usize,
    pub frame_count: usize,
    /// No larger repair is sought once one gets this many bytes beyond the error.
    pub sufficient_progress: usize,
}

/// The state of the search for one repair.
pub struct CandidateEvaluator<'a, 'input, 'context> {
    pub reader: &'a mut Reader<'input, 'context>,
    pub grammar: &'static Grammar,
    pub text: &'input str,
    /// The log of the parse up to the error.
    pub events: &'a [Event],
    /// No repair starts before this offset, and brackets that open before it are ignored.
    pub floor: usize,
    pub error_offset: usize,
    /// The mismatches in the parse up to the error.
    pub mismatches: Vec<Mismatch>,
    pub ranker: Ranker<'input>,
    /// Snapshots of the parse up to the error, and one for each of its last tokens.
    snapshots: &'a [ReaderSnapshot],
    recent_snapshots: Vec<ReaderSnapshot>,
    best: Option<Best>,
    budget: SearchLimits,
    candidate_count: usize,
    glr_token_count: usize,
    traversed_frame_count: usize,
    /// The operations of all search nodes, each with its predecessor.
    operations: Vec<(RepairOperation, Option<OperationId>)>,
    memo: Vec<MemoEntry>,
    /// The last memo entry at each offset.
    last_memo_entries: Map<usize, MemoEntryId>,
}

impl<'a, 'input, 'context> CandidateEvaluator<'a, 'input, 'context> {
    /// `reader` stands at the error. The tokens from `near_floor` on serve to rank insertions.
    pub fn new(
        reader: &'a mut Reader<'input, 'context>,
        snapshots: &'a [ReaderSnapshot],
        events: &'a [Event],
        [floor, near_floor, error_offset]: [usize; 3],
        budget: SearchLimits,
    ) -> Self {
        let (grammar, text) = (reader.text.grammar(), reader.text.whole());
        let events_from = |offset| &events[events.partition_point(|event| event.span().end <= offset)..];
        CandidateEvaluator {
            mismatches: find_mismatches(reader.parser.tables, text, events_from(floor), floor..usize::MAX, false),
            ranker: Ranker::new(grammar, text, events_from(near_floor)),
            reader,
            grammar,
            text,
            events,
            floor,
            error_offset,
            snapshots,
            recent_snapshots: Vec::new(),
            best: None,
            budget,
            candidate_count: 0,
            glr_token_count: 0,
            traversed_frame_count: 0,
            operations: Vec::new(),
            memo: Vec::new(),
            last_memo_entries: Map::default(),
        }
    }

    /// Returns the best repair, and the number of deep stack frames traversed.
    pub fn finish(self) -> (Option<Repair>, usize) {
        (self.best.map(|best| best.repair), self.traversed_frame_count)
    }

    pub fn has_repair(&self) -> bool {
        self.best.is_some()
    }

    /// Whether there is no repair yet, or the best one deletes more text than `node` does.
    pub fn deletes_less_than_best(&self, node: &CandidateNode) -> bool {
        self.best.as_ref().is_none_or(|best| node.cost.deleted_len < best.score.cost.deleted_len)
    }

    /// The mismatches that the best repair leaves after its start.
    pub fn remaining_mismatches(&self) -> &[Mismatch] {
        self.best.as_ref().map_or(&[], |best| &best.mismatches)
    }

    pub fn has_sufficient_progress(&self) -> bool {
        let progress = |best: &Best| best.score.reach.saturating_sub(self.error_offset);
        self.best.as_ref().is_some_and(|best| progress(best) >= self.budget.sufficient_progress)
    }

    /// The best repair, if it has edits and no further error is in sight after it.
    fn solution(&self) -> Option<&Best> {
        self.best.as_ref().filter(|best| best.score.reach == usize::MAX && best.score.has_edits)
    }

    pub fn is_solved(&self) -> bool {
        self.solution().is_some()
    }

    pub fn is_solved_by_insertion(&self) -> bool {
        self.solution().is_some_and(|best| best.score.cost.deleted_len == 0)
    }

    /// Whether a solution deletes nothing and leaves no mismatch after its start.
    pub fn is_optimal(&self) -> bool {
        !self.can_improve_by_deleting(0)
    }

    /// Whether the budget allows more candidates, and one that continues from `node` could be the best.
    pub fn can_improve(&self, node: &CandidateNode) -> bool {
        self.has_budget() && !self.is_dominated(node)
    }

    /// Whether no candidate that continues from `node` can be better than the best repair.
    pub fn is_dominated(&self, node: &CandidateNode) -> bool {
        !self.can_improve_by_deleting(node.cost.deleted_len)
    }

    fn can_improve_by_deleting(&self, deleted_len: usize) -> bool {
        self.solution().is_none_or(|Best { repair, score: Score { cost, .. }, .. }| {
            let leaves_mismatch = cost.mismatch_count > self.count_mismatches_before(repair.start);
            deleted_len < cost.deleted_len + usize::from(leaves_mismatch)
        })
    }

    fn count_mismatches_before(&self, position: TokenPosition) -> usize {
        self.mismatches.partition_point(|mismatch| mismatch.span.end < position.last_end)
    }

    pub fn has_budget(&self) -> bool {
        self.candidate_count + self.glr_token_count / GLR_TOKENS_PER_CANDIDATE < self.budget.candidate_count
            && self.has_frame_budget()
    }

    pub fn has_frame_budget(&self) -> bool {
        self.traversed_frame_count < self.budget.frame_count
    }

    /// Charges the frame budget for the traversal of `frame_count` stack frames.
    pub fn charge_frames(&mut self, frame_count: usize) {
        self.traversed_frame_count += frame_count.saturating_sub(FREE_FRAME_COUNT);
    }

    pub fn go_to(&mut self, node: &CandidateNode) {
        let old_depth = self.reader.parser.stack.len;
        self.reader.restore(&node.snapshot);
        self.reader.parser.recorder.clear();
        self.charge_frames(old_depth.abs_diff(self.reader.parser.stack.len));
    }

    /// Returns a node without operations for the position of the reader.
    pub fn save_node(&mut self) -> CandidateNode {
        let snapshot = self.reader.save_snapshot();
        CandidateNode {
            start: snapshot.position(),
            snapshot,
            last_operation: None,
            is_after_insertion: false,
            cost: RepairCost::default(),
        }
    }

    /// Returns a node for the error, and one before each of the last `token_count` tokens, in descending order.
    pub fn replay_last_tokens(&mut self, token_count: usize) -> Vec<CandidateNode> {
        let last = self.reader.token_count;
        let first = last.saturating_sub(token_count);
        let is_early = |snapshot: &ReaderSnapshot| snapshot.token_count <= first || snapshot.last_end() <= self.floor;
        let snapshot = &self.snapshots[self.snapshots.partition_point(is_early) - 1];
        self.reader.restore(snapshot);
        let mut nodes = Vec::new();
        for token_count in first.max(snapshot.token_count)..=last {
            if !matches!(self.reader.read_to(token_count, usize::MAX), Ok(Progress::Shifted)) {
                return Vec::new();
            }
            if self.reader.text.last_end() >= self.floor {
                let node = self.save_node();
                // The parse has gone from here to the error, and so will any evaluation that comes back here.
                if node.snapshot.is_plain {
                    self.add_memo_entry(node.snapshot.clone());
                }
                self.recent_snapshots.push(node.snapshot.clone());
                nodes.push(node);
            }
        }
        nodes.reverse();
        nodes
    }

    /// Moves the reader to the first token boundary at or after `offset`. Returns false if `offset` lies before the
    /// floor or beyond the error.
    pub fn seek(&mut self, offset: usize) -> bool {
        let target = TokenPosition { last_end: offset, empty_token_count: 0 };
        let start = [&self.recent_snapshots[..], self.snapshots].into_iter().find_map(|snapshots| {
            snapshots[..snapshots.partition_point(|snapshot| snapshot.position() <= target)].last()
        });
        let Some(start) = start.filter(|_| offset >= self.floor) else { return false };
        self.reader.restore(start);
        self.reader.parser.recorder.clear();
        matches!(self.reader.read_to(usize::MAX, offset), Ok(Progress::Shifted))
    }

    /// Returns the span of the next token with text after `node`, or `None` at the end of the input.
    pub fn peek(&mut self, node: &CandidateNode) -> Option<Range<usize>> {
        self.go_to(node);
        self.reader.peek().ok()?
    }

    /// Leaves the reader after `node` and `operation`, and returns their cost.
    fn apply_in_place(&mut self, node: &CandidateNode, operation: RepairOperation) -> Option<RepairCost> {
        self.go_to(node);
        self.reader.apply(operation).ok()?.then_some(())?;
        let mut cost = node.cost;
        cost.operation_count += match operation {
            RepairOperation::Keep => 0,
            RepairOperation::Insert(_) | RepairOperation::Force(_) | RepairOperation::Delete => 1,
            RepairOperation::DeleteText { .. } => 2,
        };
        if let Some(deleted) = self.reader.deleted.clone() {
            cost.deleted_len += deleted.len();
            cost.mismatch_count += usize::from(ends_block(self.grammar, self.text, deleted));
        }
        Some(cost)
    }

    /// Returns the node after `operation`, if that is possible at `node`.
    pub fn apply(&mut self, node: &CandidateNode, operation: RepairOperation) -> Option<CandidateNode> {
        self.candidate_count += 1;
        let mut cost = self.apply_in_place(node, operation)?;
        cost.mismatch_count += self.find_new_mismatches(node).len();
        let is_after_insertion = match operation {
            RepairOperation::Insert(_) | RepairOperation::Force(_) => true,
            RepairOperation::Keep => node.is_after_insertion && self.reader.text.last_end() == node.snapshot.last_end(),
            RepairOperation::Delete | RepairOperation::DeleteText { .. } => node.is_after_insertion,
        };
        let last_operation = Some(OperationId(self.operations.len() as u32));
        self.operations.push((operation, node.last_operation));
        Some(CandidateNode {
            snapshot: self.reader.save_snapshot(),
            start: node.start,
            last_operation,
            is_after_insertion,
            cost,
        })
    }

    /// Returns the node after the next token with text, if that can be shifted.
    pub fn keep_token(&mut self, node: &CandidateNode) -> Option<CandidateNode> {
        let mut next = self.apply(node, RepairOperation::Keep)?;
        while next.snapshot.last_end() == node.snapshot.last_end() {
            next = self.has_budget().then(|| self.apply(&next, RepairOperation::Keep)).flatten()?;
        }
        Some(next)
    }

    /// Evaluates the deletion of the token after `node`, if that could be the best repair.
    pub fn try_deletion(&mut self, node: &CandidateNode) -> bool {
        self.has_budget()
            && self.can_improve_by_deleting(node.cost.deleted_len + 1)
            && self.evaluate(node, Some(RepairOperation::Delete))
    }

    /// Evaluates the candidate that consists of the operations of `node` and then `last`. Returns whether it is a repair.
    pub fn evaluate(&mut self, node: &CandidateNode, last: Option<RepairOperation>) -> bool {
        self.candidate_count += 1;
        let cost = match last {
            Some(last) => self.apply_in_place(node, last),
            None => {
                self.go_to(node);
                Some(node.cost)
            }
        };
        let first_new_entry = self.memo.len();
        let Some((mut cost, outcome)) = cost.and_then(|cost| Some((cost, self.parse_ahead()?))) else { return false };

        let mismatches = self.find_new_mismatches(node);
        for entry in &mut self.memo[first_new_entry..] {
            let later_count = mismatches.iter().filter(|it| it.span.end >= entry.snapshot.last_end()).count();
            entry.outcome = Some(CandidateOutcome { mismatch_count: outcome.mismatch_count + later_count, ..outcome });
        }
        cost.mismatch_count += self.count_mismatches_before(node.start) + mismatches.len() + outcome.mismatch_count;

        // Writing the edits takes another parse, so assume at first that it will succeed.
        let mut score = Score { reach: outcome.reach, has_edits: true, cost };
        if self.is_new_best(score) {
            let repair = self.build_repair(node, last);
            score.has_edits = !repair.edits.is_empty();
            if self.is_new_best(score) {
                self.best = Some(Best { repair, score, mismatches });
            }
        }
        true
    }

    /// Makes the operations of `node` the best repair, without evaluating them.
    pub fn accept(&mut self, node: &CandidateNode) {
        let repair = self.build_repair(node, None);
        let score = Score { reach: self.error_offset, has_edits: !repair.edits.is_empty(), cost: node.cost };
        self.best = Some(Best { repair, score, mismatches: Vec::new() });
    }

    /// Returns the mismatches that the reader has logged since it was at `node`.
    fn find_new_mismatches(&self, node: &CandidateNode) -> Vec<Mismatch> {
        let (parser, starts) = (&self.reader.parser, self.floor..self.error_offset + MAX_OPENER_DISTANCE);
        let mut mismatches =
            find_mismatches(parser.tables, self.text, &parser.recorder.events, starts, node.is_after_insertion);
        mismatches.retain(|mismatch| mismatch.span.end >= node.start.last_end);
        mismatches
    }

    fn is_new_best(&self, score: Score) -> bool {
        self.best.as_ref().is_none_or(|best| score.is_better_than(best.score))
    }

    fn build_repair(&mut self, node: &CandidateNode, last: Option<RepairOperation>) -> Repair {
        let get_link = |id: Option<OperationId>| id.map(|id| self.operations[id.index()]);
        let links = core::iter::successors(get_link(node.last_operation), |link| get_link(link.1));
        let mut operations: Vec<RepairOperation> = last.into_iter().chain(links.map(|link| link.0)).collect();
        operations.reverse();
        let mut repair = Repair { start: node.start, operations, edits: Vec::new() };
        // An edit can change how the previous token is lexed, so its verification starts before that token.
        let previous_start = find_token_end_before(self.events, node.start.last_end.saturating_sub(1));
        if self.seek(previous_start) || self.seek(node.start.last_end) {
            repair.edits = write_edits(self.reader, &repair).unwrap_or_default();
        }
        repair
    }

    fn add_memo_entry(&mut self, snapshot: ReaderSnapshot) {
        let previous = self.last_memo_entries.insert(snapshot.last_end(), MemoEntryId(self.memo.len() as u32));
        self.memo.push(MemoEntry { snapshot, outcome: None, previous });
    }

    /// Returns the memo entry for the current state of the reader.
    fn find_memo_entry(&self) -> Option<&MemoEntry> {
        let last_end = self.reader.text.last_end();
        let last = self.last_memo_entries.get(&last_end).map(|id| &self.memo[id.index()]);
        let mut entries = core::iter::successors(last, |entry| entry.previous.map(|id| &self.memo[id.index()]));
        entries.find(|entry| {
            // Before the error, the mismatch count depends on where the open brackets start.
            let compares_starts = last_end <= self.error_offset && entry.outcome.is_some();
            self.reader.is_at(&entry.snapshot, if compares_starts { self.floor } else { usize::MAX })
        })
    }

    /// Parses on from the reader's position. Returns `None` if the parse does not get past the error.
    fn parse_ahead(&mut self) -> Option<CandidateOutcome> {
        const SOLVED: Option<CandidateOutcome> = Some(CandidateOutcome { reach: usize::MAX, mismatch_count: 0 });
        let (start, mut next_memo_offset) = (self.reader.text.last_end(), 0);
        // `recent_ends` is a ring buffer of the ends of the last confirming tokens.
        let (mut last_end, mut confirmed_count, mut recent_ends) = (start, 0, [0; CONFIRMING_TOKEN_COUNT]);
        loop {
            let is_at_top_level = last_end >= self.error_offset && self.is_between_top_level_items();
            self.glr_token_count += usize::from(self.reader.parser.is_in_glr_mode());
            match self.reader.step() {
                Ok(Progress::Shifted) if self.reader.text.empty_token_count() > MAX_EMPTY_TOKEN_COUNT => return None,
                Ok(Progress::Shifted) if self.reader.text.last_end() <= last_end => continue,
                Ok(Progress::Shifted) => last_end = self.reader.text.last_end(),
                Ok(Progress::Accepted) => return SOLVED,
                Ok(Progress::SyntaxError) | Err(_) => {
                    let reach = recent_ends[confirmed_count % CONFIRMING_TOKEN_COUNT];
                    return (confirmed_count >= CONFIRMING_TOKEN_COUNT)
                        .then_some(CandidateOutcome { reach, mismatch_count: 0 });
                }
            }
            if last_end > self.error_offset {
                recent_ends[confirmed_count % CONFIRMING_TOKEN_COUNT] = last_end;
                confirmed_count += 1;
                if confirmed_count < CONFIRMING_TOKEN_COUNT {
                    continue;
                }
                if is_at_top_level || last_end - self.error_offset >= HORIZON_LEN {
                    return SOLVED;
                }
            }
            if last_end < next_memo_offset {
                continue;
            }
            if let Some(entry) = self.find_memo_entry() {
                return entry.outcome;
            }
            if !self.reader.parser.is_in_glr_mode() {
                let snapshot = self.reader.save_snapshot();
                self.add_memo_entry(snapshot);
            }
            // Entries lie on a grid around the error, so that evaluations meet. It gets coarser with the distance.
            let spacing = ((last_end - start) / 2).next_power_of_two().max(MIN_MEMO_SPACING);
            next_memo_offset = last_end + spacing - last_end.wrapping_sub(self.error_offset) % spacing;
        }
    }

    /// Whether the input could end here and the next line is not indented, so that no bracket is or appears to be open.
    fn is_between_top_level_items(&mut self) -> bool {
        is_before_unindented_line(self.text, self.reader.text.last_end())
            && matches!(self.reader.parser.can_shift(TokenId::END, None), Ok(ShiftOutcome::Shifted))
    }
}
