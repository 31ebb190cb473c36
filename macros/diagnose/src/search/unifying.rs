//! Searches for a *unifying* counterexample: one input with two derivations that diverge at a conflict. It follows
//! Isradisaikul and Myers, "Finding Counterexamples from Parsing Conflicts" (2015).
//!
//! Each of two sides starts as the item of one conflicting action. The sides extend to the left together, since they
//! share the parser's stack. To the right, each has pending symbols, which must derive the same tokens. The search is
//! best-first by input length, and succeeds when both sides are complete derivations of one nonterminal.
//!
//! ```text
//! e = e "+" e | NUM                reduce side           shift side
//! the conflicting items            (e "+" e •)           (e • "+" e)
//! wrap the shift side on its left  (e "+" e •)           (e "+" (e • "+" e))
//! wrap the reduce side             ((e "+" e •) "+" e)   (e "+" (e • "+" e))
//! ```

use crate::base::{IndexVec, Set, index_type};
use crate::causes::Conflict;
use crate::grammar::TokenSet;
use crate::lr::{Automaton, Bnf, ItemId, NonterminalId, NonterminalKind, Shortest, Sym};
use crate::search::counterexample::{Counterexample, Derivation, DerivationStep, TOKEN_COST};
use crate::search::paths::StatePaths;
use crate::search::state_sets::{StateSetId, StateSets};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The penalty for expanding a nonterminal that both sides have next, which seldom helps.
const DETOUR_COST: usize = 3 * TOKEN_COST;
/// The most pending symbols of one side.
const MAX_PENDING: usize = 64;
/// The most single-token productions to try for one nonterminal, which may list hundreds of keywords.
const MAX_KEYWORDS: usize = 4;
/// Visiting this many states in `StateSets` takes about as long as one search step.
const STATES_PER_STEP: usize = 8;

/// Whether a unifying counterexample exists, as far as the search can tell.
pub enum SearchResult {
    Found(Counterexample),
    /// The search was exhaustive, so the conflict is no ambiguity.
    Impossible,
    /// The search reached a limit.
    Inconclusive,
}

/// Searches for at most about `max_steps` steps. Returns the result, and the number of steps taken.
pub fn find_unifying_counterexample(
    automaton: &Automaton,
    shortest: &Shortest,
    paths: &StatePaths,
    conflict: &Conflict,
    max_steps: usize,
) -> (SearchResult, usize) {
    let (bnf, mut sets) = (&automaton.bnf, StateSets::new(automaton, paths));
    let states = automaton.states.ids().filter(|&state| conflict.arises_in(automaton, state)).collect::<Vec<_>>();
    let seeds = sets.group_by_item(&states, |state| conflict.competing_items(automaton, state));
    let (nodes, queue, seen) = Default::default();
    let mut search =
        UnifyingSearch { automaton, bnf, shortest, sets, nodes, queue, seen, steps: 0, is_exhaustive: true };
    for (competitor, states) in seeds {
        let items = [bnf.productions[conflict.reduction].last_item(), competitor];
        let sides = items.map(|item| Side { item, pending: bnf.rest(item).to_vec() });
        search.enqueue(Configuration { states, sides }, Provenance::Seed(items), 0);
    }
    (search.run(max_steps), search.work())
}

index_type! {
    SearchNodeId;
}

/// One of the two derivations that a configuration extends.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Side {
    /// An item of the outermost production so far. Its dot is at the left edge of the symbols that the sides share.
    item: ItemId,
    /// The symbols right of the conflict that are not yet matched with the other side.
    pending: Vec<Sym>,
}

/// A vertex of the search: two partial derivations over the same states.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Configuration {
    /// The states that the parser can be in at the left edge.
    states: StateSetId,
    sides: [Side; 2],
}

/// The step by which the search has reached a node.
#[derive(Clone, Copy)]
enum Provenance {
    /// The two items of the conflict.
    Seed([ItemId; 2]),
    /// The parent node, and the step that each side took from it.
    After(SearchNodeId, [Option<DerivationStep>; 2]),
}

/// A configuration, with the cheapest known way to reach it.
struct SearchNode {
    configuration: Configuration,
    origin: Provenance,
    cost: usize,
}

/// A best-first search over pairs of derivations.
struct UnifyingSearch<'a> {
    automaton: &'a Automaton,
    bnf: &'a Bnf,
    shortest: &'a Shortest,
    sets: StateSets<'a>,
    nodes: IndexVec<SearchNodeId, SearchNode>,
    queue: BinaryHeap<Reverse<(usize, SearchNodeId)>>,
    seen: Set<Configuration>,
    steps: usize,
    /// False once a limit has pruned any configuration.
    is_exhaustive: bool,
}

impl UnifyingSearch<'_> {
    fn work(&self) -> usize {
        self.steps + self.sets.work / STATES_PER_STEP
    }

    fn run(&mut self, max_steps: usize) -> SearchResult {
        while let Some(Reverse((_, id))) = self.queue.pop() {
            if self.work() > max_steps {
                return SearchResult::Inconclusive;
            }
            let configuration = self.nodes[id].configuration.clone();
            if !self.seen.insert(configuration.clone()) {
                continue;
            }
            if self.is_goal(&configuration) {
                match self.build_counterexample(id) {
                    Some(example) => return SearchResult::Found(example),
                    None => self.is_exhaustive = false,
                }
            }
            self.add_successors(id, &configuration);
        }
        if self.is_exhaustive { SearchResult::Impossible } else { SearchResult::Inconclusive }
    }

    fn is_goal(&self, configuration: &Configuration) -> bool {
        let [one, other] = configuration.sides.each_ref().map(|side| self.bnf.production_of(side.item).lhs);
        one == other
            && configuration.sides.iter().all(|side| side.pending.is_empty() && self.bnf.dot(side.item) == 0)
            && !matches!(self.bnf.nonterminals[one].kind, NonterminalKind::Tail(_))
    }

    /// Returns the counterexample of the goal node `id`, or `None` if it is too long or precedence excludes a
    /// derivation.
    fn build_counterexample(&mut self, mut id: SearchNodeId) -> Option<Counterexample> {
        let mut history = Vec::new();
        let items = loop {
            match self.nodes[id].origin {
                Provenance::Seed(items) => break items,
                Provenance::After(parent, step_taken) => {
                    history.push(step_taken);
                    id = parent;
                }
            }
        };
        let [one, other] = [0, 1].map(|side| {
            let step_taken = history.iter().rev().filter_map(|step_taken| step_taken[side]);
            Derivation::build(self.bnf, self.shortest, items[side], step_taken, &mut self.steps)
        });
        let derivations = [one?, other?];
        derivations
            .iter()
            .all(|derivation| derivation.is_allowed(self.automaton))
            .then_some(Counterexample { derivations })
    }

    fn add_successors(&mut self, id: SearchNodeId, configuration: &Configuration) {
        let heads = configuration.sides.each_ref().map(|side| side.pending.first().copied());
        let has_exhausted_side = heads.contains(&None);
        if !has_exhausted_side && heads[0] == heads[1] {
            let mut next = configuration.clone();
            let cost = TOKEN_COST * self.shortest.length(&configuration.sides[0].pending[..1]);
            for side in &mut next.sides {
                side.pending.remove(0);
            }
            self.enqueue(next, Provenance::After(id, [Some(DerivationStep::Pass); 2]), cost);
        }
        let cost = if heads[0] == heads[1] { DETOUR_COST } else { 1 };
        for (side, head) in heads.into_iter().enumerate() {
            let Some(Sym::Nonterminal(head)) = head else { continue };
            if self.bnf.nonterminals[head].is_nullable {
                self.replace_head(id, configuration, side, &[], DerivationStep::Erase, cost);
            }
            if !has_exhausted_side {
                self.expand(id, configuration, side, head, cost);
            }
        }
        if has_exhausted_side {
            self.extend_context(id, configuration);
        }
    }

    /// Replaces `head`, the first pending symbol of `side`, by each production that can agree with the other side.
    fn expand(
        &mut self,
        id: SearchNodeId,
        configuration: &Configuration,
        side: usize,
        head: NonterminalId,
        cost: usize,
    ) {
        let bnf = self.bnf;
        let expected = self.compute_first_set(&configuration.sides[1 - side]);
        let mut keyword_count = 0;
        for &production in &bnf.nonterminals[head].productions {
            let rhs = bnf.productions[production].rhs.as_slice();
            match *rhs {
                [] => continue,
                [Sym::Token(token), ..] if expected.as_ref().is_some_and(|expected| !expected.contains(token)) => {
                    continue;
                }
                [Sym::Token(_)] if keyword_count == MAX_KEYWORDS => {
                    self.is_exhaustive = false;
                    continue;
                }
                [Sym::Token(_)] => keyword_count += 1,
                _ => {}
            }
            self.replace_head(id, configuration, side, rhs, DerivationStep::Expand(production), cost);
        }
    }

    fn replace_head(
        &mut self,
        id: SearchNodeId,
        configuration: &Configuration,
        side: usize,
        symbols: &[Sym],
        step_taken: DerivationStep,
        cost: usize,
    ) {
        let mut next = configuration.clone();
        next.sides[side].pending = [symbols, &configuration.sides[side].pending[1..]].concat();
        self.enqueue(next, step_one_side(id, side, step_taken), cost);
    }

    /// Extends both sides one symbol to the left, or else wraps a side that is at its production's start in each
    /// caller.
    fn extend_context(&mut self, id: SearchNodeId, configuration: &Configuration) {
        let at_start = configuration.sides.each_ref().map(|side| self.bnf.dot(side.item) == 0);
        if at_start == [false, false] {
            let mut next =
                Configuration { states: self.sets.find_predecessors(configuration.states), ..configuration.clone() };
            next.sides.iter_mut().for_each(|side| side.item.0 -= 1);
            let cost = TOKEN_COST * self.shortest.length(&self.bnf.rest(next.sides[0].item)[..1]);
            return self.enqueue(next, Provenance::After(id, [None; 2]), cost);
        }
        let is_exhausted = configuration.sides.each_ref().map(|side| side.pending.is_empty());
        for side in [0, 1] {
            if !at_start[side] || at_start[1 - side] && is_exhausted[1 - side] && !is_exhausted[side] {
                continue;
            }
            let callee = self.bnf.production_of(configuration.sides[side].item).lhs;
            for (item, states) in self.sets.find_callers(configuration.states, callee) {
                let mut next = Configuration { states, ..configuration.clone() };
                next.sides[side].item = item;
                next.sides[side].pending.extend_from_slice(&self.bnf.rest(item)[1..]);
                self.enqueue(next, step_one_side(id, side, DerivationStep::Wrap(item)), 1);
            }
        }
    }

    /// The FIRST set of the pending symbols of `side`. `None` if they are nullable, so that any token may follow.
    fn compute_first_set(&self, side: &Side) -> Option<TokenSet> {
        let mut tokens = TokenSet::empty(self.bnf.token_count);
        (!self.bnf.add_first(&side.pending, &mut tokens)).then_some(tokens)
    }

    /// Queues `configuration`, unless its sides cannot start with a common token. `cost` is that of the last step.
    fn enqueue(&mut self, configuration: Configuration, origin: Provenance, mut cost: usize) {
        self.steps += 1;
        if let Provenance::After(parent, _) = origin {
            cost += self.nodes[parent].cost;
        }
        if self
            .compute_first_set(&configuration.sides[0])
            .zip(self.compute_first_set(&configuration.sides[1]))
            .is_some_and(|both| !both.0.intersects(&both.1))
        {
            return;
        }
        let (mut left, mut right) = (0, 0);
        for side in &configuration.sides {
            if side.pending.len() > MAX_PENDING {
                self.is_exhaustive = false;
                return;
            }
            left = self.shortest.length(&self.bnf.production_of(side.item).rhs[..self.bnf.dot(side.item)]).max(left);
            right = self.shortest.length(&side.pending).max(right);
        }
        let id = self.nodes.push(SearchNode { configuration, origin, cost });
        self.queue.push(Reverse((cost + TOKEN_COST * (left + right), id)));
    }
}

fn step_one_side(parent: SearchNodeId, side: usize, step_taken: DerivationStep) -> Provenance {
    Provenance::After(parent, [0, 1].map(|index| (index == side).then_some(step_taken)))
}
