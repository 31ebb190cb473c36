//! A clean debug build of a small JSON crate, dependencies included. The parsers are those of the `json` suite.

use super::scratch::{BENCHES, Scratch};
use crate::benchmark::Benchmark;
use crate::report::{Bound, Report};
use crate::settings::Settings;
use crate::{Outcome, inputs};

const BY_PATH: &str = "Boxwood, by path";
const BY_GIT: &str = "Boxwood, by version or git";

pub fn run(settings: &Settings, report: &mut Report) -> Outcome {
    let text = inputs::json_objects(1000);
    let main = |parser: &str, call: &str| {
        format!(
            "extern crate self as values;
#[path = {:?}]
pub mod json;
mod parser {{
{parser}
}}
fn main() {{
    print!(\"{{:?}}\", parser::{call}({text:?}).unwrap());
}}
",
            format!("{BENCHES}/values/src/json.rs")
        )
    };
    let boxwood = Scratch::with_boxwood("json-boxwood")?.with_own_target_directory();
    let grammar = include_str!("../../grammars/json.rs").lines().filter(|line| !line.starts_with("json!"));
    let grammar = grammar.chain(["json!(pub mod json);"]).collect::<Vec<_>>().join("\n");
    boxwood.write("src/main.rs", &main(&grammar, "json::value"))?;

    let pest = Scratch::new("json-pest", "pest = \"2\"\npest_derive = \"2\"")?.with_own_target_directory();
    std::fs::create_dir_all(pest.directory.join("grammars"))?;
    pest.write("grammars/json.pest", include_str!("../../../peers/grammars/json.pest"))?;
    pest.write("src/main.rs", &main(include_str!("../../../peers/src/pest/json.rs"), "json"))?;

    let expected = format!("{:?}", baselines::hand::json(&text).ok_or("the input is not JSON")?);
    let mut benchmark = Benchmark::new("Clean debug build of a JSON crate");
    for (name, scratch, is_incremental) in [("pest", &pest, true), (BY_PATH, &boxwood, true), (BY_GIT, &boxwood, false)]
    {
        benchmark.add_self_timed(
            name,
            move || scratch.clean_build(is_incremental),
            || Ok(scratch.output()? == expected),
        );
    }
    let times = benchmark.run(settings)?;
    super::tabulate(&times, "pest", report);
    report.target("clean build by git / pest's", times.ratio(BY_GIT, "pest"), Bound::AtMost(1.5));
    Ok(())
}
