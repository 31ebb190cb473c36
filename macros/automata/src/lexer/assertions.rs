//! Builds one minimal DFA for all *assertions*: the lookahead groups, word boundaries and anchors of a grammar.
//!
//! An assertion is evaluated at an offset. The character before it selects the start state, and the DFA then reads on until
//! it reaches `HOLDS` or `FAILS`, or the input ends. For `\{\{|\z`, the start state holds at the end of the input, and
//! fails on any character but `{`, after which a second character decides.

use super::alphabet::{Alphabet, CharSetId, ClassId};
use super::nfa::{AssertionId, Nfa, NfaState, NfaStateId};
use crate::base::{IndexVec, Interner, Set, index_type, refine_partition};
use regex_syntax::hir::Look;

/// The most states of one assertion.
const MAX_STATES: usize = 500;

index_type! {
    AssertionStateId;
}

impl AssertionStateId {
    pub const FAILS: AssertionStateId = AssertionStateId(0);
    pub const HOLDS: AssertionStateId = AssertionStateId(1);

    pub fn of_result(holds: bool) -> AssertionStateId {
        AssertionStateId(holds.into())
    }

    /// The assertion's result, if no further input can change it.
    pub fn as_result(self) -> Option<bool> {
        (self.0 <= Self::HOLDS.0).then_some(self == Self::HOLDS)
    }
}

/// What anchors and word boundaries distinguish on one side of an offset.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum CharKind {
    /// The start or the end of the input.
    Boundary,
    LineFeed,
    CarriageReturn,
    AsciiWord,
    NonAsciiWord,
    Other,
}

use CharKind::*;
const CHAR_KINDS: [CharKind; 6] = [Boundary, LineFeed, CarriageReturn, AsciiWord, NonAsciiWord, Other];

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct AssertionState {
    /// By class.
    pub next: Vec<AssertionStateId>,
    pub holds_at_end: bool,
}

pub struct Assertions {
    pub states: IndexVec<AssertionStateId, AssertionState>,
    /// For each assertion, the start state after a character of each kind.
    pub starts: IndexVec<AssertionId, [AssertionStateId; CHAR_KINDS.len()]>,
    /// The kind of each class. A class has several only where no assertion distinguishes them.
    pub kinds: IndexVec<ClassId, CharKind>,
}

impl Assertions {
    /// `members` has the classes of each set of `nfa`. Fails with an assertion that exceeds `MAX_STATES`.
    pub fn new(
        nfa: &Nfa,
        alphabet: &Alphabet,
        members: &IndexVec<CharSetId, Vec<ClassId>>,
    ) -> Result<Assertions, AssertionId> {
        let mut kinds = IndexVec::filled(Other, alphabet.class_count);
        let build_final =
            |holds| AssertionState { next: vec![AssertionStateId::of_result(holds); kinds.len()], holds_at_end: holds };
        let mut states = IndexVec::<AssertionStateId, _>::from_iter([false, true].map(build_final));
        let mut starts = IndexVec::<AssertionId, _>::new();
        for &(code_point, class) in alphabet.runs.iter().filter(|_| !nfa.assertions.is_empty()) {
            kinds[class] = char::from_u32(code_point).map_or(Other, classify_character);
        }
        // A state is a set of NFA states before its closure, and the kind of the previous character.
        let mut known = Interner::<AssertionStateId, (Vec<NfaStateId>, CharKind)>::default();
        known.intern((Vec::new(), Other));
        known.intern((Vec::new(), Boundary));
        for (id, (hir, start)) in nfa.assertions.enumerate() {
            let looks_behind = !hir.properties().look_set().remove(Look::End).remove(Look::EndLF).is_empty();
            let (max_len, normalize) = (states.len() + MAX_STATES, |kind| if looks_behind { kind } else { Other });
            starts.push(CHAR_KINDS.map(|kind| known.intern((vec![*start], normalize(kind)))));
            while let Some((kernel, previous)) = known.nth(states.len()) {
                if states.len() == max_len {
                    return Err(id);
                }
                let closures = CHAR_KINDS.map(|next| find_reads(nfa, &kernel, previous, next));
                let next = alphabet.classes().map(|class| {
                    let Some(reads) = &closures[kinds[class] as usize] else { return AssertionStateId::HOLDS };
                    let matching = reads.iter().filter(|(set, _)| members[*set].binary_search(&class).is_ok());
                    let mut moved = matching.map(|read| read.1).collect::<Vec<_>>();
                    moved.sort_unstable();
                    moved.dedup();
                    if moved.is_empty() {
                        AssertionStateId::FAILS
                    } else {
                        known.intern((moved, normalize(kinds[class])))
                    }
                });
                states
                    .push(AssertionState { next: next.collect(), holds_at_end: closures[Boundary as usize].is_none() });
            }
        }
        // Minimization also merges each state whose result is certain with `FAILS` or `HOLDS`.
        let (merged, states) = refine_partition(&states.ids().collect::<Vec<_>>(), |id, merged| AssertionState {
            next: states[id].next.iter().map(|&target| merged[target]).collect(),
            ..states[id]
        });
        Ok(Assertions { states, starts: starts.iter().map(|starts| starts.map(|it| merged[it])).collect(), kinds })
    }

    /// Returns the start state of `assertion` after a character of the kind `previous`. If that is unknown, returns the
    /// start state only if it is the same for all kinds.
    pub fn find_start(&self, assertion: AssertionId, previous: Option<CharKind>) -> Option<AssertionStateId> {
        let starts = &self.starts[assertion];
        let find_common = || starts.iter().all(|&start| start == starts[0]).then_some(starts[0]);
        previous.map_or_else(find_common, |kind| Some(starts[kind as usize]))
    }
}

fn classify_character(character: char) -> CharKind {
    match character {
        '\n' => LineFeed,
        '\r' => CarriageReturn,
        _ if !regex_syntax::is_word_character(character) => Other,
        _ if character.is_ascii() => AsciiWord,
        _ => NonAsciiWord,
    }
}

/// Returns the transitions on characters from the closure of `kernel`, between characters of the kinds `previous` and
/// `next`. Returns `None` if that closure accepts.
fn find_reads(
    nfa: &Nfa,
    kernel: &[NfaStateId],
    previous: CharKind,
    next: CharKind,
) -> Option<Vec<(CharSetId, NfaStateId)>> {
    let (mut pending, mut seen, mut reads) = (kernel.to_vec(), Set::default(), Vec::new());
    while let Some(id) = pending.pop() {
        match &nfa.states[id].0 {
            _ if !seen.insert(id) => {}
            NfaState::Read(set, target) => reads.push((*set, *target)),
            NfaState::Fork(targets) => pending.extend(targets),
            NfaState::Look(look, target) => pending.extend(evaluate_look(*look, previous, next).then_some(*target)),
            NfaState::Assert { .. } => unreachable!("`check_positions` rejects lookahead inside lookahead"),
            NfaState::Accept => return None,
        }
    }
    Some(reads)
}

fn evaluate_look(look: Look, previous: CharKind, next: CharKind) -> bool {
    let is_unicode = regex_syntax::hir::LookSet::singleton(look).contains_word_unicode();
    let [is_after_word, is_before_word] =
        [previous, next].map(|it| it == AsciiWord || is_unicode && it == NonAsciiWord);
    match look {
        Look::Start => previous == Boundary,
        Look::End => next == Boundary,
        Look::StartLF => matches!(previous, Boundary | LineFeed),
        Look::EndLF => matches!(next, Boundary | LineFeed),
        Look::StartCRLF => matches!(previous, Boundary | LineFeed) || previous == CarriageReturn && next != LineFeed,
        Look::EndCRLF => matches!(next, Boundary | CarriageReturn) || next == LineFeed && previous != CarriageReturn,
        Look::WordAscii | Look::WordUnicode => is_after_word != is_before_word,
        Look::WordAsciiNegate | Look::WordUnicodeNegate => is_after_word == is_before_word,
        Look::WordStartAscii | Look::WordStartUnicode => !is_after_word && is_before_word,
        Look::WordEndAscii | Look::WordEndUnicode => is_after_word && !is_before_word,
        Look::WordStartHalfAscii | Look::WordStartHalfUnicode => !is_after_word,
        Look::WordEndHalfAscii | Look::WordEndHalfUnicode => !is_before_word,
    }
}
