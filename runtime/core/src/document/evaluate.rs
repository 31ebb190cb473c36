//! Runs the actions on the events that a document has stored, for the function `evaluate`.

use super::Document;
use super::parse::Language;
use crate::actions::batch::Run;
use crate::actions::skips::SkipQueue;
use crate::error::Error;
use crate::input::Text;
use crate::log::Trivia;
use crate::lr::{Tables, run_all_actions};
use crate::repair::repair;
use alloc::vec::Vec;
use boxwood_tables::RuleId;

/// Does what [`repair`] does for the text of `document`, from the entry point that is the rule numbered `rule`.
pub fn evaluate<Kind>(
    recovering: Option<&'static Tables>,
    rule: u32,
    document: &Document<Kind>,
    run: Run<()>,
) -> (bool, Vec<Error>) {
    let (parse, text) = (&*document.parse, document.text());
    let Language { tables, entry, rule: own_rule } = parse.language;
    if own_rule != RuleId(rule) {
        let [expected, found] = [RuleId(rule), own_rule].map(|rule| tables.grammar.rule_name(rule));
        let message = format_args!("`{expected}::evaluate` cannot run on a document of the rule `{found}`");
        return (false, alloc::vec![Error::custom(0..0, message)]);
    }
    let context = parse.initial_state.new_context();
    let mut input = Text::new(tables.grammar, text, &*context);
    // A document has no `@error` alternative to go on with, and does not store where an ambiguity starts.
    if parse.fatal_error.is_some() || parse.segments.iter().any(|segment| segment.is_ambiguous) {
        return repair(tables, recovering, entry, input, run);
    }
    let mut errors = parse.list_errors(text);
    let is_ambiguous = parse.repaired.is_empty() && !errors.is_empty();
    if is_ambiguous || parse.repaired.iter().any(|it| it.repair().repair.has_forced_token()) {
        return (false, errors);
    }
    let (pages, mut skips, mut deleted_starts) = (&parse.tree.pages, SkipQueue::default(), Vec::new());
    for trivia in pages.iter_trivia() {
        match trivia.token {
            Trivia::DELETED => deleted_starts.push(trivia.start as usize),
            skip => skips.push(tables.grammar, skip, trivia.span()),
        }
    }
    (run_all_actions(tables, &pages.collect_events(), &skips, &deleted_starts, &mut input, run, &mut errors), errors)
}
