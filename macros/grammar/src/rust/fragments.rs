//! Preserves the grouping of `macro_rules!` fragments, so that `$e * 2` is 4 when `$e` is `1 + 1`.
//!
//! A fragment arrives in an invisible group. rustc respects that group only until a procedural macro rebuilds the token
//! stream around it. So before code is rebuilt, each fragment whose grouping could matter gets real parentheses.

use super::tokens::{
    enclose, ends_with_macro_name, ends_with_pair, is_group, is_keyword, is_punct, regroup, starts_with_pair,
};
use proc_macro2::{Delimiter, Group, Spacing, TokenStream, TokenTree};

pub fn parenthesise_fragments(code: TokenStream) -> TokenStream {
    try_parenthesise(code.clone()).unwrap_or(code)
}

/// Returns `code` with the parentheses added, or `None` if no fragment needs them.
fn try_parenthesise(code: TokenStream) -> Option<TokenStream> {
    let mut trees = code.into_iter().collect::<Vec<_>>();
    let mut is_changed = false;
    for index in 0..trees.len() {
        let TokenTree::Group(group) = &trees[index] else { continue };
        let inner = try_parenthesise(group.stream());
        if group.delimiter() == Delimiter::None && needs_parentheses(group, &trees[..index], &trees[index + 1..]) {
            trees[index] = enclose(Delimiter::Parenthesis, group, inner.unwrap_or_else(|| group.stream())).into();
            is_changed = true;
        } else if let Some(inner) = inner {
            trees[index] = regroup(group, inner);
            is_changed = true;
        }
    }
    is_changed.then(|| trees.into_iter().collect())
}

/// Returns the trees of `fragment`, which has one invisible group for each macro that forwarded it.
pub(super) fn unwrap_fragment(fragment: &Group) -> Vec<TokenTree> {
    let trees = fragment.stream().into_iter().collect::<Vec<_>>();
    match &trees[..] {
        [TokenTree::Group(inner)] if inner.delimiter() == Delimiter::None => unwrap_fragment(inner),
        _ => trees,
    }
}

/// Whether `fragment` could bind differently without its group, given the trees `before` and `after` it. A group does
/// not record its fragment kind, and only expressions, types and patterns allow parentheses.
fn needs_parentheses(fragment: &Group, before: &[TokenTree], after: &[TokenTree]) -> bool {
    let trees = unwrap_fragment(fragment);
    match &trees[..] {
        [] | [_] => false,
        [quote, _] if is_punct(Some(quote), '\'') => false,
        // A negative number may be the end of a range in a pattern, which takes no parentheses.
        [minus, TokenTree::Literal(_)] if is_punct(Some(minus), '-') => {
            is_punct(after.first(), '.') && !starts_with_pair(after, ['.', '.'])
        }
        _ if ends_with_separator(before) && starts_with_separator(after) => false,
        _ => !is_declaration(&trees) && !is_path_or_macro(&trees),
    }
}

fn ends_with_separator(trees: &[TokenTree]) -> bool {
    match trees {
        [] => true,
        [.., TokenTree::Group(group)] => matches!(group.delimiter(), Delimiter::Brace | Delimiter::None),
        [.., TokenTree::Punct(first), TokenTree::Punct(last)]
            if first.spacing() == Spacing::Joint && last.as_char() == '=' =>
        {
            false
        }
        [.., TokenTree::Punct(last)] => matches!(last.as_char(), ',' | ';' | '=') || ends_with_pair(trees, ['=', '>']),
        _ => false,
    }
}

/// Whether `trees` start with a separator or with another statement.
fn starts_with_separator(trees: &[TokenTree]) -> bool {
    match trees.first() {
        None | Some(TokenTree::Literal(_)) => true,
        Some(TokenTree::Ident(word)) => word != "as",
        Some(TokenTree::Group(group)) => group.delimiter() == Delimiter::None,
        Some(TokenTree::Punct(punct)) => {
            matches!(punct.as_char(), ',' | ';' | '#') || starts_with_pair(trees, ['=', '>'])
        }
    }
}

/// Whether `trees` are an item, a `let` or a visibility.
fn is_declaration(trees: &[TokenTree]) -> bool {
    const ITEMS: [&str; 9] = ["fn", "struct", "enum", "union", "impl", "trait", "mod", "extern", "macro_rules"];
    let keyword = trees.iter().find(|&tree| !is_keyword(Some(tree), &["const", "async", "unsafe"]));
    is_keyword(trees.first(), &["let", "pub"])
        || is_punct(trees.first(), '#')
        || is_punct(trees.last(), ';')
        || is_keyword(keyword, &ITEMS) && is_group(trees.last(), Delimiter::Brace)
}

fn is_path_or_macro(trees: &[TokenTree]) -> bool {
    let path = match trees {
        [name @ .., TokenTree::Group(_)] if ends_with_macro_name(name) => &name[..name.len() - 1],
        _ => trees,
    };
    syn::parse2::<syn::TypePath>(path.iter().cloned().collect()).is_ok()
}
