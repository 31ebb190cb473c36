//! Lookahead, anchors, `#[adjacent]`, `#[spaced]` and `#[keyword]` on random lexers, in every function.

use boxwood::__private::general::{ChartPrefixParser, Gll};
use boxwood::__private::lr::LrPrefixParser;
use boxwood::__private::{PrefixParser, Stream};
use boxwood::{ErrorKind, Tree};
use boxwood_tests::assert_coverage;
use boxwood_tests::documents::{check_document, check_repairs};
use boxwood_tests::editing::edit_at_random;
use boxwood_tests::effort::seeds;
use boxwood_tests::oracle::AssertionOracle;
use boxwood_tests::random::Random;
use boxwood_tests::random_assertions::{AssertingLexer, generate_text};
use boxwood_tests::runner::{Runner, comparable};
use boxwood_tests::streams::run_stream;
use std::ops::Range;

/// Returns `None` for a grammar with a token that can never match, or that can match the empty string without lookahead.
fn compile_grammar(source: &str) -> Option<Runner> {
    let is_expected =
        |error: &String| ["can never win", "can match the empty string"].iter().any(|it| error.contains(it));
    Runner::new(source).map_err(|errors| assert!(errors.iter().all(is_expected), "{errors:?}\n{source}")).ok()
}

fn list_tokens(tree: Tree) -> Vec<(usize, Range<usize>)> {
    tree.root().children().map(|it| (it.token().unwrap()[1..].parse().unwrap(), it.span())).collect()
}

#[test]
fn tokens_equal_those_of_fancy_regex_and_brute_force() {
    let [mut lexer_count, mut lazy_count, mut lookahead_count, mut anchor_count, mut attribute_count] = [0; 5];
    for seed in seeds(1_000) {
        let (lexer, random) = (AssertingLexer::new(seed), &mut Random(seed));
        let source = lexer.write_grammar("#[engine(gll)] #[codegen(table)]", "g");
        let Some(runner) = compile_grammar(&source) else { continue };
        lexer_count += 1;
        let oracle = AssertionOracle::new(&lexer);
        for round in 0..30 {
            let text = generate_text(random, if round == 0 { lexer.get_max_text_len() } else { 10 });
            let expected = oracle.lex(&text);
            let results =
                [runner.tree(&text), runner.lr_tree(&text).unwrap(), runner.without_driver().lr_tree(&text).unwrap()];
            let results = results.map(|result| result.map(list_tokens).map_err(|error| comparable(&error)));
            assert_eq!(results[0].as_ref().ok(), expected.as_ref(), "seed {seed}, {text:?}\n{source}");
            assert_eq!([&results[1], &results[2]], [&results[0]; 2], "seed {seed}, {text:?}\n{source}");
            for token in expected.iter().flatten().map(|&(index, _)| &lexer.tokens[index]) {
                lazy_count += usize::from(token.is_lazy);
                lookahead_count += usize::from(token.branches.iter().all(|it| !it.lookahead.is_empty()));
                anchor_count += usize::from(token.branches.iter().all(|it| !it.anchor.is_empty()));
                attribute_count += usize::from(!token.attribute.is_empty());
            }
        }
    }
    let counts = [lexer_count, lazy_count, lookahead_count, anchor_count, attribute_count];
    assert_coverage!(
        counts.iter().zip([500, 5_000, 5_000, 200, 5_000]).all(|(&count, minimum)| count > minimum),
        "{counts:?}"
    );
}

/// Returns a grammar in which the last token, which matches any character, is missing from the second turn.
fn write_strict_grammar(seed: u64, attributes: &str) -> Option<String> {
    let mut lexer = AssertingLexer::new(seed);
    lexer.turns[1].pop();
    (!lexer.turns[1].is_empty()).then(|| lexer.write_grammar(attributes, "g"))
}

#[test]
fn a_proper_prefix_of_a_valid_input_is_valid_or_ends_unexpectedly() {
    let mut error_count = 0;
    for seed in seeds(600) {
        let Some(source) = write_strict_grammar(seed, "#[engine(gll)] #[codegen(table)]") else { continue };
        let (Some(runner), random) = (compile_grammar(&source), &mut Random(seed)) else { continue };
        for text in (0..200).map(|_| generate_text(random, 6)).filter(|text| runner.lr_tree(text).unwrap().is_ok()) {
            for prefix in text.char_indices().map(|(len, _)| &text[..len]) {
                let errors = [runner.tree(prefix), runner.lr_tree(prefix).unwrap()].map(Result::err);
                assert_eq!(errors[0], errors[1], "seed {seed}, {prefix:?} of {text:?}\n{source}");
                let Some(error) = &errors[0] else { continue };
                assert_eq!(error.kind(), ErrorKind::UnexpectedEnd, "seed {seed}, {prefix:?} of {text:?}\n{source}");
                error_count += 1;
            }
        }
    }
    assert_coverage!(error_count > 1_000, "only {error_count} prefixes were invalid");
}

/// Checks that a stream reads `text` in single bytes, and in two chunks that meet at `cut`, as it does once it is finished.
/// Returns the number of items that were returned before the end.
fn check_chunks<P: PrefixParser>(runner: &Runner, text: &str, cut: usize, create_parser: impl Fn() -> P) -> usize {
    let create_stream = || Stream::new(runner.grammar(), create_parser(), ());
    let mut finished = create_stream();
    finished.push(text.as_bytes());
    finished.finish();
    let (expected, _) = run_stream(finished, "", &[]);
    assert_eq!(run_stream(create_stream(), text, &[cut]).0, expected);
    let (actual, lens) = run_stream(create_stream(), text, &Vec::from_iter(0..text.len()));
    assert_eq!(actual, expected);
    lens.iter().flatten().count()
}

#[test]
fn a_stream_gives_the_same_items_in_any_chunks() {
    let mut early_item_count = 0;
    for seed in seeds(600) {
        let Some(source) = write_strict_grammar(seed, "#[engine(gll)]") else { continue };
        let (Some(runner), random) = (compile_grammar(&source), &mut Random(seed)) else { continue };
        for round in 0..12 {
            let text = generate_text(random, if round == 0 { 120 } else { 10 });
            let (lr, general, cut) = (runner.lr.unwrap(), runner.general.unwrap(), random.below(text.len()));
            let check = || {
                early_item_count += check_chunks(&runner, &text, cut, || LrPrefixParser::new(lr, 0, false));
                check_chunks(&runner, &text, cut, || ChartPrefixParser::<Gll>::new(general, 0));
            };
            super::repair::with_context(|| format!("seed {seed}, {text:?}\n{source}"), check);
        }
    }
    assert_coverage!(early_item_count > 2_000, "only {early_item_count} items were returned before the end");
}

#[test]
fn recover_and_documents_make_the_same_repairs() {
    let mut repaired_count = 0;
    for seed in seeds(200) {
        let Some(source) = write_strict_grammar(seed, "#[repair] #[lossless]") else { continue };
        let (Some(runner), random) = (compile_grammar(&source), &mut Random(seed)) else { continue };
        for _ in 0..10 {
            let text = generate_text(random, 8);
            let (document, errors) = (runner.document(&text, ()), runner.repair(&text, &()).1);
            super::repair::with_context(
                || format!("seed {seed}, {text:?}\n{source}"),
                || {
                    check_document(&document, &|text| runner.tree(text));
                    repaired_count += usize::from(check_repairs(&document, &errors, &|text| runner.tree(text)));
                },
            );
        }
    }
    assert_coverage!(repaired_count > 100, "only {repaired_count} repaired trees were compared");
}

#[test]
fn an_edited_document_equals_a_new_one() {
    let mut local_count = 0;
    for seed in seeds(60) {
        let lexer = AssertingLexer { longest_match: false, ..AssertingLexer::new(seed) };
        let source = lexer.write_grammar("#[lossless]", "g");
        let (Some(runner), random) = (compile_grammar(&source), &mut Random(seed)) else { continue };
        let text: String = (0..8).map(|_| generate_text(random, 1_000)).collect();
        let insertions = ["a", "b", "+", "é", " ", "\n", "\r\n", "ab", "  "];
        let edit = || local_count += edit_at_random(&text, &insertions, 12, random, &|text| runner.document(text, ()));
        super::repair::with_context(|| format!("seed {seed}\n{source}"), edit);
    }
    assert_coverage!(local_count > 100, "only {local_count} edits were local");
}
