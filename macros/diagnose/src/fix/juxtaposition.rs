//! Recognises operands that are juxtaposed, as in `expr expr`, where no token can carry a precedence level.

use crate::grammar::{TokenId, TokenSet};
use crate::lr::{Bnf, NonterminalKind, Production, Sym};

/// The way in which two operands come to be adjacent.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Juxtaposition {
    /// Nothing is between the operands, as in `f x`.
    Adjacent,
    /// The operators are in a rule of their own, as in `expr op expr`.
    OperatorRule,
}

impl Juxtaposition {
    /// Classifies `production`. `None` unless it consists of two or more nonterminals.
    pub fn of(bnf: &Bnf, production: &Production) -> Option<Juxtaposition> {
        let is_rule = |symbol: &Sym| matches!(*symbol, Sym::Nonterminal(id) if matches!(bnf.nonterminals[id].kind, NonterminalKind::Rule(_)));
        let is_tail = matches!(bnf.nonterminals[production.lhs].kind, NonterminalKind::Tail(_));
        match &production.rhs[..] {
            rhs if is_tail || rhs.iter().any(|symbol| matches!(symbol, Sym::Token(_))) => None,
            [] | [_] => None,
            [_, _, .., last] if is_rule(last) => Some(Juxtaposition::OperatorRule),
            _ => Some(Juxtaposition::Adjacent),
        }
    }

    /// Like `of`, but `None` unless `token` can directly follow the first operand.
    pub fn at(bnf: &Bnf, production: &Production, token: TokenId) -> Option<Juxtaposition> {
        let juxtaposition = Juxtaposition::of(bnf, production)?;
        let mut first = TokenSet::empty(bnf.token_count);
        bnf.add_first(&production.rhs[1..], &mut first);
        first.contains(token).then_some(juxtaposition)
    }
}
