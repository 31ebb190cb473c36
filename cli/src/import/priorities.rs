//! Reproduces a lexer that does not depend on the parser: the longest match wins, and on a tie the earliest token.
//!
//! `#[longest_match]` gives the first rule. But Boxwood resolves a tie among the tokens that can come next, so each
//! token that loses a tie must reserve the winner's text. The ties come from the DFA that the compiler builds.

use super::analysis::resolve_grammar;
use super::model::{Body, Definition, OutputGrammar, OutputRule, OutputToken, Symbol};
use super::names::{Names, format_list};
use super::pattern::Pattern;
use boxwood_compiler::lexer::Dfa;
use std::collections::{BTreeSet, HashMap, HashSet};

/// When a token of the source's lexer takes part in a tie.
#[derive(Clone, Copy, Default)]
pub struct TokenScope {
    /// Tokens of different lexer modes never compete.
    pub mode: usize,
    /// Whether a predicate may reject a match, so that later tokens can win.
    pub is_conditional: bool,
}

/// For each token, the other tokens that it competes with, by index.
#[derive(Clone, Default)]
struct Competitors {
    can_win: bool,
    /// The tokens that win a text which this token matches.
    winners: BTreeSet<usize>,
    /// The tokens of any mode that match one of this token's texts.
    ties: BTreeSet<usize>,
    /// The tokens of any mode that match a longer text, which starts with one that this token wins.
    extensions: BTreeSet<usize>,
}

/// Adds the attributes under which the earliest of `grammar.tokens` wins each tie. `scopes` has an entry for each
/// token. Returns whether the tokens are within the limits of the lexer.
pub fn apply_priorities(grammar: &mut OutputGrammar, scopes: &[TokenScope], names: &mut Names) -> bool {
    let ignores_case = grammar.attributes.iter().any(|attribute| attribute == "ignore_case");
    grammar.attributes.push("longest_match".to_owned());
    let Some(competitors) = find_competitors(&grammar.tokens, scopes, ignores_case) else {
        grammar.notes.add_todo("The tokens exceed a limit of the lexer, so their ties are not resolved.");
        return false;
    };
    let (tokens, used) = (grammar.tokens.clone(), grammar.list_used_symbols());
    let lexer = SourceLexer { tokens: &tokens, scopes, competitors, used };
    let reserving = lexer.list_reserving_tokens();
    let keywords = lexer.list_keywords(&reserving);

    grammar.tokens.clear();
    let mut renamed = HashMap::new();
    for (index, mut token) in tokens.iter().cloned().enumerate() {
        if !lexer.competitors[index].can_win {
            if lexer.used.contains(&token.symbol) {
                let name =
                    if let Symbol::Name(name) = &token.symbol { name.clone() } else { names.create_name("SHADOWED") };
                let winners = lexer.format_tokens(lexer.competitors[index].winners.iter().copied());
                let todo = format!("The source's lexer never produces `{}`, since it prefers {winners}.", token.symbol);
                grammar.tokens.push(OutputToken::placeholder(&name, todo));
                renamed.insert(token.symbol, Symbol::Name(name));
            }
            continue;
        }
        if keywords.contains(&index) && token.is_skip {
            grammar.tokens.push(create_skip_keyword(&token, ignores_case, names));
        } else if keywords.contains(&index) {
            token.attributes.push("keyword".to_owned());
        }
        let exceptions = reserving.contains(&index).then(|| lexer.list_exceptions(index));
        token.attributes.extend(exceptions.as_ref().map(|texts| match texts.is_empty() {
            true => "reserve_keywords".to_owned(),
            false => format!(
                "reserve_keywords(except {})",
                Vec::from_iter(texts.iter().map(|it| format!("{it:?}"))).join(" ")
            ),
        }));
        let is_reserved = |winner: usize| {
            exceptions.as_ref().is_some_and(|texts| match lexer.get_literal(winner) {
                Some(text) => !texts.contains(text),
                None => keywords.contains(&winner),
            })
        };
        token.notes.add_todos(lexer.describe_difference(index, is_reserved));
        if let Some(text) = lexer.get_literal(index).filter(|_| lexer.is_blocked_by_other_mode(index)) {
            token.definition = Definition::Pattern { pattern: Pattern::from_text(text), ignores_case };
            if !matches!(token.symbol, Symbol::Name(_)) {
                let name = Symbol::Name(names.create_name(&heck::AsShoutySnakeCase(text).to_string()));
                renamed.insert(std::mem::replace(&mut token.symbol, name.clone()), name);
            }
        }
        grammar.tokens.push(token);
    }
    grammar.alternatives_mut().for_each(|it| it.body.replace_symbols(&|symbol| renamed.get(symbol).cloned()));
    true
}

/// A skip cannot be a keyword, so this creates an unused token that reserves the same text.
fn create_skip_keyword(skip: &OutputToken, ignores_case: bool, names: &mut Names) -> OutputToken {
    let definition = match &skip.definition {
        Definition::Literal(text) => Definition::Pattern { pattern: Pattern::from_text(text), ignores_case },
        other => other.clone(),
    };
    let mut token = OutputToken::new(Symbol::Name(names.create_name("SKIPPED")), definition);
    token.notes.comments.push("This makes the next skip win its ties with `#[reserve_keywords]` tokens.".to_owned());
    token.attributes =
        skip.attributes.iter().filter(|it| it.starts_with("when")).cloned().chain(["keyword".into()]).collect();
    token
}

/// The tokens of the source's lexer, which are identified by their index.
struct SourceLexer<'a> {
    tokens: &'a [OutputToken],
    scopes: &'a [TokenScope],
    competitors: Vec<Competitors>,
    /// The symbols in the rules. No other token can come next.
    used: HashSet<Symbol>,
}

impl SourceLexer<'_> {
    fn list_live_tokens(&self) -> impl Iterator<Item = usize> {
        (0..self.tokens.len()).filter(|&index| self.competitors[index].can_win)
    }

    /// The text of a literal that is no skip.
    fn get_literal(&self, index: usize) -> Option<&str> {
        match &self.tokens[index] {
            OutputToken { definition: Definition::Literal(text), is_skip: false, .. } => Some(text),
            _ => None,
        }
    }

    fn format_tokens(&self, indices: impl Iterator<Item = usize>) -> String {
        format_list(indices.map(|index| &self.tokens[index].symbol))
    }

    /// Whether `reserving` is in another mode than `index`, and matches its text or continues it.
    /// Reserving ignores modes.
    fn crosses_modes(&self, index: usize, reserving: usize) -> bool {
        let Competitors { ties, extensions, .. } = &self.competitors[index];
        self.scopes[index].mode != self.scopes[reserving].mode
            && (ties.contains(&reserving) || extensions.contains(&reserving))
    }

    /// Lists the patterns that can come next, and lose a tie.
    fn list_reserving_tokens(&self) -> BTreeSet<usize> {
        let is_reserving = |&index: &usize| {
            !self.competitors[index].winners.is_empty()
                && self.get_literal(index).is_none()
                && !self.scopes[index].is_conditional
                && self.used.contains(&self.tokens[index].symbol)
        };
        self.list_live_tokens().filter(is_reserving).collect()
    }

    /// Lists the patterns and skips whose matches are to be reserved.
    fn list_keywords(&self, reserving: &BTreeSet<usize>) -> BTreeSet<usize> {
        let winners = reserving.iter().flat_map(|&index| self.competitors[index].winners.iter().copied());
        let can_be_keyword = |index: usize| {
            self.get_literal(index).is_none() && !reserving.iter().any(|&other| self.crosses_modes(index, other))
        };
        let mut keywords: BTreeSet<usize> = winners.filter(|&index| can_be_keyword(index)).collect();
        // A token yields to a later keyword, unless it is a keyword too.
        for &index in reserving.iter().rev() {
            let mut later = self.competitors[index].ties.range(index..);
            if !can_be_keyword(index) {
                later.for_each(|other| _ = keywords.remove(other));
            } else if later.any(|other| keywords.contains(other)) {
                keywords.insert(index);
            }
        }
        keywords
    }

    /// Lists the literals that the token `reserving` must not reserve.
    fn list_exceptions(&self, reserving: usize) -> BTreeSet<&str> {
        let is_exception = |&index: &usize| {
            let may_lose = index > reserving || self.scopes[index].is_conditional;
            self.crosses_modes(index, reserving) || may_lose && self.competitors[index].ties.contains(&reserving)
        };
        let literals = self.list_live_tokens().filter(|&index| !self.is_blocked_by_other_mode(index));
        literals.filter(is_exception).filter_map(|index| self.get_literal(index)).collect()
    }

    /// Whether `index` is a literal that must become a pattern, since only a pattern of another mode would stop it from
    /// splitting a word.
    fn is_blocked_by_other_mode(&self, index: usize) -> bool {
        let is_pattern = |&&other: &&usize| self.get_literal(other).is_none() && !self.tokens[other].is_skip;
        let patterns = || self.competitors[index].extensions.iter().filter(is_pattern);
        self.get_literal(index).is_some_and(|text| text.ends_with(regex_syntax::is_word_character))
            && patterns().next().is_some()
            && patterns().all(|&other| self.scopes[other].mode != self.scopes[index].mode)
    }

    /// Returns a TODO if the token `index` can match text that the source's lexer gives to another token.
    fn describe_difference(&self, index: usize, is_reserved: impl Fn(usize) -> bool) -> Option<String> {
        let (Competitors { winners, extensions, .. }, symbol) = (&self.competitors[index], &self.tokens[index].symbol);
        let (action, others): (_, Vec<usize>) = if self.tokens[index].is_skip {
            let is_same_mode = |other: usize| self.scopes[other].mode == self.scopes[index].mode;
            let is_token =
                |&other: &usize| is_same_mode(other) && !self.tokens[other].is_skip && self.competitors[other].can_win;
            ("skips", winners.union(extensions).copied().filter(is_token).collect())
        } else {
            let is_kept = |&winner: &usize| !is_reserved(winner) || self.is_blocked_by_other_mode(winner);
            ("matches", winners.iter().copied().filter(is_kept).filter(|_| self.used.contains(symbol)).collect())
        };
        let others = (!others.is_empty()).then(|| self.format_tokens(others.into_iter()))?;
        Some(format!("`{symbol}` also {action} text that the source's lexer gives to {others}."))
    }
}

/// Returns `None` if the compiler rejects the tokens.
fn find_competitors(tokens: &[OutputToken], scopes: &[TokenScope], ignores_case: bool) -> Option<Vec<Competitors>> {
    let mut lexer = OutputGrammar { header: "lexer".to_owned(), ..OutputGrammar::default() };
    lexer.rules.push(OutputRule { is_public: true, ..OutputRule::new("start".to_owned(), Body::EMPTY) });
    let mut competitors = vec![Competitors::default(); tokens.len()];
    let mut indices = HashMap::new();
    for (index, token) in tokens.iter().enumerate() {
        let (pattern, ignores_case) = match &token.definition {
            Definition::Literal(text) => (Pattern::from_text(text), ignores_case),
            Definition::Pattern { pattern, ignores_case } => {
                (pattern.remove_assertions().remove_empty_match(), *ignores_case)
            }
            Definition::Empty | Definition::External(_) => (Pattern::NEVER, false),
        };
        if pattern == Pattern::NEVER {
            competitors[index].can_win = true;
            continue;
        }
        let name = format!("Token{index}");
        lexer.tokens.push(OutputToken::new(Symbol::Name(name.clone()), Definition::Pattern { pattern, ignores_case }));
        indices.insert(name, index);
    }
    let resolved = resolve_grammar(&lexer)?;
    let dfa = Dfa::new(&resolved).ok()?;
    let source_indices: Vec<Option<usize>> = resolved.tokens.iter().map(|it| indices.get(&it.name).copied()).collect();

    let mut seen = BTreeSet::new();
    for state in dfa.states.iter().filter(|state| !state.accepts.is_empty()) {
        let matching: BTreeSet<usize> = state.accepts.iter().filter_map(|id| source_indices[id.index()]).collect();
        let successors: BTreeSet<_> = state.next.iter().copied().collect();
        let longer = successors.into_iter().flat_map(|next| dfa.states[next].live.iter());
        let longer: BTreeSet<usize> = longer.filter_map(|id| source_indices[id.index()]).collect();
        if !seen.insert((matching.clone(), longer.clone())) {
            continue;
        }
        for &index in &matching {
            let beats = |other: &usize| scopes[*other].mode == scopes[index].mode && !scopes[*other].is_conditional;
            let entry = &mut competitors[index];
            entry.ties.extend(matching.iter().filter(|&&other| other != index));
            if let Some(winner) = matching.range(..index).copied().find(beats) {
                entry.winners.insert(winner);
            } else {
                entry.can_win = true;
                entry.extensions.extend(longer.iter().filter(|&&other| other != index));
            }
        }
    }
    Some(competitors)
}
