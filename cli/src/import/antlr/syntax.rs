//! Parses an ANTLR 4 grammar.

use crate::import::code::measure_block;
use crate::import::expression::{Expression, Quantifier};

pub type Block = Expression<Element>;

#[derive(Clone, Debug, PartialEq)]
pub enum Element {
    /// The text between the quotes, with its escapes.
    Literal(String),
    /// The text between the brackets, with its escapes. In a parser rule, these are the arguments of a call.
    Set(String),
    Range(String, String),
    Reference(String),
    Wildcard,
    Not(Box<Block>),
    /// Code with its braces.
    Action(String),
    /// Code with its braces.
    Predicate(String),
    /// A lexer command and its argument.
    Command(String, Option<String>),
}

pub struct AntlrFile {
    pub name: String,
    pub declarations: Vec<Declaration>,
}

pub enum Declaration {
    Options(Vec<(String, String)>),
    Imports(Vec<String>),
    Mode(String),
    Rule(AntlrRule),
    /// `tokens`, `channels` and named actions, none of which affects the language.
    Other,
}

#[derive(Clone)]
pub struct AntlrRule {
    pub offset: usize,
    pub name: String,
    pub is_fragment: bool,
    pub options: Vec<(String, String)>,
    pub has_action: bool,
    pub alternatives: Vec<AntlrAlternative>,
}

#[derive(Clone)]
pub struct AntlrAlternative {
    pub is_right_associative: bool,
    pub block: Block,
    pub label: Option<String>,
}

impl AntlrRule {
    pub fn is_lexical(&self) -> bool {
        is_token_name(&self.name)
    }

    pub fn to_block(&self) -> Block {
        Block::choice(self.alternatives.iter().map(|alternative| alternative.block.clone()))
    }
}

/// Lists the elements of `block`, with those under a `~` in its place.
pub fn list_elements(block: &Block) -> Vec<&Element> {
    block.leaves().flat_map(|it| if let Element::Not(inner) = it { list_elements(inner) } else { vec![it] }).collect()
}

pub fn is_token_name(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

boxwood::grammar! {
    #[codegen(table)]
    #[limits(depth = 256, height = 1024)]
    pub mod parser;

    skip r"\s+";
    skip r"//.*";
    skip r"/\*(?s:.)*?\*/";

    #[display("a name")]
    token NAME -> String = text:r"[\pL_][\pL\pN\pM_]*" { text.to_owned() };
    #[display("a literal")]
    token LITERAL -> String = text:r"'([^'\\\n]|\\.)*'" { text[1..text.len() - 1].to_owned() };
    #[display("a set")]
    token SET -> String = text:r"\[([^\]\\]|\\.)*\]" { text[1..text.len() - 1].to_owned() };
    token ARGUMENTS = r"\[([^\[\]]|\[[^\[\]]*\])*\]";
    #[display("an action")]
    #[extend(measure_block)]
    token ACTION = r"\{";
    token ELEMENT_OPTIONS = r"<([^>'{]|'([^'\\]|\\.)*'|\{[^}]*\})*>";
    token OPTIONS = r"options\s*\{";
    token NAMES = r"(tokens|channels)\s*\{";
    token QUANTIFIER = r"[?*+]\??";

    pub file -> AntlrFile
        = ("lexer" | "parser")? "grammar" name:NAME ";" declarations:declaration* { AntlrFile { name, declarations } };

    declaration -> Declaration
        = options:options                       { Declaration::Options(options) }
        | "import" names:imported ++ "," ";"    { Declaration::Imports(names) }
        | "mode" name:NAME ";"                  { Declaration::Mode(name) }
        | NAMES (NAME | ",")* "}"               { Declaration::Other }
        | named_action                          { Declaration::Other }
        | rule:rule                             { Declaration::Rule(rule) };

    imported -> String = NAME | NAME "=" name:NAME;
    named_action = "@" (NAME "::")? NAME ACTION;
    options -> Vec<(String, String)> = OPTIONS options:(NAME "=" option_value ";")* "}";
    option_value -> String
        = names:NAME ++ "." { names.join(".") }
        | LITERAL
        | text:(ACTION | r"[0-9]+") { text.into() };

    rule -> AntlrRule
        = span:@span modifier:("fragment" | "public" | "private" | "protected")? name:NAME
          (("returns" | "locals")? ARGUMENTS | "throws" NAME ++ ",")*
          before:named_action* options:(options:options named_action*)?
          ":" alternatives:alternative ++ "|" ";" ("catch" ARGUMENTS ACTION)* ("finally" ACTION)? {
              let (is_fragment, has_action) = (modifier == Some("fragment"), !before.is_empty());
              let options = options.unwrap_or_default();
              AntlrRule { offset: span.start, name, is_fragment, options, has_action, alternatives }
          };

    alternative -> AntlrAlternative
        = options:ELEMENT_OPTIONS? elements:element* commands:("->" command ++ ",")? label:("#" NAME)? {
              let block = Block::sequence(elements.into_iter().chain(commands.into_iter().flatten()));
              AntlrAlternative { is_right_associative: options.is_some_and(|it| it.contains("right")), block, label }
          };

    command -> Block = name:NAME argument:("(" argument ")")? { Block::Leaf(Element::Command(name, argument)) };
    argument -> String = NAME | number:r"[0-9]+" { number.to_owned() };

    element -> Block
        = (NAME ("=" | "+="))? atom:atom ELEMENT_OPTIONS? suffix:QUANTIFIER? {
              match suffix {
                  Some(suffix) => Block::Repeat(Box::new(atom), Quantifier::parse(suffix)),
                  None => atom,
              }
          }
        | code:ACTION { Block::Leaf(Element::Action(code.to_owned())) }
        | code:ACTION "?" ELEMENT_OPTIONS? { Block::Leaf(Element::Predicate(code.to_owned())) };

    atom -> Block
        = name:NAME                             { Block::Leaf(Element::Reference(name)) }
        | text:LITERAL                          { Block::Leaf(Element::Literal(text)) }
        | first:LITERAL ".." last:LITERAL       { Block::Leaf(Element::Range(first, last)) }
        | text:SET                              { Block::Leaf(Element::Set(text)) }
        | "."                                   { Block::Leaf(Element::Wildcard) }
        | "~" atom:atom                         { Block::Leaf(Element::Not(Box::new(atom))) }
        | "(" (options? named_action* ":")? alternatives:alternative ++ "|" ")" {
              Block::choice(alternatives.into_iter().map(|alternative| alternative.block))
          };
}
