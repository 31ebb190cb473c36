//! Chooses and orders the tokens whose insertion is worth an evaluation.
//!
//! Most insertions fail at the very next token, and most others differ only as `+` does from `*`. The tables identify
//! both kinds.

use super::evaluator::{CandidateEvaluator, CandidateNode};
use crate::input::Engine;
use crate::repair::indentation::skip_white_space;
use crate::repair::reader::RepairOperation;
use alloc::vec::Vec;
use boxwood_tables::selection::ShiftOutcome;
use boxwood_tables::{TokenId, TokenSet};
use core::cmp::Reverse;
use core::ops::Range;
use smallvec::SmallVec;

/// The votes for an insertion are divided by this for each token that lies between it and the error.
const DISTANCE_DIVISOR: u32 = 4;
/// The votes that any separator or closing bracket starts with, and those that any other token with text starts with.
/// A comma within a line, and a semicolon at its end, get the former twice.
const PUNCTUATION_VOTES: u32 = 64;
const DEFAULT_VOTES: u32 = 16;

/// Tokens, each with its votes.
type RankedTokens = SmallVec<(TokenId, u32), 16>;

/// Evaluates the insertion of one token at each of `nodes`, which are in descending order, the likeliest first. Returns
/// whether one of them is a repair.
pub fn try_insertions(evaluator: &mut CandidateEvaluator, nodes: &[CandidateNode]) -> bool {
    let (mut candidates, mut divisor) = (Vec::new(), 1u32);
    for same_offset in nodes.chunk_by(|one, other| one.snapshot.last_end() == other.snapshot.last_end()) {
        if !evaluator.can_improve(&same_offset[0]) {
            return false;
        }
        let next_token = evaluator.peek(&same_offset[0]);
        let next_kinds = find_next_kinds(evaluator, same_offset[0].snapshot.last_end(), next_token);
        for node in same_offset {
            let ranked = rank_insertions(evaluator, node, Some(TokenSet::new(&next_kinds)));
            candidates.extend(ranked.into_iter().map(|(token, votes)| (node, token, votes.div_ceil(divisor))));
        }
        divisor = divisor.saturating_mul(DISTANCE_DIVISOR);
    }
    candidates.sort_by_key(|&(_, _, votes)| Reverse(votes));
    let mut is_repair = false;
    for (node, token, _) in candidates {
        is_repair |= evaluator.can_improve(node) && evaluator.evaluate(node, Some(RepairOperation::Insert(token)));
    }
    is_repair
}

/// Returns the tokens that may be insertable at `node` whatever follows, the likeliest first.
pub fn list_distinct_insertions(evaluator: &mut CandidateEvaluator, node: &CandidateNode) -> Vec<TokenId> {
    rank_insertions(evaluator, node, None).into_iter().map(|(token, _)| token).collect()
}

/// Returns the tokens that may be insertable at `node`, by descending votes. Of tokens that are interchangeable, only the
/// first is included. With `next_kinds`, one of those must be able to follow the token.
fn rank_insertions(
    evaluator: &mut CandidateEvaluator,
    node: &CandidateNode,
    next_kinds: Option<TokenSet>,
) -> RankedTokens {
    evaluator.go_to(node);
    let (grammar, parser) = (evaluator.grammar, &mut evaluator.reader.parser);
    let (candidates, stored) = (parser.candidates(), &parser.tables.stored);
    let get_insertion = |token: TokenId| stored.insertions.get(token.index());
    let can_precede_next = |&token: &TokenId| {
        let sets = get_insertion(token).followers.zip(next_kinds);
        sets.is_none_or(|(followers, next_kinds)| stored.token_sets.get(followers).intersects(next_kinds))
    };
    let tokens = grammar.tables.insertions.iter().filter(|&token| candidates.contains(token)).filter(can_precede_next);
    let mut ranked = RankedTokens::from_iter(tokens.map(|token| (token, 0)));
    if !ranked.is_empty() {
        evaluator.ranker.add_votes(node.start.last_end..node.snapshot.last_end(), &mut ranked);
    }
    let after_last_token =
        &evaluator.text[node.snapshot.last_end()..skip_white_space(evaluator.text, node.snapshot.last_end())];
    let likeliest_separator = if after_last_token.contains('\n') { ";" } else { "," };
    for (token, votes) in &mut ranked {
        let form = grammar.token_form(*token);
        *votes = match form.spelling {
            // A placeholder shows that an operand is missing, where a literal operand would pass for the user's own.
            Some(_) if get_insertion(*token).pattern_operand.is_some() => 0,
            Some(name) if grammar.name(name) == likeliest_separator => *votes + 2 * PUNCTUATION_VOTES,
            Some(_) => *votes + if form.is_punctuation() { PUNCTUATION_VOTES } else { DEFAULT_VOTES },
            None => 0,
        };
    }
    ranked.sort_by_key(|&(_, votes)| Reverse(votes));
    let mut seen_classes = SmallVec::<TokenId, 16>::new();
    ranked.retain(|&(token, _)| {
        let Some(class) = get_insertion(token).equivalent.filter(|_| !grammar.token_form(token).is_punctuation())
        else {
            return true;
        };
        let is_first =
            !seen_classes.contains(&class) && matches!(parser.can_shift(token, None), Ok(ShiftOutcome::Shifted));
        seen_classes.extend(is_first.then_some(class));
        is_first
    });
    ranked
}

/// Returns the bytes of a `TokenSet` with every token that the text after `last_end` could start with, whatever
/// precedes it. `next_token` is the span of the next token in the current parser state.
pub fn find_next_kinds(
    evaluator: &CandidateEvaluator,
    last_end: usize,
    next_token: Option<Range<usize>>,
) -> SmallVec<u8, 32> {
    let (lexer, text) = (&evaluator.grammar.lexer, evaluator.text);
    let mut kinds = SmallVec::from_iter(core::iter::repeat_n(0, lexer.everything().bytes().len()));
    let mut add_tokens_with_prefix = |prefix: &str| {
        let state = lexer.tables.state(lexer.run_through(prefix).state);
        let (live, reserved) = (lexer.set(state.live).bytes(), lexer.set(state.reserved).bytes());
        for (byte, (live, reserved)) in kinds.iter_mut().zip(live.iter().zip(reserved)) {
            *byte |= live & !reserved;
        }
    };
    // A line break that is skipped now may be a token after the insertion.
    if text[last_end..next_token.as_ref().map_or(text.len(), |span| span.start)].contains('\n') {
        add_tokens_with_prefix("\n");
    }
    match next_token.map(|span| &text[span]) {
        Some(word) if word.starts_with(char::is_alphabetic) => add_tokens_with_prefix(word),
        // Unlike a word, an operator may be split into several tokens.
        Some(other) => add_tokens_with_prefix(&other[..other.ceil_char_boundary(1)]),
        None => TokenSet::set(&mut kinds, TokenId::END, true),
    }
    kinds
}
