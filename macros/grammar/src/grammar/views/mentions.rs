//! Finds the labels and the unlabelled rules of one alternative, each with the leaves whose nodes its accessor returns.

use super::counts::LeafSet;
use crate::diagnostic::Location;
use crate::grammar::{Alternative, Expr, Grammar, Item, Matcher, RuleId, Symbol, TokenId};
use crate::rust::unraw;

/// What an accessor returns for each child.
#[derive(Clone, PartialEq, Eq)]
pub enum ChildType {
    /// The view of the rule with this name.
    View(String),
    Node,
    /// Unknown, because of an error.
    Unknown,
}

/// One label in an alternative, or one rule that stands there without a label.
pub struct Mention<'g> {
    pub name: String,
    pub is_label: bool,
    pub ty: ChildType,
    pub leaves: LeafSet<'g>,
    pub location: Location,
}

struct MentionFinder<'g> {
    grammar: &'g Grammar,
    /// Whether the alternative belongs to a rule with parameters. An inlined rule's parameters are none of another rule.
    has_parameters: bool,
    mentions: Vec<Mention<'g>>,
}

/// Returns the mentions of `alternative` that give accessors, in the order of its text.
pub fn find_mentions<'g>(grammar: &'g Grammar, alternative: &'g Alternative) -> Vec<Mention<'g>> {
    let has_parameters = grammar.rules[alternative.rule].is_instance();
    let mut finder = MentionFinder { grammar, has_parameters, mentions: Vec::new() };
    finder.add_items(&alternative.items, false);
    let unlabelled = Vec::from_iter(finder.mentions.iter().filter(|it| !it.is_label).map(|it| it.name.clone()));
    finder.mentions.retain(|it| it.is_label || unlabelled.iter().filter(|name| **name == it.name).count() == 1);
    finder.mentions
}

/// Returns the rule that `alternative` consists of, and the location of that item.
pub fn find_only_rule(alternative: &Alternative) -> Option<(RuleId, Location)> {
    let mut items = alternative.items.iter().filter(|item| !matches!(item.expr, Expr::Marker(_)));
    let (Some(item), None) = (items.next(), items.next()) else { return None };
    let Expr::Symbol(Symbol::Rule(rule)) = item.expr else { return None };
    (!item.is_parameter).then_some((rule, item.location))
}

impl<'g> MentionFinder<'g> {
    /// `is_labelled` says that an enclosing item has a label.
    fn add_items(&mut self, items: &'g [Item], is_labelled: bool) {
        for item in items {
            if let Some(label) = item.label.as_ref().filter(|label| label.name != "_") {
                let (mut leaves, mut types) = (LeafSet::default(), Vec::new());
                self.pick_leaves(&item.expr, self.has_parameters && item.is_parameter, &mut leaves, &mut types);
                if let Some(ty) = types.into_iter().reduce(merge_types) {
                    let (name, location) = (unraw(&label.name), label.name.span().into());
                    self.mentions.push(Mention { name, is_label: true, ty, leaves, location });
                }
            }
            let (element, separator) = match &item.expr {
                Expr::Optional(inner) => (&**inner, None),
                Expr::List(list) => (&list.element, list.separator.as_ref()),
                expr => (expr, None),
            };
            if !(self.has_parameters && item.is_parameter) {
                self.add_atom(element, is_labelled || item.label.is_some(), item.location);
            }
            if let Some(separator) = separator.filter(|_| !(self.has_parameters && item.has_parameter_separator)) {
                self.add_atom(separator, false, item.location);
            }
        }
    }

    fn add_atom(&mut self, atom: &'g Expr, is_labelled: bool, location: Location) {
        match atom {
            Expr::Symbol(Symbol::Rule(rule)) if !is_labelled => {
                let name = unraw(&self.grammar.rules[*rule].ident);
                let (ty, leaves) = (ChildType::View(name.clone()), LeafSet(vec![atom]));
                self.mentions.push(Mention { name, is_label: false, ty, leaves, location });
            }
            Expr::Group(choices) => choices.iter().for_each(|items| self.add_items(items, is_labelled)),
            _ => atom.children().for_each(|child| self.add_atom(child, is_labelled, location)),
        }
    }

    /// Adds the leaves that a label on `expr` stands for, each with its type. Of each choice of a group, those are the
    /// labelled items, or else all but the punctuation, or else all.
    fn pick_leaves(&self, expr: &'g Expr, is_parameter: bool, leaves: &mut LeafSet<'g>, types: &mut Vec<ChildType>) {
        let ty = match expr {
            Expr::Symbol(Symbol::Token(TokenId::ERROR)) | Expr::Marker(_) => return,
            Expr::Symbol(Symbol::Rule(rule)) if !is_parameter => {
                ChildType::View(unraw(&self.grammar.rules[*rule].ident))
            }
            Expr::Symbol(_) => ChildType::Node,
            Expr::Unknown => ChildType::Unknown,
            Expr::Optional(inner) => return self.pick_leaves(inner, is_parameter, leaves, types),
            Expr::List(list) => return self.pick_leaves(&list.element, is_parameter, leaves, types),
            Expr::Group(choices) => {
                for items in choices {
                    let best_rank = items.iter().map(|item| self.rank_item(item)).max();
                    for item in items.iter().filter(|item| Some(self.rank_item(item)) == best_rank) {
                        let is_parameter = is_parameter || self.has_parameters && item.is_parameter;
                        self.pick_leaves(&item.expr, is_parameter, leaves, types);
                    }
                }
                return;
            }
        };
        leaves.0.push(expr);
        types.push(ty);
    }

    /// Within one choice of a labelled group, only the items of the highest rank are picked.
    fn rank_item(&self, item: &Item) -> u8 {
        let mut is_punctuation = !(self.has_parameters && item.is_parameter);
        item.expr.for_each_symbol(false, &mut |symbol, _| {
            is_punctuation &= matches!(symbol, Symbol::Token(token)
                if matches!(self.grammar.tokens[token].matcher, Matcher::Literal(..) | Matcher::Empty));
        });
        match &item.label {
            _ if matches!(item.expr, Expr::Marker(_)) => 0,
            Some(label) if label.name == "_" => 0,
            Some(_) => 3,
            None if is_punctuation && !matches!(item.expr, Expr::Unknown) => 1,
            None => 2,
        }
    }
}

/// Returns the type of a label that covers leaves of the types `one` and `other`.
fn merge_types(one: ChildType, other: ChildType) -> ChildType {
    match (one, other) {
        (ChildType::Unknown, _) | (_, ChildType::Unknown) => ChildType::Unknown,
        (one, other) if one == other => one,
        _ => ChildType::Node,
    }
}
