//! Warns about precedence levels that resolve no conflict.

use crate::base::BitSet;
use crate::diagnostic::Diagnostics;
use crate::grammar::Grammar;
use crate::lr::Automaton;

pub fn report_unused_levels(grammar: &Grammar, automaton: &Automaton, diagnostics: &mut Diagnostics) {
    // While a conflict remains, a level may be unused only because the other side of the conflict has none.
    if grammar.options.engine.is_lr() && automaton.has_conflicts() {
        return;
    }
    let mut used = BitSet::empty(grammar.levels.len());
    for resolution in automaton.states.iter().flat_map(|state| &state.actions.resolutions) {
        let levels = [automaton.bnf.productions[resolution.production].level, grammar.tokens[resolution.token].level];
        for level in levels.into_iter().flatten() {
            used.insert(level);
        }
    }
    for (id, level) in grammar.levels.enumerate() {
        if !used.contains(id) && !level.allows_unused {
            let message = format!("the precedence level `{}` resolves no conflict", level.format());
            diagnostics.unused(level.location, message);
        }
    }
}
