//! `boxwood paths`: runs a context-free path query on a file of edges.

mod edge_list;
mod labels;
mod layout;
mod table;

use crate::failure::Failure;
use crate::files::{format_path, read_text};
use crate::loader::EntryArguments;
use boxwood::__private::Escaped;
use boxwood::Error;
use boxwood_compiler::grammar::EngineKind;
use edge_list::{EdgeList, parse_edge_list};
use labels::LabelMatcher;
use quote::quote;
use std::io::{BufWriter, Write};
use std::path::PathBuf;

/// The number of sources that share one `PathIndex`. An index keeps every path from its sources.
const SOURCES_PER_INDEX: usize = 64;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    entry: EntryArguments,
    /// A file with a line `from label to` or `from label to index` for each edge; `-` is standard input
    graph: PathBuf,
    /// Starts only from this vertex; may be repeated
    #[arg(long, value_name = "VERTEX")]
    from: Vec<String>,
    /// Prints up to N paths after each pair, shortest first
    #[arg(long, value_name = "N", default_value_t = 0)]
    witnesses: usize,
    /// Prints only the number of pairs
    #[arg(long, conflicts_with = "witnesses")]
    count: bool,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let loaded = arguments.entry.load(Some(quote!(engine(gll))))?;
    if loaded.grammar.options.engine != EngineKind::Gll {
        return Err(loaded.reject("only the engine `gll` runs on graphs", "write `#[engine(gll)]`"));
    }
    if loaded.grammar.needs_text() {
        return Err(
            loaded.reject("a grammar with a lexer state or an empty token runs only on text", "use `boxwood parse`")
        );
    }
    let (matcher, file_name) = (LabelMatcher::new(&loaded), format_path(&arguments.graph));
    let EdgeList { graph, vertices, warnings } = parse_edge_list(&read_text(&arguments.graph)?, &matcher)
        .map_err(|(line, cause)| Failure::invalid(format!("{file_name}:{line}: {cause}")))?;
    for (line, cause) in warnings {
        anstream::eprintln!("warning: {}", Escaped(&format!("{file_name}:{line}: {cause}")));
    }

    let mut sources = Vec::from_iter(graph.vertices().filter(|_| arguments.from.is_empty()));
    for name in &arguments.from {
        let vertex = vertices.get_index_of(name);
        sources.push(vertex.ok_or_else(|| Failure::usage(format!("{file_name} has no vertex {name:?}")))? as u32);
    }
    let describe_limit = |error: Error| Failure::invalid(format!("{error}; `--from` selects fewer sources"));
    let pairs = loaded.parser.reachable(&graph, &sources).map_err(describe_limit)?;
    let mut output = BufWriter::new(std::io::stdout().lock());
    if arguments.count {
        writeln!(output, "{}", pairs.len())?;
        return Ok(output.flush()?);
    }

    let names = Vec::from_iter(vertices.iter().map(|name| Escaped(name).to_string()));
    for batch in Vec::from_iter(pairs.chunk_by(|a, b| a.0 == b.0)).chunks(SOURCES_PER_INDEX) {
        let sources = Vec::from_iter(batch.iter().map(|pairs| pairs[0].0));
        let index = (arguments.witnesses > 0).then(|| loaded.parser.index(&graph, &sources));
        let index = index.transpose().map_err(describe_limit)?;
        for &(from, to) in batch.iter().copied().flatten() {
            writeln!(output, "{}\t{}", names[from as usize], names[to as usize])?;
            for path in index.iter().flat_map(|index| index.paths(from, to)).take(arguments.witnesses) {
                write!(output, "  {}", names[from as usize])?;
                for (&(_, label, to), index) in path.edges().iter().zip(path.indices()) {
                    let index = if matcher.get_usage(label).is_indexed { format!("[{index}]") } else { String::new() };
                    write!(output, " -{}{index}-> {}", Escaped(label), names[to as usize])?;
                }
                writeln!(output)?;
            }
        }
    }
    Ok(output.flush()?)
}
