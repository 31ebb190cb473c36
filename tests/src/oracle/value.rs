//! Computes from a tree the value that the actions of `actions.rs` must return, by matching the children of each node
//! against every alternative.

use crate::actions::is_labelled;
use crate::model::{Expr, Model};
use boxwood::Node;

/// The values of some items, as `Debug` shows them, and the number of children that they have used.
type Matches = Vec<(Vec<String>, usize)>;

/// A token's letter or a rule's name, and its value.
type Child = (String, String);

/// Returns the value of `node`, and appends the numbers of the actions to `log` in order of execution. Returns `None` if a
/// node matches in several ways.
pub fn compute_value(model: &Model, node: Node, log: &mut Vec<u8>) -> Option<String> {
    let rule: usize = node.rule()?[1..].parse().ok()?;
    let mut children = Vec::new();
    for child in node.children() {
        children.push(match (child.token(), child.rule().and_then(|rule| rule.strip_prefix("empty_"))) {
            (Some(token), _) => (token.to_lowercase(), child.text()?.to_owned()),
            (_, Some(letter)) => (letter.to_owned(), String::new()),
            _ => (child.rule()?.to_owned(), compute_value(model, child, log)?),
        });
    }
    let mut found = Vec::new();
    for (index, alternative) in model.rules[rule].iter().enumerate() {
        for (values, _) in
            match_sequence(&alternative.items, &children, 0)?.into_iter().filter(|it| it.1 == children.len())
        {
            let labelled =
                values.iter().enumerate().filter(|(position, _)| is_labelled(model, [rule, index, *position]));
            let labelled: String = labelled.map(|(_, value)| format!(" {value}")).collect();
            found.push((index, format!("({rule}.{index} {:?}{labelled})", node.span()).replace(['"', '\\'], "")));
        }
    }
    found.dedup();
    assert!(!found.is_empty(), "no alternative matches {node}");
    let [(index, value)] = <[_; 1]>::try_from(found).ok()?;
    log.push((10 * rule + index) as u8);
    Some(value)
}

fn match_sequence(items: &[Expr], children: &[Child], start: usize) -> Option<Matches> {
    let mut matches = vec![(Vec::new(), start)];
    for item in items {
        let mut longer = Vec::new();
        for (values, position) in matches {
            longer.extend(
                match_item(item, children, position)?
                    .into_iter()
                    .map(|(value, end)| ([&values[..], &[value]].concat(), end)),
            );
        }
        matches = longer;
    }
    (matches.len() < 500).then_some(matches)
}

/// Returns the value and the end of each match of `expr` at `position`, or `None` if a list can repeat without consuming
/// a child or has too many matches.
fn match_item(expr: &Expr, children: &[Child], position: usize) -> Option<Vec<(String, usize)>> {
    let child = |name: String| {
        children.get(position).filter(|child| child.0 == name).map(|child| (format!("{:?}", child.1), position + 1))
    };
    let mut found = Vec::new();
    match expr {
        Expr::Token(letter) => found.extend(child(letter.to_string())),
        Expr::Rule(rule) => found.extend(child(format!("r{rule}"))),
        Expr::Group(choices) => {
            for items in choices {
                for (values, end) in match_sequence(items, children, position)? {
                    found.push((
                        if let [only] = &values[..] { only.clone() } else { format!("({})", values.join(", ")) },
                        end,
                    ));
                }
            }
        }
        Expr::Optional(inner) => {
            found.push(("None".to_owned(), position));
            found.extend(
                match_item(inner, children, position)?.into_iter().map(|(value, end)| (format!("Some({value})"), end)),
            );
        }
        Expr::List { element, separator, may_be_empty } => {
            let mut pending: Matches =
                match_item(element, children, position)?.into_iter().map(|(value, end)| (vec![value], end)).collect();
            if *may_be_empty {
                found.push(("[]".to_owned(), position));
            }
            while let Some((values, end)) = pending.pop() {
                found.push((format!("[{}]", values.join(", ")), end));
                let items: Vec<Expr> = separator.iter().chain([element]).map(|it| (**it).clone()).collect();
                for (mut more, next_end) in match_sequence(&items, children, end)? {
                    if next_end == end || found.len() > 500 {
                        return None;
                    }
                    pending.push(([&values[..], &[more.pop()?]].concat(), next_end));
                }
            }
        }
    }
    Some(found)
}
