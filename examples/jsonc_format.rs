//! Formats JSON with comments, and keeps the comments: `cargo run --example jsonc_format -- FILE`.
//!
//! An invalid file is formatted as if it were repaired, but no token is added or removed. Its errors go to standard error.
//! With no file, it formats a built-in sample.

use boxwood::{Document, SyntaxNode};
use jsonc::SyntaxKind;
use jsonc::syntax::{Array, Member, Object};
use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

boxwood::grammar! {
    #[lossless(typed)]
    pub mod jsonc;

    skip SPACE = r"[ \t\r\n]+";
    skip LINE_COMMENT = r"//[^\r\n]*";
    skip BLOCK_COMMENT = r"/\*(?s:.)*?\*/";

    #[display("a string")]
    token STRING = r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;
    #[display("a number")]
    token NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";

    #[display("a value")]
    pub value = "null" | "true" | "false" | NUMBER | STRING | array | object;
    array = open:"[" (value ++ "," ","?)? close:"]";
    object = open:"{" (member ++ "," ","?)? close:"}";
    member = STRING colon:":" value;
}

const SAMPLE: &str = r#"// Evergreen.
{"name":"box", /* metres */ "height":[1,9], // roughly
"cultivars":[ ]}"#;

fn main() -> ExitCode {
    let path = std::env::args_os().nth(1);
    let path = path.as_ref().map(Path::new);
    let text = match path.map_or(Ok(SAMPLE.to_owned()), example_common::read_text) {
        Ok(text) => text,
        Err(message) => {
            eprintln!("{message}");
            return ExitCode::FAILURE;
        }
    };
    let document = jsonc::value::document(text);
    let is_written = std::io::stdout().write_all(format_document(&document).as_bytes()).is_ok();
    let errors = document.errors();
    for error in &errors {
        eprintln!("{}\n", error.render(path.unwrap_or("sample".as_ref()).display(), document.text()));
    }
    if is_written && errors.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// The white space to write before the next token or comment. Of two requested separators, the greater applies.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Separator {
    None,
    Space,
    NewLine,
}

type Node<'doc> = SyntaxNode<'doc, SyntaxKind>;

/// What a token does to the layout.
enum TokenRole {
    /// A bracket of an array or an object that is not empty.
    Opening,
    Closing,
    Comma,
    Colon,
    Other,
}

struct Printer {
    output: String,
    depth: usize,
    separator: Separator,
    /// The number of line ends in the input since the last token or comment.
    line_ends: usize,
}

fn format_document(document: &Document<SyntaxKind>) -> String {
    let mut printer = Printer { output: String::new(), depth: 0, separator: Separator::None, line_ends: 0 };
    // The opening and the closing bracket of each array or object around the current node.
    let mut brackets = Vec::new();
    for node in document.root().descendants() {
        match node.kind() {
            Some(SyntaxKind::SPACE) => printer.line_ends += count_line_ends(node.text()),
            Some(SyntaxKind::LINE_COMMENT) => printer.write_comment(node.text().trim_end(), Separator::NewLine),
            Some(SyntaxKind::BLOCK_COMMENT) => printer.write_comment(node.text(), Separator::Space),
            _ if node.rule().is_some() => brackets.extend(find_brackets(node)),
            _ => printer.write_token(&node, classify_token(&node, &mut brackets)),
        }
    }
    printer.output + "\n"
}

/// Returns the brackets of `node`, if it is an array or an object with more than white space between them.
fn find_brackets(node: Node) -> Option<[Node; 2]> {
    let [open, close] = match Array::cast(node.clone()) {
        Some(array) => [array.open(), array.close()],
        None => Object::cast(node).map(|object| [object.open(), object.close()])?,
    };
    let mut later = std::iter::successors(open.next_sibling(), Node::next_sibling);
    (later.find(|node| node.kind() != Some(SyntaxKind::SPACE))? != close).then_some([open, close])
}

/// Returns the role of `token`. A closing bracket removes its pair from `brackets`.
fn classify_token<'doc>(token: &Node<'doc>, brackets: &mut Vec<[Node<'doc>; 2]>) -> TokenRole {
    let Some([open, close]) = brackets.last().filter(|_| token.token().is_some()) else { return TokenRole::Other };
    match token.parent().and_then(Member::cast) {
        Some(member) if member.colon() == *token => TokenRole::Colon,
        _ if token == open => TokenRole::Opening,
        _ if token == close => {
            brackets.pop();
            TokenRole::Closing
        }
        _ if token.parent() == open.parent() => TokenRole::Comma,
        _ => TokenRole::Other,
    }
}

fn count_line_ends(space: &str) -> usize {
    space.matches(['\r', '\n']).count() - space.matches("\r\n").count()
}

impl Printer {
    /// Keeps a comment on the line of the preceding token, or on a line of its own. At least `after` follows it.
    fn write_comment(&mut self, text: &str, after: Separator) {
        let (requested, has_own_line) = (self.separator, self.line_ends > 0 || self.output.is_empty());
        self.separator = if has_own_line { Separator::NewLine } else { Separator::Space };
        self.write(text);
        self.separator = if has_own_line { Separator::NewLine } else { requested.max(after) };
    }

    fn write_token(&mut self, leaf: &Node, role: TokenRole) {
        match role {
            TokenRole::Opening => {
                self.write(leaf.text());
                self.depth += 1;
                self.separator = Separator::NewLine;
            }
            TokenRole::Closing => {
                self.depth -= 1;
                self.separator = Separator::NewLine;
                self.line_ends = 0;
                self.write(leaf.text());
            }
            TokenRole::Comma => self.write_punctuation(leaf.text(), Separator::NewLine),
            TokenRole::Colon => self.write_punctuation(leaf.text(), Separator::Space),
            TokenRole::Other if leaf.is_error() => {
                self.separator = self.separator.max(Separator::Space);
                self.write(leaf.text());
                self.separator = Separator::Space;
            }
            TokenRole::Other => self.write(leaf.text()),
        }
    }

    /// Writes `text` with no space before it. At least `after` follows it.
    fn write_punctuation(&mut self, text: &str, after: Separator) {
        if self.separator == Separator::Space {
            self.separator = Separator::None;
        }
        self.write(text);
        self.separator = self.separator.max(after);
    }

    /// Writes the pending separator and `text`. A missing token has empty `text`, and leaves the separator pending.
    fn write(&mut self, text: &str) {
        if text.is_empty() {
            return;
        }
        match self.separator {
            _ if self.output.is_empty() => {}
            Separator::None => {}
            Separator::Space => self.output.push(' '),
            Separator::NewLine => {
                self.output += if self.line_ends > 1 { "\n\n" } else { "\n" };
                self.output += &"  ".repeat(self.depth);
            }
        }
        self.output += text;
        self.separator = Separator::None;
        self.line_ends = 0;
    }
}
