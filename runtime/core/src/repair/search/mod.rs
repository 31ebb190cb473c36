//! Searches for the repair of one syntax error.
//!
//! As in CPCT+ (Diekmann and Tratt, "Don't Panic! Better, Fewer, Syntax Errors for LR Parsers", 2020), a repair is a few
//! insertions and deletions after which three tokens shift, and the one that parses furthest wins. As in Burke and
//! Fisher's method ("A Practical Method for LR and LL Syntactic Error Diagnosis and Recovery", 1987), it may start
//! before the error. Unlike either, the search generates its candidates in stages, the likeliest first, and skips every
//! stage that cannot improve on the best repair so far.
//!
//! For `f(a b)`, with the error at `b`, the first stage ranks `,` before the operators, inserts it, and parses on to the
//! end of the input. No repair can get further or delete less, so no other candidate is tried.
//!
//! This module orders the stages. `insertions`, `brackets` and `completion` generate candidates, and `evaluator` scores
//! them.

mod brackets;
mod completion;
mod evaluator;
mod insertions;
mod levels;
mod ranking;

use super::indentation::MAX_CONTEXT_LEN;
use super::reader::{Reader, ReaderSnapshot, Repair, RepairOperation};
use crate::input::Input;
use crate::log::Event;
use alloc::vec::Vec;
use completion::Prefixes;
use core::ops::Range;
use evaluator::{CandidateEvaluator, CandidateNode, SearchLimits};
use insertions::{list_distinct_insertions, try_insertions};

/// Repairs of two operations start at most this many tokens before the error.
const NEAR_TOKEN_COUNT: usize = 3;
/// Repairs of one operation start at most this many tokens before the error, unless indentation points further back.
const FAR_TOKEN_COUNT: usize = 32;
/// The number of positions beyond `NEAR_TOKEN_COUNT` at which a token may be replaced.
const FAR_REPLACEMENT_COUNT: usize = 4;
/// Unless brackets are in question, the search ignores the text more than this many bytes before the error.
const LOOKBACK_LEN: usize = 1_000;
/// A search may evaluate `MAX_CANDIDATE_COUNT` candidates if `LOOKBACK_LEN` bytes without an error precede it. After less
/// text, the number falls quadratically to `MIN_CANDIDATE_COUNT`, so that dense errors are cheap.
const MIN_CANDIDATE_COUNT: usize = 48;
const MAX_CANDIDATE_COUNT: usize = 1_000;
/// If a repair gets this many bytes beyond the error, or half the distance from the previous error, the next error is
/// assumed to have a cause of its own.
const SUFFICIENT_PROGRESS: usize = 200;
/// All searches in one text together may traverse `INITIAL_FRAME_BUDGET` deep stack frames, and `FRAMES_PER_BYTE` more
/// for each byte before the error. Without this limit, many errors above a deep stack would take quadratic time.
pub const INITIAL_FRAME_BUDGET: usize = 1_000_000;
const FRAMES_PER_BYTE: usize = 32;

/// What a search needs to know about the parse before the error.
pub struct SearchInput<'a> {
    /// Snapshots of the parse, in text order.
    pub snapshots: &'a [ReaderSnapshot],
    /// The end of the first token after the previous error, or 0. No repair starts before it.
    pub barrier: usize,
    /// The deep stack frames that earlier searches have traversed.
    pub traversed_frame_count: usize,
}

/// The result of a search, and the text that it depends on.
#[derive(Clone)]
pub struct RepairResult {
    pub repair: Option<Repair>,
    /// The result depends on the parse from this offset on, and on no earlier token.
    pub floor: usize,
    /// The result depends on no text outside this range.
    pub examined: Range<usize>,
    pub traversed_frame_count: usize,
}

/// The search needs a snapshot at or before this offset.
pub struct NeedsTextFrom(pub usize);

/// Searches for a repair of the syntax error at which `reader` stands, and leaves `reader` at an arbitrary position.
/// After `Err`, `reader` must be discarded.
pub fn search_repair(reader: &mut Reader, input: SearchInput) -> Result<RepairResult, NeedsTextFrom> {
    let SearchInput { snapshots, barrier, traversed_frame_count } = input;
    let (error_offset, at_error) = (reader.text.position(), reader.save_snapshot());
    let near_floor = barrier.max(at_error.last_end().saturating_sub(LOOKBACK_LEN));
    // Candidates write a log of their own, which keeps no trivia.
    let log = core::mem::take(&mut reader.parser.recorder);
    reader.restore(&at_error);
    let floor = brackets::find_floor(reader, barrier, near_floor);
    if snapshots[0].last_end() > floor {
        return Err(NeedsTextFrom(floor));
    }
    let valid_len = if barrier == 0 { LOOKBACK_LEN } else { at_error.last_end() - near_floor };
    let budget = SearchLimits {
        candidate_count: MIN_CANDIDATE_COUNT.max(MAX_CANDIDATE_COUNT * valid_len.pow(2) / LOOKBACK_LEN.pow(2)),
        frame_count: (INITIAL_FRAME_BUDGET + FRAMES_PER_BYTE * error_offset).saturating_sub(traversed_frame_count),
        sufficient_progress: SUFFICIENT_PROGRESS.min(valid_len / 2),
    };
    let mut evaluator =
        CandidateEvaluator::new(reader, snapshots, &log.events, [floor, near_floor, error_offset], budget);
    run_stages(&mut evaluator);
    let (repair, traversed_frame_count) = evaluator.finish();
    let furthest = reader.furthest.max(reader.text.position()).max(reader.text.examined_end());
    reader.parser.recorder = log;
    let examined = floor.saturating_sub(MAX_CONTEXT_LEN)..furthest + MAX_CONTEXT_LEN;
    Ok(RepairResult { repair, floor, examined, traversed_frame_count })
}

fn run_stages(evaluator: &mut CandidateEvaluator) {
    let nodes = evaluator.replay_last_tokens(FAR_TOKEN_COUNT);
    let Some(at_error) = nodes.first() else { return };
    levels::try_levels(evaluator, &nodes);
    if evaluator.has_repair() {
        return;
    }
    // Empty tokens put several nodes at one offset.
    let by_offset = nodes.chunk_by(|one, other| one.snapshot.last_end() == other.snapshot.last_end());
    let (near, far) = nodes.split_at(by_offset.take(NEAR_TOKEN_COUNT).map(<[CandidateNode]>::len).sum());

    // One operation.
    try_insertions(evaluator, near);
    if evaluator.is_optimal() {
        return;
    }
    // The unexpected token may be deleted even if the insertions have used up the budget.
    evaluator.evaluate(at_error, Some(RepairOperation::Delete));
    near[1..].iter().for_each(|node| _ = evaluator.try_deletion(node));
    // Truncated input is incomplete rather than wrong, and no later token could confirm a change further back.
    let try_completions = |evaluator: &mut CandidateEvaluator| {
        let prefixes = Prefixes::new(evaluator, at_error, false);
        (prefixes.try_small_deletions(evaluator), prefixes)
    };
    let mut completions = is_at_last_token(evaluator, at_error).then(|| try_completions(evaluator));
    let boundaries = find_node_boundaries(evaluator.events, far);
    for &node in &boundaries {
        if !evaluator.is_solved_by_insertion() {
            try_insertions(evaluator, core::slice::from_ref(node));
        }
    }
    for node in far {
        if !evaluator.is_solved() {
            evaluator.try_deletion(node);
        }
    }
    if evaluator.has_budget() {
        brackets::try_bracket_repairs(evaluator, at_error);
    }

    // Several operations.
    let needs_several_operations = !evaluator.has_sufficient_progress();
    for node in near.iter().chain(boundaries.into_iter().take(FAR_REPLACEMENT_COUNT)) {
        if !evaluator.is_solved() {
            try_pairs(evaluator, node, RepairOperation::Delete);
        }
    }
    if !needs_several_operations || evaluator.has_repair() && !evaluator.has_budget() {
        return;
    }
    let (after_small_deletions, prefixes) = completions.take().unwrap_or_else(|| try_completions(evaluator));
    for node in near {
        if evaluator.can_improve(node) {
            for token in list_distinct_insertions(evaluator, node) {
                try_pairs(evaluator, node, RepairOperation::Insert(token));
            }
        }
    }
    if !evaluator.has_repair() {
        completion::try_last_resorts(evaluator, &nodes, &prefixes, after_small_deletions);
    }
}

/// Whether at most one token follows `node`.
fn is_at_last_token(evaluator: &mut CandidateEvaluator, node: &CandidateNode) -> bool {
    evaluator.apply(node, RepairOperation::Delete).is_none_or(|next| evaluator.peek(&next).is_none())
}

/// Returns those of `nodes`, which are in descending order, that lie inside no syntax node that `events` has completed.
/// An insertion inside a completed syntax node seldom affects the parse after it.
fn find_node_boundaries<'a>(events: &[Event], nodes: &'a [CandidateNode]) -> Vec<&'a CandidateNode> {
    let (mut events, mut min_start) = (events.iter().rev().peekable(), usize::MAX);
    let is_boundary = |node: &&CandidateNode| {
        while let Some(event) = events.next_if(|event| event.span().end > node.snapshot.last_end()) {
            min_start = min_start.min(event.span().start);
        }
        min_start >= node.snapshot.last_end()
    };
    nodes.iter().filter(is_boundary).collect()
}

/// Tries `first` at `start` together with one more operation within the next tokens. Among these repairs are the
/// replacement of a token, and the exchange of two.
fn try_pairs(evaluator: &mut CandidateEvaluator, start: &CandidateNode, first: RepairOperation) {
    let mut next = evaluator.can_improve(start).then(|| evaluator.apply(start, first)).flatten();
    for _ in 0..NEAR_TOKEN_COUNT {
        let Some(node) = next.filter(|node| evaluator.can_improve(node)) else { return };
        try_insertions(evaluator, core::slice::from_ref(&node));
        evaluator.try_deletion(&node);
        next = evaluator.keep_token(&node);
    }
}
