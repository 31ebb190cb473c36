//! Makes the clauses monotone and free of empty components, by copying each nonterminal for each way in which it is used.
//!
//! A copy fixes which components are non-empty, and their order in the input. So `s(y x) = a(x, y)` uses a copy of `a` whose
//! components are swapped. A derivation of the grammar determines the copy at each of its nodes, so the derivations before and
//! after correspond one to one, cycles included.

use super::budget::Budget;
use super::empty::{EmptinessPattern, EmptinessPatterns, find_patterns};
use super::lower::{Origin, SourceChild, SourceClause, SourceId, SourceNonterminal, Sources};
use crate::base::{Idx, IndexVec, Interner, index_type};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, TokenId};

const MAX_STEPS: usize = 500_000;

index_type! {
    NonterminalId;
    ClauseId;
    /// A component of a nonterminal. Those of one nonterminal are consecutive.
    ComponentId;
    /// A component of a clause. Those of one clause are consecutive.
    SegmentId;
}

/// The normalised grammar.
#[derive(Default)]
pub struct System {
    pub sources: Sources,
    pub nonterminals: IndexVec<NonterminalId, Nonterminal>,
    pub clauses: IndexVec<ClauseId, Clause>,
    /// The segments that derive each component.
    pub components: IndexVec<ComponentId, Vec<SegmentId>>,
    pub segments: IndexVec<SegmentId, Segment>,
    pub entries: Vec<StartSymbols>,
}

/// A copy of a source nonterminal, for one order of its non-empty components.
pub struct Nonterminal {
    pub source: SourceId,
    /// The source's non-empty components, in the order of the input. A copy with none occurs only in the forest.
    pub order: Vec<usize>,
    pub clauses: Vec<ClauseId>,
    first_component: ComponentId,
}

/// A clause of the normal form, with the written clause that it derives from.
pub struct Clause {
    pub nonterminal: NonterminalId,
    /// The index of the clause among those of its source nonterminal.
    written: usize,
    pub daughters: Vec<NonterminalId>,
    pub segments: Vec<SegmentId>,
}

/// One component of a clause's head.
pub struct Segment {
    pub clause: ClauseId,
    pub component: ComponentId,
    /// The index of the segment in its clause.
    pub index: usize,
    /// The segment's symbols. There is at least one.
    pub parts: Vec<Part>,
}

/// A symbol of a segment, with the child that it comes from.
#[derive(Clone, Copy)]
pub struct Part {
    pub symbol: Sym,
    /// For a component: the daughter's index in the clause, and the component's index in that daughter.
    pub of: Option<(usize, usize)>,
}

/// A symbol of the automaton: a token, or one component of a nonterminal.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sym {
    Token(TokenId),
    Component(ComponentId),
}

/// The start symbols of an entry point. Each is `None` if the rule has no such sentence.
#[derive(Clone, Copy, Default)]
pub struct StartSymbols {
    /// The only segment of `start(x) = rule(x)`, for non-empty input.
    pub start: Option<SegmentId>,
    /// The copy of the rule for empty input.
    pub empty: Option<NonterminalId>,
}

impl System {
    pub fn new(grammar: &Grammar, sources: Sources) -> Result<System, Diagnostic> {
        let budget = &mut Budget(MAX_STEPS);
        let patterns = find_patterns(&sources, budget).map_err(|source| {
            too_large_error(grammar, &sources[source], "can be empty in too many ways")
                .help("split its clauses, so that each has fewer daughters with empty components")
        })?;
        let (mut system, mut copies) = (System::default(), Interner::default());
        let starts =
            sources.ids().filter(|&source| matches!(sources[source].origin, Origin::Start(_))).collect::<Vec<_>>();
        for &source in &starts {
            for pattern in patterns[source].all.values.iter() {
                system.intern_copy(&mut copies, source, if pattern[0] { vec![0] } else { Vec::new() });
            }
        }
        let mut next = NonterminalId(0);
        while let Some((source, order)) = copies.nth(next.index()) {
            system.expand(next, &order, &sources[source], &patterns, &mut copies, budget).ok_or_else(|| {
                too_large_error(grammar, &sources[source], "has too many orders of its components")
                    .help("each order, and each choice of empty components, needs a copy of its clauses; use fewer")
            })?;
            next.0 += 1;
        }
        system.entries = starts.iter().map(|&start| system.find_entry(start)).collect::<Vec<_>>();
        Ok(System { sources, ..system })
    }

    pub fn written(&self, clause: &Clause) -> &SourceClause {
        &self.sources[self.nonterminals[clause.nonterminal].source].clauses[clause.written]
    }

    fn intern_copy(&mut self, copies: &mut Copies, source: SourceId, order: Vec<usize>) -> NonterminalId {
        let id = copies.intern((source, order.clone()));
        if id == self.nonterminals.next_id() {
            let first_component = self.components.next_id();
            for _ in &order {
                self.components.push(Vec::new());
            }
            self.nonterminals.push(Nonterminal { source, order, clauses: Vec::new(), first_component });
        }
        id
    }

    fn component(&self, nonterminal: NonterminalId, index: usize) -> ComponentId {
        ComponentId::new(self.nonterminals[nonterminal].first_component.index() + index)
    }

    /// Adds the clauses of the copy `nonterminal`, and interns the copies that they use. Returns `None` if `budget`
    /// runs out.
    fn expand(
        &mut self,
        nonterminal: NonterminalId,
        order: &[usize],
        source: &SourceNonterminal,
        patterns: &IndexVec<SourceId, EmptinessPatterns>,
        copies: &mut Copies,
        budget: &mut Budget,
    ) -> Option<()> {
        let own_patterns = &patterns[self.nonterminals[nonterminal].source];
        let pattern: EmptinessPattern =
            (0..source.components).map(|component| order.contains(&component)).collect::<Vec<_>>();
        for (index, written) in source.clauses.iter().enumerate() {
            budget.spend(own_patterns.choices[index].len() / 8)?;
            for (_, choice) in
                own_patterns.choices[index].iter().filter(|choice| own_patterns.all.values[choice.0] == pattern)
            {
                budget.spend(written.size())?;
                let mut orders = vec![Vec::new(); choice.len()];
                // The non-empty symbols of each component, each with its index in its daughter's order.
                let mut non_empty_pieces = vec![Vec::new(); order.len()];
                for (pieces, &component) in non_empty_pieces.iter_mut().zip(order) {
                    for reference in &written.head[component] {
                        match written.children[reference.item] {
                            child @ SourceChild::Token(_) => pieces.push((child, 0)),
                            child @ SourceChild::Daughter(daughter) => {
                                if patterns[written.daughters[daughter]].all.values[choice[daughter]]
                                    [reference.component]
                                {
                                    pieces.push((child, orders[daughter].len()));
                                    orders[daughter].push(reference.component);
                                }
                            }
                        }
                    }
                }
                let daughters = written.daughters.iter().zip(orders);
                let daughters =
                    daughters.map(|(&source, order)| self.intern_copy(copies, source, order)).collect::<Vec<_>>();
                self.add_clause(
                    Clause { nonterminal, written: index, daughters, segments: Vec::new() },
                    &non_empty_pieces,
                );
            }
        }
        Some(())
    }

    fn add_clause(&mut self, mut clause: Clause, components: &[Vec<(SourceChild, usize)>]) {
        for (index, pieces) in components.iter().enumerate() {
            let part = |&(child, component_index): &(SourceChild, usize)| match child {
                SourceChild::Token(token) => Part { symbol: Sym::Token(token), of: None },
                SourceChild::Daughter(daughter) => Part {
                    symbol: Sym::Component(self.component(clause.daughters[daughter], component_index)),
                    of: Some((daughter, component_index)),
                },
            };
            let (component, parts) =
                (self.component(clause.nonterminal, index), pieces.iter().map(part).collect::<Vec<_>>());
            let segment = self.segments.push(Segment { clause: self.clauses.next_id(), component, index, parts });
            self.components[component].push(segment);
            clause.segments.push(segment);
        }
        self.nonterminals[clause.nonterminal].clauses.push(self.clauses.next_id());
        self.clauses.push(clause);
    }

    fn find_entry(&self, start: SourceId) -> StartSymbols {
        let mut entry = StartSymbols::default();
        for nonterminal in self.nonterminals.iter().filter(|nonterminal| nonterminal.source == start) {
            let clause = &self.clauses[nonterminal.clauses[0]];
            match clause.segments.first() {
                Some(&segment) => entry.start = Some(segment),
                None => entry.empty = Some(clause.daughters[0]),
            }
        }
        entry
    }
}

type Copies = Interner<NonterminalId, (SourceId, Vec<usize>)>;

fn too_large_error(grammar: &Grammar, source: &SourceNonterminal, reason: &str) -> Diagnostic {
    let rule = &grammar.rules[source.origin.rule(grammar)];
    Diagnostic::new(rule.ident.span(), format!("the rule `{}` is too large for `lcfrs`: it {reason}", rule.name))
}
