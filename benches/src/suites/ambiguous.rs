//! The forest of `S → SSS | SS | b`.

use super::implementations::{EARLEY, GLL, IGUANA};
use crate::Outcome;
use crate::benchmark::Benchmark;
use crate::grammars::ambiguous::{earley, gll};
use crate::report::{self, Bound, Report};
use crate::settings::Settings;
use boxwood::Count;

const TOKENS: usize = 200;

/// The trees of the full input are too many to count, so each implementation is also checked on this many tokens.
const COUNTABLE: usize = 40;

pub fn run(settings: &Settings, report: &mut Report) -> Outcome {
    let text = &"b".repeat(TOKENS);
    let mut benchmark = Benchmark::new(format!("{TOKENS} tokens"));
    for (name, forest) in [(GLL, gll::s::forest as fn(_) -> _), (EARLEY, earley::s::forest)] {
        let is_correct = move |full| {
            let count = |forest: Result<boxwood::Forest, _>| forest.map(|forest| forest.count()).ok();
            count(full) == Some(Count::Huge) && count(forest(&text[..COUNTABLE])) == Some(trees(COUNTABLE))
        };
        benchmark.add(name, move || forest(text), is_correct);
    }
    #[cfg(feature = "peers")]
    {
        use peers::iguana::ambiguous as iguana;
        let is_correct =
            || iguana::trees(text) == u128::MAX && Count::Finite(iguana::trees(&text[..COUNTABLE])) == trees(COUNTABLE);
        benchmark.add(IGUANA, || iguana::forest(text), move |forest| forest.is_some() && is_correct());
    }
    let (memory, times) = (benchmark.resident("ambiguous", settings)?, benchmark.run(settings)?);

    let row = |(name, _): &(String, f64)| {
        vec![name.clone(), report::relative_time(&times, name, GLL), report::cell(memory.of(name), report::bytes)]
    };
    report.table(&[&times.input, "Time relative to gll", "Resident memory"], times.figures.iter().map(row).collect());
    report.target("time of iguana / gll", times.ratio(IGUANA, GLL), Bound::AtLeast(2.0));
    report.target("memory of gll / iguana", memory.ratio(GLL, IGUANA), Bound::AtMost(1.0));
    Ok(())
}

/// The number of trees, from the grammar's recurrence.
pub fn trees(tokens: usize) -> Count {
    // For each length, the trees of one `S` and of two in a row.
    let (mut ones, mut twos) = (vec![0, 1], vec![0, 0]);
    for length in 2..=tokens {
        let before = |rest: &[u128]| {
            (1..length).try_fold(0, |sum: u128, first| sum.checked_add(rest[length - first].checked_mul(ones[first])?))
        };
        let two = before(&ones);
        let Some((two, one)) = two.and_then(|two| Some((two, two.checked_add(before(&twos)?)?))) else {
            return Count::Huge;
        };
        ones.push(one);
        twos.push(two);
    }
    Count::Finite(ones[tokens])
}
