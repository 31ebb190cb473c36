//! The Lua parser: the generated code, and its callbacks.

mod lexer;

use crate::Diagnostic;
use lexer::Token;

include!(concat!(env!("OUT_DIR"), "/lua/generated.rs"));

crate::define_entry_points!();

/// What the most recently parsed `prefixexp` or assignment can be used as.
#[derive(Default, PartialEq)]
pub enum Usage {
    Variable,
    Statement,
    #[default]
    Value,
}

impl<'a> ParserCallbacks<'a> for Parser<'a> {
    type Diagnostic = Diagnostic;
    type Context = Usage;

    fn create_tokens(_: &mut Usage, text: &'a str, diagnostics: &mut Vec<Diagnostic>) -> (Vec<Token>, Vec<Span>) {
        let (mut lexer, mut tokens, mut spans) = (logos::Lexer::new(text), Vec::new(), Vec::new());
        if text.starts_with('#') {
            lexer.bump(text.find('\n').unwrap_or(text.len()));
            tokens.push(Token::HashLine);
            spans.push(lexer.span());
        }
        crate::tokenize(lexer, Token::Error, (tokens, spans), diagnostics)
    }

    fn create_diagnostic(&self, span: Span, message: String) -> Diagnostic {
        (span, message)
    }

    fn action_prefixexp_1(&mut self, _: &mut Vec<Diagnostic>) {
        self.context = Usage::Variable;
    }

    fn action_prefixexp_2(&mut self, _: &mut Vec<Diagnostic>) {
        self.context = Usage::Statement;
    }

    fn action_prefixexp_3(&mut self, _: &mut Vec<Diagnostic>) {
        self.context = Usage::Value;
    }

    fn action_expstat_1(&mut self, _: &mut Vec<Diagnostic>) {
        self.context = Usage::Statement;
    }

    fn assertion_expstat_1(&self) -> Option<Diagnostic> {
        (self.context != Usage::Variable).then(|| (self.span(), "invalid assignment target".to_owned()))
    }

    fn assertion_expstat_2(&self) -> Option<Diagnostic> {
        (self.context != Usage::Statement).then(|| (self.span(), "expected an assignment or a call".to_owned()))
    }

    fn predicate_parlist_1(&self) -> bool {
        self.peek(1) == Token::Name
    }

    fn predicate_tableconstructor_1(&self) -> bool {
        self.peek(1) != Token::RBrace
    }

    fn predicate_field_1(&self) -> bool {
        self.peek(1) == Token::Assign
    }
}
