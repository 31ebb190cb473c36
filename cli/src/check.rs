//! `boxwood check`: prints the diagnostics of the macro.

use crate::failure::Failure;
use crate::source::GrammarArguments;
use boxwood_compiler::diagnostic::Diagnostics;
use boxwood_compiler::{grammar, syntax};
use proc_macro2::TokenStream;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    grammar: GrammarArguments,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let source = arguments.grammar.load()?;
    let mut diagnostics = Diagnostics::default();
    boxwood_compiler::compile(source.tokens.clone(), &TokenStream::new(), &mut diagnostics);
    source.files.check(&diagnostics)?;

    // The macro leaves it to rustc to apply the lint attributes of the module.
    let ignored = &mut Diagnostics::default();
    let header = syntax::parse_header(&mut syntax::SyntaxCursor::new(source.tokens));
    if !header.is_ok_and(|header| grammar::Options::parse(&header, ignored).rust_attributes.allows_unused) {
        diagnostics.warnings.iter().for_each(|warning| source.files.warn(warning));
    }
    Ok(())
}
