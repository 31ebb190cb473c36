//! `winnow`, as its guide to performance advises: `dispatch!` for choices, runs in place of single characters, folds
//! in place of lists, and an error type that holds nothing.

mod arithmetic;
mod json;

pub use arithmetic::{expression, statements};
pub use json::json;

use winnow::error::EmptyError;
use winnow::prelude::*;
use winnow::stream::Stream;

type Parsed<T> = Result<T, EmptyError>;

/// Takes a run of bytes, which may be empty, without decoding characters. `predicate` treats all bytes above 127 alike.
#[inline(always)]
fn byte_run<'a>(predicate: impl Fn(u8) -> bool) -> impl Parser<&'a str, &'a str, EmptyError> {
    move |input: &mut &'a str| {
        let length = input.as_bytes().offset_for(|byte| !predicate(byte)).unwrap_or(input.len());
        Ok(input.next_slice(length))
    }
}

/// Takes one ASCII character. A `char` as a parser is not always inlined, and then compares through `memcmp`.
#[inline(always)]
fn punctuation<'a>(byte: u8) -> impl Parser<&'a str, &'a str, EmptyError> {
    move |input: &mut &'a str| {
        if input.as_bytes().first() == Some(&byte) { Ok(input.next_slice(1)) } else { Err(EmptyError) }
    }
}

#[inline(always)]
fn space(input: &mut &str) -> Parsed<()> {
    byte_run(|byte| matches!(byte, b' ' | b'\t' | b'\r' | b'\n')).void().parse_next(input)
}

#[inline(always)]
fn digits<'a>(input: &mut &'a str) -> Parsed<&'a str> {
    byte_run(|byte| byte.is_ascii_digit()).verify(|digits: &str| !digits.is_empty()).parse_next(input)
}
