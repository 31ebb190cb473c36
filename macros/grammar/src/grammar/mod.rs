//! The resolved grammar, which every later phase reads: names are resolved, rules with parameters instantiated,
//! attributes parsed, and picked items marked. `resolve` builds it from the syntax tree, and `validate` checks it as a
//! whole.

mod allocator;
mod analysis;
mod assertions;
mod attributes;
mod clauses;
mod edge_indices;
mod empty_cycles;
mod hooks;
mod inline;
mod items;
mod named_patterns;
mod notation;
mod options;
mod pattern;
mod picking;
mod precedence;
mod resolver;
mod rules;
mod tokens;
mod validate;
pub mod views;

pub use allocator::Allocator;
pub use analysis::{Analysis, can_derive};
pub use assertions::as_lookahead;
pub use inline::{expand_inline_rules, find_inlined_alternative};
pub use options::{Codegen, EngineKind, Options};
pub use rules::resolve;
pub use validate::{has_cycle, validate};

use crate::base::{BitSet, IndexVec, index_type};
use crate::diagnostic::Location;
pub use crate::syntax::{Associativity, Ending, Header, Label, SkipAction};
use proc_macro2::{Group, Ident, TokenStream};
use regex_syntax::hir::Hir;

index_type! {
    /// Tokens and skips are numbered in the order of their first appearance, after `END` and `ERROR`.
    TokenId;
    RuleId;
    AlternativeId;
    /// A higher level binds tighter.
    LevelId;
}

impl TokenId {
    pub const END: TokenId = TokenId(0);
    /// `@error`.
    pub const ERROR: TokenId = TokenId(1);
}

pub type TokenSet = BitSet<TokenId>;

/// A token or a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    Token(TokenId),
    Rule(RuleId),
}

/// A grammar whose names are resolved to indices.
#[derive(Clone)]
pub struct Grammar {
    pub header: Header,
    pub options: Options,
    pub tokens: IndexVec<TokenId, Token>,
    pub rules: IndexVec<RuleId, Rule>,
    pub alternatives: IndexVec<AlternativeId, Alternative>,
    pub levels: IndexVec<LevelId, Level>,
    /// The entry points: the `pub` rules.
    pub entries: Vec<RuleId>,
    /// The rules with parameters that nothing instantiates, and which are therefore absent from `rules`.
    pub unused_templates: Vec<Ident>,
}

/// The attributes of a declaration that are forwarded to the generated Rust items.
#[derive(Clone, Default)]
pub struct RustAttributes {
    pub docs: TokenStream,
    pub lints: TokenStream,
    /// `#[deprecated]` and `#[doc(hidden)]`, on the module or on a `pub` rule. A rule's function and module both get them.
    pub api_status: TokenStream,
    /// For a declared type or its variant: `derive`, and any attribute unknown to Boxwood.
    pub others: TokenStream,
    /// Whether a lint attribute silences Boxwood's warnings.
    pub allows_unused: bool,
    pub is_in_part: bool,
}

impl RustAttributes {
    /// Whether the declaration gets no warning when unused. A part serves many grammars, so none need use all of it.
    pub fn may_be_unused(&self) -> bool {
        self.allows_unused || self.is_in_part
    }
}

/// A token or a skip, with its attributes.
#[derive(Clone)]
pub struct Token {
    /// The token's name in `Error::expected`.
    pub name: String,
    pub display: Option<String>,
    pub matcher: Matcher,
    /// Whether the pattern has a lazy repetition. The match that the `regex` crate prefers then counts, and not the
    /// longest.
    pub is_lazy: bool,
    /// The source text after the `=` of the declaration: a literal, a pattern or `()`.
    pub written: Option<String>,
    /// The named patterns that the pattern uses, directly or indirectly.
    pub named_patterns: Vec<NamedPattern>,
    /// Whether it is declared with a name, so that an alternative picks it even if it is a literal.
    pub is_named: bool,
    pub is_skip: bool,
    pub no_skip: bool,
    /// `Some` with `#[reserve_keywords]`: the literals listed after `except`.
    pub reserves_except: Option<Vec<TokenId>>,
    /// `#[contextual]`: under `#[longest_match]`, the token shadows shorter matches only where it can come next.
    pub is_contextual: bool,
    /// `#[overlap]`: on a tie for the longest match, the text is this token as well as the best of the others.
    pub overlaps: bool,
    /// `#[keyword]`: `#[reserve_keywords]` reserves the matches of this pattern.
    pub is_keyword: bool,
    pub spacing: Option<Spacing>,
    /// From `#[nested]`: the literal that closes the token, as its text and as a regular expression.
    pub closer: Option<(String, Hir)>,
    /// An empty token with `#[prefer]`.
    pub is_preferred: bool,
    /// One of the three tokens of `#[indentation]`, whose guard and update are built into the runtime.
    pub is_indentation: bool,
    /// `#[when]`.
    pub guard: Option<Hook>,
    pub extend: Option<Hook>,
    pub update: Option<Hook>,
    /// From `#[placeholder]`. Once the lexer's DFA is built, tokens without the attribute get a default.
    pub placeholder: Option<Placeholder>,
    pub action: Option<TokenAction>,
    pub skip_action: Option<SkipAction>,
    pub level: Option<LevelId>,
    pub rust_attributes: RustAttributes,
    pub location: Location,
}

impl Token {
    pub fn is_empty(&self) -> bool {
        matches!(self.matcher, Matcher::Empty)
    }

    /// Whether the pattern has lookahead, a word boundary or an anchor.
    pub fn has_assertion(&self) -> bool {
        matches!(&self.matcher, Matcher::Pattern(hir) if assertions::has_assertion(hir))
    }

    pub fn has_guard(&self) -> bool {
        self.guard.is_some() || self.is_indentation
    }

    pub fn has_update(&self) -> bool {
        self.update.is_some() || self.is_indentation
    }

    /// Whether a match counts only if a guard or the token's `spacing` allows it.
    pub fn is_conditional(&self) -> bool {
        self.has_guard() || self.spacing.is_some()
    }

    /// Whether the token continues after its match, by `#[extend]` or `#[nested]`.
    pub fn is_extended(&self) -> bool {
        self.extend.is_some() || self.closer.is_some()
    }
}

/// Whether text must have been skipped before a token.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spacing {
    Adjacent,
    Spaced,
}

/// The text with which a repair inserts a token.
#[derive(Clone)]
pub struct Placeholder {
    pub text: String,
    /// The length of the prefix of `text` that the token's pattern matches. `#[extend]` adds the rest.
    pub pattern_len: usize,
    pub location: Location,
}

/// `pattern NAME = r"…";`
#[derive(Clone)]
pub struct NamedPattern {
    pub name: String,
    pub written: String,
}

/// A user function that the lexer calls.
#[derive(Clone)]
pub struct Hook {
    /// A path, or a closure that captures nothing.
    pub function: TokenStream,
    /// Whether the function gets the lexer's state. Always true for `#[update]`.
    pub takes_state: bool,
}

/// What a token matches.
#[derive(Clone)]
pub enum Matcher {
    /// `END`, `ERROR`, or a token whose declaration has an error.
    Nothing,
    /// The literal's text, and a regular expression for it that includes the effect of `#[ignore_case]`.
    Literal(String, Hir),
    Pattern(Hir),
    /// `token NAME = ();`
    Empty,
    /// A Rust pattern, under `#[tokens]`.
    Rust(TokenStream),
}

/// The Rust code that computes a token's value.
#[derive(Clone)]
pub struct TokenAction {
    pub ty: TokenStream,
    pub label: Option<Label>,
    /// `None` only after an error.
    pub body: Option<Group>,
}

/// One line of the `precedence` block.
#[derive(Clone)]
pub struct Level {
    pub associativity: Associativity,
    pub members: Vec<String>,
    pub allows_unused: bool,
    pub location: Location,
}

/// A rule, or one instance of a rule with parameters.
#[derive(Clone)]
pub struct Rule {
    /// The declared name, which trees show.
    pub ident: Ident,
    /// The name in compile-time messages, which includes any arguments.
    pub name: String,
    /// The name in syntax errors, from `#[display]`.
    pub display: Option<String>,
    /// `Some` for an entry point.
    pub visibility: Option<TokenStream>,
    pub value: RuleValue,
    pub alternatives: Vec<AlternativeId>,
    /// The fan-out: the number of separate input spans that the rule covers. It is 1 unless LCFRS clauses define the
    /// rule.
    pub components: usize,
    /// `#[inline]`. No alternative refers to such a rule, since `inline` has replaced each use by a group.
    pub is_inline: bool,
    /// `#[spanned]`: each struct or variant of the rule's declared type has a field with its span.
    pub is_spanned: bool,
    pub rust_attributes: RustAttributes,
}

impl Rule {
    /// Whether this is an instance of a rule with parameters.
    pub fn is_instance(&self) -> bool {
        self.name.contains('<')
    }
}

/// The type after a rule's `->`.
#[derive(Clone)]
pub enum RuleValue {
    None,
    /// `-> Type`, with the name and the argument of each parameter.
    Written(TokenStream, Vec<(String, Expr)>),
    Enum(Ident),
    Struct(Ident),
    /// Unknown, because of an error.
    Unknown,
}

/// A sequence of items, with the action or builder that ends it.
#[derive(Clone)]
pub struct Alternative {
    pub rule: RuleId,
    /// For a clause: the head's tokens from left to right, then the daughters.
    pub items: Vec<Item>,
    pub ending: Ending,
    /// From `#[variant]`.
    pub variant: Option<Ident>,
    /// From `#[prec]`.
    pub level: Option<LevelId>,
    pub preference: Preference,
    /// For an LCFRS clause, the sequence that makes up each component of its head.
    pub head: Option<Vec<Vec<ComponentRef>>>,
    pub rust_attributes: RustAttributes,
    pub location: Location,
}

/// The effect of `#[avoid]` or `#[prefer]` on an alternative. A greater value wins an ambiguity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Preference {
    Avoid,
    Neutral,
    Prefer,
}

/// A reference to one component of `items[item]` in a clause. A token has only component 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ComponentRef {
    pub item: usize,
    pub component: usize,
}

/// An expression in a sequence, with its label.
#[derive(Clone, Debug)]
pub struct Item {
    pub expr: Expr,
    pub label: Option<Label>,
    /// The `name` of `TOKEN[name]`, for an indexed edge.
    pub index: Option<Ident>,
    /// Whether the item's value is bound in the action, or is part of the value of its alternative or group.
    pub picked: bool,
    /// Whether the item, without its suffix, is written as a parameter of its rule.
    pub is_parameter: bool,
    /// Whether the separator of the item's list is a parameter, or comes from one.
    pub has_parameter_separator: bool,
    pub location: Location,
}

impl Item {
    /// Returns a generated item, which is not picked.
    pub fn unlabelled(expr: Expr, location: Location) -> Item {
        let (picked, is_parameter, has_parameter_separator) = Default::default();
        Item { expr, label: None, index: None, picked, is_parameter, has_parameter_separator, location }
    }
}

/// An EBNF expression.
#[derive(Clone, Debug)]
pub enum Expr {
    Symbol(Symbol),
    Marker(Marker),
    Group(Vec<Vec<Item>>),
    Optional(Box<Expr>),
    List(Box<Repetition>),
    /// Unknown, because of an error.
    Unknown,
}

/// An item that matches nothing. It occurs only at the top level of an alternative, or of the copy of an inline rule's
/// alternative.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Marker {
    Span,
    Text,
    Start,
    End,
    /// The last item of a group's choice that is a copy of this alternative of an inline rule.
    Inlined(AlternativeId),
}

/// The operands of `*`, `+`, `**` or `++`.
#[derive(Clone, Debug)]
pub struct Repetition {
    pub element: Expr,
    pub separator: Option<Expr>,
    pub may_be_empty: bool,
}

impl Expr {
    /// Calls `visit` on each symbol from left to right, with whether its value is used. `used` says so for `self`. An
    /// inline rule builds its value even where that is dropped.
    pub fn for_each_symbol(&self, used: bool, visit: &mut dyn FnMut(Symbol, bool)) {
        match self {
            Expr::Symbol(symbol) => visit(*symbol, used),
            Expr::Group(choices) => {
                let used = used || find_inlined_alternative(&choices[0]).is_some();
                choices.iter().flatten().for_each(|item| item.expr.for_each_symbol(used && item.picked, visit));
            }
            Expr::Optional(inner) => inner.for_each_symbol(used, visit),
            Expr::List(list) => {
                list.element.for_each_symbol(used, visit);
                list.separator.iter().for_each(|separator| separator.for_each_symbol(false, visit));
            }
            Expr::Marker(_) | Expr::Unknown => {}
        }
    }
}

impl Alternative {
    /// The name of the alternative in documents: that of `#[variant]`, or else that after `=>`.
    pub fn variant_name(&self) -> Option<&Ident> {
        self.variant.as_ref().or(if let Ending::Builder(name) = &self.ending { Some(name) } else { None })
    }

    pub fn for_each_symbol(&self, visit: &mut dyn FnMut(Symbol, bool)) {
        for item in &self.items {
            item.expr.for_each_symbol(item.picked, visit);
        }
    }

    /// Whether the alternative is a fixed sequence of symbols, with no EBNF operator.
    pub fn is_plain(&self) -> bool {
        self.items.iter().all(|item| match &item.expr {
            Expr::Group(choices) => matches!(&choices[..], [only] if only.is_empty()),
            Expr::Optional(_) | Expr::List(_) => false,
            _ => true,
        })
    }
}

impl Grammar {
    pub fn empty_token_set(&self) -> TokenSet {
        TokenSet::empty(self.tokens.len())
    }

    pub fn tokens_where(&self, test: impl Fn(&Token) -> bool) -> TokenSet {
        TokenSet::of(self.tokens.len(), self.tokens.ids().filter(|&token| test(&self.tokens[token])))
    }

    /// The tokens that some alternative mentions.
    pub fn tokens_in_rules(&self) -> TokenSet {
        let mut mentioned = self.empty_token_set();
        for alternative in self.alternatives.iter() {
            alternative.for_each_symbol(&mut |symbol, _| {
                if let Symbol::Token(token) = symbol {
                    mentioned.insert(token);
                }
            });
        }
        mentioned
    }

    /// Formats the location of `alternative` for a message, as in `line 7`.
    pub fn format_line(&self, alternative: AlternativeId) -> String {
        self.header.format_line(self.alternatives[alternative].location)
    }

    /// Whether any alternative has `@error`.
    pub fn has_error_alternatives(&self) -> bool {
        self.tokens_in_rules().contains(TokenId::ERROR)
    }
}
