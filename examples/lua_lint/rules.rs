//! The lint rules. Each takes a typed view, and returns a finding whose repair is its fix. No fix changes what a program does.

use boxwood::{Edit, Error};
use example_lua::parser::lua::syntax::*;
use example_lua::parser::lua::{self, SyntaxKind};
use std::ops::Range;

pub type LuaDocument = boxwood::Document<SyntaxKind>;

/// Returns the findings of all rules. Text that a repair has changed gets none, since its tree is only a guess.
pub fn list_findings(document: &LuaDocument) -> Vec<Error> {
    let (mut findings, mut repaired_offsets, text) = (Vec::new(), Vec::new(), document.text());
    for node in document.root().descendants() {
        findings.extend(match node.kind() {
            Some(SyntaxKind::stat) => Stat::cast(node).and_then(|stat| match stat.variant() {
                StatVariant::While { condition, .. } | StatVariant::Repeat { condition, .. } => {
                    check_condition(text, &condition)
                }
                StatVariant::Local { values: Some(values), .. } => check_local_values(text, &stat, &values),
                _ => None,
            }),
            Some(SyntaxKind::branch) => Branch::cast(node).and_then(|it| check_condition(text, &it.condition())),
            Some(SyntaxKind::exp) => Exp::cast(node).and_then(|exp| check_negation(text, &exp)),
            Some(SyntaxKind::var) => Var::cast(node).and_then(|var| check_key(text, &var.key()?, ".")),
            Some(SyntaxKind::field) => Field::cast(node).and_then(|field| check_key(text, &field.key()?, "")),
            _ => {
                let is_repaired = node.is_error() || node.token().is_some() && node.is_missing();
                repaired_offsets.extend(is_repaired.then(|| node.span().start));
                None
            }
        });
    }
    findings.retain(|finding| {
        let next_index = repaired_offsets.partition_point(|&offset| offset < finding.span().start);
        repaired_offsets.get(next_index).is_none_or(|&offset| finding.span().end < offset)
    });
    findings
}

/// `if (x) then` is `if x then`.
fn check_condition(text: &str, condition: &Exp) -> Option<Error> {
    let edits = remove_parentheses(text, condition, &find_parenthesized(condition)?).unwrap_or_default();
    Some(Error::custom(condition.syntax().span(), "a condition needs no parentheses").with_repair(edits))
}

/// `local x = nil` is `local x`.
fn check_local_values(text: &str, stat: &Stat, values: &Explist) -> Option<Error> {
    if !values.exp().all(|value| matches!(value.variant(), ExpVariant::Nil)) {
        return None;
    }
    let equals_sign = values.syntax().prev_token()?;
    let span = equals_sign.prev_token()?.span().end..stat.syntax().span().end;
    let finding = Error::custom(equals_sign.span().start..span.end, "a local variable is `nil` by default");
    Some(finding.with_repair((!has_comment(&text[span.clone()])).then(|| replace(text, span, ""))))
}

/// `not (a == b)` is `a ~= b`. That does not hold for `<`, because of NaN.
fn check_negation(text: &str, exp: &Exp) -> Option<Error> {
    let ExpVariant::Unary { op: negation, operand } = exp.variant() else { return None };
    let comparison = find_parenthesized(&operand).filter(|_| negation.text() == "not")?;
    let ExpVariant::Binary { op, .. } = comparison.variant() else { return None };
    let opposite = match op.text() {
        "==" => "~=",
        "~=" => "==",
        _ => return None,
    };
    let binds_loosely = match Exp::cast(exp.syntax().parent()?).and_then(|parent| parent.op()) {
        Some(outer) => matches!(outer.text(), "and" | "or"),
        None => true,
    };
    let kept = if binds_loosely { &comparison } else { &operand };
    let edits =
        remove_parentheses(text, exp, kept).map(|edits| edits.into_iter().chain([Edit::new(op.span(), opposite)]));
    let message = format_args!("`{opposite}` says the same as `not` with `{}`", op.text());
    Some(Error::custom(exp.syntax().span(), message).with_repair(edits.into_iter().flatten()))
}

/// `t["name"]` is `t.name`, and `{ ["name"] = 1 }` is `{ name = 1 }`. `prefix` stands before the name.
fn check_key(text: &str, key: &Exp, prefix: &str) -> Option<Error> {
    let ExpVariant::String(string) = key.variant() else { return None };
    let name = string.syntax().text().strip_prefix(['"', '\''])?.strip_suffix(['"', '\''])?;
    // The grammar knows which words are reserved.
    if !name.chars().all(is_word_character) || lua::chunk(&format!("::{name}::")).is_err() {
        return None;
    }
    let span = key.syntax().prev_token()?.span().start..key.syntax().next_token()?.span().end;
    let fix = (!has_comment(&text[span.clone()])).then(|| replace(text, span.clone(), &format!("{prefix}{name}")));
    Some(Error::custom(span, format_args!("the key `{name}` needs no quotes")).with_repair(fix))
}

/// Returns the expression inside all the parentheses around `exp`, if it has any.
fn find_parenthesized<'doc>(exp: &Exp<'doc>) -> Option<Exp<'doc>> {
    let find_inner = |exp: &Exp<'doc>| exp.prefixexp()?.simple()?.exp();
    std::iter::successors(find_inner(exp), find_inner).last()
}

/// Returns the edits that reduce `outer` to `inner`, or `None` if they would remove a comment.
fn remove_parentheses(text: &str, outer: &Exp, inner: &Exp) -> Option<Vec<Edit>> {
    let (outer, inner) = (outer.syntax().span(), inner.syntax().span());
    let spans = [outer.start..inner.start, inner.end..outer.end].into_iter().filter(|span| !span.is_empty());
    spans.map(|span| (!has_comment(&text[span.clone()])).then(|| replace(text, span, ""))).collect()
}

/// Whether `removed`, which has no string literal with a `-`, contains a comment.
fn has_comment(removed: &str) -> bool {
    removed.contains("--")
}

/// Returns an edit that replaces `span` of `text` with `replacement`, and adds a space where two tokens would merge.
fn replace(text: &str, span: Range<usize>, replacement: &str) -> Edit {
    let before = replacement.chars().next_back().or(text[..span.start].chars().next_back());
    let would_merge = match (before, text[span.end..].chars().next()) {
        (Some('['), Some('[')) => true,
        (Some(before), Some(after)) => {
            [before, after].iter().all(|&it| is_word_character(it) || it == '.' && replacement.is_empty())
        }
        _ => false,
    };
    Edit::new(span, format!("{replacement}{}", if would_merge { " " } else { "" }))
}

fn is_word_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}
