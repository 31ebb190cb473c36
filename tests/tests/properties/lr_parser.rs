//! The LR engines against the brute-force chart: trees, the span of an error, and the expected set.

use boxwood::ErrorKind;
use boxwood_tests::assert_coverage;
use boxwood_tests::effort::seeds;
use boxwood_tests::model::{Features, Model};
use boxwood_tests::oracle::{Chart, Trees};
use boxwood_tests::random::all_strings;
use boxwood_tests::runner::Runner;
use std::collections::HashMap;

#[test]
fn trees_and_errors_equal_brute_force() {
    let (mut built, mut accepted) = (0, 0);
    for seed in seeds(1_500) {
        let model = Model::random(seed, Features { ebnf: seed % 2 == 1, precedence: false });
        let build = |engine| Some((engine, Runner::if_deterministic(&model.source(engine))?));
        let Some(default) = build("lr") else { continue };
        let runners: Vec<_> = ["lr0", "slr", "lalr", "lr1"].into_iter().filter_map(build).chain([default]).collect();
        built += 1;
        let strings = all_strings(&model.letters, 7 - model.letters.len());
        let mut charts = HashMap::new();
        for text in &strings {
            if text.is_empty() || charts.get(&text[..text.len() - 1]).is_some_and(Chart::is_prefix) {
                charts.insert(text.as_str(), Chart::new(&model, text));
            }
        }
        for (text, chart) in &charts {
            for (engine, runner) in &runners {
                let context = format!("seed {seed}, {engine}, {text:?}\n{model}");
                match runner.outcome(text) {
                    Ok(tree) => {
                        accepted += 1;
                        assert_eq!(chart.trees(), Trees::Finite(vec![tree]), "{context}");
                    }
                    Err(error) => {
                        assert!(!chart.accepts(), "{context}");
                        let good = &text[..text.len() - usize::from(!chart.is_prefix())];
                        let kind =
                            if chart.is_prefix() { ErrorKind::UnexpectedEnd } else { ErrorKind::UnexpectedToken };
                        assert_eq!((error.kind, error.span), (kind, good.len()..text.len()), "{context}");
                        if charts.contains_key(format!("{good}a").as_str()) {
                            let goes_on = |letter: &&char| charts[format!("{good}{letter}").as_str()].is_prefix();
                            let mut expected: Vec<_> =
                                model.letters.iter().filter(goes_on).map(|it| format!("\"{it}\"")).collect();
                            expected.extend(charts[good].accepts().then(|| "end of input".to_owned()));
                            assert_eq!(error.expected, expected, "{context}");
                        }
                    }
                }
            }
        }
    }
    assert_coverage!(built > 250 && accepted > 3_000, "only {built} grammars and {accepted} sentences");
}
