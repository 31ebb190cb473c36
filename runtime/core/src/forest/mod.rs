//! Parse forests: the SPPF, the algorithms on it, and the public [`Forest`].

mod ambiguity;
mod beam;
mod cheapest;
mod comparator;
mod cost;
mod derivations;
mod disambiguation;
mod dot;
mod enumerator;
mod height;
mod node;
mod scc;
mod sppf;

pub(crate) use ambiguity::find_ambiguous_nodes;
pub(crate) use beam::Beam;
pub(crate) use comparator::{Comparator, Labeling, outranks, preferred_nodes};
pub(crate) use disambiguation::{apply_preferences, break_cycles};
pub use dot::escape_dot_label;
pub(crate) use dot::write_dot;
pub use node::{ForestNode, Reading};
pub(crate) use sppf::{NodeKind, NodeRef, PackedLabel, PackedNode, Sppf, SppfCheckpoint, SymbolNodeId};

use crate::actions::batch::Run;
use crate::actions::evaluate::Evaluator;
use crate::error::{Error, ErrorKind, excerpt};
use crate::grammar::Grammar;
use crate::limits::Limit;
use crate::source::{Leaves, Source};
use crate::tree::{PostorderNode, Tree, TreeBuilder};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;
use enumerator::TreeEnumerator;
use scc::SccOrder;

/// All the trees of one input. Its size is polynomial, however many they are. `T` is the token type of a grammar with
/// `#[tokens]`.
///
/// Trees differ when an alternative or a sequence of children differs. Precedence, `#[prefer]`, `#[avoid]` and
/// `#[ordered]` have already been applied.
///
/// ```
/// boxwood::grammar! {
///     #[engine(gll)]
///     mod g;
///     pub diff -> i32 = a:diff "-" b:diff { a - b } | digit:r"[0-9]" { digit.parse()? };
/// }
///
/// let forest = g::diff::forest("8-3-2")?;
/// assert_eq!(forest.count(), boxwood::Count::Finite(2));
/// assert_eq!(forest.ambiguities(), [("diff", 0..5)]);
/// let mut values = forest.trees().map(|tree| g::diff::value(&tree)).collect::<Result<Vec<_>, _>>()?;
/// values.sort();
/// assert_eq!(values, [3, 7]);
/// # Ok::<(), boxwood::Error>(())
/// ```
pub struct Forest<'input, T = ()> {
    grammar: &'static Grammar,
    sppf: Sppf,
    root: NodeRef,
    source: Source<'input, T>,
}

/// The number of trees in a [`Forest`]. A greater count compares as greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Count {
    /// Exactly this many, and at least one.
    Finite(u128),
    /// Finite, but more than a `u128` holds.
    Huge,
    /// A cycle of rules, or a repeated empty rule, gives infinitely many trees.
    Infinite,
}

impl<'input, T> Forest<'input, T> {
    /// Applies the grammar's preferences and order to `sppf`.
    pub(crate) fn new(
        grammar: &'static Grammar,
        mut sppf: Sppf,
        root: SymbolNodeId,
        source: Source<'input, T>,
    ) -> Self {
        let root = root.into();
        if sppf.may_be_ambiguous && grammar.tables.has_preferences.get() {
            disambiguation::apply_preferences(&mut sppf, grammar, root);
        }
        if sppf.may_be_ambiguous && grammar.is_ordered() {
            disambiguation::keep_first_tree(&mut sppf, grammar, root);
        }
        Forest { grammar, sppf, root, source }
    }

    /// Returns `self`, unless even its lowest tree exceeds the `height` limit.
    pub(crate) fn check_height(self) -> Result<Self, Error> {
        match height::find_excess_height(&self.sppf, self.root, self.grammar.limits) {
            Some(position) => Err(self.source.limit_error(Limit::Height, position, self.grammar)),
            None => Ok(self),
        }
    }

    /// The node of the entry point.
    pub fn root(&self) -> ForestNode<'_> {
        self.view(self.root)
    }

    /// The tree with the least sum of `cost(node, alternative)` over its rule nodes, in time about linear in the size
    /// of the forest. Ties are resolved as under `#[ordered]`.
    ///
    /// `alternative` is as in [`Reading::alternative`]. A cost of `None` forbids that alternative of that node, and if
    /// no tree is left, the result is `None`.
    ///
    /// # Panics
    ///
    /// If a cost is negative, infinite or NaN.
    ///
    /// ```
    /// boxwood::grammar! { #[engine(gll)] mod g; pub text = word*; word = "a" | "b" | "a" "b"; }
    ///
    /// let forest = g::text::forest("aab")?;
    /// let fewest_nodes = forest.cheapest(|_node, _alternative| Some(1.0)).unwrap();
    /// assert_eq!(fewest_nodes.to_string(), r#"(text (word "a") (word "a" "b"))"#);
    /// assert!(forest.cheapest(|node, _| (node.text() != Some("a")).then_some(1.0)).is_none());
    /// # Ok::<(), boxwood::Error>(())
    /// ```
    pub fn cheapest<'forest>(
        &'forest self,
        mut cost: impl FnMut(ForestNode<'forest>, usize) -> Option<f64>,
    ) -> Option<Tree<'input, T>> {
        let mut sppf = cheapest::keep_cheapest_trees(&self.sppf, self.root, &mut |node, alternative| {
            let (node, alternative) = (self.view(node), self.grammar.index_in_rule(alternative));
            let cost = cost(node, alternative)?;
            assert!(
                cost.is_finite() && cost >= 0.0,
                "a cost must be finite and not negative, but alternative {alternative} of `{node:?}` costs {cost}"
            );
            Some(cost)
        })?;
        disambiguation::keep_first_tree(&mut sppf, self.grammar, self.root);
        Forest { sppf, source: self.source.clone(), ..*self }.trees().next()
    }

    /// Counts the trees without building them, in time linear in the size of the forest.
    pub fn count(&self) -> Count {
        let order = self.scc_order(self.root);
        if !order.cycles.is_empty() {
            return Count::Infinite;
        }
        let mut counts: Vec<u128> = Vec::with_capacity(order.nodes.len());
        for &node in &order.nodes {
            let count_of = |child| order.index_of(child).map_or(1, |index| counts[index]);
            let sum = self.sppf.packed_nodes(node).try_fold(0u128, |sum, (_, packed)| {
                sum.checked_add(count_of(packed.left).checked_mul(count_of(packed.right))?)
            });
            // The root has at least as many trees as any of its descendants.
            let Some(sum) = sum else { return Count::Huge };
            counts.push(sum);
        }
        Count::Finite(counts.pop().unwrap_or(1))
    }

    /// The trees, built lazily, in the same order on every run. If they are [`Count::Infinite`], only the acyclic ones are
    /// returned, and the iterator ends.
    pub fn trees(&self) -> impl Iterator<Item = Tree<'input, T>> {
        self.trees_of(self.root, self.scc_order(self.root))
    }

    /// The rule and the span of each node that has several derivations, sorted by span. A rule is not listed merely
    /// because one of its descendants is.
    pub fn ambiguities(&self) -> Vec<(&'static str, Range<usize>)> {
        let nodes = find_ambiguous_nodes(&self.sppf, self.root).into_iter().map(|node| self.view(node));
        let mut ambiguities: Vec<_> = nodes.filter_map(|node| Some((node.rule_name()?, node.span()))).collect();
        ambiguities.sort_unstable_by_key(|(rule, span)| (span.start, span.end, *rule));
        ambiguities.dedup();
        ambiguities
    }

    /// The forest as a Graphviz graph. Where a node has several derivations, a dashed red edge leads to each.
    pub fn to_dot(&self) -> String {
        write_dot(&self.sppf, &[self.root], &|node| match (node.kind(), self.view(node)) {
            (NodeKind::Symbol(_), view) => format!("{view:?}"),
            (NodeKind::Leaf(_), view) => {
                view.content().map_or_else(|| view.token().unwrap_or_default().into(), excerpt)
            }
            _ => String::new(),
        })
    }

    fn view(&self, node: NodeRef) -> ForestNode<'_> {
        ForestNode::new(self.grammar, &self.sppf, Leaves::of(&self.source), node)
    }

    /// The order of the nodes below `root`, or an empty one if the forest is unambiguous.
    fn scc_order(&self, root: NodeRef) -> SccOrder {
        if self.sppf.may_be_ambiguous { SccOrder::new(&self.sppf, &[root]) } else { SccOrder::default() }
    }

    fn trees_of(&self, root: NodeRef, order: SccOrder) -> impl Iterator<Item = Tree<'input, T>> {
        let (mut enumerator, mut is_first) = (TreeEnumerator::new(&self.sppf, root, order), true);
        core::iter::from_fn(move || {
            let mut builder = TreeBuilder::default();
            if !core::mem::take(&mut is_first) && !enumerator.advance() {
                return None;
            }
            enumerator.traverse(|visit| builder.add(visit)).ok()?;
            Some(builder.finish(self.grammar, self.source.clone()))
        })
    }

    /// Fails with the ambiguous node of the shortest span, if there is any.
    pub(crate) fn check_unambiguous(&self) -> Result<(), Error> {
        let spans = find_ambiguous_nodes(&self.sppf, self.root).into_iter().map(|node| (self.view(node).span(), node));
        let Some((span, node)) = spans.min_by_key(|(span, _)| (span.len(), span.start)) else { return Ok(()) };
        let order = self.scc_order(node);
        let has_cycle = !order.cycles.is_empty();
        let trees: Vec<_> = self.trees_of(node, order).take(2).collect();
        let message = ambiguity::describe_ambiguity(&Vec::from_iter(trees.iter().map(Tree::root)), has_cycle);
        Err(Error::new(ErrorKind::Ambiguous, self.source.locate(span), message))
    }

    fn traverse_only_tree(&self, visit: impl FnMut(PostorderNode) -> Result<(), Error>) -> Result<(), Error> {
        self.check_unambiguous()?;
        TreeEnumerator::new(&self.sppf, self.root, SccOrder::default()).traverse(visit)
    }
}

impl<T> Clone for Forest<'_, T> {
    fn clone(&self) -> Self {
        Forest { sppf: self.sppf.clone(), source: self.source.clone(), ..*self }
    }
}

impl<T> fmt::Debug for Forest<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (rule, span) = (self.root().rule().unwrap_or_default(), self.root().span());
        f.debug_struct("Forest").field("rule", &rule).field("span", &span).finish_non_exhaustive()
    }
}

/// Returns the tree of `forest`, or an `Ambiguous` error if it has several.
pub fn only_tree<'input, T>(forest: &Forest<'input, T>) -> Result<Tree<'input, T>, Error> {
    let mut builder = TreeBuilder::default();
    forest.traverse_only_tree(|visit| {
        builder.add(visit).map_err(|limit| forest.source.limit_error(limit, visit.start, forest.grammar))
    })?;
    Ok(builder.finish(forest.grammar, forest.source.clone()))
}

/// Runs the actions on the tree of `forest`, or returns an `Ambiguous` error if it has several.
pub fn evaluate_forest<T: Clone>(forest: &Forest<T>, run: Run<T>) -> Result<(), Error> {
    let mut evaluator = Evaluator::new(forest.grammar, &forest.source, run);
    forest.traverse_only_tree(|visit| evaluator.add(visit))?;
    evaluator.finish()
}
