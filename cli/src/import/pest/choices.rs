//! Finds where the translated rules and Boxwood's lexer may decide otherwise than pest, and adapts or marks them.

use super::characters::CharacterAnalysis;
use super::search::{
    Continuation, FirstSet, Form, FormGrammar, SearchEvent, Unit, Verdict, list_decisions, visit_forms,
};
use crate::import::class::CharacterClass;
use crate::import::expression::Quantifier;
use crate::import::model::{Body, Definition, OutputGrammar, OutputToken, Symbol};
use crate::import::pattern::Pattern;
use std::collections::{BTreeSet, HashMap};

/// Stands for the end of a token or of the input, in a comparison of characters.
const END_MARKER: char = char::MAX;

/// The terminals are the indices of the output's tokens, and one more for the end of input. Nonterminal `i` is rule
/// `i`, and nonterminal `rule count + i` matches all that can follow rule `i`.
struct ChoiceAnalysis {
    grammar: FormGrammar,
    characters: CharacterAnalysis,
    /// For each terminal, its text and its first characters.
    terminals: Vec<(Form, CharacterClass)>,
    skipped_characters: CharacterClass,
    /// The tokens that match the same text as another where both can come next.
    tied: BTreeSet<usize>,
}

pub fn check_choices(output: &mut OutputGrammar) {
    let mut analysis = ChoiceAnalysis::new(output);
    let rule_count = output.rules.len();
    let (mut splitting, mut is_inexact) = (BTreeSet::new(), false);
    for (index, rule) in output.rules.iter_mut().enumerate() {
        let tail = vec![Form::Leaf(Unit::Nonterminal(rule_count + index))];
        visit_forms(&analysis.grammar.nonterminals[index].clone(), &tail, &mut |form, tail| {
            if let Form::Leaf(Unit::Terminal(token)) = *form
                && analysis.may_split_word(&output.tokens, token, tail)
            {
                splitting.insert(token);
            }
            for (preferred, fallback) in list_decisions(form, tail) {
                let todo = analysis.check_decision(preferred, fallback, tail, &output.tokens, &rule.name);
                is_inexact |= todo.is_some();
                rule.notes.add_todos(todo);
            }
        });
    }

    let (skips, tokens): (Vec<usize>, Vec<usize>) =
        (0..output.tokens.len()).partition(|&index| output.tokens[index].is_skip);
    if is_inexact {
        // A search stops at its first finding, so any tie may be left.
        for &token in &tokens {
            if tokens.iter().any(|&other| other != token && analysis.may_tie(token, other)) {
                analysis.tied.insert(token);
            }
        }
    }
    let mut as_patterns = HashMap::new();
    for (index, token) in output.tokens.iter_mut().enumerate() {
        let mut is_prefix = |a: usize, b: usize| {
            analysis.characters.may_be_prefix(&[analysis.terminals[a].0.clone()], &[analysis.terminals[b].0.clone()])
        };
        if skips.iter().any(|&skip| skip < index && (is_prefix(skip, index) || is_prefix(index, skip))) {
            token.notes.add_todo(format!(
                "`{}` can start like skipped text. pest skips first, but here the longer match wins.",
                token.symbol
            ));
        }
        match &token.definition {
            // Unlike a literal, a pattern may split a word.
            Definition::Literal(text) if splitting.contains(&index) => {
                let pattern = Pattern::from_text(text);
                let symbol = Symbol::Pattern(pattern.to_string());
                as_patterns.insert(std::mem::replace(&mut token.symbol, symbol.clone()), symbol);
                token.definition = Definition::from_pattern(pattern);
            }
            Definition::Pattern { .. } if analysis.tied.contains(&index) => token.attributes.push("overlap".to_owned()),
            _ => {}
        }
    }
    output.alternatives_mut().for_each(|it| it.body.replace_symbols(&|symbol| as_patterns.get(symbol).cloned()));
}

impl ChoiceAnalysis {
    fn new(output: &OutputGrammar) -> ChoiceAnalysis {
        let mut characters = CharacterAnalysis::default();
        let get_pattern = |token: &OutputToken| match &token.definition {
            Definition::Pattern { pattern, .. } => pattern.remove_assertions().remove_empty_match(),
            Definition::Literal(text) if token.attributes.is_empty() => Pattern::from_text(text),
            // A `#[nested]` token continues with any text.
            Definition::Literal(text) => Pattern::sequence([
                Pattern::from_text(text),
                Pattern::from_class(CharacterClass::any()).repeat(Quantifier::PLUS),
            ]),
            Definition::Empty | Definition::External(_) => unreachable!("a PEG has only literals and patterns"),
        };
        let patterns = output.tokens.iter().map(get_pattern).chain([Pattern::from_text(&END_MARKER.to_string())]);
        let terminals: Vec<_> = patterns.map(|it| (characters.lower_pattern(&it), it.first_characters())).collect();
        let skips = output.tokens.iter().zip(&terminals).filter(|(token, _)| token.is_skip);
        let skipped_characters = skips.fold(CharacterClass::empty(), |all, (_, (_, first))| all.union(first));

        let end = Unit::Terminal(output.tokens.len());
        let tokens = output.tokens.iter().enumerate().map(|(index, it)| (it.symbol.clone(), Unit::Terminal(index)));
        let rules = output
            .rules
            .iter()
            .enumerate()
            .map(|(index, it)| (Symbol::Name(it.name.clone()), Unit::Nonterminal(index)));
        let units: HashMap<Symbol, Unit> = tokens.chain(rules).chain([(Symbol::EndOfInput, end)]).collect();
        let lower = |body: Body| body.map_leaves(&mut |symbol| Form::Leaf(units[symbol]));
        let mut nonterminals: Vec<Form> = output.rules.iter().map(|rule| lower(rule.to_body())).collect();
        let mut follows: Vec<Vec<Form>> =
            output.rules.iter().map(|rule| Vec::from_iter(rule.is_public.then_some(Form::Leaf(end)))).collect();
        for (index, form) in nonterminals.iter().enumerate() {
            visit_forms(form, &vec![Form::Leaf(Unit::Nonterminal(nonterminals.len() + index))], &mut |form, tail| {
                if let Form::Leaf(Unit::Nonterminal(callee)) = *form {
                    follows[callee].push(Form::sequence(tail.iter().rev().cloned()));
                }
            });
        }
        nonterminals.extend(follows.into_iter().map(Form::choice));
        let mut grammar = FormGrammar::default();
        grammar.add_nonterminals(nonterminals);
        ChoiceAnalysis { grammar, characters, terminals, skipped_characters, tied: BTreeSet::new() }
    }

    /// Returns a TODO if pest's commitment to `preferred` may matter.
    fn check_decision(
        &mut self,
        preferred: Form,
        fallback: Continuation,
        tail: &Continuation,
        tokens: &[OutputToken],
        rule_name: &str,
    ) -> Option<String> {
        let grammar = std::mem::take(&mut self.grammar);
        let mut todo = format!(
            "pest commits to the first choice in `{rule_name}` that matches. This rule does not, so it may accept more input."
        );
        let is_found = grammar.search(vec![preferred], fallback, |event, first_rest, second_rest| match event {
            SearchEvent::FirstEnds if second_rest != tail => Verdict::Found,
            SearchEvent::Terminals(a, b) if a == b => Verdict::Continue,
            SearchEvent::Terminals(a, b)
                if a.max(b) < tokens.len() && self.terminals[a].1.intersects(&self.terminals[b].1) =>
            {
                if self.may_be_outrun(&grammar, a, first_rest, b) || self.may_be_outrun(&grammar, b, second_rest, a) {
                    let [a, b] = [a, b].map(|index| &tokens[index].symbol);
                    todo = format!("In `{rule_name}`, pest tries `{a}` before `{b}`, but here the longer match wins.");
                    return Verdict::Found;
                }
                if !self.may_tie(a, b) {
                    return Verdict::Prune;
                }
                self.tied.extend([a, b]);
                Verdict::Continue
            }
            _ => Verdict::Prune,
        });
        self.grammar = grammar;
        is_found.then_some(todo)
    }

    /// Whether the tokens `a` and `b` may match the same text.
    fn may_tie(&mut self, a: usize, b: usize) -> bool {
        let end = self.characters.lower_class(CharacterClass::from_character(END_MARKER));
        let [first, second] = [a, b].map(|index| [self.terminals[index].0.clone(), end.clone()]);
        self.terminals[a].1.intersects(&self.terminals[b].1) && self.characters.may_be_prefix(&first, &second)
    }

    /// Returns the characters that can start `continuation`, with those of the skipped text before it.
    fn get_next_characters(&self, grammar: &FormGrammar, continuation: &Continuation) -> CharacterClass {
        match grammar.get_first_set(continuation) {
            FirstSet { is_nullable: true, .. } => CharacterClass::any(),
            FirstSet { terminals, .. } => {
                terminals.iter().fold(self.skipped_characters.clone(), |all, &it| all.union(&self.terminals[it].1))
            }
        }
    }

    /// Whether the token `other` may match more text than `token`, where `rest` could continue after `token`.
    fn may_be_outrun(&mut self, grammar: &FormGrammar, token: usize, rest: &Continuation, other: usize) -> bool {
        let next = self.characters.lower_class(self.get_next_characters(grammar, rest));
        self.characters.may_be_prefix(&[self.terminals[token].0.clone(), next], &[self.terminals[other].0.clone()])
    }

    /// Whether `token` is a word that `tail` can continue, and that another token matches past.
    fn may_split_word(&mut self, tokens: &[OutputToken], token: usize, tail: &Continuation) -> bool {
        let Some(Definition::Literal(text)) = tokens.get(token).map(|token| &token.definition) else { return false };
        if !text.ends_with(regex_syntax::is_word_character) {
            return false;
        }
        let non_word = CharacterClass::parse(r"\W").expect("it is a class");
        let next = self.characters.lower_class(self.get_next_characters(&self.grammar, tail).subtract(&non_word));
        let extended = [self.terminals[token].0.clone(), next];
        self.terminals.iter().any(|(other, _)| self.characters.may_be_prefix(&extended, std::slice::from_ref(other)))
    }
}
