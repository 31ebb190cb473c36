//! `recover` on random grammars with `@error`. What it keeps must be a sentence, by brute force, and cover the input.

use boxwood::__private::Command;
use boxwood_tests::assert_coverage;
use boxwood_tests::effort::seeds;
use boxwood_tests::model::{Alternative, Expr, Features, Model};
use boxwood_tests::oracle::Chart;
use boxwood_tests::random::Random;
use boxwood_tests::runner::{ErrorSummary, Runner};
use std::ops::Range;

/// Stands for `@error` in the model.
const ERROR: char = '!';

/// Gives some rules a last alternative with `@error`, and returns whether the entry point has it alone.
fn add_errors(model: &mut Model, random: &mut Random) -> bool {
    let (letters, rule_count) = (model.letters.clone(), model.rules.len());
    let sure = random.below(rule_count);
    let mut catches_all = false;
    for (index, rule) in model.rules.iter_mut().enumerate() {
        let mut side = || match random.below(5) {
            0 | 1 => None,
            2 => Some(Expr::Rule(random.below(rule_count))),
            _ => Some(Expr::Token(random.pick(&letters))),
        };
        let items: Vec<Expr> = side().into_iter().chain([Expr::Token(ERROR)]).chain(side()).collect();
        if index == sure || random.percent(40) {
            catches_all |= index == 0 && items.len() == 1;
            rule.push(Alternative { items, level_of: None, preference: 0 });
        }
    }
    catches_all
}

/// Every token has an action, and `@error` a label, so that each leaves a command.
fn source(model: &Model) -> String {
    let line = |line: &str| match line.contains(ERROR) {
        true => line.replace("\"!\"", "skipped:@error").replace(';', " {};"),
        false => line.to_owned(),
    };
    let tokens = model.letters.iter().map(|letter| format!("token \"{letter}\" -> () = \"{letter}\" {{}};"));
    model.source("lr").lines().map(line).chain(tokens).collect::<Vec<_>>().join("\n")
}

/// The tokens that reach the actions.
fn kept_tokens(model: &Model, commands: &[Command]) -> Vec<(char, Range<usize>)> {
    // Their reducers come first, in the order declared.
    let letters: Vec<char> = model.letters.iter().copied().chain([ERROR]).collect();
    let token = |command: &Command| match *command {
        Command::Run { reducer, start, end } => Some((*letters.get(reducer.index())?, start..end)),
        Command::Tag(_) => None,
    };
    commands.iter().filter_map(token).collect()
}

#[test]
fn what_is_kept_is_a_sentence_that_covers_the_input() {
    let (mut built, mut repaired, mut repeated) = (0, 0, 0);
    for seed in seeds(800) {
        let (mut model, random) = (Model::random(seed, Features::of_seed(seed)), &mut Random(!seed));
        let Some(without_errors) = Runner::if_deterministic(&model.source("lr")) else { continue };
        let catches_all = add_errors(&mut model, random) && model.levels.is_empty();
        let Some(runner) = Runner::if_deterministic(&source(&model)) else { continue };
        built += 1;
        for _ in 0..30 {
            let text: String = (0..random.below(10)).map(|_| random.pick(&model.letters)).collect();
            let (commands, errors) = runner.recover(&text);
            let kept = commands.map(|commands| kept_tokens(&model, &commands));
            let context = format!("seed {seed}, {text:?}: {kept:?} {errors:?}\n{model}");
            let starts: Vec<usize> = errors.iter().map(|error| error.span().start).collect();
            assert!(starts.is_sorted_by(|a, b| a < b), "{context}");
            assert_eq!(
                errors.into_iter().next().map(ErrorSummary::from),
                without_errors.outcome(&text).err(),
                "{context}"
            );
            let Some(kept) = kept else {
                assert!(!starts.is_empty() && !catches_all, "{context}");
                continue;
            };
            let end = kept.iter().try_fold(0, |at, (_, span)| (span.start == at).then_some(span.end));
            assert_eq!(end, Some(text.len()), "{context}");
            assert!(kept.iter().all(|(letter, span)| *letter == ERROR || text[span.clone()] == letter.to_string()));
            assert!(Chart::new(&model, &kept.iter().map(|it| it.0).collect::<String>()).accepts(), "{context}");
            let skipped = || kept.iter().filter(|it| it.0 == ERROR).map(|it| it.1.start..=it.1.end);
            assert!(starts.iter().all(|start| skipped().any(|span| span.contains(start))), "{context}");
            assert!(skipped().all(|span| starts.iter().any(|start| span.contains(start))), "{context}");
            repaired += usize::from(!starts.is_empty());
            repeated += usize::from(starts.len() > 1);
        }
    }
    assert_coverage!(
        built > 100 && repaired > 600 && repeated > 80,
        "{built} grammars, {repaired} repairs, {repeated} long"
    );
}
