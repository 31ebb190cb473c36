//! Emits what `#[visitor]` adds: the traits `Visit` and `VisitMut`, and the functions that walk the fields of each declared type.

use super::declared::{DeclaredType, DeclaredTypes};
use crate::base::Map;
use crate::diagnostic::{Diagnostic, Diagnostics, Location};
use crate::grammar::Grammar;
use crate::rust::{
    Generic, Walk, ident, last_segment, mark_generated, parse_syn, print_syn, to_snake_case, unraw, walk_type,
};
use proc_macro2::{Literal, TokenStream};
use quote::quote;
use syn::{GenericArgument, PathArguments, Type};

/// The standard types that iterate over their first type argument, by shared and by mutable reference.
const SEQUENCE_TYPES: [&str; 3] = ["Vec", "VecDeque", "LinkedList"];

/// One of the two traits.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Access {
    Shared,
    Mutable,
}

impl Access {
    fn trait_name(self) -> &'static str {
        if self == Access::Mutable { "VisitMut" } else { "Visit" }
    }

    /// Returns the name of the function for `ty` that starts with `verb`.
    fn format_function_name(self, verb: &str, ty: &DeclaredType) -> String {
        format!("{verb}_{}{}", to_snake_case(&unraw(&ty.name)), if self == Access::Mutable { "_mut" } else { "" })
    }

    fn emit_reference(self) -> TokenStream {
        if self == Access::Mutable { quote!(&mut) } else { quote!(&) }
    }
}

struct VisitorWriter<'a> {
    declared: &'a DeclaredTypes,
    grammar: &'a Grammar,
    access: Access,
    /// The generics of all declared types together.
    generics: &'a [Generic],
    diagnostics: &'a mut Diagnostics,
}

impl DeclaredTypes {
    /// Returns both traits with their functions, if the header has `#[visitor]`.
    pub fn emit_visitors(&self, grammar: &Grammar, diagnostics: &mut Diagnostics) -> Option<TokenStream> {
        let location = grammar.options.visitor?;
        if self.types.is_empty() && diagnostics.errors.is_empty() {
            let diagnostic = Diagnostic::new(location, "`#[visitor]` walks declared types, but no rule declares one");
            diagnostics.error(diagnostic.help("write `-> enum Name` or `-> struct Name` on a rule"));
        }
        diagnostics.check(self.check_visitor_names(grammar))?;
        let generics = &self.collect_generics(&grammar.header.generics);
        let emit = |access| VisitorWriter { declared: self, grammar, access, generics, diagnostics }.emit_trait();
        Some(TokenStream::from_iter([Access::Shared, Access::Mutable].map(emit)))
    }

    /// Checks that no two items of the module have the name of a trait or of a `walk` function.
    fn check_visitor_names(&self, grammar: &Grammar) -> Result<(), Diagnostic> {
        let mut owners = Map::<String, String>::default();
        for access in [Access::Shared, Access::Mutable] {
            owners.insert(access.trait_name().to_owned(), "a trait".to_owned());
        }
        for (ty, access) in self.types.iter().flat_map(|ty| [(ty, Access::Shared), (ty, Access::Mutable)]) {
            let name = access.format_function_name("walk", ty);
            if let Some(first) = owners.insert(name.clone(), format!("the function for `{}`", ty.name)) {
                let message =
                    format!("`#[visitor]` would give the name `{name}` to {first} and to that for `{}`", ty.name);
                return Err(Diagnostic::new(ty.name.span(), message).help("rename one of the two types"));
            }
        }
        let entry_points = grammar.entries.iter().map(|&rule| (&grammar.rules[rule].ident, "a `pub` rule"));
        for (name, item) in self.types.iter().map(|ty| (&ty.name, "a type")).chain(entry_points) {
            if let Some(owner) = owners.get(&unraw(name)) {
                let message = format!("`#[visitor]` adds {owner}, named `{name}`, so {item} cannot have that name");
                return Err(Diagnostic::new(name.span(), message));
            }
        }
        Ok(())
    }
}

impl VisitorWriter<'_> {
    fn emit_trait(mut self) -> TokenStream {
        let (access, reference) = (self.access, self.access.emit_reference());
        let trait_name = ident(access.trait_name());
        let declarations = Vec::from_iter(self.generics.iter().map(|generic| &generic.declaration));
        let names = Vec::from_iter(self.generics.iter().map(|generic| &generic.name));
        let (mut methods, mut functions) = (TokenStream::new(), TokenStream::new());
        for ty in self.declared.types.iter() {
            let [visit, walk] = ["visit", "walk"].map(|verb| ident(&access.format_function_name(verb, ty)));
            let (type_name, arguments) = (mark_generated(&ty.name), ty.generics.iter().map(|generic| &generic.name));
            let node_type = quote!(#reference #type_name<#(#arguments),*>);
            let method_docs = format!("Visits a `{}`. By default it calls [`{walk}`].", unraw(&ty.name));
            let body = self.emit_walk(ty);
            methods.extend(quote! {
                #[doc = #method_docs]
                fn #visit(&mut self, node: #node_type) { #walk(self, node) }
            });
            functions.extend(quote! {
                /// Passes the values in the fields of `node` to `visitor`, in the order of the fields.
                pub fn #walk<#(#declarations),*>(
                    visitor: &mut (impl #trait_name<#(#names),*> + ?::core::marker::Sized),
                    node: #node_type,
                ) {
                    _ = &visitor;
                    #body
                }
            });
        }
        let verb = if access == Access::Mutable { "changes" } else { "reads" };
        let docs = format!(
            "A traversal that {verb} the declared types. A method that calls no `walk` function skips a subtree."
        );
        quote!(#[doc = #docs] pub trait #trait_name<#(#declarations),*> { #methods } #functions)
    }

    /// Returns the expression that passes the fields of `node`, which has the type `ty`, to `visitor`.
    fn emit_walk(&mut self, ty: &DeclaredType) -> TokenStream {
        let (type_name, mut arms) = (mark_generated(&ty.name), TokenStream::new());
        for variant in &ty.variants {
            let (mut patterns, mut statements) = (TokenStream::new(), TokenStream::new());
            let alternative = &self.grammar.alternatives[variant.alternatives[0]];
            let scopes = [&self.grammar.rules[alternative.rule].rust_attributes, &alternative.rust_attributes];
            let location = scopes.iter().all(|scope| !scope.allows_unused).then_some(alternative.location);
            for (index, field) in variant.fields.iter().enumerate() {
                let Ok(field_type) = parse_syn(&self.declared.stored_type(field)) else { continue };
                let local = ident(&format!("__field{index}"));
                let Some(statement) = self.emit_visit(&field_type, &quote!(#local), location) else {
                    continue;
                };
                let member = field.emit_member(index);
                patterns.extend(quote!(#member: #local,));
                statements.extend(statement);
            }
            let variant_name = ty.is_enum.then(|| mark_generated(&variant.name)).into_iter();
            arms.extend(quote!(#type_name #(::#variant_name)* { #patterns .. } => { #statements }));
        }
        if ty.variants.is_empty() { quote!() } else { quote!(match node { #arms }) }
    }

    /// Returns the statements that visit each declared type in `value`, a reference to a `ty`, or `None` if there is none to
    /// visit. `location` is that of the alternative, unless warnings are allowed there.
    fn emit_visit(&mut self, ty: &Type, value: &TokenStream, location: Option<Location>) -> Option<TokenStream> {
        if let Some(id) = self.declared.find_by_syntax(ty) {
            let visit = ident(&self.access.format_function_name("visit", &self.declared.types[id]));
            return Some(quote!(visitor.#visit(#value);));
        }
        let (is_shared, reference, item) =
            (self.access == Access::Shared, self.access.emit_reference(), quote!(__item));
        let mut visit = |ty: &Type, value: &TokenStream| self.emit_visit(ty, value, location);
        let for_each = |items: TokenStream, body: TokenStream| quote!(for __item in #items { #body });
        let (name, arguments) = split_path(ty);
        match (ty, name.as_str(), &arguments[..]) {
            (Type::Paren(inner), ..) => visit(&inner.elem, value),
            (Type::Tuple(tuple), ..) => {
                let members = (0..).map(Literal::usize_unsuffixed);
                let parts =
                    tuple.elems.iter().zip(members).filter_map(|(ty, it)| visit(ty, &quote!((#reference #value.#it))));
                parts.reduce(|earlier, next| quote!(#earlier #next))
            }
            (Type::Array(syn::TypeArray { elem, .. }) | Type::Slice(syn::TypeSlice { elem, .. }), ..) => {
                Some(for_each(value.clone(), visit(elem, &item)?))
            }
            (Type::Reference(inner), ..) if is_shared || inner.mutability.is_some() => {
                visit(&inner.elem, &quote!((#reference **#value)))
            }
            (_, "Box", [inner, ..]) => visit(inner, &quote!((#reference **#value))),
            (_, "Rc" | "Arc", [inner, ..]) if is_shared => visit(inner, &quote!((&**#value))),
            (_, "Rc" | "Arc", [inner, ..]) => {
                let (body, ty) = (visit(inner, &item)?, self.declared.insert_generics(&print_syn(ty)));
                Some(quote!(if let __rt::Some(__item) = <#ty>::get_mut(#value) { #body }))
            }
            (_, "Option", [inner]) => {
                let body = visit(inner, &item)?;
                Some(quote!(if let __rt::Some(__item) = #value { #body }))
            }
            (_, name, [inner, ..]) if SEQUENCE_TYPES.contains(&name) => {
                Some(for_each(value.clone(), visit(inner, &item)?))
            }
            (_, "BTreeSet" | "HashSet", [inner, ..]) if is_shared => {
                Some(for_each(value.clone(), visit(inner, &item)?))
            }
            (_, "BTreeMap" | "HashMap", [key, entry, ..]) => {
                let key = is_shared.then(|| visit(key, &quote!(__item.0))).flatten();
                let entry = visit(entry, &quote!(__item.1));
                (key.is_some() || entry.is_some()).then(|| for_each(value.clone(), quote!(#key #entry)))
            }
            _ => {
                self.warn_of_hidden_types(ty, location);
                None
            }
        }
    }

    /// Warns if `ty`, which `Visit` cannot enter, mentions a declared type.
    fn warn_of_hidden_types(&mut self, ty: &Type, location: Option<Location>) {
        let Some(location) = location.filter(|_| self.access == Access::Shared) else { return };
        let (outer, _) = split_path(ty);
        let Ok(mut ty) = parse_syn(&print_syn(ty)) else { return };
        walk_type(&mut ty, &mut |inner| {
            let Some(id) = self.declared.find_by_syntax(inner) else { return Walk::Enter };
            let outer = if outer.is_empty() { "this type".to_owned() } else { format!("`{outer}`") };
            let message = format!("`#[visitor]` does not visit the `{}` inside {outer}", self.declared.types[id].name);
            let help =
                "it enters only tuples, arrays, `Option`, pointers and standard collections; declare a struct instead";
            self.diagnostics.warn(Diagnostic::new(location, message).help(help));
            Walk::Skip
        });
    }
}

/// Returns the last name of the path `ty` with its type arguments. Any other type has an empty name.
fn split_path(ty: &Type) -> (String, Vec<&Type>) {
    let Some(segment) = last_segment(ty) else { return Default::default() };
    let PathArguments::AngleBracketed(arguments) = &segment.arguments else {
        return (unraw(&segment.ident), Vec::new());
    };
    let types = arguments.args.iter().filter_map(|it| if let GenericArgument::Type(ty) = it { Some(ty) } else { None });
    (unraw(&segment.ident), types.collect())
}
