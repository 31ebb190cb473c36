//! Divides a pest grammar, which has no lexer, into tokens and rules.

use super::characters::CharacterAnalysis;
use super::patterns::{PegConverter, describe_stack_use, find_nested_delimiters, rewrite_scans};
use super::source::{PestGrammar, SKIP_RULES, STACK_RULES, list_references};
use super::syntax::{Peg, PestRule, Primary};
use crate::import::expression::Quantifier;
use crate::import::model::{Body, Definition, Notes, OutputGrammar, OutputRule, OutputToken, Symbol};
use crate::import::pattern::Pattern;
use crate::import::references::{MAX_RECURSION_DEPTH, ReferenceResolver};
use heck::ToShoutySnakeCase;
use std::collections::{HashMap, HashSet};

/// A larger count in a rule is not written out.
const MAX_REPETITION_COUNT: u32 = 32;
/// Bounds the symbols to which counts expand in one item.
const MAX_EXPANDED_SIZE: usize = 1000;

pub struct PestConverter<'a> {
    pub source: &'a PestGrammar,
    pub patterns: PegConverter<'a>,
    pub output: OutputGrammar,
    /// The tokens that no rule of the source names.
    pub anonymous_tokens: HashSet<Symbol>,
    has_skip: bool,
    /// What stands for each source rule that is used.
    references: HashMap<&'a str, Body>,
    pending: Vec<&'a PestRule>,
}

impl<'a> PestConverter<'a> {
    pub fn new(source: &'a PestGrammar, output: OutputGrammar) -> Self {
        PestConverter {
            source,
            patterns: PegConverter {
                source,
                names: <_>::default(),
                resolver: ReferenceResolver::new(MAX_RECURSION_DEPTH),
            },
            output,
            anonymous_tokens: HashSet::new(),
            has_skip: SKIP_RULES.iter().any(|name| source.find_rule(name).is_some()),
            references: HashMap::new(),
            pending: Vec::new(),
        }
    }

    /// Adds a skip for each alternative of `WHITESPACE` and `COMMENT` that nests, and one for the others of each.
    pub fn convert_skips(&mut self) {
        for rule in SKIP_RULES.iter().filter_map(|name| self.source.find_rule(name)) {
            let find_nested = |peg: &Peg| match peg {
                Peg::Leaf(Primary::Reference(name)) => {
                    self.source.find_rule(name).filter(|it| find_nested_delimiters(it).is_some())
                }
                _ => None,
            };
            let mut nested: Vec<&PestRule> = rule.peg.alternatives().iter().filter_map(find_nested).collect();
            let others = Peg::choice(rule.peg.alternatives().iter().filter(|it| find_nested(it).is_none()).cloned());
            let mut skips = Vec::new();
            if find_nested_delimiters(rule).is_some() {
                nested.push(rule);
            } else if others != Peg::NEVER {
                let pattern = self.patterns.convert_peg(&others);
                let pattern = if pattern.as_class().is_some() { pattern.repeat(Quantifier::PLUS) } else { pattern };
                let name = self.patterns.names.create_name(&rule.name);
                skips.push(self.create_token(name, &pattern));
            }
            skips.extend(nested.into_iter().filter_map(|rule| self.create_nested_token(rule)));
            self.output.tokens.extend(skips.into_iter().map(|token| OutputToken { is_skip: true, ..token }));
        }
    }

    /// Converts the `entry_points` and all rules that they use, in the order of the source.
    pub fn convert_rules(&mut self, entry_points: &[&'a PestRule]) {
        let mut converted = HashMap::new();
        for &rule in entry_points {
            let reference = self.convert_reference(rule);
            if self.is_token(rule) {
                converted.insert(&rule.name, OutputRule::new(self.patterns.names.get_rule_name(&rule.name), reference));
            }
        }
        while let Some(rule) = self.pending.pop() {
            converted.insert(&rule.name, self.convert_rule(rule));
        }
        for (source, comments) in &self.source.rules {
            let Some(mut rule) = converted.remove(&source.name) else { continue };
            rule.notes.comments.clone_from(comments);
            rule.is_public = entry_points.iter().any(|entry| entry.name == source.name);
            let is_silent = |rule: &PestRule| rule.modifier == "_";
            let is_on_silent_cycle =
                self.source.collect_references(&source.peg, is_silent).contains(source.name.as_str());
            if rule.is_public {
                rule.notes.add_todos(self.check_entry_point(source, &rule.name));
            } else if is_silent(source) && !is_on_silent_cycle {
                rule.attributes.push("inline".to_owned());
            }
            self.output.rules.push(rule);
        }
    }

    fn check_entry_point(&self, rule: &PestRule, name: &str) -> Vec<String> {
        let is_reference =
            |peg: Option<&Peg>, name: &str| matches!(peg, Some(Peg::Leaf(Primary::Reference(it))) if it == name);
        let alternatives = || rule.peg.alternatives().iter().map(Peg::items);
        let mut todos = Vec::new();
        if self.has_skip && !alternatives().all(|items| is_reference(items.first(), "SOI")) {
            todos.push(format!("`{name}` has no `SOI`, so pest skips nothing before it. This rule does."));
        }
        if !alternatives().all(|items| is_reference(items.last(), "EOI")) {
            todos.push(format!(
                "`{name}` has no `EOI`, so pest ignores the text after it. For that, call `{name}::prefix`."
            ));
        }
        todos
    }

    fn convert_rule(&mut self, rule: &PestRule) -> OutputRule {
        let name = self.patterns.names.get_rule_name(&rule.name);
        let mut notes = Notes::default();
        if self.has_skip && ["@", "$"].contains(&rule.modifier.as_str()) {
            notes.add_todo(format!(
                "`{name}` is atomic in pest, but skips text here. Give its tokens `#[no_skip]` or `#[adjacent]`."
            ));
        }
        let mut alternatives = Vec::new();
        for alternative in rule.peg.alternatives() {
            let is_unused =
                || self.source.rules.iter().all(|(it, _)| !list_references(&it.peg).contains(&rule.name.as_str()));
            let items = alternative.items().strip_prefix(&[Peg::Leaf(Primary::Reference("SOI".to_owned()))]);
            let peg =
                items.filter(|_| is_unused()).map_or_else(|| alternative.clone(), |it| Peg::sequence(it.to_vec()));
            alternatives.push(self.convert_peg(&peg, &name, &mut notes));
        }
        OutputRule { notes, ..OutputRule::new(name, Body::choice(alternatives)) }
    }

    /// Whether `rule` becomes one token: if it is atomic, or if nothing is skipped in it and it has no child nodes.
    fn is_token(&mut self, rule: &PestRule) -> bool {
        let references = self.source.collect_references(&rule.peg, |_| true);
        let used_rules = || references.iter().filter_map(|name| self.source.find_rule(name));
        let is_atomic = used_rules().all(|it| it.modifier != "!");
        let is_regular = is_atomic && !used_rules().any(|it| self.source.is_recursive(it));
        match rule.modifier.as_str() {
            "@" if find_nested_delimiters(rule).is_some() => true,
            "@" if self.has_skip => is_atomic,
            "@" => is_regular,
            "$" if self.has_skip => is_regular,
            _ => self.is_pattern(&rule.peg),
        }
    }

    /// Whether `peg` becomes one pattern in a rule. Literals stay literals.
    fn is_pattern(&mut self, peg: &Peg) -> bool {
        let is_opaque = |name: &str| match self.source.find_rule(name) {
            Some(rule) => rule.modifier != "_" || self.source.is_recursive(rule),
            None => ["SOI", "EOI"].contains(&name) || STACK_RULES.contains(&name),
        };
        if self.source.collect_references(peg, |rule| rule.modifier == "_").into_iter().any(is_opaque) {
            return false;
        }
        let pattern = self.patterns.convert_peg(peg);
        self.patterns.resolver.todos.clear();
        let is_literals = peg.leaves().all(|primary| matches!(primary, Primary::Text(_)));
        let has_text = pattern.remove_assertions() != Pattern::EMPTY;
        match peg {
            Peg::Leaf(Primary::CaselessText(_)) => true,
            Peg::Leaf(Primary::Reference(name)) if self.source.find_rule(name).is_none() => true,
            _ => has_text && !is_literals && (!self.has_skip || pattern.as_class().is_some()),
        }
    }

    fn convert_reference(&mut self, rule: &'a PestRule) -> Body {
        if !self.references.contains_key(rule.name.as_str()) {
            let body = if !self.is_token(rule) {
                self.pending.push(rule);
                Body::from_name(self.patterns.names.get_rule_name(&rule.name))
            } else if let Some(token) = self.create_nested_token(rule) {
                self.add_token(token, false)
            } else {
                let pattern = self.patterns.convert_rule(rule).dereference().clone();
                let name = self.patterns.names.get_token_name(&rule.name);
                let token = self.create_token(name, &pattern);
                self.add_token(token, pattern.is_nullable())
            };
            self.references.insert(&rule.name, body);
        }
        self.references[rule.name.as_str()].clone()
    }

    fn convert_peg(&mut self, peg: &Peg, rule_name: &str, notes: &mut Notes) -> Body {
        match peg {
            Peg::Leaf(Primary::Reference(name)) if let Some(rule) = self.source.find_rule(name) => {
                self.convert_reference(rule)
            }
            Peg::Leaf(Primary::Text(text)) => self.add_token(OutputToken::from_literal(text), false),
            _ if self.is_pattern(peg) => {
                let pattern = self.patterns.convert_peg(peg);
                let stem = match peg {
                    Peg::Leaf(Primary::CaselessText(word)) if word.contains(char::is_alphabetic) => {
                        word.to_shouty_snake_case()
                    }
                    _ => format!("{}_TEXT", rule_name.to_uppercase()),
                };
                let name = self.patterns.names.create_name(&stem);
                let token = self.create_token(name, &pattern);
                let is_same =
                    |it: &&OutputToken| self.anonymous_tokens.contains(&it.symbol) && it.definition == token.definition;
                let token = self.output.tokens.iter().find(is_same).cloned().unwrap_or(token);
                self.anonymous_tokens.insert(token.symbol.clone());
                self.add_token(token, pattern.is_nullable())
            }
            Peg::Leaf(Primary::Push(peg)) => self.convert_peg(peg, rule_name, notes),
            Peg::Leaf(Primary::Reference(name)) => match name.as_str() {
                "EOI" => Body::Leaf(Symbol::EndOfInput),
                "DROP" => Body::EMPTY,
                "SOI" => {
                    notes.add_todo(format!("`{rule_name}` no longer requires the start of input."));
                    Body::EMPTY
                }
                _ => {
                    notes.add_todo(describe_stack_use(name));
                    self.convert_peg(&self.source.get_pushed(), rule_name, notes)
                }
            },
            Peg::Leaf(Primary::Predicate { peg, is_negated }) => {
                let subject = list_references(peg).first().map(|name| format!(" on `{name}`")).unwrap_or_default();
                let operator = if *is_negated { '!' } else { '&' };
                notes.add_todo(format!(
                    "A predicate `{operator}`{subject} is omitted from `{rule_name}`, since rules have no lookahead."
                ));
                Body::EMPTY
            }
            Peg::Leaf(_) => Body::NEVER,
            Peg::Repeat(item, quantifier) => {
                let item = self.convert_peg(item, rule_name, notes);
                expand_count(item.clone(), *quantifier).unwrap_or_else(|| {
                    notes.add_todo(format!("`{rule_name}` no longer checks the count `{quantifier}`."));
                    item.repeat(Quantifier::new(quantifier.min.min(1), None))
                })
            }
            _ => peg.map_children(|child| self.convert_peg(child, rule_name, notes)),
        }
    }

    fn create_nested_token(&mut self, rule: &PestRule) -> Option<OutputToken> {
        let (open, close) = find_nested_delimiters(rule)?;
        let name = self.patterns.names.create_name(&rule.name.to_uppercase());
        let token = OutputToken::new(Symbol::Name(name), Definition::Literal(open.to_owned()));
        Some(OutputToken { attributes: vec![format!("nested({close:?})")], ..token })
    }

    /// Creates a token for the non-empty matches of `pattern`, with the TODOs of its conversion.
    fn create_token(&mut self, name: String, pattern: &Pattern) -> OutputToken {
        let mut todos = std::mem::take(&mut self.patterns.resolver.todos);
        let rewritten = rewrite_scans(pattern, true);
        let supported = rewritten.remove_inner_assertions();
        if supported != rewritten {
            todos.push(format!(
                "A predicate inside `{name}` is omitted, since a pattern has lookahead only at its end."
            ));
        } else if !CharacterAnalysis::default().is_order_independent(&supported) {
            todos.push(format!(
                "pest commits to the first choice in `{name}` that matches. This pattern may match more text."
            ));
        }
        let mut token = OutputToken::new(Symbol::Name(name), Definition::from_pattern(supported.remove_empty_match()));
        token.notes.add_todos(todos);
        token
    }

    /// Declares `token` unless it is known, and returns what stands for it in a rule.
    fn add_token(&mut self, token: OutputToken, is_optional: bool) -> Body {
        let body = match token.definition == Definition::from_pattern(Pattern::NEVER) {
            true => Body::NEVER,
            false => Body::Leaf(token.symbol.clone()),
        };
        if body != Body::NEVER && self.output.tokens.iter().all(|known| known.symbol != token.symbol) {
            self.output.tokens.push(token);
        }
        if is_optional { body.repeat(Quantifier::OPTIONAL) } else { body }
    }
}

/// Writes out a counted repetition, which rules do not have. Returns `None` if it is too large.
fn expand_count(item: Body, quantifier: Quantifier) -> Option<Body> {
    let count = quantifier.max.unwrap_or(quantifier.min).max(quantifier.min);
    match quantifier {
        Quantifier::OPTIONAL | Quantifier::STAR | Quantifier::PLUS => Some(item.repeat(quantifier)),
        _ if quantifier.max == Some(0) => Some(Body::EMPTY),
        _ if count > MAX_REPETITION_COUNT || item.leaves().count() * count as usize > MAX_EXPANDED_SIZE => None,
        _ => {
            let all = Body::sequence([item.clone(), expand_count(item, quantifier.decrement())?]);
            Some(if quantifier.min == 0 { all.repeat(Quantifier::OPTIONAL) } else { all })
        }
    }
}
