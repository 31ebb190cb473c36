//! Specialises the DFA to one parser state, for the fast path: the smallest automaton that determines the next action.
//!
//! A node is a DFA state with the tokens that have matched on the way there; `selector` computes their outcome. It stops
//! reading as soon as the outcome is fixed, so a reduction seldom scans its lookahead.
//!
//! For example, a state shifts `"="` and `"=>"`, and otherwise reduces. After `=` it marks the end and reads on: `>` takes
//! `"=>"`, and anything else takes `"="` up to the mark. On any other first character it reduces without reading more.

use super::alphabet::ClassId;
use super::assertions::{AssertionStateId, CharKind};
use super::decision_graph::{Decision, DecisionId, DecisionTarget, Decisions, minimise, prune};
use super::nfa::AssertionId;
use super::outcome::{MatchSet, RankedMatch, ScanOutcome, ScanPurpose, SelectionContext};
use super::roles::word_patterns;
use super::selector::StaticSelector;
use super::subsets::DfaStateId;
use crate::base::{Interner, Map};
use crate::grammar::{TokenId, TokenSet};

const MAX_NODES: usize = 4_000;

/// A DFA state, with the tokens that have matched on the way to it.
#[derive(Clone, PartialEq, Eq, Hash)]
struct ScanState {
    state: DfaStateId,
    matches: MatchSet,
    /// Whether a loop has been entered at all, and whether since the last match.
    has_looped: bool,
    has_overrun: bool,
    /// Whether no character has been read.
    is_root: bool,
}

/// What a node is built from.
#[derive(Clone, PartialEq, Eq, Hash)]
enum NodeKey {
    Scan(ScanState),
    /// The arguments of `Decision::of_test`.
    Test {
        assertion: AssertionId,
        start: Option<AssertionStateId>,
        branches: [DecisionId; 2],
        has_looped: bool,
    },
    /// A branch of a test whose outcome is known.
    Stop {
        outcome: ScanOutcome,
        has_looped: bool,
    },
    /// A copy of the node for the DFA's start state, if that has a test.
    Root,
}

impl NodeKey {
    fn has_looped(&self) -> bool {
        match *self {
            NodeKey::Scan(ScanState { has_looped, .. })
            | NodeKey::Test { has_looped, .. }
            | NodeKey::Stop { has_looped, .. } => has_looped,
            NodeKey::Root => false,
        }
    }
}

struct Specialiser<'a, 'j> {
    selector: &'a mut StaticSelector<'j>,
    context: &'a SelectionContext,
    candidates: TokenSet,
    /// `candidates`, and the tokens that may shadow them.
    tracked: TokenSet,
    /// `tracked`, and the tokens whose match may withdraw another. The assertions of other tokens are not evaluated.
    observed: TokenSet,
    has_no_skip: bool,
    known: Interner<DecisionId, NodeKey>,
    outcomes: Map<MatchSet, ScanOutcome>,
}

/// The automaton, or the outcome if nothing needs to be read. `first` limits the classes that the text can start with.
pub fn decide(
    selector: &mut StaticSelector,
    context: &SelectionContext,
    first: &[ClassId],
) -> Result<Decisions, ScanOutcome> {
    let candidates =
        TokenSet::of(selector.grammar.tokens.len(), context.state_actions.iter().map(|state_action| state_action.0));
    let mut tracked = candidates.clone();
    tracked.union_with(&selector.shadowing_tokens);
    let has_no_skip = selector.grammar.tokens.iter().any(|token| token.no_skip);
    let mut observed = tracked.clone();
    observed.union_with(&selector.withdrawing_tokens);
    let (known, outcomes) = Default::default();
    let mut specialiser =
        Specialiser { selector, context, candidates, tracked, observed, has_no_skip, known, outcomes };
    let nodes = specialiser.explore(first).ok_or(ScanOutcome::FallBack)?;
    if context.purpose == ScanPurpose::Classifying {
        // Each node has other matches, or is on the way to others, so there is next to nothing to merge.
        return Ok(nodes);
    }
    let targets = first.iter().map(|class| nodes[DecisionId(0)].next[class.index()]).collect::<Vec<_>>();
    if let [DecisionTarget::Stop(outcome), ..] = targets[..]
        && targets.iter().all(|&target| target == DecisionTarget::Stop(outcome))
        && !needs_end(selector, outcome)
    {
        return Err(outcome);
    }
    Ok(minimise(&nodes))
}

/// Whether `outcome` consumes or tests a token that has text.
fn needs_end(selector: &StaticSelector, outcome: ScanOutcome) -> bool {
    selector.any(outcome, &|it| selector.subject(it).is_some_and(|token| !selector.grammar.tokens[token].is_empty()))
}

impl Specialiser<'_, '_> {
    fn explore(&mut self, first: &[ClassId]) -> Option<Decisions> {
        let dfa = self.selector.dfa;
        if dfa.states[dfa.start].test.is_some() {
            // This reserves the root's index. Its branches must be interned before it.
            self.known.intern(NodeKey::Root);
        }
        let start = self.enter(dfa.start, None, false, &mut |_, state| {
            Ok(ScanState { state, matches: MatchSet::default(), has_looped: false, has_overrun: false, is_root: true })
        });
        let (mut nodes, word_classes) = (Decisions::new(), self.classify_word_characters());
        while let Some(key) = self.known.nth(nodes.len()) {
            if nodes.len() > MAX_NODES {
                return None;
            }
            let class_count = dfa.alphabet.class_count;
            nodes.push(match key {
                NodeKey::Scan(scan) => self.build_node(&scan, first, &word_classes),
                NodeKey::Stop { outcome, .. } => Decision::of_outcome(outcome, class_count),
                NodeKey::Test { assertion, start, branches, .. } => {
                    Decision::of_test(&nodes, assertion, start.map(|it| &dfa.assertions.states[it]), branches)
                }
                NodeKey::Root => Decision::of_outcome(ScanOutcome::FallBack, class_count),
            });
        }
        nodes[DecisionId(0)] = nodes[start.nodes()[0]].clone();
        if self.context.purpose != ScanPurpose::Classifying {
            prune(&mut nodes, &|outcome| needs_end(self.selector, outcome));
        }
        if self.context.purpose == ScanPurpose::Parsing {
            // An unconsumed token is scanned again by each later state, which after a loop could take quadratic time.
            for id in self.known.values.ids().filter(|&id| self.known.values[id].has_looped()) {
                nodes[id].at_end = self.selector.without_exits(nodes[id].at_end);
                for target in &mut nodes[id].next {
                    if let DecisionTarget::Stop(outcome) = target {
                        *outcome = self.selector.without_exits(*outcome);
                    }
                }
            }
        }
        Some(nodes)
    }

    fn build_node(&mut self, scan: &ScanState, first: &[ClassId], word_classes: &[Option<bool>]) -> Decision {
        let dfa = self.selector.dfa;
        let (state, at_end) = (&dfa.states[scan.state], self.outcome(scan));
        let words = word_patterns(self.selector.grammar, dfa, scan.state);
        let (mut cache, mut next) = (Vec::<(_, DecisionTarget)>::new(), Vec::new());
        for class in dfa.alphabet.classes() {
            let (target, is_word) = (state.next[class], word_classes[class.index()]);
            if target == DfaStateId::DEAD || scan.is_root && !first.contains(&class) {
                next.push(DecisionTarget::Stop(at_end));
                continue;
            }
            let kind = dfa.assertions.kinds[class];
            if let Some(cached) = cache.iter().find(|entry| entry.0 == (target, is_word, kind)) {
                next.push(cached.1);
                continue;
            }
            let has_looped = self.watches_loops() && (scan.has_looped || dfa.states[target].is_on_cycle);
            let entered =
                self.enter(target, Some(kind), has_looped, &mut |this, state| this.step(scan, &words, state, is_word));
            cache.push(((target, is_word, kind), entered));
            next.push(entered);
        }
        let MatchSet { found, end_is_known, .. } = &scan.matches;
        let marks_end = *end_is_known && found.first().is_some_and(|best| state.accepts.contains(&best.token));
        Decision { marks_end, next, at_end, end_jump: None }
    }

    /// Returns the target that enters the DFA's `state` after a character of the kind `previous`, and evaluates its tests.
    /// `build_scan` gives the node or the outcome of each state that those lead to.
    fn enter(
        &mut self,
        state: DfaStateId,
        previous: Option<CharKind>,
        has_looped: bool,
        build_scan: &mut dyn FnMut(&mut Self, DfaStateId) -> Result<ScanState, ScanOutcome>,
    ) -> DecisionTarget {
        let dfa = self.selector.dfa;
        let state = dfa.follow_tests(state, previous, &[]);
        let Some(test) = &dfa.states[state].test else {
            let scan = build_scan(self, state);
            return scan
                .map_or_else(DecisionTarget::Stop, |it| DecisionTarget::Node(self.known.intern(NodeKey::Scan(it))));
        };
        let if_false = self.enter(test.if_false, previous, has_looped, build_scan);
        if !test.tokens.intersects(&self.observed) {
            return if_false;
        }
        let if_true = self.enter(test.if_true, previous, has_looped, build_scan);
        if if_true == if_false {
            return if_false;
        }
        let branches = [if_true, if_false].map(|branch| match branch {
            DecisionTarget::Stop(outcome) => self.known.intern(NodeKey::Stop { outcome, has_looped }),
            _ => branch.nodes()[0],
        });
        let (assertion, start) = (test.assertion, dfa.assertions.find_start(test.assertion, previous));
        DecisionTarget::Node(self.known.intern(NodeKey::Test { assertion, start, branches, has_looped }))
    }

    /// The table driver counts the bytes that it backtracks over at run time, so its scanners ignore loops.
    fn watches_loops(&self) -> bool {
        self.context.purpose != ScanPurpose::Classifying
    }

    /// Whether each class consists of word characters. `None` for a class beyond ASCII, which may be mixed.
    fn classify_word_characters(&self) -> Vec<Option<bool>> {
        let alphabet = &self.selector.dfa.alphabet;
        let mut is_word = vec![None; alphabet.class_count];
        for byte in 0..0x80u8 {
            is_word[alphabet.class_of(byte.into()).index()] = Some(byte.is_ascii_alphanumeric() || byte == b'_');
        }
        is_word
    }

    /// Follows the transition to `target`. `Err` is the outcome, if no further input can change it.
    /// `words` are the patterns that a literal may not split here.
    fn step(
        &mut self,
        from: &ScanState,
        words: &TokenSet,
        target: DfaStateId,
        is_word: Option<bool>,
    ) -> Result<ScanState, ScanOutcome> {
        let dfa = self.selector.dfa;
        let (before, after) = (&dfa.states[from.state], &dfa.states[target]);
        let mut earlier = from.matches.found.clone();
        let may_split_word = is_word != Some(false) && after.live.intersects(words)
            || before.reserved.iter().any(|&token| after.live.contains(token));
        if may_split_word {
            let splits_word = (after.accepts.iter())
                .any(|token| is_word == Some(true) && words.contains(*token) || before.reserved.contains(token));
            for found in
                earlier.iter_mut().filter(|it| dfa.needs_boundary(it.token) && before.accepts.contains(&it.token))
            {
                if !splits_word {
                    return Err(ScanOutcome::FallBack);
                }
                found.splits_word = true;
            }
        }
        // Only a token's longest match counts.
        earlier
            .retain(|&found| !after.accepts.contains(&found.token) && !self.selector.is_withdrawn(self.context, found));

        // A token that is no candidate matters only if it can shadow a shorter candidate.
        let can_shadow = earlier.iter().any(|found| self.candidates.contains(found.token));
        let relevant = if can_shadow { &self.tracked } else { &self.candidates };
        let accepted = || after.accepts.iter().copied().filter(|&token| relevant.contains(token));
        let mut found = accepted()
            .map(|token| RankedMatch { is_reserved: after.reserved.contains(&token), ..RankedMatch::new(token) })
            .collect::<Vec<_>>();
        found.retain(|&found| !self.selector.is_withdrawn(self.context, found));
        let end_is_known = !found.is_empty() || from.matches.end_is_known && can_shadow && earlier[0].tier == 0;
        if self.context.purpose == ScanPurpose::Classifying && self.always_shadows(&found) {
            earlier.retain(|shorter| dfa.skips.contains(shorter.token));
        }
        if can_shadow {
            for tie in earlier.chunk_by(|a, b| a.tier == b.tier) {
                let tier = found.last().map_or(0, |last| last.tier + 1);
                found.extend(tie.iter().map(|&shorter| RankedMatch { tier, ..shorter }));
            }
        }
        let watches_loops = self.watches_loops();
        let next = ScanState {
            state: target,
            matches: MatchSet { found, end_is_known, is_at_end_of_input: false },
            // A cycle of the DFA may belong to other tokens, but the same text is then no worse than a loop.
            has_looped: watches_loops && (from.has_looped || after.is_on_cycle),
            has_overrun: watches_loops && accepted().next().is_none() && (from.has_overrun || after.is_on_cycle),
            is_root: false,
        };
        if after.live.intersects(self.may_change(&next.matches)) {
            return Ok(next);
        }
        Err(self.outcome(&ScanState { has_overrun: from.has_overrun, ..next }))
    }

    /// Whether one of these matches shadows all shorter ones, in every state.
    fn always_shadows(&self, found: &[RankedMatch]) -> bool {
        let StaticSelector { grammar, dfa, shadowing_tokens, .. } = &*self.selector;
        let is_always_valid = |id: TokenId| {
            let token = &grammar.tokens[id];
            !token.is_conditional() && token.reserves_except.is_none() && !dfa.needs_boundary(id)
        };
        !self.has_no_skip && found.iter().any(|it| shadowing_tokens.contains(it.token) && is_always_valid(it.token))
    }

    /// The tokens whose longer match could still change the outcome.
    fn may_change(&self, matches: &MatchSet) -> &TokenSet {
        let skips = &self.selector.dfa.skips;
        match self.context.purpose {
            ScanPurpose::Skipping if !matches.found.iter().any(|found| skips.contains(found.token)) => skips,
            _ if matches.found.is_empty() => &self.candidates,
            _ => &self.tracked,
        }
    }

    fn outcome(&mut self, scan: &ScanState) -> ScanOutcome {
        let outcome = match self.outcomes.get(&scan.matches) {
            Some(&known) => known,
            None => {
                let outcome = self.selector.outcome(self.context, &scan.matches);
                self.outcomes.insert(scan.matches.clone(), outcome);
                outcome
            }
        };
        // The interpreter memoizes long scans that fail; direct code does not. An exit may yet be pruned.
        let is_exit = self.context.purpose == ScanPurpose::Parsing && !needs_end(self.selector, outcome);
        if scan.has_overrun && !is_exit { ScanOutcome::FallBack } else { outcome }
    }
}
