//! Resolves the attributes that the lexer's tables implement without a hook: `#[adjacent]`, `#[spaced]`, `#[keyword]` and
//! `#[nested]`.

use super::TokenRegistry;
use crate::diagnostic::Diagnostic;
use crate::grammar::attributes::AttributeSet;
use crate::grammar::{Matcher, Spacing, Token, pattern};
use regex_syntax::hir::Hir;

impl TokenRegistry<'_> {
    pub(super) fn parse_spacing(&mut self, attribute_set: &AttributeSet) -> Option<Spacing> {
        let [is_adjacent, is_spaced] =
            ["adjacent", "spaced"].map(|name| attribute_set.has_flag(name, self.diagnostics));
        if let Some(attribute) = attribute_set.get("spaced").filter(|_| is_adjacent) {
            let diagnostic =
                Diagnostic::new(attribute.location, "a token cannot be both `#[adjacent]` and `#[spaced]`");
            self.diagnostics
                .error(diagnostic.help("without either, it matches whether or not text was skipped before it"));
        }
        if is_adjacent { Some(Spacing::Adjacent) } else { is_spaced.then_some(Spacing::Spaced) }
    }

    pub(super) fn parse_keyword(&mut self, token: &Token, attribute_set: &mut AttributeSet) -> bool {
        if matches!(token.matcher, Matcher::Literal(..)) {
            attribute_set.reject(&["keyword"], self.diagnostics, |attribute| {
                Diagnostic::new(
                    attribute.location,
                    format!("`#[keyword]` is for a pattern, but `{}` is a literal", token.name),
                )
                .help("remove it: `#[reserve_keywords]` reserves every literal")
            });
        }
        attribute_set.has_flag("keyword", self.diagnostics)
    }

    /// Returns the argument of `#[nested]`, as its text and as a regular expression.
    pub(super) fn parse_closer(&mut self, token: &Token, attribute_set: &AttributeSet) -> Option<(String, Hir)> {
        let closer = attribute_set.parse_arguments("nested", self.diagnostics, |it| it.expect_string("a literal"))?;
        self.check_byte_string(&closer);
        let reject = |message: String| Diagnostic::new(closer.location, message);
        let diagnostic = match &token.matcher {
            Matcher::Pattern(_) => reject(format!("`#[nested]` is for a literal, but `{}` is a pattern", token.name))
                .help("declare one token or skip for each opener, as in `#[nested(\"*/\")] skip \"/*\";`"),
            _ if closer.is_pattern || closer.bytes.is_empty() => {
                reject("the closer of `#[nested]` must be a literal that is not empty".to_owned())
            }
            _ if token.extend.is_some() => {
                reject("`#[nested]` and `#[extend]` both decide where the token ends".to_owned())
                    .help("remove one of the two")
            }
            Matcher::Literal(_, opener) => {
                let hir = pattern::build_literal_regex(&closer, self.options);
                let [outer, inner] = [opener, &hir].map(pattern::list_literal_elements);
                if !outer.windows(inner.len()).any(|part| part == inner) {
                    return Some((closer.value, hir));
                }
                reject(format!("the opener contains its closer {}, so it cannot nest", closer.written))
                    .help("match the text between the two with a lazy pattern, `(?s:.)*?`")
            }
            _ => return None,
        };
        self.diagnostics.error(diagnostic);
        None
    }

    /// Warns about each `#[keyword]` if no token reserves keywords.
    pub(super) fn warn_unreserved_keywords(&mut self) {
        let is_unused = |token: &&Token| token.is_keyword && !token.rust_attributes.may_be_unused();
        for token in self.tokens.list.iter().filter(is_unused).filter(|_| self.exceptions.is_empty()) {
            let message = format!("`#[keyword]` on `{}` has no effect, since no token reserves keywords", token.name);
            let help = "write `#[reserve_keywords]` before the token for names";
            self.diagnostics.warn(Diagnostic::new(token.location, message).help(help));
        }
    }
}
