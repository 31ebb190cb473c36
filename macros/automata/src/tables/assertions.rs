//! The assertions' DFA as a table, and the facts that let the interpreter avoid evaluating them.

use super::builders::Lists;
use super::ranges::encode_byte_set;
use super::scanners::find_stops;
use crate::lexer::{AssertionStateId, CharKind, ClassId, Dfa, DfaStateId};
use boxwood_tables::TokenId;
use boxwood_tables::assertion::{Assertion, AssertionId, AssertionRow, Nesting};
use boxwood_tables::scanner::Stops;

/// Returns the record of each assertion, and the rows of their DFA.
pub fn encode_assertions(dfa: &Dfa) -> (Vec<Assertion>, Vec<AssertionRow>) {
    let (assertions, mut records, mut rows) = (&dfa.assertions, Vec::new(), Vec::new());
    let encode = |state: AssertionStateId| AssertionRow::nth(state.0, dfa.alphabet.class_count);
    for state in assertions.states.iter().filter(|_| !assertions.starts.is_empty()) {
        rows.extend(state.next.iter().copied().chain([AssertionStateId::of_result(state.holds_at_end)]).map(encode));
    }
    for (id, starts) in assertions.starts.enumerate() {
        let common_start = assertions.find_start(id, None);
        let start = common_start.map_or(AssertionRow(rows.len() as u32), encode);
        if common_start.is_none() {
            rows.extend(assertions.kinds.iter().chain([&CharKind::Boundary]).map(|&it| encode(starts[it as usize])));
        }
        records.push(Assertion { start, looks_behind: common_start.is_none() });
    }
    (records, rows)
}

pub fn encode_nestings(dfa: &Dfa, lists: &mut Lists) -> Vec<Nesting> {
    let (assertions, alphabet, mut nestings) = (&dfa.assertions, &dfa.alphabet, Vec::new());
    for &(token, delimiters) in &dfa.nestings {
        let starts = delimiters.map(|id| &assertions.states[assertions.starts[id][0]]);
        let is_inert = |class: ClassId| starts.iter().all(|start| start.next[class.index()] == AssertionStateId::FAILS);
        let mut bytes = Vec::from_iter((0..0x80).filter(|&byte: &u8| is_inert(alphabet.class_of(byte.into()))));
        if alphabet.classes().skip(alphabet.first_non_ascii().index()).all(is_inert) {
            bytes.extend(0x80..=0xff);
        }
        let [opener, closer] = delimiters.map(|id| AssertionId(id.0));
        nestings.push(Nesting {
            token: TokenId(token.0),
            opener,
            closer,
            inert_bytes: lists.add(&encode_byte_set(&bytes)),
        });
    }
    nestings
}

/// Whether the tests of the start state can change its transition on `class`.
pub fn is_start_tested(dfa: &Dfa, class: ClassId) -> bool {
    fn has_other_target(dfa: &Dfa, state: DfaStateId, class: ClassId) -> bool {
        match &dfa.states[dfa.follow_tests(state, None, &[class])] {
            state if let Some(test) = &state.test => {
                [test.if_true, test.if_false].iter().any(|&branch| has_other_target(dfa, branch, class))
            }
            state => state.next[class] != dfa.states[dfa.start].next[class],
        }
    }
    has_other_target(dfa, dfa.start, class)
}

/// For a state from which all but a few ASCII characters lead to one test, which returns to that state before each of them.
pub fn find_conditional_stops(dfa: &Dfa, id: DfaStateId) -> Option<Stops> {
    let (next, first_non_ascii) = (&dfa.states[id].next, dfa.alphabet.first_non_ascii());
    let tested = next[first_non_ascii];
    dfa.states[tested].test.as_ref()?;
    let stays = |class: ClassId| next[class] == tested && dfa.follow_tests(tested, None, &[class]) == id;
    let stays_beyond_ascii = dfa.alphabet.classes().skip(first_non_ascii.index()).all(stays);
    stays_beyond_ascii.then(|| find_stops(|byte| stays(dfa.alphabet.class_of(byte.into())))).flatten()
}
