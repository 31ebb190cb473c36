//! Builds the lexer's DFA by the subset construction, with the facts about each state that token selection needs.
//!
//! Where a pattern has an assertion, the state has a *test*: the lexer evaluates the assertion at its offset, and goes to one
//! of two states without reading. For `a(?=b)`, the state after `a` leads to one that accepts, or to the dead state.

use super::alphabet::{Alphabet, ClassId};
use super::assertions::{Assertions, CharKind};
use super::nfa::{AssertionId, Nfa, NfaState, NfaStateId};
use super::subsets::{Assumption, DfaStateId, Subset, Subsets};
use super::too_large;
use crate::base::{IndexVec, find_sccs};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, Matcher, Token, TokenId, TokenSet};

const MAX_STATES: usize = 30_000;
/// Bounds the NFA states summed over all subsets, and the cells of the table.
const MAX_SIZE: usize = 3_000_000;

pub struct Dfa {
    pub alphabet: Alphabet,
    pub states: IndexVec<DfaStateId, DfaState>,
    pub start: DfaStateId,
    pub assertions: Assertions,
    /// Each token with `#[nested]`, and the assertions that match its opener and its closer.
    pub nestings: Vec<(TokenId, [AssertionId; 2])>,
    /// The tokens that are patterns, without the skips.
    pub patterns: TokenSet,
    pub skips: TokenSet,
    /// The literals whose last character is a word character.
    pub words: TokenSet,
    /// The literals and `#[keyword]` patterns that a `#[reserve_keywords]` token reserves.
    pub keywords: TokenSet,
}

/// In a state with a `test`, the other fields assume that each assertion has the result that its pattern needs. So they
/// over-approximate the states that the test leads to.
pub struct DfaState {
    pub test: Option<AssertionTest>,
    pub next: IndexVec<ClassId, DfaStateId>,
    /// The tokens that match here, best first: tokens before skips, those with `#[adjacent]` or `#[spaced]` before others, literals
    /// before patterns, then in the order declared.
    pub accepts: Vec<TokenId>,
    /// The tokens of `accepts` that reserve a keyword which also matches here.
    pub reserved: Vec<TokenId>,
    /// The tokens that match here or further on.
    pub live: TokenSet,
    pub is_on_cycle: bool,
}

pub struct AssertionTest {
    pub assertion: AssertionId,
    /// The tokens whose match depends on the result.
    pub tokens: TokenSet,
    pub if_true: DfaStateId,
    pub if_false: DfaStateId,
}

impl Dfa {
    pub fn new(grammar: &Grammar) -> Result<Dfa, Diagnostic> {
        let mut nfa = Nfa { reads_bytes: grammar.options.bytes, ..Nfa::default() };
        let (mut patterns, mut skips, mut words) =
            (grammar.empty_token_set(), grammar.empty_token_set(), grammar.empty_token_set());
        let mut nestings = Vec::new();
        for (id, token) in grammar.tokens.enumerate() {
            let (Matcher::Literal(_, hir) | Matcher::Pattern(hir)) = &token.matcher else { continue };
            nfa.add(id, hir).ok_or_else(|| too_large::diagnose_nfa(grammar, &nfa))?;
            if let Some((_, closer)) = &token.closer {
                let delimiters = nfa.add_assertion(id, hir).zip(nfa.add_assertion(id, closer));
                let (opener, closer) = delimiters.ok_or_else(|| too_large::diagnose_nfa(grammar, &nfa))?;
                nestings.push((id, [opener, closer]));
            }
            let kind = match &token.matcher {
                _ if token.is_skip => &mut skips,
                Matcher::Literal(text, _) if text.ends_with(regex_syntax::is_word_character) => &mut words,
                Matcher::Literal(..) => continue,
                _ => &mut patterns,
            };
            kind.insert(id);
        }
        let last = if nfa.reads_bytes { u8::MAX.into() } else { char::MAX.into() };
        let (alphabet, members) = Alphabet::new(&nfa.sets.values, last);
        let assertions = Assertions::new(&nfa, &alphabet, &members)
            .map_err(|assertion| too_large::diagnose_assertion(grammar, &nfa, assertion))?;
        let mut subsets = Subsets::new(grammar, &nfa);
        subsets.intern_target(&[]);
        let start = subsets.intern_closure(&nfa.starts, true, Assumption::Nothing);

        let mut states = IndexVec::<DfaStateId, DfaState>::new();
        let mut moves = IndexVec::<ClassId, Vec<NfaStateId>>::filled(Vec::new(), alphabet.class_count);
        while let Some(subset) = subsets.known.nth(states.len()) {
            if subsets.known.values.len() > MAX_STATES || subsets.size + states.len() * alphabet.class_count > MAX_SIZE
            {
                return Err(too_large::diagnose_dfa(grammar, &nfa, &subsets.known.values));
            }
            let test = if nfa.assertions.is_empty() { None } else { build_test(grammar, &nfa, &mut subsets, &subset) };
            let subset = match test {
                Some(_) => subsets.compute_closure(&subset.members, subset.is_start, Assumption::AllSucceed),
                None => subset.members,
            };
            let (mut accepts, mut live) = (Vec::new(), grammar.empty_token_set());
            for &member in &subset {
                let (state, token) = &nfa.states[member];
                live.insert(*token);
                match state {
                    NfaState::Read(set, next) => members[*set].iter().for_each(|&class| moves[class].push(*next)),
                    _ => accepts.push(*token),
                }
            }
            // Most classes of a state have the same target, so the last two targets are cached.
            let mut recent = [(ClassId(0), DfaStateId::DEAD); 2];
            let mut next = IndexVec::new();
            for class in alphabet.classes() {
                let moved = moves[class].as_slice();
                let is_same =
                    |(other, state): (ClassId, DfaStateId)| state.0 != 0 && are_equal(moves[other].as_slice(), moved);
                next.push(match recent {
                    _ if moved.is_empty() => DfaStateId::DEAD,
                    [last, _] if is_same(last) => last.1,
                    [_, older] if is_same(older) => older.1,
                    [last, _] => {
                        recent = [(class, subsets.intern_target(moved)), last];
                        recent[0].1
                    }
                });
            }
            moves.iter_mut().for_each(Vec::clear);
            accepts.sort_by_key(|&token| {
                (skips.contains(token), grammar.tokens[token].spacing.is_none(), patterns.contains(token), token)
            });
            let reserved =
                accepts.iter().copied().filter(|&token| reserves_any(grammar, token, &accepts)).collect::<Vec<_>>();
            states.push(DfaState { test, next, accepts, reserved, live, is_on_cycle: false });
        }
        let branches: IndexVec<DfaStateId, _> =
            states.iter().map(|state| state.test.as_ref().map(|test| [test.if_true, test.if_false])).collect();
        let get_successors = |state: DfaStateId| branches[state].as_ref().map_or(&*states[state].next, |it| &it[..]);
        let cycles = find_sccs(states.len(), get_successors).on_cycle;
        cycles.iter().for_each(|state| states[state].is_on_cycle = true);
        let mut keywords = grammar.empty_token_set();
        for state in states.iter().filter(|state| !state.reserved.is_empty()) {
            for &token in state.accepts.iter().filter(|&&token| is_keyword(&grammar.tokens[token])) {
                keywords.insert(token);
            }
        }
        Ok(Dfa { alphabet, states, start, assertions, nestings, patterns, skips, words, keywords })
    }

    /// Follows the tests from `state`, as far as the kind of the `previous` character and the classes of the `following`
    /// ones decide them.
    pub fn follow_tests(&self, mut state: DfaStateId, previous: Option<CharKind>, following: &[ClassId]) -> DfaStateId {
        let step = |state, class: &ClassId| self.assertions.states[state].next[class.index()];
        while let Some(test) = &self.states[state].test
            && let Some(start) = self.assertions.find_start(test.assertion, previous)
            && let Some(holds) = following.iter().fold(start, step).as_result()
        {
            state = if holds { test.if_true } else { test.if_false };
        }
        state
    }

    /// Whether `token` is a literal or a keyword whose match is withdrawn if it would split a word.
    pub fn needs_boundary(&self, token: TokenId) -> bool {
        self.words.contains(token) || self.keywords.contains(token)
    }

    /// Whether a pattern can continue past a literal that ends in a word character, with a character beyond ASCII.
    pub fn needs_word_table(&self) -> bool {
        let first = self.alphabet.first_non_ascii().index();
        let mut after_words =
            self.states.iter().filter(|state| state.accepts.iter().any(|&token| self.words.contains(token)));
        after_words
            .any(|state| state.next.iter().skip(first).any(|&next| self.states[next].live.intersects(&self.patterns)))
    }
}

/// Returns the test of the first assertion in `subset`, if it has one.
fn build_test(grammar: &Grammar, nfa: &Nfa, subsets: &mut Subsets, subset: &Subset) -> Option<AssertionTest> {
    let assertions = subset.members.iter().filter_map(|&member| match nfa.states[member] {
        (NfaState::Assert { assertion, .. }, token) => Some((assertion, token)),
        _ => None,
    });
    let (assertion, _) = assertions.clone().next()?;
    let mut tokens = TokenSet::of(grammar.tokens.len(), assertions.filter(|it| it.0 == assertion).map(|it| it.1));
    // A keyword and a token that reserves it each depend on whether the other matches.
    let is_reserving = |id: TokenId| is_keyword(&grammar.tokens[id]) || grammar.tokens[id].reserves_except.is_some();
    if tokens.iter().any(is_reserving) {
        let present = subset.members.iter().map(|&member| nfa.states[member].1);
        present.filter(|&token| is_reserving(token)).for_each(|token| _ = tokens.insert(token));
    }
    let [if_true, if_false] = [true, false]
        .map(|result| subsets.intern_closure(&subset.members, subset.is_start, Assumption::Result(assertion, result)));
    Some(AssertionTest { assertion, tokens, if_true, if_false })
}

/// Slice equality as a plain loop, which is faster than `==` in the unoptimised macro.
#[inline(always)]
fn are_equal(a: &[NfaStateId], b: &[NfaStateId]) -> bool {
    let mut index = 0;
    while index < a.len() && index < b.len() && a[index].0 == b[index].0 {
        index += 1;
    }
    index == a.len() && index == b.len()
}

fn is_keyword(token: &Token) -> bool {
    token.is_keyword || matches!(token.matcher, Matcher::Literal(..)) && !token.is_skip
}

/// Whether `token` reserves a text that the tokens `accepts` match. A `#[keyword]` yields only to the keywords before it
/// in `accepts`, since two that reserved each other would leave their common text unmatched.
fn reserves_any(grammar: &Grammar, token: TokenId, accepts: &[TokenId]) -> bool {
    let Some(excepted) = &grammar.tokens[token].reserves_except else { return false };
    let mut others = accepts.iter().take_while(|&&other| other != token || !grammar.tokens[token].is_keyword);
    others.any(|&other| other != token && is_keyword(&grammar.tokens[other]))
        && !accepts.iter().any(|other| excepted.contains(other))
}
