//! Checks the trace in `docs/architecture.md` against the tables that the compiler builds for that page's grammar.

use boxwood_compiler::diagnostic::Diagnostics;
use boxwood_tables::TokenId;
use boxwood_tables::classifier::{ClassifierTables, LexemeClass};
use boxwood_tables::driver::{DriverAction, DriverTables, Operation};
use boxwood_tables::lr::StateId;

const PAGE: &str = include_str!("../../../docs/architecture.md");

#[test]
fn the_documented_trace_follows_from_the_tables() {
    let source = PAGE.split_once("boxwood::grammar! {").unwrap().1.split_once("\n}").unwrap().0;
    let (grammar, automaton) = boxwood_tests::runner::automaton(source);
    let tables = boxwood_compiler::compile_tables(source.parse().unwrap(), &mut Diagnostics::default()).unwrap();
    let driver = DriverTables::load(tables.driver.unwrap().leak());
    let classifier = ClassifierTables::load(tables.classifier.unwrap().leak());
    let find_class = |name: &str| {
        let token = grammar.tokens.iter().position(|token| token.name == name).map(|index| TokenId(index as u32));
        let class = classifier.plain_winners.iter().position(|winner| token.is_some() && winner == token);
        class.map_or(LexemeClass::END, |index| LexemeClass(index as u32))
    };

    let (mut trace, mut frames, mut row_state) = (String::new(), Vec::new(), StateId(0));
    let mut row = driver.states.get(0).row;
    let mut input = ["NUM", "\"+\"", "\"(\"", "NUM", "\")\"", "end"].into_iter().peekable();
    while let Some(&lookahead) = input.peek() {
        let word = row.as_reduction().unwrap_or_else(|| driver.actions.get(row.get_index(find_class(lookahead))));
        trace += &format!("{:<11}{lookahead:<11}", format!("{frames:?}"));
        match word.decode() {
            DriverAction::Shift { target, has_frame } => {
                if has_frame {
                    frames.push(word.get_state(row_state).index());
                    trace += &format!("push {}, ", frames.last().unwrap());
                }
                trace += &format!("shift to {}\n", target.index());
                (row, row_state) = (driver.states.get(target.index()).row, target);
                input.next();
            }
            DriverAction::Reduce { production, pop_count } => {
                let details = driver.productions.get(production.index());
                let lhs = automaton.bnf.productions[boxwood_compiler::lr::ProductionId(production.0)].lhs;
                let boxwood_compiler::lr::NonterminalKind::Rule(rule) = automaton.bnf.nonterminals[lhs].kind else {
                    panic!("the grammar has no helper")
                };
                let call = if details.reducer.is_some() { ", call the reducer" } else { "" };
                trace += &format!("reduce {}, pop {pop_count}{call}\n", grammar.rules[rule].name);
                frames.truncate(frames.len() - usize::from(pop_count));
                (row, row_state) = (driver.gotos.get(details.goto_offset + frames.last().unwrap()), StateId(0));
            }
            DriverAction::Operate(operation) => {
                assert!(matches!(driver.operations.get(operation.index()), Operation::Accept));
                trace += "accept\n";
                input.next();
            }
        }
    }
    assert!(PAGE.contains(&trace), "the tables give:\n{trace}");
}
