//! The tables of a grammar that all engines share: its names, its lexer and its alternatives.

use crate::lexer::{Classifier, Lexer, scan};
use crate::limits::Limits;
use alloc::vec::Vec;
use boxwood_tables::grammar::{
    AlternativeForm, AlternativeRecord, GrammarTables, Instruction, NameId, Symbol, TokenForm, TokenRecord,
};
use boxwood_tables::scanner::{ScannerId, Scanners};
use boxwood_tables::{AlternativeId, RuleId, Table, TokenId};

pub struct Grammar {
    pub(crate) tables: GrammarTables,
    names: &'static str,
    pub(crate) lexer: Lexer,
    /// The scanners of direct code and of the driver.
    pub(crate) scanners: Scanners,
    /// Absent under `#[tokens]`, or if it would be too large.
    pub(crate) classifier: Option<Classifier>,
    pub limits: Limits,
}

impl Grammar {
    pub const fn load(
        tables: &'static [u8],
        names: &'static str,
        lexer: &'static [u8],
        scanners: &'static [u8],
        classifier: Option<&'static [u8]>,
        limits: Limits,
    ) -> Self {
        let classifier =
            if let Some(bytes) = classifier { Some(Classifier::load(bytes, scanners, lexer)) } else { None };
        let (lexer, scanners) = (Lexer::load(lexer), Scanners::load(scanners));
        Grammar { tables: GrammarTables::load(tables), names, lexer, scanners, classifier, limits }
    }

    /// Appends the tokens that match all of an edge's `label`. Under `#[tokens]`, a token matches its own name.
    pub fn add_tokens_of(&self, label: &str, tokens: &mut Vec<TokenId>) {
        if self.lexer.is_empty() {
            let literal = alloc::format!("{label:?}");
            let is_named = |&token: &TokenId| [label, &literal].contains(&self.token_name(token));
            tokens.extend((TokenId::ERROR.0 + 1..self.tables.tokens.len() as u32).map(TokenId).filter(is_named));
        } else {
            tokens.extend(self.lexer.whole_matches(label));
        }
    }

    #[inline(always)]
    pub(crate) fn token(&self, token: TokenId) -> TokenRecord {
        self.tables.tokens.get(token.index())
    }

    #[inline(always)]
    pub(crate) fn alternative(&self, alternative: AlternativeId) -> AlternativeRecord {
        self.tables.alternatives.get(alternative.index())
    }

    pub(crate) fn index_in_rule(&self, alternative: AlternativeId) -> usize {
        self.alternative(alternative).index_in_rule as usize
    }

    /// Whether the header has `#[ordered]`.
    #[inline(always)]
    pub(crate) fn is_ordered(&self) -> bool {
        self.tables.is_ordered.get()
    }

    /// The rank of `symbol` among the symbols of `alternative`, by first mention. Not available under an LR engine.
    pub(crate) fn mention(&self, alternative: AlternativeId, symbol: Symbol) -> u32 {
        let mentions = self.tables.lists.get(self.tables.mentions.get(alternative.index()));
        mentions.iter().take_while(|&mentioned| mentioned != symbol).count() as u32
    }

    /// The program of `alternative`, if its reducer needs to know how its children match its EBNF.
    #[inline(always)]
    pub(crate) fn program(&self, alternative: AlternativeRecord) -> Option<Table<Instruction>> {
        alternative.program.map(|program| self.tables.lists.get(program))
    }

    pub(crate) fn name(&self, name: NameId) -> &'static str {
        let bounds = self.tables.name_bounds;
        &self.names[bounds.get(name.index())..bounds.get(name.index() + 1)]
    }

    /// Available only under `#[repair]` or `#[lossless]`, as is `alternative_form`.
    #[inline]
    pub(crate) fn token_form(&self, token: TokenId) -> TokenForm {
        self.tables.token_forms.get(token.index())
    }

    #[inline]
    pub(crate) fn alternative_form(&self, alternative: AlternativeId) -> AlternativeForm {
        self.tables.alternative_forms.get(alternative.index())
    }

    /// The text with which a repair inserts `token`.
    pub(crate) fn spelling(&self, token: TokenId) -> Option<&'static str> {
        self.token_form(token).spelling.map(|name| self.name(name))
    }

    pub(crate) fn token_name(&self, token: TokenId) -> &'static str {
        self.name(self.token(token).name)
    }

    pub(crate) fn token_display(&self, token: TokenId) -> &'static str {
        self.name(self.token(token).display)
    }

    pub(crate) fn rule_name(&self, rule: RuleId) -> &'static str {
        self.name(self.tables.rule_names.get(rule.index()))
    }

    /// The number of the lexer's class for the character at `at`, and that character's length.
    #[cold]
    pub fn class_at(&self, text: &[u8], at: usize) -> (u32, usize) {
        let (class, width) = self.lexer.class_at(text, at);
        (class.0, width)
    }

    /// The outcome of the scanner with this number, and the end of the token.
    #[inline(always)]
    pub fn scan(&self, scanner: u32, text: &[u8], at: usize) -> (u32, usize) {
        let found = scan(&self.scanners, ScannerId(scanner), &self.lexer, text, at, usize::MAX);
        (found.outcome, found.end)
    }
}
