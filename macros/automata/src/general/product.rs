//! The product of the rules' automata and the LR automaton.
//!
//! The symbols to the left of a position in a tree determine the LR state there. So a state that pairs a position in a box
//! with that LR state can omit exactly the shifts and reductions that precedence has removed from the LR parser.
//!
//! For `e = e "+" e | "1"` with `left "+"`, the call after `"+"` gets a copy of the box of `e` that cannot shift `"+"`.

use super::indices::{IndexedTokens, indexed_token_of};
use super::machine::{Rsm, RsmCall, RsmState, RsmStateId};
use crate::base::{Idx, IndexVec, Interner};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, RuleId, Symbol, TokenSet};
use crate::lr;
use crate::rsm::{Finish, RuleDfa, RuleNodeId};

const MAX_EDGES: usize = 3_000_000;

/// A state of the product: a node of a rule's automaton, in one context of the LR automaton.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct ProductKey {
    rule: RuleId,
    /// `None` for the start state, which must differ from the target of a loop back to the first node.
    node: Option<RuleNodeId>,
    context: Option<lr::StateId>,
}

/// In the result, the start states do not yet have the lowest indices.
pub fn build_product(
    grammar: &Grammar,
    boxes: &IndexVec<RuleId, RuleDfa>,
    indexed_tokens: IndexedTokens,
    automaton: Option<&lr::Automaton>,
) -> Result<Rsm, Diagnostic> {
    let mut keys = Interner::<RsmStateId, ProductKey>::default();
    let start = |(index, &rule)| {
        keys.intern(ProductKey { rule, node: None, context: automaton.map(|_| lr::StateId::new(index)) })
    };
    let entries = grammar.entries.iter().enumerate().map(start).collect::<Vec<_>>();
    let (mut states, mut edge_count) = (IndexVec::new(), 0);
    while let Some(ProductKey { rule, node, context }) = keys.nth(states.len()) {
        let (is_start, node, lr_state) =
            (node.is_none(), &boxes[rule].nodes[node.unwrap_or(RuleNodeId(0))], automaton.zip(context));
        edge_count += node.edges.len();
        if edge_count > MAX_EDGES {
            let diagnostic = Diagnostic::new(
                grammar.header.name.span(),
                "this grammar is too large for a general engine with precedence",
            );
            return Err(diagnostic.help("use an LR engine, or write the precedence into the rules"));
        }
        let mut new = RsmState { is_start, ..RsmState::new(rule) };
        for &(symbol, target) in &node.edges {
            let indexed_token = if let Symbol::Token(token) = symbol { indexed_token_of(grammar, token) } else { None };
            let symbol =
                indexed_token.map_or(symbol, |indexed_token| Symbol::Token(indexed_tokens[indexed_token].token));
            if let (Some((automaton, state)), Symbol::Token(token)) = (lr_state, symbol)
                && !automaton.states[state].actions.shifts.contains(token)
            {
                if automaton.states[state].actions.nonassoc_errors.contains(token) && indexed_token.is_none() {
                    new.nonassoc_tokens.push(token);
                }
                continue;
            }
            let after = lr_state.and_then(|(automaton, state)| automaton.target(state, symbol.into()));
            let return_state = keys.intern(ProductKey { rule, node: Some(target), context: after });
            match (symbol, indexed_token) {
                (_, Some(indexed_token)) => new.indexed_shifts.push((indexed_token, return_state)),
                (Symbol::Token(token), _) => new.shifts.push((token, return_state)),
                (Symbol::Rule(rule), _) => new
                    .calls
                    .push(RsmCall { callee: keys.intern(ProductKey { rule, node: None, context }), return_state }),
            }
        }
        let completion = |finish: &Finish| {
            let forbidden = lr_state.and_then(|(automaton, state)| find_forbidden_tokens(automaton, state, finish));
            (finish.alternative, forbidden.unwrap_or_else(|| grammar.empty_token_set()))
        };
        states.push(RsmState { completions: node.finishes.iter().map(completion).collect::<Vec<_>>(), ..new });
    }
    Ok(Rsm { states, box_count: 0, entries, indexed_tokens })
}

/// The tokens on which precedence has removed the reduction of `finish` from the LR state `id`.
fn find_forbidden_tokens(automaton: &lr::Automaton, id: lr::StateId, finish: &Finish) -> Option<TokenSet> {
    let state = &automaton.states[id];
    let mut forbidden: Option<TokenSet> = None;
    for (&(production, slot), (_, kept)) in automaton.core(id).completed.iter().zip(&state.actions.reductions) {
        let production = &automaton.bnf.productions[production];
        if production.role.alternative() == Some(finish.alternative) && production.level == finish.level {
            let removed = state.lookaheads[slot].difference(kept);
            match &mut forbidden {
                Some(tokens) => _ = tokens.union_with(&removed),
                None => forbidden = Some(removed),
            }
        }
    }
    forbidden
}
