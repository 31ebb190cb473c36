//! A language server for Lua, on the grammar of the `lua` example: `cargo run --release --example lua_server`.
//!
//! It speaks the Language Server Protocol on standard input and output, for an editor to start.

mod features;
mod lines;
mod scopes;
mod server;
mod transport;

use lsp_server::Message;
use server::Server;
use std::io;
use std::process::ExitCode;

fn main() -> ExitCode {
    match serve() {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

/// Handles messages until `exit` or the end of input. Returns whether the client requested a shutdown first.
fn serve() -> io::Result<bool> {
    let (mut input, mut output, mut server) = (io::stdin().lock(), io::stdout().lock(), Server::default());
    while let Some(body) = transport::read_body(&mut input)? {
        match transport::parse_message(&body) {
            Ok(Message::Request(request)) => Message::from(server.handle_request(request)).write(&mut output)?,
            Ok(Message::Notification(notification)) if notification.method == "exit" => break,
            Ok(Message::Notification(notification)) => {
                if let Some(reply) = server.handle_notification(notification) {
                    reply.write(&mut output)?;
                }
            }
            // The server sends no requests.
            Ok(Message::Response(_)) => {}
            Err(malformed) => malformed.write(&mut output)?,
        }
    }
    Ok(server.is_shut_down())
}
