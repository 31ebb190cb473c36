//! Finds which components of each nonterminal can be empty together.

use super::budget::Budget;
use super::lower::{SourceChild, SourceId, SourceNonterminal, Sources};
use crate::base::{Idx, IndexVec, Interner, index_type};
use crate::grammar::ComponentRef;

index_type! {
    EmptinessPatternId;
}

/// For each component of a nonterminal, whether it is non-empty.
pub type EmptinessPattern = Vec<bool>;

/// The patterns that one source nonterminal can derive.
#[derive(Default)]
pub struct EmptinessPatterns {
    pub all: Interner<EmptinessPatternId, EmptinessPattern>,
    /// For each clause and each choice of its daughters' patterns: the head's pattern, and that choice.
    pub choices: Vec<Vec<(EmptinessPatternId, Vec<EmptinessPatternId>)>>,
}

/// Computes the patterns of all `sources` as a least fixed point. Fails with the source at which `budget` ran out.
pub fn find_patterns(
    sources: &Sources,
    budget: &mut Budget,
) -> Result<IndexVec<SourceId, EmptinessPatterns>, SourceId> {
    let unknown = |source: &SourceNonterminal| EmptinessPatterns {
        choices: vec![Vec::new(); source.clauses.len()],
        ..EmptinessPatterns::default()
    };
    let mut patterns: IndexVec<SourceId, EmptinessPatterns> = sources.iter().map(unknown).collect();
    let mut users = IndexVec::<SourceId, Vec<(SourceId, usize)>>::filled(Vec::new(), sources.len());
    let mut pending = Vec::new();
    for (id, source) in sources.enumerate() {
        for (index, written) in source.clauses.iter().enumerate() {
            written.daughters.iter().for_each(|&daughter| users[daughter].push((id, index)));
            pending.push((id, index));
        }
    }
    while let Some((id, index)) = pending.pop() {
        let written = &sources[id].clauses[index];
        let counts = written.daughters.iter().map(|&it| patterns[it].all.values.len()).collect::<Vec<_>>();
        let total = counts.iter().fold(1usize, |product, &count| product.saturating_mul(count));
        if total == patterns[id].choices[index].len() {
            continue;
        }
        budget.spend(total.saturating_mul(written.size())).ok_or(id)?;
        let (known, mut choices) = (patterns[id].all.values.len(), Vec::new());
        // Each choice is a number in mixed radix, with a digit for each daughter.
        for mut number in 0..total {
            let next_digit = |&count: &usize| {
                let digit = number % count;
                number /= count;
                EmptinessPatternId::new(digit)
            };
            let choice = counts.iter().map(next_digit).collect::<Vec<_>>();
            let has_tokens = |reference: &ComponentRef| match written.children[reference.item] {
                SourceChild::Token(_) => true,
                SourceChild::Daughter(daughter) => {
                    patterns[written.daughters[daughter]].all.values[choice[daughter]][reference.component]
                }
            };
            let pattern = written.head.iter().map(|pieces| pieces.iter().any(has_tokens)).collect::<Vec<_>>();
            choices.push((patterns[id].all.intern(pattern), choice));
        }
        patterns[id].choices[index] = choices;
        if patterns[id].all.values.len() > known {
            pending.extend(&users[id]);
        }
    }
    Ok(patterns)
}
