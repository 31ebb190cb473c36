//! The values of inline rules, `@start` and `@end`, on the random grammars of `build.rs`.

use boxwood::{Error, ErrorKind};
use boxwood_tests::assert_coverage;
use boxwood_tests::random::Random;
use boxwood_tests::random_inline::generate_model;
use boxwood_tests::runner::comparable;
use std::fmt::Debug;

type Parser = for<'a> fn(&'a str, &mut Vec<u8>) -> Result<String, Error>;

include!(concat!(env!("OUT_DIR"), "/inline_grammars.rs"));

fn flatten(value: impl Debug) -> String {
    format!("{value:?}").replace("Some(\"", "").replace("\")", "").replace("None", "").replace(['"', '[', ']', ','], "")
}

/// Checks each position in `value` against the tokens around it, of which number `n` spans `2n + 1..2n + 2`. Returns the
/// number of positions.
fn check_positions(value: &str) -> Result<usize, String> {
    let words = Vec::from_iter(value.split_whitespace());
    let is_token = |word: &&&str| word.len() == 1 && word.starts_with(char::is_alphabetic);
    let mut position_count = 0;
    for (index, (kind, found)) in
        words.iter().enumerate().filter_map(|(index, word)| Some((index, word.split_once('=')?)))
    {
        let mut depth = 1;
        let rest = words[index..].iter().take_while(|&&word| {
            depth += i32::from(word == "(") - i32::from(word == ")");
            depth > 0
        });
        let (end, rest_count) = (2 * words[..index].iter().filter(is_token).count(), rest.filter(is_token).count());
        let start = end + usize::from(rest_count > 0);
        let expected = match kind {
            "start" => start.to_string(),
            "end" => end.to_string(),
            _ => format!("{start}..{}", end + 2 * rest_count),
        };
        if found != expected {
            return Err(format!("word {index} of {value} must be {kind}={expected}"));
        }
        position_count += 1;
    }
    Ok(position_count)
}

#[test]
fn inline_rules_give_the_values_of_ordinary_rules_and_exact_positions() {
    let (mut value_count, mut position_count) = (0, 0);
    for (seed, parsers) in (0..).zip(PARSERS) {
        let (model, random) = (generate_model(seed), &mut Random(seed));
        for _ in 0..200 {
            let letters = model.sentence(random);
            let text = String::from_iter(letters.iter().take(12).flat_map(|&letter| [' ', letter])) + " ";
            let [direct, table, earley, plain] = parsers.map(|parse| {
                let mut log = Vec::new();
                parse(&text, &mut log).map(|value| (value, log)).map_err(|error| comparable(&error))
            });
            assert_eq!([&direct, &table], [&earley; 2], "seed {seed}, {text:?}");
            if let Ok((value, _)) = &earley
                && value.split_whitespace().filter(|word| word.len() == 1 && *word >= "a").count() == text.len() / 2
            {
                position_count += check_positions(value).unwrap_or_else(|message| panic!("seed {seed}: {message}"));
            }
            // An inline rule's action runs later than an ordinary rule's.
            let sort_log = |(value, mut log): (String, Vec<u8>)| (value, log.sort_unstable(), log);
            if !plain.as_ref().is_err_and(|error| error.0.kind == ErrorKind::Ambiguous) {
                value_count += usize::from(plain.is_ok());
                let [earley, plain] = [earley, plain].map(|result| result.map(sort_log).map_err(|error| error.0));
                assert_eq!(earley, plain, "seed {seed}, {text:?}");
            }
        }
    }
    assert_coverage!(value_count > 2_000 && position_count > 5_000, "{value_count} values, {position_count} positions");
}
