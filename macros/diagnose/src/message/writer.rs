//! Writes the error for a conflict. The text names the user's rules, tokens and lines, and no state of the automaton.

use crate::causes::ConflictCause;
use crate::diagnostic::Diagnostic;
use crate::fix::GrammarChange;
use crate::grammar::{AlternativeId, EngineKind, Grammar, Rule, TokenId};
use crate::lr::{Automaton, ProductionId};
use crate::message::finding::{Classification, Finding};
use crate::search::counterexample::{Counterexample, Derivation, TreeEvent};

/// The most tokens that the first line quotes.
const MAX_QUOTED: usize = 12;
/// A quoted alternative is truncated after about this many characters.
const MAX_CITED: usize = 72;
const MAX_LINES_LISTED: usize = 8;

/// Formats the parts of a conflict's message.
pub struct MessageWriter<'a> {
    pub grammar: &'a Grammar,
    pub automaton: &'a Automaton,
}

/// The alternatives of the two conflicting actions. `None` stands for the accept action.
pub struct CompetingActions {
    pub reduced: Option<AlternativeId>,
    pub other: Option<AlternativeId>,
    pub is_reduce_reduce: bool,
}

impl MessageWriter<'_> {
    /// Returns the error for `finding`. `unreported` are the causes that get no error of their own.
    pub fn write_diagnostic(&self, finding: &Finding, unreported: &[ConflictCause]) -> Diagnostic {
        let Finding { cause, classification, fix, tie } = finding;
        let (example, fix) = (classification.example(), fix.as_ref());
        let actions = self.find_competing_actions(cause, example);
        let mut lines = vec![self.write_headline(cause, classification, example, &actions)];
        if let Some(tie) = tie {
            let link = if matches!(classification, Classification::Ambiguous(_)) { ", since" } else { ";" };
            lines[0] += &format!("{link} {tie}");
        }
        let reduced = actions.reduced.map_or("is complete".to_owned(), |id| format!("ends {}", self.cite(Some(id))));
        let other = match actions.is_reduce_reduce {
            true if tie.is_some() && actions.other == actions.reduced => "ends it with other children".to_owned(),
            true => format!("ends {}", self.cite(actions.other)),
            false if tie.is_none() && actions.other == actions.reduced => "continues".to_owned(),
            false => format!("continues with {}", self.cite(actions.other)),
        };
        let kind = if actions.is_reduce_reduce { "reduce/reduce" } else { "shift/reduce" };
        if let Some(example) = example {
            let [first, second] = self.format_derivations(example);
            let noun = if matches!(classification, Classification::Ambiguous(_)) { "derivation" } else { "input" };
            lines.extend([format!("  {noun} 1: {first}"), format!("  {noun} 2: {second}")]);
            lines.extend([format!("{kind} conflict at the •: {noun} 1 {reduced}"), format!("but {noun} 2 {other}")]);
        } else {
            lines.extend([format!("{kind} conflict: one derivation {reduced}"), format!("but another {other}")]);
        }
        lines.extend(self.explain_classification(classification).map(|reason| format!("note: {reason}")));
        let mut involved = cause.conflicts.iter().flat_map(|it| it.alternatives(self.automaton)).collect::<Vec<_>>();
        let line = |id: Option<AlternativeId>| id.map(|id| self.grammar.format_line(id));
        involved.retain(|&it| line(it) != line(actions.reduced) && line(it) != line(actions.other));
        if involved.iter().any(Option::is_some) {
            lines.push(format!("note: the same cause affects {}", self.format_lines(involved.into_iter().flatten())));
        }
        if !unreported.is_empty() {
            let locations = self.format_lines(unreported.iter().map(|cause| cause.primary));
            lines.push(format!("note: more conflicts, on {locations}, will be shown once these are fixed"));
        }
        let blamed = match fix.map(|fix| &fix.change) {
            Some(GrammarChange::Remove(duplicate)) => Some(duplicate.copy),
            _ => [actions.reduced, actions.other].contains(&Some(cause.primary)).then_some(cause.primary),
        };
        let location = self.grammar.alternatives[blamed.or(actions.reduced).unwrap_or(cause.primary)].location;
        self.write_helps(finding, &actions)
            .into_iter()
            .fold(Diagnostic::new(location, lines.join("\n")), Diagnostic::help)
    }

    fn find_competing_actions(&self, cause: &ConflictCause, example: Option<&Counterexample>) -> CompetingActions {
        let alternative = |production: ProductionId| self.automaton.bnf.productions[production].role.alternative();
        let Some(Counterexample { derivations: [first, second] }) = example else {
            let [reduced, other] = cause.conflicts[0].alternatives(self.automaton);
            return CompetingActions { reduced, other, is_reduce_reduce: cause.conflicts[0].competitor.is_some() };
        };
        let is_reduce_reduce = second.reduces_at_conflict();
        CompetingActions {
            reduced: alternative(first.production),
            other: alternative(second.production),
            is_reduce_reduce,
        }
    }

    fn write_headline(
        &self,
        cause: &ConflictCause,
        classification: &Classification,
        example: Option<&Counterexample>,
        actions: &CompetingActions,
    ) -> String {
        let rule = |id: Option<AlternativeId>| {
            &self.grammar.rules[self.grammar.alternatives[id.unwrap_or(cause.primary)].rule].name
        };
        let (reduced, other) = (rule(actions.reduced), rule(actions.other));
        let question = match actions.is_reduce_reduce {
            _ if actions.reduced.is_none() => "whether the input has ended".to_owned(),
            true if reduced == other => format!("which alternative of `{reduced}` has ended"),
            true => format!("whether `{reduced}` or `{other}` has ended"),
            false if actions.reduced.is_some_and(|id| self.grammar.format_alternative(id) == "()") => {
                format!("whether an empty `{reduced}` occurs here")
            }
            false => format!("whether `{reduced}` has ended"),
        };
        let (input, position) =
            example.map_or((Vec::new(), 0), |it| (it.derivations[0].tokens(), it.derivations[0].conflict_position()));
        let prefix = match position {
            _ if example.is_none() => String::new(),
            0 => "at the start, ".to_owned(),
            1..=MAX_QUOTED => format!("after `{}`, ", self.format_tokens(&input[..position])),
            _ => format!("after `… {}`, ", self.format_tokens(&input[position - MAX_QUOTED / 2..position])),
        };
        let next = example.map_or(cause.conflicts[0].token, |_| input.get(position).copied().unwrap_or(TokenId::END));
        let next = if next == TokenId::END {
            "the end of input".to_owned()
        } else {
            format!("`{}`", self.format_tokens(&[next]))
        };
        match classification {
            Classification::Ambiguous(_) => match input.len() {
                0 => "ambiguous grammar: the empty input has two derivations".to_owned(),
                1..=MAX_QUOTED => format!("ambiguous grammar: `{}` has two derivations", self.format_tokens(&input)),
                _ => format!(
                    "ambiguous grammar: one input has two derivations, which differ on {question} before {next}"
                ),
            },
            Classification::NeedsLookahead(_) => {
                format!("the grammar needs more lookahead: {prefix}seeing {next} does not tell {question}")
            }
            Classification::Undecided(_) => format!(
                "the grammar needs more lookahead, or may be ambiguous: {prefix}seeing {next} does not tell {question}"
            ),
            Classification::NeedsEngine(stronger, _) => {
                let (own, stronger) = (self.grammar.options.engine.name(), stronger.name());
                format!(
                    "the engine `{own}` is too weak for this grammar: {prefix}it cannot tell {question}, but `{stronger}` can"
                )
            }
        }
    }

    fn explain_classification(&self, classification: &Classification) -> Option<&'static str> {
        Some(match (classification, self.grammar.options.engine) {
            (Classification::Ambiguous(_), _) => return None,
            (Classification::NeedsLookahead(_), _) => "the parser must choose there, and sees only one token ahead",
            (Classification::Undecided(_), _) => {
                "the parser must choose there, and sees only one token ahead; a bounded search found no input with \
                 two derivations"
            }
            (_, EngineKind::Lr0) => "`lr0` chooses without looking at the next token",
            (_, EngineKind::Slr) => "`slr` ends a rule before any token that can follow it anywhere in the grammar",
            _ => "`lalr` merges this context with another, in which other tokens follow the same alternatives",
        })
    }

    /// Formats both derivations. Rules show their arguments only if the two would otherwise look equal.
    fn format_derivations(&self, example: &Counterexample) -> [String; 2] {
        let both =
            |name: fn(&Rule) -> String| example.derivations.each_ref().map(|it| self.format_derivation(it, name));
        let plain = both(|rule| crate::syntax::unraw(&rule.ident));
        if plain[0] == plain[1] { both(|rule| rule.name.clone()) } else { plain }
    }

    /// Formats `derivation` as `Tree` displays it, but with brackets only around the rules relevant to the conflict.
    fn format_derivation(&self, derivation: &Derivation, name: fn(&Rule) -> String) -> String {
        let mut text = String::new();
        for event in &derivation.events {
            match *event {
                TreeEvent::Open { production, is_shown: true } => {
                    let alternative = self.automaton.bnf.productions[production].role.alternative();
                    let rule = alternative.map(|id| &self.grammar.rules[self.grammar.alternatives[id].rule]);
                    text.extend(rule.map(|rule| format!(" ({}", name(rule))));
                }
                TreeEvent::Close { is_shown: true, .. } => text.push(')'),
                TreeEvent::Token(token) => text += &format!(" {}", self.grammar.tokens[token].name),
                TreeEvent::ConflictPoint => text += " •",
                _ => {}
            }
        }
        text.trim_start().to_owned()
    }

    fn format_tokens(&self, tokens: &[TokenId]) -> String {
        tokens.iter().map(|&token| self.grammar.tokens[token].name.as_str()).collect::<Vec<_>>().join(" ")
    }

    /// Formats `alternative`, truncated to about `MAX_CITED` characters.
    pub(super) fn format_alternative(&self, alternative: AlternativeId) -> String {
        let formatted = self.grammar.format_alternative(alternative);
        match formatted.match_indices(' ').find(|space| space.0 > MAX_CITED) {
            Some((cut, _)) => format!("{} …", &formatted[..cut]),
            None => formatted,
        }
    }

    /// Formats the alternative `id` with its rule and line.
    pub(super) fn cite(&self, id: Option<AlternativeId>) -> String {
        let Some(id) = id else { return "the whole input".to_owned() };
        let alternative = &self.grammar.alternatives[id];
        let name = &self.grammar.rules[alternative.rule].name;
        format!("`{name} = {}` ({})", self.format_alternative(id), self.grammar.format_line(id))
    }

    /// Lists the lines of `alternatives`, as in "lines 4, 5 and 7".
    pub(super) fn format_lines(&self, alternatives: impl Iterator<Item = AlternativeId>) -> String {
        let mut locations = alternatives.map(|id| self.grammar.alternatives[id].location).collect::<Vec<_>>();
        locations.sort_by_cached_key(|location| (location.first.file(), location.line()));
        let mut words =
            locations.iter().map(|&location| self.grammar.header.format_line_number(location)).collect::<Vec<_>>();
        words.dedup();
        if words.len() > MAX_LINES_LISTED {
            let more = words.split_off(MAX_LINES_LISTED).len();
            words.push(format!("{more} more"));
        }
        match words.split_last() {
            Some((last, others)) if !others.is_empty() => format!("lines {} and {last}", others.join(", ")),
            _ => format!("line {}", words.concat()),
        }
    }
}
