//! Translates ANTLR's lexer rules, with their commands, and the literals of its parser rules.

use super::escapes::decode_literal;
use super::loader::{MergedGrammar, MergedRule};
use super::modes::{ModeChange, ModeVariants, STATE_ATTRIBUTE};
use super::patterns::{PatternConverter, find_caseless_text, find_nested_delimiters};
use super::syntax::{Block, Element, list_elements};
use crate::import::model::{Definition, Notes, OutputGrammar, OutputToken, Symbol};
use crate::import::names::Names;
use crate::import::pattern::Pattern;
use crate::import::priorities::TokenScope;
use crate::import::references::ReferenceResolver;
use std::collections::{HashMap, HashSet};

/// What the parser rules need to know about the tokens.
#[derive(Default)]
pub struct Vocabulary {
    /// An entry for each of the output's tokens.
    pub scopes: Vec<TokenScope>,
    /// The tokens that the parser sees, in order, each with its token type.
    pub visible: Vec<(String, Symbol)>,
    /// The token type of each literal.
    pub literal_types: HashMap<String, String>,
    /// The tokens that the parser does not see, but that cannot be skips: they change the mode, or use `more`.
    pub hidden: Vec<Symbol>,
    /// The visible tokens that a hidden one can follow.
    pub before_hidden: HashSet<Symbol>,
    pub can_start_with_hidden: bool,
    pub has_recursive_token: bool,
}

/// The lexer commands of a rule.
#[derive(Default)]
struct LexerCommands {
    is_skipped: bool,
    has_more: bool,
    token_type: Option<String>,
    mode_changes: Vec<ModeChange>,
}

/// A token before its name and its literal form are chosen.
struct SourceToken {
    name: String,
    token: OutputToken,
    scope: TokenScope,
    commands: LexerCommands,
}

/// Adds the tokens to `output`, in the order of their priority. Recursive ones nest to `max_depth`.
pub fn translate_tokens(
    source: &MergedGrammar,
    max_depth: usize,
    output: &mut OutputGrammar,
    names: &mut Names,
) -> Vocabulary {
    let mut vocabulary = Vocabulary::default();
    let rules = || source.rules.iter().filter(|rule| rule.syntax.is_lexical() && !rule.syntax.is_fragment);
    for rule in rules() {
        if let Some(text) = find_alias_literal(rule) {
            vocabulary.literal_types.entry(text).or_insert_with(|| rule.syntax.name.clone());
        }
    }
    let mut tokens = create_implicit_tokens(source, &mut vocabulary.literal_types);
    let mut converter = PatternConverter { source, names, resolver: ReferenceResolver::new(max_depth) };
    tokens.extend(rules().filter_map(|rule| convert_rule(rule, &mut converter)));
    vocabulary.has_recursive_token = converter.resolver.has_unrolled_rule();
    let ignores_case = choose_literals(&mut tokens);
    if ignores_case {
        output.attributes.push("ignore_case".to_owned());
    }

    let has_modes = source.modes.len() > 1;
    let variants = ModeVariants::new(&source.modes);
    if has_modes {
        output.prelude.extend(variants.generate_types());
        output.attributes.push(STATE_ATTRIBUTE.to_owned());
    }
    let is_hidden = |it: &LexerCommands| it.has_more || it.is_skipped && !it.mode_changes.is_empty();
    let hidden_modes: HashSet<usize> =
        tokens.iter().filter(|it| is_hidden(&it.commands)).map(|it| it.scope.mode).collect();
    vocabulary.can_start_with_hidden = hidden_modes.contains(&0);
    let mut literal_counts: HashMap<String, usize> = HashMap::new();
    let get_literal_key = |token: &OutputToken| match &token.definition {
        Definition::Literal(text) => Some(if ignores_case { text.to_lowercase() } else { text.clone() }),
        _ => None,
    };
    tokens
        .iter()
        .filter_map(|it| get_literal_key(&it.token))
        .for_each(|key| *literal_counts.entry(key).or_default() += 1);

    for SourceToken { name, mut token, scope, commands } in tokens {
        token.is_skip = commands.is_skipped && !is_hidden(&commands);
        let is_unique = get_literal_key(&token).is_some_and(|key| literal_counts[&key] == 1);
        token.symbol = match &token.definition {
            Definition::Literal(text) if is_unique && !token.is_skip && token.attributes.is_empty() => {
                Symbol::Literal(text.clone())
            }
            _ => Symbol::Name(names.get_token_name(&name)),
        };
        if has_modes {
            token.attributes.push(variants.generate_guard(scope.mode));
            token.attributes.extend(variants.generate_update(&commands.mode_changes));
        } else if scope.is_conditional && !token.is_skip {
            token.attributes.extend(["contextual", "overlap"].map(String::from));
        }
        if is_hidden(&commands) {
            vocabulary.hidden.push(token.symbol.clone());
        } else if !token.is_skip {
            let can_precede_hidden = match commands.mode_changes.last() {
                None => hidden_modes.contains(&scope.mode),
                Some(ModeChange::Set(mode) | ModeChange::Push(mode)) => hidden_modes.contains(mode),
                Some(ModeChange::Pop) => !hidden_modes.is_empty(),
            };
            vocabulary.before_hidden.extend(can_precede_hidden.then(|| token.symbol.clone()));
            vocabulary.visible.push((commands.token_type.unwrap_or(name), token.symbol.clone()));
        }
        vocabulary.scopes.push(scope);
        output.tokens.push(token);
    }
    vocabulary
}

/// Returns the text of a rule that is one literal. Parser rules may write that literal for the rule's name.
fn find_alias_literal(rule: &MergedRule) -> Option<String> {
    let is_code =
        |item: &Block| matches!(item, Block::Leaf(Element::Command(..) | Element::Action(_) | Element::Predicate(_)));
    match rule.syntax.to_block().items() {
        [Block::Leaf(Element::Literal(text)), rest @ ..] if rest.iter().all(is_code) => decode_literal(text),
        _ => None,
    }
}

/// Creates a token for each literal of the parser rules that is not in `literal_types`, and adds it there.
fn create_implicit_tokens(source: &MergedGrammar, literal_types: &mut HashMap<String, String>) -> Vec<SourceToken> {
    let mut tokens = Vec::new();
    for rule in source.rules.iter().filter(|rule| !rule.syntax.is_lexical()) {
        for element in list_elements(&rule.syntax.to_block()) {
            if let Element::Literal(text) = element
                && let Some(text) = decode_literal(text)
                && !text.is_empty()
                && !literal_types.contains_key(&text)
            {
                // No rule has a name with a quote.
                let name = format!("Literal '{text}'");
                let definition =
                    Definition::Pattern { pattern: Pattern::from_text(&text), ignores_case: rule.ignores_case };
                let token = OutputToken::new(Symbol::Name(name.clone()), definition);
                literal_types.insert(text, name.clone());
                tokens.push(SourceToken { name, token, scope: <_>::default(), commands: <_>::default() });
            }
        }
    }
    tokens
}

/// Returns `None` for a rule that matches no text.
fn convert_rule(rule: &MergedRule, converter: &mut PatternConverter) -> Option<SourceToken> {
    let name = rule.syntax.name.clone();
    let mut token = OutputToken::new(Symbol::Name(name.clone()), Definition::Empty);
    token.notes = Notes::from_comments(rule.comments.clone());
    if let Some((open, close)) = find_nested_delimiters(rule) {
        token.definition = Definition::Literal(open.clone());
        token.attributes.push(format!("nested({close:?})"));
        token.notes.add_todo(format!("`{name}` now needs a `{close}` for each `{open}` inside it."));
    } else {
        let (pattern, todos) = converter.convert_token(rule);
        if pattern == Pattern::NEVER {
            return None;
        }
        token.definition = Definition::Pattern { pattern, ignores_case: rule.ignores_case };
        token.notes.add_todos(todos);
    }
    let block = rule.syntax.to_block();
    let is_conditional = block.leaves().any(|element| matches!(element, Element::Predicate(_)));
    let commands = read_commands(&block, &converter.source.modes, &name, &mut token.notes);
    Some(SourceToken { name, token, scope: TokenScope { mode: rule.mode, is_conditional }, commands })
}

fn read_commands(block: &Block, modes: &[String], rule_name: &str, notes: &mut Notes) -> LexerCommands {
    let mut commands = LexerCommands::default();
    for element in block.leaves() {
        let Element::Command(name, argument) = element else { continue };
        let mode = modes.iter().position(|mode| Some(mode) == argument.as_ref());
        match (name.as_str(), argument.as_deref(), mode) {
            ("channel", Some("DEFAULT_TOKEN_CHANNEL" | "0"), _) => {}
            ("skip" | "channel", ..) => commands.is_skipped = true,
            ("more", ..) => commands.has_more = true,
            ("type", Some(token_type), _) => commands.token_type = Some(token_type.to_owned()),
            ("mode" | "pushMode" | "popMode", ..) if modes.len() == 1 => {}
            ("mode", _, Some(mode)) => commands.mode_changes.push(ModeChange::Set(mode)),
            ("pushMode", _, Some(mode)) => commands.mode_changes.push(ModeChange::Push(mode)),
            ("popMode", ..) => commands.mode_changes.push(ModeChange::Pop),
            _ => notes.add_todo(format!("`{rule_name}` does not run its command `{name}`.")),
        }
    }
    commands
}

/// Turns the patterns that are plain text into literals, and returns whether literals are to ignore case. That is so
/// if most of the words do.
fn choose_literals(tokens: &mut [SourceToken]) -> bool {
    // For each token that is plain text: that text, and whether it ignores case, unless it has no letter.
    let find_text = |token: &SourceToken| {
        let Definition::Pattern { pattern, ignores_case } = &token.token.definition else { return None };
        let (text, ignores_case) = match pattern.as_text() {
            Some(text) => (text, *ignores_case),
            None => (find_caseless_text(pattern)?, true),
        };
        let has_case = text.to_lowercase() != text.to_uppercase();
        Some((text, has_case.then_some(ignores_case)))
    };
    let texts: Vec<Option<(String, Option<bool>)>> = tokens.iter().map(find_text).collect();
    let count_words = |ignores_case| texts.iter().flatten().filter(|(_, it)| *it == Some(ignores_case)).count();
    let literals_ignore_case = count_words(true) > count_words(false);
    for (token, text) in tokens.iter_mut().zip(texts) {
        token.token.definition = match text {
            None => continue,
            Some((text, Some(ignores_case))) if ignores_case != literals_ignore_case => {
                Definition::Pattern { pattern: Pattern::from_text(&text), ignores_case }
            }
            Some((text, _)) => Definition::Literal(text),
        };
    }
    literals_ignore_case
}
