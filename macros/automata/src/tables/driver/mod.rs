//! Builds the tables of the LR driver.
//!
//! `actions`, or under `#[tokens]` `declarations`, gives each state a sparse row of the action words that `encoder` makes.
//! `rows` makes those dense and eliminates unit reductions. The gotos are then packed by nonterminal.

mod actions;
mod declarations;
mod encoder;
mod rows;

use super::packing::{Row, RowId, pack};
use super::{LexemeClasses, Moves, Reducers, find_elided_productions};
use crate::base::{IndexVec, Interner};
use crate::grammar::{Grammar, TokenId};
use crate::lr::{Automaton, NonterminalId, ProductionId, StateId, Sym};
use boxwood_tables::Word;
use boxwood_tables::driver::{
    ActionRow, DriverBuilder, DriverProduction, DriverState, MAX_INDEX_COUNT, MAX_PRODUCTION_COUNT,
};
use encoder::Encoder;
use rows::DenseRows;

/// A grammar that needs more action words than this runs on the interpreter alone.
const MAX_ACTION_COUNT: usize = 4 << 20;

/// `classes` is `None` under `#[tokens]`. Returns `None` if the tables would be too large.
pub fn build_driver_tables(
    grammar: &Grammar,
    automaton: &Automaton,
    reducers: &Reducers,
    classes: Option<&mut LexemeClasses>,
) -> Option<Vec<u8>> {
    let bnf = &automaton.bnf;
    if automaton.states.len() > MAX_INDEX_COUNT || bnf.productions.len() > MAX_PRODUCTION_COUNT {
        return None;
    }
    let (elided, no_skip) = (find_elided_productions(grammar, bnf, reducers), grammar.tokens_where(|it| it.no_skip));
    let moves: IndexVec<StateId, Moves> =
        automaton.states.ids().map(|state| Moves::of(automaton, state, reducers, &no_skip)).collect();
    let mut encoder = Encoder::new(grammar, automaton, &elided, &moves);
    let (sparse_rows, class_count) = match classes {
        Some(classes) => actions::build_rows(&mut encoder, classes, &moves),
        None => {
            let rows = moves.enumerate().map(|(id, moves)| declarations::build_row(&mut encoder, id, moves));
            (rows.collect(), 2 * grammar.tokens.len())
        }
    };
    if encoder.operations.values.len() > MAX_INDEX_COUNT {
        return None;
    }

    let mut rows = DenseRows::new(&encoder, &sparse_rows, class_count, &elided);
    let (mut states, mut gotos) =
        (Vec::new(), IndexVec::<NonterminalId, Row>::filled(Row::new(), bnf.nonterminals.len()));
    for id in automaton.states.ids() {
        let follows_nonterminal = matches!(automaton.last_symbol(id), Some(Sym::Nonterminal(_)));
        let token = automaton.last_token(id).unwrap_or(TokenId::END);
        states.push(DriverState {
            row: if follows_nonterminal { ActionRow::at_offset(0) } else { rows.add_token_row(id) },
            token: boxwood_tables::TokenId(token.0),
            reducer: reducers.tokens[token],
            may_skip: moves[id].is_verbatim == Some(false),
        });
        for (nonterminal, row) in rows.add_goto_rows(id) {
            gotos[nonterminal].push((id.0, row.to_word()));
        }
        if rows.actions.len() > MAX_ACTION_COUNT {
            return None;
        }
    }

    let mut columns = Interner::<RowId, Row>::default();
    let column_ids = gotos.iter().map(|column| columns.intern(column.clone())).collect::<Vec<_>>();
    let packed = pack(&columns, automaton.states.len());
    let describe_production = |id: ProductionId| DriverProduction {
        goto_offset: packed.offsets[column_ids[bnf.productions[id].lhs.index()]].index(),
        reducer: reducers.of(grammar, bnf, id),
    };
    let builder = DriverBuilder {
        actions: rows.actions,
        gotos: packed.cells.iter().map(|cell| ActionRow::from_word(cell.value)).collect(),
        states,
        productions: bnf.productions.ids().map(describe_production).collect(),
        operations: encoder.operations.values.to_vec(),
    };
    Some(builder.to_bytes())
}
