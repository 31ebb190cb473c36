//! Estimates which token is missing at a position, from the tokens before the error.
//!
//! Source code repeats itself locally (Tu, Su and Devanbu, "On the Localness of Software", 2014). So each earlier token
//! votes for its own kind, with a weight that grows with the similarity between its neighbors and those of the position.
//! After `self.x = 1`, the gap in `self y` gets a heavy vote for `.`: the left neighbor has the same text, and the right
//! one is a name too.

use crate::grammar::Grammar;
use crate::log::{Event, EventKind};
use crate::repair::indentation::{skip_white_space, skip_white_space_backward};
use alloc::vec::Vec;
use boxwood_tables::TokenId;
use core::ops::Range;

/// Words are compared by at most this many bytes.
const MAX_WORD_LEN: usize = 32;
/// The factors for a neighbor of the same class, and for one with the same text, by its distance from the position.
const SAME_CLASS_FACTORS: [u32; 2] = [8, 3];
const SAME_TEXT_FACTORS: [u32; 2] = [40, 6];
/// The factor for a vote that agrees with the position on whether a line break is adjacent.
const SAME_LINE_BREAK_FACTOR: u32 = 16;

/// A word or one other byte beside a position.
#[derive(Clone, Copy, Default)]
struct Neighbor<'a> {
    text: &'a [u8],
    /// For a name or a number, the same for all names or all numbers. Otherwise equal to `text`.
    class: &'a [u8],
}

/// The neighbors of a token or of a position, the nearest first.
struct Neighborhood<'a> {
    left: [Neighbor<'a>; 2],
    right: [Neighbor<'a>; 2],
    has_line_break: bool,
}

/// The earlier tokens, each with its neighbors.
pub struct Ranker<'input> {
    grammar: &'static Grammar,
    text: &'input str,
    history: Vec<(TokenId, Neighborhood<'input>)>,
}

impl<'input> Ranker<'input> {
    /// The tokens in `events` will vote.
    pub fn new(grammar: &'static Grammar, text: &'input str, events: &[Event]) -> Self {
        let mut ranker = Ranker { grammar, text, history: Vec::new() };
        for event in events.iter().filter(|event| event.is_token_with_text()) {
            if let EventKind::Token(token) = event.kind() {
                ranker.history.push((token, ranker.find_neighborhood(event.span())));
            }
        }
        ranker
    }

    /// Adds to each of `candidates` the votes for its token as a replacement of the text at `span`.
    pub fn add_votes(&self, span: Range<usize>, candidates: &mut [(TokenId, u32)]) {
        let position = self.find_neighborhood(span);
        for (token, neighborhood) in &self.history {
            if let Some((_, votes)) = candidates.iter_mut().find(|candidate| candidate.0 == *token) {
                let is_same_layout = neighborhood.has_line_break == position.has_line_break;
                *votes += compare_neighbors(&neighborhood.left, &position.left)
                    * compare_neighbors(&neighborhood.right, &position.right)
                    * if is_same_layout { SAME_LINE_BREAK_FACTOR } else { 1 };
            }
        }
    }

    fn find_neighborhood(&self, span: Range<usize>) -> Neighborhood<'input> {
        let (text, bytes) = (self.text, self.text.as_bytes());
        let (mut start, mut end) = (skip_white_space_backward(text, span.start), skip_white_space(text, span.end));
        let has_line_break = bytes[start..span.start].contains(&b'\n') || bytes[span.end..end].contains(&b'\n');
        let left = core::array::from_fn(|_| {
            let len = measure_neighbor(bytes[..start].iter().rev());
            let neighbor = self.classify(&bytes[start - len..start]);
            start = skip_white_space_backward(text, start - len);
            neighbor
        });
        let right = core::array::from_fn(|_| {
            let len = measure_neighbor(bytes[end..].iter());
            let neighbor = self.classify(&bytes[end..end + len]);
            end = skip_white_space(text, end + len);
            neighbor
        });
        Neighborhood { left, right, has_line_break }
    }

    fn classify(&self, text: &'input [u8]) -> Neighbor<'input> {
        let is_literal = |word| self.grammar.lexer.whole_matches(word).any(|it| self.grammar.token_form(it).is_literal);
        let class: &[u8] = match text {
            [first, ..] if first.is_ascii_digit() => b"0",
            [first, ..] if is_word_byte(first) && !str::from_utf8(text).is_ok_and(is_literal) => b"a",
            _ => text,
        };
        Neighbor { text, class }
    }
}

fn is_word_byte(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || *byte == b'_'
}

/// Returns the length of the word that `bytes` starts with, or else 1, or 0 if `bytes` is empty.
fn measure_neighbor<'a>(bytes: impl ExactSizeIterator<Item = &'a u8>) -> usize {
    bytes.len().min(1).max(bytes.take(MAX_WORD_LEN).take_while(|byte| is_word_byte(byte)).count())
}

/// Returns the weight factor for one side. The second neighbor counts only if the first has the same class.
fn compare_neighbors(one: &[Neighbor; 2], other: &[Neighbor; 2]) -> u32 {
    let same_class = one.iter().zip(other).take_while(|(one, other)| one.class == other.class);
    let get_factor = |(distance, (one, other)): (usize, (&Neighbor, &Neighbor))| {
        // Equal punctuation is no stronger evidence than an equal class.
        let is_same_word = one.text == other.text && one.text.first().is_some_and(is_word_byte);
        if is_same_word { SAME_TEXT_FACTORS[distance] } else { SAME_CLASS_FACTORS[distance] }
    };
    same_class.enumerate().map(get_factor).product()
}
