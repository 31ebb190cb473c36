//! The LR parser as a [`PrefixParser`], for `prefix` and streams.

use super::driver::{DriverInput, StopCondition};
use super::functions::parse;
use super::parser::Parser;
use super::record::CommandRecorder;
use super::tables::Tables;
use crate::actions::batch::Run;
use crate::error::Error;
use crate::input::{Engine, Input, Interrupt, PrefixParser, Progress, Text};
use boxwood_tables::lr::StateId;

/// A longer sentence is parsed again instead of being recorded, so that an endless one needs little more memory than its text.
const MAX_COMMAND_COUNT: usize = 2_000_000;
/// The number of tokens between two checks of `MAX_COMMAND_COUNT`.
const CHECK_INTERVAL: usize = 1 << 14;

pub struct LrPrefixParser {
    pub(super) parser: Parser<CommandRecorder>,
    pub(super) entry: u32,
    /// Whether no sentence of the entry point starts a longer one.
    stops_by_itself: bool,
}

impl LrPrefixParser {
    #[inline]
    pub fn new(tables: &'static Tables, entry: u32, stops_by_itself: bool) -> Self {
        let mut parser = Parser::<CommandRecorder>::new(tables, entry);
        // An ambiguity may lie beyond the longest sentence.
        parser.recorder.allows_ambiguity = true;
        LrPrefixParser { parser, entry, stops_by_itself }
    }
}

impl PrefixParser for LrPrefixParser {
    #[inline]
    fn engine(&mut self) -> &mut impl Engine {
        &mut self.parser
    }

    #[inline]
    fn restart(&mut self, start: usize) {
        self.parser.restart(StateId(self.entry), start);
        self.parser.recorder.is_incomplete = false;
        self.parser.recorder.skips.truncate(0);
    }

    #[inline]
    fn read(&mut self, text: &mut Text, offset: usize) -> Result<Progress, Interrupt> {
        let parser = &mut self.parser;
        if self.stops_by_itself {
            text.end_at_first_sentence();
        }
        // The driver would pass again over the skips that a paused lexer has passed.
        if text.position() > text.get_last_end() {
            parser.driver_resume_offset = parser.driver_resume_offset.max(parser.end + 1);
        }
        loop {
            let progress = parser.advance(text, &mut StopCondition { offset, token_count: CHECK_INTERVAL })?;
            let recorder = &mut parser.recorder;
            recorder.is_incomplete |= recorder.commands.len() > MAX_COMMAND_COUNT;
            if recorder.is_incomplete {
                recorder.commands.clear();
            }
            if progress != Progress::Shifted || text.get_last_end() >= offset {
                return Ok(progress);
            }
        }
    }

    #[inline]
    fn can_evaluate(&self) -> bool {
        !self.parser.recorder.is_incomplete
    }

    #[inline]
    fn evaluate(&mut self, mut text: Text, run: Run<()>) -> Result<(), Error> {
        text.run(&mut self.parser.recorder.commands, run).map_err(|failure| text.action_error(*failure))
    }

    #[inline]
    fn parse(&mut self, text: Text, run: Run<()>) -> Result<(), Error> {
        parse(self.parser.tables, self.entry, text, run)
    }
}
