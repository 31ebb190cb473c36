//! Lists the HTTP/1.1 requests of a pipeline as they arrive: `cargo run --example http -- FILE`, or with them on standard input.

use example_http::parser::Part;
use example_http::request::read_pipeline;
use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::path::Path;
use std::process::ExitCode;

const SAMPLE: &[u8] = b"GET /shrubs?height=1 HTTP/1.1\r\nHost: example.org\r\n\r\n\
    POST /notes HTTP/1.1\r\nHost: example.org\r\nTransfer-Encoding: chunked\r\n\r\n3\r\nbox\r\n4\r\nwood\r\n0\r\n\r\n";
/// The number of bytes of a body that are printed.
const PREVIEW_LEN: usize = 60;

fn main() -> ExitCode {
    match open_input().and_then(|(name, mut input)| list_requests(&name, &mut input)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("{message}");
            ExitCode::FAILURE
        }
    }
}

/// Returns the name of the input, for messages, and its reader.
fn open_input() -> Result<(String, Box<dyn Read>), String> {
    match &std::env::args_os().skip(1).collect::<Vec<_>>()[..] {
        [] if io::stdin().is_terminal() => Ok(("the built-in sample".to_owned(), Box::new(SAMPLE))),
        [] => Ok(("standard input".to_owned(), Box::new(io::stdin()))),
        [path] => {
            let name = Path::new(path).display().to_string();
            let file = File::open(path).map_err(|error| format!("error: cannot read {name}: {error}"))?;
            Ok((name, Box::new(file)))
        }
        _ => Err("error: give one file, or none to read standard input".to_owned()),
    }
}

fn list_requests(name: &str, input: &mut dyn Read) -> Result<(), String> {
    let mut out = io::BufWriter::new(io::stdout().lock());
    let describe_write_error = |error| format!("error: cannot write: {error}");
    let count = read_pipeline(name, input, |part| print_part(&mut out, part).map_err(describe_write_error))?;
    writeln!(out, "requests: {count}").and_then(|()| out.flush()).map_err(describe_write_error)
}

fn print_part(out: &mut impl Write, part: Part) -> io::Result<()> {
    match part {
        Part::EmptyLine => {}
        Part::Head(head) => {
            writeln!(
                out,
                "{} {} HTTP/1.{}",
                head.method.escape_ascii(),
                head.target.escape_ascii(),
                head.minor_version
            )?;
            for field in &head.fields {
                writeln!(out, "  {}: {}", field.name.escape_ascii(), field.value.escape_ascii())?;
            }
        }
        Part::Body { data, trailers } => {
            if !data.is_empty() {
                let (preview, ellipsis) =
                    if data.len() > PREVIEW_LEN { (&data[..PREVIEW_LEN], "…") } else { (&data[..], "") };
                writeln!(out, "  body of {} bytes: {}{ellipsis}", data.len(), preview.escape_ascii())?;
            }
            for field in trailers {
                writeln!(out, "  trailer {}: {}", field.name.escape_ascii(), field.value.escape_ascii())?;
            }
        }
    }
    out.flush()
}
