//! Grammars with indices in brackets, and what they mean on a graph and in a tree, straight from the definition.

use crate::model::{Expr, Model};
use crate::random::Random;
use std::collections::{BTreeMap, BTreeSet};

/// The source vertex, the label, the index and the target vertex.
pub type Edge = (u32, String, u32, u32);
pub type Pairs = BTreeSet<(u32, u32)>;

#[derive(Clone)]
pub enum Item {
    Token(char, Option<String>),
    Rule(usize),
    Group(Vec<Vec<Item>>),
    Optional(Box<Item>),
    /// At least once.
    Repeated(Box<Item>),
}

pub struct IndexedModel {
    pub rules: Vec<Vec<Vec<Item>>>,
    /// The grammar without indices, which supplies the precedence.
    plain: Model,
}

impl IndexedModel {
    /// Adds index variables to some tokens of the model, and adds more tokens that have them.
    pub fn random(plain: Model, random: &mut Random) -> IndexedModel {
        let mut rule = |rule: &Vec<crate::model::Alternative>| {
            rule.iter().map(|alternative| convert_sequence(&alternative.items, 0, &plain.letters, random)).collect()
        };
        IndexedModel { rules: plain.rules.iter().map(&mut rule).collect(), plain }
    }

    /// The input of `grammar!`.
    pub fn source(&self, with_brackets: bool) -> String {
        let mut source = self.plain.source("gll");
        source.truncate(source.find("pub r0").unwrap());
        for (index, (rule, plain)) in self.rules.iter().zip(&self.plain.rules).enumerate() {
            let alternatives =
                rule.iter().zip(plain).map(|(items, it)| it.attributes() + &format_items(items, with_brackets));
            let visibility = if index == 0 { "pub " } else { "" };
            source += &format!("{visibility}r{index} = {};\n", Vec::from_iter(alternatives).join(" | "));
        }
        source
    }

    /// Returns the vertex pairs that the first rule connects, ignoring precedence. The rules are relations, computed as a least
    /// fixed point.
    pub fn pairs(&self, vertices: impl Iterator<Item = u32>, edges: &[Edge]) -> Pairs {
        let identity = vertices.map(|vertex| (vertex, vertex)).collect();
        let mut known = Relations { edges, identity, rules: vec![Pairs::new(); self.rules.len()] };
        loop {
            let next: Vec<Pairs> = self.rules.iter().map(|rule| known.choices(rule)).collect();
            if std::mem::replace(&mut known.rules, next) == known.rules {
                return known.rules.swap_remove(0);
            }
        }
    }

    /// Whether a rule can have these children: a letter with its index, or a rule's name.
    pub fn allows(&self, rule: usize, children: &[(String, u32)]) -> bool {
        let edges: Vec<Edge> =
            children.iter().zip(0..).map(|(it, position)| (position, it.0.clone(), it.1, position + 1)).collect();
        let of_rule = |rule| edges.iter().filter(|it| it.1 == format!("r{rule}")).map(|it| (it.0, it.3)).collect();
        let (end, rules) = (edges.len() as u32, (0..self.rules.len()).map(of_rule).collect());
        let known =
            Relations { edges: &edges, identity: (0..=end).map(|position| (position, position)).collect(), rules };
        known.choices(&self.rules[rule]).contains(&(0, end))
    }
}

/// Converts `exprs`, and adds index variables. Each `depth` has its own variables, and each variable occurs at least twice.
fn convert_sequence(exprs: &[Expr], depth: usize, letters: &[char], random: &mut Random) -> Vec<Item> {
    let mut items: Vec<Item> = exprs.iter().map(|expr| convert_item(expr, depth, letters, random)).collect();
    let names = if exprs.is_empty() { 0 } else { random.pick(&[0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 2, 3]) / (1 + depth / 2) };
    for name in &["i", "j", "k"][..names] {
        for _ in 0..random.pick(&[2, 2, 2, 2, 3]) {
            let name = Some(format!("{name}{depth}"));
            let free: Vec<usize> =
                (0..items.len()).filter(|&position| matches!(items[position], Item::Token(_, None))).collect();
            if free.is_empty() {
                items.insert(random.below(items.len() + 1), Item::Token(random.pick(letters), name));
            } else if let Item::Token(_, own) = &mut items[random.pick(&free)] {
                *own = name;
            }
        }
    }
    items
}

fn convert_item(expr: &Expr, depth: usize, letters: &[char], random: &mut Random) -> Item {
    let mut inner = |expr: &Expr| convert_item(expr, depth, letters, random);
    match expr {
        Expr::Token(letter) => Item::Token(*letter, None),
        Expr::Rule(rule) => Item::Rule(*rule),
        Expr::Group(choices) => {
            Item::Group(choices.iter().map(|it| convert_sequence(it, depth + 1, letters, random)).collect())
        }
        Expr::Optional(expr) => Item::Optional(Box::new(inner(expr))),
        // A separator is left out.
        Expr::List { element, may_be_empty, .. } => {
            let list = Item::Repeated(Box::new(inner(&Expr::Group(vec![vec![(**element).clone()]]))));
            if *may_be_empty { Item::Optional(Box::new(list)) } else { list }
        }
    }
}

fn format_items(items: &[Item], with_brackets: bool) -> String {
    let group = |items: &[Item]| format_items(items, with_brackets);
    let formatted = items.iter().map(|item| match item {
        Item::Token(letter, Some(name)) if with_brackets => format!("\"{letter}\"[{name}]"),
        Item::Token(letter, _) => format!("\"{letter}\""),
        Item::Rule(rule) => format!("r{rule}"),
        Item::Group(choices) => format!("({})", Vec::from_iter(choices.iter().map(|it| group(it))).join(" | ")),
        Item::Optional(inner) => format!("({})?", group(std::slice::from_ref(inner))),
        Item::Repeated(inner) => format!("({})+", group(std::slice::from_ref(inner))),
    });
    if items.is_empty() { "()".to_owned() } else { Vec::from_iter(formatted).join(" ") }
}

struct Relations<'a> {
    edges: &'a [Edge],
    identity: Pairs,
    rules: Vec<Pairs>,
}

fn get_successors(pairs: &Pairs, from: u32) -> impl Iterator<Item = u32> {
    pairs.range((from, 0)..=(from, u32::MAX)).map(|pair| pair.1)
}

impl Relations<'_> {
    fn choices(&self, choices: &[Vec<Item>]) -> Pairs {
        choices.iter().flat_map(|items| self.sequence(items)).collect()
    }

    fn sequence(&self, items: &[Item]) -> Pairs {
        let mut partial_matches: BTreeSet<_> =
            self.identity.iter().map(|&(from, to)| (from, to, BTreeMap::new())).collect();
        for item in items {
            let (pairs, before) = (self.item(item), std::mem::take(&mut partial_matches));
            for (from, via, bound) in before {
                let Item::Token(letter, Some(name)) = item else {
                    partial_matches.extend(get_successors(&pairs, via).map(|to| (from, to, bound.clone())));
                    continue;
                };
                for edge in self.edges.iter().filter(|edge| edge.0 == via && edge.1.chars().eq([*letter])) {
                    let mut bound = bound.clone();
                    if *bound.entry(name).or_insert(edge.2) == edge.2 {
                        partial_matches.insert((from, edge.3, bound));
                    }
                }
            }
        }
        partial_matches.into_iter().map(|(from, to, _)| (from, to)).collect()
    }

    fn item(&self, item: &Item) -> Pairs {
        match item {
            Item::Token(letter, _) => {
                self.edges.iter().filter(|it| it.1.chars().eq([*letter])).map(|it| (it.0, it.3)).collect()
            }
            Item::Rule(rule) => self.rules[*rule].clone(),
            Item::Group(choices) => self.choices(choices),
            Item::Optional(inner) => &self.item(inner) | &self.identity,
            Item::Repeated(inner) => {
                let once = self.item(inner);
                let (mut pairs, mut len) = (once.clone(), 0);
                while std::mem::replace(&mut len, pairs.len()) != pairs.len() {
                    let longer =
                        pairs.iter().flat_map(|&(from, via)| get_successors(&once, via).map(move |to| (from, to)));
                    pairs.extend(Vec::from_iter(longer));
                }
                pairs
            }
        }
    }
}
