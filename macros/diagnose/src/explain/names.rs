//! Formats the symbols, productions and items of an LR automaton, for the report and the Graphviz output.

use super::ebnf::escape_controls;
use crate::base::IndexVec;
use crate::grammar::{Expr, Grammar, Repetition, RuleId, TokenId, TokenSet};
use crate::lr::{Automaton, ItemId, NonterminalId, NonterminalKind, ProductionId, Sym};

/// The name of each token and nonterminal, in the grammar's notation.
pub struct Names<'a> {
    pub grammar: &'a Grammar,
    pub automaton: &'a Automaton,
    tokens: IndexVec<TokenId, String>,
    nonterminals: IndexVec<NonterminalId, String>,
}

impl<'a> Names<'a> {
    pub fn new(grammar: &'a Grammar, automaton: &'a Automaton) -> Self {
        let mut tails = IndexVec::<RuleId, usize>::filled(0, grammar.rules.len());
        let nonterminals = automaton.bnf.nonterminals.iter().map(|nonterminal| match nonterminal.kind {
            NonterminalKind::Rule(rule) => grammar.rules[rule].name.clone(),
            NonterminalKind::Start(rule) => format!("{}'", grammar.rules[rule].name),
            NonterminalKind::List(list) => {
                let list = Repetition { may_be_empty: false, ..automaton.bnf.lists[list].list.clone() };
                format!("‹{}›", grammar.format_expr(&Expr::List(Box::new(list))))
            }
            NonterminalKind::Tail(alternative) => {
                let rule = grammar.alternatives[alternative].rule;
                tails[rule] += 1;
                format!("‹{} {}›", grammar.rules[rule].name, tails[rule])
            }
        });
        let nonterminals = nonterminals.map(|name| escape_controls(&name)).collect();
        let mut tokens: IndexVec<TokenId, String> =
            grammar.tokens.iter().map(|token| escape_controls(&token.name)).collect();
        tokens[TokenId::END] = "$".to_owned();
        Names { grammar, automaton, tokens, nonterminals }
    }

    pub fn symbol(&self, symbol: Sym) -> &str {
        match symbol {
            Sym::Token(token) => &self.tokens[token],
            Sym::Nonterminal(nonterminal) => &self.nonterminals[nonterminal],
        }
    }

    pub fn set(&self, tokens: &TokenSet) -> String {
        tokens.iter().map(|token| self.tokens[token].as_str()).collect::<Vec<_>>().join(" ")
    }

    /// Productions are numbered from 1, so that those of a plain grammar have the numbers of its alternatives.
    pub fn number(&self, production: ProductionId) -> usize {
        production.index() + 1
    }

    pub fn production(&self, id: ProductionId) -> String {
        let is_empty = self.automaton.bnf.productions[id].rhs.is_empty();
        self.format_with_marker(id, is_empty.then_some((0, "()")))
    }

    pub fn item(&self, item: ItemId) -> String {
        self.format_with_marker(self.automaton.bnf.items[item].0, Some((self.automaton.bnf.dot(item), "•")))
    }

    /// Formats the production `id`, with the text of `mark` inserted at its index.
    fn format_with_marker(&self, id: ProductionId, mark: Option<(usize, &str)>) -> String {
        let production = &self.automaton.bnf.productions[id];
        let mut words = production.rhs.iter().map(|&symbol| self.symbol(symbol)).collect::<Vec<_>>();
        if let Some((at, mark)) = mark {
            words.insert(at, mark);
        }
        format!("{} = {}", self.nonterminals[production.lhs], words.join(" "))
    }
}
