//! *Ties*: texts that are several tokens at once because of `#[overlap]`. Every guard is assumed able to hold or to
//! fail.

use super::priorities::{TokenPriorities, find_shortest_text};
use crate::base::{IndexVec, Interner, Map, index_type};
use crate::grammar::{Associativity, Grammar, TokenId, TokenSet};
use crate::lexer::{Dfa, DfaState, DfaStateId};

/// The most guarded tokens of one tie whose outcomes are tried in every combination.
const MAX_GUARDS: usize = 4;

index_type! {
    TextClassId;
}

/// Two tokens that one text can be.
pub type TokenPair = [TokenId; 2];

/// The set of texts that the same tokens match.
#[derive(Clone, PartialEq, Eq, Hash)]
struct TextClass {
    /// The matching tokens that have `#[overlap]`.
    overlapping: Vec<TokenId>,
    /// Each other matching token with its *blockers*: the tokens that beat it where they can come next.
    others: Vec<(TokenId, TokenSet)>,
}

/// All ties of a grammar.
pub struct Ties<'a> {
    grammar: &'a Grammar,
    dfa: &'a Dfa,
    classes: IndexVec<TextClassId, TextClass>,
    /// Each token with `#[overlap]`, and the tokens that it ties with.
    partners: Vec<(TokenId, TokenSet)>,
    /// For each sorted pair of tokens, the minimal sets of blockers of their ties, each with the DFA state of such a
    /// text.
    conditions: Map<TokenPair, Vec<(TokenSet, DfaStateId)>>,
}

impl<'a> Ties<'a> {
    /// Returns `None` if no text is two tokens.
    pub fn new(grammar: &'a Grammar, dfa: &'a Dfa) -> Option<Self> {
        if !grammar.tokens.iter().any(|token| token.overlaps) {
            return None;
        }
        let (priorities, used) = (TokenPriorities::new(grammar, dfa), grammar.tokens_in_rules());
        let mut classes = Interner::<TextClassId, TextClass>::default();
        let mut partners = IndexVec::<TokenId, TokenSet>::filled(grammar.empty_token_set(), grammar.tokens.len());
        let mut conditions = Map::<TokenPair, Vec<(TokenSet, DfaStateId)>>::default();
        for (id, state) in dfa.states.enumerate() {
            let Some(class) = TextClass::of(&priorities, &used, state) else { continue };
            if classes.values.next_id() != classes.intern(class.clone()) {
                continue;
            }
            let unblocked = class.overlapping.iter().map(|&token| (token, grammar.empty_token_set()));
            for (partner, blockers) in unblocked.chain(class.others.iter().cloned()) {
                for &token in class.overlapping.iter().filter(|&&token| token != partner) {
                    partners[token].insert(partner);
                    let known = conditions.entry(sort_pair([token, partner])).or_default();
                    if !known.iter().any(|(weaker, _)| weaker.difference(&blockers).is_empty()) {
                        known.retain(|(stronger, _)| !blockers.difference(stronger).is_empty());
                        known.push((blockers.clone(), id));
                    }
                }
            }
        }
        let partners =
            partners.enumerate().filter(|it| !it.1.is_empty()).map(|it| (it.0, it.1.clone())).collect::<Vec<_>>();
        (!conditions.is_empty()).then_some(Ties { grammar, dfa, classes: classes.values, partners, conditions })
    }

    /// Returns the ties between a token of `ours` and a token of `theirs`, except those that a token of `next` blocks.
    pub fn find_between(&self, ours: &TokenSet, theirs: &TokenSet, next: &TokenSet) -> Vec<TokenPair> {
        let mut pairs = Vec::new();
        for (token, partners) in &self.partners {
            if ours.contains(*token) && partners.intersects(theirs) {
                pairs.extend(partners.intersection(theirs).iter().map(|partner| [*token, partner]));
            }
            if theirs.contains(*token) && partners.intersects(ours) {
                let plain = partners.intersection(ours);
                let plain = plain.iter().filter(|&partner| !self.grammar.tokens[partner].overlaps);
                pairs.extend(plain.map(|partner| [partner, *token]));
            }
        }
        pairs.retain(|&pair| self.is_tie(pair, next));
        pairs
    }

    /// Returns each pair of `tokens` that can tie, once.
    pub fn find_among(&self, tokens: &TokenSet) -> Vec<TokenPair> {
        let mut pairs = self.find_between(tokens, tokens, &self.grammar.empty_token_set());
        pairs.retain(|pair| pair[0] < pair[1]);
        pairs
    }

    pub fn is_tie(&self, pair: TokenPair, next: &TokenSet) -> bool {
        self.find_state(pair, next).is_some()
    }

    fn find_state(&self, pair: TokenPair, next: &TokenSet) -> Option<DfaStateId> {
        let open = self.conditions.get(&sort_pair(pair))?.iter().find(|(blockers, _)| !blockers.intersects(next));
        open.map(|&(_, state)| state)
    }

    /// The tokens whose validity in a context can decide whether there is a tie.
    pub fn blockers(&self) -> TokenSet {
        let mut all = self.grammar.empty_token_set();
        for (blockers, _) in self.conditions.values().flatten() {
            all.union_with(blockers);
        }
        all
    }

    /// Returns the sets of two or more tokens that one text can be, where exactly the tokens `next` are valid.
    pub fn list_token_sets(&self, next: &TokenSet) -> Vec<Vec<TokenId>> {
        let mut all = Vec::new();
        for class in self.classes.iter() {
            let candidates = class.others.iter().filter(|(token, _)| next.contains(*token));
            let best = candidates.clone().filter(|(_, blockers)| !blockers.intersects(next));
            let mut sets = best.map(|&(token, _)| vec![token]).collect::<Vec<_>>();
            if candidates.clone().all(|&(token, _)| self.is_guarded(token)) {
                sets.push(Vec::new());
            }
            let mut guards = 0;
            for &token in class.overlapping.iter().filter(|&&token| next.contains(token)) {
                let without = if self.is_guarded(token) && guards < MAX_GUARDS { sets.clone() } else { Vec::new() };
                guards += usize::from(self.is_guarded(token));
                sets.iter_mut().for_each(|set| set.push(token));
                sets.extend(without);
            }
            for set in sets {
                if set.len() > 1 && !all.contains(&set) {
                    all.push(set);
                }
            }
        }
        all
    }

    fn is_guarded(&self, token: TokenId) -> bool {
        self.grammar.tokens[token].is_conditional()
    }

    /// Returns a phrase with an example of a text that is both tokens of `pair`, and that no token of `next` blocks.
    pub fn describe(&self, pair: TokenPair, next: &TokenSet) -> String {
        let state = self.find_state(pair, next).or_else(|| self.find_state(pair, &self.grammar.empty_token_set()));
        let text = find_shortest_text(self.grammar, self.dfa, &|other| Some(other) == state);
        let [one, other] = pair.map(|token| &self.grammar.tokens[token].name);
        format!("the text {text} is both `{one}` and `{other}`")
    }
}

impl TextClass {
    fn of(priorities: &TokenPriorities, used: &TokenSet, state: &DfaState) -> Option<TextClass> {
        let TokenPriorities { grammar, dfa, .. } = priorities;
        let matching = state.accepts.iter().filter(|&token| used.contains(*token) && !state.reserved.contains(token));
        let (overlapping, others): (Vec<TokenId>, Vec<_>) = matching.partition(|&&it| grammar.tokens[it].overlaps);
        if overlapping.is_empty() || overlapping.len() + others.len() < 2 {
            return None;
        }
        // `nonassoc` may reject a token that appeared to be valid, so such a token is no certain blocker.
        let nonassoc_tokens = grammar.tokens_where(|token| {
            token.level.is_some_and(|level| grammar.levels[level].associativity == Associativity::Nonassoc)
        });
        let with_blockers = |&token: &TokenId| {
            // Tokens that tie on this text match no more of it.
            let mut may_extend = dfa.patterns.clone();
            may_extend.remove(token);
            if let [only] = overlapping[..] {
                may_extend.remove(only);
            }
            (
                token,
                priorities
                    .find_superior_tokens(state, token, &may_extend)
                    .intersection(used)
                    .difference(&nonassoc_tokens),
            )
        };
        Some(TextClass { others: others.iter().map(with_blockers).collect::<Vec<_>>(), overlapping })
    }
}

pub fn sort_pair([one, other]: TokenPair) -> TokenPair {
    [one.min(other), one.max(other)]
}
