//! Guards, empty tokens, state, longest match, lazy patterns and overlaps together, on every engine, against a naive lexer.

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
fn every_engine_lexes_as_the_manual_says() {
    let [mut built, mut deterministic, mut accepted, mut rejected, mut with_empty_tokens] = [0; 5];
    for seed in seeds(700) {
        let (model, lexer) =
            (Model::random(seed, Features { ebnf: seed % 2 == 1, precedence: false }), RandomLexer::new(seed));
        // Messages name some rules, and must do so alike on all engines.
        let rules = with_named_tokens(&model.to_string())
            .replace("\nr1 =", "\n#[display(\"one\")] r1 =")
            .replace("\nr3 =", "\n#[display(\"three\")] r3 =");
        let body = lexer.declarations() + &rules;
        let build = |engine| {
            let source = format!("#[engine({engine})] {} #[allow(unused)] mod g;\n{body}", lexer.header_attributes());
            Some((engine, Runner::with_nodes(&source, 200_000).ok()?))
        };
        let Some(earley) = build("earley") else { continue };
        let mut runners = vec![earley, build("gll").expect("the general engines take the same grammars")];
        runners.extend(build("top_down"));
        if runners[1].1.is_deterministic() {
            runners.extend(build("lr"));
        }
        built += 1;
        deterministic += usize::from(runners.iter().any(|runner| runner.0 == "lr"));

        let (oracle, random) = (NaiveLexer::new(&model, &lexer), &mut Random(seed));
        for _ in 0..12 {
            let mut letters = model.sentence(random);
            letters.truncate(6);
            let text = lexer.spell(&letters, random);
            let lexed = oracle.lex(&text);
            match &lexed {
                Lexed::Sentences(spans, _) => {
                    accepted += 1;
                    with_empty_tokens += usize::from(spans.iter().any(|span| span.is_empty()));
                }
                Lexed::Error(..) => rejected += 1,
                Lexed::TooLong => continue,
            }
            let mut first = None;
            for (engine, runner) in &runners {
                let chart = runner.tree_of(Text::new(runner.grammar(), text.as_str(), &lexer.context()));
                let tables = runner.lr_tree_of(Text::new(runner.grammar(), text.as_str(), &lexer.context()));
                for result in [chart].into_iter().chain(tables) {
                    if *engine == "top_down" && result.as_ref().is_err_and(|error| error.kind() == ErrorKind::Limit) {
                        continue;
                    }
                    let context = || format!("seed {seed}, {engine}, {text:?}\n{}\n{body}", lexer.header_attributes());
                    lexed.check(&result, &context);
                    let shown = result.map(|tree| tree.to_string()).map_err(|error| comparable(&error));
                    assert_eq!(first.get_or_insert_with(|| shown.clone()), &shown, "{}", context());
                }
            }
        }
    }
    let counts = [built, deterministic, accepted, rejected, with_empty_tokens];
    assert_coverage!(
        counts.iter().zip([300, 50, 1_000, 1_000, 150]).all(|(&count, least)| count > least),
        "only {counts:?}"
    );
}
