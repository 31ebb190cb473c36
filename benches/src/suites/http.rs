//! The heads of HTTP requests, with the grammar of the example.

use super::implementations::worst;
use crate::Outcome;
use crate::benchmark::Benchmark;
use crate::random::Random;
use crate::report::{Bound, Report};
use crate::settings::Settings;
use example_http::parser;
use std::hint::black_box;
use std::mem::MaybeUninit;

const BOXWOOD: &str = "Boxwood";
const HTTPARSE: &str = "httparse";
const HEADS: usize = 2_000;
const MAX_FIELDS: usize = 32;

/// The method, the target, the minor version, and each field's name and value.
type Parts<'a> = (&'a [u8], &'a [u8], u8, Vec<(&'a [u8], &'a [u8])>);

fn parse_with_boxwood<'a>(mut rest: &'a [u8], mut each: impl FnMut(&parser::Head<'a>)) -> Option<()> {
    while !rest.is_empty() {
        let (head, len) = parser::http::head::prefix(rest).ok()?;
        each(&head);
        rest = &rest[len..];
    }
    Some(())
}

fn parse_with_httparse<'a>(mut rest: &'a [u8], mut each: impl FnMut(&httparse::Request<'_, 'a>)) -> Option<()> {
    while !rest.is_empty() {
        let mut fields = [MaybeUninit::uninit(); MAX_FIELDS];
        let mut request = httparse::Request::new(&mut []);
        let status = request.parse_with_uninit_headers(rest, &mut fields).ok()?;
        let httparse::Status::Complete(len) = status else { return None };
        each(&request);
        rest = &rest[len..];
    }
    Some(())
}

fn parsers_agree(input: &[u8]) -> bool {
    let (mut boxwood_heads, mut httparse_heads) = (Vec::<Parts>::new(), Vec::<Parts>::new());
    parse_with_boxwood(input, |head| {
        let fields = head.fields.iter().map(|field| (field.name, field.value)).collect();
        boxwood_heads.push((head.method, head.target, head.minor_version, fields));
    });
    parse_with_httparse(input, |request| {
        let (Some(method), Some(target), Some(version)) = (request.method, request.path, request.version) else {
            return;
        };
        let fields = request.headers.iter().map(|field| (field.name.as_bytes(), field.value)).collect();
        httparse_heads.push((method.as_bytes(), target.as_bytes(), version, fields));
    });
    boxwood_heads.len() == HEADS && boxwood_heads == httparse_heads
}

fn generate_request_line(random: &mut Random) -> String {
    let path = random.list(1..=4, "/", |random| random.word(3..=10));
    let query = random.list(0..=3, "&", |random| format!("{}={}", random.word(1..=6), random.word(2..=12)));
    let separator = if query.is_empty() { "" } else { "?" };
    format!("{} /{path}{separator}{query} HTTP/1.1\r\n", random.pick(&["GET", "GET", "GET", "POST", "HEAD"]))
}

/// A head as a command-line client sends it.
fn generate_short_head(random: &mut Random) -> String {
    let (line, host) = (generate_request_line(random), random.word(4..=12));
    format!("{line}Host: {host}.example\r\nUser-Agent: client/8.5.0\r\nAccept: */*\r\n\r\n")
}

/// A head as a browser sends it.
fn generate_long_head(random: &mut Random) -> String {
    let (line, host, page) = (generate_request_line(random), random.word(4..=12), random.word(5..=30));
    let cookies = random.list(1..=6, "; ", |random| format!("{}={}", random.word(3..=10), random.word(8..=40)));
    format!(
        "{line}Host: www.{host}.example\r\n\
         User-Agent: Mozilla/5.0 (X11; Linux x86_64; rv:130.0) Engine/20100101 Browser/130.0\r\n\
         Accept: text/html,application/xhtml+xml,application/xml;q=0.9,image/webp,*/*;q=0.8\r\n\
         Accept-Language: en-GB,en;q=0.7,de;q=0.3\r\n\
         Accept-Encoding: gzip, deflate, br\r\n\
         Referer: https://www.{host}.example/{page}\r\n\
         Connection: keep-alive\r\n\
         Cookie: {cookies}\r\n\
         Sec-Fetch-Dest: document\r\n\
         Sec-Fetch-Mode: navigate\r\n\
         Cache-Control: max-age=0\r\n\r\n"
    )
}

pub fn run(settings: &Settings, report: &mut Report) -> Outcome {
    let mut results = Vec::new();
    for (name, head) in
        [("3 fields", generate_short_head as fn(&mut Random) -> String), ("11 fields", generate_long_head)]
    {
        let random = &mut Random(9112);
        let pipeline: String = (0..HEADS).map(|_| head(random)).collect();
        let input = pipeline.as_bytes();
        let is_correct = |result: Option<()>| result.is_some() && parsers_agree(input);
        let mut benchmark = Benchmark::new(format!("{name}, {} bytes a head", input.len() / HEADS));
        benchmark.add(HTTPARSE, || parse_with_httparse(black_box(input), |request| _ = black_box(request)), is_correct);
        benchmark.add(BOXWOOD, || parse_with_boxwood(black_box(input), |head| _ = black_box(head)), is_correct);
        let mut times = benchmark.run(settings)?;
        times.figures.iter_mut().for_each(|(_, time)| *time /= HEADS as f64);
        results.push(times);
    }
    report.times(&results, HTTPARSE);
    report.target(
        "Boxwood / httparse",
        worst(&results, |benchmark| benchmark.ratio(BOXWOOD, HTTPARSE)),
        Bound::AtMost(2.0),
    );
    Ok(())
}
