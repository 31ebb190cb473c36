//! The grammar that every importer builds, and that `printer` writes as a Rust file. Its names are final.

use super::expression::{Expression, Quantifier};
use super::pattern::Pattern;
use std::collections::HashSet;

/// The comments before a declaration or an alternative.
#[derive(Clone, Debug, Default)]
pub struct Notes {
    /// Lines without their `//`.
    pub comments: Vec<String>,
    /// What differs from the source grammar. Each is printed as a `// TODO` and as a warning.
    pub todos: Vec<String>,
}

impl Notes {
    pub fn from_comments(comments: Vec<String>) -> Notes {
        Notes { comments, todos: Vec::new() }
    }

    pub fn add_todo(&mut self, todo: impl Into<String>) {
        let todo = todo.into();
        if !self.todos.contains(&todo) {
            self.todos.push(todo);
        }
    }

    pub fn add_todos(&mut self, todos: impl IntoIterator<Item = String>) {
        todos.into_iter().for_each(|todo| self.add_todo(todo));
    }
}

#[derive(Clone, Debug, Default)]
pub struct OutputGrammar {
    /// The comments at the start of the file, such as a licence.
    pub file_comments: Vec<String>,
    /// Rust items before the macro.
    pub prelude: Vec<String>,
    pub notes: Notes,
    /// The header's attributes, without `#[` and `]`, as for every `attributes` field.
    pub attributes: Vec<String>,
    /// The module's name, generics and arguments.
    pub header: String,
    pub tokens: Vec<OutputToken>,
    /// Precedence levels, loosest first: an associativity and its symbols.
    pub levels: Vec<(&'static str, Vec<Symbol>)>,
    pub rules: Vec<OutputRule>,
}

#[derive(Clone, Debug)]
pub struct OutputToken {
    pub notes: Notes,
    pub attributes: Vec<String>,
    /// How rules refer to the token: a name, or the literal that it matches.
    pub symbol: Symbol,
    pub definition: Definition,
    pub is_skip: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Definition {
    Literal(String),
    Pattern {
        pattern: Pattern,
        ignores_case: bool,
    },
    Empty,
    /// Under `#[tokens]`: all that follows the token's name.
    External(String),
}

#[derive(Clone, Debug, Default)]
pub struct OutputRule {
    pub notes: Notes,
    pub attributes: Vec<String>,
    pub is_public: bool,
    pub name: String,
    pub parameters: Vec<String>,
    pub value_type: Option<String>,
    pub alternatives: Vec<OutputAlternative>,
}

#[derive(Clone, Debug)]
pub struct OutputAlternative {
    pub notes: Notes,
    pub attributes: Vec<String>,
    pub body: Body,
    /// Rust code, without the braces around it.
    pub action: Option<String>,
    /// A comment after the alternative.
    pub caption: Option<String>,
}

pub type Body = Expression<Symbol>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    /// A token, a rule, a parameter, a precedence level, or a marker such as `@error`.
    Name(String),
    Literal(String),
    /// An unnamed pattern, in the syntax of the `regex` crate.
    Pattern(String),
    /// A use of a rule with parameters.
    Instance(String, Vec<Body>),
    Labelled(String, Box<Body>),
    /// `item ++ separator`, or `item ** separator` if `is_optional`.
    Separated {
        item: Box<Body>,
        separator: Box<Body>,
        is_optional: bool,
    },
    /// Exists only until `end_of_input::translate` runs.
    EndOfInput,
}

impl Body {
    pub fn from_name(name: impl Into<String>) -> Body {
        Body::Leaf(Symbol::Name(name.into()))
    }

    /// Rewrites each `x (separator x)*` as `x ++ separator`.
    fn fold_separated_lists(&self) -> Body {
        if let Body::Leaf(_) = self {
            return self.clone();
        }
        match self.map_children(Body::fold_separated_lists) {
            Body::Repeat(ref list, Quantifier::OPTIONAL)
                if let Body::Leaf(Symbol::Separated { item, separator, .. }) = &**list =>
            {
                Body::Leaf(Symbol::Separated { item: item.clone(), separator: separator.clone(), is_optional: true })
            }
            Body::Sequence(items) => {
                let mut folded: Vec<Body> = Vec::new();
                for mut next in items {
                    if let Body::Repeat(iteration, Quantifier::STAR) = &next
                        && let [separator @ (Body::Leaf(_) | Body::Choice(_)), item] = iteration.items()
                        && folded.pop_if(|last| last == item).is_some()
                    {
                        let [item, separator] = [item, separator].map(|it| Box::new(it.clone()));
                        next = Body::Leaf(Symbol::Separated { item, separator, is_optional: false });
                    }
                    folded.push(next);
                }
                Body::sequence(folded)
            }
            other => other,
        }
    }

    /// Replaces the names and literals for which `get_replacement` returns a symbol, and keeps the structure.
    pub fn replace_symbols(&mut self, get_replacement: &impl Fn(&Symbol) -> Option<Symbol>) {
        match self {
            Body::Sequence(children) | Body::Choice(children) | Body::Leaf(Symbol::Instance(_, children)) => {
                children.iter_mut().for_each(|child| child.replace_symbols(get_replacement));
            }
            Body::Repeat(item, _) | Body::Leaf(Symbol::Labelled(_, item)) => item.replace_symbols(get_replacement),
            Body::Leaf(symbol) => *symbol = get_replacement(symbol).unwrap_or_else(|| symbol.clone()),
        }
    }

    fn collect_symbols(&self, symbols: &mut HashSet<Symbol>) {
        for symbol in self.leaves() {
            match symbol {
                Symbol::Instance(name, arguments) => {
                    symbols.insert(Symbol::Name(name.clone()));
                    arguments.iter().for_each(|argument| argument.collect_symbols(symbols));
                }
                Symbol::Labelled(_, item) => item.collect_symbols(symbols),
                Symbol::Separated { item, separator, .. } => {
                    [item, separator].iter().for_each(|part| part.collect_symbols(symbols));
                }
                _ => _ = symbols.insert(symbol.clone()),
            }
        }
    }
}

impl OutputToken {
    pub fn new(symbol: Symbol, definition: Definition) -> OutputToken {
        OutputToken { notes: Notes::default(), attributes: Vec::new(), symbol, definition, is_skip: false }
    }

    pub fn from_literal(text: &str) -> OutputToken {
        OutputToken::new(Symbol::Literal(text.to_owned()), Definition::Literal(text.to_owned()))
    }

    /// A token that no ordinary input contains, in place of one that the source's lexer rules never produce.
    pub fn placeholder(name: &str, todo: String) -> OutputToken {
        let mut token = OutputToken::new(Symbol::Name(name.to_owned()), Definition::Literal(format!("\0{name}")));
        token.notes.add_todo(todo);
        token
    }
}

impl Definition {
    pub fn from_pattern(pattern: Pattern) -> Definition {
        Definition::Pattern { pattern, ignores_case: false }
    }
}

impl OutputRule {
    pub fn new(name: String, body: Body) -> OutputRule {
        let alternatives = body.into_alternatives().into_iter().map(OutputAlternative::new).collect();
        OutputRule { name, alternatives, ..OutputRule::default() }
    }

    /// The names and literals in the alternatives.
    pub fn list_symbols(&self) -> HashSet<Symbol> {
        let mut symbols = HashSet::new();
        self.alternatives.iter().for_each(|alternative| alternative.body.collect_symbols(&mut symbols));
        symbols
    }

    /// All alternatives, as one choice.
    pub fn to_body(&self) -> Body {
        Body::Choice(self.alternatives.iter().map(|alternative| alternative.body.clone()).collect())
    }
}

impl OutputAlternative {
    pub fn new(body: Body) -> OutputAlternative {
        OutputAlternative { notes: Notes::default(), attributes: Vec::new(), body, action: None, caption: None }
    }
}

impl OutputGrammar {
    pub fn alternatives_mut(&mut self) -> impl Iterator<Item = &mut OutputAlternative> {
        self.rules.iter_mut().flat_map(|rule| &mut rule.alternatives)
    }

    /// The names and literals in all rules.
    pub fn list_used_symbols(&self) -> HashSet<Symbol> {
        self.rules.iter().flat_map(OutputRule::list_symbols).collect()
    }

    /// Makes an entry point of each rule that no other rule uses.
    pub fn publish_root_rules(&mut self) {
        let list_others = |rule: &OutputRule| {
            let own = Symbol::Name(rule.name.clone());
            rule.list_symbols().into_iter().filter(move |symbol| *symbol != own)
        };
        let used: HashSet<Symbol> = self.rules.iter().flat_map(list_others).collect();
        for rule in &mut self.rules {
            rule.is_public |= !used.contains(&Symbol::Name(rule.name.clone()));
        }
    }

    /// Uses `++` and `**` where they apply. That changes values, so the rules must have no actions.
    pub fn fold_separated_lists(&mut self) {
        self.alternatives_mut().for_each(|alternative| alternative.body = alternative.body.fold_separated_lists());
    }

    /// Selects the engine that takes any grammar, and resolves ambiguities by the order of the alternatives.
    pub fn use_ordered_gll(&mut self) {
        self.attributes.retain(|attribute| !attribute.starts_with("engine"));
        self.attributes.splice(..0, ["engine(gll)", "ordered"].map(String::from));
    }
}
