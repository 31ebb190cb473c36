//! Parses a LALRPOP grammar. Types and actions stay text.

use crate::import::code::measure_expression;
use crate::import::expression::Quantifier;
use std::ops::Range;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    /// A nonterminal, a macro's parameter, or a terminal with a bare name.
    Name(String),
    Literal(String),
    Regex(String),
    Macro(String, Vec<Term>),
    Group(Vec<Term>),
    Repeat(Box<Term>, Quantifier),
    /// `<x>`
    Selected(Box<Term>),
    /// `<pattern:x>`
    Bound(String, Box<Term>),
    /// `@L`
    Start,
    /// `@R`
    End,
    /// `!`
    Error,
}

#[derive(Clone)]
pub struct Nonterminal {
    pub span: Range<usize>,
    /// Each without `#[` and `]`.
    pub attributes: Vec<String>,
    pub is_public: bool,
    pub name: String,
    pub parameters: Vec<String>,
    pub value_type: Option<String>,
    /// In an instance of a macro: each parameter that `value_type` may mention, and its argument.
    pub arguments: Vec<(String, Term)>,
    pub alternatives: Vec<Production>,
}

#[derive(Clone, Default)]
pub struct Production {
    pub offset: usize,
    pub attributes: Vec<String>,
    pub terms: Vec<Term>,
    /// A parameter, an operator and a text.
    pub condition: Option<(String, String, String)>,
    /// All that follows `=>`, which starts with `?` if the action can fail.
    pub action: Option<String>,
}

/// An entry of `match`, or of an `enum` in `extern`: a term, and all that follows its `=>`.
pub struct Mapping {
    pub attributes: Vec<String>,
    pub term: Term,
    pub target: Option<String>,
}

pub enum LalrpopItem {
    /// A `use` line or an inner attribute.
    Rust(String),
    Header {
        generics: Vec<String>,
        arguments: Vec<String>,
        bounds: Vec<String>,
    },
    /// The tiers of a `match`, by descending priority.
    Match(Vec<Vec<Mapping>>),
    AssociatedType(String, String),
    TokenEnum(String, Vec<Mapping>),
    Nonterminal(Nonterminal),
}

impl Term {
    pub fn children(&self) -> &[Term] {
        match self {
            Term::Macro(_, children) | Term::Group(children) => children,
            Term::Repeat(child, _) | Term::Selected(child) | Term::Bound(_, child) => std::slice::from_ref(child),
            _ => &[],
        }
    }

    /// The term inside `<…>`, or else the term itself.
    pub fn unlabelled(&self) -> &Term {
        if let Term::Selected(term) | Term::Bound(_, term) = self { term } else { self }
    }

    /// Whether the term is `@L` or `@R`.
    pub fn is_marker(&self) -> bool {
        matches!(self.unlabelled(), Term::Start | Term::End)
    }

    /// Calls `visit` on each descendant and then on the term itself.
    pub fn visit_mut(&mut self, visit: &mut impl FnMut(&mut Term)) {
        match self {
            Term::Macro(_, children) | Term::Group(children) => children.iter_mut().for_each(|it| it.visit_mut(visit)),
            Term::Repeat(child, _) | Term::Selected(child) | Term::Bound(_, child) => child.visit_mut(visit),
            _ => {}
        }
        visit(self);
    }

    /// Lists the term and its descendants.
    pub fn list_descendants(&self) -> Vec<&Term> {
        [self].into_iter().chain(self.children().iter().flat_map(Term::list_descendants)).collect()
    }
}

/// Collapses the white space of Rust text that has no string.
fn collapse_spaces(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

boxwood::grammar! {
    #[codegen(table)]
    #[limits(depth = 256, height = 1024)]
    pub mod parser;

    pattern NAME = r"[\pL_][\pL\pN_]*";

    skip r"\s+|//.*";
    skip r"/\*(?s:.)*?\*/";
    #[display("a name")]
    token NAME -> String = text:r"(r#)?(?&NAME)|`[^`]*`" { text.to_owned() };
    #[display("a macro")]
    token MACRO -> String = text:r"(?&NAME)<" { text[..text.len() - 1].to_owned() };
    #[display("a binding")]
    token BINDING -> String = text:r"<\s*((mut\s+)?(?&NAME)|\([\pL\pN_\s,()]*\))\s*:" {
        collapse_spaces(&text[1..text.len() - 1])
    };
    token LIFETIME = r"'(?&NAME)";
    #[display("a string")]
    token STRING -> String = text:r#""([^"\\]|\\(?s:.))*""# { syn::parse_str::<syn::LitStr>(text)?.value() };
    #[display("a regex")]
    token REGEX -> String = text:r####"r"[^"]*"|r#"(?s:.)*?"#|r##"(?s:.)*?"##|r###"(?s:.)*?"###"#### {
        syn::parse_str::<syn::LitStr>(text)?.value()
    };
    #[display("an attribute")]
    token ATTRIBUTE -> String = text:r"#\s*\[[^\]]*\]" { text[1..text.len() - 1].trim_start()[1..].trim().to_owned() };
    token INNER_ATTRIBUTE = r"#!\[[^\]]*\]";
    token USE = r"use\s[^;]*;";
    #[display("`=>`")]
    #[extend(measure_expression)]
    token CODE -> String = text:r"=>" { text[2..].to_owned() };

    list<X> -> Vec<X> = items:(X ++ "," ","?)? { items.unwrap_or_default() };

    pub file -> Vec<LalrpopItem> = before:rust* header:header after:items* {
        before.into_iter().chain([header]).chain(after.into_iter().flatten()).collect()
    };

    rust -> LalrpopItem = text:(USE | INNER_ATTRIBUTE) { LalrpopItem::Rust(text.to_owned()) };

    header -> LalrpopItem
        = ATTRIBUTE* "grammar" generics:("<" list<bounded> ">")? arguments:("(" list<bounded> ")")?
          bounds:("where" list<bounded>)? ";" {
              let [generics, arguments, bounds] = [generics, arguments, bounds].map(Option::unwrap_or_default);
              LalrpopItem::Header { generics, arguments, bounds }
          };
    bounded -> String = text:@text rust_type ((":" | "=") rust_type)? { collapse_spaces(text) };

    rust_type -> String = text:@text type_part+ { collapse_spaces(text) };
    type_part
        = NAME | LIFETIME | r"[0-9]+" | "::" | "&" | "+" | "->" | "?" | r"#[^#]+#"
        | "<" list<bounded> ">"
        | "(" list<bounded> ")"
        | "[" rust_type (";" rust_type)? "]";

    items -> Vec<LalrpopItem>
        = item:(rust | nonterminal)                                 { vec![item] }
        | "match" tiers:("{" list<mapping> "}") ++ "else"           { vec![LalrpopItem::Match(tiers)] }
        | "extern" "{" extern_item* "}";

    extern_item -> LalrpopItem
        = "type" name:NAME "=" value:rust_type ";"                  { LalrpopItem::AssociatedType(name, value) }
        | "enum" name:rust_type "{" mappings:list<mapping> "}"      { LalrpopItem::TokenEnum(name, mappings) };

    mapping -> Mapping = attributes:ATTRIBUTE* term:terminal target:CODE? { Mapping { attributes, term, target } };

    nonterminal -> LalrpopItem
        = span:@span attributes:ATTRIBUTE* visibility:("pub" ("(" rust_type ")")?)? head:head
          value_type:(":" rust_type)? "=" alternatives:productions {
              let (is_public, (name, parameters), arguments) = (visibility.is_some(), head, Vec::new());
              let nonterminal =
                  Nonterminal { span, attributes, is_public, name, parameters, value_type, arguments, alternatives };
              LalrpopItem::Nonterminal(nonterminal)
          };
    head -> (String, Vec<String>) = name:NAME { (name, Vec::new()) } | MACRO list<NAME> ">";
    productions -> Vec<Production> = only:production ";" { vec![only] } | "{" list<production> "}" ";"?;

    production -> Production
        = span:@span attributes:ATTRIBUTE* terms:term+ condition:condition? action:CODE? {
              Production { offset: span.start, attributes, terms, condition, action }
          }
        | span:@span attributes:ATTRIBUTE* condition:condition? action:CODE {
              Production { offset: span.start, attributes, terms: Vec::new(), condition, action: Some(action) }
          };
    condition -> (String, String, String)
        = "if" parameter:NAME operator:("==" | "!=" | "~~" | "!~") text:STRING
          { (parameter, operator.to_owned(), text) };

    term -> Term
        = pattern:BINDING term:repeated ">"     { Term::Bound(pattern, Box::new(term)) }
        | "<" term:repeated ">"                 { Term::Selected(Box::new(term)) }
        | repeated;
    repeated -> Term
        = term:repeated suffix:("?" | "*" | "+")    { Term::Repeat(Box::new(term), Quantifier::parse(suffix)) }
        | name:MACRO arguments:list<term> ">"       { Term::Macro(name, arguments) }
        | "(" terms:term* ")"                       { Term::Group(terms) }
        | "@L"                                      { Term::Start }
        | "@R"                                      { Term::End }
        | "!"                                       { Term::Error }
        | terminal;
    pub terminal -> Term
        = name:NAME     { Term::Name(name) }
        | text:STRING   { Term::Literal(text) }
        | text:REGEX    { Term::Regex(text) };
}
