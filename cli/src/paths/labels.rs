//! What a grammar does with each edge label.

use super::table::normalize_name;
use crate::loader::LoadedGrammar;
use boxwood_compiler::grammar::{Expr, Item, Matcher, Symbol, TokenId, TokenSet};

/// The suffix that turns the label of an edge into that of the reversed edge.
pub const REVERSE_SUFFIX: &str = "_r";

#[derive(Clone, Copy)]
pub struct LabelUsage {
    /// Whether a token matches the label, or `is_reversed` holds.
    pub is_matched: bool,
    /// Whether a token that is written with [`REVERSE_SUFFIX`] matches the reversed label. A pattern such as `\w+` does
    /// not count, so that it follows no edge backwards.
    pub is_reversed: bool,
    /// Whether the grammar compares the indices of these edges.
    pub is_indexed: bool,
}

pub struct LabelMatcher<'a> {
    loaded: &'a LoadedGrammar,
    indexed_tokens: TokenSet,
}

impl<'a> LabelMatcher<'a> {
    pub fn new(loaded: &'a LoadedGrammar) -> Self {
        let mut indexed_tokens = loaded.grammar.empty_token_set();
        loaded.grammar.each_sequence(&mut |_, items| {
            for item in items {
                if let Item { index: Some(_), expr: Expr::Symbol(Symbol::Token(token)), .. } = item {
                    indexed_tokens.insert(*token);
                }
            }
        });
        LabelMatcher { loaded, indexed_tokens }
    }

    fn find_tokens(&self, label: &str) -> Vec<TokenId> {
        let mut tokens = Vec::new();
        self.loaded.parser.grammar.add_tokens_of(label, &mut tokens);
        tokens.into_iter().map(|token| TokenId(token.0)).filter(|&it| !self.loaded.grammar.tokens[it].is_skip).collect()
    }

    pub fn get_usage(&self, label: &str) -> LabelUsage {
        let mut tokens = self.find_tokens(&format!("{label}{REVERSE_SUFFIX}"));
        tokens.retain(|&token| {
            let token = &self.loaded.grammar.tokens[token];
            let patterns = token.named_patterns.iter().map(|pattern| &pattern.written);
            patterns.chain([token.written.as_ref().unwrap_or(&token.name)]).any(|text| text.contains(REVERSE_SUFFIX))
        });
        let is_reversed = !tokens.is_empty();
        tokens.extend(self.find_tokens(label));
        let is_indexed = tokens.iter().any(|&token| self.indexed_tokens.contains(token));
        LabelUsage { is_matched: !tokens.is_empty(), is_reversed, is_indexed }
    }

    /// Describes the mistake, if `label` matches no token but resembles one that does.
    pub fn describe_misspelling(&self, label: &str) -> Option<String> {
        // Other tools write `call_7`.
        let stem = label.trim_end_matches(|character: char| character.is_ascii_digit() || "_[]".contains(character));
        if stem != label && self.get_usage(stem).is_indexed {
            return Some(format!("no token matches {label:?}; write {stem:?}, and the index as a fourth field"));
        }
        let normalized = Some(normalize_name(label)).filter(|name| !name.is_empty())?;
        self.loaded.grammar.tokens.iter().find_map(|token| match &token.matcher {
            Matcher::Literal(text, _) if !token.is_skip && normalize_name(text) == normalized => Some(format!(
                "the grammar has {text:?}, which does not match {label:?}; correct the label, or declare a token for it"
            )),
            _ => None,
        })
    }
}
