//! `#[ast(with = f)]`. The builder must name the parameter type of `f`, for which Rust has no syntax. A closure can
//! annotate it. For a function, `probe.rs` makes rustc infer it.

use super::conversion::Conversion;
use super::input::DeriveItem;
use crate::rust::{CodeUsage, generated_span, ident, lex_code, name_elided_lifetimes, without_lifetimes};
use crate::syntax::SyntaxCursor;
use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};

/// The number of opcodes in a `probe::Code`.
const CODE_LEN: u32 = 16;

pub fn generate_support(item: &DeriveItem) -> TokenStream {
    let (DeriveItem { ty, predicates, .. }, probe) = (item, lex_code(include_str!("probe.rs")));
    let generics = item.generics.iter().map(|generic| &generic.declaration);
    quote! {
        #[doc(hidden)]
        pub mod __probe { #probe }
        use __probe::{IsField as _, IsOther as _, Open as _};
        impl<#(#generics),*> __probe::Encode for #ty where #predicates {
            const CODE: __probe::ProbeCode = __probe::OWN;
        }
    }
}

/// Returns the conversion by `function` into a field of type `ty`. `id` has the indices of the variant and the field.
pub fn generate_conversion(
    item: &DeriveItem,
    ty: &TokenStream,
    function: &TokenStream,
    id: (usize, usize),
) -> Conversion {
    let (own, mut usage) = (&item.ty, CodeUsage::of(ty));
    let location = generated_span(function.clone().into_iter().next().map_or_else(Span::call_site, |tree| tree.span()));
    // The text outlives whatever the field borrows, so that the field may borrow from it.
    let lifetimes = item.generics.iter().filter(|it| it.is_lifetime && it.is_used_by(&usage));
    let lifetimes = lifetimes.map(|generic| &generic.name);
    let text = quote!(&'__text ::core::primitive::str);

    let mut conversion = Conversion { outlives: quote!(#(#lifetimes)+*), ..Conversion::default() };
    usage.add(function);
    let is_generic = item.generics.iter().any(|it| !it.is_lifetime && it.is_used_by(&usage));
    let input = match find_closure_parameter_type(function) {
        Some(written) if !written.is_empty() => written,
        // A constant cannot mention generic types, so it cannot probe.
        None if !is_generic => {
            let name = ident(&format!("__CODE{}x{}", id.0, id.1));
            let (field, function) = (without_lifetimes(ty.clone()), without_lifetimes(function.clone()));
            let probe = quote_spanned!(location=> __probe::probe::<_, #field, _>(#function).__kind());
            conversion.items = quote!(const #name: __probe::ProbeCode = __probe::code(&|| #probe););
            conversion.witness = quote!(fn witness() -> impl ::core::marker::Sized { #probe.witness::<__Value>() });
            let leaves = quote!((#text, #own, #ty, __Value));
            let stack = (0..CODE_LEN).rev().fold(
                quote!(()),
                |stack, position| quote!(<#stack as __probe::Apply<{ __probe::op(#name, #position) }, #leaves>>::Stack),
            );
            quote!(<#stack as __probe::Top>::Type)
        }
        _ => text,
    };
    let argument = quote!(__value.__open());
    let call = quote_spanned!(location=> __probe::call(#argument, #function));
    Conversion {
        ty: quote!(fn(#input) -> __probe::ConversionResult<#ty>),
        value: quote!(|__value| #call),
        ..conversion
    }
}

/// If `function` is a closure, returns its parameter's type annotation, which may be empty. Elided lifetimes become
/// that of the text.
fn find_closure_parameter_type(function: &TokenStream) -> Option<TokenStream> {
    let mut cursor = SyntaxCursor::new(function.clone());
    cursor.expect("|").ok()?;
    let mut parameter = SyntaxCursor::new(cursor.take_until("|"));
    parameter.take_until(":");
    while parameter.eat("::") {
        parameter.take_until(":");
    }
    parameter.eat(":");
    Some(name_elided_lifetimes(parameter.type_until(&[","]), "__text"))
}
