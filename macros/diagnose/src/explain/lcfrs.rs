//! The `#[explain]` report and Graphviz output for an LCFRS automaton: its states, addresses and conflicts.

use super::Explanation;
use super::addresses::format_addresses;
use super::dot::{STYLE, draw_edge, draw_rsm, escape};
use super::ebnf::escape_controls;
use crate::grammar::{Grammar, TokenId, TokenSet};
use crate::lcfrs::{Clause, Lcfrs, NonterminalId, Origin, Segment, SegmentId, State, Sym};

/// After this many bytes of report, the remaining states are only counted.
const MAX_LEN: usize = 2_000_000;

const LEGEND: &str = "\
An address is a path of daughters down from a kernel item, and ε is the kernel itself. `a.2` is the second component
of `a`. `a[2,1]` is a copy of `a` with only these components, in this order. ‹a 1:2› is the start of an alternative.
The driver follows every side of a conflict.";

/// Formats the states and items of an LCFRS automaton.
struct LcfrsFormatter<'a> {
    grammar: &'a Grammar,
    lcfrs: &'a Lcfrs,
}

pub fn explain_lcfrs(grammar: &Grammar, lcfrs: &Lcfrs) -> Explanation {
    let (formatter, states) = (LcfrsFormatter { grammar, lcfrs }, &lcfrs.automaton.states);
    let (mut body, mut conflicted) = (String::new(), 0);
    let mut dot = format!("digraph automaton {{\n{STYLE}  node [fontname=monospace, fontsize=11, shape=box];\n");
    let mut left_out = 0;
    for (id, state) in states.enumerate() {
        let conflicts = formatter.describe_conflicts(state);
        conflicted += usize::from(!conflicts.is_empty());
        if body.len() > MAX_LEN {
            left_out += 1;
            continue;
        }
        let closure = &lcfrs.automaton.closures[state.closure];
        let (mut rows, mut label) = (Vec::new(), format!("{}\\n", id.0));
        for &segment in &state.kernel {
            label += &(escape(&formatter.item(segment, state.dot)) + "\\l");
            rows.push(("ε".to_owned(), formatter.item(segment, state.dot)));
        }
        for &(component, ref addresses) in &closure.members {
            let addresses = format_addresses(closure, addresses);
            rows.extend(
                lcfrs.system.components[component].iter().map(|&it| (addresses.clone(), formatter.item(it, 0))),
            );
        }
        let width = rows.iter().map(|row| row.0.chars().count()).max().unwrap_or(0);
        body += &format!("\nState {}\n", id.0);
        rows.iter().for_each(|(addresses, item)| body += &format!("  {addresses:width$}  {item}\n"));
        let fill = if conflicts.is_empty() { "" } else { ", color=red3, style=filled, fillcolor=mistyrose" };
        dot += &format!("  {} [label=\"{label}\"{fill}];\n", id.0);
        for step in lcfrs.automaton.edges(state) {
            let is_token = matches!(step.symbol, Sym::Token(_));
            let label = format!("{} at {}", formatter.symbol(step.symbol), format_addresses(closure, &step.addresses));
            body += &format!("    on {label}: {} {}\n", if is_token { "shift" } else { "go to" }, step.target.0);
            dot += &draw_edge(&id.0.to_string(), &step.target.0.to_string(), &label, !is_token);
        }
        for segment in formatter.completed_segments(state) {
            let tokens = formatter.tokens(&lcfrs.lookaheads.at(segment, state.dot));
            body += &format!("    on {tokens}: {}\n", formatter.describe_completion(segment));
        }
        conflicts.iter().for_each(|conflict| body += &format!("    conflict on {conflict}\n"));
    }
    if left_out > 0 {
        body += &format!("\n{left_out} more states are left out.\n");
        dot += &format!("  label=\"{left_out} more states are left out\";\n");
    }
    let (module, count) = (&grammar.header.name, states.len());
    let mut report = format!("Module: {module}\nEngine: lcfrs\nStates: {count}\nStates with conflicts: {conflicted}\n");
    report += &format!("\n{LEGEND}\n\nNormalised clauses\n");
    for (id, clause) in lcfrs.system.clauses.enumerate() {
        report += &format!("  {:>3}  {}\n", id.index() + 1, formatter.format_clause(clause, None));
    }
    Explanation { states: count, report: report + &body, automaton_dot: dot + "}\n", rsm_dot: draw_rsm(grammar) }
}

impl LcfrsFormatter<'_> {
    fn nonterminal(&self, id: NonterminalId) -> String {
        let nonterminal = &self.lcfrs.system.nonterminals[id];
        let source = &self.lcfrs.system.sources[nonterminal.source];
        let rule = &self.grammar.rules[source.origin.rule(self.grammar)];
        let name = escape_controls(&match source.origin {
            Origin::Rule(_) => rule.name.clone(),
            Origin::Start(_) => format!("{}'", rule.name),
            Origin::Prefix(alternative, node) => {
                let number = rule.alternatives.iter().take_while(|&&it| it != alternative).count() + 1;
                format!("‹{} {number}:{}›", rule.name, node.0)
            }
        });
        if nonterminal.order.iter().copied().eq(0..source.components) {
            return name;
        }
        format!("{name}[{}]", nonterminal.order.iter().map(|it| (it + 1).to_string()).collect::<Vec<_>>().join(","))
    }

    fn symbol(&self, symbol: Sym) -> String {
        let system = &self.lcfrs.system;
        match symbol {
            Sym::Token(TokenId::END) => "$".to_owned(),
            Sym::Token(token) => escape_controls(&self.grammar.tokens[token].name),
            Sym::Component(component) => {
                let segment = &system.segments[system.components[component][0]];
                format!("{}.{}", self.nonterminal(system.clauses[segment.clause].nonterminal), segment.index + 1)
            }
        }
    }

    fn tokens(&self, tokens: &TokenSet) -> String {
        tokens.iter().map(|token| self.symbol(Sym::Token(token))).collect::<Vec<_>>().join(" ")
    }

    fn item(&self, segment: SegmentId, dot: usize) -> String {
        let system = &self.lcfrs.system;
        self.format_clause(&system.clauses[system.segments[segment].clause], Some((segment, dot)))
    }

    /// Formats `clause`, with a `•` at `dot` if given. Variables are renumbered in the order of the head.
    fn format_clause(&self, clause: &Clause, dot: Option<(SegmentId, usize)>) -> String {
        let (mut variables, mut count, mut head) = (vec![Vec::new(); clause.daughters.len()], 0, Vec::new());
        for &segment in &clause.segments {
            let mut words = Vec::new();
            for part in &self.lcfrs.system.segments[segment].parts {
                words.push(part.of.map_or_else(
                    || self.symbol(part.symbol),
                    |(daughter, _)| {
                        count += 1;
                        variables[daughter].push(format!("x{count}"));
                        format!("x{count}")
                    },
                ));
            }
            if let Some((_, at)) = dot.filter(|dot| dot.0 == segment) {
                words.insert(at, "•".to_owned());
            }
            head.push(words.join(" "));
        }
        let mut text = format!("{}({})", self.nonterminal(clause.nonterminal), head.join(", "));
        for (at, (&daughter, variables)) in clause.daughters.iter().zip(variables).enumerate() {
            text += &format!(
                "{}{}({})",
                if at == 0 { " = " } else { " " },
                self.nonterminal(daughter),
                variables.join(", ")
            );
        }
        text
    }

    fn completed_segments(&self, state: &State) -> Vec<&Segment> {
        let segments = state.kernel.iter().map(|&segment| &self.lcfrs.system.segments[segment]);
        segments.filter(|segment| segment.parts.len() == state.dot).collect()
    }

    /// Names the action that completing `segment` causes.
    fn describe_completion(&self, segment: &Segment) -> String {
        let clause = &self.lcfrs.system.clauses[segment.clause];
        match self.lcfrs.system.sources[self.lcfrs.system.nonterminals[clause.nonterminal].source].origin {
            Origin::Start(_) => "accept".to_owned(),
            _ if segment.index + 1 == clause.segments.len() => format!("reduce {}", segment.clause.0 + 1),
            _ => format!("suspend {} after component {}", segment.clause.0 + 1, segment.index + 1),
        }
    }

    /// Describes each symbol on which `state` has several actions.
    fn describe_conflicts(&self, state: &State) -> Vec<String> {
        let mut moves = Vec::new();
        for edge in self.lcfrs.automaton.edges(state) {
            let verb = if matches!(edge.symbol, Sym::Token(_)) { "shift" } else { "go to" };
            moves.push((edge.symbol, format!("{verb} {}", edge.target.0)));
        }
        for segment in self.completed_segments(state) {
            let tokens = self.lcfrs.lookaheads.at(segment, state.dot);
            moves.extend(tokens.iter().map(|token| (Sym::Token(token), self.describe_completion(segment))));
        }
        moves.sort_by_key(|it| it.0);
        let format_conflict = |moves: &[(Sym, String)]| {
            format!("{}: {}", self.symbol(moves[0].0), moves.iter().map(|it| &*it.1).collect::<Vec<_>>().join(", or "))
        };
        moves.chunk_by(|a, b| a.0 == b.0).filter(|moves| moves.len() > 1).map(format_conflict).collect()
    }
}
