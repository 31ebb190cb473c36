//! Parses `#[when]`, `#[extend]` and `#[update]`, which name user functions that the lexer calls.

use super::attributes::AttributeSet;
use super::{Hook, Options};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::syntax::SyntaxCursor;
use proc_macro2::TokenStream;

/// Parses the attribute `name`, which is one of the three.
pub fn parse_hook(
    attribute_set: &AttributeSet,
    name: &str,
    options: &Options,
    diagnostics: &mut Diagnostics,
) -> Option<Hook> {
    let location = attribute_set.get(name)?.location;
    let mut hook = attribute_set.parse_arguments(name, diagnostics, parse_hook_arguments)?;
    if name == "update" && std::mem::replace(&mut hook.takes_state, true) {
        let diagnostic = Diagnostic::new(location, "`#[update]` takes only a function, which always gets the state");
        diagnostics.error(diagnostic.help("remove `, state`"));
    }
    let without_state = if name == "when" { 1 } else { 2 };
    if !hook.takes_state && count_closure_parameters(&hook.function) == Some(without_state + 1) {
        let diagnostic =
            Diagnostic::new(location, format!("this closure has a parameter that `#[{name}]` does not fill"));
        diagnostics.error(diagnostic.help(format!("for the lexer's state, write `#[{name}(…, state)]`")));
        hook.takes_state = true;
    }
    if hook.takes_state && !options.declares_state {
        let diagnostic =
            Diagnostic::new(location, format!("this `#[{name}]` needs the lexer's state, but there is none"));
        diagnostics.error(diagnostic.help("write `#[state(Type)]` before the `mod` line"));
    }
    Some(hook)
}

/// Returns `None` unless `function` is a closure whose parameters can be counted by their commas.
fn count_closure_parameters(function: &TokenStream) -> Option<usize> {
    let cursor = SyntaxCursor::new(function.clone());
    let end = (1..function.clone().into_iter().count())
        .find(|&offset| cursor.at_punct(offset, "|"))
        .filter(|_| cursor.at_punct(0, "|"))?;
    let has_generics = (1..end).any(|offset| cursor.at_punct(offset, "<"));
    (!has_generics).then(|| 1 + (1..end - 1).filter(|&offset| cursor.at_punct(offset, ",")).count())
}

/// Parses `function` or `function, state`.
fn parse_hook_arguments(cursor: &mut SyntaxCursor) -> Result<Hook, Diagnostic> {
    let (start, end) = (cursor.index, count_function_trees(cursor));
    if end == 0 {
        return Err(cursor.error_expected("a function"));
    }
    cursor.index += end;
    let function = cursor.code_since(start);
    cursor.eat(",");
    let takes_state = cursor.eat_keyword("state").is_some();
    if takes_state {
        cursor.eat(",");
    }
    cursor.expect_end(if takes_state { "`)`" } else { "`state` or `)`" })?;
    Ok(Hook { function, takes_state })
}

/// Returns the number of trees in the function. A comma that has a later `|` or `>` is inside closure parameters or
/// generic arguments; any other comma ends the function.
fn count_function_trees(cursor: &SyntaxCursor) -> usize {
    let (mut offset, mut comma) = (0, None);
    while cursor.peek(offset).is_some() {
        if cursor.at_punct(offset, "|") || cursor.at_punct(offset, ">") {
            comma = None;
        } else if cursor.at_punct(offset, ",") {
            comma.get_or_insert(offset);
        }
        offset += 1;
    }
    comma.unwrap_or(offset)
}
