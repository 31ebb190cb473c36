//! Parses by brute force: tries every rule on every span. It knows nothing of precedence.

mod derivations;

use crate::model::{Alternative, Expr, Model};
use std::collections::BTreeSet;

/// `Chart::trees` returns `TooMany` above this number of trees or sequences of children.
const MAX_TREES: usize = 300;

pub struct Chart<'a> {
    model: &'a Model,
    text: Vec<char>,
    /// `(rule, start, end)`. The end `text.len() + 1` stands for "somewhere past the end, with more tokens".
    derives: BTreeSet<(usize, usize, usize)>,
}

#[derive(Debug, PartialEq)]
pub enum Trees {
    /// Written as `Tree` displays them, and sorted. Two alternatives that look alike give a tree each.
    Finite(Vec<String>),
    Infinite,
    TooMany,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Child {
    Token(usize),
    Rule(usize, usize, usize),
}

#[derive(Clone, Copy)]
struct Bounds {
    end: usize,
    /// The maximum number of consecutive empty children in a list.
    empty_run: usize,
}

/// Partial matches of an alternative: the children so far, and their end position.
type Partials = BTreeSet<(Vec<Child>, usize)>;

impl<'a> Chart<'a> {
    pub fn new(model: &'a Model, text: &str) -> Self {
        let mut chart = Chart { model, text: text.chars().collect(), derives: BTreeSet::new() };
        for start in (0..=chart.text.len() + 1).rev() {
            let mut known = usize::MAX;
            while std::mem::replace(&mut known, chart.derives.len()) != chart.derives.len() {
                for (rule, alternatives) in model.rules.iter().enumerate() {
                    for alternative in alternatives {
                        let ends = chart.ends(&alternative.items, 1 << start);
                        chart.derives.extend(iterate_bits(ends).map(|end| (rule, start, end)));
                    }
                }
            }
        }
        chart
    }

    pub fn accepts(&self) -> bool {
        self.derives_span(0, self.text.len())
    }

    pub fn derives_span(&self, start: usize, end: usize) -> bool {
        self.derives.contains(&(0, start, end))
    }

    /// Whether some sentence starts with the text.
    pub fn is_prefix(&self) -> bool {
        self.accepts() || self.derives_span(0, self.text.len() + 1)
    }

    fn rule_ends(&self, rule: usize, start: usize) -> impl Iterator<Item = usize> {
        self.derives.range((rule, start, 0)..(rule, start + 1, 0)).map(|found| found.2)
    }

    /// Returns the positions at which `items` can end if they start at one of `starts`. Both are bit sets.
    fn ends(&self, items: &[Expr], starts: u64) -> u64 {
        items.iter().fold(starts, |starts, item| self.ends_of(item, starts))
    }

    fn ends_of(&self, expr: &Expr, starts: u64) -> u64 {
        let past_end = self.text.len() + 1;
        match expr {
            Expr::Token(letter) => (iterate_bits(starts)
                .filter(|&position| self.text.get(position).is_none_or(|it| it == letter)))
            .fold(0, |ends, position| ends | 1 << past_end.min(position + 1)),
            Expr::Rule(rule) => iterate_bits(starts)
                .flat_map(|position| self.rule_ends(*rule, position))
                .fold(0, |it, end| it | 1 << end),
            Expr::Group(choices) => choices.iter().fold(0, |ends, items| ends | self.ends(items, starts)),
            Expr::Optional(inner) => starts | self.ends_of(inner, starts),
            Expr::List { element, separator, may_be_empty } => {
                let (mut ends, mut before) = (self.ends_of(element, starts), 0);
                while std::mem::replace(&mut before, ends) != ends {
                    ends |= self.ends_of(element, separator.as_ref().map_or(ends, |it| self.ends_of(it, ends)));
                }
                if *may_be_empty { ends | starts } else { ends }
            }
        }
    }

    pub fn trees(&self) -> Trees {
        match self.trees_of(Child::Rule(0, 0, self.text.len()), &mut Vec::new()) {
            Ok(mut trees) => {
                trees.sort();
                Trees::Finite(trees)
            }
            Err(other) => other,
        }
    }

    fn trees_of(&self, child: Child, ancestors: &mut Vec<Child>) -> Result<Vec<String>, Trees> {
        let (rule, start, end) = match child {
            Child::Token(position) => return Ok(vec![format!("\"{}\"", self.text[position])]),
            Child::Rule(..) if ancestors.contains(&child) => return Err(Trees::Infinite),
            Child::Rule(rule, start, end) => (rule, start, end),
        };
        ancestors.push(child);
        let mut trees = Vec::new();
        for (_, alternative) in self.preferred(rule, start, end) {
            for children in self.children(alternative, start, end)? {
                if repeats_empty(&children, count_rules(&alternative.items)) {
                    return Err(Trees::Infinite);
                }
                let mut prefixes = vec![format!("(r{rule}")];
                for child in children {
                    let subtrees = self.trees_of(child, ancestors)?;
                    if prefixes.len() * subtrees.len() + trees.len() > MAX_TREES {
                        return Err(Trees::TooMany);
                    }
                    prefixes =
                        prefixes.iter().flat_map(|it| subtrees.iter().map(move |sub| format!("{it} {sub}"))).collect();
                }
                trees.extend(prefixes.into_iter().map(|prefix| prefix + ")"));
            }
        }
        ancestors.pop();
        Ok(trees)
    }

    /// The rule's alternatives, with their numbers, whose preference is the best of those that match the span.
    fn preferred(&self, rule: usize, start: usize, end: usize) -> impl Iterator<Item = (usize, &Alternative)> {
        let alternatives = &self.model.rules[rule];
        let matching = alternatives.iter().filter(|it| self.ends(&it.items, 1 << start) >> end & 1 != 0);
        let best = matching.map(|alternative| alternative.preference).max();
        alternatives.iter().enumerate().filter(move |it| Some(it.1.preference) == best)
    }

    /// Each sequence of children with which the alternative matches the span.
    fn children(&self, alternative: &Alternative, start: usize, end: usize) -> Result<Vec<Vec<Child>>, Trees> {
        let bounds = Bounds { end, empty_run: 2 * count_rules(&alternative.items) + 1 };
        let partials = self.extend(&alternative.items, [(Vec::new(), start)].into(), bounds)?;
        Ok(partials.into_iter().filter(|partial| partial.1 == end).map(|partial| partial.0).collect())
    }

    fn extend(&self, items: &[Expr], partials: Partials, bounds: Bounds) -> Result<Partials, Trees> {
        items.iter().try_fold(partials, |partials, item| self.extend_by(item, &partials, bounds))
    }

    fn extend_by(&self, expr: &Expr, partials: &Partials, bounds: Bounds) -> Result<Partials, Trees> {
        let (mut longer, end) = (Partials::new(), bounds.end);
        match expr {
            Expr::Token(letter) => {
                for (children, position) in partials.iter().filter(|it| it.1 < end && self.text[it.1] == *letter) {
                    longer.insert(([children, &[Child::Token(*position)][..]].concat(), position + 1));
                }
            }
            Expr::Rule(rule) => {
                for (children, position) in partials {
                    for to in self.rule_ends(*rule, *position).filter(|&to| to <= end) {
                        longer.insert(([children, &[Child::Rule(*rule, *position, to)][..]].concat(), to));
                    }
                }
            }
            Expr::Group(choices) => {
                for items in choices {
                    longer.extend(self.extend(items, partials.clone(), bounds)?);
                }
            }
            Expr::Optional(inner) => longer = &self.extend_by(inner, partials, bounds)? | partials,
            Expr::List { element, separator, may_be_empty } => {
                let mut fresh = self.extend_by(element, partials, bounds)?;
                while !fresh.is_empty() && longer.len() <= MAX_TREES {
                    longer.extend(fresh.iter().cloned());
                    if let Some(separator) = separator {
                        fresh = self.extend_by(separator, &fresh, bounds)?;
                    }
                    fresh = &self.extend_by(element, &fresh, bounds)? - &longer;
                    fresh.retain(|(children, _)| !repeats_empty(children, bounds.empty_run));
                }
                longer.extend(partials.iter().filter(|_| *may_be_empty).cloned());
            }
        }
        if longer.len() > MAX_TREES { Err(Trees::TooMany) } else { Ok(longer) }
    }
}

fn iterate_bits(set: u64) -> impl Iterator<Item = usize> {
    (0..64 - set.leading_zeros() as usize).filter(move |position| set >> position & 1 != 0)
}

/// Whether more than `limit` children in a row are empty.
fn repeats_empty(children: &[Child], limit: usize) -> bool {
    let is_empty = |child: &Child| matches!(child, Child::Rule(_, start, end) if start == end);
    children.split(|child| !is_empty(child)).any(|run| run.len() > limit)
}

/// Counts the rule references in `items`. More consecutive empty children than that imply that a list has repeated.
fn count_rules(items: &[Expr]) -> usize {
    let count = |expr: &Expr| match expr {
        Expr::Token(_) => 0,
        Expr::Rule(_) => 1,
        Expr::Group(choices) => choices.iter().map(|items| count_rules(items)).sum(),
        Expr::Optional(inner) => count_rules(std::slice::from_ref(inner)),
        Expr::List { element, separator, .. } => {
            [element].into_iter().chain(separator).map(|part| count_rules(std::slice::from_ref(part))).sum()
        }
    };
    items.iter().map(count).sum()
}
