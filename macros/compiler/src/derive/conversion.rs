//! How the value of a grammar item is converted into a field.

use proc_macro2::TokenStream;
use quote::quote;

/// The parts of one `impl` of a variant's lookup trait. In that `impl`, the item has the type `__Value`.
#[derive(Default)]
pub struct Conversion {
    /// Items to emit before the `impl`.
    pub items: TokenStream,
    /// The bounds of `'__text`.
    pub outlives: TokenStream,
    /// The type for which the runtime implements `Fill`.
    pub ty: TokenStream,
    /// A constant of the type `ty`.
    pub value: TokenStream,
    /// A function that makes rustc check the item's type, if `probe.rs` could not encode it.
    pub witness: TokenStream,
}

impl Conversion {
    /// A conversion that the runtime selects from `marker`, a type that wraps the field's type.
    pub fn by_runtime(marker: TokenStream) -> Conversion {
        let phantom = quote!(::core::marker::PhantomData);
        Conversion { ty: quote!(#phantom<#marker>), value: phantom, ..Conversion::default() }
    }
}
