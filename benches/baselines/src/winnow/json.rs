use super::{Parsed, byte_run, digits, punctuation, space};
use values::json::{Text, Value, unescape};
use winnow::combinator::{alt, delimited, dispatch, fail, opt, peek, preceded, repeat, separated};
use winnow::prelude::*;
use winnow::token::{any, one_of};

pub fn json(text: &str) -> Option<Value<'_>> {
    preceded(space, value).parse(text).ok()
}

/// Also consumes the white space after the value.
fn value<'a>(input: &mut &'a str) -> Parsed<Value<'a>> {
    let value = dispatch! { peek(any);
        '"' => string.map(Value::String),
        '-' | '0'..='9' => number.map(Value::Number),
        '[' => delimited((any, space), separated(0.., value, comma), punctuation(b']')).map(Value::Array),
        '{' => delimited((any, space), separated(0.., member, comma), punctuation(b'}')).map(Value::Object),
        't' => "true".map(|_| Value::Bool(true)),
        'f' => "false".map(|_| Value::Bool(false)),
        'n' => "null".map(|_| Value::Null),
        _ => fail,
    }
    .parse_next(input)?;
    space(input)?;
    Ok(value)
}

#[inline(always)]
fn comma(input: &mut &str) -> Parsed<()> {
    preceded(punctuation(b','), space).parse_next(input)
}

#[inline(always)]
fn member<'a>(input: &mut &'a str) -> Parsed<(Text<'a>, Value<'a>)> {
    let key = string(input)?;
    (space, punctuation(b':'), space).parse_next(input)?;
    Ok((key, value(input)?))
}

#[inline(always)]
fn number(input: &mut &str) -> Parsed<f64> {
    let exponent = (one_of(['e', 'E']), opt(one_of(['+', '-'])), digits);
    let whole = (opt(punctuation(b'-')), alt((punctuation(b'0'), digits)));
    (whole, opt((punctuation(b'.'), digits)), opt(exponent)).take().parse_to().parse_next(input)
}

#[inline(always)]
fn string<'a>(input: &mut &'a str) -> Parsed<Text<'a>> {
    punctuation(b'"').parse_next(input)?;
    let start = *input;
    let head = plain(input)?;
    if punctuation(b'"').parse_next(input).is_ok() {
        return Ok(Text::Borrowed(head));
    }
    repeat::<_, _, (), _, _>(1.., (punctuation(b'\\'), any, plain)).parse_next(input)?;
    let inside = &start[..start.len() - input.len()];
    punctuation(b'"').verify_map(|_| unescape(inside)).parse_next(input)
}

#[inline(always)]
fn plain<'a>(input: &mut &'a str) -> Parsed<&'a str> {
    const STOPS: [bool; 256] = {
        let (mut stops, mut byte) = ([false; 256], 0);
        while byte < 128 {
            stops[byte] = matches!(byte as u8, b'"' | b'\\' | ..0x20);
            byte += 1;
        }
        stops
    };
    byte_run(|byte| !STOPS[usize::from(byte)]).parse_next(input)
}
