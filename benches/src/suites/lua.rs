//! The Lua example on real files.

use super::implementations::{FOREST, GLL, has_one_tree};
use crate::Outcome;
pub use crate::corpus::lua as files;
use crate::grammars::lua::{gll, lr};
use crate::report::{Bound, Report};
use crate::settings::Settings;

const LR: &str = "Boxwood lr";
const FULL_MOON: &str = "full_moon (lossless tree)";

pub fn run(settings: &Settings, report: &mut Report) -> Outcome {
    let files = files()?;
    let mut benchmark = files.create_benchmark();
    files.add(&mut benchmark, LR, lr::chunk, |_, ast| ast.is_ok());
    files.add(&mut benchmark, GLL, gll::chunk, |text, ast| ast.is_ok() && ast.ok() == lr::chunk(text).ok());
    files.add(&mut benchmark, FOREST, gll::chunk::forest, |_, forest| has_one_tree(forest));
    #[cfg(feature = "peers")]
    files.add(&mut benchmark, FULL_MOON, peers::full_moon::lua, |_, tree| tree.is_some());
    let times = benchmark.run(settings)?;

    files.tabulate(report, &times, "Time relative to lr", LR);
    report.target("full_moon / lr", times.ratio(FULL_MOON, LR), Bound::AtLeast(3.0));
    report.target("gll / lr", times.ratio(GLL, LR), Bound::AtMost(6.0));
    Ok(())
}
