//! Each nonterminal's shortest sentence, and the shortest whole input that contains it.

use super::bnf::{Bnf, ItemId, NonterminalId, ProductionId, Sym};
use crate::base::{Idx, IndexVec};
use crate::grammar::TokenId;

/// Lengths saturate at this value, far beyond any example worth showing.
const TOO_LONG: usize = 1 << 20;
/// `@error` counts as this many tokens, so that examples avoid it where possible.
const ERROR_LENGTH: usize = 12;

/// The shortest sentence and the shortest context of each nonterminal.
pub struct Shortest {
    /// The number of tokens and of tree nodes in each nonterminal's shortest sentence.
    sizes: IndexVec<NonterminalId, (usize, usize)>,
    /// The production at the top of the shortest sentence.
    pub productions: IndexVec<NonterminalId, Option<ProductionId>>,
    /// The item that calls the nonterminal in the shortest input. A start symbol has none.
    pub callers: IndexVec<NonterminalId, Option<ItemId>>,
}

impl Shortest {
    pub fn new(bnf: &Bnf) -> Shortest {
        let count = bnf.nonterminals.len();
        let mut shortest = Shortest {
            sizes: IndexVec::filled((TOO_LONG, 0), count),
            productions: IndexVec::filled(None, count),
            callers: IndexVec::filled(None, count),
        };
        shortest.find_sentences(bnf);
        shortest.find_callers(bnf);
        shortest
    }

    /// The number of tokens in the shortest sentence of `symbols`.
    pub fn length(&self, symbols: &[Sym]) -> usize {
        self.size(symbols).0
    }

    /// The shortest sentence of `symbol`.
    pub fn sentence(&self, bnf: &Bnf, symbol: Sym) -> Vec<TokenId> {
        let (mut tokens, mut pending) = (Vec::new(), vec![symbol]);
        while let Some(symbol) = pending.pop() {
            match symbol {
                Sym::Token(token) => tokens.push(token),
                Sym::Nonterminal(nonterminal) => {
                    if let Some(production) = self.productions[nonterminal] {
                        pending.extend(bnf.productions[production].rhs.iter().rev());
                    }
                }
            }
        }
        tokens
    }

    fn size(&self, mut symbols: &[Sym]) -> (usize, usize) {
        let (mut tokens, mut nodes) = (0usize, 1usize);
        while let [symbol, rest @ ..] = symbols {
            let size = match *symbol {
                Sym::Token(TokenId::ERROR) => (ERROR_LENGTH, 0),
                Sym::Token(_) => (1, 0),
                Sym::Nonterminal(nonterminal) => self.sizes[nonterminal],
            };
            tokens = tokens.saturating_add(size.0);
            nodes = nodes.saturating_add(size.1);
            symbols = rest;
        }
        if tokens < TOO_LONG && nodes < TOO_LONG { (tokens, nodes) } else { (TOO_LONG, 0) }
    }

    fn find_sentences(&mut self, bnf: &Bnf) {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (id, nonterminal) in bnf.nonterminals.enumerate().rev() {
                for &production in &nonterminal.productions {
                    let size = self.size(&bnf.productions[production].rhs);
                    if size < self.sizes[id] {
                        self.sizes[id] = size;
                        self.productions[id] = Some(production);
                        changed = true;
                    }
                }
            }
        }
    }

    fn find_callers(&mut self, bnf: &Bnf) {
        // For each nonterminal, the fewest tokens that surround it in a whole input.
        let mut context_lengths = IndexVec::<NonterminalId, usize>::filled(TOO_LONG, bnf.nonterminals.len());
        let mut pending: std::collections::VecDeque<_> = bnf.starts.iter().map(|&it| bnf.productions[it].lhs).collect();
        pending.iter().for_each(|&start| context_lengths[start] = 0);
        while let Some(caller) = pending.pop_front() {
            for production in bnf.nonterminals[caller].productions.iter().map(|&it| &bnf.productions[it]) {
                let input_length = context_lengths[caller] + self.length(&production.rhs);
                if input_length >= TOO_LONG {
                    continue;
                }
                for (dot, &symbol) in production.rhs.iter().enumerate() {
                    let Sym::Nonterminal(callee) = symbol else { continue };
                    if input_length - self.sizes[callee].0 < context_lengths[callee] {
                        context_lengths[callee] = input_length - self.sizes[callee].0;
                        self.callers[callee] = Some(ItemId::new(production.first_item.index() + dot));
                        pending.push_back(callee);
                    }
                }
            }
        }
    }
}
