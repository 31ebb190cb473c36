//! Emits the type through which the lexer calls the user's guards, extensions and updates.

use super::types::text_type;
use super::user_tokens::token_generics;
use crate::grammar::{Grammar, Hook, Token};
use crate::rust::{Generics, generated_span, relocate};
use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

pub fn has_hooks(grammar: &Grammar) -> bool {
    let has_any = |token: &Token| token.guard.is_some() || token.extend.is_some() || token.update.is_some();
    grammar.options.state.is_some() || grammar.options.indentation.is_some() || grammar.tokens.iter().any(has_any)
}

/// The type that implements `Hooks`, if the grammar needs one.
pub fn hooks_type(grammar: &Grammar) -> Option<TokenStream> {
    has_hooks(grammar).then(|| emit_hooks_type(grammar, token_generics(grammar).names))
}

/// Emits the type of the user's hooks with the generic arguments `names`, together with those of `#[indentation]`.
pub fn emit_hooks_type(grammar: &Grammar, names: TokenStream) -> TokenStream {
    if grammar.options.indentation.is_some() {
        quote!(__rt::Indented<__Hooks<#names>>)
    } else {
        quote!(__Hooks<#names>)
    }
}

/// Emits the initial state of those hooks. `state` has the name of the parameter with the user's state.
pub fn emit_initial_state(grammar: &Grammar, state: Option<&(Ident, &TokenStream)>) -> TokenStream {
    let state = state.map_or(quote!(()), |(name, _)| quote!(#name));
    if grammar.options.indentation.is_some() { quote!(__rt::IndentedState::new(#state)) } else { state }
}

pub fn emit_hooks(grammar: &Grammar) -> Option<TokenStream> {
    if !has_hooks(grammar) {
        return None;
    }
    let Generics { declarations, names } = token_generics(grammar);
    let state = grammar.options.state.clone().unwrap_or_else(|| quote!(()));
    let text = text_type(grammar);
    let found = quote!(__rt::Match<'_, #text>);
    let guards = emit_arms(
        grammar,
        |token| &token.guard,
        &Signature {
            arguments: vec![(quote!(__found), found.clone())],
            state: quote!(&#state),
            output: quote!(__rt::bool),
        },
    );
    let extends = emit_arms(
        grammar,
        |token| &token.extend,
        &Signature {
            arguments: vec![(quote!(__matched), quote!(&#text)), (quote!(__rest), quote!(&#text))],
            state: quote!(&#state),
            output: quote!(__rt::Option<__rt::usize>),
        },
    );
    let updates = emit_arms(
        grammar,
        |token| &token.update,
        &Signature {
            arguments: vec![(quote!(__found), found.clone())],
            state: quote!(&mut #state),
            output: quote!(()),
        },
    );
    let has_updates = grammar.tokens.iter().any(|token| token.update.is_some());
    let is_stateless = |hook: &Hook| !(hook.takes_state && has_updates);
    let stateless_guards = list_tokens(grammar, |token| &token.guard, &is_stateless);
    let stateless_extensions = list_tokens(grammar, |token| &token.extend, &is_stateless);
    let local_extensions = list_tokens(grammar, |token| &token.extend, &|hook| ignores_rest(&hook.function));
    // Direct code calls these with a constant, so that only one arm is left.
    let inline = quote!(#[cfg_attr(not(debug_assertions), inline(always))]);
    Some(quote! {
        struct __Hooks<#declarations>(__rt::PhantomData<(&'input (), fn() -> #state)>);

        impl<#declarations> __rt::Hooks for __Hooks<#names> {
            type State = #state;
            type Text = #text;

            const STATELESS_GUARDS: &'static [__rt::u32] = &[#stateless_guards];
            const STATELESS_EXTENSIONS: &'static [__rt::u32] = &[#stateless_extensions];
            const LOCAL_EXTENSIONS: &'static [__rt::u32] = &[#local_extensions];

            #inline
            fn guard(__token: __rt::u32, __found: #found, __state: &#state) -> __rt::bool {
                match __token { #guards _ => true }
            }

            #inline
            fn extend(__token: __rt::u32, __matched: &#text, __rest: &#text, __state: &#state) -> __rt::Option<__rt::usize> {
                match __token { #extends _ => __rt::Some(0) }
            }

            #inline
            fn update(__token: __rt::u32, __found: #found, __state: &mut #state) {
                match __token { #updates _ => {} }
            }
        }
    })
}

/// Returns the numbers of the tokens whose hook passes `filter`, each followed by a comma.
fn list_tokens(grammar: &Grammar, hook_of: fn(&Token) -> &Option<Hook>, filter: &dyn Fn(&Hook) -> bool) -> TokenStream {
    let listed = grammar.tokens.enumerate().filter(|(_, token)| hook_of(token).as_ref().is_some_and(filter));
    let numbers = listed.map(|(id, _)| id.0);
    quote!(#(#numbers,)*)
}

/// Returns whether an extension is a closure such as `|text, _| …`, whose second parameter is a wildcard.
fn ignores_rest(function: &TokenStream) -> bool {
    let trees: Vec<TokenTree> = function.clone().into_iter().collect();
    let is_mark = |tree: &TokenTree, mark| matches!(tree, TokenTree::Punct(punct) if punct.as_char() == mark);
    match &trees[..] {
        [TokenTree::Group(group)] if group.delimiter() == Delimiter::None => ignores_rest(&group.stream()),
        [bar, TokenTree::Ident(_), comma, TokenTree::Ident(rest), ..] => {
            is_mark(bar, '|') && is_mark(comma, ',') && rest == "_"
        }
        _ => false,
    }
}

/// The parameters and the result of one kind of hook.
struct Signature {
    /// The names and types of the parameters, without the state.
    arguments: Vec<(TokenStream, TokenStream)>,
    state: TokenStream,
    output: TokenStream,
}

fn emit_arms(grammar: &Grammar, hook_of: fn(&Token) -> &Option<Hook>, signature: &Signature) -> TokenStream {
    let mut arms = TokenStream::new();
    for (id, token) in grammar.tokens.enumerate() {
        // A missing state has been reported, and rustc would only report it again.
        if let Some(hook) = hook_of(token).as_ref().filter(|it| !it.takes_state || grammar.options.state.is_some()) {
            let (number, lints, call) = (id.0, &token.rust_attributes.lints, emit_call(hook, signature));
            arms.extend(quote!(#lints #number => { #call }));
        }
    }
    arms
}

fn emit_call(Hook { function, takes_state }: &Hook, signature: &Signature) -> TokenStream {
    let (mut names, mut types): (Vec<_>, Vec<_>) = signature.arguments.iter().cloned().unzip();
    if *takes_state {
        names.push(quote!(__state));
        types.push(signature.state.clone());
    }
    // If it is called directly, a function may take the state in any borrowed form, such as a slice for a `Vec`.
    if *takes_state && is_path(function) {
        let span = function.clone().into_iter().last().map_or_else(Span::call_site, |last| last.span());
        let names = relocate(quote!(#(#names),*), span);
        return quote_spanned!(generated_span(span)=> #function(#names));
    }
    // The pointer's type gives a closure the types of its parameters.
    let output = &signature.output;
    quote!(let __function: fn(#(#types),*) -> #output = #function; __function(#(#names),*))
}

fn is_path(function: &TokenStream) -> bool {
    function.clone().into_iter().all(|tree| match tree {
        TokenTree::Ident(_) => true,
        TokenTree::Punct(punct) => punct.as_char() != '|',
        TokenTree::Group(group) => group.delimiter() == Delimiter::None && is_path(&group.stream()),
        TokenTree::Literal(_) => false,
    })
}
