//! Converts diagnostics into Rust code that makes rustc report them.

use crate::diagnostic::Diagnostic;
use proc_macro2::{Delimiter, Group, Literal, TokenStream};
use quote::{quote, quote_spanned};

/// Returns a `compile_error!` call. rustc underlines from the macro's path to its argument, which joins the two spans.
pub fn error(diagnostic: &Diagnostic) -> TokenStream {
    let mut message = Literal::string(&diagnostic.message);
    message.set_span(diagnostic.location.last);
    let mut argument = Group::new(Delimiter::Brace, quote!(#message));
    argument.set_span(diagnostic.location.last);
    quote_spanned!(diagnostic.location.first=> ::core::compile_error! #argument)
}

/// Returns a use of a deprecated constant, since a macro cannot emit a warning on stable Rust.
pub fn warning(diagnostic: &Diagnostic) -> TokenStream {
    let (message, name) = (&diagnostic.message, quote_spanned!(diagnostic.location.first=> UNUSED));
    quote!(const _: () = { #[deprecated = #message] const UNUSED: () = (); #name };)
}

/// Replaces a warning that the module's `#[allow(unused)]` or `#[expect(unused)]` covers. It is real dead code at the
/// warning's location, so it fulfils the expectation.
pub fn allowed_warning(diagnostic: &Diagnostic) -> TokenStream {
    let item = quote_spanned!(diagnostic.location.first=> const UNUSED: () = (););
    quote!(const _: () = { #item };)
}
