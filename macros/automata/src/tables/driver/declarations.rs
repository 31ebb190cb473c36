//! Each state's actions under `#[tokens]`, where a lexeme class is the first declaration that a token matches.

use super::encoder::{Encoder, SparseRow};
use crate::grammar::TokenId;
use crate::lexer::{ExitId, StateAction};
use crate::lr::StateId;
use crate::tables::Moves;
use boxwood_tables::classifier::LexemeClass;

/// Of several declarations that match, the first one that can come next is selected. Only a shift proves that of the first.
pub fn build_row(encoder: &mut Encoder, state: StateId, moves: &Moves) -> SparseRow {
    let (fallback, default) = (encoder.encode_fallback(), encoder.encode_exit(moves.exits[ExitId::DEFAULT.index()]));
    let mut row = SparseRow::uniform(default);
    if moves.find_non_default_tokens().is_empty() {
        return row;
    }
    for token in encoder.grammar.tokens.ids().filter(|&token| token != TokenId::ERROR) {
        let actions = match moves.state_action(token) {
            Some(StateAction::Consume) => [encoder.encode_shift(state, token); 2],
            Some(StateAction::Exit(exit)) => [encoder.encode_exit(moves.exits[exit.index()]), fallback],
            Some(StateAction::FallBack) => [fallback; 2],
            None => [default, fallback],
        };
        let classes = [false, true].map(|it| LexemeClass::of_declaration(boxwood_tables::TokenId(token.0), it).index());
        row.cells.extend(classes.into_iter().zip(actions).filter(|cell| cell.1 != default));
    }
    row
}
