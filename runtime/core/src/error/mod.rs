//! [`Error`], the error type of all grammars and engines.

mod action;
#[cfg(feature = "miette")]
mod diagnostic;
mod edit;
mod expected;
mod position;
mod quote;
mod render;

pub use action::{ActionError, HeightExceeded, fail_at};
pub use edit::Edit;
pub(crate) use expected::Expected;
pub(crate) use position::{LineCounter, Location};
pub(crate) use quote::excerpt;
pub use quote::{Escaped, Quoted};

use crate::grammar::Grammar;
use crate::limits::Limit;
use alloc::boxed::Box;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

/// The help for edits that cannot be described without the source. `render` has the source, and adds their result.
const GENERIC_HELP: &str = "apply the fix";

/// Why a parse failed, and where.
///
/// `Display` gives one line; [`render`](Error::render) adds the source line and a caret. Two errors are equal if their
/// kinds, spans, expected tokens and messages are.
///
/// ```
/// boxwood::grammar! { mod list; skip " "; pub digits = "[" r"[0-9]" ** "," "]"; }
///
/// let error = list::digits("[1 2]").unwrap_err();
/// assert_eq!(error.kind(), boxwood::ErrorKind::UnexpectedToken);
/// assert_eq!(error.span(), 3..4);
/// assert_eq!(error.expected(), [r#"",""#, r#""]""#]);
/// assert_eq!(error.to_string(), r#"1:4: expected "," or "]", found "2""#);
/// ```
#[derive(Clone)]
pub struct Error(Box<Details>);

#[derive(Clone)]
struct Details {
    kind: ErrorKind,
    location: Location,
    message: String,
    expected: Vec<&'static str>,
    source: Option<Cause>,
    repair: Vec<Edit>,
    /// A description of `repair`.
    help: String,
}

/// The error of an action or of the user's lexer.
#[derive(Clone, Debug)]
struct Cause {
    error: Arc<dyn core::error::Error + Send + Sync>,
    /// Says which of the two failed.
    #[cfg_attr(not(feature = "miette"), expect(dead_code))]
    summary: &'static str,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A token cannot come next. The span is that token, or else one character.
    UnexpectedToken,
    /// The input ends too early. The span is empty and at the end, or starts at the token that is cut off.
    UnexpectedEnd,
    /// An action or a conversion failed. [`source`](core::error::Error::source) holds its error.
    Action,
    /// The input has several trees. The span is the smallest ambiguous part.
    Ambiguous,
    /// The input needs more than `#[limits]` allows.
    Limit,
    /// The error is from [`Error::custom`].
    Custom,
}

impl Error {
    /// An error of your own, such as a lint finding. It has no [`line_column`](Error::line_column), but
    /// [`render`](Error::render) finds its line.
    ///
    /// ```
    /// use boxwood::{Edit, Error};
    ///
    /// let error = Error::custom(2..4, "the operator is redundant").with_repair([Edit::new(2..4, "")]);
    /// assert_eq!(error.render("input.txt", "x --y"), "error: the operator is redundant
    ///  --> input.txt:1:3
    ///   |
    /// 1 | x --y
    ///   |   ^^
    /// help: remove this");
    /// ```
    pub fn custom(span: Range<usize>, message: impl fmt::Display) -> Error {
        Error::new(ErrorKind::Custom, Location { span, ..Location::default() }, message.to_string())
    }

    /// Replaces the [`repair`](Error::repair) with `edits`, and the [`help`](Error::help) with their description. Unless that is
    /// one edit of the error's span, [`render`](Error::render) also shows the edited line.
    #[must_use]
    pub fn with_repair(mut self, edits: impl IntoIterator<Item = Edit>) -> Error {
        let Details { repair, help, location, .. } = &mut *self.0;
        *repair = Vec::from_iter(edits);
        repair.sort_by_key(|edit| (edit.span().start, edit.span().end));
        *help = match &repair[..] {
            [] => String::new(),
            [only] if let Some(description) = only.describe_relative_to(&location.span) => description,
            _ => GENERIC_HELP.into(),
        };
        self
    }

    pub(crate) fn new(kind: ErrorKind, location: Location, message: String) -> Error {
        let (expected, repair, help) = Default::default();
        Error(Box::new(Details { kind, location, message, expected, source: None, repair, help }))
    }

    pub(crate) fn syntax(
        kind: ErrorKind,
        location: Location,
        grammar: &Grammar,
        expected: &Expected,
        found: &str,
    ) -> Error {
        let message = match expected.describe() {
            Some(expected) => format!("expected {expected}, found {found}"),
            None => format!("unexpected {found}"),
        };
        let mut error = Error::new(kind, location, message);
        error.0.expected = expected.token_names(grammar);
        error
    }

    /// `span` is that of the action's alternative or token.
    pub(crate) fn action(
        source: ActionError,
        span: Range<usize>,
        locate: &mut dyn FnMut(Range<usize>) -> Location,
    ) -> Error {
        let (source, span) = action::unwrap_span(source, span);
        if source.is::<HeightExceeded>() {
            return Error::new(ErrorKind::Limit, locate(span), source.to_string());
        }
        let mut error = Error::new(ErrorKind::Action, locate(span), source.to_string());
        error.0.source = Some(Cause { error: source.into(), summary: "semantic action returned an error" });
        error
    }

    /// Sets the source of a syntax error to the `Err` item of the user's lexer that caused it.
    pub(crate) fn set_lexer_error(&mut self, error: Arc<dyn core::error::Error + Send + Sync>) {
        self.0.source = Some(Cause { error, summary: "lexer returned an error" });
    }

    pub(crate) fn limit(limit: Limit, location: Location, grammar: &Grammar) -> Error {
        let (limits, raise) = (&grammar.limits, |name| format!("`#[limits({name} = N)]` raises the limit"));
        let message = match limit {
            Limit::Depth => format!("the input nests more than {} deep; {}", limits.depth, raise("depth")),
            Limit::Height => format!(
                "the input's tree is more than {} rules high, as a long chain of operators makes it; {}",
                limits.height.unwrap_or_default(),
                raise("height")
            ),
            Limit::Nodes => format!("the parse needs more than {} nodes; {}", limits.nodes, raise("nodes")),
            Limit::EmptyTokens => format!("more than {} empty tokens come in a row; {}", limits.depth, raise("depth")),
            Limit::ItemBytes(None) => {
                format!("the item that starts here is longer than {} bytes; {}", limits.item_bytes, raise("item_bytes"))
            }
            Limit::ItemBytes(Some(token)) => format!(
                "a hook of {} calls `rest()`, so the item that starts here waits for the end of the stream, which is more \
                 than {} bytes away; call `peek` instead, or raise the limit with `#[limits(item_bytes = N)]`",
                grammar.token_name(token),
                limits.item_bytes
            ),
            Limit::Length => "the input is too long for a tree or a forest, whose indices have 32 bits".into(),
        };
        Error::new(ErrorKind::Limit, location, message)
    }

    pub(crate) fn repair_mut(&mut self) -> &mut Vec<Edit> {
        &mut self.0.repair
    }

    /// The same error in `text`, where its span has moved by `shift` bytes.
    pub(crate) fn moved(&self, shift: isize, text: &str, lines: &mut LineCounter) -> Error {
        let moved = |span: Range<usize>| span.start.wrapping_add_signed(shift)..span.end.wrapping_add_signed(shift);
        let (mut error, span) = (self.clone(), moved(self.span()));
        error.0.location = lines.locate_span(text.into(), span);
        for edit in &mut error.0.repair {
            edit.set_span(moved(edit.span()));
        }
        error
    }

    pub(crate) fn with_location(mut self, location: Location) -> Error {
        self.0.location = location;
        self
    }

    pub(crate) fn set_help(&mut self, help: String) {
        self.0.help = help;
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The message, without a position. `Display` and [`render`](Error::render) escape its control characters.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The description of the [`repair`](Error::repair) that [`render`](Error::render) prints after `help:`.
    pub fn help(&self) -> Option<&str> {
        Some(self.0.help.as_str()).filter(|help| !help.is_empty())
    }

    /// Where, in bytes. With `#[tokens]`, in the units of the lexer's own spans.
    pub fn span(&self) -> Range<usize> {
        self.0.location.span.clone()
    }

    /// The line and the column of the span's start, both from 1. Columns count characters, or under `#[bytes]` bytes.
    /// LF, CRLF and CR each end a line. `None` with `#[tokens]`, on a graph, and for a custom error.
    pub fn line_column(&self) -> Option<(usize, usize)> {
        self.0.location.line_column
    }

    /// For a syntax error, exactly the tokens that could have come next, sorted. A literal is spelled as by `{:?}`, an
    /// unnamed pattern as written, a named token by its name, and the end as `end of input`.
    pub fn expected(&self) -> &[&'static str] {
        &self.0.expected
    }

    /// The repair with which `recover` or a [`Document`](crate::Document) continued, in the order of the text. It is
    /// empty if there was none, or if it cannot be written as text. If no error's is empty, the input with all of them
    /// applied has no syntax error.
    ///
    /// ```
    /// boxwood::grammar! { #[repair] mod list; skip " "; pub digits = "[" r"[0-9]" ** "," "]"; }
    ///
    /// let mut text = String::from("[1, 2");
    /// let (_, errors) = list::digits::recover(&text);
    /// // From the last to the first, so that the spans stay valid.
    /// for edit in errors.iter().flat_map(|error| error.repair()).rev() {
    ///     text.replace_range(edit.span(), edit.text());
    /// }
    /// assert_eq!(text, "[1, 2]");
    /// ```
    pub fn repair(&self) -> &[Edit] {
        &self.0.repair
    }

    /// The message, the position, the source line with carets under the span, and any repair. A long line is cut to the part
    /// around the span. `source` is the text that was parsed.
    ///
    /// ```
    /// # boxwood::grammar! { mod list; skip " "; pub digits = "[" r"[0-9]" ** "," "]"; }
    /// let error = list::digits("[1 2]").unwrap_err();
    /// assert_eq!(error.render("input.txt", "[1 2]"), r#"error: expected "," or "]", found "2"
    ///  --> input.txt:1:4
    ///   |
    /// 1 | [1 2]
    ///   |    ^"#);
    /// ```
    pub fn render(&self, file_name: impl fmt::Display, source: &str) -> String {
        self.render_with(&file_name.to_string(), source, &mut LineCounter::default())
    }

    /// [`render`](Error::render) for each of `errors`, with an empty line between them, in one pass over `source`.
    ///
    /// Under `#[tokens]` an error does not know its line, so each call of `render` counts lines from the start.
    ///
    /// ```
    /// boxwood::grammar! { mod list; pub items = (r"[0-9]" | @error) ** ","; }
    ///
    /// let (_, errors) = list::items::recover("1,a,b");
    /// let report = boxwood::Error::render_all(&errors, "input.txt", "1,a,b");
    /// assert!(report.contains("input.txt:1:3") && report.contains("input.txt:1:5"));
    /// ```
    pub fn render_all(errors: &[Error], file_name: impl fmt::Display, source: &str) -> String {
        Error::render_all_with(errors, &file_name.to_string(), source, &mut LineCounter::default())
    }

    fn render_all_with(errors: &[Error], file_name: &str, source: &str, lines: &mut LineCounter) -> String {
        let mut by_offset = Vec::from_iter(0..errors.len());
        by_offset.sort_by_key(|&index| errors[index].span().start);
        let mut reports = alloc::vec![String::new(); errors.len()];
        for index in by_offset {
            reports[index] = errors[index].render_with(file_name, source, lines);
        }
        reports.join("\n\n")
    }

    fn render_with(&self, file_name: &str, source: &str, lines: &mut LineCounter) -> String {
        let report = self.append_help(render::render(&self.0.message, file_name, source, &self.0.location, lines));
        match (self.0.help == GENERIC_HELP).then(|| render::preview_edits(source, self.repair())).flatten() {
            Some(line) => format!("{report}, which gives: {line}"),
            None => report,
        }
    }

    fn append_help(&self, report: String) -> String {
        if let Some(help) = self.help() { format!("{report}\nhelp: {}", Escaped(help)) } else { report }
    }

    /// As [`render`](Error::render), for a grammar with `#[bytes]`. A byte that is not UTF-8 shows as an escape.
    ///
    /// ```
    /// boxwood::grammar! { #[bytes] mod frame; pub ping = b"\xff" "ping"; }
    ///
    /// let error = frame::ping(b"\xff\xfe").unwrap_err();
    /// assert_eq!(error.render_bytes("frame.bin", b"\xff\xfe"), r#"error: expected "ping", found "\xfe"
    ///  --> frame.bin:1:2
    ///   |
    /// 1 | \xff\xfe
    ///   |     ^^^^"#);
    /// ```
    pub fn render_bytes(&self, file_name: impl fmt::Display, source: &[u8]) -> String {
        let (text, location) = render::escape_bytes(source, &self.0.location);
        let lines = &mut LineCounter::default();
        self.append_help(render::render(&self.0.message, &file_name.to_string(), &text, &location, lines))
    }
}

impl PartialEq for Error {
    fn eq(&self, other: &Error) -> bool {
        (self.kind(), self.span(), self.expected(), &self.0.message)
            == (other.kind(), other.span(), other.expected(), &other.0.message)
    }
}

impl Eq for Error {}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let message = Escaped(&self.0.message);
        match self.line_column() {
            Some((line, column)) => write!(f, "{line}:{column}: {message}"),
            None if self.kind() == ErrorKind::Limit && self.span() == (0..0) => write!(f, "{message}"),
            None => write!(f, "{:?}: {message}", self.span()),
        }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Error");
        fields
            .field("kind", &self.kind())
            .field("span", &self.span())
            .field("message", &format_args!("`{self}`"))
            .finish()
    }
}

impl core::error::Error for Error {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        self.0.source.as_ref().map(|cause| &*cause.error as _)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn render_all_scans_the_source_once() {
        for error_count in [100, 1_000] {
            let (source, mut lines) = ("x\n".repeat(error_count), LineCounter::default());
            let location = |line: usize| Location { span: 2 * line..2 * line + 1, ..Location::default() };
            let error = |line| Error::new(ErrorKind::UnexpectedToken, location(line), String::new());
            let errors = Vec::from_iter((0..error_count).rev().map(error));
            Error::render_all_with(&errors, "input", &source, &mut lines);
            assert_eq!(lines.scanned_bytes, source.len() - 2);
        }
    }
}
