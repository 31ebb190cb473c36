//! Prints an SPPF in Graphviz's DOT language.

use super::scc::SccOrder;
use super::sppf::{NodeKind, NodeRef, PackedNode, Sppf};
use crate::error::Escaped;
use crate::hash::Map;
use alloc::string::{String, ToString};
use core::fmt::Write;

/// Prints the nodes that are reachable from `roots`. An intermediate node with one packed node and an empty label is
/// omitted, and its children are attached to its parent.
pub fn write_dot(sppf: &Sppf, roots: &[NodeRef], label_of: &dyn Fn(NodeRef) -> String) -> String {
    let mut writer = DotWriter { sppf, label_of, numbers: Map::default(), output: String::new() };
    writer.output += "digraph forest {\n  ordering=out;\n  node [fontname=\"Helvetica\", height=0.3];\n";
    for &node in SccOrder::new(sppf, roots).nodes.iter().rev() {
        if writer.is_omitted(node) {
            continue;
        }
        let name = alloc::format!("n{}", writer.write_node(node));
        for (index, (_, packed)) in sppf.packed_nodes(node).enumerate() {
            if sppf.is_ambiguous(node) {
                _ = writeln!(writer.output, "  {name}_{index} [shape=point, width=0.1, color=red];");
                _ = writeln!(writer.output, "  {name} -> {name}_{index} [color=red, style=dashed, arrowhead=none];");
                writer.write_edges(&alloc::format!("{name}_{index}"), packed);
            } else {
                writer.write_edges(&name, packed);
            }
        }
    }
    writer.output + "}\n"
}

/// Escapes `label` for a quoted string, so that Graphviz shows it as text.
pub fn escape_dot_label(label: &str) -> String {
    Escaped(label).to_string().replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

/// Numbers the nodes of an SPPF, and prints each once.
struct DotWriter<'a> {
    sppf: &'a Sppf,
    label_of: &'a dyn Fn(NodeRef) -> String,
    /// The number in the DOT name of each node that has been written.
    numbers: Map<NodeRef, usize>,
    output: String,
}

impl DotWriter<'_> {
    fn is_omitted(&self, node: NodeRef) -> bool {
        matches!(node.kind(), NodeKind::Intermediate(_))
            && !self.sppf.is_ambiguous(node)
            && (self.label_of)(node).is_empty()
    }

    /// Writes `node` unless it has been written, and returns its number.
    fn write_node(&mut self, node: NodeRef) -> usize {
        let next_number = self.numbers.len();
        let number = *self.numbers.entry(node).or_insert(next_number);
        if number == next_number {
            let label = escape_dot_label(&(self.label_of)(node));
            let attributes = match node.kind() {
                NodeKind::Symbol(_) => "shape=box, style=rounded",
                NodeKind::Intermediate(_) if label.is_empty() => "shape=diamond, width=0.2, height=0.2",
                NodeKind::Intermediate(_) => "shape=box, color=gray",
                _ => "shape=plaintext",
            };
            _ = writeln!(self.output, "  n{number} [label=\"{label}\", {attributes}];");
        }
        number
    }

    /// Writes an edge from the DOT node named `parent` to each child of `packed`.
    fn write_edges(&mut self, parent: &str, packed: PackedNode) {
        let mut pending = alloc::vec![packed.right, packed.left];
        while let Some(node) = pending.pop() {
            if self.is_omitted(node) {
                pending.extend(self.sppf.packed_nodes(node).flat_map(|(_, packed)| [packed.right, packed.left]));
            } else if !matches!(node.kind(), NodeKind::Empty | NodeKind::Label(_)) {
                let child = self.write_node(node);
                _ = writeln!(self.output, "  {parent} -> n{child};");
            }
        }
    }
}
