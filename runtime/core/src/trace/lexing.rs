//! Writes how the lexer has selected a token.

use super::writer::TraceWriter;
use crate::error::excerpt;
use crate::input::{Candidate, CandidateOutcome, Selection};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use boxwood_tables::TokenId;
use boxwood_tables::selection::TokenTraits;
use core::ops::Range;

/// What the lexer has done for one token, or up to an error.
pub struct TokenRecord {
    /// One for each skip before the token, and then its own. Empty under `#[tokens]`.
    pub selections: Vec<Selection>,
    /// `None` at an error.
    pub shifted: Option<TokenId>,
    pub span: Range<usize>,
}

/// Writes a heading and the candidates for the token, and for each skip before it that is more than plain white space.
#[inline]
pub fn write_token(writer: &mut TraceWriter, TokenRecord { selections, shifted, span }: &TokenRecord) {
    let Some(content) = writer.content else {
        let name = shifted.map_or("no token", |token| writer.grammar.token_name(token));
        return writer.write_line(format_args!("{span:?}: {name}"));
    };
    for (index, selection @ Selection { start, candidates }) in selections.iter().enumerate() {
        let heading = match (selections.get(index + 1), *shifted) {
            (Some(next), _) => {
                let text = content.part(*start..next.start);
                let match_count = candidates.iter().filter(|candidate| candidate.end > *start).count();
                // After an empty token, the lexer reads the same skips again.
                if *start < writer.last_start || match_count == 1 && text.bytes().trim_ascii().is_empty() {
                    continue;
                }
                format!("skip {}", excerpt(text))
            }
            (None, Some(token)) if span.is_empty() => writer.grammar.token_name(token).into(),
            (None, Some(_)) => excerpt(content.part(span.clone())),
            (None, None) => "no token".into(),
        };
        writer.last_start = *start;
        let (line, column) = writer.lines.locate(content, *start);
        writer.write_line(format_args!("{line}:{column}: {heading}"));
        for candidate in candidates {
            let (name, mut text) =
                (writer.grammar.token_name(candidate.token), writer.format_text(*start..candidate.end));
            // The name of a literal is its text.
            if text.strip_prefix(" on ") == Some(name) {
                text.clear();
            }
            let reason = describe_outcome(writer, selection, candidate);
            writer.write_line(format_args!("  candidate {name}{text}: {reason}"));
        }
    }
}

#[inline]
fn describe_outcome(writer: &TraceWriter, Selection { candidates, .. }: &Selection, candidate: &Candidate) -> String {
    let get_traits = |candidate: &Candidate| writer.grammar.token(candidate.token).traits;
    let selected = candidates.iter().find(|other| other.outcome == CandidateOutcome::Selected).unwrap_or(candidate);
    let (traits, selected_traits) = (get_traits(candidate), get_traits(selected));
    let has_only_selected = |flags| selected_traits.has(flags) && !traits.has(flags);
    let has_outcome = |outcome| candidates.iter().any(|other| other.outcome == outcome);
    let reason = match candidate.outcome {
        CandidateOutcome::Selected if has_outcome(CandidateOutcome::LosesToPreferred) => "selected, by `#[prefer]`",
        CandidateOutcome::Selected if has_outcome(CandidateOutcome::Outranked) => "selected, as the best valid match",
        CandidateOutcome::Selected if has_outcome(CandidateOutcome::Tied) => "selected, in a tie",
        CandidateOutcome::Selected => "selected, as the only valid match",
        CandidateOutcome::Tied => "also selected, by `#[overlap]`",
        CandidateOutcome::Reserved => "the text is a reserved keyword",
        CandidateOutcome::SplitsWord => "it would split a word",
        CandidateOutcome::ConditionFails => "",
        CandidateOutcome::CannotComeNext => "it cannot come next",
        CandidateOutcome::NonassocError => "`nonassoc` makes it an error",
        CandidateOutcome::FollowsNonassocError => "a better match is a `nonassoc` error",
        CandidateOutcome::SkipsDisabled => "a `#[no_skip]` token can come next",
        CandidateOutcome::Shadowed => "`#[longest_match]` rules it out, since a longer token matches",
        CandidateOutcome::LosesToPreferred => "a preferred empty token comes first",
        CandidateOutcome::Outranked if selected.token == TokenId::END => "the end of the input comes first",
        CandidateOutcome::Outranked if candidate.end < selected.end => "a longer match wins",
        CandidateOutcome::Outranked if traits.has(TokenTraits::SKIP) && !selected_traits.has(TokenTraits::SKIP) => {
            "a token wins a tie with a skip"
        }
        CandidateOutcome::Outranked if has_only_selected(TokenTraits::ADJACENT.with(TokenTraits::SPACED, true)) => {
            "a token with `#[adjacent]` or `#[spaced]` wins a tie"
        }
        CandidateOutcome::Outranked if has_only_selected(TokenTraits::LITERAL) => "a literal wins a tie with a pattern",
        CandidateOutcome::Outranked => "the earlier declaration wins a tie",
    };
    let Some(holds) = candidate.condition else { return reason.into() };
    let conditions = [
        (traits.has(TokenTraits::INDENTATION), "`#[indentation]`"),
        (traits.has(TokenTraits::ADJACENT), "`#[adjacent]`"),
        (traits.has(TokenTraits::SPACED), "`#[spaced]`"),
        (traits.has(TokenTraits::GUARD) && !traits.has(TokenTraits::INDENTATION), "guard"),
    ];
    let names = Vec::from_iter(conditions.iter().filter(|condition| condition.0).map(|condition| condition.1));
    format!("{} is {holds}{}{reason}", names.join(" with "), if reason.is_empty() { "" } else { "; " })
}
