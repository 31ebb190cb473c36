//! Errors and warnings as data: a message and a location in the user's source.

use proc_macro2::Span;

/// A range of the user's tokens. Stable Rust cannot join spans, so this keeps the first and the last.
#[derive(Clone, Copy, Debug)]
pub struct Location {
    pub first: Span,
    pub last: Span,
}

impl Location {
    /// The range from the start of `self` to the end of `end`.
    pub fn to(self, end: Location) -> Location {
        Location { first: self.first, last: end.last }
    }

    pub fn line(self) -> usize {
        self.first.start().line
    }
}

impl From<Span> for Location {
    fn from(span: Span) -> Self {
        Location { first: span, last: span }
    }
}

/// An error or a warning, at a location in the grammar.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub location: Location,
    /// A first line that is complete by itself, then any `help:` and `note:` lines.
    pub message: String,
}

impl Diagnostic {
    pub fn new(location: impl Into<Location>, message: impl Into<String>) -> Self {
        Diagnostic { location: location.into(), message: message.into() }
    }

    pub fn help(mut self, help: impl AsRef<str>) -> Self {
        self.message = format!("{}\nhelp: {}", self.message, help.as_ref());
        self
    }
}

/// The errors and warnings of one expansion.
#[derive(Debug, Default)]
pub struct Diagnostics {
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
}

impl Diagnostics {
    /// Records an error, unless an equal one is recorded. Each instance of a rule with parameters reports the same
    /// errors.
    pub fn error(&mut self, diagnostic: Diagnostic) {
        push_unique(&mut self.errors, diagnostic);
    }

    /// Records a warning, unless an equal one is recorded.
    pub fn warn(&mut self, diagnostic: Diagnostic) {
        push_unique(&mut self.warnings, diagnostic);
    }

    pub fn unused(&mut self, location: Location, message: String) {
        self.warn(Diagnostic::new(location, message).help("remove it, or write `#[allow(unused)]` before it"));
    }

    /// Records the error of `result`, or returns its value.
    pub fn check<T>(&mut self, result: Result<T, Diagnostic>) -> Option<T> {
        result.map_err(|diagnostic| self.error(diagnostic)).ok()
    }
}

fn push_unique(known: &mut Vec<Diagnostic>, diagnostic: Diagnostic) {
    let start = diagnostic.location.first.start();
    if !known.iter().any(|it| it.message == diagnostic.message && it.location.first.start() == start) {
        known.push(diagnostic);
    }
}

/// Returns the candidate of which `name` is most likely a misspelling, ignoring case.
pub fn find_similar<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let (name, length) = (name.to_lowercase(), name.chars().count());
    let scored = candidates.into_iter().map(|it| (strsim::osa_distance(&name, &it.to_lowercase()), it));
    scored.min().filter(|&(distance, _)| distance <= length.max(3) / 3 && distance < length).map(|best| best.1)
}
