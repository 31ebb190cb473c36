//! `boxwood diagram`: prints the grammar as one HTML page, with no script and no external resource.

mod rules;

use crate::failure::Failure;
use crate::loader::find_entry;
use crate::source::GrammarArguments;
use boxwood::__private::Escaped;
use boxwood_compiler::diagnostic::Diagnostics;
use boxwood_compiler::grammar::{self, Grammar, Matcher, RuleId, RustAttributes, Symbol, Token};
use boxwood_compiler::syntax;
use indexmap::{IndexMap, IndexSet};
use rules::{draw_rule, find_anchor, list_references};
use std::fmt::{self, Display, Write as _};
use std::io::Write;
use syn::parse::Parser;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    grammar: GrammarArguments,
    /// Draws only the rules that this `pub` rule reaches [default: every rule]
    #[arg(long)]
    rule: Option<String>,
}

/// Prints the page if the names of the grammar resolve, and then fails if it has another error, such as a conflict.
pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let source = arguments.grammar.load()?;
    let diagnostics = &mut Diagnostics::default();
    let grammar = syntax::parse(source.tokens.clone(), diagnostics).map(|it| grammar::resolve(&it, diagnostics));
    source.files.check(diagnostics)?;
    let grammar = grammar.expect("the grammar has no error");

    let mut rules = IndexSet::from_iter(grammar.entries.iter().copied().chain(grammar.rules.ids()));
    if let Some(name) = &arguments.rule {
        let reachable = find_reachable_rules(&grammar, grammar.entries[find_entry(&grammar, Some(name))?]);
        rules.retain(|rule| reachable.contains(rule));
    }
    std::io::stdout().write_all(Page::new(&grammar, rules).to_string().as_bytes())?;
    boxwood_dynamic::compile(source.tokens.clone(), diagnostics);
    source.files.check(diagnostics)
}

fn find_reachable_rules(grammar: &Grammar, entry: RuleId) -> IndexSet<RuleId> {
    let (mut reachable, mut index) = (IndexSet::from([entry]), 0);
    while let Some(&rule) = reachable.get_index(index) {
        let references = list_references(grammar, rule).into_iter();
        reachable.extend(references.filter_map(|it| if let Symbol::Rule(rule) = it { Some(rule) } else { None }));
        index += 1;
    }
    reachable
}

/// Displays text in an HTML element.
struct HtmlText<'a>(&'a str);

impl Display for HtmlText<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines = Vec::from_iter(self.0.lines().map(|line| Escaped(line).to_string()));
        f.write_str(&railroad::svg::encode_minimal(&lines.join("\n")))
    }
}

struct Page<'a> {
    grammar: &'a Grammar,
    rules: IndexSet<RuleId>,
    /// For each symbol, the rules of `rules` that refer to it.
    users: IndexMap<Symbol, Vec<RuleId>>,
}

impl<'a> Page<'a> {
    fn new(grammar: &'a Grammar, rules: IndexSet<RuleId>) -> Self {
        let mut users = IndexMap::<_, Vec<_>>::new();
        for &rule in &rules {
            list_references(grammar, rule).into_iter().for_each(|symbol| users.entry(symbol).or_default().push(rule));
        }
        Page { grammar, rules, users }
    }

    fn format_links(&self, rules: impl IntoIterator<Item = RuleId>, separator: &str) -> String {
        let format_link = |rule| {
            let anchor = find_anchor(self.grammar, Symbol::Rule(rule)).unwrap_or_default();
            format!("<a href=\"#{anchor}\">{}</a>", HtmlText(&self.grammar.rules[rule].name))
        };
        Vec::from_iter(rules.into_iter().map(format_link)).join(separator)
    }

    fn write_section(&self, f: &mut fmt::Formatter, symbol: Symbol, keyword: &str, body: &str) -> fmt::Result {
        let (anchor, name) = (find_anchor(self.grammar, symbol), self.grammar.symbol_name(symbol));
        let id = anchor.map(|anchor| format!(" id=\"{anchor}\"")).unwrap_or_default();
        writeln!(f, "<section{id}>\n<h3><small>{keyword}</small>{}</h3>", HtmlText(name))?;
        write_docs(
            f,
            match symbol {
                Symbol::Rule(rule) => &self.grammar.rules[rule].rust_attributes,
                Symbol::Token(token) => &self.grammar.tokens[token].rust_attributes,
            },
        )?;
        f.write_str(body)?;
        if let Some(users) = self.users.get(&symbol) {
            writeln!(f, "<p class=\"users\">Used by {}</p>", self.format_links(users.iter().copied(), ", "))?;
        }
        writeln!(f, "</section>")
    }
}

impl Display for Page<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (grammar, style) = (self.grammar, include_str!("style.css"));
        let title = syntax::unraw(&grammar.header.name);
        writeln!(f, "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">")?;
        writeln!(f, "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">")?;
        writeln!(f, "<title>{title}</title>\n<style>\n{style}</style>")?;
        let mut sorted_rules = self.rules.clone();
        sorted_rules.sort_by_key(|&rule| &grammar.rules[rule].name);
        writeln!(f, "<nav>\n{}\n</nav>\n<main>\n<h1>{title}</h1>", self.format_links(sorted_rules, "\n"))?;
        write_docs(f, &grammar.options.rust_attributes)?;

        writeln!(f, "<h2>Rules</h2>")?;
        for &rule in &self.rules {
            let keyword = if grammar.entries.contains(&rule) { "pub " } else { "" };
            let diagram = draw_rule(grammar, rule);
            let width = railroad::Node::width(&diagram);
            // The style sheet preserves the white space in a label, to which `railroad` prepends a line break.
            let diagram = diagram.to_string().replace(">\n", ">");
            let body = format!("<figure><div style=\"width: {width}px\">\n{diagram}</div></figure>\n");
            self.write_section(f, Symbol::Rule(rule), keyword, &body)?;
        }

        let is_listed = |&id: &_| {
            let token: &Token = &grammar.tokens[id];
            token.is_skip || token.is_named && self.users.contains_key(&Symbol::Token(id))
        };
        for (index, id) in grammar.tokens.ids().filter(is_listed).enumerate() {
            f.write_str(if index == 0 { "<h2>Tokens</h2>\n" } else { "" })?;
            let token = &grammar.tokens[id];
            let keyword = if token.is_skip { "skip " } else { "token " };
            self.write_section(f, Symbol::Token(id), keyword, &format_definition(token))?;
        }

        if !grammar.levels.is_empty() {
            let levels = Vec::from_iter(grammar.levels.iter().map(|level| level.format())).join("\n");
            writeln!(f, "<h2>Precedence, loosest first</h2>\n<pre>{}</pre>", HtmlText(&levels))?;
        }
        writeln!(f, "</main>\n</html>")
    }
}

/// Formats what a named token matches, with the named patterns that it uses.
fn format_definition(token: &Token) -> String {
    let mut text = match (&token.matcher, &token.written) {
        (Matcher::Rust(pattern), _) => pattern.to_string().replace(" :: ", "::"),
        (_, Some(written)) if token.is_named => written.clone(),
        _ => return String::new(),
    };
    for pattern in &token.named_patterns {
        _ = write!(text, "\npattern {} = {}", pattern.name, pattern.written);
    }
    format!("<pre>{}</pre>\n", HtmlText(&text))
}

/// Writes the doc comments of a declaration as plain text.
fn write_docs(f: &mut fmt::Formatter, attributes: &RustAttributes) -> fmt::Result {
    let attributes = syn::Attribute::parse_outer.parse2(attributes.docs.clone()).unwrap_or_default();
    let lines = attributes.iter().filter_map(|attribute| match &attribute.meta.require_name_value().ok()?.value {
        syn::Expr::Lit(syn::ExprLit { lit: syn::Lit::Str(line), .. }) => Some(line.value().trim().to_owned()),
        _ => None,
    });
    let text = Vec::from_iter(lines).join("\n");
    text.split("\n\n")
        .filter(|it| !it.is_empty())
        .try_for_each(|paragraph| writeln!(f, "<p>{}</p>", HtmlText(paragraph)))
}
