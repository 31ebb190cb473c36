//! Ranks the derivations of an English sentence by probability:
//! `cargo run --example sentence -- 'I saw the man on the hill'`.
//! With `--dot` first, it prints the forest for Graphviz instead.

use boxwood::{Count, Forest, Node, Tree};
use std::ops::Range;
use std::process::ExitCode;

boxwood::grammar! {
    #[engine(gll)]
    #[ignore_case]
    pub mod english;

    skip r"\s+";

    pub sentence -> String = subject:noun_phrase predicate:verb_phrase "."? { format!("{subject} {predicate}") };

    noun_phrase -> String
        = words:@text ("I" | "you" | article noun) { words.to_owned() }
        | head:noun_phrase modifier:modifier { format!("[{head} {modifier}]") };

    verb_phrase -> String
        = verb:verb object:noun_phrase { format!("({verb} {object})") }
        | head:verb_phrase modifier:modifier { format!("({head} {modifier})") };

    modifier -> String = word:("with" | "on" | "in") object:noun_phrase { format!("{word} {object}") };

    article = "a" | "the";
    noun = "man" | "woman" | "dog" | "hill" | "park" | "telescope" | "saw";
    verb -> &str = "saw" | "walked" | "met";
}

const MAX_SHOWN: usize = 10;

fn main() -> ExitCode {
    let mut words: Vec<_> = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned()).collect();
    let prints_dot = words.first().is_some_and(|word| word == "--dot");
    words.drain(..usize::from(prints_dot));
    let text = if words.is_empty() { "I saw the man on the hill with a telescope".to_owned() } else { words.join(" ") };
    match print_derivations(&text, prints_dot) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{}", error.render("sentence", &text));
            ExitCode::FAILURE
        }
    }
}

fn print_derivations(text: &str, prints_dot: bool) -> Result<(), boxwood::Error> {
    let forest = english::sentence::forest(text)?;
    if prints_dot {
        print!("{}", forest.to_dot());
        return Ok(());
    }
    match forest.count() {
        Count::Finite(count) => println!("readings: {count}"),
        _ => println!("readings: too many to count"),
    }
    for derivation in rank_derivations(&forest) {
        println!("  {:.2e}  {}", (-derivation.cost).exp(), english::sentence::value(&derivation.tree)?);
    }
    Ok(())
}

/// The negative logarithm of the probability that a rule takes an alternative, so that the least sum is the greatest
/// product. The probabilities are arbitrary.
fn get_cost(rule: Option<&str>, alternative: usize) -> f64 {
    let probability: f64 = match rule {
        Some("noun_phrase") => [0.8, 0.2][alternative],
        Some("verb_phrase") => [0.7, 0.3][alternative],
        _ => 1.0,
    };
    -probability.ln()
}

/// The set of derivations that have all the `required` phrases and none of the `forbidden`. A phrase is given by its span.
#[derive(Clone, Default)]
struct Subset {
    required: Vec<Range<usize>>,
    forbidden: Vec<Range<usize>>,
}

impl Subset {
    /// A derivation has a phrase exactly if none of its phrases crosses that one.
    fn allows(&self, span: &Range<usize>) -> bool {
        let crosses = |a: &Range<usize>, b: &Range<usize>| a.start < b.start && b.start < a.end && a.end < b.end;
        !self.forbidden.contains(span)
            && !self.required.iter().any(|other| crosses(span, other) || crosses(other, span))
    }
}

/// The most probable derivation of a subset.
struct Candidate<'input> {
    subset: Subset,
    tree: Tree<'input>,
    cost: f64,
    /// The spans of the multi-word phrases of `tree`. Any other derivation lacks one of them.
    phrases: Vec<Range<usize>>,
}

fn find_best<'input>(forest: &Forest<'input>, subset: Subset) -> Option<Candidate<'input>> {
    let tree =
        forest.cheapest(|node, alternative| subset.allows(&node.span()).then(|| get_cost(node.rule(), alternative)))?;
    let (mut total, mut phrases) = (0.0, Vec::new());
    let mut pending: Vec<Node> = vec![tree.root()];
    while let Some(node) = pending.pop() {
        let is_modified = node.children().any(|child| child.rule() == Some("modifier"));
        total += get_cost(node.rule(), usize::from(is_modified));
        if node.children().count() > 1 {
            phrases.push(node.span());
        }
        pending.extend(node.children());
    }
    Some(Candidate { subset, tree, cost: total, phrases })
}

/// Returns the `MAX_SHOWN` most probable derivations, without enumerating all, whose number is exponential in the modifiers.
///
/// This is Lawler's k-best method: take the best derivation of a subset, partition the other derivations by the first of its
/// phrases that they lack, and find the best of each part. For the phrases A and B, the parts are "not A" and "A, not B".
fn rank_derivations<'input>(forest: &Forest<'input>) -> Vec<Candidate<'input>> {
    let mut candidates = Vec::from_iter(find_best(forest, Subset::default()));
    let mut ranked = Vec::new();
    while ranked.len() < MAX_SHOWN && !candidates.is_empty() {
        candidates.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let best = candidates.remove(0);
        let mut rest = best.subset.clone();
        for span in best.phrases.iter().filter(|span| !best.subset.required.contains(span)) {
            let mut part = rest.clone();
            part.forbidden.push(span.clone());
            candidates.extend(find_best(forest, part));
            rest.required.push(span.clone());
        }
        ranked.push(best);
    }
    ranked
}

#[test]
fn the_ranking_equals_that_of_all_trees() {
    fn probability(node: Node) -> f64 {
        let own = match (node.rule(), node.children().next().and_then(|first| first.rule())) {
            (Some("noun_phrase"), Some("noun_phrase")) => 0.2,
            (Some("noun_phrase"), _) => 0.8,
            (Some("verb_phrase"), Some("verb_phrase")) => 0.3,
            (Some("verb_phrase"), _) => 0.7,
            _ => 1.0,
        };
        own * node.children().map(probability).product::<f64>()
    }
    for modifiers in 0..6 {
        let text = format!("I saw the man{}.", " on the hill".repeat(modifiers));
        let forest = english::sentence::forest(&text).unwrap();
        let mut expected: Vec<f64> = forest.trees().map(|tree| probability(tree.root())).collect();
        expected.sort_by(|a, b| b.total_cmp(a));
        let ranked = rank_derivations(&forest);
        let distinct: std::collections::HashSet<_> =
            ranked.iter().map(|derivation| derivation.tree.to_string()).collect();
        assert_eq!(distinct.len(), expected.len().min(MAX_SHOWN));
        for (derivation, expected) in ranked.iter().zip(expected) {
            assert!(((-derivation.cost).exp() / expected - 1.0).abs() < 1e-9);
        }
    }
}
