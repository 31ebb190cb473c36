//! The lexer's state as documents and streams need it: stored without its type, and with the dependencies of each hook call.

use super::context::{AnyContext, Context};
use super::hooks::{Hooks, MatchOffsets};
use crate::content::{Content, Encoding};
use alloc::boxed::Box;
use alloc::sync::Arc;
use boxwood_tables::TokenId;
use core::any::Any;

/// An immutable copy of the lexer's state.
pub type SharedState = Arc<dyn Lexing>;

/// A lexer state without its type.
#[doc(hidden)]
pub trait Lexing: Any + Send + Sync {
    /// Returns a context that starts in this state.
    fn new_context(&self) -> Box<dyn DocumentContext>;

    /// Returns whether a copy of the state may own heap memory, so that its size is unknown.
    fn may_be_large(&self) -> bool;
}

/// What the result of one hook call depends on, besides the match and the skipped text.
#[derive(Clone, Copy, Default)]
pub struct Dependencies {
    /// The offset up to which the hook has asked for text. `usize::MAX` if it may have read anything.
    pub lookahead_end: usize,
    pub reads_state: bool,
}

/// A context whose state can be shared.
pub trait DocumentContext: TracingContext {
    fn share_state(&self) -> SharedState;
    /// Returns whether the current state equals `state`.
    fn is_in(&self, state: &dyn Lexing) -> bool;
}

/// A context whose hooks report their dependencies.
#[doc(hidden)]
pub trait TracingContext: AnyContext {
    fn trace_guard(&self, token: TokenId, text: Content, offsets: MatchOffsets) -> (bool, Dependencies);
    fn trace_update(&self, token: TokenId, text: Content, offsets: MatchOffsets) -> Dependencies;
    fn extension_dependencies(&self, token: TokenId) -> Dependencies;
    /// Returns the result of the token's `#[extend]` function, which may be a length past the end of `text`.
    fn extension_len(&self, token: TokenId, text: Content, start: usize, end: usize) -> Option<usize>;
    /// Makes the current state the initial one.
    fn commit_state(&mut self);
}

/// The state of a grammar with hooks.
pub struct LexerState<H: Hooks>(pub H::State);

impl<H: Hooks<State: Send + Sync> + 'static> Lexing for LexerState<H> {
    fn new_context(&self) -> Box<dyn DocumentContext> {
        Box::new(Context::<H>::new(self.0.clone()))
    }

    fn may_be_large(&self) -> bool {
        core::mem::needs_drop::<H::State>()
    }
}

impl<H: Hooks<State: Send + Sync> + 'static> DocumentContext for Context<H> {
    fn share_state(&self) -> SharedState {
        Arc::new(LexerState::<H>(self.hooked().0.clone()))
    }

    fn is_in(&self, state: &dyn Lexing) -> bool {
        (state as &dyn Any).downcast_ref::<LexerState<H>>().is_some_and(|shared| shared.0 == self.hooked().0)
    }
}

impl<H: Hooks> TracingContext for Context<H> {
    fn trace_guard(&self, token: TokenId, text: Content, offsets: MatchOffsets) -> (bool, Dependencies) {
        let (holds, lookahead_end) = self.hooked().trace_guard(token.0, text, offsets);
        (holds, Dependencies { lookahead_end, reads_state: !lists(H::STATELESS_GUARDS, token) })
    }

    fn trace_update(&self, token: TokenId, text: Content, offsets: MatchOffsets) -> Dependencies {
        let lookahead_end = self.hooked().trace_update(token.0, text, offsets);
        self.note_update();
        Dependencies { lookahead_end, reads_state: true }
    }

    fn extension_dependencies(&self, token: TokenId) -> Dependencies {
        let lookahead_end = if lists(H::LOCAL_EXTENSIONS, token) { 0 } else { usize::MAX };
        Dependencies { lookahead_end, reads_state: !lists(H::STATELESS_EXTENSIONS, token) }
    }

    fn extension_len(&self, token: TokenId, text: Content, start: usize, end: usize) -> Option<usize> {
        self.hooked().extension_len(token.0, H::Text::of(text), start, end)
    }

    fn commit_state(&mut self) {
        let state = self.hooked().0.clone();
        *self = Context::new(state);
    }
}

#[inline]
fn lists(sorted: &[u32], token: TokenId) -> bool {
    sorted.binary_search(&token.0).is_ok()
}

/// For a grammar without hooks.
impl Lexing for () {
    fn new_context(&self) -> Box<dyn DocumentContext> {
        Box::new(())
    }

    fn may_be_large(&self) -> bool {
        false
    }
}

impl DocumentContext for () {
    fn share_state(&self) -> SharedState {
        Arc::new(())
    }

    fn is_in(&self, _: &dyn Lexing) -> bool {
        true
    }
}

impl TracingContext for () {
    fn trace_guard(&self, _: TokenId, _: Content, _: MatchOffsets) -> (bool, Dependencies) {
        (true, Dependencies::default())
    }

    fn trace_update(&self, _: TokenId, _: Content, _: MatchOffsets) -> Dependencies {
        Dependencies::default()
    }

    fn extension_dependencies(&self, _: TokenId) -> Dependencies {
        Dependencies::default()
    }

    fn extension_len(&self, _: TokenId, _: Content, _: usize, _: usize) -> Option<usize> {
        Some(0)
    }

    fn commit_state(&mut self) {}
}
