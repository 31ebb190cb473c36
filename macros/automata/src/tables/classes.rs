//! Numbers the lexeme classes, and builds the scanners that find them.
//!
//! One *shared* scanner looks for all tokens at once, so a token is read once however many reductions it causes. It ignores
//! the *context-dependent* tokens, such as strings and regex literals, which could match a long text where they are not
//! meant. A byte that can start one has a *deferred* class, and each parser state maps that class to a scanner for the
//! context-dependent tokens that it can shift.

use super::ScannerTables;
use crate::base::{BitSet, IndexVec, Map, index_type};
use crate::grammar::{Grammar, TokenId, TokenSet};
use crate::lexer::{
    ClassId, Decision, DecisionId, DecisionTarget, Dfa, FreeText, MatchSetId, ScanOutcome, ScanPurpose,
    SelectionContext, StateAction, StaticSelector, decide,
};
use boxwood_tables::classifier::LexemeClass;
use boxwood_tables::scanner::ScannerId;

index_type! {
    /// The bytes of one character class that can start a context-dependent token. All non-ASCII bytes form one group.
    GroupId;
}

const FIRST_DEFERRED_CLASS: u32 = LexemeClass::UNSCANNED.0 + 1;

/// How a parser state resolves a deferred class.
#[derive(Clone, Copy)]
pub enum GroupResolution {
    /// These tokens match the one byte, and no token continues.
    Known(MatchSetId),
    Scan(ScannerId),
}

pub struct Group {
    pub(super) class: ClassId,
    /// The tokens and skips that can start with the group's bytes.
    pub tokens: TokenSet,
}

/// A scanner, with the automaton that it was written from.
struct ClassScanner {
    id: ScannerId,
    nodes: IndexVec<DecisionId, Decision>,
}

pub struct LexemeClasses<'a, 's> {
    pub selector: StaticSelector<'a>,
    pub(super) scanners: &'s mut ScannerTables<'a>,
    pub groups: IndexVec<GroupId, Group>,
    /// It includes the `#[no_skip]` tokens. Those defer no byte, since the classifier never runs where they can come next.
    pub context_dependent: TokenSet,
    /// The other context-dependent tokens.
    pub(super) deferring: TokenSet,
    /// By the context-dependent tokens that the scanner looks for. `None` if its automaton is too large.
    known_scanners: Map<TokenSet, Option<ClassScanner>>,
}

impl<'a, 's> LexemeClasses<'a, 's> {
    /// Adds the shared scanner to `scanners`. Returns `None` if its automaton is too large.
    pub fn new(grammar: &'a Grammar, dfa: &'a Dfa, scanners: &'s mut ScannerTables<'a>) -> Option<Self> {
        let selector = StaticSelector::new(grammar, dfa);
        let mut context_dependent = FreeText::new(grammar, dfa).all;
        context_dependent.union_with(&grammar.tokens_where(|token| token.is_contextual).intersection(&dfa.patterns));
        let context_dependent = context_dependent.difference(&selector.shadowing_tokens);
        let deferring = context_dependent.difference(&grammar.tokens_where(|token| token.no_skip));
        let first_non_ascii = dfa.alphabet.first_non_ascii();
        let mut starting = vec![grammar.empty_token_set(); first_non_ascii.index() + 1];
        for class in dfa.alphabet.classes() {
            starting[class.min(first_non_ascii).index()]
                .union_with(&dfa.states[dfa.states[dfa.start].next[class]].live);
        }
        let groups = starting.into_iter().zip(0..).map(|(tokens, class)| Group { class: ClassId(class), tokens });
        let groups = groups.filter(|group| group.tokens.intersects(&deferring)).collect();
        let known_scanners = Map::default();
        let mut classes = LexemeClasses { selector, scanners, groups, context_dependent, deferring, known_scanners };
        classes.get_scanner(&grammar.empty_token_set())?;
        Some(classes)
    }

    /// The number of classes so far. Each new scanner may add some.
    pub fn class_count(&self) -> usize {
        self.class_of_matches(self.selector.matches.values.next_id()).index()
    }

    pub fn class_of_group(group: GroupId) -> LexemeClass {
        LexemeClass(FIRST_DEFERRED_CLASS + group.0)
    }

    pub fn class_of_matches(&self, matches: MatchSetId) -> LexemeClass {
        LexemeClass(FIRST_DEFERRED_CLASS + self.groups.len() as u32 + matches.0)
    }

    /// Returns the scanner for all tokens but those context-dependent ones that are not in `expected`.
    pub fn get_scanner(&mut self, expected: &TokenSet) -> Option<ScannerId> {
        if !self.known_scanners.contains_key(expected) {
            let scanner = self.add_scanner(expected);
            self.known_scanners.insert(expected.clone(), scanner);
        }
        self.known_scanners[expected].as_ref().map(|scanner| scanner.id)
    }

    /// Returns the shared scanner, and its automaton.
    pub(super) fn get_shared_scanner(&self) -> (ScannerId, &IndexVec<DecisionId, Decision>) {
        let scanner =
            self.known_scanners[&self.selector.grammar.empty_token_set()].as_ref().expect("`new` has built it");
        (scanner.id, &scanner.nodes)
    }

    /// Numbers the outcome of a classifying automaton. `first_class` is the class of the first set of matches.
    pub(super) fn number_outcome(first_class: LexemeClass, outcome: ScanOutcome) -> u32 {
        if let ScanOutcome::Matched(matches) = outcome { first_class.0 + matches.0 } else { LexemeClass::UNKNOWN.0 }
    }

    /// Returns how a state that looks for the context-dependent tokens `expected` reads text that starts with `group`.
    pub fn resolve_group(&mut self, group: GroupId, expected: &TokenSet) -> Option<GroupResolution> {
        let (scanner, class) = (self.get_scanner(expected)?, self.groups[group].class);
        let nodes = &self.known_scanners[expected].as_ref()?.nodes;
        let known = get_single_byte_node(nodes, class).filter(|(node, _)| {
            class < self.selector.dfa.alphabet.first_non_ascii()
                && node.next.iter().all(|&target| target == DecisionTarget::Stop(node.at_end))
        });
        Some(known.map_or(GroupResolution::Scan(scanner), |(_, matches)| GroupResolution::Known(matches)))
    }

    fn add_scanner(&mut self, expected: &TokenSet) -> Option<ClassScanner> {
        let (grammar, dfa) = (self.selector.grammar, self.selector.dfa);
        // Only a state with a `#[no_skip]` token runs its scanner on text that starts with any byte.
        let is_general = expected.is_empty() || !expected.difference(&self.deferring).is_empty();
        let first_non_ascii = dfa.alphabet.first_non_ascii();
        let can_start = |class: &ClassId| {
            let is_its_group = |group: &Group| group.class == first_non_ascii.min(*class);
            is_general || self.groups.iter().any(|group| is_its_group(group) && group.tokens.intersects(expected))
        };
        let first_classes: Vec<ClassId> = dfa.alphabet.classes().filter(can_start).collect();
        let ignored = self.context_dependent.difference(expected);
        let tokens = BitSet::<TokenId>::full(grammar.tokens.len()).difference(&ignored);
        let state_actions = tokens.iter().map(|token| (token, StateAction::Consume)).collect::<Vec<_>>();
        let context = SelectionContext { purpose: ScanPurpose::Classifying, state_actions, is_verbatim: None };
        let nodes = decide(&mut self.selector, &context, &first_classes).ok()?;
        let first_class = self.class_of_matches(MatchSetId(0));
        let id = self.scanners.add(&nodes, &mut |outcome| LexemeClasses::number_outcome(first_class, outcome));
        Some(ClassScanner { id, nodes })
    }
}

/// Returns the node after one character of `class` and the tokens that match there, if any do.
pub(super) fn get_single_byte_node(
    nodes: &IndexVec<DecisionId, Decision>,
    class: ClassId,
) -> Option<(&Decision, MatchSetId)> {
    let DecisionTarget::Node(node) = nodes[DecisionId(0)].next[class.index()] else { return None };
    let node @ Decision { marks_end: true, at_end: ScanOutcome::Matched(matches), .. } = &nodes[node] else {
        return None;
    };
    Some((node, *matches))
}
