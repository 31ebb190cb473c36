//! Finds an alternative that is written twice.
//!
//! It is not enough that other alternatives match the same inputs: `e e` and `"-" e` match everything that `e "-" e`
//! does, with a different meaning.

use crate::grammar::{Alternative, AlternativeId, Expr, Grammar, Item, Symbol};
use crate::lr::Bnf;
use crate::search::counterexample::Counterexample;
use crate::syntax::Ending;

/// An alternative that matches the same children as an earlier one.
pub struct Duplicate {
    pub copy: AlternativeId,
    pub original: AlternativeId,
    /// Whether `original` is the recursive case of a list, such as `list item`, and `copy` is `item` in a rule that
    /// also has an empty alternative.
    pub is_list_of_one: bool,
}

/// Checks the two alternatives at which the derivations of `example` diverge. If they are equal, the later is the copy.
pub fn propose(grammar: &Grammar, bnf: &Bnf, example: &Counterexample) -> Option<Duplicate> {
    let [one, other] = example.top_alternatives(bnf);
    let (earlier, later) = (one?.min(other?), one?.max(other?));
    let rule = grammar.alternatives[earlier].rule;
    // Removing it from a rule with parameters would change the other instances too.
    if earlier == later || grammar.alternatives[later].rule != rule || grammar.rules[rule].is_instance() {
        return None;
    }
    if describe_semantics(grammar, &grammar.alternatives[earlier])
        == describe_semantics(grammar, &grammar.alternatives[later])
    {
        return Some(Duplicate { copy: later, original: earlier, is_list_of_one: false });
    }
    let mut orders = [(earlier, later), (later, earlier)].into_iter();
    let (copy, original) = orders.find(|&(copy, step)| is_list_of_one(grammar, copy, step))?;
    Some(Duplicate { copy, original, is_list_of_one: true })
}

/// Returns the text of the items of `alternative`, and that of its action or builder.
fn describe_semantics(grammar: &Grammar, alternative: &Alternative) -> (String, String) {
    let ending = match &alternative.ending {
        Ending::Nothing => String::new(),
        Ending::Action(action) => action.to_string(),
        Ending::Builder(name) => name.to_string(),
    };
    (format_items(grammar, &alternative.items), ending)
}

fn format_items(grammar: &Grammar, items: &[Item]) -> String {
    grammar.format_with_labels(&Expr::Group(vec![items.to_vec()]))
}

fn is_list_of_one(grammar: &Grammar, copy: AlternativeId, step: AlternativeId) -> bool {
    let rule = grammar.alternatives[step].rule;
    let is_list = |item: &Item| matches!(item.expr, Expr::Symbol(symbol) if symbol == Symbol::Rule(rule));
    let element = match &grammar.alternatives[step].items[..] {
        [list, element @ ..] | [element @ .., list] if is_list(list) => element,
        _ => return false,
    };
    let all = &grammar.rules[rule].alternatives;
    format_items(grammar, element) == format_items(grammar, &grammar.alternatives[copy].items)
        && !element.iter().any(is_list)
        && all.iter().any(|&id| grammar.format_alternative(id) == "()")
        // An action may treat a list of one as a case of its own.
        && all.iter().all(|&id| matches!(grammar.alternatives[id].ending, Ending::Nothing))
}

/// Returns `grammar` without `alternative`. It moves to an unused rule, so that all ids stay valid.
pub fn apply(grammar: &Grammar, alternative: AlternativeId) -> Grammar {
    let mut changed = grammar.clone();
    let rule = grammar.alternatives[alternative].rule;
    changed.rules[rule].alternatives.retain(|&other| other != alternative);
    let unused = crate::grammar::Rule { alternatives: vec![alternative], ..grammar.rules[rule].clone() };
    changed.alternatives[alternative].rule = changed.rules.push(unused);
    changed
}
