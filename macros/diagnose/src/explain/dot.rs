//! Graphviz output for the LR automaton and the recursive state machine.

use super::ebnf::escape_controls;
use super::names::Names;
use crate::grammar::{Grammar, Symbol, TokenSet};
use crate::lr::{Role, StateId, Sym};
use crate::rsm;

/// A label names at most this many lookaheads.
const MAX_TOKENS: usize = 8;
/// After this many edges, far more than Graphviz can lay out, the remaining states are only counted.
const MAX_EDGES: usize = 50_000;

pub const STYLE: &str = "  rankdir=LR;\n  fontname=monospace;\n  edge [fontname=monospace, fontsize=11];\n";

/// Draws each state with its kernel and reductions. Goto edges are dashed, and states with conflicts are red.
pub fn draw_automaton(names: &Names) -> String {
    let automaton = names.automaton;
    let mut dot = format!("digraph automaton {{\n{STYLE}");
    dot += "  node [fontname=monospace, fontsize=11, shape=box, style=\"rounded,filled\", fillcolor=white];\n";
    let mut edges = 0;
    for (id, state) in automaton.states.enumerate().filter(|state| state.1.is_reachable) {
        if edges > MAX_EDGES {
            dot += &format!("  label=\"{} more states are left out\";\n", automaton.states.len() - id.index());
            break;
        }
        let accepts = |&(production, _): &(_, _)| matches!(automaton.bnf.productions[production].role, Role::Accept);
        let fill = if state.has_conflicts() { ", color=red3, fillcolor=mistyrose" } else { "" };
        let border = if state.actions.reductions.iter().any(accepts) { ", peripheries=2" } else { "" };
        dot += &format!("  {} [label=\"{}\"{fill}{border}];\n", id.0, format_state_label(names, id));
        for (symbol, target) in automaton.moves(id) {
            dot += &draw_edge(
                &id.0.to_string(),
                &target.0.to_string(),
                names.symbol(symbol),
                !matches!(symbol, Sym::Token(_)),
            );
            edges += 1;
        }
    }
    dot + "}\n"
}

fn format_state_label(names: &Names, id: StateId) -> String {
    let bnf = &names.automaton.bnf;
    let mut label = format!("{}\\n", id.0);
    for &item in names.automaton.core(id).kernel.iter().filter(|&&item| bnf.items[item].1.is_some()) {
        label += &format!("{}\\l", escape(&names.item(item)));
    }
    for (id, tokens) in &names.automaton.states[id].actions.reductions {
        let shown = names.set(&TokenSet::of(bnf.token_count, tokens.iter().take(MAX_TOKENS)));
        let more = if tokens.len() > MAX_TOKENS { " …" } else { "" };
        label += &escape(&format!("{}  [{shown}{more}]", names.item(bnf.productions[*id].last_item())));
        label += "\\l";
    }
    label
}

/// Draws one cluster for each rule. Its start state is bold, and its final states have two circles.
pub fn draw_rsm(grammar: &Grammar) -> String {
    let mut dot =
        format!("digraph rsm {{\n{STYLE}  node [fontname=monospace, fontsize=11, shape=circle, width=0.3];\n");
    // Graphviz stacks clusters from the bottom up.
    for (id, rule) in grammar.rules.enumerate().rev() {
        dot += &format!("  subgraph cluster_{} {{\n  label=\"{}\";\n  labeljust=l;\n", id.0, escape(&rule.name));
        let name = |node: rsm::RuleNodeId| format!("n{}_{}", id.0, node.0);
        match rsm::RuleDfa::new(grammar, &rule.alternatives) {
            Ok(automaton) => {
                for (at, node) in automaton.nodes.enumerate() {
                    let start = if at.0 == 0 { ", penwidth=2.5" } else { "" };
                    let end = if node.finishes.is_empty() { "" } else { ", shape=doublecircle" };
                    dot += &format!("  {} [label=\"{}\"{start}{end}];\n", name(at), at.0);
                    for &(symbol, target) in &node.edges {
                        let is_call = matches!(symbol, Symbol::Rule(_));
                        dot += &draw_edge(&name(at), &name(target), grammar.symbol_name(symbol), is_call);
                    }
                }
            }
            Err(_) => dot += &format!("  {} [label=\"too large to draw\", shape=plain];\n", name(rsm::RuleNodeId(0))),
        }
        dot += "  }\n";
    }
    dot + "}\n"
}

pub fn draw_edge(from: &str, to: &str, label: &str, is_rule: bool) -> String {
    format!("  {from} -> {to} [label=\"{}\"{}];\n", escape(label), if is_rule { ", style=dashed" } else { "" })
}

/// Escapes `text` for a quoted label, in which Graphviz interprets both backslashes and HTML entities.
pub fn escape(text: &str) -> String {
    escape_controls(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
