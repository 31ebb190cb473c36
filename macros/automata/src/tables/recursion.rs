//! Finds the tail calls of right-recursive chains. A document ignores them when it compares stacks, so that an edit in a
//! chain stays local.

use super::Frames;
use super::builders::Lists;
use crate::base::{BitSet, IndexVec, find_sccs};
use crate::grammar::Grammar;
use crate::lr::{Automaton, Bnf, NonterminalId, NonterminalKind, Production, ProductionId, StateId, Sym};
use boxwood_tables::lr::{self as stored, TailState};

/// Returns a record for each state, or none at all if the grammar has no right recursion.
pub fn tail_states(grammar: &Grammar, automaton: &Automaton, frames: &Frames, lists: &mut Lists) -> Vec<TailState> {
    let bnf = &automaton.bnf;
    // A chain consists only of rules or only of helpers. A `height` limit counts every rule, so then no rule is a tail
    // call.
    let recursive = find_recursive_productions(bnf, |production| {
        let &Sym::Nonterminal(last) = production.rhs.last()? else { return None };
        let makes_node = is_rule(bnf, production.lhs);
        (makes_node == is_rule(bnf, last) && !(makes_node && grammar.options.height.is_some())).then_some(last)
    });
    if recursive.is_empty() {
        return Vec::new();
    }
    let tail_state = |state: StateId| {
        let kernel = &automaton.core(state).kernel;
        let is_recursive = |item| recursive.contains(bnf.items[item].0);
        let lhs_of = |item| stored::NonterminalId(bnf.production_of(item).lhs.0);
        let mut open = Vec::from_iter(kernel.iter().filter(|&&it| is_recursive(it)).map(|&it| lhs_of(it)));
        open.sort();
        open.dedup();
        let above_origin = frames.above_origin(kernel[0]);
        if !kernel.iter().all(|&it| frames.above_origin(it) == above_origin && open.contains(&lhs_of(it))) {
            open.clear();
        }
        let sole_reduction = match kernel[..] {
            [only] if is_recursive(only) && bnf.rest(only).is_empty() => Some(bnf.items[only].0),
            _ => None,
        };
        let sole_reduction = sole_reduction.map(|production| stored::ProductionId(production.0));
        TailState { open: lists.add(&open), pop_count: above_origin as usize, sole_reduction }
    };
    automaton.states.ids().map(tail_state).collect()
}

fn is_rule(bnf: &Bnf, nonterminal: NonterminalId) -> bool {
    matches!(bnf.nonterminals[nonterminal].kind, NonterminalKind::Rule(_))
}

/// Returns the productions whose `callee` leads back to their left side through other such calls.
fn find_recursive_productions(
    bnf: &Bnf,
    callee: impl Fn(&Production) -> Option<NonterminalId>,
) -> BitSet<ProductionId> {
    let callee = |production: ProductionId| callee(&bnf.productions[production]);
    let callees: IndexVec<NonterminalId, Vec<NonterminalId>> = bnf
        .nonterminals
        .iter()
        .map(|it| it.productions.iter().copied().filter_map(callee).collect::<Vec<_>>())
        .collect();
    let groups = find_sccs(callees.len(), |caller: NonterminalId| callees[caller].as_slice()).groups;
    let mut representatives: IndexVec<NonterminalId, NonterminalId> = callees.ids().collect();
    for group in &groups {
        group.iter().for_each(|&member| representatives[member] = group[0]);
    }
    let used = bnf.nonterminals.iter().flat_map(|nonterminal| &nonterminal.productions).copied();
    let leads_back = |&it: &ProductionId| {
        callee(it).is_some_and(|to| representatives[to] == representatives[bnf.productions[it].lhs])
    };
    BitSet::of(bnf.productions.len(), used.filter(leads_back))
}
