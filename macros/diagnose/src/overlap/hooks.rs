//! Rejects a tie that involves `#[update]`, `#[extend]` or `#[nested]`: its parses would continue from different lexer
//! states or offsets.

use super::pairs::StatePairs;
use crate::base::{BitSet, Inclusions, IndexVec, Set};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::grammar::{Grammar, TokenId, TokenSet};
use crate::lr::{Automaton, StateId, Sym};
use crate::tokens::ties::{Ties, TokenPair, sort_pair};

/// After this many steps, the backward search assumes that the tie is possible.
const MAX_STEPS: usize = 300_000;

/// `deferred` builds the automaton with every alternative deferred, unless that is too large.
pub fn report_hooks(
    grammar: &Grammar,
    ties: &Ties,
    deferred: &dyn Fn() -> Option<Automaton>,
    diagnostics: &mut Diagnostics,
) {
    let hooked = grammar.tokens_where(|token| token.update.is_some() || token.is_extended());
    let mut candidates = ties.find_between(&hooked, &TokenSet::full(grammar.tokens.len()), &grammar.empty_token_set());
    if candidates.is_empty() {
        return;
    }
    if let Some(automaton) = deferred() {
        retain_possible(grammar, ties, automaton, &mut candidates);
    }
    let (mut reported_tokens, mut reported_pairs) = (grammar.empty_token_set(), Set::default());
    for pair in candidates {
        if reported_pairs.insert(sort_pair(pair)) && reported_tokens.insert(pair[0]) {
            diagnostics.error(write_error(grammar, ties, pair));
        }
    }
}

/// Keeps the `candidates` whose two tokens can be valid at the same input position.
fn retain_possible(grammar: &Grammar, ties: &Ties, approximate: Automaton, candidates: &mut Vec<TokenPair>) {
    let mut relevant = ties.blockers();
    for &token in candidates.iter().flatten() {
        relevant.insert(token);
    }
    let exact = approximate.exact_on(grammar, &IndexVec::filled(relevant, approximate.cores.len()), false);
    let blockers = if exact.is_some() { ties.blockers() } else { grammar.empty_token_set() };
    let automaton = &exact.unwrap_or(approximate);
    let Some(pairs) = StatePairs::new(automaton, ties, &blockers) else { return };
    let mut reachable_ties = Set::default();
    for pair in pairs.0.iter() {
        let [ours, theirs] = pair.states.map(|state| automaton.states[state].actions.tokens());
        reachable_ties.extend(ties.find_between(&ours, &theirs, &pair.next).into_iter().map(sort_pair));
    }
    let may_diverge = grammar.options.engine.is_general()
        && (automaton.has_conflicts() || !pairs.find_conflicts(automaton, ties).is_empty());
    let graph = may_diverge.then(|| TokenGraph::new(automaton, ties, &blockers));
    candidates.retain(|&pair| {
        reachable_ties.contains(&sort_pair(pair)) || graph.as_ref().is_some_and(|it| it.have_common_prefix(pair))
    });
}

/// The states that directly follow a token, and the order in which they can occur. Whether two diverged parses can
/// consume the same text is undecidable. Ignoring their stacks gives a regular superset of what each consumes.
struct TokenGraph<'a> {
    automaton: &'a Automaton,
    ties: &'a Ties<'a>,
    blockers: &'a TokenSet,
    /// The token that leads into each state. For a start state it is `END`.
    last_tokens: IndexVec<StateId, Option<TokenId>>,
    /// For a state after a token, the states after the previous token.
    earlier: IndexVec<StateId, BitSet<StateId>>,
}

impl<'a> TokenGraph<'a> {
    fn new(automaton: &'a Automaton, ties: &'a Ties<'a>, blockers: &'a TokenSet) -> Self {
        let (bnf, count) = (&automaton.bnf, automaton.states.len());
        let at_start = |state: StateId| (state.index() < bnf.starts.len()).then_some(TokenId::END);
        let mut last_tokens: IndexVec<StateId, Option<TokenId>> = automaton.states.ids().map(at_start).collect();
        let reachable = || automaton.states.ids().filter(|&state| automaton.states[state].is_reachable);
        let (mut lookback, mut shifts) = (Inclusions::new(count), Vec::new());
        for state in reachable() {
            for (symbol, target) in automaton.moves(state) {
                match symbol {
                    Sym::Token(token) => {
                        last_tokens[target] = Some(token);
                        shifts.push((state, target));
                    }
                    Sym::Nonterminal(callee) => {
                        for &production in &bnf.nonterminals[callee].productions {
                            let mut rhs = bnf.productions[production].rhs.iter();
                            if let Some(end) = rhs.try_fold(state, |at, &symbol| automaton.target(at, symbol)) {
                                lookback.include(target, end);
                            }
                        }
                    }
                }
            }
        }
        let own = |state: StateId| BitSet::of(count, last_tokens[state].map(|_| state));
        let mut latest: IndexVec<StateId, BitSet<StateId>> = automaton.states.ids().map(own).collect();
        lookback.propagate(&mut latest);
        let mut earlier = IndexVec::filled(BitSet::empty(count), count);
        for (state, target) in shifts {
            earlier[target].union_with(&latest[state]);
        }
        TokenGraph { automaton, ties, blockers, last_tokens, earlier }
    }

    /// Searches backwards from the states in which each of `tokens` is valid, for a state from which one text reaches
    /// both.
    fn have_common_prefix(&self, tokens: TokenPair) -> bool {
        let contexts = tokens.map(|token| {
            let takes_it = |&state: &StateId| {
                let next = self.automaton.states[state].actions.tokens();
                next.contains(token) && self.ties.is_tie(tokens, &next.intersection(self.blockers))
            };
            let states = self.automaton.states.ids().filter(|&state| self.last_tokens[state].is_some());
            BitSet::of(self.earlier.len(), states.filter(takes_it))
        });
        let (mut pending, mut seen, mut steps) = (vec![contexts.each_ref()], Set::default(), 0);
        while let Some([ours, theirs]) = pending.pop() {
            steps += ours.len() * theirs.len();
            if ours.intersects(theirs) || steps > MAX_STEPS {
                return true;
            }
            for states in ours.iter().flat_map(|one| theirs.iter().map(move |other| [one, other])) {
                if self.have_same_last_lexeme(states) && seen.insert(states) {
                    pending.push(states.map(|state| &self.earlier[state]));
                }
            }
        }
        false
    }

    fn have_same_last_lexeme(&self, states: [StateId; 2]) -> bool {
        let [Some(one), Some(other)] = states.map(|state| self.last_tokens[state]) else { return false };
        one == other || self.ties.is_tie([one, other], &TokenSet::empty(self.automaton.bnf.token_count))
    }
}

/// The first token of `pair` has the hook.
fn write_error(grammar: &Grammar, ties: &Ties, pair: TokenPair) -> Diagnostic {
    let [token, other] = pair.map(|id| &grammar.tokens[id]);
    let (hook, effect) = match token.update {
        Some(_) => ("update", "leave the lexer in different states"),
        None => (if token.closer.is_some() { "nested" } else { "extend" }, "end at different offsets"),
    };
    let message = format!(
        "`{}` has `#[{hook}]`, so it cannot overlap with `{}` ({})\n\
         note: where both can come next, {}, and the two tokens could {effect}",
        token.name,
        other.name,
        grammar.header.format_line(other.location),
        ties.describe(pair, &grammar.empty_token_set()),
    );
    let marked = [token, other].iter().filter(|it| it.overlaps).map(|it| it.name.as_str()).collect::<Vec<_>>();
    let help = format!("let the two match different texts, or remove `#[overlap]` from `{}`", marked.join("` and `"));
    Diagnostic::new(token.location, message).help(help)
}
