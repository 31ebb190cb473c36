//! Lossless parsers that lelwel generates, for the same JSON and Lua as Boxwood's grammars accept.

use logos::{Logos, Span};

pub mod json;
pub mod lua;

/// The span and the message of a lexical or syntax error.
pub type Diagnostic = (Span, String);

/// Collects the tokens of `lexer` and their spans, as lelwel's parsers take them. Invalid text becomes `error_token`.
fn tokenize<'a, Token: Logos<'a> + Copy>(
    lexer: logos::Lexer<'a, Token>,
    error_token: Token,
    (mut tokens, mut spans): (Vec<Token>, Vec<Span>),
    diagnostics: &mut Vec<Diagnostic>,
) -> (Vec<Token>, Vec<Span>) {
    for (token, span) in lexer.spanned() {
        tokens.push(token.unwrap_or_else(|_| {
            diagnostics.push((span.clone(), "invalid token".to_owned()));
            error_token
        }));
        spans.push(span);
    }
    (tokens, spans)
}

/// Defines `parse` and `token_spans` for the generated parser of the calling module.
macro_rules! define_entry_points {
    () => {
        /// Returns the lossless tree of `text`, and its errors.
        pub fn parse(text: &str) -> (Cst<'_>, Vec<Diagnostic>) {
            let mut diagnostics = Vec::new();
            (Parser::new(text, &mut diagnostics).parse(&mut diagnostics), diagnostics)
        }

        /// Returns the spans of the tokens in `tree`, in order, without white space and comments.
        pub fn token_spans(tree: &Cst) -> Vec<Span> {
            let spans = tree.data.nodes.iter().filter_map(|node| match *node {
                Node::Token(token, index) if !Parser::is_skipped(token) => Some(&tree.data.spans[usize::from(index)]),
                _ => None,
            });
            spans.cloned().collect()
        }
    };
}
use define_entry_points;
