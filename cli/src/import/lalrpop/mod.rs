//! Imports a LALRPOP grammar, with its types and actions. The output replaces the module that LALRPOP generates.

mod expansion;
mod rules;
mod rust_text;
mod syntax;
mod terminals;
mod types;

use super::code::replace_words;
use super::model::OutputGrammar;
use super::names::{Names, get_module_name};
use super::priorities::{TokenScope, apply_priorities};
use super::source_file::SourceFile;
use crate::failure::Failure;
use rules::{FALLIBLE_FUNCTION, NonterminalConverter};
use rust_text::qualify_paths;
use std::collections::{HashMap, HashSet};
use syntax::{LalrpopItem, Nonterminal, Term};
use terminals::TerminalTable;
use types::TypeTable;

pub fn import(file: &SourceFile) -> Result<OutputGrammar, Failure> {
    let items = syntax::parser::file(&file.text).map_err(|error| file.render_error(&error))?;
    let mut output = OutputGrammar { file_comments: file.list_leading_comments(), ..OutputGrammar::default() };
    let (mut rust_lines, mut tiers, mut nonterminals) = (Vec::new(), Vec::new(), Vec::new());
    let (mut associated_types, mut token_enum) = (HashMap::new(), None);
    for item in items {
        match item {
            LalrpopItem::Rust(line) => rust_lines.push(line),
            LalrpopItem::Header { generics, arguments, bounds } => {
                convert_header(file, generics, &arguments, &bounds, &mut output)
            }
            LalrpopItem::Match(all) => tiers = all,
            LalrpopItem::AssociatedType(name, value) => _ = associated_types.insert(name, value),
            LalrpopItem::TokenEnum(name, mappings) => token_enum = Some((name, mappings)),
            LalrpopItem::Nonterminal(nonterminal) => nonterminals.extend(expansion::expand_levels(nonterminal)),
        }
    }
    let nonterminals = expansion::expand_conditions(nonterminals, file)?;
    output.prelude.extend((!rust_lines.is_empty()).then(|| rust_lines.join("\n")));
    if let Some(location) = associated_types.get("Location").filter(|location| *location != "usize") {
        output.notes.add_todo(format!("Locations are `usize` here. Convert them from and to `{location}`."));
    }
    if has_location_beside_empty_match(&nonterminals) {
        output.notes.add_todo(
            "Beside an empty match, LALRPOP's `@L` and `@R` may be at the next token. Here an empty match is at the end \
             of the previous token, so some locations differ by the skipped text.",
        );
    }
    let token_type = token_enum.as_ref().map_or("lalrpop_util::lexer::Token<'input>", |(name, _)| name);
    let error_type = associated_types.get("Error").map(String::as_str);
    let error_arguments = format!("usize, {token_type}, {}", error_type.unwrap_or("&'static str"));
    if list_actions(&nonterminals).any(|code| code.starts_with('?')) {
        output.prelude.push(generate_fallible_function(&error_arguments, error_type.is_some()));
    }
    let recovery_type = qualify_paths(&format!("lalrpop_util::ErrorRecovery<{error_arguments}>"));

    // Which external tokens need a value is known only after the rules are converted, so that happens twice.
    let (mut with_value, mut names) = (HashSet::new(), Names::default());
    for _ in 0..if token_enum.is_some() { 2 } else { 1 } {
        names = reserve_names(&nonterminals);
        let terminals = match &token_enum {
            Some((name, mappings)) => TerminalTable::from_enum(&qualify_paths(name), mappings, &with_value, &mut names),
            None => TerminalTable::from_match(&tiers, &nonterminals, &mut names)?,
        };
        let types = TypeTable::new(&nonterminals, &terminals, &recovery_type);
        let mut converter = NonterminalConverter { file, types, names: &mut names, rules: Vec::new(), with_value };
        nonterminals.iter().try_for_each(|nonterminal| converter.convert_nonterminal(nonterminal))?;
        (output.rules, with_value) = (converter.rules, converter.with_value);
        output.tokens = terminals.tokens;
    }
    if token_enum.is_some() {
        output.attributes.push(format!("tokens({})", qualify_paths(token_type)));
    } else {
        let scopes = vec![TokenScope::default(); output.tokens.len()];
        apply_priorities(&mut output, &scopes, &mut names);
    }
    Ok(output)
}

fn list_actions(nonterminals: &[Nonterminal]) -> impl Iterator<Item = &str> {
    nonterminals.iter().flat_map(|it| &it.alternatives).filter_map(|production| production.action.as_deref())
}

/// Whether the grammar uses locations, and has an empty nonterminal or an optional term that can affect one.
fn has_location_beside_empty_match(nonterminals: &[Nonterminal]) -> bool {
    let sequences = || nonterminals.iter().flat_map(|it| &it.alternatives).map(|production| &production.terms);
    let is_optional = |term: &Term| matches!(term.unlabelled(), Term::Repeat(_, quantifier) if quantifier.min == 0);
    let is_empty = |terms: &Vec<Term>| {
        terms.iter().all(|term| term.is_marker() || is_optional(term) || *term == Term::Group(Vec::new()))
    };
    let is_beside_optional = |[a, b]: &[Term; 2]| a.is_marker() && is_optional(b) || is_optional(a) && b.is_marker();
    let uses_locations = sequences().flatten().flat_map(Term::list_descendants).any(Term::is_marker);
    uses_locations && sequences().any(|terms| is_empty(terms) || terms.array_windows().any(is_beside_optional))
}

/// Reserves the name of each `pub` rule that would hide a function or a module which an action or a type uses.
fn reserve_names(nonterminals: &[Nonterminal]) -> Names {
    let mut names = Names::default();
    let types = nonterminals.iter().filter_map(|it| it.value_type.as_deref());
    let mut path_starts = HashSet::new();
    for code in list_actions(nonterminals).chain(types) {
        replace_words(code, |word, offset| {
            let (before, after) = (&code[..offset], &code[offset + word.len()..]);
            let is_path_start = !before.ends_with(['.', ':']) && (after.starts_with('(') || after.starts_with("::"));
            path_starts.extend(is_path_start.then(|| word.to_owned()));
            None
        });
    }
    let public_names = nonterminals.iter().filter(|it| it.is_public).map(|it| heck::AsSnakeCase(&it.name).to_string());
    public_names.filter(|name| path_starts.contains(name)).for_each(|name| names.reserve(&name));
    names
}

/// Boxwood declares `'input` itself, and has no `where`.
fn convert_header(
    file: &SourceFile,
    mut generics: Vec<String>,
    arguments: &[String],
    bounds: &[String],
    output: &mut OutputGrammar,
) {
    generics.retain(|parameter| parameter != "'input");
    for bound in bounds {
        let (subject, traits) =
            bound.split_once(':').map_or(("", ""), |(subject, traits)| (subject.trim(), traits.trim()));
        match generics.iter_mut().find(|parameter| parameter.split(':').next() == Some(subject)) {
            Some(parameter) => *parameter += &format!("{} {traits}", if parameter.contains(':') { " +" } else { ":" }),
            None => output.notes.add_todo(format!("The bound `{bound}` is omitted, since a header has no `where`.")),
        }
    }
    output.header = get_module_name(&file.stem());
    if !generics.is_empty() {
        output.header += &format!("<{}>", qualify_paths(&generics.join(", ")));
    }
    if !arguments.is_empty() {
        output.header += &format!("({})", qualify_paths(&arguments.join(", ")));
    }
}

/// Generates the function that gives the code of a `=>?` action its error type.
fn generate_fallible_function(error_arguments: &str, has_custom_error: bool) -> String {
    let message = if has_custom_error { r#"format!("{error:?}")"# } else { "error.to_owned()" };
    let lifetime = if error_arguments.contains("'input") { "'input, " } else { "" };
    format!(
        "/// Runs an action that can fail, and converts its error to a message.
fn {FALLIBLE_FUNCTION}<{lifetime}T>(
    action: impl FnOnce() -> Result<T, lalrpop_util::ParseError<{error_arguments}>>,
) -> Result<T, String> {{
    action().map_err(|error| match error {{
        lalrpop_util::ParseError::User {{ error }} => {message},
        _ => \"invalid input\".to_owned(),
    }})
}}"
    )
}
