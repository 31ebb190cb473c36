//! Creates tokens for the undeclared literals and patterns in rules, and rejects skips and named patterns used as
//! tokens.

use super::{TokenRegistry, new_token, pattern_with_own_lexer};
use crate::diagnostic::Diagnostic;
use crate::grammar::Matcher;
use crate::syntax::{Declaration, Item, Name, RuleDeclaration, StringLiteral, Term, unraw};
use proc_macro2::Ident;

impl TokenRegistry<'_> {
    pub(super) fn scan_items(&mut self, items: &[Item], rule: &RuleDeclaration) {
        items.iter().for_each(|item| self.scan(&item.term, rule));
    }

    fn scan(&mut self, term: &Term, rule: &RuleDeclaration) {
        match term {
            Term::Name(Name::Ident(ident)) => self.check_name_in_rule(ident, rule),
            Term::Name(name @ Name::Text(text)) => self.add_implicit_token(name, text),
            _ => term.children().into_iter().for_each(|child| self.scan(child, rule)),
        }
    }

    fn add_implicit_token(&mut self, name: &Name, text: &StringLiteral) {
        self.check_byte_string(text);
        let key = self.tokens.key(name);
        if self.tokens.by_key.contains_key(&key) || self.find_declaration(text).is_some() {
            return;
        }
        let spelling = if text.is_pattern { text.written.clone() } else { name.key() };
        let token = if self.options.tokens.is_none() {
            self.compile_token(spelling, text, text.location)
        } else {
            self.diagnostics.error(if text.is_pattern {
                pattern_with_own_lexer(text)
            } else {
                reject_undeclared(text)
            });
            new_token(spelling, Matcher::Nothing, text.location)
        };
        self.tokens.by_key.insert(key, self.tokens.list.push(token));
    }

    /// Rejects `ident` if it names a skip or a named pattern, neither of which is a token.
    fn check_name_in_rule(&mut self, ident: &Ident, rule: &RuleDeclaration) {
        let name = unraw(ident);
        let is_skip = self.skip_names.contains(&name);
        if !is_skip && !self.patterns.contains(&name) || rule.parameters.iter().any(|it| unraw(it) == name) {
            return;
        }
        if is_skip {
            let diagnostic =
                Diagnostic::new(ident.span(), format!("`{name}` is a skip, so it is not allowed in a rule"));
            return self
                .diagnostics
                .error(diagnostic.help("a skip is ignored everywhere; to match this text, declare a token for it"));
        }
        let declares_it = |declaration: &Declaration| match declaration {
            Declaration::Token(token) => token.name.key() == name,
            Declaration::Rule(rule) => unraw(&rule.name) == name,
            _ => false,
        };
        // In the head of a clause, the name is a variable.
        if rule.head.is_none() && !self.source.declarations.iter().any(declares_it) {
            let diagnostic = Diagnostic::new(ident.span(), format!("`{name}` is a pattern, not a token"));
            self.diagnostics.error(diagnostic.help(format!("write r\"(?&{name})\", or declare it with `token`")));
            // A dummy token keeps the name from also being reported as unknown.
            let dummy = self.tokens.list.push(new_token(name.clone(), Matcher::Nothing, ident.span().into()));
            self.tokens.by_key.insert(name, dummy);
        }
    }
}

fn reject_undeclared(text: &StringLiteral) -> Diagnostic {
    Diagnostic::new(text.location, format!("the literal {} is not declared, which `#[tokens]` requires", text.written))
        .help(format!("write `token {} = Token::…;`", text.written))
}
