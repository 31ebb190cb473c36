//! A derivation of the GLR parser, as the moves that the LR parser replays.

use alloc::vec::Vec;
use boxwood_tables::TokenId;
use boxwood_tables::lr::{ProductionId, StateId};

/// A reduction, with the state that its goto leads to.
#[derive(Clone, Copy)]
pub struct Reduction {
    pub production: ProductionId,
    /// The state after the goto.
    pub target: StateId,
    /// The number of reductions that this one stands for: itself, and the skipped unit reductions before it.
    pub count: u32,
}

/// A shift, with the end of the reductions that follow it.
#[derive(Clone, Copy)]
pub struct Shift {
    pub token: TokenId,
    pub target: StateId,
    pub lexeme_index: u32,
    /// The end, in [`DerivationMoves::reductions`], of the reductions that come after this shift.
    pub later_reductions_end: u32,
}

/// The moves of any number of derivations, each in reverse order.
#[derive(Default)]
pub struct DerivationMoves {
    pub reductions: Vec<Reduction>,
    pub shifts: Vec<Shift>,
}

/// The location of one derivation in `DerivationMoves`.
#[derive(Clone, Copy)]
pub struct DerivationSpan {
    pub shifts_start: u32,
    pub shifts_end: u32,
    pub reductions_end: u32,
    /// Whether the grammar leaves a choice open, which was then made as `#[ordered]` would.
    pub is_ambiguous: bool,
}
