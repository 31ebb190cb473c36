//! Converts ANTLR's lexer rules to patterns.

use super::escapes::{decode_literal, decode_range, decode_set};
use super::loader::{MergedGrammar, MergedRule};
use super::syntax::{Block, Element};
use crate::import::class::CharacterClass;
use crate::import::names::Names;
use crate::import::pattern::{Atom, Pattern};
use crate::import::references::ReferenceResolver;

pub struct PatternConverter<'a> {
    pub source: &'a MergedGrammar,
    pub names: &'a mut Names,
    pub resolver: ReferenceResolver,
}

impl PatternConverter<'_> {
    /// Returns the pattern of a token, and what it does not translate exactly.
    pub fn convert_token(&mut self, rule: &MergedRule) -> (Pattern, Vec<String>) {
        let name = &rule.syntax.name;
        let exact = self.convert_rule(rule).dereference().clone();
        let mut todos = std::mem::take(&mut self.resolver.todos);
        let pattern = exact.remove_inner_assertions();
        if pattern != exact {
            todos.push(format!("`{name}` no longer requires the `EOF` inside it."));
        }
        if pattern.is_lazy() && has_ordered_overlap(&pattern) {
            todos.push(format!("`{name}` is lazy, so its first alternative that matches wins, and not the longest."));
        }
        (pattern.remove_empty_match(), todos)
    }

    fn convert_rule(&mut self, rule: &MergedRule) -> Pattern {
        let name = &rule.syntax.name;
        if let Some(known) = self.resolver.enter_rule(name) {
            return known;
        }
        let block = rule.syntax.to_block().eliminate_tail_recursion(&Element::Reference(name.clone()));
        let merged = block.map_leaves(&mut |element| self.convert_element(element, rule)).merge_classes();
        let pattern = merged.map_leaves(&mut |atom| match atom {
            Atom::Class(class) if rule.ignores_case => Pattern::from_class(class.clone().fold_case()),
            _ => Pattern::Leaf(atom.clone()),
        });
        self.resolver.exit_rule(pattern, self.names.get_token_name(name), rule.ignores_case)
    }

    fn convert_element(&mut self, element: &Element, rule: &MergedRule) -> Pattern {
        match element {
            Element::Literal(text) => decode_literal(text).map_or(Pattern::NEVER, |text| Pattern::from_text(&text)),
            Element::Set(text) => Pattern::from_class(decode_set(text, &mut self.resolver.todos)),
            Element::Range(first, last) => Pattern::from_class(decode_range(first, last)),
            Element::Wildcard => Pattern::from_class(CharacterClass::any()),
            Element::Reference(name) => match self.source.find_rule(name) {
                Some(rule) => self.convert_rule(rule),
                None => Pattern::Leaf(Atom::EndOfInput),
            },
            Element::Not(block) => {
                let excluded = block.map_leaves(&mut |element| self.convert_element(element, rule)).first_characters();
                Pattern::from_class(if rule.ignores_case { excluded.fold_case() } else { excluded }.negate())
            }
            Element::Action(_) | Element::Predicate(_) => {
                self.resolver.todos.push(describe_code(element, &rule.syntax.name));
                Pattern::EMPTY
            }
            Element::Command(..) => Pattern::EMPTY,
        }
    }
}

/// Returns the TODO for an action or a predicate of the rule `rule_name`.
pub fn describe_code(element: &Element, rule_name: &str) -> String {
    let collapse = |code: &str| code.split_whitespace().collect::<Vec<_>>().join(" ");
    match element {
        Element::Predicate(code) => format!("`{rule_name}` assumes that its predicate `{}?` holds.", collapse(code)),
        Element::Action(code) => format!("`{rule_name}` does not run its action `{}`.", collapse(code)),
        _ => unreachable!("the element is code"),
    }
}

/// Whether a choice before the first lazy repetition has an alternative that can start like a later one. ANTLR takes
/// the longest match there, and a lazy pattern the first.
fn has_ordered_overlap(pattern: &Pattern) -> bool {
    let overlaps_later = |alternatives: &[Pattern], index: usize| {
        let (earlier, first) = (&alternatives[index], alternatives[index].first_characters());
        let can_extend = |later: &Pattern| match (earlier.items().first(), later.items().first()) {
            (Some(Pattern::Leaf(Atom::Text(a))), Some(Pattern::Leaf(Atom::Text(b)))) => {
                a.starts_with(b) || b.starts_with(a)
            }
            _ => first.intersects(&later.first_characters()),
        };
        alternatives[index + 1..].iter().any(|later| !(earlier.is_lazy() && later.is_lazy()) && can_extend(later))
    };
    match pattern.dereference() {
        Pattern::Choice(alternatives) => (0..alternatives.len()).any(|index| overlaps_later(alternatives, index)),
        Pattern::Sequence(items) => items.iter().find(|item| item.is_lazy()).is_some_and(has_ordered_overlap),
        _ => false,
    }
}

/// Returns the delimiters of a rule such as `COMMENT: '/*' (COMMENT | .)*? '*/';`.
pub fn find_nested_delimiters(rule: &MergedRule) -> Option<(String, String)> {
    let block = rule.syntax.to_block();
    let items: Vec<&Block> =
        block.items().iter().filter(|it| !matches!(it, Block::Leaf(Element::Command(..)))).collect();
    let [Block::Leaf(Element::Literal(open)), inside @ .., Block::Leaf(Element::Literal(close))] = &items[..] else {
        return None;
    };
    let recursion = Element::Reference(rule.syntax.name.clone());
    let elements: Vec<&Element> = inside.iter().flat_map(|item| item.leaves()).collect();
    let is_nested = elements.contains(&&recursion)
        && elements.contains(&&Element::Wildcard)
        && elements.iter().all(|&element| *element == recursion || *element == Element::Wildcard);
    decode_literal(open).zip(decode_literal(close)).filter(|(open, close)| is_nested && open != close)
}

/// Returns the text of a pattern that spells it in classes such as `[sS]`, in lower case.
pub fn find_caseless_text(pattern: &Pattern) -> Option<String> {
    let convert_item = |item: &Pattern| match (item.as_text(), item.as_class()) {
        (Some(text), _) => (text.to_lowercase() == text.to_uppercase()).then_some(text),
        (_, class) => match class?.characters().take(3).collect::<Vec<_>>()[..] {
            [upper, lower] if upper.is_ascii_uppercase() && lower == upper.to_ascii_lowercase() => Some(lower.into()),
            _ => None,
        },
    };
    pattern.items().iter().map(convert_item).collect()
}
