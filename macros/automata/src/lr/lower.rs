//! Turns EBNF into plain productions, in one of two ways for each alternative.
//!
//! *Expanded:* options and choices are written out, and a list is a left-recursive helper. Values are built as the
//! parser goes, and the stack does not grow with a list. *Deferred:* the alternative's automaton becomes
//! right-recursive helpers, which decide nothing before the alternative ends.
//!
//! For example, `s = "a"* "b"` expands to `s → "b" | L "b"` with `L → "a" | L "a"`. Deferred, it is `s → T` with
//! `T → "a" T | "b"`.

use super::bnf::{Bnf, ListHelper, ListId, NonterminalId, NonterminalKind, Role, Sym};
use crate::base::{BitSet, IndexVec, Map};
use crate::diagnostic::Diagnostic;
use crate::grammar::{
    Alternative, AlternativeId, Expr, Grammar, Item, LevelId, Repetition, Symbol, can_derive, find_inlined_alternative,
};
use crate::rsm::{RuleDfa, RuleNodeId};

/// An alternative with more expansions than this, beyond one for each of its symbols, is deferred.
const MAX_EXPANSIONS: usize = 48;
/// The most productions that one deferred alternative may have.
const MAX_DEFERRED: usize = 20_000;

/// Lowers the alternatives in `deferred`, and those that cannot be expanded, by deferring, and all others by expanding.
pub fn lower(grammar: &Grammar, deferred: &BitSet<AlternativeId>) -> Result<Bnf, Diagnostic> {
    let bnf = Bnf {
        token_count: grammar.tokens.len(),
        nonterminals: IndexVec::new(),
        productions: IndexVec::new(),
        lists: IndexVec::new(),
        starts: Vec::new(),
        items: IndexVec::new(),
    };
    let mut lowering = Lowering { grammar, bnf, lists: Map::default(), current: AlternativeId(0) };
    for rule in grammar.rules.ids() {
        lowering.bnf.add_nonterminal(NonterminalKind::Rule(rule));
    }
    for (id, alternative) in grammar.alternatives.enumerate() {
        lowering.current = id;
        if alternative.is_plain() || !deferred.contains(id) && lowering.can_expand() {
            lowering.expand_alternative()?;
        } else {
            lowering.defer_alternative()?;
        }
    }
    let mut bnf = lowering.bnf;
    for &entry in &grammar.entries {
        let start = bnf.add_nonterminal(NonterminalKind::Start(entry));
        let production = bnf.add_production(start, vec![Symbol::Rule(entry).into()], None, Role::Accept);
        bnf.starts.push(production);
    }
    bnf.compute_first_sets();
    Ok(bnf)
}

impl From<Symbol> for Sym {
    fn from(symbol: Symbol) -> Sym {
        match symbol {
            Symbol::Token(token) => Sym::Token(token),
            Symbol::Rule(rule) => Sym::Nonterminal(NonterminalId(rule.0)),
        }
    }
}

/// One way to match a prefix of an alternative, with each option and choice fixed.
#[derive(Clone, Default)]
struct ExpandedAlternative {
    rhs: Vec<Sym>,
    branch_trace: Vec<u32>,
    /// The levels that the last token so far may have; empty before the first.
    levels: Vec<Option<LevelId>>,
}

/// The state of the translation from EBNF to `Bnf`.
struct Lowering<'a> {
    grammar: &'a Grammar,
    bnf: Bnf,
    /// The list helpers, by their source text and by whether their values are used.
    lists: Map<(String, bool), ListId>,
    /// The alternative that is being lowered.
    current: AlternativeId,
}

impl Lowering<'_> {
    fn can_expand(&self) -> bool {
        let alternative = &self.grammar.alternatives[self.current];
        let mut limit = MAX_EXPANSIONS;
        alternative.for_each_symbol(&mut |_, _| limit += 1);
        let is_comparable = !self.grammar.options.ranks_derivations()
            || alternative
                .items
                .iter()
                .all(|it| has_fixed_lists(&it.expr, false) || has_own_order(&it.expr, alternative));
        is_comparable && count_sequence_expansions(&alternative.items, limit) <= limit
    }

    fn expand_alternative(&mut self) -> Result<(), Diagnostic> {
        let (id, alternative) = (self.current, &self.grammar.alternatives[self.current]);
        let start = ExpandedAlternative { levels: vec![None], ..ExpandedAlternative::default() };
        let expansions = self.expand_items(&alternative.items, true, vec![start]);
        // A list that can end in tokens of different levels leaves the production's own level open.
        if alternative.level.is_none() && expansions.iter().any(|expansion| expansion.levels.len() > 1) {
            return self.defer_alternative();
        }
        for ExpandedAlternative { rhs, branch_trace, levels } in expansions {
            let role = Role::Whole { alternative: id, branch_trace };
            self.bnf.add_production(NonterminalId(alternative.rule.0), rhs, alternative.level.or(levels[0]), role);
        }
        Ok(())
    }

    fn expand_items(
        &mut self,
        items: &[Item],
        used: bool,
        prefixes: Vec<ExpandedAlternative>,
    ) -> Vec<ExpandedAlternative> {
        // An inline rule builds its value even where that is dropped.
        let used = used || find_inlined_alternative(items).is_some();
        items.iter().fold(prefixes, |prefixes, item| self.expand(&item.expr, used && item.picked, prefixes))
    }

    /// Extends each of `prefixes` in each way that `expr` can match.
    fn expand(&mut self, expr: &Expr, used: bool, mut prefixes: Vec<ExpandedAlternative>) -> Vec<ExpandedAlternative> {
        let tagged = |mut expansions: Vec<ExpandedAlternative>, tag: usize| {
            expansions.iter_mut().for_each(|expansion| expansion.branch_trace.push(tag as u32));
            expansions
        };
        match expr {
            Expr::Marker(_) | Expr::Unknown => prefixes,
            Expr::Symbol(symbol) => {
                for prefix in &mut prefixes {
                    prefix.rhs.push((*symbol).into());
                    if let Symbol::Token(token) = symbol {
                        prefix.levels = vec![self.grammar.tokens[*token].level];
                    }
                }
                prefixes
            }
            Expr::Group(choices) if choices.len() == 1 => self.expand_items(&choices[0], used, prefixes),
            Expr::Group(choices) => (choices.iter().enumerate())
                .flat_map(|(index, items)| tagged(self.expand_items(items, used, prefixes.clone()), index))
                .collect::<Vec<_>>(),
            Expr::Optional(inner) => {
                [tagged(prefixes.clone(), 0), tagged(self.expand(inner, used, prefixes), 1)].concat()
            }
            Expr::List(list) => {
                let absent = if list.may_be_empty { tagged(prefixes.clone(), 0) } else { Vec::new() };
                let (helper, elements) = self.intern_list_helper(list, used);
                for prefix in &mut prefixes {
                    prefix.rhs.push(Sym::Nonterminal(helper));
                    if elements.iter().all(|element| !element.levels.is_empty()) {
                        prefix.levels.clear();
                    }
                    prefix.levels.extend(elements.iter().flat_map(|element| &element.levels));
                    prefix.levels.sort();
                    prefix.levels.dedup();
                }
                [absent, tagged(prefixes, 1)].concat()
            }
        }
    }

    /// Returns the helper nonterminal of `list`, and the right sides of its productions.
    fn intern_list_helper(&mut self, list: &Repetition, is_used: bool) -> (NonterminalId, Vec<ExpandedAlternative>) {
        let non_empty = Expr::List(Box::new(Repetition { may_be_empty: false, ..list.clone() }));
        let mut has_values = is_used;
        non_empty.for_each_inlined(&mut |_| has_values = true);
        let spelling =
            if has_values { self.grammar.format_with_labels(&non_empty) } else { self.grammar.format_expr(&non_empty) };
        let new_id = self.bnf.lists.next_id();
        let id = *self.lists.entry((spelling, is_used)).or_insert(new_id);
        if id == new_id {
            let nonterminal = self.bnf.add_nonterminal(NonterminalKind::List(id));
            self.bnf.lists.push(ListHelper { list: list.clone(), is_used, nonterminal, users: Vec::new() });
        }
        self.bnf.lists[id].users.push(self.current);
        let helper = self.bnf.lists[id].nonterminal;
        let mut after_list =
            vec![ExpandedAlternative { rhs: vec![Sym::Nonterminal(helper)], ..ExpandedAlternative::default() }];
        if let Some(separator) = &list.separator {
            after_list = self.expand(separator, false, after_list);
        }
        let mut elements = self.expand(&list.element, is_used, vec![ExpandedAlternative::default()]);
        let first_count = elements.len();
        elements.extend(self.expand(&list.element, is_used, after_list));
        if id == new_id {
            for (index, element) in elements.iter().enumerate() {
                let role = Role::Element {
                    list: id,
                    is_first: index < first_count,
                    branch_trace: element.branch_trace.clone(),
                };
                self.bnf.add_production(helper, element.rhs.clone(), None, role);
            }
        }
        (helper, elements)
    }

    /// Makes a helper for each state of the alternative's automaton that several edges reach, and one production for each path
    /// between such states.
    fn defer_alternative(&mut self) -> Result<(), Diagnostic> {
        let (id, alternative) = (self.current, &self.grammar.alternatives[self.current]);
        let nodes = RuleDfa::new(self.grammar, &[id])?.nodes;
        let mut in_degrees =
            IndexVec::<RuleNodeId, usize>::from_iter(nodes.ids().map(|node| usize::from(node.index() == 0)));
        nodes.iter().flat_map(|node| &node.edges).for_each(|&(_, target)| in_degrees[target] += 1);
        if in_degrees.iter().sum::<usize>() > MAX_DEFERRED {
            let message =
                format!("the rule `{}` is too large for an LR engine", self.grammar.rules[alternative.rule].name);
            return Err(
                Diagnostic::new(alternative.location, message).help("move some of its parts into rules of their own")
            );
        }
        let needs_helper = |node: RuleNodeId| in_degrees[node] > 1 && !nodes[node].edges.is_empty();
        let helpers: IndexVec<RuleNodeId, Option<NonterminalId>> = nodes
            .ids()
            .map(|node| needs_helper(node).then(|| self.bnf.add_nonterminal(NonterminalKind::Tail(id))))
            .collect();

        let tails = helpers.enumerate().filter_map(|(node, helper)| Some(((*helper)?, node, Role::Tail(id))));
        for (lhs, root, role) in
            std::iter::once((NonterminalId(alternative.rule.0), RuleNodeId(0), Role::Head(id))).chain(tails)
        {
            let mut paths = vec![(root, Vec::new())];
            while let Some((node, mut rhs)) = paths.pop() {
                if let Some(helper) = helpers[node].filter(|&helper| helper != lhs || !rhs.is_empty()) {
                    rhs.push(Sym::Nonterminal(helper));
                    self.bnf.add_production(lhs, rhs, None, role.clone());
                    continue;
                }
                for &(symbol, target) in nodes[node].edges.iter().rev() {
                    paths.push((target, [&rhs[..], &[symbol.into()]].concat()));
                }
                if let Some(finish) = nodes[node].finishes.first() {
                    self.bnf.add_production(lhs, rhs, finish.level, role.clone());
                }
            }
        }
        Ok(())
    }
}

/// The number of expansions, or a number over `limit` if a list inside cannot be a helper.
fn count_sequence_expansions(items: &[Item], limit: usize) -> usize {
    items.iter().fold(1, |product, item| product.saturating_mul(count_expansions(&item.expr, limit)))
}

fn count_expansions(expr: &Expr, limit: usize) -> usize {
    match expr {
        Expr::Symbol(_) | Expr::Marker(_) | Expr::Unknown => 1,
        Expr::Group(choices) => {
            choices.iter().fold(0, |sum, items| sum.saturating_add(count_sequence_expansions(items, limit)))
        }
        Expr::Optional(inner) => count_expansions(inner, limit).saturating_add(1),
        Expr::List(list) => {
            let separators = list.separator.as_ref().map_or(1, |separator| count_expansions(separator, limit));
            let cannot_be_helper = count_expansions(&list.element, limit).saturating_mul(separators) > limit
                || list_depth(expr) > 4
                || can_derive(&list.element, &|_| false);
            if cannot_be_helper { usize::MAX } else { 1 + usize::from(list.may_be_empty) }
        }
    }
}

/// The nesting depth of lists in `expr`. Each level is expanded twice, so deeply nested lists are deferred.
fn list_depth(expr: &Expr) -> usize {
    match expr {
        Expr::Group(choices) => choices.iter().flatten().map(|item| list_depth(&item.expr)).max().unwrap_or(0),
        Expr::Optional(inner) => list_depth(inner),
        Expr::List(list) => 1 + list_depth(&list.element).max(list.separator.as_ref().map_or(0, list_depth)),
        _ => 0,
    }
}

/// Whether `expr` repeats a choice of single symbols that `alternative` mentions only there. Alternatives share their lists,
/// so under `#[ordered]` a list must rank its derivations identically in all of them.
fn has_own_order(expr: &Expr, alternative: &Alternative) -> bool {
    let Expr::List(list) = expr else { return false };
    let Expr::Group(choices) = &list.element else { return false };
    let is_only_mention = |items: &Vec<Item>| {
        let len = items.len() - usize::from(find_inlined_alternative(items).is_some());
        let [Item { expr: Expr::Symbol(symbol), .. }] = &items[..len] else { return false };
        let mut mentions = 0;
        alternative.for_each_symbol(&mut |other, _| mentions += usize::from(other == *symbol));
        mentions == 1
    };
    choices.iter().all(is_only_mention) && list.separator.iter().all(|separator| has_fixed_lists(separator, true))
}

/// Whether every list repeats one fixed sequence of symbols. `is_repeated` says that `expr` is inside one.
fn has_fixed_lists(expr: &Expr, is_repeated: bool) -> bool {
    match expr {
        Expr::Group(choices) if choices.len() == 1 || !is_repeated => {
            choices.iter().flatten().all(|item| has_fixed_lists(&item.expr, is_repeated))
        }
        Expr::Group(_) => false,
        Expr::Optional(inner) => !is_repeated && has_fixed_lists(inner, false),
        Expr::List(list) => {
            !is_repeated && list.separator.iter().chain([&list.element]).all(|it| has_fixed_lists(it, true))
        }
        Expr::Symbol(_) | Expr::Marker(_) | Expr::Unknown => true,
    }
}
