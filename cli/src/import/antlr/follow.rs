//! FIRST and FOLLOW sets of the output rules. FOLLOW omits what follows a rule as its own left operand.

use crate::import::model::{Body, OutputGrammar, Symbol};
use std::collections::{HashMap, HashSet};

pub struct SymbolSets {
    bodies: HashMap<String, Body>,
    nullable: HashSet<String>,
    /// For each rule, the symbols that directly follow it in some alternative.
    successors: HashMap<String, HashSet<Symbol>>,
    /// For each rule, the rules that it can end.
    parents: HashMap<String, HashSet<String>>,
}

impl SymbolSets {
    pub fn new(grammar: &OutputGrammar) -> SymbolSets {
        let bodies = grammar.rules.iter().map(|rule| (rule.name.clone(), rule.to_body())).collect();
        let mut sets =
            SymbolSets { bodies, nullable: <_>::default(), successors: <_>::default(), parents: <_>::default() };
        while let new_names = sets.list_new_nullable_rules()
            && !new_names.is_empty()
        {
            sets.nullable.extend(new_names);
        }
        for rule in &grammar.rules {
            for alternative in &rule.alternatives {
                let items = alternative.body.items();
                let items = items.strip_prefix(&[Body::from_name(&rule.name)]).unwrap_or(items);
                sets.record_successors(&Body::Sequence(items.to_vec()), &[], Some(&rule.name));
            }
        }
        sets
    }

    fn list_new_nullable_rules(&self) -> Vec<String> {
        let rules = self.bodies.iter().filter(|(name, body)| !self.nullable.contains(*name) && self.is_nullable(body));
        rules.map(|(name, _)| name.clone()).collect()
    }

    /// `following` are the symbols that can follow `body`, and `parent` is the rule that it can end.
    fn record_successors(&mut self, body: &Body, following: &[Symbol], mut parent: Option<&str>) {
        match body {
            Body::Leaf(Symbol::Name(name)) if self.bodies.contains_key(name) => {
                self.successors.entry(name.clone()).or_default().extend(following.iter().cloned());
                self.parents.entry(name.clone()).or_default().extend(parent.map(String::from));
            }
            Body::Leaf(_) => {}
            Body::Choice(alternatives) => {
                alternatives.iter().for_each(|it| self.record_successors(it, following, parent))
            }
            Body::Repeat(item, quantifier) if quantifier.max == Some(1) => {
                self.record_successors(item, following, parent)
            }
            Body::Repeat(item, _) => {
                self.record_successors(item, &[following, &self.list_first_symbols(item)].concat(), parent);
            }
            Body::Sequence(items) => {
                let mut following = following.to_vec();
                for item in items.iter().rev() {
                    self.record_successors(item, &following, parent);
                    if !self.is_nullable(item) {
                        following.clear();
                        parent = None;
                    }
                    following.extend(self.list_first_symbols(item));
                }
            }
        }
    }

    fn is_symbol_nullable(&self, symbol: &Symbol) -> bool {
        matches!(symbol, Symbol::Name(name) if self.nullable.contains(name))
    }

    pub fn is_nullable(&self, body: &Body) -> bool {
        body.is_nullable_with(&|symbol| self.is_symbol_nullable(symbol))
    }

    fn list_first_symbols(&self, body: &Body) -> Vec<Symbol> {
        body.list_first_leaves(&|symbol| self.is_symbol_nullable(symbol)).into_iter().cloned().collect()
    }

    /// Lists the tokens that `body` can start with, in the order of their appearance.
    pub fn list_first_tokens(&self, body: &Body) -> Vec<Symbol> {
        let (mut tokens, mut seen) = (Vec::new(), HashSet::new());
        let mut pending: Vec<Symbol> = self.list_first_symbols(body).into_iter().rev().collect();
        while let Some(symbol) = pending.pop() {
            match &symbol {
                _ if !seen.insert(symbol.clone()) => {}
                Symbol::Name(name) if let Some(body) = self.bodies.get(name) => {
                    pending.extend(self.list_first_symbols(body).into_iter().rev());
                }
                _ => tokens.push(symbol),
            }
        }
        tokens
    }

    pub fn get_follow(&self, rule_name: &str) -> HashSet<Symbol> {
        let (mut pending, mut seen, mut successors) = (vec![rule_name], HashSet::new(), Vec::new());
        while let Some(name) = pending.pop() {
            if seen.insert(name) {
                successors.extend(self.successors.get(name).into_iter().flatten().cloned().map(Body::Leaf));
                pending.extend(self.parents.get(name).into_iter().flatten().map(String::as_str));
            }
        }
        self.list_first_tokens(&Body::Choice(successors)).into_iter().collect()
    }
}
