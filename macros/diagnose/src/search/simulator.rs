//! Simulates a nondeterministic LR parser. A `ConfigurationSet` holds every stack that the parser can have after some
//! tokens, as a tree of frames with shared prefixes. `Simulator::step` advances all of them by one token.
//!
//! A simulation may start in the middle of an input. The frames below its first state are then unknown, and the caller
//! adds them when a reduction needs them.

use crate::base::{Idx, IndexVec, index_type};
use crate::grammar::{AlternativeId, Grammar, Preference, TokenId};
use crate::lr::{Automaton, ProductionId, Role, Shortest, StateId, Sym};

index_type! {
    FrameId;
}

/// Two alternatives, possibly the same one, that derive one span and have equal preference.
pub type Ambiguity = [AlternativeId; 2];

/// A frame of a simulated stack. Stacks share their lower frames.
#[derive(Clone, Copy)]
struct StackFrame {
    state: StateId,
    parent: Option<FrameId>,
    /// The input position in tokens. Below the first known frame, each symbol counts with its minimum length.
    position: isize,
    /// A lower bound on the tokens needed to accept with this frame on top.
    min_remaining: usize,
    /// The same bound once the nonterminal that this frame predicts has been reduced.
    min_remaining_after_call: usize,
}

/// All stacks that the parser can have after one input.
#[derive(Clone)]
pub struct ConfigurationSet {
    frames: IndexVec<FrameId, StackFrame>,
    /// The lowest known frame. Unless its state is a start state, there are unknown frames below it.
    bottom: FrameId,
    /// The top frame of each stack, with an ambiguity in the input that it has parsed, if there is one.
    pub tops: Vec<(FrameId, Option<Ambiguity>)>,
    /// A lower bound on the tokens consumed above `bottom`.
    pub token_count: usize,
}

/// The result of simulating one token.
pub enum StepResult {
    Next(ConfigurationSet),
    /// A reduction pops below the `bottom` frame.
    TooShallow,
    OutOfSteps,
}

/// Advances configuration sets, within a limit on its steps.
pub struct Simulator<'a> {
    pub grammar: &'a Grammar,
    pub automaton: &'a Automaton,
    pub shortest: &'a Shortest,
    pub max_tokens: usize,
    pub steps_left: usize,
}

/// A stack reached on the current lookahead.
struct ReachedStack {
    top: FrameId,
    /// Each reduction that produces this stack, with the index of the visit that it starts from.
    reductions: Vec<(usize, ProductionId)>,
}

impl ConfigurationSet {
    pub fn from_state(state: StateId) -> ConfigurationSet {
        let frames = IndexVec::from_iter([StackFrame {
            state,
            parent: None,
            position: 0,
            min_remaining: 0,
            min_remaining_after_call: 0,
        }]);
        ConfigurationSet { frames, bottom: FrameId(0), tops: vec![(FrameId(0), None)], token_count: 0 }
    }

    pub fn state(&self, frame: FrameId) -> StateId {
        self.frames[frame].state
    }

    pub fn bottom(&self) -> StateId {
        self.state(self.bottom)
    }

    /// Returns a copy with a frame for `state` below the current bottom. `cost` is the number of tokens between the
    /// two.
    pub fn extend_below(&self, state: StateId, cost: usize) -> ConfigurationSet {
        let mut configurations = ConfigurationSet { token_count: self.token_count + cost, ..self.clone() };
        let position = self.frames[self.bottom].position - cost as isize;
        configurations.bottom = configurations.frames.push(StackFrame {
            state,
            parent: None,
            position,
            min_remaining: 0,
            min_remaining_after_call: 0,
        });
        configurations.frames[self.bottom].parent = Some(configurations.bottom);
        configurations
    }

    /// Returns the frame `count` levels below `frame`, or `None` if it is unknown.
    fn find_ancestor(&self, frame: FrameId, count: usize) -> Option<FrameId> {
        (0..count).try_fold(frame, |frame, _| self.frames[frame].parent)
    }

    /// Returns a key such that configuration sets with equal keys behave equally on every further input.
    pub fn compute_key(&self) -> Vec<u32> {
        let (mut key, mut key_indices) =
            (Vec::new(), IndexVec::<FrameId, Option<usize>>::filled(None, self.frames.len()));
        for &(top, ambiguity) in &self.tops {
            let mut next = Some(top);
            while let Some(frame) = next.filter(|&frame| key_indices[frame].is_none()) {
                key_indices[frame] = Some(key.len());
                let StackFrame { state, parent, position, .. } = self.frames[frame];
                let is_empty = parent.is_some_and(|parent| self.frames[parent].position == position);
                key.push(state.0 << 1 | u32::from(is_empty));
                next = parent;
            }
            key.extend([
                u32::MAX - u32::from(ambiguity.is_some()),
                next.and_then(|it| key_indices[it]).map_or(u32::MAX, |it| it as u32),
            ]);
        }
        key
    }
}

impl Simulator<'_> {
    /// Pushes a frame for `state` on `parent`, unless that stack needs more than `token_budget` tokens to accept.
    fn push(
        &mut self,
        configurations: &mut ConfigurationSet,
        parent: FrameId,
        state: StateId,
        position: isize,
        token_budget: usize,
    ) -> Option<FrameId> {
        let (bnf, kernel) = (&self.automaton.bnf, &self.automaton.core(state).kernel);
        let mut frame = StackFrame {
            state,
            parent: Some(parent),
            position,
            min_remaining: usize::MAX,
            min_remaining_after_call: usize::MAX,
        };
        self.steps_left = self.steps_left.saturating_sub(1 + kernel.len() / 4);
        for &item in kernel {
            let outside = configurations
                .find_ancestor(parent, bnf.dot(item) - 1)
                .map_or(0, |origin| configurations.frames[origin].min_remaining_after_call);
            frame.min_remaining = frame.min_remaining.min(outside.saturating_add(self.shortest.length(bnf.rest(item))));
            if let [Sym::Nonterminal(_), rest @ ..] = bnf.rest(item) {
                frame.min_remaining_after_call =
                    frame.min_remaining_after_call.min(outside.saturating_add(self.shortest.length(rest)));
            }
        }
        (frame.min_remaining <= token_budget).then(|| configurations.frames.push(frame))
    }

    /// Consumes one lexeme, which is each of `tokens`. After `END`, the tops are the accepting stacks. `token_budget`
    /// is the most tokens that may still come, including this one.
    pub fn step(&mut self, configurations: &ConfigurationSet, tokens: &[TokenId], token_budget: usize) -> StepResult {
        let mut next = ConfigurationSet {
            tops: Vec::new(),
            token_count: configurations.token_count + 1,
            ..configurations.clone()
        };
        for &token in tokens {
            match self.consume_token(configurations, next, token, token_budget) {
                StepResult::Next(extended) => next = extended,
                failure => return failure,
            }
        }
        StepResult::Next(next)
    }

    /// Adds to `next` the stacks that result from those of `configurations` on `token`.
    fn consume_token(
        &mut self,
        configurations: &ConfigurationSet,
        mut next: ConfigurationSet,
        token: TokenId,
        token_budget: usize,
    ) -> StepResult {
        let (automaton, bnf) = (self.automaton, &self.automaton.bnf);
        // The tokens of one lexeme share their equal reductions, so that their stacks can merge again.
        let shared = configurations.frames.len()..next.frames.len();
        let mut visits = configurations
            .tops
            .iter()
            .map(|&(top, _)| ReachedStack { top, reductions: Vec::new() })
            .collect::<Vec<_>>();
        let (mut accepting, mut at) = (Vec::new(), 0);
        while let Some(&ReachedStack { top, .. }) = visits.get(at) {
            let Some(steps_left) = self.steps_left.checked_sub(1 + visits.len() / 32) else {
                return StepResult::OutOfSteps;
            };
            self.steps_left = steps_left;
            let position = next.frames[top].position;
            let (state, actions) = (next.state(top), &automaton.states[next.state(top)].actions);
            let target = automaton
                .target(state, Sym::Token(token))
                .filter(|_| token_budget > 0 && actions.shifts.contains(token));
            accepting.extend(
                target
                    .and_then(|target| self.push(&mut next, top, target, position + 1, token_budget - 1))
                    .map(|frame| (frame, at)),
            );
            for id in actions.reductions_on(token) {
                let production = &bnf.productions[id];
                if matches!(production.role, Role::Accept) {
                    accepting.push((top, at));
                    continue;
                }
                let Some(origin) = next.find_ancestor(top, production.rhs.len()) else { return StepResult::TooShallow };
                let Some(target) = automaton.target(next.state(origin), Sym::Nonterminal(production.lhs)) else {
                    continue;
                };
                let is_same =
                    |it: &&mut ReachedStack| (next.frames[it.top].parent, next.state(it.top)) == (Some(origin), target);
                if let Some(known) = visits[configurations.tops.len()..].iter_mut().find(is_same) {
                    known.reductions.push((at, id));
                } else if self.is_within_nesting_limit(&next, origin, target, configurations.frames.len()) {
                    let is_shared = |&it: &FrameId| (next.frames[it].parent, next.state(it)) == (Some(origin), target);
                    let shared_frame = shared.clone().map(FrameId::new).find(is_shared);
                    if let Some(top) =
                        shared_frame.or_else(|| self.push(&mut next, origin, target, position, token_budget))
                    {
                        visits.push(ReachedStack { top, reductions: vec![(at, id)] });
                    }
                }
            }
            at += 1;
        }
        for (frame, visit) in accepting {
            let ambiguity = self.find_ambiguity(configurations, &next, &visits, visit);
            next.tops.push((frame, ambiguity));
        }
        StepResult::Next(next)
    }

    /// Bounds the frames that empty reductions push. More copies of `state` than there are tokens only repeat a cycle.
    fn is_within_nesting_limit(
        &self,
        configurations: &ConfigurationSet,
        top: FrameId,
        state: StateId,
        first_new: usize,
    ) -> bool {
        let new = std::iter::successors(Some(top), |&it| configurations.frames[it].parent)
            .take_while(|it| it.index() >= first_new);
        new.filter(|&frame| configurations.state(frame) == state).count() <= self.max_tokens + 1
    }

    /// Follows the preferred reductions backwards from the visit `at`, and returns two of equal preference that merge.
    /// A preferred reduction that makes a rule derive itself resolves nothing.
    fn find_ambiguity(
        &self,
        configurations: &ConfigurationSet,
        next: &ConfigurationSet,
        visits: &[ReachedStack],
        mut at: usize,
    ) -> Option<Ambiguity> {
        let alternative = |id: ProductionId| self.automaton.bnf.productions[id].role.alternative();
        let preference = |reduction: &&(usize, ProductionId)| {
            alternative(reduction.1).map_or(Preference::Neutral, |it| self.grammar.alternatives[it].preference)
        };
        // The enclosing tree nodes, each as its state and the frame at which it starts.
        let mut open: Vec<(StateId, FrameId)> = Vec::new();
        for _ in visits {
            let Some(best) = visits[at].reductions.iter().max_by_key(preference) else {
                return configurations.tops[at].1;
            };
            let (state, origin) = (next.state(visits[at].top), next.frames[visits[at].top].parent?);
            open.retain(|node| node.1 != visits[at].top);
            if open.iter().any(|node| (node.0, next.frames[node.1].position) == (state, next.frames[origin].position)) {
                break;
            }
            open.push((state, origin));
            match visits[at]
                .reductions
                .iter()
                .find(|reduction| *reduction != best && preference(reduction) == preference(&best))
            {
                Some(other) => return Some([alternative(other.1)?, alternative(best.1)?]),
                None => at = best.0,
            }
        }
        alternative(visits[at].reductions.first()?.1).map(|alternative| [alternative; 2])
    }
}
