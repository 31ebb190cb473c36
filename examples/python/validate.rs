//! Checks that the actions run, where the grammar accepts a superset of Python: an assignment target parses as any
//! expression until its `=`, and a list in the wrong order gets a specific message.

use super::ast::{Argument, Expr, Parameter, WithItem};

type Checked<T> = Result<T, &'static str>;

/// The target of `=`, `for` or `as`.
pub fn star_target(target: Expr) -> Checked<Expr> {
    if is_target(&target, true) { Ok(target) } else { Err("cannot assign to this expression") }
}

pub fn del_target(target: Expr) -> Checked<Expr> {
    if is_target(&target, false) { Ok(target) } else { Err("cannot delete this expression") }
}

/// The target of an annotation, or of an operator like `+=`.
pub fn single_target(target: Expr) -> Checked<Expr> {
    if is_single(&target) { Ok(target) } else { Err("the target must be one name, attribute or subscript") }
}

fn is_target(target: &Expr, may_be_starred: bool) -> bool {
    match target {
        Expr::Tuple(items) | Expr::List(items) => items.iter().all(|item| is_target(item, may_be_starred)),
        Expr::Group(inner) => is_target(inner, may_be_starred),
        Expr::Starred(inner) => may_be_starred && is_target(inner, true),
        _ => is_single(target),
    }
}

fn is_single(target: &Expr) -> bool {
    match target {
        Expr::Group(inner) => is_single(inner),
        _ => matches!(target, Expr::Name(_) | Expr::Attribute(..) | Expr::Subscript(..)),
    }
}

pub fn capture_target(name: &str) -> Checked<&str> {
    if name == "_" { Err("`_` cannot capture a value") } else { Ok(name) }
}

/// Positional arguments come before keywords, and `*` comes before `**`.
pub fn arguments(arguments: Vec<Argument>) -> Checked<Vec<Argument>> {
    let (mut seen_keyword, mut seen_double_star) = (false, false);
    for argument in &arguments {
        match argument {
            Argument::Positional(_) | Argument::Starred(_) if seen_double_star => {
                return Err("a positional argument follows a `**` argument");
            }
            Argument::Positional(_) if seen_keyword => return Err("a positional argument follows a keyword argument"),
            Argument::Positional(_) | Argument::Starred(_) => {}
            Argument::Keyword(..) => seen_keyword = true,
            Argument::DoubleStarred(_) => seen_double_star = true,
        }
    }
    Ok(arguments)
}

/// The order is `a, /, b, c=1, *d, e=2, f, **g`.
pub fn parameters(parameters: Vec<Parameter>) -> Checked<Vec<Parameter>> {
    let (mut seen_default, mut seen_slash, mut seen_star) = (false, false, false);
    for (index, parameter) in parameters.iter().enumerate() {
        let next = parameters.get(index + 1);
        match parameter {
            Parameter::Named(_, None) if seen_default && !seen_star => {
                return Err("a parameter without a default follows one with a default");
            }
            Parameter::Named(_, default) => seen_default |= default.is_some(),
            Parameter::Slash if index == 0 => return Err("a parameter must come before `/`"),
            Parameter::Slash if seen_slash || seen_star => return Err("`/` may come only once, and not after `*`"),
            Parameter::Slash => seen_slash = true,
            Parameter::Star(_) if seen_star => return Err("`*` may come only once"),
            Parameter::Star(None) if !matches!(next, Some(Parameter::Named(..))) => {
                return Err("a named parameter must follow a bare `*`");
            }
            Parameter::Star(_) => seen_star = true,
            Parameter::DoubleStar(_) if next.is_some() => return Err("the `**` parameter must come last"),
            Parameter::DoubleStar(_) => {}
        }
    }
    Ok(parameters)
}

/// Parentheses around items with no `as` were read as a tuple.
pub fn untuple_with_items(mut items: Vec<WithItem>) -> Vec<WithItem> {
    match items.as_mut_slice() {
        [WithItem { context: Expr::Tuple(members), target: None }] if !members.is_empty() => {
            if members.iter().all(is_with_context) { members.drain(..).map(bare_item).collect() } else { items }
        }
        _ => items,
    }
}

/// The items before the first `as` were read as the start of a tuple.
pub fn join_with_items<'a>(before: Vec<Expr<'a>>, rest: Vec<WithItem<'a>>) -> Checked<Vec<WithItem<'a>>> {
    if !before.iter().all(is_with_context) {
        return Err("an item of `with` cannot have a bare `*` or `:=`");
    }
    Ok(before.into_iter().map(bare_item).chain(rest).collect())
}

fn is_with_context(context: &Expr) -> bool {
    !matches!(context, Expr::Starred(_) | Expr::Named(..))
}

fn bare_item(context: Expr) -> WithItem {
    WithItem { context, target: None }
}

pub fn string(literal: &str) -> Checked<&str> {
    check_escapes(literal, |escape| match escape.as_bytes() {
        [b'x', ..] => parse_hexadecimal(escape, 2).is_some(),
        [b'u', ..] => parse_hexadecimal(escape, 4).is_some(),
        [b'U', ..] => parse_hexadecimal(escape, 8).is_some_and(|code| code <= u32::from(char::MAX)),
        [b'N', rest @ ..] => matches!(rest, [b'{', name @ ..] if name.iter().position(|&byte| byte == b'}') > Some(0)),
        _ => true,
    })
}

pub fn bytes(literal: &str) -> Checked<&str> {
    if !literal.is_ascii() {
        return Err("a bytes literal may hold only ASCII characters");
    }
    check_escapes(literal, |escape| !escape.starts_with('x') || parse_hexadecimal(escape, 2).is_some())
}

/// Unless `literal` is raw, checks each escape by calling `is_valid` on the text after its backslash.
fn check_escapes(literal: &str, is_valid: impl Fn(&str) -> bool) -> Checked<&str> {
    if literal.bytes().take_while(u8::is_ascii_alphabetic).any(|character| character.eq_ignore_ascii_case(&b'r')) {
        return Ok(literal);
    }
    let mut rest = literal;
    while let Some((_, escape)) = rest.split_once('\\') {
        if !is_valid(escape) {
            return Err("invalid escape sequence");
        }
        rest = escape.strip_prefix('\\').unwrap_or(escape);
    }
    Ok(literal)
}

/// The value of the digits after an escape's letter.
fn parse_hexadecimal(escape: &str, digits: usize) -> Option<u32> {
    escape.get(1..=digits)?.chars().try_fold(0, |value, digit| Some(value * 16 + digit.to_digit(16)?))
}
