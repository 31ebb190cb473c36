//! Runs the oracle's LR tables, and follows every conflict that precedence has left.

use super::lr1::{Action, END, Symbol, Tables};

/// Empty reductions can repeat indefinitely, so a stack grows by at most this much between two tokens.
const MAX_GROWTH: usize = 12;
/// With more stacks than this at one token, the result is `TooManyStacks`.
const MAX_STACKS: usize = 3_000;

/// States, each with the tree that led to it.
type Stack = Vec<(usize, String)>;

#[derive(Debug, PartialEq)]
pub enum Parse {
    /// Written as `Tree` displays them.
    Trees(Vec<String>),
    /// The number of tokens before the error, and those that the parser would have shifted. `END` is last.
    Error(usize, Vec<char>),
    TooManyStacks,
}

impl Tables<'_> {
    pub fn parse(&self, text: &str) -> Parse {
        let mut stacks = vec![vec![(0, String::new())]];
        for (index, token) in text.chars().chain([END]).enumerate() {
            let Some(next) = self.shift_all(&stacks, token) else { return Parse::TooManyStacks };
            if next.is_empty() {
                let can_shift = |&token: &char| self.shift_all(&stacks, token).is_some_and(|next| !next.is_empty());
                return Parse::Error(index, self.tokens().filter(can_shift).collect());
            }
            stacks = next;
        }
        Parse::Trees(stacks.into_iter().map(|stack| stack[1].1.clone()).collect())
    }

    /// The stacks after shifting `token`, or for `END` those that accept.
    fn shift_all(&self, stacks: &[Stack], token: char) -> Option<Vec<Stack>> {
        let max_height = stacks.iter().map(Vec::len).max()? + MAX_GROWTH;
        let (mut pending, mut done) = (stacks.to_vec(), Vec::new());
        for _ in 0..MAX_STACKS {
            let Some(stack) = pending.pop() else { return Some(done) };
            for action in self.actions(stack[stack.len() - 1].0, token) {
                let mut stack = stack.clone();
                match action {
                    Action::Shift(target) => {
                        stack.push((target, format!("\"{token}\"")));
                        done.push(stack);
                    }
                    Action::Reduce(production) if production + 1 == self.productions.len() => done.push(stack),
                    Action::Reduce(production) => {
                        let production = &self.productions[production];
                        let children = stack.split_off(stack.len() - production.symbols.len());
                        let start = format!("(r{}", production.rule);
                        let tree = children.iter().fold(start, |tree, child| tree + " " + &child.1) + ")";
                        stack.push((self.edges[&(stack[stack.len() - 1].0, Symbol::Rule(production.rule))], tree));
                        pending.extend((stack.len() <= max_height).then_some(stack));
                    }
                }
            }
        }
        None
    }
}
