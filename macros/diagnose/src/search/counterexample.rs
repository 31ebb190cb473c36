//! Counterexamples: pairs of complete derivations that diverge at a conflict. A search records how each derivation
//! grows from an item of the conflict. This module builds the trees from that record, and replays them on the LR
//! tables.

use crate::base::{Idx, IndexVec, index_type};
use crate::grammar::{AlternativeId, TokenId};
use crate::lr::{Automaton, Bnf, ItemId, NonterminalKind, ProductionId, Role, Shortest, StateId, Sym};
use std::collections::VecDeque;

/// The search cost of one token in a counterexample, where one tree node costs 1.
pub const TOKEN_COST: usize = 4;
/// The most tree events in a counterexample. A longer one would not help the user.
const MAX_EVENTS: usize = 4_000;

/// The first derivation takes the conflict's reduction, and the second takes the competing action.
pub struct Counterexample {
    pub derivations: [Derivation; 2],
}

impl Counterexample {
    /// The alternative of each derivation's `top` production.
    pub fn top_alternatives(&self, bnf: &Bnf) -> [Option<AlternativeId>; 2] {
        self.derivations.each_ref().map(|derivation| bnf.productions[derivation.top].role.alternative())
    }
}

/// One step in building a derivation outwards from the conflict. The *pending* symbols are those to the right of the
/// conflict that are not yet derived.
#[derive(Clone, Copy)]
pub enum DerivationStep {
    /// The first pending symbol derives its shortest sentence.
    Pass,
    /// The first pending symbol derives the empty sequence.
    Erase,
    /// The first pending symbol is replaced by this production's right-hand side.
    Expand(ProductionId),
    /// The tree so far becomes the child after this item's dot.
    Wrap(ItemId),
    /// Like `Wrap`, for a parent that is irrelevant to the conflict, and that the message omits.
    Surround(ItemId),
}

/// The parse tree of a complete input.
pub struct Derivation {
    /// The tree in preorder.
    pub events: Vec<TreeEvent>,
    /// The production that is reduced at the conflict, or that contains the shifted token.
    pub production: ProductionId,
    /// The production of the smallest node that contains everything relevant to the conflict.
    pub top: ProductionId,
    /// The start state of the entry point.
    pub start: StateId,
}

/// One step in the construction of a derivation.
#[derive(Clone, Copy)]
pub enum TreeEvent {
    /// `is_shown` is true for a rule that is relevant to the conflict. The message puts brackets around those.
    Open {
        production: ProductionId,
        is_shown: bool,
    },
    Close {
        production: ProductionId,
        is_shown: bool,
    },
    Token(TokenId),
    /// The position of the conflict, which the message shows as `•`.
    ConflictPoint,
}

index_type! {
    NodeId;
}

/// A symbol of a derivation, with its children.
struct DerivationNode {
    symbol: Sym,
    /// `None` for a token, and for a nonterminal that will derive its shortest sentence.
    production: Option<ProductionId>,
    children: Vec<NodeId>,
    is_shown: bool,
}

/// Builds a derivation from a sequence of `TreeEvent`s.
struct DerivationBuilder<'a> {
    bnf: &'a Bnf,
    nodes: IndexVec<NodeId, DerivationNode>,
}

impl DerivationBuilder<'_> {
    fn add_leaf(&mut self, symbol: Sym) -> NodeId {
        self.nodes.push(DerivationNode { symbol, production: None, children: Vec::new(), is_shown: false })
    }

    fn expand(&mut self, node: NodeId, production: ProductionId) {
        self.nodes[node].children =
            self.bnf.productions[production].rhs.iter().map(|&it| self.add_leaf(it)).collect::<Vec<_>>();
        self.nodes[node].production = Some(production);
    }

    /// Adds a node for the production of `item`, with `child` after the dot.
    fn add_parent(&mut self, item: ItemId, child: Option<NodeId>, is_shown: bool) -> NodeId {
        let node = self.add_leaf(Sym::Nonterminal(self.bnf.production_of(item).lhs));
        self.expand(node, self.bnf.items[item].0);
        self.nodes[node].is_shown = is_shown;
        if let Some(child) = child {
            self.nodes[node].children[self.bnf.dot(item)] = child;
        }
        node
    }

    /// Completes the tree with shortest sentences, and returns its events, or `None` if they exceed `MAX_EVENTS`.
    /// `conflict_point` is the node that contains the conflict, and the index of the child after it.
    fn flatten(
        &mut self,
        shortest: &Shortest,
        root: NodeId,
        conflict_point: (NodeId, usize),
    ) -> Option<Vec<TreeEvent>> {
        let (mut events, mut path) = (Vec::new(), vec![(root, 0)]);
        while let Some((id, next)) = path.pop() {
            let nonterminal = match self.nodes[id].symbol {
                _ if events.len() > MAX_EVENTS => return None,
                Sym::Nonterminal(nonterminal) => nonterminal,
                Sym::Token(token) => {
                    events.push(TreeEvent::Token(token));
                    continue;
                }
            };
            if self.nodes[id].production.is_none() {
                self.expand(id, shortest.productions[nonterminal]?);
            }
            let (node, kind) = (&self.nodes[id], self.bnf.nonterminals[nonterminal].kind);
            let (production, is_shown) = (node.production?, node.is_shown && matches!(kind, NonterminalKind::Rule(_)));
            if next == 0 {
                events.push(TreeEvent::Open { production, is_shown });
            }
            if conflict_point == (id, next) {
                events.push(TreeEvent::ConflictPoint);
            }
            match node.children.get(next) {
                Some(&child) => path.extend([(id, next + 1), (child, 0)]),
                None => events.push(TreeEvent::Close { production, is_shown }),
            }
        }
        Some(events)
    }
}

impl Derivation {
    /// Builds a derivation by applying `history` to the item `seed`. Adds the number of nodes created to `work`.
    pub fn build(
        bnf: &Bnf,
        shortest: &Shortest,
        seed: ItemId,
        history: impl Iterator<Item = DerivationStep>,
        work: &mut usize,
    ) -> Option<Derivation> {
        let mut tree = DerivationBuilder { bnf, nodes: IndexVec::new() };
        let mut root = tree.add_parent(seed, None, true);
        let (conflict_point, mut top) = ((root, bnf.dot(seed)), bnf.items[seed].0);
        let mut pending = VecDeque::from(tree.nodes[root].children[conflict_point.1..].to_vec());
        for step_taken in history {
            match step_taken {
                DerivationStep::Pass => {
                    pending.pop_front();
                }
                DerivationStep::Erase => tree.nodes[pending.pop_front()?].is_shown = true,
                DerivationStep::Expand(production) => {
                    let node = pending.pop_front()?;
                    tree.expand(node, production);
                    tree.nodes[node].is_shown = true;
                    tree.nodes[node].children.iter().rev().for_each(|&child| pending.push_front(child));
                }
                DerivationStep::Wrap(item) | DerivationStep::Surround(item) => {
                    root = tree.add_parent(item, Some(root), matches!(step_taken, DerivationStep::Wrap(_)));
                    if matches!(step_taken, DerivationStep::Wrap(_)) {
                        top = bnf.items[item].0;
                    }
                    pending.extend(&tree.nodes[root].children[bnf.dot(item) + 1..]);
                }
            }
        }
        while let Some(caller) = shortest.callers[bnf.productions[tree.nodes[root].production?].lhs] {
            root = tree.add_parent(caller, Some(root), false);
        }
        let events = tree.flatten(shortest, root, conflict_point);
        *work += tree.nodes.len();
        let start = StateId::new(bnf.starts.iter().position(|&start| Some(start) == tree.nodes[root].production)?);
        Some(Derivation { events: events?, production: bnf.items[seed].0, top, start })
    }

    pub fn tokens(&self) -> Vec<TokenId> {
        self.events
            .iter()
            .filter_map(|event| if let TreeEvent::Token(token) = event { Some(*token) } else { None })
            .collect()
    }

    /// The number of tokens before the conflict.
    pub fn conflict_position(&self) -> usize {
        let before = self.events.iter().take_while(|event| !matches!(event, TreeEvent::ConflictPoint));
        before.filter(|event| matches!(event, TreeEvent::Token(_))).count()
    }

    /// Whether the derivation reduces at the conflict, rather than shifting.
    pub fn reduces_at_conflict(&self) -> bool {
        self.events.windows(2).any(|pair| matches!(pair, [TreeEvent::ConflictPoint, TreeEvent::Close { .. }]))
    }

    /// Whether `automaton` has every action of this derivation. Precedence may have removed one.
    pub fn is_allowed(&self, automaton: &Automaton) -> bool {
        let mut parser = LrInterpreter::new(automaton, self.start, self.tokens());
        self.events.iter().all(|event| match *event {
            TreeEvent::Token(_) => parser.shift(),
            TreeEvent::Close { production, .. } => {
                parser.reductions().any(|it| it == production) && parser.reduce(production)
            }
            TreeEvent::Open { .. } | TreeEvent::ConflictPoint => true,
        })
    }

    /// Returns the alternatives of the tree in postorder, each with its end position in tokens.
    pub fn list_reductions(&self, bnf: &Bnf) -> Vec<(AlternativeId, usize)> {
        let (mut reductions, mut token_count) = (Vec::new(), 0);
        for event in &self.events {
            match *event {
                TreeEvent::Token(_) => token_count += 1,
                TreeEvent::Close { production, .. } => {
                    reductions.extend(get_completed_alternative(bnf, production).map(|it| (it, token_count)))
                }
                TreeEvent::Open { .. } | TreeEvent::ConflictPoint => {}
            }
        }
        reductions
    }

    /// Parses the same tokens with another `automaton`, and returns the result as `list_reductions` does.
    pub fn parse_with(&self, automaton: &Automaton) -> Option<Vec<(AlternativeId, usize)>> {
        let (mut reductions, mut token_count) = (Vec::new(), 0);
        for action in parse(automaton, self.start, self.tokens())? {
            match action {
                None => token_count += 1,
                Some(production) => {
                    reductions.extend(get_completed_alternative(&automaton.bnf, production).map(|it| (it, token_count)))
                }
            }
        }
        Some(reductions)
    }
}

/// Returns the actions with which `automaton` accepts `input`: `None` for a shift, or the reduced production. At a
/// conflict it prefers the shift, then the first reduction.
pub fn parse(automaton: &Automaton, start: StateId, input: Vec<TokenId>) -> Option<Vec<Option<ProductionId>>> {
    let (mut parser, mut actions) = (LrInterpreter::new(automaton, start, input), Vec::new());
    while actions.len() < 4 * MAX_EVENTS {
        if parser.shift() {
            actions.push(None);
            continue;
        }
        let production = parser.reductions().next()?;
        actions.push(Some(production));
        if matches!(automaton.bnf.productions[production].role, Role::Accept) {
            return Some(actions);
        }
        if !parser.reduce(production) {
            return None;
        }
    }
    None
}

/// The alternative that reducing `production` completes. A tail helper is only a suffix of one.
fn get_completed_alternative(bnf: &Bnf, production: ProductionId) -> Option<AlternativeId> {
    let role = &bnf.productions[production].role;
    role.alternative().filter(|_| !matches!(role, Role::Tail(_)))
}

/// A minimal LR parser over token ids.
struct LrInterpreter<'a> {
    automaton: &'a Automaton,
    input: Vec<TokenId>,
    token_count: usize,
    stack: Vec<StateId>,
}

impl<'a> LrInterpreter<'a> {
    fn new(automaton: &'a Automaton, start: StateId, input: Vec<TokenId>) -> Self {
        LrInterpreter { automaton, input, token_count: 0, stack: vec![start] }
    }

    fn top(&self) -> StateId {
        self.stack[self.stack.len() - 1]
    }

    fn lookahead(&self) -> TokenId {
        self.input.get(self.token_count).copied().unwrap_or(TokenId::END)
    }

    fn reductions(&self) -> impl Iterator<Item = ProductionId> + use<'a> {
        self.automaton.states[self.top()].actions.reductions_on(self.lookahead())
    }

    fn shift(&mut self) -> bool {
        let (token, actions) = (self.lookahead(), &self.automaton.states[self.top()].actions);
        if !actions.shifts.contains(token) {
            return false;
        }
        self.token_count += 1;
        self.push_target(Sym::Token(token))
    }

    fn reduce(&mut self, production: ProductionId) -> bool {
        let production = &self.automaton.bnf.productions[production];
        self.stack.truncate(self.stack.len() - production.rhs.len());
        matches!(production.role, Role::Accept) || self.push_target(Sym::Nonterminal(production.lhs))
    }

    fn push_target(&mut self, symbol: Sym) -> bool {
        let Some(target) = self.automaton.target(self.top(), symbol) else { return false };
        self.stack.push(target);
        true
    }
}
