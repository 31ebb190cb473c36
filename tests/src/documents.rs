//! The invariants of documents and of repairs, checked through the public API alone.

use boxwood::{Document, Error, ErrorKind, Node, SyntaxNode, Tree};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::ops::Range;

/// Returns `text` with the repairs of all `errors` applied, or `None` if a syntax error has no repair.
pub fn apply_repairs(text: &str, errors: &[Error]) -> Option<String> {
    let (mut result, mut copied) = (String::new(), 0);
    for error in errors.iter().filter(|error| error.kind() != ErrorKind::Action) {
        error.repair().first()?;
        for edit in error.repair() {
            result.extend([&text[copied..edit.span().start], edit.text()]);
            copied = edit.span().end;
        }
    }
    Some(result + &text[copied..])
}

/// Checks that `recover`, which has returned `recover_errors`, and `document` report the same syntax errors with the same
/// edits, and that the document's tree is that of the edited text. Returns whether it could compare the trees.
pub fn check_repairs<K>(
    document: &Document<K>,
    recover_errors: &[Error],
    tree: &dyn Fn(&str) -> Result<Tree<'_>, Error>,
) -> bool {
    let list_repairs = |errors: &[Error]| -> Vec<_> {
        let syntax_errors = errors.iter().filter(|error| is_syntax_error(error));
        syntax_errors.map(|error| (error.clone(), error.repair().to_vec())).collect()
    };
    let errors = document.errors();
    assert_eq!(list_repairs(&errors), list_repairs(recover_errors));
    let Some(edited) = apply_repairs(document.text(), &errors) else { return false };
    // An ambiguous text has no one tree.
    let Ok(expected) = tree(&edited) else { return false };
    let mut pending = vec![(document.root(), expected.root())];
    while let Some((node, expected)) = pending.pop() {
        assert_eq!((node.rule(), node.token()), (expected.rule(), expected.token()), "{edited:?}");
        if node.token().is_some() && !node.is_missing() {
            assert_eq!(node.text(), &edited[expected.span()], "{edited:?}");
        }
        let children = Vec::from_iter(node.children().filter(|child| !child.is_skip() && !child.is_error()));
        assert_eq!(children.len(), expected.children().count(), "{edited:?}");
        pending.extend(children.into_iter().zip(expected.children()));
    }
    true
}

pub fn is_syntax_error(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::UnexpectedToken | ErrorKind::UnexpectedEnd)
}

/// Checks the `errors` that `recover` or a document reports for `text`. `tree` is the `tree` function of the same rule.
pub fn check_errors(text: &str, errors: &[Error], tree: &dyn Fn(&str) -> Result<Tree<'_>, Error>) {
    let first = errors.iter().find(|error| error.kind() != ErrorKind::Action);
    let plain = tree(text).err();
    // The two derivations that an ambiguity shows depend on the engine.
    if first.is_some_and(|error| error.kind() == ErrorKind::Ambiguous) {
        assert_eq!(first.map(|it| (it.kind(), it.span())), plain.map(|it| (it.kind(), it.span())));
    } else {
        assert_eq!(first, plain.as_ref());
    }
    let starts = errors.iter().filter(|error| is_syntax_error(error)).map(|error| error.span().start);
    assert!(starts.is_sorted_by(|one, next| one < next), "{errors:?}");
    for error in errors {
        assert_eq!(error.render("input", text).contains("\nhelp: "), !error.repair().is_empty());
    }
    if let Some(repaired) = apply_repairs(text, errors) {
        assert_eq!(tree(&repaired).err().filter(is_syntax_error), None, "{repaired:?}");
    }
}

/// Checks the structure of `document`, and compares it with the result of `tree`, the `tree` function of the same rule.
pub fn check_document<K>(document: &Document<K>, tree: &dyn Fn(&str) -> Result<Tree<'_>, Error>) {
    let (text, root, errors) = (document.text(), document.root(), document.errors());
    check_errors(text, &errors, tree);
    assert_eq!((root.span(), root.parent()), (0..text.len(), None));
    let leaves: Vec<_> = root.descendants().filter(|node| node.children().next().is_none()).collect();
    assert_eq!(leaves.iter().map(SyntaxNode::text).collect::<String>(), text);
    let mut preorder = vec![root.clone()];
    for node in root.descendants() {
        assert_eq!(preorder.pop().as_ref(), Some(&node));
        preorder.extend(Vec::from_iter(node.children()).into_iter().rev());
        check_children(&node);
    }
    for leaf in leaves.iter().filter(|leaf| !leaf.text().is_empty()) {
        assert_eq!(&document.node_at(leaf.span()), leaf);
        assert_eq!(&document.node_at(leaf.span().start..leaf.span().start), leaf);
    }
    match tree(text) {
        Ok(tree) => {
            assert!(leaves.iter().all(|leaf| !leaf.is_error() && !leaf.is_missing()));
            check_equal(root, tree.root());
        }
        Err(error) if is_syntax_error(&error) && errors.iter().all(|it| !it.repair().is_empty()) => {
            assert!(leaves.iter().any(|leaf| leaf.is_error() || leaf.is_missing()));
        }
        Err(_) => {}
    }
}

fn check_children<K>(node: &SyntaxNode<K>) {
    let children: Vec<_> = node.children().collect();
    let mut offset = node.span().start;
    for (index, child) in children.iter().enumerate() {
        assert_eq!(child.span().start, std::mem::replace(&mut offset, child.span().end));
        assert_eq!(child.parent().as_ref(), Some(node));
        assert_eq!(child.next_sibling().as_ref(), children.get(index + 1));
        assert_eq!(child.prev_sibling().as_ref(), index.checked_sub(1).map(|before| &children[before]));
        assert!(child.label().is_none() || child.rule().or(child.token()).is_some());
    }
    assert!(children.is_empty() || offset == node.span().end);
    let mut with_text = children.iter().filter(|child| !child.text().is_empty());
    for edge in [with_text.clone().next(), with_text.next_back()].into_iter().flatten() {
        assert!(node.parent().is_none() || !edge.is_skip() && !edge.is_error(), "{node}");
    }
}

/// Asserts that both trees are equal, except for skips, the span of the root, and the offset of an empty node that precedes
/// its parent's first token.
fn check_equal<K>(root: SyntaxNode<K>, tree_node: Node) {
    let mut pending = vec![(root, tree_node, false)];
    while let Some((node, tree_node, has_moved)) = pending.pop() {
        assert_eq!((node.rule(), node.token()), (tree_node.rule(), tree_node.token()));
        assert!(
            has_moved || node.parent().is_none() || node.span() == tree_node.span(),
            "{node:?} {:?}",
            tree_node.span()
        );
        let children: Vec<_> = node.children().filter(|child| !child.is_skip()).collect();
        assert_eq!(children.len(), tree_node.children().count());
        let first_token = children.iter().position(|child| !child.text().is_empty());
        for (index, (child, tree_node)) in children.iter().zip(tree_node.children()).enumerate() {
            let following_token = first_token.filter(|&first| index < first);
            assert!(following_token.is_none_or(|first| child.span().start == children[first].span().start));
            pending.push((child.clone(), tree_node, has_moved || following_token.is_some()));
        }
    }
}

/// The span of a leaf, and a hash of the names of the leaf and its ancestors.
type Leaf = (Range<usize>, u64);

/// With `with_labels`, the hashes also have the labels and the spans, so that equal leaves mean equal trees.
fn collect_leaves<K>(document: &Document<K>, with_labels: bool) -> Vec<Leaf> {
    let (mut leaves, mut pending) = (Vec::new(), vec![(document.root(), 0)]);
    while let Some((node, ancestors)) = pending.pop() {
        let details = with_labels.then(|| (node.label(), node.variant(), node.span(), node.is_missing()));
        let names = (ancestors, node.rule(), node.token(), node.is_error(), details);
        let (hash, count) = (BuildHasherDefault::<DefaultHasher>::default().hash_one(names), pending.len());
        pending.extend(node.children().map(|child| (child, hash)));
        pending[count..].reverse();
        leaves.extend((pending.len() == count).then(|| (node.span(), hash)));
    }
    leaves
}

/// Makes the edit, and compares the result with a new document. Returns the range that `edit` has returned.
pub fn check_edit<K>(
    document: &mut Document<K>,
    range: Range<usize>,
    text: &str,
    new_document: &dyn Fn(&str) -> Document<K>,
) -> Range<usize> {
    let (old_len, old_leaves) = (document.text().len(), collect_leaves(document, false));
    let changed = document.edit(range.clone(), text);
    let fresh = new_document(document.text());
    if fresh.errors().iter().any(|error| error.kind() == ErrorKind::Limit) {
        return changed;
    }
    let describe = |error: &Error| (error.clone(), error.line_column(), error.repair().to_vec());
    assert_eq!(
        Vec::from_iter(document.errors().iter().map(describe)),
        Vec::from_iter(fresh.errors().iter().map(describe))
    );
    assert!(
        collect_leaves(document, true) == collect_leaves(&fresh, true),
        "the trees differ after {range:?} became {text:?}"
    );
    assert_eq!(document.expected_at(changed.end), fresh.expected_at(changed.end));

    assert!(changed.start <= range.start && range.start + text.len() <= changed.end);
    let new_len = document.text().len();
    let outside = |leaves: Vec<Leaf>, len: usize| -> Vec<Leaf> {
        let with_text = leaves.into_iter().filter(|(span, _)| !span.is_empty());
        let shift = |offset: usize| offset + new_len - len;
        let map_to_new_span = |(span, hash): Leaf| match span.end <= changed.start {
            true => Some((span, hash)),
            false => (span.start + new_len >= changed.end + len).then(|| (shift(span.start)..shift(span.end), hash)),
        };
        with_text.filter_map(map_to_new_span).collect()
    };
    assert!(
        outside(old_leaves, old_len) == outside(collect_leaves(document, false), new_len),
        "{changed:?} is too small"
    );
    changed
}
