//! The rules of a pest grammar, and its built-in rules.

use super::syntax::{Peg, PestRule, Primary, parser};
use crate::failure::Failure;
use crate::import::class::CharacterClass;
use crate::import::pattern::Pattern;
use crate::import::source_file::SourceFile;
use std::collections::{HashMap, HashSet};

pub const SKIP_RULES: [&str; 2] = ["WHITESPACE", "COMMENT"];
pub const STACK_RULES: [&str; 5] = ["PEEK", "PEEK_ALL", "POP", "POP_ALL", "DROP"];

pub struct PestGrammar {
    /// The rules in order, each with its comments.
    pub rules: Vec<(PestRule, Vec<String>)>,
    indices: HashMap<String, usize>,
}

impl PestGrammar {
    pub fn load(files: &[SourceFile]) -> Result<PestGrammar, Failure> {
        let mut grammar = PestGrammar { rules: Vec::new(), indices: HashMap::new() };
        let mut rule_files = Vec::new();
        for file in files {
            for mut rule in parser::file(&file.text).map_err(|error| file.render_error(&error))? {
                if grammar.indices.insert(rule.name.clone(), grammar.rules.len()).is_some() {
                    return Err(
                        file.create_error(rule.offset..rule.offset, format!("`{}` is defined twice", rule.name))
                    );
                }
                rule.peg = rule.peg.eliminate_tail_recursion(&Primary::Reference(rule.name.clone()));
                let comments = file.list_comments_before(rule.offset);
                grammar.rules.push((rule, comments));
                rule_files.push(file);
            }
        }
        for ((rule, _), file) in grammar.rules.iter().zip(rule_files) {
            let is_defined = |name: &str| {
                grammar.find_rule(name).is_some()
                    || ["SOI", "EOI"].contains(&name)
                    || STACK_RULES.contains(&name)
                    || find_builtin(name).is_some()
            };
            if let Some(name) = list_references(&rule.peg).into_iter().find(|name| !is_defined(name)) {
                let message = format!("the rule `{}` uses `{name}`, which is not defined", rule.name);
                return Err(file.create_error(rule.offset..rule.offset, message));
            }
        }
        Ok(grammar)
    }

    pub fn find_rule(&self, name: &str) -> Option<&PestRule> {
        self.indices.get(name).map(|&index| &self.rules[index].0)
    }

    /// Returns the names that `peg` uses, directly or through the rules that pass `is_entered`.
    pub fn collect_references<'a>(&'a self, peg: &'a Peg, is_entered: impl Fn(&PestRule) -> bool) -> HashSet<&'a str> {
        let (mut found, mut pending) = (HashSet::new(), list_references(peg));
        while let Some(name) = pending.pop() {
            if found.insert(name)
                && let Some(rule) = self.find_rule(name).filter(|rule| is_entered(rule))
            {
                pending.extend(list_references(&rule.peg));
            }
        }
        found
    }

    pub fn is_recursive(&self, rule: &PestRule) -> bool {
        self.collect_references(&rule.peg, |_| true).contains(rule.name.as_str())
    }

    /// Returns all that some `PUSH` can match, which is a superset of what `PEEK` and `POP` match.
    pub fn get_pushed(&self) -> Peg {
        let primaries = self.rules.iter().flat_map(|(rule, _)| rule.peg.leaves());
        let pushed = primaries.filter_map(|it| if let Primary::Push(peg) = it { Some((**peg).clone()) } else { None });
        let uses_stack =
            |peg: &Peg| self.collect_references(peg, |_| true).iter().any(|name| STACK_RULES.contains(name));
        Peg::choice(pushed.filter(|peg| !uses_stack(peg)).chain([Peg::EMPTY]))
    }
}

pub fn list_references(peg: &Peg) -> Vec<&str> {
    let mut names = Vec::new();
    for primary in peg.leaves() {
        match primary {
            Primary::Reference(name) => names.push(name.as_str()),
            Primary::Predicate { peg, .. } | Primary::Push(peg) => names.extend(list_references(peg)),
            _ => {}
        }
    }
    names
}

/// Returns the pattern of a built-in rule that matches text.
pub fn find_builtin(name: &str) -> Option<Pattern> {
    let notation = match name {
        "NEWLINE" => return Some(Pattern::choice(["\n", "\r\n", "\r"].map(Pattern::from_text))),
        "ANY" => "(?s:.)",
        "ASCII" => r"[\x00-\x7f]",
        "ASCII_DIGIT" => "[0-9]",
        "ASCII_NONZERO_DIGIT" => "[1-9]",
        "ASCII_BIN_DIGIT" => "[01]",
        "ASCII_OCT_DIGIT" => "[0-7]",
        "ASCII_HEX_DIGIT" => "[0-9a-fA-F]",
        "ASCII_ALPHA_LOWER" => "[a-z]",
        "ASCII_ALPHA_UPPER" => "[A-Z]",
        "ASCII_ALPHA" => "[a-zA-Z]",
        "ASCII_ALPHANUMERIC" => "[a-zA-Z0-9]",
        _ if name.contains(char::is_lowercase) => return None,
        property => &format!("\\p{{{}}}", heck::AsPascalCase(property)),
    };
    CharacterClass::parse(notation).map(Pattern::from_class)
}
