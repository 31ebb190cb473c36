//! The lexer's DFA as a table.

use super::assertions::{encode_assertions, encode_nestings, find_conditional_stops, is_start_tested};
use super::builders::{Lists, TokenSets};
use crate::grammar::{Grammar, TokenId, TokenSet};
use crate::lexer::{Dfa, DfaStateId, FreeText, shadowing_tokens, token_traits, word_bounds, word_patterns};
use boxwood_tables::assertion::AssertionId;
use boxwood_tables::lexer::{AssertionTest, ClassId, DfaState, LexerBuilder, LexerState, NEEDS_TEST};
use boxwood_tables::scanner::Stops;
use boxwood_tables::selection::TokenTraits;
use boxwood_tables::{self as stored, List, Record};

pub fn lexer_tables(grammar: &Grammar, dfa: &Dfa) -> Vec<u8> {
    let (alphabet, token_count) = (&dfa.alphabet, grammar.tokens.len());
    let (mut lists, mut sets) = (Lists::default(), TokenSets::default());
    let (mut rows, mut tests, mut targets) = (Vec::new(), Vec::new(), vec![0; alphabet.class_count]);
    let traits = token_traits(grammar, dfa);
    for (id, state) in dfa.states.enumerate() {
        for (target, (class, next)) in targets.iter_mut().zip(state.next.enumerate()) {
            let is_tested = dfa.states[*next].test.is_some() || id == dfa.start && is_start_tested(dfa, class);
            *target = DfaState::nth(next.0, alphabet.class_count).0 | if is_tested { NEEDS_TEST } else { 0 };
        }
        let winner =
            state.accepts.first().filter(|&&token| traits[token].is_plain() && !state.reserved.contains(&token));
        let tied = Vec::from_iter(state.accepts.iter().copied().filter(|token| !state.reserved.contains(token)));
        let is_plain_tie = winner.is_none()
            && !tied.is_empty()
            && TokenTraits::is_plain_tie(&Vec::from_iter(tied.iter().map(|&token| traits[token])));
        let conditional_stops = find_conditional_stops(dfa, id);
        let record = LexerState {
            test: state.test.as_ref().map(|test| {
                let [if_true, if_false] =
                    [test.if_true, test.if_false].map(|it| DfaState::nth(it.0, alphabet.class_count));
                let (assertion, tokens) = (AssertionId(test.assertion.0), sets.add(&test.tokens));
                tests.push(AssertionTest { assertion, tokens, if_true, if_false });
                tests.len() - 1
            }),
            accepts: token_list(&mut lists, state.accepts.iter().copied()),
            live: sets.add(&state.live),
            reserved: sets.add(&TokenSet::of(token_count, state.reserved.iter().copied())),
            words: sets.add(&word_patterns(grammar, dfa, id)),
            plain_winner: winner.map(|token| stored::TokenId(token.0)),
            plain_tie: is_plain_tie.then(|| token_list(&mut lists, tied.into_iter())),
            is_on_cycle: state.is_on_cycle,
            stops: find_stops(dfa, id).or(conditional_stops),
            loops_through_test: conditional_stops.is_some(),
        };
        rows.extend_from_slice(&targets);
        record.write(&mut rows);
    }

    let (assertions, assertion_rows) = encode_assertions(dfa);
    let free_text = FreeText::new(grammar, dfa);
    let preferred = grammar.tokens_where(|token| token.is_preferred);
    let builder = LexerBuilder {
        reads_bytes: grammar.options.bytes,
        class_count: alphabet.class_count,
        ascii_classes: (0..0x80).map(|byte| ClassId(alphabet.class_of(byte).0)).collect(),
        run_starts: alphabet.runs.iter().map(|run| run.0).collect(),
        run_classes: alphabet.runs.iter().map(|run| ClassId(run.1.0)).collect(),
        word_bounds: if dfa.needs_word_table() { word_bounds() } else { Vec::new() },
        rows,
        tests,
        assertions,
        assertion_rows,
        nestings: encode_nestings(dfa, &mut lists),
        start: DfaState::nth(dfa.start.0, alphabet.class_count),
        skips: sets.add(&dfa.skips),
        has_fixed_skips: !grammar.tokens.iter().any(|token| token.no_skip)
            && dfa.states.iter().all(|state| {
                !state.accepts.iter().any(|&token| dfa.skips.contains(token))
                    || state.live.difference(&dfa.skips).is_empty()
            }),
        everything: sets.add(&TokenSet::full(token_count)),
        ordinary: sets.add(&TokenSet::full(token_count).difference(&dfa.skips).difference(&free_text.all)),
        quoted: sets.add(&free_text.quoted),
        no_skip: sets.add_unless_empty(&grammar.tokens_where(|token| token.no_skip)),
        shadowing_tokens: sets.add_unless_empty(&shadowing_tokens(grammar)),
        priority_tokens: sets.add_unless_empty(&grammar.tokens_where(|token| token.no_skip || token.is_preferred)),
        preferred_empty: token_list(&mut lists, preferred.iter()),
        other_empty: token_list(&mut lists, grammar.tokens_where(|it| it.is_empty()).difference(&preferred).iter()),
        lists: lists.builder,
        sets: sets.builder,
    };
    builder.to_bytes()
}

fn token_list(lists: &mut Lists, tokens: impl Iterator<Item = TokenId>) -> List<stored::TokenId> {
    lists.add(&tokens.map(|token| stored::TokenId(token.0)).collect::<Vec<_>>())
}

/// For a state that only a few ASCII characters leave.
fn find_stops(dfa: &Dfa, id: DfaStateId) -> Option<Stops> {
    let (next, alphabet) = (&dfa.states[id].next, &dfa.alphabet);
    if id == DfaStateId::DEAD || next.iter().skip(alphabet.first_non_ascii().0 as usize).any(|&target| target != id) {
        return None;
    }
    super::scanners::find_stops(|byte| next[alphabet.class_of(byte.into())] == id)
}
