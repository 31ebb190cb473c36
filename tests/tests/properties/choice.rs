//! `#[ordered]`, `cheapest` and `readings` against a choice among all trees.

use boxwood::__private::Command;
use boxwood::__private::general::forest_of_labels;
use boxwood::{Count, ErrorKind, Forest, ForestNode, Node};
use boxwood_tests::assert_coverage;
use boxwood_tests::effort::seeds;
use boxwood_tests::model::{Alternative, Expr, Features, Model};
use boxwood_tests::oracle::choice::{Derivation, compare};
use boxwood_tests::oracle::lcfrs_model::{random_clauses, source};
use boxwood_tests::oracle::{Chart, Trees};
use boxwood_tests::random::{Random, all_strings};
use boxwood_tests::runner::Runner;
use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap, HashSet};
use std::ops::Range;

const MAX_TREES: usize = 300;

/// One grammar on one engine, without `#[ordered]` and with it.
struct RunnerPair {
    engine: &'static str,
    plain: Runner,
    ordered: Runner,
}

impl RunnerPair {
    fn new(engine: &'static str, source: &str) -> Result<RunnerPair, Vec<String>> {
        let plain = Runner::with_nodes(source, 200_000)?;
        Ok(RunnerPair { engine, plain, ordered: Runner::with_nodes(&format!("#[ordered] {source}"), 200_000).unwrap() })
    }
}

fn build_pairs(model: &Model) -> Vec<RunnerPair> {
    let build = |engine| match RunnerPair::new(engine, &model.source(engine)) {
        Ok(pair) => Some(pair),
        Err(errors) if engine == "top_down" && errors[0].contains("left-recursive") => None,
        Err(_) if engine == "lcfrs" && !model.levels.is_empty() => None,
        Err(errors) => panic!("{errors:?}\n{model}"),
    };
    ["gll", "earley", "top_down", "lcfrs"].into_iter().filter_map(build).collect()
}

fn generate_model(seed: u64, features: Features) -> Model {
    let model = Model::random(seed, features);
    if seed.is_multiple_of(5) { model.with_preferences(seed) } else { model }
}

fn generate_sentences(model: &Model, seed: u64) -> BTreeSet<String> {
    let random = &mut Random(seed);
    (0..12).map(|_| model.sentence(random)).filter(|characters| characters.len() < 8).map(String::from_iter).collect()
}

/// All the trees of a node that has few, using only `readings`.
fn list_derivations(node: ForestNode) -> Vec<Derivation> {
    let Some(rule) = node.rule() else {
        assert_eq!(node.readings().count(), 0);
        return vec![Derivation::leaf(node.token().unwrap(), node.span(), None)];
    };
    let mut all = Vec::new();
    for reading in node.readings() {
        let parent = Derivation::leaf(rule, node.span(), Some(reading.alternative()));
        all.extend(parent.with_child_combinations(reading.children().map(list_derivations)));
    }
    all
}

fn outline(node: Node) -> String {
    let children: String = node.children().map(|child| format!(" {}", outline(child))).collect();
    format!("({} {:?}{children})", node.rule().or(node.token()).unwrap(), node.span())
}

fn outlines(forest: &Forest) -> Vec<String> {
    let mut all: Vec<_> = forest.trees().take(MAX_TREES + 1).map(|tree| outline(tree.root())).collect();
    all.sort();
    all
}

/// Few different values, so that ties are common.
fn random_costs(seed: u64) -> impl Fn(&str, Range<usize>, usize) -> Option<u64> {
    move |rule, span, alternative| {
        let parts = [rule[1..].parse().unwrap(), span.start, span.end, alternative];
        let random = &mut Random(parts.iter().fold(seed, |mixed, &part| mixed * 31 + part as u64));
        (!random.percent(5)).then(|| random.pick(&[0, 0, 1, 1, 2, 4]))
    }
}

/// Scales the costs to tenths, whose sums an `f64` rounds.
fn find_cheapest<'i>(
    forest: &Forest<'i>,
    cost: impl Fn(&str, Range<usize>, usize) -> Option<u64>,
) -> Option<boxwood::Tree<'i>> {
    let mut queried = HashSet::new();
    forest.cheapest(|node, alternative| {
        assert!(queried.insert((node, alternative)));
        Some(cost(node.rule().unwrap(), node.span(), alternative)? as f64 * 0.1)
    })
}

/// Checks the results for `text` against `all` its derivations.
fn check_choices(model: &Model, pair: &RunnerPair, text: &str, all: &[Derivation], seed: u64) {
    let context = || format!("seed {seed}, {}, {text:?}\n{model}", pair.engine);
    let forest = pair.plain.forest(text).unwrap();
    let listed = list_derivations(forest.root());
    assert_eq!(listed.len(), all.len(), "{}", context());
    assert_eq!(HashSet::<&Derivation>::from_iter(&listed), HashSet::from_iter(all), "{}", context());
    let mut expected: Vec<_> = all.iter().map(Derivation::outline).collect();
    expected.sort();
    assert_eq!(outlines(&forest), expected, "{}", context());

    let first = all.iter().min_by(|a, b| compare(model, a, b)).unwrap();
    let ordered = pair.ordered.forest(text).unwrap();
    assert_eq!(list_derivations(ordered.root()), std::slice::from_ref(first), "{}", context());
    assert_eq!((ordered.count(), ordered.ambiguities()), (Count::Finite(1), Vec::new()), "{}", context());
    for tree in [Some(pair.ordered.tree(text)), pair.ordered.lr_tree(text)].into_iter().flatten() {
        assert_eq!(outline(tree.unwrap().root()), first.outline(), "{}", context());
    }
    if pair.engine == "gll" {
        let labels = (0..text.len()).map(|offset| &text[offset..=offset]).collect();
        let witness = forest_of_labels(pair.ordered.general.unwrap(), 0, labels).unwrap();
        assert_eq!(list_derivations(witness.root()), std::slice::from_ref(first), "{}", context());
    }

    for cost in (3 * seed..3 * seed + 3).map(random_costs) {
        let allowed = all.iter().filter_map(|tree| Some((tree.cost(&cost)?, tree)));
        let best = allowed.min_by(|a, b| a.0.cmp(&b.0).then_with(|| compare(model, a.1, b.1)));
        let found = find_cheapest(&forest, &cost).map(|tree| outline(tree.root()));
        assert_eq!(found, best.map(|best| best.1.outline()), "{}", context());
    }
}

#[test]
fn choices_equal_brute_force() {
    let mut ambiguous = 0;
    for seed in seeds(250) {
        let model = generate_model(seed, Features { ebnf: seed % 4 > 0, precedence: false });
        let pairs = build_pairs(&model);
        for text in generate_sentences(&model, seed) {
            let chart = Chart::new(&model, &text);
            if !chart.accepts() || !matches!(chart.trees(), Trees::Finite(_)) {
                continue;
            }
            let all = chart.derivations();
            ambiguous += usize::from(all.len() > 1);
            for pair in &pairs {
                if !pair.plain.forest(&text).is_err_and(|error| error.kind() == ErrorKind::Limit) {
                    check_choices(&model, pair, &text, &all, seed);
                }
            }
        }
    }
    assert_coverage!(ambiguous > 100, "only {ambiguous}");
}

/// The chart knows no precedence, so the trees are those of `gll`, which other tests compare with LR.
#[test]
fn choices_come_after_precedence() {
    let mut ambiguous = 0;
    for seed in seeds(250) {
        let model = generate_model(seed, Features { ebnf: seed % 2 == 1, precedence: true });
        let pairs = build_pairs(&model);
        for text in generate_sentences(&model, seed) {
            let Ok(forest) = pairs[0].plain.forest(&text) else {
                assert_eq!(pairs[0].ordered.outcome(&text), pairs[0].plain.outcome(&text), "seed {seed}\n{model}");
                continue;
            };
            if forest.count() <= Count::Finite(MAX_TREES as u128) {
                let all = list_derivations(forest.root());
                ambiguous += usize::from(all.len() > 1);
                for pair in &pairs {
                    if !pair.plain.forest(&text).is_err_and(|error| error.kind() == ErrorKind::Limit) {
                        check_choices(&model, pair, &text, &all, seed);
                    }
                }
            }
        }
    }
    assert_coverage!(ambiguous > 50, "only {ambiguous}");
}

/// Puts layers of rules between each rule and its uses. A layer passes on the one below, and some also have an alternative
/// of the rule's own, so that derivations merge in the middle of a unit chain.
fn add_layers(mut model: Model, random: &mut Random) -> Model {
    const LAYERS: usize = 7;
    let count = model.rules.len();
    for item in model.rules.iter_mut().flatten().flat_map(|alternative| &mut alternative.items) {
        if let Expr::Rule(rule) = item {
            *rule += count * random.between(LAYERS - 3, LAYERS);
        }
    }
    for below in 0..count * LAYERS {
        let mut layer = vec![Alternative { items: vec![Expr::Rule(below)], level_of: None, preference: 0 }];
        let own = &model.rules[below % count];
        layer.extend(random.percent(15).then(|| own[random.below(own.len())].clone()));
        random.shuffle(&mut layer);
        model.rules.push(layer);
    }
    model
}

fn has_action(alternative: &Alternative) -> bool {
    !matches!(alternative.items[..], [Expr::Rule(_)])
}

fn source_with_actions(model: &Model) -> String {
    let mut source = "#[engine(gll)] #[allow(unused)] mod g; pub".to_owned();
    for (index, rule) in model.rules.iter().enumerate() {
        source += &format!(" r{index} =");
        for alternative in rule {
            let items = Vec::from_iter(alternative.items.iter().map(Expr::to_string)).join(" ");
            source += &format!(" | {items} {}", if has_action(alternative) { "{ run() }" } else { "" });
        }
        source += ";\n";
    }
    source
}

/// The rule, the alternative and the span of each action, in the order in which they run.
fn list_actions(model: &Model, tree: &Derivation) -> Vec<((usize, usize), Range<usize>)> {
    let mut all: Vec<_> = tree.children.iter().flat_map(|child| list_actions(model, child)).collect();
    if let Some(alternative) = tree.alternative {
        let rule: usize = tree.name[1..].parse().unwrap();
        all.extend(has_action(&model.rules[rule][alternative]).then(|| ((rule, alternative), tree.span.clone())));
    }
    all
}

/// The GLR parser skips chains of unit rules without actions, but only for the plain function.
#[test]
fn the_actions_that_run_behind_long_chains_are_those_of_the_first_tree() {
    let (mut unique, mut ambiguous) = (0, 0);
    for seed in seeds(300) {
        let flat = Model::random(seed, Features { ebnf: false, precedence: false });
        let model = add_layers(flat.clone(), &mut Random(seed));
        let source = source_with_actions(&model);
        let (pair, mut reducers) = (RunnerPair::new("gll", &source).unwrap(), HashMap::new());
        for text in generate_sentences(&flat, seed).iter().filter(|text| text.len() < 6) {
            let context = || format!("seed {seed}, {text:?}\n{source}");
            // A grammar with a cycle has no LR tables.
            let (chart, Some(_)) = (Chart::new(&model, text), pair.plain.lr_tree(text)) else { break };
            if !chart.accepts() || !matches!(chart.trees(), Trees::Finite(_)) {
                continue;
            }
            let all = chart.derivations();
            *if all.len() > 1 { &mut ambiguous } else { &mut unique } += 1;
            let record_calls = |runner: &Runner| runner.record_reducer_calls(runner.input(text.as_str())).unwrap();
            let error_kind = record_calls(&pair.plain).err().map(|error| error.kind());
            assert_eq!(error_kind, (all.len() > 1).then_some(ErrorKind::Ambiguous), "{}", context());

            let expected = list_actions(&model, all.iter().min_by(|a, b| compare(&model, a, b)).unwrap());
            let commands = record_calls(&pair.ordered).unwrap();
            assert_eq!(commands.len(), expected.len(), "{}", context());
            for (command, (action, span)) in commands.into_iter().zip(expected) {
                let Command::Run { reducer, start, end } = command else { panic!("{}", context()) };
                assert_eq!((*reducers.entry(reducer).or_insert(action), start..end), (action, span), "{}", context());
            }
        }
    }
    assert_coverage!(unique > 200 && ambiguous > 100, "only {unique} and {ambiguous}");
}

fn cost_of(node: Node, cost: &impl Fn(&str, Range<usize>, usize) -> Option<u64>) -> Option<u64> {
    let Some(rule) = node.rule() else { return Some(0) };
    Some(cost(rule, node.span(), 0)? + node.children().map(|child| cost_of(child, cost)).sum::<Option<u64>>()?)
}

/// Whether some reading of the forest's node has the tree's children, and so on down.
fn has_tree(node: ForestNode, tree: Node) -> bool {
    let has_children = |reading: boxwood::Reading| {
        reading.children().count() == tree.children().count()
            && reading.children().zip(tree.children()).all(|(node, tree)| has_tree(node, tree))
    };
    (node.rule(), node.token(), node.span()) == (tree.rule(), tree.token(), tree.span())
        && (node.token().is_some() || node.readings().any(has_children))
}

#[test]
fn of_infinitely_many_trees_one_without_a_cycle_wins() {
    let mut infinite = 0;
    for seed in seeds(150) {
        let model = generate_model(seed, Features::of_seed(seed));
        for pair in build_pairs(&model) {
            for text in generate_sentences(&model, seed).iter().filter(|text| text.len() < 4) {
                let context = || format!("seed {seed}, {}, {text:?}\n{model}", pair.engine);
                let Some(forest) = pair.plain.forest(text).ok().filter(|it| it.count() == Count::Infinite) else {
                    continue;
                };
                let first = outline(pair.ordered.tree(text).unwrap().root());
                let trees: Vec<_> = forest.trees().take(MAX_TREES / 4).collect();
                if trees.len() == MAX_TREES / 4 {
                    continue;
                }
                infinite += 1;
                let all = outlines(&forest);
                assert!(all.contains(&first), "{first}, {}", context());
                assert!(trees.iter().all(|tree| has_tree(forest.root(), tree.root())), "{}", context());
                let readings: Vec<_> = forest.root().readings().map(|it| format!("{it:?}")).collect();
                assert_eq!(BTreeSet::from_iter(&readings).len(), readings.len(), "{}", context());

                // A tree does not show its alternatives.
                let cost = |rule: &str, span, _| random_costs(seed)(rule, span, 0);
                let least = trees.iter().filter_map(|tree| cost_of(tree.root(), &cost)).min();
                let found = find_cheapest(&forest, cost);
                assert_eq!(found.as_ref().map(|it| cost_of(it.root(), &cost).unwrap()), least, "{}", context());
                assert!(found.is_none_or(|tree| all.contains(&outline(tree.root()))), "{}", context());
            }
        }
    }
    assert_coverage!(infinite > 80, "only {infinite}");
}

/// A clause has fixed children. Two with the same ends may still differ in their gaps, and then either may win.
#[test]
fn clauses_are_chosen_by_the_ends_of_their_children() {
    let mut ambiguous = 0;
    for seed in seeds(100) {
        let source = source(&random_clauses(seed));
        let pair = RunnerPair::new("lcfrs", &source).unwrap();
        for text in all_strings(&['a', 'b'], 4) {
            let context = || format!("seed {seed}, {text:?}\n{source}");
            let Ok(forest) = pair.plain.forest(&text) else { continue };
            let ordered = list_derivations(pair.ordered.forest(&text).unwrap().root());
            assert_eq!(ordered.len(), 1, "{}", context());
            if forest.count() > Count::Finite(MAX_TREES as u128) {
                continue;
            }
            let all = list_derivations(forest.root());
            ambiguous += usize::from(all.len() > 1);
            let rank = |tree: &Derivation| {
                (tree.alternative, Vec::from_iter(tree.children.iter().map(|child| Reverse(child.span.end))))
            };
            assert!(all.contains(&ordered[0]), "{}", context());
            assert_eq!(Some(rank(&ordered[0])), all.iter().map(rank).min(), "{}", context());

            let cost = random_costs(seed);
            let least = all.iter().filter_map(|tree| tree.cost(&cost)).min();
            let best: Vec<_> = all.iter().filter(|it| it.cost(&cost) == least).map(Derivation::outline).collect();
            let found = find_cheapest(&forest, &cost).map(|tree| outline(tree.root()));
            assert_eq!(found.is_some(), least.is_some(), "{}", context());
            assert!(found.is_none_or(|found| best.contains(&found)), "{}", context());
        }
    }
    assert_coverage!(ambiguous > 50, "only {ambiguous}");
}
