//! The syntax of HTTP/1.1 requests (RFC 9112), with the URIs of RFC 3986.
//!
//! `http` parses a head: the request line and the fields. `pipeline` parses the heads and bodies of a connection. `values`
//! parses the target and the values of the fields that a recipient must understand.

use std::borrow::Cow;
use std::cell::Cell;
use std::net::Ipv6Addr;

/// One item of a pipeline.
#[derive(Debug, PartialEq)]
pub enum Part<'a> {
    /// A line end between two requests.
    EmptyLine,
    Head(Head<'a>),
    /// `data` has the chunked coding removed. Any other transfer coding remains.
    Body {
        data: Cow<'a, [u8]>,
        trailers: Vec<Field<'a>>,
    },
}

/// How the end of a body is found (RFC 9112, section 6.3). `Length(0)` means that there is no body.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Framing {
    Length(usize),
    Chunked,
}

#[derive(Debug, PartialEq)]
pub struct Head<'a> {
    pub method: &'a [u8],
    pub target: &'a [u8],
    pub minor_version: u8,
    pub fields: Vec<Field<'a>>,
}

#[derive(Debug, PartialEq)]
pub struct Field<'a> {
    pub name: &'a [u8],
    pub value: &'a [u8],
}

/// The part of a URI after `//`, or the value of a `Host` field. An absent `host` or `port` is empty.
#[derive(Debug, Default, PartialEq)]
pub struct Authority<'a> {
    pub has_userinfo: bool,
    pub host: &'a [u8],
    pub port: &'a [u8],
}

/// One element of a `Transfer-Encoding` field.
#[derive(Debug, PartialEq)]
pub struct Coding<'a> {
    pub name: &'a [u8],
    pub has_parameters: bool,
}

/// Returns the size in `line`, the first line of a chunk, or `None` if it overflows.
fn parse_chunk_size(line: &[u8], _: &[u8]) -> Option<usize> {
    let mut digits = line.iter().map_while(|&byte| char::from(byte).to_digit(16));
    digits.try_fold(0usize, |size, digit| size.checked_mul(16)?.checked_add(digit as usize))
}

/// Returns `chunk` without its first line. A quoted string cannot contain LF, so the first LF ends that line.
fn get_chunk_data(chunk: &[u8]) -> &[u8] {
    chunk.splitn(2, |&byte| byte == b'\n').nth(1).unwrap_or_default()
}

boxwood::rules! {
    pub(crate) patterns;

    pattern WORD = r"[-!#$%&'*+.^_`|~0-9A-Za-z]+";
    pattern QUOTED = r#""([\t !#-\[\]-~\x80-\xff]|\\[\t -~\x80-\xff])*""#;
    pattern ARGUMENT = r"[ \t]*=[ \t]*((?&WORD)|(?&QUOTED))";
    pattern PARAMETER = r"[ \t]*;[ \t]*(?&WORD)";

    pattern SCHEME_NAME = r"[A-Za-z][-+.0-9A-Za-z]*";
    pattern UNESCAPED = r"[-._~!$&'()*+,;=0-9A-Za-z]";
    pattern PLAIN = r"(?&UNESCAPED)|%[0-9A-Fa-f]{2}";
    pattern PATH_AND_QUERY = r"((?&PLAIN)|[:@/?])*";

    #[display("a name")]
    token NAME = r"(?&WORD)";
}

boxwood::rules! {
    pub(crate) heads;
    include patterns;

    pattern ORIGIN_FORM = r"/(?&PATH_AND_QUERY)";
    // Any text of a URI's characters that has a colon. The method selects the rule of `values` that parses it.
    pattern OTHER_FORM = r"((?&PLAIN)|[\[\]])*:((?&PLAIN)|[:@/?\[\]])*";

    #[display("a request target")]
    token TARGET = r"(?&ORIGIN_FORM)|(?&OTHER_FORM)|\*";
    // A later minor version is processed as HTTP/1.1 (RFC 9110, section 2.5).
    #[display("an HTTP/1 version")]
    token VERSION -> u8 = text:r"HTTP/1\.[0-9]" { text[7] - b'0' };
    #[display("a field value")]
    token VALUE -> &[u8] = text:r"[\t -~\x80-\xff]+" { text.trim_ascii() };
    // A recipient may accept a bare LF as a line end, except around chunks.
    #[display("a line end")]
    token EOL = r"\r?\n";

    head_lines -> Head<'input>
        = method:NAME " " target:TARGET " " minor_version:VERSION EOL fields:fields
          { Head { method, target, minor_version, fields } };
    fields -> Vec<Field<'input>> = fields:field* EOL { fields };
    field -> Field<'input> = name:NAME ":" value:VALUE? EOL { Field { name, value: value.unwrap_or_default() } };
}

boxwood::grammar! {
    #[bytes]
    pub mod http;
    include heads;

    pub head -> Head<'input> = EOL* head:head_lines;
}

boxwood::grammar! {
    /// The state has the framing of the body that comes next. The caller sets it between two parts.
    #[bytes]
    #[state(&'framing Cell<Framing>)]
    pub mod pipeline<'framing>;
    include heads;

    #[when(|_, framing| framing.get() == Framing::Length(0), state)]
    token BEFORE_HEAD = ();
    #[when(|_, framing| framing.get() == Framing::Chunked, state)]
    token BEFORE_CHUNKS = ();
    #[when(|_, framing| matches!(framing.get(), Framing::Length(1..)), state)]
    token BEFORE_DATA = ();

    #[display("a body of the announced length")]
    #[extend(|_, _, framing| if let Framing::Length(len) = framing.get() { len.checked_sub(1) } else { None }, state)]
    token DATA = r"(?s:.)";

    pattern EXTENSIONS = r"((?&PARAMETER)(?&ARGUMENT)?)*";
    #[display("a chunk")]
    #[extend(parse_chunk_size)]
    token CHUNK -> &[u8] = chunk:r"0*[1-9A-Fa-f][0-9A-Fa-f]*(?&EXTENSIONS)\r\n" { get_chunk_data(chunk) };
    #[display("the last chunk")]
    token LAST_CHUNK = r"0+(?&EXTENSIONS)\r\n";

    pub part -> Part<'input>
        = BEFORE_HEAD EOL             { Part::EmptyLine }
        | BEFORE_HEAD head:head_lines { Part::Head(head) }
        | BEFORE_DATA data:DATA       { Part::Body { data: data.into(), trailers: Vec::new() } }
        | BEFORE_CHUNKS chunks:(CHUNK "\r\n")* LAST_CHUNK trailers:fields {
            Part::Body { data: chunks.concat().into(), trailers }
        };
}

boxwood::grammar! {
    #[bytes]
    pub mod values;
    include patterns;

    #[display("a scheme")]
    token SCHEME = r"(?&SCHEME_NAME)";
    #[display("user information")]
    token USERINFO = r"((?&PLAIN)|:)*@";
    #[display("a host name")]
    token HOST_NAME = r"(?&PLAIN)+";
    #[display("an IPv6 address")]
    token IPV6 -> &[u8] = text:r"\[[0-9A-Fa-f:.]+\]" {
        str::from_utf8(&text[1..text.len() - 1])?.parse::<Ipv6Addr>()?;
        text
    };
    #[display("an address of a future IP version")]
    token IP_FUTURE = r"\[[vV][0-9A-Fa-f]+\.((?&UNESCAPED)|:)+\]";
    #[display("a number")]
    token DIGITS = r"[0-9]+";
    #[display("a path or a query")]
    token PATH_AFTER_AUTHORITY = r"[/?](?&PATH_AND_QUERY)";
    #[display("a path or a query")]
    token PATH = r"/|/?((?&PLAIN)|[:@?])(?&PATH_AND_QUERY)";

    /// The scheme and the authority of an absolute URI.
    pub absolute_uri -> (&[u8], Option<Authority<'input>>)
        = scheme:SCHEME ":" "//" authority:authority PATH_AFTER_AUTHORITY? { (scheme, Some(authority)) }
        | scheme:SCHEME ":" PATH?                                          { (scheme, None) };

    pub authority -> Authority<'input> = userinfo:USERINFO? host:host port:port {
        Authority { has_userinfo: userinfo.is_some(), host, port }
    };
    host -> &[u8] = HOST_NAME | IPV6 | IP_FUTURE | { b"" };
    port -> &[u8] = ":" DIGITS | ":"? { b"" };

    #[display("a comma")]
    token COMMA = r"[ \t]*,[ \t]*";
    #[display("a parameter")]
    token CODING_PARAMETER = r"(?&PARAMETER)(?&ARGUMENT)";

    pub content_length -> Vec<usize> = length ++ COMMA;
    length -> usize = digits:DIGITS { str::from_utf8(digits)?.parse()? };

    pub transfer_encoding -> Vec<Coding<'input>> = list<coding>;
    coding -> Coding<'input> = name:NAME parameters:CODING_PARAMETER* {
        Coding { name, has_parameters: !parameters.is_empty() }
    };

    pub connection -> Vec<&[u8]> = list<NAME>;

    // A recipient ignores empty elements (RFC 9110, section 5.6.1.2).
    list<X> -> Vec<X> = elements:(X?) ++ COMMA { elements.into_iter().flatten().collect() };
}
