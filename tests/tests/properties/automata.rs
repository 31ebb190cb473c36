//! The LR automata against the textbook's constructions, with and without precedence.

use boxwood::ErrorKind;
use boxwood_compiler::grammar::{Grammar, TokenId};
use boxwood_compiler::lr::{Automaton, ItemId, Slot};
use boxwood_tests::assert_coverage;
use boxwood_tests::effort::seeds;
use boxwood_tests::model::{Alternative, Expr, Features, Model};
use boxwood_tests::oracle::{END, Item, Parse, Tables};
use boxwood_tests::random::Random;
use boxwood_tests::runner::{self, ErrorSummary, Outcome, Runner};
use std::collections::BTreeSet;

/// Blind chance seldom makes a grammar whose states must be split. This calls two rules from two contexts, with the
/// tokens behind them crossed, as the textbook's grammar that is not LALR(1) does.
fn with_crossed_contexts(mut model: Model, seed: u64) -> Model {
    let random = &mut Random(!seed);
    let (one, other) = (model.rules.len(), model.rules.len() + 1);
    let body = model.rules[random.below(one)][0].clone();
    let twin = if random.percent(60) { body.clone() } else { model.rules[random.below(one)][1].clone() };
    let mut tokens = || {
        let mut letters = model.letters.clone();
        random.shuffle(&mut letters);
        [Expr::Token(letters[0]), Expr::Token(letters[1])]
    };
    let (before, after) = (tokens(), tokens());
    let plain = |items| Alternative { items, level_of: None, ..body.clone() };
    let calls = [(0, one, 0), (0, other, 1), (1, one, 1), (1, other, 0)]
        .map(|(opener, rule, closer)| plain(vec![before[opener].clone(), Expr::Rule(rule), after[closer].clone()]));
    model.rules[0].truncate(usize::from(seed.is_multiple_of(3)));
    model.rules[0].extend(calls);
    let leaf = plain(vec![Expr::Token(model.letters[0])]);
    for alternative in [body, twin] {
        let has_rules = alternative.items.iter().any(|item| !matches!(item, Expr::Token(_)));
        model.rules.push([alternative].into_iter().chain(has_rules.then(|| leaf.clone())).collect());
    }
    model
}

fn model(seed: u64, ebnf: bool) -> Model {
    let model = Model::random(seed, Features { ebnf, precedence: seed % 2 == 1 });
    if seed % 10 < 2 { with_crossed_contexts(model, seed) } else { model }
}

/// The automaton's states in the oracle's terms, sorted.
fn item_sets((grammar, automaton): &(Grammar, Automaton)) -> Vec<BTreeSet<Item>> {
    let letter = |token| if token == TokenId::END { END } else { grammar.tokens[token].name.chars().nth(1).unwrap() };
    let (bnf, mut sets) = (&automaton.bnf, Vec::new());
    for (id, state) in automaton.states.enumerate() {
        let mut items: Vec<(ItemId, Slot)> = automaton.core(id).kernel.iter().copied().zip((0..).map(Slot)).collect();
        for (slot, prediction) in automaton.core(id).predictions() {
            let productions = &bnf.nonterminals[prediction.nonterminal].productions;
            items.extend(productions.iter().map(|&production| (bnf.productions[production].first_item, slot)));
        }
        let spread = |&(item, slot): &(ItemId, Slot)| {
            state.lookaheads[slot].iter().map(move |token| (bnf.items[item].0.0 as usize, bnf.dot(item), letter(token)))
        };
        sets.push(items.iter().flat_map(spread).collect());
    }
    sorted(sets)
}

fn sorted<T: Ord>(mut values: Vec<T>) -> Vec<T> {
    values.sort();
    values
}

#[test]
fn symbolic_lalr_equals_merged_lr1() {
    let mut merged_some = 0;
    for seed in seeds(2_000) {
        let model = model(seed, false);
        let canonical = Tables::canonical(&model);
        let merged = canonical.to_lalr();
        merged_some += usize::from(merged.states.len() < canonical.states.len());
        assert_eq!(item_sets(&runner::automaton(&model.source("lalr"))), sorted(merged.states), "seed {seed}\n{model}");
        assert_eq!(
            item_sets(&runner::automaton(&model.source("lr1"))),
            sorted(canonical.states),
            "seed {seed}\n{model}"
        );
    }
    assert_coverage!(merged_some > 1_000, "only {merged_some} grammars had states to merge");
}

#[test]
fn each_engine_takes_exactly_its_class() {
    let mut smallest = [0; 5];
    for seed in seeds(2_000) {
        let model = model(seed, false);
        let canonical = Tables::canonical(&model);
        let classes = [&canonical.to_lr0(), &canonical.to_slr(), &canonical.to_lalr(), &canonical, &canonical];
        let conflicts = classes.map(Tables::has_conflicts);
        let found = ["lr0", "slr", "lalr", "lr1", "lr"]
            .map(|engine| runner::automaton(&model.source(engine)).1.has_conflicts());
        assert_eq!(found, conflicts, "seed {seed}\n{model}");
        smallest[conflicts.iter().position(|&has_conflicts| !has_conflicts).unwrap_or(4)] += 1;
    }
    assert_coverage!(smallest.iter().all(|&count| count >= 10), "too few of some class: {smallest:?}");
}

fn outcome(tables: &Tables, text: &str) -> Outcome {
    match tables.parse(text) {
        Parse::Trees(mut trees) if trees.len() == 1 => Ok(trees.remove(0)),
        Parse::Error(at, expected) => {
            let kind = if at == text.len() { ErrorKind::UnexpectedEnd } else { ErrorKind::UnexpectedToken };
            let name = |&token: &char| if token == END { "end of input".to_owned() } else { format!("\"{token}\"") };
            Err(ErrorSummary { kind, span: at..text.len().min(at + 1), expected: expected.iter().map(name).collect() })
        }
        other => panic!("tables without conflicts gave {other:?} for {text:?}"),
    }
}

/// Compares `runner` with `expected` on each short text that has no error before its last letter.
fn compare(model: &Model, runner: &Runner, expected: impl Fn(&str) -> Outcome, context: &str) -> usize {
    let (mut pending, mut sentences) = (vec![String::new()], 0);
    while let Some(text) = pending.pop() {
        let expected_outcome = expected(&text);
        assert_eq!(runner.outcome(&text), expected_outcome, "{context}, {text:?}\n{model}");
        sentences += usize::from(expected_outcome.is_ok());
        let is_dead = expected_outcome.is_err_and(|error| error.kind == ErrorKind::UnexpectedToken);
        if !is_dead && text.len() < 8 - model.letters.len() {
            pending.extend(model.letters.iter().map(|letter| format!("{text}{letter}")));
        }
    }
    sentences
}

#[test]
fn trees_and_errors_equal_the_textbook_parsers() {
    let (mut with_precedence, mut sentences) = (0, 0);
    for seed in seeds(2_000) {
        let model = model(seed, false);
        let Some(default) = Runner::if_deterministic(&model.source("lr")) else { continue };
        with_precedence += usize::from(!model.levels.is_empty());
        let canonical = Tables::canonical(&model);
        sentences += compare(&model, &default, |text| outcome(&canonical, text), &format!("seed {seed}, lr"));
        // With precedence, the weaker engines follow their own tables.
        let (engine, tables) = match seed / 2 % 4 {
            0 => ("lr0", canonical.to_lr0()),
            1 => ("slr", canonical.to_slr()),
            2 => ("lalr", canonical.to_lalr()),
            _ => ("lr1", canonical),
        };
        if let Some(runner) = Runner::if_deterministic(&model.source(engine)) {
            compare(&model, &runner, |text| outcome(&tables, text), &format!("seed {seed}, {engine}"));
        }
    }
    assert_coverage!(
        with_precedence > 200 && sentences > 3_000,
        "only {with_precedence} grammars, {sentences} sentences"
    );
}

#[test]
fn the_default_equals_lr1_on_ebnf() {
    let (mut built, mut split) = (0, 0);
    for seed in seeds(1_000) {
        let model = model(seed, true);
        let (default, canonical) =
            (Runner::if_deterministic(&model.source("lr")), Runner::if_deterministic(&model.source("lr1")));
        assert_eq!(default.is_some(), canonical.is_some(), "seed {seed}\n{model}");
        let Some((default, canonical)) = default.zip(canonical) else { continue };
        compare(&model, &default, |text| canonical.outcome(text), &format!("seed {seed}"));
        let automaton = runner::automaton(&model.source("lr")).1;
        (built, split) = (built + 1, split + usize::from(automaton.states.len() > automaton.cores.len()));
    }
    assert_coverage!(built > 150 && split > 10, "only {built} grammars, of which {split} had split states");
}

#[test]
fn the_default_splits_nothing_in_an_lalr_grammar() {
    let mut checked = 0;
    for seed in seeds(1_000) {
        let model = model(2 * seed, seed % 2 == 1);
        let lalr = runner::automaton(&model.source("lalr")).1;
        if !lalr.has_conflicts() {
            let default = runner::automaton(&model.source("lr")).1;
            assert_eq!(default.states.len(), default.cores.len(), "seed {seed}\n{model}");
            checked += 1;
        }
    }
    assert_coverage!(checked > 150, "only {checked} grammars");
}

/// Gives each option, group and list a right-recursive rule of its own, and returns the name of that rule.
fn as_rule(expr: &Expr, rules: &mut Vec<Vec<Alternative>>) -> Expr {
    let own = Expr::Rule(rules.len());
    let choices = match expr {
        Expr::Token(_) | Expr::Rule(_) => return expr.clone(),
        Expr::Group(choices) => choices.clone(),
        Expr::Optional(inner) => vec![vec![], vec![(**inner).clone()]],
        Expr::List { element, separator, may_be_empty: true } => {
            vec![
                vec![],
                vec![Expr::List { element: element.clone(), separator: separator.clone(), may_be_empty: false }],
            ]
        }
        Expr::List { element, separator, .. } => {
            let more = separator.iter().map(|it| (**it).clone()).chain([own.clone()]).collect();
            vec![vec![(**element).clone(), Expr::Group(vec![vec![], more])]]
        }
    };
    let index = rules.len();
    rules.push(Vec::new());
    for items in choices {
        let items = items.iter().map(|item| as_rule(item, rules)).collect();
        rules[index].push(Alternative { items, level_of: None, preference: 0 });
    }
    own
}

#[test]
fn ebnf_adds_no_conflict_to_a_right_recursive_expansion() {
    let mut checked = 0;
    for seed in seeds(1_000) {
        let model = Model::random(seed, Features { ebnf: true, precedence: false });
        let mut expanded = model.clone();
        for (rule, alternatives) in model.rules.iter().enumerate() {
            for (index, alternative) in alternatives.iter().enumerate() {
                let items = alternative.items.iter().map(|item| as_rule(item, &mut expanded.rules)).collect();
                expanded.rules[rule][index].items = items;
            }
        }
        if expanded.rules.len() > model.rules.len() && !Tables::canonical(&expanded).has_conflicts() {
            assert!(!runner::automaton(&model.source("lr")).1.has_conflicts(), "seed {seed}\n{model}");
            checked += 1;
        }
    }
    assert_coverage!(checked > 50, "only {checked} grammars");
}
