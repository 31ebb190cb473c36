//! The output formats of a tree. None of them recurses, since a tree can be as deep as its input is long.

use crate::failure::Failure;
use boxwood::__private::{Escaped, escape_dot_label};
use boxwood::{Error, Node};
use serde_json::json;
use std::fmt::{self, Write};

/// The number of columns that an indented tree tries to fit.
const LINE_WIDTH: usize = 100;

/// Nodes below this depth are indented no further, so that the output is linear in the size of the tree.
const MAX_INDENTED_DEPTH: usize = 40;

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
pub enum Format {
    /// An S-expression: one line, or indented on a terminal
    #[default]
    Tree,
    /// One line of JSON for each file, with its tree or its errors
    Json,
    /// A graph for Graphviz
    Dot,
    /// Nothing but the errors
    None,
}

enum WalkEvent<'tree> {
    /// The start of `node`, which is child number `index` of its parent.
    Enter { node: Node<'tree>, depth: usize, index: usize },
    /// The end of a node whose children have been visited.
    Leave,
}

/// Visits the tree depth first. `visit` returns, for `Enter`, whether to visit the children of the node.
fn walk_tree<'tree>(root: Node<'tree>, mut visit: impl FnMut(WalkEvent<'tree>) -> bool) {
    let (mut ancestors, mut next) = (Vec::new(), Some((0, root)));
    loop {
        match next {
            Some((index, node)) => {
                let visits_children = visit(WalkEvent::Enter { node, depth: ancestors.len(), index });
                ancestors.extend(visits_children.then(|| node.children().enumerate()));
            }
            None => {
                ancestors.pop();
                visit(WalkEvent::Leave);
            }
        }
        let Some(siblings) = ancestors.last_mut() else { return };
        next = siblings.next();
    }
}

/// A writer that discards its text, and fails after this many bytes.
struct LengthLimit(usize);

impl Write for LengthLimit {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0 = self.0.checked_sub(text.len()).ok_or(fmt::Error)?;
        Ok(())
    }
}

/// Formats the S-expression of `root`, with one line for each child of a node that does not fit a line.
pub fn format_indented(root: Node) -> String {
    let mut output = String::new();
    walk_tree(root, |event| {
        let WalkEvent::Enter { node, depth, .. } = event else {
            output.push(')');
            return false;
        };
        let indent = 2 * depth.min(MAX_INDENTED_DEPTH);
        _ = write!(output, "{}{:indent$}", if depth > 0 { "\n" } else { "" }, "");
        let rule = node.rule().filter(|_| write!(LengthLimit(LINE_WIDTH - indent), "{node}").is_err());
        _ = match rule {
            Some(rule) => write!(output, "({rule}"),
            None => write!(output, "{node}"),
        };
        rule.is_some()
    });
    output + "\n"
}

pub fn format_dot(file_name: &str, root: Node) -> String {
    let mut output = format!("digraph \"{}\" {{\n  ordering=out;\n", escape_dot_label(file_name));
    output += "  node [fontname=\"Helvetica\", height=0.3, shape=box, style=rounded];\n";
    let (mut ancestors, mut node_count) = (Vec::new(), 0);
    walk_tree(root, |event| {
        let WalkEvent::Enter { node, depth, .. } = event else { return false };
        _ = match node.rule() {
            Some(rule) => writeln!(output, "  n{node_count} [label=\"{}\"];", escape_dot_label(rule)),
            None => {
                let is_empty = node.span().is_empty();
                let label = if is_empty { node.token().unwrap_or_default().to_owned() } else { node.to_string() };
                writeln!(output, "  n{node_count} [label=\"{}\", shape=plaintext];", escape_dot_label(&label))
            }
        };
        ancestors.truncate(depth);
        if let Some(parent) = ancestors.last() {
            _ = writeln!(output, "  n{parent} -> n{node_count};");
        }
        ancestors.push(node_count);
        node_count += 1;
        true
    });
    output + "}\n"
}

/// Formats the result of one file. `root` is `None` if there are `errors`.
pub fn format_json(file_name: &str, root: Option<Node>, errors: &[Error]) -> String {
    let mut output = format!("{{\"file\":{},\"tree\":", json!(file_name)).into_bytes();
    match root {
        Some(root) => write_json_tree(&mut output, root),
        None => output.extend(b"null"),
    }
    let errors = Vec::from_iter(errors.iter().map(|error| {
        let repair =
            error.repair().iter().map(|it| json!({ "span": [it.span().start, it.span().end], "text": it.text() }));
        json!({
            "kind": format!("{:?}", error.kind()),
            "message": error.message(),
            "span": [error.span().start, error.span().end],
            "line": error.line_column().map(|(line, _)| line),
            "column": error.line_column().map(|(_, column)| column),
            "expected": error.expected(),
            "help": error.help(),
            "repair": Vec::from_iter(repair),
        })
    }));
    output.extend(format!(",\"errors\":{}}}", json!(errors)).bytes());
    finish_json_line(String::from_utf8(output).expect("JSON is UTF-8"))
}

/// Formats the result of a file that cannot be read.
pub fn format_json_failure(file_name: &str, failure: &Failure) -> String {
    let error = json!({ "kind": "Unreadable", "message": failure.message.trim_start_matches("error: ") });
    finish_json_line(format!("{{\"file\":{},\"tree\":null,\"errors\":[{error}]}}", json!(file_name)))
}

fn write_json_tree(output: &mut Vec<u8>, root: Node) {
    fn write_field(output: &mut Vec<u8>, prefix: &str, value: &(impl serde::Serialize + ?Sized)) {
        output.extend(prefix.bytes());
        serde_json::to_writer(output, value).expect("a vector accepts every write");
    }
    walk_tree(root, |event| {
        let WalkEvent::Enter { node, index, .. } = event else {
            output.extend(b"]}");
            return false;
        };
        output.extend((index > 0).then_some(b','));
        let (rule, span) = (node.rule(), node.span());
        write_field(output, if rule.is_some() { "{\"rule\":" } else { "{\"token\":" }, &rule.or(node.token()));
        write_field(output, ",\"span\":", &[span.start, span.end]);
        if rule.is_none() {
            write_field(output, ",\"text\":", &String::from_utf8_lossy(node.bytes().unwrap_or_default()));
        }
        output.extend(if rule.is_some() { ",\"children\":[" } else { "}" }.bytes());
        rule.is_some()
    });
}

/// Appends a line break, and escapes the characters that JSON allows in a string but a terminal would interpret.
fn finish_json_line(mut line: String) -> String {
    if line.bytes().any(|byte| byte >= 0x7f) {
        for character in std::mem::take(&mut line).chars() {
            let mut buffer = [0; 4];
            let text = character.encode_utf8(&mut buffer);
            match character < '\x7f' || write!(LengthLimit(text.len()), "{}", Escaped(text)).is_ok() {
                true => line.push(character),
                false => _ = write!(line, "\\u{:04x}", u32::from(character)),
            }
        }
    }
    line + "\n"
}
