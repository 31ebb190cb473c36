//! Infers the types that a LALRPOP grammar omits, since a Boxwood rule without a type has no value.

use super::rust_text::qualify_paths;
use super::syntax::{Nonterminal, Term, parser};
use super::terminals::{TerminalTable, format_tuple};
use crate::import::code::replace_words;
use crate::import::expression::Quantifier;
use std::collections::HashMap;

/// Bounds the length of an inferred type, which can double with each nonterminal.
const MAX_TYPE_LEN: usize = 10_000;

pub struct TypeTable<'a> {
    pub terminals: &'a TerminalTable,
    pub nonterminals: HashMap<&'a str, &'a Nonterminal>,
    /// The type of each nonterminal for which it is known. That of a macro mentions its parameters.
    pub types: HashMap<&'a str, String>,
    /// The type of `!`.
    recovery_type: &'a str,
}

/// Returns whether each of `terms` is a part of the value of their sequence.
pub fn list_selection(terms: &[Term]) -> Vec<bool> {
    let is_marked = |term: &Term| matches!(term, Term::Selected(_) | Term::Bound(..));
    let has_marks = terms.iter().any(is_marked);
    terms.iter().map(|term| !has_marks || is_marked(term)).collect()
}

impl<'a> TypeTable<'a> {
    pub fn new(nonterminals: &'a [Nonterminal], terminals: &'a TerminalTable, recovery_type: &'a str) -> Self {
        let by_name = nonterminals.iter().map(|it| (it.name.as_str(), it)).collect();
        let mut table = TypeTable { terminals, nonterminals: by_name, types: HashMap::new(), recovery_type };
        let mut pending: Vec<&Nonterminal> = nonterminals.iter().rev().collect();
        let mut previous_count = usize::MAX;
        while pending.len() < previous_count {
            previous_count = pending.len();
            pending.retain(|nonterminal| {
                let inferred = table.infer_nonterminal(nonterminal).filter(|text| text.len() <= MAX_TYPE_LEN);
                inferred.map(|text| table.types.insert(&nonterminal.name, text)).is_none()
            });
        }
        table
    }

    fn infer_nonterminal(&self, nonterminal: &Nonterminal) -> Option<String> {
        let parameters = &nonterminal.parameters;
        let Some(written) = &nonterminal.value_type else {
            return nonterminal.alternatives.iter().find_map(|production| {
                match production.action.as_deref().map(str::trim) {
                    None => self.infer_sequence(&production.terms, parameters),
                    Some("@L" | "@R") => Some("usize".to_owned()),
                    Some("()") => Some("()".to_owned()),
                    Some(_) => None,
                }
            });
        };
        // Every second part is inside `#…#`, which stands for the type of a symbol.
        let convert_part = |(index, part): (usize, &str)| match index % 2 {
            0 => Some(qualify_paths(part)),
            _ => self.infer_term(&parser::terminal(part).ok()?, parameters),
        };
        let written = written.split('#').enumerate().map(convert_part).collect::<Option<String>>()?;
        self.substitute(&written, nonterminal.arguments.iter().map(|(name, term)| (name, term)), parameters)
    }

    /// Replaces each parameter in the type `text` with the type of its argument.
    fn substitute<'b>(
        &self,
        text: &str,
        arguments: impl Iterator<Item = (&'b String, &'b Term)> + Clone,
        parameters: &[String],
    ) -> Option<String> {
        let mut is_known = true;
        let substituted = replace_words(text, |word, _| {
            let (_, argument) = arguments.clone().find(|(parameter, _)| *parameter == word)?;
            let argument_type = self.infer_term(argument, parameters);
            is_known &= argument_type.is_some();
            argument_type
        });
        is_known.then_some(substituted)
    }

    pub fn infer_sequence(&self, terms: &[Term], parameters: &[String]) -> Option<String> {
        let selected = terms.iter().zip(list_selection(terms)).filter(|&(_, is_selected)| is_selected);
        Some(format_tuple(&selected.map(|(term, _)| self.infer_term(term, parameters)).collect::<Option<Vec<_>>>()?))
    }

    fn infer_term(&self, term: &Term, parameters: &[String]) -> Option<String> {
        match term {
            Term::Name(name) if parameters.contains(name) => Some(name.clone()),
            Term::Name(name) if self.nonterminals.contains_key(name.as_str()) => self.types.get(name.as_str()).cloned(),
            Term::Name(_) | Term::Literal(_) | Term::Regex(_) => {
                Some(self.terminals.terminals.get(term)?.value_type.clone())
            }
            Term::Macro(name, arguments) => {
                let arguments = self.nonterminals.get(name.as_str())?.parameters.iter().zip(arguments);
                self.substitute(self.types.get(name.as_str())?, arguments, parameters)
            }
            Term::Group(terms) => self.infer_sequence(terms, parameters),
            Term::Repeat(item, Quantifier::OPTIONAL) => Some(format!("Option<{}>", self.infer_term(item, parameters)?)),
            Term::Repeat(item, _) => Some(format!("Vec<{}>", self.infer_term(item, parameters)?)),
            Term::Selected(item) | Term::Bound(_, item) => self.infer_term(item, parameters),
            Term::Start | Term::End => Some("usize".to_owned()),
            Term::Error => Some(self.recovery_type.to_owned()),
        }
    }
}
