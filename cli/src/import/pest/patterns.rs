//! Converts pest's expressions to patterns, as if they were atomic.

use super::source::{PestGrammar, STACK_RULES, find_builtin};
use super::syntax::{Peg, PestRule, Primary};
use crate::import::class::CharacterClass;
use crate::import::expression::Quantifier;
use crate::import::names::Names;
use crate::import::pattern::{Atom, Pattern};
use crate::import::references::ReferenceResolver;

pub struct PegConverter<'a> {
    pub source: &'a PestGrammar,
    pub names: Names,
    pub resolver: ReferenceResolver,
}

pub fn describe_stack_use(name: &str) -> String {
    format!("`{name}` does not use pest's stack, and matches whatever a `PUSH` can. Use `#[extend]` or `#[state]`.")
}

impl PegConverter<'_> {
    pub fn convert_rule(&mut self, rule: &PestRule) -> Pattern {
        if let Some(known) = self.resolver.enter_rule(&rule.name) {
            return known;
        }
        if rule.modifier == "!" {
            self.resolver.todos.push(format!("`{}` is inside a token here, so nothing is skipped in it.", rule.name));
        }
        let pattern = self.convert_peg(&rule.peg);
        self.resolver.exit_rule(pattern, self.names.get_token_name(&rule.name), false)
    }

    pub fn convert_peg(&mut self, peg: &Peg) -> Pattern {
        match peg {
            Peg::Leaf(primary) => self.convert_primary(primary),
            Peg::Sequence(_) => fold_lookaheads(peg.map_children(|item| self.convert_peg(item)).items()),
            _ => peg.map_children(|child| self.convert_peg(child)).merge_classes(),
        }
    }

    fn convert_primary(&mut self, primary: &Primary) -> Pattern {
        match primary {
            Primary::Text(text) => Pattern::from_text(text),
            Primary::CaselessText(text) => Pattern::Leaf(Atom::CaselessText(text.clone())),
            Primary::Range(first, last) => {
                Pattern::from_class(CharacterClass::from_range((*first).into(), (*last).into()))
            }
            Primary::Push(peg) => self.convert_peg(peg),
            Primary::Predicate { peg, is_negated } => {
                Pattern::Leaf(Atom::Lookahead { pattern: Box::new(self.convert_peg(peg)), is_negated: *is_negated })
            }
            Primary::Reference(name) => match name.as_str() {
                _ if let Some(rule) = self.source.find_rule(name) => self.convert_rule(rule),
                "EOI" => Pattern::Leaf(Atom::EndOfInput),
                "DROP" => Pattern::EMPTY,
                _ if STACK_RULES.contains(&name.as_str()) => {
                    self.resolver.todos.push(describe_stack_use(name));
                    self.convert_peg(&self.source.get_pushed())
                }
                _ => find_builtin(name).unwrap_or_else(|| {
                    self.resolver.todos.push(format!("`{name}` inside a token is omitted."));
                    Pattern::EMPTY
                }),
            },
        }
    }
}

/// Merges each lookahead for one character into the class that follows it, so that `!"a" ~ ANY` becomes `[^a]`.
fn fold_lookaheads(items: &[Pattern]) -> Pattern {
    let mut reversed: Vec<Pattern> = Vec::new();
    for item in items.iter().rev() {
        if let Pattern::Leaf(Atom::Lookahead { pattern, is_negated }) = item
            && let Some(examined) = find_deciding_class(pattern)
            && let Some(next) = reversed.last().and_then(Pattern::as_class)
        {
            reversed.pop();
            reversed.push(Pattern::from_class(next.subtract(&if *is_negated { examined } else { examined.negate() })));
        } else {
            reversed.push(item.clone());
        }
    }
    Pattern::sequence(reversed.into_iter().rev())
}

/// Returns the first characters of `pattern`, if it matches wherever one of them comes next.
pub fn find_deciding_class(pattern: &Pattern) -> Option<CharacterClass> {
    let alternatives = pattern.dereference().alternatives();
    let class =
        alternatives.iter().filter_map(Pattern::as_class).fold(CharacterClass::empty(), |all, it| all.union(&it));
    let is_decided = !pattern.is_nullable() && pattern.first_characters().subtract(&class).is_empty();
    is_decided.then_some(class)
}

/// Rewrites `(!end ~ ANY)*` at the end of a token, with or without a following `end`, as a lazy repetition.
pub fn rewrite_scans(pattern: &Pattern, is_whole_token: bool) -> Pattern {
    let find_scan = |item: &Pattern| {
        if let Pattern::Repeat(iteration, quantifier) = item
            && (*quantifier == Quantifier::STAR || *quantifier == Quantifier::PLUS && is_whole_token && item == pattern)
            && let [Pattern::Leaf(Atom::Lookahead { pattern: end, is_negated: true }), any] = iteration.items()
            && any.as_class() == Some(CharacterClass::any())
        {
            return Some(((**end).clone(), any.clone().repeat(Quantifier { is_lazy: true, ..Quantifier::STAR })));
        }
        None
    };
    let append = |head: &[Pattern], tail: &[Pattern]| Pattern::sequence([head, tail].concat());
    match pattern.items() {
        [head @ .., scan, last]
            if let Some((end, lazy)) = find_scan(scan)
                && end == *last =>
        {
            append(head, &[lazy, end])
        }
        [head @ .., scan] if let Some((end, lazy)) = find_scan(scan) => {
            let end = Box::new(Pattern::choice([end, Pattern::Leaf(Atom::EndOfInput)]));
            append(head, &[lazy, Pattern::Leaf(Atom::Lookahead { pattern: end, is_negated: false })])
        }
        [Pattern::Choice(_) | Pattern::Repeat(_, Quantifier::OPTIONAL)] => {
            pattern.map_children(|it| rewrite_scans(it, false))
        }
        [head @ .., last] if !head.is_empty() => append(head, &[rewrite_scans(last, false)]),
        _ => pattern.clone(),
    }
}

/// Returns the delimiters of a rule such as `comment = { "/*" ~ (comment | !"*/" ~ ANY)* ~ "*/" }`.
pub fn find_nested_delimiters(rule: &PestRule) -> Option<(&str, &str)> {
    let [Peg::Leaf(Primary::Text(open)), Peg::Repeat(inside, Quantifier::STAR), last] = rule.peg.items() else {
        return None;
    };
    let Peg::Leaf(Primary::Text(close)) = last else { return None };
    let refer = |name: &str| Peg::Leaf(Primary::Reference(name.to_owned()));
    let not_close = Peg::Leaf(Primary::Predicate { peg: Box::new(last.clone()), is_negated: true });
    let expected = Peg::choice([refer(&rule.name), Peg::sequence([not_close, refer("ANY")])]);
    (**inside == expected && open != close).then_some((open, close))
}
