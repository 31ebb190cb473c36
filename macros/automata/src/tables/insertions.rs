//! Computes, for each token, the facts that spare the search for a repair most of its candidates: which tokens can follow
//! it, and which tokens are interchangeable with it.

use super::builders::TokenSets;
use super::forms::get_literal;
use crate::base::{Inclusions, IndexVec, Map};
use crate::grammar::{Associativity, Expr, Grammar, Item, Matcher, Symbol, Token, TokenId, TokenSet};
use crate::lr::{Bnf, NonterminalId, Sym};
use boxwood_tables::lr::Insertion;

/// Returns the record of each token.
pub fn insertions(grammar: &Grammar, bnf: &Bnf, sets: &mut TokenSets) -> Vec<Insertion> {
    let followers = compute_followers(grammar, bnf);
    let mut predecessors = IndexVec::<TokenId, _>::filled(grammar.empty_token_set(), grammar.tokens.len());
    for (token, followers) in followers.enumerate() {
        followers.iter().for_each(|follower| _ = predecessors[follower].insert(token));
    }
    let (mut openers, mut sole_symbols) = (grammar.empty_token_set(), grammar.empty_token_set());
    for alternative in grammar.alternatives.iter() {
        add_openers(&alternative.items, 0, &mut openers);
    }
    for production in bnf.productions.iter() {
        if let [Sym::Token(token)] = production.rhs[..] {
            sole_symbols.insert(token);
        }
    }
    let has_all_neighbors_of = |one: TokenId, other: TokenId| {
        [&predecessors, &followers].iter().all(|sets| sets[other].difference(&sets[one]).is_empty())
    };
    let patterns = grammar.tokens_where(|it| {
        matches!(it.matcher, Matcher::Pattern(_)) && it.placeholder.is_some() && get_literal(it).is_none()
    });
    let find_pattern_operand = |literal: TokenId| {
        patterns.iter().find(|&pattern| {
            has_all_neighbors_of(pattern, literal)
                && (sole_symbols.contains(literal) || has_all_neighbors_of(literal, pattern))
        })
    };

    let (mut representatives, mut insertions) = (Map::default(), Vec::new());
    let to_stored = |token: TokenId| boxwood_tables::TokenId(token.0);
    for (id, token) in grammar.tokens.enumerate() {
        let is_nonassoc = token.level.is_some_and(|it| grammar.levels[it].associativity == Associativity::Nonassoc);
        let has_hook = token.is_conditional() || token.has_assertion() || token.update.is_some() || token.is_extended();
        let is_unique = openers.contains(id) || is_nonassoc || token.is_empty() || has_hook;
        let neighbors = (predecessors[id].words(), followers[id].words());
        insertions.push(Insertion {
            followers: (!token.has_update()).then(|| sets.add(&followers[id])),
            equivalent: (!is_unique).then(|| to_stored(*representatives.entry(neighbors).or_insert(id))),
            pattern_operand: may_be_literal_operand(token).then(|| find_pattern_operand(id)).flatten().map(to_stored),
        });
    }
    insertions
}

fn may_be_literal_operand(token: &Token) -> bool {
    get_literal(token).is_some_and(|text| !matches!(text.trim(), "," | ";" | ""))
}

/// Returns the FOLLOW set of each token, including the tokens that follow an empty token in it.
fn compute_followers(grammar: &Grammar, bnf: &Bnf) -> IndexVec<TokenId, TokenSet> {
    let mut after_tokens = IndexVec::<TokenId, _>::filled(grammar.empty_token_set(), grammar.tokens.len());
    let mut after_calls = IndexVec::<NonterminalId, _>::filled(grammar.empty_token_set(), bnf.nonterminals.len());
    let (mut inclusions, mut last_tokens) = (Inclusions::new(bnf.nonterminals.len()), Vec::new());
    for &start in &bnf.starts {
        after_calls[bnf.productions[start].lhs].insert(TokenId::END);
    }
    for production in bnf.productions.iter() {
        for (index, &symbol) in production.rhs.iter().enumerate() {
            let rest = &production.rhs[index + 1..];
            match symbol {
                Sym::Token(token) if bnf.add_first(rest, &mut after_tokens[token]) => {
                    last_tokens.push((token, production.lhs));
                }
                Sym::Nonterminal(callee) if bnf.add_first(rest, &mut after_calls[callee]) => {
                    inclusions.include(callee, production.lhs);
                }
                _ => {}
            }
        }
    }
    inclusions.propagate(&mut after_calls);
    for (token, lhs) in last_tokens {
        after_tokens[token].union_with(&after_calls[lhs]);
    }
    let (empty, mut inclusions) = (grammar.tokens_where(|token| token.is_empty()), Inclusions::new(after_tokens.len()));
    for (token, followers) in after_tokens.enumerate() {
        followers.intersection(&empty).iter().for_each(|follower| inclusions.include(token, follower));
    }
    inclusions.propagate(&mut after_tokens);
    after_tokens
}

/// Adds to `openers` the tokens of `items` after which an alternative needs more than one operand. Unlike operators, they
/// are not interchangeable. `later` is the weight of the symbols after `items`, where a rule weighs 1 and a token 2.
/// Returns `later` plus the weight of `items`.
fn add_openers(items: &[Item], later: usize, openers: &mut TokenSet) -> usize {
    items.iter().rev().fold(later, |later, item| add_openers_in(&item.expr, later, openers))
}

fn add_openers_in(expr: &Expr, later: usize, openers: &mut TokenSet) -> usize {
    match expr {
        Expr::Symbol(Symbol::Token(token)) => {
            if later > 1 {
                openers.insert(*token);
            }
            later + 2
        }
        Expr::Symbol(Symbol::Rule(_)) => later + 1,
        Expr::Group(choices) => choices.iter().map(|items| add_openers(items, later, openers)).fold(later, usize::max),
        Expr::Optional(inner) => add_openers_in(inner, later, openers),
        Expr::List(list) => {
            let with_element = add_openers_in(&list.element, later, openers);
            list.separator.iter().for_each(|separator| _ = add_openers_in(separator, with_element, openers));
            with_element
        }
        Expr::Marker(_) | Expr::Unknown => later,
    }
}
