//! Adds semantic actions to a random grammar. Each action appends its number to a log, and returns a string with its span
//! and the values of its children.

use crate::model::{Expr, Model};
use std::fmt::Write;

/// The type of an item's value, if the choices of its groups agree on one. Tokens and rules all give strings.
fn infer_type(expr: &Expr) -> Option<String> {
    match expr {
        Expr::Token(_) | Expr::Rule(_) => Some("String".to_owned()),
        Expr::Optional(inner) => Some(format!("Option<{}>", infer_type(inner)?)),
        Expr::List { element, .. } => Some(format!("Vec<{}>", infer_type(element)?)),
        Expr::Group(choices) => {
            let of_items = |items: &Vec<Expr>| {
                items.iter().map(infer_type).collect::<Option<Vec<_>>>().filter(|it| !it.is_empty())
            };
            let types = choices.iter().map(of_items).collect::<Option<Vec<_>>>()?;
            let ty = if let [only] = &types[0][..] { only.clone() } else { format!("({})", types[0].join(",")) };
            types.iter().all(|other| *other == types[0]).then_some(ty)
        }
    }
}

/// Whether item `position` of alternative `index` of `rule` has a label, and so appears in the value.
pub fn is_labelled(model: &Model, [rule, index, position]: [usize; 3]) -> bool {
    infer_type(&model.rules[rule][index].items[position]).is_some() && (rule + index + position) % 5 != 0
}

/// Returns the precedence block and the rules of `model`, with actions. The grammar's header must take `log: &mut Vec<u8>`.
pub fn with_actions(model: &Model) -> String {
    let mut source = model.to_string().lines().filter(|line| line.starts_with("precedence")).collect::<String>();
    for (rule, alternatives) in model.rules.iter().enumerate() {
        _ = write!(source, "\n{} r{rule} -> String =", if rule == 0 { "pub" } else { "" });
        for (index, alternative) in alternatives.iter().enumerate() {
            let (mut items, mut placeholders) = (String::new(), String::new());
            for (position, item) in alternative.items.iter().enumerate() {
                if is_labelled(model, [rule, index, position]) {
                    items += &format!(" x{position}:{item}");
                    placeholders += &format!(" {{x{position}:?}}");
                } else {
                    items += &format!(" {item}");
                }
            }
            let value =
                format!("format!(\"({rule}.{index} {{at:?}}{placeholders})\").replace(['\\x22', '\\x5c'], \"\")");
            _ = write!(
                source,
                " | {} at:@span{items} {{ log.push({}); {value} }}",
                alternative.attributes(),
                10 * rule + index
            );
        }
        source += ";";
    }
    source
}
