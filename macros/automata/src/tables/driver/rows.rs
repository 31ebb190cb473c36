//! Turns the states' sparse rows into the driver's dense rows, and eliminates elided unit reductions (Pager, "Eliminating
//! unit productions from LR parsers", 1977).
//!
//! A unit reduction pops nothing, so the state after it depends only on the state below and on the lookahead. With
//! `sum = sum "+" product | product; product = product "*" atom | atom;`, the row for `atom` above the start state is:
//!
//! ```text
//! "*"   shift, acting in goto(start, product)      copied from the row for `product`
//! "+"   shift, acting in goto(start, sum)          copied from the row for `product`, which copied it from `sum`
//! end   accept, acting in goto(start, sum)
//! ```

use super::encoder::{Encoder, SparseRow};
use crate::base::{BitSet, IndexVec, Map};
use crate::lr::{Automaton, NonterminalId, ProductionId, StateId, Sym};
use boxwood_tables::classifier::LexemeClass;
use boxwood_tables::driver::{ActionRow, ActionWord};
use boxwood_tables::lr;

/// The default action of a row, and its other actions with their columns.
type RowContent<'a> = (ActionWord, &'a [(usize, ActionWord)]);

/// A longer chain of unit reductions is cut by one that happens at run time. It bounds the recursion.
const MAX_CHAIN_LEN: usize = 64;

/// The lookaheads on which a state reduces one elided production.
struct UnitReduction {
    lhs: NonterminalId,
    classes: Vec<usize>,
}

/// The elided productions that a state reduces.
#[derive(Default)]
struct UnitReductions {
    all: Vec<UnitReduction>,
    /// The index in `all` of the state's default action.
    default: Option<usize>,
}

/// Builds the driver's action and goto tables, and shares equal rows.
pub struct DenseRows<'a> {
    automaton: &'a Automaton,
    sparse_rows: &'a IndexVec<StateId, SparseRow>,
    class_count: usize,
    units: IndexVec<StateId, UnitReductions>,
    pub actions: Vec<ActionWord>,
    token_rows: Map<RowContent<'a>, ActionRow>,
    /// A nonterminal's row follows from its goto target, and from the rows of the units that this state reduces.
    nonterminal_rows: Map<(StateId, Vec<Option<ActionRow>>), ActionRow>,
    /// By nonterminal: its goto target and its row, above the state whose gotos are being computed.
    gotos: IndexVec<NonterminalId, (StateId, Option<ActionRow>)>,
}

impl<'a> DenseRows<'a> {
    pub fn new(
        encoder: &Encoder<'a>,
        sparse_rows: &'a IndexVec<StateId, SparseRow>,
        class_count: usize,
        elided: &BitSet<ProductionId>,
    ) -> Self {
        let (automaton, bnf) = (encoder.automaton, &encoder.automaton.bnf);
        let find_units = |state: StateId| {
            let (row, mut units) = (&sparse_rows[state], UnitReductions::default());
            if !matches!(automaton.last_symbol(state), Some(Sym::Nonterminal(_))) {
                return units;
            }
            for &(production, _) in automaton.states[state].actions.reductions.iter().filter(|it| elided.contains(it.0))
            {
                let action = encoder.reductions[production];
                units.default = units.default.or((action == row.default).then_some(units.all.len()));
                let classes = row.cells.iter().filter(|cell| cell.1 == action).map(|cell| cell.0).collect::<Vec<_>>();
                units.all.push(UnitReduction { lhs: bnf.productions[production].lhs, classes });
            }
            units
        };
        DenseRows {
            automaton,
            sparse_rows,
            class_count,
            units: automaton.states.ids().map(find_units).collect(),
            actions: Vec::new(),
            token_rows: Map::default(),
            nonterminal_rows: Map::default(),
            gotos: IndexVec::filled((StateId(0), None), bnf.nonterminals.len()),
        }
    }

    /// Returns the row of a start state, or of a state that a token leads to.
    pub fn add_token_row(&mut self, state: StateId) -> ActionRow {
        let SparseRow { default, cells } = &self.sparse_rows[state];
        if let Some(&row) = self.token_rows.get(&(*default, cells.as_slice())) {
            return row;
        }
        let row = self.append_row(*default, cells, lr::StateId(0));
        self.token_rows.insert((*default, cells), row);
        row
    }

    /// Returns the row of each nonterminal that `origin` has a goto for.
    pub fn add_goto_rows(&mut self, origin: StateId) -> Vec<(NonterminalId, ActionRow)> {
        let edges = self.automaton.core(origin).edges.iter().zip(&self.automaton.states[origin].targets);
        let mut nonterminals = Vec::new();
        for (edge, &target) in edges.rev() {
            let Sym::Nonterminal(nonterminal) = edge.symbol else { break };
            self.gotos[nonterminal] = (target, None);
            nonterminals.push(nonterminal);
        }
        nonterminals.into_iter().map(|it| (it, self.add_goto_row(it, 0))).collect()
    }

    fn add_goto_row(&mut self, nonterminal: NonterminalId, chain_len: usize) -> ActionRow {
        let (target, known_row) = self.gotos[nonterminal];
        if let Some(row) = known_row {
            return row;
        }
        let mut unit_rows = Vec::new();
        for index in 0..self.units[target].all.len() {
            let lhs = self.units[target].all[index].lhs;
            unit_rows.push((chain_len < MAX_CHAIN_LEN).then(|| self.add_goto_row(lhs, chain_len + 1)));
        }
        let key = (target, unit_rows);
        let row = self.nonterminal_rows.get(&key).copied().unwrap_or_else(|| self.compose_row(target, &key.1));
        self.nonterminal_rows.insert(key, row);
        self.gotos[nonterminal].1 = Some(row);
        row
    }

    /// Appends the row of `state`, with each unit reduction replaced by the action in the corresponding `unit_rows`.
    fn compose_row(&mut self, state: StateId, unit_rows: &[Option<ActionRow>]) -> ActionRow {
        let (SparseRow { default, cells }, acting_state) = (&self.sparse_rows[state], lr::StateId(state.0));
        let default_row = self.units[state].default.and_then(|index| unit_rows[index]);
        let offset = self.actions.len();
        let row = match default_row {
            Some(row) if cells.is_empty() => return row,
            Some(row) if let Some(reduction) = row.as_reduction() => self.append_row(reduction, cells, acting_state),
            Some(row) => {
                let source = row.get_index(LexemeClass::END);
                self.actions.extend_from_within(source..source + self.class_count);
                self.write_cells(offset, cells, acting_state)
            }
            None => self.append_row(*default, cells, acting_state),
        };
        for (unit, unit_row) in self.units[state].all.iter().zip(unit_rows) {
            let Some(unit_row) = unit_row else { continue };
            for &class in &unit.classes {
                let stored_action = || self.actions[unit_row.get_index(LexemeClass(class as u32))];
                self.actions[offset + class] = unit_row.as_reduction().unwrap_or_else(stored_action);
            }
        }
        row
    }

    fn append_row(&mut self, default: ActionWord, cells: &[(usize, ActionWord)], state: lr::StateId) -> ActionRow {
        if let Some(row) = ActionRow::of_reduction(default).filter(|_| cells.is_empty()) {
            return row;
        }
        let offset = self.actions.len();
        self.actions.resize(offset + self.class_count, default.with_state(state));
        self.write_cells(offset, cells, state)
    }

    /// Completes the row at `offset`.
    fn write_cells(&mut self, offset: usize, cells: &[(usize, ActionWord)], state: lr::StateId) -> ActionRow {
        let actions = &mut self.actions[offset..];
        for &(class, action) in cells {
            actions[class] = action.with_state(state);
        }
        ActionRow::at_offset(offset)
    }
}
