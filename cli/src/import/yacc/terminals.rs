//! The terminals of a yacc grammar. Its lexer is in another file, so each terminal matches a placeholder text.

use super::syntax::{Word, YaccFile};
use crate::import::class::CharacterClass;
use crate::import::expression::Quantifier;
use crate::import::model::{Definition, OutputGrammar, OutputToken, Symbol};
use crate::import::names::Names;
use crate::import::pattern::Pattern;
use std::collections::{HashMap, HashSet};

#[derive(Default)]
pub struct Terminals {
    /// The words that directives declare as terminals.
    declared: HashSet<Word>,
    /// The string alias of each name, and the name of each alias.
    aliases: HashMap<Word, Word>,
    symbols: HashMap<Word, Symbol>,
    texts: HashSet<String>,
    tokens: Vec<OutputToken>,
    /// Whether a terminal's text is a guess. A character stands for itself.
    has_placeholder: bool,
}

pub fn get_associativity(directive_name: &str) -> Option<&'static str> {
    match directive_name {
        "left" => Some("left"),
        // Within a level without associativity, a conflict remains, and yacc shifts.
        "right" | "precedence" => Some("right"),
        "nonassoc" | "binary" => Some("nonassoc"),
        _ => None,
    }
}

impl Terminals {
    pub fn new(file: &YaccFile) -> Terminals {
        let mut terminals = Terminals::default();
        terminals.symbols.insert(Word::Name("error".to_owned()), Symbol::Name("@error".to_owned()));
        terminals.symbols.insert(Word::Name("YYEOF".to_owned()), Symbol::EndOfInput);
        for directive in &file.directives {
            let is_token = ["token", "term"].contains(&directive.name.as_str());
            if !is_token && get_associativity(&directive.name).is_none() {
                continue;
            }
            let mut current = None;
            for word in &directive.arguments {
                match (word, current) {
                    (Word::Number(0), Some(name)) => {
                        _ = terminals.symbols.insert(Word::clone(name), Symbol::EndOfInput)
                    }
                    (Word::Number(_), _) => {}
                    (Word::String(_), Some(name)) if is_token => {
                        terminals.aliases.extend([(word.clone(), name.clone()), (name.clone(), word.clone())]);
                        current = None;
                    }
                    _ => current = Some(word),
                }
                terminals.declared.insert(word.clone());
            }
        }
        terminals
    }

    fn resolve_alias<'a>(&'a self, word: &'a Word) -> &'a Word {
        self.aliases.get(word).filter(|_| matches!(word, Word::String(_))).unwrap_or(word)
    }

    /// Returns the symbol of a terminal that a rule uses, or `None` if `word` is no terminal.
    pub fn get_token(&mut self, word: &Word, names: &mut Names) -> Option<Symbol> {
        let word = self.resolve_alias(word).clone();
        if let Some(known) = self.symbols.get(&word) {
            return Some(known.clone());
        }
        let (text, name) = match (&word, self.aliases.get(&word)) {
            (Word::Name(_), _) if !self.declared.contains(&word) => return None,
            (Word::Name(name), Some(Word::String(alias))) => {
                let is_spelling = alias.eq_ignore_ascii_case(name) || !alias.contains(char::is_alphanumeric);
                (alias, (!is_spelling).then_some(name))
            }
            (Word::Name(name), _) => (name, Some(name)),
            (Word::Character(text) | Word::String(text), _) => (text, None),
            (Word::Number(_) | Word::Code(_), _) => return None,
        };
        self.has_placeholder |= !matches!(word, Word::Character(_));
        let mut text = text.clone();
        while !self.texts.insert(text.clone()) {
            text.push('\'');
        }
        let mut token = OutputToken::from_literal(&text);
        if let Some(name) = name {
            token.symbol = Symbol::Name(names.get_token_name(name));
        }
        self.symbols.insert(word, token.symbol.clone());
        self.tokens.push(token);
        self.tokens.last().map(|token| token.symbol.clone())
    }

    /// Returns the symbol of `word` in a precedence level: its token if a rule has used that, and else a bare name.
    pub fn get_level_symbol(&self, word: &Word, names: &mut Names) -> Option<Symbol> {
        match self.resolve_alias(word) {
            word if let Some(symbol) = self.symbols.get(word).filter(|it| **it != Symbol::EndOfInput) => {
                Some(symbol.clone())
            }
            Word::Name(name) => Some(Symbol::Name(names.get_token_name(name))),
            Word::Character(text) | Word::String(text) => {
                Some(Symbol::Name(names.get_token_name(&format!("LEVEL {text}"))))
            }
            Word::Number(_) | Word::Code(_) => None,
        }
    }

    /// Adds the tokens to `output`, after a skip for the white space that is no token.
    pub fn declare_tokens(self, output: &mut OutputGrammar) {
        let white_space = [' ', '\t', '\r', '\n'].into_iter().filter(|it| !self.texts.contains(&it.to_string()));
        let class = white_space.fold(CharacterClass::empty(), |all, it| all.union(&CharacterClass::from_character(it)));
        let pattern = Pattern::from_class(class).repeat(Quantifier::PLUS);
        let mut skip = OutputToken::new(Symbol::Pattern(pattern.to_string()), Definition::from_pattern(pattern));
        skip.is_skip = true;
        skip.notes.add_todo(match self.has_placeholder {
            true => {
                "A yacc file has no lexer, so each token matches its own name or alias. Write the patterns and skips."
            }
            false => "A yacc file has no lexer, so this assumes that white space is skipped.",
        });
        output.tokens.push(skip);
        output.tokens.extend(self.tokens);
    }
}
