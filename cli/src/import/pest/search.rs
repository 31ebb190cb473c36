//! Searches for an input on which two continuations of a parse both make progress.
//!
//! A PEG commits to the first alternative that matches, and a context-free grammar does not. They agree if no match of
//! an earlier alternative is a prefix of what a later one and its continuation match (Redziejowski, "From EBNF to
//! PEG"). The terminals here are classes of characters inside a token, and tokens inside a rule.

use crate::import::expression::{Expression, Quantifier};
use std::cell::Cell;
use std::collections::{BTreeSet, HashSet};

/// Bounds the steps of one search, which recursion can make endless.
const MAX_STEP_COUNT: usize = 2000;
/// Bounds the steps of all searches in one grammar.
const MAX_TOTAL_STEP_COUNT: usize = 2_000_000;
const MAX_STACK_LEN: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unit {
    Terminal(usize),
    Nonterminal(usize),
}

pub type Form = Expression<Unit>;
/// The forms that remain to be matched, of which the last comes first.
pub type Continuation = Vec<Form>;

pub enum SearchEvent {
    FirstEnds,
    SecondEnds,
    /// The next terminal of each continuation, which is already popped.
    Terminals(usize, usize),
}

pub enum Verdict {
    Continue,
    Prune,
    Found,
}

/// The terminals that a match can start with, and whether it can be empty.
#[derive(Clone, Default, PartialEq)]
pub struct FirstSet {
    pub terminals: BTreeSet<usize>,
    pub is_nullable: bool,
}

#[derive(Default)]
pub struct FormGrammar {
    /// The definition of each nonterminal.
    pub nonterminals: Vec<Form>,
    first_sets: Vec<FirstSet>,
    step_count: Cell<usize>,
}

impl FormGrammar {
    /// Runs `first` and `second` in step, and passes each event with the two remainders to `decide`.
    /// Returns whether that gives [`Verdict::Found`], or the search is too large to rule that out.
    pub fn search(
        &self,
        first: Continuation,
        second: Continuation,
        mut decide: impl FnMut(SearchEvent, &Continuation, &Continuation) -> Verdict,
    ) -> bool {
        let (mut pending, mut seen) = (vec![(first, second)], HashSet::new());
        while let Some(pair) = pending.pop() {
            if !seen.insert(pair.clone()) {
                continue;
            }
            let (mut first, mut second) = pair;
            self.step_count.update(|count| count + 1);
            let is_too_long = seen.len() > MAX_STEP_COUNT || self.step_count.get() > MAX_TOTAL_STEP_COUNT;
            if is_too_long || first.len().max(second.len()) > MAX_STACK_LEN {
                return true;
            }
            let event = match (first.last(), second.last()) {
                (None, _) => SearchEvent::FirstEnds,
                (_, None) => SearchEvent::SecondEnds,
                (Some(&Form::Leaf(Unit::Terminal(a))), Some(&Form::Leaf(Unit::Terminal(b)))) => {
                    _ = (first.pop(), second.pop());
                    SearchEvent::Terminals(a, b)
                }
                // A PEG is deterministic, so equal forms at one offset match the same text.
                (Some(a), Some(b)) if a == b => {
                    _ = (first.pop(), second.pop());
                    pending.push((first, second));
                    continue;
                }
                (Some(Form::Leaf(Unit::Terminal(_))), _) | (_, Some(Form::Sequence(_))) => {
                    pending.extend(self.expand(second).into_iter().map(|second| (first.clone(), second)));
                    continue;
                }
                _ => {
                    pending.extend(self.expand(first).into_iter().map(|first| (first, second.clone())));
                    continue;
                }
            };
            match decide(event, &first, &second) {
                Verdict::Continue => pending.push((first, second)),
                Verdict::Prune => {}
                Verdict::Found => return true,
            }
        }
        false
    }

    /// Replaces the next form, which is no terminal, in each possible way.
    fn expand(&self, mut continuation: Continuation) -> Vec<Continuation> {
        let form = continuation.pop().expect("it has not ended");
        let push = |forms: &[Form]| continuation.iter().chain(forms.iter().rev()).cloned().collect();
        match form {
            Form::Leaf(Unit::Nonterminal(index)) => vec![push(self.nonterminals[index].items())],
            Form::Leaf(Unit::Terminal(_)) => unreachable!("a terminal has no expansion"),
            Form::Sequence(items) => vec![push(&items)],
            Form::Choice(alternatives) => alternatives.iter().map(|it| push(it.items())).collect(),
            Form::Repeat(item, quantifier) => {
                let iteration = Form::sequence([(*item).clone(), item.repeat(quantifier.decrement())]);
                [push(iteration.items())].into_iter().chain((quantifier.min == 0).then(|| push(&[]))).collect()
            }
        }
    }

    /// Adds a nonterminal for each of `forms`, which may refer to each other.
    pub fn add_nonterminals(&mut self, forms: Vec<Form>) {
        let start = self.nonterminals.len();
        self.nonterminals.extend(forms);
        self.first_sets.resize(self.nonterminals.len(), FirstSet::default());
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for index in start..self.nonterminals.len() {
                let first_set = self.get_first_set(std::slice::from_ref(&self.nonterminals[index]));
                has_changed |= first_set != self.first_sets[index];
                self.first_sets[index] = first_set;
            }
        }
    }

    pub fn get_first_set(&self, continuation: &[Form]) -> FirstSet {
        let is_nullable = |unit: &Unit| matches!(*unit, Unit::Nonterminal(index) if self.first_sets[index].is_nullable);
        let mut terminals = BTreeSet::new();
        for form in continuation.iter().rev() {
            for unit in form.list_first_leaves(&is_nullable) {
                match *unit {
                    Unit::Terminal(terminal) => _ = terminals.insert(terminal),
                    Unit::Nonterminal(index) => terminals.extend(&self.first_sets[index].terminals),
                }
            }
            if !form.is_nullable_with(&is_nullable) {
                return FirstSet { terminals, is_nullable: false };
            }
        }
        FirstSet { terminals, is_nullable: true }
    }
}

/// Calls `visit` on `form` and each of its descendants, with the continuation after it.
pub fn visit_forms(form: &Form, tail: &Continuation, visit: &mut impl FnMut(&Form, &Continuation)) {
    visit(form, tail);
    let mut tail = tail.clone();
    if let Form::Repeat(item, quantifier) = form
        && quantifier.max != Some(1)
    {
        tail.push((**item).clone().repeat(Quantifier { min: 0, ..quantifier.decrement() }));
    }
    for child in form.children().iter().rev() {
        visit_forms(child, &tail, visit);
        if let Form::Sequence(_) = form {
            tail.push(child.clone());
        }
    }
}

/// Lists the decisions of the outermost operator of `form`: what a PEG tries first, and the continuation if that fails.
pub fn list_decisions(form: &Form, tail: &Continuation) -> Vec<(Form, Continuation)> {
    match form {
        Form::Choice(alternatives) => (1..alternatives.len())
            .map(|index| {
                let others = Form::choice(alternatives[index..].to_vec());
                (alternatives[index - 1].clone(), tail.iter().cloned().chain([others]).collect())
            })
            .collect(),
        Form::Repeat(item, it) if !it.is_lazy && it.max != Some(it.min) => vec![((**item).clone(), tail.clone())],
        _ => Vec::new(),
    }
}
