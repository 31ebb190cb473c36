//! Error recovery with `@error` alternatives, as in yacc: pop states until `@error` can be shifted, and then discard
//! tokens until the parse can resume.
//!
//! Actions run only after the whole parse, so those of the popped symbols never run. Each frame is popped once and each
//! token discarded once, so the time is linear.

use super::driver::{DriverInput, StopCondition};
use super::failures::run_all_actions;
use super::parser::Parser;
use super::record::RecoveryData;
use super::tables::Tables;
use crate::actions::batch::Run;
use crate::error::Error;
use crate::input::{Engine, Input, Interrupt, Lexeme, Progress};
use crate::log::{Event, EventKind, Log};
use crate::tree::check_size;
use alloc::vec::Vec;
use boxwood_tables::TokenId;
use boxwood_tables::selection::{ShiftOutcome, TokenTraits};

type RecoveringParser = Parser<Log, RecoveryData>;

/// Parses `input`, recovers from its syntax errors, and runs the actions through `run`. Returns whether they have left a
/// value, and all errors. `recovering` is the automaton with the `@error` alternatives, if the grammar has any.
pub fn recover<'i, I: DriverInput<'i>>(
    plain: &'static Tables,
    recovering: Option<&'static Tables>,
    entry: u32,
    mut input: I,
    run: Run<I::Token>,
) -> (bool, Vec<Error>) {
    let mut errors = Vec::new();
    let has_value = match parse_to_end(plain, recovering, entry, &mut input, &mut errors) {
        Ok(Some(Parser { tables, recorder: log, .. })) => {
            run_all_actions(tables, &log.events, &log.skips, &[], &mut input, run, &mut errors)
        }
        Ok(None) => false,
        Err(interrupt) => {
            errors.push(input.interrupt_error(interrupt));
            false
        }
    };
    (has_value, errors)
}

/// Returns the parser if it has accepted the input, and appends the syntax errors to `errors`.
fn parse_to_end<'i>(
    plain: &'static Tables,
    mut recovering: Option<&'static Tables>,
    entry: u32,
    input: &mut impl DriverInput<'i>,
    errors: &mut Vec<Error>,
) -> Result<Option<RecoveringParser>, Interrupt> {
    // Up to the first error the automaton without `@error` parses, so that the result is the plain function's.
    let mut parser = RecoveringParser::new(plain, entry);
    loop {
        let progress = parser.advance(input, &mut { StopCondition::NEVER })?;
        check_size(parser.recorder.events.len(), parser.end)?;
        if progress == Progress::Accepted {
            return Ok(Some(parser));
        }
        errors.push(input.syntax_error(&mut parser)?);
        if errors.len() == 1 {
            parser.leave_glr_mode()?;
            let caught_up = recovering.take().and_then(|tables| replay_tokens(tables, entry, &parser.recorder.events));
            let Some(mut caught_up) = caught_up else { return Ok(None) };
            caught_up.recorder.skips = parser.recorder.skips;
            parser = caught_up;
        }
        match resume(&mut parser, input)? {
            Progress::Shifted => {}
            Progress::Accepted => {
                return Ok(check_size(parser.recorder.events.len(), parser.end).map(|_| Some(parser))?);
            }
            Progress::SyntaxError => return Ok(None),
        }
    }
}

/// Returns a parser for `tables` that has shifted the tokens of `events`. That fails if precedence has given one of them
/// to an `@error` alternative.
fn replay_tokens(tables: &'static Tables, entry: u32, events: &[Event]) -> Option<RecoveringParser> {
    let mut parser = RecoveringParser::new(tables, entry);
    for event in events {
        if let EventKind::Token(token) = event.kind() {
            let is_empty = tables.grammar.token(token).traits.has(TokenTraits::EMPTY);
            let lexeme = Lexeme { is_empty, ..Lexeme::new(token, event.span().start, event.span().end) };
            parser.try_shift(lexeme).ok().filter(|&outcome| outcome == ShiftOutcome::Shifted)?;
        }
    }
    Some(parser)
}

/// After a syntax error, shifts `@error` and then the first token with text that can follow it. Returns
/// `Progress::SyntaxError` if there is no such token.
pub fn resume<'i>(parser: &mut RecoveringParser, input: &mut impl Input<'i>) -> Result<Progress, Interrupt> {
    parser.leave_glr_mode()?;
    // A rule that is complete is kept, if `@error` can follow it.
    let mut untried_frame_count = if shift_error(parser, input.position())? {
        Some(parser.stack.len - 1)
    } else {
        pop_to_error(parser, parser.stack.len)?
    };
    while let Some(frame_count) = untried_frame_count {
        match input.advance(parser)? {
            // Empty tokens alone are no progress: the same error would follow them.
            Progress::Shifted if input.empty_token_count() > 0 => {}
            Progress::SyntaxError => {
                parser.undo_empty_tokens();
                if input.discard() {
                    extend_error(parser, input.position());
                } else {
                    // The input has ended inside this rule. An outer one may be able to end here.
                    untried_frame_count = pop_to_error(parser, frame_count)?;
                }
            }
            progress => return Ok(progress),
        }
    }
    Ok(Progress::SyntaxError)
}

/// Shifts `@error` with the span from `start` to the end of the last token, if it can come next.
fn shift_error(parser: &mut RecoveringParser, start: usize) -> Result<bool, Interrupt> {
    let is_shifted = parser.try_shift(Lexeme::new(TokenId::ERROR, start, parser.end))? == ShiftOutcome::Shifted;
    if is_shifted {
        extend_error(parser, parser.end);
    }
    Ok(is_shifted)
}

/// Makes the `@error` that was shifted last end at `end`.
fn extend_error(parser: &mut RecoveringParser, end: usize) {
    parser.end = end;
    parser.recorder.events.pop();
    parser.recorder.token(TokenId::ERROR, parser.stack.top().start.min(end), end);
}

/// Shifts `@error` in the highest of the lowest `frame_count` frames that allows it. Returns the number of frames below it.
fn pop_to_error(parser: &mut RecoveringParser, frame_count: usize) -> Result<Option<usize>, Interrupt> {
    parser.commit_empty_tokens(false);
    for index in (0..frame_count).rev() {
        let frame = parser.stack.frames[index];
        parser.stack.len = index;
        parser.state = frame.state;
        // Only empty rules may be reduced first: what lies below the frame was complete before the error began.
        if parser
            .simulate(TokenId::ERROR)
            .is_some_and(|it| it.outcome == ShiftOutcome::Shifted && it.after_last_rule.is_none())
        {
            parser.height = frame.height;
            parser.recorder.truncate(frame.data.log_len);
            return Ok(shift_error(parser, frame.start)?.then_some(index));
        }
    }
    Ok(None)
}
