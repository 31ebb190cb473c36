//! Writes the `help:` lines of a conflict's error. Each says what to change in the grammar.

use super::ordered::predict_ordered_choice;
use crate::fix::juxtaposition::Juxtaposition;
use crate::fix::{Duplicate, GrammarChange, Inlining, LevelLine, PrecedenceBlock, TokenClass, TokenSource};
use crate::grammar::{AlternativeId, EngineKind};
use crate::lr::Sym;
use crate::message::finding::{Classification, Finding};
use crate::message::writer::{CompetingActions, MessageWriter};
use crate::search::counterexample::Counterexample;

/// A precedence block with more levels than this is shown only around its changes.
const MAX_LEVELS_SHOWN: usize = 10;

impl MessageWriter<'_> {
    pub(super) fn write_helps(&self, finding: &Finding, point: &CompetingActions) -> Vec<String> {
        let (classification, fix) = (&finding.classification, finding.fix.as_ref());
        let mut helps = match fix.map(|fix| &fix.change) {
            Some(GrammarChange::Precedence(precedence, kept)) => vec![self.suggest_precedence(precedence, *kept)],
            Some(GrammarChange::Inline(groups, classes)) if groups.is_empty() => {
                vec![self.suggest_token_classes(classes)]
            }
            Some(GrammarChange::Inline(groups, classes)) if classes.is_empty() => vec![self.suggest_inlinings(groups)],
            Some(GrammarChange::Inline(groups, classes)) => {
                vec![self.suggest_inlinings(groups), format!("or {}", self.suggest_token_classes(classes))]
            }
            Some(GrammarChange::InlineOperators(inlinings)) => {
                vec![format!(
                    "an alternative takes its level only from its own tokens; {}",
                    self.list_inlinings(inlinings)
                )]
            }
            Some(GrammarChange::Remove(duplicate)) => vec![self.suggest_removal(duplicate)],
            None => Vec::new(),
        };
        if fix.is_some_and(|fix| fix.needs_default_engine) {
            let own = self.grammar.options.engine.name();
            helps.push(format!("also write `#[engine(lr)]`, since `{own}` is too weak for the result"));
        }
        let cited = |id: Option<AlternativeId>| {
            id.map(|id| (self.grammar.alternatives[id].rule, self.grammar.format_alternative(id)))
        };
        let is_identical =
            point.is_reduce_reduce && point.reduced != point.other && cited(point.reduced) == cited(point.other);
        let general = "write `#[engine(gll)]` on the module";
        let also_ordered = "add `#[ordered]` there too";
        match (classification, fix) {
            (Classification::NeedsEngine(EngineKind::Lr, _), _) => {
                helps.push("write `#[engine(lr)]`, which is the default".to_owned())
            }
            (Classification::NeedsEngine(engine, _), _) => {
                helps.push(format!("write `#[engine({})]`, or remove the attribute to get the default", engine.name()));
            }
            (Classification::Ambiguous(_), Some(fix)) if matches!(fix.change, GrammarChange::Remove(_)) => {}
            (Classification::Ambiguous(example), Some(_)) => {
                helps.push(
                    self.suggest_ordered("or write `#[engine(gll)]` and `#[ordered]` on the module", Some(example)),
                );
            }
            (Classification::Ambiguous(example), None) if finding.tie.is_some() => {
                helps.push("change the tokens or the rules so that only one of the derivations matches".to_owned());
                helps.push(format!("or {general}, which keeps both"));
                helps.push(self.suggest_ordered(also_ordered, Some(example)));
            }
            (Classification::Ambiguous(_), None) if is_identical => {
                helps.push("the two match the same inputs: change one of them".to_owned())
            }
            (Classification::Ambiguous(example), None) => {
                let change = "change the rules so that only one of the derivations matches";
                helps.push(self.suggest_narrower_operand(example).unwrap_or_else(|| change.to_owned()));
                helps.push(format!(
                    "or {general}, which keeps both{}",
                    self.suggest_preference(example).unwrap_or_default()
                ));
                helps.push(self.suggest_ordered(also_ordered, Some(example)));
            }
            (_, Some(_)) => helps.push(format!("or {general}, which looks as far ahead as it needs")),
            (_, None) => {
                helps.push(format!("{general}, which looks as far ahead as it needs"));
                if matches!(classification, Classification::Undecided(_)) {
                    helps.push(self.suggest_ordered(also_ordered, None));
                }
                if point.is_reduce_reduce {
                    helps.push("or match both with one rule, and tell them apart in a later action".to_owned());
                }
            }
        }
        helps
    }

    /// Completes `advice` with the effect of `#[ordered]` on `example`.
    fn suggest_ordered(&self, advice: &str, example: Option<&Counterexample>) -> String {
        let outcome =
            match example.and_then(|example| predict_ordered_choice(self.grammar, &self.automaton.bnf, example)) {
                Some(0) => "; here derivation 1 beats derivation 2",
                Some(_) => "; here derivation 2 beats derivation 1",
                None => "",
            };
        format!("{advice}, and no input has more than one tree{outcome}")
    }

    fn suggest_removal(&self, duplicate: &Duplicate) -> String {
        let (copy, original) = (self.cite(Some(duplicate.copy)), self.cite(Some(duplicate.original)));
        if duplicate.is_list_of_one {
            format!("remove {copy}: it repeats {original} where the list is empty")
        } else {
            format!("remove {copy}: it is written twice")
        }
    }

    /// Suggests a fix for a token that can both follow an operand and start the next, as `"-"` can in `f - x`.
    fn suggest_narrower_operand(&self, example: &Counterexample) -> Option<String> {
        let bnf = &self.automaton.bnf;
        let [first, second] = example.derivations.each_ref().map(|derivation| &bnf.productions[derivation.top]);
        [(first, second), (second, first)].into_iter().find_map(|(adjacent, operation)| {
            let [Sym::Nonterminal(_), Sym::Token(token), ..] = operation.rhs[..] else { return None };
            if Juxtaposition::at(bnf, adjacent, token) != Some(Juxtaposition::Adjacent) {
                return None;
            }
            let (cited, token) = (self.cite(Some(adjacent.role.alternative()?)), &self.grammar.tokens[token].name);
            Some(format!("give the second part of {cited} a rule of its own that cannot start with `{token}`"))
        })
    }

    /// Suggests `#[prefer]`, which applies only if the derivations are two alternatives of one rule over the same span.
    fn suggest_preference(&self, example: &Counterexample) -> Option<String> {
        let [first, second] = example.top_alternatives(&self.automaton.bnf);
        let formatted = self.cite(first.filter(|_| first != second).map(Some)?);
        Some(format!("; `#[prefer]` on {formatted} then chooses derivation 1"))
    }

    /// Prints the new block. `kept` is the index of the derivation that it selects.
    fn suggest_precedence(&self, precedence: &PrecedenceBlock, kept: Option<usize>) -> String {
        let lines = &precedence.lines;
        let mut text = match self.grammar.levels.is_empty() {
            true => "add this block".to_owned(),
            false => "change the precedence block to this".to_owned(),
        };
        text += &kept.map_or(String::new(), |kept| format!(", which chooses derivation {}", kept + 1));
        text += if lines.len() > 1 { "; later lines bind tighter, so check their order" } else { "" };
        text += "\n  precedence {";
        let is_near = |index: usize| {
            lines[index.saturating_sub(1)..].iter().take(3 - usize::from(index == 0)).any(|it| it.is_changed)
        };
        for (index, LevelLine { level, old, is_changed, .. }) in lines.iter().enumerate() {
            let remark = match (old, is_changed) {
                (None, _) if !self.grammar.levels.is_empty() => " // new",
                (Some(_), true) => " // changed",
                _ => "",
            };
            if lines.len() <= MAX_LEVELS_SHOWN || is_near(index) {
                text += &format!("\n      {};{remark}", level.format());
            } else if index == 0 || is_near(index - 1) {
                text += "\n      // … as before";
            }
        }
        text += "\n  }";
        for (alternative, name) in &precedence.prec_attributes {
            let (formatted, line) = (self.format_alternative(*alternative), self.grammar.format_line(*alternative));
            text += &format!("\nand write `#[prec({name})]` before `{formatted}` on {line}");
        }
        if precedence.has_operator_rule {
            text += "\nnote: operators in a rule of their own share one level; in a group, as in `a (\"+\" | \"*\") a`, each has its own";
        }
        text
    }

    fn suggest_token_classes(&self, classes: &[TokenClass]) -> String {
        let mut text = "let one text be several tokens, so that no rule has to choose among them; write".to_owned();
        for TokenClass { rule, users, token, origin } in classes {
            text += "\n  ";
            match origin {
                TokenSource::SoleMember => {}
                TokenSource::Identifier(reserved) => {
                    text += &format!("`#[overlap]` before `token {token}`, ");
                    let names = reserved.iter().map(|&it| self.grammar.tokens[it].name.as_str()).collect::<Vec<_>>();
                    if !names.is_empty() {
                        text += &format!("`except {}` in its `#[reserve_keywords]`, ", names.join(" "));
                    }
                    text += "and ";
                }
                TokenSource::New(pattern) => text += &format!("`#[overlap] token {token} = r\"{pattern}\";`, and "),
            }
            text += &format!(
                "`{token}` for `{}` on {}",
                self.grammar.rules[*rule].name,
                self.format_lines(users.iter().copied())
            );
        }
        text
    }

    fn suggest_inlinings(&self, inlinings: &[Inlining]) -> String {
        format!(
            "a rule must be recognised as soon as it ends, but its items can wait; {}",
            self.list_inlinings(inlinings)
        )
    }

    fn list_inlinings(&self, inlinings: &[Inlining]) -> String {
        let mut lines = Vec::new();
        for Inlining { rule, replacement, users } in inlinings {
            let rule = &self.grammar.rules[*rule];
            let line = match replacement.as_ref().map(|replacement| self.grammar.format_expr(replacement)) {
                Some(text) => {
                    format!("`{text}` in place of `{}` on {}", rule.name, self.format_lines(users.iter().copied()))
                }
                None => format!(
                    "`#[inline]` on `{}`, {}",
                    rule.ident,
                    self.grammar.header.format_line(rule.ident.span().into())
                ),
            };
            if !lines.contains(&line) {
                lines.push(line);
            }
        }
        format!("write\n  {}", lines.join("\n  "))
    }
}
