//! Finds the nonterminals whose number of tokens is fixed, so that the parser can prune by the input's length.
//!
//! This is constant propagation: a length is first unknown, then one number, and `None` once it can be several.

use super::automaton::{Automaton, Closure};
use super::normalise::{Clause, ComponentId, NonterminalId, Sym, System};
use crate::base::{IndexVec, Map};

pub type FixedLength = Option<u32>;

/// Larger lengths count as varying, so that sums cannot overflow.
const MAX_LENGTH: u32 = 1 << 16;

/// The token counts that are the same in every derivation.
pub struct FixedLengths {
    /// The length of all components of each nonterminal together.
    pub nonterminals: IndexVec<NonterminalId, FixedLength>,
    /// For each closure and component: the number of tokens of a kernel item's daughter that lie outside the
    /// component's nonterminal.
    pub surrounding: Vec<Map<ComponentId, FixedLength>>,
}

/// Joins `length` into `known`, and returns whether `known` has changed.
fn join(known: &mut Option<FixedLength>, length: FixedLength) -> bool {
    let joined = Some(length.filter(|&it| it <= MAX_LENGTH && known.is_none_or(|known| known == length)));
    std::mem::replace(known, joined) != joined
}

impl FixedLengths {
    pub fn new(system: &System, automaton: &Automaton) -> FixedLengths {
        let (mut known, mut changed) = (IndexVec::<NonterminalId, _>::filled(None, system.nonterminals.len()), true);
        while std::mem::take(&mut changed) {
            for clause in system.clauses.iter().rev() {
                let Some(daughters) = clause.daughters.iter().map(|&it| known[it]).collect::<Option<Vec<_>>>() else {
                    continue;
                };
                changed |= join(&mut known[clause.nonterminal], sum(count_own_tokens(system, clause), daughters));
            }
        }
        let nonterminals = known.iter().map(|length| length.flatten()).collect();
        let surrounding = automaton
            .closures
            .iter()
            .map(|closure| compute_surrounding(system, &nonterminals, closure))
            .collect::<Vec<_>>();
        FixedLengths { nonterminals, surrounding }
    }
}

/// Returns the number of tokens in the head of `clause` itself.
pub fn count_own_tokens(system: &System, clause: &Clause) -> u32 {
    let parts = clause.segments.iter().flat_map(|&segment| &system.segments[segment].parts);
    parts.filter(|part| matches!(part.symbol, Sym::Token(_))).count() as u32
}

fn sum(start: u32, lengths: impl IntoIterator<Item = FixedLength>) -> FixedLength {
    lengths.into_iter().try_fold(start, |sum, length| sum.checked_add(length?))
}

fn compute_surrounding(
    system: &System,
    lengths: &IndexVec<NonterminalId, FixedLength>,
    closure: &Closure,
) -> Map<ComponentId, FixedLength> {
    let mut known = Map::<ComponentId, Option<FixedLength>>::default();
    let mut pending = closure.called().map(|component| (component, Some(0))).collect::<Vec<_>>();
    while let Some((component, outer)) = pending.pop() {
        let known = known.entry(component).or_default();
        if !join(known, outer) {
            continue;
        }
        for segment in system.components[component].iter().map(|&id| &system.segments[id]) {
            let (Sym::Component(inner), Some((daughter, _))) = (segment.parts[0].symbol, segment.parts[0].of) else {
                continue;
            };
            let clause = &system.clauses[segment.clause];
            let siblings = clause.daughters.iter().enumerate().filter(|it| it.0 != daughter).map(|it| lengths[*it.1]);
            pending.push((inner, sum(count_own_tokens(system, clause), siblings.chain([known.flatten()]))));
        }
    }
    known.into_iter().map(|(component, length)| (component, length.flatten())).collect()
}
