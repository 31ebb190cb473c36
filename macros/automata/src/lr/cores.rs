//! The LR(0) automaton. Each of its states is a *core*, which all states split from it share.
//!
//! A core also records how lookaheads flow through it, so that no later pass computes a closure again.

use super::bnf::{Bnf, ItemId, NonterminalId, ProductionId, Sym};
use crate::base::{BitSet, Idx, IndexVec, Map, index_type};
use crate::grammar::{TokenId, TokenSet};

/// The most items, summed over all closures, before the automaton counts as too large.
const MAX_ITEMS: usize = 8_000_000;
const MAX_CORES: usize = 200_000;

index_type! {
    CoreId;
    /// The index of a lookahead set in one core: first those of its kernel items, then those of its predictions.
    Slot;
    /// A token, or a nonterminal after all the tokens.
    Column;
}

/// A state of the LR(0) automaton.
pub struct Core {
    pub kernel: Vec<ItemId>,
    predictions: Vec<Prediction>,
    /// Sorted by symbol.
    pub edges: Vec<Edge>,
    /// For each edge in order, the slot from which each kernel item of its target was advanced.
    pub sources: Vec<Slot>,
    /// The productions whose dot is at the end, in the order of the grammar.
    pub completed: Vec<(ProductionId, Slot)>,
    /// The tokens that have an edge.
    pub shifts: TokenSet,
}

/// A nonterminal of the closure. Its lookahead is `tokens` together with those of the kernel items in `inherits`.
pub struct Prediction {
    pub nonterminal: NonterminalId,
    pub tokens: TokenSet,
    pub inherits: Vec<Slot>,
}

/// A transition between two cores.
#[derive(Clone, Copy)]
pub struct Edge {
    pub symbol: Sym,
    pub target: CoreId,
    /// Where this edge's part of `Core::sources` starts.
    pub first_source: u32,
}

impl Core {
    pub fn slot_count(&self) -> usize {
        self.kernel.len() + self.predictions.len()
    }

    pub fn predictions(&self) -> impl Iterator<Item = (Slot, &Prediction)> {
        (self.kernel.len()..).map(Slot::new).zip(&self.predictions)
    }

    /// `None` for a kernel item's slot.
    pub fn prediction(&self, slot: Slot) -> Option<&Prediction> {
        self.predictions.get(slot.index().checked_sub(self.kernel.len())?)
    }
}

/// All states of the LR(0) automaton.
pub struct Cores(IndexVec<CoreId, Core>);

impl std::ops::Deref for Cores {
    type Target = IndexVec<CoreId, Core>;
    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl Cores {
    /// Builds the LR(0) automaton. `Err` names the limit that it exceeds, as in "200000 states".
    pub fn new(bnf: &Bnf) -> Result<Cores, String> {
        let mut builder = CoreBuilder {
            bnf,
            calls: bnf
                .nonterminals
                .iter()
                .map(|nonterminal| merge_initial_calls(bnf, &nonterminal.productions))
                .collect(),
            kernels: bnf.starts.iter().map(|&start| vec![bnf.productions[start].first_item]).collect(),
            by_kernel: Map::default(),
            by_single_item: IndexVec::filled(None, bnf.items.len()),
            prediction_indices: IndexVec::filled(None, bnf.nonterminals.len()),
            moved: vec![Vec::new(); bnf.token_count + bnf.nonterminals.len()],
        };
        let (mut cores, mut items) = (IndexVec::new(), 0);
        while let Some(kernel) = builder.kernels.get(cores.len()) {
            let core = builder.build_core(kernel.clone());
            items += core.sources.len();
            cores.push(core);
            if items > MAX_ITEMS {
                return Err(format!("{MAX_ITEMS} items in its first {} states", cores.len()));
            }
            if cores.len() > MAX_CORES {
                return Err(format!("{MAX_CORES} states"));
            }
        }
        Ok(Cores(cores))
    }
}

/// A nonterminal after a dot, what can follow it there, and whether the rest of the production can be empty.
struct Call {
    callee: NonterminalId,
    first: TokenSet,
    has_nullable_rest: bool,
}

/// The call at the dot of `item`, if a nonterminal follows the dot.
fn find_call(bnf: &Bnf, item: ItemId) -> Option<Call> {
    let [Sym::Nonterminal(callee), rest @ ..] = bnf.rest(item) else { return None };
    let mut first = TokenSet::empty(bnf.token_count);
    let has_nullable_rest = bnf.add_first(rest, &mut first);
    Some(Call { callee: *callee, first, has_nullable_rest })
}

/// The calls that start `productions`, merged by callee.
fn merge_initial_calls(bnf: &Bnf, productions: &[ProductionId]) -> Vec<Call> {
    let mut merged: Vec<Call> = Vec::new();
    for call in productions.iter().filter_map(|&production| find_call(bnf, bnf.productions[production].first_item)) {
        match merged.iter_mut().find(|known| known.callee == call.callee) {
            Some(known) => {
                known.first.union_with(&call.first);
                known.has_nullable_rest |= call.has_nullable_rest;
            }
            None => merged.push(call),
        }
    }
    merged
}

/// Builds the cores reachable from the entry points, and interns each by its kernel.
struct CoreBuilder<'a> {
    bnf: &'a Bnf,
    calls: IndexVec<NonterminalId, Vec<Call>>,
    kernels: IndexVec<CoreId, Vec<ItemId>>,
    by_kernel: Map<Vec<ItemId>, CoreId>,
    /// Most edges of a grammar with many keywords lead to a kernel of one item, and skip the hash table.
    by_single_item: IndexVec<ItemId, Option<CoreId>>,
    /// Scratch space: the index of each nonterminal among the predictions of the current core.
    prediction_indices: IndexVec<NonterminalId, Option<usize>>,
    /// Scratch space: for each `Column`, the items that advance over its symbol.
    moved: Vec<Vec<(ItemId, Slot)>>,
}

impl CoreBuilder<'_> {
    /// Computes the closure and the edges of `kernel`, and appends new target kernels to `kernels`.
    fn build_core(&mut self, kernel: Vec<ItemId>) -> Core {
        let bnf = self.bnf;
        let predictions = self.predict(&kernel);
        let (mut symbols, mut completed) = (BitSet::<Column>::empty(self.moved.len()), Vec::new());
        let moved = self.moved.as_mut_slice();
        let mut add = |item: ItemId, slot: Slot| {
            let column = match bnf.items[item] {
                (production, None) => return completed.push((production, slot)),
                (_, Some(Sym::Token(token))) => token.index(),
                (_, Some(Sym::Nonterminal(nonterminal))) => bnf.token_count + nonterminal.index(),
            };
            symbols.insert(Column::new(column));
            moved[column].push((ItemId(item.0 + 1), slot));
        };
        for (index, &item) in kernel.iter().enumerate() {
            add(item, Slot::new(index));
        }
        for (index, prediction) in predictions.iter().enumerate() {
            for &production in &bnf.nonterminals[prediction.nonterminal].productions {
                add(bnf.productions[production].first_item, Slot::new(kernel.len() + index));
            }
        }
        completed.sort_by_key(|&(production, _)| (bnf.productions[production].role.alternative(), production));

        let (mut edges, mut sources) = (Vec::new(), Vec::new());
        let mut shifts = TokenSet::empty(bnf.token_count);
        for column in symbols.iter() {
            let symbol = if column.index() < bnf.token_count {
                shifts.insert(TokenId(column.0));
                Sym::Token(TokenId(column.0))
            } else {
                Sym::Nonterminal(NonterminalId::new(column.index() - bnf.token_count))
            };
            let (items, first_source) = (&mut moved[column.index()], sources.len() as u32);
            let target = if let [(item, slot)] = *items.as_slice() {
                sources.push(slot);
                match self.by_single_item[item] {
                    Some(core) => core,
                    None => *self.by_single_item[item].insert(self.kernels.push(vec![item])),
                }
            } else {
                items.sort_unstable_by_key(|moved| moved.0.0);
                sources.extend(items.iter().map(|moved| moved.1));
                let kernel = items.iter().map(|moved| moved.0).collect::<Vec<_>>();
                *self.by_kernel.entry(kernel).or_insert_with_key(|kernel| self.kernels.push(kernel.clone()))
            };
            items.clear();
            edges.push(Edge { symbol, target, first_source });
        }
        Core { kernel, predictions, edges, sources, completed, shifts }
    }

    /// The nonterminals of the closure of `kernel`, with their lookaheads, as a fixed point over a worklist.
    fn predict(&mut self, kernel: &[ItemId]) -> Vec<Prediction> {
        let mut predictions: Vec<Prediction> = Vec::new();
        let mut pending = Vec::new();
        let prediction_indices = &mut self.prediction_indices;
        let mut add = |predictions: &mut Vec<Prediction>, pending: &mut Vec<usize>, call: &Call, from: &Prediction| {
            let mut changed = prediction_indices[call.callee].is_none();
            let index = *prediction_indices[call.callee].get_or_insert(predictions.len());
            if changed {
                predictions.push(Prediction {
                    nonterminal: call.callee,
                    tokens: call.first.clone(),
                    inherits: Vec::new(),
                });
            }
            let prediction = &mut predictions[index];
            changed |= prediction.tokens.union_with(&call.first);
            if call.has_nullable_rest {
                changed |= prediction.tokens.union_with(&from.tokens);
                for slot in &from.inherits {
                    if !prediction.inherits.contains(slot) {
                        prediction.inherits.push(*slot);
                        changed = true;
                    }
                }
            }
            if changed {
                pending.push(index);
            }
        };
        for (index, &item) in kernel.iter().enumerate() {
            if let Some(call) = find_call(self.bnf, item) {
                let tokens = TokenSet::empty(self.bnf.token_count);
                let from = Prediction { nonterminal: call.callee, tokens, inherits: vec![Slot::new(index)] };
                add(&mut predictions, &mut pending, &call, &from);
            }
        }
        let mut next = 0;
        while let Some(&index) = pending.get(next) {
            next += 1;
            let Prediction { nonterminal, tokens, inherits } = &predictions[index];
            let from = Prediction { nonterminal: *nonterminal, tokens: tokens.clone(), inherits: inherits.clone() };
            for call in &self.calls[from.nonterminal] {
                add(&mut predictions, &mut pending, call, &from);
            }
        }
        predictions.iter().for_each(|prediction| self.prediction_indices[prediction.nonterminal] = None);
        predictions
    }
}
