//! A graph as the input of one query: it maps labels to tokens and RSM transitions, and applies precedence.
//!
//! Where precedence forbids some tokens after a rule, the rule ends at a *restricted* copy of the vertex, which lacks the
//! edges with those tokens. Everything is computed on first use, so a query's cost depends only on what it reaches.

use super::{EdgeId, Graph, LabelFilter, LabelId, VertexId};
use crate::actions::stacks::panic_on_mismatch;
use crate::error::{Error, Location};
use crate::general::tables::RsmTables;
use crate::hash::Map;
use alloc::vec::Vec;
use boxwood_tables::general::{Completion, RsmStateId, TokenTransition};
use boxwood_tables::{TokenId, TokenSet, index_type};
use core::ops::Range;

index_type! {
    /// An input position: a `VertexId`, or from the number of vertices upwards, a restricted copy of a vertex.
    QueryVertex;
}

impl From<VertexId> for QueryVertex {
    fn from(vertex: VertexId) -> QueryVertex {
        QueryVertex(vertex.0)
    }
}

/// In a graph with at most this many labels, all are matched against the tokens in advance, which enables label
/// filters.
const MAX_FILTERED_LABELS: usize = 1_024;

/// An RSM state, with the data that decides whether it is worth entering at a position.
#[derive(Clone, Copy)]
pub struct StateTarget {
    pub state: RsmStateId,
    /// Whether the state can only complete its box.
    pub is_tail: bool,
    /// The labels that can come next. `None` if the state can complete its box without reading an edge.
    pub filter: Option<LabelFilter>,
}

/// The cached properties of an RSM state.
#[derive(Clone, Copy)]
pub struct StateSummary {
    pub target: StateTarget,
    /// The labels that the state itself shifts.
    labels: LabelFilter,
    /// The start of the state's row in `transition_lists`.
    row: usize,
    pub has_calls: bool,
    /// Whether the state has a completion that precedence does not restrict.
    pub has_unrestricted_completion: bool,
    pub has_restricted_completion: bool,
}

/// A transition of an RSM state on one of the tokens that a label matches.
#[derive(Clone, Copy)]
pub struct LabelTransition {
    pub token: TokenId,
    pub to: StateTarget,
    /// For a token with an index, the transition's number among the state's indexed shifts.
    pub indexed_shift: Option<u32>,
}

/// The start and end of a list in a shared vector. Index 0 holds a sentinel, so a start of 0 means "not yet computed".
type ListBounds = (u32, u32);

#[inline]
fn to_range((start, end): ListBounds) -> Range<usize> {
    start as usize..end as usize
}

/// The state of an iteration by `next_transition`. It does not borrow the `QueryGraph`, which may grow meanwhile.
pub struct TransitionCursor<'g> {
    state: RsmStateId,
    labels: LabelFilter,
    row: usize,
    position: QueryVertex,
    runs: &'g [(LabelId, EdgeId)],
    list: Range<usize>,
    edges: Range<usize>,
}

/// A graph, with the data that one query has derived from it so far.
pub struct QueryGraph<'g> {
    pub tables: &'static RsmTables,
    pub graph: &'g Graph,
    /// For each label, the tokens in `tokens` that match it.
    token_lists: Vec<ListBounds>,
    tokens: Vec<TokenId>,
    /// The labels that are known to match a token.
    token_labels: Vec<LabelId>,
    /// For each state and label, its transitions in `transitions`. A graph with many labels uses the hash map instead.
    transition_lists: Vec<ListBounds>,
    hashed_transition_lists: Map<(RsmStateId, LabelId), ListBounds>,
    transitions: Vec<LabelTransition>,
    summaries: Vec<Option<StateSummary>>,
    /// For each restricted copy: its vertex, and the bit set of forbidden tokens. `positions` is the inverse map.
    restrictions: Vec<(VertexId, Vec<u8>)>,
    positions: Map<(VertexId, Vec<u8>), QueryVertex>,
}

impl<'g> QueryGraph<'g> {
    pub fn new(tables: &'static RsmTables, graph: &'g Graph) -> Self {
        let sentinel = LabelTransition {
            token: TokenId::END,
            to: StateTarget { state: RsmStateId(0), is_tail: false, filter: None },
            indexed_shift: None,
        };
        let mut query_graph = QueryGraph {
            tables,
            graph,
            token_lists: alloc::vec![(0, 0); graph.labels.len()],
            tokens: alloc::vec![TokenId::END],
            token_labels: Vec::new(),
            transition_lists: Vec::new(),
            hashed_transition_lists: Map::default(),
            transitions: alloc::vec![sentinel],
            summaries: alloc::vec![None; tables.state_count()],
            restrictions: Vec::new(),
            positions: Map::default(),
        };
        if query_graph.has_few_labels() {
            (0..graph.labels.len() as u32).for_each(|label| _ = query_graph.tokens_of(LabelId(label)));
        }
        query_graph
    }

    fn has_few_labels(&self) -> bool {
        self.graph.labels.len() <= MAX_FILTERED_LABELS
    }

    #[inline]
    pub fn position_count(&self) -> usize {
        self.graph.vertices.len() + self.restrictions.len()
    }

    #[inline]
    fn restriction(&self, position: QueryVertex) -> Option<&(VertexId, Vec<u8>)> {
        self.restrictions.get(position.index().wrapping_sub(self.graph.vertices.len()))
    }

    #[inline]
    pub fn base_vertex(&self, position: QueryVertex) -> VertexId {
        self.restriction(position).map_or(VertexId(position.0), |restriction| restriction.0)
    }

    /// The user's number for the vertex of `position`.
    #[inline]
    pub fn number(&self, position: QueryVertex) -> u32 {
        self.graph.vertices[self.base_vertex(position).index()]
    }

    /// Like `restrict`, for a graph that is one path, where the next label is known. Restricting only where that label
    /// requires it gives the same forest as parsing the text does. Returns `None` if the label rules out `completion`.
    pub fn restrict_on_chain(&mut self, completion: Completion, position: QueryVertex) -> Option<QueryVertex> {
        let &[(label, _), _, ..] = self.graph.runs_from(self.base_vertex(position)) else { return Some(position) };
        let (tables, tokens) = (self.tables, self.tokens_of(label));
        let has_any = |set| self.tokens[tokens.clone()].iter().any(|&token| tables.set_contains(set, token));
        if !has_any(completion.lookahead) {
            return None;
        }
        Some(if completion.forbidden.is_some_and(has_any) { self.restrict(completion, position) } else { position })
    }

    /// Returns the position at which the caller continues after `completion` at `position`.
    pub fn restrict(&mut self, completion: Completion, position: QueryVertex) -> QueryVertex {
        let Some(forbidden) = completion.forbidden else { return position };
        let mut key = (self.base_vertex(position), self.tables.token_set(forbidden).bytes().to_vec());
        if let Some((_, existing)) = self.restriction(position) {
            key.1.iter_mut().zip(existing).for_each(|(byte, existing)| *byte |= existing);
        }
        let new_position = QueryVertex(self.position_count() as u32);
        *self.positions.entry(key).or_insert_with_key(|key| {
            self.restrictions.push(key.clone());
            new_position
        })
    }

    /// Returns the range of `self.tokens` that holds the tokens which match `label`.
    fn tokens_of(&mut self, label: LabelId) -> Range<usize> {
        let list = &mut self.token_lists[label.index()];
        if list.0 == 0 {
            let start = self.tokens.len() as u32;
            self.tables.grammar.add_tokens_of(&self.graph.labels[label.index()], &mut self.tokens);
            *list = (start, self.tokens.len() as u32);
            self.token_labels.extend((list.0 < list.1).then_some(label));
        }
        to_range(*list)
    }

    #[inline(always)]
    pub fn get_summary(&mut self, state: RsmStateId) -> &StateSummary {
        if self.summaries[state.index()].is_none() {
            self.compute_summary(state);
        }
        self.summaries[state.index()].as_ref().unwrap_or_else(|| panic_on_mismatch())
    }

    #[cold]
    fn compute_summary(&mut self, id: RsmStateId) {
        let (tables, state) = (self.tables, self.tables.state(id));
        let is_read = |token| {
            matches!(tables.stored.token_action(state, token), Some(TokenTransition::Shift(_)))
                || tables.indexed_shifts(id).any(|indexed_shift| indexed_shift.token == token)
        };
        let filter =
            (!state.flags.is_nullable).then(|| self.labels_with(|token| tables.set_contains(state.lookahead, token)));
        let (labels, row) = (self.labels_with(is_read), self.transition_lists.len());
        if labels != LabelFilter::NONE && self.has_few_labels() {
            self.transition_lists.resize(row + self.graph.labels.len(), (0, 0));
        }
        self.summaries[id.index()] = Some(StateSummary {
            target: StateTarget { state: id, is_tail: state.flags.is_tail, filter },
            labels,
            row,
            has_calls: tables.calls(state).next().is_some(),
            has_unrestricted_completion: tables.completions(state).any(|completion| completion.forbidden.is_none()),
            has_restricted_completion: tables.completions(state).any(|completion| completion.forbidden.is_some()),
        });
    }

    /// Returns a filter that contains every label with a token that satisfies `predicate`.
    fn labels_with(&self, predicate: impl Fn(TokenId) -> bool) -> LabelFilter {
        if !self.has_few_labels() {
            return LabelFilter::ALL;
        }
        let tokens = |label: LabelId| &self.tokens[to_range(self.token_lists[label.index()])];
        LabelFilter::of(
            self.token_labels.iter().copied().filter(|&label| tokens(label).iter().any(|&it| predicate(it))),
        )
    }

    #[inline]
    pub fn target(&mut self, state: RsmStateId) -> StateTarget {
        self.get_summary(state).target
    }

    #[inline]
    pub fn passes_filter(&self, filter: Option<LabelFilter>, position: QueryVertex) -> bool {
        self.graph.passes_filter(filter, self.base_vertex(position))
    }

    /// Returns false only if `state` can neither shift an edge from `position` nor complete.
    #[inline]
    pub fn is_viable(&mut self, state: RsmStateId, position: QueryVertex) -> bool {
        let filter = self.target(state).filter;
        self.passes_filter(filter, position)
    }

    /// Starts an iteration over the transitions of the state of `summary` on the edges from `position`.
    #[inline(always)]
    pub fn transition_cursor(&self, summary: &StateSummary, position: QueryVertex) -> TransitionCursor<'g> {
        let vertex = self.base_vertex(position);
        let runs =
            if self.graph.passes_filter(Some(summary.labels), vertex) { self.graph.runs_from(vertex) } else { &[] };
        TransitionCursor {
            state: summary.target.state,
            labels: summary.labels,
            row: summary.row,
            position,
            runs,
            list: 0..0,
            edges: 0..0,
        }
    }

    /// Returns the next transition of `cursor`, with the edges that it can shift.
    #[inline(always)]
    pub fn next_transition(&mut self, cursor: &mut TransitionCursor) -> Option<(LabelTransition, Range<usize>)> {
        loop {
            if let Some(next) = cursor.list.next() {
                if self.allows(self.transitions[next].token, cursor.position) {
                    return Some((self.transitions[next], cursor.edges.clone()));
                }
                continue;
            }
            let &[(label, start), (_, end), ..] = cursor.runs else { return None };
            cursor.runs = &cursor.runs[1..];
            if cursor.labels.may_contain(label) {
                cursor.list = to_range(match self.transition_lists.get(cursor.row + label.index()) {
                    None | Some((0, _)) => self.compute_transitions(cursor.state, cursor.row, label),
                    Some(&list) => list,
                });
                cursor.edges = start.index()..end.index();
            }
        }
    }

    #[inline(never)]
    fn compute_transitions(&mut self, state: RsmStateId, row: usize, label: LabelId) -> ListBounds {
        if let Some(&existing) = self.hashed_transition_lists.get(&(state, label)) {
            return existing;
        }
        let (tables, start) = (self.tables, self.transitions.len() as u32);
        for token_index in self.tokens_of(label) {
            let token = self.tokens[token_index];
            if let Some(TokenTransition::Shift(target)) = tables.stored.token_action(tables.state(state), token) {
                let to = self.target(target);
                self.transitions.push(LabelTransition { token, to, indexed_shift: None });
            }
            for (indexed_shift, shift_index) in
                tables.indexed_shifts(state).zip(0..).filter(|(indexed_shift, _)| indexed_shift.token == token)
            {
                let to = self.target(indexed_shift.target);
                self.transitions.push(LabelTransition { token, to, indexed_shift: Some(shift_index) });
            }
        }
        let list = (start, self.transitions.len() as u32);
        match self.transition_lists.get_mut(row + label.index()) {
            Some(slot) => *slot = list,
            None => _ = self.hashed_transition_lists.insert((state, label), list),
        }
        list
    }

    #[inline]
    fn allows(&self, token: TokenId, position: QueryVertex) -> bool {
        self.restriction(position).is_none_or(|restriction| !TokenSet::new(&restriction.1).contains(token))
    }

    /// Checks the `nodes` limit against a driver's `count` plus the size of this graph's caches.
    #[inline(always)]
    pub fn check_nodes(&self, count: usize) -> Result<(), Error> {
        let grammar = self.tables.grammar;
        grammar
            .limits
            .check_nodes(count + self.restrictions.len() + self.hashed_transition_lists.len())
            .map_err(|limit| Error::limit(limit, Location::default(), grammar))
    }
}
