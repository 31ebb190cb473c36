//! Collects and numbers the tokens: declared tokens, skips, and the literals and patterns that occur in rules.

mod conditions;
mod declared;
mod implicit;
mod indentation;

use super::attributes::not_with_own_lexer;
use super::named_patterns::NamedPatterns;
use super::{Matcher, Options, RustAttributes, Token, TokenId, pattern};
use crate::base::{IndexVec, Map};
use crate::diagnostic::{Diagnostic, Diagnostics, Location};
use crate::syntax::{
    Declaration, Definition, Name, SourceGrammar, StringLiteral, TokenDeclaration, format_literal, unraw,
};

pub struct TokenTable {
    pub list: IndexVec<TokenId, Token>,
    /// Indexed by `TokenTable::key`.
    pub by_key: Map<String, TokenId>,
    ignores_case: bool,
    reads_bytes: bool,
}

impl TokenTable {
    /// Returns the lookup key of `name`. With `#[ignore_case]`, literals that differ only in case have one key.
    fn key(&self, name: &Name) -> String {
        match name {
            Name::Text(text) if !text.is_pattern => format_literal(&self.fold(text)),
            _ => name.key(),
        }
    }

    fn fold(&self, literal: &StringLiteral) -> Vec<u8> {
        if !self.ignores_case {
            literal.bytes.clone()
        } else if self.reads_bytes {
            literal.bytes.to_ascii_uppercase()
        } else {
            pattern::normalise_case(&literal.value).into_bytes()
        }
    }

    pub fn find(&self, name: &Name) -> Option<TokenId> {
        self.by_key.get(&self.key(name)).copied()
    }
}

pub fn collect(source: &SourceGrammar, options: &Options, diagnostics: &mut Diagnostics) -> TokenTable {
    let ignores_case = options.ignore_case;
    let tokens = TokenTable { list: IndexVec::new(), by_key: Map::default(), ignores_case, reads_bytes: options.bytes };
    let patterns = NamedPatterns::collect(source, options, diagnostics);
    let skip_names = source.declarations.iter().filter_map(|declaration| match declaration {
        Declaration::Skip(skip) => skip.name.as_ref().map(unraw),
        _ => None,
    });
    let skip_names = skip_names.collect::<Vec<_>>();
    let mut collector =
        TokenRegistry { tokens, patterns, skip_names, source, options, diagnostics, exceptions: Vec::new() };
    for name in ["end of input", "@error"] {
        collector.tokens.list.push(new_token(name.to_owned(), Matcher::Nothing, source.header.name.span().into()));
    }
    collector.declare_indentation_tokens();
    for declaration in &source.declarations {
        match declaration {
            Declaration::Token(token) => collector.declare(token),
            Declaration::Skip(skip) => collector.declare_skip(skip),
            Declaration::Rule(rule) => {
                let bodies = rule.alternatives.iter().map(|alternative| &alternative.items);
                rule.head.iter().flatten().chain(bodies).for_each(|items| collector.scan_items(items, rule));
            }
            Declaration::Pattern(pattern) => collector.check_byte_string(&pattern.text),
            Declaration::Precedence { levels, .. } => {
                levels.iter().flat_map(|level| &level.members).for_each(|name| collector.check_byte_string_name(name));
            }
        }
    }
    collector.finish()
}

/// Returns a token with no attributes.
fn new_token(name: String, matcher: Matcher, location: Location) -> Token {
    Token {
        name,
        display: None,
        matcher,
        is_lazy: false,
        written: None,
        named_patterns: Vec::new(),
        is_named: false,
        is_skip: false,
        no_skip: false,
        reserves_except: None,
        is_contextual: false,
        overlaps: false,
        is_keyword: false,
        spacing: None,
        closer: None,
        is_preferred: false,
        is_indentation: false,
        guard: None,
        extend: None,
        update: None,
        placeholder: None,
        action: None,
        skip_action: None,
        level: None,
        rust_attributes: RustAttributes::default(),
        location,
    }
}

struct TokenRegistry<'a> {
    tokens: TokenTable,
    patterns: NamedPatterns<'a>,
    skip_names: Vec<String>,
    source: &'a SourceGrammar,
    options: &'a Options,
    diagnostics: &'a mut Diagnostics,
    /// Each token with `#[reserve_keywords]`, and its `except` list, which `finish` resolves.
    exceptions: Vec<(TokenId, Vec<StringLiteral>)>,
}

impl<'a> TokenRegistry<'a> {
    fn compile_token(&mut self, name: String, text: &StringLiteral, location: Location) -> Token {
        let mut token = new_token(name, Matcher::Nothing, location);
        if !text.is_pattern {
            let literal = pattern::compile_literal(text, self.options);
            token.matcher = self.diagnostics.check(literal).unwrap_or(Matcher::Nothing);
        } else if let Some(expanded) = self.patterns.expand(text, self.diagnostics) {
            token.matcher = Matcher::Pattern(expanded.hir);
            token.is_lazy = expanded.is_lazy;
            token.named_patterns = expanded.named_patterns;
        }
        token
    }

    fn declarations(&self) -> impl Iterator<Item = &'a TokenDeclaration> + use<'a> {
        self.source.declarations.iter().filter_map(|declaration| match declaration {
            Declaration::Token(token) => Some(token),
            _ => None,
        })
    }

    /// Returns the declaration that `literal` refers to in a rule: `token "+" = …`, or the only `token PLUS = "+";`.
    fn find_declaration(&self, literal: &StringLiteral) -> Option<&'a TokenDeclaration> {
        let is_folded = self.tokens.ignores_case && !literal.is_pattern;
        let same = |text: &StringLiteral| {
            text.is_pattern == literal.is_pattern
                && (text.bytes == literal.bytes || is_folded && self.tokens.fold(text) == self.tokens.fold(literal))
        };
        let mut aliases = self.declarations().filter(|token| {
            token.ty.is_none() && matches!(&token.definition, Definition::Text(text) if same(text) && !text.is_pattern)
        });
        let by_name = self.declarations().find(|token| matches!(&token.name, Name::Text(text) if same(text)));
        by_name.or_else(|| aliases.next().filter(|_| aliases.next().is_none()))
    }

    fn check_byte_string(&mut self, text: &StringLiteral) {
        if text.is_byte_string() && !self.options.declares_bytes {
            let diagnostic = Diagnostic::new(text.location, "a byte string needs `#[bytes]` on the module");
            self.diagnostics.error(diagnostic.help("add that to parse `&[u8]`; for text, write \"…\" or r\"…\""));
        }
    }

    fn check_byte_string_name(&mut self, name: &Name) {
        if let Name::Text(text) = name {
            self.check_byte_string(text);
        }
    }

    fn finish(mut self) -> TokenTable {
        self.patterns.warn_unused(self.diagnostics);
        self.warn_unreserved_keywords();
        for declaration in self.declarations() {
            if let Definition::Text(text) = &declaration.definition
                && self.find_declaration(text).is_some_and(|found| std::ptr::eq(found, declaration))
            {
                let id = self.tokens.by_key[&self.tokens.key(&declaration.name)];
                self.tokens.by_key.entry(self.tokens.key(&Name::Text(text.clone()))).or_insert(id);
            }
        }
        for (id, words) in self.exceptions {
            let mut excepted = Vec::new();
            for word in words {
                let (before, spellings) = (excepted.len(), pattern::build_literal_regex(&word, self.options));
                excepted.extend(self.tokens.list.enumerate().filter_map(|(id, token)| {
                    matches!(&token.matcher, Matcher::Literal(_, hir) if *hir == spellings).then_some(id)
                }));
                if excepted.len() == before {
                    let message = format!("{} is not a literal of this grammar, so it is not reserved", word.written);
                    self.diagnostics.error(Diagnostic::new(word.location, message).help("remove it from `except`"));
                }
            }
            self.tokens.list[id].reserves_except = Some(excepted);
        }
        self.tokens
    }
}

fn pattern_with_own_lexer(text: &StringLiteral) -> Diagnostic {
    not_with_own_lexer(text.location, "a pattern")
        .help("declare a token with a Rust pattern, as in `token NAME = Token::Name(_);`")
}
