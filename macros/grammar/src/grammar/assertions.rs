//! The *assertions* of a pattern: lookahead, word boundaries and anchors. This module checks where they stand.
//!
//! `regex_syntax` has no node for lookahead, so `(?=x)` and `(?!x)` are captures with the names `=` and `!`, which no
//! pattern can spell. The other assertions are `HirKind::Look`.

use regex_syntax::ast::{self, AssertionKind, Ast};
use regex_syntax::hir::{Hir, HirKind, Look};

pub const POSITIVE_NAME: &str = "=";
pub const NEGATIVE_NAME: &str = "!";

/// `(?=body)`, or `(?!body)` unless it `is_positive`.
pub struct LookaheadGroup<'a> {
    pub body: &'a Hir,
    pub is_positive: bool,
}

pub fn as_lookahead(hir: &Hir) -> Option<LookaheadGroup<'_>> {
    let HirKind::Capture(capture) = hir.kind() else { return None };
    let name = capture.name.as_deref().filter(|name| is_lookahead_name(name))?;
    Some(LookaheadGroup { body: &capture.sub, is_positive: name == POSITIVE_NAME })
}

fn is_lookahead_name(name: &str) -> bool {
    name == POSITIVE_NAME || name == NEGATIVE_NAME
}

pub fn is_lookahead_group(group: &ast::Group) -> bool {
    matches!(&group.kind, ast::GroupKind::CaptureName { name, .. } if is_lookahead_name(&name.name))
}

fn is_start_anchor(hir: &Hir) -> bool {
    matches!(hir.kind(), HirKind::Look(Look::Start | Look::StartLF | Look::StartCRLF))
}

fn is_assertion(hir: &Hir) -> bool {
    matches!(hir.kind(), HirKind::Look(_)) || as_lookahead(hir).is_some()
}

/// Whether `predicate` holds for `hir` or for any part of it.
fn has_part(hir: &Hir, predicate: &dyn Fn(&Hir) -> bool) -> bool {
    predicate(hir) || hir.kind().subs().iter().any(|part| has_part(part, predicate))
}

pub fn has_assertion(hir: &Hir) -> bool {
    has_part(hir, &is_assertion)
}

/// Whether `hir` has an assertion about the text after its match.
pub fn has_end_assertion(hir: &Hir) -> bool {
    has_part(hir, &|part| is_assertion(part) && !is_start_anchor(part))
}

/// Whether `hir` has a character outside its assertions.
pub fn can_consume(hir: &Hir) -> bool {
    match hir.kind() {
        HirKind::Literal(_) | HirKind::Class(_) => true,
        kind => as_lookahead(hir).is_none() && kind.subs().iter().any(can_consume),
    }
}

/// Why an assertion is invalid: the rest of a sentence that starts with the pattern, and a help.
pub struct AssertionError(pub &'static str, pub &'static str);

/// Checks that each anchor stands where a match starts, and each other assertion where it ends. `is_first` and `is_last`
/// say whether `hir` itself stands there.
pub fn check_positions(hir: &Hir, is_first: bool, is_last: bool) -> Result<(), AssertionError> {
    let lookahead = as_lookahead(hir);
    match hir.kind() {
        _ if is_start_anchor(hir) && !is_first => Err(AssertionError(
            "has an anchor that is not at its start",
            "put `\\A` or `(?m:^)` first in the pattern, or in one of its alternatives",
        )),
        HirKind::Look(_) if !is_last && !is_start_anchor(hir) => Err(AssertionError(
            "has a word boundary or an end anchor that is not at its end",
            "put it last in the pattern, or in one of its alternatives; a token starts where the last one or a skip \
             has ended, so it needs no `\\b` there",
        )),
        _ if let Some(lookahead) = lookahead => {
            if !is_last {
                Err(AssertionError(
                    "has lookahead that is not at its end",
                    "put it last in the pattern, or in one of its alternatives; the text up to a delimiter is \
                     `(?s:.)*?(?=DELIMITER|\\z)`",
                ))
            } else if has_part(lookahead.body, &|part| as_lookahead(part).is_some()) {
                Err(AssertionError("has lookahead inside lookahead", "write one after the other, as in `(?=a)(?!ab)`"))
            } else {
                Ok(())
            }
        }
        HirKind::Concat(parts) => {
            let (first, last) = (parts.iter().position(can_consume), parts.iter().rposition(can_consume));
            parts.iter().enumerate().try_for_each(|(index, part)| {
                let (is_before, is_after) = (first.is_none_or(|it| index <= it), last.is_none_or(|it| index >= it));
                check_positions(part, is_first && is_before, is_last && is_after)
            })
        }
        HirKind::Repetition(repetition) if repetition.max != Some(1) => check_positions(&repetition.sub, false, false),
        kind => kind.subs().iter().try_for_each(|part| check_positions(part, is_first, is_last)),
    }
}

/// Rejects `^` and `$` without the flag `m`, which `is_multi_line` tracks. They mean the ends of the whole input, but are
/// mostly written for those of a token or a line.
pub fn check_bare_anchors(ast: &Ast, is_multi_line: &mut bool) -> Result<(), AssertionError> {
    let read_flag = |flags: &ast::Flags| flags.flag_state(ast::Flag::MultiLine);
    match ast {
        Ast::Assertion(it) if it.kind == AssertionKind::StartLine && !*is_multi_line => Err(AssertionError(
            "has a `^` without the flag `m`",
            "a token needs no anchor; write `(?m:^)` for the start of a line, `\\A` for that of the input, and `\\^` \
             for the character",
        )),
        Ast::Assertion(it) if it.kind == AssertionKind::EndLine && !*is_multi_line => Err(AssertionError(
            "has a `$` without the flag `m`",
            "a token needs no anchor; write `(?m:$)` for the end of a line, `\\z` for that of the input, and `\\$` for \
             the character",
        )),
        Ast::Flags(set) => {
            *is_multi_line = read_flag(&set.flags).unwrap_or(*is_multi_line);
            Ok(())
        }
        Ast::Group(group) if !is_lookahead_group(group) => {
            check_bare_anchors(&group.ast, &mut group.flags().and_then(read_flag).unwrap_or(*is_multi_line))
        }
        Ast::Repetition(it) => check_bare_anchors(&it.ast, is_multi_line),
        Ast::Alternation(it) => it.asts.iter().try_for_each(|choice| check_bare_anchors(choice, is_multi_line)),
        Ast::Concat(it) => it.asts.iter().try_for_each(|part| check_bare_anchors(part, is_multi_line)),
        _ => Ok(()),
    }
}
