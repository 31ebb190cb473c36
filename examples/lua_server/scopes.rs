//! Finds the local variables that are in scope at an offset, for completion.

use crate::features::{LuaDocument, Node};
use example_lua::parser::lua::syntax::{Block, Funcbody, Stat, StatVariant};
use std::collections::BTreeSet;

/// Returns the names of the local variables and parameters that are visible at `offset`.
pub fn list_visible_names(document: &LuaDocument, offset: usize) -> BTreeSet<&str> {
    let (leaf, mut names) = (document.node_at(offset..offset), Vec::new());
    // White space at the edge of a block belongs to a node around it, so a block is found from its parent.
    let parents = leaf.ancestors().chain(leaf.prev_token().into_iter().flat_map(|token| token.ancestors()));
    for parent in parents {
        let stat = Stat::cast(parent.clone()).map(|stat| stat.variant());
        for block in parent.children().filter_map(Block::cast) {
            let scope_end = match &stat {
                Some(StatVariant::Repeat { condition, .. }) => find_gap_end(&condition.syntax()),
                _ => find_gap_end(&block.syntax()),
            };
            if (block.syntax().prev_token().map_or(0, |token| token.span().end)..=scope_end).contains(&offset) {
                block.stats().for_each(|stat| add_locals(&stat, offset, &mut names));
                match stat.clone() {
                    Some(StatVariant::For { name, .. }) => names.push(name),
                    Some(StatVariant::ForIn { names: declared, .. }) => names.extend(declared),
                    _ => names.extend(Funcbody::cast(parent.clone()).iter().flat_map(|it| it.parameters().names())),
                }
            }
        }
    }
    names.iter().filter(|name| !name.is_missing()).map(Node::text).collect()
}

/// Returns the start of the first token after `node`, or `usize::MAX` if there is none.
fn find_gap_end(node: &Node) -> usize {
    node.next_token().map_or(usize::MAX, |token| token.span().start)
}

/// Adds the names that `stat` declares to `names`, if their scope starts at or before `offset`.
fn add_locals<'doc>(stat: &Stat<'doc>, offset: usize, names: &mut Vec<Node<'doc>>) {
    match stat.variant() {
        StatVariant::LocalFunction { name, .. } if name.span().end < offset => names.push(name),
        StatVariant::Local { names: declared, values } if stat.syntax().span().end < offset => {
            // A value that is still to be typed lies before the scope.
            if !values.is_some_and(|values| values.syntax().is_missing()) {
                names.extend(declared.map(|attname| attname.name()));
            }
        }
        _ => {}
    }
}
