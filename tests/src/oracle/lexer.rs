//! A lexer that applies the manual's rules literally. The `regex` crate matches, and brute force says what can come next.

use super::Chart;
use crate::model::Model;
use crate::random_lexer::{RandomLexer, Token, holds, update};
use regex::Regex;
use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::ops::Range;

/// Brute force takes too long beyond this.
const MAX_TOKENS: usize = 9;

pub enum Lexed {
    /// Each token's span, and the sentences of letters that the text can be.
    Sentences(Vec<Range<usize>>, Vec<String>),
    /// Where the unexpected text starts, and `expected()`. Then each earlier offset at which a token or skip was selected,
    /// with the tokens that could come next there: the error is at one of those if the input ends inside a token.
    Error(usize, Vec<String>, Vec<(usize, Vec<String>)>),
    TooLong,
}

pub struct NaiveLexer<'a> {
    model: &'a Model,
    lexer: &'a RandomLexer,
    /// Anchored at the start, and at both ends.
    regexes: Vec<Option<[Regex; 2]>>,
}

/// An offset in a text, with the lexer's state there.
#[derive(Clone, Copy)]
struct Position<'t> {
    text: &'t str,
    last_end: usize,
    at: usize,
    state: u8,
}

impl<'t> Position<'t> {
    fn parts(self, len: usize) -> [&'t str; 3] {
        [&self.text[self.last_end..self.at], &self.text[self.at..self.at + len], &self.text[self.at + len..]]
    }
}

fn letter(index: usize) -> char {
    (b'a' + index as u8) as char
}

impl<'a> NaiveLexer<'a> {
    pub fn new(model: &'a Model, lexer: &'a RandomLexer) -> Self {
        let regexes = |token: &Token| {
            let inner = token.written.strip_suffix('"')?.split_once('"')?.1;
            let regex = if token.is_literal() { regex::escape(&inner.replace("\\n", "\n")) } else { inner.to_owned() };
            Some(["", "$"].map(|end| Regex::new(&format!("^(?:{regex}){end}")).unwrap()))
        };
        NaiveLexer { model, lexer, regexes: lexer.tokens.iter().map(regexes).collect() }
    }

    fn tokens(&self) -> impl Iterator<Item = (usize, &Token)> {
        self.lexer.tokens.iter().enumerate()
    }

    /// The length of the token's match, before any rule.
    fn raw_match(&self, index: usize, rest: &str) -> Option<usize> {
        let [start, whole] = self.regexes[index].as_ref()?;
        if ["*?", "??"].iter().any(|lazy| self.lexer.tokens[index].written.contains(lazy)) {
            return start.find(rest).map(|found| found.end());
        }
        (1..=rest.len()).rev().find(|&len| rest.is_char_boundary(len) && whole.is_match(&rest[..len]))
    }

    fn matches_whole(&self, index: usize, text: &str) -> bool {
        self.raw_match(index, text) == Some(text.len())
    }

    /// Whether some token or skip matches `text` followed by at most two characters.
    pub fn is_token_prefix(&self, text: &str) -> bool {
        let characters = ["", "x", "y", "+", "=", " ", "\n"];
        let mut completions =
            characters.iter().flat_map(|first| characters.map(|second| format!("{text}{first}{second}")));
        completions.any(|completion| self.tokens().any(|(index, _)| self.matches_whole(index, &completion)))
    }

    /// `raw_match`, unless it is reserved, splits a word, or its guard fails.
    fn length(&self, index: usize, position: Position) -> Option<usize> {
        let (token, rest) = (&self.lexer.tokens[index], &position.text[position.at..]);
        let len = if token.is_empty() { 0 } else { self.raw_match(index, rest)? };
        let others = || self.tokens().filter(|other| !other.1.is_skip);
        let is_reserved =
            token.reserves && others().any(|it| it.1.is_literal() && self.raw_match(it.0, rest) == Some(len));
        let splits_word = token.is_literal()
            && !token.is_skip
            && rest[..len].ends_with(char::is_alphabetic)
            && rest[len..].starts_with(char::is_alphabetic)
            && others().any(|it| !it.1.is_literal() && !it.1.no_skip && self.raw_match(it.0, rest) > Some(len));
        let splits_name = token.is_literal()
            && !token.is_skip
            && others().any(|(index, other)| {
                other.reserves && self.matches_whole(index, &rest[..len]) && self.raw_match(index, rest) > Some(len)
            });
        let guard_holds = token.guard.is_none_or(|guard| holds(guard, position.parts(len), position.state));
        (!is_reserved && !splits_word && !splits_name && guard_holds).then_some(len)
    }

    /// Advances `position` past skips, and returns the length and the indices of the tokens that are selected there.
    fn select_tokens(
        &self,
        next: &[usize],
        position: &mut Position,
        offsets: &mut Vec<usize>,
    ) -> Option<(usize, Vec<usize>)> {
        let is_verbatim = next.iter().any(|&index| self.lexer.tokens[index].no_skip);
        loop {
            offsets.push(position.at);
            let shadowing_tokens = self.tokens().filter(|(_, it)| !it.is_skip && !it.is_contextual && !it.no_skip);
            let longest = shadowing_tokens.filter_map(|(index, _)| self.length(index, *position)).max().unwrap_or(0);
            let least = if self.lexer.longest_match && !is_verbatim { longest.max(1) } else { 1 };
            let mut matches: Vec<_> = (self.tokens())
                .filter_map(|(index, token)| {
                    let len = self.length(index, *position)?;
                    let is_candidate = if token.is_skip { !is_verbatim } else { next.contains(&index) && len >= least };
                    is_candidate.then_some((Reverse(len), token.is_skip, !token.is_literal(), index))
                })
                .collect();
            matches.sort();
            let &(Reverse(len), is_skip, ..) = matches.first()?;
            if is_skip {
                position.at += len;
                continue;
            }
            let tied = matches.iter().filter(|it| it.0 == Reverse(len) && !it.1).map(|it| it.3);
            let (mut selected, others): (Vec<_>, Vec<_>) = tied.partition(|&index| self.lexer.tokens[index].overlaps);
            selected.extend(others.first());
            return Some((len, selected));
        }
    }

    pub fn lex(&self, text: &str) -> Lexed {
        self.lex_noting_sentences(text, &mut None)
    }

    /// The longest run of tokens that is a sentence, or else the error, and the end of that run.
    pub fn lex_prefix(&self, text: &str) -> (Lexed, Option<usize>) {
        let mut longest = None;
        match (self.lex_noting_sentences(text, &mut longest), longest) {
            (Lexed::TooLong, _) => (Lexed::TooLong, None),
            (error, None) => (error, None),
            (_, Some((run, end))) => (run, Some(end)),
        }
    }

    fn lex_noting_sentences(&self, text: &str, longest: &mut Option<(Lexed, usize)>) -> Lexed {
        let (mut prefixes, mut spans) = (vec![String::new()], Vec::new());
        let mut position = Position { text, last_end: 0, at: 0, state: 0 };
        let (mut expected, mut taken) = (BTreeSet::new(), Vec::new());
        let mut earlier = Vec::new();
        while spans.len() <= MAX_TOKENS {
            let extended = |index: usize| {
                let longer = prefixes.iter().map(move |prefix| format!("{prefix}{}", letter(index)));
                longer.filter(|prefix| Chart::new(self.model, prefix).is_prefix())
            };
            let next: Vec<usize> = (0..4).filter(|&index| extended(index).next().is_some()).collect();
            let sentences: Vec<String> =
                prefixes.iter().filter(|it| Chart::new(self.model, it).accepts()).cloned().collect();
            let name = |index: usize| letter(index).to_uppercase().to_string();
            expected.extend(next.iter().map(|&index| name(index)));
            if !sentences.is_empty() {
                expected.insert("end of input".to_owned());
                *longest = Some((Lexed::Sentences(spans.clone(), sentences.clone()), position.last_end));
            }

            let mut offsets = Vec::new();
            let best = self.select_tokens(&next, &mut position, &mut offsets);
            let end_of_input = (!sentences.is_empty()).then(|| "end of input".to_owned());
            let next_names = Vec::from_iter(next.iter().map(|&index| name(index)).chain(end_of_input));
            earlier.extend(offsets.into_iter().map(|offset| (offset, next_names.clone())));
            let empty = |is_preferred: bool| {
                let has_priority = |index: usize| self.lexer.tokens[index].is_preferred == is_preferred;
                next.iter()
                    .find(|&&index| has_priority(index) && self.length(index, position) == Some(0))
                    .map(|&it| (0, vec![it]))
            };
            let (len, selected) = match empty(true).or(best) {
                Some(winner) => winner,
                None if position.at == text.len() && !sentences.is_empty() => {
                    return Lexed::Sentences(spans, sentences);
                }
                None => match empty(false) {
                    Some(last_resort) => last_resort,
                    None => {
                        let expected = expected.into_iter().filter(|it| !taken.contains(it)).collect();
                        return Lexed::Error(position.at, expected, earlier);
                    }
                },
            };
            if self.lexer.tokens[selected[0]].updates {
                update(position.parts(len), &mut position.state);
            }
            if len == 0 {
                taken.push(name(selected[0]));
                spans.push(position.last_end..position.last_end);
            } else {
                (expected, taken) = Default::default();
                spans.push(position.at..position.at + len);
                position.last_end = position.at + len;
            }
            position.at = position.last_end;
            prefixes = selected.into_iter().flat_map(extended).collect();
        }
        Lexed::TooLong
    }
}

impl Lexed {
    /// Panics unless the product's result agrees. An ambiguity agrees with any sentence.
    pub fn check(&self, result: &Result<boxwood::Tree, boxwood::Error>, context: &dyn Fn() -> String) {
        match (self, result) {
            (Lexed::TooLong, _) => {}
            (Lexed::Sentences(..), Err(error)) if error.kind() == boxwood::ErrorKind::Ambiguous => {}
            (Lexed::Sentences(spans, sentences), Ok(tree)) => {
                let mut leaves = Vec::new();
                check_spans(tree.root(), &mut leaves, context);
                assert_eq!(&Vec::from_iter(leaves.iter().map(|leaf| leaf.span())), spans, "{}", context());
                let letters: String = leaves.iter().map(|leaf| leaf.token().unwrap().to_lowercase()).collect();
                assert!(sentences.contains(&letters), "{letters} is not in {sentences:?}\n{}", context());
            }
            (Lexed::Error(_, _, earlier), Err(error))
                if error.kind() == boxwood::ErrorKind::UnexpectedEnd
                    && !error.span().is_empty()
                    && earlier
                        .iter()
                        .any(|(offset, next)| *offset == error.span().start && next == error.expected()) => {}
            (Lexed::Error(start, expected, _), Err(error)) => {
                assert_eq!(
                    (error.span().start, error.expected().join(" ")),
                    (*start, expected.join(" ")),
                    "{}",
                    context()
                );
            }
            (Lexed::Sentences(spans, _), Err(error)) => panic!("{error}, but the tokens are {spans:?}\n{}", context()),
            (Lexed::Error(start, ..), Ok(tree)) => panic!("{tree}, but there is an error at {start}\n{}", context()),
        }
    }
}

/// Collects the leaves. A rule must reach from its first token with text to its last, or sit at the last token's end.
fn check_spans<'t>(node: boxwood::Node<'t>, leaves: &mut Vec<boxwood::Node<'t>>, context: &dyn Fn() -> String) {
    if node.token().is_some() {
        return leaves.push(node);
    }
    let first = leaves.len();
    node.children().for_each(|child| check_spans(child, leaves, context));
    let end = leaves.last().map_or(0, |leaf| leaf.span().end);
    let start =
        leaves[first..].iter().map(|leaf| leaf.span()).find(|span| !span.is_empty()).map_or(end, |span| span.start);
    assert_eq!(node.span(), start..end, "{node}\n{}", context());
}
