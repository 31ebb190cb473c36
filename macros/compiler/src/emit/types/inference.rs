//! Infers which fields of declared types are boxed, and which generics the types take, from the types as written.

use super::declared::{DeclaredTypeId, DeclaredTypes, Field};
use super::ty::Ty;
use crate::base::{IndexVec, find_sccs};
use crate::rust::{CodeUsage, Generic, Walk, edit_type, first_segment, last_segment, parse_syn, unraw, walk_type};
use proc_macro2::TokenStream;
use quote::quote;

/// The standard types that keep their contents on the heap.
const INDIRECT_TYPES: [&str; 10] =
    ["Vec", "Box", "Rc", "Arc", "VecDeque", "LinkedList", "BTreeMap", "BTreeSet", "HashMap", "HashSet"];

/// Which occurrences of one type in another count.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Containment {
    /// Only those that are not behind a pointer, and so affect the size.
    Inline,
    Anywhere,
}

impl DeclaredTypes {
    fn fields(&self, ty: DeclaredTypeId) -> impl Iterator<Item = &Field> {
        self.types[ty].variants.iter().flat_map(|variant| &variant.fields)
    }

    /// Returns the declared type that `ty` names. A path of several segments names some other type.
    pub(super) fn find_by_syntax(&self, ty: &syn::Type) -> Option<DeclaredTypeId> {
        let is_bare = matches!(ty, syn::Type::Path(ty) if ty.path.segments.len() == 1);
        let name = first_segment(ty).filter(|_| is_bare)?;
        self.ids_by_name.get(&unraw(&name.ident)).copied()
    }

    /// Returns the declared types that occur in the types of `fields`.
    fn find_mentioned<'a>(
        &self,
        fields: impl IntoIterator<Item = &'a Field>,
        containment: Containment,
    ) -> Vec<DeclaredTypeId> {
        let mut found = Vec::new();
        for field in fields {
            let Ok(mut ty) = parse_syn(&field.ty.tokens) else { continue };
            walk_type(&mut ty, &mut |ty| {
                match self.find_by_syntax(ty) {
                    Some(declared) => found.push(declared),
                    None if containment == Containment::Inline && is_indirect(ty) => return Walk::Skip,
                    None => {}
                }
                Walk::Enter
            });
        }
        found
    }

    /// Boxes each field through which a type contains itself inline, which would make its size infinite.
    pub(super) fn box_cyclic_fields(&mut self) {
        let inline_types: IndexVec<DeclaredTypeId, _> =
            self.types.ids().map(|ty| self.find_mentioned(self.fields(ty), Containment::Inline)).collect();
        for component in find_sccs(inline_types.len(), |ty: DeclaredTypeId| &inline_types[ty][..]).groups {
            for &ty in &component {
                let is_on_cycle = |field| {
                    self.find_mentioned([field], Containment::Inline)
                        .iter()
                        .any(|contained| component.contains(contained))
                };
                let are_on_cycle: Vec<bool> = self.fields(ty).map(is_on_cycle).collect();
                let fields = self.types[ty].variants.iter_mut().flat_map(|variant| &mut variant.fields);
                for (field, is_on_cycle) in fields.zip(are_on_cycle) {
                    field.is_boxed = is_on_cycle;
                }
            }
        }
    }

    /// Gives each type `'input` and those of the `header`'s generics that its fields mention, directly or through other
    /// declared types.
    pub(super) fn infer_generics(&mut self, header: &[Generic]) {
        let mentioned_types: IndexVec<DeclaredTypeId, _> =
            self.types.ids().map(|ty| self.find_mentioned(self.fields(ty), Containment::Anywhere)).collect();
        // The types of a strongly connected component all mention each other. Any other type that they mention comes
        // earlier.
        for component in find_sccs(mentioned_types.len(), |ty: DeclaredTypeId| &mentioned_types[ty][..]).groups {
            let mut usage = CodeUsage::default();
            for &ty in &component {
                for field in self.fields(ty) {
                    usage.add(&self.stored_type(field));
                }
                for inherited in mentioned_types[ty].iter().flat_map(|&used| &self.types[used].generics) {
                    usage.add(&inherited.name);
                }
            }
            let generics = select_generics(header, &usage);
            for &ty in &component {
                self.types[ty].generics = generics.clone();
            }
        }
    }

    /// Returns the generics that any declared type takes, in the order of `header`.
    pub(super) fn collect_generics(&self, header: &[Generic]) -> Vec<Generic> {
        let mut usage = CodeUsage::default();
        self.types.iter().flat_map(|ty| &ty.generics).for_each(|generic| usage.add(&generic.name));
        select_generics(header, &usage)
    }

    /// Applies `insert_generics` to `ty`, and updates its key.
    pub fn add_generics(&self, ty: &mut Ty) {
        if self.types.iter().any(|ty| !ty.generics.is_empty()) {
            *ty = Ty::new(self.insert_generics(&ty.tokens));
        }
    }

    /// Returns `ty` with generic arguments after each bare name of a declared type.
    pub(super) fn insert_generics(&self, ty: &TokenStream) -> TokenStream {
        edit_type(ty, &mut |ty| {
            let generics = self.find_by_syntax(ty).map_or(&[][..], |declared| &self.types[declared].generics);
            if generics.is_empty() || first_segment(ty).is_some_and(|name| !name.arguments.is_none()) {
                return Walk::Enter;
            }
            let names = generics.iter().map(|generic| &generic.name);
            *ty = syn::Type::Verbatim(quote!(#ty<#(#names),*>));
            Walk::Skip
        })
    }
}

/// Returns those of `'input` and the `header`'s generics that `usage` has, without their bounds on the others.
fn select_generics(header: &[Generic], usage: &CodeUsage) -> Vec<Generic> {
    let input = Generic::input();
    let candidates = [&input].into_iter().chain(header.iter().filter(|it| !it.is_input()));
    let (taken, left_out): (Vec<&Generic>, Vec<&Generic>) = candidates.partition(|generic| generic.is_used_by(usage));
    taken.iter().map(|generic| generic.without_bounds_on(&left_out)).collect()
}

/// Whether the size of `ty` is independent of the types in it.
fn is_indirect(ty: &syn::Type) -> bool {
    matches!(ty, syn::Type::Reference(_) | syn::Type::Ptr(_) | syn::Type::FnPtr(_))
        || last_segment(ty).is_some_and(|segment| INDIRECT_TYPES.iter().any(|name| segment.ident == name))
}
