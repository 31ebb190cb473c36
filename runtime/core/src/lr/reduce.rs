//! The interpreter's loop, which makes the reductions that one token causes. Parsing, simulation and probing all run
//! it, each with its own [`ReductionHandler`].

use super::tables::Tables;
use boxwood_tables::lr::{Action, ActionCode, Production, ProductionId, StateId};
use boxwood_tables::selection::ShiftOutcome;
use boxwood_tables::{Table, TokenId};

/// Owns the stack during `run_reductions`. An `Err` ends the loop.
pub trait ReductionHandler {
    type Abort;

    /// Enters `state`, and pushes a frame for it if it `has_frame`.
    fn enter(&mut self, state: StateId, has_frame: bool) -> Result<(), Self::Abort>;

    /// Pops the frames of `production`, and returns the state of the frame that is then on top.
    fn reduce(&mut self, id: ProductionId, production: Production) -> Result<StateId, Self::Abort>;

    /// Selects one of the `actions` of a conflict.
    fn resolve_conflict(&mut self, actions: Table<ActionCode>) -> Result<ActionCode, Self::Abort>;
}

/// The first action on a token that is not a reduction.
#[derive(Clone, Copy)]
pub enum FinalAction {
    Shift(StateId),
    Accept,
    Error,
    NonassocError,
}

impl FinalAction {
    #[inline(always)]
    pub fn to_outcome(self) -> ShiftOutcome {
        match self {
            FinalAction::Shift(_) | FinalAction::Accept => ShiftOutcome::Shifted,
            FinalAction::Error => ShiftOutcome::Rejected,
            FinalAction::NonassocError => ShiftOutcome::NonassocError,
        }
    }
}

/// Reduces from the state `id` with `token` as the lookahead, until the action is not a reduction.
#[inline(always)]
pub fn run_reductions<R: ReductionHandler>(
    tables: &Tables,
    handler: &mut R,
    mut id: StateId,
    token: TokenId,
) -> Result<FinalAction, R::Abort> {
    loop {
        let state = tables.state(id);
        handler.enter(id, state.has_frame)?;
        let mut code = tables.stored.action(state, token);
        let production_id = loop {
            if let Some(production_id) = code.as_reduction() {
                break production_id;
            }
            if let Some(target) = code.as_shift() {
                return Ok(FinalAction::Shift(target));
            }
            match code.action() {
                Action::Conflict(actions) => code = handler.resolve_conflict(tables.stored.lists.get(actions))?,
                Action::Accept => return Ok(FinalAction::Accept),
                Action::NonassocError => return Ok(FinalAction::NonassocError),
                _ => return Ok(FinalAction::Error),
            }
        };
        let production = tables.production(production_id);
        id = tables.stored.goto(handler.reduce(production_id, production)?, production.lhs);
    }
}
