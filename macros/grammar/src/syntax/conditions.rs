//! `#[cfg]` and `#[cfg_attr]`. A macro cannot evaluate a condition, so the grammar is emitted once for each outcome of
//! its first condition, and rustc expands the copy that applies. That repeats until no condition is left.

use super::SyntaxCursor;
use crate::rust::is_punct;
use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

/// The keyword that marks removed code, for diagnostics. A removed declaration becomes `[pub] __configured_out NAME;`, and
/// the body of a rule whose alternatives are all removed becomes `__configured_out`.
pub(super) const CONFIGURED_OUT: &str = "__configured_out";

/// A grammar under both outcomes of `condition`.
pub struct CfgSplit {
    pub condition: TokenStream,
    /// `None` if that outcome removes the whole module.
    pub if_true: Option<TokenStream>,
    pub if_false: Option<TokenStream>,
}

/// Returns `None` if `grammar` has no condition.
pub fn split_on_first_condition(grammar: &TokenStream) -> Option<CfgSplit> {
    let mut filter = CfgFilter { condition: None, holds: true };
    let if_true = filter.filter_grammar(grammar);
    let condition = filter.condition.clone()?;
    filter.holds = false;
    Some(CfgSplit {
        condition,
        if_true: if_true.map(TokenStream::from_iter),
        if_false: filter.filter_grammar(grammar).map(TokenStream::from_iter),
    })
}

/// Copies a grammar while applying the attributes that have `condition`, assuming the outcome `holds`. `condition` is
/// set by the first conditional attribute.
struct CfgFilter {
    condition: Option<TokenStream>,
    holds: bool,
}

impl CfgFilter {
    fn filter_grammar(&mut self, grammar: &TokenStream) -> Option<Vec<TokenTree>> {
        let cursor = &mut SyntaxCursor::new(grammar.clone());
        let mut kept = self.filter_declaration(cursor)?;
        kept.extend(self.filter_declarations(cursor));
        Some(kept)
    }

    fn filter_declarations(&mut self, cursor: &mut SyntaxCursor) -> Vec<TokenTree> {
        let mut kept = Vec::new();
        while !cursor.is_at_end() {
            let start = cursor.index;
            match self.filter_declaration(cursor) {
                Some(declaration) => kept.extend(declaration),
                None => kept
                    .extend(mark_configured_out(&mut SyntaxCursor::new(cursor.trees_since(start))).unwrap_or_default()),
            }
        }
        kept
    }

    /// Copies the header, a declaration or a precedence level. Returns `None` if it is removed.
    fn filter_declaration(&mut self, cursor: &mut SyntaxCursor) -> Option<Vec<TokenTree>> {
        let mut kept = Vec::new();
        let is_kept = self.filter_attributes(cursor, &mut kept);
        if cursor.at_keyword("precedence") && cursor.at_group(1, Delimiter::Brace) {
            copy_next(cursor, &mut kept);
            let block = cursor.eat_group(Delimiter::Brace)?;
            let levels = self.filter_declarations(&mut SyntaxCursor::inside(&block));
            let mut levels = Group::new(Delimiter::Brace, levels.into_iter().collect());
            levels.set_span(block.span());
            kept.push(levels.into());
        } else {
            while !cursor.is_at_end() && !cursor.at_punct(0, ";") {
                if cursor.at_punct(0, "#") && (cursor.follows_punct('=') || cursor.follows_punct('|')) {
                    self.filter_alternative(cursor, &mut kept);
                } else {
                    copy_next(cursor, &mut kept);
                }
            }
        }
        if cursor.at_punct(0, ";") {
            copy_next(cursor, &mut kept);
        }
        is_kept.then_some(kept)
    }

    /// Copies an alternative to `kept`. A removed alternative takes one `|` with it.
    fn filter_alternative(&mut self, cursor: &mut SyntaxCursor, kept: &mut Vec<TokenTree>) {
        let (before, span) = (kept.len(), cursor.location().first);
        let is_kept = self.filter_attributes(cursor, kept);
        while !cursor.is_at_end() && !cursor.at_punct(0, "|") && !cursor.at_punct(0, ";") {
            copy_next(cursor, kept);
        }
        if !is_kept {
            kept.truncate(before);
            if !cursor.eat("|") {
                kept.pop_if(|last| is_punct(Some(last), '|'));
                if is_punct(kept.last(), '=') {
                    kept.push(Ident::new(CONFIGURED_OUT, span).into());
                }
            }
        }
    }

    /// Copies attributes to `kept`, and returns whether the item that they annotate is kept.
    fn filter_attributes(&mut self, cursor: &mut SyntaxCursor, kept: &mut Vec<TokenTree>) -> bool {
        let (start, mut is_kept) = (cursor.index, true);
        // The parser reports malformed attributes.
        let Ok(attributes) = cursor.parse_attributes() else {
            cursor.index = start;
            return true;
        };
        for attribute in attributes {
            let is_conditional = attribute.name == "cfg" || attribute.name == "cfg_attr";
            let Some(arguments) = attribute.arguments.filter(|_| is_conditional) else {
                kept.extend(attribute.tokens);
                continue;
            };
            let arguments = &mut SyntaxCursor::inside(&arguments);
            let condition = arguments.take_until(if attribute.name == "cfg" { ";" } else { "," });
            if self.condition.get_or_insert_with(|| condition.clone()).to_string() != condition.to_string() {
                kept.extend(attribute.tokens);
            } else if attribute.name == "cfg" {
                is_kept &= self.holds;
            } else {
                while self.holds && arguments.eat(",") && !arguments.is_at_end() {
                    let (span, inner) = (arguments.location().first, arguments.take_until(","));
                    kept.extend(quote_spanned!(span=> #[#inner]));
                }
            }
        }
        is_kept
    }
}

/// Returns the marker for the removed declaration at `cursor`, or `None` if it declares no name.
fn mark_configured_out(cursor: &mut SyntaxCursor) -> Option<TokenStream> {
    cursor.parse_attributes().ok()?;
    let visibility = cursor.parse_visibility();
    if ["token", "skip", "pattern"].iter().any(|keyword| cursor.at_keyword(keyword)) && cursor.at_ident(1) {
        cursor.index += 1;
    }
    let name = cursor.expect_ident("a name").ok()?;
    let is_definition =
        ["=", "->", "<"].iter().any(|punct| cursor.at_punct(0, punct)) || cursor.at_group(0, Delimiter::Parenthesis);
    let marker = Ident::new(CONFIGURED_OUT, name.span());
    is_definition.then(|| quote!(#visibility #marker #name;))
}

fn copy_next(cursor: &mut SyntaxCursor, kept: &mut Vec<TokenTree>) {
    kept.extend(cursor.next_unit());
}
