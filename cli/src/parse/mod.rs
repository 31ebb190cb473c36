//! `boxwood parse`: parses files on all cores, and prints their results in the order of the files.

mod formats;
mod recovery;

use crate::failure::Failure;
use crate::files::{STANDARD_INPUT, format_path, read_bytes, read_text};
use crate::loader::EntryArguments;
use boxwood::__private::{Content, Escaped};
use boxwood::Error;
use boxwood_dynamic::DynamicParser;
use formats::Format;
use ignore::WalkBuilder;
use ignore::overrides::OverrideBuilder;
use indicatif::{ProgressBar, ProgressFinish};
use quote::quote;
use rayon::prelude::*;
use recovery::ErrorRecovery;
use std::io::{IsTerminal, Write};
use std::path::{Path, PathBuf};

/// The number of files for each thread whose results are buffered before they are printed.
const FILES_PER_THREAD: usize = 32;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    entry: EntryArguments,
    /// Files, or directories to search; `-` is standard input
    #[arg(value_name = "FILE", default_value = STANDARD_INPUT)]
    paths: Vec<PathBuf>,
    /// In a directory, parses only the files that match, such as '*.java'
    #[arg(long)]
    glob: Vec<String>,
    /// How each tree is printed
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Prints each token's candidates, and each shift, reduction and conflict
    #[arg(long)]
    trace: bool,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let loaded = arguments.entry.load(arguments.trace.then(|| quote!(explain)))?;
    loaded.require_text_input()?;
    let files = list_files(arguments)?;
    let file_parser = FileParser {
        parser: loaded.parser,
        recovery: ErrorRecovery::new(&loaded),
        reads_bytes: loaded.grammar.options.bytes,
        format: arguments.format,
        prints_trace: arguments.trace,
        prints_file_name: arguments.paths.len() > 1 || files != arguments.paths,
        is_terminal: std::io::stdout().is_terminal(),
    };

    let progress = if files.len() > 1 { ProgressBar::new(files.len() as u64) } else { ProgressBar::hidden() };
    let progress = progress.with_finish(ProgressFinish::AndClear);
    let (mut exit_status, mut valid_count) = (0, 0);
    for batch in files.chunks(FILES_PER_THREAD * rayon::current_num_threads()) {
        let results = batch.par_iter().with_max_len(1).map(|path| file_parser.parse_file(path));
        let results: Vec<FileResult> = results.inspect(|_| progress.inc(1)).collect();
        progress.suspend(|| {
            results.into_iter().try_for_each(|FileResult { trace, output, failure }| {
                // A trace would make JSON or DOT invalid.
                match arguments.format {
                    Format::Tree | Format::None => std::io::stdout().write_all(trace.as_bytes())?,
                    Format::Json | Format::Dot => anstream::eprint!("{trace}"),
                }
                match failure {
                    Some(failure) => {
                        exit_status = exit_status.max(failure.exit_status);
                        anstream::eprintln!("{}\n", failure.message);
                    }
                    None => valid_count += 1,
                }
                std::io::stdout().write_all(output.as_bytes())
            })
        })?;
    }
    drop(progress);
    if file_parser.prints_file_name {
        anstream::eprintln!("{valid_count} of {} files are valid", files.len());
    }
    if exit_status == 0 { Ok(()) } else { Err(Failure { exit_status, ..Failure::REPORTED }) }
}

/// Replaces each directory with its files, sorted, except for hidden files and those that `.gitignore` lists.
fn list_files(arguments: &Arguments) -> Result<Vec<PathBuf>, Failure> {
    let mut files = Vec::new();
    for path in &arguments.paths {
        if !path.is_dir() {
            files.push(path.clone());
            continue;
        }
        let mut globs = OverrideBuilder::new(path);
        for glob in &arguments.glob {
            globs.add(glob).map_err(Failure::usage)?;
        }
        let (globs, previous_count) = (globs.build().map_err(Failure::usage)?, files.len());
        for entry in WalkBuilder::new(path).overrides(globs).sort_by_file_name(Ord::cmp).build() {
            let entry = entry.map_err(|error| Failure::unreadable(path, error))?.into_path();
            files.extend(entry.is_file().then_some(entry));
        }
        if files.len() == previous_count {
            return Err(Failure::usage(format!("found no file to parse in {}", path.display())));
        }
    }
    Ok(files)
}

struct FileParser {
    parser: DynamicParser,
    recovery: ErrorRecovery,
    /// Whether the grammar has `#[bytes]`.
    reads_bytes: bool,
    format: Format,
    prints_trace: bool,
    prints_file_name: bool,
    /// Whether standard output is a terminal.
    is_terminal: bool,
}

struct FileResult {
    /// Empty without `--trace`.
    trace: String,
    /// The text for standard output.
    output: String,
    failure: Option<Failure>,
}

impl FileParser {
    fn parse_file(&self, path: &Path) -> FileResult {
        let file_name = format_path(path);
        let result = match self.reads_bytes {
            true => read_bytes(path).map(|bytes| self.parse_content(&file_name, Content::Bytes(&bytes))),
            false => read_text(path).map(|text| self.parse_content(&file_name, Content::Text(&text))),
        };
        result.unwrap_or_else(|failure| {
            let output = (self.format == Format::Json).then(|| formats::format_json_failure(&file_name, &failure));
            FileResult { trace: String::new(), output: output.unwrap_or_default(), failure: Some(failure) }
        })
    }

    fn parse_content(&self, file_name: &str, content: Content) -> FileResult {
        let mut trace = String::new();
        if self.prints_trace {
            trace.extend(self.prints_file_name.then(|| format!("{}:\n", Escaped(file_name))));
            trace += &self.parser.with_input(content, |input| self.parser.trace(input));
        }
        let tree = self.parser.with_input(content, |input| match self.format {
            Format::None => self.parser.recognize(input).map(|()| None),
            _ => self.parser.tree(input).map(Some),
        });
        let (tree, errors) = match tree {
            Ok(tree) => (tree, Vec::new()),
            Err(first_error) => (None, self.recovery.find_all_errors(content, first_error)),
        };
        let output = match (self.format, tree.as_ref().map(|tree| tree.root())) {
            (Format::Json, root) => formats::format_json(file_name, root, &errors),
            (Format::Dot, Some(root)) => formats::format_dot(file_name, root),
            (Format::Tree, Some(root)) => {
                let prefix = if self.prints_file_name { format!("{}: ", Escaped(file_name)) } else { String::new() };
                if self.is_terminal { prefix + &formats::format_indented(root) } else { format!("{prefix}{root}\n") }
            }
            _ => String::new(),
        };
        let message = match content {
            Content::Text(text) => Error::render_all(&errors, file_name, text),
            Content::Bytes(bytes) => {
                Vec::from_iter(errors.iter().map(|error| error.render_bytes(file_name, bytes))).join("\n\n")
            }
        };
        FileResult { trace, output, failure: (!errors.is_empty()).then_some(Failure { message, ..Failure::REPORTED }) }
    }
}
