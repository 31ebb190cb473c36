//! The `recover` function of a grammar with `#[repair]`.

use super::reader::Reader;
use super::repairer::{Halt, Repairer};
use super::report::{compare_tokens, finish_errors};
use crate::actions::batch::Run;
use crate::error::Error;
use crate::input::{Input, Interrupt, Text};
use crate::lr::{Tables, run_all_actions};
use alloc::vec::Vec;

/// Parses `text`, repairs its syntax errors, and runs the actions through `run`. Returns whether they have left a value,
/// and all errors. `recovering` is the automaton with the `@error` alternatives, if the grammar has any.
pub fn repair(
    plain: &'static Tables,
    recovering: Option<&'static Tables>,
    entry: u32,
    text: Text,
    run: Run<()>,
) -> (bool, Vec<Error>) {
    let len = text.whole().len();
    let mut repairer = Repairer::new(Reader::new(plain, entry, text), entry, 0, len);
    let mut halt = Halt::Repaired;
    while halt == Halt::Repaired {
        halt = repairer.run_to(usize::MAX, recovering);
    }
    let Repairer { reader: Reader { parser, mut text, .. }, repairs, mut errors, deleted_starts, .. } = repairer;
    let log = &parser.recorder;
    finish_errors(plain.grammar, &mut errors, text.whole(), |edited, _| {
        // The first event is a sentinel.
        let expected = &mut log.events[1..].iter().map(|event| (event.kind(), event.span()));
        compare_tokens(&mut Reader::new(plain, entry, text.with_other_text(edited)), usize::MAX, expected).err()
    });
    if halt != Halt::Accepted || repairs.iter().any(|applied| applied.repair.has_forced_token()) {
        return (false, errors);
    }
    let ambiguity = match log.find_ambiguity() {
        offset if errors.is_empty() => ambiguity_error(plain, entry, &mut text, offset.is_some()),
        Some(offset) => {
            text.at = offset;
            Some(text.interrupt_error(Interrupt::Ambiguity))
        }
        None => None,
    };
    let has_value = ambiguity.is_none()
        && run_all_actions(parser.tables, &log.events, &log.skips, &deleted_starts, &mut text, run, &mut errors);
    errors.extend(ambiguity);
    (has_value, errors)
}

/// Returns the plain function's error for `text`, which has no syntax error. `is_found` says that the GLR parser has met
/// several derivations.
pub fn ambiguity_error(tables: &Tables, entry: u32, text: &mut Text, is_found: bool) -> Option<Error> {
    // Only a whole forest shows which derivations of a cycle `#[prefer]` and `#[avoid]` leave.
    let may_be_hidden = tables.stored.is_cyclic.get() && tables.grammar.tables.has_preferences.get();
    tables.ambiguity_reporter.filter(|_| is_found || may_be_hidden)?(entry, text.replay())
}
