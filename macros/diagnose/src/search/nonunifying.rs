//! Searches for a *nonunifying* counterexample (Isradisaikul and Myers, 2015): two inputs that are equal up to a
//! conflict, each of which needs a different action there.
//!
//! It first finds a parser stack on which the conflict arises, and then for each action the cheapest way to complete
//! that stack. Both are shortest paths in finite graphs, so unlike the unifying search this one always terminates.

use crate::base::{Idx, IndexVec, Map};
use crate::causes::Conflict;
use crate::grammar::TokenId;
use crate::lr::{Automaton, ItemId, NonterminalId, Role, Shortest, StateId, Sym};
use crate::search::counterexample::{Counterexample, Derivation, DerivationStep, TOKEN_COST};
use crate::search::paths::StatePaths;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::Hash;

/// The data that the search for a nonunifying counterexample reads.
pub struct NonunifyingSearch<'a> {
    pub automaton: &'a Automaton,
    pub shortest: &'a Shortest,
    pub paths: &'a StatePaths,
}

impl NonunifyingSearch<'_> {
    /// Returns a counterexample for `conflict`. With `shares_token`, both inputs continue with the conflict's token.
    pub fn find(&self, conflict: &Conflict, shares_token: bool) -> Option<Counterexample> {
        let token = shares_token.then_some(conflict.token);
        let (bnf, competitors) = (&self.automaton.bnf, conflict.competing_items(self.automaton, conflict.state));
        let competitor = competitors.into_iter().min_by_key(|&item| self.shortest.length(bnf.rest(item)))?;
        let seeds = [bnf.productions[conflict.reduction].last_item(), competitor];
        let along = |stack: Vec<StateId>| self.build_counterexample(&stack, seeds, token);
        match token {
            None => along(self.paths.shortest_stack(conflict.state)),
            Some(token) => seeds.iter().find_map(|&seed| along(self.find_stack(conflict.state, seed, token)?)),
        }
    }

    /// Returns a stack that ends in `state`, and on which `token` can follow the item `seed`.
    fn find_stack(&self, state: StateId, seed: ItemId, token: TokenId) -> Option<Vec<StateId>> {
        let (automaton, bnf) = (self.automaton, &self.automaton.bnf);
        // A vertex is a state, an item, and whether the rest of that item can start with `token`.
        let path = find_shortest_path(
            (state, seed, self.starts_with(bnf.rest(seed), seed, token)),
            |vertex| vertex.2,
            |(state, item, _), add| {
                let production = bnf.production_of(item);
                if let Some(symbol) = production.rhs[..bnf.dot(item)].last() {
                    let length = self.shortest.length(std::slice::from_ref(symbol));
                    for &earlier in self.paths.predecessors(state) {
                        let detour = (self.paths.depth(earlier) + length).saturating_sub(self.paths.depth(state));
                        add((earlier, ItemId(item.0 - 1), false), detour);
                    }
                } else if self.can_follow(state, production.lhs, token) {
                    for caller in automaton.items_before(state, Sym::Nonterminal(production.lhs)) {
                        let is_goal = self.starts_with(&bnf.rest(caller)[1..], caller, token);
                        if is_goal || bnf.rest(caller)[1..].iter().all(|&symbol| bnf.is_nullable(symbol)) {
                            add((state, caller, is_goal), 0);
                        }
                    }
                }
            },
        )?;
        let mut stack = self.paths.shortest_stack(path.last()?.0);
        stack.extend(path.windows(2).rev().filter(|pair| bnf.dot(pair[0].1) > 0).map(|pair| pair[0].0));
        Some(stack)
    }

    fn can_follow(&self, state: StateId, callee: NonterminalId, token: TokenId) -> bool {
        let mut predictions = self.automaton.core(state).predictions();
        let slot = predictions.find(|(_, prediction)| prediction.nonterminal == callee);
        slot.is_some_and(|(slot, _)| self.automaton.states[state].lookaheads[slot].contains(token))
    }

    /// Whether `rest`, a suffix of the production of `item`, can make `token` the lookahead.
    fn starts_with(&self, rest: &[Sym], item: ItemId, token: TokenId) -> bool {
        let bnf = &self.automaton.bnf;
        let is_accept = matches!(bnf.production_of(item).role, Role::Accept);
        is_accept && rest.is_empty() && token == TokenId::END || self.find_leading_symbol(rest, token).is_some()
    }

    /// Returns the index of the first of `symbols` that can start with `token` and follows only nullable symbols.
    fn find_leading_symbol(&self, symbols: &[Sym], token: TokenId) -> Option<usize> {
        let bnf = &self.automaton.bnf;
        let opens = |symbol: Sym| match symbol {
            Sym::Token(own) => own == token,
            Sym::Nonterminal(nonterminal) => bnf.nonterminals[nonterminal].first.contains(token),
        };
        symbols.iter().position(|&it| opens(it) || !bnf.is_nullable(it)).filter(|&at| opens(symbols[at]))
    }

    /// Completes `stack` once for each of the items `seeds`.
    fn build_counterexample(
        &self,
        stack: &[StateId],
        seeds: [ItemId; 2],
        token: Option<TokenId>,
    ) -> Option<Counterexample> {
        let bnf = &self.automaton.bnf;
        let callers = [self.find_callers(stack, seeds[0], token)?, self.find_callers(stack, seeds[1], token)?];
        let shared = callers[0].iter().rev().zip(callers[1].iter().rev()).take_while(|pair| pair.0 == pair.1).count();
        let [one, other] = [0, 1].map(|side| {
            // A tail helper is no rule of the user's, so the message shows the alternative around it.
            let inner = std::iter::once(&seeds[side]).chain(&callers[side]).skip(callers[side].len() - shared);
            let tails = inner.take_while(|&&item| matches!(bnf.production_of(item).role, Role::Tail(_))).count();
            let (own, outer) = callers[side].split_at(callers[side].len() - shared + tails);
            let mut history = own.iter().map(|&item| DerivationStep::Wrap(item)).collect::<Vec<_>>();
            history.extend(outer.iter().map(|&item| DerivationStep::Surround(item)));
            let rests = callers[side].iter().flat_map(|&item| &bnf.rest(item)[1..]);
            let pending = bnf.rest(seeds[side]).iter().chain(rests).copied().collect::<Vec<_>>();
            if let Some(token) = token.filter(|&token| token != TokenId::END) {
                self.derive_leading_token(&pending, token, &mut history)?;
            }
            Derivation::build(bnf, self.shortest, seeds[side], history.into_iter(), &mut 0)
        });
        Some(Counterexample { derivations: [one?, other?] })
    }

    /// Returns the items that enclose `seed`, innermost first, on the cheapest completion of `stack` with lookahead
    /// `token`.
    fn find_callers(&self, stack: &[StateId], seed: ItemId, token: Option<TokenId>) -> Option<Vec<ItemId>> {
        let bnf = &self.automaton.bnf;
        let remaining_token =
            |token: Option<TokenId>, rest, item| token.filter(|&it| !self.starts_with(rest, item, it));
        let path = find_shortest_path(
            (stack.len() - 1, seed, remaining_token(token, bnf.rest(seed), seed)),
            |(_, item, expected)| expected.is_none() && matches!(bnf.production_of(item).role, Role::Accept),
            |(height, item, expected), add| {
                let height = height - bnf.dot(item);
                for caller in self.automaton.items_before(stack[height], Sym::Nonterminal(bnf.production_of(item).lhs))
                {
                    let rest = &bnf.rest(caller)[1..];
                    let expected = remaining_token(expected, rest, caller);
                    if expected.is_none() || rest.iter().all(|&symbol| bnf.is_nullable(symbol)) {
                        add((height, caller, expected), 1 + TOKEN_COST * self.shortest.length(rest));
                    }
                }
            },
        )?;
        Some(path[1..].iter().map(|vertex| vertex.1).collect::<Vec<_>>())
    }

    /// Appends to `history` the steps that make the symbols `pending` start with `token`.
    fn derive_leading_token(&self, pending: &[Sym], token: TokenId, history: &mut Vec<DerivationStep>) -> Option<()> {
        let bnf = &self.automaton.bnf;
        let at = self.find_leading_symbol(pending, token)?;
        history.extend(std::iter::repeat_n(DerivationStep::Pass, at));
        let Sym::Nonterminal(root) = pending[at] else { return Some(()) };
        let path = find_shortest_path(
            (None, Sym::Nonterminal(root)),
            |(_, symbol)| symbol == Sym::Token(token),
            |(_, symbol): (Option<ItemId>, Sym), add| {
                let Sym::Nonterminal(nonterminal) = symbol else { return };
                for production in bnf.nonterminals[nonterminal].productions.iter().map(|&it| &bnf.productions[it]) {
                    let mut from = 0;
                    while let Some(at) = self.find_leading_symbol(&production.rhs[from..], token).map(|at| from + at) {
                        let item = ItemId::new(production.first_item.index() + at);
                        add(
                            (Some(item), production.rhs[at]),
                            1 + TOKEN_COST * self.shortest.length(&production.rhs[at + 1..]),
                        );
                        from = if bnf.is_nullable(production.rhs[at]) { at + 1 } else { production.rhs.len() };
                    }
                }
            },
        )?;
        for item in path.iter().filter_map(|vertex| vertex.0) {
            history.push(DerivationStep::Expand(bnf.items[item].0));
            history.extend(std::iter::repeat_n(DerivationStep::Pass, bnf.dot(item)));
        }
        Some(())
    }
}

crate::base::index_type! {
    VisitId;
}

/// Dijkstra's algorithm. `successors` reports each neighbour of a vertex with the edge's cost. On a tie the newest
/// vertex is expanded first, which reaches a goal sooner.
fn find_shortest_path<Vertex: Copy + Eq + Hash>(
    start: Vertex,
    is_goal: impl Fn(Vertex) -> bool,
    successors: impl Fn(Vertex, &mut dyn FnMut(Vertex, usize)),
) -> Option<Vec<Vertex>> {
    let mut visits = IndexVec::<VisitId, (Vertex, Option<VisitId>)>::new();
    let mut queue = BinaryHeap::from([(Reverse(0), visits.push((start, None)))]);
    let mut costs = Map::from_iter([(start, 0)]);
    while let Some((Reverse(cost), id)) = queue.pop() {
        let vertex = visits[id].0;
        if is_goal(vertex) {
            let mut path =
                std::iter::successors(Some(id), |&id| visits[id].1).map(|id| visits[id].0).collect::<Vec<_>>();
            path.reverse();
            return Some(path);
        }
        if cost == costs[&vertex] {
            successors(vertex, &mut |next, step| {
                let known = costs.entry(next).or_insert(usize::MAX);
                if cost + step < *known {
                    *known = cost + step;
                    queue.push((Reverse(cost + step), visits.push((next, Some(id)))));
                }
            });
        }
    }
    None
}
