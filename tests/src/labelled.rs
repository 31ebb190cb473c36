//! Random grammars with labels and variants, and an oracle for the tokens that can come next in them.

use crate::model::{Expr, Model};
use crate::random::Random;
use std::collections::{BTreeSet, HashMap};

/// A token's spelling, the name of its parent rule, and its label.
pub type TokenRole = (String, String, Option<String>);

/// A set of offsets into a text of less than 64 tokens, as bits.
type OffsetSet = u64;

pub struct LabelledModel<'a> {
    model: &'a Model,
    /// By the address of the labelled item.
    labels: HashMap<*const Expr, String>,
    /// The rules, in Boxwood's notation.
    pub rules: String,
}

impl<'a> LabelledModel<'a> {
    /// Labels some items of `model` that match only single symbols. A label ends with its type, so no two types clash.
    pub fn new(model: &'a Model, random: &mut Random) -> Self {
        let mut labelled = LabelledModel { model, labels: HashMap::new(), rules: String::new() };
        let mut rules = String::from_iter(model.to_string().lines().filter(|line| line.starts_with("precedence")));
        for (index, alternatives) in model.rules.iter().enumerate() {
            rules += &format!("\n{} r{index} =", if index == 0 { "pub" } else { "" });
            for alternative in alternatives {
                let items = labelled.format_items(&alternative.items, random);
                let ending = random.pick(&["", "", "=> First", "=> Second", "{}"]);
                rules += &format!(" | {}{items} {ending}", alternative.attributes());
            }
            rules += ";";
        }
        LabelledModel { rules, ..labelled }
    }

    fn format_items(&mut self, items: &[Expr], random: &mut Random) -> String {
        let (mut names, mut parts) = (BTreeSet::new(), Vec::new());
        for item in items {
            let name = find_type_name(item).map(|ty| format!("{}_{ty}", random.pick(&["x", "y"])));
            parts.push(match name.filter(|name| random.percent(60) && names.insert(name.clone())) {
                Some(name) => format!("{}:{item}", self.labels.entry(item).or_insert(name)),
                None => self.format_expr(item, random),
            });
        }
        if parts.is_empty() { "()".to_owned() } else { parts.join(" ") }
    }

    fn format_expr(&mut self, expr: &Expr, random: &mut Random) -> String {
        let mut format_atom = |inner: &Expr| match inner {
            Expr::Optional(_) | Expr::List { .. } => format!("({})", self.format_expr(inner, random)),
            _ => self.format_expr(inner, random),
        };
        match expr {
            Expr::Token(_) | Expr::Rule(_) => expr.to_string(),
            Expr::Optional(inner) => format_atom(inner) + "?",
            Expr::List { element, separator, may_be_empty } => {
                let (element, operator) = (format_atom(element), if *may_be_empty { '*' } else { '+' });
                let separator = separator.as_ref().map(|it| format!("{operator} {}", format_atom(it)));
                format!("{element}{operator}{}", separator.unwrap_or_default())
            }
            Expr::Group(choices) => {
                format!("({})", Vec::from_iter(choices.iter().map(|it| self.format_items(it, random))).join(" | "))
            }
        }
    }

    /// Returns the role of each token that can follow `prefix` in some sentence. Precedence is ignored.
    pub fn list_next_roles(&self, prefix: &[char]) -> BTreeSet<TokenRole> {
        let (starts, ends, roles) = (vec![0; self.model.rules.len()], HashMap::new(), BTreeSet::new());
        let mut search = RoleSearch { labels: &self.labels, prefix, rule: 0, starts, ends, roles };
        search.starts[0] = 1;
        loop {
            let before = (search.starts.clone(), search.ends.clone());
            for (rule, alternatives) in self.model.rules.iter().enumerate() {
                search.rule = rule;
                for start in (0..=prefix.len()).filter(|start| before.0[rule] >> start & 1 == 1) {
                    for alternative in alternatives {
                        let ends = search.match_items(&alternative.items, 1 << start, None);
                        *search.ends.entry((rule, start)).or_default() |= ends;
                    }
                }
            }
            if before == (search.starts.clone(), search.ends.clone()) {
                return search.roles;
            }
        }
    }
}

/// Returns the rule whose view a label on `expr` gives, or `node`. Returns `None` if `expr` has a sequence, or no symbol.
fn find_type_name(expr: &Expr) -> Option<String> {
    match expr {
        Expr::Token(_) => Some("node".to_owned()),
        Expr::Rule(_) => Some(expr.to_string()),
        Expr::Optional(inner) | Expr::List { element: inner, .. } => find_type_name(inner),
        Expr::Group(choices) => {
            let names = choices.iter().map(|items| if let [only] = &items[..] { find_type_name(only) } else { None });
            let names = names.collect::<Option<BTreeSet<_>>>()?;
            if names.len() == 1 { names.into_iter().next() } else { Some("node".to_owned()) }
        }
    }
}

/// Finds, by iterating to a fixed point, where each rule can start in a prefix and where it can then end.
struct RoleSearch<'a> {
    labels: &'a HashMap<*const Expr, String>,
    prefix: &'a [char],
    /// The rule that is being matched.
    rule: usize,
    starts: Vec<OffsetSet>,
    /// By rule and start.
    ends: HashMap<(usize, usize), OffsetSet>,
    roles: BTreeSet<TokenRole>,
}

impl RoleSearch<'_> {
    fn match_items(&mut self, items: &[Expr], starts: OffsetSet, label: Option<&String>) -> OffsetSet {
        let labels = self.labels;
        items.iter().fold(starts, |starts, item| self.match_expr(item, starts, labels.get(&(item as _)).or(label)))
    }

    /// Returns the offsets at which `expr` can end, if it starts at one of `starts`.
    fn match_expr(&mut self, expr: &Expr, starts: OffsetSet, label: Option<&String>) -> OffsetSet {
        let offsets = (0..=self.prefix.len()).filter(|offset| starts >> offset & 1 == 1);
        match expr {
            Expr::Token(character) => {
                if starts >> self.prefix.len() == 1 {
                    self.roles.insert((expr.to_string(), format!("r{}", self.rule), label.cloned()));
                }
                offsets.filter(|&offset| self.prefix.get(offset) == Some(character)).map(|offset| 2 << offset).sum()
            }
            Expr::Rule(rule) => {
                self.starts[*rule] |= starts;
                offsets.fold(0, |ends, offset| ends | self.ends.get(&(*rule, offset)).unwrap_or(&0))
            }
            Expr::Group(choices) => choices.iter().fold(0, |ends, items| ends | self.match_items(items, starts, label)),
            Expr::Optional(inner) => starts | self.match_expr(inner, starts, label),
            Expr::List { element, separator, may_be_empty } => {
                let mut ends = self.match_expr(element, starts, label);
                for _ in 0..=self.prefix.len() {
                    let next_starts = separator.as_ref().map_or(ends, |it| self.match_expr(it, ends, None));
                    ends |= self.match_expr(element, next_starts, label);
                }
                ends | if *may_be_empty { starts } else { 0 }
            }
        }
    }
}
