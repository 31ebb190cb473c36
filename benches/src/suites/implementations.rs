//! The implementations that several suites share, and the targets that they set.

use crate::benchmark::Measurements;
use crate::report::{Bound, Report};
use boxwood::{Count, Error, Forest};
use values::arithmetic::Operand;

pub const HAND: &str = "hand-written";
pub const DIRECT: &str = "Boxwood lr, direct";
pub const TABLE: &str = "Boxwood lr, table";
pub const LOGOS: &str = "Boxwood lr + logos";
pub const GLL: &str = "Boxwood gll";
pub const FOREST: &str = "Boxwood gll (forest)";
pub const EARLEY: &str = "Boxwood earley";
pub const WINNOW: &str = "winnow";
pub const PEG: &str = "peg";
pub const LALRPOP_ASCENT: &str = "lalrpop + logos, ascent";
pub const LALRPOP_TABLES: &str = "lalrpop + logos, tables";
pub const PEST: &str = "pest";
pub const TREE_SITTER: &str = "tree-sitter (its own tree)";
pub const IGUANA: &str = "iguana (forest)";

const LIBRARIES: [&str; 7] = [WINNOW, PEG, LALRPOP_ASCENT, LALRPOP_TABLES, PEST, TREE_SITTER, IGUANA];

pub type Parse<'a, T> = fn(&'a str) -> Option<T>;

/// The other libraries' parsers of one arithmetic expression.
pub fn expression_peers<'a, V: Operand<'a>>() -> Vec<(&'static str, Parse<'a, V>)> {
    vec![
        (WINNOW, baselines::winnow::expression),
        #[cfg(feature = "peers")]
        (PEG, peers::peg::expression),
        #[cfg(feature = "peers")]
        (LALRPOP_ASCENT, peers::lalrpop::ascent::expression),
        #[cfg(feature = "peers")]
        (LALRPOP_TABLES, peers::lalrpop::tables::expression),
        #[cfg(feature = "peers")]
        (PEST, peers::pest::expression),
    ]
}

pub fn has_one_tree(forest: Result<Forest, Error>) -> bool {
    forest.is_ok_and(|forest| forest.count() == Count::Finite(1))
}

/// The highest figure over all the results.
pub fn worst(results: &[Measurements], figure: impl Fn(&Measurements) -> Option<f64>) -> Option<f64> {
    results.iter().filter_map(figure).reduce(f64::max)
}

/// The table, the chart and the targets of a deterministic grammar.
pub fn report(results: &[Measurements], report: &mut Report) {
    report.times(results, HAND);
    report.draw(results, HAND);
    let ratio = |name, to| worst(results, |benchmark| benchmark.ratio(name, to));
    let to_libraries = LIBRARIES.into_iter().filter_map(|library| ratio(DIRECT, library)).reduce(f64::max);
    report.target("direct / hand-written", ratio(DIRECT, HAND), Bound::AtMost(1.1));
    report.target("direct / the fastest library", to_libraries, Bound::Below(1.0));
    report.target("with logos / lalrpop's ascent", ratio(LOGOS, LALRPOP_ASCENT), Bound::Below(1.0));
    report.target("table / lalrpop's tables", ratio(TABLE, LALRPOP_TABLES), Bound::AtMost(1.0));
    report.target("gll / direct", ratio(GLL, DIRECT), Bound::AtMost(3.0));
}
