//! Finds a `grammar!` in a Rust file, and does what rustc does before the compiler runs: it applies `cfg` and fetches the
//! included parts.

mod conditions;
mod files;
mod limits;
mod modules;

pub use files::SourceFiles;
pub use limits::evaluate_limits;

use crate::failure::Failure;
use crate::files::format_path;
use boxwood::__private::Escaped;
use boxwood_compiler::diagnostic::{Diagnostic, Location};
use boxwood_compiler::syntax::{Chunk, SyntaxCursor, current_crate_id, parse_part_header, split_at_includes, unraw};
use conditions::Configuration;
use modules::{MacroCall, ModuleTree};
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::ToTokens;
use std::collections::HashSet;
use std::path::{Path, PathBuf};

/// The arguments that select a grammar.
#[derive(clap::Args)]
pub struct GrammarArguments {
    /// A Rust file with a `grammar!`
    #[arg(value_name = "GRAMMAR")]
    path: PathBuf,
    /// The module name of the grammar, if the file has several
    #[arg(long)]
    name: Option<String>,
    /// Sets an option for `#[cfg]` in the grammar, such as `feature=json`
    #[arg(long, value_name = "OPTION")]
    cfg: Vec<String>,
}

/// The input of the compiler.
pub struct GrammarSource {
    /// The tokens of the grammar, with its conditions applied and its includes expanded.
    pub tokens: TokenStream,
    pub files: SourceFiles,
}

impl GrammarArguments {
    pub fn load(&self) -> Result<GrammarSource, Failure> {
        let (mut files, configuration) = (SourceFiles::default(), Configuration::new(&self.cfg));
        let tokens = self.expand_grammar(&mut files, &configuration);
        for option in configuration.unset.borrow().iter() {
            anstream::eprintln!("note: `cfg({0})` is false; `--cfg {0}` sets it", Escaped(option));
        }
        Ok(GrammarSource { tokens: tokens?, files })
    }

    fn expand_grammar(&self, files: &mut SourceFiles, configuration: &Configuration) -> Result<TokenStream, Failure> {
        let call = self.select_grammar(ModuleTree::scan(files, &self.path, false)?.grammars)?;
        let Some(tokens) = configuration.apply_conditions(call.input.stream()) else {
            return Err(files.to_failure(&Diagnostic::new(call.input.span_open(), "`#[cfg]` removes this grammar")));
        };
        if split_at_includes(&mut SyntaxCursor::new(tokens.clone())).paths.is_empty() {
            return Ok(tokens);
        }
        for root in list_crate_roots(&self.path) {
            let Ok(tree) = ModuleTree::scan(files, &root, true) else { continue };
            let Some(call) = tree.grammars.iter().find(|other| other.get_id() == call.get_id()) else { continue };
            let mut expander = IncludeExpander::new(&tree, configuration);
            let result = expander.expand_includes(call, &mut SyntaxCursor::new(tokens), false);
            let output = expander.output;
            return result.map(|()| output).map_err(|error| match error {
                IncludeError::Invalid(diagnostic) => files.to_failure(&diagnostic),
                IncludeError::UnreadableModule(failure) => failure,
            });
        }
        unreachable!("the last crate root is the file of the grammar")
    }

    fn select_grammar(&self, mut calls: Vec<MacroCall>) -> Result<MacroCall, Failure> {
        let names = Vec::from_iter(calls.iter().filter_map(MacroCall::get_grammar_name)).join(", ");
        let (file_name, total_count) = (format_path(&self.path), calls.len());
        let malformed = calls.iter().find(|call| call.get_grammar_name().is_none()).cloned();
        calls.retain(|call| self.name.is_none() || call.get_grammar_name() == self.name);
        Err(match (&calls[..], &self.name) {
            ([call], _) => return Ok(call.clone()),
            // The compiler reports the header.
            _ if let Some(call) = malformed => return Ok(call),
            _ if total_count == 0 => Failure::invalid(format!("{file_name} has no `grammar!` outside of a macro")),
            (_, None) => Failure::usage(format!("{file_name} has several grammars; select one with `--name`: {names}")),
            ([], Some(name)) => Failure::usage(format!("{file_name} has no grammar `{name}`; it has: {names}")),
            (_, Some(name)) => Failure::usage(format!("{file_name} has several grammars named `{name}`")),
        })
    }
}

/// Returns the files that can be the root of the crate of `path`: each `lib.rs` and `main.rs` from its directory up to
/// that of its package, and then `path` itself.
fn list_crate_roots(path: &Path) -> Vec<PathBuf> {
    let mut roots = Vec::new();
    for directory in path.canonicalize().unwrap_or_default().ancestors().skip(1) {
        roots.extend(["lib.rs", "main.rs"].map(|name| directory.join(name)).into_iter().filter(|root| root.is_file()));
        if directory.join("Cargo.toml").is_file() {
            break;
        }
    }
    roots.push(path.to_owned());
    roots
}

enum IncludeError {
    Invalid(Diagnostic),
    UnreadableModule(Failure),
}

/// Replaces each `include` with the chunks of its part, as the macro's chain of `macro_rules!` does.
struct IncludeExpander<'a> {
    tree: &'a ModuleTree<'a>,
    configuration: &'a Configuration,
    /// The ids of the parts that are being expanded, and of all parts that have been reached.
    open_parts: Vec<String>,
    reached_parts: HashSet<String>,
    output: TokenStream,
}

impl<'a> IncludeExpander<'a> {
    fn new(tree: &'a ModuleTree, configuration: &'a Configuration) -> Self {
        let (open_parts, reached_parts, output) = Default::default();
        IncludeExpander { tree, configuration, open_parts, reached_parts, output }
    }

    /// Appends the declarations at `cursor`, which are in the input of `call`, to `self.output`.
    fn expand_includes(
        &mut self,
        call: &MacroCall,
        cursor: &mut SyntaxCursor,
        is_part: bool,
    ) -> Result<(), IncludeError> {
        let split = split_at_includes(cursor);
        for (index, run) in split.runs.into_iter().enumerate() {
            if is_part {
                let (id, body) = (format!("{} {index}", call.get_id()), Group::new(Delimiter::Brace, run));
                Chunk { id, crate_id: current_crate_id(), body }.to_tokens(&mut self.output);
            } else {
                self.output.extend(run);
            }
            if let Some(path) = split.paths.get(index) {
                self.expand_part(call.module, path)?;
            }
        }
        Ok(())
    }

    fn expand_part(&mut self, module: usize, path: &TokenStream) -> Result<(), IncludeError> {
        let trees = Vec::from_iter(path.clone());
        let location = Location { first: trees[0].span(), last: trees[trees.len() - 1].span() };
        let segments =
            trees.iter().filter_map(|tree| if let TokenTree::Ident(it) = tree { Some(unraw(it)) } else { None });
        let segments = Vec::from_iter(segments);
        let name = segments.join("::");

        let part = self.tree.resolve_part(module, &segments, self.configuration);
        let part = part.map_err(IncludeError::UnreadableModule)?;
        let Some((part, tokens)) =
            part.and_then(|it| Some((it, self.configuration.apply_conditions(it.input.stream())?)))
        else {
            let diagnostic = Diagnostic::new(location, format!("cannot find the part `{name}` in this crate"));
            let help = "the command finds no `rules!` in another crate, or in the expansion of a macro";
            return Err(IncludeError::Invalid(diagnostic.help(help)));
        };
        if self.open_parts.contains(&part.get_id()) {
            return Err(IncludeError::Invalid(Diagnostic::new(location, format!("the part `{name}` includes itself"))));
        }
        if self.reached_parts.insert(part.get_id()) {
            let cursor = &mut SyntaxCursor::new(tokens);
            parse_part_header(cursor).map_err(IncludeError::Invalid)?;
            self.open_parts.push(part.get_id());
            self.expand_includes(part, cursor, true)?;
            self.open_parts.pop();
        }
        Ok(())
    }
}
