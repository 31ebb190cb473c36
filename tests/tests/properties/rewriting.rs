//! `apply` against a new document, `evaluate` against `recover`, and `line_column` against a naive count.

use super::edits::{generate_text, wrap_in_lists};
use super::repair::{runners, with_context};
use boxwood::__private as rt;
use boxwood::{Document, Edit, Error};
use boxwood_dynamic::BatchCallback;
use boxwood_tests::actions::with_actions;
use boxwood_tests::assert_coverage;
use boxwood_tests::effort::seeds;
use boxwood_tests::model::{Features, Model};
use boxwood_tests::random::Random;
use boxwood_tests::random_lexer::{RandomLexer, with_named_tokens};
use boxwood_tests::runner::Runner;

const INSERTIONS: [&str; 14] = ["", "a", "b", "x", " ", "\n", "\r", "\r\n", ";", "{", "}", "é", "\u{feff}", "; a ;"];

/// Returns disjoint edits of `text` in random order, and the text after them.
fn generate_edits(text: &str, random: &mut Random) -> (Vec<Edit>, String) {
    let (count, window_len) = (random.below(5), random.pick(&[8, 300, text.len()]));
    let window_start = random.pick(&[0, 1]) * random.below(text.len() + 1);
    let mut starts =
        Vec::from_iter((0..count).map(|_| text.floor_char_boundary(window_start + random.below(window_len + 1))));
    starts.sort();
    starts.dedup();
    let (mut edits, mut edited, mut limit) = (Vec::new(), text.to_owned(), text.len());
    for start in starts.into_iter().rev() {
        let (span, inserted) =
            (start..text.floor_char_boundary(limit.min(start + random.below(3))), random.pick(&INSERTIONS));
        edited.replace_range(span.clone(), inserted);
        edits.push(Edit::new(span, inserted));
        limit = start;
    }
    random.shuffle(&mut edits);
    (edits, edited)
}

fn describe_errors(errors: &[Error]) -> Vec<String> {
    errors.iter().map(|error| format!("{error:?} {:?} {:?}", error.repair(), error.help())).collect()
}

/// Returns the result of `recover` and its reducer calls. With `has_failures`, the reducers of some spans fail.
fn record_actions(
    has_failures: bool,
    recover: impl FnOnce(BatchCallback) -> (bool, Vec<Error>),
) -> (bool, Vec<String>, Vec<rt::Command>) {
    let mut commands = Vec::new();
    let (has_value, errors) = recover(&mut |batch| {
        while let Some((reducer, start, end)) = batch.reducer() {
            commands.push(rt::Command::Run { reducer: boxwood_tables::grammar::ReducerId(reducer as u32), start, end });
            while let [tag @ rt::Command::Tag(_), ..] = *batch.commands() {
                commands.push(tag);
                batch.tag();
            }
            if has_failures && (start + end + reducer).is_multiple_of(7) {
                return Err(rt::failure("rejected".into(), start, end));
            }
        }
        Ok(())
    });
    (has_value, describe_errors(&errors), commands)
}

fn count_line_and_column(text: &str, offset: usize) -> (usize, usize) {
    let is_line_end = |&(index, character): &(usize, char)| {
        character == '\n' || character == '\r' && !text[index + 1..].starts_with('\n')
    };
    let line_ends = Vec::from_iter(text[..offset].char_indices().filter(is_line_end));
    let line = match line_ends.last() {
        Some((index, _)) => &text[index + 1..offset],
        None => text[..offset].strip_prefix('\u{feff}').unwrap_or(&text[..offset]),
    };
    (line_ends.len() + 1, line.chars().count() + 1)
}

/// Applies several batches of edits to a document of `text`. Returns the number of times that it had a value despite errors.
fn check_batches(
    runner: &Runner,
    text: &str,
    random: &mut Random,
    parse: &dyn Fn(&str) -> Document<usize>,
    recover: &impl Fn(&str, BatchCallback) -> (bool, Vec<Error>),
) -> usize {
    let (mut document, mut repaired_count) = (parse(text), 0);
    for round in 0..4 {
        let has_failures = round % 2 == 1;
        let evaluated = record_actions(has_failures, |run| rt::evaluate(runner.recovering, 0, &document, run));
        assert!(evaluated == record_actions(has_failures, |run| recover(document.text(), run)), "round {round}");
        repaired_count += usize::from(evaluated.0 && !evaluated.1.is_empty());
        for _ in 0..20 {
            let offset = document.text().floor_char_boundary(random.below(document.text().len() + 1));
            assert_eq!(document.line_column(offset), count_line_and_column(document.text(), offset));
        }
        let (edits, edited) = generate_edits(document.text(), random);
        document.apply(edits).unwrap();
        let expected = parse(&edited);
        assert_eq!(document.text(), edited);
        if expected.errors().iter().any(|error| error.kind() == boxwood::ErrorKind::Limit) {
            break;
        }
        assert_eq!(describe_errors(&document.errors()), describe_errors(&expected.errors()));
        assert!(document.root().to_string() == expected.root().to_string(), "round {round}");
    }
    repaired_count
}

/// Long texts of a grammar with conflicts are slow to parse, so only one such grammar is tested.
fn is_skipped(runner: &Runner, seed: u64) -> bool {
    !runner.is_deterministic() && seed != 1
}

#[test]
fn on_random_grammars() {
    let mut repaired_count = 0;
    for seed in seeds(60) {
        let (model, random) = (Model::random(seed, Features::of_seed(seed)), &mut Random(seed));
        let body = format!("skip r\"[ \\r\\né]+\"; {}", wrap_in_lists(&with_actions(&model), seed));
        let runners = runners("", &body);
        let Some(runner) = runners.get(seed as usize % 3).or(runners.first()) else { continue };
        if is_skipped(runner, seed) {
            continue;
        }
        let parse = |text: &str| runner.document(text, ());
        let generate_sentence = |random: &mut Random| {
            let tokens = model.sentence(random).into_iter().take(6);
            tokens.map(|token| format!("{token}{}", random.pick(&[" ", "é", "\r\n", "\n"]))).collect()
        };
        let Some(text) = generate_text(random, &generate_sentence, &parse) else { continue };
        let recover = |text: &str, run: BatchCallback| (**runner).recover(runner.input(text), run);
        let check = || repaired_count += check_batches(runner, &text, random, &parse, &recover);
        with_context(|| format!("seed {seed}\n{body}"), check);
    }
    assert_coverage!(repaired_count > 10, "only {repaired_count}");
}

#[test]
fn with_guards_empty_tokens_and_state() {
    let mut repaired_count = 0;
    for seed in seeds(60) {
        let model = Model::random(seed, Features { ebnf: seed % 2 == 1, precedence: false });
        let (lexer, random) = (RandomLexer::new(seed), &mut Random(seed));
        let body =
            lexer.declarations() + &wrap_in_lists(&with_named_tokens(&lexer.with_values(with_actions(&model))), seed);
        let runners = runners(lexer.header_attributes(), &body);
        let Some(runner) = runners.last() else { continue };
        if is_skipped(runner, seed) {
            continue;
        }
        let parse = |text: &str| runner.document(text, lexer.state_for_documents());
        let generate_sentence =
            |random: &mut Random| lexer.spell(&Vec::from_iter(model.sentence(random).into_iter().take(4)), random);
        let Some(text) = generate_text(random, &generate_sentence, &parse).filter(|it| parse(it).errors().len() < 10)
        else {
            continue;
        };
        let recover = |text: &str, run: BatchCallback| {
            (**runner).recover(rt::Text::new(runner.grammar(), text, &lexer.context()), run)
        };
        let check = || repaired_count += check_batches(runner, &text, random, &parse, &recover);
        with_context(|| format!("seed {seed}\n{body}"), check);
    }
    assert_coverage!(repaired_count > 2, "only {repaired_count}");
}
