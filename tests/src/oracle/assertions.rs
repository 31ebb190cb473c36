//! A lexer for patterns with assertions. `fancy-regex` matches lazy patterns, and brute force finds the longest match of
//! the others: it tries every end, where `regex` matches the body and `fancy-regex` the assertions.

use crate::random_assertions::{AssertingLexer, FREE_TEXT, Token};
use regex::Regex;
use std::cmp::Reverse;
use std::ops::Range;

/// A `fancy-regex` pattern that must match at a given offset.
struct AnchoredRegex(fancy_regex::Regex);

impl AnchoredRegex {
    fn new(pattern: &str) -> AnchoredRegex {
        AnchoredRegex(fancy_regex::Regex::new(&format!(r"\G(?:{pattern})")).unwrap())
    }

    fn find_end(&self, text: &str, start: usize) -> Option<usize> {
        self.0.find_from_pos(text, start).unwrap().map(|found| found.end())
    }
}

enum TokenMatcher {
    Lazy(AnchoredRegex),
    /// The anchor, the body and the lookahead of each branch.
    Longest(Vec<(AnchoredRegex, Regex, AnchoredRegex)>),
}

pub struct AssertionOracle<'a> {
    lexer: &'a AssertingLexer,
    matchers: Vec<TokenMatcher>,
}

impl<'a> AssertionOracle<'a> {
    pub fn new(lexer: &'a AssertingLexer) -> Self {
        let build_matcher = |token: &Token| match token.is_lazy {
            true => TokenMatcher::Lazy(AnchoredRegex::new(&token.format_pattern())),
            false => TokenMatcher::Longest(Vec::from_iter(token.branches.iter().map(|it| {
                let body = Regex::new(&format!("^(?:{})$", it.body)).unwrap();
                (AnchoredRegex::new(it.anchor), body, AnchoredRegex::new(&it.lookahead))
            }))),
        };
        AssertionOracle { lexer, matchers: lexer.tokens.iter().map(build_matcher).collect() }
    }

    /// Returns the ends of the token's matches at `start`, in ascending order. An empty match does not count.
    fn list_ends(&self, index: usize, text: &str, start: usize) -> Vec<usize> {
        match &self.matchers[index] {
            TokenMatcher::Lazy(regex) => Vec::from_iter(regex.find_end(text, start).filter(|&end| end > start)),
            TokenMatcher::Longest(branches) => Vec::from_iter((start + 1..=text.len()).filter(|&end| {
                text.is_char_boundary(end)
                    && branches.iter().any(|(anchor, body, lookahead)| {
                        body.is_match(&text[start..end])
                            && anchor.find_end(text, start).is_some()
                            && lookahead.find_end(text, end).is_some()
                    })
            })),
        }
    }

    /// Returns the end of each token's match at `start`, after the rules on keywords, words and spacing.
    fn find_valid_ends(&self, text: &str, start: usize, is_spaced: bool) -> Vec<Option<usize>> {
        let tokens = &self.lexer.tokens;
        let ends = Vec::from_iter((0..tokens.len()).map(|index| self.list_ends(index, text, start)));
        let is_keyword = |token: &Token| token.literal.is_some() || token.attribute == "#[keyword]";
        let reserves = |token: &Token| token.attribute == "#[reserve_keywords]";
        let is_word = |it: &Token| it.literal.is_none() && !it.is_skip && it.branches[0].body != FREE_TEXT;
        let has_other =
            |holds: &dyn Fn(&Token, &[usize]) -> bool| tokens.iter().zip(&ends).any(|(it, ends)| holds(it, ends));
        let find_valid_end = |(token, own_ends): (&Token, &Vec<usize>)| {
            let end = *own_ends.last()?;
            let is_inside_word =
                text[..end].ends_with(char::is_alphabetic) && text[end..].starts_with(char::is_alphabetic);
            let is_invalid = reserves(token) && has_other(&|it, ends| is_keyword(it) && ends.contains(&end))
                || is_keyword(token)
                    && has_other(&|it, ends| reserves(it) && ends.contains(&end) && ends.last() > Some(&end))
                || token.literal.is_some()
                    && is_inside_word
                    && has_other(&|it, ends| is_word(it) && ends.last() > Some(&end))
                || token.attribute == if is_spaced { "#[adjacent]" } else { "#[spaced]" };
            (!is_invalid).then_some(end)
        };
        tokens.iter().zip(&ends).map(find_valid_end).collect()
    }

    /// Returns the index and the span of each token, or `None` if `text` has a syntax error.
    pub fn lex(&self, text: &str) -> Option<Vec<(usize, Range<usize>)>> {
        let (tokens, mut found, mut start) = (&self.lexer.tokens, Vec::<(usize, Range<usize>)>::new(), 0);
        while start < text.len() {
            let ends = self.find_valid_ends(text, start, found.last().map_or(0, |last| last.1.end) < start);
            let turn = &self.lexer.turns[found.len() % 2];
            let is_verbatim = turn.iter().any(|&index| tokens[index].attribute == "#[no_skip]");
            let shadowing = tokens.iter().zip(&ends).filter(|(it, _)| !it.is_skip && it.attribute != "#[no_skip]");
            let min_end = shadowing.filter(|_| self.lexer.longest_match && !is_verbatim).filter_map(|it| *it.1).max();
            let ranked = tokens.iter().enumerate().filter_map(|(index, token)| {
                let is_candidate =
                    if token.is_skip { !is_verbatim } else { turn.contains(&index) && ends[index] >= min_end };
                let has_spacing = matches!(token.attribute, "#[adjacent]" | "#[spaced]");
                is_candidate.then_some((
                    Reverse(ends[index]?),
                    token.is_skip,
                    !has_spacing,
                    token.literal.is_none(),
                    index,
                ))
            });
            let (Reverse(end), is_skip, .., index) = ranked.min()?;
            found.extend((!is_skip).then_some((index, start..end)));
            start = end;
        }
        Some(found)
    }
}
