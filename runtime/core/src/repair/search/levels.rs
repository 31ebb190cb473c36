//! Repairs a line whose indentation is a syntax error under `#[indentation]`, by moving it to a level where it can start.
//!
//! Each candidate replaces the line's `NEWLINE` by an inserted one, after which the lexer ignores the indentation, and then
//! inserts the tokens that lead to its level. Its edit changes only the indentation.

use super::evaluator::{CandidateEvaluator, CandidateNode};
use crate::input::{LineState, Progress};
use crate::repair::reader::RepairOperation::Insert;
use boxwood_tables::TokenId;
use core::cmp::Reverse;

/// The number of tokens after which two candidates count as getting equally far.
const LOOKAHEAD_TOKEN_COUNT: usize = 64;
/// The most levels that a candidate closes.
const MAX_DEDENT_COUNT: usize = 32;

/// If the error is one of indentation, selects the level from which the parse gets furthest, and among those the nearest.
/// `nodes` are the last positions up to the error, in descending order.
pub fn try_levels(evaluator: &mut CandidateEvaluator, nodes: &[CandidateNode]) {
    evaluator.go_to(&nodes[0]);
    let text = &mut evaluator.reader.text;
    text.at = evaluator.error_offset;
    let Some(indentation) = text.find_misaligned_line().and_then(|_| text.get_skipped_text().find_indentation()) else {
        return;
    };
    let before_newline = nodes.iter().find(|node| node.snapshot.line_state() == LineState::Continued);
    let Some(innermost) = before_newline.and_then(|node| evaluator.apply(node, Insert(TokenId::NEWLINE))) else {
        return;
    };
    let mut candidates = alloc::vec![innermost.clone()];
    while candidates.len() <= MAX_DEDENT_COUNT
        && let Some(outer) = evaluator.apply(&candidates[candidates.len() - 1], Insert(TokenId::DEDENT))
    {
        candidates.push(outer);
    }
    candidates.extend(evaluator.apply(&innermost, Insert(TokenId::INDENT)));

    let scored = candidates.into_iter().filter_map(|node| {
        evaluator.go_to(&node);
        let reader = &mut *evaluator.reader;
        let distance =
            reader.text.context().get_innermost_level().len().abs_diff(indentation.start - indentation.last_end);
        let reach = match reader.read_to(reader.token_count + LOOKAHEAD_TOKEN_COUNT, usize::MAX) {
            Ok(Progress::SyntaxError) | Err(_) => reader.text.last_end(),
            Ok(_) => usize::MAX,
        };
        (reach > evaluator.error_offset).then_some(((Reverse(reach), distance), node))
    });
    if let Some((_, node)) = scored.min_by_key(|(score, _)| *score) {
        evaluator.accept(&node);
    }
}
