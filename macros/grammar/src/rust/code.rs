//! Searches and edits unparsed Rust code, such as an action.

use super::fragments::parenthesise_fragments;
use super::tokens::{ends_with_macro_name, ends_with_pair, is_punct, regroup, starts_with_pair, unraw};
use crate::base::Set;
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::quote;

/// The names and the control flow that a piece of code uses.
#[derive(Default)]
pub struct CodeUsage {
    /// The lifetimes, and the identifiers that could start a path.
    names: Set<String>,
    pub calls_macro: bool,
    /// Whether the code contains `?` or `return`.
    pub returns_early: bool,
}

impl CodeUsage {
    pub fn of(code: &TokenStream) -> CodeUsage {
        let mut usage = CodeUsage::default();
        usage.add(code);
        usage
    }

    pub fn add(&mut self, code: &TokenStream) {
        let trees = code.clone().into_iter().collect::<Vec<_>>();
        for (index, tree) in trees.iter().enumerate() {
            let before = &trees[..index];
            match tree {
                TokenTree::Group(group) => {
                    self.calls_macro |= ends_with_macro_name(before);
                    self.add(&group.stream());
                }
                TokenTree::Ident(ident) if ident == "return" => self.returns_early = true,
                TokenTree::Ident(ident) if is_punct(before.last(), '\'') => {
                    self.names.insert(format!("'{}", unraw(ident)));
                }
                TokenTree::Ident(ident) if !ends_with_pair(before, [':', ':']) => {
                    self.names.insert(unraw(ident));
                }
                TokenTree::Punct(punct) if punct.as_char() == '?' => self.returns_early = true,
                _ => {}
            }
        }
    }

    pub fn has_name(&self, name: &Ident) -> bool {
        self.names.contains(&unraw(name))
    }

    /// Whether the code uses the lifetime `name`, which includes its `'`.
    pub fn has_lifetime(&self, name: &str) -> bool {
        self.names.contains(name)
    }

    /// Whether the code uses a lifetime other than `'static`.
    pub fn borrows(&self) -> bool {
        self.names.iter().any(|name| name.starts_with('\'') && name != "'static")
    }

    /// Whether `self` and `other` have a name in common.
    pub fn overlaps(&self, other: &CodeUsage) -> bool {
        !self.names.is_disjoint(&other.names)
    }
}

/// Takes the trees before an identifier, the identifier, and the trees after it. Returns `None` to keep it.
type TokenReplacement<'a> = &'a dyn Fn(&[TokenTree], &Ident, &[TokenTree]) -> Option<TokenStream>;

/// Replaces identifiers at any depth.
fn replace_idents(code: TokenStream, replacement: TokenReplacement) -> TokenStream {
    let trees = code.into_iter().collect::<Vec<_>>();
    let mut result = Vec::new();
    for (index, tree) in trees.iter().enumerate() {
        match tree {
            TokenTree::Group(group) => result.push(regroup(group, replace_idents(group.stream(), replacement))),
            TokenTree::Ident(ident) => match replacement(&trees[..index], ident, &trees[index + 1..]) {
                Some(tokens) => result.extend(tokens),
                None => result.push(tree.clone()),
            },
            _ => result.push(tree.clone()),
        }
    }
    result.into_iter().collect()
}

/// Turns every lifetime but `'static` into `'_`.
pub fn without_lifetimes(code: TokenStream) -> TokenStream {
    replace_idents(code, &|before, ident, _| (ident != "static" && is_punct(before.last(), '\'')).then(|| quote!(_)))
}

/// Replaces each name in `types` by its type, wherever the name starts a path.
pub fn substitute(code: TokenStream, types: &[(String, TokenStream)]) -> TokenStream {
    if types.is_empty() {
        return code;
    }
    replace_idents(parenthesise_fragments(code), &|before, ident, after| {
        let (_, ty) = types.iter().find(|(name, _)| *name == unraw(ident))?;
        let is_member = is_punct(before.last(), '.') && !ends_with_pair(before, ['.', '.']);
        if is_member || ends_with_pair(before, [':', ':']) || is_punct(before.last(), '\'') {
            None
        } else if starts_with_pair(after, [':', ':']) {
            Some(quote!(<#ty>))
        } else {
            Some(ty.clone())
        }
    })
}

/// Adjusts the `self` and `super` paths in `code` for use in a child module.
pub fn from_child_module(code: TokenStream) -> TokenStream {
    replace_idents(code, &|before, ident, _| {
        if ends_with_pair(before, [':', ':']) {
            None
        } else if ident == "self" {
            Some(TokenTree::from(Ident::new("super", ident.span())).into())
        } else {
            (ident == "super").then(|| quote!(super::#ident))
        }
    })
}

/// Prefixes `super::` to each path in `code` that starts with `name`, except where `name` is being declared.
pub fn qualify_name(code: TokenStream, name: &str) -> TokenStream {
    replace_idents(code, &|before, ident, after| {
        let is_declaration = is_punct(after.first(), ':') && !is_punct(after.get(1), ':');
        (ident == name && !is_declaration && !ends_with_pair(before, [':', ':'])).then(|| quote!(super::#ident))
    })
}
