//! Finds complete inputs that demonstrate a `PairConflict`: if possible, one text that both parses accept.

use super::contrast::build_counterexample;
use super::pairs::{PairConflict, StatePairs};
use crate::base::Set;
use crate::grammar::{Grammar, TokenId};
use crate::lr::{Automaton, Shortest, Sym};
use crate::message::finding::Classification;
use crate::search::simulator::{ConfigurationSet, Simulator, StepResult};
use crate::tokens::ties::{Ties, TokenPair};

/// The most tokens before a conflict, and the most after it.
const MAX_TOKENS: usize = 48;
/// The step budget of each search.
const MAX_STEPS: usize = 12_000;

/// Decides whether `pair_conflict` is an ambiguity. `automaton` has no conflict of its own.
pub fn classify(
    grammar: &Grammar,
    automaton: &Automaton,
    ties: &Ties,
    pairs: &StatePairs,
    pair_conflict: &PairConflict,
) -> Classification {
    let shortest = &Shortest::new(&automaton.bnf);
    let (start, path) = pairs.find_path(pair_conflict.pair);
    let mut prefix = Vec::new();
    for (_, symbols) in path {
        match symbols {
            [Sym::Token(one), Sym::Token(other)] => prefix.push([one, other]),
            [symbol, _] if shortest.length(&[symbol]) <= MAX_TOKENS => {
                prefix.extend(shortest.sentence(&automaton.bnf, symbol).iter().map(|&token| [token; 2]));
            }
            _ => return Classification::Undecided(None),
        }
    }
    if pair_conflict.tokens[0] != TokenId::END {
        prefix.push(pair_conflict.tokens);
    }
    let finish = |mut input: Vec<TokenPair>| {
        let simulator = Simulator { grammar, automaton, shortest, max_tokens: MAX_TOKENS, steps_left: MAX_STEPS };
        let mut search = SuffixSearch { simulator, ties, seen: Set::default() };
        let mut configuration_sets = [ConfigurationSet::from_state(start), ConfigurationSet::from_state(start)];
        for &tokens in &input {
            configuration_sets = search.step(&configuration_sets, tokens, 4 * MAX_TOKENS)?;
        }
        let longest = if pair_conflict.tokens[0] == TokenId::END { 0 } else { MAX_TOKENS };
        input.extend((0..=longest).find_map(|length| search.find_suffix(&configuration_sets, length))?);
        Some([0, 1].map(|side| input.iter().map(|tokens| tokens[side]).collect::<Vec<_>>()))
    };
    if let Some(example) =
        finish(prefix.clone()).and_then(|inputs| build_counterexample(automaton, start, inputs, true))
    {
        return Classification::Ambiguous(example);
    }
    let alone =
        |side: usize| finish(prefix.iter().map(|tokens| [tokens[side]; 2]).collect::<Vec<_>>()).map(|[input, _]| input);
    let inputs = alone(0).zip(alone(1));
    Classification::Undecided(inputs.and_then(|inputs| build_counterexample(automaton, start, inputs.into(), false)))
}

/// Searches for the tokens that complete an input after a conflict.
struct SuffixSearch<'a> {
    simulator: Simulator<'a>,
    ties: &'a Ties<'a>,
    seen: Set<([Vec<u32>; 2], usize)>,
}

impl SuffixSearch<'_> {
    /// Advances each side by its token. `None` unless both can then accept within `token_budget` tokens, including this
    /// one.
    fn step(
        &mut self,
        configuration_sets: &[ConfigurationSet; 2],
        tokens: TokenPair,
        token_budget: usize,
    ) -> Option<[ConfigurationSet; 2]> {
        let mut step = |side: usize| match self.simulator.step(&configuration_sets[side], &[tokens[side]], token_budget)
        {
            StepResult::Next(next) if !next.tops.is_empty() => Some(next),
            _ => None,
        };
        Some([step(0)?, step(1)?])
    }

    /// Returns a suffix of at most `token_budget` tokens with which both sides accept, by depth-first search.
    fn find_suffix(
        &mut self,
        configuration_sets: &[ConfigurationSet; 2],
        token_budget: usize,
    ) -> Option<Vec<TokenPair>> {
        if self.step(configuration_sets, [TokenId::END; 2], 0).is_some() {
            return Some(Vec::new());
        }
        if token_budget == 0
            || !self.seen.insert((configuration_sets.each_ref().map(ConfigurationSet::compute_key), token_budget))
        {
            return None;
        }
        let states = &self.simulator.automaton.states;
        let [ours, theirs] = configuration_sets
            .each_ref()
            .map(|configurations| states[configurations.state(configurations.tops[0].0)].actions.tokens());
        let shared = ours.intersection(&theirs);
        let mut choices: Vec<TokenPair> =
            shared.iter().filter(|&it| it != TokenId::END).map(|it| [it; 2]).collect::<Vec<_>>();
        let mut next = ours.clone();
        next.union_with(&theirs);
        if configuration_sets[0].compute_key() != configuration_sets[1].compute_key() {
            choices.extend(self.ties.find_between(&ours, &theirs, &next));
        }
        choices.into_iter().find_map(|tokens| {
            let after = self.step(configuration_sets, tokens, token_budget)?;
            Some([vec![tokens], self.find_suffix(&after, token_budget - 1)?].concat())
        })
    }
}
