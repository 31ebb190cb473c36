use super::{Parsed, byte_run, digits, punctuation, space};
use values::arithmetic::{Operand, Operator, Statement};
use winnow::combinator::{delimited, dispatch, empty, fail, opt, peek, preceded, repeat};
use winnow::error::EmptyError;
use winnow::prelude::*;
use winnow::token::{any, one_of};

pub fn statements(text: &str) -> Option<Vec<Statement<'_>>> {
    let statement = (name, space, punctuation(b'='), sum, punctuation(b';'), space)
        .map(|(name, _, _, value, _, _)| Statement { name, value });
    preceded(space, repeat(0.., statement)).parse(text).ok()
}

pub fn expression<'a, V: Operand<'a>>(text: &'a str) -> Option<V> {
    sum.parse(text).ok()
}

fn sum<'a, V: Operand<'a>>(input: &mut &'a str) -> Parsed<V> {
    let operator = dispatch! { any;
        '+' => empty.value(Operator::Add),
        '-' => empty.value(Operator::Subtract),
        _ => fail,
    };
    chain(input, product, operator)
}

fn product<'a, V: Operand<'a>>(input: &mut &'a str) -> Parsed<V> {
    let operator = dispatch! { any;
        '*' => empty.value(Operator::Multiply),
        '/' => empty.value(Operator::Divide),
        _ => fail,
    };
    chain(input, factor, operator)
}

#[inline(always)]
fn chain<'a, V: Operand<'a>>(
    input: &mut &'a str,
    operand: impl Fn(&mut &'a str) -> Parsed<V>,
    operator: impl Parser<&'a str, Operator, EmptyError>,
) -> Parsed<V> {
    let (mut left, mut operator) = (operand(input)?, opt(operator));
    while let Some(operator) = operator.parse_next(input)? {
        left = V::binary(left, operator, operand(input)?);
    }
    Ok(left)
}

fn factor<'a, V: Operand<'a>>(input: &mut &'a str) -> Parsed<V> {
    let bare = dispatch! { peek(any);
        '0'..='9' => digits.parse_to().map(V::number),
        '(' => delimited(any, sum, punctuation(b')')),
        '-' => preceded(any, factor).map(V::negate),
        _ => name.map(V::name),
    };
    delimited(space, bare, space).parse_next(input)
}

fn name<'a>(input: &mut &'a str) -> Parsed<&'a str> {
    let letters = byte_run(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'_'));
    preceded(peek(one_of(('a'..='z', '_'))), letters).parse_next(input)
}
