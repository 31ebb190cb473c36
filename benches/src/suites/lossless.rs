//! Documents of JSON and Lua, beside the lossless trees of lelwel.

use super::files::Files;
use crate::random::Random;
use crate::report::{Bound, Report};
use crate::settings::Settings;
use crate::{Outcome, corpus, inputs};
use boxwood::Document;
use example_lua::parser::lua::chunk;
use std::ops::Range;

const BOXWOOD: &str = "Boxwood, `document`";
const LELWEL: &str = "lelwel, lossless tree";

/// The number of mutated texts of each language that both parsers must accept or reject alike.
const MUTANT_COUNT: usize = 5_000;
/// Only texts of at most this many bytes are mutated, to keep the check quick.
const MAX_MUTANT_LEN: usize = 4_000;

/// Compares the `document` of Boxwood's entry point `$rule` with lelwel's parser in `$module`.
macro_rules! compare {
    ($settings:expr, $report:expr, $files:expr, $samples:expr, $($rule:ident)::+, $module:ident) => {{
        use lelwel_parsers::$module::{parse, token_spans};
        check_mutants($samples, |text| $($rule)::+::tree(text).is_ok(), |text| parse(text).1.is_empty())?;
        let mut benchmark = $files.create_benchmark();
        $files.add(&mut benchmark, LELWEL, parse, |_, (_, errors)| errors.is_empty());
        $files.add(&mut benchmark, BOXWOOD, $($rule)::+::document, |text, document| {
            document.errors().is_empty() && collect_token_spans(&document) == token_spans(&parse(text).0)
        });
        let times = benchmark.run($settings)?;
        $files.tabulate($report, &times, "Time relative to lelwel", LELWEL);
        let title = format!("{}: `document` / lelwel", $files.name);
        $report.target(title, times.ratio(BOXWOOD, LELWEL), Bound::AtMost(0.6));
    }};
}

pub fn run(settings: &Settings, report: &mut Report) -> Outcome {
    use crate::grammars::json::lossless::value;
    let json_samples =
        [inputs::json_strings, inputs::json_numbers, inputs::json_objects].map(|generate| generate(1000));
    let (json, lua): (Files, Files) = (corpus::json(), corpus::lua()?);
    compare!(settings, report, json, &json_samples, value, json);
    compare!(settings, report, lua, &lua.texts, chunk, lua);
    Ok(())
}

fn collect_token_spans<Kind: Copy>(document: &Document<Kind>) -> Vec<Range<usize>> {
    let tokens = document.root().descendants().filter(|node| node.token().is_some() && !node.is_skip());
    tokens.map(|token| token.span()).collect()
}

/// Checks that both parsers accept the same texts. Each text is one of `samples`, with a short range replaced by another.
fn check_mutants(samples: &[String], boxwood_accepts: fn(&str) -> bool, lelwel_accepts: fn(&str) -> bool) -> Outcome {
    let samples: Vec<&String> = samples.iter().filter(|text| (1..=MAX_MUTANT_LEN).contains(&text.len())).collect();
    let (random, mut accepted_count) = (&mut Random(1), 0);
    for _ in 0..MUTANT_COUNT {
        let text = random.pick(&samples);
        let [removed, inserted] = [(); 2].map(|()| {
            let start = random.below(text.len());
            text.floor_char_boundary(start)..text.floor_char_boundary(start + random.below(4))
        });
        let mutant = [&text[..removed.start], &text[inserted], &text[removed.end..]].concat();
        let is_accepted = boxwood_accepts(&mutant);
        if is_accepted != lelwel_accepts(&mutant) {
            let parser = if is_accepted { "Boxwood" } else { "lelwel" };
            return Err(format!("only {parser} accepts this text, mutated at byte {}:\n{mutant}", removed.start).into());
        }
        accepted_count += usize::from(is_accepted);
    }
    if !(MUTANT_COUNT / 20..MUTANT_COUNT * 19 / 20).contains(&accepted_count) {
        return Err(
            format!("{accepted_count} of {MUTANT_COUNT} mutants are valid, which tests only one outcome").into()
        );
    }
    Ok(())
}
