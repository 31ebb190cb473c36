//! Generates the larger candidates: they insert a prefix of the shortest completion of the open rules, and then delete
//! tokens until the parse can resume (Röhrich, "Methods for the Automatic Construction of Error Correcting Parsers", 1980).
//!
//! In `{ f(a ? ? ; g(); }`, the completion at the first `?` is `) ; }`. Its prefix `)` lets the parse resume once both `?`
//! are deleted.

use super::evaluator::{CandidateEvaluator, CandidateNode};
use super::insertions::{find_next_kinds, list_distinct_insertions, try_insertions};
use crate::input::{Engine, Input};
use crate::lr::ShortestCompletion;
use crate::repair::indentation::{find_line_starting_at, skip_white_space};
use crate::repair::reader::RepairOperation;
use alloc::vec::Vec;
use boxwood_tables::selection::TokenTraits;
use boxwood_tables::{TokenId, TokenSet};
use core::ops::Range;

/// The most tokens of a completion that are inserted before the end of the input.
const MAX_INSERTION_COUNT: usize = 8;
/// An arbitrary token may follow a prefix that is shorter than this.
const VARIED_PREFIX_COUNT: usize = 4;
/// Up to this many tokens are deleted even if there is a smaller repair, unless that makes sufficient progress.
const SMALL_DELETION_COUNT: usize = 2;
/// A candidate may leave the shortest completion this often, and once more for each of its tokens up to the maximum.
const MIN_DETOUR_COUNT: usize = 4;
const MAX_DETOUR_COUNT: usize = MIN_DETOUR_COUNT + 64;
/// A token is malformed if the lexer accepts nothing after this many characters, or where it stops before them.
const MALFORMED_PREFIX_LEN: usize = 3;

/// The prefixes of the shortest completion at the error.
pub struct Prefixes {
    /// By length, starting with the empty prefix. Each has the tokens that may come next.
    nodes: Vec<(CandidateNode, TokenSet<'static>)>,
    /// Whether tokens that have no placeholder, or whose guard rejects it, are inserted too.
    is_forced: bool,
}

impl Prefixes {
    pub fn new(evaluator: &mut CandidateEvaluator, at_error: &CandidateNode, is_forced: bool) -> Prefixes {
        let mut nodes = Vec::new();
        let max_count = if evaluator.has_frame_budget() { MAX_INSERTION_COUNT } else { 0 };
        visit_prefixes(evaluator, at_error, max_count, is_forced, &mut |evaluator, node| {
            evaluator.go_to(node);
            nodes.push((node.clone(), evaluator.reader.parser.candidates()));
        });
        Prefixes { nodes, is_forced }
    }

    fn at_error(&self) -> &CandidateNode {
        &self.nodes[0].0
    }

    /// Evaluates each prefix together with the deletions that lead from the error to `resumption`. Returns whether one
    /// of those candidates is a repair.
    fn try_resuming_at(&self, evaluator: &mut CandidateEvaluator, resumption: &CandidateNode) -> bool {
        let mut is_repair = false;
        let (offset, next_token) = (resumption.snapshot.last_end(), evaluator.peek(resumption));
        if next_token.is_none() {
            let evaluate = &mut |evaluator: &mut CandidateEvaluator, node: &CandidateNode| {
                is_repair |= evaluator.evaluate(node, None)
            };
            visit_prefixes(evaluator, resumption, usize::MAX, self.is_forced, evaluate);
            return is_repair;
        }
        let (lexer, mut next_kinds) = (&evaluator.grammar.lexer, find_next_kinds(evaluator, offset, next_token));
        for empty_tokens in [lexer.tables.preferred_empty.get(), lexer.tables.other_empty.get()] {
            lexer.tables.lists.get(empty_tokens).iter().for_each(|token| TokenSet::set(&mut next_kinds, token, true));
        }
        let len = offset - self.at_error().snapshot.last_end();
        for (node, candidates) in &self.nodes {
            if candidates.intersects(TokenSet::new(&next_kinds)) && !evaluator.is_dominated(node) {
                is_repair |= evaluator.evaluate(node, (len > 0).then_some(RepairOperation::DeleteText { len }));
            }
        }
        is_repair
    }

    /// Evaluates each prefix, and the short ones also with one more token after them.
    fn try_varying(evaluator: &mut CandidateEvaluator, nodes: &[(CandidateNode, TokenSet)]) {
        for (node, _) in nodes.iter().take(VARIED_PREFIX_COUNT) {
            try_insertions(evaluator, core::slice::from_ref(node));
        }
    }

    /// Tries the candidates that delete a malformed token, or at most `SMALL_DELETION_COUNT` tokens. Returns the node
    /// after those deletions.
    pub fn try_small_deletions(&self, evaluator: &mut CandidateEvaluator) -> Option<CandidateNode> {
        let mut node = self.at_error().clone();
        if is_at_malformed_token(evaluator)
            && let Some(next) = delete_line(evaluator, &node)
        {
            self.try_resuming_at(evaluator, &next);
            if evaluator.has_budget() {
                let after_line = Prefixes::new(evaluator, &next, false);
                Prefixes::try_varying(evaluator, &after_line.nodes);
            }
        }
        self.try_resuming_at(evaluator, &node);
        Prefixes::try_varying(evaluator, &self.nodes[1..]);
        for _ in 0..SMALL_DELETION_COUNT {
            node =
                (!evaluator.has_sufficient_progress()).then(|| evaluator.apply(&node, RepairOperation::Delete))??;
            self.try_resuming_at(evaluator, &node);
        }
        Some(node)
    }

    /// Deletes one token after another from `start` on, until there is a repair that deletes no more. Deleting more to get further would hide
    /// the next error. Once the budget is spent this is panic mode: the parse resumes only beside a line break or
    /// punctuation.
    fn try_large_deletions(&self, evaluator: &mut CandidateEvaluator, start: Option<CandidateNode>) {
        let (mut next, mut deleted_count) = (start, 0);
        while let Some(node) = next.filter(|node| evaluator.deletes_less_than_best(node)) {
            next = evaluator.apply(&node, RepairOperation::Delete);
            let token = evaluator.reader.deleted.clone().filter(|_| next.is_some());
            let is_at_anchor = token.is_none_or(|token| is_anchor(evaluator, node.snapshot.last_end(), token));
            if deleted_count > 0 && (is_at_anchor || evaluator.has_budget()) && self.try_resuming_at(evaluator, &node) {
                return;
            }
            deleted_count += 1;
        }
        if !evaluator.has_repair() {
            // Reading to the end in vain for each error would take quadratic time.
            evaluator.charge_frames(deleted_count * MAX_INSERTION_COUNT);
        }
    }
}

/// Deletes as much as it takes to find a repair. `nodes` descend from the error, and `after_small_deletions` is the
/// result of [`Prefixes::try_small_deletions`].
pub fn try_last_resorts(
    evaluator: &mut CandidateEvaluator,
    nodes: &[CandidateNode],
    prefixes: &Prefixes,
    after_small_deletions: Option<CandidateNode>,
) {
    try_deleting_lines(evaluator, nodes);
    if evaluator.has_frame_budget() {
        prefixes.try_large_deletions(evaluator, after_small_deletions);
    }
    if !evaluator.has_repair() {
        try_deleting_earlier_tokens(evaluator, nodes);
    }
    if !evaluator.has_repair() {
        let forced = Prefixes::new(evaluator, &nodes[0], true);
        forced.try_resuming_at(evaluator, &nodes[0]);
        forced.try_large_deletions(evaluator, Some(nodes[0].clone()));
    }
}

/// Whether panic mode may resume between the offset `last_end` and the next token, which is at `token`.
fn is_anchor(evaluator: &CandidateEvaluator, last_end: usize, token: Range<usize>) -> bool {
    let CandidateEvaluator { grammar, text, .. } = *evaluator;
    text[..last_end].ends_with(['\n', ';'])
        || text[last_end..token.end].contains('\n')
        || grammar.lexer.whole_matches(&text[token]).any(|it| grammar.token_form(it).is_punctuation())
}

/// Whether a token starts at the error and fails further on, as an unclosed string does.
fn is_at_malformed_token(evaluator: &CandidateEvaluator) -> bool {
    let (lexer, rest) = (&evaluator.grammar.lexer, &evaluator.text[evaluator.error_offset..]);
    let stop = lexer.run_through(&rest[..rest.char_indices().nth(MALFORMED_PREFIX_LEN).map_or(rest.len(), |it| it.0)]);
    stop.at > 0 && lexer.accepted(stop).is_empty()
}

/// Returns the node after deleting from the next token after `node` to the end of that token's line.
fn delete_line(evaluator: &mut CandidateEvaluator, node: &CandidateNode) -> Option<CandidateNode> {
    let token_end = evaluator.peek(node)?.end;
    let rest = &evaluator.text[token_end..];
    let line_end = token_end + rest.find(['\n', '\r']).unwrap_or(rest.len());
    evaluator.apply(node, RepairOperation::DeleteText { len: line_end - node.snapshot.last_end() })
}

/// Tries to delete the line of the error, or the previous line: an incomplete line causes an error in either.
fn try_deleting_lines(evaluator: &mut CandidateEvaluator, nodes: &[CandidateNode]) {
    let text = evaluator.text;
    let starts_line =
        |node: &&CandidateNode| find_line_starting_at(text, skip_white_space(text, node.snapshot.last_end())).is_some();
    for node in nodes[1..].iter().filter(starts_line).take(2) {
        if !evaluator.has_sufficient_progress()
            && let Some(next) = delete_line(evaluator, node)
        {
            evaluator.evaluate(&next, None);
        }
    }
}

/// Tries to delete the construct before the error, for when it lacks a token that cannot be inserted.
fn try_deleting_earlier_tokens(evaluator: &mut CandidateEvaluator, nodes: &[CandidateNode]) {
    for start in nodes[1..].iter().take(MAX_INSERTION_COUNT) {
        let mut node = start.clone();
        for _ in 0..MAX_INSERTION_COUNT {
            let Some(next) = evaluator.apply(&node, RepairOperation::Delete) else { break };
            evaluator.evaluate(&next, None);
            node = next;
        }
    }
}

/// Calls `visit` with `start`, and with the node after each of the first `max_count` tokens of its shortest completion.
fn visit_prefixes(
    evaluator: &mut CandidateEvaluator,
    start: &CandidateNode,
    max_count: usize,
    is_forced: bool,
    visit: &mut dyn FnMut(&mut CandidateEvaluator, &CandidateNode),
) {
    visit(evaluator, start);
    let mut completion = find_completion(evaluator, start, max_count).unwrap_or_default();
    let (mut node, mut detours) = (start.clone(), 0..MAX_DETOUR_COUNT.min(MIN_DETOUR_COUNT + completion.tokens.len()));
    for _ in 0..max_count {
        let Some(token) = completion.tokens.pop_front().filter(|_| !evaluator.is_dominated(&node)) else { return };
        node = match supply_token(evaluator, &node, token, is_forced) {
            Some(next) => next,
            None => {
                let Some(detour) = detours.next().and_then(|_| find_detour(evaluator, &node)) else { return };
                completion = find_completion(evaluator, &detour, max_count).unwrap_or_default();
                detour
            }
        };
        visit(evaluator, &node);
    }
}

/// Returns the shortest completion at `node`, with at least its first `token_count` tokens.
fn find_completion(
    evaluator: &mut CandidateEvaluator,
    node: &CandidateNode,
    token_count: usize,
) -> Option<ShortestCompletion> {
    evaluator.go_to(node);
    let completion = evaluator.reader.find_completion(token_count)?;
    evaluator.charge_frames(completion.max_tokenless_run);
    Some(completion)
}

/// Returns the node after `token`, which is inserted unless it is an empty token that the lexer yields by itself. A
/// pattern token is inserted instead of a literal operand.
fn supply_token(
    evaluator: &mut CandidateEvaluator,
    node: &CandidateNode,
    token: TokenId,
    is_forced: bool,
) -> Option<CandidateNode> {
    if evaluator.grammar.token(token).traits.has(TokenTraits::EMPTY)
        && let Some(next) = evaluator.apply(node, RepairOperation::Keep)
        && evaluator.reader.text.empty_tokens().0 == [token]
    {
        return Some(next);
    }
    let pattern = evaluator.reader.parser.tables.stored.insertions.get(token.index()).pattern_operand;
    let forced = (is_forced && token != TokenId::ERROR).then_some(RepairOperation::Force(token));
    let mut operations = pattern.into_iter().chain([token]).map(RepairOperation::Insert).chain(forced);
    operations.find_map(|operation| evaluator.apply(node, operation))
}

/// For when the next token of the completion cannot be inserted at `node`, because of precedence, a guard or a missing
/// placeholder: returns the node after the other token that leaves the shortest completion.
fn find_detour(evaluator: &mut CandidateEvaluator, node: &CandidateNode) -> Option<CandidateNode> {
    let after_empty_token = evaluator
        .apply(node, RepairOperation::Keep)
        .filter(|next| next.snapshot.last_end() == node.snapshot.last_end());
    let mut detours = Vec::from_iter(after_empty_token);
    for token in list_distinct_insertions(evaluator, node) {
        detours.extend(evaluator.apply(node, RepairOperation::Insert(token)));
    }
    let with_lens = detours.into_iter().filter_map(|next| Some((find_completion(evaluator, &next, 0)?.len, next)));
    with_lens.min_by_key(|(len, _)| *len).map(|(_, next)| next)
}
