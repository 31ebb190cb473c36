//! A random grammar with actions, on which the property tests and the fuzz target compare a stream with a `prefix` loop.

use crate::actions::with_actions;
use crate::model::{Features, Model};
use crate::random::Random;
use crate::random_lexer::{RandomLexer, with_named_tokens};
use crate::runner::{Runner, automaton};
use boxwood::__private::general::{ChartPrefixParser, Gll};
use boxwood::__private::lr::LrPrefixParser;
use boxwood::__private::{
    Batch, Command, Input, Limits, PrefixParser, Progress, Stream, Text, TracingContext, parse_prefix,
};
use boxwood::{Error, ErrorKind};
use boxwood_compiler::lr::Automaton;
use std::ops::Range;

/// The index of a reducer, its span in the stream, and its branch trace.
type ReducerCall = (usize, Range<usize>, Vec<u32>);

/// The span of an item, and the length of the input at which it is returned, unless that is after `finish`.
type ItemPosition = (Range<usize>, Option<usize>);

/// An error, with its position in the stream.
#[derive(Clone, Debug, PartialEq)]
pub struct LocatedError {
    pub kind: ErrorKind,
    span: Range<usize>,
    line_column: Option<(usize, usize)>,
    expected: Vec<&'static str>,
    message: String,
}

impl LocatedError {
    fn new(error: &Error) -> LocatedError {
        // The derivations that an ambiguity shows depend on the order of the chart.
        let message = if error.kind() == ErrorKind::Ambiguous { "" } else { error.message() };
        let (kind, span, line_column) = (error.kind(), error.span(), error.line_column());
        LocatedError { kind, span, line_column, expected: error.expected().to_vec(), message: message.to_owned() }
    }

    /// Locates an `error` of the part of `text` from offset `start` on.
    fn in_suffix(error: &Error, text: &str, start: usize) -> LocatedError {
        let span = start + error.span().start..start + error.span().end;
        let lines = Vec::from_iter(text[..span.start].split('\n'));
        let line_column = Some((lines.len(), lines[lines.len() - 1].chars().count() + 1));
        LocatedError { span, line_column, ..LocatedError::new(error) }
    }
}

#[derive(Debug, Default, PartialEq)]
pub struct Outcome {
    /// The reducer calls of each item.
    pub items: Vec<Vec<ReducerCall>>,
    pub error: Option<LocatedError>,
}

fn read_tags(batch: &mut Batch<()>) -> Vec<u32> {
    std::iter::from_fn(|| matches!(batch.commands(), [Command::Tag(_), ..]).then(|| batch.tag())).collect()
}

pub struct StreamLanguage {
    pub source: String,
    pub model: Model,
    /// With none, each token is one letter, and nothing is skipped.
    lexer: Option<RandomLexer>,
    runner: Runner,
    stops_by_itself: bool,
}

impl StreamLanguage {
    /// Returns `None` if the grammar for `seed` does not compile.
    pub fn new(seed: u64, has_lexer: bool) -> Option<StreamLanguage> {
        let (model, lexer) = (Model::random(seed, Features::of_seed(seed)), has_lexer.then(|| RandomLexer::new(seed)));
        let (attributes, body) = match &lexer {
            None => ("", with_actions(&model)),
            Some(lexer) => {
                let rules = with_named_tokens(&lexer.with_values(with_actions(&model)));
                (lexer.header_attributes(), lexer.declarations() + &rules)
            }
        };
        let ordered = if seed.is_multiple_of(3) { "#[ordered]" } else { "" };
        let source = format!("#[engine(gll)] {ordered} {attributes} #[allow(unused)] mod g(log: &mut Vec<u8>); {body}");
        // Some lexers yield empty tokens without end, over which an ambiguous grammar takes cubic time.
        let runner = Runner::with_limits(&source, Limits { depth: 24, nodes: 50_000, ..Limits::DEFAULT }).ok()?;
        let grammar = automaton(&source).0;
        let stops_by_itself = Automaton::for_glr(&grammar).is_ok_and(|it| it.stops_by_itself(&grammar, 0));
        Some(StreamLanguage { source, model, lexer, runner, stops_by_itself })
    }

    /// Returns a text with a fragment for each of `choices`: mostly a sentence, or else one token or one character.
    pub fn build_text(&self, choices: &[u8]) -> String {
        const CHARACTERS: [char; 8] = ['x', 'y', '+', '=', ' ', '\n', '?', 'é'];
        let build_fragment = |&choice: &u8| {
            let random = &mut Random(choice.into());
            let mut tokens = match choice % 16 {
                0 => return CHARACTERS[usize::from(choice / 16) % CHARACTERS.len()].to_string(),
                1 => vec![random.pick(&self.model.letters)],
                _ => self.model.sentence(random),
            };
            tokens.truncate(8);
            self.lexer.as_ref().map_or_else(|| String::from_iter(&tokens), |lexer| lexer.spell(&tokens, random))
        };
        choices.iter().map(build_fragment).collect()
    }

    /// Checks that each engine's stream equals its `prefix` loop on `text`: in one chunk, a byte at a time, and in chunks that
    /// end at `cuts`. Returns the outcome, and the position of each item.
    pub fn check_stream(&self, text: &str, cuts: &[usize]) -> (Outcome, Vec<ItemPosition>) {
        match &self.lexer {
            Some(lexer) => self.check_engines(text, cuts, &|| lexer.context()),
            None => self.check_engines(text, cuts, &|| ()),
        }
    }

    fn check_engines<C: TracingContext>(
        &self,
        text: &str,
        cuts: &[usize],
        create_context: &dyn Fn() -> C,
    ) -> (Outcome, Vec<ItemPosition>) {
        let general = self.runner.general.unwrap();
        let result = self.check_engine(text, cuts, &|| ChartPrefixParser::<Gll>::new(general, 0), create_context);
        for lr in [self.runner.lr, self.runner.without_driver().lr].into_iter().flatten() {
            let create_parser = || LrPrefixParser::new(lr, 0, self.stops_by_itself);
            let (outcome, items) = self.check_engine(text, cuts, &create_parser, create_context);
            // The engines differ on where they reach a limit.
            if ![&outcome, &result.0].iter().any(|it| it.error.as_ref().is_some_and(|it| it.kind == ErrorKind::Limit)) {
                let spans = |items: &[(Range<usize>, _)]| Vec::from_iter(items.iter().map(|item| item.0.clone()));
                assert_eq!(
                    (&outcome.error, spans(&items)),
                    (&result.0.error, spans(&result.1)),
                    "{text:?}\n{}",
                    self.source
                );
            }
        }
        result
    }

    fn check_engine<P: PrefixParser, C: TracingContext>(
        &self,
        text: &str,
        cuts: &[usize],
        create_parser: &dyn Fn() -> P,
        create_context: &dyn Fn() -> C,
    ) -> (Outcome, Vec<ItemPosition>) {
        let (expected, spans) = self.run_prefix_loop(text, create_parser, create_context());
        let run_stream = |cuts: &[usize]| {
            let (actual, lens) =
                run_stream(Stream::new(self.runner.grammar(), create_parser(), create_context()), text, cuts);
            assert_eq!(actual, expected, "{text:?} cut at {cuts:?}\n{}", self.source);
            lens
        };
        let earliest_lens = run_stream(&Vec::from_iter(0..text.len()));
        for cuts in [cuts, &[]] {
            for (len, earliest) in run_stream(cuts).into_iter().zip(&earliest_lens) {
                let deadline =
                    earliest.map(|earliest| *cuts.iter().find(|&&cut| cut >= earliest).unwrap_or(&text.len()));
                let is_timely = deadline.is_none_or(|deadline| len.is_some_and(|len| len <= deadline));
                assert!(
                    is_timely,
                    "{text:?} cut at {cuts:?} gives an item at {len:?}, not {deadline:?}\n{}",
                    self.source
                );
            }
        }
        (expected, spans.into_iter().zip(earliest_lens).collect())
    }

    /// Returns what a stream must return for `text`, and the span of each item.
    fn run_prefix_loop<P: PrefixParser>(
        &self,
        text: &str,
        create_parser: &dyn Fn() -> P,
        mut context: impl TracingContext,
    ) -> (Outcome, Vec<Range<usize>>) {
        let (mut outcome, mut spans, mut start) = (Outcome::default(), Vec::new(), 0);
        loop {
            let (rest, mut calls) = (&text[start..], Vec::new());
            let input = || Text::new(self.runner.grammar(), rest, &context);
            let result = parse_prefix(create_parser(), input(), &mut |batch| {
                while let Some((reducer, from, to)) = batch.reducer() {
                    calls.push((reducer, start + from..start + to, read_tags(batch)));
                }
                Ok(())
            });
            if let Ok(len @ 1..) = result {
                outcome.items.push(calls);
                spans.push(start..start + len);
                start += len;
                context.commit_state();
                continue;
            }
            let restart = || {
                context.restart();
                input()
            };
            // An empty sentence is no item, even if it is ambiguous.
            let is_empty = |_: &Error| {
                let (mut parser, mut input) = (create_parser(), restart().for_lookahead_pass());
                let progress = parser.read(&mut input, usize::MAX);
                input.find_longest_sentence(&mut parser, progress).is_ok_and(|sentence| sentence.end() == 0)
            };
            let error = result.err().filter(|error| !is_empty(error)).or_else(|| self.runner.tree_of(restart()).err());
            let is_real =
                |error: &Error| error.kind() == ErrorKind::Limit || !has_only_skips(create_parser(), restart(), rest);
            outcome.error = error.filter(is_real).map(|error| LocatedError::in_suffix(&error, text, start));
            return (outcome, spans);
        }
    }
}

/// Returns whether `parser` reaches the end of `input`, which is `text`, without a token that has text.
fn has_only_skips(mut parser: impl PrefixParser, input: Text, text: &str) -> bool {
    let mut input = input.for_lookahead_pass();
    // Reading stops after the first token with text, unless the parser stops first.
    parser.read(&mut input, 1).is_ok_and(|progress| progress != Progress::Shifted) && input.position() == text.len()
}

/// Pushes `text` in chunks that end at `cuts`, which are sorted. Returns the outcome, and for each item the length of the input
/// at which it was returned, or `None` if that was after `finish`.
pub fn run_stream<P: PrefixParser, C: TracingContext>(
    mut stream: Stream<P, C>,
    text: &str,
    cuts: &[usize],
) -> (Outcome, Vec<Option<usize>>) {
    let (mut outcome, mut lens, mut start) = (Outcome::default(), Vec::new(), 0);
    for end in cuts.iter().copied().chain([text.len()]).map(Some).chain([None]) {
        match end {
            Some(end) => stream.push(&text.as_bytes()[std::mem::replace(&mut start, end)..end]),
            None => stream.finish(),
        }
        loop {
            let mut calls = Vec::new();
            let result = stream.prepare_item().parse(|reducer, start, end, batch| {
                calls.push((reducer, start..end, read_tags(batch)));
                Ok(())
            });
            match result {
                None => break assert!(calls.is_empty(), "actions have run for an incomplete item of {text:?}"),
                Some(Ok(())) => outcome.items.push(calls),
                Some(Err(error)) => return (Outcome { error: Some(LocatedError::new(&error)), ..outcome }, lens),
            }
            lens.push(end);
        }
    }
    (outcome, lens)
}
