//! The compressed action and goto tables.

use super::builders::{Lists, Sets, TokenSets};
use super::elision::{find_elided_productions, get_symbol_index};
use super::item_leaves::list_item_leaves;
use super::packing::{Row, RowId, pack, sort_row};
use super::recursion::tail_states;
use super::tree::TreeTables;
use super::{Expectations, Frames, Next, Reducers, stored_symbol};
use crate::base::{BitSet, IndexVec, Interner, Map};
use crate::grammar::{AlternativeId, Grammar, Symbol, TokenSet, has_cycle};
use crate::lr::{
    Automaton, Bnf, NonterminalId, NonterminalKind, ProductionId, ResolvedAction, Role, Shortest, StateId, Sym,
};
use boxwood_tables::lr::{
    self as stored, Action, ActionCode, CallingItem, ItemCompletion, LrBuilder, LrState, ResumeId, StateDetails,
};
use boxwood_tables::{List, Set, Word};

/// With more edges than this, the shifts to a token's default target are stored in bit sets instead of rows.
const MAX_EXPLICIT_EDGES: usize = 4_000;

/// A rule's shortest sentence can be exponentially long. No repair inserts one that is longer than this.
const MAX_COMPLETION_LEN: usize = 256;

/// Returns the reduction that `state` makes on any token for which it has no other action.
pub fn default_reduction(automaton: &Automaton, state: StateId) -> Option<ProductionId> {
    let reductions = automaton.states[state].actions.reductions.iter().filter(|(production, tokens)| {
        !tokens.is_empty() && !matches!(automaton.bnf.productions[*production].role, Role::Accept)
    });
    reductions.max_by_key(|(_, tokens)| tokens.len()).map(|&(production, _)| production)
}

/// Encodes the tables of the interpreter. `resume_at` maps a state to the block of direct code that resumes there.
pub fn lr_tables(
    grammar: &Grammar,
    automaton: &Automaton,
    reducers: &Reducers,
    resume_at: &Map<StateId, ResumeId>,
    expectations: &mut Expectations,
) -> Vec<u8> {
    let mut encoder = LrEncoder {
        grammar,
        automaton,
        frames: Frames::new(automaton),
        default_targets: find_default_targets(automaton),
        is_cyclic: grammar.options.requires_glr() && has_cycle(grammar),
        has_default_shifts: automaton.states.iter().map(|state| state.targets.len()).sum::<usize>()
            > MAX_EXPLICIT_EDGES,
        lists: Lists::default(),
        token_sets: TokenSets::default(),
        nonterminal_sets: Sets::default(),
        tail_calls: Map::default(),
    };
    let (mut rows, mut row_ids) = (Interner::<RowId, Row>::default(), IndexVec::<StateId, _>::new());
    for id in automaton.states.ids() {
        let (row, default_shifts) = encoder.build_row(id);
        row_ids.push((rows.intern(row), encoder.token_sets.add_unless_empty(&default_shifts)));
    }
    let packed = pack(&rows, encoder.default_targets.len());

    let skips = grammar.tokens_where(|token| token.is_skip);
    let (mut states, mut state_details) = (Vec::new(), Vec::new());
    for (id, state) in automaton.states.enumerate() {
        let mut candidates = state.actions.tokens();
        candidates.union_with(&state.actions.nonassoc_errors);
        candidates.union_with(&skips);
        let (row, default_shifts) = row_ids[id];
        let default = encoder.default_reduction(id);
        states.push(LrState {
            row: packed.offsets[row],
            candidates: encoder.token_sets.add(&candidates),
            default_shifts,
            default_action: default.map_or(ActionCode::new(Action::Error), |it| encode_reduction(&automaton.bnf, it)),
            has_frame: encoder.frames.has_frame(id),
            resume_at: resume_at.get(&id).copied(),
        });
        let overridden =
            state.actions.resolutions.iter().filter(|it| it.action != ResolvedAction::Reduce).map(|it| it.token);
        state_details.push(StateDetails {
            calling_items: encoder.list_calling_items(id),
            expectation: expectations.of(list_next_symbols(grammar, automaton, id)),
            overridden_reductions: encoder.token_sets.add_unless_empty(&TokenSet::of(grammar.tokens.len(), overridden)),
            first_since_frame: encoder.first_since_frame(id).map(stored_symbol),
            started_nonterminal: started_nonterminal(automaton, id).map(|it| stored::NonterminalId(it.0)),
            sole_reduction: sole_reduction(automaton, id).map(|it| stored::ProductionId(it.0)),
        });
    }
    let elided = find_elided_productions(grammar, &automaton.bnf, reducers);
    let (productions, production_details) = encoder.encode_productions(reducers, &elided);
    let tree = TreeTables::new(&automaton.bnf, &elided, &mut encoder.lists);
    let (mut completions, mut insertions) = (Vec::new(), Vec::new());
    if grammar.options.has_repair() {
        let shortest = Shortest::new(&automaton.bnf);
        completions.extend(automaton.states.ids().map(|state| encoder.list_completions(state, &shortest)));
        insertions = super::insertions::insertions(grammar, &automaton.bnf, &mut encoder.token_sets);
    }
    let has_tail_calls = grammar.options.lossless && !encoder.is_cyclic;
    let tail_states =
        if has_tail_calls { tail_states(grammar, automaton, &encoder.frames, &mut encoder.lists) } else { Vec::new() };
    let item_leaves = match grammar.options.lossless {
        true => list_item_leaves(grammar, automaton, &encoder.frames, &mut encoder.lists),
        false => Vec::new(),
    };
    let tables = LrBuilder {
        states,
        state_details,
        completions,
        insertions,
        tail_states,
        item_leaves,
        is_cyclic: encoder.is_cyclic,
        cells: packed.cells,
        token_count: grammar.tokens.len() as u32,
        default_targets: encoder.default_targets.iter().map(|&target| stored::StateId(target)).collect(),
        productions,
        production_details,
        node_shapes: tree.node_shapes,
        key_steps: tree.key_steps,
        entry_symbols: tree.entry_symbols,
        elided_bounds: tree.elided_bounds,
        elided_symbols: tree.elided_symbols,
        elided_nodes: tree.elided_nodes,
        lists: encoder.lists.builder,
        token_sets: encoder.token_sets.builder,
        nonterminal_sets: encoder.nonterminal_sets.builder,
    };
    tables.to_bytes()
}

#[inline(always)]
fn encode_shift(target: StateId) -> ActionCode {
    ActionCode::new(Action::Shift(stored::StateId(target.0)))
}

fn encode_reduction(bnf: &Bnf, production: ProductionId) -> ActionCode {
    ActionCode::new(match bnf.productions[production].role {
        Role::Accept => Action::Accept,
        _ => Action::Reduce(stored::ProductionId(production.0)),
    })
}

fn started_nonterminal(automaton: &Automaton, state: StateId) -> Option<NonterminalId> {
    let (bnf, kernel) = (&automaton.bnf, &automaton.core(state).kernel);
    let lhs = bnf.production_of(kernel[0]).lhs;
    let is_start = matches!(bnf.nonterminals[lhs].kind, NonterminalKind::Start(_));
    (!is_start && kernel.iter().all(|&item| bnf.dot(item) == 1 && bnf.production_of(item).lhs == lhs)).then_some(lhs)
}

fn sole_reduction(automaton: &Automaton, state: StateId) -> Option<ProductionId> {
    let &[item] = &automaton.core(state).kernel[..] else { return None };
    default_reduction(automaton, state).filter(|_| automaton.bnf.rest(item).is_empty())
}

/// Returns the symbols that can follow the dots of the kernel items, each with its rule. A list's helper is attributed
/// to the rules that use it in `state`, or else to all that use it.
fn list_next_symbols(grammar: &Grammar, automaton: &Automaton, state: StateId) -> Vec<Next> {
    let (bnf, kernel, mut next) = (&automaton.bnf, &automaton.core(state).kernel, Vec::new());
    let is_here =
        |user: &AlternativeId| kernel.iter().any(|&it| bnf.production_of(it).role.alternative() == Some(*user));
    for &item in kernel {
        let mut users = match &bnf.production_of(item).role {
            Role::Element { list, .. } => bnf.lists[*list].users.clone(),
            role => Vec::from_iter(role.alternative()),
        };
        if users.len() > 1 && users.iter().any(is_here) {
            users.retain(is_here);
        }
        let symbols = find_leading_symbols(bnf, bnf.rest(item));
        if users.is_empty() {
            next.extend(symbols.iter().map(|&symbol| (None, symbol)));
        }
        for user in users {
            next.extend(symbols.iter().map(|&symbol| (Some(grammar.alternatives[user].rule), symbol)));
        }
    }
    next
}

/// Returns the tokens and rules that `rest` can start with, with the helpers of EBNF expanded.
fn find_leading_symbols(bnf: &Bnf, rest: &[Sym]) -> Vec<Symbol> {
    let (mut pending, mut symbols, mut helpers) = (vec![rest], Vec::new(), Vec::new());
    while let Some(rest) = pending.pop() {
        let [first, later @ ..] = rest else { continue };
        match (get_written_symbol(bnf, *first), *first) {
            (Some(symbol), _) => symbols.push(symbol),
            (None, Sym::Nonterminal(helper)) if !helpers.contains(&helper) => {
                helpers.push(helper);
                pending.extend(bnf.nonterminals[helper].productions.iter().map(|&it| &bnf.productions[it].rhs[..]));
            }
            _ => {}
        }
        if bnf.is_nullable(*first) {
            pending.push(later);
        }
    }
    symbols
}

/// Returns the token or rule of the grammar that `symbol` stands for, or `None` for a helper.
fn get_written_symbol(bnf: &Bnf, symbol: Sym) -> Option<Symbol> {
    match symbol {
        Sym::Token(token) => Some(Symbol::Token(token)),
        Sym::Nonterminal(nonterminal) => match bnf.nonterminals[nonterminal].kind {
            NonterminalKind::Rule(rule) => Some(Symbol::Rule(rule)),
            _ => None,
        },
    }
}

/// Returns for each symbol the state that most of its edges lead to. All edges into a state have one symbol.
fn find_default_targets(automaton: &Automaton) -> Vec<u32> {
    let bnf = &automaton.bnf;
    let mut in_degrees = IndexVec::<StateId, u32>::filled(0, automaton.states.len());
    for state in automaton.states.iter() {
        state.targets.iter().for_each(|&target| in_degrees[target] += 1);
    }
    let mut targets = vec![0; bnf.token_count + bnf.nonterminals.len()];
    for state in automaton.states.ids().filter(|&state| in_degrees[state] > 0) {
        let item = automaton.core(state).kernel[0];
        let best = &mut targets[get_symbol_index(bnf, bnf.production_of(item).rhs[bnf.dot(item) - 1])];
        if in_degrees[state] > in_degrees[StateId(*best)] {
            *best = state.0;
        }
    }
    targets
}

/// Encodes one automaton as `LrTables`.
struct LrEncoder<'a> {
    grammar: &'a Grammar,
    automaton: &'a Automaton,
    frames: Frames<'a>,
    default_targets: Vec<u32>,
    is_cyclic: bool,
    has_default_shifts: bool,
    lists: Lists,
    token_sets: TokenSets,
    nonterminal_sets: Sets<NonterminalId, stored::NonterminalId>,
    tail_calls: Map<Option<NonterminalId>, Set<stored::NonterminalId>>,
}

impl LrEncoder<'_> {
    fn default_reduction(&self, state: StateId) -> Option<ProductionId> {
        if self.is_cyclic { None } else { default_reduction(self.automaton, state) }
    }

    /// Returns the cells of the state `id`, and the tokens that it shifts to their default targets without a cell.
    fn build_row(&mut self, id: StateId) -> (Row, TokenSet) {
        let (bnf, actions) = (&self.automaton.bnf, &self.automaton.states[id].actions);
        let (mut row, mut default_shifts) = (Row::new(), self.grammar.empty_token_set());
        let default_targets = self.default_targets.as_slice();
        for (symbol, target) in self.automaton.moves(id) {
            let column = get_symbol_index(bnf, symbol);
            let is_default = default_targets[column] == target.0;
            match symbol {
                Sym::Token(token) if actions.conflicts.contains(token) => {}
                Sym::Token(token) if is_default && self.has_default_shifts => _ = default_shifts.insert(token),
                Sym::Token(_) => row.push((column as u32, encode_shift(target).to_word())),
                Sym::Nonterminal(_) if is_default => {}
                Sym::Nonterminal(_) => row.push((column as u32, target.0)),
            }
        }
        let default = self.default_reduction(id);
        for (production, tokens) in actions.reductions.iter().filter(|reduction| Some(reduction.0) != default) {
            let mut code = encode_reduction(bnf, *production);
            if self.is_cyclic {
                code = ActionCode::new(Action::Conflict(self.lists.add(&[code])));
            }
            row.extend(tokens.difference(&actions.conflicts).iter().map(|token| (token.0, code.to_word())));
        }
        for token in actions.conflicts.iter() {
            let target = self.automaton.target(id, Sym::Token(token)).filter(|_| actions.shifts.contains(token));
            let mut codes = Vec::from_iter(target.map(encode_shift));
            codes.extend(actions.reductions_on(token).map(|production| encode_reduction(bnf, production)));
            row.push((token.0, ActionCode::new(Action::Conflict(self.lists.add(&codes))).to_word()));
        }
        row.extend(
            actions.nonassoc_errors.iter().map(|token| (token.0, ActionCode::new(Action::NonassocError).to_word())),
        );
        sort_row(&mut row);
        (row, default_shifts)
    }

    /// Under `#[ordered]` all productions of a list that is not deferred start alike, but for the list itself.
    fn first_since_frame(&self, state: StateId) -> Option<Symbol> {
        let bnf = &self.automaton.bnf;
        let mut symbol = self.frames.first_since_frame(state).filter(|_| self.grammar.options.ranks_derivations())?;
        while let (None, Sym::Nonterminal(helper)) = (get_written_symbol(bnf, symbol), symbol) {
            let mut starts =
                bnf.nonterminals[helper].productions.iter().filter_map(|&it| bnf.productions[it].rhs.first());
            symbol = *starts
                .find(|&&start| start != symbol)
                .filter(|_| matches!(bnf.nonterminals[helper].kind, NonterminalKind::List(_)))?;
        }
        get_written_symbol(bnf, symbol)
    }

    /// Lists the kernel items that the depth counter follows.
    fn list_calling_items(&mut self, state: StateId) -> List<CallingItem> {
        let (bnf, mut items) = (&self.automaton.bnf, Vec::new());
        for &item in &self.automaton.core(state).kernel {
            if let [Sym::Nonterminal(callee), rest @ ..] = bnf.rest(item) {
                let is_last = rest.iter().all(|&symbol| bnf.is_nullable(symbol));
                let tail_calls = *(self.tail_calls.entry(is_last.then_some(*callee)))
                    .or_insert_with_key(|callee| self.nonterminal_sets.add(&find_unit_descendants(bnf, *callee)));
                let lhs = stored::NonterminalId(bnf.production_of(item).lhs.0);
                items.push(CallingItem { pop_count: self.frames.above_origin(item) as usize, lhs, tail_calls });
            }
        }
        self.lists.add(&items)
    }

    fn list_completions(&mut self, state: StateId, shortest: &Shortest) -> List<ItemCompletion> {
        let (bnf, mut completions) = (&self.automaton.bnf, Vec::<ItemCompletion>::new());
        let mut items = self.automaton.core(state).kernel.to_vec();
        items.sort_by_key(|&item| shortest.length(bnf.rest(item)));
        for item in items {
            let (production, rest) = (bnf.production_of(item), bnf.rest(item));
            let pop_count = self.frames.above_origin(item) as usize;
            let lhs = (!matches!(production.role, Role::Accept)).then_some(stored::NonterminalId(production.lhs.0));
            // An item is redundant if a shorter one has the same target, or if it leads back to this state.
            let is_redundant = completions.iter().any(|it| (it.pop_count, it.lhs) == (pop_count, lhs))
                || production.rhs.len() == rest.len() + 1 && production.rhs[0] == Sym::Nonterminal(production.lhs);
            if !is_redundant && shortest.length(rest) <= MAX_COMPLETION_LEN {
                let tokens = rest.iter().flat_map(|&symbol| shortest.sentence(bnf, symbol));
                let tokens = self.lists.add(&Vec::from_iter(tokens.map(|token| boxwood_tables::TokenId(token.0))));
                completions.push(ItemCompletion { pop_count, lhs, tokens });
            }
        }
        self.lists.add(&completions)
    }

    fn encode_productions(
        &mut self,
        reducers: &Reducers,
        elided: &BitSet<ProductionId>,
    ) -> (Vec<stored::Production>, Vec<stored::ProductionDetails>) {
        let (grammar, bnf) = (self.grammar, &self.automaton.bnf);
        let (mut productions, mut details) = (Vec::new(), Vec::new());
        for (id, production) in bnf.productions.enumerate() {
            let reducer = reducers.of(grammar, bnf, id);
            let is_deferred = reducers.is_deferred(&production.role);
            let mut children = Vec::new();
            if is_deferred {
                children.extend(production.rhs.iter().filter_map(|&it| get_written_symbol(bnf, it)).map(stored_symbol));
            }
            let (pop_count, lhs) = (self.frames.popped_by(id) as usize, stored::NonterminalId(production.lhs.0));
            let completes = production.role.alternative().filter(|_| !matches!(production.role, Role::Tail(_)));
            let is_rule = completes.is_some();
            let is_transparent = is_rule && reducer.is_none() && !is_deferred && self.frames.pops_only_its_end(id);
            let traits =
                stored::ProductionTraits { is_rule, is_deferred, is_transparent, is_elided: elided.contains(id) };
            productions.push(stored::Production { pop_count, lhs, reducer, traits });
            let owner = match production.role {
                Role::Element { list, .. } => bnf.lists[list].users.first().copied(),
                _ => production.role.alternative(),
            };
            details.push(stored::ProductionDetails {
                len: production.rhs.len(),
                alternative: completes.map(|alternative| boxwood_tables::AlternativeId(alternative.0)),
                owner: owner.map(|alternative| boxwood_tables::AlternativeId(alternative.0)),
                children: self.lists.add(&children),
            });
        }
        (productions, details)
    }
}

/// Returns `callee` and the nonterminals that can have the same span as it.
fn find_unit_descendants(bnf: &Bnf, callee: Option<NonterminalId>) -> BitSet<NonterminalId> {
    let (mut found, mut pending) = (BitSet::of(bnf.nonterminals.len(), callee), Vec::from_iter(callee));
    while let Some(nonterminal) = pending.pop() {
        for &production in &bnf.nonterminals[nonterminal].productions {
            if let [Sym::Nonterminal(first), rest @ ..] = bnf.productions[production].rhs.as_slice()
                && rest.iter().all(|&symbol| bnf.is_nullable(symbol))
                && found.insert(*first)
            {
                pending.push(*first);
            }
        }
    }
    found
}
