//! Knuth's LR(1) construction as the textbooks give it, one lookahead to an item, with yacc's rules of precedence.

use crate::model::{Expr, Model};
use std::collections::{BTreeMap, BTreeSet};

pub const END: char = '$';

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Symbol {
    Token(char),
    Rule(usize),
}

/// A production, the position of the dot, and a lookahead.
pub type Item = (usize, usize, char);

#[derive(Clone)]
pub(super) struct Production {
    pub rule: usize,
    pub symbols: Vec<Symbol>,
    level: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    Shift(usize),
    Reduce(usize),
}

/// The productions are the model's alternatives in their order, and then `S' → S`.
#[derive(Clone)]
pub struct Tables<'a> {
    pub(super) model: &'a Model,
    pub(super) productions: Vec<Production>,
    pub states: Vec<BTreeSet<Item>>,
    pub(super) edges: BTreeMap<(usize, Symbol), usize>,
}

fn level_of(model: &Model, token: char) -> Option<usize> {
    model.levels.iter().position(|level| level.1.contains(&token))
}

fn productions(model: &Model) -> Vec<Production> {
    let mut productions = Vec::new();
    for (rule, alternatives) in model.rules.iter().enumerate() {
        for alternative in alternatives {
            let symbol = |item: &Expr| match item {
                Expr::Token(letter) => Symbol::Token(*letter),
                Expr::Rule(rule) => Symbol::Rule(*rule),
                _ => panic!("the LR(1) oracle takes plain BNF"),
            };
            let token = |item: &Expr| if let Expr::Token(letter) = item { Some(*letter) } else { None };
            let precedence_token = alternative.level_of.or(alternative.items.iter().rev().find_map(token));
            let symbols = alternative.items.iter().map(symbol).collect();
            productions.push(Production {
                rule,
                symbols,
                level: precedence_token.and_then(|token| level_of(model, token)),
            });
        }
    }
    productions.push(Production { rule: model.rules.len(), symbols: vec![Symbol::Rule(0)], level: None });
    productions
}

/// For each rule, the tokens that it can start with. `None` stands for the empty sentence.
struct FirstSets(Vec<BTreeSet<Option<char>>>);

impl FirstSets {
    fn new(productions: &[Production]) -> FirstSets {
        let mut firsts = FirstSets(vec![BTreeSet::new(); productions.len()]);
        loop {
            let before = firsts.0.clone();
            for production in productions {
                let found = firsts.of(&production.symbols);
                firsts.0[production.rule].extend(found);
            }
            if firsts.0 == before {
                return firsts;
            }
        }
    }

    fn of(&self, symbols: &[Symbol]) -> BTreeSet<Option<char>> {
        match symbols {
            [] => [None].into(),
            [Symbol::Token(token), ..] => [Some(*token)].into(),
            [Symbol::Rule(rule), rest @ ..] => {
                let mut tokens = self.0[*rule].clone();
                if tokens.remove(&None) {
                    tokens.extend(self.of(rest));
                }
                tokens
            }
        }
    }
}

fn closure(productions: &[Production], firsts: &FirstSets, mut pending: Vec<Item>) -> BTreeSet<Item> {
    let mut items = BTreeSet::new();
    while let Some((production, dot, lookahead)) = pending.pop() {
        if items.insert((production, dot, lookahead))
            && let [Symbol::Rule(rule), rest @ ..] = &productions[production].symbols[dot..]
        {
            for token in firsts.of(rest) {
                let own = (0..productions.len()).filter(|&other| productions[other].rule == *rule);
                pending.extend(own.map(|other| (other, 0, token.unwrap_or(lookahead))));
            }
        }
    }
    items
}

fn intern<T: PartialEq>(known: &mut Vec<T>, value: T) -> usize {
    known.iter().position(|other| *other == value).unwrap_or_else(|| {
        known.push(value);
        known.len() - 1
    })
}

impl<'a> Tables<'a> {
    pub fn canonical(model: &'a Model) -> Self {
        let productions = productions(model);
        let firsts = FirstSets::new(&productions);
        let mut states = vec![closure(&productions, &firsts, vec![(productions.len() - 1, 0, END)])];
        let (mut edges, mut state) = (BTreeMap::new(), 0);
        while state < states.len() {
            let mut moved = BTreeMap::<Symbol, Vec<Item>>::new();
            for &(production, dot, lookahead) in &states[state] {
                if let Some(&symbol) = productions[production].symbols.get(dot) {
                    moved.entry(symbol).or_default().push((production, dot + 1, lookahead));
                }
            }
            for (symbol, kernel) in moved {
                edges.insert((state, symbol), intern(&mut states, closure(&productions, &firsts, kernel)));
            }
            state += 1;
        }
        Tables { model, productions, states, edges }
    }

    /// LALR(1): merges the states that have the same core.
    pub fn to_lalr(&self) -> Self {
        let mut cores = Vec::<BTreeSet<(usize, usize)>>::new();
        let core = |items: &BTreeSet<Item>| intern(&mut cores, items.iter().map(|item| (item.0, item.1)).collect());
        let merged_state: Vec<usize> = self.states.iter().map(core).collect();
        let mut states = vec![BTreeSet::new(); cores.len()];
        self.states.iter().zip(&merged_state).for_each(|(items, &merged_state)| states[merged_state].extend(items));
        let edges =
            self.edges.iter().map(|(&(from, symbol), &to)| ((merged_state[from], symbol), merged_state[to])).collect();
        Tables { states, edges, ..self.clone() }
    }

    /// SLR(1): a production is reduced on every token in the FOLLOW set of its rule.
    pub fn to_slr(&self) -> Self {
        let rule = |production: usize| self.productions[production].rule;
        let follow: BTreeSet<_> = self.states.iter().flatten().map(|item| (rule(item.0), item.2)).collect();
        self.widen_lookaheads(|production, token| follow.contains(&(rule(production), token)))
    }

    /// LR(0): a production is reduced on any token. Only acceptance requires the end of input.
    pub fn to_lr0(&self) -> Self {
        let is_token = |token| self.productions.iter().any(|it| it.symbols.contains(&Symbol::Token(token)));
        self.widen_lookaheads(|production, token| {
            token == END || is_token(token) && production + 1 < self.productions.len()
        })
    }

    fn widen_lookaheads(&self, can_follow: impl Fn(usize, char) -> bool) -> Self {
        let mut tables = self.to_lalr();
        for items in &mut tables.states {
            let all = items.iter().flat_map(|item| self.tokens().map(|token| (item.0, item.1, token)));
            *items = all.filter(|item| can_follow(item.0, item.2)).collect();
        }
        tables
    }

    pub(super) fn tokens(&self) -> impl Iterator<Item = char> {
        self.model.letters.iter().copied().chain([END])
    }

    /// Returns the actions that precedence leaves. Each reduction in turn is compared with the shift, while the shift remains.
    pub(super) fn actions(&self, state: usize, token: char) -> Vec<Action> {
        let mut shift = self.edges.get(&(state, Symbol::Token(token))).map(|&target| Action::Shift(target));
        let (mut actions, mut is_error) = (Vec::new(), false);
        let is_done = |item: &&Item| item.2 == token && item.1 == self.productions[item.0].symbols.len();
        for &(production, ..) in self.states[state].iter().filter(is_done) {
            if let (Some(_), Some(own), Some(next)) =
                (shift, self.productions[production].level, level_of(self.model, token))
            {
                let tie = (own == next).then_some(self.model.levels[own].0);
                if own < next || tie == Some("right") {
                    continue;
                }
                shift = None;
                if tie == Some("nonassoc") {
                    is_error = true;
                    continue;
                }
            }
            actions.push(Action::Reduce(production));
        }
        // In yacc the error overrides the other reductions, though two of them still count as a conflict.
        if is_error && actions.len() < 2 {
            actions.clear();
        }
        actions.extend(shift);
        actions
    }

    /// Whether a state that is reachable after precedence resolution has two actions on one token.
    pub fn has_conflicts(&self) -> bool {
        let (mut reached, mut pending) = (BTreeSet::new(), vec![0]);
        while let Some(state) = pending.pop() {
            if !reached.insert(state) {
                continue;
            }
            for token in self.tokens() {
                match self.actions(state, token)[..] {
                    [_, _, ..] => return true,
                    [Action::Shift(target)] => pending.push(target),
                    _ => {}
                }
            }
            pending.extend((0..self.model.rules.len()).filter_map(|rule| self.edges.get(&(state, Symbol::Rule(rule)))));
        }
        false
    }
}
