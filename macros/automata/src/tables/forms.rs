//! Builds the records that only repairs and documents need: placeholders, brackets, kinds and labels.

use super::builders::{Lists, NamePool};
use super::stored_program;
use crate::base::Map;
use crate::grammar::{Alternative, Expr, Grammar, Matcher, Symbol, Token, TokenId, TokenSet};
use crate::rsm::{Instruction, Program};
use crate::syntax::{format_literal, unraw};
use boxwood_tables::grammar::{self as stored, AlternativeForm, KindId, MAX_IN_DOCUMENT, NameId, Tag, TokenForm};

/// The variants of `SyntaxKind`. All instances of a rule with parameters share one.
#[derive(Default)]
pub struct Kinds {
    /// The names of the variants as written, without `r#`.
    pub names: Vec<String>,
    ids: Map<String, KindId>,
}

impl Kinds {
    pub fn new(grammar: &Grammar) -> Kinds {
        let mut kinds = Kinds::default();
        for rule in grammar.rules.iter().map(|rule| &rule.ident).chain(&grammar.unused_templates) {
            kinds.add(unraw(rule));
        }
        for name in grammar.tokens.iter().filter_map(get_kind_name) {
            kinds.add(name.to_owned());
        }
        kinds
    }

    pub fn get_id(&self, name: &str) -> KindId {
        self.ids[name]
    }

    fn add(&mut self, name: String) {
        if !self.ids.contains_key(&name) {
            self.ids.insert(name.clone(), KindId(self.names.len() as u32));
            self.names.push(name);
        }
    }
}

/// Returns the variant of `SyntaxKind` for a named token or skip.
fn get_kind_name(token: &Token) -> Option<&str> {
    token.is_named.then(|| token.name.strip_prefix("r#").unwrap_or(&token.name))
}

/// Returns whether the number of every name fits the 16 bits in which a document stores a label. A token, a rule or an
/// alternative has at most three names, and a label has one.
pub fn fits_documents(grammar: &Grammar) -> bool {
    let mut names = 3 * (grammar.tokens.len() + grammar.rules.len() + grammar.alternatives.len());
    for alternative in grammar.alternatives.iter() {
        alternative.for_each_symbol(&mut |_, is_picked| names += usize::from(is_picked));
    }
    names <= MAX_IN_DOCUMENT
}

/// The sections of `GrammarTables` for `#[repair]` and `#[lossless]`.
#[derive(Default)]
pub struct Forms {
    /// The tokens that a repair may insert, the likeliest first.
    pub insertions: Vec<stored::TokenId>,
    pub tokens: Vec<TokenForm>,
    pub alternatives: Vec<AlternativeForm>,
    pub rule_kinds: Vec<KindId>,
}

impl Forms {
    pub fn new(grammar: &Grammar, names: &mut NamePool, lists: &mut Lists) -> Forms {
        let (kinds, mut forms) = (Kinds::new(grammar), Forms::default());
        let (mut first_tokens, mut closers) = (grammar.empty_token_set(), grammar.empty_token_set());
        let mut labels = Map::<String, NameId>::default();
        for alternative in grammar.alternatives.iter() {
            let items = list_text_items(grammar, alternative);
            if let Some(&first) = items.first() {
                add_first_tokens(first, &mut first_tokens);
            }
            let closer = find_closing_bracket(grammar, &items);
            if let Some(closer) = closer {
                closers.insert(closer);
            }
            let mut has_labels = false;
            let program = Program::of_leaves(&alternative.items, &mut |_, label| {
                has_labels |= label.is_some();
                let name = label.map(|it| *labels.entry(unraw(&it.name)).or_insert_with_key(|name| names.add(name)));
                Tag::of_label(name).0
            });
            forms.alternatives.push(AlternativeForm {
                closer: closer.map(|token| stored::TokenId(token.0)),
                variant: alternative.variant_name().map(|name| names.add(&unraw(name))),
                has_costly_labels: has_costly_labels(&program),
                labels: (has_labels && grammar.options.lossless).then(|| lists.add(&stored_program(program))),
            });
        }
        for (id, token) in grammar.tokens.enumerate() {
            forms.tokens.push(TokenForm {
                spelling: token.placeholder.as_ref().map(|placeholder| names.add(&placeholder.text)),
                pattern_len: token.placeholder.as_ref().map_or(0, |placeholder| placeholder.pattern_len),
                is_literal: get_literal(token).is_some(),
                kind: get_kind_name(token).map(|name| kinds.ids[name]),
                starts: first_tokens.contains(id),
                closes: closers.contains(id),
                separates: is_separator(token),
            });
        }
        forms.rule_kinds.extend(grammar.rules.iter().map(|rule| kinds.ids[&unraw(&rule.ident)]));

        let mut insertions: Vec<TokenId> =
            grammar.tokens_in_rules().iter().filter(|&it| it != TokenId::ERROR).collect();
        insertions.sort_by_key(|&id| (rank_insertion(&grammar.tokens[id], closers.contains(id)), id));
        forms.insertions.extend(insertions.iter().map(|token| stored::TokenId(token.0)));
        forms
    }
}

/// Returns whether `program` has a repetition, and gives one symbol two different labels.
fn has_costly_labels(Program(program): &Program) -> bool {
    let repeats = (0..program.len()).any(|at| matches!(program[at], Instruction::Jump(target) if target < at));
    let mut labels = Map::<Symbol, u32>::default();
    repeats
        && program.windows(2).any(|pair| match *pair {
            [Instruction::Child(symbol), Instruction::Tag(label)] => *labels.entry(symbol).or_insert(label) != label,
            _ => false,
        })
}

/// Returns the text of a literal token that has no extension, or of a pattern that has a literal as its name and as its
/// placeholder, as in `token "if" = r"if\b";`.
pub fn get_literal(token: &Token) -> Option<&str> {
    match &token.matcher {
        _ if token.is_extended() => None,
        Matcher::Literal(text, _) => Some(text),
        Matcher::Pattern(_) => token
            .placeholder
            .as_ref()
            .map(|it| &it.text[..])
            .filter(|text| format_literal(text.as_bytes()) == token.name),
        _ => None,
    }
}

fn is_separator(token: &Token) -> bool {
    matches!(get_literal(token), Some("," | ";"))
}

/// Among repairs that are otherwise equal, the one that inserts the token of the lowest rank wins. Punctuation ranks
/// lowest, since it adds the least meaning.
fn rank_insertion(token: &Token, is_closer: bool) -> u8 {
    match get_literal(token) {
        _ if is_separator(token) => 0,
        Some(_) if is_closer => 1,
        None if token.is_empty() => 5,
        None => 2,
        Some(text) if text.starts_with(char::is_alphabetic) => 4,
        Some(_) => 3,
    }
}

/// Returns the items of `alternative` that can match text.
fn list_text_items<'a>(grammar: &Grammar, alternative: &'a Alternative) -> Vec<&'a Expr> {
    let has_text = |expr: &&Expr| match expr {
        Expr::Marker(_) => false,
        Expr::Symbol(Symbol::Token(token)) => !grammar.tokens[*token].is_empty(),
        _ => true,
    };
    alternative.items.iter().map(|item| &item.expr).filter(has_text).collect()
}

/// Adds the tokens that `expr` can start with to `tokens`, without looking into rules.
fn add_first_tokens(expr: &Expr, tokens: &mut TokenSet) {
    match expr {
        Expr::Symbol(Symbol::Token(token)) => _ = tokens.insert(*token),
        Expr::Group(choices) => {
            let firsts = choices.iter().filter_map(|items| items.iter().find(|it| !matches!(it.expr, Expr::Marker(_))));
            firsts.for_each(|item| add_first_tokens(&item.expr, tokens));
        }
        Expr::Optional(inner) => add_first_tokens(inner, tokens),
        Expr::List(list) => add_first_tokens(&list.element, tokens),
        _ => {}
    }
}

/// Returns the literal that ends `items`, if an earlier item is a token and something other than tokens lies between.
fn find_closing_bracket(grammar: &Grammar, items: &[&Expr]) -> Option<TokenId> {
    let [inside @ .., Expr::Symbol(Symbol::Token(last))] = items else { return None };
    let is_token = |expr: &&Expr| matches!(expr, Expr::Symbol(Symbol::Token(_)));
    let opener = inside.iter().position(is_token)?;
    let token = &grammar.tokens[*last];
    (!inside[opener..].iter().all(is_token) && get_literal(token).is_some() && !is_separator(token)).then_some(*last)
}
