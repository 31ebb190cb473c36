//! Typed views and the searches of nodes against a naive walk, and `expected_items_at` against an oracle.

use super::repair::with_context;
use boxwood::__private::{Limits, views};
use boxwood::{Document, SyntaxNode};
use boxwood_compiler::diagnostic::Diagnostics;
use boxwood_compiler::grammar::views::{Accessor, ChildType, RuleView, VariantShape, build_views};
use boxwood_tests::assert_coverage;
use boxwood_tests::documents::is_syntax_error;
use boxwood_tests::effort::seeds;
use boxwood_tests::labelled::LabelledModel;
use boxwood_tests::model::{Features, Model};
use boxwood_tests::random::Random;
use boxwood_tests::runner::{Runner, automaton};
use std::collections::BTreeSet;

type Node<'doc> = SyntaxNode<'doc, usize>;

/// Returns the source of a grammar with typed views and its runner: under `lr` if that takes the grammar, or else under `gll`.
fn compile_typed(labelled: &LabelledModel) -> Option<(String, Runner)> {
    let format_source = |engine| {
        format!("#[engine({engine})] #[lossless(typed)] #[allow(unused)] mod g; skip \" \"; {}", labelled.rules)
    };
    let source = format_source("lr");
    if let Some(runner) = Runner::if_deterministic(&source) {
        return Some((source, runner));
    }
    let source = format_source("gll");
    match Runner::with_limits(&source, Limits { depth: 24, ..Limits::DEFAULT }) {
        Ok(runner) => Some((source, runner)),
        Err(errors) => {
            assert!(!errors[0].contains("view") && !errors[0].contains("variant"), "{errors:?}\n{source}");
            None
        }
    }
}

/// Checks `accessor` on `node`, and returns the number of its children.
fn check_accessor(node: &Node, view: &RuleView, accessor: &Accessor) -> usize {
    let name = view.accessor_names[accessor.index].as_str();
    let mut expected = Vec::from_iter(node.children().filter(|child| child.label().or(child.rule()) == Some(name)));
    let found = Vec::from_iter(views::iter_children(node, accessor.index, views::identity));
    // A rule that stands twice in this alternative gives no accessor here.
    if found.is_empty() && !name.contains('_') && accessor.count.min == 0 {
        expected.clear();
    }
    assert_eq!(found, expected, "{name} of {node}");
    assert_eq!(views::find_child(node, accessor.index, views::identity).as_ref(), expected.first());
    assert!((accessor.count.min..=accessor.count.max).contains(&(found.len() as u32)), "{name} of {node}");
    let rule_name = name.rsplit('_').next().filter(|suffix| *suffix != "node");
    assert!(accessor.ty == rule_name.map_or(ChildType::Node, |rule| ChildType::View(rule.to_owned())));
    if name.contains('_') {
        assert_eq!(
            (Vec::from_iter(node.children_by_label(name)), node.child_by_label(name)),
            (found, expected.first().cloned())
        );
    }
    expected.len()
}

/// Checks the view of `node`, and returns the number of children that its methods have returned.
fn check_view(node: &Node, view: &RuleView) -> usize {
    let variant = &view.variants[views::get_variant_index(node)];
    let children = Vec::from_iter(node.children().filter(|child| !child.is_skip() && !child.is_error()));
    assert!(node.variant().is_none_or(|name| name == variant.name));
    match &variant.shape {
        VariantShape::Rule(name) => {
            assert_eq!((&children[..], children[0].rule()), (&[views::get_only_child(node)][..], Some(name.as_str())));
        }
        VariantShape::Fields(fields) => {
            fields.iter().for_each(|field| _ = check_accessor(node, view, field));
            let has_field = |label| fields.iter().any(|field| view.accessor_names[field.index] == label);
            assert!(children.iter().filter_map(Node::label).all(has_field));
        }
        VariantShape::Other => assert_eq!(node.variant(), None),
    }
    view.methods.iter().map(|method| check_accessor(node, view, method)).sum()
}

fn check_searches(document: &Document<usize>) {
    let nodes = Vec::from_iter(document.root().descendants());
    let is_token = |node: &&Node| node.token().is_some() && !node.text().is_empty();
    for (index, node) in nodes.iter().enumerate() {
        let (earlier, later) = nodes.split_at(index);
        let (inside, after) = later.split_at(node.descendants().count());
        assert_eq!(node.first_token().as_ref(), inside.iter().find(is_token));
        assert_eq!(node.last_token().as_ref(), inside.iter().rfind(is_token));
        assert_eq!(node.next_token().as_ref(), after.iter().find(is_token));
        assert_eq!(node.prev_token().as_ref(), earlier.iter().rfind(is_token));
        let ancestors = earlier.iter().rev().filter(|other| other.descendants().any(|it| it == *node));
        assert!(node.ancestors().eq(ancestors.cloned()));
    }
}

#[test]
fn accessors_agree_with_a_naive_walk() {
    let (mut child_count, mut damaged_count) = (0, 0);
    for seed in seeds(400) {
        let (model, random) =
            (Model::random(seed, Features { ebnf: true, precedence: seed % 4 == 0 }), &mut Random(seed));
        let Some((source, runner)) = compile_typed(&LabelledModel::new(&model, random)) else { continue };
        let grammar = automaton(&source).0;
        let rule_views = build_views(&grammar, &mut Diagnostics::default());
        for _ in 0..12 {
            let mut characters = model.sentence(random);
            characters.truncate(12);
            for _ in 0..random.below(3) {
                let index = random.below(characters.len() + 1);
                let removed = index..characters.len().min(index + random.below(2));
                characters.splice(removed, random.pick(&["", "a", "b", " ", "?"]).chars());
            }
            let document = runner.document(&String::from_iter(characters), ());
            damaged_count += usize::from(document.errors().iter().any(is_syntax_error));
            let check = || {
                check_searches(&document);
                for node in document.root().descendants() {
                    for (kind, view) in rule_views.iter().enumerate() {
                        match views::cast(node.clone(), kind, views::identity) {
                            Some(cast) => {
                                assert_eq!(cast.rule(), Some(view.rule_name.as_str()));
                                child_count += check_view(&cast, view);
                            }
                            // The root is unfinished if the last error has no repair.
                            None if node.parent().is_none() && !document.errors().is_empty() => {}
                            None => assert_ne!(node.rule(), Some(view.rule_name.as_str())),
                        }
                    }
                }
            };
            with_context(|| format!("seed {seed}, {:?}\n{source}", document.text()), check);
        }
    }
    assert_coverage!(child_count > 5_000 && damaged_count > 1_000, "{child_count} children, {damaged_count} damaged");
}

#[test]
fn expected_items_are_those_of_some_sentence() {
    let mut labelled_count = 0;
    for seed in seeds(400) {
        let (model, random) = (Model::random(seed, Features { ebnf: true, precedence: false }), &mut Random(seed));
        let labelled = LabelledModel::new(&model, random);
        let Some((source, runner)) = compile_typed(&labelled) else { continue };
        for characters in (0..4).map(|_| model.sentence(random)).filter(|characters| characters.len() < 10) {
            let document = runner.document(&String::from_iter(&characters), ());
            if runner.tree(document.text()).is_err_and(|error| error.kind() != boxwood::ErrorKind::Ambiguous) {
                continue;
            }
            for offset in 0..=characters.len() {
                let items = document.expected_items_at(offset);
                let roles = items.iter().map(|it| (it.token().into(), it.rule().into(), it.label().map(String::from)));
                let (found, expected) = (BTreeSet::from_iter(roles), labelled.list_next_roles(&characters[..offset]));
                assert_eq!(found, expected, "seed {seed}, {:?} at {offset}\n{source}", document.text());
                assert_eq!(found.len(), items.len());
                labelled_count += items.iter().filter(|item| item.label().is_some()).count();
            }
        }
    }
    assert_coverage!(labelled_count > 2_000, "only {labelled_count}");
}
