//! The parsing functions that record their parse, and run actions only on what is final. `eager` has the others.

use super::driver::{DriverInput, DriverRecorder, StopCondition};
use super::parser::Parser;
use super::record::{CommandRecorder, FrameData, Recognizer};
use super::tables::Tables;
use crate::actions::batch::Run;
use crate::error::Error;
use crate::input::{Input, Interrupt, Progress};
use crate::log::Log;
use crate::tree::{Tree, check_size};

/// The number of tokens whose actions run together.
const BATCH_TOKEN_COUNT: usize = 128;

impl<R: DriverRecorder, N: FrameData> Parser<R, N> {
    /// Parses up to `stop`, and returns whether the input is accepted. `entry` is the index of the entry point.
    fn parse_until<'i>(
        &mut self,
        entry: u32,
        input: &mut impl DriverInput<'i>,
        mut stop: StopCondition,
    ) -> Result<bool, Error> {
        let result = self.advance(input, &mut stop).and_then(|progress| match progress {
            Progress::SyntaxError => input.syntax_error(self).map(Err),
            _ => Ok(Ok(progress == Progress::Accepted)),
        });
        result.unwrap_or_else(|interrupt| Err(describe_interrupt(self.tables, entry, input, interrupt)))
    }
}

/// Parses from the entry point with the index `entry`, and runs the actions in batches.
pub fn parse<'i, I: DriverInput<'i>>(
    tables: &'static Tables,
    entry: u32,
    mut input: I,
    run: Run<I::Token>,
) -> Result<(), Error> {
    let (mut parser, mut failure) = (Parser::<CommandRecorder>::new(tables, entry), None);
    parser.end = input.get_last_end();
    loop {
        let is_accepted = parser.parse_until(entry, &mut input, StopCondition::after_tokens(BATCH_TOKEN_COUNT))?;
        if parser.is_in_glr_mode() {
            continue;
        }
        if is_accepted {
            parser.recorder.flush_skips();
        }
        // After a failed action the parse continues, since a syntax error anywhere outranks it.
        failure = failure.or_else(|| input.run(&mut parser.recorder.commands, run).err());
        parser.recorder.commands.clear();
        if is_accepted || failure.as_ref().is_some_and(|failure| failure.is_limit()) {
            return failure.map_or(Ok(()), |failure| Err(input.action_error(*failure)));
        }
    }
}

/// Returns the first syntax error of `input`, and runs no action.
pub fn recognize<'i>(tables: &'static Tables, entry: u32, input: &mut impl DriverInput<'i>) -> Result<(), Error> {
    Parser::<Recognizer>::new(tables, entry).parse_until(entry, input, StopCondition::NEVER).map(drop)
}

pub fn tree<'i, I: DriverInput<'i>>(
    tables: &'static Tables,
    entry: u32,
    mut input: I,
) -> Result<Tree<'i, I::Token>, Error> {
    let mut parser = Parser::<Log>::new(tables, entry);
    parser.recorder = Log::for_tree();
    parser.recorder.reserve_for(input.get_len_hint());
    parser.parse_until(entry, &mut input, StopCondition::NEVER)?;
    check_size(parser.recorder.events.len(), parser.end).map_err(|limit| input.limit_error(limit))?;
    let source = input.into_source().with_skips(parser.recorder.skips);
    Ok(Tree::from_log(tables.grammar, &tables.stored, entry, parser.recorder.events, source))
}

/// Turns an interrupt into an error. For an ambiguity, the general engine reads the whole input again, and may find a
/// syntax error instead.
#[cold]
pub fn describe_interrupt<'i>(tables: &Tables, entry: u32, input: &mut impl Input<'i>, interrupt: Interrupt) -> Error {
    let imprecise_error = input.interrupt_error(interrupt);
    let (Interrupt::Ambiguity, Some(report)) = (interrupt, tables.ambiguity_reporter) else { return imprecise_error };
    let error = report(entry, input.replay());
    debug_assert!(error.is_some(), "the chart finds one tree where the LR parser finds several");
    error.unwrap_or(imprecise_error)
}
