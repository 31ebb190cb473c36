//! LR parsing for linear context-free rewriting systems (Kallmeyer and Maier, "LR Parsing for LCFRS", 2015).
//!
//! `parser` runs the automaton on a graph-structured stack (`gss`), `constituents` stores the clauses that it has suspended
//! or reduced, and `forest` converts those into an SPPF of the clauses as the user wrote them.

mod constituents;
mod forest;
mod gss;
mod parser;
mod tables;
mod token_collector;
mod token_count;

pub use tables::Tables;

use crate::actions::stacks::panic_on_mismatch;
use crate::error::Error;
use crate::forest::Forest;
use crate::input::{Engine, Input, Interrupt, Progress, Replay};
use boxwood_tables::selection::ShiftOutcome;
pub(crate) use parser::LcfrsParser;
use token_collector::TokenCollector;

/// Parses `input` from the entry point at index `entry`. All tokens are read first, since their number prunes many
/// parser actions.
pub fn forest<'i, I: Input<'i>>(
    tables: &'static Tables,
    entry: u32,
    mut input: I,
) -> Result<Forest<'i, I::Token>, Error> {
    let mut collector = TokenCollector::new(tables.grammar);
    loop {
        match input.advance(&mut collector) {
            Ok(Progress::Shifted) => {}
            Ok(Progress::Accepted) => break,
            Ok(Progress::SyntaxError) | Err(_) => return Err(find_first_error(tables, entry, input.replay())),
        }
    }
    let mut parser = LcfrsParser::new(tables, entry, Some(collector.lexemes.len() as u32 - 1));
    for lexeme in collector.lexemes {
        match parser.try_shift(lexeme) {
            Ok(ShiftOutcome::Shifted) => {}
            Err(Interrupt::Limit(limit)) => {
                return Err(Error::limit(limit, input.locate_position(lexeme.start), tables.grammar));
            }
            _ => {
                drop(parser);
                return Err(find_first_error(tables, entry, input.replay()));
            }
        }
    }
    let (sppf, root) = parser.into_forest().map_err(|limit| input.limit_error(limit))?;
    Forest::new(tables.grammar, sppf, root, input.into_source()).check_height()
}

/// Parses an invalid input again to locate its error. The location must not depend on later input, so this does not
/// prune by length.
fn find_first_error(tables: &'static Tables, entry: u32, input: Replay) -> Error {
    let parser = &mut LcfrsParser::new(tables, entry, None);
    let outcome = match input {
        Replay::Text(mut text) => text.feed_all(parser),
        Replay::Tokens(mut tokens) => tokens.feed_all(parser),
    };
    outcome.err().unwrap_or_else(|| panic_on_mismatch())
}
