//! The grammar as plain productions. Each group, option and repetition is a nonterminal of its own, so that each of its
//! choices can be a target of the generator.

use boxwood_compiler::grammar::{AlternativeId, ComponentRef, Expr, Grammar, Item, Marker, Symbol, TokenId};

/// The size of a nonterminal that derives no sentence without `@error`. Sizes saturate at this value.
pub const INFINITE_SIZE: usize = usize::MAX;

#[derive(Clone, Copy)]
pub enum PlainSymbol {
    Token(TokenId),
    /// An index in `Productions::nonterminals`.
    Nonterminal(usize),
}

pub struct Production {
    pub nonterminal: usize,
    pub symbols: Vec<PlainSymbol>,
    /// For an LCFRS clause, the parts of `symbols` that make up each component.
    pub head: Option<Vec<Vec<ComponentRef>>>,
    /// The alternative that the production stands for, if any.
    pub alternative: Option<AlternativeId>,
    /// The number of nodes in its smallest derivation.
    pub min_size: usize,
}

#[derive(Default)]
pub struct Nonterminal {
    pub productions: Vec<usize>,
    /// Each occurrence in a reachable production, as its index and the index in its `symbols`.
    pub uses: Vec<(usize, usize)>,
    /// The fewest productions between the start symbol and this nonterminal. `None` if it is unreachable.
    pub depth: Option<usize>,
}

pub struct Productions {
    /// The rules by their ids, and then the nonterminals for EBNF. They list only productions of a finite size.
    pub nonterminals: Vec<Nonterminal>,
    pub productions: Vec<Production>,
    /// The productions that some sentence uses, in breadth-first order.
    pub reachable: Vec<usize>,
}

impl Productions {
    pub fn new(grammar: &Grammar, start: usize) -> Productions {
        let nonterminals = Vec::from_iter(grammar.rules.iter().map(|_| Nonterminal::default()));
        let mut this = Productions { nonterminals, productions: Vec::new(), reachable: Vec::new() };
        for (rule, id) in
            grammar.rules.enumerate().flat_map(|(id, rule)| rule.alternatives.iter().map(move |&it| (id, it)))
        {
            let alternative = &grammar.alternatives[id];
            let (symbols, head) = (this.lower_items(&alternative.items), alternative.head.clone());
            let nonterminal = rule.0 as usize;
            this.productions.push(Production {
                nonterminal,
                symbols,
                head,
                alternative: Some(id),
                min_size: INFINITE_SIZE,
            });
        }
        this.compute_sizes();
        this.find_reachable(start);
        this
    }

    fn add_nonterminal(&mut self) -> usize {
        self.nonterminals.push(Nonterminal::default());
        self.nonterminals.len() - 1
    }

    fn add_production(&mut self, nonterminal: usize, symbols: Vec<PlainSymbol>, alternative: Option<AlternativeId>) {
        self.productions.push(Production { nonterminal, symbols, head: None, alternative, min_size: INFINITE_SIZE });
    }

    fn lower_items(&mut self, items: &[Item]) -> Vec<PlainSymbol> {
        items.iter().map(|item| self.lower_expr(&item.expr)).collect()
    }

    fn lower_expr(&mut self, expr: &Expr) -> PlainSymbol {
        let nonterminal = match *expr {
            Expr::Symbol(Symbol::Token(token)) => return PlainSymbol::Token(token),
            Expr::Symbol(Symbol::Rule(rule)) => return PlainSymbol::Nonterminal(rule.0 as usize),
            _ => self.add_nonterminal(),
        };
        match expr {
            Expr::Group(choices) => {
                for items in choices {
                    let symbols = self.lower_items(items);
                    let inlined = items.last().and_then(|item| match item.expr {
                        Expr::Marker(Marker::Inlined(alternative)) => Some(alternative),
                        _ => None,
                    });
                    self.add_production(nonterminal, symbols, inlined);
                }
            }
            Expr::Optional(inner) => {
                let inner = self.lower_expr(inner);
                self.add_production(nonterminal, vec![inner], None);
                self.add_production(nonterminal, Vec::new(), None);
            }
            Expr::List(list) => {
                let (element, tail) = (self.lower_expr(&list.element), self.add_nonterminal());
                let separator = list.separator.as_ref().map(|separator| self.lower_expr(separator));
                let elements = vec![element, PlainSymbol::Nonterminal(tail)];
                self.add_production(tail, separator.into_iter().chain(elements.clone()).collect(), None);
                self.add_production(tail, Vec::new(), None);
                self.add_production(nonterminal, elements, None);
                if list.may_be_empty {
                    self.add_production(nonterminal, Vec::new(), None);
                }
            }
            _ => self.add_production(nonterminal, Vec::new(), None),
        }
        PlainSymbol::Nonterminal(nonterminal)
    }

    fn compute_sizes(&mut self) {
        let (mut sizes, mut has_changed) = (vec![INFINITE_SIZE; self.nonterminals.len()], true);
        while std::mem::take(&mut has_changed) {
            for production in &mut self.productions {
                production.min_size = production.symbols.iter().fold(1, |size, &symbol| match symbol {
                    PlainSymbol::Token(TokenId::ERROR) => INFINITE_SIZE,
                    PlainSymbol::Token(_) => size.saturating_add(1),
                    PlainSymbol::Nonterminal(nonterminal) => size.saturating_add(sizes[nonterminal]),
                });
                has_changed |= production.min_size < sizes[production.nonterminal];
                sizes[production.nonterminal] = sizes[production.nonterminal].min(production.min_size);
            }
        }
        for (index, production) in self.productions.iter().enumerate().filter(|(_, it)| it.min_size < INFINITE_SIZE) {
            self.nonterminals[production.nonterminal].productions.push(index);
        }
    }

    fn find_reachable(&mut self, start: usize) {
        self.nonterminals[start].depth = Some(0);
        self.reachable.clone_from(&self.nonterminals[start].productions);
        let mut visited_count = 0;
        while let Some(&index) = self.reachable.get(visited_count) {
            let production = &self.productions[index];
            let child_depth = self.nonterminals[production.nonterminal].depth.map(|depth| depth + 1);
            for (position, &symbol) in production.symbols.iter().enumerate() {
                let PlainSymbol::Nonterminal(child) = symbol else { continue };
                let child = &mut self.nonterminals[child];
                child.uses.push((index, position));
                if child.depth.is_none() {
                    child.depth = child_depth;
                    self.reachable.extend(&child.productions);
                }
            }
            visited_count += 1;
        }
    }
}
