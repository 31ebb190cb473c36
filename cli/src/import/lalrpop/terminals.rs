//! Translates the terminals of a LALRPOP grammar: those of its built-in lexer, or those of an external one.

use super::rust_text::{list_cfg_attributes, qualify_paths};
use super::syntax::{Mapping, Nonterminal, Term, parser};
use crate::failure::Failure;
use crate::import::class::CharacterClass;
use crate::import::code::{Language, list_code_spans};
use crate::import::expression::Quantifier;
use crate::import::model::{Definition, OutputToken, Symbol};
use crate::import::names::Names;
use crate::import::pattern::{Atom, Pattern};
use regex_syntax::hir::{Hir, HirKind};
use std::collections::{HashMap, HashSet};

pub struct Terminal {
    /// The tokens that stand for it. A `match` can map several to one name.
    pub symbols: Vec<Symbol>,
    /// The type of its value in LALRPOP.
    pub value_type: String,
    /// Whether Boxwood picks it in an alternative without labels.
    pub has_value: bool,
}

#[derive(Default)]
pub struct TerminalTable {
    pub terminals: HashMap<Term, Terminal>,
    /// In the order of their priority.
    pub tokens: Vec<OutputToken>,
}

impl TerminalTable {
    /// Translates the built-in lexer: the `tiers` of a `match`, and the other literals and regexes of `nonterminals`.
    pub fn from_match(
        tiers: &[Vec<Mapping>],
        nonterminals: &[Nonterminal],
        names: &mut Names,
    ) -> Result<Self, Failure> {
        // Each entry has a term, its name in rules unless it is skipped, and its tier.
        let mut entries: Vec<(&Term, Option<Term>, usize)> = Vec::new();
        let mut default_tier = 0;
        for (tier, mapping) in tiers.iter().enumerate().flat_map(|(tier, all)| all.iter().map(move |it| (tier, it))) {
            match &mapping.target {
                None if mapping.term == Term::Name("_".to_owned()) => default_tier = tier,
                None => entries.push((&mapping.term, Some(mapping.term.clone()), tier)),
                Some(target) => entries.push((&mapping.term, parser::terminal(target).ok(), tier)),
            }
        }
        let mut first_users = HashMap::new();
        for nonterminal in nonterminals {
            for term in nonterminal.alternatives.iter().flat_map(|it| &it.terms).flat_map(Term::list_descendants) {
                if matches!(term, Term::Literal(_) | Term::Regex(_))
                    && *first_users.entry(term).or_insert(&nonterminal.name) == &nonterminal.name
                    && !entries.iter().any(|(source, target, _)| *source == term || target.as_ref() == Some(term))
                {
                    entries.push((term, Some(term.clone()), default_tier));
                }
            }
        }
        entries.sort_by_key(|&(term, _, tier)| (tier, matches!(term, Term::Regex(_))));
        let white_space = Term::Regex(r"\s+".to_owned());
        if entries.iter().all(|(_, target, _)| target.is_some()) {
            entries.insert(0, (&white_space, None, 0));
        }

        let mut table = TerminalTable::default();
        for (term, target, _) in entries {
            let mut token = match term {
                Term::Regex(regex) => {
                    let pattern = convert_regex(regex)?;
                    let symbol = match &target {
                        None => Symbol::Pattern(pattern.to_string()),
                        Some(Term::Name(name) | Term::Literal(name)) => Symbol::Name(create_token_name(name, names)),
                        Some(_) => Symbol::Name(create_token_name(first_users.get(term).map_or("", |it| it), names)),
                    };
                    OutputToken::new(symbol, Definition::from_pattern(pattern))
                }
                Term::Literal(text) => OutputToken::from_literal(text),
                _ => return Err(Failure::invalid("an entry of `match` must start with a string, a regex or `_`")),
            };
            token.is_skip = target.is_none();
            if let Some(target) = target {
                let create_terminal =
                    || Terminal { symbols: Vec::new(), value_type: "&'input str".into(), has_value: false };
                let terminal = table.terminals.entry(target).or_insert_with(create_terminal);
                terminal.has_value |= matches!(term, Term::Regex(_));
                terminal.symbols.push(token.symbol.clone());
            }
            table.tokens.push(token);
        }
        Ok(table)
    }

    /// Translates the `enum` of an `extern` block. A terminal without `<Type>` in its pattern has the whole token as
    /// its value, which is declared only for the terminals in `with_value`.
    pub fn from_enum(token_type: &str, mappings: &[Mapping], with_value: &HashSet<Term>, names: &mut Names) -> Self {
        let mut table = TerminalTable::default();
        for mapping in mappings {
            let (pattern, bindings) = bind_pattern(qualify_paths(mapping.target.as_deref().unwrap_or("_")).trim());
            let (values, types): (Vec<String>, Vec<String>) = bindings.into_iter().unzip();
            let value_type = if types.is_empty() { token_type.to_owned() } else { format_tuple(&types) };
            let has_value = !values.is_empty() || with_value.contains(&mapping.term);
            let definition = match has_value {
                true if values.is_empty() => format!("-> {value_type} = token @ {pattern} {{ token }}"),
                true => format!("-> {value_type} = {pattern} {{ {} }}", format_tuple(&values)),
                false if pattern.ends_with('}') => format!("= ({pattern})"),
                false => format!("= {pattern}"),
            };
            let symbol = match &mapping.term {
                Term::Name(name) | Term::Regex(name) => Symbol::Name(names.get_token_name(name)),
                Term::Literal(text) => Symbol::Literal(text.clone()),
                _ => unreachable!("a mapping starts with a terminal"),
            };
            table
                .terminals
                .insert(mapping.term.clone(), Terminal { symbols: vec![symbol.clone()], value_type, has_value });
            let attributes = list_cfg_attributes(&mapping.attributes);
            table.tokens.push(OutputToken { attributes, ..OutputToken::new(symbol, Definition::External(definition)) });
        }
        table
    }
}

fn create_token_name(source_name: &str, names: &mut Names) -> String {
    let stem = heck::AsShoutySnakeCase(source_name).to_string();
    names.create_name(if stem.is_empty() { "TOKEN" } else { &stem })
}

/// Formats a type or a value: the only part, or else a tuple.
pub fn format_tuple(parts: &[String]) -> String {
    if let [only] = parts { only.clone() } else { format!("({})", parts.join(", ")) }
}

/// Replaces each `<Type>` of `pattern` with a variable. Returns the Rust pattern, and each variable with its type.
fn bind_pattern(pattern: &str) -> (String, Vec<(String, String)>) {
    let (mut bound, mut bindings) = (String::new(), Vec::new());
    let (mut depth, mut start) = (0, 0);
    for span in list_code_spans(pattern, Language::Rust) {
        match &pattern[span.clone()] {
            "<" if depth == 0 => {
                bound += &pattern[start..span.start];
                (depth, start) = (1, span.end);
            }
            "<" => depth += 1,
            ">" if depth == 1 => {
                let name =
                    if bindings.is_empty() { "value".to_owned() } else { format!("value_{}", bindings.len() + 1) };
                bound += &name;
                bindings.push((name, pattern[start..span.start].trim().to_owned()));
                (depth, start) = (0, span.end);
            }
            ">" if depth > 1 => depth -= 1,
            _ => {}
        }
    }
    (bound + &pattern[start..], bindings)
}

/// Keeps the notation of `regex`, unless it matches the empty string, which Boxwood does not allow.
fn convert_regex(regex: &str) -> Result<Pattern, Failure> {
    let hir = regex_syntax::parse(regex).map_err(|error| {
        Failure::invalid(format!("invalid regex `{regex}`: {}", error.to_string().lines().last().unwrap_or_default()))
    })?;
    let verbatim = |notation: &str| Pattern::Leaf(Atom::Verbatim(notation.to_owned()));
    let is_nullable = |hir: &Hir| hir.properties().minimum_len() == Some(0);
    Ok(match (regex.strip_suffix('*'), hir.kind()) {
        _ if !is_nullable(&hir) => verbatim(regex),
        (Some(item), HirKind::Repetition(repetition)) if !is_nullable(&repetition.sub) => verbatim(&format!("{item}+")),
        _ => convert_hir(&hir).remove_empty_match(),
    })
}

fn convert_hir(hir: &Hir) -> Pattern {
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => Pattern::EMPTY,
        HirKind::Literal(text) => Pattern::from_text(&String::from_utf8_lossy(&text.0)),
        HirKind::Class(_) => CharacterClass::parse(&hir.to_string()).map_or(Pattern::NEVER, Pattern::from_class),
        HirKind::Repetition(it) => convert_hir(&it.sub).repeat(Quantifier::new(it.min, it.max)),
        HirKind::Capture(capture) => convert_hir(&capture.sub),
        HirKind::Concat(items) => Pattern::sequence(items.iter().map(convert_hir)),
        HirKind::Alternation(alternatives) => Pattern::choice(alternatives.iter().map(convert_hir)),
    }
}
