//! Lists an automaton's conflicts, and groups those with a common cause, so that one mistake gives one error.

use crate::base::{BitSet, IndexVec, Map, Set};
use crate::grammar::{AlternativeId, EngineKind, Grammar, TokenId, TokenSet};
use crate::lr::{Automaton, ItemId, ProductionId, StateId, Sym};
use std::cmp::Reverse;

/// The most earlier reductions of a state with which one reduction is paired.
const MAX_COMPETITORS: usize = 8;

/// Two actions on one lookahead `token`, and the first `state` that has both.
#[derive(Clone, Copy)]
pub struct Conflict {
    pub state: StateId,
    pub token: TokenId,
    pub reduction: ProductionId,
    /// The other reduction, or `None` in a shift/reduce conflict.
    pub competitor: Option<ProductionId>,
}

/// Identifies a conflict by alternatives and tokens, which unlike states are the same in every automaton of a grammar.
/// `None` stands for the accept action.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum ConflictKey {
    Shift(Option<AlternativeId>, TokenId),
    Reduce(Option<AlternativeId>, Option<AlternativeId>),
}

/// A group of conflicts that one error reports.
pub struct ConflictCause {
    /// The alternative that takes part in the most conflicts. The error points at it.
    pub primary: AlternativeId,
    /// The conflicts, starting with those that involve `primary`.
    pub conflicts: Vec<Conflict>,
}

impl Conflict {
    pub fn key(&self, automaton: &Automaton) -> ConflictKey {
        let alternative = |production: ProductionId| automaton.bnf.productions[production].role.alternative();
        match self.competitor {
            None => ConflictKey::Shift(alternative(self.reduction), self.token),
            Some(competitor) => ConflictKey::Reduce(alternative(self.reduction), alternative(competitor)),
        }
    }

    /// The items of `state` that give the action competing with `reduction`.
    pub fn competing_items(&self, automaton: &Automaton, state: StateId) -> Vec<ItemId> {
        match self.competitor {
            Some(competitor) => vec![automaton.bnf.productions[competitor].last_item()],
            None => automaton.items_before(state, Sym::Token(self.token)),
        }
    }

    /// The first competing item in the conflict's own state.
    pub fn competing_item(&self, automaton: &Automaton) -> ItemId {
        self.competing_items(automaton, self.state)[0]
    }

    /// Whether `state` has the same two actions on `token`.
    pub fn arises_in(&self, automaton: &Automaton, state: StateId) -> bool {
        let state = &automaton.states[state];
        let reduces = |production| state.actions.reductions_on(self.token).any(|other| other == production);
        state.is_reachable
            && state.actions.conflicts.contains(self.token)
            && reduces(self.reduction)
            && self.competitor.map_or(state.actions.shifts.contains(self.token), reduces)
    }

    /// The alternative that `reduction` completes, and that of the competing action.
    pub fn alternatives(&self, automaton: &Automaton) -> [Option<AlternativeId>; 2] {
        let bnf = &automaton.bnf;
        [&bnf.productions[self.reduction], bnf.production_of(self.competing_item(automaton))]
            .map(|it| it.role.alternative())
    }
}

/// Returns each distinct conflict of `automaton` once.
pub fn list_conflicts(automaton: &Automaton) -> Vec<Conflict> {
    let mut shifted = IndexVec::filled(TokenSet::empty(automaton.bnf.token_count), automaton.bnf.productions.len());
    let (mut found, mut pairs) = (Vec::new(), Set::default());
    for (state, actions) in
        automaton.states.enumerate().filter(|it| it.1.has_conflicts()).map(|it| (it.0, &it.1.actions))
    {
        for (index, &(reduction, ref tokens)) in actions.reductions.iter().enumerate() {
            let tokens = tokens.intersection(&actions.conflicts);
            let new_tokens = tokens.intersection(&actions.shifts).difference(&shifted[reduction]);
            found.extend(new_tokens.iter().map(|token| Conflict { state, token, reduction, competitor: None }));
            shifted[reduction].union_with(&new_tokens);
            let competitors = actions.reductions[..index].iter().filter(|competitor| competitor.1.intersects(&tokens));
            for (competitor, shared) in
                competitors.take(MAX_COMPETITORS).filter(|competitor| pairs.insert((competitor.0, reduction)))
            {
                let token = shared.intersection(&tokens).iter().next();
                found.extend(token.map(|token| Conflict {
                    state,
                    token,
                    reduction: *competitor,
                    competitor: Some(reduction),
                }));
            }
        }
    }
    found
}

pub fn list_conflict_keys(automaton: &Automaton) -> Set<ConflictKey> {
    list_conflicts(automaton).iter().map(|conflict| conflict.key(automaton)).collect()
}

/// Maps each alternative of an instance of a rule with parameters to its counterpart in the first instance. Any other
/// alternative maps to itself.
pub fn map_to_originals(grammar: &Grammar) -> IndexVec<AlternativeId, AlternativeId> {
    let mut originals: IndexVec<_, _> = grammar.alternatives.ids().collect();
    let mut first_instances = Map::default();
    for rule in grammar.rules.iter().filter(|rule| rule.is_instance()) {
        let first = *first_instances.entry(rule.ident.to_string()).or_insert(&rule.alternatives);
        rule.alternatives.iter().zip(first).for_each(|(&own, &original)| originals[own] = original);
    }
    originals
}

/// An alternative in a conflict. If it has matched nothing yet, `caller` is the alternative that predicts it, because
/// the uses of a helper such as `whitespace` are otherwise unrelated.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Participant {
    alternative: Option<AlternativeId>,
    caller: Option<AlternativeId>,
}

/// A feature of a conflict. Conflicts that share one have the same cause.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum CauseLink {
    Reduces(Participant),
    Shifts(Participant, TokenId),
    /// A token that follows an operand.
    Operator(TokenId),
    State(StateId),
}

fn list_links(
    grammar: &Grammar,
    automaton: &Automaton,
    originals: &IndexVec<AlternativeId, AlternativeId>,
    conflict: &Conflict,
) -> Vec<CauseLink> {
    let bnf = &automaton.bnf;
    let original = |item: ItemId| bnf.production_of(item).role.alternative().map(|id| originals[id]);
    let rule = |id: Option<AlternativeId>| id.map(|id| grammar.alternatives[id].rule);
    let participant = |item: ItemId| {
        let caller = if bnf.dot(item) == 0 { find_caller(automaton, conflict.state, item) } else { None };
        let (alternative, caller) = (original(item), caller.and_then(original));
        let is_recursion = rule(caller) == rule(alternative);
        Participant { alternative, caller: if is_recursion { None } else { caller } }
    };
    let (reduced, competitor) = (&bnf.productions[conflict.reduction], conflict.competing_item(automaton));
    let mut links = vec![CauseLink::Reduces(participant(reduced.last_item())), CauseLink::State(conflict.state)];
    if conflict.competitor.is_some() {
        links.push(CauseLink::Reduces(participant(competitor)));
        return links;
    }
    links.push(CauseLink::Shifts(participant(competitor), conflict.token));
    if let [.., before, Sym::Nonterminal(_)] = reduced.rhs[..]
        && bnf.dot(competitor) > 0
    {
        links.push(CauseLink::Operator(conflict.token));
        if let Sym::Token(own) = before {
            links.push(CauseLink::Operator(own));
        }
    }
    links
}

/// Returns the first kernel item of `state` whose closure contains the predicted `item`.
fn find_caller(automaton: &Automaton, state: StateId, item: ItemId) -> Option<ItemId> {
    let bnf = &automaton.bnf;
    let expected = bnf.production_of(item).lhs;
    let mut seen = BitSet::empty(bnf.nonterminals.len());
    automaton.core(state).kernel.iter().copied().find(|&caller| {
        let mut pending = vec![caller];
        while let Some(item) = pending.pop() {
            let Some(Sym::Nonterminal(callee)) = bnf.items[item].1 else { continue };
            if callee == expected {
                return true;
            }
            if seen.insert(callee) {
                pending.extend(bnf.nonterminals[callee].productions.iter().map(|&id| bnf.productions[id].first_item));
            }
        }
        false
    })
}

/// Returns the causes of the conflicts of `automaton`, ordered by their primary alternatives.
pub fn group_by_cause(grammar: &Grammar, automaton: &Automaton) -> Vec<ConflictCause> {
    let (conflicts, originals) = (list_conflicts(automaton), map_to_originals(grammar));
    let sides =
        conflicts.iter().map(|it| it.alternatives(automaton).map(|id| id.map(|id| originals[id]))).collect::<Vec<_>>();
    let mut parents = (0..conflicts.len()).collect::<Vec<_>>();
    let mut first_with_link = Map::default();
    for (index, conflict) in conflicts.iter().enumerate() {
        for link in list_links(grammar, automaton, &originals, conflict) {
            let ours = find_root(&mut parents, index);
            let theirs = find_root(&mut parents, *first_with_link.entry(link).or_insert(index));
            parents[ours.max(theirs)] = ours.min(theirs);
        }
    }
    let mut groups = vec![Vec::new(); conflicts.len()];
    (0..conflicts.len()).for_each(|index| groups[find_root(&mut parents, index)].push(index));
    let cause = |mut members: Vec<usize>| {
        let mut weights_by_alternative = Map::<AlternativeId, usize>::default();
        for &member in &members {
            // On a tie, the primary alternative is the reduced one, and of two reduced ones the later.
            let weights = if conflicts[member].competitor.is_some() { [3, 4] } else { [3, 2] };
            for (alternative, weight) in sides[member].into_iter().zip(weights) {
                if let Some(alternative) = alternative {
                    *weights_by_alternative.entry(alternative).or_default() += weight;
                }
            }
        }
        let &(primary, _) =
            weights_by_alternative.iter().max_by_key(|&&(alternative, weight)| (weight, Reverse(alternative)))?;
        members.sort_by_key(|&it| (sides[it][0] != Some(primary), sides[it][1] != Some(primary)));
        Some(ConflictCause { primary, conflicts: members.iter().map(|&it| conflicts[it]).collect::<Vec<_>>() })
    };
    let mut causes = groups.into_iter().filter_map(cause).collect::<Vec<_>>();
    causes.sort_by_key(|cause| cause.primary);
    causes
}

/// The *find* operation of union-find, with path halving.
fn find_root(parents: &mut [usize], mut member: usize) -> usize {
    while parents[member] != member {
        parents[member] = parents[parents[member]];
        member = parents[member];
    }
    member
}

/// Builds the automaton of the engine `lr` if `automaton`, from a weaker engine, may have conflicts that `lr` lacks.
pub fn build_exact_automaton(grammar: &Grammar, automaton: &Automaton) -> Option<Automaton> {
    let is_exact = match grammar.options.engine {
        EngineKind::Lr0 | EngineKind::Slr => false,
        // Merging states adds no shift/reduce conflict.
        EngineKind::Lalr => list_conflicts(automaton).iter().all(|conflict| conflict.competitor.is_none()),
        _ => true,
    };
    if is_exact { None } else { Automaton::new(grammar, EngineKind::Lr).ok() }
}
