//! A grammar file of another tool: its text, its comments, and errors at its offsets.

use crate::failure::Failure;
use crate::files::{format_path, read_text};
use std::ops::Range;
use std::path::{Path, PathBuf};

pub struct SourceFile {
    pub path: PathBuf,
    /// The text, with LF line ends and no byte-order mark.
    pub text: String,
}

impl SourceFile {
    pub fn read(path: &Path) -> Result<SourceFile, Failure> {
        let text = read_text(path)?.trim_start_matches('\u{feff}').replace("\r\n", "\n");
        Ok(SourceFile { path: path.to_owned(), text })
    }

    pub fn stem(&self) -> String {
        self.path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// Renders `error` with its source line.
    pub fn render_error(&self, error: &boxwood::Error) -> Failure {
        Failure { message: error.render(format_path(&self.path), &self.text), exit_status: 1 }
    }

    pub fn create_error(&self, span: Range<usize>, message: String) -> Failure {
        self.render_error(&boxwood::Error::custom(span, message))
    }

    /// Returns the comments at the start of the file.
    pub fn list_leading_comments(&self) -> Vec<String> {
        let mut rest = self.text.trim_start();
        let mut comments = Vec::new();
        while rest.starts_with("//") || rest.starts_with("/*") {
            let terminator = if rest.starts_with("//") { "\n" } else { "*/" };
            let end = rest[2..].find(terminator).map_or(rest.len(), |index| 2 + index + terminator.len());
            comments.extend(strip_comment_markers(&rest[..end]));
            rest = rest[end..].trim_start();
        }
        comments
    }

    /// Returns the comments on the whole lines directly before `offset`, unless they start the file.
    pub fn list_comments_before(&self, offset: usize) -> Vec<String> {
        let mut rest = &self.text[..offset];
        let mut comments = Vec::new();
        while let trimmed = rest.trim_end()
            && trimmed.len() < rest.len()
            && rest[trimmed.len()..].contains('\n')
        {
            let last_line = &trimmed[trimmed.rfind('\n').map_or(0, |index| index + 1)..];
            let start = match trimmed.strip_suffix("*/") {
                _ if last_line.trim_start().starts_with("//") => trimmed.len() - last_line.trim_start().len(),
                Some(inside) if let Some(start) = inside.rfind("/*") => start,
                _ => break,
            };
            rest = &trimmed[..start];
            if rest.trim_start().is_empty() {
                return Vec::new();
            } else if !rest.trim_end_matches([' ', '\t']).ends_with('\n') {
                break;
            }
            comments.push(strip_comment_markers(&trimmed[start..]));
        }
        comments.into_iter().rev().flatten().collect()
    }
}

/// Returns the lines of a line or block comment. Settings for a formatter are dropped.
fn strip_comment_markers(comment: &str) -> Vec<String> {
    let strip_space = |line: &str| line.strip_prefix(' ').unwrap_or(line).trim_end().to_owned();
    match comment.strip_circumfix("/*", "*/") {
        _ if comment.contains("$antlr-format") => Vec::new(),
        None => vec![strip_space(comment.trim_start_matches(['/', '!']))],
        Some(inside) => {
            let lines = inside.trim_matches(|it: char| it == '*' || it.is_whitespace()).lines();
            lines.map(|line| strip_space(line.trim_start().trim_start_matches('*'))).collect()
        }
    }
}
