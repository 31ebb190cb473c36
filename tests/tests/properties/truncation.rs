//! Every proper prefix of a valid input is valid or gives `UnexpectedEnd`, on random grammars with random lexers.

use boxwood::__private::Text;
use boxwood::ErrorKind;
use boxwood_tests::assert_coverage;
use boxwood_tests::effort::seeds;
use boxwood_tests::model::{Features, Model};
use boxwood_tests::oracle::{Lexed, NaiveLexer};
use boxwood_tests::random::Random;
use boxwood_tests::random_lexer::{RandomLexer, with_named_tokens};
use boxwood_tests::runner::{Runner, comparable};

#[test]
fn a_proper_prefix_of_a_valid_input_is_valid_or_ends_unexpectedly() {
    let [mut error_count, mut inside_token_count, mut after_shorter_match_count] = [0; 3];
    for seed in seeds(1_000) {
        let model = Model::random(seed, Features { ebnf: seed % 2 == 1, precedence: false });
        let mut lexer = RandomLexer::new(seed);
        // Guards 2 and 4 read `rest()`, so a prefix can change their result for a token before the one that is cut off.
        lexer.tokens.iter_mut().for_each(|token| _ = token.guard.take_if(|guard| matches!(guard, 2 | 4)));
        let body = lexer.declarations() + &with_named_tokens(&model.to_string());
        let source =
            |engine| format!("#[engine({engine})] {} #[allow(unused)] mod g;\n{body}", lexer.header_attributes());
        let Ok(gll) = Runner::new(&source("gll")) else { continue };
        let earley = Runner::new(&source("earley")).unwrap();
        let (oracle, random) = (NaiveLexer::new(&model, &lexer), &mut Random(seed));
        for _ in 0..10 {
            let text = lexer.spell(&model.sentence(random), random);
            if !matches!(oracle.lex(&text), Lexed::Sentences(..)) {
                continue;
            }
            for prefix in text.char_indices().map(|(len, _)| &text[..len]) {
                // Unguarded empty tokens can repeat without end where no other token matches, which is a `Limit` error.
                let expected = oracle.lex(prefix);
                if matches!(expected, Lexed::TooLong) {
                    continue;
                }
                let context = || format!("seed {seed}, {prefix:?} of {text:?}\n{}", source("gll"));
                let errors = [
                    Some(earley.tree_of(Text::new(earley.grammar(), prefix, &lexer.context()))),
                    Some(
                        gll.forest_of(Text::new(gll.grammar(), prefix, &lexer.context()))
                            .and_then(|it| boxwood::__private::general::only_tree(&it)),
                    ),
                    gll.lr_tree_of(Text::new(gll.grammar(), prefix, &lexer.context())),
                ];
                let errors = Vec::from_iter(errors.into_iter().flatten().map(Result::err));
                let comparables = Vec::from_iter(errors.iter().map(|error| error.as_ref().map(comparable)));
                assert!(comparables.iter().all(|error| *error == comparables[0]), "{comparables:?}\n{}", context());
                let Some(error) = errors[0].as_ref().filter(|error| error.kind() != ErrorKind::Ambiguous) else {
                    continue;
                };
                assert_eq!(
                    (error.kind(), error.span().end),
                    (ErrorKind::UnexpectedEnd, prefix.len()),
                    "{error}\n{}",
                    context()
                );
                error_count += 1;
                if !error.span().is_empty() {
                    assert!(oracle.is_token_prefix(&prefix[error.span()]), "{error}\n{}", context());
                    inside_token_count += 1;
                    let is_earlier = matches!(expected, Lexed::Error(start, ..) if start > error.span().start);
                    after_shorter_match_count += usize::from(is_earlier);
                }
            }
        }
    }
    let counts = [error_count, inside_token_count, after_shorter_match_count];
    assert_coverage!(counts.iter().zip([5_000, 1_000, 30]).all(|(&count, minimum)| count > minimum), "only {counts:?}");
}
