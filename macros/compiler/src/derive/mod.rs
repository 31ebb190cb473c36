//! `#[derive(Ast)]`: describes a type's fields to the builders that `grammar!` generates.
//!
//! Neither macro sees the other's input, so they communicate through rustc's trait solver. For each variant, the type
//! gets a hidden function that returns a *builder* and its *slots*, a nested tuple with a `()` for each field. For
//! `Add(Box<Expr>, Box<Expr>)`, `grammar!` generates roughly:
//!
//! ```text
//! let (builder, slots) = Expr::__ast_Add();                // ((), ((), ()))
//! let slots = fill(builder.field::<0>(), slots, left)?;    // ((Box<Expr>,), ((), ()))
//! let slots = fill(builder.field::<1>(), slots, right)?;   // ((Box<Expr>,), ((Box<Expr>,), ()))
//! builder.build(slots, span)
//! ```
//!
//! `field` selects an item's slot and conversion, and `fill` is in the runtime. A derive cannot learn the name under
//! which Boxwood is imported, so its output uses only the types of `core` and `alloc`.

mod conversion;
mod input;
mod names;
mod variant;
mod with;

pub use names::{builder_function, name_code};

use crate::diagnostic::Diagnostics;
use crate::report;
use proc_macro2::TokenStream;
use quote::quote;

pub fn expand(input: TokenStream) -> TokenStream {
    let diagnostics = &mut Diagnostics::default();
    let item = input::parse(input, diagnostics);
    let builders = diagnostics.check(item).map(|item| {
        let variants = item.variants.iter().enumerate().map(|(index, it)| variant::generate_builder(&item, it, index));
        let fields = || item.variants.iter().flat_map(|variant| &variant.fields);
        let defaults = fields().any(|field| field.is_optional).then(variant::default_support);
        let functions = fields()
            .any(|field| matches!(field.source, input::FieldSource::With(_)))
            .then(|| with::generate_support(&item));
        let allowed_lints = &item.allowed_lints;
        quote! {
            #allowed_lints
            const _: () = { #defaults #functions #(#variants)* };
        }
    });
    diagnostics.errors.iter().map(report::error).chain(builders).collect()
}
