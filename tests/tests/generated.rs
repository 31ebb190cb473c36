//! Direct code, tables and the forest's evaluator on the random grammars of `build.rs`: the same errors, and the values
//! and the order of actions that an oracle works out from the tree.

#[path = "generated/assertions.rs"]
mod assertions;
#[path = "generated/inline.rs"]
mod inline;
#[path = "generated/stream.rs"]
mod stream;

use boxwood::{Error, Tree};
use boxwood_tests::model::{Features, Model};
use boxwood_tests::oracle::{NaiveLexer, compute_value};
use boxwood_tests::random::Random;
use boxwood_tests::random_lexer::{RandomLexer, holds, update};
use boxwood_tests::runner::comparable;
use boxwood_tests::{assert_coverage, effort, lexers};
use std::ops::Range;

type Parser = for<'a> fn(&'a str, &mut Vec<u8>) -> Result<String, Error>;
type PrefixParser = for<'a> fn(&'a str, &mut Vec<u8>) -> Result<(String, usize), Error>;
type ByteParser = for<'a> fn(&'a [u8], &mut Vec<u8>) -> Result<String, Error>;
type TokenParser = fn(&[(char, Range<usize>)], &mut Vec<u8>) -> Result<String, Error>;
type TreeParser = for<'a> fn(&'a str) -> Result<Tree<'a>, Error>;

include!(concat!(env!("OUT_DIR"), "/grammars.rs"));

#[derive(Debug, Default)]
struct Tally {
    accepted: usize,
    rejected: usize,
    /// Of the accepted, those that match their alternatives in only one way.
    oracle_value_count: usize,
}

impl Tally {
    fn check(&mut self, model: &Model, parsers: &[Parser; 3], tree: &Result<Tree, Error>, text: &str, seed: u64) {
        let [direct, table, earley] = parsers.map(|parse| {
            let mut log = Vec::new();
            parse(text, &mut log).map(|value| (value, log)).map_err(|error| comparable(&error))
        });
        assert_eq!(direct, earley, "direct, seed {seed}, {text:?}");
        assert_eq!(table, earley, "table, seed {seed}, {text:?}");
        assert_eq!(tree.as_ref().err().map(comparable).as_ref(), earley.as_ref().err(), "tree, seed {seed}, {text:?}");
        let Ok(tree) = tree else { return self.rejected += 1 };
        self.accepted += 1;
        let mut log = Vec::new();
        if let Some(value) = compute_value(model, tree.root(), &mut log) {
            assert_eq!(earley, Ok((value, log)), "value, seed {seed}, {text:?}");
            self.oracle_value_count += 1;
        }
    }
}

/// A sentence, often with one letter too many.
fn letters(model: &Model, random: &mut Random) -> Vec<char> {
    let mut letters = model.sentence(random);
    if random.percent(30) {
        letters.insert(random.below(letters.len() + 1), random.pick(&model.letters));
    }
    letters
}

#[test]
fn code_generators_give_the_values_of_the_tree() {
    let mut tally = Tally::default();
    for (seed, (parsers, tree)) in (0..).zip(WITH_FIXED_LEXERS) {
        let (model, random) = (Model::random(seed, Features::of_seed(seed)), &mut Random(seed));
        for _ in 0..400 {
            let text = lexers::of_seed(seed).spell(&letters(&model, random), random);
            tally.check(&model, parsers, &tree(&text), &text, seed);
        }
    }
    assert_coverage!(tally.accepted > 2_000 && tally.rejected > 1_000 && tally.oracle_value_count > 1_500, "{tally:?}");
}

#[test]
fn direct_scanners_lex_as_the_manual_says() {
    let mut tally = Tally::default();
    for &(seed, ref parsers, tree) in WITH_RANDOM_LEXERS {
        let (model, lexer) =
            (Model::random(seed, Features { ebnf: seed % 2 == 1, precedence: false }), RandomLexer::new(seed));
        let (oracle, random) = (NaiveLexer::new(&model, &lexer), &mut Random(seed));
        for round in 0..if effort::is_full_run() { 400 } else { 40 } {
            let text = lexer.spell(&letters(&model, random), random);
            let tree = tree(&text);
            if round < 20 {
                oracle.lex(&text).check(&tree, &|| format!("seed {seed}, {text:?}"));
            }
            tally.check(&model, parsers, &tree, &text, seed);
        }
    }
    assert_coverage!(tally.accepted > 1_000 && tally.rejected > 1_000 && tally.oracle_value_count > 700, "{tally:?}");
}

#[test]
fn a_prefix_runs_the_actions_of_its_own_text_and_no_others() {
    let mut shorter = 0;
    for (seed, parsers) in (0..).zip(PREFIXES) {
        let (model, random) = (Model::random(seed, Features::of_seed(seed)), &mut Random(seed));
        let plain = WITH_FIXED_LEXERS[seed as usize].0[2];
        for _ in 0..100 {
            let text =
                lexers::of_seed(seed).spell(&[letters(&model, random), letters(&model, random)].concat(), random);
            let [direct, table, earley] = parsers.map(|parse| {
                let mut log = Vec::new();
                parse(&text, &mut log).map(|found| (found, log)).map_err(|error| comparable(&error))
            });
            assert_eq!([&direct, &table], [&earley; 2], "seed {seed}, {text:?}");
            let Ok(((value, end), log)) = earley else { continue };
            let mut plain_log = Vec::new();
            assert_eq!((plain(&text[..end], &mut plain_log), plain_log), (Ok(value), log), "seed {seed}, {text:?}");
            shorter += usize::from(end < text.trim_end().len());
        }
    }
    assert_coverage!(shorter > 500, "only {shorter}");
}

#[test]
fn direct_code_reads_bytes_as_it_reads_text() {
    let mut accepted = 0;
    for &(seed, on_bytes) in ON_BYTES {
        let (model, random) = (Model::random(seed, Features::of_seed(seed)), &mut Random(seed));
        for _ in 0..400 {
            let text = lexers::of_seed(seed).spell(&letters(&model, random), random);
            let (mut log, mut byte_log) = (Vec::new(), Vec::new());
            let expected = WITH_FIXED_LEXERS[seed as usize].0[2](&text, &mut log).map(|value| (value, log));
            let found = on_bytes(text.as_bytes(), &mut byte_log).map(|value| (value, byte_log));
            // Beyond ASCII, an error's column and length are counted differently.
            let start = |error: Error| (error.span().start, error.expected().to_vec());
            accepted += usize::from(found.is_ok());
            assert_eq!(found.map_err(start), expected.map_err(start), "seed {seed}, {text:?}");
        }
    }
    assert_coverage!(accepted > 1_000, "only {accepted}");
}

#[test]
fn direct_code_takes_the_tokens_of_any_lexer() {
    let mut accepted = 0;
    for (seed, parsers) in (0..).zip(WITH_OWN_TOKENS) {
        let (model, random) = (Model::random(seed, Features::of_seed(seed)), &mut Random(seed));
        for _ in 0..400 {
            let letters = letters(&model, random).into_iter();
            let token = |(at, letter)| (if random.percent(10) { 'x' } else { letter }, 3 * at + 1..3 * at + 3);
            let tokens: Vec<_> = letters.enumerate().map(token).collect();
            let [direct, table, earley] = parsers.map(|parse| {
                let mut log = Vec::new();
                parse(&tokens, &mut log).map(|value| (value, log)).map_err(|error| comparable(&error))
            });
            assert_eq!([&direct, &table], [&earley; 2], "seed {seed}, {tokens:?}");
            accepted += usize::from(earley.is_ok());
        }
    }
    assert_coverage!(accepted > 1_000, "only {accepted}");
}
