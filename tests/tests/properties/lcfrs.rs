//! `lcfrs` against a chart over tuples of spans, and on ordinary rules against `earley`.

use boxwood::{Count, ErrorKind, Forest, Node};
use boxwood_compiler::lcfrs::{Lcfrs, SegmentId, Sym, System};
use boxwood_compiler::{diagnostic::Diagnostics, explain, grammar, syntax};
use boxwood_tests::assert_coverage;
use boxwood_tests::effort::seeds;
use boxwood_tests::model::{Features, Model};
use boxwood_tests::oracle::lcfrs::{Derivations, LcfrsChart};
use boxwood_tests::oracle::lcfrs_model::{derive, random_clauses, source};
use boxwood_tests::random::{Random, all_strings};
use boxwood_tests::runner::Runner;
use std::collections::{BTreeMap, BTreeSet};

const MAX_TREES: u128 = 60;
const MAX_ADDRESS: usize = 5;

fn format_with_spans(node: Node) -> String {
    let children: String = node.children().map(|child| format!(" {}", format_with_spans(child))).collect();
    node.rule().map_or_else(|| format!("{:?}", node.span()), |rule| format!("({rule} {:?}{children})", node.span()))
}

fn sorted_trees(forest: &Forest) -> Vec<String> {
    let mut trees: Vec<_> =
        forest.trees().take(MAX_TREES as usize).map(|tree| format_with_spans(tree.root())).collect();
    trees.sort();
    trees
}

#[test]
fn derivations_equal_those_of_a_chart() {
    let [mut rejected, mut unique, mut ambiguous, mut infinite] = [0; 4];
    let short = all_strings(&['a', 'b'], 4);
    for seed in seeds(250) {
        let clauses = random_clauses(seed);
        let source = source(&clauses);
        let runner = Runner::new(&source).unwrap_or_else(|errors| panic!("seed {seed}: {errors:?}\n{source}"));
        // Longer sentences, and each with its letters in another order.
        let (random, mut texts) = (&mut Random(seed), short.clone());
        let longer: Vec<_> = (0..12).map(|_| derive(&clauses, 0, 4, random).remove(0)).collect();
        for text in longer.into_iter().filter(|text| (5..=8).contains(&text.len())).take(3) {
            let mut letters: Vec<char> = text.chars().collect();
            random.shuffle(&mut letters);
            texts.extend([text, letters.into_iter().collect()]);
        }
        for text in &texts {
            let context = || format!("seed {seed}, {text:?}\n{source}");
            let mut chart = LcfrsChart::new(&clauses, text);
            if chart.count() != Derivations::Infinite {
                chart.apply_preferences();
            }
            match (runner.forest(text), chart.count()) {
                (Err(error), Derivations::Finite(0)) if error.kind() != ErrorKind::Limit => rejected += 1,
                (Ok(forest), Derivations::Finite(count)) => {
                    *if count == 1 { &mut unique } else { &mut ambiguous } += 1;
                    assert_eq!(forest.count(), Count::Finite(count), "{}", context());
                    assert_eq!(runner.tree(text).is_ok(), count == 1, "{}", context());
                    if count <= MAX_TREES {
                        assert_eq!(sorted_trees(&forest), chart.trees(), "{}", context());
                    }
                }
                (Ok(forest), Derivations::Infinite) => {
                    assert!(forest.trees().next().is_some(), "{}", context());
                    // A preference may cut the cycles.
                    if clauses.iter().all(|clause| clause.preference == 0) {
                        infinite += 1;
                        assert_eq!(forest.count(), Count::Infinite, "{}", context());
                    }
                }
                (forest, count) => panic!("{forest:?}, but {count:?} by the chart\n{}", context()),
            }
        }
    }
    let tally = format!("only {rejected}, {unique}, {ambiguous} and {infinite}");
    assert_coverage!(rejected > 3_000 && unique > 300 && ambiguous > 300 && infinite > 100, "{tally}");
}

#[test]
fn ordinary_rules_have_the_forests_of_earley() {
    let [mut finite, mut infinite] = [0; 2];
    for seed in seeds(200) {
        let model = Model::random(seed, Features { ebnf: seed % 4 > 0, precedence: false });
        let model = if seed % 3 == 0 { model.with_preferences(seed) } else { model };
        let [lcfrs, earley] = ["lcfrs", "earley"].map(|engine| Runner::new(&model.source(engine)).unwrap());
        for text in all_strings(&model.letters, 5).iter().take(60) {
            let context = || format!("seed {seed}, {text:?}\n{model}");
            match (lcfrs.forest(text), earley.forest(text)) {
                (Ok(forest), Ok(expected)) => {
                    assert_eq!(forest.count(), expected.count(), "{}", context());
                    assert_eq!(forest.ambiguities(), expected.ambiguities(), "{}", context());
                    *if forest.count() == Count::Infinite { &mut infinite } else { &mut finite } += 1;
                    if forest.count() <= Count::Finite(MAX_TREES) {
                        assert_eq!(sorted_trees(&forest), sorted_trees(&expected), "{}", context());
                    }
                }
                (Err(error), Err(expected)) => assert_eq!(error.span(), expected.span(), "{}", context()),
                other => panic!("{other:?}\n{}", context()),
            }
        }
    }
    assert_coverage!(finite > 300 && infinite > 100, "only {finite} and {infinite}");
}

/// The addresses of up to `MAX_ADDRESS` daughters at which a kernel has each segment, by the definition of the closure.
fn compute_addresses(system: &System, kernel: &[SegmentId], dot: usize) -> BTreeMap<SegmentId, BTreeSet<String>> {
    let mut pending: Vec<_> = kernel.iter().map(|&segment| (segment, dot, String::new())).collect();
    let mut found = BTreeMap::<_, BTreeSet<_>>::new();
    while let Some((segment, dot, address)) = pending.pop() {
        let Some(part) = system.segments[segment].parts.get(dot).filter(|_| address.len() < MAX_ADDRESS) else {
            continue;
        };
        let (Sym::Component(component), Some((daughter, _))) = (part.symbol, part.of) else { continue };
        let address = format!("{address}{}", daughter + 1);
        for &next in &system.components[component] {
            pending.extend(found.entry(next).or_default().insert(address.clone()).then(|| (next, 0, address.clone())));
        }
    }
    found
}

#[test]
fn the_report_spells_the_addresses_of_the_closure() {
    let (words, mut patterns, mut starred) = (all_strings(&['1', '2'], MAX_ADDRESS), BTreeMap::new(), 0);
    for seed in seeds(60) {
        let (source, diagnostics) = (source(&random_clauses(seed)), &mut Diagnostics::default());
        let grammar = grammar::resolve(&syntax::parse(source.parse().unwrap(), diagnostics).unwrap(), diagnostics);
        let lcfrs = Lcfrs::new(&grammar, diagnostics).unwrap();
        let report = explain::explain_lcfrs(&grammar, &lcfrs).report;
        for (state, text) in lcfrs.automaton.states.iter().zip(report.split("\nState ").skip(1)).take(20) {
            let mut found = compute_addresses(&lcfrs.system, &state.kernel, state.dot);
            let members = lcfrs.automaton.closures[state.closure].members.iter();
            let segments = members.flat_map(|member| &lcfrs.system.components[member.0]);
            for (segment, row) in segments.zip(text.lines().skip(1 + state.kernel.len())) {
                let (expected, spelled) =
                    (found.remove(segment).unwrap_or_default(), row[2..].split("  ").next().unwrap());
                let matched: &BTreeSet<String> = patterns.entry(spelled.to_owned()).or_insert_with(|| {
                    let regex = regex::Regex::new(&format!("^({})$", spelled.replace([' ', 'ε'], ""))).unwrap();
                    starred += usize::from(spelled.contains(['*', '+']));
                    words.iter().filter(|word| regex.is_match(word)).cloned().collect()
                });
                let agrees = if spelled.ends_with('…') { matched.is_subset(&expected) } else { *matched == expected };
                assert!(agrees, "seed {seed}: {row}, but {expected:?}\n{source}");
            }
            assert!(found.is_empty(), "seed {seed}: the closure lacks {found:?}\n{source}");
        }
    }
    assert_coverage!(starred > 30, "only {starred}");
}
