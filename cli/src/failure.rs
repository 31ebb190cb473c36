//! The ways in which a command fails, and their exit statuses.

use boxwood::__private::Escaped;
use std::fmt::Display;
use std::io;
use std::path::Path;
use std::process::ExitCode;

#[derive(Clone, Debug)]
pub struct Failure {
    /// The text for standard error. Empty if the command has already printed its errors.
    pub message: String,
    pub exit_status: u8,
}

impl Failure {
    /// Errors in the grammar or the input, which the command has already printed.
    pub const REPORTED: Failure = Failure { message: String::new(), exit_status: 1 };

    /// An error in the grammar or the input. Control characters in `message` are escaped.
    pub fn invalid(message: impl Display) -> Failure {
        Failure { message: format!("error: {}", Escaped(&message.to_string())), exit_status: 1 }
    }

    /// An error in the command line. Control characters in `message` are escaped.
    pub fn usage(message: impl Display) -> Failure {
        Failure { exit_status: 2, ..Failure::invalid(message) }
    }

    pub fn unreadable(path: &Path, cause: impl Display) -> Failure {
        Failure::usage(format!("cannot read {}: {cause}", path.display()))
    }

    /// Prints the message, and returns the exit status.
    pub fn report(self) -> ExitCode {
        if !self.message.is_empty() {
            anstream::eprintln!("{}", self.message);
        }
        self.exit_status.into()
    }
}

/// Converts an error in writing to standard output. A closed pipe, as after `| head`, ends the command with no message.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Failure { message: String::new(), exit_status: 0 },
            _ => Failure::usage(format!("cannot write the output: {error}")),
        }
    }
}
