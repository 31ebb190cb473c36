//! The state of name resolution. `rules`, `items` and `picking` add its methods.

use super::precedence::LevelTable;
use super::tokens::TokenTable;
use super::{Expr, Grammar, RuleId};
use crate::base::{IndexVec, Map, Set};
use crate::diagnostic::Diagnostics;
use crate::syntax::{RuleDeclaration, SourceGrammar, Term};

pub(super) struct Resolver<'a> {
    pub grammar: Grammar,
    pub tokens: TokenTable,
    pub levels: LevelTable,
    pub source: &'a SourceGrammar,
    pub diagnostics: &'a mut Diagnostics,
    /// The declarations of each rule name: one rule, or all its clauses.
    pub declared: Map<String, Vec<&'a RuleDeclaration>>,
    /// The rules created so far, by their name with arguments.
    pub instances: Map<String, RuleId>,
    /// For each rule, the name of its declaration, and the argument of each parameter.
    pub bodies: IndexVec<RuleId, (String, Vec<(String, Expr)>)>,
    /// The argument of each parameter of the rule being resolved.
    pub arguments: Vec<(String, Expr)>,
    /// The names that have been reported as unknown.
    pub unknown: Set<String>,
}

impl Resolver<'_> {
    pub fn names_token(&self, term: &Term) -> bool {
        matches!(term, Term::Name(name) if self.tokens.find(name).is_some())
    }
}
