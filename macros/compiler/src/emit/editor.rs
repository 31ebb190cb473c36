//! Shows an editor the names of a grammar, as Rust that only rust-analyzer compiles.
//!
//! Each rule and token becomes an item, and each mention a path to it. Both keep the user's own identifiers, so definitions,
//! references, hover, rename and completion work as in Rust. It is made from the grammar as written, which has the names that
//! are half typed too.

use crate::base::Set;
use crate::rust::{Generics, cannot_be_raw, from_child_module, is_punct, map_spans, unraw};
use crate::syntax::{
    Alternative, Attribute, Declaration, Ending, Item, Name, Output, RuleDeclaration, SourceGrammar, Term,
};
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};

/// Collects an item for each declared name, and an expression for each use of one.
struct EditorItems<'a> {
    source: &'a SourceGrammar,
    declared: Set<String>,
    /// The names of the `pub` rules, which are functions and modules already.
    entry_points: Set<String>,
    items: TokenStream,
    mentions: TokenStream,
}

pub fn emit_editor_items(source: &SourceGrammar) -> TokenStream {
    let (declared, entry_points, items, mentions) = Default::default();
    let mut names = EditorItems { source, declared, entry_points, items, mentions };
    let indentation = source.header.attributes.iter().filter(|attribute| attribute.name == "indentation");
    for tree in indentation.filter_map(|attribute| attribute.arguments.as_ref()).flat_map(|group| group.stream()) {
        if let TokenTree::Ident(name) = tree {
            names.declare_item(&name, &[], None, &[]);
        }
    }
    source.declarations.iter().for_each(|declaration| names.declare(declaration));
    source.declarations.iter().for_each(|declaration| names.mention_all(declaration));
    let EditorItems { items, mentions, .. } = names;
    // rustc would parse what `cfg` removes, but not the input of a macro. So nothing here can fail a build.
    quote! {
        mod __editor {
            #[cfg(rust_analyzer)]
            super::__rt::verbatim! {
                #[allow(warnings, nonstandard_style)]
                mod mentions {
                    use super::super::*;
                    pub mod __grammar { use super::*; #items }
                    fn all() { #mentions }
                }
            }
        }
    }
}

/// Returns `tokens` without the spans of the user's source. An editor would otherwise show what it knows of them twice.
pub fn strip_spans(tokens: TokenStream) -> TokenStream {
    map_spans(tokens, &|_| Span::call_site())
}

impl EditorItems<'_> {
    fn declare(&mut self, declaration: &Declaration) {
        match declaration {
            Declaration::Token(token) => {
                if let Name::Ident(name) = &token.name {
                    self.declare_item(name, &token.attributes, token.ty.clone(), &[]);
                }
            }
            Declaration::Skip(skip) => {
                skip.name.iter().for_each(|name| self.declare_item(name, &skip.attributes, None, &[]))
            }
            Declaration::Rule(rule) if rule.visibility.is_some() => {
                if self.declared.insert(unraw(&rule.name)) {
                    let (name, copy) = (&rule.name, strip_spans(rule.name.clone().into_token_stream()));
                    self.entry_points.insert(unraw(name));
                    self.items.extend(quote!(pub use super::super::super::#copy;));
                }
            }
            Declaration::Rule(rule) => {
                let ty = rule.output.as_ref().map(|output| match output {
                    Output::Type(ty) => ty.clone(),
                    Output::Enum(name) | Output::Struct(name) => quote!(#name),
                });
                self.declare_item(&rule.name, &rule.attributes, ty, &rule.parameters);
            }
            Declaration::Pattern(_) | Declaration::Precedence { .. } => {}
        }
    }

    /// Declares `name` as a function that returns its value, since hovering over a function shows its type.
    fn declare_item(&mut self, name: &Ident, attributes: &[Attribute], ty: Option<TokenStream>, parameters: &[Ident]) {
        if cannot_be_raw(&unraw(name)) || !self.declared.insert(unraw(name)) {
            return;
        }
        let docs =
            attributes.iter().filter(|attribute| attribute.name == "doc").map(|it| strip_spans(it.tokens.clone()));
        let Generics { declarations, .. } = Generics::with_input(&self.source.header.generics, |_| true);
        let output = ty.map(|ty| quote!(-> #ty));
        let signature = strip_spans(quote!(<#declarations #(, #parameters)*>() #output));
        let signature = from_child_module(from_child_module(from_child_module(signature)));
        self.items.extend(quote!(#(#docs)* pub fn #name #signature { loop {} }));
    }

    fn mention_all(&mut self, declaration: &Declaration) {
        match declaration {
            Declaration::Precedence { levels, .. } => {
                for member in levels.iter().flat_map(|level| &level.members) {
                    match member {
                        Name::Ident(name) if self.declared.contains(&unraw(name)) => self.mention(name, &[]),
                        Name::Ident(name) => self.declare_item(name, &[], None, &[]),
                        Name::Text(_) => {}
                    }
                }
            }
            Declaration::Rule(rule) => {
                let parameters = &rule.parameters;
                self.mentions.extend(quote!(#(let #parameters = ();)*));
                rule.head.iter().flatten().for_each(|component| self.mention_tokens(component));
                rule.alternatives.iter().for_each(|alternative| self.mention_in_alternative(rule, alternative));
            }
            Declaration::Token(_) | Declaration::Skip(_) | Declaration::Pattern(_) => {}
        }
    }

    /// Mentions the tokens in a component of a clause's head. Its other names are variables.
    fn mention_tokens(&mut self, component: &[Item]) {
        for item in component {
            match &item.term {
                Term::Name(Name::Ident(name)) if self.declared.contains(&unraw(name)) => self.mention(name, &[]),
                _ => {}
            }
        }
    }

    fn mention_in_alternative(&mut self, rule: &RuleDeclaration, alternative: &Alternative) {
        let levels =
            alternative.attributes.iter().filter(|it| it.name == "prec").filter_map(|it| it.arguments.as_ref());
        for tree in levels.flat_map(|group| group.stream()) {
            if let TokenTree::Ident(name) = tree {
                self.mention(&name, &[]);
            }
        }
        alternative.items.iter().for_each(|item| self.mention_in_term(&item.term, &rule.parameters));
        if let (Ending::Builder(variant), Some(Output::Type(ty))) = (&alternative.ending, &rule.output)
            && variant != "Self"
        {
            let path = strip_spans(ty.clone().into_iter().take_while(|tree| !is_punct(Some(tree), '<')).collect());
            let path = from_child_module(from_child_module(path));
            self.mentions.extend(quote!(match loop {} { #path::#variant { .. } => {} _ => {} }));
        }
    }

    fn mention_in_term(&mut self, term: &Term, parameters: &[Ident]) {
        match term {
            Term::Name(Name::Ident(name)) | Term::Daughter(name, _) => self.mention(name, parameters),
            Term::Instance(name, arguments) => {
                self.mention(name, parameters);
                arguments.iter().for_each(|item| self.mention_in_term(&item.term, parameters));
            }
            Term::Group(choices) => {
                choices.iter().flatten().for_each(|item| self.mention_in_term(&item.term, parameters))
            }
            Term::Optional(inner) => self.mention_in_term(inner, parameters),
            Term::List { element, separator, .. } => {
                separator.iter().chain([element]).for_each(|inner| self.mention_in_term(inner, parameters));
            }
            Term::Name(Name::Text(_)) | Term::Span | Term::Text | Term::Start | Term::End | Term::Error => {}
        }
    }

    fn mention(&mut self, name: &Ident, parameters: &[Ident]) {
        if cannot_be_raw(&unraw(name)) {
            return;
        }
        self.mentions.extend(if parameters.contains(name) { quote!(#name;) } else { quote!(__grammar::#name;) });
        // Renaming it must reach the module too.
        if self.entry_points.contains(&unraw(name)) {
            self.mentions.extend(quote!(__grammar::#name::tree;));
        }
    }
}
