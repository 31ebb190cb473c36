//! Converts types, and items that contain them, between token streams and `syn` trees.
//!
//! `syn` parses all expressions only with its feature `full`, which is slow to build. It does leave macro arguments
//! unparsed. So each array length and const argument is wrapped in a macro call before parsing, and `print_syn` unwraps it.

use super::fragments::{parenthesise_fragments, unwrap_fragment};
use super::tokens::{enclose, ends_with_macro_name, ends_with_pair, ident, is_keyword, is_punct, regroup};
use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::parse::{Parse, ParseStream, Parser};

/// The name of the macro that wraps an expression.
const EXPRESSION: &str = "__boxwood_expression";

/// The deepest type accepted. Unoptimised, `syn` uses over 50 kB of stack for each level, and rustc gives a macro 8 MB.
pub const MAX_TYPE_NESTING: usize = 64;

/// Parses all of `tokens` as a `T`. Use `print_syn` to convert the result back.
pub fn parse_syn<T: Parse>(tokens: &TokenStream) -> syn::Result<T> {
    read_with(tokens, T::parse)
}

/// Parses the type at the start of `tokens`, and returns it with the remaining tokens.
pub fn parse_type_prefix(tokens: &TokenStream) -> syn::Result<(syn::Type, TokenStream)> {
    let (ty, rest) = read_with(tokens, parse_type_and_rest)?;
    Ok((ty, print_syn(&rest)))
}

pub(super) fn parse_type_and_rest(input: ParseStream) -> syn::Result<(syn::Type, TokenStream)> {
    Ok((input.parse()?, input.parse()?))
}

fn read_with<T>(tokens: &TokenStream, parser: impl FnOnce(ParseStream) -> syn::Result<T>) -> syn::Result<T> {
    if nests_too_deeply(tokens) {
        return Err(syn::Error::new(Span::call_site(), format!("a type nests at most {MAX_TYPE_NESTING} deep")));
    }
    parser.parse2(hide_expressions(tokens.clone(), Delimiter::None))
}

/// Converts a `node` that `parse_syn` produced back into tokens.
pub fn print_syn(node: &dyn ToTokens) -> TokenStream {
    reveal_expressions(node.to_token_stream(), &|expression| expression)
}

/// Returns `ty` without invisible groups, adding real delimiters where they are needed.
pub fn resolve_fragments(ty: TokenStream) -> TokenStream {
    print_syn(&hide_expressions(ty, Delimiter::None))
}

pub fn nests_too_deeply(tokens: &TokenStream) -> bool {
    exceeds_nesting(tokens.clone(), 0)
}

fn exceeds_nesting(tokens: TokenStream, outer: usize) -> bool {
    let trees = tokens.into_iter().collect::<Vec<_>>();
    // The depth inside each open `<`. A comma returns to that of the innermost.
    let mut open = Vec::new();
    let mut depth = outer;
    for (index, tree) in trees.iter().enumerate() {
        match tree {
            _ if depth > MAX_TYPE_NESTING => return true,
            TokenTree::Group(group) if exceeds_nesting(group.stream(), depth + 1) => return true,
            TokenTree::Punct(punct) => match punct.as_char() {
                '&' | '*' => depth += 1,
                '>' if ends_with_pair(&trees[..=index], ['-', '>']) => depth += 1,
                '<' => {
                    depth += 1;
                    open.push(depth);
                }
                '>' => depth = open.pop().map_or(outer, |inside| inside - 1),
                ',' | ';' => depth = open.last().copied().unwrap_or(outer),
                _ => {}
            },
            _ => {}
        }
    }
    false
}

/// Wraps each expression in `tokens`, which are the contents of a group with `delimiter`.
fn hide_expressions(tokens: TokenStream, delimiter: Delimiter) -> TokenStream {
    let trees = tokens.into_iter().collect::<Vec<_>>();
    let mut result = Vec::new();
    for (index, tree) in trees.iter().enumerate() {
        let (before, after) = (&trees[..index], &trees[index + 1..]);
        let TokenTree::Group(group) = tree else {
            result.push(tree.clone());
            if delimiter == Delimiter::Bracket && is_punct(Some(tree), ';') {
                result.extend(wrap_expression(after.iter().cloned().collect()));
                break;
            }
            continue;
        };
        let is_argument = ['<', ',', '='].into_iter().any(|punct| is_punct(before.last(), punct))
            && ['>', ','].into_iter().any(|punct| is_punct(after.first(), punct));
        match group.delimiter() {
            Delimiter::None => result.extend(resolve_fragment(group, is_argument)),
            _ if is_punct(before.last(), '#') => result.push(tree.clone()),
            _ if ends_with_macro_name(before) => result.push(regroup(group, parenthesise_fragments(group.stream()))),
            Delimiter::Brace if is_argument => result.push(regroup(group, wrap_expression(group.stream()))),
            Delimiter::Parenthesis if is_keyword(before.last(), &["Fn", "FnMut", "FnOnce"]) => {
                add_missing_dyn(&mut result);
                result.push(regroup(group, hide_expressions(group.stream(), Delimiter::Parenthesis)));
            }
            inner => result.push(regroup(group, hide_expressions(group.stream(), inner))),
        }
    }
    result.into_iter().collect()
}

/// Inserts `dyn` before the path of a function trait at the end of `trees`. Edition 2018 allows `Box<Fn(u8)>`, which
/// `syn` rejects.
fn add_missing_dyn(trees: &mut Vec<TokenTree>) {
    let mut start = trees.len() - 1;
    while ends_with_pair(&trees[..start], [':', ':']) {
        start -= 2;
        if matches!(trees[..start].last(), Some(TokenTree::Ident(word)) if word != "dyn" && word != "impl") {
            start -= 1;
        }
    }
    let before = trees[..start].last();
    let follows_lifetime = start >= 2 && is_punct(trees.get(start - 2), '\'');
    if is_punct(before, '<') || is_punct(before, '&') || is_keyword(before, &["mut", "const"]) || follows_lifetime {
        trees.insert(start, ident("dyn").into());
    }
}

/// Removes the invisible group of a `fragment` inside a type. If it `is_argument`, it may be a const expression.
fn resolve_fragment(fragment: &Group, is_argument: bool) -> TokenStream {
    let trees = unwrap_fragment(fragment);
    let inner = hide_expressions(fragment.stream(), Delimiter::None);
    let has_bounds = is_keyword(trees.first(), &["dyn", "impl"]);
    if has_bounds && trees.iter().any(|tree| is_punct(Some(tree), '+')) {
        return enclose(Delimiter::Parenthesis, fragment, inner).into_token_stream();
    }
    if !is_argument || has_bounds {
        return inner;
    }
    match parse_syn(&fragment.stream()) {
        // To `syn`, `A + B` is a trait object without its `dyn`.
        Err(_) | Ok(syn::GenericArgument::Type(syn::Type::TraitObject(_))) => {
            enclose(Delimiter::Brace, fragment, wrap_expression(fragment.stream())).into_token_stream()
        }
        Ok(_) => inner,
    }
}

fn wrap_expression(expression: TokenStream) -> TokenStream {
    let (name, expression) = (ident(EXPRESSION), parenthesise_fragments(expression));
    quote!(#name!(#expression))
}

/// Unwraps each expression in `tokens`, and passes it through `edit`.
pub(super) fn reveal_expressions(tokens: TokenStream, edit: &dyn Fn(TokenStream) -> TokenStream) -> TokenStream {
    let mut result = Vec::new();
    for tree in tokens {
        let TokenTree::Group(group) = &tree else {
            result.push(tree);
            continue;
        };
        if matches!(&result[..], [.., TokenTree::Ident(name), _] if name == EXPRESSION) {
            result.truncate(result.len() - 2);
            result.extend(edit(group.stream()));
        } else {
            result.push(regroup(group, reveal_expressions(group.stream(), edit)));
        }
    }
    result.into_iter().collect()
}
