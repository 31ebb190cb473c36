//! Finds the tokens that can come next at an offset, by parsing again from the checkpoint before it.

use super::parse::DocumentParse;
use crate::error::Expected;
use crate::grammar::Grammar;
use crate::input::{Input, Interrupt, Progress};
use crate::repair::{Reader, TokenPosition};
use alloc::vec::Vec;
use boxwood_tables::grammar::{Instruction, NameId};
use boxwood_tables::{AlternativeId, TokenId};

/// A token that can come next, with the rule that it would be a child of. See
/// [`Document::expected_items_at`](crate::Document::expected_items_at).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ExpectedItem<Kind> {
    token: &'static str,
    rule: &'static str,
    label: Option<&'static str>,
    token_kind: Option<Kind>,
    rule_kind: Kind,
}

impl<Kind: Copy> ExpectedItem<Kind> {
    /// The spelling of the token, as in [`Error::expected`](crate::Error::expected).
    pub fn token(&self) -> &'static str {
        self.token
    }

    /// The name of the rule.
    pub fn rule(&self) -> &'static str {
        self.rule
    }

    /// The [`label`](crate::SyntaxNode::label) that the token would have.
    pub fn label(&self) -> Option<&'static str> {
        self.label
    }

    /// The `SyntaxKind` of the token, if it has a name.
    pub fn token_kind(&self) -> Option<Kind> {
        self.token_kind
    }

    /// The `SyntaxKind` of the rule.
    pub fn rule_kind(&self) -> Kind {
        self.rule_kind
    }
}

/// Returns what can follow the last token of `text` that ends at or before `offset`.
pub fn expected_at(parse: &DocumentParse, text: &str, offset: usize) -> Result<Expected, Interrupt> {
    query_reader(parse, text, offset, find_expected)
}

/// Returns each token of [`expected_at`] with each rule and label that it can have, sorted by their names.
pub fn expected_items_at<Kind>(
    parse: &DocumentParse,
    text: &str,
    offset: usize,
    kind_of: fn(usize) -> Kind,
) -> Vec<ExpectedItem<Kind>> {
    let grammar = parse.language.tables.grammar;
    let create_item = |(token, alternative, leaf_index)| {
        let rule = grammar.alternative(alternative).rule;
        ExpectedItem {
            token: grammar.token_name(token),
            rule: grammar.rule_name(rule),
            label: find_leaf_label(grammar, alternative, leaf_index).map(|label| grammar.name(label)),
            token_kind: grammar.token_form(token).kind.map(|kind| kind_of(kind.index())),
            rule_kind: kind_of(grammar.tables.rule_kinds.get(rule.index()).index()),
        }
    };
    let leaves = query_reader(parse, text, offset, find_expected_leaves).unwrap_or_default();
    let mut items = Vec::from_iter(leaves.into_iter().map(create_item));
    items.sort_by_key(|item| (item.token, item.rule, item.label));
    items.dedup_by_key(|item| (item.token, item.rule, item.label));
    items
}

/// Applies `query` to a reader that stands after the last token that ends at or before `offset`. The query also gets the
/// position after the empty tokens that the text gives there.
fn query_reader<T: Default>(
    parse: &DocumentParse,
    text: &str,
    offset: usize,
    query: fn(&mut Reader, TokenPosition) -> Result<T, Interrupt>,
) -> Result<T, Interrupt> {
    let last_end = parse.tree.pages.find_last_end(offset);
    let index = parse.find_segment(last_end);
    let (start, context) = (parse.segment_start(index), parse.build_context(text, index));
    let mut reader = parse.build_reader(text, start, &parse.build_stack(index), &*context);
    for repaired in &parse.repaired[parse.count_repairs_before(start)..parse.count_repairs_before(last_end)] {
        reader.read_to_position(repaired.start())?;
        for &operation in &repaired.repair().repair.operations {
            if reader.text.last_end() < last_end {
                reader.apply(operation)?;
            }
        }
    }
    if !reader.read_to_position(TokenPosition { last_end, empty_token_count: 0 })? {
        return Ok(T::default());
    }
    let (snapshot, mut position) = (reader.save_snapshot(), reader.position());
    while matches!(reader.step(), Ok(Progress::Shifted)) && reader.text.last_end() == last_end {
        position = reader.position();
    }
    reader.restore(&snapshot);
    query(&mut reader, position)
}

/// As at an error, what can follow the empty tokens up to `end` counts too.
fn find_expected(reader: &mut Reader, end: TokenPosition) -> Result<Expected, Interrupt> {
    reader.read_to_position(end)?;
    reader.text.expected(&mut reader.parser)
}

/// Returns each token of [`find_expected`] with each leaf that it can be: an alternative, and a number in it.
fn find_expected_leaves(
    reader: &mut Reader,
    end: TokenPosition,
) -> Result<Vec<(TokenId, AlternativeId, usize)>, Interrupt> {
    let (snapshot, mut leaves) = (reader.save_snapshot(), Vec::new());
    let tokens = find_expected(reader, end)?.tokens;
    reader.restore(&snapshot);
    loop {
        for &token in tokens.iter().filter(|&&token| token != TokenId::END) {
            let found = reader.parser.find_leaves(token)?;
            leaves.extend(found.into_iter().map(|(alternative, leaf_index)| (token, alternative, leaf_index)));
        }
        if reader.position() >= end || reader.step()? != Progress::Shifted {
            return Ok(leaves);
        }
    }
}

/// In the program of labels, each leaf leaves one tag.
fn find_leaf_label(grammar: &Grammar, alternative: AlternativeId, leaf_index: usize) -> Option<NameId> {
    let program = grammar.tables.lists.get(grammar.alternative_form(alternative).labels?);
    let mut tags = program.iter().filter_map(|it| if let Instruction::Tag(tag) = it { Some(tag) } else { None });
    tags.nth(leaf_index)?.label()
}
