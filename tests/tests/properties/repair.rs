//! Repairs and documents on random grammars and damaged texts, on every engine.

use boxwood::__private::{Limits, Text};
use boxwood::{Document, Error, ErrorKind, SyntaxNode};
use boxwood_tests::assert_coverage;
use boxwood_tests::documents::{apply_repairs, check_document, check_errors, check_repairs, is_syntax_error};
use boxwood_tests::effort::seeds;
use boxwood_tests::model::{Features, Model};
use boxwood_tests::oracle::Chart;
use boxwood_tests::random::Random;
use boxwood_tests::random_lexer::{RandomLexer, with_named_tokens};
use boxwood_tests::repairs::RandomLanguage;
use boxwood_tests::runner::Runner;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// The general engines, and `lr` if it takes the grammar.
pub fn runners(attributes: &str, body: &str) -> Vec<Runner> {
    let source =
        |engine| format!("#[engine({engine})] #[repair] #[lossless] {attributes} #[allow(unused)] mod g;\n{body}");
    // Some lexers give empty tokens without end, and an ambiguous grammar takes cubic time over those.
    let build = |engine| Runner::with_limits(&source(engine), Limits { depth: 24, ..Limits::DEFAULT }).ok();
    let mut runners: Vec<_> = ["gll", "earley"].into_iter().filter_map(build).collect();
    if runners.first().is_some_and(Runner::is_deterministic) {
        runners.extend(["lr", "top_down"].into_iter().filter_map(build));
    }
    runners
}

fn damage(characters: &mut Vec<char>, choices: &[char], random: &mut Random) {
    for _ in 0..random.below(4) {
        let index = random.below(characters.len() + 1);
        match random.below(3) {
            0 if index < characters.len() => _ = characters.remove(index),
            1 if index < characters.len() => characters[index] = random.pick(choices),
            _ => characters.insert(index, random.pick(choices)),
        }
    }
}

pub fn with_context(context: impl Fn() -> String, check: impl FnOnce()) {
    assert!(catch_unwind(AssertUnwindSafe(check)).is_ok(), "{}", context());
}

/// Returns everything that the engines must agree on.
fn summarize(document: &Document<usize>, errors: &[Error]) -> String {
    let describe = |error: &Error| format!("{:?} {:?} {:?}\n", error.kind(), error.span(), error.repair());
    document.root().to_string() + &document.errors().iter().chain(errors).map(describe).collect::<String>()
}

/// Formats `node` as a `Tree` displays itself, with the inserted tokens and without the deleted ones.
fn format_repaired_tree(node: &SyntaxNode<usize>) -> String {
    let Some(rule) = node.rule() else { return node.token().unwrap().to_owned() };
    let children = node.children().filter(|child| !child.is_skip() && !child.is_error());
    format!("({rule}{})", children.map(|child| format!(" {}", format_repaired_tree(&child))).collect::<String>())
}

#[test]
fn any_text_has_the_tree_of_a_sentence_near_it() {
    let [mut deterministic, mut valid, mut written, mut several, mut ambiguous, mut valued] = [0; 6];
    for seed in seeds(200) {
        let mut model = Model::random(seed, Features::of_seed(seed));
        if seed % 5 == 0 {
            model = model.with_preferences(seed);
        }
        let (body, random) = (format!("skip r\"[ \\n]+\";\n{model}"), &mut Random(seed));
        let runners = runners("", &body);
        let Ok(ordered) = Runner::new(&format!("#[engine(earley)] #[ordered] #[allow(unused)] mod g;\n{body}")) else {
            continue;
        };
        deterministic += usize::from(runners.len() > 2);
        let choices: Vec<char> = model.letters.iter().copied().chain(['?']).collect();
        for _ in 0..12 {
            let mut letters = model.sentence(random);
            letters.truncate(12);
            damage(&mut letters, &choices, random);
            let text: String =
                letters.iter().map(|letter| format!("{}{letter}", random.pick(&["", "", " ", "\n "]))).collect();
            let text = format!("{}{text}{}", random.pick(&["", "", "", "\u{feff}"]), random.pick(&["", " "]));
            let mut first = None;
            for (index, runner) in runners.iter().enumerate() {
                let (document, (steps, errors)) = (runner.document(&text, ()), runner.repair(&text, &()));
                let context =
                    || format!("seed {seed}, engine {index}, {text:?}\n{body}\n{}", summarize(&document, &errors));
                with_context(context, || {
                    check_document(&document, &|text| runner.tree(text));
                    check_errors(&text, &errors, &|text| runner.tree(text));
                    check_repairs(&document, &errors, &|text| runner.tree(text));
                    assert_eq!(
                        first.get_or_insert_with(|| summarize(&document, &errors)),
                        &summarize(&document, &errors)
                    );
                    let has_edits = |error: &Error| is_syntax_error(error) && !error.repair().is_empty();
                    assert!(steps.is_some() || !errors.iter().all(has_edits));
                });
                if index > 0 {
                    continue;
                }
                valid += usize::from(errors.is_empty());
                valued += usize::from(steps.is_some() && !errors.is_empty());
                several += usize::from(document.errors().len() > 1);
                let Some(sentence) =
                    apply_repairs(&text, &document.errors().into_iter().filter(is_syntax_error).collect::<Vec<_>>())
                else {
                    // Only precedence can leave a start of a sentence with no end.
                    assert!(!model.levels.is_empty(), "{}", context());
                    continue;
                };
                written += 1;
                let sentence: String = sentence.chars().filter(char::is_ascii_alphabetic).collect();
                assert!(Chart::new(&model, &sentence).accepts(), "{}", context());
                let forest = runner.forest(&sentence).unwrap();
                ambiguous += usize::from(forest.count() > boxwood::Count::Finite(1));
                if forest.count() != boxwood::Count::Infinite {
                    assert_eq!(
                        format_repaired_tree(&document.root()),
                        ordered.tree(&sentence).unwrap().to_string(),
                        "{}",
                        context()
                    );
                }
                with_context(context, || check_expected(&document, runner));
            }
        }
    }
    let counts = [deterministic, valid, written, several, ambiguous, valued];
    assert_coverage!(
        counts.iter().zip([25, 300, 2_000, 20, 300, 500]).all(|(&count, least)| count > least),
        "only {counts:?}"
    );
}

/// The plain function says what can come next when it meets a character that is no token.
fn check_expected(document: &Document<usize>, runner: &Runner) {
    let tokens: Vec<_> = document.root().descendants().filter(|node| node.token().is_some()).collect();
    for offset in 0..=document.text().len() {
        let taken =
            tokens.iter().rposition(|it| !it.is_missing() && it.span().end <= offset).map_or(0, |last| last + 1);
        let start: String = tokens[..taken].iter().map(|token| token.token().unwrap().trim_matches('"')).collect();
        assert_eq!(document.expected_at(offset), runner.tree(&(start + "?")).unwrap_err().expected(), "at {offset}");
    }
}

#[test]
fn repairs_work_with_guards_empty_tokens_and_state() {
    let [mut valid, mut written, mut unwritten, mut with_empty_tokens, mut compared] = [0; 5];
    for seed in seeds(250) {
        let model = Model::random(seed, Features { ebnf: seed % 2 == 1, precedence: false });
        let (lexer, random) = (RandomLexer::new(seed), &mut Random(seed));
        let body = lexer.declarations() + &with_named_tokens(&model.to_string());
        let runners = runners(lexer.header_attributes(), &body);
        for _ in 0..8 {
            let mut letters = model.sentence(random);
            letters.truncate(8);
            damage(&mut letters, &model.letters, random);
            let (text, mut first) = (lexer.spell(&letters, random), None);
            for (index, runner) in runners.iter().enumerate() {
                let document = runner.document(&text, lexer.state_for_documents());
                let (_, errors) = runner.repair(&text, &lexer.context());
                // A cycle of empty tokens meets a limit, and engines may differ on where.
                if document.errors().iter().chain(&errors).any(|error| error.kind() == ErrorKind::Limit) {
                    continue;
                }
                let attributes = lexer.header_attributes();
                let context = || {
                    format!(
                        "seed {seed}, engine {index}, {text:?}\n{attributes}\n{body}\n{}",
                        summarize(&document, &errors)
                    )
                };
                with_context(context, || {
                    let tree: &dyn Fn(&str) -> Result<boxwood::Tree<'_>, Error> =
                        &|text| runner.tree_of(Text::new(runner.grammar(), text, &lexer.context()));
                    check_document(&document, tree);
                    check_errors(&text, &errors, tree);
                    compared += usize::from(check_repairs(&document, &errors, tree) && !errors.is_empty());
                    assert_eq!(
                        first.get_or_insert_with(|| summarize(&document, &errors)),
                        &summarize(&document, &errors)
                    );
                });
                valid += usize::from(errors.is_empty());
                written += usize::from(!errors.is_empty() && apply_repairs(&text, &errors).is_some());
                unwritten += usize::from(apply_repairs(&text, &document.errors()).is_none());
                let is_empty_token =
                    |node: SyntaxNode<usize>| node.token().is_some() && node.text().is_empty() && !node.is_missing();
                with_empty_tokens +=
                    usize::from(!errors.is_empty() && document.root().descendants().any(is_empty_token));
            }
        }
    }
    let counts = [valid, written, unwritten, with_empty_tokens, compared];
    assert_coverage!(
        counts.iter().zip([300, 600, 100, 100, 400]).all(|(&count, least)| count > least),
        "only {counts:?}"
    );
}

#[test]
fn recover_and_document_agree_and_the_tree_is_that_of_the_edited_text() {
    let mut compared_count = 0;
    for seed in seeds(300) {
        let (Some(language), random) = (RandomLanguage::new(seed), &mut Random(seed)) else { continue };
        for choice_count in 0..16 {
            let text = language.build_text(&Vec::from_iter((0..choice_count).map(|_| random.below(256) as u8)));
            let context = || format!("seed {seed}, {text:?}\n{}", language.source);
            with_context(context, || compared_count += usize::from(language.check_repairs(&text)));
        }
    }
    assert_coverage!(compared_count > 500, "only {compared_count} trees were compared");
}
