//! Runs the actions on one tree, whose nodes come children first.

use super::batch::{BATCH_LEN, Command, Run};
use super::branch_trace::BranchTracer;
use super::skips::SkipQueue;
use crate::content::{Content, Encoding};
use crate::error::Error;
use crate::grammar::Grammar;
use crate::limits::Limit;
use crate::source::Source;
use crate::tree::{NodeLabel, PostorderNode, Tree};
use alloc::vec::Vec;
use boxwood_tables::RuleId;
use boxwood_tables::grammar::Symbol;

/// Turns the nodes of a tree into batches of commands, and runs them.
pub struct Evaluator<'a, 'input, T> {
    grammar: &'static Grammar,
    source: &'a Source<'input, T>,
    run: Run<'a, T>,
    commands: Vec<Command>,
    orphans: Vec<Orphan>,
    tracer: BranchTracer,
    skips: SkipQueue,
}

/// A node whose parent has not come yet.
#[derive(Clone, Copy)]
struct Orphan {
    symbol: Symbol,
    /// 0 if it is empty. Otherwise one more than the deepest nesting in it, as `depth` counts that.
    nesting: u32,
    /// How deep rules nest in it.
    height: u32,
    start: usize,
    end: usize,
}

impl<'a, 'input, T: Clone> Evaluator<'a, 'input, T> {
    pub fn new(grammar: &'static Grammar, source: &'a Source<'input, T>, run: Run<'a, T>) -> Self {
        let (commands, orphans, tracer) = Default::default();
        let skips =
            if let Source::Text(_, Some(skips)) = source { SkipQueue::clone(skips) } else { SkipQueue::default() };
        Evaluator { grammar, source, run, commands, orphans, tracer, skips }
    }

    #[inline]
    pub fn add(&mut self, PostorderNode { label, children, start, end }: PostorderNode) -> Result<(), Error> {
        let command = |reducer| Command::Run { reducer, start, end };
        let alternative = match label {
            NodeLabel::Alternative(alternative) => self.grammar.alternative(alternative),
            NodeLabel::Token(token) => {
                self.skips.flush_before(token, start, end, &mut self.commands);
                self.commands.extend(self.grammar.token(token).reducer.map(command));
                let nesting = u32::from(start < end);
                self.orphans.push(Orphan { symbol: Symbol::Token(token), nesting, height: 0, start, end });
                return Ok(());
            }
        };
        let first = self.orphans.len() - children;
        self.commands.extend(alternative.reducer.map(command));
        if let Some(program) = self.grammar.program(alternative) {
            self.tracer.children.extend(self.orphans[first..].iter().map(|child| child.symbol));
            self.tracer.append(program, &mut self.commands);
        }
        let (mut nesting, mut height) = (0, 1);
        for child in self.orphans.drain(first..) {
            // Spans say which children are in the middle, since those of a clause are not in the order of the input.
            let is_inner = child.nesting > 0 && start < child.start && child.end < end;
            nesting = nesting.max(child.nesting + u32::from(is_inner));
            height = height.max(child.height + 1);
        }
        if nesting as usize > self.grammar.limits.depth.saturating_add(2) {
            return Err(self.source.limit_error(Limit::Depth, start, self.grammar));
        }
        if self.grammar.limits.is_too_high(height) {
            return Err(self.source.limit_error(Limit::Height, end, self.grammar));
        }
        self.orphans.push(Orphan { symbol: Symbol::Rule(alternative.rule), nesting, height, start, end });
        if self.commands.len() >= BATCH_LEN { self.flush() } else { Ok(()) }
    }

    /// Runs the remaining actions, after the root.
    pub fn finish(mut self) -> Result<(), Error> {
        self.skips.flush(&mut self.commands);
        self.flush()
    }

    fn flush(&mut self) -> Result<(), Error> {
        let result = self.source.run(self.grammar, &mut self.commands, self.run);
        self.commands.clear();
        result.map_err(|failure| Error::action(failure.error, failure.span, &mut |span| self.source.locate(span)))
    }
}

/// The text for actions to slice, if the tree has any.
pub fn text_of<'input, T, E: Encoding + ?Sized>(tree: &Tree<'input, T>) -> &'input E {
    E::of(if let Source::Text(text, _) = tree.source { text } else { Content::Text("") })
}

/// # Panics
///
/// If the tree is not one of `rule` in `grammar`, or is that of a path.
#[track_caller]
pub fn evaluate_tree<T: Clone>(grammar: &'static Grammar, rule: u32, tree: &Tree<T>, run: Run<T>) -> Result<(), Error> {
    let name = grammar.rule_name(RuleId(rule));
    assert!(core::ptr::eq(grammar, tree.grammar), "`{name}::value` was given a tree of another grammar");
    let other = tree.root().rule().unwrap_or_default();
    assert!(tree.root().rule_id() == Some(RuleId(rule)), "`{name}::value` was given a tree of the rule `{other}`");
    assert!(
        !matches!(tree.source, Source::Labels(_)),
        "`{name}::value` was given the tree of a path, which has no text"
    );
    let mut evaluator = Evaluator::new(grammar, &tree.source, run);
    tree.visits().try_for_each(|visit| evaluator.add(visit))?;
    evaluator.finish()
}
