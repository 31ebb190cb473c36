//! Chooses the unit productions that are never reduced at run time (Pager, "Eliminating unit productions from LR
//! parsers", 1977).
//!
//! An *elided* production leaves no event in the log. A tree cursor restores its node from the symbol that the parent
//! expects and the symbol of the stored child, so at most one path of elided productions may join any two symbols:
//!
//! ```text
//! value = atom | path;    both are elided
//! atom  = name;           elided
//! path  = name;           kept, or `value` would reach `name` along two paths
//! ```

use super::Reducers;
use crate::base::{BitSet, IndexVec};
use crate::grammar::Grammar;
use crate::lr::{Bnf, NonterminalId, NonterminalKind, ProductionId, Role, Sym};

/// Bounds the number of pairs of nonterminals that elided productions join, since each pair has an entry in a table.
const MAX_PATHS_PER_NONTERMINAL: usize = 64;

/// Returns the elided productions of `bnf`. Each has one rule as its right side, no reducer and no deferred branch trace.
///
/// The set is empty under an explicit `height` limit, which counts every rule.
pub fn find_elided_productions(grammar: &Grammar, bnf: &Bnf, reducers: &Reducers) -> BitSet<ProductionId> {
    let mut elided = BitSet::empty(bnf.productions.len());
    if grammar.options.height.is_some() {
        return elided;
    }
    let mut parents = IndexVec::<NonterminalId, Vec<NonterminalId>>::filled(Vec::new(), bnf.nonterminals.len());
    let (mut children, mut paths_left) = (parents.clone(), MAX_PATHS_PER_NONTERMINAL * bnf.nonterminals.len());
    for (id, production) in bnf.productions.enumerate() {
        let (parent, &[Sym::Nonterminal(child)]) = (production.lhs, &production.rhs[..]) else { continue };
        if !matches!(bnf.nonterminals[child].kind, NonterminalKind::Rule(_))
            || matches!(production.role, Role::Accept | Role::Tail(_))
            || reducers.is_deferred(&production.role)
            || reducers.of(grammar, bnf, id).is_some()
        {
            continue;
        }
        let (ancestors, descendants) = (find_reachable(&parents, vec![parent]), find_reachable(&children, vec![child]));
        let path_count = ancestors.len() * descendants.len();
        // The new edge adds a second path or a cycle if one of `ancestors` already reaches one of `descendants`.
        if path_count <= paths_left && !ancestors.intersects(&find_reachable(&parents, descendants.iter().collect())) {
            parents[child].push(parent);
            children[parent].push(child);
            paths_left -= path_count;
            elided.insert(id);
        }
    }
    elided
}

/// Numbers the tokens first, and then the nonterminals.
pub fn get_symbol_index(bnf: &Bnf, symbol: Sym) -> usize {
    match symbol {
        Sym::Token(token) => token.index(),
        Sym::Nonterminal(nonterminal) => bnf.token_count + nonterminal.index(),
    }
}

/// Returns the vertices that `edges` lead to from those in `pending`, which are included.
fn find_reachable(
    edges: &IndexVec<NonterminalId, Vec<NonterminalId>>,
    mut pending: Vec<NonterminalId>,
) -> BitSet<NonterminalId> {
    let mut reached = BitSet::empty(edges.len());
    while let Some(vertex) = pending.pop() {
        if reached.insert(vertex) {
            pending.extend(&edges[vertex]);
        }
    }
    reached
}
