//! Path queries against a naive fixpoint, against brute force, and against the parse of a path's text.

use boxwood::__private::general::{forest_of_labels, index, reachable};
use boxwood::Graph;
use boxwood_tests::assert_coverage;
use boxwood_tests::effort::seeds;
use boxwood_tests::model::{Expr, Features, Model};
use boxwood_tests::oracle::Chart;
use boxwood_tests::random::{Random, all_strings};
use boxwood_tests::runner::Runner;
use std::collections::BTreeSet;

type Edge = (u32, String, u32);
type Pairs = BTreeSet<(u32, u32)>;

fn generate_edges(random: &mut Random, letters: &[char], vertices: usize, count: usize) -> Vec<Edge> {
    // Sparse numbers, and one label that is no token.
    let vertex = |random: &mut Random| random.below(vertices) as u32 * 1_000_003;
    let label =
        |random: &mut Random| if random.percent(5) { "ab".to_owned() } else { random.pick(letters).to_string() };
    (0..count).map(|_| (vertex(random), label(random), vertex(random))).collect()
}

/// Each rule is a relation between vertices, which grows until a fixpoint is reached.
struct Fixpoint<'a> {
    edges: &'a [Edge],
    identity: Pairs,
    rules: Vec<Pairs>,
}

fn join(a: &Pairs, b: &Pairs) -> Pairs {
    a.iter().flat_map(|&(from, via)| b.range((via, 0)..=(via, u32::MAX)).map(move |&(_, to)| (from, to))).collect()
}

impl Fixpoint<'_> {
    fn solve(model: &Model, edges: &[Edge]) -> Pairs {
        let identity = edges.iter().flat_map(|edge| [(edge.0, edge.0), (edge.2, edge.2)]).collect();
        let mut fixpoint = Fixpoint { edges, identity, rules: vec![Pairs::new(); model.rules.len()] };
        loop {
            let next: Vec<Pairs> =
                model.rules.iter().map(|rule| rule.iter().flat_map(|it| fixpoint.items(&it.items)).collect()).collect();
            if std::mem::replace(&mut fixpoint.rules, next) == fixpoint.rules {
                return fixpoint.rules.swap_remove(0);
            }
        }
    }

    fn items(&self, items: &[Expr]) -> Pairs {
        items.iter().fold(self.identity.clone(), |pairs, item| join(&pairs, &self.expr(item)))
    }

    fn expr(&self, expr: &Expr) -> Pairs {
        match expr {
            Expr::Token(letter) => {
                self.edges.iter().filter(|it| it.1 == letter.to_string()).map(|it| (it.0, it.2)).collect()
            }
            Expr::Rule(rule) => self.rules[*rule].clone(),
            Expr::Group(choices) => choices.iter().flat_map(|items| self.items(items)).collect(),
            Expr::Optional(inner) => &self.expr(inner) | &self.identity,
            Expr::List { element, separator, may_be_empty } => {
                let (mut pairs, mut len) = (self.expr(element), 0);
                let more = separator.as_ref().map_or(pairs.clone(), |separator| join(&self.expr(separator), &pairs));
                while std::mem::replace(&mut len, pairs.len()) != pairs.len() {
                    pairs.extend(join(&pairs, &more));
                }
                if *may_be_empty { &pairs | &self.identity } else { pairs }
            }
        }
    }
}

#[test]
fn pairs_equal_a_naive_fixpoint() {
    let mut pair_count = 0;
    for seed in seeds(600) {
        let (model, random) =
            (Model::random(seed, Features { ebnf: seed % 2 == 1, precedence: false }), &mut Random(seed));
        let tables = Runner::new(&model.source("gll")).unwrap().general.unwrap();
        // A large graph makes the sets of calls change their representation.
        let (vertices, count) = if seed % 100 == 0 { (3_000, 3_400) } else { (8, random.between(1, 16)) };
        let edges = generate_edges(random, &model.letters, vertices, count);
        let (graph, expected) = (Graph::from_edges(edges.clone()), Vec::from_iter(Fixpoint::solve(&model, &edges)));
        pair_count += expected.len();
        assert_eq!(reachable(tables, 0, &graph, graph.vertices()).unwrap(), expected, "seed {seed}\n{model}");

        let sources: Vec<u32> = graph.vertices().filter(|_| random.percent(30)).chain([7, edges[0].0]).rev().collect();
        let expected: Vec<_> = expected.into_iter().filter(|pair| sources.contains(&pair.0)).collect();
        assert_eq!(reachable(tables, 0, &graph, sources.clone()).unwrap(), expected, "seed {seed}\n{model}");
        assert_eq!(index(tables, 0, &graph, sources).unwrap().pairs(), expected, "seed {seed}\n{model}");
    }
    assert_coverage!(pair_count > 5_000, "only {pair_count} pairs");
}

#[test]
fn paths_equal_brute_force() {
    const MAX_LEN: usize = 4;
    let mut path_count = 0;
    for seed in seeds(400) {
        let (model, random) = (Model::random(seed, Features::of_seed(seed)), &mut Random(seed));
        let runner = Runner::new(&model.source("gll")).unwrap();
        let edges = BTreeSet::from_iter(generate_edges(random, &model.letters, 3, 6));
        let (graph, source) = (Graph::from_edges(edges.clone()), edges.first().unwrap().0);
        let (mut walks, mut next) = (vec![(Vec::<Edge>::new(), source)], 0);
        while let Some((walk, end)) = walks.get(next).filter(|walk| walk.0.len() < MAX_LEN).cloned() {
            next += 1;
            let outgoing_edges = edges.iter().filter(|edge| edge.0 == end && edge.1.len() == 1);
            walks.extend(outgoing_edges.map(|edge| ([&walk[..], std::slice::from_ref(edge)].concat(), edge.2)));
        }
        // The oracle knows no precedence. With it, a path must be accepted exactly if its text is.
        walks.retain(|(walk, _)| {
            let text: String = walk.iter().map(|edge| edge.1.as_str()).collect();
            if model.levels.is_empty() { Chart::new(&model, &text).accepts() } else { runner.forest(&text).is_ok() }
        });
        let index = index(runner.general.unwrap(), 0, &graph, [source]).unwrap();
        assert_eq!(
            index.pairs(),
            reachable(runner.general.unwrap(), 0, &graph, [source]).unwrap(),
            "seed {seed}\n{model}"
        );
        for end in graph.vertices() {
            let paths: Vec<_> = index.paths(source, end).take_while(|path| path.edges().len() <= MAX_LEN).collect();
            assert!(paths.is_sorted_by_key(|path| path.edges().len()), "seed {seed}\n{model}");
            assert!(paths.iter().all(|path| path.tree().root().span() == (0..path.edges().len())));
            let owned = |path: &boxwood::Path| path.edges().iter().map(|it| (it.0, it.1.to_owned(), it.2)).collect();
            let mut found: Vec<Vec<Edge>> = paths.iter().map(owned).collect();
            let mut expected: Vec<_> = walks.iter().filter(|walk| walk.1 == end).map(|walk| walk.0.clone()).collect();
            found.sort();
            expected.sort();
            path_count += expected.len();
            assert_eq!(found, expected, "seed {seed}, to {end}\n{model}");
        }
    }
    assert_coverage!(path_count > 1_000, "only {path_count} paths");
}

#[test]
fn a_chain_has_the_forest_of_its_text() {
    let mut forest_count = 0;
    for seed in seeds(300) {
        let model = Model::random(seed, Features::of_seed(seed));
        let runner = Runner::new(&model.source("gll")).unwrap();
        for text in all_strings(&model.letters[..2], 4) {
            let summary = |forest: boxwood::Forest| {
                let mut trees: Vec<_> = forest.trees().take(100).map(|tree| tree.to_string()).collect();
                trees.sort();
                (forest.count(), (forest.count() < boxwood::Count::Finite(100)).then_some(trees))
            };
            let labels = (0..text.len()).map(|offset| &text[offset..=offset]).collect();
            let expected = runner.forest(&text).ok().map(summary);
            forest_count += usize::from(expected.is_some());
            assert_eq!(
                forest_of_labels(runner.general.unwrap(), 0, labels).map(summary),
                expected,
                "seed {seed}, {text:?}\n{model}"
            );
        }
    }
    assert_coverage!(forest_count > 1_000, "only {forest_count} forests");
}
