//! The patterns of tokens: their properties, the rewrites that Boxwood's lexer needs, and their notation.

use super::class::{CharacterClass, escape_character};
use super::expression::{Expression, Quantifier};
use std::fmt::{self, Display};
use std::rc::Rc;

pub type Pattern = Expression<Atom>;

#[derive(Clone, Debug, PartialEq)]
pub enum Atom {
    /// Never empty.
    Text(String),
    /// Text whose ASCII letters match in either case.
    CaselessText(String),
    Class(CharacterClass),
    Named(Rc<NamedPattern>),
    Lookahead {
        pattern: Box<Pattern>,
        is_negated: bool,
    },
    EndOfInput,
    /// A pattern that is not nullable, in the syntax of the `regex` crate.
    Verbatim(String),
}

/// A `pattern` declaration. It caches its properties, so that a query does not expand the references.
#[derive(Debug)]
pub struct NamedPattern {
    pub name: String,
    pub pattern: Pattern,
    pub ignores_case: bool,
    is_nullable: bool,
    is_lazy: bool,
    first_characters: CharacterClass,
    class: Option<CharacterClass>,
}

impl PartialEq for NamedPattern {
    fn eq(&self, other: &NamedPattern) -> bool {
        self.name == other.name
    }
}

impl Atom {
    fn is_nullable(&self) -> bool {
        match self {
            Atom::Named(named) => named.is_nullable,
            _ => self.is_assertion(),
        }
    }

    fn is_assertion(&self) -> bool {
        matches!(self, Atom::Lookahead { .. } | Atom::EndOfInput)
    }
}

impl Pattern {
    pub fn from_text(text: &str) -> Pattern {
        if text.is_empty() { Pattern::EMPTY } else { Pattern::Leaf(Atom::Text(text.to_owned())) }
    }

    pub fn from_class(class: CharacterClass) -> Pattern {
        if class.is_empty() { Pattern::NEVER } else { Pattern::Leaf(Atom::Class(class)) }
    }

    /// Returns a reference to this pattern under `name`. Plain text, and a pattern with an assertion, stay inline.
    pub fn into_named(self, name: String, ignores_case: bool) -> Pattern {
        if self.as_text().is_some() || self.has_assertion() || self == Pattern::NEVER {
            return self;
        }
        Pattern::Leaf(Atom::Named(Rc::new(NamedPattern {
            name,
            ignores_case,
            is_nullable: self.is_nullable(),
            is_lazy: self.is_lazy(),
            first_characters: self.first_characters(),
            class: self.as_class(),
            pattern: self,
        })))
    }

    /// The definition of a reference, or else the pattern itself.
    pub fn dereference(&self) -> &Pattern {
        if let Pattern::Leaf(Atom::Named(named)) = self { &named.pattern } else { self }
    }

    pub fn is_nullable(&self) -> bool {
        self.is_nullable_with(&Atom::is_nullable)
    }

    pub fn has_assertion(&self) -> bool {
        self.leaves().any(Atom::is_assertion)
    }

    pub fn is_lazy(&self) -> bool {
        self.descendants().any(|it| match it {
            Pattern::Repeat(_, quantifier) => quantifier.is_lazy,
            Pattern::Leaf(Atom::Named(named)) => named.is_lazy,
            _ => false,
        })
    }

    /// The only text that the pattern matches, if it is written as text.
    pub fn as_text(&self) -> Option<String> {
        let get_text = |item: &Pattern| match item {
            Pattern::Leaf(Atom::Text(text)) => Some(text.clone()),
            Pattern::Leaf(Atom::Class(class)) if class.characters().nth(1).is_none() => {
                Some(class.characters().collect())
            }
            _ => None,
        };
        self.items().iter().map(get_text).collect()
    }

    /// The characters that the pattern matches, if every match is one character.
    pub fn as_class(&self) -> Option<CharacterClass> {
        match self {
            Pattern::Leaf(Atom::Text(text) | Atom::CaselessText(text)) if text.chars().count() == 1 => {
                Some(self.first_characters())
            }
            Pattern::Leaf(Atom::Class(class)) => Some(class.clone()),
            Pattern::Leaf(Atom::Named(named)) => named.class.clone(),
            Pattern::Choice(alternatives) => {
                alternatives.iter().try_fold(CharacterClass::empty(), |all, it| Some(all.union(&it.as_class()?)))
            }
            _ => None,
        }
    }

    /// A superset of the characters that a match can start with.
    pub fn first_characters(&self) -> CharacterClass {
        let get_class = |atom: &Atom| match atom {
            Atom::Text(text) => CharacterClass::from_character(text.chars().next().expect("it is not empty")),
            Atom::CaselessText(text) => {
                let first = text.chars().next().expect("it is not empty");
                let upper = CharacterClass::from_character(first.to_ascii_uppercase());
                upper.union(&CharacterClass::from_character(first.to_ascii_lowercase()))
            }
            Atom::Class(class) => class.clone(),
            Atom::Named(named) => named.first_characters.clone(),
            Atom::Lookahead { .. } | Atom::EndOfInput => CharacterClass::empty(),
            Atom::Verbatim(_) => CharacterClass::any(),
        };
        let atoms = self.list_first_leaves(&Atom::is_nullable);
        atoms.into_iter().fold(CharacterClass::empty(), |all, atom| all.union(&get_class(atom)))
    }

    /// Merges consecutive alternatives of single characters into one class, unless that would expand a name.
    pub fn merge_classes(&self) -> Pattern {
        let is_mergeable = |it: &Pattern| !matches!(it, Pattern::Leaf(Atom::Named(_))) && it.as_class().is_some();
        match self {
            Pattern::Leaf(_) => self.clone(),
            Pattern::Choice(alternatives) => {
                let runs = alternatives.chunk_by(|a, b| is_mergeable(a) && is_mergeable(b));
                Pattern::choice(runs.map(|run| match run {
                    [only] => only.merge_classes(),
                    _ => Pattern::from_class(Pattern::Choice(run.to_vec()).as_class().expect("each is a class")),
                }))
            }
            _ => self.map_children(Pattern::merge_classes),
        }
    }

    /// Returns a pattern with the same matches, except the empty one.
    pub fn remove_empty_match(&self) -> Pattern {
        match self {
            _ if !self.is_nullable() || self.has_assertion() && !self.children().is_empty() => self.clone(),
            Pattern::Leaf(Atom::Named(named)) => named.pattern.remove_empty_match(),
            Pattern::Leaf(_) => Pattern::NEVER,
            Pattern::Choice(_) => self.map_children(Pattern::remove_empty_match),
            Pattern::Sequence(items) => Pattern::choice((0..items.len()).map(|index| {
                Pattern::sequence([items[index].remove_empty_match()].into_iter().chain(items[index + 1..].to_vec()))
            })),
            Pattern::Repeat(item, quantifier) => item.remove_empty_match().repeat(Quantifier { min: 1, ..*quantifier }),
        }
    }

    pub fn remove_assertions(&self) -> Pattern {
        self.map_leaves(&mut |atom| if atom.is_assertion() { Pattern::EMPTY } else { Pattern::Leaf(atom.clone()) })
    }

    /// Removes the assertions that text can follow, since Boxwood allows one only where a pattern can end.
    pub fn remove_inner_assertions(&self) -> Pattern {
        match self {
            Pattern::Leaf(_) => self.clone(),
            Pattern::Choice(_) | Pattern::Repeat(_, Quantifier::OPTIONAL) => {
                self.map_children(Pattern::remove_inner_assertions)
            }
            Pattern::Repeat(..) => self.remove_assertions(),
            Pattern::Sequence(items) => {
                let last = items.iter().rposition(|item| !matches!(item, Pattern::Leaf(atom) if atom.is_assertion()));
                let (head, tail) = items.split_at(last.unwrap_or(0));
                let head = head.iter().map(Pattern::remove_assertions);
                Pattern::sequence(head.chain(tail.iter().map(Pattern::remove_inner_assertions)))
            }
        }
    }

    /// The notation of a whole pattern. It starts with `(?i)` if `ignores_case` is set and its text has letters. Its
    /// classes must then have both cases already.
    pub fn format(&self, ignores_case: bool) -> String {
        let is_cased = |character: char| character.is_lowercase() || character.is_uppercase();
        let has_case = self.leaves().any(|atom| matches!(atom, Atom::Text(text) if text.contains(is_cased)));
        format!("{}{self}", if ignores_case && has_case { "(?i)" } else { "" })
    }
}

impl Display for Pattern {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let escape = |text: &str| text.chars().map(|character| escape_character(character, false)).collect::<String>();
        match self {
            Pattern::Leaf(Atom::Text(text)) => formatter.write_str(&escape(text)),
            Pattern::Leaf(Atom::CaselessText(text)) => write!(formatter, "(?i-u:{})", escape(text)),
            Pattern::Leaf(Atom::Class(class)) => class.fmt(formatter),
            Pattern::Leaf(Atom::Named(named)) => write!(formatter, "(?&{})", named.name),
            Pattern::Leaf(Atom::Lookahead { pattern, is_negated }) => {
                write!(formatter, "(?{}{pattern})", if *is_negated { '!' } else { '=' })
            }
            Pattern::Leaf(Atom::EndOfInput) => formatter.write_str(r"\z"),
            Pattern::Leaf(Atom::Verbatim(notation)) => formatter.write_str(notation),
            Pattern::Choice(alternatives) if alternatives.is_empty() => CharacterClass::empty().fmt(formatter),
            Pattern::Choice(alternatives) => {
                formatter.write_str(&alternatives.iter().map(Pattern::to_string).collect::<Vec<_>>().join("|"))
            }
            Pattern::Sequence(items) => items.iter().try_for_each(|item| match item {
                Pattern::Choice(_) | Pattern::Leaf(Atom::Verbatim(_)) => write!(formatter, "({item})"),
                _ => item.fmt(formatter),
            }),
            Pattern::Repeat(item, quantifier) => match &**item {
                Pattern::Leaf(Atom::Class(_) | Atom::Named(_)) => write!(formatter, "{item}{quantifier}"),
                Pattern::Leaf(Atom::Text(text)) if text.chars().count() == 1 => write!(formatter, "{item}{quantifier}"),
                _ => write!(formatter, "({item}){quantifier}"),
            },
        }
    }
}
