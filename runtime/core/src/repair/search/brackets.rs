//! Generates the candidates that indentation suggests. They may start far before the error.

use super::evaluator::{CandidateEvaluator, CandidateNode};
use super::insertions::try_insertions;
use crate::input::{Input, Progress};
use crate::repair::indentation::{
    LineStart, Mismatch, ends_block, find_line, find_line_starts, find_token_end_before, find_unindented_words,
    is_closer,
};
use crate::repair::reader::{Reader, RepairOperation};
use alloc::vec::Vec;

/// One wrong bracket turns every enclosing pair into a mismatch. Only this many are examined.
const MAX_MISMATCH_COUNT: usize = 8;
/// For one mismatch: the number of lines before which its closer is tried, and how many of those may yield a repair.
const MAX_LINE_COUNT: usize = 16;
const MAX_REPAIR_COUNT: usize = 2;
/// The number of token boundaries that are tried in one line, or between two lines.
const MAX_BOUNDARY_COUNT: usize = 12;
/// A closer that ends a block is at most this many bytes into its line, after other closers.
const MAX_CLOSERS_LEN: usize = 8;

/// Returns the least offset at which a repair of the error at `reader` may start. That is normally `near_floor`.
///
/// If the unexpected token is a closer that starts its line, the cause may lie anywhere after the last unindented line.
/// At the end of the input, it may lie anywhere after `barrier`.
pub fn find_floor(reader: &mut Reader, barrier: usize, near_floor: usize) -> usize {
    let (grammar, text) = (reader.text.grammar(), reader.text.whole());
    let Ok(Some(unexpected)) = reader.peek() else { return barrier };
    let line = find_line(text, unexpected.start);
    let starts_line = line.is_some_and(|line| unexpected.start <= line.content_start + MAX_CLOSERS_LEN);
    if starts_line && is_closer(grammar, &text[unexpected]) {
        // A repair at the start of a line follows the last token of an earlier line, so go back one more.
        return find_unindented_words(text, barrier..near_floor).nth(1).unwrap_or(barrier);
    }
    near_floor
}

pub fn try_bracket_repairs(evaluator: &mut CandidateEvaluator, at_error: &CandidateNode) {
    let (grammar, text, unexpected) = (evaluator.grammar, evaluator.text, evaluator.peek(at_error));
    let is_about_brackets = unexpected.clone().is_none_or(|span| is_closer(grammar, &text[span]));
    if !is_about_brackets && evaluator.has_sufficient_progress() && evaluator.remaining_mismatches().is_empty() {
        return;
    }
    let before_error = &evaluator.mismatches[evaluator.mismatches.len().saturating_sub(MAX_MISMATCH_COUNT)..];
    let after_repair = evaluator.remaining_mismatches().iter().take(MAX_MISMATCH_COUNT);
    for mismatch in Vec::from_iter(before_error.iter().chain(after_repair).cloned()) {
        try_resolving_mismatch(evaluator, &mismatch);
    }
    if let Some(span) = unexpected.filter(|span| ends_block(grammar, text, span.clone())) {
        try_inserting_opener(evaluator, evaluator.floor, span.start);
    }
}

fn try_resolving_mismatch(evaluator: &mut CandidateEvaluator, Mismatch { span, closer }: &Mismatch) {
    let (text, events) = (evaluator.text, evaluator.events);
    let (Some(opening), Some(closing)) = (find_line(text, span.start), find_line(text, span.end - 1)) else { return };
    if closing.indent <= opening.indent {
        // The closer is missing before a line that is not indented, or the opener is stray.
        let is_outside = |it: &LineStart| it.line.content_start > span.start && it.line.indent <= opening.indent;
        let lines = find_line_starts(text, events, span.start + 1..span.end).filter(is_outside).take(MAX_LINE_COUNT);
        let repairs =
            lines.filter(|&line| try_inserting_before_line(evaluator, line, RepairOperation::Insert(*closer)));
        repairs.take(MAX_REPAIR_COUNT).for_each(drop);
        try_deleting_token_at(evaluator, span.start);
    }
    if closing.indent > opening.indent {
        try_inserting_opener(evaluator, span.start, closing.content_start);
    }
    if closing.indent >= opening.indent {
        try_deleting_token_at(evaluator, span.end - 1);
    }
}

/// Returns the nodes for the token boundaries from `start` up to the offset `end`, in descending order.
fn collect_nodes(evaluator: &mut CandidateEvaluator, start: usize, end: usize) -> Vec<CandidateNode> {
    let mut nodes = Vec::new();
    let mut is_at_boundary = evaluator.has_budget() && evaluator.seek(start);
    while is_at_boundary && evaluator.reader.text.last_end() <= end && nodes.len() < MAX_BOUNDARY_COUNT {
        nodes.push(evaluator.save_node());
        is_at_boundary = matches!(evaluator.reader.step(), Ok(Progress::Shifted));
    }
    nodes.reverse();
    nodes
}

/// Tries `insertion` between `line` and the previous one. Where line breaks are tokens, the inserted token may need a
/// second one after it. Returns whether a candidate was a repair.
fn try_inserting_before_line(evaluator: &mut CandidateEvaluator, line: LineStart, insertion: RepairOperation) -> bool {
    let nodes = collect_nodes(evaluator, line.previous_end, line.line.content_start);
    nodes.iter().any(|node| {
        let follows_line_break_token = node.snapshot.last_end() > line.previous_end;
        evaluator.evaluate(node, Some(insertion))
            || follows_line_break_token
                && evaluator.apply(node, insertion).is_some_and(|next| try_insertions(evaluator, &[next]))
    })
}

fn try_deleting_token_at(evaluator: &mut CandidateEvaluator, offset: usize) {
    let previous_end = find_token_end_before(evaluator.events, offset);
    if evaluator.has_budget() && !evaluator.is_solved_by_insertion() && evaluator.seek(previous_end) {
        let node = evaluator.save_node();
        evaluator.evaluate(&node, Some(RepairOperation::Delete));
    }
}

/// Tries to insert a token into the last line after the offset `from` that is aligned with the closer at `closer_start`.
fn try_inserting_opener(evaluator: &mut CandidateEvaluator, from: usize, closer_start: usize) {
    let Some(closing) = find_line(evaluator.text, closer_start) else { return };
    let mut lines = find_line_starts(evaluator.text, evaluator.events, from..closer_start).rev();
    let mut block_start = closer_start;
    let opening = lines.find(|it| {
        let is_inside = it.line.indent > closing.indent;
        block_start = if is_inside { it.line.content_start } else { block_start };
        !is_inside
    });
    if let Some(opening) = opening.filter(|opening| opening.line.indent == closing.indent) {
        // The opener most often ends its line, or else is among the first tokens.
        let line_end = find_token_end_before(evaluator.events, block_start);
        let mut nodes = collect_nodes(evaluator, line_end, line_end);
        nodes.extend(collect_nodes(evaluator, opening.previous_end, line_end.saturating_sub(1)));
        try_insertions(evaluator, &nodes);
    }
}
