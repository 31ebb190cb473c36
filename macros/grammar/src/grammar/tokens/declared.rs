//! Resolves the `token` and `skip` declarations.

use super::{TokenRegistry, new_token, pattern_with_own_lexer};
use crate::diagnostic::Diagnostic;
use crate::grammar::attributes::{
    AttributeSet, AttributeTarget, attribute_with_lcfrs, attribute_with_own_lexer, classify_attributes, not_with_lcfrs,
    not_with_own_lexer,
};
use crate::grammar::hooks::parse_hook;
use crate::grammar::{EngineKind, Matcher, Placeholder, Token, TokenAction, TokenId};
use crate::syntax::{Definition, Name, SkipDeclaration, TokenDeclaration};
use proc_macro2::TokenStream;

impl TokenRegistry<'_> {
    /// Reports an error and returns true if a token or skip named `name` exists.
    fn report_duplicate(&mut self, name: &Name) -> bool {
        let Some(first) = self.tokens.find(name) else { return false };
        let first = &self.tokens.list[first];
        let line = self.source.header.format_line(first.location);
        let kind = if first.is_skip { "skip" } else { "token" };
        let message = format!("the {kind} `{}` is already declared on {line}", name.key());
        let diagnostic = Diagnostic::new(name.location(), message);
        let is_in_part = first.rust_attributes.is_in_part;
        self.diagnostics.error(if is_in_part {
            diagnostic.help("write `#[override]` to replace it")
        } else {
            diagnostic
        });
        true
    }

    pub(super) fn declare(&mut self, declaration: &TokenDeclaration) {
        if self.report_duplicate(&declaration.name) {
            return;
        }
        self.check_byte_string_name(&declaration.name);
        let (key, location) = (declaration.name.key(), declaration.name.location());
        let mut attribute_set =
            classify_attributes(&declaration.attributes, AttributeTarget::Token, false, self.diagnostics);
        let mut token = match &declaration.definition {
            Definition::Text(text) => {
                self.check_byte_string(text);
                attribute_set.reject(&["prefer"], self.diagnostics, |attribute| {
                    Diagnostic::new(
                        attribute.location,
                        format!("`#[prefer]` is for an empty token, but `{key}` has text"),
                    )
                    .help("the longest match wins; on a tie a literal does, and then the earlier declaration")
                });
                if self.options.engine == EngineKind::Lcfrs {
                    attribute_set.reject(&["overlap"], self.diagnostics, attribute_with_lcfrs);
                }
                Token { written: Some(text.written.clone()), ..self.compile_token(key, text, location) }
            }
            Definition::Empty => {
                self.check_empty(declaration, &mut attribute_set);
                Token { written: Some("()".to_owned()), ..new_token(key, Matcher::Empty, location) }
            }
            Definition::Rust(pattern) => {
                new_token(key, self.rust_matcher(declaration, pattern, &mut attribute_set), location)
            }
            Definition::Broken => new_token(key, Matcher::Nothing, location),
        };
        token.is_named = matches!(declaration.name, Name::Ident(_));
        token.action = self.resolve_action(declaration);
        token.no_skip = attribute_set.has_flag("no_skip", self.diagnostics);
        token.is_contextual = attribute_set.has_flag("contextual", self.diagnostics);
        token.overlaps = attribute_set.has_flag("overlap", self.diagnostics);
        token.spacing = self.parse_spacing(&attribute_set);
        token.is_keyword = self.parse_keyword(&token, &mut attribute_set);
        token.is_preferred = attribute_set.has_flag("prefer", self.diagnostics);
        token.display = attribute_set
            .parse_arguments("display", self.diagnostics, |cursor| Ok(cursor.expect_string("a string")?.value));
        token.placeholder = self.parse_placeholder(&mut attribute_set);
        let exceptions = attribute_set.parse_arguments("reserve_keywords", self.diagnostics, |cursor| {
            let mut words = Vec::new();
            if cursor.eat_keyword("except").is_some() {
                while words.is_empty() || !cursor.is_at_end() {
                    words.push(cursor.expect_string("a literal")?);
                }
            }
            Ok(words)
        });
        if let (Matcher::Literal(..), Some(attribute)) = (&token.matcher, attribute_set.get("reserve_keywords")) {
            let diagnostic = Diagnostic::new(
                attribute.location,
                "`#[reserve_keywords]` on a literal would leave it nothing to match",
            );
            self.diagnostics.error(diagnostic.help("put it on the pattern for names"));
        }
        let id = self.add(token, attribute_set);
        self.exceptions.extend(exceptions.map(|words| (id, words)));
        self.tokens.by_key.insert(self.tokens.key(&declaration.name), id);
    }

    fn parse_placeholder(&mut self, attribute_set: &mut AttributeSet) -> Option<Placeholder> {
        if self.options.engine == EngineKind::Lcfrs {
            attribute_set.reject(&["placeholder"], self.diagnostics, attribute_with_lcfrs);
        } else if self.options.bytes {
            attribute_set.reject(&["placeholder"], self.diagnostics, |attribute| {
                Diagnostic::new(
                    attribute.location,
                    "`#[placeholder]` is for repairs, which `#[bytes]` does not support",
                )
            });
        }
        let text = attribute_set
            .parse_arguments("placeholder", self.diagnostics, |cursor| cursor.expect_string("a string"))?;
        Some(Placeholder { pattern_len: text.value.len(), text: text.value, location: text.location })
    }

    fn check_empty(&mut self, declaration: &TokenDeclaration, attribute_set: &mut AttributeSet) {
        let (key, location) = (declaration.name.key(), declaration.name.location());
        attribute_set.reject(
            &[
                "reserve_keywords",
                "no_skip",
                "extend",
                "contextual",
                "overlap",
                "placeholder",
                "adjacent",
                "spaced",
                "keyword",
                "nested",
            ],
            self.diagnostics,
            |attribute| {
                let message = format!("`#[{}]` is for a token with text, but `{key}` is empty", attribute.name);
                Diagnostic::new(attribute.location, message)
                    .help("an empty token takes `when`, `update`, `prefer` and `display`")
            },
        );
        if declaration.ty.is_some() || declaration.label.is_some() || declaration.action.is_some() {
            let message = format!("the empty token `{key}` has no value, so it takes no type, label or action");
            let help = format!("write `token {key} = ();`, and make the value in a rule that uses it");
            self.diagnostics.error(Diagnostic::new(location, message).help(help));
        }
        if self.options.engine == EngineKind::Lcfrs {
            self.diagnostics.error(not_with_lcfrs(location, "an empty token"));
        }
    }

    fn rust_matcher(
        &mut self,
        declaration: &TokenDeclaration,
        pattern: &TokenStream,
        attribute_set: &mut AttributeSet,
    ) -> Matcher {
        let for_lexer = [
            "reserve_keywords",
            "no_skip",
            "extend",
            "when",
            "update",
            "contextual",
            "prefer",
            "overlap",
            "placeholder",
            "adjacent",
            "spaced",
            "keyword",
            "nested",
        ];
        attribute_set.reject(&for_lexer, self.diagnostics, attribute_with_own_lexer);
        if let Name::Text(text) = &declaration.name
            && text.is_pattern
        {
            self.diagnostics.error(pattern_with_own_lexer(text));
        }
        if pattern.to_string() == "()" && !self.token_type_may_be_unit() {
            let diagnostic = not_with_own_lexer(declaration.name.location(), "an empty token");
            self.diagnostics.error(diagnostic.help("let your lexer make a token with an empty span"));
            return Matcher::Nothing;
        }
        Matcher::Rust(pattern.clone())
    }

    /// Whether the user's token type may be `()`, which makes `()` an ordinary Rust pattern. The type may be an alias,
    /// which only the other patterns can rule out.
    fn token_type_may_be_unit(&self) -> bool {
        let fits_unit = |token: &TokenDeclaration| match &token.definition {
            Definition::Rust(pattern) => ["()", "_"].contains(&pattern.to_string().as_str()),
            _ => true,
        };
        self.options.tokens.as_ref().is_some_and(|ty| ty.to_string().ends_with("()"))
            || self.declarations().all(fits_unit)
    }

    fn resolve_action(&mut self, declaration: &TokenDeclaration) -> Option<TokenAction> {
        let TokenDeclaration { name, ty, label, action, definition, .. } = declaration;
        let key = name.key();
        let example = match definition {
            Definition::Empty => return None,
            Definition::Rust(_) => format!("write `token {key} -> Type = Token::Name(value) {{ value }};`"),
            _ => format!("write `token {key} -> Type = text:r\"…\" {{ text.parse()? }};`"),
        };
        if ty.is_some() && action.is_none() && !matches!(definition, Definition::Broken) {
            let diagnostic = Diagnostic::new(name.location(), format!("the token `{key}` has a type but no action"));
            self.diagnostics.error(diagnostic.help(example));
        } else if ty.is_none() && (action.is_some() || label.is_some()) {
            let diagnostic =
                Diagnostic::new(name.location(), format!("the token `{key}` has a label or an action but no type"));
            self.diagnostics.error(diagnostic.help(example));
        }
        Some(TokenAction { ty: ty.clone()?, label: label.clone(), body: action.clone() })
    }

    pub(super) fn declare_skip(&mut self, SkipDeclaration { attributes, name, text, action }: &SkipDeclaration) {
        if self.options.tokens.is_some() {
            let diagnostic = not_with_own_lexer(text.location, "`skip`");
            return self.diagnostics.error(diagnostic.help("leave out in your lexer what should be skipped"));
        }
        self.check_byte_string(text);
        let attribute_set = classify_attributes(attributes, AttributeTarget::Skip, false, self.diagnostics);
        let mut token = Token { is_skip: true, ..self.compile_token(text.written.clone(), text, text.location) };
        match action {
            Some(action) if self.options.engine == EngineKind::Lcfrs => {
                self.diagnostics.error(not_with_lcfrs(action.body.span().into(), "an action on a skip"));
            }
            _ => token.skip_action = action.clone(),
        }
        let name = name.clone().map(Name::Ident).filter(|name| !self.report_duplicate(name));
        if let Some(name) = &name {
            token = Token {
                name: name.key(),
                written: Some(token.name),
                is_named: true,
                location: name.location(),
                ..token
            };
        }
        let id = self.add(token, attribute_set);
        if let Some(name) = name {
            self.tokens.by_key.insert(name.key(), id);
        }
    }

    fn add(&mut self, mut token: Token, mut attribute_set: AttributeSet) -> TokenId {
        if self.options.engine == EngineKind::Lcfrs && !token.is_empty() {
            attribute_set.reject(&["when", "update"], self.diagnostics, attribute_with_lcfrs);
        }
        token.guard = parse_hook(&attribute_set, "when", self.options, self.diagnostics);
        token.extend = parse_hook(&attribute_set, "extend", self.options, self.diagnostics);
        token.closer = self.parse_closer(&token, &attribute_set);
        token.update = parse_hook(&attribute_set, "update", self.options, self.diagnostics);
        token.rust_attributes = attribute_set.rust_attributes;
        self.tokens.list.push(token)
    }
}
