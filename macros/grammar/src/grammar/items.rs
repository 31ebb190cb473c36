//! Resolves the items of an alternative, and instantiates the rules with parameters that they use.

use super::attributes::not_with_lcfrs;
use super::resolver::Resolver;
use super::{EngineKind, Expr, Item, Label, Marker, Repetition, RuleId, Symbol, TokenId};
use crate::diagnostic::{Diagnostic, Location, find_similar};
use crate::syntax::{self, Name, RuleDeclaration, Term, unraw};
use proc_macro2::Ident;

/// Beyond this many instances, or a name of `MAX_INSTANCE_NAME` bytes, instantiation is assumed not to terminate.
const MAX_INSTANCES: usize = 4_000;
const MAX_INSTANCE_NAME: usize = 600;

impl Resolver<'_> {
    /// Reports duplicate labels, and removes the earlier of each pair so that rustc does not report it again.
    pub fn check_labels(&mut self, items: &mut [Item]) {
        for index in 1..items.len() {
            let Some(Label { name, .. }) = items[index].label.clone().filter(|label| label.name != "_") else {
                continue;
            };
            let is_duplicate = |item: &&mut Item| item.label.as_ref().is_some_and(|label| label.name == name);
            if let Some(earlier) = items[..index].iter_mut().find(is_duplicate) {
                self.diagnostics.error(Diagnostic::new(name.span(), format!("the label `{name}` is used twice")));
                earlier.label = None;
                earlier.picked = false;
            }
        }
    }

    /// `is_top_level` is false inside a group or an argument.
    pub fn resolve_item(&mut self, item: &syntax::Item, is_top_level: bool) -> Item {
        let expr = self.resolve_term(&item.term, item.location, is_top_level);
        // An unknown name may be the label, without its colon.
        if matches!(expr, Expr::Marker(_)) && item.label.is_none() && self.unknown.is_empty() {
            let marker = self.grammar.format_expr(&expr);
            let diagnostic = Diagnostic::new(item.location, format!("`{marker}` needs a label"));
            self.diagnostics.error(diagnostic.help(format!("write `{}:{marker}`", &marker[1..])));
        }
        let is_token = matches!(expr, Expr::Symbol(Symbol::Token(token)) if token != TokenId::ERROR);
        if let Some(name) = item.index.as_ref().filter(|_| !is_token && !matches!(expr, Expr::Unknown)) {
            let help = "the index is that of one edge; if this was meant as an optional part, write `(…)?`";
            self.diagnostics
                .error(Diagnostic::new(name.span(), "only a token can have an index in brackets").help(help));
        }
        let (atom, separator) = match &item.term {
            Term::Optional(inner) => (&**inner, None),
            Term::List { element, separator, .. } => (&**element, separator.as_deref()),
            term => (term, None),
        };
        Item {
            label: item.label.clone(),
            index: item.index.clone(),
            is_parameter: self.names_parameter(atom),
            has_parameter_separator: self.names_parameter(separator.unwrap_or(atom)),
            ..Item::unlabelled(expr, item.location)
        }
    }

    fn names_parameter(&self, term: &Term) -> bool {
        matches!(term, Term::Name(Name::Ident(name)) if self.arguments.iter().any(|argument| argument.0 == unraw(name)))
    }

    fn resolve_term(&mut self, term: &Term, location: Location, is_top_level: bool) -> Expr {
        let result = match term {
            Term::Name(Name::Ident(name)) => self.resolve_reference(name, &[], 1),
            Term::Name(text) => Ok(self.tokens.find(text).map_or(Expr::Unknown, |id| Expr::Symbol(Symbol::Token(id)))),
            Term::Instance(name, arguments) => self.resolve_reference(name, arguments, 1),
            Term::Daughter(name, variables) => self.resolve_reference(name, &[], variables.len()),
            Term::Span | Term::Text if !is_top_level => {
                let diagnostic = Diagnostic::new(
                    location,
                    "`@span` and `@text` are not allowed in a group, a repetition or an argument",
                );
                Err(diagnostic.help("they describe a whole alternative: make this part a rule of its own"))
            }
            Term::Start | Term::End if !is_top_level => {
                let message = "`@start` and `@end` are not allowed in a group, a repetition or an argument";
                Err(Diagnostic::new(location, message)
                    .help("make this part a rule of its own, which may be `#[inline]`"))
            }
            Term::Start | Term::End if self.grammar.options.engine == EngineKind::Lcfrs => {
                Err(not_with_lcfrs(location, "`@start` or `@end`"))
            }
            Term::Text if self.grammar.options.tokens.is_some() => {
                Err(Diagnostic::new(location, "`@text` is not available with `#[tokens]`")
                    .help("use `@span`, and slice your source"))
            }
            Term::Span => Ok(Expr::Marker(Marker::Span)),
            Term::Text => Ok(Expr::Marker(Marker::Text)),
            Term::Start => Ok(Expr::Marker(Marker::Start)),
            Term::End => Ok(Expr::Marker(Marker::End)),
            Term::Error => Ok(Expr::Symbol(Symbol::Token(TokenId::ERROR))),
            Term::Group(choices) => {
                Ok(Expr::Group(choices.iter().map(|choice| self.resolve_choice(choice)).collect::<Vec<_>>()))
            }
            Term::Optional(inner) => Ok(Expr::Optional(Box::new(self.resolve_term(inner, location, false)))),
            Term::List { element, separator, may_be_empty } => Ok(Expr::List(Box::new(Repetition {
                element: self.resolve_term(element, location, false),
                separator: separator.as_ref().map(|separator| self.resolve_term(separator, location, false)),
                may_be_empty: *may_be_empty,
            }))),
        };
        self.diagnostics.check(result).unwrap_or(Expr::Unknown)
    }

    fn resolve_choice(&mut self, written: &[syntax::Item]) -> Vec<Item> {
        let mut items = written.iter().map(|item| self.resolve_item(item, false)).collect::<Vec<_>>();
        self.pick(&mut items, &written.iter().map(|item| &item.term).collect::<Vec<_>>(), true);
        self.check_labels(&mut items);
        items
    }

    fn resolve_reference(
        &mut self,
        ident: &Ident,
        arguments: &[syntax::Item],
        components: usize,
    ) -> Result<Expr, Diagnostic> {
        let name = unraw(ident);
        let reject = |message: String| Diagnostic::new(ident.span(), message);
        let parameter = self.arguments.iter().find(|argument| argument.0 == name).map(|argument| argument.1.clone());
        let token = self.tokens.by_key.get(&name).map(|&token| Expr::Symbol(Symbol::Token(token)));
        if let Some(expr) = parameter.or(token) {
            return if arguments.is_empty() { Ok(expr) } else { Err(reject(format!("`{name}` takes no arguments"))) };
        }
        let Some(&declaration) = self.declared.get(&name).and_then(|group| group.first()) else {
            return self.report_unknown_name(ident);
        };
        let (expected, given) = (declaration.parameters.len(), arguments.len());
        if expected != given {
            let plural = if expected == 1 { "" } else { "s" };
            let diagnostic = reject(format!("`{name}` takes {expected} argument{plural}, but has {given} here"));
            return if declaration.broken { Ok(Expr::Unknown) } else { Err(diagnostic) };
        }
        let expected = declaration.head.as_ref().map_or(1, Vec::len);
        if expected != components && !declaration.broken {
            let plural = if expected == 1 { "" } else { "s" };
            return Err(reject(format!(
                "`{name}` has {expected} component{plural}, but is used with {components} here"
            )));
        }
        let rule =
            if given == 0 { self.instances[&name] } else { self.resolve_instance(ident, declaration, arguments)? };
        Ok(Expr::Symbol(Symbol::Rule(rule)))
    }

    fn resolve_instance(
        &mut self,
        ident: &Ident,
        template: &RuleDeclaration,
        written: &[syntax::Item],
    ) -> Result<RuleId, Diagnostic> {
        if let Some(label) = written.iter().find_map(|item| item.label.as_ref()) {
            return Err(Diagnostic::new(label.name.span(), "an argument cannot have a label"));
        }
        if let Some(name) = written.iter().find_map(|item| item.index.as_ref()) {
            let diagnostic = Diagnostic::new(name.span(), "an argument cannot have an index in brackets");
            return Err(diagnostic.help("write the brackets after the parameter, in the rule itself"));
        }
        let exprs = written.iter().map(|item| self.resolve_item(item, false).expr).collect::<Vec<_>>();
        // Formatting reads the tokens from the grammar, which receives them only in `finish`.
        std::mem::swap(&mut self.grammar.tokens, &mut self.tokens.list);
        let formatted = exprs.iter().map(|expr| self.grammar.format_with_labels(expr)).collect::<Vec<_>>();
        std::mem::swap(&mut self.grammar.tokens, &mut self.tokens.list);
        let name = format!("{}<{}>", unraw(ident), formatted.join(", "));
        if let Some(&known) = self.instances.get(&name) {
            return Ok(known);
        }
        let is_nested = !self.arguments.is_empty();
        let too_many = self.instances.len() > self.declared.len() + MAX_INSTANCES;
        if is_nested && (too_many || name.len() > MAX_INSTANCE_NAME || name.matches(['<', '(']).count() > 48) {
            let diagnostic =
                Diagnostic::new(template.name.span(), format!("the rule `{}` expands infinitely", template.name));
            return Err(diagnostic.help("it uses itself with larger arguments; pass the parameters on unchanged"));
        }
        let arguments = template.parameters.iter().map(unraw).zip(exprs).collect::<Vec<_>>();
        Ok(self.instantiate(unraw(ident), name, arguments))
    }

    fn report_unknown_name(&mut self, ident: &Ident) -> Result<Expr, Diagnostic> {
        let name = unraw(ident);
        // An unknown name is reported once, however often it is used.
        if !self.unknown.insert(name.clone()) {
            return Ok(Expr::Unknown);
        }
        if name == "skip" || name == "precedence" {
            return Err(Diagnostic::new(ident.span(), format!("missing `;` before `{name}`")));
        }
        let diagnostic = Diagnostic::new(ident.span(), format!("there is no rule or token named `{name}`"));
        let removed = self.source.header.explain_configured_out(|removed| unraw(&removed.name) == name);
        if let Some(help) = removed.or_else(|| syntax::suggest_for_builtin(&name)) {
            return Err(diagnostic.help(help));
        }
        let parameters = self.arguments.iter().map(|argument| &argument.0);
        let tokens = self.tokens.by_key.keys().filter(|key| !key.ends_with('"'));
        Err(match find_similar(&name, self.declared.keys().chain(tokens).chain(parameters).map(String::as_str)) {
            Some(other) => diagnostic.help(format!("did you mean `{other}`?")),
            None => diagnostic.help(format!("define it, or write \"{name}\" to match that text")),
        })
    }
}
