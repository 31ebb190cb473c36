//! Encodes each accessor of a typed view as the cheapest [`ChildSelector`] that returns its children.
//!
//! In `"for" name:NAME "=" from:exp "," to:exp step:("," exp)?`, `to` is child number 5. In `names:NAME ++ "," "=" value:exp`,
//! `value` is the first `exp`. Only an accessor like `second` in `first:exp? ";" second:exp?` needs a program.

use super::builders::Lists;
use super::{stored_program, stored_symbol};
use crate::diagnostic::Diagnostics;
use crate::grammar::views::{ChildCounter, CountRange, LeafSet, build_views};
use crate::grammar::{Expr, Grammar, Item, Symbol};
use crate::rsm::Program;
use boxwood_tables::grammar::{ChildSelector, ViewForm};

/// Returns the form of each alternative, or nothing without `#[lossless(typed)]`.
pub fn build_view_forms(grammar: &Grammar, lists: &mut Lists) -> Vec<ViewForm> {
    if !grammar.options.has_typed_views {
        return Vec::new();
    }
    let without_view = ViewForm { variant_index: 0, selectors: lists.add::<ChildSelector>(&[]) };
    let mut forms = vec![without_view; grammar.alternatives.len()];
    for view in build_views(grammar, &mut Diagnostics::default()) {
        for alternative in &view.alternatives {
            let (items, mut selectors) = (&grammar.alternatives[alternative.id].items, Vec::new());
            for name in &view.accessor_names {
                selectors.push(build_selector(items, &alternative.find_leaves(name), lists));
            }
            forms[alternative.id.index()] =
                ViewForm { variant_index: alternative.variant_index, selectors: lists.add(&selectors) };
        }
    }
    forms
}

/// Returns a selector for the children that match `leaves`, which lie in `items`.
fn build_selector(items: &[Item], leaves: &LeafSet, lists: &mut Lists) -> ChildSelector {
    let unfiltered = ChildSelector { start: 0, len: Some(0), symbols: None, program: None };
    if leaves.0.is_empty() {
        return unfiltered;
    }
    if let Some((start, len)) = find_index_range(items, leaves, &|_| true) {
        return ChildSelector { start, len, ..unfiltered };
    }
    let get_symbol = |leaf: &Expr| if let Expr::Symbol(symbol) = leaf { Some(*symbol) } else { None };
    let mut symbols: Vec<Symbol> = leaves.0.iter().filter_map(|leaf| get_symbol(leaf)).collect();
    symbols.sort();
    symbols.dedup();
    let has_symbol = |leaf: &Expr| get_symbol(leaf).is_some_and(|symbol| symbols.contains(&symbol));
    if let Some((start, len)) = find_index_range(items, leaves, &has_symbol) {
        let symbols = Some(lists.add(&Vec::from_iter(symbols.into_iter().map(stored_symbol))));
        return ChildSelector { start, len, symbols, ..unfiltered };
    }
    let program = Program::of_leaves(items, &mut |leaf, _| u32::from(leaves.contains(leaf)));
    ChildSelector { len: None, program: Some(lists.add(&stored_program(program))), ..unfiltered }
}

/// Among the children whose leaves pass `filter`, returns the start and the length of a range of indices that always has
/// exactly those that match `leaves`, if there is such a range.
fn find_index_range(
    items: &[Item],
    leaves: &LeafSet,
    filter: &dyn Fn(&Expr) -> bool,
) -> Option<(usize, Option<usize>)> {
    let (mut selected, mut others) = (None, Vec::new());
    let visit = &mut |leaf: &Expr, indices: CountRange| match leaves.contains(leaf) {
        true => selected = CountRange::union(selected, Some(indices)),
        false => others.push(indices),
    };
    ChildCounter { is_counted: filter, visit }.count_items(items, CountRange::ZERO);
    let CountRange { min, max } = selected?;
    let len = (max != CountRange::UNBOUNDED).then(|| (max - min + 1) as usize);
    others.iter().all(|other| other.max < min || max < other.min).then_some((min as usize, len))
}
