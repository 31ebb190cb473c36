//! Runs the actions for `recover`, which reports every action that fails.
//!
//! After a failure, the ancestors of the failed node lack a value, and are skipped. Every other subtree pops only the
//! values that it has pushed, so it runs as usual on top of whatever the failed subtree has left on the value stacks.

use super::record::CommandRecorder;
use super::replay::{record_commands, record_skips, run_actions};
use super::tables::Tables;
use crate::actions::batch::{ActionResult, Batch, Command, Failure, Run};
use crate::actions::skips::SkipQueue;
use crate::error::Error;
use crate::input::Input;
use crate::log::{Event, EventKind};
use alloc::vec::Vec;

/// The subtree that ends with a command.
#[derive(Clone, Copy)]
struct Subtree {
    first_command_index: usize,
    has_inserted_token: bool,
}

/// Runs batches, records each failure, and skips the ancestors of the failed nodes.
struct FailureCollector<'a> {
    tables: &'a Tables,
    events: &'a [Event],
    skips: &'a SkipQueue,
    deleted_starts: &'a [usize],
    /// The number of commands that have run or been skipped.
    command_count: usize,
    /// By command. It is computed at the first failure.
    subtrees: Vec<Subtree>,
    last_failed_index: Option<usize>,
    failures: Vec<Failure>,
}

/// Runs the reducers of `events` and `skips`, and appends their failures to `errors`. A failure adds no error if its node has an
/// inserted token, or contains one of `deleted_starts`, which are sorted. Returns whether no action has failed.
pub fn run_all_actions<'i, I: Input<'i>>(
    tables: &Tables,
    events: &[Event],
    skips: &SkipQueue,
    deleted_starts: &[usize],
    input: &mut I,
    run: Run<I::Token>,
    errors: &mut Vec<Error>,
) -> bool {
    let (subtrees, failures) = Default::default();
    let mut collector = FailureCollector {
        tables,
        events,
        skips,
        deleted_starts,
        command_count: 0,
        subtrees,
        last_failed_index: None,
        failures,
    };
    let limit = run_actions(tables, events, skips.clone(), input, &mut |batch| collector.run_batch(batch, run)).err();
    errors.extend(collector.failures.into_iter().chain(limit).map(|failure| input.action_error(*failure)));
    collector.last_failed_index.is_none()
}

impl FailureCollector<'_> {
    /// Fails only if a limit is reached.
    fn run_batch<T>(&mut self, batch: &mut Batch<T>, run: Run<T>) -> ActionResult {
        if self.last_failed_index.is_none() {
            let len = batch.commands().len();
            self.command_count += len;
            let Err(failure) = run(batch) else { return Ok(()) };
            self.command_count -= batch.commands().len();
            self.add_failure(failure)?;
        }
        while let Some(mut reducer) = batch.split_off_first() {
            let is_ancestor = Some(self.subtrees[self.command_count].first_command_index) <= self.last_failed_index;
            self.command_count += reducer.commands().len();
            if !is_ancestor && matches!(reducer.commands(), [Command::Run { .. }, ..]) {
                run(&mut reducer).or_else(|failure| self.add_failure(failure))?;
            }
        }
        Ok(())
    }

    /// Records the failure of the last reducer that has run.
    fn add_failure(&mut self, failure: Failure) -> ActionResult {
        if self.last_failed_index.replace(self.command_count - 1).is_none() {
            self.subtrees = find_subtrees(self.tables, self.events, self.skips);
        }
        if failure.is_limit() {
            return Err(failure);
        }
        let next_deletion = self.deleted_starts.get(self.deleted_starts.partition_point(|&it| it < failure.span.start));
        let has_deletion = next_deletion.is_some_and(|&start| start < failure.span.end);
        if !has_deletion && !self.subtrees[self.command_count - 1].has_inserted_token {
            self.failures.push(failure);
        }
        Ok(())
    }
}

/// Returns the subtree of each command that `events` and `skips` yield.
fn find_subtrees(tables: &Tables, events: &[Event], skips: &SkipQueue) -> Vec<Subtree> {
    let (mut recorder, mut stack, mut subtrees) = (CommandRecorder::default(), Vec::<Subtree>::new(), Vec::new());
    let add_skips = |recorder: &mut CommandRecorder, subtrees: &mut Vec<Subtree>| {
        let indices = (subtrees.len()..).zip(recorder.commands.drain(..));
        subtrees
            .extend(indices.map(|(first_command_index, _)| Subtree { first_command_index, has_inserted_token: false }));
    };
    recorder.skips = skips.clone();
    for event in events {
        record_skips(*event, &mut recorder);
        add_skips(&mut recorder, &mut subtrees);
        let has_inserted_token = matches!(event.kind(), EventKind::Inserted(_));
        let mut subtree = Subtree { first_command_index: subtrees.len(), has_inserted_token };
        if let EventKind::Reduction(production) = event.kind() {
            for child in stack.drain(stack.len() - tables.production_details(production).len..) {
                subtree.first_command_index = subtree.first_command_index.min(child.first_command_index);
                subtree.has_inserted_token |= child.has_inserted_token;
            }
        }
        record_commands(tables, core::slice::from_ref(event), &mut recorder);
        stack.push(subtree);
        subtrees.extend(recorder.commands.drain(..).map(|_| subtree));
    }
    recorder.flush_skips();
    add_skips(&mut recorder, &mut subtrees);
    subtrees
}
