//! Declares the three tokens of `#[indentation]`.

use super::{TokenRegistry, new_token};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Matcher, Token};
use crate::syntax::unraw;

/// The names of `NEWLINE`, `INDENT` and `DEDENT` in syntax errors.
const DISPLAY_NAMES: [&str; 3] = ["the end of the line", "an indented block", "the end of the block"];

impl TokenRegistry<'_> {
    /// Must precede all other declarations, since the runtime knows these tokens by their numbers.
    pub(super) fn declare_indentation_tokens(&mut self) {
        for (name, display) in self.options.indentation.iter().flatten().zip(DISPLAY_NAMES) {
            let id = self.tokens.list.push(Token {
                display: Some(display.to_owned()),
                is_named: true,
                is_preferred: true,
                is_indentation: true,
                ..new_token(unraw(name), Matcher::Empty, name.span().into())
            });
            if self.tokens.by_key.insert(unraw(name), id).is_some() {
                let diagnostic = Diagnostic::new(name.span(), format!("`#[indentation]` names `{name}` twice"));
                self.diagnostics.error(diagnostic.help("write `#[indentation(NEWLINE, INDENT, DEDENT)]`"));
            }
        }
    }
}
