//! A chart parser for linear context-free rewriting systems, straight from the definition.
//!
//! An item is a rule with a span for each component. Going down from the whole text, each item is expanded once, by
//! cutting its spans in every way that a clause allows. Nothing is normalised. The benchmarks use this file too.

use std::collections::HashMap;

/// Rule 0 is the entry point.
#[derive(Clone, Debug)]
pub struct Clause {
    pub rule: usize,
    pub head: Vec<Vec<HeadSymbol>>,
    pub daughters: Vec<usize>,
    /// Of the expansions of one item, only those with the highest preference are kept.
    pub preference: i8,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum HeadSymbol {
    Terminal(u8),
    /// A daughter, and one of its components.
    Variable(usize, usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Derivations {
    /// The count, which saturates at `u128::MAX`.
    Finite(u128),
    Infinite,
}

type Span = (usize, usize);
type Item = (usize, Vec<Span>);

/// One way to derive an item: a clause, the offsets of its terminals, and the item of each daughter.
struct Expansion {
    clause: usize,
    letters: Vec<usize>,
    daughters: Vec<usize>,
}

pub struct LcfrsChart<'a> {
    clauses: &'a [Clause],
    text: &'a [u8],
    numbers: HashMap<Item, usize>,
    items: Vec<Item>,
    expansions: Vec<Vec<Expansion>>,
}

/// A partial assignment of spans to the symbols of a head.
struct Assignment {
    clause: usize,
    letters: Vec<usize>,
    daughters: Vec<Item>,
}

impl<'a> LcfrsChart<'a> {
    pub fn new(clauses: &'a [Clause], text: &'a str) -> Self {
        let (numbers, items, expansions) = Default::default();
        let mut chart = LcfrsChart { clauses, text: text.as_bytes(), numbers, items, expansions };
        let width = |rule| clauses.iter().find(|clause| clause.rule == rule).unwrap().head.len();
        let empty_assignment = |(clause, it): (usize, &Clause)| Assignment {
            clause,
            letters: Vec::new(),
            daughters: it.daughters.iter().map(|&rule| (rule, vec![(0, 0); width(rule)])).collect(),
        };
        let mut empty_assignments: Vec<Assignment> = clauses.iter().enumerate().map(empty_assignment).collect();
        chart.intern(&(0, vec![(0, text.len())]));
        while let Some((rule, spans)) = chart.items.get(chart.expansions.len()).cloned() {
            chart.expansions.push(Vec::new());
            for assignment in empty_assignments.iter_mut().filter(|assignment| clauses[assignment.clause].rule == rule)
            {
                chart.assign_spans(&spans, 0, 0, spans[0].0, assignment);
            }
        }
        chart.remove_unproductive();
        chart
    }

    fn intern(&mut self, item: &Item) -> usize {
        if let Some(&number) = self.numbers.get(item) {
            return number;
        }
        self.numbers.insert(item.clone(), self.items.len());
        self.items.push(item.clone());
        self.items.len() - 1
    }

    /// Assigns spans in every possible way to the rest of the head, starting with symbol `symbol_index` of `component` at `offset`.
    fn assign_spans(
        &mut self,
        spans: &[Span],
        component: usize,
        symbol_index: usize,
        offset: usize,
        assignment: &mut Assignment,
    ) {
        let (symbols, end) = (&self.clauses[assignment.clause].head[component], spans[component].1);
        match symbols.get(symbol_index) {
            Some(&HeadSymbol::Terminal(letter)) if offset < end && self.text[offset] == letter => {
                assignment.letters.push(offset);
                self.assign_spans(spans, component, symbol_index + 1, offset + 1, assignment);
                assignment.letters.pop();
            }
            Some(&HeadSymbol::Variable(daughter, daughter_component)) => {
                // With only letters after it, its end is known.
                let rest = &symbols[symbol_index + 1..];
                let is_last = rest.iter().all(|symbol| matches!(symbol, HeadSymbol::Terminal(_)));
                let first_stop = if is_last { end.saturating_sub(rest.len()).max(offset) } else { offset };
                for stop in first_stop..=if is_last { first_stop } else { end } {
                    assignment.daughters[daughter].1[daughter_component] = (offset, stop);
                    self.assign_spans(spans, component, symbol_index + 1, stop, assignment);
                }
            }
            None if offset == end && component + 1 < spans.len() => {
                self.assign_spans(spans, component + 1, 0, spans[component + 1].0, assignment);
            }
            None if offset == end => {
                let daughters = assignment.daughters.iter().map(|item| self.intern(item)).collect();
                let expansion = Expansion { clause: assignment.clause, letters: assignment.letters.clone(), daughters };
                self.expansions.last_mut().unwrap().push(expansion);
            }
            _ => {}
        }
    }

    fn remove_unproductive(&mut self) {
        let (mut derives, mut changed) = (vec![false; self.items.len()], true);
        while std::mem::take(&mut changed) {
            for (item, expansions) in self.expansions.iter().enumerate().rev() {
                if !derives[item]
                    && expansions.iter().any(|expansion| expansion.daughters.iter().all(|&it| derives[it]))
                {
                    (derives[item], changed) = (true, true);
                }
            }
        }
        for expansions in &mut self.expansions {
            expansions.retain(|expansion| expansion.daughters.iter().all(|&it| derives[it]));
        }
    }

    /// Keeps the preferred expansions of each item. The number of derivations must be finite.
    pub fn apply_preferences(&mut self) {
        for expansions in &mut self.expansions {
            let best = expansions.iter().map(|expansion| self.clauses[expansion.clause].preference).max();
            expansions.retain(|expansion| Some(self.clauses[expansion.clause].preference) == best);
        }
    }

    pub fn count(&self) -> Derivations {
        self.count_from(0, &mut HashMap::new()).map_or(Derivations::Infinite, Derivations::Finite)
    }

    /// Returns `None` if `item` reaches a cycle.
    fn count_from(&self, item: usize, known: &mut HashMap<usize, Option<u128>>) -> Option<u128> {
        if let Some(&count) = known.get(&item) {
            return count;
        }
        known.insert(item, None);
        let mut sum = 0u128;
        for expansion in &self.expansions[item] {
            let mut product = 1u128;
            for &daughter in &expansion.daughters {
                product = product.saturating_mul(self.count_from(daughter, known)?);
            }
            sum = sum.saturating_add(product);
        }
        known.insert(item, Some(sum));
        Some(sum)
    }

    /// Each as `(r0 0..3 1..2 (r1 …))`: the rule and its span, the spans of its letters, and its daughters. Sorted.
    /// Only for a few derivations.
    pub fn trees(&self) -> Vec<String> {
        let mut trees = self.trees_of(0);
        trees.sort();
        trees
    }

    fn trees_of(&self, item: usize) -> Vec<String> {
        let (rule, spans) = &self.items[item];
        let non_empty = || spans.iter().filter(|span| span.0 < span.1);
        let start = non_empty().min().or(spans.iter().min()).unwrap().0;
        let end = non_empty().max().map_or(start, |span| span.1);
        let mut all = Vec::new();
        for expansion in &self.expansions[item] {
            let letters: String = expansion.letters.iter().map(|offset| format!(" {offset}..{}", offset + 1)).collect();
            let mut trees = vec![format!("(r{rule} {start}..{end}{letters}")];
            for &daughter in &expansion.daughters {
                let subtrees = self.trees_of(daughter);
                trees = trees.iter().flat_map(|tree| subtrees.iter().map(move |it| format!("{tree} {it}"))).collect();
            }
            all.extend(trees.into_iter().map(|tree| tree + ")"));
        }
        all
    }
}
