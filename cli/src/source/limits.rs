//! Evaluates the constant expressions of `#[limits]`, as far as that needs no name resolution.

use super::files::SourceFiles;
use boxwood::__private::Limits;
use boxwood_compiler::diagnostic::Diagnostic;
use boxwood_compiler::grammar::Options;
use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::spanned::Spanned;
use syn::{BinOp, Expr, ExprLit, Lit};

/// Returns the limits of the header. A limit that cannot be evaluated gets a warning, and its default value.
pub fn evaluate_limits(options: &Options, files: &SourceFiles) -> Limits {
    let [depth, nodes, height] = [&options.depth, &options.nodes, &options.height].map(|limit| {
        let tokens: &TokenStream = limit.as_ref()?;
        let value = syn::parse2(tokens.clone()).ok().and_then(|expression| evaluate_expression(&expression));
        if value.is_none() {
            let warning =
                Diagnostic::new(tokens.span(), "the command cannot evaluate this limit, and uses the default");
            files.warn(&warning.help("it evaluates integer literals, `usize::MAX`, and `+`, `-`, `*`, `/` and `<<`"));
        }
        value
    });
    let default = Limits::DEFAULT;
    Limits { depth: depth.unwrap_or(default.depth), nodes: nodes.unwrap_or(default.nodes), height, ..default }
}

fn evaluate_expression(expression: &Expr) -> Option<usize> {
    match expression {
        Expr::Lit(ExprLit { lit: Lit::Int(literal), .. }) => literal.base10_parse().ok(),
        Expr::Paren(inner) => evaluate_expression(&inner.expr),
        Expr::Path(path) => (path.to_token_stream().to_string() == "usize :: MAX").then_some(usize::MAX),
        Expr::Binary(binary) => {
            let (left, right) = (evaluate_expression(&binary.left)?, evaluate_expression(&binary.right)?);
            match binary.op {
                BinOp::Add(_) => left.checked_add(right),
                BinOp::Sub(_) => left.checked_sub(right),
                BinOp::Mul(_) => left.checked_mul(right),
                BinOp::Div(_) => left.checked_div(right),
                BinOp::Shl(_) => left.checked_shl(right.try_into().ok()?),
                _ => None,
            }
        }
        _ => None,
    }
}
