//! `prefix` on every engine, against trying each run of tokens by brute force.

use boxwood::__private::Text;
use boxwood::ErrorKind;
use boxwood_compiler::lr::Automaton;
use boxwood_tests::assert_coverage;
use boxwood_tests::effort::seeds;
use boxwood_tests::model::{Features, Model};
use boxwood_tests::oracle::{Chart, Lexed, NaiveLexer};
use boxwood_tests::random::Random;
use boxwood_tests::random_lexer::{RandomLexer, with_named_tokens};
use boxwood_tests::runner::{Runner, automaton, comparable};
use std::cell::Cell;

/// `source` gives the grammar for an engine.
fn runners(source: impl Fn(&str) -> String) -> Vec<Runner> {
    let build = |engine| Runner::with_nodes(&source(engine), 200_000).ok();
    let mut runners = Vec::from_iter(["gll", "earley"].into_iter().filter_map(build));
    if runners.first().is_some_and(Runner::is_deterministic) {
        runners.extend(["lr", "top_down"].into_iter().filter_map(build));
    }
    runners
}

/// Whether the plain function of `gll` would need no recognizer pass.
fn stops_by_itself(source: &str) -> bool {
    let (grammar, _) = automaton(source);
    Automaton::for_glr(&grammar).unwrap().stops_by_itself(&grammar, 0)
}

#[test]
fn it_is_the_longest_run_that_is_a_sentence() {
    let [mut shorter, mut rejected, mut single_pass_count] = [0; 3];
    for seed in seeds(400) {
        let (model, random) = (Model::random(seed, Features::of_seed(seed)), &mut Random(seed));
        let runners = runners(|engine| model.source(engine));
        let Some(gll) = runners.first() else { continue };
        let is_single_pass = gll.lr_tree("").is_some() && stops_by_itself(&model.source("gll"));
        for _ in 0..8 {
            let mut letters = [model.sentence(random), model.sentence(random)].concat();
            letters.insert(random.below(letters.len() + 1), random.pick(&model.letters));
            let text = String::from_iter(letters.into_iter().take(8));
            let context = format!("seed {seed}, {text:?}\n{model}");

            // The chart knows nothing of precedence.
            let is_sentence = |run: &str| match model.levels.is_empty() {
                true => Chart::new(&model, run).accepts(),
                false => gll.forest(run).is_ok(),
            };
            let end = (0..=text.len()).rfind(|&end| is_sentence(&text[..end]));
            let run = &text[..end.unwrap_or(text.len())];
            let expected = gll.tree(run).map(|tree| (tree.to_string(), run.len())).map_err(|it| comparable(&it));
            shorter += usize::from(run.len() < text.len());
            rejected += usize::from(end.is_none());

            let mut results = Vec::new();
            for runner in &runners {
                results.extend(runner.ways_to_prefix().map(|by_lr| runner.prefix_of(runner.input(&*text), by_lr)));
            }
            if is_single_pass {
                let end = Cell::new(0);
                let tree = gll.lr_tree_of(gll.input(&*text).first_sentence(&end)).unwrap();
                results.push(tree.map(|tree| (tree, end.get())));
                single_pass_count += 1;
            }
            for result in results {
                let found = result.map(|(tree, end)| (tree.to_string(), end)).map_err(|error| comparable(&error));
                assert_eq!(found, expected, "{context}");
            }
        }
    }
    assert_coverage!(
        shorter > 1_000 && rejected > 200 && single_pass_count > 100,
        "only {shorter} {rejected} {single_pass_count}"
    );
}

#[test]
fn its_tokens_are_those_of_the_plain_function() {
    let [mut shorter, mut ending_in_empty_token] = [0; 2];
    for seed in seeds(300) {
        let model = Model::random(seed, Features { ebnf: seed % 2 == 1, precedence: false });
        let (lexer, random) = (RandomLexer::new(seed), &mut Random(seed));
        let body = lexer.declarations() + &with_named_tokens(&model.to_string());
        let runners = runners(|engine| format!("#[engine({engine})] {} mod g; {body}", lexer.header_attributes()));
        if runners.is_empty() {
            continue;
        }
        let oracle = NaiveLexer::new(&model, &lexer);
        for _ in 0..8 {
            let mut letters = [model.sentence(random), model.sentence(random)].concat();
            letters.truncate(6);
            let text = lexer.spell(&letters, random);
            let (lexed, end) = oracle.lex_prefix(&text);
            match &lexed {
                Lexed::TooLong => continue,
                Lexed::Error(..) => {}
                Lexed::Sentences(spans, _) => {
                    shorter += usize::from(end < Some(text.trim_end().len()));
                    ending_in_empty_token += usize::from(spans.last().is_some_and(|span| span.is_empty()));
                }
            }
            let context = || format!("seed {seed}, {text:?}\n{}\n{body}", lexer.header_attributes());
            for (runner, by_lr) in runners.iter().flat_map(|it| it.ways_to_prefix().map(move |by_lr| (it, by_lr))) {
                match runner.prefix_of(Text::new(runner.grammar(), text.as_str(), &lexer.context()), by_lr) {
                    // `top_down` meets it on left recursion.
                    Err(error) if error.kind() == ErrorKind::Limit && !by_lr => {}
                    Err(error) => lexed.check(&Err(error), &context),
                    Ok((tree, found)) => {
                        assert_eq!(Some(found), end, "{}", context());
                        lexed.check(&Ok(tree), &context);
                    }
                }
            }
        }
    }
    assert_coverage!(shorter > 300 && ending_in_empty_token > 30, "only {shorter} {ending_in_empty_token}");
}
