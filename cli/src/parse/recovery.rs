//! Finds the errors after the first one in an input.

use crate::loader::{LoadedGrammar, add_header_attribute};
use boxwood::__private::Content;
use boxwood::{Error, ErrorKind};
use boxwood_compiler::diagnostic::Diagnostics;
use boxwood_dynamic::DynamicParser;
use quote::quote;
use std::sync::LazyLock;

type ParserFactory = Box<dyn FnOnce() -> Option<DynamicParser> + Send>;

/// The parser whose `recover` finds all errors, or `None` if the grammar can have none, as under `#[bytes]`.
pub struct ErrorRecovery(LazyLock<Option<DynamicParser>, ParserFactory>);

impl ErrorRecovery {
    /// A grammar with `#[repair]` or `@error` recovers as written. Any other is compiled again with `#[repair]`, once an
    /// input has an error.
    pub fn new(LoadedGrammar { source, grammar, parser }: &LoadedGrammar) -> ErrorRecovery {
        let parser = *parser;
        // Tokens cannot be sent to another thread.
        let text = (!grammar.options.repair && parser.recovering.is_none())
            .then(|| add_header_attribute(source.tokens.clone(), quote!(repair)).to_string());
        ErrorRecovery(LazyLock::new(Box::new(move || {
            let Some(text) = text else { return Some(parser) };
            let (grammar, tables) = boxwood_dynamic::compile(text.parse().ok()?, &mut Diagnostics::default())?;
            let mut repairing = DynamicParser::load(&grammar, tables, parser.grammar.limits);
            repairing.entry = parser.entry;
            Some(repairing)
        })))
    }

    /// `first_error` is the error of `tree` for `content`.
    pub fn find_all_errors(&self, content: Content, first_error: Error) -> Vec<Error> {
        if matches!(first_error.kind(), ErrorKind::UnexpectedToken | ErrorKind::UnexpectedEnd)
            && let Some(parser) = &*self.0
            && let (_, errors) = parser.with_input(content, |input| parser.recover(input, &mut |_| Ok(())))
            && !errors.is_empty()
        {
            return errors;
        }
        vec![first_error]
    }
}
