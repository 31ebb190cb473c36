//! Runs the command in a temporary directory.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::Command;
use tempfile::TempDir;

#[derive(Debug, PartialEq)]
pub struct Output {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Output {
    /// Asserts that the command has succeeded with no warning, and returns its standard output.
    #[track_caller]
    pub fn expect_success(self) -> String {
        assert_eq!((self.status, &*self.stderr), (0, ""));
        self.stdout
    }

    /// Asserts the exit status, and that standard error has each of `fragments`.
    #[track_caller]
    pub fn assert_stderr(&self, status: i32, fragments: &[&str]) {
        let has_fragments = fragments.iter().all(|fragment| self.stderr.contains(fragment));
        assert!(self.status == status && has_fragments, "{fragments:?}, status {}:\n{}", self.status, self.stderr);
    }
}

pub struct Project(TempDir);

impl Project {
    pub fn new() -> Project {
        Project(TempDir::new().unwrap())
    }

    /// Creates a project whose file `g.rs` has a `grammar!` with the input `grammar`.
    pub fn with_grammar(grammar: &str) -> Project {
        let project = Project::new();
        project.write_file("g.rs", format!("boxwood::grammar! {{\n{grammar}\n}}\n"));
        project
    }

    pub fn get_path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write_file(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.get_path(name).parent().unwrap()).unwrap();
        std::fs::write(self.get_path(name), content).unwrap();
    }

    /// `command_line` has the arguments, separated by spaces.
    pub fn run_command(&self, command_line: &str) -> Output {
        self.run_with_input(command_line, "")
    }

    pub fn run_with_input(&self, command_line: &str, stdin: impl AsRef<[u8]>) -> Output {
        self.run_arguments(&Vec::from_iter(command_line.split(' ')), stdin)
    }

    pub fn run_arguments(&self, arguments: &[&str], stdin: impl AsRef<[u8]>) -> Output {
        self.write_file(".stdin", stdin);
        let mut command = Command::new(env!("CARGO_BIN_EXE_boxwood"));
        command.args(arguments).current_dir(&self.0).stdin(File::open(self.get_path(".stdin")).unwrap());
        let output = command.env("NO_COLOR", "1").output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Output { status: output.status.code().unwrap_or_else(|| panic!("killed: {stderr}")), stdout, stderr }
    }
}

/// Returns the absolute path of a file in the repository.
pub fn get_repository_path(relative_path: &str) -> String {
    Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name(relative_path).to_str().unwrap().to_owned()
}

/// Asserts that a terminal would show `output` as text.
#[track_caller]
pub fn assert_no_control_characters(output: &str) {
    let is_control = |character: char| character.is_control() && !"\n\t".contains(character) || character == '\u{202e}';
    assert!(!output.contains(is_control), "{output:?}");
}
