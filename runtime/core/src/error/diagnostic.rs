//! `Error` as a `miette` diagnostic. The caller attaches the text, with `Report::with_source_code`.

use super::expected::MAX_LISTED;
use super::{Cause, Error, ErrorKind};
use alloc::boxed::Box;
use alloc::format;
use core::fmt::{self, Display};
use miette::{Diagnostic, LabeledSpan};

impl Diagnostic for Error {
    fn code(&self) -> Option<Box<dyn Display + '_>> {
        Some(Box::new(match self.kind() {
            ErrorKind::UnexpectedToken => "boxwood::unexpected_token",
            ErrorKind::UnexpectedEnd => "boxwood::unexpected_end",
            ErrorKind::Action => "boxwood::action",
            ErrorKind::Ambiguous => "boxwood::ambiguous",
            ErrorKind::Limit => "boxwood::limit",
            ErrorKind::Custom => "boxwood::custom",
        }))
    }

    /// The repair, or else the expected tokens if the message abbreviates their list.
    fn help(&self) -> Option<Box<dyn Display + '_>> {
        if !self.0.help.is_empty() {
            return Some(Box::new(&self.0.help));
        }
        let expected = Some(self.expected()).filter(|expected| expected.len() > MAX_LISTED)?;
        Some(Box::new(format!("these can come next: {}", expected.join(", "))))
    }

    fn diagnostic_source(&self) -> Option<&dyn Diagnostic> {
        self.0.source.as_ref().map(|cause| cause as _)
    }

    /// miette draws no label at the end of the source, so such a label moves to the last character or token.
    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let last_item = self.0.location.last_item.clone();
        let text = match self.kind() {
            ErrorKind::UnexpectedToken => "unexpected",
            ErrorKind::UnexpectedEnd if last_item.is_some() => "the input ends after this",
            ErrorKind::UnexpectedEnd if self.span().is_empty() => "the input ends here",
            ErrorKind::UnexpectedEnd => "the input ends inside this",
            ErrorKind::Action => "invalid",
            ErrorKind::Ambiguous => "this has several derivations",
            ErrorKind::Limit => "the limit is reached here",
            ErrorKind::Custom => "here",
        };
        let label = LabeledSpan::new_primary_with_span(Some(text.into()), last_item.unwrap_or(self.span()));
        Some(Box::new(core::iter::once(label)))
    }
}

/// A report prints the message and then its sources, and the message already contains the user's error. So `Cause`
/// displays a summary in place of that error, and continues with that error's own sources.
impl Diagnostic for Cause {}

impl Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.summary)
    }
}

impl core::error::Error for Cause {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        self.error.source()
    }
}
