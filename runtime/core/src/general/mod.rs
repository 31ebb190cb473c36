//! The general engines on text and tokens. On a recursive state machine, GLL, Earley and top-down parsing are one loop,
//! `chart`. A `Strategy` decides which calls are shared, and how they return.

mod chart;
mod gll;
pub(crate) mod gss;
pub(crate) mod linked_lists;
mod prefix;
mod pruned_chart;
mod strategy;
pub(crate) mod tables;
mod top_down;

pub use gll::Gll;
pub use prefix::ChartPrefixParser;
pub use tables::RsmTables;
pub use top_down::TopDown;

use crate::error::Error;
use crate::forest::{Beam, Forest};
use crate::input::{Input, Replay};
use pruned_chart::PrunedChart;
use strategy::Strategy;

/// Parses `input` from the entry point at index `entry`, and returns all its trees.
pub fn forest<'i, S: Strategy, I: Input<'i>>(
    tables: &'static RsmTables,
    entry: u32,
    input: I,
) -> Result<Forest<'i, I::Token>, Error> {
    parse_with_beam::<S, I>(tables, entry, input, Beam::UNBOUNDED)
}

/// Like [`forest`], for a caller that rejects ambiguous input: of several trees, it may return as few as two.
pub fn pruned_forest<'i, S: Strategy, I: Input<'i>>(
    tables: &'static RsmTables,
    entry: u32,
    input: I,
) -> Result<Forest<'i, I::Token>, Error> {
    parse_with_beam::<S, I>(tables, entry, input, Beam::new(tables.grammar))
}

fn parse_with_beam<'i, S: Strategy, I: Input<'i>>(
    tables: &'static RsmTables,
    entry: u32,
    mut input: I,
    beam: Beam,
) -> Result<Forest<'i, I::Token>, Error> {
    let mut chart = PrunedChart::<S>::new(tables, entry, beam);
    input.feed_all(&mut chart)?;
    chart.finish(input)
}

/// Parses `input` again after the GLR parser has met an ambiguity. Returns a syntax error if there is one anywhere, and
/// otherwise the `Ambiguous` error.
#[inline]
pub fn ambiguity_error(tables: &'static RsmTables, entry: u32, input: Replay) -> Option<Error> {
    fn find_error<'i>(tables: &'static RsmTables, entry: u32, input: impl Input<'i>) -> Option<Error> {
        pruned_forest::<Gll, _>(tables, entry, input).and_then(|forest| forest.check_unambiguous()).err()
    }
    match input {
        Replay::Text(text) => find_error(tables, entry, text),
        Replay::Tokens(tokens) => find_error(tables, entry, tokens),
    }
}
