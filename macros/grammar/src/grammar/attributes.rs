//! Separates a declaration's attributes into Boxwood's own and those forwarded to Rust, and reports the rest.

use super::RustAttributes;
use crate::diagnostic::{Diagnostic, Diagnostics, Location, find_similar};
use crate::syntax::{Attribute, SyntaxCursor};
use AttributeTarget::*;
use proc_macro2::{Ident, TokenTree};
use quote::quote;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum AttributeTarget {
    Module,
    Token,
    Skip,
    Pattern,
    /// The whole `precedence` block.
    PrecedenceBlock,
    Precedence,
    Rule,
    /// A `pub` rule. It takes every attribute of `Rule`.
    EntryPoint,
    Alternative,
}

impl AttributeTarget {
    fn describe(self) -> &'static str {
        match self {
            Module => "the module",
            Token => "a token",
            Skip => "a `skip`",
            Pattern => "a `pattern`",
            PrecedenceBlock => "a `precedence` block",
            Precedence => "a precedence level",
            Rule | EntryPoint => "a rule",
            Alternative => "an alternative",
        }
    }
}

/// For each of Boxwood's attributes: its name, its valid targets, and an example of its syntax.
const BOXWOOD_ATTRIBUTES: &[(&str, &[AttributeTarget], &str)] = &[
    ("engine", &[Module], "#[engine(lalr)]"),
    ("ignore_case", &[Module], "#[ignore_case]"),
    ("tokens", &[Module], "#[tokens(Type)]"),
    ("bytes", &[Module], "#[bytes]"),
    ("limits", &[Module], "#[limits(depth = N, height = N, nodes = N, item_bytes = N)]"),
    ("codegen", &[Module], "#[codegen(table)]"),
    ("deny_ambiguity", &[Module], "#[deny_ambiguity(tokens = N)]"),
    ("explain", &[Module], "#[explain]"),
    ("longest_match", &[Module], "#[longest_match]"),
    ("state", &[Module], "#[state(Type)]"),
    ("ordered", &[Module], "#[ordered]"),
    ("repair", &[Module], "#[repair]"),
    ("lossless", &[Module], "#[lossless(typed)]"),
    ("visitor", &[Module], "#[visitor]"),
    ("allocator", &[Module], "#[allocator(argument)]"),
    ("indentation", &[Module], "#[indentation(NEWLINE, INDENT, DEDENT)]"),
    ("reserve_keywords", &[Token], "#[reserve_keywords(except \"word\")]"),
    ("no_skip", &[Token], "#[no_skip]"),
    ("extend", &[Token, Skip], "#[extend(function)]"),
    ("when", &[Token, Skip], "#[when(function)]"),
    ("update", &[Token], "#[update(function)]"),
    ("contextual", &[Token], "#[contextual]"),
    ("adjacent", &[Token], "#[adjacent]"),
    ("spaced", &[Token], "#[spaced]"),
    ("keyword", &[Token], "#[keyword]"),
    ("nested", &[Token, Skip], "#[nested(\"*/\")]"),
    ("overlap", &[Token], "#[overlap]"),
    ("placeholder", &[Token], "#[placeholder(\"text\")]"),
    ("display", &[Token, Rule], "#[display(\"a name\")]"),
    ("inline", &[Rule], "#[inline]"),
    ("override", &[Rule, Token, Skip, PrecedenceBlock], "#[override]"),
    ("spanned", &[Rule], "#[spanned]"),
    ("variant", &[Alternative], "#[variant(Name)]"),
    ("prec", &[Alternative], "#[prec(NAME)]"),
    ("prefer", &[Alternative, Token], "#[prefer]"),
    ("avoid", &[Alternative], "#[avoid]"),
];

/// On a declared type or its variant, these names belong to another macro, such as a derive.
const SHARED_NAMES: &[&str] = &[
    "longest_match",
    "state",
    "when",
    "update",
    "contextual",
    "ordered",
    "adjacent",
    "spaced",
    "keyword",
    "nested",
    "overlap",
    "repair",
    "lossless",
    "bytes",
    "allocator",
    "visitor",
    "variant",
    "indentation",
];

/// The attributes of one declaration.
pub struct AttributeSet<'a> {
    own: Vec<&'a Attribute>,
    pub rust_attributes: RustAttributes,
}

/// Classifies the `attributes` on `target`. With `declares_type`, unknown ones are forwarded to the generated type or
/// variant.
pub fn classify_attributes<'a>(
    attributes: &'a [Attribute],
    target: AttributeTarget,
    declares_type: bool,
    diagnostics: &mut Diagnostics,
) -> AttributeSet<'a> {
    let (mut own, mut forwarded) = (Vec::<&Attribute>::new(), RustAttributes::default());
    let is_api = matches!(target, Module | EntryPoint);
    let target = if target == EntryPoint { Rule } else { target };
    for attribute in attributes {
        let (name, tokens) = (attribute.name.as_str(), attribute.tokens.clone());
        let reject = |message: String| Diagnostic::new(attribute.location, message);
        let arguments = attribute.arguments.as_ref().map(|group| group.stream()).unwrap_or_default();
        match (name, BOXWOOD_ATTRIBUTES.iter().find(|entry| entry.0 == name)) {
            _ if declares_type && SHARED_NAMES.contains(&name) => forwarded.others.extend(tokens),
            (_, Some((_, targets, _))) if !targets.contains(&target) => {
                let allowed = targets.iter().map(|target| target.describe()).collect::<Vec<_>>();
                let (allowed, here) = (allowed.join(" or "), target.describe());
                diagnostics.error(reject(format!("`#[{name}]` belongs on {allowed}, not on {here}")));
            }
            (_, Some(_)) if own.iter().any(|earlier| earlier.name == name) => {
                diagnostics.error(reject(format!("`#[{name}]` is given twice")))
            }
            (_, Some(_)) => own.push(attribute),
            (Attribute::IN_PART, _) => forwarded.is_in_part = true,
            ("deprecated", _) if is_api => forwarded.api_status.extend(tokens),
            ("doc", _) if is_api && arguments.to_string() == "hidden" => {
                forwarded.others.extend(tokens.clone());
                forwarded.api_status.extend(tokens);
            }
            // These tools read the source, and not the expansion.
            _ if name.starts_with("rustfmt::") || name.starts_with("rust_analyzer::") => {}
            _ if name.starts_with("clippy::") => forwarded.lints.extend(tokens),
            ("doc", _) => forwarded.docs.extend(tokens),
            // Attributes with a condition have already been applied.
            ("cfg" | "cfg_attr", _) => {
                diagnostics.error(reject(format!("`#[{name}]` needs a condition in parentheses")))
            }
            ("allow" | "expect" | "warn" | "deny" | "forbid", _) => {
                let is_quiet = name == "allow" || name == "expect";
                let covers_unused = |tree| matches!(tree, TokenTree::Ident(lint) if silences_unused(&lint));
                forwarded.allows_unused |= is_quiet && arguments.clone().into_iter().any(covers_unused);
                // One rule becomes many functions, and an expectation would have to be fulfilled in each.
                let needs_allow = name == "expect" && target != Module;
                forwarded.lints.extend(if needs_allow { quote!(#[allow(#arguments)]) } else { tokens });
            }
            _ if declares_type => forwarded.others.extend(tokens),
            _ => diagnostics.error(explain_unknown(attribute, target)),
        }
    }
    AttributeSet { own, rust_attributes: forwarded }
}

fn silences_unused(lint: &Ident) -> bool {
    lint == "unused" || lint == "dead_code" || lint == "warnings"
}

fn explain_unknown(attribute: &Attribute, target: AttributeTarget) -> Diagnostic {
    let diagnostic =
        Diagnostic::new(attribute.location, format!("unknown attribute `{}` on {}", attribute.name, target.describe()));
    let known = BOXWOOD_ATTRIBUTES.iter().filter(|own| own.1.contains(&target)).map(|own| own.0).collect::<Vec<_>>();
    match find_similar(&attribute.name, known.iter().copied()) {
        Some(name) => diagnostic.help(format!("did you mean `{name}`?")),
        None if attribute.name == "derive" => {
            diagnostic.help("`derive` needs a rule with `-> enum Name` or `-> struct Name`")
        }
        None if attribute.name == "deprecated" => {
            diagnostic.help("only the module, a `pub` rule or a declared type can be deprecated")
        }
        None if known.is_empty() => diagnostic.help("only doc comments and lint attributes are allowed here"),
        None => diagnostic.help(format!("{} takes `{}`", target.describe(), known.join("`, `"))),
    }
}

impl<'a> AttributeSet<'a> {
    pub fn get(&self, name: &str) -> Option<&'a Attribute> {
        self.own.iter().find(|attribute| attribute.name == name).copied()
    }

    /// Removes the attributes listed in `names`, and reports each with the diagnostic that `reject` returns.
    pub fn reject(&mut self, names: &[&str], diagnostics: &mut Diagnostics, reject: impl Fn(&Attribute) -> Diagnostic) {
        self.own.retain(|attribute| {
            let is_rejected = names.contains(&attribute.name.as_str());
            if is_rejected {
                diagnostics.error(reject(attribute));
            }
            !is_rejected
        });
    }

    /// Whether the attribute `name`, which takes no arguments, is present.
    pub fn has_flag(&self, name: &str, diagnostics: &mut Diagnostics) -> bool {
        self.parse_arguments(name, diagnostics, |_| Ok(())).is_some()
    }

    /// Parses the arguments of the attribute `name` with `read`. Returns `None` if it is absent or malformed.
    pub fn parse_arguments<T>(
        &self,
        name: &str,
        diagnostics: &mut Diagnostics,
        read: impl FnOnce(&mut SyntaxCursor) -> Result<T, Diagnostic>,
    ) -> Option<T> {
        let attribute = self.get(name)?;
        let usage = BOXWOOD_ATTRIBUTES.iter().find(|own| own.0 == name)?.2;
        let malformed =
            || Diagnostic::new(attribute.location, format!("malformed `#[{name}]`")).help(format!("write `{usage}`"));
        let Some(TokenTree::Group(body)) = attribute.tokens.clone().into_iter().last() else { return None };
        let mut whole = SyntaxCursor::inside(&body);
        whole.index = 1 + usize::from(attribute.arguments.is_some());
        let mut cursor = attribute.arguments.as_ref().map_or_else(|| SyntaxCursor::new(quote!()), SyntaxCursor::inside);
        let is_bare = cursor.is_at_end();
        diagnostics.check(match read(&mut cursor) {
            Ok(value) if cursor.is_at_end() && whole.is_at_end() => Ok(value),
            Err(diagnostic) if !is_bare => Err(diagnostic),
            _ => Err(malformed()),
        })
    }
}

pub fn attribute_with_own_lexer(attribute: &Attribute) -> Diagnostic {
    not_with_own_lexer(attribute.location, &format!("`#[{}]`", attribute.name))
}

pub fn not_with_own_lexer(location: Location, what: &str) -> Diagnostic {
    Diagnostic::new(location, format!("{what} is for the built-in lexer, which `#[tokens]` replaces"))
}

pub fn attribute_with_lcfrs(attribute: &Attribute) -> Diagnostic {
    not_with_lcfrs(attribute.location, &format!("`#[{}]`", attribute.name))
}

pub fn not_with_lcfrs(location: Location, what: &str) -> Diagnostic {
    Diagnostic::new(location, format!("{what} is not available with `#[engine(lcfrs)]`"))
        .help("remove it, or use another engine: all the others take it")
}

/// Parses one of the keywords in `choices`. `what` names them in an error.
pub fn parse_choice<T: Copy>(cursor: &mut SyntaxCursor, what: &str, choices: &[(&str, T)]) -> Result<T, Diagnostic> {
    let word = cursor.expect_ident(&format!("the name of the {what}"))?;
    let names = || choices.iter().map(|choice| choice.0);
    choices.iter().find(|choice| word == choice.0).map(|choice| choice.1).ok_or_else(|| {
        let diagnostic = Diagnostic::new(word.span(), format!("unknown {what} `{word}`"));
        diagnostic.help(format!("choose one of `{}`", names().collect::<Vec<_>>().join("`, `")))
    })
}
