//! Records every move of the LR interpreter, for `trace`.

use super::parser::Parser;
use super::record::Recorder;
use super::tables::Tables;
use crate::input::{Interrupt, Lexeme};
use alloc::vec::Vec;
use boxwood_tables::lr::{Production, ProductionId};
use core::ops::Range;

#[derive(Clone)]
pub enum ParserMove {
    Shift(Lexeme),
    Reduce(ProductionId, Range<usize>),
    /// The next moves are those of one of several derivations.
    Ambiguity,
}

#[derive(Default)]
pub struct MoveRecorder(Vec<ParserMove>);

impl Recorder for MoveRecorder {
    #[inline]
    fn token(&mut self, _: &Tables, lexeme: Lexeme) {
        self.0.push(ParserMove::Shift(lexeme));
    }

    #[inline]
    fn reduction(&mut self, _: &Tables, id: ProductionId, _: Production, span: Range<usize>) {
        self.0.push(ParserMove::Reduce(id, span));
    }

    #[inline]
    fn selects_derivation(&self) -> bool {
        true
    }

    #[inline]
    fn ambiguity(&mut self) -> Result<(), Interrupt> {
        self.0.push(ParserMove::Ambiguity);
        Ok(())
    }

    #[inline]
    fn position(&self) -> usize {
        self.0.len()
    }

    #[inline]
    fn truncate(&mut self, position: usize) {
        self.0.truncate(position);
    }
}

impl Parser<MoveRecorder> {
    /// Returns the moves so far. If the parse has ended in GLR mode, they are those of one of its stacks.
    #[inline]
    pub fn into_moves(mut self) -> Vec<ParserMove> {
        // After a limit, the moves end early.
        _ = self.leave_glr_mode();
        self.recorder.0
    }
}
