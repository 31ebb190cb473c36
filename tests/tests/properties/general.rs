//! The general engines against brute force, against LR, and against each other.

use boxwood::{Count, ErrorKind};
use boxwood_tests::assert_coverage;
use boxwood_tests::effort::seeds;
use boxwood_tests::model::{Features, Model};
use boxwood_tests::oracle::{Chart, Trees};
use boxwood_tests::random::{Random, all_strings};
use boxwood_tests::runner::{ErrorSummary, Outcome, Runner};

/// `gll` comes first. `top_down` takes part unless the grammar is left-recursive.
fn build_runners(model: &Model) -> Vec<(&'static str, Runner)> {
    let build = |engine| match Runner::with_nodes(&model.source(engine), 200_000) {
        Ok(runner) => Some((engine, runner)),
        Err(errors) if engine == "top_down" && errors[0].contains("left-recursive") => None,
        Err(errors) => panic!("{errors:?}\n{model}"),
    };
    ["gll", "earley", "top_down"].into_iter().filter_map(build).collect()
}

/// Short texts that are a prefix of a sentence, at least without their last character.
fn generate_texts(model: &Model, runner: &Runner, max_count: usize) -> Vec<String> {
    let (mut texts, mut next) = (vec![String::new()], 0);
    while let Some(text) = texts.get(next).filter(|text| text.len() < 8 && texts.len() < max_count).cloned() {
        next += 1;
        if !runner.tree(&text).is_err_and(|error| error.kind() == ErrorKind::UnexpectedToken) {
            texts.extend(model.letters.iter().map(|character| format!("{text}{character}")));
        }
    }
    texts
}

fn sorted_trees(runner: &Runner, text: &str) -> Vec<String> {
    let mut trees: Vec<_> = runner.forest(text).unwrap().trees().take(400).map(|tree| tree.to_string()).collect();
    trees.sort();
    trees
}

#[test]
fn forests_equal_brute_force() {
    let [mut unique, mut ambiguous, mut infinite] = [0; 3];
    for seed in seeds(1_000) {
        let plain = Model::random(seed, Features { ebnf: seed % 2 == 1, precedence: false });
        let model = if seed % 3 == 0 { plain.clone().with_preferences(seed) } else { plain.clone() };
        let runners = build_runners(&model);
        for text in generate_texts(&model, &runners[0].1, 12) {
            let chart = Chart::new(&model, &text);
            let expected = chart.accepts().then(|| chart.trees());
            for (engine, runner) in &runners {
                let context = || format!("seed {seed}, {engine}, {text:?}\n{model}");
                match (runner.forest(&text), &expected) {
                    (Err(error), _) if *engine == "top_down" && error.kind() == ErrorKind::Limit => {}
                    (Err(error), None) => {
                        assert_eq!(error.kind() == ErrorKind::UnexpectedEnd, chart.is_prefix(), "{}", context())
                    }
                    (Ok(forest), Some(Trees::Finite(trees))) => {
                        *if trees.len() == 1 { &mut unique } else { &mut ambiguous } += 1;
                        assert_eq!(forest.count(), Count::Finite(trees.len() as u128), "{}", context());
                        assert_eq!(&sorted_trees(runner, &text), trees, "{}", context());
                        assert_eq!(forest.ambiguities().is_empty(), trees.len() == 1, "{}", context());
                    }
                    (Ok(forest), Some(Trees::Infinite)) => {
                        infinite += 1;
                        assert_eq!(forest.count(), Count::Infinite, "{}", context());
                        assert!(!sorted_trees(runner, &text).is_empty(), "{}", context());
                    }
                    (Ok(_), Some(Trees::TooMany)) => {}
                    (forest, _) => panic!("{forest:?}, but {expected:?} by brute force\n{}", context()),
                }
            }
        }
    }
    assert_coverage!(unique > 1_000 && ambiguous > 500 && infinite > 500, "only {unique}, {ambiguous} and {infinite}");
}

fn lr_outcome(runner: &Runner, text: &str) -> Option<Outcome> {
    Some(runner.lr_tree(text)?.map(|tree| tree.to_string()).map_err(ErrorSummary::from))
}

#[test]
fn trees_and_errors_equal_those_of_lr() {
    let (mut with_precedence, mut accepted) = (0, 0);
    for seed in seeds(2_000) {
        let model = Model::random(seed, Features { ebnf: seed % 2 == 1, precedence: seed % 8 > 1 });
        let Some(lr) = Runner::if_deterministic(&model.source("lr")) else { continue };
        with_precedence += usize::from(!model.levels.is_empty());
        let runners = build_runners(&model);
        for text in generate_texts(&model, &lr, 100) {
            let expected = lr.outcome(&text);
            accepted += usize::from(expected.is_ok());
            for (engine, runner) in &runners {
                assert_eq!(runner.outcome(&text), expected, "seed {seed}, {engine}, {text:?}\n{model}");
            }
            assert_eq!(lr_outcome(&runners[0].1, &text), Some(expected), "seed {seed}, {text:?}\n{model}");
        }
    }
    assert_coverage!(
        with_precedence > 200 && accepted > 3_000,
        "only {with_precedence} grammars and {accepted} sentences"
    );
}

/// The LR tables of `gll` resolve conflicts by precedence, and the chart runs an RSM that has precedence compiled in.
#[test]
fn engines_agree_where_conflicts_remain() {
    let [mut unique, mut ambiguous] = [0; 2];
    for seed in seeds(1_000) {
        let model = Model::random(seed, Features::of_seed(seed));
        let model = if seed % 3 > 0 { model.with_preferences(seed) } else { model };
        let runners = build_runners(&model);
        let gll = &runners[0].1;
        for text in generate_texts(&model, gll, 40) {
            let context = || format!("seed {seed}, {text:?}\n{model}");
            let (expected, count) = (gll.outcome(&text), gll.forest(&text).ok().map(|forest| forest.count()));
            assert_eq!(expected.is_ok(), count == Some(Count::Finite(1)), "{}", context());
            if let Some(outcome) = lr_outcome(gll, &text) {
                *if expected.is_ok() { &mut unique } else { &mut ambiguous } += usize::from(count.is_some());
                assert_eq!(outcome, expected, "{}", context());
            }
            for (engine, runner) in &runners[1..] {
                let outcome = runner.outcome(&text);
                if !outcome.as_ref().is_err_and(|error| error.kind == ErrorKind::Limit) {
                    assert_eq!(outcome, expected, "{engine}, {}", context());
                    assert_eq!(
                        runner.forest(&text).ok().map(|forest| forest.count()),
                        count,
                        "{engine}, {}",
                        context()
                    );
                }
            }
        }
    }
    assert_coverage!(unique > 2_000 && ambiguous > 500, "only {unique} and {ambiguous}");
}

/// Repeats one substring of a random sentence, and half of the time also a later one, as in the pumping lemma.
fn pump_sentence(model: &Model, random: &mut Random) -> String {
    let sentence = String::from_iter(model.sentence(random));
    let mut cuts: [usize; 4] = std::array::from_fn(|_| random.below(sentence.len() + 1));
    cuts.sort();
    let [a, b, c, d] = cuts;
    let (count, pumps_twice) = (random.between(60, 90) / (b - a).max(1), random.percent(50));
    let second = sentence[c..d].repeat(if pumps_twice && d - c <= b - a { count } else { 1 });
    [&sentence[..a], &sentence[a..b].repeat(count), &sentence[b..c], &second, &sentence[d..]].concat()
}

/// Only long inputs make the GLR parser skip chains of reductions, or make it and the chart prune their stacks.
#[test]
fn long_inputs_give_the_result_of_the_complete_forest() {
    let [mut unique, mut ambiguous] = [0; 2];
    for seed in seeds(600) {
        let (model, random) = (Model::random(seed, Features::of_seed(seed)), &mut Random(seed));
        let source = format!("{} {}", if seed % 3 == 0 { "#[ordered]" } else { "" }, model.source("gll"));
        let runner = Runner::with_nodes(&source, 400_000).unwrap();
        for text in (0..4).map(|_| pump_sentence(&model, random)).filter(|text| text.len() > 40) {
            let expected = match runner.forest(&text) {
                Ok(forest) if forest.count() == Count::Finite(1) => Ok(forest.trees().next().unwrap().to_string()),
                Ok(_) => Err(ErrorKind::Ambiguous),
                Err(error) if error.kind() == ErrorKind::Limit => continue,
                Err(error) => Err(error.kind()),
            };
            for result in [Some(runner.tree(&text)), runner.lr_tree(&text)].into_iter().flatten() {
                let outcome = result.map(|tree| tree.to_string()).map_err(|error| error.kind());
                if outcome != Err(ErrorKind::Limit) {
                    assert_eq!(outcome, expected, "seed {seed}, {text:?}\n{source}");
                    unique += usize::from(expected.is_ok());
                    ambiguous += usize::from(expected == Err(ErrorKind::Ambiguous));
                }
            }
        }
    }
    assert_coverage!(unique > 200 && ambiguous > 100, "only {unique} and {ambiguous}");
}

#[test]
fn deny_ambiguity_finds_exactly_the_short_ambiguous_sentences() {
    let [mut denied, mut allowed, mut too_large] = [0; 3];
    for seed in seeds(500) {
        let model = Model::random(seed, Features::of_seed(seed)).with_preferences(seed);
        let (runner, max_len) = (Runner::new(&model.source("earley")).unwrap(), 7 - model.letters.len());
        let is_ambiguous = |text: &String| runner.forest(text).is_ok_and(|forest| forest.count() != Count::Finite(1));
        let shortest = all_strings(&model.letters, max_len).into_iter().find(is_ambiguous);
        match Runner::new(&format!("#[deny_ambiguity(tokens = {max_len})] {}", model.source("earley"))) {
            Ok(_) => {
                allowed += 1;
                assert_eq!(shortest, None, "seed {seed}\n{model}");
            }
            Err(errors) if errors[0].contains("too many") => too_large += 1,
            Err(errors) => {
                denied += 1;
                let sentence: String = errors[0].lines().next().unwrap().split('"').skip(1).step_by(2).collect();
                assert!(is_ambiguous(&sentence), "seed {seed}: {errors:?}\n{model}");
                assert_eq!(shortest.map(|text| text.len()), Some(sentence.len()), "seed {seed}\n{model}");
            }
        }
    }
    assert_coverage!(denied > 100 && allowed > 100 && too_large * 20 < denied, "{denied}, {allowed} and {too_large}");
}
