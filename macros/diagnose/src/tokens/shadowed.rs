//! Reports tokens that the lexer can never select.
//!
//! Only tokens that can come next compete, so two that match the same text are an error only if the winner can come
//! next wherever the loser can. A token with a guard shadows nothing, since the guard may fail. A token with
//! `#[overlap]` neither loses a tie nor makes another token lose it.

use super::line_breaks::report_unskipped_line_breaks;
use super::priorities::{TokenPriorities, find_shortest_text};
use super::swallowed::report_swallowed;
use crate::base::Set;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::grammar::{EngineKind, Grammar, Matcher, TokenId, TokenSet};
use crate::lexer::{Dfa, DfaState};
use crate::lr::{Automaton, ResolvedAction};
use std::cell::OnceCell;

/// Reports shadowed tokens, and tokens that a skip can swallow. Without an `automaton`, tokens are known to compete
/// only under `lcfrs`.
pub fn report_lexer(grammar: &Grammar, dfa: &Dfa, automaton: Option<&Automaton>, diagnostics: &mut Diagnostics) {
    let check = ShadowCheck {
        grammar,
        dfa,
        automaton,
        priorities: TokenPriorities::new(grammar, dfa),
        used: grammar.tokens_in_rules(),
        preferred: grammar.tokens_where(|token| token.is_preferred && !token.has_guard()),
        approximate_contexts: OnceCell::new(),
    };
    for token in check.used.iter() {
        let matches = &check.priorities.matches[token];
        if !matches.is_empty() && matches.iter().all(|state| state.reserved.contains(&token)) {
            diagnostics.error(write_all_reserved_error(grammar, token));
        } else if let Some(winners) = check.find_shadowing_tokens(token) {
            diagnostics.error(check.write_error(token, &winners));
        }
    }
    report_unskipped_line_breaks(grammar, dfa, diagnostics);
    report_swallowed(grammar, dfa, automaton, &check.used, diagnostics);
}

struct ShadowCheck<'a> {
    grammar: &'a Grammar,
    dfa: &'a Dfa,
    automaton: Option<&'a Automaton>,
    priorities: TokenPriorities<'a>,
    /// The tokens that occur in rules.
    used: TokenSet,
    /// The unguarded empty tokens with `#[prefer]`, which beat every token with text.
    preferred: TokenSet,
    /// The automaton's own sets of next tokens. They are supersets of the exact ones, so they can only prove that a
    /// token is not shadowed, which they do cheaply for most.
    approximate_contexts: OnceCell<Vec<TokenSet>>,
}

impl ShadowCheck<'_> {
    /// If `token` never wins, returns the tokens that win instead.
    fn find_shadowing_tokens(&self, token: TokenId) -> Option<Vec<TokenId>> {
        let ties = self.list_superior_sets(token);
        if ties.is_empty() || ties.iter().any(TokenSet::is_empty) {
            return None;
        }
        if self.grammar.options.engine == EngineKind::Lcfrs {
            return find_winners(token, &ties, std::slice::from_ref(&self.used));
        }
        let automaton = self.automaton?;
        find_winners(token, &ties, self.approximate_contexts.get_or_init(|| automaton.next_tokens()))?;
        let mut relevant = self.grammar.empty_token_set();
        for competitors in &ties {
            relevant.union_with(competitors);
        }
        for resolution in automaton.states.iter().flat_map(|state| &state.actions.resolutions) {
            if resolution.action == ResolvedAction::Error {
                relevant.remove(resolution.token);
            }
        }
        relevant.insert(token);
        find_winners(token, &ties, &automaton.exact_next_tokens(self.grammar, &relevant)?)
    }

    /// For each class of text that `token` matches, returns the tokens that beat it on that text.
    fn list_superior_sets(&self, token: TokenId) -> Vec<TokenSet> {
        if self.grammar.tokens[token].is_empty() {
            return vec![self.find_superior_empty_tokens(token)];
        }
        let unreserved = || self.priorities.matches[token].iter().filter(|state| !state.reserved.contains(&token));
        if unreserved().any(|state| state.accepts[0] == token) {
            return vec![self.preferred.clone()];
        }
        let mut seen = Set::default();
        unreserved()
            .map(|state| self.find_superior_on_text(state, token))
            .filter(|competitors| seen.insert(competitors.clone()))
            .collect()
    }

    fn find_superior_empty_tokens(&self, token: TokenId) -> TokenSet {
        let tokens = &self.grammar.tokens;
        let rank = |id: TokenId| (!tokens[id].is_preferred, id);
        let outranks = |&competitor: &TokenId| {
            tokens[competitor].is_empty() && !tokens[competitor].has_guard() && rank(competitor) < rank(token)
        };
        TokenSet::of(tokens.len(), tokens.ids().filter(outranks))
    }

    /// Returns the tokens that beat `token` on a text that leads to `state`, including the preferred empty tokens.
    fn find_superior_on_text(&self, state: &DfaState, token: TokenId) -> TokenSet {
        let mut competitors = self.priorities.find_superior_tokens(state, token, &self.dfa.patterns);
        competitors.union_with(&self.preferred);
        competitors
    }

    fn write_error(&self, token: TokenId, winners: &[TokenId]) -> Diagnostic {
        let tokens = &self.grammar.tokens;
        let cite =
            |&id: &TokenId| format!("`{}` ({})", tokens[id].name, self.grammar.header.format_line(tokens[id].location));
        let mut cited = winners.iter().take(3).map(cite).collect::<Vec<_>>();
        if winners.len() > 3 {
            cited.push("another".to_owned());
        }
        let scope = match self.grammar.options.engine {
            EngineKind::Lcfrs => "under `lcfrs` all tokens compete, and",
            _ => "wherever it can come next,",
        };
        let (cited, name) = (cited.join(" or "), &tokens[token].name);
        let (how, help) = match winners.iter().find(|&&winner| tokens[winner].is_empty()) {
            Some(&empty) => ("is taken first", self.write_help_for_empty_winner(token, empty)),
            None => ("matches the same text", self.write_help_for_text_winner(token, winners)),
        };
        let message = format!("the token `{name}` can never win: {scope} {cited} {how}");
        let diagnostic = Diagnostic::new(tokens[token].location, message).help(help);
        if !self.may_overlap(token, winners) {
            return diagnostic;
        }
        diagnostic.help(format!("or write `#[overlap]` before `{name}`: such text is then both, and the rules decide"))
    }

    /// Whether `#[overlap]` on `token` would be a valid fix.
    fn may_overlap(&self, token: TokenId, winners: &[TokenId]) -> bool {
        let is_plain = |&id: &TokenId| {
            let token = &self.grammar.tokens[id];
            !token.is_empty() && token.update.is_none() && !token.is_extended()
        };
        // Only a declared token can have an attribute.
        let is_declared = self.grammar.tokens[token].written.is_some();
        self.grammar.options.engine != EngineKind::Lcfrs
            && is_declared
            && is_plain(&token)
            && winners.iter().all(is_plain)
    }

    fn write_help_for_empty_winner(&self, token: TokenId, winner: TokenId) -> String {
        let (token, winner) = (&self.grammar.tokens[token], &self.grammar.tokens[winner]);
        let name = &winner.name;
        if winner.is_preferred && !token.is_preferred {
            format!("`{name}` has `#[prefer]` and no guard; give it a `#[when]`")
        } else {
            format!("among empty tokens the earlier declaration wins; give `{name}` a `#[when]`")
        }
    }

    fn write_help_for_text_winner(&self, token: TokenId, winners: &[TokenId]) -> String {
        let tokens = &self.grammar.tokens;
        let is_literal = |id: TokenId| matches!(tokens[id].matcher, Matcher::Literal(..));
        let (name, winner) = (&tokens[token].name, &tokens[winners[0]].name);
        if is_literal(token) {
            return format!("on a tie the earlier literal wins; use `{winner}` in both places");
        }
        if winners.iter().any(|&winner| is_literal(winner)) {
            return format!("on a tie a literal beats a pattern; remove `{name}`, or let it match something else");
        }
        if self.priorities.matches[winners[0]].iter().all(|state| state.accepts.contains(&token)) {
            return format!(
                "on a tie the earlier pattern wins; use one token for `{name}` and `{winner}`, or make the two differ"
            );
        }
        let shared = find_shortest_text(self.grammar, self.dfa, &|state| {
            [token, winners[0]].iter().all(|it| self.dfa.states[state].accepts.contains(it))
        });
        format!(
            "on a tie the earlier pattern wins; if you declare `{name}` first, text that both match, such as {shared}, \
             is no longer `{winner}` there, and inputs that need it to be are lost\n\
             help: to keep those inputs, declare `{name}` first and also write `({winner} | {name})` for `{winner}`"
        )
    }
}

/// Returns the winning tokens if `token` loses each of `ties` in each of the `contexts` that contain it.
fn find_winners(token: TokenId, ties: &[TokenSet], contexts: &[TokenSet]) -> Option<Vec<TokenId>> {
    let mut winners = Vec::new();
    for context in contexts.iter().filter(|context| context.contains(token)) {
        for competitors in ties {
            winners.push(competitors.intersection(context).iter().next()?);
        }
    }
    winners.sort();
    winners.dedup();
    (!winners.is_empty()).then_some(winners)
}

fn write_all_reserved_error(grammar: &Grammar, token: TokenId) -> Diagnostic {
    let token = &grammar.tokens[token];
    let message = format!("the token `{}` can never win: all that it matches is a reserved keyword", token.name);
    Diagnostic::new(token.location, message).help("remove `#[reserve_keywords]`, or list some keywords after `except`")
}
