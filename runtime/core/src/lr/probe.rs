//! Tests whether a token can be shifted, on a read-only stack. It handles short runs of reductions, and `simulation`
//! the rest.

use super::reduce::{FinalAction, ReductionHandler, run_reductions};
use super::stack::Frame;
use super::tables::Tables;
use boxwood_tables::lr::{ActionCode, Production, ProductionId, StateId};
use boxwood_tables::{Table, TokenId};

const MAX_REDUCTIONS: usize = 64;
const MAX_PUSHED_FRAMES: usize = 8;

/// A read-only stack, and the few frames that the reductions have pushed on top of it.
struct Probe<'a, N> {
    /// The frames of the stack that the probe has not popped.
    below: &'a [Frame<N>],
    pushed: [StateId; MAX_PUSHED_FRAMES],
    pushed_count: usize,
    reduction_count: usize,
}

/// Returns whether `token` can be shifted from `state`, or `None` at a `nonassoc` error, a conflict or one of the
/// limits above.
#[inline(never)]
pub fn probe_shift<N>(tables: &Tables, frames: &[Frame<N>], state: StateId, token: TokenId) -> Option<bool> {
    let mut probe = Probe { below: frames, pushed: [state; MAX_PUSHED_FRAMES], pushed_count: 0, reduction_count: 0 };
    match run_reductions(tables, &mut probe, state, token).ok()? {
        FinalAction::Shift(_) | FinalAction::Accept => Some(true),
        FinalAction::Error => Some(false),
        FinalAction::NonassocError => None,
    }
}

impl<N> ReductionHandler for Probe<'_, N> {
    type Abort = ();

    #[inline(always)]
    fn enter(&mut self, state: StateId, has_frame: bool) -> Result<(), ()> {
        *self.pushed.get_mut(self.pushed_count).ok_or(())? = state;
        self.pushed_count += usize::from(has_frame);
        Ok(())
    }

    #[inline(always)]
    fn reduce(&mut self, _: ProductionId, production: Production) -> Result<StateId, ()> {
        self.reduction_count += 1;
        if self.reduction_count > MAX_REDUCTIONS {
            return Err(());
        }
        let pushed = production.pop_count.min(self.pushed_count);
        self.pushed_count -= pushed;
        self.below = &self.below[..self.below.len() - (production.pop_count - pushed)];
        Ok(if self.pushed_count > 0 {
            self.pushed[self.pushed_count - 1]
        } else {
            self.below[self.below.len() - 1].state
        })
    }

    fn resolve_conflict(&mut self, _: Table<ActionCode>) -> Result<ActionCode, ()> {
        Err(())
    }
}
