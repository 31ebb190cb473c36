//! What the driver emits: calls of reducers, events in a log, or nothing.

use crate::actions::batch::{ActionResult, Batch, Command};
use crate::actions::skips::SkipQueue;
use crate::log::Log;
use crate::lr::record::{CommandRecorder, Recognizer, Recorder};
use crate::lr::tables::Tables;
use alloc::collections::VecDeque;
use boxwood_tables::TokenId;
use boxwood_tables::grammar::ReducerId;
use boxwood_tables::lr::ProductionId;

/// Receives the shifts and reductions of the driver, in post-order. `reducer` is that of the token or the production.
pub trait Sink {
    /// Whether [`Sink::truncate`] can undo reductions. If so, the driver always returns right after a token.
    const CAN_UNDO: bool = true;
    /// Whether the input may be the buffer of a stream, so that the driver must check for its open end.
    const SERVES_STREAMS: bool = false;

    fn shift(&mut self, token: TokenId, reducer: Option<ReducerId>, start: usize, end: usize) -> ActionResult;

    /// `production` is neither elided nor deferred.
    fn reduce(
        &mut self,
        production: ProductionId,
        reducer: Option<ReducerId>,
        start: usize,
        end: usize,
    ) -> ActionResult;

    /// Like [`Sink::reduce`], for a `production` of any kind.
    fn reduce_any(&mut self, tables: &Tables, production: ProductionId, start: usize, end: usize) -> ActionResult;

    /// The span may be empty.
    #[inline(always)]
    fn skip(&mut self, _skip: TokenId, _start: usize, _end: usize) {}

    /// Returns the queue for the skips that have actions, unless the sink needs none.
    fn get_skip_queue(&mut self) -> Option<&mut SkipQueue>;

    /// Returns the number of records so far.
    fn position(&self) -> usize;

    fn truncate(&mut self, position: usize);
}

/// A [`Recorder`] with the fast methods that make it a [`Sink`].
pub trait DriverRecorder: Recorder {
    /// The value of [`Sink::SERVES_STREAMS`].
    const SERVES_STREAMS: bool = false;

    fn record_shift(&mut self, token: TokenId, reducer: Option<ReducerId>, start: usize, end: usize);

    fn record_reduction(&mut self, production: ProductionId, reducer: Option<ReducerId>, start: usize, end: usize);
}

impl<R: DriverRecorder> Sink for R {
    const SERVES_STREAMS: bool = <R as DriverRecorder>::SERVES_STREAMS;

    #[inline(always)]
    fn shift(&mut self, token: TokenId, reducer: Option<ReducerId>, start: usize, end: usize) -> ActionResult {
        self.record_shift(token, reducer, start, end);
        Ok(())
    }

    #[inline(always)]
    fn reduce(
        &mut self,
        production: ProductionId,
        reducer: Option<ReducerId>,
        start: usize,
        end: usize,
    ) -> ActionResult {
        self.record_reduction(production, reducer, start, end);
        Ok(())
    }

    #[inline(always)]
    fn reduce_any(&mut self, tables: &Tables, production: ProductionId, start: usize, end: usize) -> ActionResult {
        self.reduction(tables, production, tables.production(production), start..end);
        Ok(())
    }

    #[inline(always)]
    fn skip(&mut self, skip: TokenId, start: usize, end: usize) {
        Recorder::skip(self, skip, start..end);
    }

    #[inline(always)]
    fn get_skip_queue(&mut self) -> Option<&mut SkipQueue> {
        Recorder::get_skip_queue(self)
    }

    #[inline(always)]
    fn position(&self) -> usize {
        Recorder::position(self)
    }

    fn truncate(&mut self, position: usize) {
        Recorder::truncate(self, position);
    }
}

impl DriverRecorder for Log {
    #[inline(always)]
    fn record_shift(&mut self, token: TokenId, _: Option<ReducerId>, start: usize, end: usize) {
        self.token(token, start, end);
    }

    #[inline(always)]
    fn record_reduction(&mut self, production: ProductionId, _: Option<ReducerId>, start: usize, end: usize) {
        self.reduction(production, start, end);
    }
}

impl DriverRecorder for CommandRecorder {
    const SERVES_STREAMS: bool = true;

    #[inline(always)]
    fn record_shift(&mut self, token: TokenId, reducer: Option<ReducerId>, start: usize, end: usize) {
        self.skips.flush_before(token, start, end, &mut self.commands);
        self.commands.extend(reducer.map(|reducer| Command::Run { reducer, start, end }));
    }

    #[inline(always)]
    fn record_reduction(&mut self, _: ProductionId, reducer: Option<ReducerId>, start: usize, end: usize) {
        self.commands.extend(reducer.map(|reducer| Command::Run { reducer, start, end }));
    }
}

impl DriverRecorder for Recognizer {
    #[inline(always)]
    fn record_shift(&mut self, _: TokenId, _: Option<ReducerId>, _: usize, _: usize) {}

    #[inline(always)]
    fn record_reduction(&mut self, _: ProductionId, _: Option<ReducerId>, _: usize, _: usize) {}
}

/// Generated code that runs the reducer of an index, for the span between two offsets.
pub trait CallReducer: FnMut(usize, usize, usize, &mut Batch<()>) -> ActionResult {}

impl<F: FnMut(usize, usize, usize, &mut Batch<()>) -> ActionResult> CallReducer for F {}

/// Calls each reducer at once. The path through the reducers helps the processor to predict the driver's next branch,
/// while a batch would make it predict the same sequence twice.
pub struct ReducerSink<'a, 'b, F, const HAS_SKIP_ACTIONS: bool> {
    pub call: &'a mut F,
    /// The argument of a reducer that reads no branch trace.
    pub empty_batch: &'a mut Batch<'b, ()>,
    /// Collects the productions of a deferred alternative. It is empty between alternatives.
    pub deferred: &'a mut CommandRecorder,
    pub skips: &'a mut SkipQueue,
}

impl<F: CallReducer, const HAS_SKIP_ACTIONS: bool> ReducerSink<'_, '_, F, HAS_SKIP_ACTIONS> {
    #[inline(always)]
    fn run(&mut self, reducer: Option<ReducerId>, start: usize, end: usize) -> ActionResult {
        reducer.map_or(Ok(()), |reducer| (self.call)(reducer.index(), start, end, self.empty_batch))
    }
}

impl<F: CallReducer, const HAS_SKIP_ACTIONS: bool> Sink for ReducerSink<'_, '_, F, HAS_SKIP_ACTIONS> {
    const CAN_UNDO: bool = false;

    #[inline(always)]
    fn shift(&mut self, _: TokenId, reducer: Option<ReducerId>, start: usize, end: usize) -> ActionResult {
        while HAS_SKIP_ACTIONS && let Some((skip_reducer, span)) = self.skips.pop_before(start, end) {
            self.run(Some(skip_reducer), span.start, span.end)?;
        }
        self.run(reducer, start, end)
    }

    #[inline(always)]
    fn reduce(&mut self, _: ProductionId, reducer: Option<ReducerId>, start: usize, end: usize) -> ActionResult {
        self.run(reducer, start, end)
    }

    #[inline(always)]
    fn reduce_any(&mut self, tables: &Tables, id: ProductionId, start: usize, end: usize) -> ActionResult {
        let production = tables.production(id);
        if !production.traits.is_deferred {
            return self.run(production.reducer, start, end);
        }
        self.deferred.reduction(tables, id, production, start..end);
        run_commands(&mut self.deferred.commands, self.call)
    }

    #[inline(always)]
    fn get_skip_queue(&mut self) -> Option<&mut SkipQueue> {
        HAS_SKIP_ACTIONS.then_some(self.skips)
    }

    #[inline(always)]
    fn position(&self) -> usize {
        0
    }

    fn truncate(&mut self, _: usize) {}
}

/// Runs `commands` of a text grammar through `call`, and clears them.
#[inline(never)]
pub fn run_commands(commands: &mut alloc::vec::Vec<Command>, call: &mut dyn CallReducer) -> ActionResult {
    let no_tokens = &mut VecDeque::new();
    let batch = &mut Batch::new(commands, no_tokens);
    while let Some((reducer, start, end)) = batch.reducer() {
        call(reducer, start, end, batch)?;
    }
    commands.clear();
    Ok(())
}
