//! After any edits, a document equals a new document of its text.

use super::repair::{runners, with_context};
use boxwood::Document;
use boxwood_tests::assert_coverage;
use boxwood_tests::documents::is_syntax_error;
use boxwood_tests::editing::edit_at_random;
use boxwood_tests::effort::seeds;
use boxwood_tests::model::{Features, Model};
use boxwood_tests::random::Random;
use boxwood_tests::random_lexer::{RandomLexer, with_named_tokens};

/// The ways to write a list: flat, as a chain to the left or to the right, and deferred.
const LISTS: [&str; 7] = [
    r#"top = first:item? (";" later:item)* {};"#,
    r#"top = top ";" item | item;"#,
    r#"top = item ";" top | item;"#,
    r#"top = item (";" item | ";" ";" item)* ";"? | item (";" "!"? item)* "!";"#,
    r#"top = before item | item; before = top ";";"#,
    r#"top = item rest; rest = ";" top | ();"#,
    r#"top = first:item (";" later:item)* ";" last:item ";"? {} | item;"#,
];

/// Wraps `rules` in nested lists, since the sentences of a random grammar are short.
pub fn wrap_in_lists(rules: &str, seed: u64) -> String {
    let (top, item) = (LISTS[seed as usize % LISTS.len()], r#"item = r0 | "{" top "}" | "<" (r0 ",")* ">";"#);
    format!("pub {top} {item}\n{}", rules.replace("pub r0", "r0"))
}

/// Returns a text of several segments, or `None` if none of the sampled sentences is valid.
pub fn generate_text(
    random: &mut Random,
    generate_sentence: &dyn Fn(&mut Random) -> String,
    parse: &dyn Fn(&str) -> Document<usize>,
) -> Option<String> {
    let is_valid = |it: &String| !parse(&format!("{{{it};{it}}};{it}")).errors().iter().any(is_syntax_error);
    let sentences: Vec<String> = (0..12).map(|_| generate_sentence(random)).filter(is_valid).collect();
    let sentences: Vec<&str> = sentences.iter().map(String::as_str).collect();
    let (mut text, mut depth) = (sentences.first()?.to_string(), 0);
    while text.len() < 4_000 {
        text += ";";
        if depth < 4 && random.percent(10) {
            text += "{";
            depth += 1;
        }
        text += random.pick(&sentences);
        if depth > 0 && random.percent(10) {
            text += "}";
            depth -= 1;
        }
    }
    Some(text + &"}".repeat(depth))
}

#[test]
fn on_random_grammars() {
    let (mut edit_count, mut local_count) = (0, 0);
    for seed in seeds(16) {
        let (model, random) = (Model::random(seed, Features::of_seed(seed)), &mut Random(seed));
        let body = format!("skip r\"[ \\n]+\"; skip r\"/[^/]*/\"; {}", wrap_in_lists(&model.to_string(), seed));
        let runners = runners("", &body);
        let Some(runner) = runners.get(seed as usize % 3).or(runners.first()) else { continue };
        let parse = |text: &str| runner.document(text, ());
        let generate_sentence = |random: &mut Random| {
            let tokens = model.sentence(random).into_iter().take(6);
            tokens.map(|token| format!("{token}{}", random.pick(&[" ", " ", "\n  ", "/ note /"]))).collect()
        };
        let Some(text) = generate_text(random, &generate_sentence, &parse) else { continue };
        let insertions = ["a", "b", "c", " ", "\n", ";", "{", "}", "<", ">", "/", "?", "\u{feff}", "; a ;"];
        let edit = || local_count += edit_at_random(&text, &insertions, 12, random, &parse);
        with_context(|| format!("seed {seed}\n{body}"), edit);
        edit_count += 12;
    }
    assert_coverage!(
        edit_count > 120 && local_count * 5 > edit_count,
        "{local_count} of {edit_count} edits were local"
    );
}

/// Edits texts of random lexers with guards, empty tokens and state. Returns the number of edits, and of local ones.
fn edit_with_hooks(is_unbounded: bool) -> (usize, usize) {
    let (mut edit_count, mut local_count) = (0, 0);
    for seed in seeds(16) {
        let model = Model::random(seed, Features { ebnf: seed % 2 == 1, precedence: false });
        let (lexer, random) = (RandomLexer::new(seed), &mut Random(seed));
        let body = lexer.declarations() + &wrap_in_lists(&with_named_tokens(&model.to_string()), seed);
        let runners = runners(lexer.header_attributes(), &body);
        let Some(runner) = runners.last() else { continue };
        let parse = |text: &str| match is_unbounded {
            true => runner.document(text, lexer.unbounded_state_for_documents()),
            false => runner.document(text, lexer.state_for_documents()),
        };
        let generate_sentence = |random: &mut Random| {
            let tokens = Vec::from_iter(model.sentence(random).into_iter().take(4));
            lexer.spell(&tokens, random)
        };
        let Some(text) = generate_text(random, &generate_sentence, &parse).filter(|it| parse(it).errors().len() < 10)
        else {
            continue;
        };
        let insertions = ["x", "y", "+", "=", " ", "\n", ";", "{", "}", "#", "#", "#"];
        let edit = || local_count += edit_at_random(&text, &insertions, 12, random, &parse);
        with_context(|| format!("seed {seed}\n{body}"), edit);
        edit_count += 12;
    }
    (edit_count, local_count)
}

#[test]
fn with_guards_empty_tokens_and_state() {
    let (edit_count, local_count) = edit_with_hooks(false);
    assert_coverage!(
        edit_count > 60 && local_count * 10 > edit_count,
        "{local_count} of {edit_count} edits were local"
    );
}

#[test]
fn with_hooks_that_read_arbitrarily_far_ahead() {
    let (edit_count, local_count) = edit_with_hooks(true);
    assert_coverage!(edit_count > 60 && local_count > 0, "{local_count} of {edit_count} edits were local");
}
