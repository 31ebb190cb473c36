//! Lists a text's trees with their alternatives and spans.

use super::{Chart, Child};
use crate::oracle::choice::Derivation;

impl Chart<'_> {
    /// Returns every derivation. `trees` must return `Trees::Finite`.
    pub fn derivations(&self) -> Vec<Derivation> {
        self.derivations_of(Child::Rule(0, 0, self.text.len()))
    }

    fn derivations_of(&self, child: Child) -> Vec<Derivation> {
        let (rule, start, end) = match child {
            Child::Token(position) => {
                return vec![Derivation::leaf(&format!("\"{}\"", self.text[position]), position..position + 1, None)];
            }
            Child::Rule(rule, start, end) => (rule, start, end),
        };
        let mut all = Vec::new();
        for (index, alternative) in self.preferred(rule, start, end) {
            for children in self.children(alternative, start, end).unwrap() {
                let parent = Derivation::leaf(&format!("r{rule}"), start..end, Some(index));
                all.extend(
                    parent.with_child_combinations(children.into_iter().map(|child| self.derivations_of(child))),
                );
            }
        }
        all
    }
}
