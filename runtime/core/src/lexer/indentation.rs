//! The open levels of `#[indentation]`. They are part of the lexer's state, with built-in hooks, so that snapshots,
//! documents and streams keep them as they keep the user's state.

use super::hooks::{Hooks, Match};
use crate::content::Encoding;
use alloc::vec::Vec;
use boxwood_tables::TokenId;
use core::marker::PhantomData;

/// The indentation that an inserted `INDENT` adds if no open level shows the text's own style.
const DEFAULT_STEP: &[u8] = b"    ";

/// The open levels, and the user's state.
#[derive(Clone, PartialEq)]
pub struct IndentedState<State> {
    /// The indentation of the innermost level. That of every other level is a prefix of it.
    innermost: Vec<u8>,
    /// The lengths of the other levels, ascending.
    outer_lens: Vec<usize>,
    user_state: State,
}

#[doc(hidden)]
impl<State> IndentedState<State> {
    #[inline]
    pub fn new(user_state: State) -> Self {
        IndentedState { innermost: Vec::new(), outer_lens: Vec::new(), user_state }
    }

    fn extends_innermost(&self, indentation: &[u8]) -> bool {
        indentation.len() > self.innermost.len() && indentation.starts_with(&self.innermost)
    }

    /// Opens a level. If a repair has inserted the `INDENT`, `indentation` is empty, and the last step is repeated.
    fn open_level(&mut self, indentation: &[u8]) {
        let len = self.innermost.len();
        match self.outer_lens.last() {
            _ if self.extends_innermost(indentation) => self.innermost.extend_from_slice(&indentation[len..]),
            Some(&outer_len) => self.innermost.extend_from_within(outer_len..),
            None => self.innermost.extend_from_slice(DEFAULT_STEP),
        }
        self.outer_lens.push(len);
    }
}

/// The user's hooks `H`, and those of the three tokens of `#[indentation]`, whose skipped text is a line's indentation.
///
/// | Token | Its guard holds if the indentation | Its update |
/// |---|---|---|
/// | `NEWLINE` | equals the innermost level | none |
/// | `INDENT` | extends the innermost level | opens a level |
/// | `DEDENT` | equals an outer level | closes a level |
pub struct Indented<H>(PhantomData<H>);

impl<H: Hooks> Hooks for Indented<H> {
    type State = IndentedState<H::State>;
    type Text = H::Text;

    const STATELESS_GUARDS: &'static [u32] = H::STATELESS_GUARDS;
    const STATELESS_EXTENSIONS: &'static [u32] = H::STATELESS_EXTENSIONS;
    const LOCAL_EXTENSIONS: &'static [u32] = H::LOCAL_EXTENSIONS;

    #[inline(always)]
    fn guard(token: u32, found: Match<'_, H::Text>, state: &Self::State) -> bool {
        let indentation = || found.skipped().content().bytes();
        match TokenId(token) {
            TokenId::NEWLINE => indentation() == state.innermost,
            TokenId::INDENT => state.extends_innermost(indentation()),
            TokenId::DEDENT => {
                state.innermost.starts_with(indentation())
                    && state.outer_lens.binary_search(&indentation().len()).is_ok()
            }
            _ => H::guard(token, found, &state.user_state),
        }
    }

    #[inline(always)]
    fn extend(token: u32, matched: &H::Text, rest: &H::Text, state: &Self::State) -> Option<usize> {
        H::extend(token, matched, rest, &state.user_state)
    }

    #[inline(always)]
    fn update(token: u32, found: Match<'_, H::Text>, state: &mut Self::State) {
        match TokenId(token) {
            TokenId::INDENT => state.open_level(found.skipped().content().bytes()),
            TokenId::DEDENT => state.innermost.truncate(state.outer_lens.pop().unwrap_or(0)),
            _ => H::update(token, found, &mut state.user_state),
        }
    }

    fn get_innermost_level(state: &Self::State) -> &[u8] {
        &state.innermost
    }
}

/// No hooks, for a grammar that runs without generated code.
impl Hooks for () {
    type State = ();
    type Text = [u8];

    fn guard(_: u32, _: Match<'_, [u8]>, (): &()) -> bool {
        true
    }

    fn extend(_: u32, _: &[u8], _: &[u8], (): &()) -> Option<usize> {
        Some(0)
    }

    fn update(_: u32, _: Match<'_, [u8]>, (): &mut ()) {}
}
