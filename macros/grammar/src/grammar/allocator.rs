//! `#[allocator(NAME)]`: the header argument that allocates the vectors and boxes of a grammar's values.

use crate::diagnostic::{Diagnostic, find_similar};
use crate::rust::{
    Walk, edit_type, first_segment, name_elided_lifetimes, parse_syn, print_syn, unraw, without_parentheses,
};
use crate::syntax::{Header, SyntaxCursor};
use proc_macro2::TokenStream;
use quote::quote;
use syn::Type;

/// The header argument that `#[allocator]` names.
#[derive(Clone)]
pub struct Allocator {
    /// The argument's index in `Header::arguments`.
    pub argument_index: usize,
    /// The argument's type, spelled so that it is valid in a struct field: no lifetime is elided.
    pub ty: TokenStream,
    /// The `Bump` of `&'a Bump`, if it is a path without generic arguments.
    ///
    /// Such a path may hide a lifetime parameter, as `bump_scope::Bump` does, which Rust rejects in a field. So
    /// generated code refers to it by the alias `__Arena`, in which any hidden lifetime is `'static`.
    arena_path: Option<TokenStream>,
}

impl Allocator {
    /// Parses the attribute's argument, which is the name of one of the arguments of `header`.
    pub(super) fn parse(cursor: &mut SyntaxCursor, header: &Header) -> Result<Allocator, Diagnostic> {
        let name = cursor.expect_ident("the name of a header argument")?;
        let names: Vec<String> = header.arguments.iter().map(|argument| unraw(&argument.label.name)).collect();
        let Some(argument_index) = names.iter().position(|other| *other == unraw(&name)) else {
            let help = match find_similar(&unraw(&name), names.iter().map(String::as_str)) {
                Some(other) => format!("did you mean `{other}`?"),
                None => format!("declare it, as in `mod {}<'a>({name}: &'a bump_scope::Bump);`", header.name),
            };
            return Err(Diagnostic::new(name.span(), format!("the header has no argument `{name}`")).help(help));
        };
        let ty = name_elided_lifetimes(header.arguments[argument_index].ty.clone(), "input");
        let arena_path = match parse_syn(&ty).as_ref().map(without_parentheses) {
            Ok(Type::Reference(reference)) if reference.mutability.is_some() => {
                let message = format!("an allocator must be `Clone`, but `{name}` is a mutable reference");
                return Err(Diagnostic::new(name.span(), message).help("declare it as a shared reference"));
            }
            Ok(Type::Reference(reference)) if may_hide_lifetime(&reference.elem, header) => {
                Some(print_syn(&reference.elem))
            }
            _ => None,
        };
        let allocator = Allocator { argument_index, ty, arena_path };
        Ok(Allocator { ty: allocator.substitute_alias(&allocator.ty), ..allocator })
    }

    /// Returns `ty` with the alias `__Arena` in place of each occurrence of the arena's path.
    pub fn substitute_alias(&self, ty: &TokenStream) -> TokenStream {
        let Some(path) = self.arena_path.as_ref().map(TokenStream::to_string) else { return ty.clone() };
        edit_type(ty, &mut |ty| {
            if print_syn(ty).to_string() != path {
                return Walk::Enter;
            }
            *ty = syn::parse_quote!(__Arena);
            Walk::Skip
        })
    }

    /// Returns the definition of `__Arena`, if `ty` uses it. Lifetime elision in the function type supplies `'static`.
    pub fn define_alias(&self) -> Option<TokenStream> {
        let path = self.arena_path.as_ref()?;
        Some(quote!(type __Arena = <fn(&'static ()) -> #path as __rt::ast::Returns>::Output;))
    }
}

/// Whether `ty` is a path that has no generic arguments and does not start with a generic parameter of `header`.
fn may_hide_lifetime(ty: &Type, header: &Header) -> bool {
    let Type::Path(path) = ty else { return false };
    let is_generic = first_segment(ty)
        .is_some_and(|segment| header.generics.iter().any(|generic| segment.ident == generic.name.to_string()));
    !is_generic && path.qself.is_none() && path.path.segments.iter().all(|segment| segment.arguments.is_none())
}
