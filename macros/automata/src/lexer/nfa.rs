//! Thompson's construction over sets of characters.

use super::alphabet::{CharSet, CharSetId, word_bounds};
use crate::base::{IndexVec, Interner, Map, index_type};
use crate::grammar::{TokenId, as_lookahead};
use regex_syntax::hir::{Class, ClassUnicode, Hir, HirKind, Look, Repetition};
use regex_syntax::utf8::Utf8Sequences;

const MAX_STATES: usize = 200_000;

index_type! {
    NfaStateId;
    /// A condition on the text around an offset: that an expression matches there.
    AssertionId;
}

pub enum NfaState {
    Read(CharSetId, NfaStateId),
    /// ε-transitions, the preferred one first. With none, the state is dead.
    Fork(Vec<NfaStateId>),
    /// In a token: an ε-transition to `next`, if the result of `assertion` is `expected`.
    Assert {
        assertion: AssertionId,
        expected: bool,
        next: NfaStateId,
    },
    /// In an assertion: an ε-transition that depends on the characters on both sides.
    Look(Look, NfaStateId),
    Accept,
}

#[derive(Default)]
pub struct Nfa {
    /// Under `#[bytes]`, the sets are of bytes, and characters are spelled out in UTF-8.
    pub reads_bytes: bool,
    /// Each state, with the token that it belongs to. The states of one token are contiguous.
    pub states: IndexVec<NfaStateId, (NfaState, TokenId)>,
    pub sets: Interner<CharSetId, CharSet>,
    /// The start state of each token.
    pub starts: Vec<NfaStateId>,
    /// The expression of each distinct assertion, and its start state.
    pub assertions: IndexVec<AssertionId, (Hir, NfaStateId)>,
    /// Whether the states that are being added belong to an assertion.
    pub is_in_assertion: bool,
}

impl Nfa {
    /// Adds the pattern `hir` of `token`. Returns `None` if the automaton exceeds `MAX_STATES`.
    pub fn add(&mut self, token: TokenId, hir: &Hir) -> Option<()> {
        let accept = self.states.push((NfaState::Accept, token));
        let start = self.compile(hir, accept)?;
        self.starts.push(start);
        Some(())
    }

    /// Returns the assertion that `hir` matches. If it is new, its states belong to `token`.
    pub fn add_assertion(&mut self, token: TokenId, hir: &Hir) -> Option<AssertionId> {
        if let Some((known, _)) = self.assertions.enumerate().find(|(_, known)| known.0 == *hir) {
            return Some(known);
        }
        let accept = self.states.push((NfaState::Accept, token));
        self.is_in_assertion = true;
        let start = self.compile(hir, accept)?;
        self.is_in_assertion = false;
        // The alphabet must separate the characters that a `Look` distinguishes. It always separates ASCII words.
        let looks = hir.properties().look_set();
        if looks.contains_anchor_line() {
            self.sets.intern(vec![('\n'.into(), '\n'.into())]);
            self.sets.intern(vec![('\r'.into(), '\r'.into())]);
        }
        if looks.contains_word_unicode() {
            self.sets.intern(word_bounds().as_chunks().0.iter().map(|&[start, end]| (start, end - 1)).collect());
        }
        Some(self.assertions.push((hir.clone(), start)))
    }

    fn compile_assertion(&mut self, hir: &Hir, expected: bool, next: NfaStateId) -> Option<NfaStateId> {
        let token = self.states[next].1;
        let assertion = self.add_assertion(token, hir)?;
        Some(self.states.push((NfaState::Assert { assertion, expected, next }, token)))
    }

    /// Returns a state that matches `hir` and continues with `next`. Nothing is built before a dead state, so that every state which
    /// can be reached leads to a match.
    fn compile(&mut self, hir: &Hir, next: NfaStateId) -> Option<NfaStateId> {
        let token = self.states[next].1;
        if self.states.len() > MAX_STATES {
            return None;
        }
        if self.is_dead(next) {
            return Some(next);
        }
        let mut read = |set: CharSet, next| self.states.push((NfaState::Read(self.sets.intern(set), next), token));
        Some(match hir.kind() {
            HirKind::Empty => next,
            HirKind::Look(look) if self.is_in_assertion => self.states.push((NfaState::Look(*look, next), token)),
            HirKind::Look(_) => self.compile_assertion(hir, true, next)?,
            HirKind::Literal(bytes) if self.reads_bytes => {
                bytes.0.iter().rev().fold(next, |next, &byte| read(vec![(byte.into(), byte.into())], next))
            }
            HirKind::Literal(bytes) => {
                let characters = String::from_utf8_lossy(&bytes.0);
                characters
                    .chars()
                    .rev()
                    .fold(next, |next, character| read(vec![(character as u32, character as u32)], next))
            }
            HirKind::Class(class) if class.is_empty() => self.add_fork(Vec::new(), token),
            HirKind::Class(Class::Unicode(class)) if self.reads_bytes => self.compile_utf8(class, next),
            HirKind::Class(Class::Unicode(class)) => read(
                class.ranges().iter().map(|range| (range.start() as u32, range.end() as u32)).collect::<Vec<_>>(),
                next,
            ),
            HirKind::Class(Class::Bytes(class)) => read(
                class.ranges().iter().map(|range| (range.start().into(), range.end().into())).collect::<Vec<_>>(),
                next,
            ),
            HirKind::Capture(_) if let Some(lookahead) = as_lookahead(hir) => {
                self.compile_assertion(lookahead.body, lookahead.is_positive, next)?
            }
            HirKind::Capture(capture) => self.compile(&capture.sub, next)?,
            HirKind::Concat(parts) => parts.iter().rev().try_fold(next, |next, part| self.compile(part, next))?,
            HirKind::Alternation(choices) => {
                let mut starts = Vec::new();
                for choice in choices {
                    let start = self.compile(choice, next)?;
                    if !self.is_dead(start) {
                        starts.push(start);
                    }
                }
                self.add_fork(starts, token)
            }
            HirKind::Repetition(repetition) => self.compile_repetition(repetition, next)?,
        })
    }

    /// Compiles `class` over bytes. Encodings share their common suffixes, so that the DFA does not distinguish them.
    fn compile_utf8(&mut self, class: &ClassUnicode, exit: NfaStateId) -> NfaStateId {
        let token = self.states[exit].1;
        let (mut starts, mut known) = (Vec::new(), Map::default());
        for sequence in class.iter().flat_map(|range| Utf8Sequences::new(range.start(), range.end())) {
            let mut next = exit;
            for bytes in sequence.as_slice().iter().rev() {
                let set = self.sets.intern(vec![(bytes.start.into(), bytes.end.into())]);
                next =
                    *known.entry((set, next)).or_insert_with(|| self.states.push((NfaState::Read(set, next), token)));
            }
            starts.push(next);
        }
        self.add_fork(starts, token)
    }

    /// A closure visits each fork once, so the number of forks decides how the exits of nested loops rank. The forks
    /// are those of the `regex` crate: `x*` has one fork if `x` is known to read something, and is otherwise `(x+)?`.
    fn compile_repetition(&mut self, repetition: &Repetition, exit: NfaStateId) -> Option<NfaStateId> {
        let token = self.states[exit].1;
        let targets = |body| if repetition.greedy { vec![body, exit] } else { vec![exit, body] };
        let (mut start, mut required) = (exit, repetition.min);
        if let Some(max) = repetition.max {
            for _ in repetition.min..max {
                let once_more = self.compile(&repetition.sub, start)?;
                start = self.add_fork(targets(once_more), token);
            }
        } else {
            let after_body = self.add_fork(vec![exit], token);
            start = self.compile(&repetition.sub, after_body)?;
            self.states[after_body].0 = NfaState::Fork(targets(start));
            match required {
                0 if repetition.sub.properties().minimum_len() > Some(0) => start = after_body,
                0 => start = self.add_fork(targets(start), token),
                _ => required -= 1,
            }
        }
        while required > 0 && !self.is_dead(start) {
            start = self.compile(&repetition.sub, start)?;
            required -= 1;
        }
        Some(start)
    }

    fn add_fork(&mut self, targets: Vec<NfaStateId>, token: TokenId) -> NfaStateId {
        self.states.push((NfaState::Fork(targets), token))
    }

    fn is_dead(&self, state: NfaStateId) -> bool {
        matches!(&self.states[state].0, NfaState::Fork(targets) if targets.is_empty())
    }
}
