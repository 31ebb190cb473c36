//! Assignments of arithmetic expressions, into a boxed AST; and one long expression, into its number.

use super::implementations::{self, *};
use crate::benchmark::{Benchmark, Measurements};
use crate::grammars::arithmetic::{self as boxwood, folding};
use crate::report::Report;
use crate::settings::Settings;
use crate::{Outcome, inputs};
use values::arithmetic::Statement;

pub fn run(settings: &Settings, report: &mut Report) -> Outcome {
    let results = [
        benchmark(&inputs::statements(inputs::SIZE), settings)?,
        folding_benchmark(&inputs::numbers_only(inputs::SIZE), settings)?,
    ];
    implementations::report(&results, report);
    Ok(())
}

fn benchmark<'a>(text: &'a str, settings: &Settings) -> Outcome<Measurements> {
    let parsers: &[(&str, Parse<'a, Vec<Statement<'a>>>)] = &[
        (HAND, baselines::hand::statements),
        (DIRECT, |text| boxwood::direct::statements(text).ok()),
        (TABLE, |text| boxwood::table::statements(text).ok()),
        #[cfg(feature = "peers")]
        (LOGOS, |text| boxwood::logos::statements(peers::lalrpop::spanned(text)).ok()),
        (GLL, |text| boxwood::gll::statements(text).ok()),
        (WINNOW, baselines::winnow::statements),
        #[cfg(feature = "peers")]
        (PEG, peers::peg::statements),
        #[cfg(feature = "peers")]
        (LALRPOP_ASCENT, peers::lalrpop::ascent::statements),
        #[cfg(feature = "peers")]
        (LALRPOP_TABLES, peers::lalrpop::tables::statements),
        #[cfg(feature = "peers")]
        (PEST, peers::pest::statements),
    ];
    let expected = baselines::hand::statements(text).ok_or("the input is not a list of statements")?;
    let is_correct = |value: Option<Vec<Statement>>| value.as_ref() == Some(&expected);
    let mut benchmark = Benchmark::new("statements");
    for &(name, parse) in parsers {
        benchmark.add(name, move || parse(text), is_correct);
    }
    benchmark.add(FOREST, || boxwood::gll::statements::forest(text), has_one_tree);
    #[cfg(feature = "peers")]
    {
        use peers::{iguana::arithmetic as iguana, tree_sitter};
        let is_correct =
            move |tree: Option<_>| is_correct(tree.and_then(|tree| tree_sitter::to_statements(&tree, text)));
        benchmark.add(TREE_SITTER, || tree_sitter::statements(text), is_correct);
        benchmark.add(IGUANA, || iguana::forest(text), |it| it.is_some() && iguana::trees(text) == 1);
    }
    benchmark.run(settings)
}

/// Nothing is allocated, so nothing hides the parser's own time.
fn folding_benchmark<'a>(text: &'a str, settings: &Settings) -> Outcome<Measurements> {
    let parsers: &[(&str, Parse<'a, u64>)] = &[
        (HAND, baselines::hand::expression),
        (DIRECT, |text| folding::direct::expression(text).ok()),
        (TABLE, |text| folding::table::expression(text).ok()),
        #[cfg(feature = "peers")]
        (LOGOS, |text| folding::logos::expression(peers::lalrpop::spanned(text)).ok()),
        (GLL, |text| folding::gll::expression(text).ok()),
    ];
    let expected: u64 = baselines::hand::expression(text).ok_or("the input is not an expression")?;
    let mut benchmark = Benchmark::new("folding numbers");
    for (name, parse) in [parsers, &expression_peers()].concat() {
        benchmark.add(name, move || parse(text), move |value| value == Some(expected));
    }
    benchmark.run(settings)
}
