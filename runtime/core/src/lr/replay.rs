//! Runs the actions of a parse that has been logged.

use super::record::{CommandRecorder, Recorder};
use super::tables::Tables;
use crate::actions::batch::{ActionResult, BATCH_LEN, Command, Run};
use crate::actions::skips::SkipQueue;
use crate::input::Input;
use crate::log::{Event, EventKind};
use boxwood_tables::grammar::ReducerId;
use core::hint::select_unpredictable;

/// Runs the reducers of `events` and `skips` in order, a batch at a time.
pub fn run_actions<'i, I: Input<'i>>(
    tables: &Tables,
    events: &[Event],
    skips: SkipQueue,
    input: &mut I,
    run: Run<I::Token>,
) -> ActionResult {
    let mut recorder = CommandRecorder::default();
    recorder.skips = skips;
    // The user's tokens are resolved all at once.
    let batch_len = if tables.grammar.lexer.is_empty() { events.len().max(1) } else { BATCH_LEN };
    for batch in events.chunks(batch_len) {
        for events in batch.chunks(if recorder.skips.is_empty() { batch.len() } else { 1 }) {
            record_skips(events[0], &mut recorder);
            record_commands(tables, events, &mut recorder);
        }
        input.run(&mut recorder.commands, run)?;
        recorder.commands.clear();
    }
    recorder.flush_skips();
    if recorder.commands.is_empty() { Ok(()) } else { input.run(&mut recorder.commands, run) }
}

/// Appends the commands of the skips that precede `event` to `recorder`.
pub(super) fn record_skips(event: Event, recorder: &mut CommandRecorder) {
    if let EventKind::Token(token) = event.kind() {
        recorder.skips.flush_before(token, event.span().start, event.span().end, &mut recorder.commands);
    }
}

/// Appends the commands of `events` to `recorder`. Whether an event has a reducer is hard to predict, so each one writes a
/// command, and only those with a reducer keep it.
pub(super) fn record_commands(tables: &Tables, events: &[Event], recorder: &mut CommandRecorder) {
    let (tokens, productions) = (tables.grammar.tables.tokens, tables.stored.productions);
    for event in events {
        let (token, production) = match event.kind() {
            EventKind::Token(token) | EventKind::Inserted(token) => (token.index(), None),
            EventKind::Reduction(production) => (0, Some(production)),
            EventKind::Alternative(_) | EventKind::Unfinished(_) => (0, None),
        };
        let record = productions.get(production.unwrap_or_default().index());
        if let Some(id) = production.filter(|_| record.traits.is_deferred) {
            recorder.reduction(tables, id, record, event.span());
            continue;
        }
        let reducer = select_unpredictable(production.is_some(), record.reducer, tokens.get(token).reducer);
        let len = recorder.commands.len() + usize::from(reducer.is_some());
        let (start, end) = (event.start as usize, event.end as usize);
        recorder.commands.push(Command::Run { reducer: reducer.unwrap_or(ReducerId(0)), start, end });
        recorder.commands.truncate(len);
    }
}
