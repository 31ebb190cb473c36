//! Gives each occurrence of a token with an index, such as `a[i]`, a symbol of its own, and records how it binds or compares
//! the index of its graph edge.
//!
//! The occurrences in one sequence whose index names interleave, as in `a[i] b[j] c[i] d[j]`, form an *index group*. Groups
//! nest, so only the indices of one group are ever bound together.

use crate::base::{Idx, IndexVec, index_type};
use crate::grammar::{AlternativeId, Expr, Grammar, Item, Symbol, Token, TokenId};

index_type! {
    IndexedTokenId;
}

/// One occurrence in an index group.
#[derive(Clone, Copy)]
pub struct IndexedToken {
    pub token: TokenId,
    pub alternative: AlternativeId,
    /// The number of indices that the group has bound before this occurrence.
    pub bound_count: usize,
    /// The position among those of the index that the edge must have. With `None`, the edge's index is bound.
    pub compared_slot: Option<usize>,
    /// No later occurrence has the same index name.
    pub is_last_use: bool,
    /// The group's next occurrence.
    pub next: Option<IndexedTokenId>,
}

pub type IndexedTokens = IndexVec<IndexedTokenId, IndexedToken>;

/// Returns a copy of `grammar` in which each occurrence is a new token. Those follow the original tokens, in order.
pub fn rename_indexed_tokens(grammar: &Grammar) -> (Grammar, IndexedTokens) {
    let (mut copy, mut indexed_tokens) = (grammar.clone(), IndexedTokens::new());
    for id in grammar.alternatives.ids() {
        let mut renamer = Renamer { alternative: id, tokens: &mut copy.tokens, indexed_tokens: &mut indexed_tokens };
        renamer.rename_sequence(&mut copy.alternatives[id].items);
    }
    (copy, indexed_tokens)
}

/// The occurrence that `token` of the renamed grammar stands for.
pub fn indexed_token_of(grammar: &Grammar, token: TokenId) -> Option<IndexedTokenId> {
    token.index().checked_sub(grammar.tokens.len()).map(IndexedTokenId::new)
}

/// Replaces the indexed tokens of one alternative by symbols of their own.
struct Renamer<'a> {
    alternative: AlternativeId,
    tokens: &'a mut IndexVec<TokenId, Token>,
    indexed_tokens: &'a mut IndexedTokens,
}

/// An item with an index name.
struct Occurrence {
    item_index: usize,
    name: String,
    is_last: bool,
}

impl Renamer<'_> {
    fn rename_sequence(&mut self, items: &mut [Item]) {
        for group in find_groups(items) {
            let mut bound_names: Vec<String> = Vec::new();
            for Occurrence { item_index, name, is_last } in group {
                let Expr::Symbol(Symbol::Token(token)) = &mut items[item_index].expr else { continue };
                let (bound_count, compared_slot) =
                    (bound_names.len(), bound_names.iter().position(|other| *other == name));
                match compared_slot {
                    None => bound_names.push(name),
                    Some(slot) if is_last => _ = bound_names.remove(slot),
                    Some(_) => {}
                }
                self.indexed_tokens.push(IndexedToken {
                    token: *token,
                    alternative: self.alternative,
                    bound_count,
                    compared_slot,
                    is_last_use: is_last,
                    next: (!bound_names.is_empty()).then(|| IndexedTokenId::new(self.indexed_tokens.len() + 1)),
                });
                *token = self.tokens.push(self.tokens[*token].clone());
            }
        }
        items.iter_mut().for_each(|item| self.rename_expr(&mut item.expr));
    }

    fn rename_expr(&mut self, expr: &mut Expr) {
        match expr {
            Expr::Group(choices) => choices.iter_mut().for_each(|items| self.rename_sequence(items)),
            Expr::Optional(inner) => self.rename_expr(inner),
            Expr::List(list) => {
                std::iter::once(&mut list.element).chain(&mut list.separator).for_each(|it| self.rename_expr(it))
            }
            _ => {}
        }
    }
}

/// The index groups of a sequence. A name that occurs only once constrains nothing, and forms no group.
fn find_groups(items: &[Item]) -> Vec<Vec<Occurrence>> {
    let (mut open, mut closed) = (Vec::<Vec<Occurrence>>::new(), Vec::new());
    for (item_index, item) in items.iter().enumerate() {
        let Some(ident) = &item.index else { continue };
        let is_last = items[item_index + 1..].iter().all(|later| later.index.as_ref() != Some(ident));
        let name = ident.to_string();
        // The open groups that began after this name's group interleave with it.
        let first = open.iter().position(|group| group.iter().any(|other| other.name == name)).unwrap_or(open.len());
        let mut group = open.drain(first..).flatten().collect::<Vec<_>>();
        group.push(Occurrence { item_index, name, is_last });
        if !group.iter().all(|other| group.iter().any(|it| it.is_last && it.name == other.name)) {
            open.push(group);
        } else if group.len() > 1 {
            closed.push(group);
        }
    }
    closed
}
