//! The interface between engines and generated code. An engine lists reducer calls in post-order, and generated code
//! runs them in batches.

use crate::error::{ActionError, HeightExceeded};
use alloc::boxed::Box;
use alloc::collections::VecDeque;
use boxwood_tables::grammar::{ReducerId, Tag};
use core::ops::Range;

/// The length of a batch, which is small enough to stay in the cache.
pub const BATCH_LEN: usize = 256;

/// The generated code that runs a batch.
pub type Run<'a, T> = &'a mut dyn FnMut(&mut Batch<T>) -> Result<(), Failure>;

/// One element of a [`Batch`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    /// Builds the value of a token, an alternative or a list's element that has this span.
    Run { reducer: ReducerId, start: usize, end: usize },
    /// Part of the branch trace that the last reducer reads.
    Tag(Tag),
}

/// A failed action. It is boxed, so that a reducer's result fits a register.
pub type Failure = Box<FailedAction>;

/// The result of a reducer, or of several.
pub type ActionResult = Result<(), Failure>;

/// An action's error, and the span of its alternative or token.
pub struct FailedAction {
    pub error: ActionError,
    pub span: Range<usize>,
}

impl FailedAction {
    /// Returns whether the default `height` has stopped the action. A later syntax error does not outrank that.
    pub fn is_limit(&self) -> bool {
        self.error.is::<HeightExceeded>()
    }
}

/// Attaches the span from `start` to `end` to an action's error.
#[cold]
pub fn failure(error: ActionError, start: usize, end: usize) -> Failure {
    Box::new(FailedAction { error, span: start..end })
}

/// The commands that generated code has yet to run.
pub struct Batch<'a, T> {
    commands: core::slice::Iter<'a, Command>,
    /// The user's tokens that have values, in the order of their commands.
    tokens: &'a mut VecDeque<T>,
}

impl<'a, T> Batch<'a, T> {
    #[inline(always)]
    pub(crate) fn new(commands: &'a [Command], tokens: &'a mut VecDeque<T>) -> Self {
        Batch { commands: commands.iter(), tokens }
    }

    /// Removes the next reducer call, and returns its index and span.
    #[inline(always)]
    pub fn reducer(&mut self) -> Option<(usize, usize, usize)> {
        let Command::Run { reducer, start, end } = *self.commands.next()? else { super::stacks::panic_on_mismatch() };
        Some((reducer.index(), start, end))
    }

    #[inline(always)]
    pub fn tag(&mut self) -> u32 {
        match self.commands.next() {
            Some(Command::Tag(tag)) => tag.0,
            _ => super::stacks::panic_on_mismatch(),
        }
    }

    pub fn token(&mut self) -> T {
        self.tokens.pop_front().unwrap_or_else(|| super::stacks::panic_on_mismatch())
    }

    /// Removes the first command and the tags after it, and returns them as a batch of their own.
    pub(crate) fn split_off_first(&mut self) -> Option<Batch<'_, T>> {
        let commands = self.commands.as_slice();
        let tag_count = commands.get(1..)?.iter().take_while(|command| matches!(command, Command::Tag(_))).count();
        let (first, rest) = commands.split_at(1 + tag_count);
        self.commands = rest.iter();
        Some(Batch::new(first, self.tokens))
    }

    /// The commands that have not run yet.
    pub fn commands(&self) -> &[Command] {
        self.commands.as_slice()
    }
}
