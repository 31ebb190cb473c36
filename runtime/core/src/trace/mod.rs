//! The function `trace` of a grammar with `#[explain]`: an account of one parse, token by token.
//!
//! The parse runs first, on the LR interpreter under every engine but `lcfrs`. The text is written afterwards, since in
//! GLR mode the moves before a token are known only later. Every function is `#[inline]`, so that only a program that
//! traces compiles it.

mod lexing;
mod parsing;
mod writer;

use crate::error::Error;
use crate::forest::only_tree;
use crate::input::{Engine, Input, Progress, Replay, SelectionLog, TokenObserver};
use crate::lcfrs::{self, LcfrsParser};
use crate::lr::{self, MoveRecorder, Parser};
use crate::tree::{NodeLabel, PostorderNode};
use alloc::string::String;
use alloc::vec::Vec;
use lexing::{TokenRecord, write_token};
use parsing::MoveWriter;
pub use writer::Notation;
use writer::TraceWriter;

/// Evaluates `$body` with `$input` bound to the input inside the `Replay` `$replay`.
macro_rules! with_input {
    ($replay:expr, $input:pat => $body:expr) => {
        match $replay {
            Replay::Text($input) => $body,
            Replay::Tokens($input) => $body,
        }
    };
}

/// Traces a parse of `input` on LR tables, from the entry point with the index `entry`.
#[inline]
pub fn trace_lr<'i>(tables: &'static lr::Tables, notation: &Notation, entry: u32, mut input: impl Input<'i>) -> String {
    let (mut input, mut parser) = (input.replay(), Parser::<MoveRecorder>::new(tables, entry));
    let (tokens, is_accepted) = read_tokens(&mut input, &mut parser);
    let mut writer = TraceWriter::new(tables.grammar, notation, &input);
    let mut moves = MoveWriter::new(tables, entry, parser.into_moves());
    for (index, token) in tokens.iter().enumerate() {
        write_token(&mut writer, token);
        if is_accepted || index + 1 < tokens.len() {
            moves.write_next_token(&mut writer);
        }
    }
    let output = writer.output;
    let error = match (with_input!(&mut input, input => input.replay()), tables.ambiguity_reporter) {
        // Only a whole forest shows which derivations of a cycle `#[prefer]` and `#[avoid]` leave.
        (replay, Some(report)) if tables.stored.is_cyclic.get() => report(entry, replay),
        (replay, _) => with_input!(replay, mut input => lr::recognize(tables, entry, &mut input).err()),
    };
    append_result(output, error)
}

/// Traces a parse under `lcfrs`. That parser follows all derivations at once, so the reductions come from its tree.
#[inline]
pub fn trace_lcfrs<'i>(
    tables: &'static lcfrs::Tables,
    notation: &Notation,
    entry: u32,
    mut input: impl Input<'i>,
) -> String {
    let (mut input, grammar) = (input.replay(), tables.grammar);
    let (tokens, _) = read_tokens(&mut input, &mut LcfrsParser::new(tables, entry, None));
    let nodes = with_input!(with_input!(&mut input, input => input.replay()), input => {
        lcfrs::forest(tables, entry, input).and_then(|forest| Ok(Vec::from_iter(only_tree(&forest)?.visits())))
    });
    let mut writer = TraceWriter::new(grammar, notation, &input);
    for token in &tokens {
        write_token(&mut writer, token);
        token.shifted.iter().for_each(|&shifted| writer.write_shift(shifted));
    }
    for &PostorderNode { label, start, end, .. } in nodes.iter().flatten() {
        if let NodeLabel::Alternative(alternative) = label {
            writer.write_reduction(alternative, start..end);
        }
    }
    append_result(writer.output, nodes.err())
}

/// Feeds `input` to `engine`. Returns a record for each token, then one for the end or the error, and whether the input is
/// accepted.
#[inline]
fn read_tokens(input: &mut Replay, engine: &mut dyn Engine) -> (Vec<TokenRecord>, bool) {
    let (mut tokens, mut log) = (Vec::new(), SelectionLog::default());
    loop {
        let (observer, previous_end) =
            (&mut TokenObserver::shifting(engine, 0), with_input!(&*input, it => it.position()));
        let progress = match input {
            Replay::Text(text) => text.advance_with_log(observer, &mut log),
            Replay::Tokens(tokens) => tokens.advance(observer),
        };
        let shifted = observer.last_token.as_ref();
        let start = shifted.and_then(|token| token.start).unwrap_or(previous_end);
        let span = with_input!(&*input, input => input.span(start, start + shifted.map_or(0, |token| token.len)));
        let (selections, shifted) = (core::mem::take(&mut log.selections), shifted.map(|token| token.get_best_kind()));
        tokens.push(TokenRecord { selections, shifted, span });
        if !matches!(progress, Ok(Progress::Shifted)) {
            return (tokens, matches!(progress, Ok(Progress::Accepted)));
        }
    }
}

#[inline]
fn append_result(output: String, error: Option<Error>) -> String {
    output + &error.map_or("accept\n".into(), |error| alloc::format!("error: {error}\n"))
}
