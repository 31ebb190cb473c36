//! Heads against `httparse`, and the framing of bodies against RFC 9112.

#[allow(dead_code, reason = "the other tests use the rest")]
#[path = "../../tests/src/random.rs"]
mod random;

use example_http::parser::{Field, Framing, Head, Part, http, pipeline};
use example_http::request::read_pipeline;
use random::{Random, seeds};
use std::cell::Cell;
use std::io::{self, Read};

fn parse_with_httparse(input: &[u8]) -> Result<Option<(Head<'_>, usize)>, httparse::Error> {
    let mut headers = [httparse::EMPTY_HEADER; 64];
    let mut request = httparse::Request::new(&mut headers);
    let httparse::Status::Complete(len) = request.parse(input)? else { return Ok(None) };
    let head = Head {
        method: request.method.unwrap().as_bytes(),
        target: request.path.unwrap().as_bytes(),
        minor_version: request.version.unwrap(),
        fields: request.headers.iter().map(|it| Field { name: it.name.as_bytes(), value: it.value }).collect(),
    };
    Ok(Some((head, len)))
}

/// Whether `text` has only percent escapes, the characters that every part of a URI may have, and `others`.
fn is_made_of(text: &str, others: &str) -> bool {
    let is_allowed = |character: char| character.is_ascii_alphanumeric() || "-._~!$&'()*+,;=%".contains(character);
    let starts_with_hex = |rest: &str| rest.bytes().take(2).filter(u8::is_ascii_hexdigit).count() == 2;
    text.chars().all(|character| is_allowed(character) || others.contains(character))
        && text.split('%').skip(1).all(starts_with_hex)
}

/// Whether `http::head` accepts `target`. It is stricter than `httparse`, which accepts any visible characters.
fn is_target(target: &[u8]) -> bool {
    let target = String::from_utf8_lossy(target);
    if target.starts_with('/') {
        return is_made_of(&target, ":@/?");
    }
    let is_other_form = |(start, rest)| is_made_of(start, "[]") && is_made_of(rest, ":@/?[]");
    target == "*" || target.split_once(':').is_some_and(is_other_form)
}

fn generate_head(random: &mut Random) -> Vec<u8> {
    let targets = ["/", "/a/b.c?d=%2F&e=:@?", "*", "example.org:443", "http://example.org", "ws://[::1]:80/chat?x"];
    let values: [&[u8]; 6] = [b"", b" ", b"a", b" text/html;q=0.9, */* \t", b"\t\xe9t\xe9 \"\\", b" a:  b"];
    let eol = random.pick(&["\r\n", "\r\n", "\n"]);
    let (method, target) = (random.pick(&["GET", "POST", "M-SEARCH", "x"]), random.pick(&targets));
    let mut head =
        format!("{}{method} {target} HTTP/1.{}{eol}", eol.repeat(random.below(3)), random.below(2)).into_bytes();
    for _ in 0..random.below(5) {
        let name = random.pick(&["Host:", "accept:", "X-!#$%&'*+.^_`|~9:", "HTTP:"]);
        head.extend([name.as_bytes(), random.pick(&values), eol.as_bytes()].concat());
    }
    head.extend(eol.bytes());
    head
}

#[test]
fn valid_heads_equal_those_of_httparse() {
    for seed in seeds(2_000) {
        let head = generate_head(&mut Random(seed));
        let input = [&head, &b"\r\n\xffGET"[..]].concat();
        let actual = http::head::prefix(&input).unwrap();
        assert_eq!(actual.1, head.len(), "seed {seed}");
        assert_eq!(Ok(Some(actual)), parse_with_httparse(&input), "seed {seed}");
    }
}

#[test]
fn mutated_heads_are_accepted_as_by_httparse() {
    let [mut accepted, mut stricter, mut unfinished, mut rejected] = [0; 4];
    for seed in seeds(20_000) {
        let random = &mut Random(seed);
        let mut input = generate_head(random);
        for _ in 0..random.between(1, 2) {
            let byte = if random.percent(50) { random.below(256) as u8 } else { random.pick(b" \t\r\n:%/[\0\x7f") };
            let offset = random.below(input.len() + 1);
            let removed = offset..input.len().min(offset + random.pick(&[0, 0, 1, 1, 1, 1_000]));
            input.splice(removed, random.percent(70).then_some(byte));
        }
        let (actual, context) = (http::head::prefix(&input), format!("seed {seed}, {}", input.escape_ascii()));
        // `httparse` knows only the minor versions 0 and 1.
        if actual.as_ref().is_ok_and(|(head, _)| head.minor_version > 1) {
            continue;
        }
        match parse_with_httparse(&input) {
            Ok(Some(expected)) if is_target(expected.0.target) => {
                assert_eq!(actual, Ok(expected), "{context}");
                accepted += 1;
            }
            Ok(Some(_)) => {
                assert!(actual.is_err(), "{context}");
                stricter += 1;
            }
            Ok(None) => {
                assert!(actual.is_err(), "{context}");
                unfinished += 1;
            }
            Err(_) => {
                assert!(actual.is_err(), "{context}");
                rejected += 1;
            }
        }
    }
    assert!(
        [accepted, stricter, unfinished, rejected].iter().all(|&count| count > 250),
        "{accepted} {stricter} {unfinished} {rejected}"
    );
}

#[test]
fn a_truncated_head_is_an_unexpected_end() {
    for seed in seeds(100) {
        let head = generate_head(&mut Random(seed));
        for start in (0..head.len()).map(|len| &head[..len]) {
            assert_eq!(parse_with_httparse(start), Ok(None));
            let kind = http::head::prefix(start).err().map(|error| error.kind());
            assert_eq!(kind, Some(boxwood::ErrorKind::UnexpectedEnd), "{}", start.escape_ascii());
        }
    }
}

#[test]
fn a_truncated_chunked_body_is_an_unexpected_end() {
    let body = b"5\r\nhello\r\n0\r\n\r\n";
    let framing = Cell::new(Framing::Chunked);
    assert!(pipeline::part(body, &framing).is_ok());
    for len in 0..body.len() {
        let kind = pipeline::part(&body[..len], &framing).err().map(|error| error.kind());
        assert_eq!(kind, Some(boxwood::ErrorKind::UnexpectedEnd), "{len}");
    }
}

fn build_post(rest: &[u8]) -> Vec<u8> {
    [b"POST / HTTP/1.1\r\nHost: a\r\n", rest].concat()
}

fn count_requests(mut input: &[u8]) -> Result<usize, String> {
    read_pipeline("it", &mut input, |_| Ok(()))
}

/// Returns one byte for each read, and fails at the end like a connection that stays open.
struct SlowConnection<'a>(&'a [u8]);

impl Read for SlowConnection<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        buffer[0] = *self.0.split_off_first().ok_or(io::ErrorKind::TimedOut)?;
        Ok(1)
    }
}

#[test]
fn the_head_determines_the_body_length() {
    let cases: [(&[u8], &[u8], usize); 6] = [
        (b"\r\n", b"", 0),
        (b"content-length: 003\r\n\r\n\xff\r\n", b"\xff\r\n", 0),
        (b"Content-Length: 1 , 1\r\nContent-Length: 1\r\n\r\nx", b"x", 0),
        (b"Transfer-Encoding: chunked\r\n\r\n000\r\n\r\n", b"", 0),
        (
            b"Transfer-Encoding: Chunked\r\n\r\n5\r\n0\r\n\r\n\r\n0A ; a;b = \"\\\";\"\r\n0123456789\r\n0\r\n\r\n",
            b"0\r\n\r\n0123456789",
            0,
        ),
        (
            b"Transfer-Encoding: custom;a=1,\r\nTransfer-Encoding: ,chunked\r\n\r\n1\r\n\n\r\n0;z\r\nA: 1\r\nB:\r\n\r\n",
            b"\n",
            2,
        ),
    ];
    for (rest, body, trailers) in cases {
        let pipeline = build_post(rest).repeat(2);
        assert_eq!(count_requests(&pipeline), Ok(2));
        // Each part is handled before the next read.
        let mut requests = Vec::new();
        let result = read_pipeline("it", &mut SlowConnection(&pipeline), |part| {
            match part {
                Part::Body { data, trailers } => *requests.last_mut().unwrap() = (data.to_vec(), trailers.len()),
                _ => requests.push((Vec::new(), 0)),
            }
            Ok(())
        });
        assert!(result.unwrap_err().contains("timed out"));
        assert_eq!(requests, vec![(body.to_vec(), trailers); 2]);
    }
}

#[test]
fn an_ambiguous_or_invalid_request_is_rejected() {
    let chunked = |body: &str| build_post(format!("Transfer-Encoding: chunked\r\n\r\n{body}").as_bytes());
    for (input, cause) in [
        (build_post(b"Content-Length: 4\r\n\r\nabc"), "expected a body of the announced length"),
        (build_post(b"Content-Length: 4\r\n\r\n"), "ends before the body of request 1"),
        (build_post(b"Content-Length: 1, 2\r\n\r\nab"), "differ"),
        (build_post(b"Content-Length: +1\r\n\r\na"), "Content-Length, at 1:1: expected a number"),
        (build_post(b"Content-Length: 99999999999999999999\r\n\r\n"), "too large"),
        (build_post(b"Content-Length : 1\r\n\r\na"), "it:3:15"),
        (build_post(b"A: b\r\n folded\r\n\r\n"), "it:4:1"),
        (build_post(b"Content-Length: 5\r\nTransfer-Encoding: chunked\r\n\r\n0\r\n\r\n"), "both"),
        (build_post(b"Transfer-Encoding: chunked, gzip\r\n\r\n"), "once, and last"),
        (build_post(b"Transfer-Encoding: chunked, chunked\r\n\r\n"), "once, and last"),
        (build_post(b"Transfer-Encoding:\r\n\r\n"), "once, and last"),
        (build_post(b"Host: b\r\n\r\n"), "this has 2"),
        (chunked("1\nx\r\n0\r\n\r\n"), "it:5:1"),
        (chunked("1\r\nxy\r\n0\r\n\r\n"), "it:6:2"),
        (chunked("10000000000000001\r\nx\r\n0\r\n\r\n"), "it:5:1"),
        (chunked("1\r\nx\r\n0\r\n"), "found end of input"),
        (b"POST / HTTP/1.0\r\nTransfer-Encoding: chunked\r\n\r\n0\r\n\r\n".to_vec(), "HTTP/1.0"),
        (b"GET / HTTP/1.1\r\n\r\n".to_vec(), "this has 0"),
        (b"GET / HTTP/1.1\r\nHost: a b\r\n\r\n".to_vec(), "Host, at 1:2"),
        (b"GET * HTTP/1.0\r\n\r\n".to_vec(), "OPTIONS"),
        (build_post(b"Transfer-Encoding: chunked;a=b\r\n\r\n0\r\n\r\n"), "has no parameters"),
        (build_post(b"Transfer-Encoding: chunked;a=b, chunked\r\n\r\n0\r\n\r\n"), "has no parameters"),
        (build_post(b"Transfer-Encoding: GZIP ; a=b, chunked\r\n\r\n0\r\n\r\n"), "has no parameters"),
        (build_post(b"Connection: a b\r\n\r\n"), "Connection, at 1:2"),
        (b"GET / HTTP/1.2\r\n\r\n".to_vec(), "this has 0"),
        (b"GET / HTTP/2.0\r\n\r\n".to_vec(), "an HTTP/1 version"),
        (b"CONNECT a:1 HTTP/1.0\r\nContent-Length: 1\r\n\r\nx".to_vec(), "cannot have a body"),
        (b"CONNECT / HTTP/1.0\r\n\r\n".to_vec(), "CONNECT"),
    ] {
        let message = count_requests(&input).unwrap_err();
        assert!(message.contains(cause), "{}: {message}", input.escape_ascii());
    }
}

/// Asserts that the request that `build_head` makes of each word of `valid` is accepted, and of each of `invalid` rejected.
fn assert_validity(build_head: fn(&str) -> String, valid: &str, invalid: &str) {
    for (words, expected) in [(valid, true), (invalid, false)] {
        for head in words.split_whitespace().map(|word| build_head(word) + "\r\n\r\n") {
            let result = count_requests(head.as_bytes());
            assert_eq!(result.is_ok(), expected, "{head}{result:?}");
        }
    }
}

#[test]
fn an_absolute_target_follows_rfc_3986_and_the_http_scheme() {
    assert_validity(
        |target| format!("GET {target} HTTP/1.1\r\nHost: a"),
        "file:///a file:/a urn:example:a mailto:a@b a: a:1 a:?b a:/?b a:// ftp://u:p@a:99999/ http://a http://a:/ \
         HTTPS://a:65535?b/c http://[::ffff:1.2.3.4]:80/ http://[V1f.x:y]/",
        "a 1.2.3.4:80 :a a:[b] a:b#c a://b:c a://b@c@d a://[:::::] http:a http:/a http:///a http://:80 http://u@a/ \
         HTTPS://a:65536 http://a/[b] http://a/%g0",
    );
}

#[test]
fn a_connect_target_is_a_host_and_a_port() {
    assert_validity(
        |target| format!("CONNECT {target} HTTP/1.1\r\nHost: a"),
        "a:1 a:00443 1.2.3.4:65535 [::1]:443 [v1.x]:443",
        "a a: a:0 :1 a:65536 a:99999999 u@a:1 [:::::]:1 a:1/ / * http://a:1 urn:a",
    );
}

#[test]
fn a_host_field_is_a_host_and_an_optional_port() {
    assert_validity(
        |host| format!("GET / HTTP/1.1\r\nHost: {host}"),
        "a a: a:80 %41 [::] [1:2:3:4:5:6:7:8] [1:2:3:4:5:6:7::] [::1.2.3.4]:80 [v1.x]",
        ":80 u@a a:b a:65536 [] [:::::] [1:2:3:4:5:6:7] [1::2::3] [12345::] [::1.2.3.256] [1.2.3.4] [v.x] [v1.] [v1.%41]",
    );
    assert!(count_requests(b"GET urn:a HTTP/1.1\r\nHost:\r\n\r\n").is_ok());
}

#[test]
fn the_version_and_the_connection_options_determine_persistence() {
    for (minor_version, options, expected) in [
        (1, "", true),
        (2, "closed, upgrade", true),
        (1, "close", false),
        (9, ", keep-alive ,CLOSE", false),
        (1, "te\r\nconnection: close", false),
        (0, "", false),
        (0, "Keep-Alive", true),
        (0, "keep-alive, close", false),
    ] {
        let input = format!("GET / HTTP/1.{minor_version}\r\nHost: a\r\nConnection: {options}\r\n\r\n");
        let result = count_requests(input.repeat(2).as_bytes());
        assert_eq!(
            result.map_err(|message| message.contains("closes the connection")),
            if expected { Ok(2) } else { Err(true) }
        );
    }
}
