//! Finds the ambiguous symbol nodes of an SPPF, and writes the message that shows two derivations of one.

use super::scc::SccOrder;
use super::sppf::{NodeKind, NodeRef, Sppf};
use crate::error::excerpt;
use crate::tree::Node;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

/// A derivation with more tokens and rules than this is abbreviated to its children.
const MAX_FULL_NODE_COUNT: usize = 24;
/// A derivation with a longer span than this is abbreviated too.
const MAX_FULL_SPAN_LEN: usize = 192;
/// The most children that an abbreviated derivation shows.
const MAX_SHOWN_CHILDREN: usize = 8;

/// The symbol nodes below `root` that have several alternatives or sequences of children, innermost first.
pub fn find_ambiguous_nodes(sppf: &Sppf, root: NodeRef) -> Vec<NodeRef> {
    if !sppf.may_be_ambiguous {
        return Vec::new();
    }
    let order = SccOrder::new(sppf, &[root]);
    // Symbol nodes share the intermediate nodes of a list, so the result for each of those is memoized.
    let (mut results, mut path) = (alloc::vec![None; order.nodes.len()], Vec::new());
    let mut has_several_derivations = |mut node: NodeRef| {
        let result = loop {
            let index = order.index_of(node);
            if let Some(result) = index.and_then(|index| results[index]) {
                break result;
            }
            path.extend(index);
            let Some((_, only)) = sppf.packed_nodes(node).next().filter(|_| !sppf.is_ambiguous(node)) else {
                break true;
            };
            let NodeKind::Intermediate(_) = only.left.kind() else { break false };
            node = only.left;
        };
        path.drain(..).for_each(|index| results[index] = Some(result));
        result
    };
    let symbol_nodes = order.nodes.iter().copied().filter(|node| matches!(node.kind(), NodeKind::Symbol(_)));
    symbol_nodes.filter(|&node| has_several_derivations(node)).collect()
}

/// The message for an ambiguous node. `roots` has two of its trees, or one if all others contain a cycle.
pub fn describe_ambiguity(roots: &[Node], has_cycle: bool) -> String {
    let (one, other) = (roots[0], roots[roots.len() - 1]);
    let rule = one.rule().unwrap_or_default();
    let subject = match one.content() {
        Some(text) => format!("{} is ambiguous as `{rule}`", excerpt(text)),
        None => format!("these tokens are ambiguous as `{rule}`"),
    };
    let is_small = one.span().len() <= MAX_FULL_SPAN_LEN && has_few_nodes(one) && has_few_nodes(other);
    let is_same_child = |(a, b): &(Node, Node)| (a.rule(), a.span()) == (b.rule(), b.span());
    let common_len = one.children().zip(other.children()).take_while(is_same_child).count();
    let [one, other] = [one, other].map(|root| if is_small { root.to_string() } else { abbreviate(root, common_len) });
    match (roots.len(), has_cycle) {
        (1, _) => format!("{subject}: it parses as {one}, and a cycle of rules gives infinitely many more derivations"),
        (_, true) => format!("{subject}: it parses as {one}, as {other}, and in infinitely many other ways"),
        _ if one == other => format!("{subject}: two alternatives parse it as {one}"),
        _ => format!("{subject}: it parses as {one} or as {other}"),
    }
}

fn has_few_nodes(root: Node) -> bool {
    let mut pending = alloc::vec![root];
    let nodes = core::iter::from_fn(|| pending.pop().inspect(|node| pending.extend(node.children())));
    nodes.take(MAX_FULL_NODE_COUNT + 1).count() <= MAX_FULL_NODE_COUNT
}

/// Prints `root` with the text of each child, starting shortly before the child at `focus_index`.
fn abbreviate(root: Node, focus_index: usize) -> String {
    let skipped_count = focus_index.saturating_sub(2);
    let mut output = format!("({}{}", root.rule().unwrap_or_default(), if skipped_count > 0 { " …" } else { "" });
    let mut children = root.children().skip(skipped_count);
    for child in children.by_ref().take(MAX_SHOWN_CHILDREN) {
        let text = child
            .content()
            .map_or_else(|| child.token().map_or_else(|| format!("{:?}", child.span()), String::from), excerpt);
        output += &child.rule().map_or_else(|| format!(" {text}"), |rule| format!(" ({rule} {text})"));
    }
    output + if children.next().is_some() { " …)" } else { ")" }
}
