//! `rules!`, and how the parts that it defines reach the grammar that includes them.
//!
//! A procedural macro sees only its own input. So a part is a `macro_rules!` that appends its chunks of declarations to
//! its input, and passes that to the next macro in a chain. For `include a; include b;`, `grammar!` causes these calls:
//!
//! ```text
//! a!       { $ {b} {grammar} (RUNTIME) {SOURCE} }
//! b!       { $ {grammar} (RUNTIME) {SOURCE} [CHUNKS OF a] }
//! grammar! { $ (RUNTIME) {SOURCE} [CHUNKS OF a] [CHUNKS OF b] }
//! ```

use crate::base::Set;
use crate::diagnostic::Diagnostic;
use crate::rust::{ident, is_punct, map_spans, mark_generated, parenthesise_fragments, regroup};
use crate::syntax::{self, Chunk, IncludeSplit, PartHeader, SyntaxCursor};
use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};
use std::collections::BTreeSet;
use std::hash::{DefaultHasher, Hash, Hasher};

/// The input of `grammar!` or `rules!`, after its `cfg` conditions are evaluated and its includes are fetched.
pub struct MacroInput {
    /// The path of the `boxwood` crate.
    pub runtime: TokenStream,
    source: TokenStream,
    /// The chunks of each `include`.
    parts: Vec<Group>,
}

/// Returns the complete input, or in `Err` the macro calls that must be expanded first. Those call `macro_name` again.
pub fn gather(input: TokenStream, macro_name: &str) -> Result<MacroInput, TokenStream> {
    let mut trees = input.into_iter().peekable();
    let has_parts = trees.next_if(|tree| is_punct(Some(tree), '$')).is_some();
    let Some(TokenTree::Group(runtime)) = trees.next() else { return Err(TokenStream::new()) };
    let runtime = runtime.stream();
    if has_parts {
        let mut groups = trees.filter_map(|tree| if let TokenTree::Group(group) = tree { Some(group) } else { None });
        let source = groups.next().map(|source| source.stream()).unwrap_or_default();
        return Ok(MacroInput { runtime, source, parts: groups.collect::<Vec<_>>() });
    }
    let (source, macro_name) = (trees.collect::<TokenStream>(), ident(macro_name));
    let macro_name = quote!(#runtime::__private::#macro_name);
    if let Some(syntax::CfgSplit { condition, if_true, if_false }) = syntax::split_on_first_condition(&source) {
        let (if_true, if_false) = (if_true.into_iter(), if_false.into_iter());
        return Err(quote! {
            #(#[cfg(#condition)] #macro_name! { (#runtime) #if_true })*
            #(#[cfg(not(#condition))] #macro_name! { (#runtime) #if_false })*
        });
    }
    match &syntax::split_at_includes(&mut SyntaxCursor::new(source.clone())).paths[..] {
        [] => Ok(MacroInput { runtime, source, parts: Vec::new() }),
        [first, others @ ..] => Err(quote!(#first! { $ #({#others})* {#macro_name} (#runtime) {#source} })),
    }
}

impl MacroInput {
    /// Returns the source, with each `include` replaced by its chunks.
    pub fn expand_includes(&self) -> TokenStream {
        if self.parts.is_empty() {
            return self.source.clone();
        }
        // Hygiene would hide the header's arguments from a part's actions, so the part takes the header's context.
        let scope = match syntax::parse_header(&mut SyntaxCursor::new(self.source.clone())) {
            Ok(header) => header.arguments.first().map_or(header.name.span(), |first| first.label.name.span()),
            Err(_) => Span::call_site(),
        };
        let (mut grammar, mut seen) = (TokenStream::new(), Set::default());
        let IncludeSplit { runs, .. } = syntax::split_at_includes(&mut SyntaxCursor::new(self.source.clone()));
        for (index, run) in runs.into_iter().enumerate() {
            grammar.extend(run);
            let chunks = self.collect_chunks(index, &mut seen);
            grammar.extend(resolve_all_at(quote!(#(#chunks)*), scope));
        }
        grammar
    }

    /// Generates the `macro_rules!` that represents the part.
    pub fn generate_part_macro(&self) -> Result<TokenStream, Diagnostic> {
        let cursor = &mut SyntaxCursor::new(self.source.clone());
        let PartHeader { docs, visibility, name } = syntax::parse_part_header(cursor)?;
        let semicolon = cursor.previous_location().first;
        let (crate_id, mut hasher) = (syntax::current_crate_id(), DefaultHasher::new());
        let start = name.span().start();
        (&crate_id, name.span().file(), start.line, start.column).hash(&mut hasher);
        let location_hash = hasher.finish();
        self.source.to_string().hash(&mut hasher);
        let hash = hasher.finish();

        let included = self.parts.iter().flat_map(|part| Chunk::collect_unseen(part, &mut Set::default()));
        let included_ids =
            String::from_iter(BTreeSet::from_iter(included.map(|chunk| format!(" {}", chunk.part_id()))));
        let (mut chunks, mut seen) = (Vec::new(), Set::default());
        for (index, run) in syntax::split_at_includes(cursor).runs.into_iter().enumerate() {
            let body = Group::new(Delimiter::Brace, run.into_iter().map(protect_fragments).collect());
            chunks.push(Chunk { id: format!("{hash:016x} {index}{included_ids}"), crate_id: crate_id.clone(), body });
            chunks.extend(self.collect_chunks(index, &mut seen));
        }
        let chunks = escape_for_macro_body(quote!(#(#chunks)*), semicolon);
        // The whole expansion of a grammar descends from this macro. While its name and location are unchanged, rustc's
        // incremental build checks only what an edit touched. But an exported macro is at its crate's root, so its name
        // must be unique.
        let is_exported = visibility.to_string() == "pub";
        let suffix = if is_exported { hash } else { location_hash };
        let unique = Ident::new(&format!("__part_{}_{suffix:016x}", syntax::unraw(&name)), semicolon);
        let export = is_exported.then(|| quote!(#[macro_export]));
        let misuse = format!("`{name}` is a part of a grammar: write `include {name};` inside `boxwood::grammar!`");
        let misuse = quote!(::core::compile_error! { #misuse });
        let definition = quote_spanned! {semicolon=>
            macro_rules! #unique {
                ($dollar:tt { $($next:tt)* } $($rest:tt)*) => { $($next)*! { $dollar $($rest)* [#chunks] } };
                ($($other:tt)*) => { #misuse };
            }
        };
        let reexport = mark_generated(&quote!(#visibility use #unique as #name;));
        Ok(quote! {
            #[doc(hidden)]
            #export
            #definition
            #docs
            #[doc(inline)]
            #reexport
        })
    }

    /// Returns the unseen chunks of the include at `index`, if there is one.
    fn collect_chunks(&self, index: usize, seen: &mut Set<String>) -> Vec<Chunk> {
        self.parts.get(index).map(|part| Chunk::collect_unseen(part, seen)).unwrap_or_default()
    }
}

/// Parenthesises the fragments in an action or attribute, whose tokens are rebuilt as they pass through the chain.
fn protect_fragments(tree: TokenTree) -> TokenTree {
    match tree {
        TokenTree::Group(group) if matches!(group.delimiter(), Delimiter::Brace | Delimiter::Bracket) => {
            regroup(&group, parenthesise_fragments(group.stream()))
        }
        other => other,
    }
}

/// Escapes `tokens` for a `macro_rules!` body, where `$` must come from an argument and `crate` must be `$crate`.
fn escape_for_macro_body(tokens: TokenStream, definition: Span) -> TokenStream {
    let trees = tokens.into_iter().collect::<Vec<_>>();
    let mut body = TokenStream::new();
    for (index, tree) in trees.iter().enumerate() {
        let starts_path = is_punct(trees.get(index + 1), ':') && !is_punct(trees[..index].last(), '$');
        match tree {
            TokenTree::Group(group) => body.extend([regroup(group, escape_for_macro_body(group.stream(), definition))]),
            TokenTree::Punct(punct) if punct.as_char() == '$' => body.extend(quote_spanned!(definition=> $dollar)),
            TokenTree::Ident(word) if starts_path && word == "crate" => {
                body.extend(quote_spanned!(word.span()=> $#word))
            }
            _ => body.extend([tree.clone()]),
        }
    }
    body
}

/// Returns `tokens` with their locations unchanged, and with the hygiene of `scope`.
fn resolve_all_at(tokens: TokenStream, scope: Span) -> TokenStream {
    map_spans(tokens, &|tree| match tree {
        TokenTree::Ident(word) if word == "$crate" => word.span(),
        _ => tree.span().resolved_at(scope),
    })
}
