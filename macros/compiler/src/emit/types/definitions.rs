//! Emits the definitions of declared types, and the expressions that construct their values.

use super::declared::{DeclaredType, DeclaredTypes, Field, Variant};
use super::{Ty, Types};
use crate::grammar::{Allocator, AlternativeId, Grammar, Item};
use crate::rust::{last_segment, mark_generated, parse_syn, print_syn, unraw, without_parentheses};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, quote, quote_spanned};

impl DeclaredTypes {
    /// Returns the definitions of all declared types.
    pub fn items(&self, types: &Types) -> TokenStream {
        let alias = types.grammar.options.allocator.as_ref().and_then(Allocator::define_alias);
        alias.into_iter().chain(self.types.iter().map(|ty| self.define_type(types.grammar, ty))).collect()
    }

    fn define_type(&self, grammar: &Grammar, ty: &DeclaredType) -> TokenStream {
        let (name, rule) = (mark_generated(&ty.name), &grammar.rules[ty.rule]);
        let generics = ty.generics.iter().map(|generic| &generic.declaration);
        let body = match (ty.is_enum, ty.variants.first()) {
            (true, _) => {
                let variants = ty.variants.iter().map(|variant| self.define_variant(grammar, variant));
                quote!({ #(#variants),* })
            }
            (false, Some(variant)) if variant.is_named() => self.define_fields(variant, &quote!(pub)),
            (false, variant) => {
                let fields = variant.map(|variant| self.define_fields(variant, &quote!(pub)));
                quote!(#fields;)
            }
        };
        let keyword = if ty.is_enum { quote!(enum) } else { quote!(struct) };
        let docs = docs_or_else(rule.rust_attributes.docs.clone(), || {
            format!("The value of the rule {}.", format_as_code(&rule.name))
        });
        let (lints, others) = (&rule.rust_attributes.lints, &rule.rust_attributes.others);
        let span_method = define_span_method(ty);
        quote!(#docs #lints #others pub #keyword #name<#(#generics),*> #body #span_method)
    }

    fn define_variant(&self, grammar: &Grammar, variant: &Variant) -> TokenStream {
        let passed = || variant.alternatives.iter().map(|&id| &grammar.alternatives[id].rust_attributes);
        let docs = docs_or_else(passed().map(|passed| passed.docs.clone()).collect(), || {
            format!("From {}.", format_as_code(&grammar.format_alternative(variant.alternatives[0])))
        });
        let (lints, others) = (passed().map(|passed| &passed.lints), passed().map(|passed| &passed.others));
        let (name, fields) = (mark_generated(&variant.name), self.define_fields(variant, &quote!()));
        quote!(#docs #(#lints)* #(#others)* #name #fields)
    }

    fn define_fields(&self, variant: &Variant, visibility: &TokenStream) -> TokenStream {
        let fields = variant.fields.iter().map(|field| {
            let ty = self.insert_generics(&self.stored_type(field));
            let docs = format!("From {}.", format_as_code(&field.spelling));
            field
                .name
                .as_ref()
                .map(|name| mark_generated(name))
                .map_or_else(|| quote!(#visibility #ty), |name| quote!(#[doc = #docs] #visibility #name: #ty))
        });
        match variant.fields.len() {
            0 => quote!(),
            _ if variant.is_named() => quote!({ #(#fields),* }),
            _ => quote!((#(#fields),*)),
        }
    }

    /// The type of `field` in its struct or variant: that of its item, boxed if the field lies on a cycle.
    pub(super) fn stored_type(&self, field: &Field) -> TokenStream {
        let (ty, allocator) = (&field.ty, self.allocator.iter());
        match (field.is_boxed, option_argument(ty)) {
            (false, _) => ty.tokens.clone(),
            (true, Some(inner)) => quote!(__rt::Option<__rt::Box<#inner #(, #allocator)*>>),
            (true, None) => quote!(__rt::Box<#ty #(, #allocator)*>),
        }
    }

    /// The expression that turns the local `value` into the stored type of `field`.
    fn wrap_value(&self, field: &Field, value: &Ident) -> TokenStream {
        let new_box = match self.allocator {
            Some(_) => quote!(__rt::ast::box_in(__allocator)),
            None => quote_spanned!(value.span()=> __rt::Box::new),
        };
        match (field.is_boxed, option_argument(&field.ty)) {
            (false, _) => quote!(#value),
            (true, Some(_)) => quote_spanned!(value.span()=> __rt::Option::map(#value, #new_box)),
            (true, None) => quote_spanned!(value.span()=> #new_box(#value)),
        }
    }

    /// Returns the constructor expression of `alternative`, if it builds a declared type. `values` has the local
    /// variable of each item that fills a field, and `__span` the span for `#[spanned]`.
    pub fn construction<'a>(
        &self,
        alternative: AlternativeId,
        values: impl Iterator<Item = (&'a Item, Ident)>,
    ) -> Option<TokenStream> {
        let Some((ty, index)) = *self.built_variants.get(&alternative)? else {
            return Some(quote!(__rt::panic_on_mismatch()));
        };
        let (ty, variant, values) = (&self.types[ty], &self.types[ty].variants[index], Vec::from_iter(values));
        let fields = variant.fields.iter().enumerate().map(|(index, field)| match &field.name {
            _ if ty.is_spanned && index + 1 == variant.fields.len() => {
                let member = field.emit_member(index);
                quote!(#member: __span)
            }
            Some(name) => {
                let has_label =
                    |item: &Item| item.label.as_ref().is_some_and(|label| unraw(&label.name) == unraw(name));
                let value =
                    values.iter().find(|(item, _)| has_label(item)).map(|(_, value)| self.wrap_value(field, value));
                quote!(#name: #value)
            }
            None => {
                let (number, value) = (Literal::usize_unsuffixed(index), self.wrap_value(field, &values[index].1));
                quote!(#number: #value)
            }
        });
        let (type_name, variant_name) = (&ty.name, ty.is_enum.then_some(&variant.name).into_iter());
        Some(quote!(#type_name #(::#variant_name)* { #(#fields),* }))
    }
}

impl Field {
    /// Returns the field's name in a struct expression or pattern. `index` is its position in its variant.
    pub(super) fn emit_member(&self, index: usize) -> TokenStream {
        self.name
            .as_ref()
            .map_or_else(|| Literal::usize_unsuffixed(index).into_token_stream(), |name| mark_generated(name))
    }
}

/// Returns the method `span` of `ty`, if that has `#[spanned]`.
fn define_span_method(ty: &DeclaredType) -> Option<TokenStream> {
    let arms = ty.variants.iter().filter_map(|variant| {
        let member = variant.fields.last()?.emit_member(variant.fields.len() - 1);
        let name = ty.is_enum.then(|| mark_generated(&variant.name)).into_iter();
        Some(quote!(Self #(::#name)* { #member: ref __span, .. } => __span.start..__span.end,))
    });
    let (declarations, names) = (ty.generics.iter().map(|it| &it.declaration), ty.generics.iter().map(|it| &it.name));
    (ty.is_spanned && !ty.variants.is_empty()).then(|| {
        let name = mark_generated(&ty.name);
        quote! {
            impl<#(#declarations),*> #name<#(#names),*> {
                /// The span of the alternative that has built this value.
                #[inline]
                #[must_use]
                pub fn span(&self) -> __rt::Range<__rt::usize> { match *self { #(#arms)* } }
            }
        }
    })
}

/// Returns `T` if `ty` is `Option<T>`.
fn option_argument(ty: &Ty) -> Option<TokenStream> {
    let ty = parse_syn(&ty.tokens).ok()?;
    let option = last_segment(without_parentheses(&ty)).filter(|segment| segment.ident == "Option")?;
    let syn::PathArguments::AngleBracketed(arguments) = &option.arguments else { return None };
    Some(print_syn(arguments.args.first()?))
}

fn docs_or_else(docs: TokenStream, otherwise: impl FnOnce() -> String) -> TokenStream {
    if !docs.is_empty() {
        return docs;
    }
    let text = otherwise();
    quote!(#[doc = #text])
}

/// Formats `text` as a Markdown code span. A literal of the grammar may contain backticks.
fn format_as_code(text: &str) -> String {
    let fence = "`".repeat(text.matches('`').count() + 1);
    format!("{fence} {text} {fence}")
}
