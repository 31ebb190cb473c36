//! Which identifiers name types at the current offset: the state of the grammar's guards and updates.
//!
//! One table holds the current meanings, and the end of a scope restores the earlier ones from an undo log. Only names that
//! some `typedef` has declared are in the table, so any other declaration costs one look-up and no allocation.

use boxwood::Match;
use foldhash::HashMap;
use std::rc::Rc;

/// The types that gcc declares before the first line.
const BUILT_IN: [&str; 7] = [
    "__builtin_va_list",
    "__builtin_ms_va_list",
    "__builtin_sysv_va_list",
    "__int128_t",
    "__uint128_t",
    "__float80",
    "__float128",
];

#[derive(Clone, PartialEq)]
pub struct Scopes {
    /// The symbol of each typedef name. The map is shared, since error repair clones the state often.
    symbols: Rc<HashMap<Box<str>, Symbol>>,
    /// Whether each symbol currently names a type.
    is_type: Vec<bool>,
    /// The symbols that the open scopes have declared, each with its previous value in `is_type`.
    undo_log: Vec<(Symbol, bool)>,
    innermost: Scope,
    enclosing: Vec<Scope>,
    /// The declarators whose name has been read, but is not in scope yet. They nest, as in `int f(int x)`.
    open_declarators: Vec<Declarator>,
    last_declarator: Declarator,
}

/// A name that is, or has been, a typedef name.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Symbol(usize);

#[derive(Clone, Default, PartialEq)]
struct Scope {
    /// The length of `undo_log` when the scope was entered.
    undo_log_start: usize,
    /// Whether the declaration that is being read in this scope has the specifier `typedef`.
    in_typedef: bool,
}

#[derive(Clone, Default, PartialEq)]
struct Declarator {
    symbol: Option<Symbol>,
    is_type: bool,
    /// The number of scopes that enclose the declarator's scope.
    depth: usize,
    /// The symbols that the first parameter list declares. In `int (*f(int a))(int b) { … }`, the body sees only `a`.
    parameters: Option<Vec<Symbol>>,
    has_identifier_list: bool,
}

impl Default for Scopes {
    fn default() -> Self {
        Scopes {
            symbols: Rc::new(BUILT_IN.iter().enumerate().map(|(index, &name)| (name.into(), Symbol(index))).collect()),
            is_type: vec![true; BUILT_IN.len()],
            undo_log: Vec::new(),
            innermost: Scope::default(),
            enclosing: Vec::new(),
            open_declarators: Vec::new(),
            last_declarator: Declarator::default(),
        }
    }
}

impl Scopes {
    fn names_type(&self, name: &str) -> bool {
        self.symbols.get(name).is_some_and(|symbol| self.is_type[symbol.0])
    }

    fn open_declarator(&mut self, name: &str, is_type: bool) {
        let mut symbol = self.symbols.get(name).copied();
        if is_type && symbol.is_none() {
            let new = Symbol(self.is_type.len());
            Rc::make_mut(&mut self.symbols).insert(name.into(), new);
            self.is_type.push(false);
            symbol = Some(new);
        }
        let depth = self.enclosing.len();
        self.open_declarators.push(Declarator { symbol, is_type, depth, ..Declarator::default() });
    }

    fn bind(&mut self, symbol: Symbol, is_type: bool) {
        let previous = std::mem::replace(&mut self.is_type[symbol.0], is_type);
        self.undo_log.push((symbol, previous));
    }
}

pub fn is_type(name: Match, scopes: &Scopes) -> bool {
    scopes.names_type(name.text())
}

pub fn is_not_type(name: Match, scopes: &Scopes) -> bool {
    !scopes.names_type(name.text())
}

pub fn type_follows(position: Match, scopes: &Scopes) -> bool {
    let mut words = position.rest().split(|c: char| !c.is_alphanumeric() && !matches!(c, '_' | '$' | '\\'));
    words.next().is_some_and(|word| scopes.names_type(word))
}

/// Whether a function body can start here.
///
/// Only an identifier list lets declarations come before the brace. So a prototype that lacks its `;` fails at once.
pub fn body_follows(position: Match, scopes: &Scopes) -> bool {
    let declarator = &scopes.last_declarator;
    let at_brace = position.rest().starts_with('{') || position.rest().starts_with("<%");
    declarator.parameters.is_some() && !declarator.is_type && (at_brace || declarator.has_identifier_list)
}

pub fn begin_typedef(_: Match, scopes: &mut Scopes) {
    scopes.innermost.in_typedef = true;
}

pub fn end_declaration(_: Match, scopes: &mut Scopes) {
    scopes.innermost.in_typedef = false;
}

pub fn name_declarator(name: Match, scopes: &mut Scopes) {
    scopes.open_declarator(name.text(), scopes.innermost.in_typedef);
}

/// The `A` of `typedef enum { A } T;` is not a type.
pub fn name_enumerator(name: Match, scopes: &mut Scopes) {
    scopes.open_declarator(name.text(), false);
}

pub fn list_identifier(_: Match, scopes: &mut Scopes) {
    if let Some(declarator) = scopes.open_declarators.last_mut() {
        declarator.has_identifier_list = true;
    }
}

/// Brings the name of the innermost open declarator into scope.
pub fn declare(_: Match, scopes: &mut Scopes) {
    let Some(declarator) = scopes.open_declarators.pop() else { return };
    if let Some(symbol) = declarator.symbol {
        scopes.bind(symbol, declarator.is_type);
    }
    scopes.last_declarator = declarator;
}

pub fn enter_scope(_: Match, scopes: &mut Scopes) {
    let inner = Scope { undo_log_start: scopes.undo_log.len(), in_typedef: false };
    scopes.enclosing.push(std::mem::replace(&mut scopes.innermost, inner));
}

/// The parameters went out of scope at their `)`, and come back for the body.
pub fn enter_function(position: Match, scopes: &mut Scopes) {
    enter_scope(position, scopes);
    for symbol in scopes.last_declarator.parameters.take().unwrap_or_default() {
        scopes.bind(symbol, false);
    }
}

pub fn leave_scope(_: Match, scopes: &mut Scopes) {
    let Some(outer) = scopes.enclosing.pop() else { return };
    let start = std::mem::replace(&mut scopes.innermost, outer).undo_log_start;
    if let Some(declarator) = scopes.open_declarators.last_mut()
        && declarator.depth == scopes.enclosing.len()
        && declarator.parameters.is_none()
    {
        declarator.parameters = Some(scopes.undo_log[start..].iter().map(|&(symbol, _)| symbol).collect());
    }
    for (symbol, previous) in scopes.undo_log.drain(start..).rev() {
        scopes.is_type[symbol.0] = previous;
    }
}
