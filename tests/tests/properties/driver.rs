//! The driver against the interpreter, which the other tests compare with oracles: the same actions, trees and errors.

use boxwood::__private::{AnyContext, Limits, Text};
use boxwood::Node;
use boxwood_tests::actions::with_actions;
use boxwood_tests::assert_coverage;
use boxwood_tests::effort::seeds;
use boxwood_tests::lexers::{LEXERS, Lexer, WORD_LEXERS};
use boxwood_tests::model::{Features, Model};
use boxwood_tests::random::Random;
use boxwood_tests::random_lexer::{RandomLexer, with_named_tokens};
use boxwood_tests::runner::{Runner, comparable};
use std::ops::Range;

#[derive(Debug, Default)]
struct Tally {
    accepted: usize,
    rejected: usize,
}

impl Tally {
    fn check(&mut self, runner: &Runner, text: &str, context: &dyn AnyContext, source: &str) {
        let new_input = || {
            context.restart();
            Text::new(runner.grammar(), text, context)
        };
        let [actual, expected] = [*runner, runner.without_driver()].map(|runner| {
            let calls = runner.record_reducer_calls(new_input())?.map_err(|error| comparable(&error));
            let prefix = runner.record_prefix(new_input())?.map_err(|error| comparable(&error));
            let tree = runner.lr_tree_of(new_input())?.map_err(|error| comparable(&error));
            Some((calls, prefix, tree.map(|tree| list_nodes(tree.root()))))
        });
        assert_eq!(actual, expected, "{text:?}\n{source}");
        self.accepted += usize::from(matches!(actual, Some((Ok(_), ..))));
        self.rejected += usize::from(matches!(actual, Some((Err(_), ..))));
    }
}

/// Returns the name and the span of each node.
fn list_nodes(root: Node) -> Vec<(String, Range<usize>)> {
    let (mut pending, mut nodes) = (vec![root], Vec::new());
    while let Some(node) = pending.pop() {
        nodes.push((node.rule().or(node.token()).unwrap().to_owned(), node.span()));
        pending.extend(node.children());
    }
    nodes
}

/// A third of the grammars take a list of sentences, so that the driver runs long. All have a chain of unit rules, of which
/// some are elided and some have actions.
fn source(seed: u64, attributes: &str, declarations: &str, rules: &str) -> String {
    let height = limits(seed).height.map(|height| format!("#[limits(height = {height})]")).unwrap_or_default();
    let header =
        format!("#[engine(gll)] #[codegen(table)] {height} {attributes} #[allow(unused)] mod g(log: &mut Vec<u8>);");
    let start = if seed.is_multiple_of(3) { "pub start = (outer \";\")*;" } else { "pub start = outer;" };
    let rules = with_named_tokens(rules).replace("pub r0", "r0");
    let chain = "outer -> String = s:u1 { s + \"1\" }; u1 -> String = u2; u2 -> String = s:u3 { s + \"2\" };
        u3 -> String = s:u4 { s + \"3\" }; u4 -> String = u5; u5 -> String = s:r0 { s + \"4\" };";
    format!("{header}\n{declarations}\n{start}\n{chain}\n{rules}")
}

/// Some grammars are very ambiguous, or take empty tokens without end.
fn limits(seed: u64) -> Limits {
    let height = [Some(11), Some(1_000), None, None, None][seed as usize % 5];
    Limits { height, depth: 200, nodes: 5_000, ..Limits::DEFAULT }
}

/// A few sentences, and now and then one letter too many.
fn text(model: &Model, seed: u64, random: &mut Random, spell: impl Fn(&[char], &mut Random) -> String) -> String {
    let mut text = String::new();
    for _ in 0..if seed.is_multiple_of(3) { random.pick(&[1, 3, 40]) } else { 1 } {
        let mut letters = model.sentence(random);
        if random.percent(3) {
            letters.insert(random.below(letters.len() + 1), random.pick(&model.letters));
        }
        text += &spell(&letters, random);
        text += if seed.is_multiple_of(3) { ";" } else { "" };
    }
    text
}

#[test]
fn the_driver_reads_words_and_free_text_as_the_interpreter_does() {
    let mut tally = Tally::default();
    let all: Vec<&Lexer> = LEXERS.iter().chain(&WORD_LEXERS).collect();
    for seed in seeds(560) {
        let model = Model::random(seed, Features::of_seed(seed)).with_preferences(seed);
        let lexer = all[seed as usize / 5 % all.len()];
        let source = source(seed, "", &lexer.declarations(), &with_actions(&model));
        let (Ok(runner), random) = (Runner::with_limits(&source, limits(seed)), &mut Random(seed)) else { continue };
        for _ in 0..20 {
            tally.check(
                &runner,
                &text(&model, seed, random, |letters, random| lexer.spell(letters, random)),
                &(),
                &source,
            );
        }
    }
    assert_coverage!(tally.accepted > 1_000 && tally.rejected > 1_000, "{tally:?}");
}

#[test]
fn the_driver_evaluates_guards_and_shifts_empty_tokens_as_the_interpreter_does() {
    let mut tally = Tally::default();
    for seed in seeds(900) {
        let (model, lexer) =
            (Model::random(seed, Features { ebnf: seed % 2 == 1, precedence: false }), RandomLexer::new(seed));
        let source =
            source(seed, lexer.header_attributes(), &lexer.declarations(), &lexer.with_values(with_actions(&model)));
        let (Ok(runner), random) = (Runner::with_limits(&source, limits(seed)), &mut Random(seed)) else { continue };
        let context = lexer.context();
        for _ in 0..20 {
            tally.check(
                &runner,
                &text(&model, seed, random, |letters, random| lexer.spell(letters, random)),
                &context,
                &source,
            );
        }
    }
    assert_coverage!(tally.accepted > 1_000 && tally.rejected > 1_000, "{tally:?}");
}

#[test]
fn direct_code_rejects_too_many_states() {
    for (attribute, token) in [("", "\"a\""), ("#[tokens(u8)]", "1")] {
        let source =
            format!("#[codegen(direct)] {attribute} mod g; token A = {token}; pub s = {};", "A ".repeat(2_100));
        let code = boxwood_compiler::expand_grammar(format!("(boxwood) {source}").parse().unwrap()).to_string();
        assert!(code.contains("takes at most 2000"), "{attribute}");
    }
}
