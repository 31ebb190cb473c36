//! On random grammars with random lexers, a trace agrees with `tree`, and is the same on every general engine.

use boxwood::__private::Text;
use boxwood::{Count, Node};
use boxwood_tests::assert_coverage;
use boxwood_tests::effort::seeds;
use boxwood_tests::model::{Features, Model};
use boxwood_tests::oracle::{Lexed, NaiveLexer};
use boxwood_tests::random::Random;
use boxwood_tests::random_lexer::{RandomLexer, with_named_tokens};
use boxwood_tests::runner::Runner;

/// Appends the start of the line that a trace has for each node, in post-order.
fn list_moves(node: Node, moves: &mut Vec<String>) {
    node.children().for_each(|child| list_moves(child, moves));
    moves
        .push(node.rule().map_or_else(|| format!("  shift {}", node.token().unwrap()), |it| format!("  reduce `{it}")));
}

#[test]
fn the_moves_are_the_tree_in_post_order() {
    let [mut tree_count, mut error_count, mut conflict_count] = [0; 3];
    for seed in seeds(1_000) {
        let (model, lexer) = (Model::random(seed, Features::of_seed(seed)), RandomLexer::new(seed));
        let body = lexer.declarations() + &with_named_tokens(&model.to_string());
        let ordered = if seed % 3 == 0 { "#[ordered]" } else { "" };
        let source = |engine| {
            format!(
                "#[explain] #[engine({engine})] {ordered} {} #[allow(unused)] mod g;\n{body}",
                lexer.header_attributes()
            )
        };
        let Ok(earley) = Runner::new(&source("earley")) else { continue };
        let runners =
            Vec::from_iter([Ok(earley), Runner::new(&source("gll")), Runner::new(&source("lr"))].into_iter().flatten());
        let (oracle, random) = (NaiveLexer::new(&model, &lexer), &mut Random(seed));
        for round in 0..8 {
            let mut sentence = model.sentence(random);
            if round % 4 == 0 {
                sentence.reverse();
            }
            let text = &*lexer.spell(&sentence, random);
            // Unguarded empty tokens can repeat up to the `depth` limit.
            if matches!(oracle.lex(text), Lexed::TooLong) {
                continue;
            }
            let traces =
                Vec::from_iter(runners.iter().map(|it| it.trace(Text::new(it.grammar(), text, &lexer.context()))));
            assert_eq!(traces[0], traces[1], "seed {seed}");
            for (runner, trace) in runners.iter().zip(&traces) {
                let context = || format!("seed {seed}, {text:?}\n{}\n{trace}", source("earley"));
                conflict_count += usize::from(trace.contains("  conflict: "));
                match runner.tree_of(Text::new(runner.grammar(), text, &lexer.context())) {
                    Ok(tree) => {
                        let mut expected = Vec::new();
                        list_moves(tree.root(), &mut expected);
                        let moves =
                            trace.lines().filter(|it| it.starts_with("  shift ") || it.starts_with("  reduce "));
                        let actual = Vec::from_iter(moves.map(|line| line.split(" = ").next().unwrap()));
                        // Among infinitely many trees, the GLR parser and the chart may choose different ones.
                        let has_infinitely_many_trees = || {
                            let plain = Runner::new(&source("earley").replace("#[ordered]", "")).unwrap();
                            let context = lexer.context();
                            plain.forest_of(Text::new(plain.grammar(), text, &context)).unwrap().count()
                                == Count::Infinite
                        };
                        let has_expected_moves = actual == expected || has_infinitely_many_trees();
                        assert!(has_expected_moves && trace.ends_with("\naccept\n"), "{tree}\n{}", context());
                        tree_count += 1;
                    }
                    Err(error) => {
                        let (line, column) = error.line_column().unwrap();
                        let expected = format!("error: {line}:{column}: ");
                        assert!(trace.lines().last().unwrap().starts_with(&expected), "{error}\n{}", context());
                        error_count += 1;
                    }
                }
            }
        }
    }
    assert_coverage!(tree_count > 1_000 && error_count > 1_000 && conflict_count > 300);
}
