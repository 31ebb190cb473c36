//! JSON of three shapes.

use super::implementations::{self, *};
use crate::benchmark::{Benchmark, Measurements};
use crate::grammars::json as boxwood;
use crate::report::{Bound, Report};
use crate::settings::Settings;
use crate::{Outcome, inputs};
use values::json::Value;

pub fn run(settings: &Settings, report: &mut Report) -> Outcome {
    let results = [
        benchmark("strings", &inputs::json_strings(inputs::SIZE), settings)?,
        benchmark("numbers", &inputs::json_numbers(inputs::SIZE), settings)?,
        benchmark("small objects", &inputs::json_objects(inputs::SIZE), settings)?,
    ];
    implementations::report(&results, report);
    report.target("gll / hand-written", worst(&results, |benchmark| benchmark.ratio(GLL, HAND)), Bound::AtMost(8.0));
    Ok(())
}

fn benchmark<'a>(name: &str, text: &'a str, settings: &Settings) -> Outcome<Measurements> {
    let parsers: &[(&str, Parse<'a, Value<'a>>)] = &[
        (HAND, baselines::hand::json),
        (DIRECT, |text| boxwood::direct::value(text).ok()),
        (TABLE, |text| boxwood::table::value(text).ok()),
        #[cfg(feature = "peers")]
        (LOGOS, |text| crate::grammars::json_tokens::logos::value(peers::lalrpop::spanned(text)).ok()),
        (GLL, |text| boxwood::gll::value(text).ok()),
        (EARLEY, |text| boxwood::earley::value(text).ok()),
        (WINNOW, baselines::winnow::json),
        #[cfg(feature = "peers")]
        (PEG, peers::peg::json),
        #[cfg(feature = "peers")]
        (LALRPOP_ASCENT, peers::lalrpop::ascent::json),
        #[cfg(feature = "peers")]
        (LALRPOP_TABLES, peers::lalrpop::tables::json),
        #[cfg(feature = "peers")]
        (PEST, peers::pest::json),
    ];
    let expected = baselines::hand::json(text).ok_or("the input is not JSON")?;
    let is_correct = |value: Option<Value>| value.as_ref() == Some(&expected);
    let mut benchmark = Benchmark::new(name);
    for &(name, parse) in parsers {
        benchmark.add(name, move || parse(text), is_correct);
    }
    benchmark.add(FOREST, || boxwood::gll::value::forest(text), has_one_tree);
    #[cfg(feature = "peers")]
    {
        use peers::{iguana, tree_sitter};
        let is_correct = move |tree: Option<_>| is_correct(tree.and_then(|tree| tree_sitter::to_json(&tree, text)));
        benchmark.add(TREE_SITTER, || tree_sitter::json(text), is_correct);
        benchmark.add(IGUANA, || iguana::json::forest(text), |it| it.is_some() && iguana::json::trees(text) == 1);
    }
    benchmark.run(settings)
}
