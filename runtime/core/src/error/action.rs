//! The errors of actions.

use alloc::boxed::Box;
use core::error::Error;
use core::fmt;
use core::ops::Range;

/// The error type of `?` in an action.
pub type ActionError = Box<dyn Error + Send + Sync>;

/// An error for an action to fail with, which is reported at `span` instead of the action's own span.
///
/// ```
/// boxwood::grammar! {
///     mod g;
///     divisor -> (u32, std::ops::Range<usize>) = at:@span text:r"[0-9]+" { (text.parse()?, at) };
///     pub share -> u32 = "100/" by:divisor {
///         100u32.checked_div(by.0).ok_or_else(|| boxwood::fail_at(by.1, "division by zero"))?
///     };
/// }
///
/// let error = g::share("100/00").unwrap_err();
/// assert_eq!((error.span(), error.to_string().as_str()), (4..6, "1:5: division by zero"));
/// ```
pub fn fail_at(span: Range<usize>, error: impl Into<Box<dyn Error + Send + Sync>>) -> Box<dyn Error + Send + Sync> {
    Box::new(SpannedError { span, error: error.into() })
}

/// The result of [`fail_at`].
#[derive(Debug)]
struct SpannedError {
    span: Range<usize>,
    error: ActionError,
}

impl fmt::Display for SpannedError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.error.fmt(f)
    }
}

impl Error for SpannedError {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        self.error.source()
    }
}

/// Returns the user's own error, with the span of the innermost `fail_at`, or else with `span`.
pub fn unwrap_span(mut error: ActionError, mut span: Range<usize>) -> (ActionError, Range<usize>) {
    loop {
        match error.downcast::<SpannedError>() {
            Ok(placed) => SpannedError { span, error } = *placed,
            Err(error) => return (error, span),
        }
    }
}

/// The failure of an alternative of `rule` whose value would nest deeper than the default `height`, which is `limit`.
#[derive(Debug)]
pub struct HeightExceeded {
    pub rule: &'static str,
    pub limit: u32,
}

impl fmt::Display for HeightExceeded {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "values of the rule `{}` nest more than {} deep, which could overflow the stack when they are dropped; if an \
             alternative extends its child in place, give that child a `mut` label, or raise the limit with \
             `#[limits(height = N)]`",
            self.rule, self.limit
        )
    }
}

impl Error for HeightExceeded {}
