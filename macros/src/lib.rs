//! The procedural macros of Boxwood. Use them through the `boxwood` crate.

mod manual;

use proc_macro::TokenStream;

#[doc(hidden)]
#[proc_macro]
pub fn grammar(input: TokenStream) -> TokenStream {
    boxwood_compiler::expand_grammar(input.into()).into()
}

#[doc(hidden)]
#[proc_macro]
pub fn rules(input: TokenStream) -> TokenStream {
    boxwood_compiler::expand_rules(input.into()).into()
}

#[doc(hidden)]
#[proc_macro]
pub fn manual(_: TokenStream) -> TokenStream {
    let code = manual::generate_module().unwrap_or_else(|diagnostic| format!("compile_error!({diagnostic:?});"));
    code.parse().expect("pages are named like modules")
}

#[proc_macro_derive(Ast, attributes(ast))]
pub fn derive_ast(input: TokenStream) -> TokenStream {
    boxwood_compiler::derive::expand(input.into()).into()
}
