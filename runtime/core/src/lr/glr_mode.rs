//! How the LR parser enters GLR mode, and replays the selected derivation when it leaves.

use super::glr::GlrParser;
use super::glr_cache::Reduction;
use super::parser::{Parser, expect_shifted};
use super::record::{FrameData, Recorder};
use super::recording::{Abort, Bounds};
use super::stack::Frame;
use crate::input::{Interrupt, Lexeme};
use alloc::boxed::Box;
use alloc::vec::Vec;
use boxwood_tables::lr::StateId;
use boxwood_tables::selection::ShiftOutcome;
use boxwood_tables::{AlternativeId, TokenId};

impl<R: Recorder, N: FrameData> Parser<R, N> {
    /// Returns the GLR parser at the next token, and its base stack. Outside GLR mode, that starts a new run.
    #[inline]
    pub(super) fn prepare_glr_parser(&mut self) -> (&mut GlrParser, &[Frame<N>]) {
        let glr = self.glr.get_or_insert_with(|| {
            Box::new(GlrParser::new(self.tables, !R::NEEDS_TRANSPARENT_REDUCTIONS, self.recorder.selects_derivation()))
        });
        if !self.is_in_glr_mode {
            glr.start_run(self.state);
        }
        (glr, self.stack.live())
    }

    /// Returns the leaves of the grammar that `token` can be if it comes next, each as an alternative and a number in it.
    pub fn find_leaves(&mut self, token: TokenId) -> Result<Vec<(AlternativeId, usize)>, Interrupt> {
        let (glr, base) = self.prepare_glr_parser();
        Ok(glr.find_leaves(base, token)?)
    }

    /// Enters GLR mode as late as possible: the LR parser first performs the reductions that all stacks have in common.
    #[inline(never)]
    pub(super) fn enter_glr_mode(&mut self, lexeme: Lexeme, others: &[TokenId]) -> Result<ShiftOutcome, Interrupt> {
        let (state, bounds, checkpoint) = (self.state, Bounds::around(self.stack.len), self.checkpoint());
        let Some(state) = self.create_handler(lexeme, bounds).reduce_until_conflict(state, lexeme.token, others) else {
            self.rewind(checkpoint);
            return self.shift_in_glr_mode(lexeme, others);
        };
        self.state = state;
        let outcome = self.shift_in_glr_mode(lexeme, others);
        if matches!(outcome, Ok(ShiftOutcome::Shifted)) {
            self.release(checkpoint);
        } else {
            self.rewind(checkpoint);
        }
        outcome
    }

    /// Passes `lexeme`, which is also each of `others`, to the GLR parser. Leaves GLR mode if one stack is left.
    pub(super) fn shift_in_glr_mode(&mut self, lexeme: Lexeme, others: &[TokenId]) -> Result<ShiftOutcome, Interrupt> {
        let (glr, base) = self.prepare_glr_parser();
        let outcome = glr.try_shift(base, lexeme, others)?;
        if outcome == ShiftOutcome::Shifted {
            let is_decided = glr.is_decided();
            self.is_in_glr_mode = true;
            if is_decided {
                self.leave_glr_mode()?;
            }
        }
        Ok(outcome)
    }

    /// Replays the GLR parser's derivation. If it has several stacks, this takes the first.
    pub fn leave_glr_mode(&mut self) -> Result<(), Interrupt> {
        let Some(mut glr) = self.glr.take_if(|_| self.is_in_glr_mode) else { return Ok(()) };
        let result = self.replay_run(&mut glr);
        self.glr = Some(glr);
        result
    }

    #[inline(always)]
    fn replay_run(&mut self, glr: &mut GlrParser) -> Result<(), Interrupt> {
        let derivation = glr.finish_run(self.stack.live())?;
        if derivation.is_ambiguous {
            self.recorder.ambiguity()?;
        }
        self.is_in_glr_mode = false;
        for (lexeme, reductions, target) in glr.moves_of(derivation) {
            expect_shifted(
                self.track_empty_tokens(lexeme, |parser, lexeme| parser.replay_token(lexeme, reductions, target)),
            )?;
        }
        Ok(())
    }

    /// Performs `reductions`, which are listed last first, and shifts `lexeme` to `target`.
    #[inline(always)]
    fn replay_token(
        &mut self,
        lexeme: Lexeme,
        reductions: &[Reduction],
        target: StateId,
    ) -> Result<ShiftOutcome, Abort> {
        let state = self.state;
        self.create_handler(lexeme, Bounds::NONE).replay(state, reductions)?;
        if lexeme.token != TokenId::END {
            self.shift(lexeme, target);
        }
        self.check_depth()
    }
}
