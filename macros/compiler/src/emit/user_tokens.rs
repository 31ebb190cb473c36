//! Under `#[tokens]`, emits the function that lists the declarations which match a token.

use super::types::Ty;
use crate::grammar::{Grammar, Matcher, Options};
use crate::rust::{CodeUsage, Generics, is_punct, mark_generated, regroup};
use proc_macro2::{TokenStream, TokenTree};
use quote::quote;

/// The generics of the functions that run no action: `'input`, and those in the types of the tokens, their errors and the state.
pub fn token_generics(grammar: &Grammar) -> Generics {
    let Options { tokens, lexer_error, state, .. } = &grammar.options;
    let usage = CodeUsage::of(&quote!(#tokens, #lexer_error, #state));
    Generics::with_input(&grammar.header.generics, |generic| !generic.is_input() && generic.is_used_by(&usage))
}

/// Emits `__classify`. The guard of each arm records its match and then fails, so that all patterns are tried and the
/// token is never moved.
pub fn emit_classify_function(grammar: &Grammar) -> Option<TokenStream> {
    let ty = Ty::written(grammar.options.tokens.as_ref()?);
    let arms = grammar.tokens.enumerate().filter_map(|(id, token)| {
        let Matcher::Rust(pattern) = &token.matcher else { return None };
        let mut trees = mark_bindings_generated(pattern.clone()).into_iter();
        let pattern: TokenStream =
            trees.by_ref().take_while(|tree| !matches!(tree, TokenTree::Ident(it) if it == "if")).collect();
        let (guard, id): (TokenStream, u32) = (trees.collect(), id.0);
        let guard = (!guard.is_empty()).then(|| quote!((#guard) &&));
        Some(quote!(#pattern if #guard __rt::MatchSink::record(__matches, #id) => __rt::panic_on_mismatch(),))
    });
    let generics = token_generics(grammar).declarations;
    Some(quote! {
        #[inline]
        fn __classify<#generics>(__token: #ty, __matches: &mut impl __rt::MatchSink) -> #ty {
            match __token { #(#arms)* __other => __other }
        }
    })
}

/// Marks the lower-case identifiers of `pattern` that start no path as generated. They include its bindings, which the
/// classifier leaves unused. Paths keep their spans, so that rustc merges an error in one with that of the token's action.
fn mark_bindings_generated(pattern: TokenStream) -> TokenStream {
    let trees = pattern.into_iter().collect::<Vec<_>>();
    let mark = |(index, tree): (usize, &TokenTree)| {
        let starts_path = is_punct(trees.get(index + 1), ':') && is_punct(trees.get(index + 2), ':');
        match tree {
            TokenTree::Group(group) => regroup(group, mark_bindings_generated(group.stream())).into(),
            TokenTree::Ident(word) if !starts_path && !word.to_string().starts_with(char::is_uppercase) => {
                mark_generated(word)
            }
            _ => tree.clone().into(),
        }
    };
    trees.iter().enumerate().map(mark).collect::<TokenStream>()
}
