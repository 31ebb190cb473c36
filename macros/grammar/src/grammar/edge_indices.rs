//! Checks the indices in `TOKEN[name]`, with which the tokens of a path query require graph edges with equal indices.

use super::{Alternative, EngineKind, Expr, Grammar, Item};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::syntax::{self, Term};
use proc_macro2::Ident;

/// Checks that each index name is confined to one sequence. It works on the syntax tree, so that the names in a rule
/// with parameters stay separate from those in its arguments.
pub fn check_scopes(items: &[syntax::Item]) -> Result<(), Diagnostic> {
    let mut scopes = IndexScopes::default();
    scopes.visit_sequence(items)?;
    let is_split = |name: &&Ident| scopes.all.iter().filter(|&other| other == name).count() > 1;
    scopes.singletons.iter().copied().find(is_split).map_or(Ok(()), |name| Err(reject_split_index(name)))
}

#[derive(Default)]
struct IndexScopes<'a> {
    /// The names in the sequences that enclose the current one.
    outer: Vec<&'a Ident>,
    all: Vec<&'a Ident>,
    /// The names that occur only once in their sequence.
    singletons: Vec<&'a Ident>,
}

impl<'a> IndexScopes<'a> {
    fn visit_sequence(&mut self, items: &'a [syntax::Item]) -> Result<(), Diagnostic> {
        let (names, outer_len) =
            (items.iter().filter_map(|item| item.index.as_ref()).collect::<Vec<_>>(), self.outer.len());
        if let Some(name) = names.iter().find(|name| self.outer.contains(name)) {
            return Err(reject_split_index(name));
        }
        self.singletons.extend(filter_singletons(&names));
        self.all.extend(&names);
        self.outer.extend(names);
        items.iter().try_for_each(|item| self.visit_term(&item.term))?;
        self.outer.truncate(outer_len);
        Ok(())
    }

    fn visit_term(&mut self, term: &'a Term) -> Result<(), Diagnostic> {
        match term {
            Term::Group(choices) => choices.iter().try_for_each(|items| self.visit_sequence(items)),
            _ => term.children().into_iter().try_for_each(|child| self.visit_term(child)),
        }
    }
}

fn filter_singletons<'a>(names: &[&'a Ident]) -> impl Iterator<Item = &'a Ident> {
    names.iter().copied().filter(|&name| names.iter().filter(|&&other| other == name).count() == 1)
}

fn reject_split_index(name: &Ident) -> Diagnostic {
    Diagnostic::new(name.span(), format!("the tokens with the index `{name}` must be in one sequence"))
        .help("each choice of a group is a sequence of its own; write the choices out, or use another name")
}

impl Grammar {
    /// Calls `visit` on the items of each alternative, and on the items of each choice of each group.
    pub fn each_sequence<'g>(&'g self, visit: &mut dyn FnMut(&'g Alternative, &'g [Item])) {
        fn within<'g>(expr: &'g Expr, visit: &mut dyn FnMut(&'g [Item])) {
            match expr {
                Expr::Group(choices) => choices.iter().for_each(|items| visit_sequence(items, visit)),
                Expr::Optional(inner) => within(inner, visit),
                Expr::List(list) => {
                    std::iter::once(&list.element).chain(&list.separator).for_each(|it| within(it, visit))
                }
                _ => {}
            }
        }
        fn visit_sequence<'g>(items: &'g [Item], visit: &mut dyn FnMut(&'g [Item])) {
            visit(items);
            items.iter().for_each(|item| within(&item.expr, visit));
        }
        for alternative in self.alternatives.iter() {
            visit_sequence(&alternative.items, &mut |items| visit(alternative, items));
        }
    }

    /// Returns the first edge index in the grammar. A grammar that has one can only query graphs.
    pub fn find_edge_index(&self) -> Option<&Ident> {
        let mut first = None;
        self.each_sequence(&mut |_, items| first = first.or(items.iter().find_map(|item| item.index.as_ref())));
        first
    }

    /// Whether the grammar has a lexer state or an empty token, neither of which is defined on a graph.
    pub fn needs_text(&self) -> bool {
        self.options.state.is_some() || self.tokens.iter().any(|token| token.is_empty())
    }
}

pub fn check_runs_on_graphs(grammar: &Grammar, diagnostics: &mut Diagnostics) {
    let Some(name) = grammar.find_edge_index() else { return };
    let reject =
        |what: &str| Diagnostic::new(name.span(), format!("an index in brackets is for path queries, which {what}"));
    if grammar.options.engine != EngineKind::Gll {
        let help = "add that to the module; if this was meant as an optional part, write `(…)?`";
        diagnostics.error(reject("need `#[engine(gll)]`").help(help));
    } else if grammar.needs_text() {
        diagnostics.error(reject("cannot have `#[state]` or empty tokens"));
    } else if grammar.options.has_repair() {
        diagnostics.error(reject("have no text for `#[repair]` or `#[lossless]`"));
    }
}

pub fn warn_singleton_indices(grammar: &Grammar, diagnostics: &mut Diagnostics) {
    grammar.each_sequence(&mut |alternative, items| {
        let names = items.iter().filter_map(|item| item.index.as_ref()).collect::<Vec<_>>();
        // One warning suffices: a misspelt name makes the correctly spelt one a singleton too.
        if let Some(name) =
            filter_singletons(&names).last().filter(|_| !grammar.rules[alternative.rule].rust_attributes.allows_unused)
        {
            let message = format!("no other token has the index `{name}`, so this one takes any index");
            let help = "give its partner the same name, or remove the brackets";
            diagnostics.warn(Diagnostic::new(name.span(), message).help(help));
        }
    });
}
