//! Reads a pipeline of requests as it arrives, and checks what RFC 9110 and RFC 9112 require beyond the syntax of a head.

use super::parser::{Authority, Framing, Head, Part, pipeline, values};
use std::cell::Cell;
use std::io::Read;

/// The transfer codings for which a parameter is an error (RFC 9112, sections 7.1 and 7.2).
const CODINGS_WITHOUT_PARAMETERS: [&str; 6] = ["chunked", "compress", "deflate", "gzip", "x-compress", "x-gzip"];

/// Passes each head and body of `input` to `handle` as soon as it has arrived, and returns the number of requests. It stops at
/// the first error, after which the start of the next request is unknown. Error messages refer to the input as `name`.
pub fn read_pipeline(
    name: &str,
    input: &mut dyn Read,
    mut handle: impl FnMut(Part) -> Result<(), String>,
) -> Result<usize, String> {
    let framing = Cell::new(Framing::Length(0));
    let (mut stream, mut count, mut is_open) = (pipeline::part::stream(&framing), 0, true);
    loop {
        let len = stream.read_from(input).map_err(|error| format!("error: cannot read {name}: {error}"))?;
        while let Some(part) = stream.next_item() {
            let part = part.map_err(|error| format!("error: {name}:{error}"))?;
            framing.set(Framing::Length(0));
            if let Part::Head(head) = &part {
                if !is_open {
                    return Err(format!(
                        "error: request {count} of {name} closes the connection, but more input follows"
                    ));
                }
                count += 1;
                let render_cause = |cause: String| format!("error: {cause}\n --> request {count} of {name}");
                framing.set(check_head(head).map_err(render_cause)?);
                is_open = is_persistent(head).map_err(render_cause)?;
            }
            handle(part)?;
        }
        match (len, framing.get()) {
            (0, Framing::Length(0)) => return Ok(count),
            (0, _) => return Err(format!("error: {name} ends before the body of request {count}")),
            _ => {}
        }
    }
}

/// Returns the framing of the body after a valid `head`.
fn check_head(head: &Head) -> Result<Framing, String> {
    check_host(head)?;
    check_target(head)?;
    let framing = select_framing(head)?;
    if head.method == b"CONNECT" && framing != Framing::Length(0) {
        return Err("a CONNECT request cannot have a body".to_owned());
    }
    Ok(framing)
}

fn is_named(actual: &[u8], expected: &str) -> bool {
    actual.eq_ignore_ascii_case(expected.as_bytes())
}

/// Applies `parse` to the value of each field called `name`.
fn parse_fields<'a, T>(
    head: &Head<'a>,
    name: &str,
    parse: impl Fn(&'a [u8]) -> Result<T, boxwood::Error>,
) -> Result<Vec<T>, String> {
    let fields = head.fields.iter().filter(|field| is_named(field.name, name));
    fields.map(|field| parse(field.value).map_err(|error| format!("in the value of {name}, at {error}"))).collect()
}

/// Checks an authority of the `http` or `https` scheme (RFC 9110, section 4.2), and returns its port.
fn check_authority(authority: &Authority, location: &str) -> Result<Option<u16>, String> {
    let port = String::from_utf8_lossy(authority.port);
    match authority {
        Authority { has_userinfo: true, .. } => Err(format!("{location} cannot have user information")),
        Authority { host: [], .. } => Err(format!("{location} has no host")),
        Authority { port: [], .. } => Ok(None),
        _ => port.parse().map(Some).map_err(|_| format!("the port {port} of {location} is greater than 65535")),
    }
}

/// RFC 9112, section 3.2. The field is empty if the target has no authority.
fn check_host(head: &Head) -> Result<(), String> {
    match &parse_fields(head, "Host", values::authority)?[..] {
        [] if head.minor_version == 0 => Ok(()),
        [authority] if *authority == Authority::default() => Ok(()),
        [authority] => check_authority(authority, "the Host field").map(drop),
        hosts => Err(format!("a request needs one Host field, but this has {}", hosts.len())),
    }
}

/// Checks that the target has a form that the method allows (RFC 9112, section 3.2).
fn check_target(head: &Head) -> Result<(), String> {
    match (head.method, head.target) {
        (b"CONNECT", target) => {
            let authority =
                values::authority(target).map_err(|error| format!("in the target of CONNECT, at {error}"))?;
            match check_authority(&authority, "the target of CONNECT")? {
                None | Some(0) => Err("the target of CONNECT needs a port from 1 to 65535".to_owned()),
                Some(_) => Ok(()),
            }
        }
        (_, [b'/', ..]) | (b"OPTIONS", b"*") => Ok(()),
        (_, b"*") => Err("only OPTIONS can have the target `*`".to_owned()),
        (_, target) => {
            let (scheme, authority) =
                values::absolute_uri(target).map_err(|error| format!("in the target URI, at {error}"))?;
            if is_named(scheme, "http") || is_named(scheme, "https") {
                check_authority(&authority.unwrap_or_default(), "the target URI")?;
            }
            Ok(())
        }
    }
}

/// Returns whether another request may follow on the connection (RFC 9112, section 9.3).
fn is_persistent(head: &Head) -> Result<bool, String> {
    let options = parse_fields(head, "Connection", values::connection)?.concat();
    let has_option = |name| options.iter().any(|option| is_named(option, name));
    Ok(!has_option("close") && (head.minor_version > 0 || has_option("keep-alive")))
}

/// Rejects any framing that two recipients could interpret differently, since it allows request smuggling.
fn select_framing(head: &Head) -> Result<Framing, String> {
    let lengths = parse_fields(head, "Content-Length", values::content_length)?.concat();
    let encodings = parse_fields(head, "Transfer-Encoding", values::transfer_encoding)?;
    if encodings.is_empty() {
        if lengths.iter().any(|&length| length != lengths[0]) {
            return Err("the values of Content-Length differ".to_owned());
        }
        return Ok(Framing::Length(lengths.first().copied().unwrap_or(0)));
    }
    if !lengths.is_empty() {
        return Err("a request cannot have both Transfer-Encoding and Content-Length".to_owned());
    }
    if head.minor_version == 0 {
        return Err("HTTP/1.0 has no Transfer-Encoding".to_owned());
    }
    let codings: Vec<_> = encodings.into_iter().flatten().collect();
    for name in CODINGS_WITHOUT_PARAMETERS {
        if codings.iter().any(|coding| coding.has_parameters && is_named(coding.name, name)) {
            return Err(format!("the transfer coding `{name}` has no parameters"));
        }
    }
    match codings.iter().position(|coding| is_named(coding.name, "chunked")) {
        Some(index) if index + 1 == codings.len() => Ok(Framing::Chunked),
        _ => Err("Transfer-Encoding must name `chunked` once, and last".to_owned()),
    }
}
