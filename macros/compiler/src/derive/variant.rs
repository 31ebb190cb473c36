//! Generates the builder of one variant. Its traits carry the error messages for a grammar that does not match the
//! fields.

use super::conversion::Conversion;
use super::input::{DeriveItem, Field, FieldSource, Variant};
use super::names::{builder_function, name_code};
use super::with;
use crate::rust::{generated_span, ident, relocate};
use crate::syntax::unraw;
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{quote, quote_spanned};

/// The trait that supplies a field with `#[ast(default)]`, whose slot may stay empty. `Heap` is as in the runtime's
/// builders. `Marker` keeps the impl for a vector in the grammar's allocator from overlapping with that for `Default`.
pub fn default_support() -> TokenStream {
    quote! {
        #[diagnostic::on_unimplemented(
            message = "`{T}` does not implement `Default`",
            label = "this leaves out a field of that type, which has `#[ast(default)]`"
        )]
        pub trait __OrDefault<T, Heap, Marker> {
            fn __value(self, _: Heap) -> T;
        }
        #[diagnostic::do_not_recommend]
        impl<T: ::core::default::Default, Heap> __OrDefault<T, Heap, ()> for () {
            #[inline]
            fn __value(self, _: Heap) -> T { T::default() }
        }
        extern crate alloc as __alloc;
        #[diagnostic::do_not_recommend]
        impl<T, A: ::core::alloc::Allocator + ::core::clone::Clone> __OrDefault<__alloc::vec::Vec<T, A>, (&A,), ((),)> for () {
            #[inline]
            fn __value(self, __heap: (&A,)) -> __alloc::vec::Vec<T, A> { __alloc::vec::Vec::new_in(A::clone(__heap.0)) }
        }
        #[diagnostic::do_not_recommend]
        impl<T, Heap> __OrDefault<T, Heap, ()> for (T,) {
            #[inline]
            fn __value(self, _: Heap) -> T { self.0 }
        }
    }
}

pub fn generate_builder(item: &DeriveItem, variant: &Variant, index: usize) -> TokenStream {
    let builder = VariantBuilder::new(item, variant, index);
    let (lookup, build) = (builder.generate_lookup(), builder.generate_build());
    let (DeriveItem { ty, predicates, .. }, VariantBuilder { name, generics, .. }) = (item, &builder);
    let function = builder_function(&variant.name, Span::call_site());
    let slots = nest_tuples(builder.slots.iter().map(|_| quote!(())));
    quote! {
        #[doc(hidden)]
        pub struct #name<T>(::core::marker::PhantomData<T>);

        impl<#generics> #ty where #predicates {
            #[doc(hidden)]
            #[inline]
            pub fn #function() -> (#name<Self>, #slots) { (#name(::core::marker::PhantomData), #slots) }
        }

        #lookup #build
    }
}

/// Returns `(a, (b, ()))` for the `parts` `a` and `b`.
fn nest_tuples(parts: impl DoubleEndedIterator<Item = TokenStream>) -> TokenStream {
    parts.rev().fold(quote!(()), |rest, part| quote!((#part, #rest)))
}

/// Generates the builder of one variant.
struct VariantBuilder<'a> {
    item: &'a DeriveItem,
    variant: &'a Variant,
    index: usize,
    name: Ident,
    /// The variant's name in messages.
    title: String,
    /// The type's generic parameters, each followed by a comma.
    generics: TokenStream,
    /// The fields that items can fill, each with its index.
    slots: Vec<(usize, &'a Field)>,
}

impl<'a> VariantBuilder<'a> {
    fn new(item: &'a DeriveItem, variant: &'a Variant, index: usize) -> Self {
        // In a tuple variant, a field with a default gets no slot if a required field follows it.
        let is_needed = |field: &Field| !field.is_optional && !matches!(field.source, FieldSource::Span);
        let has_slot = |&(field_index, field): &(usize, &Field)| match field.source {
            FieldSource::Span => false,
            _ => field.name.is_some() || !field.is_optional || !variant.fields[field_index..].iter().any(is_needed),
        };
        let declarations = item.generics.iter().map(|generic| &generic.declaration);
        VariantBuilder {
            item,
            variant,
            index,
            name: ident(&format!("__Builder{index}")),
            title: if variant.name == "Self" { unraw(&item.name) } else { format!("{}::{}", item.name, variant.name) },
            generics: quote!(#(#declarations,)*),
            slots: variant.fields.iter().enumerate().filter(has_slot).collect(),
        }
    }

    fn write_mismatch_message(&self) -> TokenStream {
        let title = &self.title;
        let names = self.slots.iter().filter_map(|(_, field)| field.name.as_ref().map(unraw)).collect::<Vec<_>>();
        if names.is_empty() {
            let (message, note) = (format!("`{title}` has no field left for this item"), self.write_count_note());
            return quote!(message = #message, label = "one value too many", note = #note);
        }
        let message = format!("`{title}` has no field for this item");
        let note = format!("the fields that take items are `{}`", names.join("`, `"));
        quote!(message = #message, label = "this needs a label that is the name of a field", note = #note)
    }

    fn write_count_note(&self) -> String {
        let most = self.slots.len();
        let count = match self.slots.iter().filter(|(_, field)| !field.is_optional).count() {
            1 if most == 1 => "1 value".to_owned(),
            least if least == most => format!("{most} values"),
            least => format!("{least} to {most} values"),
        };
        format!("it takes {count}: the labelled items, or with no labels all but the literals")
    }

    /// Generates the method `field`, which selects an item's slot and conversion from its position, label and type.
    fn generate_lookup(&self) -> TokenStream {
        let (DeriveItem { ty: own, predicates, .. }, VariantBuilder { name, generics, .. }) = (self.item, self);
        let (fields, message) = (ident(&format!("__Fields{}", self.index)), self.write_mismatch_message());
        let mut index = quote!(());
        let mut impls = TokenStream::new();
        for (position, &(field_index, field)) in self.slots.iter().enumerate() {
            let (free, key) = match field.name.as_ref().map(name_code) {
                Some(code) => (quote!(const __POSITION: ::core::primitive::usize), quote!(__POSITION, #code)),
                None => (quote!(const __LABEL: ::core::primitive::u64), quote!(#position, __LABEL)),
            };
            let ty = &field.ty;
            let how = match &field.source {
                FieldSource::With(function) => {
                    with::generate_conversion(self.item, ty, function, (self.index, field_index))
                }
                FieldSource::Parsed => Conversion::by_runtime(quote!([#ty; 0])),
                _ => Conversion::by_runtime(quote!((#ty,))),
            };
            let Conversion { items, outlives, ty: how, value, witness } = how;
            let plan = quote!((::core::marker::PhantomData<#index>, #how));
            impls.extend(quote! {
                #items
                #[diagnostic::do_not_recommend]
                impl<'__text: #outlives, #generics #free, __Value>
                    #fields<'__text, #key, __Value, #plan> for #name<#own> where #predicates
                {
                    const PLAN: #plan = (::core::marker::PhantomData, #value);
                    #witness
                }
            });
            index = quote!((#index,));
        }
        // Few variants have a `with` function, and the others should not pay compile time for its opaque types.
        let has_function = self.slots.iter().any(|(_, field)| matches!(field.source, FieldSource::With(_)));
        let (method, witness_type, witness) = match has_function {
            true => {
                let opaque = quote!(impl ::core::marker::Sized);
                (quote!(fn witness() -> #opaque {}), opaque, quote!(Self::witness()))
            }
            false => (quote!(), quote!(()), quote!(())),
        };
        let parameters = quote! {
            'text, const POSITION: ::core::primitive::usize, const LABEL: ::core::primitive::u64, Value, Plan
        };
        quote! {
            #[doc(hidden)]
            #[diagnostic::on_unimplemented(#message)]
            pub trait #fields<#parameters> { const PLAN: Plan; #method }
            #impls
            impl<T> #name<T> {
                #[doc(hidden)]
                #[inline]
                pub fn field<#parameters>(&self) -> (Plan, #witness_type)
                where Self: #fields<'text, POSITION, LABEL, Value, Plan> { (Self::PLAN, #witness) }
            }
        }
    }

    /// Generates the method `build`, which accepts the slots once each required one holds a `(value,)`.
    fn generate_build(&self) -> TokenStream {
        let (DeriveItem { ty: own, predicates, .. }, VariantBuilder { name, generics, title, .. }) = (self.item, self);
        let slot_type = |field_index: usize| ident(&format!("__Slot{field_index}"));
        let slot = |field_index: usize| ident(&format!("__slot{field_index}"));
        let (mut traits, mut bounds, mut values) = (TokenStream::new(), Vec::new(), Vec::new());
        let mut slotless_bounds = Vec::new();
        for (field_index, field) in self.variant.fields.iter().enumerate() {
            let (ty, slot_type, slot) = (&field.ty, slot_type(field_index), slot(field_index));
            let location =
                generated_span(ty.clone().into_iter().next().map_or_else(Span::call_site, |tree| tree.span()));
            let value = if matches!(field.source, FieldSource::Span) {
                let span = relocate(quote!(__span), location);
                quote_spanned!(location=> ::core::convert::From::from(#span.start..#span.end))
            } else if field.is_optional {
                let marker = ident(&format!("__Marker{field_index}"));
                let or_default = quote!(__OrDefault<#ty, __Heap, #marker>);
                bounds.push(quote!(#marker));
                if self.slots.iter().any(|slot| slot.0 == field_index) {
                    bounds.push(quote!(#slot_type: #or_default));
                    quote!(#slot.__value(__heap))
                } else {
                    slotless_bounds.push(quote!((): #or_default));
                    quote!(<() as #or_default>::__value((), __heap))
                }
            } else {
                let filled = ident(&format!("__Filled{}x{field_index}", self.index));
                let (which, note) = match field.name.as_ref().map(unraw) {
                    Some(name) => {
                        (name.clone(), format!("label an item `{name}:`, or give the field `#[ast(default)]`"))
                    }
                    None => (field_index.to_string(), self.write_count_note()),
                };
                let message = format!("the field `{which}` of `{title}` is left unfilled");
                traits.extend(quote! {
                    #[doc(hidden)]
                    #[diagnostic::on_unimplemented(message = #message, label = "no item fills it", note = #note)]
                    pub trait #filled<T> { fn __value(self) -> T; }
                    #[diagnostic::do_not_recommend]
                    impl<T> #filled<T> for (T,) { #[inline] fn __value(self) -> T { self.0 } }
                });
                bounds.push(quote!(#slot_type: #filled<#ty>));
                quote!(#slot.__value())
            };
            let number = Literal::usize_unsuffixed(field_index);
            values.push(field.name.as_ref().map_or_else(|| quote!(#number: #value), |name| quote!(#name: #value)));
        }
        let numbers = || self.slots.iter().map(|slot| slot.0);
        let pattern = nest_tuples(numbers().map(slot).map(|slot| quote!(#slot)));
        let slots = nest_tuples(numbers().map(slot_type).map(|slot| quote!(#slot)));
        let (type_name, variant) = (&self.item.name, &self.variant.name);
        let path = if variant == "Self" { quote!(#type_name) } else { quote!(#type_name::#variant) };
        quote! {
            #traits
            impl<#generics> #name<#own> where #predicates {
                #[doc(hidden)]
                #[inline]
                pub fn build<__Heap: ::core::marker::Copy, #(#bounds),*>(
                    self, #pattern: #slots, __span: ::core::ops::Range<::core::primitive::usize>, __heap: __Heap,
                ) -> #own where #(#slotless_bounds),* {
                    #path { #(#values),* }
                }
            }
        }
    }
}
