//! Creates, respans and tests tokens.

use proc_macro2::{Delimiter, Group, Ident, Literal, Spacing, Span, TokenStream, TokenTree};
use quote::ToTokens;

/// Lexes generated `code`. The emitter writes much of its output as text, since rustc's lexer is optimised and this
/// crate is not.
pub fn lex_code(code: &str) -> TokenStream {
    // `proc_macro2` would first check the text with a slow lexer of its own.
    let tokens = match proc_macro::is_available() {
        true => code.parse::<proc_macro::TokenStream>().ok().map(TokenStream::from),
        false => code.parse().ok(),
    };
    tokens.expect("generated code is well formed")
}

/// Creates an identifier with the macro's call-site span.
pub fn ident(name: &str) -> Ident {
    Ident::new(name, Span::call_site())
}

/// Returns the text of `ident` without any `r#`.
pub fn unraw(ident: &Ident) -> String {
    let name = ident.to_string();
    name.strip_prefix("r#").map(str::to_owned).unwrap_or(name)
}

/// Whether no Rust item can have this name, even with `r#`.
pub fn cannot_be_raw(name: &str) -> bool {
    ["self", "Self", "super", "crate", "_"].contains(&name)
}

/// Returns a span for generated code: errors point at the user's `span`, and lints treat the code as generated.
pub fn generated_span(span: Span) -> Span {
    span.resolved_at(Span::mixed_site())
}

/// Attributes the user's `tokens` to this macro's expansion, keeping their location. rustc does not report lints such as
/// `dead_code` on an external macro's tokens, and unlike `#[allow]` that also works under `#![forbid]`.
pub fn mark_generated(tokens: &dyn ToTokens) -> TokenStream {
    map_spans(tokens.to_token_stream(), &|tree| match tree {
        TokenTree::Ident(ident) if ident == "$crate" => ident.span(),
        _ => tree.span().resolved_at(Span::call_site()),
    })
}

/// Returns `tokens` with their name resolution unchanged, but reported at `location`.
pub fn relocate(tokens: TokenStream, location: Span) -> TokenStream {
    map_spans(tokens, &|tree| tree.span().located_at(location))
}

/// Returns `tokens` with each span, at any depth, replaced by the result of `span_for`.
pub fn map_spans(tokens: TokenStream, span_for: &dyn Fn(&TokenTree) -> Span) -> TokenStream {
    let map = |mut tree: TokenTree| {
        if let TokenTree::Group(group) = &tree {
            tree = regroup(group, map_spans(group.stream(), span_for));
        }
        tree.set_span(span_for(&tree));
        tree
    };
    tokens.into_iter().map(map).collect()
}

pub fn byte_string(bytes: &[u8]) -> Literal {
    Literal::byte_string(bytes)
}

/// Returns a group with the delimiter and span of `group`, and `tokens` as its contents.
pub fn regroup(group: &Group, tokens: TokenStream) -> TokenTree {
    let mut changed = Group::new(group.delimiter(), tokens);
    changed.set_span(group.span());
    changed.into()
}

/// Wraps `tokens` in generated delimiters at the location of `group`, so that no lint reports them as unnecessary.
pub(super) fn enclose(delimiter: Delimiter, group: &Group, tokens: TokenStream) -> Group {
    let mut enclosed = Group::new(delimiter, tokens);
    enclosed.set_span(generated_span(group.span()));
    enclosed
}

/// Wraps `tokens` in generated braces at the location of the user's block `group`.
pub fn generated_block(group: &Group, tokens: TokenStream) -> Group {
    enclose(Delimiter::Brace, group, tokens)
}

pub fn is_punct(tree: Option<&TokenTree>, punct: char) -> bool {
    matches!(tree, Some(TokenTree::Punct(found)) if found.as_char() == punct)
}

pub(super) fn is_keyword(tree: Option<&TokenTree>, keywords: &[&str]) -> bool {
    matches!(tree, Some(TokenTree::Ident(ident)) if keywords.contains(&ident.to_string().as_str()))
}

pub(super) fn is_group(tree: Option<&TokenTree>, delimiter: Delimiter) -> bool {
    matches!(tree, Some(TokenTree::Group(group)) if group.delimiter() == delimiter)
}

/// Whether `trees` starts with an operator of two characters, such as `::`.
pub(super) fn starts_with_pair(trees: &[TokenTree], [first, second]: [char; 2]) -> bool {
    matches!(trees, [TokenTree::Punct(left), TokenTree::Punct(right), ..]
        if left.as_char() == first && left.spacing() == Spacing::Joint && right.as_char() == second)
}

pub(super) fn ends_with_pair(trees: &[TokenTree], pair: [char; 2]) -> bool {
    starts_with_pair(&trees[trees.len().saturating_sub(2)..], pair)
}

/// Whether `trees` end with `name!`, so that a following group holds macro arguments.
pub(super) fn ends_with_macro_name(trees: &[TokenTree]) -> bool {
    let [.., name, bang] = trees else { return false };
    is_punct(Some(bang), '!') && (matches!(name, TokenTree::Ident(_)) || is_group(Some(name), Delimiter::None))
}
