//! The chart as a [`PrefixParser`], for `prefix` and streams.

use super::pruned_chart::PrunedChart;
use super::strategy::Strategy;
use super::tables::RsmTables;
use crate::actions::batch::Run;
use crate::actions::stacks::panic_on_mismatch;
use crate::error::Error;
use crate::forest::{Beam, evaluate_forest};
use crate::input::{Engine, Input, Interrupt, PrefixParser, Progress, Text};

pub struct ChartPrefixParser<S> {
    tables: &'static RsmTables,
    entry: u32,
    /// `None` until it is needed.
    chart: Option<PrunedChart<S>>,
}

impl<S> ChartPrefixParser<S> {
    pub fn new(tables: &'static RsmTables, entry: u32) -> Self {
        ChartPrefixParser { tables, entry, chart: None }
    }
}

impl<S: Strategy> PrefixParser for ChartPrefixParser<S> {
    fn engine(&mut self) -> &mut impl Engine {
        self.chart.get_or_insert_with(|| PrunedChart::new(self.tables, self.entry, Beam::new(self.tables.grammar)))
    }

    fn restart(&mut self, _: usize) {
        self.chart = None;
    }

    fn read(&mut self, text: &mut Text, offset: usize) -> Result<Progress, Interrupt> {
        let (engine, mut progress) = (self.engine(), Progress::Shifted);
        while progress == Progress::Shifted && text.last_end() < offset {
            progress = text.advance(engine)?;
        }
        Ok(progress)
    }

    fn evaluate(&mut self, text: Text, run: Run<()>) -> Result<(), Error> {
        let chart = self.chart.take().unwrap_or_else(|| panic_on_mismatch());
        evaluate_forest(&chart.finish(text)?, run)
    }

    fn parse(&mut self, mut text: Text, run: Run<()>) -> Result<(), Error> {
        self.chart = None;
        text.feed_all(self.engine())?;
        self.evaluate(text, run)
    }
}
