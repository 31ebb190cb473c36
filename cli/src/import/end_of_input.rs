//! Translates the end of input as a symbol, which Boxwood does not have: an entry point always takes the whole input.

use super::analysis::{list_validation_errors, resolve_grammar};
use super::model::{Body, Definition, OutputGrammar, OutputToken, Symbol};
use super::names::Names;
use std::collections::{HashMap, HashSet};

const GUARD: &str = "when(|m| m.peek(4).is_empty())";

/// Removes each [`Symbol::EndOfInput`] that nothing can follow, and replaces the others with an empty token.
/// That token gets a guard only if `allows_hooks`.
pub fn translate(grammar: &mut OutputGrammar, names: &mut Names, allows_hooks: bool) {
    let followed = list_followed_rules(grammar);
    for rule in grammar.rules.iter_mut().filter(|rule| !followed.contains(&rule.name)) {
        for alternative in &mut rule.alternatives {
            alternative.body = map_symbols(&alternative.body, true, &mut |symbol, is_last| match symbol {
                Symbol::EndOfInput if is_last => Body::EMPTY,
                _ => Body::Leaf(symbol.clone()),
            });
        }
    }
    if !grammar.list_used_symbols().contains(&Symbol::EndOfInput) {
        return;
    }
    let name = names.create_name("EOF");
    let mut token = OutputToken::new(Symbol::Name(name.clone()), Definition::Empty);
    match allows_hooks {
        true => token.attributes.push(GUARD.to_owned()),
        false => token.notes.add_todo(format!(
            "`{name}` also matches before the end of input, where no other token does. `#[{GUARD}]` prevents that, \
             but `boxwood parse` runs no guard."
        )),
    }
    let mut with_token = grammar.clone();
    with_token.tokens.push(token);
    replace_end_of_input(&mut with_token, &Body::from_name(name));
    let errors = resolve_grammar(&with_token).map(|resolved| list_validation_errors(&resolved)).unwrap_or_default();
    if errors.iter().any(|message| message.contains("empty token")) {
        for rule in grammar.rules.iter_mut().filter(|rule| rule.list_symbols().contains(&Symbol::EndOfInput)) {
            rule.notes
                .add_todo(format!("`{}` no longer requires the end of input, since a loop repeats it.", rule.name));
        }
        replace_end_of_input(grammar, &Body::EMPTY);
    } else {
        *grammar = with_token;
    }
}

fn replace_end_of_input(grammar: &mut OutputGrammar, replacement: &Body) {
    for alternative in grammar.alternatives_mut() {
        alternative.body = alternative.body.map_leaves(&mut |symbol| match symbol {
            Symbol::EndOfInput => replacement.clone(),
            _ => Body::Leaf(symbol.clone()),
        });
    }
}

/// Returns the names of the rules that a symbol can follow.
fn list_followed_rules(grammar: &OutputGrammar) -> HashSet<String> {
    let mut pending = Vec::new();
    let mut last_names: HashMap<&str, Vec<String>> = HashMap::new();
    for rule in &grammar.rules {
        map_symbols(&rule.to_body(), true, &mut |symbol, is_last| {
            if let Symbol::Name(name) = symbol {
                if is_last { last_names.entry(&rule.name).or_default() } else { &mut pending }.push(name.clone());
            }
            Body::EMPTY
        });
    }
    let mut followed = HashSet::new();
    while let Some(name) = pending.pop() {
        pending.extend(last_names.remove(name.as_str()).unwrap_or_default());
        followed.insert(name);
    }
    followed
}

/// Replaces each symbol of `body`. The second argument of `convert` is whether nothing follows the symbol.
fn map_symbols(body: &Body, is_last: bool, convert: &mut impl FnMut(&Symbol, bool) -> Body) -> Body {
    match body {
        Body::Leaf(symbol) => convert(symbol, is_last),
        Body::Sequence(items) => Body::sequence(
            items.iter().enumerate().map(|(index, it)| map_symbols(it, is_last && index + 1 == items.len(), convert)),
        ),
        Body::Repeat(item, quantifier) => {
            map_symbols(item, is_last && quantifier.max == Some(1), convert).repeat(*quantifier)
        }
        Body::Choice(_) => body.map_children(|alternative| map_symbols(alternative, is_last, convert)),
    }
}
