//! Replaces rules that only choose among tokens by tokens with `#[overlap]`.
//!
//! The attribute alone removes no conflict, since it changes no rule. But `name = NAME | "match"` may have to be
//! reduced before the parser knows that a name is there, whereas an overlapping token needs no reduction.

use super::inline::{self, Inlining};
use crate::grammar::{AlternativeId, Expr, Grammar, Matcher, RuleId, Symbol, Token, TokenId};
use crate::lexer::{Dfa, union};

/// A fix that changes more rules than this, or needs a pattern longer than `MAX_PATTERN` bytes, is not suggested.
const MAX_RULES: usize = 6;
const MAX_PATTERN: usize = 100;

/// A rule, and the name of the token that replaces it in the alternatives `users`.
pub struct TokenClass {
    pub rule: RuleId,
    pub users: Vec<AlternativeId>,
    pub token: String,
    pub origin: TokenSource,
}

pub enum TokenSource {
    /// The token is the rule's only member.
    SoleMember,
    /// The token is the pattern that also matches the rule's keywords. It must stop reserving the listed ones.
    Identifier(Vec<TokenId>),
    /// The token must be declared, with this pattern.
    New(String),
}

/// Returns the classes for `rules` and the rules that they use, and the changed grammar. `None` unless each only
/// chooses among tokens.
pub fn propose(grammar: &Grammar, rules: &[RuleId]) -> Option<(Vec<TokenClass>, Grammar)> {
    let (mut all, mut members) = (Vec::new(), Vec::new());
    for &rule in rules {
        collect_members(grammar, rule, &mut all)?;
    }
    all.sort();
    all.dedup();
    for &rule in &all {
        members.push(collect_members(grammar, rule, &mut Vec::new())?);
    }
    if all.len() > MAX_RULES || members.iter().all(|members| members.len() == 1) {
        return None;
    }
    let dfa = Dfa::new(grammar).ok()?;
    let (mut changed, mut classes, mut inlinings) = (grammar.clone(), Vec::new(), Vec::new());
    for (&rule, members) in all.iter().zip(&members) {
        let mut users = inline::find_users(grammar, rule);
        users.retain(|&user| !all.contains(&grammar.alternatives[user].rule));
        if users.is_empty() {
            continue;
        }
        let (token, origin) = match (&members[..], find_identifier(grammar, &dfa, members)) {
            (&[only], _) => (only, TokenSource::SoleMember),
            (_, Some(identifier)) => (
                identifier,
                TokenSource::Identifier(overlap_keywords(&mut changed.tokens[identifier], identifier, members)),
            ),
            (_, None) => declare_union(&mut changed, rule, members)?,
        };
        classes.push(TokenClass { rule, users: users.clone(), token: changed.tokens[token].name.clone(), origin });
        inlinings.push(Inlining { rule, replacement: Some(Expr::Symbol(Symbol::Token(token))), users });
    }
    Some((classes, inline::apply(&changed, &inlinings)?))
}

/// Returns the tokens that `rule` chooses among. Appends `rule` and the rules below it to `seen`.
fn collect_members(grammar: &Grammar, rule: RuleId, seen: &mut Vec<RuleId>) -> Option<Vec<TokenId>> {
    let (first, mut members) = (seen.len(), Vec::new());
    seen.push(rule);
    let mut next = first;
    while let Some(&rule) = seen.get(next) {
        next += 1;
        if grammar.entries.contains(&rule) || grammar.rules[rule].is_instance() {
            return None;
        }
        let alternatives = grammar.rules[rule].alternatives.iter().map(|&id| &grammar.alternatives[id]);
        let mut choices = alternatives.rev().map(|alternative| &alternative.items).collect::<Vec<_>>();
        while let Some(items) = choices.pop() {
            let [item] = &items[..] else { return None };
            match &item.expr {
                Expr::Group(inner) => choices.extend(inner.iter().rev()),
                // One token cannot have the levels of several.
                Expr::Symbol(Symbol::Token(token)) if grammar.tokens[*token].level.is_some() => return None,
                Expr::Symbol(Symbol::Token(token)) if !members.contains(token) => members.push(*token),
                Expr::Symbol(Symbol::Rule(inner)) if !seen[first..].contains(inner) => seen.push(*inner),
                Expr::Symbol(_) => {}
                _ => return None,
            }
        }
    }
    Some(members)
}

/// Returns the declared pattern that matches all other `members`, if those are literals.
fn find_identifier(grammar: &Grammar, dfa: &Dfa, members: &[TokenId]) -> Option<TokenId> {
    let identifier =
        *members.iter().find(|&&member| dfa.patterns.contains(member) && grammar.tokens[member].is_named)?;
    let is_keyword = |&member: &TokenId| {
        let mut ends = dfa.states.iter().filter(|state| state.accepts.contains(&member));
        matches!(grammar.tokens[member].matcher, Matcher::Literal(..))
            && ends.all(|end| end.accepts.contains(&identifier))
    };
    members.iter().filter(|&&member| member != identifier).all(is_keyword).then_some(identifier)
}

/// Makes `token` overlap the other `members`. Returns those that it reserved before.
fn overlap_keywords(token: &mut Token, id: TokenId, members: &[TokenId]) -> Vec<TokenId> {
    token.overlaps = true;
    let Some(excepted) = &mut token.reserves_except else { return Vec::new() };
    let reserved =
        members.iter().copied().filter(|member| *member != id && !excepted.contains(member)).collect::<Vec<_>>();
    excepted.extend(&reserved);
    reserved
}

/// Adds to `grammar` an overlapping token, named after `rule`, that matches any of `members`.
fn declare_union(grammar: &mut Grammar, rule: RuleId, members: &[TokenId]) -> Option<(TokenId, TokenSource)> {
    let (matcher, pattern) = union(grammar, members).filter(|(_, pattern)| pattern.len() <= MAX_PATTERN)?;
    let mut name = grammar.rules[rule].name.to_uppercase();
    while grammar.tokens.iter().any(|it| it.name == name) || grammar.rules.iter().any(|it| it.name == name) {
        name += "_TOKEN";
    }
    let (written, plain) = (Some(format!("r\"{pattern}\"")), grammar.tokens[members[0]].clone());
    let token = Token { name, matcher, written, is_named: true, overlaps: true, ..plain };
    Some((grammar.tokens.push(token), TokenSource::New(pattern)))
}
