//! Writes the moves of the LR parser. It replays them on a stack of states, to find the conflicts on their way.

use super::writer::TraceWriter;
use crate::lr::{ParserMove, Tables};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use boxwood_tables::TokenId;
use boxwood_tables::lr::{Action, ActionCode, ProductionId, StateId};

pub struct MoveWriter {
    tables: &'static Tables,
    moves: alloc::vec::IntoIter<ParserMove>,
    /// The states below `state`.
    stack: Vec<StateId>,
    state: StateId,
}

impl MoveWriter {
    #[inline]
    pub fn new(tables: &'static Tables, entry: u32, moves: Vec<ParserMove>) -> MoveWriter {
        MoveWriter { tables, moves: moves.into_iter(), stack: Vec::new(), state: StateId(entry) }
    }

    /// Writes the moves up to and including the next shift.
    #[inline]
    pub fn write_next_token(&mut self, writer: &mut TraceWriter) {
        let get_token = |it: &ParserMove| if let ParserMove::Shift(lexeme) = it { Some(lexeme.token) } else { None };
        let lookahead = self.moves.as_slice().iter().find_map(get_token).unwrap_or(TokenId::END);
        while let Some(parser_move) = self.moves.next() {
            match parser_move {
                ParserMove::Ambiguity => {
                    writer.write_line(format_args!("  ambiguity: one of several derivations follows"))
                }
                ParserMove::Reduce(production, span) => {
                    self.write_conflicts(writer, lookahead, Some(production));
                    let details = self.tables.production_details(production);
                    details.alternative.into_iter().for_each(|it| writer.write_reduction(it, span.clone()));
                    self.stack.push(self.state);
                    self.stack.truncate(self.stack.len() - details.len);
                    self.state = self
                        .tables
                        .stored
                        .goto(self.stack[self.stack.len() - 1], self.tables.production(production).lhs);
                }
                ParserMove::Shift(_) => {
                    self.write_conflicts(writer, lookahead, None);
                    let target = self.list_actions(lookahead).into_iter().find_map(ActionCode::as_shift);
                    self.stack
                        .push(core::mem::replace(&mut self.state, target.expect("the parser has shifted this token")));
                    return writer.write_shift(lookahead);
                }
            }
        }
    }

    #[inline]
    fn list_actions(&self, lookahead: TokenId) -> Vec<ActionCode> {
        let code = self.tables.stored.action(self.tables.state(self.state), lookahead);
        match code.action() {
            Action::Conflict(actions) => self.tables.stored.lists.get(actions).iter().collect(),
            _ => alloc::vec![code],
        }
    }

    /// Writes the conflicts of the current state on `lookahead`. The parser has reduced `reduced`, or else has shifted.
    #[inline]
    fn write_conflicts(&self, writer: &mut TraceWriter, lookahead: TokenId, reduced: Option<ProductionId>) {
        let (notation, token) = (writer.notation, writer.grammar.token_name(lookahead));
        let describe_action = |production: Option<ProductionId>| -> String {
            let Some(details) = production.map(|production| self.tables.production_details(production)) else {
                return if lookahead == TokenId::END { "accept".into() } else { format!("shift {token}") };
            };
            let alternative = details.owner.map_or("", |owner| notation.get_alternative(owner));
            format!("reduce {}`{alternative}`", if details.alternative.is_some() { "" } else { "a part of " })
        };
        let (actions, trace_tables) = (self.list_actions(lookahead), &notation.tables);
        for conflict in trace_tables.lists.get(trace_tables.resolutions.get(self.state.index())).iter() {
            if conflict.token == lookahead {
                let is_reduced = actions.iter().any(|code| code.as_reduction() == Some(conflict.production));
                let (shift, reduction) = (describe_action(None), describe_action(Some(conflict.production)));
                let [winner, loser] = if is_reduced { [reduction, shift] } else { [shift, reduction] };
                writer.write_line(format_args!("  conflict: precedence prefers {winner} to {loser}"));
            }
        }
        if actions.len() > 1 {
            let others = actions.iter().map(|code| code.as_reduction()).filter(|&other| other != reduced);
            let (taken, others) =
                (describe_action(reduced), Vec::from_iter(others.map(describe_action)).join(", and "));
            writer.write_line(format_args!("  conflict: GLR follows {taken} here, and has also tried {others}"));
        }
    }
}
