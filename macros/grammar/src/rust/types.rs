//! Searches and edits Rust types. Tokens that are not a valid type stay unchanged, for rustc to report.

use super::code::substitute;
use super::syn_bridge::{parse_syn, parse_type_and_rest, print_syn, reveal_expressions};
use super::tokens::{is_punct, regroup, unraw};
use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::parse::Parser;
use syn::punctuated::Punctuated;
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, Lifetime, NamedArg, PathSegment, ReturnType, Token, Type};

/// Whether a traversal descends into the current type.
#[derive(PartialEq, Eq)]
pub enum Walk {
    Enter,
    Skip,
}

/// Calls `visit` on `ty` and on the types inside it, outermost first.
pub fn walk_type(ty: &mut Type, visit: &mut dyn FnMut(&mut Type) -> Walk) {
    Walker { visit }.visit_type_mut(ty);
}

/// Parses `ty`, applies `walk_type`, and returns the resulting tokens.
pub fn edit_type(ty: &TokenStream, visit: &mut dyn FnMut(&mut Type) -> Walk) -> TokenStream {
    let Ok(mut parsed) = parse_syn(ty) else { return ty.clone() };
    walk_type(&mut parsed, visit);
    print_syn(&parsed)
}

struct Walker<'a> {
    visit: &'a mut dyn FnMut(&mut Type) -> Walk,
}

impl VisitMut for Walker<'_> {
    fn visit_type_mut(&mut self, ty: &mut Type) {
        if (self.visit)(ty) == Walk::Enter {
            visit_mut::visit_type_mut(self, ty);
        }
    }

    fn visit_macro_mut(&mut self, call: &mut syn::Macro) {
        call.tokens = edit_macro_arguments(&call.tokens, Delimiter::None, &mut |ty| self.visit_type_mut(ty));
    }

    fn visit_expr_mut(&mut self, _: &mut Expr) {}
}

/// Applies `edit` to everything in a macro's `arguments` that parses as a type.
fn edit_macro_arguments(arguments: &TokenStream, delimiter: Delimiter, edit: &mut dyn FnMut(&mut Type)) -> TokenStream {
    let mut edited = TokenStream::new();
    let mut rest = arguments.clone();
    loop {
        if let Ok((mut ty, after)) = parse_type_and_rest.parse2(rest.clone()) {
            edit(&mut ty);
            ty.to_tokens(&mut edited);
            rest = after;
            continue;
        }
        let mut trees = rest.into_iter();
        match trees.next() {
            Some(TokenTree::Group(group)) => {
                edited.extend([regroup(&group, edit_macro_arguments(&group.stream(), group.delimiter(), edit))])
            }
            // The length of an array is an expression.
            Some(tree) if delimiter == Delimiter::Bracket && is_punct(Some(&tree), ';') => {
                edited.extend([tree].into_iter().chain(trees));
                return edited;
            }
            Some(tree) => edited.extend([tree]),
            None => return edited,
        }
        rest = trees.collect();
    }
}

pub fn is_unit(ty: &TokenStream) -> bool {
    let mut trees = ty.clone().into_iter();
    let Some(TokenTree::Group(group)) = trees.next() else { return false };
    group.delimiter() == Delimiter::Parenthesis && group.stream().is_empty() && trees.next().is_none()
}

pub fn without_parentheses(ty: &Type) -> &Type {
    match ty {
        Type::Paren(inner) => without_parentheses(&inner.elem),
        _ => ty,
    }
}

/// Returns the first segment of `ty`, if it is a relative path without a qualified self type.
pub fn first_segment(ty: &Type) -> Option<&PathSegment> {
    match ty {
        Type::Path(ty) if ty.qself.is_none() && ty.path.leading_colon.is_none() => ty.path.segments.first(),
        _ => None,
    }
}

/// The `Vec<T>` of `std::vec::Vec<T>`.
pub fn last_segment(ty: &Type) -> Option<&PathSegment> {
    match ty {
        Type::Path(ty) => ty.path.segments.last(),
        _ => None,
    }
}

/// Replaces each name in `types` by its type, wherever the name starts a path in `ty`.
pub fn substitute_in_type(ty: &TokenStream, types: &[(String, TokenStream)]) -> TokenStream {
    if types.is_empty() {
        return ty.clone();
    }
    let Ok(mut parsed) = parse_syn(ty) else { return substitute(ty.clone(), types) };
    walk_type(&mut parsed, &mut |ty| {
        let name = first_segment(ty).map(|segment| unraw(&segment.ident));
        if !types.iter().any(|(parameter, _)| Some(parameter) == name.as_ref()) {
            return Walk::Enter;
        }
        *ty = Type::Verbatim(substitute(print_syn(ty), types));
        Walk::Skip
    });
    reveal_expressions(parsed.into_token_stream(), &|expression| substitute(expression, types))
}

/// Gives each `&T` and `'_` in `ty` the name `lifetime`, except where Rust's elision rules for function types apply.
pub fn name_elided_lifetimes(ty: TokenStream, lifetime: &str) -> TokenStream {
    let Ok(mut parsed) = parse_syn(&ty) else { return ty };
    LifetimeNamer { name: &format!("'{lifetime}") }.visit_type_mut(&mut parsed);
    print_syn(&parsed)
}

struct LifetimeNamer<'a> {
    name: &'a str,
}

impl LifetimeNamer<'_> {
    /// Names the lifetimes of `result` only if no parameter can supply one. Any type but a primitive may hide a
    /// lifetime.
    fn visit_signature(&mut self, parameters: &Punctuated<NamedArg, Token![,]>, result: &mut ReturnType) {
        if parameters.iter().all(|parameter| is_primitive(&parameter.ty)) {
            self.visit_return_type_mut(result);
        }
    }
}

fn is_primitive(ty: &Type) -> bool {
    const NAMES: &str = "bool char f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize";
    first_segment(ty).is_some_and(|segment| NAMES.split(' ').any(|name| segment.ident == name))
}

impl VisitMut for LifetimeNamer<'_> {
    fn visit_type_reference_mut(&mut self, reference: &mut syn::TypeReference) {
        reference.lifetime.get_or_insert_with(|| Lifetime::new(self.name, Span::call_site()));
        visit_mut::visit_type_reference_mut(self, reference);
    }

    fn visit_lifetime_mut(&mut self, lifetime: &mut Lifetime) {
        if lifetime.ident == "_" {
            *lifetime = Lifetime::new(self.name, lifetime.span());
        }
    }

    fn visit_type_fn_ptr_mut(&mut self, function: &mut syn::TypeFnPtr) {
        self.visit_signature(&function.inputs, &mut function.output);
    }

    fn visit_parenthesized_generic_arguments_mut(&mut self, function: &mut syn::ParenthesizedGenericArguments) {
        self.visit_signature(&function.inputs, &mut function.output);
    }

    fn visit_macro_mut(&mut self, call: &mut syn::Macro) {
        call.tokens = edit_macro_arguments(&call.tokens, Delimiter::None, &mut |ty| self.visit_type_mut(ty));
    }

    fn visit_expr_mut(&mut self, _: &mut Expr) {}
}
