//! Translates LALRPOP's nonterminals. Labels make Boxwood pick the values that LALRPOP selects.

use super::rust_text::{list_cfg_attributes, qualify_paths};
use super::syntax::{Nonterminal, Production, Term};
use super::terminals::format_tuple;
use super::types::{TypeTable, list_selection};
use crate::failure::Failure;
use crate::import::code::{Language, dedent, list_code_spans};
use crate::import::model::{Body, Notes, OutputAlternative, OutputRule, Symbol};
use crate::import::names::Names;
use crate::import::source_file::SourceFile;
use std::collections::HashSet;

/// The function in the output that runs a `=>?` action.
pub const FALLIBLE_FUNCTION: &str = "run_fallible";

pub struct NonterminalConverter<'a> {
    pub file: &'a SourceFile,
    pub types: TypeTable<'a>,
    pub names: &'a mut Names,
    pub rules: Vec<OutputRule>,
    /// The terminals whose value is used.
    pub with_value: HashSet<Term>,
}

impl NonterminalConverter<'_> {
    pub fn convert_nonterminal(&mut self, source: &Nonterminal) -> Result<(), Failure> {
        let index = self.rules.len();
        let value_type = self.types.types.get(source.name.as_str()).cloned();
        let has_value = value_type.as_deref() != Some("()");
        let convert = |production| self.convert_production(production, source, has_value);
        let alternatives = source.alternatives.iter().map(convert).collect::<Result<Vec<_>, _>>()?;
        let create_error =
            |problem| self.file.create_error(source.span.clone(), format!("`{}` {problem}", source.name.trim()));
        let value_type = value_type.ok_or_else(|| create_error("needs a type, since none can be inferred"))?;
        if alternatives.is_empty() {
            return Err(create_error("has no alternative"));
        }
        let mut attributes = list_cfg_attributes(&source.attributes);
        if !source.is_public && source.attributes.iter().any(|attribute| attribute == "inline") {
            attributes.push("inline".to_owned());
        }
        let rule = OutputRule {
            notes: Notes::from_comments(self.file.list_comments_before(source.span.start)),
            attributes,
            is_public: source.is_public,
            name: self.names.get_rule_name(&source.name),
            parameters: source.parameters.clone(),
            value_type: has_value.then_some(value_type),
            alternatives,
        };
        self.rules.insert(index, rule);
        Ok(())
    }

    fn convert_production(
        &mut self,
        production: &Production,
        owner: &Nonterminal,
        has_value: bool,
    ) -> Result<OutputAlternative, Failure> {
        let mut terms = production.terms.clone();
        let mut code = production.action.as_deref().map(|code| dedent(&qualify_paths(code)));
        if let Some(marker) = code.take_if(|code| code == "@L" || code == "@R") {
            terms.push(Term::Selected(Box::new(if marker == "@L" { Term::Start } else { Term::End })));
        }
        let has_error = terms.iter().any(|term| term.list_descendants().contains(&&Term::Error));
        let has_bindings = terms.iter().any(|term| matches!(term, Term::Bound(..)));
        if has_value && has_error {
            code.get_or_insert_with(|| "(<>)".to_owned());
        }
        let mut alternative = OutputAlternative::new(Body::EMPTY);
        alternative.attributes = list_cfg_attributes(&production.attributes);
        alternative.notes.comments = self.file.list_comments_before(production.offset);
        let Some(code) = code else {
            alternative.body = self.convert_sequence(&terms, owner, has_value)?;
            return Ok(alternative);
        };

        let mut variables = Names::default();
        list_code_spans(&code, Language::Rust).for_each(|span| variables.reserve(&code[span]));
        let (mut items, mut values, mut statements) = (Vec::new(), Vec::new(), String::new());
        for (term, is_selected) in terms.iter().zip(list_selection(&terms)) {
            let label = match term {
                Term::Bound(pattern, _) if pattern.starts_with('(') => {
                    let label = variables.create_name("tuple");
                    statements += &format!("let {pattern} = {label};\n");
                    values.push(pattern.replace("mut ", "").replace(['(', ')'], ""));
                    Some(label)
                }
                Term::Bound(pattern, _) => {
                    values.push(pattern.trim_start_matches("mut ").to_owned());
                    Some(pattern.clone())
                }
                _ if is_selected && !has_bindings && code.contains("<>") => {
                    values.push(variables.create_name("value"));
                    values.last().cloned()
                }
                _ => None,
            };
            if let (Some(label), [Term::Error] | [], true) =
                (&label, term.children(), term.list_descendants().contains(&&Term::Error))
            {
                let name = label.trim_start_matches("mut ");
                statements += &format!(
                    "let {label} = lalrpop_util::ErrorRecovery {{\n    \
                     error: lalrpop_util::ParseError::InvalidToken {{ location: {name}.start }},\n    \
                     dropped_tokens: Vec::new(),\n}};\n"
                );
            }
            items.extend(self.convert_item(term, label, owner, false)?);
        }
        if has_error {
            let name = self.names.get_rule_name(&owner.name);
            alternative.notes.add_todo(format!(
                "`@error` in `{name}` applies only in `recover`, which returns the errors. The action gets only a location."
            ));
        }
        alternative.body = Body::Sequence(items);
        alternative.action = Some(statements + &convert_code(&code, &values));
        Ok(alternative)
    }

    /// Converts a sequence without an action. If `needs_value`, Boxwood picks from it what LALRPOP selects.
    fn convert_sequence(&mut self, terms: &[Term], owner: &Nonterminal, needs_value: bool) -> Result<Body, Failure> {
        let selection = list_selection(terms);
        let is_default = |(term, &is_selected): (&Term, &bool)| self.is_picked_by_default(term) == Some(is_selected);
        let is_alone = matches!(terms, [only] if !only.is_marker());
        let needs_labels = needs_value && !is_alone && !terms.iter().zip(&selection).all(is_default);
        let (mut items, mut labels) = (Vec::new(), Names::default());
        for (term, is_selected) in terms.iter().zip(selection) {
            let label = (needs_labels && is_selected).then(|| labels.create_name("value"));
            items.extend(self.convert_item(term, label, owner, needs_value && is_selected)?);
        }
        Ok(if items.len() == 1 && !needs_labels { items.remove(0) } else { Body::Sequence(items) })
    }

    /// Whether Boxwood picks `term` where no item has a label, or `None` if that is not certain.
    fn is_picked_by_default(&self, term: &Term) -> Option<bool> {
        match term {
            Term::Name(name) | Term::Macro(name, _) if let Some(value_type) = self.types.types.get(name.as_str()) => {
                Some(value_type != "()")
            }
            Term::Selected(item) | Term::Bound(_, item) | Term::Repeat(item, _) => self.is_picked_by_default(item),
            _ => Some(self.types.terminals.terminals.get(term)?.has_value),
        }
    }

    /// Returns `None` for a marker without a label, which has no effect.
    fn convert_item(
        &mut self,
        term: &Term,
        label: Option<String>,
        owner: &Nonterminal,
        needs_value: bool,
    ) -> Result<Option<Body>, Failure> {
        let body = self.convert_term(term, owner, needs_value || label.is_some())?;
        Ok(match label {
            Some(label) => Some(Body::Leaf(Symbol::Labelled(label, Box::new(body)))),
            None => (!term.is_marker()).then_some(body),
        })
    }

    fn convert_term(&mut self, term: &Term, owner: &Nonterminal, needs_value: bool) -> Result<Body, Failure> {
        let is_nonterminal = |name: &str| self.types.nonterminals.contains_key(name);
        Ok(match term {
            Term::Name(name) if owner.parameters.contains(name) => Body::from_name(name),
            Term::Name(name) if is_nonterminal(name) => Body::from_name(self.names.get_rule_name(name)),
            Term::Macro(name, arguments) if is_nonterminal(name) => {
                let arguments =
                    arguments.iter().map(|it| self.convert_term(it, owner, true)).collect::<Result<_, _>>()?;
                Body::Leaf(Symbol::Instance(self.names.get_rule_name(name), arguments))
            }
            Term::Name(name) | Term::Literal(name) | Term::Regex(name) | Term::Macro(name, _) => {
                let Some(terminal) = self.types.terminals.terminals.get(term) else {
                    let message = format!("`{}` uses `{name}`, which is not defined", owner.name.trim());
                    return Err(self.file.create_error(owner.span.clone(), message));
                };
                self.with_value.extend(needs_value.then(|| term.clone()));
                Body::choice(terminal.symbols.iter().cloned().map(Body::Leaf))
            }
            Term::Group(terms) if needs_value && terms.iter().any(Term::is_marker) => {
                self.extract_group(terms, owner)?
            }
            Term::Group(terms) => self.convert_sequence(terms, owner, needs_value)?,
            Term::Repeat(item, quantifier) => {
                Body::Repeat(Box::new(self.convert_term(item, owner, needs_value)?), *quantifier)
            }
            Term::Selected(item) | Term::Bound(_, item) => self.convert_term(item, owner, needs_value)?,
            Term::Start => Body::from_name("@start"),
            Term::End => Body::from_name("@end"),
            Term::Error => Body::from_name("@error"),
        })
    }

    /// Moves a group into an inline rule, since a marker cannot stand in a group.
    fn extract_group(&mut self, terms: &[Term], owner: &Nonterminal) -> Result<Body, Failure> {
        let stem = self.names.get_rule_name(&owner.name) + "_part";
        let name = self.names.create_name(&stem);
        let rule = OutputRule {
            attributes: vec!["inline".to_owned()],
            parameters: owner.parameters.clone(),
            value_type: self.types.infer_sequence(terms, &owner.parameters),
            ..OutputRule::new(name.clone(), self.convert_sequence(terms, owner, true)?)
        };
        self.rules.push(rule);
        Ok(match &owner.parameters[..] {
            [] => Body::from_name(name),
            parameters => Body::Leaf(Symbol::Instance(name, parameters.iter().map(Body::from_name).collect())),
        })
    }
}

/// Converts all that follows a `=>` to the inside of a block. `values` are the variables that `<>` stands for.
fn convert_code(code: &str, values: &[String]) -> String {
    let code = match code.matches("<>").count() {
        _ if code == "(<>)" => format_tuple(values),
        count if count > 1 && count == values.len() => {
            values.iter().fold(code.to_owned(), |code, value| code.replacen("<>", value, 1))
        }
        _ => code.replace("<>", &values.join(", ")),
    };
    let words: Vec<_> = list_code_spans(&code, Language::Rust).collect();
    let enclose = |code: &str| {
        if code.lines().last().is_some_and(|it| it.contains("//")) { format!("{code}\n") } else { code.to_owned() }
    };
    if let Some(fallible) = code.strip_prefix('?') {
        return format!("{FALLIBLE_FUNCTION}(|| {})?", enclose(fallible.trim_start()));
    } else if words.iter().any(|span| &code[span.clone()] == "return") {
        // In Boxwood, `return` takes a `Result`.
        return format!("(|| {})()", enclose(&code));
    }
    let mut depth = 0;
    let closes_first_brace = |span: &&std::ops::Range<usize>| {
        depth += i64::from(&code[(*span).clone()] == "{") - i64::from(&code[(*span).clone()] == "}");
        depth == 0
    };
    match words.iter().find(closes_first_brace) {
        Some(span) if code.starts_with('{') && span.end == code.len() => dedent(&code[1..span.start]),
        _ => code,
    }
}
