//! The lexer's state during one call, behind a type that the interpreter can use for any grammar.

use super::hooks::{ExtensionError, Hooked, Hooks, MatchOffsets};
use crate::content::Content;
use crate::hash::Map;
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use boxwood_tables::TokenId;
use core::cell::{RefCell, RefMut};

/// A failed extension is memoized only if it may have read this many bytes.
const MIN_MEMOIZED_LEN: usize = 1_024;

/// Identifies a copy of the lexer's state, to which a context can return.
#[doc(hidden)]
#[derive(Clone, Copy, Default)]
pub struct StateCopyId {
    pub(crate) index: usize,
    /// In a document, the number of hook calls that had been recorded when the copy was made.
    pub(crate) call_count: usize,
}

/// The lexer's state and its copies. Generated code and the interpreter share one context.
pub struct Context<H: Hooks> {
    current: RefCell<Hooked<H>>,
    /// The state in which the input is read again, after an error or an ambiguity.
    initial: H::State,
    /// `None` until the first copy is made. Direct code does not run afterwards.
    copies: RefCell<Option<Box<StateCopies<H::State>>>>,
}

/// The copies of the lexer's state that snapshots refer to.
struct StateCopies<State> {
    states: Vec<State>,
    /// The index of the copy that is known to equal the current state.
    current: Option<usize>,
    /// The failed extensions in the current state, by token, offset and input length. Each may have read to the end of the input, and a
    /// search for a repair would repeat it often.
    failed_extensions: Map<(TokenId, usize, usize), ExtensionError>,
}

impl<State> StateCopies<State> {
    fn note_change(&mut self, current: Option<usize>) {
        self.current = current;
        if !self.failed_extensions.is_empty() {
            self.failed_extensions = Map::default();
        }
    }
}

#[doc(hidden)]
impl<H: Hooks> Context<H> {
    #[inline]
    pub fn new(initial: H::State) -> Self {
        Context { current: RefCell::new(Hooked(initial.clone())), initial, copies: RefCell::new(None) }
    }

    #[inline]
    pub fn hooked(&self) -> RefMut<'_, Hooked<H>> {
        self.current.borrow_mut()
    }

    /// Records that the current state may no longer equal any copy.
    #[inline]
    pub(super) fn note_update(&self) {
        if let Some(copies) = &mut *self.copies.borrow_mut() {
            copies.note_change(None);
        }
    }
}

/// A [`Context`] without its types, so that the interpreter is compiled once for all grammars.
#[doc(hidden)]
pub trait AnyContext {
    fn guard(&self, token: TokenId, text: Content, offsets: MatchOffsets) -> bool;
    fn extend(&self, token: TokenId, text: Content, start: usize, end: usize) -> Result<usize, ExtensionError>;
    fn update(&self, token: TokenId, text: Content, offsets: MatchOffsets);
    /// Goes back to the initial state, and forgets all copies.
    fn restart(&self);

    /// Makes a copy of the state. This method and `restore` clone the state only if an update has run since either was last called.
    fn save(&self) -> StateCopyId;
    fn restore(&self, copy: StateCopyId);
    /// Returns whether the current state equals `copy`.
    fn equals(&self, copy: StateCopyId) -> bool;
    /// Frees the copies that were made after `copy`, which must just have been restored.
    fn forget_copies_after(&self, copy: StateCopyId);
    /// Frees all copies. None of them may be restored afterwards.
    fn forget_copies(&self);

    /// Under `#[indentation]`, returns the indentation of the innermost level. Only repair needs it.
    fn get_innermost_level(&self) -> String {
        String::new()
    }
}

impl<H: Hooks> AnyContext for Context<H> {
    fn guard(&self, token: TokenId, text: Content, offsets: MatchOffsets) -> bool {
        self.current.borrow().guard(token.0, text, offsets.last_end, offsets.start, offsets.end)
    }

    fn extend(&self, token: TokenId, text: Content, start: usize, end: usize) -> Result<usize, ExtensionError> {
        // The short temporary texts on which a repair runs hooks must not share entries with the input.
        let (mut copies, key) = (self.copies.borrow_mut(), (token, start, text.len()));
        let known = copies.as_ref().and_then(|copies| copies.failed_extensions.get(&key).copied());
        let end = known.map_or_else(|| self.current.borrow().extend(token.0, text, start, end), Err);
        if let (Err(error), Some(copies)) = (end, &mut *copies) {
            copies.failed_extensions.extend((text.len() - start >= MIN_MEMOIZED_LEN).then_some((key, error)));
        }
        end
    }

    fn update(&self, token: TokenId, text: Content, offsets: MatchOffsets) {
        self.hooked().update(token.0, text, offsets.last_end, offsets.start, offsets.end);
        self.note_update();
    }

    fn restart(&self) {
        self.hooked().0 = self.initial.clone();
        self.copies.replace(None);
    }

    fn save(&self) -> StateCopyId {
        let mut copies = self.copies.borrow_mut();
        let copies = copies.get_or_insert_with(|| {
            Box::new(StateCopies { states: Vec::new(), current: None, failed_extensions: Map::default() })
        });
        let index = *copies.current.get_or_insert_with(|| {
            let state = &self.current.borrow().0;
            if copies.states.last() != Some(state) {
                copies.states.push(state.clone());
            }
            copies.states.len() - 1
        });
        StateCopyId { index, call_count: 0 }
    }

    fn restore(&self, copy: StateCopyId) {
        if let Some(copies) = self.copies.borrow_mut().as_mut().filter(|copies| copies.current != Some(copy.index)) {
            self.hooked().0.clone_from(&copies.states[copy.index]);
            copies.note_change(Some(copy.index));
        }
    }

    fn equals(&self, copy: StateCopyId) -> bool {
        let copies = self.copies.borrow();
        copies
            .as_ref()
            .is_some_and(|it| it.current == Some(copy.index) || it.states[copy.index] == self.current.borrow().0)
    }

    fn forget_copies_after(&self, copy: StateCopyId) {
        if let Some(copies) = &mut *self.copies.borrow_mut() {
            copies.states.truncate(copy.index + 1);
        }
    }

    fn forget_copies(&self) {
        self.copies.replace(None);
    }

    fn get_innermost_level(&self) -> String {
        H::get_innermost_level(&self.current.borrow().0).iter().copied().map(char::from).collect()
    }
}

/// For a grammar that has no hooks.
impl AnyContext for () {
    fn guard(&self, _: TokenId, _: Content, _: MatchOffsets) -> bool {
        true
    }

    fn extend(&self, _: TokenId, _: Content, _: usize, end: usize) -> Result<usize, ExtensionError> {
        Ok(end)
    }

    fn update(&self, _: TokenId, _: Content, _: MatchOffsets) {}

    fn restart(&self) {}

    fn save(&self) -> StateCopyId {
        StateCopyId::default()
    }

    fn restore(&self, _: StateCopyId) {}

    fn equals(&self, _: StateCopyId) -> bool {
        true
    }

    fn forget_copies_after(&self, _: StateCopyId) {}

    fn forget_copies(&self) {}
}
