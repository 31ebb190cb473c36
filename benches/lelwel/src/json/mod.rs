//! The JSON parser: the generated code, and its callbacks.

mod lexer;

use crate::Diagnostic;
use lexer::Token;

include!(concat!(env!("OUT_DIR"), "/json/generated.rs"));

crate::define_entry_points!();

impl<'a> ParserCallbacks<'a> for Parser<'a> {
    type Diagnostic = Diagnostic;
    type Context = ();

    fn create_tokens(_: &mut (), text: &'a str, diagnostics: &mut Vec<Diagnostic>) -> (Vec<Token>, Vec<Span>) {
        crate::tokenize(logos::Lexer::new(text), Token::Error, Default::default(), diagnostics)
    }

    fn create_diagnostic(&self, span: Span, message: String) -> Diagnostic {
        (span, message)
    }
}
