//! Converts a literal or a pattern into a regular expression, and rejects what the lexer does not support.

use super::assertions::{
    AssertionError, NEGATIVE_NAME, POSITIVE_NAME, as_lookahead, can_consume, check_bare_anchors, check_positions,
    has_assertion, has_end_assertion, is_lookahead_group,
};
use super::{Matcher, Options};
use crate::diagnostic::Diagnostic;
use crate::syntax::StringLiteral;
use regex_syntax::ast::{self, Ast};
use regex_syntax::hir::translate::TranslatorBuilder;
use regex_syntax::hir::{Class, ClassBytes, ClassBytesRange, ClassUnicode, ClassUnicodeRange, ErrorKind, Hir, HirKind};
use std::ops::Range;

const MAX_NESTING: u32 = 64;

pub fn compile_literal(text: &StringLiteral, options: &Options) -> Result<Matcher, Diagnostic> {
    if text.value.is_empty() {
        let help = "an empty alternative is `()`, and an empty token is `token NAME = ();`";
        return Err(Diagnostic::new(text.location, "a literal cannot be empty").help(help));
    }
    Ok(Matcher::Literal(text.value.clone(), build_literal_regex(text, options)))
}

/// Returns a regular expression for the literal `text`. Under `#[bytes]`, `#[ignore_case]` affects only ASCII.
pub fn build_literal_regex(text: &StringLiteral, options: &Options) -> Hir {
    if !options.ignore_case {
        Hir::literal(&text.bytes[..])
    } else if options.bytes {
        Hir::concat(text.bytes.iter().map(|&byte| Hir::class(Class::Bytes(fold_byte(byte)))).collect::<Vec<_>>())
    } else {
        Hir::concat(
            text.value
                .chars()
                .map(|character| Hir::class(Class::Unicode(fold_character(character))))
                .collect::<Vec<_>>(),
        )
    }
}

/// Splits a result of `build_literal_regex` into its bytes, and its classes of characters that differ only in case.
pub fn list_literal_elements(hir: &Hir) -> Vec<Hir> {
    match hir.kind() {
        HirKind::Literal(bytes) => bytes.0.iter().map(|&byte| Hir::literal([byte])).collect(),
        HirKind::Concat(parts) => parts.iter().flat_map(list_literal_elements).collect(),
        _ => vec![hir.clone()],
    }
}

fn fold_byte(byte: u8) -> ClassBytes {
    let mut class = ClassBytes::new([ClassBytesRange::new(byte, byte)]);
    class.case_fold_simple();
    class
}

fn fold_character(character: char) -> ClassUnicode {
    let mut class = ClassUnicode::new([ClassUnicodeRange::new(character, character)]);
    class.case_fold_simple();
    class
}

/// Returns a string that is equal for literals that differ only in case: each character becomes its lowest case
/// variant.
pub fn normalise_case(literal: &str) -> String {
    let lowest = |character: char| {
        if character.is_ascii() {
            character.to_ascii_uppercase()
        } else {
            fold_character(character).ranges()[0].start()
        }
    };
    literal.chars().map(lowest).collect()
}

pub fn reject(text: &StringLiteral, reason: &str) -> Diagnostic {
    Diagnostic::new(text.location, format!("the pattern {} {reason}", text.written))
}

fn reject_at_offset(text: &StringLiteral, offset: usize, cause: &dyn std::fmt::Display) -> Diagnostic {
    let before = text.value.char_indices().take_while(|&(at, _)| at < offset).count();
    reject(text, &format!("is not valid at character {}: {cause}", before + 1))
}

/// A pattern's syntax tree, in which each `(?&NAME)` appears as a group.
pub struct ParsedPattern {
    pub ast: Ast,
    /// In source order.
    pub references: Vec<PatternReference>,
}

#[derive(Clone)]
pub struct PatternReference {
    pub name: String,
    /// The bytes of the whole `(?&NAME)`.
    pub range: Range<usize>,
}

/// Parses the pattern `text`. `regex_syntax` supports neither `(?&NAME)` nor lookahead, but knows where a group is valid.
/// So each candidate is masked as a group, which keeps all offsets, and counts only if it then parses as one.
pub fn parse(text: &StringLiteral) -> Result<ParsedPattern, Diagnostic> {
    let mut references = find_reference_candidates(&text.value);
    let openers = ["(?=", "(?!"].into_iter().flat_map(|opener| text.value.match_indices(opener));
    let mut lookahead_starts = openers.map(|(start, _)| start).collect::<Vec<_>>();
    let mut ast = parse_masked(text, &references, &lookahead_starts)?;
    if let count @ 1.. = references.len() + lookahead_starts.len() {
        let mut starts = Vec::new();
        visit_groups(&mut ast, &mut |group| starts.push(group.span.start.offset));
        references.retain(|reference| starts.binary_search(&reference.range.start).is_ok());
        lookahead_starts.retain(|start| starts.binary_search(start).is_ok());
        if references.len() + lookahead_starts.len() < count {
            ast = parse_masked(text, &references, &lookahead_starts)?;
        }
        visit_groups(&mut ast, &mut |group| {
            let start = group.span.start.offset;
            if lookahead_starts.contains(&start) {
                let name = if text.value[start..].starts_with("(?=") { POSITIVE_NAME } else { NEGATIVE_NAME };
                let name = ast::CaptureName { span: group.span, name: name.to_owned(), index: 0 };
                group.kind = ast::GroupKind::CaptureName { starts_with_p: false, name };
            }
        });
    }
    Ok(ParsedPattern { ast, references })
}

fn find_reference_candidates(pattern: &str) -> Vec<PatternReference> {
    let mut found = Vec::new();
    for (start, opening) in pattern.match_indices("(?&") {
        let rest = &pattern[start + opening.len()..];
        let after = rest.trim_start_matches(regex_syntax::is_word_character);
        let name = &rest[..rest.len() - after.len()];
        if !name.is_empty() && after.starts_with(')') {
            found.push(PatternReference { name: name.to_owned(), range: start..pattern.len() - after.len() + 1 });
        }
    }
    found
}

fn parse_masked(
    text: &StringLiteral,
    references: &[PatternReference],
    lookahead_starts: &[usize],
) -> Result<Ast, Diagnostic> {
    let mut masked = text.value.clone();
    for start in lookahead_starts {
        masked.replace_range(start + 2..start + 3, ":");
    }
    for PatternReference { range, .. } in references {
        masked.replace_range(range.start + 1..range.end - 1, &"_".repeat(range.len() - 2));
    }
    ast::parse::ParserBuilder::new().nest_limit(MAX_NESTING).build().parse(&masked).map_err(|error| {
        let offset = error.span().start.offset;
        if *error.kind() == ast::ErrorKind::FlagUnrecognized && masked[offset..].starts_with('&') {
            return reject_at_offset(
                text,
                offset,
                &"a named pattern is written `(?&NAME)`, with nothing else in the parentheses",
            );
        }
        if *error.kind() == ast::ErrorKind::UnsupportedLookAround {
            return reject_at_offset(text, offset, &"lookbehind is not supported").help(
                "a token matches only where it can come next; `#[adjacent]`, `#[spaced]` and `(?m:^)` test the text \
                 before it",
            );
        }
        reject_at_offset(text, offset, error.kind())
    })
}

/// Calls `visit` with each group in `ast`, in the order of their offsets.
fn visit_groups(ast: &mut Ast, visit: &mut dyn FnMut(&mut ast::Group)) {
    if let Ast::Group(group) = ast {
        visit(group);
    }
    for part in children_mut(ast) {
        visit_groups(part, visit);
    }
}

pub fn children_mut(ast: &mut Ast) -> &mut [Ast] {
    match ast {
        Ast::Repetition(repetition) => std::slice::from_mut(&mut repetition.ast),
        Ast::Group(group) => std::slice::from_mut(&mut group.ast),
        Ast::Alternation(alternation) => &mut alternation.asts,
        Ast::Concat(concat) => &mut concat.asts,
        _ => &mut [],
    }
}

/// Translates `ast`. Any part that does not come from `text` must have been translated before, so that errors point
/// into `text`.
pub fn translate(text: &StringLiteral, ast: &Ast, reads_bytes: bool) -> Result<Hir, Diagnostic> {
    let translated =
        TranslatorBuilder::new().unicode(!reads_bytes).utf8(!reads_bytes).build().translate(&text.value, ast);
    let hir = translated.map_err(|error| {
        let diagnostic = reject_at_offset(text, error.span().start.offset, error.kind());
        match error.kind() {
            ErrorKind::UnicodeNotAllowed if reads_bytes => {
                diagnostic.help("under `#[bytes]`, Unicode is off until `(?u)`")
            }
            _ => diagnostic,
        }
    })?;
    if reads_bytes && hir.properties().look_set().contains_word_unicode() {
        return Err(reject(text, "has a Unicode word boundary, which `#[bytes]` does not support")
            .help("write `(?-u:\\b)`, or the lookahead `(?u:(?!\\w))`"));
    }
    check_bare_anchors(ast, &mut false).map_err(|error| reject_assertion(text, error))?;
    Ok(hir)
}

fn reject_assertion(text: &StringLiteral, AssertionError(reason, help): AssertionError) -> Diagnostic {
    reject(text, reason).help(help)
}

/// Checks the whole pattern of a token: it matches some text, and its assertions stand at its ends. Only a pattern with
/// lookahead may match the empty string.
pub fn check_token_pattern(text: &StringLiteral, hir: &Hir) -> Result<(), Diagnostic> {
    check_positions(hir, true, true).map_err(|error| reject_assertion(text, error))?;
    if has_assertion(hir) && !can_consume(hir) {
        return Err(reject(text, "matches only the empty string").help(
            "add the assertion to the pattern of a token with text: the one before it, or for an anchor the next",
        ));
    }
    if has_match(hir, false) && !has_end_assertion(hir) {
        return Err(reject(text, "can match the empty string")
            .help("make it match at least one character (`+` for `*`), and write `?` where the token is used"));
    }
    if has_match(hir, true) { Ok(()) } else { Err(reject(text, "matches nothing")) }
}

/// Whether `hir` matches anything, or without `may_read` the empty string. `minimum_len` cannot tell, since one empty
/// class makes it `None`.
fn has_match(hir: &Hir, may_read: bool) -> bool {
    match hir.kind() {
        _ if let Some(lookahead) = as_lookahead(hir) => !lookahead.is_positive || has_match(lookahead.body, true),
        HirKind::Literal(_) => may_read,
        HirKind::Class(class) => may_read && !class.is_empty(),
        HirKind::Alternation(choices) => choices.iter().any(|choice| has_match(choice, may_read)),
        HirKind::Repetition(repetition) if repetition.min == 0 => true,
        kind => kind.subs().iter().all(|part| has_match(part, may_read)),
    }
}

/// `is_swapped` tracks the flag `U`. This uses the syntax tree, since translation drops the laziness of `a{1}?`.
pub fn has_lazy_repetition(ast: &Ast, is_swapped: &mut bool) -> bool {
    let swaps = |flags: &ast::Flags| flags.flag_state(ast::Flag::SwapGreed);
    match ast {
        Ast::Flags(set) => {
            *is_swapped = swaps(&set.flags).unwrap_or(*is_swapped);
            false
        }
        Ast::Group(group) if is_lookahead_group(group) => false,
        Ast::Group(group) => has_lazy_repetition(&group.ast, &mut group.flags().and_then(swaps).unwrap_or(*is_swapped)),
        Ast::Repetition(it) => it.greedy == *is_swapped || has_lazy_repetition(&it.ast, is_swapped),
        Ast::Alternation(it) => it.asts.iter().any(|choice| has_lazy_repetition(choice, is_swapped)),
        Ast::Concat(it) => it.asts.iter().any(|part| has_lazy_repetition(part, is_swapped)),
        _ => false,
    }
}

/// Finds a lazy repetition after which the pattern can end, as in `a+?` or `a+?b*`, and returns its minimum count. Nothing
/// forces such a repetition to continue, so it stops at that count.
pub fn find_trailing_lazy_repetition(hir: &Hir) -> Option<u32> {
    match hir.kind() {
        _ if as_lookahead(hir).is_some() => None,
        HirKind::Repetition(repetition) if !repetition.greedy && repetition.max != Some(repetition.min) => {
            Some(repetition.min)
        }
        // In `(ab+?){2}`, a later iteration can force an earlier one to continue.
        HirKind::Repetition(repetition) if repetition.min > 1 => None,
        HirKind::Concat(parts) => {
            let last_required =
                parts.iter().rposition(|part| !has_match(part, false) || has_assertion(part)).unwrap_or(0);
            parts[last_required..].iter().find_map(find_trailing_lazy_repetition)
        }
        kind => kind.subs().iter().find_map(find_trailing_lazy_repetition),
    }
}
