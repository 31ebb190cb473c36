//! Predicts which of a counterexample's two derivations `#[ordered]` would choose.

use crate::grammar::{AlternativeId, Grammar, Symbol};
use crate::lr::{Bnf, NonterminalKind};
use crate::search::counterexample::{Counterexample, Derivation, TreeEvent};
use std::cmp::Reverse;

/// A rule or token in the tree that the user sees, which omits the helper nonterminals.
struct VisibleNode {
    symbol: Symbol,
    alternative: Option<AlternativeId>,
    /// The end position, in tokens.
    end: usize,
    children: Vec<VisibleNode>,
}

/// Returns the index of the derivation that wins, or `None` if the two visible trees are equal.
pub fn predict_ordered_choice(grammar: &Grammar, bnf: &Bnf, example: &Counterexample) -> Option<usize> {
    let [one, other] = example.derivations.each_ref().map(|derivation| build_visible_tree(bnf, derivation));
    let (one, other) = (one?, other?);
    let mut pending = vec![[&one, &other]];
    while let Some(nodes) = pending.pop() {
        let [Some(first), Some(second)] = nodes.map(|node| node.alternative) else { continue };
        if first != second {
            let rank = |id: AlternativeId| (Reverse(grammar.alternatives[id].preference), id);
            return Some(usize::from(rank(second) < rank(first)));
        }
        let mut mentions = Vec::new();
        grammar.alternatives[first].for_each_symbol(&mut |symbol, _| mentions.push(symbol));
        let rank =
            |child: &VisibleNode| (mentions.iter().position(|&symbol| symbol == child.symbol), Reverse(child.end));
        let [ours, theirs] = nodes.map(|node| &node.children);
        if let Some((our, their)) = ours.iter().zip(theirs).find(|(our, their)| rank(our) != rank(their)) {
            return Some(usize::from(rank(their) < rank(our)));
        }
        if ours.len() != theirs.len() {
            return Some(usize::from(theirs.len() > ours.len()));
        }
        pending.extend(ours.iter().zip(theirs).rev().map(<[&VisibleNode; 2]>::from));
    }
    None
}

fn build_visible_tree(bnf: &Bnf, derivation: &Derivation) -> Option<VisibleNode> {
    let (mut siblings, mut outer, mut end) = (Vec::new(), Vec::new(), 0);
    let rule_of = |production| match bnf.nonterminals[bnf.productions[production].lhs].kind {
        NonterminalKind::Rule(rule) => Some(rule),
        _ => None,
    };
    for event in &derivation.events {
        match *event {
            TreeEvent::Token(token) => {
                end += 1;
                siblings.push(VisibleNode {
                    symbol: Symbol::Token(token),
                    alternative: None,
                    end,
                    children: Vec::new(),
                });
            }
            TreeEvent::Open { production, .. } if rule_of(production).is_some() => {
                outer.push(std::mem::take(&mut siblings))
            }
            TreeEvent::Close { production, .. } => {
                let Some(rule) = rule_of(production) else { continue };
                let children = std::mem::replace(&mut siblings, outer.pop()?);
                let alternative = bnf.productions[production].role.alternative();
                siblings.push(VisibleNode { symbol: Symbol::Rule(rule), alternative, end, children });
            }
            TreeEvent::Open { .. } | TreeEvent::ConflictPoint => {}
        }
    }
    siblings.pop()
}
