//! The Rust files that have been tokenized, and the rendering of diagnostics with their source lines.

use crate::failure::Failure;
use crate::files::{format_path, read_text};
use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use boxwood::__private::Escaped;
use boxwood_compiler::diagnostic::{Diagnostic, Diagnostics};
use proc_macro2::{LexError, Span, TokenStream, TokenTree};
use std::ops::Range;
use std::path::{Path, PathBuf};

/// The deepest nesting of brackets in a file. The compiler and `syn` recurse on groups.
const MAX_NESTING_DEPTH: usize = 500;

struct SourceFile {
    canonical_path: PathBuf,
    display_name: String,
    /// What `Span::file` returns for the tokens of this file.
    span_file: String,
    text: String,
    tokens: Result<TokenStream, Diagnostic>,
}

#[derive(Default)]
pub struct SourceFiles(Vec<SourceFile>);

impl SourceFiles {
    /// Returns the tokens of the file at `path`. A second call returns the same spans.
    pub fn tokenize(&mut self, path: &Path) -> Result<TokenStream, Failure> {
        let canonical_path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let index = self.0.iter().position(|file| file.canonical_path == canonical_path).unwrap_or(self.0.len());
        if index == self.0.len() {
            // As in rustc, a CRLF in a string literal is an LF.
            let text = read_text(path)?.trim_start_matches('\u{feff}').replace("\r\n", "\n");
            let tokens = text.parse().map_err(describe_lex_error).and_then(check_nesting);
            let span = match &tokens {
                Ok(tokens) => tokens.clone().into_iter().next().map(|tree| tree.span()),
                Err(diagnostic) => Some(diagnostic.location.first),
            };
            let current_directory = std::env::current_dir().unwrap_or_default();
            let display_name = format_path(path.strip_prefix(current_directory).unwrap_or(path));
            let span_file = span.map(|span| span.file()).unwrap_or_default();
            self.0.push(SourceFile { canonical_path, display_name, span_file, text, tokens });
        }
        self.0[index].tokens.clone().map_err(|diagnostic| self.to_failure(&diagnostic))
    }

    /// Fails with the errors of `diagnostics`, if there are any.
    pub fn check(&self, diagnostics: &Diagnostics) -> Result<(), Failure> {
        let errors = Vec::from_iter(diagnostics.errors.iter().map(|error| self.render(error, Level::ERROR)));
        if errors.is_empty() { Ok(()) } else { Err(Failure { message: errors.join("\n\n"), ..Failure::REPORTED }) }
    }

    pub fn to_failure(&self, error: &Diagnostic) -> Failure {
        Failure { message: self.render(error, Level::ERROR), ..Failure::REPORTED }
    }

    pub fn warn(&self, warning: &Diagnostic) {
        anstream::eprintln!("{}\n", self.render(warning, Level::WARNING));
    }

    fn render(&self, diagnostic: &Diagnostic, level: Level) -> String {
        let files = self.0.iter().filter(|file| !file.span_file.is_empty());
        let mut message = diagnostic.message.clone();
        for file in files.clone() {
            message = message.replace(&file.span_file, &file.display_name);
        }
        let message = Vec::from_iter(message.split('\n').map(|line| Escaped(line).to_string())).join("\n");

        let (first, last) = (diagnostic.location.first, diagnostic.location.last);
        let snippet = files.clone().find(|file| file.span_file == first.file()).map(|file| {
            let Range { start, end } = first.byte_range();
            let end = if last.file() == first.file() { end.max(last.byte_range().end) } else { end };
            let path = Escaped(&file.display_name).to_string();
            Snippet::source(&file.text).path(path).annotation(AnnotationKind::Primary.span(start..end))
        });
        // The renderer replaces the other control characters in a source line.
        let report = Renderer::styled().render(&[level.primary_title(message).elements(snippet)]);
        report.replace(|character| matches!(character, '\u{80}'..='\u{9f}'), "\u{fffd}")
    }
}

fn describe_lex_error(error: LexError) -> Diagnostic {
    Diagnostic::new(error.span(), "this is not a sequence of Rust tokens")
        .help("look for an unmatched bracket, an unterminated string or comment, or an invalid escape")
}

fn check_nesting(tokens: TokenStream) -> Result<TokenStream, Diagnostic> {
    fn find_deep_group(tokens: TokenStream, depth: usize) -> Option<Span> {
        tokens.into_iter().find_map(|tree| match tree {
            TokenTree::Group(group) if depth == MAX_NESTING_DEPTH => Some(group.span_open()),
            TokenTree::Group(group) => find_deep_group(group.stream(), depth + 1),
            _ => None,
        })
    }
    match find_deep_group(tokens.clone(), 0) {
        Some(span) => Err(Diagnostic::new(span, format!("brackets nest more than {MAX_NESTING_DEPTH} levels deep"))),
        None => Ok(tokens),
    }
}
