//! Finds the end of a stream's item with a *recognizer*: direct code that has no actions. The direct code of the plain function
//! then parses the item again, which is about twice as fast as recording and replaying the driver's parse.
//!
//! Direct code takes the end of its text for the end of the input, and cannot undo a reduction. So a run counts only if it
//! stops well before that end, and otherwise the parser returns to its previous state and continues on the tables.

use super::direct::{Exit, Registers};
use super::prefix::LrPrefixParser;
use super::stack::Frame;
use super::tables::Tables;
use crate::actions::batch::Run;
use crate::content::Content;
use crate::error::Error;
use crate::input::{EmptyRun, Engine, Interrupt, PrefixParser, Progress, Text};
use crate::lexer::after_token;
use alloc::vec::Vec;
use boxwood_tables::lr::StateId;

/// A run pauses this many bytes before the end of the text, so that few tokens reach from there to the end. After a run that
/// does not count, the tables take at least as many bytes.
const PAUSE_DISTANCE: usize = 1_024;
/// An upper bound on the bytes that a scanner reads beyond its DFA, for an assertion or a word.
const MAX_PEEK_LEN: usize = 128;

/// The generated recognizer of a grammar.
#[derive(Clone, Copy)]
pub struct DirectRecognizer {
    /// Runs on a text from the resume point with this index. It pauses at the first resume point at or after the given offset.
    pub run: fn(u32, &mut [Frame], &mut Registers, &[u8], usize),
    /// The most bytes that a scanner's DFA reads after the token that it selects.
    pub max_overrun: usize,
}

/// For an entry point none of whose sentences starts a longer one.
pub struct DirectPrefixParser {
    inner: LrPrefixParser,
    recognizer: DirectRecognizer,
    /// The recognizer does not run again before this offset.
    retry_offset: usize,
    /// Scratch space: the live frames before a run.
    saved_frames: Vec<Frame>,
}

impl DirectPrefixParser {
    #[inline]
    pub fn new(tables: &'static Tables, entry: u32, recognizer: DirectRecognizer) -> Self {
        let inner = LrPrefixParser::new(tables, entry, true);
        DirectPrefixParser { inner, recognizer, retry_offset: 0, saved_frames: Vec::new() }
    }

    /// Returns the offset before which a token must end to be independent of the end of `text`.
    #[inline]
    fn get_decided_end(&self, text: Content) -> usize {
        text.len().saturating_sub(self.recognizer.max_overrun + MAX_PEEK_LEN)
    }

    /// Runs the recognizer if it can start in the parser's state. Returns why it has stopped, if the run counts.
    #[inline]
    fn recognize(&mut self, text: &mut Text, decided_end: usize) -> Option<Progress> {
        let parser = &mut self.inner.parser;
        let (tables, len, end) = (parser.tables, parser.stack.len, parser.end);
        let can_start = end >= self.retry_offset && len < tables.grammar.limits.depth && !text.memo.may_cover(text.at);
        let resume_point = tables.state(parser.state).resume_at.filter(|_| can_start)?;
        self.saved_frames.clear();
        self.saved_frames.extend_from_slice(parser.stack.live());
        let pause_offset =
            decided_end.checked_sub(PAUSE_DISTANCE).filter(|&offset| offset > end).unwrap_or(decided_end);
        let empty_run = EmptyRun::default();
        let mut registers = Registers { len, height: 0, at: text.at, end, empty_run, exit: Exit::Accepted };
        let frames = parser.stack.get_usable_frames(tables.grammar.limits.depth);
        (self.recognizer.run)(resume_point.0, frames, &mut registers, text.text.bytes(), pause_offset);

        let is_decided = (end + 1..decided_end).contains(&registers.end);
        let (state, progress) = match registers.exit {
            Exit::Paused(state) if is_decided => (state, Progress::Shifted),
            Exit::FellBack(state) if is_decided && tables.accepts(StateId(state)) => (state, Progress::Accepted),
            _ => {
                parser.stack.frames[..len].copy_from_slice(&self.saved_frames);
                self.retry_offset = registers.at + PAUSE_DISTANCE;
                return None;
            }
        };
        (parser.state, parser.stack.len, parser.end) = (StateId(state), registers.len, registers.end);
        parser.recorder.is_incomplete = true;
        text.move_to(registers.end, registers.end, empty_run);
        Some(progress)
    }
}

impl PrefixParser for DirectPrefixParser {
    #[inline]
    fn engine(&mut self) -> &mut impl Engine {
        self.inner.engine()
    }

    #[inline]
    fn restart(&mut self, start: usize) {
        self.inner.restart(start);
        self.retry_offset = 0;
    }

    #[inline]
    fn read(&mut self, text: &mut Text, offset: usize) -> Result<Progress, Interrupt> {
        let decided_end = self.get_decided_end(text.text);
        while offset == usize::MAX && text.at < decided_end {
            let progress = match self.recognize(text, decided_end) {
                Some(progress) => progress,
                None => self.inner.read(text, self.retry_offset.max(text.last_end() + 1))?,
            };
            if progress != Progress::Shifted {
                return Ok(progress);
            }
        }
        self.inner.read(text, offset)
    }

    #[inline]
    fn find_end_directly(&mut self, text: Content, start: usize) -> Option<usize> {
        let (decided_end, parser) = (self.get_decided_end(text), &mut self.inner.parser);
        let (tables, at) = (parser.tables, after_token(text, start));
        let resume_point = tables.state(StateId(self.inner.entry)).resume_at.filter(|_| at < decided_end)?;
        let ((len, height, empty_run), exit) = (Default::default(), Exit::Accepted);
        let mut registers = Registers { len, height, at, end: start, empty_run, exit };
        let frames = parser.stack.get_usable_frames(tables.grammar.limits.depth);
        (self.recognizer.run)(resume_point.0, frames, &mut registers, text.bytes(), decided_end);
        let is_sentence = matches!(registers.exit, Exit::FellBack(state) if tables.accepts(StateId(state)));
        Some(registers.end).filter(|end| is_sentence && (start + 1..decided_end).contains(end))
    }

    #[inline]
    fn can_evaluate(&self) -> bool {
        self.inner.can_evaluate()
    }

    #[inline]
    fn evaluate(&mut self, text: Text, run: Run<()>) -> Result<(), Error> {
        self.inner.evaluate(text, run)
    }

    #[inline]
    fn parse(&mut self, text: Text, run: Run<()>) -> Result<(), Error> {
        self.inner.parse(text, run)
    }
}
