//! Small crates under the target directory, and the commands that build them.

use crate::Outcome;
use std::cell::Cell;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::time::{Duration, Instant};

pub const BENCHES: &str = env!("CARGO_MANIFEST_DIR");

pub struct Scratch {
    name: &'static str,
    pub directory: PathBuf,
    pub target: PathBuf,
    edits: Cell<u32>,
}

impl Scratch {
    /// A crate that shares its built dependencies with the others.
    pub fn new(name: &'static str, dependencies: &str) -> Outcome<Self> {
        let program = std::env::current_exe()?;
        let root = program.ancestors().nth(2).ok_or("this program is not in a target directory")?.join("scratch");
        let scratch = Self { name, directory: root.join(name), target: root.join("target"), edits: Cell::new(0) };
        fs::create_dir_all(scratch.directory.join("src"))?;
        let package = format!("[package]\nname = \"{name}\"\nedition = \"2024\"");
        scratch.write("Cargo.toml", &format!("[workspace]\n\n{package}\n\n[dependencies]\n{dependencies}\n"))?;
        // The same versions as at run time.
        fs::copy(Path::new(BENCHES).join("Cargo.lock"), scratch.directory.join("Cargo.lock"))?;
        Ok(scratch)
    }

    pub fn with_boxwood(name: &'static str) -> Outcome<Self> {
        Self::new(name, &format!("boxwood.path = {:?}", Path::new(BENCHES).join("../runtime")))
    }

    /// A crate that is a copy of the library of one of Boxwood's examples.
    pub fn copy_example(name: &'static str) -> Outcome<Self> {
        Self::copy_example_as(name, name)
    }

    /// A copy of `example` in a crate named `name`.
    pub fn copy_example_as(example: &str, name: &'static str) -> Outcome<Self> {
        let scratch = Self::with_boxwood(name)?;
        copy_sources(&Path::new(BENCHES).join("../examples").join(example), &scratch.directory.join("src"))?;
        fs::remove_file(scratch.directory.join("src/main.rs"))?;
        Ok(scratch)
    }

    pub fn read(&self, path: &str) -> Outcome<String> {
        Ok(fs::read_to_string(self.directory.join(path))?)
    }

    /// Gives the crate a target directory of its own, for clean builds.
    pub fn with_own_target_directory(self) -> Self {
        Self { target: self.directory.join("target"), ..self }
    }

    pub fn write(&self, path: &str, text: &str) -> Outcome {
        Ok(fs::write(self.directory.join(path), text)?)
    }

    /// Runs a program in the crate's directory, with Cargo's default debug information. Its failure is an error.
    pub fn run(&self, program: &str, arguments: &[&str]) -> Outcome<Output> {
        let mut command = Command::new(program);
        command.args(arguments).current_dir(&self.directory);
        command.env("CARGO_TARGET_DIR", &self.target).env("CARGO_PROFILE_DEV_DEBUG", "2");
        // An empty value would also turn a cache off, but then every call of Cargo asks rustc about itself again.
        command.env_remove("RUSTC_WRAPPER");
        let output = command.output().map_err(|error| format!("cannot run {program}: {error}"))?;
        if !output.status.success() {
            let (directory, message) = (self.directory.display(), String::from_utf8_lossy(&output.stderr));
            return Err(format!("`{program} {}` failed in {directory}:\n{message}", arguments.join(" ")).into());
        }
        Ok(output)
    }

    pub fn time(&self, program: &str, arguments: &[&str]) -> Outcome<Duration> {
        let start = Instant::now();
        self.run(program, arguments)?;
        Ok(start.elapsed())
    }

    /// Builds the dependency `boxwood`, and returns the flags with which rustc finds it and its own dependencies.
    pub fn build_boxwood(&self) -> Outcome<Vec<String>> {
        let output = self.run("cargo", &["build", "--package", "boxwood", "--message-format=json"])?;
        let mut flags = Vec::new();
        for message in serde_json::Deserializer::from_slice(&output.stdout).into_iter::<serde_json::Value>() {
            let message = message?;
            for path in message["filenames"].as_array().into_iter().flatten().filter_map(|path| path.as_str()) {
                flags.extend(Path::new(path).parent().map(|directory| format!("-Ldependency={}", directory.display())));
                if message["target"]["name"] == "boxwood" {
                    flags.push(format!("--extern=boxwood={path}"));
                }
            }
        }
        Ok(flags)
    }

    /// Cargo builds a dependency incrementally, which takes longer, only if it has a path.
    pub fn clean_build(&self, is_incremental: bool) -> Outcome<Duration> {
        self.run("cargo", &["clean"])?;
        self.time("cargo", &["build", "--config", &format!("build.incremental={is_incremental}")])
    }

    /// Removes the build output and incremental state of the crate itself, and keeps its dependencies.
    pub fn clean_package(&self) -> Outcome {
        self.run("cargo", &["clean", "--package", self.name])?;
        self.run("cargo", &["clean", "--release", "--package", self.name]).map(drop)
    }

    /// Saves `text` at `path`, with a string literal that holds `word` changed anew each time, and times the check.
    /// Each edit also moves all later lines.
    pub fn check_after_edit(&self, path: &str, text: &str, word: &str) -> Outcome<Duration> {
        let literal = format!("\"{word}\"");
        if !text.contains(&literal) {
            return Err(format!("{path} of {} has no {literal} to edit", self.name).into());
        }
        self.edits.set(self.edits.get() + 1);
        let (count, lines) = (self.edits.get(), "\n".repeat(self.edits.get() as usize % 2));
        self.write(path, &text.replace(&literal, &format!("\"{word}{count}\"{lines}")))?;
        self.time("cargo", &["check"])
    }

    /// Runs the crate's program, and returns its standard output.
    pub fn output(&self) -> Outcome<String> {
        Ok(String::from_utf8(self.run("cargo", &["run"])?.stdout)?)
    }
}

fn copy_sources(from: &Path, to: &Path) -> Outcome {
    fs::create_dir_all(to)?;
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        if entry.path().is_dir() {
            copy_sources(&entry.path(), &to.join(entry.file_name()))?;
        } else {
            fs::copy(entry.path(), to.join(entry.file_name()))?;
        }
    }
    Ok(())
}
