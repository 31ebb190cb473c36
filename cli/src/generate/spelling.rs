//! Turns a sequence of tokens into a text that the parser accepts.
//!
//! Whether a text is lexed as the intended token depends on keywords, lookahead, skips and the parser's state. So the
//! text is parsed, and the tokens near the first mismatch get another random text or separator, until none is left.

use super::patterns::{MAX_EXTRA_ITERATIONS, sample_pattern};
use boxwood::__private::Content;
use boxwood::{ErrorKind, Node};
use boxwood_compiler::grammar::{AlternativeId, Grammar, Matcher, Spacing, Token, TokenId};
use boxwood_dynamic::DynamicParser;
use fastrand::Rng;
use regex_syntax::hir::Look;

/// The number of mutations in a row, none of which moves the first mismatch, after which the search ends.
const MAX_FAILED_MUTATIONS: usize = 24;

/// The number of samples of a pattern, among which one is sought that no other token matches better.
const SAMPLE_COUNT: usize = 16;

/// The first two tokens of `#[indentation]`.
const NEWLINE: TokenId = TokenId(boxwood_tables::TokenId::NEWLINE.0);
const INDENT: TokenId = TokenId(boxwood_tables::TokenId::INDENT.0);

/// A text that the parser accepts.
pub struct ValidInput {
    pub text: Vec<u8>,
    /// The alternatives in its tree.
    pub alternatives: Vec<AlternativeId>,
    /// Whether its tokens are the intended ones.
    pub has_intended_tokens: bool,
}

#[derive(Clone)]
struct SpelledToken {
    token: TokenId,
    /// The skipped text before the token.
    separator: Vec<u8>,
    text: Vec<u8>,
}

pub struct Speller<'a> {
    grammar: &'a Grammar,
    parser: DynamicParser,
    /// Texts that the skips match. The first is the default separator, and may be empty.
    separators: Vec<Vec<u8>>,
}

impl<'a> Speller<'a> {
    pub fn new(grammar: &'a Grammar, parser: DynamicParser, random: &mut Rng) -> Self {
        let mut speller = Speller { grammar, parser, separators: Vec::new() };
        for (skip, _) in grammar.tokens.enumerate().filter(|(_, token)| token.is_skip) {
            let samples = Vec::from_iter((0..SAMPLE_COUNT).map(|_| speller.sample_token(skip, 0, random)));
            speller.separators.extend(samples);
        }
        speller.separators.sort_by_key(|text| (text != b" ", !text.trim_ascii().is_empty(), text.len(), text.clone()));
        speller.separators.dedup();
        if speller.separators.first().is_none_or(|text| !text.trim_ascii().is_empty()) {
            speller.separators.insert(0, Vec::new());
        }
        speller
    }

    /// Returns a text of `tokens`, or else a valid text of other tokens that the search has met.
    pub fn spell_sentence(&self, tokens: &[TokenId], random: &mut Rng) -> Option<ValidInput> {
        let mut best = Vec::from_iter(tokens.iter().enumerate().map(|(index, &token)| {
            let separator = self.guess_separator(index.checked_sub(1).map(|previous| tokens[previous]), token);
            SpelledToken { token, separator, text: self.choose_text(token, random) }
        }));
        let (mut matched_count, mut valid_input) = self.parse_spelling(&best)?;
        let mut failure_count = 0;
        while !valid_input.as_ref().is_some_and(|it| it.has_intended_tokens) && failure_count < MAX_FAILED_MUTATIONS {
            let mut mutant = best.clone();
            let index = (matched_count + 1).saturating_sub(random.usize(..4)).min(tokens.len().checked_sub(1)?);
            match random.u8(..8) {
                0..3 => mutant[index].text = self.choose_text(tokens[index], random),
                3..6 => mutant[index].separator.clear(),
                6 => mutant[index].separator = b"\n".to_vec(),
                _ => mutant[index].separator.clone_from(random.choice(&self.separators)?),
            }
            failure_count += 1;
            if let Some((count, input)) = self.parse_spelling(&mutant)
                && (count, input.is_some()) > (matched_count, valid_input.is_some())
            {
                (best, matched_count, valid_input, failure_count) = (mutant, count, input, 0);
            }
        }
        valid_input
    }

    /// Returns the separator that most likely works between two tokens.
    fn guess_separator(&self, previous: Option<TokenId>, next: TokenId) -> Vec<u8> {
        let Some(previous) = previous else { return Vec::new() };
        let (previous, next) = (&self.grammar.tokens[previous], &self.grammar.tokens[next]);
        let has_anchor = |token: &Token, anchors: [Look; 2]| match &token.matcher {
            Matcher::Pattern(pattern) => anchors.iter().any(|&it| pattern.properties().look_set().contains(it)),
            _ => false,
        };
        if previous.no_skip || next.no_skip || next.spacing == Some(Spacing::Adjacent) {
            Vec::new()
        } else if has_anchor(previous, [Look::EndLF, Look::EndCRLF])
            || has_anchor(next, [Look::StartLF, Look::StartCRLF])
        {
            self.separators.iter().find(|text| !text.is_empty()).map_or(Vec::new(), |_| b"\n".to_vec())
        } else {
            self.separators[0].clone()
        }
    }

    fn sample_token(&self, token: TokenId, extra_iterations: u32, random: &mut Rng) -> Vec<u8> {
        let mut text = Vec::new();
        if let Matcher::Literal(_, pattern) | Matcher::Pattern(pattern) = &self.grammar.tokens[token].matcher {
            sample_pattern(pattern, extra_iterations, random, &mut text);
        }
        text.extend(self.grammar.tokens[token].closer.iter().flat_map(|(closer, _)| closer.bytes()));
        text
    }

    /// Returns a random text of `token`, if possible one for which it is the best match, so not a keyword.
    fn choose_text(&self, token: TokenId, random: &mut Rng) -> Vec<u8> {
        let mut text = Vec::new();
        for _ in 0..SAMPLE_COUNT {
            text = self.sample_token(token, MAX_EXTRA_ITERATIONS, random);
            let mut matches = Vec::new();
            self.parser.grammar.add_tokens_of(&String::from_utf8_lossy(&text), &mut matches);
            if matches.first().is_some_and(|best| best.0 == token.0) {
                break;
            }
        }
        text
    }

    /// Returns the text of `tokens`, and the end of each token in it.
    fn join_tokens(&self, tokens: &[SpelledToken]) -> (Vec<u8>, Vec<usize>) {
        let (mut output, mut ends) = (Vec::new(), Vec::new());
        let (mut level, mut starts_line) = (0_usize, false);
        let indentation = if self.separators[0] == b"\t" { &b"\t"[..] } else { b"  " };
        for SpelledToken { token, separator, text } in tokens {
            match *token {
                _ if !text.is_empty() => {
                    output.extend(if starts_line { indentation.repeat(level) } else { separator.clone() });
                    output.extend(text);
                    starts_line = false;
                }
                _ if !self.grammar.tokens[*token].is_indentation => {}
                NEWLINE => {
                    output.push(b'\n');
                    starts_line = true;
                }
                INDENT => level += 1,
                _ => level = level.saturating_sub(1),
            }
            ends.push(output.len());
        }
        (output, ends)
    }

    /// Returns the number of `tokens` before the first mismatch, and the input if it is valid. Returns `None` for an
    /// error that no other spelling avoids, such as an ambiguity.
    fn parse_spelling(&self, tokens: &[SpelledToken]) -> Option<(usize, Option<ValidInput>)> {
        let (text, ends) = self.join_tokens(tokens);
        let content =
            if self.grammar.options.bytes { Content::Bytes(&text) } else { Content::Text(str::from_utf8(&text).ok()?) };
        match self.parser.with_input(content, |input| self.parser.tree(input)) {
            Ok(tree) => {
                let (parsed_tokens, alternatives) = list_tokens_and_alternatives(tree.root());
                let matched_count = parsed_tokens.iter().zip(tokens).take_while(|(a, b)| **a == b.token).count();
                let has_intended_tokens = matched_count == tokens.len().max(parsed_tokens.len());
                Some((matched_count, Some(ValidInput { text: text.clone(), alternatives, has_intended_tokens })))
            }
            Err(error) if matches!(error.kind(), ErrorKind::UnexpectedToken | ErrorKind::UnexpectedEnd) => {
                Some((ends.partition_point(|&end| end <= error.span().start), None))
            }
            Err(_) => None,
        }
    }
}

/// Returns the tokens of a tree in the order of the text, and its alternatives.
fn list_tokens_and_alternatives(root: Node) -> (Vec<TokenId>, Vec<AlternativeId>) {
    let (mut tokens, mut alternatives, mut pending) = (Vec::new(), Vec::new(), vec![root]);
    while let Some(node) = pending.pop() {
        match node.rule() {
            Some(_) => alternatives.push(AlternativeId(node.label_number())),
            None => tokens.push((node.span().start, TokenId(node.label_number()))),
        }
        pending.extend(node.children());
    }
    // The walk goes from right to left, and under `lcfrs` a tree's leaves can be in any order.
    tokens.reverse();
    tokens.sort_by_key(|&(start, _)| start);
    (tokens.into_iter().map(|(_, token)| token).collect(), alternatives)
}
