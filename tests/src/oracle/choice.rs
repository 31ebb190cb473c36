//! `#[ordered]` and `cheapest` from their definitions, as comparisons of whole trees.

use crate::model::{Expr, Model};
use std::cmp::{Ordering, Reverse};
use std::ops::Range;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Derivation {
    /// `r0`, or `"a"` with its quotes.
    pub name: String,
    pub span: Range<usize>,
    /// `None` for a token.
    pub alternative: Option<usize>,
    pub children: Vec<Derivation>,
}

impl Derivation {
    pub fn leaf(name: &str, span: Range<usize>, alternative: Option<usize>) -> Derivation {
        Derivation { name: name.to_owned(), span, alternative, children: Vec::new() }
    }

    /// This node with each combination of one tree for each child.
    pub fn with_child_combinations(self, children: impl Iterator<Item = Vec<Derivation>>) -> Vec<Derivation> {
        let mut parents = vec![self];
        for choices in children {
            for parent in std::mem::take(&mut parents) {
                for child in &choices {
                    let mut longer = parent.clone();
                    longer.children.push(child.clone());
                    parents.push(longer);
                }
            }
        }
        parents
    }

    /// Formats the tree as `(r0 0..1 ("a" 0..1))`, without alternatives.
    pub fn outline(&self) -> String {
        let children: String = self.children.iter().map(|child| format!(" {}", child.outline())).collect();
        format!("({} {:?}{children})", self.name, self.span)
    }

    /// Sums `node_cost` over all nodes. Returns `None` if it forbids one.
    pub fn cost(&self, node_cost: &impl Fn(&str, Range<usize>, usize) -> Option<u64>) -> Option<u64> {
        let Some(alternative) = self.alternative else { return Some(0) };
        let below: Option<u64> = self.children.iter().map(|child| child.cost(node_cost)).sum();
        Some(node_cost(&self.name, self.span.clone(), alternative)? + below?)
    }
}

/// Compares two trees of one rule over one span. The preferred tree is the lesser.
pub fn compare(model: &Model, one: &Derivation, other: &Derivation) -> Ordering {
    let Some(alternative) = one.alternative.filter(|_| one.alternative == other.alternative) else {
        return one.alternative.cmp(&other.alternative);
    };
    let mut symbols = Vec::new();
    for item in &model.rules[one.name[1..].parse::<usize>().unwrap()][alternative].items {
        collect_symbols(item, &mut symbols);
    }
    let rank = |child: &Derivation| (symbols.iter().position(|it| *it == child.name).unwrap(), Reverse(child.span.end));
    let pairs = || one.children.iter().zip(&other.children);
    let by_children = pairs().map(|(a, b)| rank(a).cmp(&rank(b)));
    let by_length = other.children.len().cmp(&one.children.len());
    let further_down = pairs().map(|(a, b)| compare(model, a, b));
    by_children.chain([by_length]).chain(further_down).find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
}

fn collect_symbols(expr: &Expr, symbols: &mut Vec<String>) {
    match expr {
        Expr::Token(_) | Expr::Rule(_) => symbols.push(expr.to_string()),
        Expr::Group(choices) => choices.iter().flatten().for_each(|item| collect_symbols(item, symbols)),
        Expr::Optional(inner) => collect_symbols(inner, symbols),
        Expr::List { element, separator, .. } => {
            [element].into_iter().chain(separator).for_each(|part| collect_symbols(part, symbols));
        }
    }
}
