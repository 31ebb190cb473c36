//! Runs a grammar that is given as text from its first entry point, through each path of the runtime that tests compare.

use boxwood::__private as rt;
use boxwood::{Document, Error, ErrorKind, Forest, Tree};
use boxwood_compiler::diagnostic::Diagnostics;
use boxwood_compiler::grammar::{EngineKind, Grammar};
use boxwood_compiler::lr::Automaton;
use boxwood_dynamic::{BatchCallback, DynamicParser};
use boxwood_tables::grammar::{ReducerId, Tag};
use rt::general::{ChartPrefixParser, Gll, TopDown};
use rt::lr::LrPrefixParser;
use std::ops::{Deref, Range};

#[derive(Clone, Copy)]
pub struct Runner {
    parser: DynamicParser,
    /// The same parser without the tables of the driver.
    interpreted: DynamicParser,
}

impl Deref for Runner {
    type Target = DynamicParser;

    fn deref(&self) -> &DynamicParser {
        &self.parser
    }
}

/// What all engines must agree on.
pub type Outcome = Result<String, ErrorSummary>;

#[derive(Clone, Debug, PartialEq)]
pub struct ErrorSummary {
    pub kind: ErrorKind,
    pub span: Range<usize>,
    pub expected: Vec<String>,
}

impl From<Error> for ErrorSummary {
    fn from(error: Error) -> ErrorSummary {
        let expected = error.expected().iter().map(|&name| name.to_owned()).collect();
        ErrorSummary { kind: error.kind(), span: error.span(), expected }
    }
}

/// All of an error, but for the two derivations that an ambiguity shows, which depend on the order of the chart.
pub fn comparable(error: &Error) -> (ErrorSummary, String) {
    (error.clone().into(), if error.kind() == ErrorKind::Ambiguous { String::new() } else { error.to_string() })
}

fn with_commands(recover: impl FnOnce(BatchCallback) -> (bool, Vec<Error>)) -> (Option<Vec<rt::Command>>, Vec<Error>) {
    let mut commands = Vec::new();
    let (has_value, errors) = recover(&mut |batch| {
        commands.extend(batch.commands());
        Ok(())
    });
    (has_value.then_some(commands), errors)
}

/// Returns `input` as if it ended after its longest sentence, and the end of that sentence.
fn cut_after_sentence<'input, 'context>(
    mut parser: impl rt::PrefixParser,
    input: rt::Text<'input, 'context>,
) -> Result<(rt::Text<'input, 'context>, usize), Error> {
    let mut input = input.for_lookahead_pass();
    let progress = parser.read(&mut input, usize::MAX);
    let sentence = input.find_longest_sentence(&mut parser, progress)?;
    Ok((input.restarted_until(sentence), sentence.end()))
}

/// The LR automaton of a grammar that has no other mistake than conflicts or cycles.
pub fn automaton(source: &str) -> (Grammar, Automaton) {
    let diagnostics = &mut Diagnostics::default();
    let source = boxwood_compiler::syntax::parse(source.parse().unwrap(), diagnostics).unwrap();
    let grammar = boxwood_compiler::grammar::resolve(&source, diagnostics);
    let automaton = Automaton::new(&grammar, grammar.options.engine).unwrap();
    (grammar, automaton)
}

impl Runner {
    /// `None` for a grammar with conflicts, or with a cycle that precedence hides. No time goes into a message.
    pub fn if_deterministic(source: &str) -> Option<Runner> {
        if automaton(source).1.has_conflicts() {
            return None;
        }
        Runner::new(source)
            .map_err(|errors| assert!(errors[0].contains("infinitely many derivations"), "{errors:?}\n{source}"))
            .ok()
    }

    /// `source` is the input of `grammar!`. Fails with the messages of its compile errors.
    pub fn new(source: &str) -> Result<Runner, Vec<String>> {
        Runner::with_nodes(source, rt::Limits::DEFAULT.nodes)
    }

    pub fn with_nodes(source: &str, nodes: usize) -> Result<Runner, Vec<String>> {
        Runner::with_limits(source, rt::Limits { nodes, ..rt::Limits::DEFAULT })
    }

    pub fn with_limits(source: &str, limits: rt::Limits) -> Result<Runner, Vec<String>> {
        let mut diagnostics = Diagnostics::default();
        let tokens = source.parse().map_err(|error| vec![format!("not Rust tokens: {error}")])?;
        let Some((grammar, tables)) = boxwood_dynamic::compile(tokens, &mut diagnostics) else {
            return Err(diagnostics.errors.into_iter().map(|diagnostic| diagnostic.message).collect());
        };
        let parser = DynamicParser::load(&grammar, tables, limits);
        Ok(Runner { parser, interpreted: parser.with_driver(None) })
    }

    /// Whether it has LR tables that meet no conflict and no tie.
    pub fn is_deterministic(&self) -> bool {
        self.lr.is_some() && !self.encoded.has_conflicts
    }

    /// For a grammar with hooks, the caller makes the input from this.
    pub fn grammar(&self) -> &'static rt::Grammar {
        self.grammar
    }

    pub fn input<'input>(&self, text: impl Into<rt::Content<'input>>) -> rt::Text<'input, 'static> {
        rt::Text::new(self.grammar, text, &())
    }

    pub fn tree<'input>(&self, text: &'input str) -> Result<Tree<'input>, Error> {
        self.tree_of(self.input(text))
    }

    /// Under a general engine, this runs the chart parser even if there are LR tables.
    pub fn tree_of<'input>(&self, input: rt::Text<'input, '_>) -> Result<Tree<'input>, Error> {
        if self.encoded.engine.is_lr() { self.parser.tree(input) } else { self.tree_from_forest(input) }
    }

    /// What the LR tables make of the text, if there are any. Under `gll`, the plain function runs them.
    pub fn lr_tree<'input>(&self, text: &'input str) -> Option<Result<Tree<'input>, Error>> {
        self.lr_tree_of(self.input(text))
    }

    pub fn lr_tree_of<'input>(&self, input: rt::Text<'input, '_>) -> Option<Result<Tree<'input>, Error>> {
        Some(rt::lr::tree(self.lr?, 0, input))
    }

    /// Returns the same runner without the driver, so that the interpreter takes every token.
    pub fn without_driver(&self) -> Runner {
        Runner { parser: self.interpreted, ..*self }
    }

    /// Returns the reducer calls of the plain function, or `None` if it does not run on LR tables.
    pub fn record_reducer_calls(&self, input: rt::Text) -> Option<Result<Vec<rt::Command>, Error>> {
        let mut commands = Vec::new();
        let result = rt::lr::parse_text::<true>(self.lr?, 0, input, |reducer, start, end, batch| {
            commands.push(rt::Command::Run { reducer: ReducerId(reducer as u32), start, end });
            while let [rt::Command::Tag(_), ..] = batch.commands() {
                commands.push(rt::Command::Tag(Tag(batch.tag())));
            }
            Ok(())
        });
        Some(result.map(|()| commands))
    }

    /// Returns the reducer calls of `prefix` on LR tables, and the end of the sentence.
    pub fn record_prefix(&self, input: rt::Text) -> Option<Result<(Vec<rt::Command>, usize), Error>> {
        let mut commands = Vec::new();
        let end = rt::parse_prefix(LrPrefixParser::new(self.lr?, 0, false), input, &mut |batch| {
            commands.extend(batch.commands());
            Ok(())
        });
        Some(end.map(|end| (commands, end)))
    }

    /// The value of `recover` is the commands that would run the actions.
    pub fn recover(&self, text: &str) -> (Option<Vec<rt::Command>>, Vec<Error>) {
        with_commands(|run| rt::lr::recover(self.lr.unwrap(), self.recovering, 0, self.input(text), run))
    }

    /// `recover` under `#[repair]`.
    pub fn repair(&self, text: &str, context: &dyn rt::AnyContext) -> (Option<Vec<rt::Command>>, Vec<Error>) {
        with_commands(|run| {
            rt::repair(self.lr.unwrap(), self.recovering, 0, rt::Text::new(self.grammar, text, context), run)
        })
    }

    /// The entry point must be the first rule. A kind is its number.
    pub fn document(&self, text: &str, lexing: impl rt::Lexing) -> Document<usize> {
        rt::document(self.lr.unwrap(), 0, 0, |kind| kind, text.to_owned(), lexing)
    }

    pub fn forest<'input>(&self, text: &'input str) -> Result<Forest<'input>, Error> {
        self.forest_of(self.input(text))
    }

    pub fn forest_of<'input>(&self, input: rt::Text<'input, '_>) -> Result<Forest<'input>, Error> {
        self.parser.forest(input)
    }

    /// The tree of the longest sentence that the input starts with, and its end. The recognizer pass uses LR tables if `by_lr`.
    pub fn prefix_of<'input>(&self, input: rt::Text<'input, '_>, by_lr: bool) -> Result<(Tree<'input>, usize), Error> {
        let (input, end) = match self.encoded.engine {
            _ if by_lr => cut_after_sentence(LrPrefixParser::new(self.lr.unwrap(), 0, false), input),
            EngineKind::TopDown => {
                cut_after_sentence(ChartPrefixParser::<TopDown>::new(self.general.unwrap(), 0), input)
            }
            _ => cut_after_sentence(ChartPrefixParser::<Gll>::new(self.general.unwrap(), 0), input),
        }?;
        Ok((if by_lr { self.lr_tree_of(input).unwrap() } else { self.tree_of(input) }?, end))
    }

    /// The values of `by_lr` for `prefix_of` that this engine has tables for.
    pub fn ways_to_prefix(&self) -> impl Iterator<Item = bool> {
        self.general.map(|_| false).into_iter().chain(self.lr.map(|_| true))
    }

    pub fn outcome(&self, text: &str) -> Outcome {
        Ok(self.tree(text)?.to_string())
    }
}
