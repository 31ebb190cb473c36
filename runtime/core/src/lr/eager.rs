//! The plain function: it runs each action as soon as its alternative is reduced.
//!
//! A *fast path*, which is the driver or direct code, alternates with the interpreter. A fast path reduces before it has
//! checked the lookahead, and actions cannot be undone. So after a syntax error, a second pass without actions finds the
//! exact set of expected tokens.

use super::driver::{CallReducer, DriverInput, ReducerSink, run_commands};
use super::functions::{describe_interrupt, recognize};
use super::parser::Parser;
use super::record::CommandRecorder;
use super::tables::Tables;
use crate::actions::batch::{ActionResult, Batch, Failure};
use crate::error::Error;
use crate::input::{Replay, Text};
use crate::limits::Limit;
use alloc::collections::VecDeque;

/// Why a fast path has returned.
pub enum FastPathExit {
    Accepted,
    /// The interpreter must take the next token.
    FellBack,
    /// A reduction has exceeded an explicit `height`. The lookahead may not allow that reduction.
    TooHigh,
    Failed(Failure),
}

/// Generated code, with the fast path that calls it.
pub trait FastPath<I> {
    /// Runs as far as it can, which may be no token at all. The parser is not in GLR mode, and has no commands pending.
    fn run(&mut self, parser: &mut Parser<CommandRecorder>, input: &mut I) -> FastPathExit;

    /// Runs the commands that the interpreter has recorded, and clears them.
    fn run_commands(&mut self, parser: &mut Parser<CommandRecorder>, input: &mut I) -> ActionResult;
}

/// Parses `input` from the entry point with the index `entry`, on the driver.
#[inline]
pub fn parse_text<const HAS_SKIP_ACTIONS: bool>(
    tables: &'static Tables,
    entry: u32,
    mut input: Text,
    call: impl CallReducer,
) -> Result<(), Error> {
    let mut fast_path = DriverPath::<_, HAS_SKIP_ACTIONS> { call, deferred: CommandRecorder::default() };
    start_text(tables, entry, &mut input, &mut fast_path)
}

fn start_text<'i, 'c>(
    tables: &'static Tables,
    entry: u32,
    input: &mut Text<'i, 'c>,
    fast_path: &mut dyn FastPath<Text<'i, 'c>>,
) -> Result<(), Error> {
    let mut parser = Parser::new(tables, entry);
    let exit = fast_path.run(&mut parser, input);
    continue_parse(parser, entry, input, fast_path, exit)
}

/// The driver as the fast path of the plain function.
struct DriverPath<F, const HAS_SKIP_ACTIONS: bool> {
    call: F,
    deferred: CommandRecorder,
}

impl<'i, 'c, F: CallReducer, const HAS_SKIP_ACTIONS: bool> FastPath<Text<'i, 'c>> for DriverPath<F, HAS_SKIP_ACTIONS> {
    fn run(&mut self, parser: &mut Parser<CommandRecorder>, input: &mut Text<'i, 'c>) -> FastPathExit {
        let Some(tables) = parser.get_driver(input) else { return FastPathExit::FellBack };
        let no_tokens = &mut VecDeque::new();
        let empty_batch = &mut Batch::new(&[], no_tokens);
        let (call, deferred, mut skips) = (&mut self.call, &mut self.deferred, Default::default());
        let sink = &mut ReducerSink::<_, HAS_SKIP_ACTIONS> { call, empty_batch, deferred, skips: &mut skips };
        let result = parser.run_driver_eagerly(tables, input, sink);
        if HAS_SKIP_ACTIONS {
            parser.recorder.skips = skips;
        }
        match result {
            Ok(true) if HAS_SKIP_ACTIONS => {
                parser.recorder.flush_skips();
                self.run_commands(parser, input).map_or_else(FastPathExit::Failed, |()| FastPathExit::Accepted)
            }
            Ok(true) => FastPathExit::Accepted,
            Ok(false) => FastPathExit::FellBack,
            Err(failure) => FastPathExit::Failed(failure),
        }
    }

    fn run_commands(&mut self, parser: &mut Parser<CommandRecorder>, _: &mut Text<'i, 'c>) -> ActionResult {
        run_commands(&mut parser.recorder.commands, &mut self.call)
    }
}

/// Finishes a parse whose fast path has just returned `exit`.
pub(super) fn continue_parse<'i, I: DriverInput<'i>>(
    mut parser: Parser<CommandRecorder>,
    entry: u32,
    input: &mut I,
    fast_path: &mut dyn FastPath<I>,
    mut exit: FastPathExit,
) -> Result<(), Error> {
    let tables = parser.tables;
    let error = loop {
        match exit {
            FastPathExit::Accepted => return Ok(()),
            FastPathExit::FellBack => {}
            FastPathExit::TooHigh => break input.limit_error(Limit::Height),
            FastPathExit::Failed(failure) if failure.is_limit() => return Err(input.action_error(*failure)),
            FastPathExit::Failed(failure) => break input.action_error(*failure),
        }
        let is_accepted = match input.feed(&mut parser) {
            Ok(Ok(continues)) => !continues,
            Ok(Err(error)) => break error,
            Err(interrupt) => return Err(describe_interrupt(tables, entry, input, interrupt)),
        };
        if parser.is_in_glr_mode() {
            continue;
        }
        if is_accepted {
            parser.recorder.flush_skips();
        }
        let has_commands = !parser.recorder.commands.is_empty();
        exit = match if has_commands { fast_path.run_commands(&mut parser, input) } else { Ok(()) } {
            Err(failure) => FastPathExit::Failed(failure),
            Ok(()) if is_accepted => FastPathExit::Accepted,
            Ok(()) => fast_path.run(&mut parser, input),
        };
    };
    // A syntax error anywhere outranks a failed action.
    find_syntax_error(tables, entry, input.replay())?;
    Err(error)
}

#[cold]
fn find_syntax_error(tables: &'static Tables, entry: u32, input: Replay) -> Result<(), Error> {
    match input {
        Replay::Text(mut text) => recognize(tables, entry, &mut text),
        Replay::Tokens(mut tokens) => recognize(tables, entry, &mut tokens),
    }
}
