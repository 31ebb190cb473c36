//! A Rust type, as tokens with a key for comparison.

use crate::rust::{CodeUsage, name_elided_lifetimes};
use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};

/// A Rust type. Two types with equal keys share a value stack.
#[derive(Clone)]
pub struct Ty {
    pub tokens: TokenStream,
    /// The normalised spelling. Equal keys imply equal types. Types with different keys may be equal too, which only
    /// rustc can tell.
    pub key: String,
}

impl ToTokens for Ty {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend([self.tokens.clone()]);
    }
}

impl Ty {
    pub fn new(tokens: TokenStream) -> Ty {
        let mut key = tokens.to_string().replace([' ', '\n'], "");
        if key.contains("$crate") {
            key += &locate_dollar_crates(tokens.clone());
        }
        Ty { key: key.replace("&'input__rt::str", "&'inputstr").replace("[__rt::u8]", "[u8]"), tokens }
    }

    /// A type that the user wrote in a grammar, where an elided lifetime is that of the input.
    pub fn written(tokens: &TokenStream) -> Ty {
        Ty::new(name_elided_lifetimes(tokens.clone(), "input"))
    }

    pub fn unit() -> Ty {
        Ty { tokens: quote!(()), key: "()".to_owned() }
    }

    /// The type of a value whose declaration has an error. Its definition fails to compile, so rustc reports no further
    /// errors about it.
    pub fn broken() -> Ty {
        Ty::new(quote!(__Broken))
    }

    pub fn is_unit(&self) -> bool {
        self.key == Ty::unit().key
    }

    pub fn is_broken(&self) -> bool {
        self.key == Ty::broken().key
    }

    /// Whether the type is written with a lifetime other than `'static`.
    pub fn borrows(&self) -> bool {
        CodeUsage::of(&self.tokens).borrows()
    }
}

/// Concatenates the source file of each `$crate` in `tokens`, since parts from different crates spell different paths
/// alike.
fn locate_dollar_crates(tokens: TokenStream) -> String {
    let files = tokens.into_iter().map(|tree| match tree {
        TokenTree::Group(group) => locate_dollar_crates(group.stream()),
        TokenTree::Ident(name) if name == "$crate" => name.span().file(),
        _ => String::new(),
    });
    files.collect()
}
