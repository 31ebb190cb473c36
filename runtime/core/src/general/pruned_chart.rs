//! A chart with a [`Beam`], which parses again with a wider one whenever pruning may have changed an answer.

use super::chart::Chart;
use super::strategy::Strategy;
use super::tables::RsmTables;
use crate::actions::skips::SkipQueue;
use crate::error::Error;
use crate::forest::{Beam, Forest, Sppf, SymbolNodeId, find_ambiguous_nodes};
use crate::grammar::Grammar;
use crate::input::{Engine, Input, Interrupt, Lexeme};
use alloc::vec::Vec;
use boxwood_tables::grammar::ExpectationId;
use boxwood_tables::selection::ShiftOutcome;
use boxwood_tables::{TokenId, TokenSet};
use core::ops::Range;

pub struct PrunedChart<S> {
    chart: Chart<S>,
    /// The shifted lexemes, each with the number of its entries in `tied_tokens`. Empty if the beam is unbounded.
    lexemes: Vec<(Lexeme, usize)>,
    tied_tokens: Vec<TokenId>,
    grammar: &'static Grammar,
    skips: SkipQueue,
}

impl<S: Strategy> PrunedChart<S> {
    pub fn new(tables: &'static RsmTables, entry: u32, beam: Beam) -> Self {
        PrunedChart {
            chart: Chart::new(tables, tables.entry(entry), beam),
            lexemes: Vec::new(),
            tied_tokens: Vec::new(),
            grammar: tables.grammar,
            skips: SkipQueue::default(),
        }
    }

    /// Returns the forest of `input`. `END` must have been shifted.
    pub fn finish<'i, I: Input<'i>>(mut self, mut input: I) -> Result<Forest<'i, I::Token>, Error> {
        // The skips after a prefix are no part of it.
        let mut skips = core::mem::take(&mut self.skips);
        skips.truncate(input.position());
        let (sppf, root, is_pruned) = self.into_sppf().map_err(|interrupt| input.interrupt_error(interrupt))?;
        let forest = Forest::new(input.grammar(), sppf, root, input.into_source().with_skips(skips));
        // The lowest tree may have been pruned.
        if is_pruned { Ok(forest) } else { forest.check_height() }
    }

    /// Returns the SPPF, its root, and whether it is pruned. A pruned SPPF is ambiguous.
    fn into_sppf(mut self) -> Result<(Sppf, SymbolNodeId, bool), Interrupt> {
        loop {
            let (sppf, root) = self.chart.take_forest()?;
            if !self.chart.beam.has_pruned || !find_ambiguous_nodes(&sppf, root.into()).is_empty() {
                return Ok((sppf, root, self.chart.beam.has_pruned));
            }
            drop(sppf);
            self.reparse_widened()?;
        }
    }

    #[cold]
    fn reparse_widened(&mut self) -> Result<(), Interrupt> {
        'restart: loop {
            self.chart.restart_widened();
            let mut tied_tokens = &self.tied_tokens[..];
            for &(lexeme, tied_count) in &self.lexemes {
                let others = tied_tokens.split_off(..tied_count).unwrap_or_default();
                // A wider beam prunes other edges, so it may reject what a narrower one has shifted.
                if shift(&mut self.chart, lexeme, others)? != ShiftOutcome::Shifted {
                    assert!(self.chart.beam.has_pruned, "the complete chart has rejected a token that was shifted");
                    continue 'restart;
                }
            }
            return Ok(());
        }
    }

    /// Whether `outcome` for `token` may be an effect of pruning.
    #[inline]
    fn is_inconclusive(&self, outcome: ShiftOutcome, token: TokenId) -> bool {
        outcome != ShiftOutcome::Shifted && self.chart.beam.has_pruned && self.chart.candidates().contains(token)
    }
}

#[inline(always)]
fn shift<S: Strategy>(chart: &mut Chart<S>, lexeme: Lexeme, others: &[TokenId]) -> Result<ShiftOutcome, Interrupt> {
    if others.is_empty() { chart.try_shift(lexeme) } else { chart.try_shift_tied(lexeme, others) }
}

impl<S: Strategy> Engine for PrunedChart<S> {
    #[inline]
    fn candidates(&self) -> TokenSet<'static> {
        self.chart.candidates()
    }

    fn can_shift(
        &mut self,
        token: TokenId,
        mut expectations: Option<&mut Vec<ExpectationId>>,
    ) -> Result<ShiftOutcome, Interrupt> {
        loop {
            let outcome = self.chart.can_shift(token, expectations.as_deref_mut())?;
            if !self.is_inconclusive(outcome, token) {
                return Ok(outcome);
            }
            self.reparse_widened()?;
        }
    }

    #[inline(always)]
    fn try_shift(&mut self, lexeme: Lexeme) -> Result<ShiftOutcome, Interrupt> {
        self.try_shift_tied(lexeme, &[])
    }

    #[inline(always)]
    fn try_shift_tied(&mut self, lexeme: Lexeme, others: &[TokenId]) -> Result<ShiftOutcome, Interrupt> {
        loop {
            let outcome = shift(&mut self.chart, lexeme, others)?;
            if outcome == ShiftOutcome::Shifted {
                if self.chart.beam.width != Beam::UNBOUNDED.width {
                    self.lexemes.push((lexeme, others.len()));
                    if !others.is_empty() {
                        self.tied_tokens.extend_from_slice(others);
                    }
                }
                return Ok(outcome);
            }
            if ![lexeme.token].iter().chain(others).any(|&token| self.is_inconclusive(outcome, token)) {
                return Ok(outcome);
            }
            self.reparse_widened()?;
        }
    }

    #[inline(always)]
    fn skip(&mut self, token: TokenId, span: Range<usize>) {
        self.skips.push(self.grammar, token, span);
    }

    fn undo_empty_tokens(&mut self) {
        self.chart.undo_empty_tokens();
        while self.lexemes.pop_if(|(lexeme, _)| lexeme.is_empty).is_some() {}
    }
}
