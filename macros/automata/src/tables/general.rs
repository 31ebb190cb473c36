//! Encodes the recursive state machine as tables.

use super::builders::{Lists, TokenSets};
use super::packing::{Row, RowId, pack, sort_row};
use super::{Expectations, Next};
use crate::base::{BitSet, IndexVec, Interner, find_sccs};
use crate::general::{Rsm, RsmLookaheads, RsmState, RsmStateId};
use crate::grammar::{Grammar, RuleId, Symbol, TokenId, TokenSet};
use boxwood_tables::general::{
    self as stored, BoxCall, BoxState, BoxStateFlags, Completion, GeneralBuilder, TokenTransition,
};
use boxwood_tables::{AlternativeId, Word};

pub fn general_tables(grammar: &Grammar, rsm: &Rsm, expectations: &mut Expectations) -> Vec<u8> {
    let (lookaheads, token_count) = (RsmLookaheads::new(grammar, rsm), grammar.tokens.len());
    let skips = grammar.tokens_where(|token| token.is_skip);
    let mut rows = Interner::<RowId, Row>::default();
    let row_ids: IndexVec<RsmStateId, RowId> = rsm.states.iter().map(|state| rows.intern(encode_row(state))).collect();
    let packed = pack(&rows, token_count);

    let (mut lists, mut sets) = (Lists::default(), TokenSets::default());
    let mut token_follow = IndexVec::<TokenId, TokenSet>::filled(skips.clone(), token_count);
    let (later, recursive) = (find_later_states(rsm), find_recursive_tails(grammar, rsm));
    let mut states = Vec::new();
    for (id, state) in rsm.states.enumerate() {
        for &(token, target) in &state.shifts {
            token_follow[token].union_with(&lookaheads.next[target]);
        }
        let mut next = lookaheads.next[id].clone();
        next.union_with(&skips);
        let mut calls = Vec::new();
        for &call in &state.calls {
            let (callee, return_state) = (stored::RsmStateId(call.callee.0), stored::RsmStateId(call.return_state.0));
            calls.push(BoxCall { callee, return_state, lookahead: sets.add(&lookaheads.of_call(call)) });
        }
        let mut completions = Vec::new();
        for (alternative, forbidden) in &state.completions {
            completions.push(Completion {
                alternative: AlternativeId(alternative.0),
                lookahead: sets.add(&lookaheads.follow[id].difference(forbidden)),
                forbidden: sets.add_unless_empty(forbidden),
            });
        }
        states.push(BoxState {
            row: packed.offsets[row_ids[id]],
            lookahead: sets.add(&next),
            calls: lists.add(&calls),
            completions: lists.add(&completions),
            flags: BoxStateFlags {
                follows_first_symbol: !later.contains(id),
                is_nullable: lookaheads.nullable.contains(id),
                is_tail: state.is_tail(),
                ends_right_recursion: recursive.contains(id),
            },
        });
    }
    let indexed_states = if rsm.indexed_tokens.is_empty() { &[][..] } else { &*rsm.states };
    let rule_of = |start: &RsmState| (!start.is_in_segment).then_some(boxwood_tables::RuleId(start.rule.0));
    let builder = GeneralBuilder {
        states,
        indexed_shifts: indexed_states
            .iter()
            .map(|state| lists.add(&encode_indexed_shifts(rsm, state)))
            .collect::<Vec<_>>(),
        box_rules: rsm.states.iter().take(rsm.box_count).map(rule_of).collect(),
        expectations: rsm.states.iter().map(|state| expectations.of(next_symbols(rsm, state))).collect(),
        cells: packed.cells,
        entries: rsm.entries.iter().map(|entry| stored::RsmStateId(entry.0)).collect(),
        token_follow: token_follow.iter().map(|tokens| sets.add(tokens)).collect(),
        lists: lists.builder,
        sets: sets.builder,
    };
    builder.to_bytes()
}

fn encode_row(state: &RsmState) -> Row {
    let shift = |&(token, target): &(TokenId, RsmStateId)| {
        (token.0, TokenTransition::Shift(stored::RsmStateId(target.0)).to_word())
    };
    let mut row: Row = state.shifts.iter().map(shift).collect::<Vec<_>>();
    row.extend(state.nonassoc_tokens.iter().map(|token| (token.0, TokenTransition::NonassocError.to_word())));
    sort_row(&mut row);
    row
}

fn encode_indexed_shifts(rsm: &Rsm, state: &RsmState) -> Vec<stored::IndexedShift> {
    let mut records = Vec::new();
    for &(indexed_token, target) in &state.indexed_shifts {
        let indexed_token = &rsm.indexed_tokens[indexed_token];
        records.push(stored::IndexedShift {
            token: boxwood_tables::TokenId(indexed_token.token.0),
            target: stored::RsmStateId(target.0),
            bound_count: indexed_token.bound_count,
            compared_slot: indexed_token.compared_slot,
            is_last_use: indexed_token.is_last_use,
        });
    }
    records
}

/// The symbols that can come next in `state`, for error messages.
fn next_symbols(rsm: &Rsm, state: &RsmState) -> Vec<Next> {
    if state.is_start {
        return vec![(None, Symbol::Rule(state.rule))];
    }
    let rules = state.calls.iter().map(|call| Symbol::Rule(rsm.states[call.callee].rule));
    state
        .shifts
        .iter()
        .map(|shift| Symbol::Token(shift.0))
        .chain(rules)
        .map(|symbol| (Some(state.rule), symbol))
        .collect()
}

/// The states that some box can reach by a path other than one transition from its start state.
fn find_later_states(rsm: &Rsm) -> BitSet<RsmStateId> {
    let mut later = BitSet::empty(rsm.states.len());
    let mut last_source = IndexVec::<RsmStateId, Option<RsmStateId>>::filled(None, rsm.states.len());
    for (id, state) in rsm.states.enumerate() {
        for target in state.targets() {
            if !state.is_start || last_source[target].replace(id) == Some(id) {
                later.insert(target);
            }
        }
    }
    later
}

/// The tail states to which the calls of a right recursion return.
fn find_recursive_tails(grammar: &Grammar, rsm: &Rsm) -> BitSet<RsmStateId> {
    let (states, mut tail_calls) = (&rsm.states, Vec::new());
    let mut callees = IndexVec::<RuleId, Vec<RuleId>>::filled(Vec::new(), grammar.rules.len());
    for state in states.iter() {
        for call in state.calls.iter().filter(|call| states[call.return_state].is_tail()) {
            callees[state.rule].push(states[call.callee].rule);
            tail_calls.push(call);
        }
    }
    let mut group_of = IndexVec::<RuleId, usize>::filled(0, callees.len());
    for (index, group) in find_sccs(callees.len(), |rule: RuleId| &callees[rule]).groups.iter().enumerate() {
        group.iter().for_each(|&rule| group_of[rule] = index);
    }
    tail_calls.retain(|call| group_of[states[call.callee].rule] == group_of[states[call.return_state].rule]);
    BitSet::of(states.len(), tail_calls.iter().map(|call| call.return_state))
}
