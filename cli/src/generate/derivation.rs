//! Makes a random derivation that uses a given production.

use super::productions::{PlainSymbol, Productions};
use boxwood_compiler::grammar::TokenId;
use fastrand::Rng;
use std::collections::HashSet;

/// The most nodes that a derivation may have. A grammar's smallest one can be exponential in its number of rules.
const MAX_SIZE: usize = 100_000;

/// The tokens of each component of a nonterminal. There is one component, except under `lcfrs`.
type Components = Vec<Vec<TokenId>>;

pub struct Derivation {
    pub tokens: Vec<TokenId>,
    pub productions: HashSet<usize>,
}

pub struct Deriver<'a> {
    pub grammar: &'a Productions,
    pub random: &'a mut Rng,
    /// For each production, whether an input already uses it. The others are preferred.
    pub is_covered: &'a [bool],
    /// The productions that this derivation has used.
    pub used: HashSet<usize>,
    pub node_count: usize,
}

impl Deriver<'_> {
    /// Derives a sentence that uses the production `target`, with about `budget` more nodes than it needs. Returns `None`
    /// beyond `MAX_SIZE`.
    pub fn derive_sentence(mut self, target: usize, budget: usize) -> Option<Derivation> {
        let grammar = self.grammar;
        // Each step up from `target` is a production, and the index of the symbol that the previous step derives.
        let (mut steps, mut nonterminal) = (Vec::new(), &grammar.nonterminals[grammar.productions[target].nonterminal]);
        let mut detour_count = self.random.usize(..4);
        while nonterminal.depth != Some(0) || detour_count > 0 && !nonterminal.uses.is_empty() && self.random.bool() {
            // The shortest route may be invalid, as where precedence forbids it.
            let is_detour = nonterminal.depth == Some(0) || detour_count > 0 && self.random.bool();
            detour_count -= usize::from(is_detour);
            let get_parent = |production: usize| &grammar.nonterminals[grammar.productions[production].nonterminal];
            let uses =
                nonterminal.uses.iter().filter(|&&(user, _)| is_detour || get_parent(user).depth < nonterminal.depth);
            let &(production, position) = self.random.choice(Vec::from_iter(uses))?;
            steps.push((production, position));
            nonterminal = get_parent(production);
        }
        if steps.iter().any(|&(production, _)| grammar.productions[production].min_size > MAX_SIZE) {
            return None;
        }
        let share = budget / (steps.len() + 1).isqrt();
        let mut components = self.expand_production(target, None, share)?;
        for (production, position) in steps {
            components = self.expand_production(production, Some((position, components)), share)?;
        }
        Some(Derivation { tokens: components.concat(), productions: self.used })
    }

    /// `derived` has the index of a symbol that is already derived, and its tokens.
    fn expand_production(
        &mut self,
        index: usize,
        mut derived: Option<(usize, Components)>,
        budget: usize,
    ) -> Option<Components> {
        let production = &self.grammar.productions[index];
        self.used.insert(index);
        self.node_count += 1;
        if self.node_count > MAX_SIZE || production.min_size > MAX_SIZE {
            return None;
        }
        let is_nonterminal = |symbol: &&PlainSymbol| matches!(symbol, PlainSymbol::Nonterminal(_));
        let share = budget / production.symbols.iter().filter(is_nonterminal).count().max(1);
        let mut children = Vec::new();
        for (position, &symbol) in production.symbols.iter().enumerate() {
            children.push(match (derived.take_if(|derived| derived.0 == position), symbol) {
                (Some((_, components)), _) => components,
                (None, PlainSymbol::Token(token)) => vec![vec![token]],
                (None, PlainSymbol::Nonterminal(nonterminal)) => {
                    let child = self.choose_production(nonterminal, share);
                    self.expand_production(child, None, share.saturating_sub(1))?
                }
            });
        }
        let Some(head) = &production.head else {
            return Some(vec![children.into_iter().flatten().flatten().collect()]);
        };
        let components = head.iter().map(|parts| parts.iter().flat_map(|part| &children[part.item][part.component]));
        Some(components.map(|tokens| tokens.copied().collect()).collect())
    }

    /// Prefers a production that is not yet covered. Otherwise, with no `budget`, it takes a smallest one, so that the
    /// derivation ends.
    fn choose_production(&mut self, nonterminal: usize, budget: usize) -> usize {
        let (all, productions) = (&self.grammar.nonterminals[nonterminal].productions, &self.grammar.productions);
        let mut choices = all.clone();
        choices.retain(|index| budget > 0 && !self.is_covered[*index] && !self.used.contains(index));
        if choices.is_empty() {
            let min_size = all.iter().map(|&index| productions[index].min_size).min();
            choices.extend(all.iter().filter(|&&index| budget > 0 || Some(productions[index].min_size) == min_size));
        }
        self.random.choice(choices).expect("a reachable nonterminal has a production")
    }
}
