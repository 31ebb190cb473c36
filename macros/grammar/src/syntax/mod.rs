//! The syntax tree of a grammar, and its parser. Names are not yet resolved, and Rust code stays unparsed, with its
//! spans.

mod boundaries;
mod conditions;
mod cursor;
mod declarations;
mod foreign;
mod header;
mod includes;
mod overrides;
mod rules;
mod string;
mod types;

pub use conditions::{CfgSplit, split_on_first_condition};
pub use cursor::SyntaxCursor;
pub use declarations::parse;
pub use foreign::suggest_for_builtin;
pub use header::{PartHeader, parse_header, parse_part_header};
pub use includes::{Chunk, IncludeSplit, current_crate_id, split_at_includes};

use crate::diagnostic::Location;
pub use crate::rust::{Generic, unraw};
use proc_macro2::{Group, Ident, TokenStream};

/// A parsed grammar, with its includes expanded.
pub struct SourceGrammar {
    pub header: Header,
    pub declarations: Vec<Declaration>,
}

/// The first line of a `grammar!`, and the `use` lines of the whole grammar.
#[derive(Clone)]
pub struct Header {
    pub attributes: Vec<Attribute>,
    pub visibility: TokenStream,
    pub name: Ident,
    pub generics: Vec<Generic>,
    pub arguments: Vec<Argument>,
    /// The `use` lines, from anywhere in the grammar.
    pub uses: Vec<TokenStream>,
    /// Whether the grammar includes any part.
    pub has_parts: bool,
    pub configured_out: Vec<ConfiguredOut>,
}

/// A declaration that a false `#[cfg]` has removed. Diagnostics mention it.
#[derive(Clone)]
pub struct ConfiguredOut {
    pub name: Ident,
    pub is_public: bool,
}

impl Header {
    /// If `#[cfg]` has removed a declaration for which `is_match` holds, returns a help that says so.
    pub fn explain_configured_out(&self, is_match: impl Fn(&ConfiguredOut) -> bool) -> Option<String> {
        let name = &self.configured_out.iter().find(|removed| is_match(removed))?.name;
        Some(format!("`{name}` is declared on {}, but its `#[cfg]` is false", self.format_line(name.span().into())))
    }

    /// Formats `location` for a message: as `line 7`, with the file name if the grammar spans several files.
    pub fn format_line(&self, location: Location) -> String {
        format!("line {}", self.format_line_number(location))
    }

    pub fn format_line_number(&self, location: Location) -> String {
        if self.has_parts {
            format!("{} of {}", location.line(), location.first.file())
        } else {
            location.line().to_string()
        }
    }
}

/// A header argument.
#[derive(Clone)]
pub struct Argument {
    pub label: Label,
    pub ty: TokenStream,
}

/// `#[name]` or `#[name(arguments)]`, not yet interpreted.
#[derive(Clone)]
pub struct Attribute {
    pub name: String,
    /// The parenthesised group after the name.
    pub arguments: Option<Group>,
    /// The whole `#[…]`.
    pub tokens: TokenStream,
    pub location: Location,
}

impl Attribute {
    /// The name of an attribute that the parser adds to each declaration of a part. It is no valid identifier, so no
    /// user can write it.
    pub const IN_PART: &str = "in a part";
}

/// A top-level declaration of a grammar.
pub enum Declaration {
    Token(TokenDeclaration),
    Skip(SkipDeclaration),
    Pattern(PatternDeclaration),
    Precedence { attributes: Vec<Attribute>, levels: Vec<LevelDeclaration>, location: Location },
    Rule(RuleDeclaration),
}

/// A string literal in a grammar: a literal token or, if it is raw, a pattern.
#[derive(Clone)]
pub struct StringLiteral {
    pub bytes: Vec<u8>,
    /// `bytes` as text, with a replacement character for invalid UTF-8.
    pub value: String,
    pub is_pattern: bool,
    /// The source text, with its quotes.
    pub written: String,
    pub location: Location,
}

impl StringLiteral {
    /// Whether the literal is written `b"…"` or `br"…"`.
    pub fn is_byte_string(&self) -> bool {
        self.written.starts_with('b')
    }
}

/// Formats `literal` as `{:?}` does, or as a byte string if it is not UTF-8.
pub fn format_literal(literal: &[u8]) -> String {
    match str::from_utf8(literal) {
        Ok(text) => format!("{text:?}"),
        Err(_) => format!("b\"{}\"", literal.escape_ascii()),
    }
}

/// A reference to a token or rule: an identifier, or the token's own text.
#[derive(Clone)]
pub enum Name {
    Ident(Ident),
    Text(StringLiteral),
}

impl Name {
    pub fn location(&self) -> Location {
        match self {
            Name::Ident(ident) => ident.span().into(),
            Name::Text(text) => text.location,
        }
    }

    /// A canonical string, equal for all ways to write the same name.
    pub fn key(&self) -> String {
        match self {
            Name::Ident(ident) => unraw(ident),
            Name::Text(text) if text.is_pattern => format!("r\"{}\"", text.value),
            Name::Text(text) => format_literal(&text.bytes),
        }
    }
}

/// `token NAME -> Type = label:definition { action };`
pub struct TokenDeclaration {
    pub attributes: Vec<Attribute>,
    pub name: Name,
    pub ty: Option<TokenStream>,
    pub label: Option<Label>,
    pub definition: Definition,
    pub action: Option<Group>,
}

/// The right-hand side of a `token` declaration.
pub enum Definition {
    Text(StringLiteral),
    /// `()`, for the built-in lexer.
    Empty,
    /// A Rust pattern, under `#[tokens]`.
    Rust(TokenStream),
    /// Unknown, because of a syntax error.
    Broken,
}

/// `skip NAME = text;`, perhaps with an action.
pub struct SkipDeclaration {
    pub attributes: Vec<Attribute>,
    pub name: Option<Ident>,
    pub text: StringLiteral,
    pub action: Option<SkipAction>,
}

/// The labels and the block of `skip text:r"…" at:@span { … };`.
#[derive(Clone)]
pub struct SkipAction {
    pub text_label: Option<Label>,
    pub span_label: Option<Label>,
    pub body: Group,
}

/// `pattern NAME = r"…";`
pub struct PatternDeclaration {
    pub attributes: Vec<Attribute>,
    pub name: Ident,
    pub text: StringLiteral,
}

/// How a precedence level resolves a conflict between two of its own members.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
    Nonassoc,
}

/// One level of the `precedence` block.
pub struct LevelDeclaration {
    pub attributes: Vec<Attribute>,
    pub associativity: Associativity,
    pub members: Vec<Name>,
    pub location: Location,
}

/// `name<parameters> -> Type = alternatives;`
pub struct RuleDeclaration {
    pub attributes: Vec<Attribute>,
    /// Present on entry points.
    pub visibility: Option<TokenStream>,
    pub name: Ident,
    pub parameters: Vec<Ident>,
    /// The components of the head, if this is an LCFRS clause.
    pub head: Option<Vec<Vec<Item>>>,
    pub output: Option<Output>,
    pub alternatives: Vec<Alternative>,
    /// Whether it is written with `|=`. The parser merges such a declaration into the rule that it extends.
    pub is_extension: bool,
    /// Whether a syntax error cut the declaration short.
    pub broken: bool,
}

/// The type after a rule's `->`.
#[derive(Clone)]
pub enum Output {
    Type(TokenStream),
    Enum(Ident),
    Struct(Ident),
}

/// An alternative as it is written.
pub struct Alternative {
    pub attributes: Vec<Attribute>,
    pub items: Vec<Item>,
    pub ending: Ending,
    pub location: Location,
}

/// What follows the items of an alternative.
#[derive(Clone)]
pub enum Ending {
    Nothing,
    Action(Group),
    /// `=> Variant` or `=> Self`.
    Builder(Ident),
}

/// The `name:` or `mut name:` before an item.
#[derive(Clone, Debug)]
pub struct Label {
    pub name: Ident,
    pub mutable: Option<Ident>,
}

/// One element of a sequence: a term with its label.
pub struct Item {
    pub label: Option<Label>,
    pub term: Term,
    /// The `name` of `TOKEN[name]`, for an indexed edge.
    pub index: Option<Ident>,
    pub location: Location,
}

impl Term {
    /// The terms directly inside this one, in source order.
    pub fn children(&self) -> Vec<&Term> {
        match self {
            Term::Instance(_, arguments) => arguments.iter().map(|item| &item.term).collect(),
            Term::Group(choices) => choices.iter().flatten().map(|item| &item.term).collect(),
            Term::Optional(inner) => vec![inner],
            Term::List { element, separator, .. } => std::iter::once(&**element).chain(separator.as_deref()).collect(),
            _ => Vec::new(),
        }
    }
}

/// An item as it is written, without its label.
pub enum Term {
    Name(Name),
    /// A rule with arguments, as in `list<x, ",">`.
    Instance(Ident, Vec<Item>),
    /// A rule on the right of a clause, with a variable for each component.
    Daughter(Ident, Vec<Ident>),
    Span,
    Text,
    Start,
    End,
    Error,
    Group(Vec<Vec<Item>>),
    Optional(Box<Term>),
    List {
        element: Box<Term>,
        separator: Option<Box<Term>>,
        may_be_empty: bool,
    },
}
