//! Computes how an error message names the tokens that can come next.
//!
//! For each of its states, an engine lists the symbols with which the open rules can continue. Those alone determine which
//! tokens close a rule, and which only start a rule with a `#[display]`. So all engines produce the same message.

use crate::base::{BitSet, Inclusions, IndexVec, Interner, Map, index_type};
use crate::grammar::{Analysis, Expr, Grammar, Item, Matcher, RuleId, Symbol, TokenSet};
use crate::rsm::{Instruction, Program};
use boxwood_tables::grammar as stored;

/// A rule that is a choice of at most this many tokens, such as `"," | ";"`, closes as those tokens would.
const MAX_CHOICE: usize = 4;

index_type! {
    ExpectationId;
}

/// The compiler's form of [`stored::Expectation`], which documents the fields.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Expectation {
    pub closers: TokenSet,
    pub bare: TokenSet,
    pub displayed: BitSet<RuleId>,
}

/// A symbol that can come next, with the open rule that would read it. The entry point has none.
pub type Next = (Option<RuleId>, Symbol);

/// Interns the expectations of the states of all a grammar's parsers.
pub struct Expectations<'g> {
    grammar: &'g Grammar,
    /// The tokens and rules that each rule can start with.
    leading: IndexVec<RuleId, Vec<Symbol>>,
    /// The FIRST sets of the rules that have a `#[display]`.
    first: Map<RuleId, TokenSet>,
    /// The tokens that end or separate each rule.
    closers: IndexVec<RuleId, TokenSet>,
    by_symbols: Map<Vec<Next>, ExpectationId>,
    known: Interner<ExpectationId, Expectation>,
}

impl<'g> Expectations<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let analysis = Analysis::new(grammar);
        let mut leading = IndexVec::<RuleId, Vec<Symbol>>::filled(Vec::new(), grammar.rules.len());
        for alternative in grammar.alternatives.iter() {
            match &alternative.head {
                None => add_leading(&alternative.items, &analysis, &mut leading[alternative.rule]),
                // Any symbol of a clause's head may come first, since components may be empty.
                Some(_) => alternative.for_each_symbol(&mut |symbol, _| leading[alternative.rule].push(symbol)),
            }
        }
        let (first, by_symbols, known) = Default::default();
        let mut expectations = Expectations { grammar, leading, first, closers: IndexVec::new(), by_symbols, known };
        expectations.find_closers();
        for rule in grammar.rules.ids().filter(|&rule| grammar.rules[rule].display.is_some()) {
            let (first, _) = expectations.find_first(&[Symbol::Rule(rule)], false);
            expectations.first.insert(rule, first);
        }
        expectations
    }

    pub fn all(&self) -> &[Expectation] {
        &self.known.values
    }

    /// The FIRST set of `rule`, which must have a `#[display]`.
    pub fn first(&self, rule: RuleId) -> &TokenSet {
        &self.first[&rule]
    }

    /// The expectation of a state whose open rules can continue with the symbols in `next`.
    pub fn of(&mut self, next: Vec<Next>) -> stored::ExpectationId {
        if let Some(known) = self.by_symbols.get(&next) {
            return stored::ExpectationId(known.0);
        }
        let (symbols, mut closers) = (Vec::from_iter(next.iter().map(|it| it.1)), self.grammar.empty_token_set());
        let mut index = 0;
        for run in next.chunk_by(|a, b| a.0 == b.0) {
            if let Some(rule) = run[0].0 {
                closers.union_with(
                    &self.direct_tokens(&symbols[index..index + run.len()]).intersection(&self.closers[rule]),
                );
            }
            index += run.len();
        }
        let (bare, displayed) = match self.first.is_empty() {
            true => (self.grammar.empty_token_set(), BitSet::empty(self.grammar.rules.len())),
            false => self.find_first(&symbols, true),
        };
        let id = self.known.intern(Expectation { closers, bare, displayed });
        self.by_symbols.insert(next, id);
        stored::ExpectationId(id.0)
    }

    /// The tokens that `symbols` can start with. With `stops_at_display`, the rules with a `#[display]` are
    /// returned instead of their tokens.
    fn find_first(&self, symbols: &[Symbol], stops_at_display: bool) -> (TokenSet, BitSet<RuleId>) {
        let mut tokens = self.grammar.empty_token_set();
        let mut seen = BitSet::empty(self.grammar.rules.len());
        let mut displayed = seen.clone();
        let mut pending = vec![symbols];
        while let Some(symbols) = pending.pop() {
            for &symbol in symbols {
                match symbol {
                    Symbol::Token(token) => _ = tokens.insert(token),
                    Symbol::Rule(rule) if stops_at_display && self.first.contains_key(&rule) => {
                        _ = displayed.insert(rule)
                    }
                    Symbol::Rule(rule) if seen.insert(rule) => pending.push(&self.leading[rule]),
                    Symbol::Rule(_) => {}
                }
            }
        }
        (tokens, displayed)
    }

    /// The tokens among `symbols`, and those of the small choices among them.
    fn direct_tokens(&self, symbols: &[Symbol]) -> TokenSet {
        let mut tokens = self.grammar.empty_token_set();
        for symbol in symbols {
            let parts = match symbol {
                Symbol::Rule(rule) if self.is_small_choice(*rule) => &self.leading[*rule][..],
                _ => std::slice::from_ref(symbol),
            };
            for part in parts {
                if let Symbol::Token(token) = *part {
                    tokens.insert(token);
                }
            }
        }
        tokens
    }

    fn is_small_choice(&self, id: RuleId) -> bool {
        let rule = &self.grammar.rules[id];
        if rule.display.is_some() || self.leading[id].len() > MAX_CHOICE {
            return false;
        }
        let mut symbol_count = 0;
        for &alternative in &rule.alternatives {
            self.grammar.alternatives[alternative].for_each_symbol(&mut |_, _| symbol_count += 1);
        }
        symbol_count == self.leading[id].len() && self.leading[id].iter().all(|it| matches!(it, Symbol::Token(_)))
    }

    /// A token closes a rule if it follows something in an alternative, unless it is one of the rule's operators: right
    /// after an operand that could also form the rule by itself.
    fn find_closers(&mut self) {
        let grammar = self.grammar;
        // For each rule, the rules that it derives as a unit, and the rules that it can start with.
        let singleton = |rule| BitSet::of(grammar.rules.len(), [rule]);
        let mut units: IndexVec<RuleId, BitSet<RuleId>> = grammar.rules.ids().map(singleton).collect();
        let mut starts = units.clone();
        let (mut unit_inclusions, mut start_inclusions) = (Inclusions::new(units.len()), Inclusions::new(units.len()));
        let mut non_initial = IndexVec::<RuleId, Vec<Symbol>>::filled(Vec::new(), units.len());
        let mut operands = IndexVec::<RuleId, Vec<(RuleId, Vec<Symbol>)>>::filled(Vec::new(), units.len());
        for alternative in grammar.alternatives.iter() {
            let (rule, compiled) = (alternative.rule, Program::new(&alternative.items));
            let program = &compiled.0;
            let children = (0..program.len()).filter(|&index| matches!(program[index], Instruction::Child(_)));
            non_initial[rule].extend(symbols_at(
                program,
                &compiled.compute_closure(children.map(|index| index + 1).collect::<Vec<_>>()),
            ));
            for first in compiled.compute_closure(vec![0]) {
                let Instruction::Child(Symbol::Rule(operand)) = program[first] else { continue };
                let after = compiled.compute_closure(vec![first + 1]);
                start_inclusions.include(rule, operand);
                if after.contains(&(program.len() - 1)) {
                    unit_inclusions.include(rule, operand);
                }
                operands[rule].push((operand, symbols_at(program, &after)));
            }
        }
        unit_inclusions.propagate(&mut units);
        start_inclusions.propagate(&mut starts);

        // In `list = list "," item`, only its spelling tells a separator from an operator.
        let separators =
            grammar.tokens_where(|it| matches!(&it.matcher, Matcher::Literal(text, _) if text == "," || text == ";"));
        for rule in grammar.rules.ids() {
            let mut closers = self.direct_tokens(&non_initial[rule]);
            for (operand, after) in &operands[rule] {
                if starts[*operand].contains(rule) || units[*operand].intersects(&units[rule]) {
                    closers = closers.difference(&self.direct_tokens(after));
                }
            }
            closers.union_with(&separators);
            self.closers.push(closers);
        }
    }
}

fn symbols_at(program: &[Instruction], indices: &[usize]) -> Vec<Symbol> {
    let symbol = |&index: &usize| if let Instruction::Child(symbol) = program[index] { Some(symbol) } else { None };
    indices.iter().filter_map(symbol).collect()
}

/// Adds the symbols that can come before any token of `items`.
fn add_leading(items: &[Item], analysis: &Analysis, symbols: &mut Vec<Symbol>) {
    for item in items {
        add_leading_of(&item.expr, analysis, symbols);
        if !analysis.is_nullable(&item.expr) {
            break;
        }
    }
}

fn add_leading_of(expr: &Expr, analysis: &Analysis, symbols: &mut Vec<Symbol>) {
    match expr {
        Expr::Symbol(symbol) => symbols.push(*symbol),
        Expr::Group(choices) => choices.iter().for_each(|items| add_leading(items, analysis, symbols)),
        Expr::Optional(inner) => add_leading_of(inner, analysis, symbols),
        Expr::List(list) => {
            add_leading_of(&list.element, analysis, symbols);
            if let Some(separator) = list.separator.as_ref().filter(|_| analysis.is_nullable(&list.element)) {
                add_leading_of(separator, analysis, symbols);
            }
        }
        Expr::Marker(_) | Expr::Unknown => {}
    }
}
