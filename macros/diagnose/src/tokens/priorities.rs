//! Which tokens match the same text, and which of them is then certain to be selected.

use crate::base::{BitSet, IndexVec};
use crate::grammar::{Grammar, TokenId, TokenSet};
use crate::lexer::{Dfa, DfaState, DfaStateId};
use crate::syntax::format_literal;
use std::collections::VecDeque;

pub struct TokenPriorities<'a> {
    pub grammar: &'a Grammar,
    pub dfa: &'a Dfa,
    /// For each token, the DFA states that accept it.
    pub matches: IndexVec<TokenId, Vec<&'a DfaState>>,
}

impl<'a> TokenPriorities<'a> {
    pub fn new(grammar: &'a Grammar, dfa: &'a Dfa) -> Self {
        let mut matches = IndexVec::<TokenId, Vec<&DfaState>>::filled(Vec::new(), grammar.tokens.len());
        for state in dfa.states.iter() {
            state.accepts.iter().for_each(|&token| matches[token].push(state));
        }
        TokenPriorities { grammar, dfa, matches }
    }

    /// Returns the tokens that beat `token` on a text that leads to `state`, whatever follows that text. `may_extend`
    /// has the patterns that could match a longer text.
    pub fn find_superior_tokens(&self, state: &DfaState, token: TokenId, may_extend: &TokenSet) -> TokenSet {
        let (dfa, tokens) = (self.dfa, &self.grammar.tokens);
        let mut competitors = self.grammar.empty_token_set();
        if tokens[token].overlaps {
            return competitors;
        }
        let may_split_a_word = |competitor| {
            dfa.needs_boundary(competitor)
                && !dfa.needs_boundary(token)
                && state.next.iter().any(|&next| dfa.states[next].live.intersects(may_extend))
        };
        let may_withdraw = |competitor: TokenId| {
            tokens[competitor].guard.is_some()
                || tokens[competitor].spacing.is_some_and(|it| tokens[token].spacing != Some(it))
                || self.matches[competitor]
                    .iter()
                    .any(|it| it.reserved.contains(&competitor) && !it.reserved.contains(&token))
        };
        for &competitor in state.accepts.iter().take_while(|&&competitor| competitor != token) {
            if !tokens[competitor].overlaps && !may_split_a_word(competitor) && !may_withdraw(competitor) {
                competitors.insert(competitor);
            }
        }
        competitors
    }
}

/// Returns, as a literal, a shortest text that leads to a DFA state for which `is_goal` holds. The breadth-first
/// search prefers letters and digits.
pub fn find_shortest_text(grammar: &Grammar, dfa: &Dfa, is_goal: &dyn Fn(DfaStateId) -> bool) -> String {
    let Dfa { alphabet, states, start, .. } = dfa;
    let legible = ('a'..='z').chain('1'..='9').chain('!'..='~');
    let mut characters =
        legible.chain(alphabet.runs.iter().filter_map(|run| char::from_u32(run.0))).collect::<Vec<_>>();
    let mut classes = BitSet::empty(alphabet.class_count);
    characters.retain(|&character| classes.insert(alphabet.class_of(character as u32)));
    let mut seen = BitSet::of(states.len(), [DfaStateId::DEAD, *start]);
    let mut queue = VecDeque::from([(*start, String::new())]);
    while let Some((state, text)) = queue.pop_front() {
        if is_goal(state) {
            // Under `#[bytes]`, each character represents a byte.
            let bytes = if grammar.options.bytes {
                text.chars().map(|it| it as u8).collect::<Vec<_>>()
            } else {
                text.into_bytes()
            };
            return format_literal(&bytes);
        }
        if let Some(test) = &states[state].test {
            let branches = [test.if_true, test.if_false].into_iter().filter(|&branch| seen.insert(branch));
            branches.for_each(|branch| queue.push_front((branch, text.clone())));
            continue;
        }
        for &character in &characters {
            let next = states[state].next[alphabet.class_of(character as u32)];
            if seen.insert(next) {
                queue.push_back((next, format!("{text}{character}")));
            }
        }
    }
    format_literal(b"")
}
