//! Calls generated code for one item of a stream. Engines count offsets in the buffer, and actions in the whole stream.

use crate::actions::batch::{ActionResult, Batch};
use crate::lr::{ItemRequest, Request};

pub struct ItemActions<F> {
    pub code: F,
    /// The offset of the buffer in the stream.
    origin: usize,
    /// The offset of the item in the buffer.
    start: usize,
    /// Whether the default `height` has stopped an action. The span of that error counts in the stream.
    pub has_reached_height: bool,
}

impl<F: FnMut(ItemRequest) -> ActionResult> ItemActions<F> {
    #[inline]
    pub fn new(code: F, origin: usize, start: usize) -> Self {
        ItemActions { code, origin, start, has_reached_height: false }
    }

    #[inline(always)]
    fn call(&mut self, request: ItemRequest) -> ActionResult {
        (self.code)(request).inspect_err(|failure| self.has_reached_height = failure.is_limit())
    }

    pub fn run_batch(&mut self, batch: &mut Batch<()>) -> ActionResult {
        while let Some((reducer, start, end)) = batch.reducer() {
            // A chart puts an empty match before the first token at offset 0.
            let [start, end] = [start, end].map(|offset| offset.max(self.start).wrapping_add(self.origin));
            self.call(ItemRequest::Call(reducer, start, end, batch))?;
        }
        Ok(())
    }

    /// Direct code adds the origin to its spans by itself.
    #[inline]
    pub fn serve(&mut self, request: Request<(), ()>) -> ActionResult {
        match request {
            Request::Resume(point, frames, registers, ()) => self.call(ItemRequest::Resume(point, frames, registers)),
            Request::RunCommands(batch) => self.run_batch(batch),
        }
    }
}
