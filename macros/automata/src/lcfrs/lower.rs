//! Converts every alternative into clauses. An ordinary rule becomes a nonterminal of one component.

use crate::base::{Idx, IndexVec, index_type};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Alternative, AlternativeId, ComponentRef, Grammar, RuleId, Symbol, TokenId};
use crate::rsm::{self, RuleNodeId};

/// An ordinary alternative with more rules than this is binarised. Otherwise its nullable rules would multiply its
/// clauses, and its ambiguous ones the parser's time.
const MAX_DAUGHTERS: usize = 3;

index_type! {
    /// The rules come first, with their own indices, then the start symbols, and then the helpers.
    SourceId;
}

pub type Sources = IndexVec<SourceId, SourceNonterminal>;

/// A nonterminal before normalisation.
pub struct SourceNonterminal {
    pub origin: Origin,
    pub components: usize,
    pub clauses: Vec<SourceClause>,
}

/// The part of the grammar that a nonterminal stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Rule(RuleId),
    Start(RuleId),
    /// A helper that derives the non-empty sequences of children which lead to a state of the alternative's automaton.
    /// It has no node in a tree.
    Prefix(AlternativeId, RuleNodeId),
}

/// A clause before normalisation.
pub struct SourceClause {
    /// The alternative that this clause completes; `None` for a start symbol or a helper.
    pub alternative: Option<AlternativeId>,
    /// The tokens and daughters, in the order of a tree's children.
    pub children: Vec<SourceChild>,
    pub daughters: Vec<SourceId>,
    /// The components. Each `ComponentRef::item` is an index into `children`.
    pub head: Vec<Vec<ComponentRef>>,
}

/// A child of a clause as it was written.
#[derive(Clone, Copy)]
pub enum SourceChild {
    Token(TokenId),
    /// An index into `daughters`.
    Daughter(usize),
}

pub fn lower(grammar: &Grammar) -> Result<Sources, Diagnostic> {
    let source = |origin, components| SourceNonterminal { origin, components, clauses: Vec::new() };
    let mut sources: Sources =
        grammar.rules.enumerate().map(|(id, rule)| source(Origin::Rule(id), rule.components)).collect();
    for &rule in &grammar.entries {
        let clauses = vec![SourceClause::new(None, None, &[Symbol::Rule(rule)])];
        sources.push(SourceNonterminal { clauses, ..source(Origin::Start(rule), 1) });
    }
    for (id, alternative) in grammar.alternatives.enumerate() {
        let rule = SourceId(alternative.rule.0);
        if let Some(clause) = as_single_clause(id, alternative) {
            sources[rule].clauses.push(clause);
            continue;
        }
        // The automaton is deterministic, so each sequence of children has one derivation.
        let nodes = rsm::RuleDfa::new(grammar, &[id])?.nodes;
        let mut prefixes = IndexVec::<RuleNodeId, Option<SourceId>>::filled(None, nodes.len());
        for (state, node) in nodes.enumerate() {
            let is_target = state.0 > 0 || nodes.iter().any(|node| node.edges.iter().any(|edge| edge.1 == state));
            let mut prefix = |sources: &mut Sources, state| {
                *prefixes[state].get_or_insert_with(|| sources.push(source(Origin::Prefix(id, state), 1)))
            };
            let state_prefix = is_target.then(|| Some(prefix(&mut sources, state)));
            for left_prefix in (state.0 == 0).then_some(None).into_iter().chain(state_prefix) {
                for &(symbol, target) in &node.edges {
                    let target = prefix(&mut sources, target);
                    sources[target].clauses.push(SourceClause::new(None, left_prefix, &[symbol]));
                }
                if !node.finishes.is_empty() {
                    sources[rule].clauses.push(SourceClause::new(Some(id), left_prefix, &[]));
                }
            }
        }
    }
    Ok(sources)
}

/// Returns `alternative` as one clause, if it was written as a clause or needs no binarisation.
fn as_single_clause(id: AlternativeId, alternative: &Alternative) -> Option<SourceClause> {
    let (mut symbols, mut child_of_item) = (Vec::new(), Vec::new());
    for item in &alternative.items {
        child_of_item.push(symbols.len());
        item.expr.for_each_symbol(false, &mut |symbol, _| symbols.push(symbol));
    }
    let clause = SourceClause::new(Some(id), None, &symbols);
    let Some(head) = &alternative.head else {
        return (alternative.is_plain() && clause.daughters.len() <= MAX_DAUGHTERS).then_some(clause);
    };
    let renumber = |reference: &ComponentRef| ComponentRef { item: child_of_item[reference.item], ..*reference };
    Some(SourceClause {
        head: head.iter().map(|pieces| pieces.iter().map(renumber).collect::<Vec<_>>()).collect(),
        ..clause
    })
}

impl Origin {
    pub fn rule(self, grammar: &Grammar) -> RuleId {
        match self {
            Origin::Rule(rule) | Origin::Start(rule) => rule,
            Origin::Prefix(alternative, _) => grammar.alternatives[alternative].rule,
        }
    }
}

impl SourceClause {
    pub fn size(&self) -> usize {
        self.head.iter().map(|pieces| pieces.len() + 1).sum()
    }

    /// Returns a clause of one component, whose children are `prefix` and then `symbols`.
    fn new(alternative: Option<AlternativeId>, prefix: Option<SourceId>, symbols: &[Symbol]) -> SourceClause {
        let (mut daughters, mut children) =
            (Vec::from_iter(prefix), Vec::from_iter(prefix.map(|_| SourceChild::Daughter(0))));
        for &symbol in symbols {
            children.push(match symbol {
                Symbol::Token(token) => SourceChild::Token(token),
                Symbol::Rule(rule) => {
                    daughters.push(SourceId::new(rule.index()));
                    SourceChild::Daughter(daughters.len() - 1)
                }
            });
        }
        let head = vec![(0..children.len()).map(|item| ComponentRef { item, component: 0 }).collect::<Vec<_>>()];
        SourceClause { alternative, children, daughters, head }
    }
}
