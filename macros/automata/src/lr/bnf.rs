//! A grammar of plain productions, with its FIRST sets. After `lower`, no EBNF exists.

use crate::base::{BitSet, Inclusions, IndexVec, index_type};
use crate::grammar::{AlternativeId, LevelId, Repetition, RuleId, TokenId, TokenSet};

index_type! {
    /// A rule's nonterminal has the rule's number; helpers follow.
    NonterminalId;
    ProductionId;
    /// An LR(0) item: a production with a dot. Advancing the dot adds one.
    ItemId;
    ListId;
}

/// A symbol of a plain production.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sym {
    Token(TokenId),
    Nonterminal(NonterminalId),
}

/// The nonterminals and productions from which the LR automaton is built.
#[derive(Clone)]
pub struct Bnf {
    pub token_count: usize,
    pub nonterminals: IndexVec<NonterminalId, Nonterminal>,
    pub productions: IndexVec<ProductionId, Production>,
    pub lists: IndexVec<ListId, ListHelper>,
    /// `S' → S` for each entry point.
    pub starts: Vec<ProductionId>,
    /// Each item's production, and the symbol after its dot.
    pub items: IndexVec<ItemId, (ProductionId, Option<Sym>)>,
}

/// The helper nonterminal of a list. Lists that are written identically share one, so that `x* "a" | x* "b"` has no conflict.
#[derive(Clone)]
pub struct ListHelper {
    pub list: Repetition,
    /// Whether the elements' values are kept.
    pub is_used: bool,
    pub nonterminal: NonterminalId,
    /// The alternatives that contain the list.
    pub users: Vec<AlternativeId>,
}

/// A rule or a helper, with its productions and its FIRST set.
#[derive(Clone)]
pub struct Nonterminal {
    pub kind: NonterminalKind,
    pub productions: Vec<ProductionId>,
    pub first: TokenSet,
    pub is_nullable: bool,
}

/// The construct of the grammar that a nonterminal stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NonterminalKind {
    Rule(RuleId),
    Start(RuleId),
    /// One or more elements, left-recursive.
    List(ListId),
    /// The rest of a right-recursive alternative, from one state of its automaton. It occurs only as a last symbol.
    Tail(AlternativeId),
}

/// A sequence of symbols that `lhs` derives.
#[derive(Clone)]
pub struct Production {
    pub lhs: NonterminalId,
    pub rhs: Vec<Sym>,
    /// The precedence level of a reduction by this production.
    pub level: Option<LevelId>,
    pub role: Role,
    pub first_item: ItemId,
}

/// What reducing a production means. A `branch_trace` has the tags of `rsm::Program`, but a list leaves only 0 or 1.
#[derive(Clone, Debug)]
pub enum Role {
    Accept,
    /// An alternative, with every option and choice fixed.
    Whole {
        alternative: AlternativeId,
        branch_trace: Vec<u32>,
    },
    /// The first element of a list, or a separator and a later one.
    Element {
        list: ListId,
        is_first: bool,
        branch_trace: Vec<u32>,
    },
    /// The start of a right-recursive alternative. Its branch trace is found when it is reduced.
    Head(AlternativeId),
    /// A production of a [`NonterminalKind::Tail`].
    Tail(AlternativeId),
}

impl Production {
    /// The item with the dot at the end.
    pub fn last_item(&self) -> ItemId {
        ItemId(self.first_item.0 + self.rhs.len() as u32)
    }

    /// Whether each symbol of the right side is an allowed token or one of `nonterminals`.
    fn has_only(&self, is_allowed: fn(TokenId) -> bool, nonterminals: &BitSet<NonterminalId>) -> bool {
        self.rhs.iter().all(|&symbol| match symbol {
            Sym::Token(token) => is_allowed(token),
            Sym::Nonterminal(nonterminal) => nonterminals.contains(nonterminal),
        })
    }
}

impl Role {
    /// Whether reducing such a production completes an alternative, and so adds to the height of a tree.
    pub fn completes_rule(&self) -> bool {
        matches!(self, Role::Whole { .. } | Role::Head(_))
    }

    pub fn alternative(&self) -> Option<AlternativeId> {
        match self {
            Role::Whole { alternative, .. } | Role::Head(alternative) | Role::Tail(alternative) => Some(*alternative),
            Role::Accept | Role::Element { .. } => None,
        }
    }
}

impl Bnf {
    pub fn add_nonterminal(&mut self, kind: NonterminalKind) -> NonterminalId {
        let first = TokenSet::empty(self.token_count);
        self.nonterminals.push(Nonterminal { kind, productions: Vec::new(), first, is_nullable: false })
    }

    pub fn add_production(
        &mut self,
        lhs: NonterminalId,
        rhs: Vec<Sym>,
        level: Option<LevelId>,
        role: Role,
    ) -> ProductionId {
        let (id, first_item) = (self.productions.next_id(), self.items.next_id());
        for dot in 0..=rhs.len() {
            self.items.push((id, rhs.get(dot).copied()));
        }
        self.nonterminals[lhs].productions.push(id);
        self.productions.push(Production { lhs, rhs, level, role, first_item })
    }

    pub fn production_of(&self, item: ItemId) -> &Production {
        &self.productions[self.items[item].0]
    }

    pub fn dot(&self, item: ItemId) -> usize {
        item.index() - self.production_of(item).first_item.index()
    }

    /// The symbols from the dot on.
    pub fn rest(&self, item: ItemId) -> &[Sym] {
        &self.production_of(item).rhs[self.dot(item)..]
    }

    /// Adds the tokens that `symbols` can start with, and returns whether they can all be empty.
    pub fn add_first(&self, symbols: &[Sym], set: &mut TokenSet) -> bool {
        for &symbol in symbols {
            match symbol {
                Sym::Token(token) => set.insert(token),
                Sym::Nonterminal(nonterminal) => set.union_with(&self.nonterminals[nonterminal].first),
            };
            if !self.is_nullable(symbol) {
                return false;
            }
        }
        true
    }

    pub fn is_nullable(&self, symbol: Sym) -> bool {
        matches!(symbol, Sym::Nonterminal(nonterminal) if self.nonterminals[nonterminal].is_nullable)
    }

    pub fn compute_first_sets(&mut self) {
        let nullable = self.find_deriving_only(|_| false);
        let mut first = IndexVec::filled(TokenSet::empty(self.token_count), self.nonterminals.len());
        let mut inclusions = Inclusions::new(self.nonterminals.len());
        for (id, nonterminal) in self.nonterminals.enumerate() {
            for &production in &nonterminal.productions {
                for &symbol in &self.productions[production].rhs {
                    match symbol {
                        Sym::Token(token) => {
                            first[id].insert(token);
                            break;
                        }
                        Sym::Nonterminal(part) => {
                            inclusions.include(id, part);
                            if !nullable.contains(part) {
                                break;
                            }
                        }
                    }
                }
            }
        }
        inclusions.propagate(&mut first);
        for id in self.nonterminals.ids() {
            std::mem::swap(&mut self.nonterminals[id].first, &mut first[id]);
            self.nonterminals[id].is_nullable = nullable.contains(id);
        }
    }

    /// A copy with the same numbering, in which no production that needs `@error` can be predicted.
    pub fn without_recovery(&self) -> Bnf {
        let is_not_error = |token| token != TokenId::ERROR;
        let productive = self.find_deriving_only(is_not_error);
        let mut plain = self.clone();
        for nonterminal in plain.nonterminals.iter_mut() {
            nonterminal
                .productions
                .retain(|&production| self.productions[production].has_only(is_not_error, &productive));
        }
        plain.compute_first_sets();
        plain
    }

    /// The nonterminals that derive some sentence with no other tokens than the allowed ones.
    fn find_deriving_only(&self, is_allowed: fn(TokenId) -> bool) -> BitSet<NonterminalId> {
        let mut found = BitSet::empty(self.nonterminals.len());
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (id, nonterminal) in self.nonterminals.enumerate().rev() {
                let derives = |&production: &ProductionId| self.productions[production].has_only(is_allowed, &found);
                if !found.contains(id) && nonterminal.productions.iter().any(derives) {
                    found.insert(id);
                    changed = true;
                }
            }
        }
        found
    }
}
