//! The runtime support of direct code: its registers, its stack operations, and its turns with the interpreter.

use super::eager::{FastPath, FastPathExit, continue_parse};
use super::parser::Parser;
use super::record::CommandRecorder;
use super::stack::{self, Frame};
use super::tables::Tables;
use crate::actions::batch::{ActionResult, Batch};
use crate::error::Error;
use crate::input::{EmptyRun, Input, LineState, Text, TokenItem, Tokens};
use boxwood_tables::lr::StateId;

/// The frames that the first run of direct code has, on the call stack.
const INLINE_FRAME_COUNT: usize = 16;

/// The variables that direct code keeps in locals.
#[derive(Clone, Copy)]
pub struct Registers {
    /// The number of live frames.
    pub len: usize,
    /// Under an explicit `height` limit, that of the highest tree above the top frame.
    pub height: u32,
    /// The start of the next token, once skipping is done.
    pub at: usize,
    /// The end of the last token.
    pub end: usize,
    pub empty_run: EmptyRun,
    /// Set when direct code returns.
    pub exit: Exit,
}

/// Why direct code has returned.
#[derive(Clone, Copy)]
pub enum Exit {
    /// The interpreter must continue in the state with this index.
    FellBack(u32),
    /// A recognizer has shifted a token that leads to the state with this index, and has read nothing after it.
    Paused(u32),
    Accepted,
    TooHigh,
}

/// A request to generated code. `I` is the input under `#[tokens]`, and otherwise `()`.
pub enum Request<'a, 'b, T, I> {
    /// Run direct code from the resume point with this index.
    Resume(u32, &'a mut [Frame], &'a mut Registers, &'a mut I),
    RunCommands(&'a mut Batch<'b, T>),
}

/// A request of a stream to generated code.
pub enum ItemRequest<'a, 'b> {
    /// Run the reducer with this index, for the span between two offsets in the stream.
    Call(usize, usize, usize, &'a mut Batch<'b, ()>),
    /// Run direct code from the resume point with this index.
    Resume(u32, &'a mut [Frame], &'a mut Registers),
}

type GeneratedCode<'a, T = (), I = ()> = &'a mut dyn FnMut(Request<T, I>) -> ActionResult;

/// Parses text from the entry point with the index `entry`, on direct code.
pub fn parse_text_directly(
    tables: &'static Tables,
    entry: u32,
    mut input: Text,
    code: GeneratedCode,
) -> Result<(), Error> {
    // A short text often takes one run. Then no interpreter is set up, and no stack is allocated.
    let mut frames = [Frame::default(); INLINE_FRAME_COUNT];
    let usable_frames = &mut frames[..INLINE_FRAME_COUNT.min(tables.grammar.limits.depth)];
    let ((len, height, empty_run), end) = (Default::default(), input.last_end());
    let mut registers = Registers { len, height, at: input.at, end, empty_run, exit: Exit::FellBack(entry) };
    let result = match tables.state(StateId(entry)).resume_at.filter(|_| !usable_frames.is_empty()) {
        Some(resume_point) => code(Request::Resume(resume_point.0, usable_frames, &mut registers, &mut ())),
        None => Ok(()),
    };
    input.move_to(registers.at, registers.end, registers.empty_run);
    match (&result, registers.exit) {
        (Ok(()), Exit::Accepted) => return Ok(()),
        (Ok(()), Exit::FellBack(state)) if input.ends_at_first_sentence() && tables.accepts(StateId(state)) => {
            return Ok(());
        }
        _ => {}
    }
    let mut parser = Parser::new(tables, entry);
    parser.stack.frames[..INLINE_FRAME_COUNT].copy_from_slice(&frames);
    let exit = registers.store(result, &mut parser);
    continue_parse(parser, entry, &mut input, &mut DirectPath(code), exit)
}

/// Like [`parse_text_directly`], for the user's tokens.
pub fn parse_tokens_directly<T, I: Iterator<Item: TokenItem<T>>>(
    tables: &'static Tables,
    entry: u32,
    mut input: Tokens<T, I>,
    code: GeneratedCode<T, Tokens<T, I>>,
) -> Result<(), Error> {
    let (mut parser, fast_path) = (Parser::new(tables, entry), &mut DirectPath(code));
    let exit = fast_path.run(&mut parser, &mut input);
    continue_parse(parser, entry, &mut input, fast_path, exit)
}

/// Direct code as the fast path of the plain function.
struct DirectPath<'a, T, I>(GeneratedCode<'a, T, I>);

impl<T, I> DirectPath<'_, T, I> {
    /// Runs direct code from the parser's state, and returns the registers after it. `None` if it cannot start there.
    fn resume(
        &mut self,
        parser: &mut Parser<CommandRecorder>,
        (at, empty_run): (usize, EmptyRun),
        input: &mut I,
    ) -> Option<(Registers, ActionResult)> {
        // Direct code does not check the depth.
        let depth = parser.tables.grammar.limits.depth;
        let resume_point = parser.tables.state(parser.state).resume_at.filter(|_| parser.stack.len < depth)?;
        let (len, height, end) = (parser.stack.len, parser.height, parser.end);
        let mut registers = Registers { len, height, at, end, empty_run, exit: Exit::Accepted };
        let result =
            (self.0)(Request::Resume(resume_point.0, parser.stack.get_usable_frames(depth), &mut registers, input));
        Some((registers, result))
    }

    fn run_batch<'i>(
        &mut self,
        parser: &mut Parser<CommandRecorder>,
        input: &mut impl Input<'i, Token = T>,
    ) -> ActionResult {
        input.run(&mut parser.recorder.commands, &mut |batch| (self.0)(Request::RunCommands(batch)))?;
        parser.recorder.commands.clear();
        Ok(())
    }
}

impl FastPath<Text<'_, '_>> for DirectPath<'_, (), ()> {
    fn run(&mut self, parser: &mut Parser<CommandRecorder>, input: &mut Text) -> FastPathExit {
        if input.memo.may_cover(input.at) || input.line_state() != LineState::Continued {
            return FastPathExit::FellBack;
        }
        let Some((registers, result)) = self.resume(parser, (input.at, input.empty_run), &mut ()) else {
            return FastPathExit::FellBack;
        };
        input.move_to(registers.at, registers.end, registers.empty_run);
        registers.store(result, parser)
    }

    fn run_commands(&mut self, parser: &mut Parser<CommandRecorder>, input: &mut Text) -> ActionResult {
        self.run_batch(parser, input)
    }
}

impl<T, I: Iterator<Item: TokenItem<T>>> FastPath<Tokens<T, I>> for DirectPath<'_, T, Tokens<T, I>> {
    fn run(&mut self, parser: &mut Parser<CommandRecorder>, input: &mut Tokens<T, I>) -> FastPathExit {
        input.clear_pending();
        let resumed = self.resume(parser, (input.position(), EmptyRun::default()), input);
        resumed.map_or(FastPathExit::FellBack, |(registers, result)| registers.store(result, parser))
    }

    fn run_commands(&mut self, parser: &mut Parser<CommandRecorder>, input: &mut Tokens<T, I>) -> ActionResult {
        self.run_batch(parser, input)
    }
}

impl Registers {
    /// Hands the parse back to `parser`, after a run of direct code that has returned `result`.
    fn store(self, result: ActionResult, parser: &mut Parser<CommandRecorder>) -> FastPathExit {
        parser.state = match (result, self.exit) {
            (Err(failure), _) => return FastPathExit::Failed(failure),
            (_, Exit::Accepted) => return FastPathExit::Accepted,
            (_, Exit::TooHigh) => return FastPathExit::TooHigh,
            (_, Exit::FellBack(state) | Exit::Paused(state)) => StateId(state),
        };
        (parser.stack.len, parser.height, parser.end) = (self.len, self.height, self.end);
        parser.commit_empty_tokens(self.empty_run.len(self.end) > 0);
        FastPathExit::FellBack
    }
}

/// Pushes a frame. Returns false if the stack is full.
#[inline(always)]
pub fn push(frames: &mut [Frame], len: &mut usize, state: u32, start: usize) -> bool {
    let Some(frame) = frames.get_mut(*len) else { return false };
    frame.state = StateId(state);
    frame.start = start;
    *len += 1;
    true
}

/// Like [`push`], under an explicit `height` limit.
#[inline(always)]
pub fn push_with_height(frames: &mut [Frame], len: &mut usize, state: u32, start: usize, height: &mut u32) -> bool {
    let Some(frame) = frames.get_mut(*len) else { return false };
    *frame = Frame { state: StateId(state), height: core::mem::take(height), start, data: () };
    *len += 1;
    true
}

/// Returns the height of the tree that a reduction builds from the `pop_count` frames above the first `len`.
#[inline(always)]
pub fn compute_height(frames: &[Frame], len: usize, pop_count: usize, height: u32, is_rule: bool) -> u32 {
    stack::compute_height(if pop_count == 0 { &[] } else { &frames[len..len + pop_count] }, height, is_rule)
}

/// Returns the start of the text that has been reduced. It cannot panic, so that rustc may move it onto a cold path.
#[inline(always)]
pub fn get_start(frames: &[Frame], len: usize, end: usize) -> usize {
    frames.get(len.wrapping_sub(1)).map_or(end, |frame| frame.start.min(end))
}

#[inline]
pub fn move_starts(frames: &mut [Frame], len: usize, last_end: usize, start: usize) {
    stack::move_starts(&mut frames[..len], last_end, start);
}
