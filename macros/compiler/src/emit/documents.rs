//! Emits what `#[lossless]` adds to the module: `SyntaxKind`, and the function `document`.

use super::hooks::{emit_hooks_type, emit_initial_state, has_hooks};
use super::user_tokens::token_generics;
use crate::grammar::Grammar;
use crate::rust::{Generics, cannot_be_raw};
use crate::tables::Kinds;
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

/// Returns the identifier of the variant `name`.
fn make_variant(name: &str) -> Ident {
    match cannot_be_raw(name) {
        true => Ident::new(&format!("{name}_"), Span::call_site()),
        false => Ident::new_raw(name, Span::call_site()),
    }
}

/// Returns the enum `SyntaxKind` and the array of its variants, if the header has `#[lossless]`.
pub fn syntax_kind(grammar: &Grammar) -> Option<TokenStream> {
    if !grammar.options.lossless {
        return None;
    }
    let names = Kinds::new(grammar).names;
    let variants: Vec<Ident> = names.iter().map(|name| make_variant(name)).collect();
    let (docs, count) = (names.iter().map(|name| format!("`{name}`")), names.len());
    Some(quote! {
        /// The rules, the named tokens and the named skips of this grammar, as its documents know them.
        #[derive(
            ::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug, ::core::hash::Hash,
            ::core::cmp::PartialEq, ::core::cmp::Eq, ::core::cmp::PartialOrd, ::core::cmp::Ord,
        )]
        pub enum SyntaxKind {
            #(#[doc = #docs] #variants,)*
        }

        static __KINDS: [SyntaxKind; #count] = [#(SyntaxKind::#variants),*];
    })
}

/// The function `document` of the `index`th entry point. `state` has the name and the type of the lexer's state.
pub fn document(
    grammar: &Grammar,
    index: u32,
    state: Option<(Ident, &TokenStream)>,
    body: &dyn Fn(TokenStream) -> TokenStream,
) -> TokenStream {
    let (text, rule) = (Ident::new("text", Span::mixed_site()), grammar.entries[index as usize].0);
    let Generics { declarations, names } = token_generics(grammar);
    // A document borrows nothing, so the two tokens of `'input` give way to `'static`.
    let others: TokenStream = names.into_iter().skip(2).collect();
    let generics = (!others.is_empty()).then(|| quote!(<#declarations>));
    let initial = emit_initial_state(grammar, state.as_ref());
    let hooks = emit_hooks_type(grammar, quote!('static #others));
    let lexing = if has_hooks(grammar) { quote!(__rt::LexerState::<#hooks>(#initial)) } else { quote!(()) };
    let parameter = state.as_ref().map(|(name, ty)| quote!(, #name: #ty));
    let bounds = state.map(|(_, ty)| quote!(where #ty: ::core::marker::Send + ::core::marker::Sync + 'static));
    let body = body(quote!(__rt::document(&__LR, #index, #rule, |__kind| __KINDS[__kind], #text.into(), #lexing)));
    quote! {
        /// Parses any text into a tree that keeps all of it, with its errors repaired. It runs no action.
        #[inline]
        #[must_use]
        pub fn document #generics(
            #text: impl ::core::convert::Into<__rt::String> #parameter
        ) -> __rt::Document<SyntaxKind> #bounds #body
    }
}
