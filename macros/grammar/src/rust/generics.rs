//! Generic parameters, of a grammar's header or of a derived type.

use super::code::CodeUsage;
use super::syn_bridge::{parse_syn, print_syn};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::GenericParam;
use syn::punctuated::Punctuated;

#[derive(Clone)]
pub struct Generic {
    /// `'a`, `T` or `N`.
    pub name: TokenStream,
    /// The parameter with its bounds, and without a default.
    pub declaration: TokenStream,
    pub is_lifetime: bool,
    pub is_const: bool,
}

impl Generic {
    pub fn new(mut parameter: GenericParam) -> Generic {
        let name = match &mut parameter {
            GenericParam::Lifetime(parameter) => parameter.lifetime.to_token_stream(),
            GenericParam::Type(parameter) => {
                parameter.default = None;
                parameter.ident.to_token_stream()
            }
            GenericParam::Const(parameter) => {
                parameter.default = None;
                parameter.ident.to_token_stream()
            }
        };
        Generic {
            name,
            declaration: print_syn(&parameter),
            is_lifetime: matches!(parameter, GenericParam::Lifetime(_)),
            is_const: matches!(parameter, GenericParam::Const(_)),
        }
    }

    /// `'input`, with no bounds.
    pub fn input() -> Generic {
        Generic { name: quote!('input), declaration: quote!('input), is_lifetime: true, is_const: false }
    }

    pub fn is_input(&self) -> bool {
        CodeUsage::of(&self.name).has_lifetime("'input")
    }

    pub fn is_used_by(&self, usage: &CodeUsage) -> bool {
        CodeUsage::of(&self.name).overlaps(usage)
    }

    /// Returns this parameter without the bounds that mention any of `others`.
    pub fn without_bounds_on(&self, others: &[&Generic]) -> Generic {
        let Ok(mut parameter) = parse_syn(&self.declaration) else { return self.clone() };
        match &mut parameter {
            GenericParam::Lifetime(parameter) => remove_bounds_on(&mut parameter.bounds, others),
            GenericParam::Type(parameter) => remove_bounds_on(&mut parameter.bounds, others),
            GenericParam::Const(_) => {}
        }
        Generic::new(parameter)
    }
}

fn remove_bounds_on<Bound: ToTokens>(bounds: &mut Punctuated<Bound, syn::Token![+]>, others: &[&Generic]) {
    for bound in std::mem::take(bounds) {
        let usage = CodeUsage::of(&print_syn(&bound));
        if !others.iter().any(|other| other.is_used_by(&usage)) {
            bounds.push(bound);
        }
    }
}

/// A list of generic parameters, without the angle brackets.
pub struct Generics {
    /// The parameters with their bounds.
    pub declarations: TokenStream,
    pub names: TokenStream,
}

impl Generics {
    /// Returns `'input`, followed by the `generics` for which `keep` holds.
    pub fn with_input(generics: &[Generic], keep: impl Fn(&Generic) -> bool) -> Generics {
        let mut input = quote!('input);
        let (mut declarations, mut names) = (Vec::new(), Vec::new());
        for generic in generics.iter().filter(|generic| keep(generic)) {
            if generic.is_input() {
                input = generic.declaration.clone();
            } else {
                declarations.push(&generic.declaration);
                names.push(&generic.name);
            }
        }
        Generics { declarations: quote!(#input #(, #declarations)*), names: quote!('input #(, #names)*) }
    }
}
