//! Compiles the grammar of a command that runs it, and selects its entry point.

use crate::failure::Failure;
use crate::source::{GrammarArguments, GrammarSource, evaluate_limits};
use boxwood_compiler::diagnostic::{Diagnostic, Diagnostics};
use boxwood_compiler::grammar::Grammar;
use boxwood_compiler::syntax::{SyntaxCursor, parse_header};
use boxwood_dynamic::DynamicParser;
use proc_macro2::TokenStream;
use quote::quote;

/// The arguments that select a grammar and an entry point.
#[derive(clap::Args)]
pub struct EntryArguments {
    #[command(flatten)]
    grammar: GrammarArguments,
    /// The `pub` rule to start from [default: the first]
    #[arg(long)]
    rule: Option<String>,
}

pub struct LoadedGrammar {
    pub source: GrammarSource,
    pub grammar: Grammar,
    pub parser: DynamicParser,
}

impl EntryArguments {
    /// Compiles the grammar with `default_attribute`, as `add_header_attribute` adds it. Rejects a grammar that needs Rust
    /// code to lex.
    pub fn load(&self, default_attribute: Option<TokenStream>) -> Result<LoadedGrammar, Failure> {
        let source = self.grammar.load()?;
        let tokens = default_attribute.into_iter().fold(source.tokens.clone(), add_header_attribute);
        let diagnostics = &mut Diagnostics::default();
        let compiled = boxwood_dynamic::compile(tokens, diagnostics);
        source.files.check(diagnostics)?;
        let (grammar, tables) = compiled.expect("the grammar has no error");
        reject_rust_lexing(&grammar).map_err(|diagnostic| source.files.to_failure(&diagnostic))?;

        let mut parser = DynamicParser::load(&grammar, tables, evaluate_limits(&grammar.options, &source.files));
        parser.entry = find_entry(&grammar, self.rule.as_deref())? as u32;
        Ok(LoadedGrammar { source, grammar, parser })
    }
}

impl LoadedGrammar {
    /// Returns a failure that points at the header of the grammar.
    pub fn reject(&self, message: &str, help: &str) -> Failure {
        self.source.files.to_failure(&Diagnostic::new(self.grammar.header.name.span(), message).help(help))
    }

    /// Fails if the grammar runs only on graphs.
    pub fn require_text_input(&self) -> Result<(), Failure> {
        match self.grammar.find_edge_index() {
            Some(_) => Err(self.reject("a grammar with indexed edges runs only on graphs", "use `boxwood paths`")),
            None => Ok(()),
        }
    }
}

/// Returns the index in `grammar.entries` of the `pub` rule `name`, or with no `name` of the first.
pub fn find_entry(grammar: &Grammar, name: Option<&str>) -> Result<usize, Failure> {
    let names = Vec::from_iter(grammar.entries.iter().map(|&rule| grammar.rules[rule].name.as_str()));
    names.iter().position(|&entry| name.is_none_or(|name| name == entry)).ok_or_else(|| {
        let (name, names) = (name.unwrap_or_default(), names.join(", "));
        Failure::usage(format!("the grammar has no `pub` rule `{name}`; it has: {names}"))
    })
}

/// Returns the tokens of `grammar` with `#[attribute]` on its header, unless that has an attribute of the same name.
pub fn add_header_attribute(grammar: TokenStream, attribute: TokenStream) -> TokenStream {
    let name = attribute.clone().into_iter().next().map(|name| name.to_string()).unwrap_or_default();
    let header = parse_header(&mut SyntaxCursor::new(grammar.clone()));
    let is_missing = header.is_ok_and(|header| header.attributes.iter().all(|other| other.name != name));
    if is_missing { quote!(#[#attribute] #grammar) } else { grammar }
}

/// Fails at `#[tokens]`, or at the first token with a hook.
fn reject_rust_lexing(grammar: &Grammar) -> Result<(), Diagnostic> {
    let own_lexer = grammar.header.attributes.iter().find(|attribute| attribute.name == "tokens");
    let own_lexer = own_lexer.map(|it| (it.location, "`#[tokens]` takes its tokens from a lexer in Rust".to_owned()));
    let hook = grammar.tokens.iter().find_map(|token| {
        let hooks = [("when", &token.guard), ("extend", &token.extend), ("update", &token.update)];
        let (attribute, _) = hooks.into_iter().find(|(_, hook)| hook.is_some())?;
        Some((token.location, format!("`#[{attribute}]` on `{}` is Rust code", token.name)))
    });
    let Some((location, cause)) = own_lexer.or(hook) else { return Ok(()) };
    let (module, rule) = (&grammar.header.name, grammar.entries.first().map_or("RULE", |&it| &grammar.rules[it].name));
    Err(Diagnostic::new(location, format!("{cause}, which the command cannot run")).help(format!(
        "to debug this grammar, write `#[explain]` on its header and print `{module}::{rule}::trace(…)`"
    )))
}
