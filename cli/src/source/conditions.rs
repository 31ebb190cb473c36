//! Evaluates the conditions of `#[cfg]`, which the macro leaves to rustc.

use boxwood_compiler::syntax::{SyntaxCursor, split_on_first_condition};
use proc_macro2::{Delimiter, TokenStream};
use std::cell::RefCell;
use std::collections::BTreeSet;

pub struct Configuration {
    /// The options of `--cfg`, such as `unix` or `feature=json`.
    enabled: BTreeSet<String>,
    /// The options that a condition has tested, and that are not in `enabled`.
    pub unset: RefCell<BTreeSet<String>>,
}

impl Configuration {
    pub fn new(options: &[String]) -> Configuration {
        Configuration { enabled: options.iter().map(|it| normalize_option(it)).collect(), unset: RefCell::default() }
    }

    pub fn evaluate_condition(&self, condition: &TokenStream) -> bool {
        let cursor = &mut SyntaxCursor::new(condition.clone());
        let operator = cursor.expect_ident("a name").map(|name| name.to_string()).unwrap_or_default();
        let operands = cursor.eat_group(Delimiter::Parenthesis).and_then(|group| {
            let evaluate_operand = |cursor: &mut SyntaxCursor| Ok(self.evaluate_condition(&cursor.take_until(",")));
            SyntaxCursor::inside(&group).parse_comma_separated(evaluate_operand).ok()
        });
        match (&*operator, operands) {
            ("all", Some(operands)) => !operands.contains(&false),
            ("any", Some(operands)) => operands.contains(&true),
            ("not", Some(operands)) => !operands.contains(&true),
            ("true" | "false", None) => operator == "true",
            _ => {
                let option = normalize_option(condition.to_string().trim_end_matches(','));
                let is_enabled = self.enabled.contains(&option);
                self.unset.borrow_mut().extend((!is_enabled).then_some(option));
                is_enabled
            }
        }
    }

    /// Applies the `cfg` and `cfg_attr` attributes in the input of `grammar!` or `rules!`. Returns `None` if they remove
    /// its header.
    pub fn apply_conditions(&self, mut tokens: TokenStream) -> Option<TokenStream> {
        while let Some(split) = split_on_first_condition(&tokens) {
            tokens = if self.evaluate_condition(&split.condition) { split.if_true } else { split.if_false }?;
        }
        Some(tokens)
    }
}

/// Converts `feature = "json"` to `feature=json`, so that `--cfg` needs no shell quoting.
fn normalize_option(option: &str) -> String {
    option.replace([' ', '"'], "")
}
