//! Reads JSON-RPC messages in the base protocol of LSP.
//!
//! `lsp_server::Message::read` reports invalid JSON and an invalid request as one kind of error, and loses the `id`.

use lsp_server::{ErrorCode, Message, RequestId};
use serde_json::{Value, from_value, json};
use std::io::{self, BufRead, ErrorKind, Read, Write};

/// The error response to a malformed message. Unlike an `lsp_server::Response`, it can have a null `id`.
pub struct MalformedMessage {
    id: Option<RequestId>,
    code: ErrorCode,
    message: String,
}

impl MalformedMessage {
    pub fn write(&self, output: &mut impl Write) -> io::Result<()> {
        let error = json!({ "code": self.code as i32, "message": self.message });
        let body = json!({ "jsonrpc": "2.0", "id": self.id, "error": error }).to_string();
        write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
        output.flush()
    }
}

/// Returns the body of the next message, or `None` at the end of `input`.
///
/// An invalid header is an error, since the start of the next message is then unknown.
pub fn read_body(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let mut content_length = None;
    for line in input.by_ref().lines() {
        let line = line?;
        match line.split_once(':') {
            Some((name, value)) if name.eq_ignore_ascii_case("Content-Length") => {
                content_length = value.trim().parse().ok();
            }
            _ if line.is_empty() => {
                let len = content_length.ok_or_else(|| io::Error::other("a header has no valid Content-Length"))?;
                let mut body = Vec::new();
                if (input.take(len).read_to_end(&mut body)? as u64) < len {
                    return Err(io::Error::new(ErrorKind::UnexpectedEof, "the input ends inside a message"));
                }
                return Ok(Some(body));
            }
            _ => {}
        }
    }
    Ok(None)
}

pub fn parse_message(body: &[u8]) -> Result<Message, MalformedMessage> {
    let value: Value = serde_json::from_slice(body).map_err(|error| MalformedMessage {
        id: None,
        code: ErrorCode::ParseError,
        message: error.to_string(),
    })?;
    let id = from_value(value["id"].clone()).ok();
    let is_response = value.get("result").is_some() || value.get("error").is_some();
    let message = match (value.get("method"), value.get("id")) {
        _ if value["jsonrpc"] != "2.0" => Err("a message must be an object whose `jsonrpc` is \"2.0\"".to_owned()),
        _ if !matches!(value["params"], Value::Object(_) | Value::Array(_) | Value::Null) => {
            Err("`params` must be an object or an array".to_owned())
        }
        (None, _) if is_response => from_value(value).map(Message::Response).map_err(|error| error.to_string()),
        (_, Some(_)) if id.is_none() => Err("`id` must be an integer or a string".to_owned()),
        (_, Some(_)) => from_value(value).map(Message::Request).map_err(|error| error.to_string()),
        (_, None) => from_value(value).map(Message::Notification).map_err(|error| error.to_string()),
    };
    message.map_err(|message| MalformedMessage { id, code: ErrorCode::InvalidRequest, message })
}
