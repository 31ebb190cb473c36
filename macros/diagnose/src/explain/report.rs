//! The report: the grammar's class, its productions, FIRST and FOLLOW, each state's items and actions, and conflicts.

use super::ebnf::format_grammar;
use super::names::Names;
use crate::base::{Idx, IndexVec, Map};
use crate::grammar::{EngineKind, TokenId, TokenSet};
use crate::lr::{Automaton, NonterminalId, NonterminalKind, ProductionId, ResolvedAction, Role, Slot, StateId, Sym};

/// The widest cell, in characters, that still widens its column.
const MAX_CELL: usize = 48;
/// With more symbols than this, actions are listed only with each state, and not also as one table.
const MAX_GRID_COLUMNS: usize = 24;
/// With more items than this in all closures, states show only their kernels.
const MAX_ITEMS: usize = 20_000;
/// Past this many bytes, the remaining states are only counted.
const MAX_STATE_TEXT: usize = 8 << 20;

pub fn write_report(names: &Names) -> String {
    let sections = [
        (
            "Grammar",
            format_grammar(names.grammar)
                .lines()
                .map(|line| format!("  {line}").trim_end().to_owned() + "\n")
                .collect(),
        ),
        ("Productions", format_productions(names)),
        ("FIRST and FOLLOW", format_first_and_follow(names)),
        ("Conflicts settled by precedence", format_resolved_conflicts(names)),
        ("Conflicts that remain", format_remaining_conflicts(names)),
        ("Action and goto table (s: shift, r: reduce)", format_parse_table(names)),
    ];
    let mut text = format_summary(names);
    for (title, body) in sections.iter().filter(|section| !section.1.is_empty()) {
        text += &format!("\n{title}\n\n{body}");
    }
    let automaton = names.automaton;
    let items: usize = automaton.states.iter().map(|state| automaton.cores[state.core].sources.len()).sum();
    let limit = text.len() + MAX_STATE_TEXT;
    for id in automaton.states.ids() {
        if text.len() > limit {
            return text + &format!("\n{} more states are left out.\n", automaton.states.len() - id.index());
        }
        text += &format_state(names, id, items <= MAX_ITEMS);
    }
    text
}

fn format_summary(names: &Names) -> String {
    let Names { grammar, automaton, .. } = names;
    let classes = [
        (EngineKind::Lr0, "LR(0)"),
        (EngineKind::Slr, "SLR(1)"),
        (EngineKind::Lalr, "LALR(1)"),
        (EngineKind::Lr, "LR(1)"),
    ];
    let accepts_grammar = |engine| Automaton::new(grammar, engine).is_ok_and(|automaton| !automaton.has_conflicts());
    let class = match classes.iter().find(|class| accepts_grammar(class.0)) {
        Some((engine, class)) if grammar.levels.is_empty() => format!("{class}, `#[engine({})]`", engine.name()),
        Some((engine, class)) => format!("{class} after precedence, `#[engine({})]`", engine.name()),
        None => "not LR(1), so it needs a general engine".to_owned(),
    };
    let (engine, states) = (grammar.options.engine.name(), automaton.states.len());
    format!("Module: {}\nEngine: {engine}\nStates: {states}\nSmallest class: {class}\n", grammar.header.name)
}

fn format_productions(names: &Names) -> String {
    let bnf = &names.automaton.bnf;
    let row = |id: ProductionId| vec![names.number(id).to_string(), names.production(id)];
    let mut text = align_columns(&bnf.productions.ids().map(row).collect::<Vec<_>>());
    if bnf.nonterminals.len() > names.grammar.rules.len() + bnf.starts.len() {
        text += "\n  A name in ‹…› stands for a list, or for the rest of an alternative.\n";
    }
    text
}

fn format_first_and_follow(names: &Names) -> String {
    let automaton = names.automaton;
    let mut follow =
        IndexVec::<NonterminalId, _>::filled(names.grammar.empty_token_set(), automaton.bnf.nonterminals.len());
    for state in automaton.states.iter() {
        for (slot, prediction) in automaton.cores[state.core].predictions() {
            follow[prediction.nonterminal].union_with(&state.lookaheads[slot]);
        }
    }
    let mut rows = vec![["", "FIRST", "FOLLOW"].map(str::to_owned).to_vec()];
    for (id, nonterminal) in automaton.bnf.nonterminals.enumerate() {
        if !matches!(nonterminal.kind, NonterminalKind::Start(_)) {
            let first = names.set(&nonterminal.first) + if nonterminal.is_nullable { " ()" } else { "" };
            let name = names.symbol(Sym::Nonterminal(id)).to_owned();
            rows.push(vec![name, first.trim_start().to_owned(), names.set(&follow[id])]);
        }
    }
    align_columns(&rows) + "\n  $ is the end of the input, and () the empty sequence.\n"
}

fn format_resolved_conflicts(names: &Names) -> String {
    let mut rows = Vec::new();
    for (id, state) in names.automaton.states.enumerate() {
        for resolution in &state.actions.resolutions {
            let (level, token) = (names.automaton.bnf.productions[resolution.production].level, resolution.token);
            let is_tie = level == names.grammar.tokens[token].level;
            let outcome = match (resolution.action, is_tie) {
                (ResolvedAction::Shift, true) => "shift: the level is `right`",
                (ResolvedAction::Shift, false) => "shift: the token binds tighter",
                (ResolvedAction::Reduce, true) => "reduce: the level is `left`",
                (ResolvedAction::Reduce, false) => "reduce: the token binds looser",
                (ResolvedAction::Error, _) => "error: the level is `nonassoc`",
            };
            let (production, token) = (names.production(resolution.production), names.symbol(Sym::Token(token)));
            rows.push(vec![format!("state {}", id.0), production, format!("before {token}"), outcome.to_owned()]);
        }
    }
    align_columns(&rows)
}

fn format_remaining_conflicts(names: &Names) -> String {
    let mut rows = Vec::new();
    for (id, state) in names.automaton.states.enumerate().filter(|state| state.1.has_conflicts()) {
        for (tokens, action) in group_tokens_by_action(names, id, &state.actions.conflicts) {
            rows.push(vec![format!("state {}", id.0), format!("on {}", names.set(&tokens)), action]);
        }
    }
    align_columns(&rows)
}

/// Formats the actions of state `id` on `token`: in words, or with `is_short` as a table cell.
fn format_action(names: &Names, id: StateId, token: TokenId, is_short: bool) -> String {
    let (automaton, actions) = (names.automaton, &names.automaton.states[id].actions);
    let [shift, reduce, or] = if is_short { ["s", "r", "/"] } else { ["shift ", "reduce ", " or "] };
    let target = automaton.target(id, Sym::Token(token)).filter(|_| actions.shifts.contains(token));
    let mut all = Vec::from_iter(target.map(|target| format!("{shift}{}", target.0)));
    all.extend(actions.reductions_on(token).map(|production| match automaton.bnf.productions[production].role {
        Role::Accept => "accept".to_owned(),
        _ => format!("{reduce}{}", names.number(production)),
    }));
    all.extend(actions.nonassoc_errors.contains(token).then(|| "error".to_owned()));
    all.join(or)
}

/// Groups `tokens` by the action that state `id` has on them.
fn group_tokens_by_action(names: &Names, id: StateId, tokens: &TokenSet) -> Vec<(TokenSet, String)> {
    let (mut rows, mut row_of) = (Vec::new(), Map::default());
    for token in tokens.iter() {
        let row = *row_of.entry(format_action(names, id, token, false)).or_insert_with_key(|action| {
            rows.push((names.grammar.empty_token_set(), action.clone()));
            rows.len() - 1
        });
        rows[row].0.insert(token);
    }
    rows
}

fn format_parse_table(names: &Names) -> String {
    let automaton = names.automaton;
    let mut columns = automaton.bnf.items.iter().filter_map(|item| item.1).collect::<Vec<_>>();
    columns.push(Sym::Token(TokenId::END));
    columns.sort();
    columns.dedup();
    if columns.len() > MAX_GRID_COLUMNS {
        return String::new();
    }
    let heads = columns.iter().map(|&symbol| names.symbol(symbol).to_owned());
    let mut rows = vec![[String::new()].into_iter().chain(heads).collect::<Vec<_>>()];
    for id in automaton.states.ids() {
        let cells = columns.iter().map(|&symbol| match symbol {
            Sym::Token(token) => format_action(names, id, token, true),
            _ => automaton.target(id, symbol).map_or(String::new(), |target| target.0.to_string()),
        });
        rows.push([id.0.to_string()].into_iter().chain(cells).collect::<Vec<_>>());
    }
    align_columns(&rows)
}

fn format_state(names: &Names, id: StateId, with_closure: bool) -> String {
    let (bnf, state, core) = (&names.automaton.bnf, &names.automaton.states[id], names.automaton.core(id));
    let mut items = core.kernel.iter().enumerate().map(|(slot, &item)| (item, Slot::new(slot))).collect::<Vec<_>>();
    for (slot, prediction) in core.predictions() {
        let productions = bnf.nonterminals[prediction.nonterminal].productions.iter().map(|&it| &bnf.productions[it]);
        items.extend(productions.filter(|it| with_closure || it.rhs.is_empty()).map(|it| (it.first_item, slot)));
    }
    let item_row =
        |&(item, slot): &(_, Slot)| vec![names.item(item), format!("[{}]", names.set(&state.lookaheads[slot]))];
    let mut tokens = state.actions.tokens();
    tokens.union_with(&state.actions.nonassoc_errors);
    let on = |symbols: &str, action| vec![format!("on {symbols}"), action];
    let mut actions = group_tokens_by_action(names, id, &tokens)
        .into_iter()
        .map(|(tokens, action)| on(&names.set(&tokens), action))
        .collect::<Vec<_>>();
    for (symbol, target) in names.automaton.moves(id).filter(|edge| matches!(edge.0, Sym::Nonterminal(_))) {
        actions.push(on(names.symbol(symbol), format!("go to {}", target.0)));
    }
    let remark = if state.is_reachable { "" } else { " (precedence leaves no way here)" };
    format!(
        "\nState {}{remark}\n\n{}\n{}",
        id.0,
        align_columns(&items.iter().map(item_row).collect::<Vec<_>>()),
        align_columns(&actions)
    )
}

fn align_columns(rows: &[Vec<String>]) -> String {
    let mut widths = vec![0; rows.first().map_or(0, Vec::len)];
    for row in rows {
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = cell.chars().count().min(MAX_CELL).max(*width);
        }
    }
    let mut text = String::new();
    for row in rows {
        let line: String = row.iter().zip(&widths).map(|(cell, &width)| format!("  {cell:width$}")).collect();
        text += line.trim_end();
        text.push('\n');
    }
    text
}
