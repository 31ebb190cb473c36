//! Emits the function behind `=> Variant`: a constructor expression for a declared type, or else calls to the builder
//! that `#[derive(Ast)]` generates.

use super::arguments;
use super::types::{Types, fills_field};
use crate::derive::{builder_function, name_code};
use crate::grammar::{AlternativeId, Ending, Item, Symbol};
use crate::rust::{generated_span, ident, relocate};
use crate::syntax::unraw;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use std::collections::BTreeMap;

/// The parts of the function that is generated for one `=> Variant`.
pub struct Builder {
    /// The function's parameter list and return type.
    pub signature: TokenStream,
    pub body: TokenStream,
    /// Whether the function calls a derived builder. It then returns a `Result`.
    pub is_derived: bool,
    /// Whether the function takes the alternative's span after the values.
    pub takes_span: bool,
    /// Under `#[allocator]`, the header argument that the function takes first.
    pub allocator_slot: Option<Ident>,
}

/// Returns the function that builds the value of alternative `id`, unless it has an action or passes a value on.
pub fn builder(types: &Types, id: AlternativeId) -> Option<Builder> {
    let alternative = &types.grammar.alternatives[id];
    let output = types.pushed_by(Symbol::Rule(alternative.rule))?;
    let picked = || alternative.items.iter().filter(|item| item.picked);
    let local = |index: usize, item: &Item| Ident::new(&format!("__item{index}"), generated_span(item.location.first));
    let allocator = arguments::allocator(types.grammar);
    let allocator_slot = allocator.as_ref().map(|allocator| allocator.slot.clone());
    let item_parameters = picked().enumerate().map(|(index, item)| {
        let (name, ty) = (local(index, item), types.of(&item.expr));
        quote!(#name: #ty)
    });
    let parameters = allocator.iter().map(|allocator| allocator.parameter()).chain(item_parameters);
    let borrow = allocator.as_ref().map(|allocator| allocator.borrow());
    let values =
        picked().enumerate().filter(|(_, item)| fills_field(item)).map(|(index, item)| (item, local(index, item)));
    if let Some(body) = types.declared.construction(id, values.clone()) {
        let takes_span = types.declared.builds_spanned(id);
        let span = takes_span.then(|| quote!(__span: __rt::Range<__rt::usize>));
        let (signature, borrow) = (quote!((#(#parameters,)* #span) -> #output), borrow.iter());
        let body = quote!(#(let __allocator = #borrow;)* #body);
        return Some(Builder { signature, body, is_derived: false, takes_span, allocator_slot });
    }

    let Ending::Builder(variant) = &alternative.ending else { return None };
    let variant_span = generated_span(variant.span());
    let function = builder_function(variant, variant_span);
    let ty = relocate(output.tokens.clone(), variant.span());
    // These keywords keep the macro's span. With the user's span, an editor would show their documentation on hover.
    let (let_keyword, match_keyword) = (quote!(let), quote!(match));
    // A `?` would cost rustc two trait lookups for each field.
    let unwrap_arms = quote!({ __rt::Ok(__it) => __it, __rt::Err(__it) => return __rt::Err(__it) });
    let heap = borrow.map_or(quote!(()), |borrow| quote!(__rt::ast::HeapOf::new(#borrow).select()));
    let mut body = quote_spanned!(variant_span=> #let_keyword __heap = #heap; #let_keyword (__builder, __slots) = <#ty>::#function(););
    for (position, (item, value)) in values.enumerate() {
        let (label, ty) = (item.label.as_ref().map_or(0, |label| name_code(&label.name)), types.of(&item.expr));
        let borrowing = if ty.borrows() { quote!(__rt::ast::Borrows) } else { quote!(__rt::ast::Owns) };
        let key = relocate(quote!(#position, #label, #ty), item.location.first);
        body.extend(quote_spanned! {value.span()=>
            #let_keyword __context = (#borrowing, __rt::ast::OptionalityOf::new(&#value).select(), __heap);
            #let_keyword __slots = #match_keyword __rt::ast::fill(__context, __builder.field::<#key, _>(), __slots, #value) #unwrap_arms;
        });
    }
    body.extend(quote_spanned!(variant_span=> __rt::Ok(__builder.build(__slots, __span, __heap))));
    let span = Ident::new("__span", Span::mixed_site());
    Some(Builder {
        signature: quote!((#(#parameters,)* #span: __rt::Range<__rt::usize>) -> __rt::Result<#output, __rt::ActionError>),
        body,
        is_derived: true,
        takes_span: true,
        allocator_slot,
    })
}

/// Returns a trait with a fallback builder function for each variant that the grammar names. The derive's inherent
/// function takes priority, so a fallback is selected only if the variant is missing, and its bound then supplies the
/// error message.
pub fn emit_fallbacks(types: &Types) -> Option<TokenStream> {
    let mut variants = BTreeMap::new();
    for (id, alternative) in types.grammar.alternatives.enumerate() {
        if let (Ending::Builder(variant), false) = (&alternative.ending, types.declared.builds(id))
            && types.pushed_by(Symbol::Rule(alternative.rule)).is_some()
        {
            variants.insert(unraw(variant), variant);
        }
    }
    let (mut traits, mut functions) = (TokenStream::new(), TokenStream::new());
    for (name, variant) in &variants {
        let (function, bound) = (builder_function(variant, Span::call_site()), ident(&format!("__Has{name}")));
        let (message, label) = match name.as_str() {
            "Self" => ("`=> Self` cannot build `{Self}`".to_owned(), "this needs a struct"),
            _ => (format!("`{{Self}}` has no variant `{name}` to build"), "this needs a variant of an enum"),
        };
        let label = format!("{label} with `#[derive(boxwood::Ast)]`");
        traits.extend(quote! {
            #[diagnostic::on_unimplemented(message = #message, label = #label)]
            trait #bound {}
            #[diagnostic::do_not_recommend]
            impl #bound for __rt::ast::NoBuilder {}
        });
        functions.extend(
            quote!(fn #function<Slots>() -> (__rt::ast::NoBuilder, Slots) where Self: #bound { __rt::panic_on_mismatch() }),
        );
    }
    (!variants.is_empty()).then(|| {
        quote! {
            #traits
            trait __NotDerived { #functions }
            impl<T> __NotDerived for T {}
        }
    })
}
