//! The LCFRS automaton as tables, and what the forest needs to undo normalisation.

use super::builders::{Lists, TokenSets};
use super::{Expectations, Next};
use crate::grammar::{Grammar, Symbol};
use crate::lcfrs::{
    Clause, Edge, FixedLengths, Lcfrs, Origin, Part, Segment, SourceChild, State, Sym, System, count_own_tokens,
};
use boxwood_tables::AlternativeId;
use boxwood_tables::lcfrs::{
    self as stored, ClauseId, ItemAction, LcfrsStateId, LcfrsSymbolId, NonterminalId, SegmentId,
};

pub fn lcfrs_tables(grammar: &Grammar, lcfrs: &Lcfrs, expectations: &mut Expectations) -> Vec<u8> {
    let Lcfrs { system, automaton, lookaheads } = lcfrs;
    let (mut lists, mut sets) = (Lists::default(), TokenSets::default());
    let symbol_id = |symbol| match symbol {
        Sym::Token(token) => LcfrsSymbolId(token.0),
        Sym::Component(component) => LcfrsSymbolId(grammar.tokens.len() as u32 + component.0),
    };

    let lengths = FixedLengths::new(system, automaton);

    let mut states = Vec::new();
    for state in automaton.states.iter() {
        let (edges, mut items, mut depends_on_suspended) = (automaton.edges(state), Vec::new(), true);
        for &id in &state.kernel {
            let segment = &system.segments[id];
            depends_on_suspended &=
                segment.index > 0 || (0..state.dot).any(|index| find_resumed_daughter(segment, index).is_some());
            let action = match segment.parts.get(state.dot).map(|part| part.of) {
                None => ItemAction::Complete,
                Some(None) => continue,
                Some(Some((daughter, 0))) => ItemAction::Predict(daughter),
                Some(Some((daughter, _))) => ItemAction::Resume(daughter),
            };
            let lookahead = sets.add(&lookaheads.at(segment, state.dot));
            items.push(stored::KernelItem { segment: SegmentId(id.0), lookahead, action });
        }
        let dependent_kernel = if depends_on_suspended { &state.kernel[..] } else { &[] };
        let surrounding_length = |edge: &&Edge| match edge.symbol {
            Sym::Component(component) => lengths.surrounding[state.closure.index()][&component],
            Sym::Token(_) => None,
        };
        states.push(stored::LcfrsState {
            dot: state.dot,
            symbols: lists.add(&edges.iter().map(|edge| symbol_id(edge.symbol)).collect::<Vec<_>>()),
            targets: lists.add(&edges.iter().map(|edge| LcfrsStateId(edge.target.0)).collect::<Vec<_>>()),
            surrounding_lengths: lists.add(&edges.iter().map(surrounding_length).collect::<Vec<_>>()),
            items: lists.add(&items),
            dependent_kernel: lists
                .add(&dependent_kernel.iter().map(|segment| SegmentId(segment.0)).collect::<Vec<_>>()),
            expectation: expectations.of(next_of_kernel(grammar, system, state)),
        });
    }

    let mut segments = Vec::new();
    for segment in system.segments.iter() {
        let ((parts, first_resumed), clause) = (convert_parts(segment), &system.clauses[segment.clause]);
        segments.push(stored::Segment {
            clause: ClauseId(segment.clause.0),
            symbol: symbol_id(Sym::Component(segment.component)),
            is_first: segment.index == 0,
            daughter_count: clause.daughters.len(),
            token_count: count_own_tokens(system, clause),
            daughter_lengths: lists
                .add(&clause.daughters.iter().map(|&it| lengths.nonterminals[it]).collect::<Vec<_>>()),
            symbols: lists.add(&parts),
            first_resumed,
            first: sets.add(&lookaheads.at(segment, 0)),
        });
    }

    let clauses = system.clauses.iter().map(|clause| convert_clause(system, clause, &mut lists)).collect::<Vec<_>>();
    let mut nonterminals = Vec::new();
    for nonterminal in system.nonterminals.iter() {
        let source = &system.sources[nonterminal.source];
        let empty_clauses = if nonterminal.order.is_empty() { &nonterminal.clauses[..] } else { &[] };
        nonterminals.push(stored::Nonterminal {
            components: source.components,
            is_rule: source.clauses.iter().all(|written| written.alternative.is_some()),
            empty_clauses: lists.add(&empty_clauses.iter().map(|clause| ClauseId(clause.0)).collect::<Vec<_>>()),
        });
    }
    let mut entries = Vec::new();
    for (entry, state) in system.entries.iter().zip(&automaton.starts) {
        entries.push(stored::LcfrsEntry {
            state: LcfrsStateId(state.0),
            segment: entry.start.map(|segment| SegmentId(segment.0)),
            empty: entry.empty.map(|nonterminal| NonterminalId(nonterminal.0)),
        });
    }
    let (lists, sets) = (lists.builder, sets.builder);
    stored::LcfrsBuilder { states, segments, clauses, nonterminals, entries, lists, sets }.to_bytes()
}

/// Returns the symbols that the kernel items of `state` expect next, for error messages.
fn next_of_kernel(grammar: &Grammar, system: &System, state: &State) -> Vec<Next> {
    let mut next = Vec::new();
    for segment in state.kernel.iter().map(|&id| &system.segments[id]) {
        let rule = match system.sources[system.nonterminals[system.clauses[segment.clause].nonterminal].source].origin {
            Origin::Rule(rule) => Some(rule),
            Origin::Prefix(alternative, _) => Some(grammar.alternatives[alternative].rule),
            Origin::Start(_) => None,
        };
        next.extend(leading_symbols(system, segment.parts.get(state.dot)).into_iter().map(|symbol| (rule, symbol)));
    }
    next
}

/// Returns the tokens and rules that `part` can start with. Helpers, and components that resume a rule, are expanded.
fn leading_symbols(system: &System, part: Option<&Part>) -> Vec<Symbol> {
    let (mut pending, mut symbols, mut visited) = (Vec::from_iter(part), Vec::new(), Vec::new());
    while let Some(part) = pending.pop() {
        let component = match part.symbol {
            Sym::Token(token) => {
                symbols.push(Symbol::Token(token));
                continue;
            }
            Sym::Component(component) if visited.contains(&component) => continue,
            Sym::Component(component) => component,
        };
        visited.push(component);
        for &id in &system.components[component] {
            let segment = &system.segments[id];
            let source = system.nonterminals[system.clauses[segment.clause].nonterminal].source;
            match system.sources[source].origin {
                Origin::Rule(rule) if segment.index == 0 => symbols.push(Symbol::Rule(rule)),
                _ => pending.push(&segment.parts[0]),
            }
        }
    }
    symbols.dedup();
    symbols
}

/// Returns the daughter of the part at `index`, if that part is a later component of it.
fn find_resumed_daughter(segment: &Segment, index: usize) -> Option<usize> {
    segment.parts[index].of.filter(|of| of.1 > 0).map(|of| of.0)
}

/// Returns the stored symbols of `segment`, and the index of the first that resumes a daughter from an earlier segment.
fn convert_parts(segment: &Segment) -> (Vec<stored::SegmentSymbol>, Option<usize>) {
    let (mut parts, mut first_resumed) = (Vec::<stored::SegmentSymbol>::new(), None);
    for (index, part) in segment.parts.iter().enumerate() {
        if let Some((daughter, component_index)) = part.of {
            match parts.iter_mut().rfind(|earlier| earlier.daughter == Some(daughter)) {
                Some(earlier) => earlier.next_occurrence = Some(index),
                None if component_index > 0 => first_resumed = first_resumed.or(Some(index)),
                None => {}
            }
        }
        parts.push(stored::SegmentSymbol { daughter: part.of.map(|of| of.0), next_occurrence: None });
    }
    (parts, first_resumed)
}

/// Returns `clause` as it was written: its alternative, its children and its head.
fn convert_clause(system: &System, clause: &Clause, lists: &mut Lists) -> stored::Clause {
    let written = system.written(clause);
    let (mut children, mut span_count) = (Vec::new(), 0);
    for &child in &written.children {
        let (nonterminal, daughter, components) = match child {
            SourceChild::Token(_) => (None, 0, 1),
            SourceChild::Daughter(index) => (
                Some(NonterminalId(clause.daughters[index].0)),
                index,
                system.sources[written.daughters[index]].components,
            ),
        };
        children.push(stored::ClauseChild { nonterminal, daughter, first_span: span_count });
        span_count += components;
    }
    let mut head = Vec::new();
    for (component, head_symbols) in written.head.iter().enumerate() {
        for head_symbol in head_symbols {
            let (daughter, later_component_count) = match written.children[head_symbol.item] {
                SourceChild::Token(_) => (None, None),
                SourceChild::Daughter(index) => {
                    let order = &system.nonterminals[clause.daughters[index]].order;
                    (Some(index), order.iter().rev().position(|&it| it == head_symbol.component))
                }
            };
            let span = children[head_symbol.item].first_span + head_symbol.component;
            head.push(stored::HeadSymbol { component, span, daughter, later_component_count });
        }
    }
    stored::Clause {
        alternative: written.alternative.map(|alternative| AlternativeId(alternative.0)),
        children: lists.add(&children),
        head: lists.add(&head),
        span_count,
    }
}
