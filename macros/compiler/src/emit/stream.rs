//! Emits the function `stream` of a `pub` rule, and the type `Stream` that it returns.

use super::arguments::{emit_slots, list_passed_arguments};
use super::hooks::{emit_hooks_type, emit_initial_state, has_hooks};
use super::types::Ty;
use crate::grammar::Grammar;
use crate::rust::{CodeUsage, Generic, Generics, from_child_module, qualify_name};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// The fragments of an entry point that its stream needs.
pub struct StreamFragments<'a> {
    pub ty: &'a Ty,
    /// An expression that takes the rule's value from `__values`.
    pub value: &'a TokenStream,
    /// The name and the type of the lexer's state.
    pub state: Option<(Ident, &'a TokenStream)>,
    /// The type of the runtime's `PrefixParser`, and an expression that creates it.
    pub parser_type: TokenStream,
    pub parser: TokenStream,
    /// The index of the entry point, if the recognizer of the direct code can find its items.
    pub direct_entry: Option<u32>,
}

/// Returns `code` as it must be written in the module of a rule, where `Stream` would hide a type of the user.
pub fn from_rule_module(grammar: &Grammar, code: TokenStream) -> TokenStream {
    let is_generic = grammar.header.generics.iter().any(|generic| generic.name.to_string() == "Stream");
    if is_generic { from_child_module(code) } else { qualify_name(from_child_module(code), "Stream") }
}

/// `emit_body` makes a function's body from its statements.
pub fn emit_stream(
    grammar: &Grammar,
    fragments: StreamFragments,
    emit_body: &dyn Fn(TokenStream) -> TokenStream,
) -> TokenStream {
    let StreamFragments { ty, value, state, mut parser_type, mut parser, direct_entry } = fragments;
    let (header, scope) = (&grammar.header, |code| from_rule_module(grammar, code));
    // The type has the generics of the state. The others belong to `next_item`.
    let usage = CodeUsage::of(&grammar.options.state.clone().unwrap_or_default());
    let is_in_state = |generic: &Generic| !generic.is_input() && generic.is_used_by(&usage);
    let own = Vec::from_iter(header.generics.iter().filter(|generic| is_in_state(generic)));
    let (declarations, names) = (own.iter().map(|it| &it.declaration), own.iter().map(|it| &it.name));
    let (declarations, names) = (scope(quote!(#(#declarations),*)), quote!(#(#names),*));
    let others = scope(Generics::with_input(&header.generics, |generic| !is_in_state(generic)).declarations);
    let all_names = Generics::with_input(&header.generics, |_| true).names;

    let initial = emit_initial_state(grammar, state.as_ref());
    let hooks = emit_hooks_type(grammar, quote!('static, #names));
    let (context_type, context) = match has_hooks(grammar) {
        true => (quote!(__rt::Context<#hooks>), quote!(__rt::Context::new(#initial))),
        false => (quote!(()), quote!(())),
    };
    let state = state.map(|(name, ty)| scope(quote!(#name: #ty)));
    let (labels, types) = (header.arguments.iter().map(|it| &it.label.name), header.arguments.iter().map(|it| &it.ty));
    let signature = scope(quote!(#(, #labels: #types)*));
    let (ty, slots) = (scope(quote!(#ty)), emit_slots(grammar));
    let stores = list_passed_arguments(&header.arguments).into_iter().map(|passed| passed.store());
    let call = quote!(__values.__call(__reducer, __start, __end, __batch #slots));
    let mut parse = quote!(__item.parse(|__reducer, __start, __end, __batch| #call));
    if let Some(index) = direct_entry {
        parser_type = quote!(__rt::lr::DirectPrefixParser);
        parser = quote!(#parser_type::new(&__LR, #index, __RECOGNIZER));
        parse = quote!(__item.parse_directly(&__LR, #index, |__request| match __request {
            __rt::lr::ItemRequest::Call(__reducer, __start, __end, __batch) => #call,
            __rt::lr::ItemRequest::Resume(__point, __frames, __registers) => {
                __values.__direct(__point, __frames, __registers #slots)
            }
        }));
    }
    let create = emit_body(quote!(self::Stream(__rt::Stream::new(&__GRAMMAR, #parser, #context))));
    let next_item = emit_body(quote! {
        #(#stores)*
        let __item = self.0.prepare_item();
        let mut __values = __Values::<#all_names>::__new(__item.text());
        __values.__enter_stream(__item.origin(), __item.start());
        let __result = #parse;
        __result.map(|__result| __result.map(|()| #value))
    });
    // A struct that is never constructed would fulfil the user's `#[expect(unused)]`.
    let mention = own.iter().all(|generic| generic.is_lifetime).then(|| {
        quote!(
            const _: () = {
                _ = self::stream;
            };
        )
    });
    quote! {
        #mention

        /// Returns a parser for a sequence of sentences that arrives in chunks.
        #[inline]
        #[must_use]
        pub fn stream<#declarations>(#state) -> self::Stream<#names> #create

        /// A parser for a sequence of *items*, each a longest sentence, that arrives in chunks.
        pub struct Stream<#declarations>(__rt::Stream<#parser_type, #context_type>);

        impl<#declarations> self::Stream<#names> {
            __rt::stream_methods!();

            /// Returns the next item, or `None` if more input is needed or no item is left. An error repeats until `clear`.
            #[inline]
            pub fn next_item<#others>(&'input mut self #signature) -> __rt::Option<__rt::Result<#ty, __rt::Error>>
                #next_item
        }

        impl<#declarations> ::core::fmt::Debug for self::Stream<#names> {
            #[inline]
            fn fmt(&self, __formatter: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                __formatter.write_str("Stream { .. }")
            }
        }
    }
}

/// Emits `stream` for a grammar that has none. The bound never holds, so a call gets the message of `NoPrefix`. It has a
/// binder so that rustc checks it only at a call.
pub fn emit_rejected_stream() -> TokenStream {
    quote! {
        #[doc(hidden)]
        #[inline]
        pub fn stream() where for<'any> &'any (): __rt::NoPrefix {}
    }
}
