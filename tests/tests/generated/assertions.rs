//! Direct code on random lexers with assertions, against the other engines and the oracle.

use boxwood_tests::oracle::AssertionOracle;
use boxwood_tests::random::Random;
use boxwood_tests::random_assertions::{AssertingLexer, generate_text};

type Parser = fn(&str) -> Result<String, boxwood::Error>;

include!(concat!(env!("OUT_DIR"), "/assertion_grammars.rs"));

#[test]
fn direct_scanners_evaluate_assertions() {
    for (seed, parsers) in LEXERS {
        let (lexer, random) = (AssertingLexer::new(*seed), &mut Random(*seed));
        let oracle = AssertionOracle::new(&lexer);
        for round in 0..300 {
            let text = generate_text(random, if round % 10 == 0 { lexer.get_max_text_len() } else { 12 });
            let [direct, table, earley] = parsers.map(|parse| parse(&text));
            assert_eq!([&direct, &table], [&earley; 2], "seed {seed}, {text:?}");
            if round < 30 {
                let format_token = |(index, span): (usize, std::ops::Range<usize>)| format!("{index}:{}|", &text[span]);
                let expected = oracle.lex(&text).map(|tokens| tokens.into_iter().map(format_token).collect::<String>());
                assert_eq!(direct.ok(), expected, "seed {seed}, {text:?}");
            }
        }
    }
}
