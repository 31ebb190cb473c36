//! Builds a counterexample from two token sequences: their trees, with brackets around the rules in which they differ.

use crate::base::Set;
use crate::grammar::TokenId;
use crate::lr::{Automaton, Bnf, NonterminalKind, ProductionId, StateId};
use crate::search::counterexample::{Counterexample, Derivation, TreeEvent, parse};

/// In a chain of rules with one child each, only this many innermost ones get brackets.
const MAX_UNIT_BRACKETS: usize = 2;

/// A production, and the range of tokens that it spans.
type Reduction = (ProductionId, [usize; 2]);

/// Parses both `inputs`. Unless they are `one_text`, nodes that start after the conflict get no brackets.
pub fn build_counterexample(
    automaton: &Automaton,
    start: StateId,
    inputs: [Vec<TokenId>; 2],
    one_text: bool,
) -> Option<Counterexample> {
    let bnf = &automaton.bnf;
    let parses = [parse(automaton, start, inputs[0].clone())?, parse(automaton, start, inputs[1].clone())?];
    let conflict_index = parses[0].iter().zip(&parses[1]).position(|(ours, theirs)| ours != theirs)?;
    let position = parses[0][..conflict_index].iter().filter(|action| action.is_none()).count();
    let derivation = |side: usize| {
        let others: Set<Reduction> = list_reductions(bnf, &parses[1 - side]).into_iter().collect();
        let differs = |node: &Reduction| !others.contains(node) && (one_text || node.1[0] <= position);
        let (events, production) = build_events(bnf, &parses[side], &inputs[side], conflict_index, &differs)?;
        Some(Derivation { events, production, top: production, start })
    };
    let reducing = usize::from(parses[0][conflict_index].is_none());
    Some(Counterexample { derivations: [derivation(reducing)?, derivation(1 - reducing)?] })
}

/// One for each reduction.
fn list_reductions(bnf: &Bnf, actions: &[Option<ProductionId>]) -> Vec<Reduction> {
    let (mut nodes, mut ends) = (Vec::new(), vec![0]);
    for action in actions {
        let mut end = ends[ends.len() - 1];
        match *action {
            None => end += 1,
            Some(production) => {
                ends.truncate(ends.len() - bnf.productions[production].rhs.len());
                nodes.push((production, [ends[ends.len() - 1], end]));
            }
        }
        ends.push(end);
    }
    nodes
}

/// A symbol on the parser's stack.
struct StackSymbol {
    events: Vec<TreeEvent>,
    /// Whether the nearest enclosing rule needs brackets.
    differs: bool,
    is_conflict_token: bool,
    /// The number of brackets that enclose exactly this subtree.
    bracket_count: usize,
}

/// Returns the tree of `actions`, and the production that contains the action at `conflict_index`.
fn build_events(
    bnf: &Bnf,
    actions: &[Option<ProductionId>],
    input: &[TokenId],
    conflict_index: usize,
    differs: &dyn Fn(&Reduction) -> bool,
) -> Option<(Vec<TreeEvent>, ProductionId)> {
    let (mut nodes, mut tokens) = (list_reductions(bnf, actions).into_iter(), input.iter());
    let (mut stack, mut chosen) = (Vec::<StackSymbol>::new(), actions[conflict_index]);
    for (index, action) in actions.iter().enumerate() {
        let marker = if index == conflict_index { &[TreeEvent::ConflictPoint][..] } else { &[] };
        let Some(production) = *action else {
            let events = [marker, &[TreeEvent::Token(*tokens.next()?)]].concat();
            stack.push(StackSymbol {
                events,
                differs: false,
                is_conflict_token: index == conflict_index,
                bracket_count: 0,
            });
            continue;
        };
        let children = stack.split_off(stack.len() - bnf.productions[production].rhs.len());
        if children.iter().any(|child| child.is_conflict_token) {
            chosen = Some(production);
        }
        let is_rule = matches!(bnf.nonterminals[bnf.productions[production].lhs].kind, NonterminalKind::Rule(_));
        let (is_own, has_any) = (differs(&nodes.next()?), children.iter().any(|child| child.differs));
        let inner = if let [only] = &children[..] { only.bracket_count } else { 0 };
        let is_shown = is_rule && (is_own || has_any) && inner < MAX_UNIT_BRACKETS;
        let bracket_count = inner + usize::from(is_shown);
        let mut events = vec![TreeEvent::Open { production, is_shown }];
        events.extend(children.into_iter().flat_map(|child| child.events));
        events.extend(marker);
        events.push(TreeEvent::Close { production, is_shown });
        stack.push(StackSymbol {
            events,
            differs: is_own || has_any && !is_rule,
            is_conflict_token: false,
            bracket_count,
        });
    }
    Some((stack.pop()?.events, chosen?))
}
