//! Translates ANTLR's parser rules.

use super::escapes::decode_literal;
use super::loader::{MergedGrammar, MergedRule};
use super::patterns::describe_code;
use super::syntax::{Block, Element, is_token_name};
use super::tokens::Vocabulary;
use crate::import::expression::Quantifier;
use crate::import::model::{Body, Notes, OutputAlternative, OutputGrammar, OutputRule, OutputToken, Symbol};
use crate::import::names::Names;
use crate::import::priorities::TokenScope;
use std::collections::HashMap;

/// A choice of more tokens than this gets a rule of its own.
const MAX_GROUP_SIZE: usize = 3;

struct RuleConverter<'a> {
    vocabulary: &'a mut Vocabulary,
    output: &'a mut OutputGrammar,
    names: &'a mut Names,
    /// What stands for each token type that a rule has used.
    token_types: HashMap<String, Body>,
    /// The rules for choices of tokens.
    helpers: Vec<OutputRule>,
    /// A repetition of the hidden tokens.
    hidden: Body,
}

/// Adds the rules to `output`: first one for each parser rule of `source`, in order, and then the helpers.
pub fn translate_rules(
    source: &MergedGrammar,
    vocabulary: &mut Vocabulary,
    output: &mut OutputGrammar,
    names: &mut Names,
) {
    let rules = || source.rules.iter().filter(|rule| !rule.syntax.is_lexical());
    rules().for_each(|rule| _ = names.get_rule_name(&rule.syntax.name));
    let hidden_tokens = vocabulary.hidden.iter().cloned().map(Body::Leaf).collect();
    let mut converter = RuleConverter {
        vocabulary,
        output,
        names,
        token_types: HashMap::new(),
        helpers: Vec::new(),
        hidden: Body::EMPTY,
    };
    converter.hidden = converter.create_choice("hidden", hidden_tokens, 1).repeat(Quantifier::STAR);
    let converted: Vec<OutputRule> = rules().map(|rule| converter.convert_rule(rule)).collect();
    let RuleConverter { helpers, hidden, .. } = converter;
    output.rules = converted;

    output.publish_root_rules();
    let ends_input = |rule: &OutputRule| {
        rule.alternatives.iter().all(|it| it.body.items().last() == Some(&Body::Leaf(Symbol::EndOfInput)))
    };
    output.rules.iter_mut().for_each(|rule| rule.is_public |= ends_input(rule));
    if !output.rules.iter().any(|rule| rule.is_public && ends_input(rule)) {
        output.rules[0].is_public = true;
    }
    if vocabulary.can_start_with_hidden {
        for alternative in output.rules.iter_mut().filter(|rule| rule.is_public).flat_map(|it| &mut it.alternatives) {
            alternative.body = Body::sequence([hidden.clone(), alternative.body.clone()]);
        }
    }
    output.rules.extend(helpers);
}

impl RuleConverter<'_> {
    fn convert_rule(&mut self, rule: &MergedRule) -> OutputRule {
        let name = self.names.get_rule_name(&rule.syntax.name);
        let mut notes = Notes::from_comments(rule.comments.clone());
        if rule.syntax.has_action {
            notes.add_todo(format!("`{name}` does not run its `@init` and `@after` actions."));
        }
        let mut alternatives = Vec::new();
        for source in &rule.syntax.alternatives {
            let mut alternative = OutputAlternative::new(self.convert_block(&source.block));
            let code = source.block.leaves().filter(|it| matches!(it, Element::Action(_) | Element::Predicate(_)));
            alternative.notes.add_todos(code.map(|element| describe_code(element, &name)));
            alternative.caption = source.label.clone();
            alternatives.push(alternative);
        }
        OutputRule { notes, name, alternatives, ..OutputRule::default() }
    }

    fn convert_block(&mut self, block: &Block) -> Body {
        match block {
            Block::Leaf(element) => self.convert_element(element),
            // Laziness changes only the tree of an ambiguous input.
            Block::Repeat(item, quantifier) => {
                self.convert_block(item).repeat(Quantifier { is_lazy: false, ..*quantifier })
            }
            _ => block.map_children(|child| self.convert_block(child)),
        }
    }

    fn convert_element(&mut self, element: &Element) -> Body {
        match element {
            Element::Reference(name) if name == "EOF" => Body::Leaf(Symbol::EndOfInput),
            Element::Reference(name) if !is_token_name(name) => Body::from_name(self.names.get_rule_name(name)),
            Element::Reference(_) | Element::Literal(_) => {
                self.get_token_type(element).map_or(Body::EMPTY, |name| self.convert_token_type(&name))
            }
            Element::Wildcard => self.convert_complement("any_token", &[]),
            Element::Not(block) => {
                let excluded: Vec<String> = block.leaves().filter_map(|element| self.get_token_type(element)).collect();
                self.convert_complement("other_token", &excluded)
            }
            _ => Body::EMPTY,
        }
    }

    fn get_token_type(&self, element: &Element) -> Option<String> {
        match element {
            Element::Reference(name) => Some(name.clone()),
            Element::Literal(text) => self.vocabulary.literal_types.get(&decode_literal(text)?).cloned(),
            _ => None,
        }
    }

    fn convert_token_type(&mut self, token_type: &str) -> Body {
        if !self.token_types.contains_key(token_type) {
            let tokens = self.list_tokens(|other| other == token_type);
            let body = match tokens.is_empty() {
                true => self.create_placeholder(token_type),
                false => self.create_choice(&heck::AsSnakeCase(token_type).to_string(), tokens, MAX_GROUP_SIZE),
            };
            self.token_types.insert(token_type.to_owned(), body);
        }
        self.token_types[token_type].clone()
    }

    fn convert_complement(&mut self, stem: &str, excluded: &[String]) -> Body {
        match self.list_tokens(|token_type| !excluded.iter().any(|it| it == token_type)) {
            tokens if tokens.is_empty() => self.create_placeholder(stem),
            tokens => self.create_choice(stem, tokens, MAX_GROUP_SIZE),
        }
    }

    /// Lists the visible tokens whose type passes `is_included`, each with the hidden tokens that can follow it.
    fn list_tokens(&self, is_included: impl Fn(&str) -> bool) -> Vec<Body> {
        let included = self.vocabulary.visible.iter().filter(|(token_type, _)| is_included(token_type));
        let convert = |(_, symbol): &(String, Symbol)| match self.vocabulary.before_hidden.contains(symbol) {
            true => Body::sequence([Body::Leaf(symbol.clone()), self.hidden.clone()]),
            false => Body::Leaf(symbol.clone()),
        };
        included.map(convert).collect()
    }

    fn create_choice(&mut self, stem: &str, tokens: Vec<Body>, max_group_size: usize) -> Body {
        if tokens.len() <= max_group_size {
            return Body::choice(tokens);
        }
        let choice = Body::Choice(tokens);
        if let Some(known) = self.helpers.iter().find(|rule| rule.to_body() == choice) {
            return Body::from_name(&known.name);
        }
        let name = self.names.create_name(stem);
        self.helpers.push(OutputRule::new(name.clone(), choice));
        Body::from_name(name)
    }

    fn create_placeholder(&mut self, token_type: &str) -> Body {
        let mut name = self.names.get_token_name(token_type);
        if self.output.tokens.iter().any(|token| token.symbol == Symbol::Name(name.clone())) {
            name = self.names.create_name(&name);
        }
        let todo = format!("No lexer rule passes `{token_type}` to the parser. If code produced it, define it here.");
        self.output.tokens.push(OutputToken::placeholder(&name, todo));
        self.vocabulary.scopes.push(TokenScope::default());
        Body::from_name(name)
    }
}
