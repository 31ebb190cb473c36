//! `boxwood import`: translates the grammar of another tool.
//!
//! Each importer parses its format in a module `syntax`, and builds a [`model::OutputGrammar`]. What it cannot
//! translate exactly becomes a TODO in that model. `printer` writes each TODO as a comment and returns it for a
//! warning, so the two always agree.

mod analysis;
mod antlr;
mod class;
mod code;
mod end_of_input;
mod expression;
mod lalrpop;
mod model;
mod names;
mod pattern;
mod pest;
mod printer;
mod priorities;
mod references;
mod source_file;
mod yacc;

use crate::failure::Failure;
use boxwood::__private::Escaped;
use source_file::SourceFile;
use std::io::Write;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Arguments {
    /// The files of one grammar: .g4 (ANTLR 4), .y (yacc or Bison), .lalrpop or .pest
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
}

#[derive(Clone, Copy, PartialEq)]
enum SourceFormat {
    Antlr,
    Yacc,
    Lalrpop,
    Pest,
}

fn detect_format(path: &Path) -> Result<SourceFormat, Failure> {
    match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("g4") => Ok(SourceFormat::Antlr),
        Some("y" | "yy" | "ypp") => Ok(SourceFormat::Yacc),
        Some("lalrpop") => Ok(SourceFormat::Lalrpop),
        Some("pest") => Ok(SourceFormat::Pest),
        _ => Err(Failure::usage(format!("{} does not end in .g4, .y, .lalrpop or .pest", path.display()))),
    }
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let formats = arguments.files.iter().map(|path| detect_format(path)).collect::<Result<Vec<_>, _>>()?;
    if formats.iter().any(|&format| format != formats[0]) {
        return Err(Failure::usage("the files have different formats; import one grammar at a time"));
    }
    let files = arguments.files.iter().map(|path| SourceFile::read(path)).collect::<Result<Vec<_>, _>>()?;
    let grammar = match (formats[0], &files[..]) {
        (SourceFormat::Antlr, _) => antlr::import(&files)?,
        (SourceFormat::Pest, _) => pest::import(&files)?,
        (SourceFormat::Yacc, [file]) => yacc::import(file)?,
        (SourceFormat::Lalrpop, [file]) => lalrpop::import(file)?,
        _ => return Err(Failure::usage("a yacc or LALRPOP grammar is one file; import one grammar at a time")),
    };
    let printout = printer::print_file(&grammar);
    for (line, todo) in &printout.todos {
        anstream::eprintln!("warning: output line {line}: {}", Escaped(todo));
    }
    Ok(std::io::stdout().write_all(printout.text.as_bytes())?)
}
